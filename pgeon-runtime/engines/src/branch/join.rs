//! The one join of premises. It extends a partial match by one premise at a time, from the candidates that a
//! [`Source`] offers. A plain list of formulas is one source, and the index of a growing branch is another.

use crate::program::{Env, Premise};
use crate::settings::branch::JOIN_FORMULAS_PER_WORK;
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::rules::RuleId;
use pgeon_core::term::{Term, Terms};
use smallvec::{SmallVec, smallvec};

/// Stands in [`Joined::ids`] for a premise that has no formula yet.
const UNMATCHED: u32 = u32::MAX;

/// A rule's premises, matched with different formulas.
#[derive(Clone)]
pub(crate) struct Joined {
    pub rule: RuleId,
    /// The caller's number for each premise's formula.
    pub ids: SmallVec<[u32; 4]>,
    /// The values that the matched premises give the metavariables.
    pub env: Env,
}

impl Joined {
    /// A match of none of a rule's premises yet.
    pub fn new(rule: RuleId, premises: usize, env: Env) -> Self {
        Joined { rule, ids: smallvec![UNMATCHED; premises], env }
    }

    /// The places of the premises that have no formula yet.
    pub(super) fn open_premises(&self) -> impl Iterator<Item = usize> {
        (0..self.ids.len()).filter(|&premise| self.ids[premise] == UNMATCHED)
    }

    /// The first of those, in a match that is not complete.
    pub(super) fn first_open_premise(&self) -> usize {
        self.open_premises().next().expect("a complete match needs no candidates")
    }
}

/// A formula that may match a premise.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    /// The caller's number for the formula.
    pub id: u32,
    pub formula: Term,
}

/// Where the formulas of a match come from.
pub(super) trait Source {
    /// The place of an open premise, and all the formulas that may match that premise.
    fn candidates(&self, premises: &[Premise], partial: &Joined) -> (usize, impl Iterator<Item = Candidate>);
}

/// Adds to `out` every way to complete a match. Before each pass over candidates, it asks `may_go_on`.
pub(super) fn join(
    terms: &mut Terms,
    source: &impl Source,
    premises: &[Premise],
    partial: Joined,
    out: &mut Vec<Joined>,
    may_go_on: &mut impl FnMut() -> bool,
) {
    debug_assert_eq!(partial.ids.len(), premises.len(), "a match has one place for each premise");
    if partial.open_premises().next().is_none() {
        out.push(partial);
        return;
    }
    if !may_go_on() {
        return;
    }
    let (place, candidates) = source.candidates(premises, &partial);
    debug_assert_eq!(partial.ids[place], UNMATCHED, "the source chose a premise that is matched already");
    for Candidate { id, formula } in candidates {
        // One occurrence of a formula cannot stand for two premises.
        if partial.ids.contains(&id) {
            continue;
        }
        if let Some(env) = premises[place].extend(terms, formula, &partial.env) {
            let mut ids = partial.ids.clone();
            ids[place] = id;
            join(terms, source, premises, Joined { rule: partial.rule, ids, env }, out, may_go_on);
        }
    }
}

impl Source for &[Term] {
    fn candidates(&self, _: &[Premise], partial: &Joined) -> (usize, impl Iterator<Item = Candidate>) {
        let candidates = (0..).zip(self.iter()).map(|(id, &formula)| Candidate { id, formula });
        (partial.first_open_premise(), candidates)
    }
}

/// The ways to complete a match with formulas of a list. A formula's id is its place, and earlier places come first.
pub(crate) fn join_list(
    terms: &mut Terms,
    budget: &mut Budget,
    premises: &[Premise],
    formulas: &[Term],
    start: Joined,
) -> Result<Vec<Joined>, Stop> {
    let mut found = Vec::new();
    let mut spent = Ok(());
    let mut may_go_on = || {
        if spent.is_ok() {
            spent = budget.spend(1 + formulas.len() / JOIN_FORMULAS_PER_WORK);
        }
        spent.is_ok()
    };
    join(terms, &formulas, premises, start, &mut found, &mut may_go_on);
    spent?;
    Ok(found)
}
