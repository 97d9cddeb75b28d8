//! The solver's parts, and how its user adds variables and clauses and reads them back.

use crate::analysis::Analysis;
use crate::clauses::Reduction;
use crate::decisions::Decisions;
use crate::literal::{Lit, Var};
use crate::pacing::Restarts;
use crate::splits::Splits;
use crate::trail::Trail;
use pgeon_core::evidence::{Recorder, StepId};
use smallvec::SmallVec;

/// Ways to make a search faster that leave its answers alone.
#[derive(Clone, Copy)]
pub struct Heuristics {
    /// Decide on the variables of recent conflicts too, with restarts.
    pub activity: bool,
    /// Give a variable the value that it had last.
    pub phases: bool,
}

/// A growing set of clauses, with all that has been learned from them.
pub struct Solver {
    pub(crate) trail: Trail,
    pub(crate) splits: Splits,
    pub(crate) analysis: Analysis,
    pub(crate) decisions: Decisions,
    pub(crate) restarts: Restarts,
    pub(crate) heuristics: Heuristics,
    /// The contexts of the calls in progress, in ascending order.
    pub(crate) contexts: Vec<u32>,
    /// The number of calls so far.
    pub(crate) calls: u32,
    /// The number of reductions so far, and what the next will delete.
    pub(crate) reductions: usize,
    pub(crate) next_reduction: Reduction,
}

impl Solver {
    /// A solver without variables, which reports what it learns to `recorder`.
    pub fn new(recorder: Recorder, heuristics: Heuristics) -> Self {
        Solver {
            trail: Trail::new(recorder),
            splits: Splits::default(),
            analysis: Analysis::default(),
            decisions: Decisions::new(heuristics.phases),
            restarts: Restarts::default(),
            heuristics,
            contexts: Vec::new(),
            calls: 0,
            reductions: 0,
            next_reduction: Reduction::Stale,
        }
    }

    /// The steps so far. The user records those of the given clauses here too.
    #[inline]
    pub fn recorder(&mut self) -> &mut Recorder {
        &mut self.trail.recorder
    }

    /// A variable that is in no clause yet.
    pub fn new_var(&mut self) -> Var {
        self.splits.grow();
        self.decisions.grow();
        self.trail.new_var()
    }

    /// Adds a clause, which `step` proves and [`Event::Conflict`](crate::Event::Conflict) reports by `tag`. During a
    /// call, one of its variables must be new, or be the one that has just become true.
    pub fn add(&mut self, premises: &[Var], conclusions: &[Var], step: StepId, tag: usize) {
        debug_assert!(!premises.is_empty(), "every clause has a premise");
        let mut lits: SmallVec<[Lit; 8]> = conclusions.iter().map(|&var| Lit::on(var)).collect();
        lits.extend(premises.iter().map(|&var| Lit::off(var)));
        if let [only] = lits[..] {
            if self.trail.level() == 0 {
                return self.trail.refute(only.var(), step);
            }
            // A clause needs two watches to outlast backtracking.
            lits.push(only);
        }
        self.trail.add(&mut lits, step, tag);
        if !conclusions.is_empty() {
            self.splits.add(premises, conclusions);
        }
    }

    /// Adds the clause that a variable is false, which must be new.
    pub fn refute(&mut self, var: Var, step: StepId) {
        self.trail.refute(var, step);
    }

    /// Notes that two variables which exclude each other are as a literal and its negation, to guide decisions.
    pub fn oppose(&mut self, one: Var, other: Var) {
        self.decisions.oppose(one, other);
    }

    /// Whether the variable has been true, so that its clauses are there.
    #[inline]
    pub fn is_known(&self, var: Var) -> bool {
        self.trail.is_known(var)
    }

    /// Says whether the variable has not been true before. No [`Event::Activated`](crate::Event::Activated) comes for
    /// it after this.
    #[inline]
    pub fn activate(&mut self, var: Var) -> bool {
        self.trail.activate(var)
    }

    /// Notes that making a variable true leads to no further work, so that decisions prefer it.
    #[inline]
    pub fn mark_cheap(&mut self, var: Var) {
        self.decisions.mark_cheap(var);
    }

    /// Notes that making a variable true does lead to further work, as is assumed of a new one.
    #[inline]
    pub fn mark_costly(&mut self, var: Var) {
        self.decisions.mark_costly(var);
    }

    /// Makes decisions avoid a variable, the more so the higher the penalty.
    #[inline]
    pub fn penalise(&mut self, var: Var, penalty: u8) {
        self.decisions.penalise(var, penalty);
    }

    /// The premises and the conclusions of each given clause with this premise, if it has conclusions.
    #[inline]
    pub fn clauses_of(&self, var: Var) -> impl Iterator<Item = (&[Var], &[Var])> {
        self.splits.of(var)
    }

    /// The conclusions of each clause that has this variable as its only premise.
    #[inline]
    pub fn consequences(&self, var: Var) -> impl Iterator<Item = &[Var]> {
        self.splits.of(var).filter(|(premises, _)| premises.len() == 1).map(|(_, conclusions)| conclusions)
    }

    /// Deletes all learned clauses at the next chance.
    pub fn forget(&mut self) {
        self.next_reduction = Reduction::All;
    }

    /// Whether all learned clauses are about to be deleted, by [`Solver::forget`] or because memory is short.
    #[inline]
    pub fn is_forgetting(&self) -> bool {
        self.next_reduction == Reduction::All
    }

    /// The part of a model, for which `holds` is the test, that some of its variables need.
    pub fn trim(&self, needed: &[Var], holds: impl FnMut(Var) -> bool) -> Vec<Var> {
        self.splits.trim(needed, holds)
    }
}
