//! A SAT solver for clauses that arrive as they are needed, and for many small calls.
//!
//! A clause has premises and conclusions: if all of the first are true, so is one of the second. Every clause has a
//! premise. A call asks for a model of some assumptions, and ends with one or with a core. The solver tells its user
//! when a variable is true for the first time, and the user then adds the clauses that have it as a premise. It
//! decides on the conclusions of clauses whose premises hold, so a call touches only what follows from its
//! assumptions. Each clause that it learns goes to the [`Recorder`] with its antecedents.

mod analysis;
mod order;
mod search;
mod splits;
#[cfg(test)]
mod tests;
mod trail;

pub use search::{Call, Core, Event};
pub use trail::Var;

use analysis::Analysis;
use pgeon_core::evidence::{Recorder, StepId};
use search::Search;
use smallvec::SmallVec;
use splits::Splits;
use trail::{Lit, NONE, Trail};

/// Ways to make a search faster that leave its answers alone.
#[derive(Clone, Copy)]
pub struct Heuristics {
    /// Decide on the variables of recent conflicts too, with restarts.
    pub activity: bool,
    /// Give a variable the value that it had last.
    pub phases: bool,
}

pub struct Solver {
    trail: Trail,
    splits: Splits,
    analysis: Analysis,
    search: Search,
    heuristics: Heuristics,
    /// For each variable, one that cannot be true beside it, or [`NONE`].
    opposites: Vec<Var>,
    /// For each variable, 1 unless it is cheap, and twice its penalty. Decisions prefer less.
    costs: Vec<u8>,
}

impl Solver {
    pub fn new(recorder: Recorder, heuristics: Heuristics) -> Self {
        let (splits, analysis, search, opposites, costs) = Default::default();
        Solver { trail: Trail::new(recorder), splits, analysis, search, heuristics, opposites, costs }
    }

    pub fn recorder(&mut self) -> &mut Recorder {
        &mut self.trail.recorder
    }

    pub fn new_var(&mut self) -> Var {
        self.splits.grow();
        self.opposites.push(NONE);
        self.costs.push(1);
        self.trail.new_var()
    }

    /// Adds a clause, which `step` proves and [`Event::Conflict`] reports by `tag`. During a call, one of its
    /// variables must be new, or be the one that has just become true.
    pub fn add(&mut self, premises: &[Var], conclusions: &[Var], step: StepId, tag: usize) {
        let mut lits: SmallVec<[Lit; 8]> = conclusions.iter().map(|&var| Lit::on(var)).collect();
        lits.extend(premises.iter().map(|&var| Lit::off(var)));
        if let [only] = lits[..] {
            if self.trail.level() == 0 {
                return self.trail.refute(only.var(), step);
            }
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
        if [one, other].iter().all(|&var| self.opposites[var as usize] == NONE) {
            (self.opposites[one as usize], self.opposites[other as usize]) = (other, one);
        }
    }

    /// Whether the variable has been true, so that its clauses are there.
    pub fn is_known(&self, var: Var) -> bool {
        self.trail.is_known(var)
    }

    /// Says whether the variable has not been true before. No [`Event::Activated`] comes for it after this.
    pub fn activate(&mut self, var: Var) -> bool {
        self.trail.activate(var)
    }

    /// Says whether making a variable true leads to no further work, so that decisions prefer it.
    pub fn set_cheap(&mut self, var: Var, is_cheap: bool) {
        self.costs[var as usize] = self.costs[var as usize] & !1 | u8::from(!is_cheap);
    }

    /// Makes decisions avoid a variable, the more so the higher the penalty.
    pub fn penalise(&mut self, var: Var, penalty: u8) {
        self.costs[var as usize] = self.costs[var as usize].max(penalty << 1 | 1);
    }

    /// The premises and the conclusions of each given clause with this premise, if it has conclusions.
    pub fn clauses_of(&self, var: Var) -> impl Iterator<Item = (&[Var], &[Var])> {
        self.splits.of(var)
    }

    /// Deletes all learned clauses at the next chance.
    pub fn forget(&mut self) {
        self.search.forget = true;
    }

    pub fn is_forgetting(&self) -> bool {
        self.search.forget
    }

    /// The conclusions of each clause that has this variable as its only premise.
    pub fn consequences(&self, var: Var) -> impl Iterator<Item = &[Var]> {
        self.splits.of(var).filter(|(premises, _)| premises.len() == 1).map(|(_, conclusions)| conclusions)
    }

    /// After [`Event::Satisfied`], the true variables: those that the assumptions need, or else all. The call is
    /// then at rest, and can run again.
    pub fn model(&mut self, call: &mut Call, trimmed: bool) -> Vec<Var> {
        let trail = &self.trail;
        let model = if trimmed {
            self.splits.trim(&call.assumptions, |var| trail.holds(var))
        } else {
            trail.lits[trail.levels[0]..].iter().filter(|lit| lit.is_on()).map(|lit| lit.var()).collect()
        };
        self.rest(call);
        model
    }

    /// The part of a model, for which `holds` is the test, that some of its variables need.
    pub fn trim(&self, needed: &[Var], holds: impl FnMut(Var) -> bool) -> Vec<Var> {
        self.splits.trim(needed, holds)
    }
}
