//! Rules that need two different formulas of one shape, beside rules that can make any number of terms.
//!
//! The engine lets the terms of a branch stand for all others, and gives each formula one witness. That is enough unless
//! a rule counts. `P(S) ; P(T) ==X` closes `∀x. P(x)` by two terms, of which the branch may have only one. So before a
//! branch is called saturated, it also gets the instances in which one formula fills several premises. If it stays
//! open, it is open. Those instances are none of the calculus's, though, so a proof is then left to another engine.

use super::encoding::{Encoding, is_deferred, replaces_subterms};
use crate::branch::{Joined, Supposed, Workspace};
use crate::plan::Choice;
use crate::program::Rule;
use pgeon_core::limits::Stop;
use pgeon_core::rules::{Effect, RuleId};
use pgeon_core::term::{Kind, Term};
use pgeon_sat::Var;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

pub(super) struct Repeats {
    /// The rules with several premises.
    rules: Vec<RuleId>,
    /// The matches that have been added.
    made: FxHashSet<(RuleId, SmallVec<[Var; 4]>)>,
}

/// A saturated branch: its formulas, each with its variable.
type Formulas = [(Var, Term)];

impl Repeats {
    /// `None` if no rule can be applied again and again for new terms.
    pub fn new(ws: &Workspace, moves: &Choice) -> Option<Self> {
        let rules: Vec<RuleId> = moves.moves().into_iter().map(|by| by.rule).collect();
        let compiled = |id: &RuleId| ws.rule(*id);
        let is_endless = |rule: &Rule| rule.enumerates() || rule.effect == Effect::Keep && rule.invents();
        if !rules.iter().map(compiled).any(is_endless) {
            return None;
        }
        let joins = |id: &RuleId| compiled(id).premises().len() > 1 && !replaces_subterms(compiled(id));
        Some(Repeats { rules: rules.into_iter().filter(joins).collect(), made: FxHashSet::default() })
    }

    /// Whether a clause has been added that is no instance of a rule.
    pub fn has_added(&self) -> bool {
        !self.made.is_empty()
    }

    /// Adds the instances with a repeated premise that the branch violates, and says whether there were any.
    pub fn extend(&mut self, ws: &mut Workspace, encoding: &mut Encoding, branch: &[Var]) -> Result<bool, Stop> {
        let mut formulas: Vec<(Var, Term)> = branch.iter().map(|&var| (var, encoding.formulas[var as usize])).collect();
        formulas.retain(|&(_, formula)| ws.terms.kind(formula) != Kind::Group);
        let on_branch: FxHashSet<Term> = formulas.iter().map(|&(_, formula)| formula).collect();
        let before = self.made.len();
        for &rule in &self.rules {
            for joined in matches(ws, rule, &formulas)? {
                let key = (rule, joined.ids.clone());
                if self.made.contains(&key) {
                    continue;
                }
                if is_deferred(ws.rule(rule)) {
                    self.made.insert(key);
                    encoding.deferred.push(joined);
                } else if is_violated(ws, encoding, &joined, &on_branch)? {
                    self.made.insert(key);
                    encoding.instantiate(ws, encoding.instance(&joined), &[], false)?;
                }
            }
        }
        Ok(self.made.len() > before)
    }
}

/// Whether the match has an instance of which the branch has no alternative.
fn is_violated(
    ws: &mut Workspace,
    encoding: &Encoding,
    joined: &Joined,
    on_branch: &FxHashSet<Term>,
) -> Result<bool, Stop> {
    let mut instances = Vec::new();
    encoding.instance(joined).solve(ws, &mut Supposed(&[]), 0, &mut instances)?;
    for instance in instances {
        let Some(alternatives) = instance.conclusions(ws, &[])? else { continue };
        if !alternatives.iter().any(|all| all.iter().all(|conclusion| on_branch.contains(&conclusion.formula))) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The matches of a rule in which some two premises are the same formula.
fn matches(ws: &mut Workspace, id: RuleId, formulas: &Formulas) -> Result<Vec<Joined>, Stop> {
    let rule = ws.rule(id);
    let count = rule.premises().len();
    let mut found = Vec::new();
    for (one, other) in (0..count).flat_map(|one| (0..one).map(move |other| (one, other))) {
        ws.budget.spend(formulas.len())?;
        let empty = Joined::new(id, count, rule.env());
        let mut partial = Vec::new();
        for &formula in formulas {
            partial.extend(fill(ws, &empty, one, formula).and_then(|half| fill(ws, &half, other, formula)));
        }
        for premise in (0..count).filter(|&premise| premise != one && premise != other) {
            let mut longer = Vec::new();
            for joined in &partial {
                ws.budget.spend(formulas.len())?;
                longer.extend(formulas.iter().filter_map(|&formula| fill(ws, joined, premise, formula)));
            }
            partial = longer;
        }
        found.extend(partial);
    }
    Ok(found)
}

fn fill(ws: &mut Workspace, joined: &Joined, premise: usize, (var, formula): (Var, Term)) -> Option<Joined> {
    let env = ws.rule(joined.rule).premises()[premise].extend(&mut ws.terms, formula, &joined.env)?;
    let mut ids = joined.ids.clone();
    ids[premise] = var;
    Some(Joined { rule: joined.rule, ids, env })
}
