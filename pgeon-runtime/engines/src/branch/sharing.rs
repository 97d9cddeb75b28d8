//! Shares out the formulas that no premise matched among a rule's tails. Each way to do so is one application.

use super::application::Application;
use super::instance::Instance;
use super::workspace::Workspace;
use crate::program::Rule;
use crate::settings::branch::SHARED_FORMULAS_PER_WORK;
use pgeon_core::limits::Stop;
use pgeon_core::rules::Effect;
use pgeon_core::term::Term;

/// A match of all the premises of a rule, and where its formulas are.
#[derive(Clone)]
pub(super) struct PremiseMatch {
    /// For each pattern, the branch that it matched.
    pub branches: Vec<usize>,
    /// For each pattern, the places of its premises on that branch.
    pub places: Vec<Vec<usize>>,
    pub instance: Instance,
}

/// Which ways to share out formulas are wanted.
#[derive(Clone, Copy)]
pub(super) struct Policy {
    /// A formula is dropped only if no tail is sure to gain by carrying it over.
    pub is_greedy: bool,
    /// A formula that no tail takes is weakened away. Otherwise it keeps the rule from applying.
    pub weakens: bool,
}

/// A tail that can take a formula.
#[derive(Clone, Copy)]
struct Taker {
    tail: usize,
    /// What the tail binds for the formula.
    member: Term,
}

/// A formula that no premise matched.
struct Leftover {
    formula: Term,
    /// Never empty.
    takers: Vec<Taker>,
    /// The place of the taker that has it now.
    chosen: usize,
}

/// A cursor over the ways in which the tails can share out the leftovers of one instance.
pub(super) struct Sharing {
    branches: Vec<usize>,
    instance: Instance,
    leftovers: Vec<Leftover>,
    weakened: Vec<Term>,
}

impl Sharing {
    /// The first way to share out what a match leaves of `branches`, if there is any.
    pub fn first(ws: &mut Workspace, found: PremiseMatch, branches: &[&[Term]], policy: Policy) -> Option<Sharing> {
        let rule = ws.rule(found.instance.rule);
        let mut sharing =
            Sharing { branches: found.branches, instance: found.instance, leftovers: Vec::new(), weakened: Vec::new() };
        // Any other rule leaves the rest of its branch where it is.
        if rule.effect != Effect::Tree {
            return Some(sharing);
        }
        // The tails are numbered through all patterns.
        let mut first_tail = 0;
        for (number, pattern) in rule.patterns.iter().enumerate() {
            for (place, &formula) in branches[sharing.branches[number]].iter().enumerate() {
                if found.places[number].contains(&place) {
                    continue;
                }
                let mut takers = Vec::new();
                for (offset, tail) in pattern.tails.iter().enumerate() {
                    if let Some(member) = tail.take(&mut ws.terms, formula, &sharing.instance.env) {
                        takers.push(Taker { tail: first_tail + offset, member });
                    }
                }
                if policy.is_greedy {
                    keep_greedy_takers(rule, &mut takers);
                }
                if !takers.is_empty() {
                    sharing.leftovers.push(Leftover { formula, takers, chosen: 0 });
                } else if policy.weakens {
                    sharing.weakened.push(formula);
                } else {
                    return None;
                }
            }
            first_tail += pattern.tails.len();
        }
        Some(sharing)
    }

    /// The application for the current way, unless its right side cannot be built.
    pub fn application(&self, ws: &mut Workspace) -> Result<Option<Application>, Stop> {
        let rule = ws.rule(self.instance.rule);
        ws.budget.spend(self.leftovers.len() / SHARED_FORMULAS_PER_WORK)?;
        let mut taken = vec![Vec::new(); rule.tails().count()];
        for leftover in &self.leftovers {
            let Taker { tail, member } = leftover.takers[leftover.chosen];
            taken[tail].push((leftover.formula, member));
        }
        let Some(results) = self.instance.conclusions(ws, &taken)? else { return Ok(None) };

        let mut instance = self.instance.clone();
        let mut tails = Vec::with_capacity(taken.len());
        let mut discards = false;
        for (tail, pairs) in taken.iter().enumerate() {
            let formulas: Vec<Term> = pairs.iter().map(|&(formula, _)| formula).collect();
            // The shape of the right side depends on these formulas, so the step needs each of them.
            if rule.widens(tail) {
                instance.required.extend_from_slice(&formulas);
            }
            discards |= !formulas.is_empty() && !rule.carries(tail);
            tails.push(formulas);
        }
        let branches = self.branches.clone();
        let weakened = self.weakened.clone();
        Ok(Some(Application { instance, branches, tails, weakened, discards, results }))
    }

    /// Goes to the next way, as an odometer does: the last leftover changes fastest. Says whether there is one.
    pub fn advance(&mut self) -> bool {
        for leftover in self.leftovers.iter_mut().rev() {
            leftover.chosen += 1;
            if leftover.chosen < leftover.takers.len() {
                return true;
            }
            leftover.chosen = 0;
        }
        false
    }
}

/// Keeps the tails that carry a formula over. One that drops it stays too, unless carrying it is sure to be a gain:
/// in a tail that is spread or folded, a further member may make the proof harder.
fn keep_greedy_takers(rule: &Rule, takers: &mut Vec<Taker>) {
    let has_gain = takers.iter().any(|taker| rule.carries(taker.tail) && !rule.widens(taker.tail));
    // Which of several tails drops a formula makes no difference to the result.
    let dropper = if has_gain { None } else { takers.iter().map(|taker| taker.tail).find(|&tail| !rule.carries(tail)) };
    takers.retain(|taker| rule.carries(taker.tail) || Some(taker.tail) == dropper);
}
