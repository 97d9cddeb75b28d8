//! The values of a rule's metavariables, and the types of the Rust functions that work on them.

use pgeon_core::rules::Slot;
use pgeon_core::term::{Substitution, Term, Terms};
use smallvec::SmallVec;

/// Matches a formula, binding metavariables or comparing them with their values.
pub type Matcher = fn(&mut Terms, Term, &mut Env) -> Option<()>;

/// Builds a term from metavariables. It fails if a bound variable would leave its binder.
pub type Builder = fn(&mut Terms, &Env) -> Option<Term>;

/// Finds the substitutions that make two terms equal.
pub type Unifier = fn(&mut Terms, Term, Term) -> Vec<Substitution>;

/// The unifier behind `mgu`.
pub fn most_general(terms: &mut Terms, left: Term, right: Term) -> Vec<Substitution> {
    let mut unifier = Substitution::default();
    if unifier.unify(terms, left, right) { vec![unifier] } else { Vec::new() }
}

const UNSET: Term = Term::NONE;

/// The values of a rule's metavariables.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Env(SmallVec<[Term; 6]>);

impl Clone for Env {
    #[inline]
    fn clone(&self) -> Self {
        Env(SmallVec::from_slice(&self.0))
    }
}

impl Env {
    /// Room for this many metavariables, none of them bound.
    #[inline]
    pub fn new(slots: usize) -> Self {
        Env(SmallVec::from_elem(UNSET, slots))
    }

    /// Binds a metavariable, or checks that it has this value already.
    #[inline]
    pub fn bind(&mut self, slot: Slot, term: Term) -> Option<()> {
        if self.0[slot] == UNSET {
            self.0[slot] = term;
        }
        (self.0[slot] == term).then_some(())
    }

    /// A metavariable's value.
    #[inline]
    pub fn get(&self, slot: Slot) -> Option<Term> {
        Some(self.0[slot]).filter(|&term| term != UNSET)
    }

    /// Succeeds if `term` matches, or with `wanted` unset if it does not. It binds nothing.
    pub fn check(&self, terms: &mut Terms, term: Term, wanted: bool, matches: Matcher) -> Option<()> {
        (matches(terms, term, &mut self.clone()).is_some() == wanted).then_some(())
    }

    /// Gives a metavariable a value, in place of any that it has.
    #[inline]
    pub(crate) fn set(&mut self, slot: Slot, term: Term) {
        self.0[slot] = term;
    }
}
