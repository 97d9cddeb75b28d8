//! The bounds of a round. Within them a search meets only finitely many branches, so that every round ends.

use crate::branch::{Application, Branch, Workspace};
use crate::settings::search::{COMMITS_PER_SYMBOL, MOST_DOUBLINGS, SPARE_COMMITS, SPARE_FORMULAS, SPARE_SYMBOLS};
use pgeon_core::rules::RuleId;
use pgeon_core::term::Term;

/// Whether a search that found no proof has tried everything.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Coverage {
    /// It has, so that wider bounds would not help.
    #[default]
    Complete,
    /// A bound has hidden some move.
    Cut,
}

impl Coverage {
    /// Takes in a part of the search. The whole is complete only if every part is.
    pub fn include(&mut self, part: Coverage) {
        if part == Coverage::Cut {
            *self = Coverage::Cut;
        }
    }
}

/// The current round, and how much of what it allows the current branch has used.
pub(super) struct Bounds {
    /// Counted from 0. It is also the last level of `@term()` that may be used.
    pub round: usize,
    /// How often each rule has been applied on the way to the current branch.
    steps: Vec<usize>,
    /// The size of the problem's largest formula.
    largest: usize,
    /// The size of all its formulas together.
    total: usize,
}

impl Bounds {
    /// The bounds of the first round for a problem.
    pub fn new(ws: &Workspace, root: &Branch) -> Self {
        let sizes = root.formulas.iter().map(|&formula| size(ws, formula));
        Bounds {
            round: 0,
            steps: vec![0; ws.calculus.rules.len()],
            largest: sizes.clone().max().unwrap_or(0),
            total: sizes.fold(0, usize::saturating_add),
        }
    }

    /// Goes on to the next round.
    pub fn widen(&mut self) {
        debug_assert!(self.steps.iter().all(|&steps| steps == 0), "a round ends at the root, with all steps undone");
        self.round += 1;
    }

    /// Counts a step on the way to the current branch.
    pub fn take_step(&mut self, rule: RuleId) {
        self.steps[rule.0] += 1;
    }

    /// Takes such a step back.
    pub fn undo_step(&mut self, rule: RuleId) {
        self.steps[rule.0] -= 1;
    }

    /// Whether a committed rule may apply once more on the current branch.
    pub fn admit_commit(&self, rule: RuleId) -> bool {
        let in_first_round = self.total.saturating_mul(COMMITS_PER_SYMBOL).saturating_add(SPARE_COMMITS);
        self.steps[rule.0] < self.widened(in_first_round)
    }

    /// Whether an attempt, which starts the branches `results`, stays within the bounds.
    pub fn admit_attempt(&self, ws: &Workspace, application: &Application, results: &[Branch]) -> bool {
        !self.builds_too_large_a_formula(ws, application)
            && !self.makes_too_many_copies(ws, results)
            && !self.invents_too_often(ws, application.instance.rule)
    }

    fn builds_too_large_a_formula(&self, ws: &Workspace, application: &Application) -> bool {
        // Committed rules may have built larger formulas. Taking one of those apart is always allowed.
        let largest_premise = application.instance.premises.iter().map(|&premise| size(ws, premise)).max();
        let limit = self.largest.saturating_add(self.widened(SPARE_SYMBOLS)).max(largest_premise.unwrap_or(0));
        let mut conclusions = application.results.iter().flatten();
        conclusions.any(|conclusion| conclusion.source.is_none() && size(ws, conclusion.formula) > limit)
    }

    fn makes_too_many_copies(&self, ws: &Workspace, results: &[Branch]) -> bool {
        let limit = self.total.saturating_add(self.widened(SPARE_FORMULAS));
        ws.calculus.multiset && results.iter().any(|branch| branch.formulas.len() > limit)
    }

    fn invents_too_often(&self, ws: &Workspace, rule: RuleId) -> bool {
        ws.rule(rule).invents() && self.steps[rule.0] > self.round
    }

    /// A bound that doubles with each round. It saturates, since a browser's `usize` has only 32 bits.
    fn widened(&self, bound: usize) -> usize {
        let doublings = self.round.min(MOST_DOUBLINGS) as u32;
        bound.saturating_mul(1_usize.checked_shl(doublings).unwrap_or(usize::MAX))
    }
}

fn size(ws: &Workspace, formula: Term) -> usize {
    ws.terms.size(formula) as usize
}
