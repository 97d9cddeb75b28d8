//! The cheapest instances that one round has found.

use super::congruence::Graph;
use crate::settings::instances::{
    BATCH, MATCHING_STEPS, MATCHING_STEPS_PER_ROUND, MATCHING_STEPS_PER_TERM, SLACK, TERMS_PER_EXTRA_INSTANCE,
};
use pgeon_core::term::Term;
use pgeon_sat::Var;
use std::collections::BinaryHeap;

/// An instance of a clause.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Candidate {
    /// The generation of the formulas that it brings.
    pub generation: u32,
    /// The universal formula, and the number of the clause among its own.
    pub universal: Var,
    pub clause: usize,
    pub values: Vec<Term>,
}

/// The least is the cheapest, and of those the first that was found.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Ranked {
    /// Zero if the instance closes the branch, or can only leave it with fewer terms.
    cost: u32,
    order: usize,
    candidate: Candidate,
}

pub(super) struct Candidates {
    /// The worst is on top.
    heap: BinaryHeap<Ranked>,
    /// The most that the round takes.
    room: usize,
    cheapest: u32,
    found: usize,
    allowance: usize,
}

impl Candidates {
    pub fn new(round: u32, graph: &Graph) -> Self {
        Candidates {
            heap: BinaryHeap::new(),
            room: BATCH + graph.size() / TERMS_PER_EXTRA_INSTANCE,
            cheapest: u32::MAX,
            found: 0,
            allowance: MATCHING_STEPS
                + MATCHING_STEPS_PER_TERM * graph.size()
                + MATCHING_STEPS_PER_ROUND * round as usize,
        }
    }

    /// The matching steps that each clause may take.
    #[inline]
    pub fn allowance(&self) -> usize {
        self.allowance
    }

    /// The highest cost that is still of interest.
    #[inline]
    pub fn ceiling(&self) -> u32 {
        let near_cheapest = self.cheapest.saturating_add(SLACK);
        match self.heap.peek() {
            Some(worst) if self.heap.len() >= self.room => near_cheapest.min(worst.cost.saturating_sub(1)),
            _ => near_cheapest,
        }
    }

    pub fn add(&mut self, candidate: Candidate, cost: u32) {
        debug_assert!(cost <= self.ceiling());
        self.found += 1;
        self.cheapest = self.cheapest.min(cost);
        self.heap.push(Ranked { cost, order: self.found, candidate });
        if self.heap.len() > self.room {
            self.heap.pop();
        }
    }

    /// Those that the round makes, the cheapest first.
    pub fn best(self) -> Vec<Candidate> {
        let ceiling = self.cheapest.saturating_add(SLACK);
        let ranked = self.heap.into_sorted_vec().into_iter();
        ranked.filter(|ranked| ranked.cost <= ceiling).map(|ranked| ranked.candidate).collect()
    }
}
