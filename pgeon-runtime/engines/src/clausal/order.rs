//! The order of terms and literals: Knuth and Bendix's, or the lexicographic path order.

use super::clause::Literal;
use super::store::{Store, is_variable, symbol_index};
use crate::settings::saturation::{Measure, PATH_ORDER_FUEL, VARIABLES};
use pgeon_core::term::Term;
use std::cmp::Ordering::{self, Equal, Greater, Less};

/// A simplification order. The weights of Knuth and Bendix's order are in the store's summaries.
pub(super) struct Order {
    /// For each symbol, its place in the precedence.
    ranks: Vec<u32>,
    measure: Measure,
    /// For each variable, how much more often one term has it than another. It is 0 between comparisons.
    balance: Vec<i32>,
    /// The variables that have been counted there.
    counted: Vec<Term>,
    fuel: u32,
}

fn contains(store: &Store, term: Term, variable: Term) -> bool {
    term == variable
        || store.summary(term).variables & store.summary(variable).variables != 0
            && store.terms.args(term).iter().any(|&arg| contains(store, arg, variable))
}

impl Order {
    /// `ranks` has a different number for each symbol.
    pub fn new(ranks: Vec<u32>, measure: Measure) -> Self {
        Order { ranks, measure, balance: vec![0; VARIABLES], counted: Vec::new(), fuel: 0 }
    }

    /// Whether every instance of `one` is greater than that of `other`. A comparison that takes too long says no.
    pub fn is_greater(&mut self, store: &Store, one: Term, other: Term) -> bool {
        self.fuel = PATH_ORDER_FUEL;
        self.exceeds(store, one, other)
    }

    fn exceeds(&mut self, store: &Store, one: Term, other: Term) -> bool {
        let lacks_a_variable = store.summary(other).variables & !store.summary(one).variables != 0;
        if one == other || is_variable(one) || lacks_a_variable || self.fuel == 0 {
            return false;
        }
        if is_variable(other) {
            return contains(store, one, other);
        }
        match self.measure {
            Measure::Size | Measure::Rank => self.exceeds_by_weight(store, one, other),
            Measure::Paths => self.exceeds_by_paths(store, one, other),
        }
    }

    /// Knuth and Bendix's order: by weight, then by precedence, then by arguments.
    fn exceeds_by_weight(&mut self, store: &Store, one: Term, other: Term) -> bool {
        let by_weight = store.summary(one).weight.cmp(&store.summary(other).weight);
        let at_root = by_weight.then_with(|| self.precedence(store, one, other));
        self.leads(store, at_root, one, other) && self.covers_variables(store, one, other)
    }

    /// The lexicographic path order.
    fn exceeds_by_paths(&mut self, store: &Store, one: Term, other: Term) -> bool {
        self.fuel -= 1;
        if self.leads(store, self.precedence(store, one, other), one, other) {
            store.terms.args(other).iter().all(|&arg| self.exceeds(store, one, arg))
        } else {
            store.terms.args(one).iter().any(|&arg| arg == other || self.exceeds(store, arg, other))
        }
    }

    fn precedence(&self, store: &Store, one: Term, other: Term) -> Ordering {
        let rank = |term: Term| self.ranks[symbol_index(store.terms.head(term))];
        rank(one).cmp(&rank(other))
    }

    /// Whether `one` wins at the root, or ties there and wins at the first argument in which the terms differ.
    #[inline]
    fn leads(&mut self, store: &Store, at_root: Ordering, one: Term, other: Term) -> bool {
        if at_root != Equal {
            return at_root == Greater;
        }
        debug_assert_eq!(store.terms.head(one), store.terms.head(other), "two symbols have one rank");
        let mut pairs = store.terms.args(one).iter().zip(store.terms.args(other));
        pairs.find(|(left, right)| left != right).is_some_and(|(&left, &right)| self.exceeds(store, left, right))
    }

    /// Whether each variable occurs in `one` at least as often as in `other`.
    fn covers_variables(&mut self, store: &Store, one: Term, other: Term) -> bool {
        if !store.terms.has_variable(other) {
            return true;
        }
        self.count_variables(store, one, 1);
        self.count_variables(store, other, -1);
        let mut covers = true;
        for variable in self.counted.drain(..) {
            covers &= std::mem::take(&mut self.balance[variable.index()]) >= 0;
        }
        covers
    }

    fn count_variables(&mut self, store: &Store, term: Term, sign: i32) {
        if is_variable(term) {
            self.balance[term.index()] += sign;
            self.counted.push(term);
        } else if store.terms.has_variable(term) {
            for &arg in store.terms.args(term) {
                self.count_variables(store, arg, sign);
            }
        }
    }

    /// Whether one literal is greater than another. Atoms are ordered as terms, and lie above all equations. `s = t` is
    /// ordered as the multiset `{s, t}`, and `s ≠ t` as `{s, s, t, t}`.
    pub fn dominates(&mut self, store: &Store, one: Literal, other: Literal) -> bool {
        let (sides, other_sides) = match (store.sides(one.atom), store.sides(other.atom)) {
            (None, None) => return self.is_greater(store, one.atom, other.atom),
            (None, Some(_)) => return true,
            (Some(_), None) => return false,
            (Some(sides), Some(other_sides)) => (sides, other_sides),
        };
        let mut is_exceeded = |lower: Term| sides.iter().any(|&side| self.is_greater(store, side, lower));
        if other_sides.iter().all(|&side| is_exceeded(side)) {
            return true;
        }
        let Some([shared, rest, other_rest]) = shared_side(sides, other_sides) else { return false };
        match one.is_positive.cmp(&other.is_positive) {
            Equal => self.is_greater(store, rest, other_rest),
            // The disequation has the shared side once more.
            Less => self.is_greater(store, shared, other_rest),
            Greater => false,
        }
    }
}

/// A side that two equations share, and the other side of each.
fn shared_side([s, t]: [Term; 2], [u, v]: [Term; 2]) -> Option<[Term; 3]> {
    for (side, rest) in [(s, t), (t, s)] {
        for (other_side, other_rest) in [(u, v), (v, u)] {
            if side == other_side {
                return Some([side, rest, other_rest]);
            }
        }
    }
    None
}
