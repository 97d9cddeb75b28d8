//! The order of terms and literals: Knuth and Bendix's, or the lexicographic path order.

use super::store::{Literal, Store, VARIABLES, is_variable};
use pgeon_core::term::Term;
use std::cmp::Ordering::{self, Equal, Greater, Less};

/// The most steps for one comparison of paths.
const FUEL: u32 = 4000;

pub(super) struct Order {
    /// For each symbol, its place in the precedence.
    ranks: Vec<u32>,
    is_by_paths: bool,
    balance: Vec<i32>,
    touched: Vec<Term>,
    fuel: u32,
}

fn contains(store: &Store, term: Term, variable: Term) -> bool {
    term == variable
        || store.summary(term).variables & store.summary(variable).variables != 0
            && store.terms.args(term).iter().any(|&arg| contains(store, arg, variable))
}

impl Order {
    pub fn new(ranks: Vec<u32>, is_by_paths: bool) -> Self {
        Order { ranks, is_by_paths, balance: vec![0; VARIABLES], touched: Vec::new(), fuel: 0 }
    }

    fn precedence(&self, store: &Store, one: Term, other: Term) -> Ordering {
        self.ranks[store.terms.head(one).0 as usize].cmp(&self.ranks[store.terms.head(other).0 as usize])
    }

    fn count(&mut self, store: &Store, term: Term, sign: i32) {
        if is_variable(term) {
            self.balance[term.index()] += sign;
            self.touched.push(term);
        } else if store.terms.has_variable(term) {
            store.terms.args(term).iter().for_each(|&arg| self.count(store, arg, sign));
        }
    }

    /// Whether each variable occurs in `one` at least as often as in `other`.
    fn covers(&mut self, store: &Store, one: Term, other: Term) -> bool {
        if !store.terms.has_variable(other) {
            return true;
        }
        self.count(store, one, 1);
        self.count(store, other, -1);
        self.touched.drain(..).fold(true, |all, it| all & (std::mem::take(&mut self.balance[it.index()]) >= 0))
    }

    /// Whether every instance of `one` is greater than that of `other`.
    pub fn is_greater(&mut self, store: &Store, one: Term, other: Term) -> bool {
        self.fuel = FUEL;
        self.exceeds(store, one, other)
    }

    fn exceeds(&mut self, store: &Store, one: Term, other: Term) -> bool {
        let (own, its) = (store.summary(one), store.summary(other));
        if one == other || is_variable(one) || its.variables & !own.variables != 0 || self.fuel == 0 {
            return false;
        }
        if is_variable(other) {
            return contains(store, one, other);
        }
        let (args, others) = (store.terms.args(one), store.terms.args(other));
        let by_arguments = |this: &mut Self| {
            args.iter().zip(others).find(|pair| pair.0 != pair.1).is_some_and(|it| this.exceeds(store, *it.0, *it.1))
        };
        if !self.is_by_paths {
            let order = own.weight.cmp(&its.weight).then_with(|| self.precedence(store, one, other));
            return (order == Greater || order == Equal && by_arguments(self)) && self.covers(store, one, other);
        }
        self.fuel -= 1;
        let order = self.precedence(store, one, other);
        if order == Greater || order == Equal && by_arguments(self) {
            return others.iter().all(|&arg| self.exceeds(store, one, arg));
        }
        args.iter().any(|&arg| arg == other || self.exceeds(store, arg, other))
    }

    /// Atoms are ordered as terms, above all equations, and those as the multisets of their sides.
    pub fn dominates(&mut self, store: &Store, one: Literal, other: Literal) -> bool {
        match (store.sides(one.atom), store.sides(other.atom)) {
            (None, None) => self.is_greater(store, one.atom, other.atom),
            (None, Some(_)) => true,
            (Some(_), None) => false,
            (Some(own), Some(its)) => {
                let mut exceeded = |side: Term| own.iter().any(|&it| self.is_greater(store, it, side));
                if its.iter().all(|&side| exceeded(side)) {
                    return true;
                }
                let shared = (0..4).map(|it| (it / 2, it % 2)).find(|it| own[it.0] == its[it.1]);
                shared.is_some_and(|(here, there)| match one.is_positive.cmp(&other.is_positive) {
                    Equal => self.is_greater(store, own[1 - here], its[1 - there]),
                    Less => self.is_greater(store, own[here], its[1 - there]),
                    Greater => false,
                })
            }
        }
    }
}
