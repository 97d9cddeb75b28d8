//! Rules that need two different formulas of one shape, beside rules that can make any number of terms.
//!
//! The engine lets the terms of a branch stand for all others, and gives each formula one witness. That is enough unless
//! a rule counts. `P(S) ; P(T) ==X` closes `∀x. P(x)` by two terms, of which the branch may have only one. So before a
//! branch is called saturated, it also gets the instances in which one formula fills several premises. If it stays
//! open, it is open. Those instances are none of the calculus's, though, so a proof is then left to another engine.

use super::encoding::{Encoding, is_deferred, replaces_subterms};
use super::halt::Halt;
use crate::branch::{Joined, Supposed, Workspace};
use crate::plan::Choice;
use crate::program::Rule;
use pgeon_core::evidence::Conclusion;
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

/// A formula of a saturated branch.
#[derive(Clone, Copy)]
struct Member {
    var: Var,
    formula: Term,
}

impl Repeats {
    /// `None` if no rule can be applied again and again for new terms.
    pub fn new(ws: &Workspace, moves: &Choice) -> Option<Self> {
        let mut rules: Vec<RuleId> = moves.moves().into_iter().map(|by| by.rule).collect();
        let is_endless = |rule: &Rule| rule.enumerates() || rule.effect == Effect::Keep && rule.invents();
        if !rules.iter().any(|&rule| is_endless(ws.rule(rule))) {
            return None;
        }
        rules.retain(|&rule| ws.rule(rule).premises().len() > 1 && !replaces_subterms(ws.rule(rule)));
        Some(Repeats { rules, made: FxHashSet::default() })
    }

    /// Whether a clause has been added that is no instance of a rule.
    pub fn has_added(&self) -> bool {
        !self.made.is_empty()
    }

    /// Adds the instances with a repeated premise that the branch violates, and says whether there were any.
    pub fn extend(&mut self, ws: &mut Workspace, encoding: &mut Encoding, branch: &[Var]) -> Result<bool, Halt> {
        let mut members: Vec<Member> =
            branch.iter().map(|&var| Member { var, formula: encoding.formula(var) }).collect();
        members.retain(|member| ws.terms.kind(member.formula) != Kind::Group);
        let on_branch: FxHashSet<Term> = members.iter().map(|member| member.formula).collect();
        let before = self.made.len();
        for &rule in &self.rules {
            for joined in matches(ws, rule, &members)? {
                let key = (rule, joined.ids.clone());
                if self.made.contains(&key) {
                    continue;
                }
                if is_deferred(ws.rule(rule)) {
                    self.made.insert(key);
                    encoding.defer(joined);
                } else if is_violated(ws, encoding, &joined, &on_branch)? {
                    self.made.insert(key);
                    encoding.instantiate(ws, encoding.instance(&joined), &[])?;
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
    let holds =
        |alternative: &Vec<Conclusion>| alternative.iter().all(|conclusion| on_branch.contains(&conclusion.formula));
    for instance in instances {
        if instance.conclusions(ws, &[])?.is_some_and(|alternatives| !alternatives.iter().any(holds)) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The matches of a rule in which some two premises are the same formula.
fn matches(ws: &mut Workspace, rule: RuleId, members: &[Member]) -> Result<Vec<Joined>, Stop> {
    let mut found = Vec::new();
    for one in 0..ws.rule(rule).premises().len() {
        for other in 0..one {
            found.extend(matches_repeating(ws, rule, members, [one, other])?);
        }
    }
    Ok(found)
}

/// Those in which these two are.
fn matches_repeating(
    ws: &mut Workspace,
    rule: RuleId,
    members: &[Member],
    repeated: [usize; 2],
) -> Result<Vec<Joined>, Stop> {
    ws.budget.spend(members.len())?;
    let count = ws.rule(rule).premises().len();
    let empty = Joined::new(rule, count, ws.rule(rule).env());
    let [one, other] = repeated;
    let mut partial = Vec::new();
    for &member in members {
        partial.extend(fill(ws, &empty, one, member).and_then(|half| fill(ws, &half, other, member)));
    }
    for premise in (0..count).filter(|premise| !repeated.contains(premise)) {
        let mut longer = Vec::new();
        for joined in &partial {
            ws.budget.spend(members.len())?;
            longer.extend(members.iter().filter_map(|&member| fill(ws, joined, premise, member)));
        }
        partial = longer;
    }
    Ok(partial)
}

/// A partial match with one more premise, if the formula fits that.
fn fill(ws: &mut Workspace, joined: &Joined, premise: usize, member: Member) -> Option<Joined> {
    let env = ws.rule(joined.rule).premises()[premise].extend(&mut ws.terms, member.formula, &joined.env)?;
    let mut ids = joined.ids.clone();
    ids[premise] = member.var;
    Some(Joined { rule: joined.rule, ids, env })
}
