//! Turns by counted work.
//!
//! Attempts wait in [`Turns`], each with an allowance. One that can stop and go on later reads a [`Meter`] between its
//! steps. One that cannot runs under a [`Cutoff`], and starts afresh at its next turn.

use crate::settings::scheduler::{ALLOWANCE_GROWTH, FIRST_ALLOWANCE};
use pgeon_core::limits::{Budget, STRIDE, Stop};
use std::collections::BTreeMap;

/// An attempt, with the work that it may do next.
pub struct Turn<A> {
    /// What the caller needs to start the attempt, or to go on with it.
    pub attempt: A,
    /// The work that it may do.
    pub allowance: usize,
}

impl<A> Turn<A> {
    /// The first and shortest turn of an attempt that starts afresh at each.
    pub fn first(attempt: A) -> Self {
        Turn { attempt, allowance: FIRST_ALLOWANCE }
    }

    /// The turn that follows this one, if it was cut off.
    pub fn longer(self) -> Self {
        Turn { attempt: self.attempt, allowance: ALLOWANCE_GROWTH * self.allowance }
    }
}

/// The attempts that wait. The one of the lowest rank is next, and of those the one that has waited longest. Without
/// ranks, they take turns in a circle.
pub struct Turns<A, Rank = ()> {
    waiting: BTreeMap<(Rank, u64), Turn<A>>,
    arrivals: u64,
}

impl<A, Rank> Default for Turns<A, Rank> {
    fn default() -> Self {
        Turns { waiting: BTreeMap::new(), arrivals: 0 }
    }
}

impl<A> Turns<A> {
    /// Lets an attempt wait behind all others.
    pub fn push(&mut self, turn: Turn<A>) {
        self.push_ranked((), turn);
    }
}

impl<A, Rank: Ord> Turns<A, Rank> {
    /// Lets an attempt wait behind those of the same or a lower rank.
    pub fn push_ranked(&mut self, rank: Rank, turn: Turn<A>) {
        self.waiting.insert((rank, self.arrivals), turn);
        self.arrivals += 1;
    }

    /// The turn that is next.
    pub fn peek(&self) -> Option<&Turn<A>> {
        self.waiting.values().next()
    }

    /// Takes the turn that is next.
    pub fn pop(&mut self) -> Option<Turn<A>> {
        self.waiting.pop_first().map(|(_, turn)| turn)
    }

    /// Whether no attempt waits.
    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    /// The attempts that wait.
    pub fn attempts(&self) -> impl Iterator<Item = &A> {
        self.waiting.values().map(|turn| &turn.attempt)
    }
}

/// Tells an attempt how much of its turn is gone.
#[derive(Clone, Copy)]
pub struct Meter {
    start: u64,
    allowance: u64,
}

impl Meter {
    /// Starts the turn of an attempt that stops by itself.
    pub fn start(allowance: usize, budget: &Budget) -> Self {
        Meter { start: budget.spent(), allowance: allowance as u64 }
    }

    /// The work since the turn began.
    pub fn used(&self, budget: &Budget) -> u64 {
        budget.spent() - self.start
    }

    /// Whether the attempt should make way.
    pub fn is_over(&self, budget: &Budget) -> bool {
        self.used(budget) >= self.allowance
    }
}

/// A limit on the budget that lasts for one turn.
#[must_use = "the budget stays limited until the cutoff is lifted"]
pub struct Cutoff {
    /// What an enclosing allowance has left beyond this turn's.
    reserve: Option<usize>,
}

/// How a turn under a [`Cutoff`] ended.
#[derive(Debug, PartialEq, Eq)]
pub enum Ending<T> {
    /// The attempt came to this result.
    Finished(T),
    /// It used up its allowance.
    CutOff,
}

impl Cutoff {
    /// Starts the turn of an attempt that the budget has to stop. It does so at the end of a stride.
    pub fn start(allowance: usize, budget: &mut Budget) -> Self {
        debug_assert!(allowance > 0, "a turn without work would be cut off for ever");
        Cutoff { reserve: budget.begin_strides(allowance.div_ceil(STRIDE)) }
    }

    /// Ends the turn, given what the attempt returned. An error that remains is meant for the whole search.
    pub fn lift<T>(self, budget: &mut Budget, result: Result<T, Stop>) -> Result<Ending<T>, Stop> {
        Ok(budget.end(self.reserve, result)?.map_or(Ending::CutOff, Ending::Finished))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use pgeon_core::limits::Limits;

    fn work(budget: &mut Budget, amount: usize) -> Result<(), Stop> {
        (0..amount).try_for_each(|_| budget.tick())
    }

    #[test]
    fn the_lowest_rank_is_next_and_then_the_earliest() {
        let mut turns = Turns::default();
        for (rank, name) in [(1, 'a'), (0, 'b'), (1, 'c'), (0, 'd')] {
            turns.push_ranked(rank, Turn::first(name));
        }
        let order: String = std::iter::from_fn(|| turns.pop()).map(|turn| turn.attempt).collect();
        assert_eq!(order, "bdac");
    }

    #[test]
    fn an_attempt_that_never_ends_holds_up_no_other() {
        let mut budget = Budget::new(Limits::default());
        let mut turns = Turns::default();
        turns.push(Turn::first(usize::MAX));
        turns.push(Turn::first(5 * FIRST_ALLOWANCE));
        let winner = loop {
            let turn = turns.pop().unwrap();
            let cutoff = Cutoff::start(turn.allowance, &mut budget);
            let result = work(&mut budget, turn.attempt);
            match cutoff.lift(&mut budget, result).unwrap() {
                Ending::Finished(()) => break turn,
                Ending::CutOff => turns.push(turn.longer()),
            }
        };
        assert_eq!(winner.allowance, 8 * FIRST_ALLOWANCE);
        assert_eq!(budget.quota, None);
    }

    #[test]
    fn the_end_of_an_enclosing_allowance_stops_the_whole_search() {
        let mut budget = Budget::new(Limits::default());
        budget.allow(FIRST_ALLOWANCE / 2);
        let cutoff = Cutoff::start(FIRST_ALLOWANCE, &mut budget);
        let result = work(&mut budget, usize::MAX);
        assert_eq!(cutoff.lift(&mut budget, result), Err(Stop::Cancelled));
    }
}
