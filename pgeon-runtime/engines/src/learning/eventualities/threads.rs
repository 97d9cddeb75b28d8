//! Threads: a formula of a saturated branch, the conclusion that each of its clauses has there, and so on.

use super::contents::Contents;
use crate::learning::encoding::{Encoding, Recurring};
use pgeon_core::calculus::Calculus;
use pgeon_core::term::Terms;
use pgeon_sat::Var;
use rustc_hash::FxHashSet;

/// An eventuality that has yet to be unfolded at the world at hand.
#[derive(Clone, Copy)]
pub(super) struct Due {
    pub var: Var,
    pub recurring: Recurring,
}

/// Where the threads from an eventuality lead on one branch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fate {
    /// None of them has it inside.
    Fulfilled,
    /// One may have.
    PutOff,
    /// One may lead back to it, so that it has no other reason than itself.
    Circular,
}

/// A conclusion of a clause. The least is the one that puts off least.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Continuation {
    goes_on: bool,
    size: u32,
    var: Var,
}

pub(super) struct Threads {
    pub contents: Contents,
    /// For each variable, the number of the last saturated branch that had it.
    branches: Vec<u32>,
    /// The number of the branch that was followed last.
    current: u32,
}

impl Threads {
    pub fn new(calculus: &Calculus) -> Self {
        Threads { contents: Contents::new(calculus), branches: Vec::new(), current: 0 }
    }

    /// Whether a thread through this formula may still put an eventuality off.
    pub fn goes_on(&mut self, terms: &Terms, encoding: &Encoding, var: Var) -> bool {
        self.contents.has_eventuality(terms, encoding.formula(var))
            && encoding.recurring(var).is_none_or(|recurring| recurring.is_eventuality)
    }

    fn is_on_branch(&self, var: Var) -> bool {
        self.branches.get(var as usize) == Some(&self.current)
    }

    /// The next formulas of the threads through one: for each clause the conclusion that puts off least, unless that
    /// is the thread's end.
    fn next(&mut self, terms: &Terms, encoding: &Encoding, var: Var, out: &mut Vec<Var>) {
        for (premises, conclusions) in encoding.solver().clauses_of(var) {
            if !premises.iter().all(|&premise| self.is_on_branch(premise)) {
                continue;
            }
            let continuations =
                conclusions.iter().filter_map(|&conclusion| self.continuation(terms, encoding, conclusion));
            if let Some(best) = continuations.min()
                && best.goes_on
            {
                out.push(best.var);
            }
        }
    }

    /// `None` if the conclusion is not on the branch.
    fn continuation(&mut self, terms: &Terms, encoding: &Encoding, var: Var) -> Option<Continuation> {
        if !self.is_on_branch(var) {
            return None;
        }
        Some(Continuation { goes_on: self.goes_on(terms, encoding, var), size: terms.size(encoding.formula(var)), var })
    }

    /// The formulas of a branch on the threads from `owed`, in ascending order. A thread ends at what is `unfolded`.
    pub fn follow(
        &mut self,
        terms: &Terms,
        encoding: &Encoding,
        branch: &[Var],
        owed: &[Var],
        unfolded: &[Var],
    ) -> Vec<Var> {
        self.current += 1;
        self.branches.resize(encoding.count(), 0);
        for &var in branch {
            self.branches[var as usize] = self.current;
        }
        let mut waiting = owed.to_vec();
        waiting.retain(|&var| self.goes_on(terms, encoding, var));
        let mut seen = FxHashSet::default();
        while let Some(var) = waiting.pop() {
            if !unfolded.contains(&var) && seen.insert(var) {
                self.next(terms, encoding, var, &mut waiting);
            }
        }
        let mut all: Vec<Var> = seen.into_iter().collect();
        all.sort_unstable();
        all
    }

    /// What becomes of an eventuality on the branch that was followed last.
    pub fn fate(&mut self, terms: &Terms, encoding: &Encoding, due: Due, unfolded: &[Var]) -> Fate {
        debug_assert!(self.is_on_branch(due.var));
        if due.recurring.is_immediate {
            return Fate::Circular;
        }
        let mut waiting = Vec::new();
        let mut found = Vec::new();
        self.next(terms, encoding, due.var, &mut waiting);
        while let Some(next) = waiting.pop() {
            let may_hold_part = terms.size(encoding.formula(next)) >= terms.size(due.recurring.part);
            // What has been unfolded has its conclusions on the branch without a clause, and they may lead back here.
            if next == due.var || may_hold_part && unfolded.contains(&next) {
                return Fate::Circular;
            }
            if may_hold_part && !found.contains(&next) {
                found.push(next);
                self.next(terms, encoding, next, &mut waiting);
            }
        }
        if found.is_empty() { Fate::Fulfilled } else { Fate::PutOff }
    }
}
