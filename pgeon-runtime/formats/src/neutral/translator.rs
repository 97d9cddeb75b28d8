//! All that is known while a neutral problem is mapped into a calculus.

use super::modalities::Modalities;
use super::{Name, Neutral, Place};
use crate::Assembly;
use pgeon_core::term::{Sort, Term};
use smallvec::{SmallVec, smallvec};

pub(super) struct Translator<'a, 's> {
    pub assembly: &'a mut Assembly<'s>,
    pub neutral: &'a Neutral,
    pub guarded: Vec<Name>,
    pub modalities: Modalities,
    /// What each variable and each definition without parameters stands for just now.
    pub variables: Vec<Value>,
    pub constants: Vec<Value>,
    /// The number of quantifiers around the node at hand.
    pub depth: u32,
    /// What errors point at.
    pub place: Place,
    /// Each function with its number of arguments, and each distinct object with its sort, in order of first use.
    pub functions: Vec<(Name, usize)>,
    pub objects: Vec<(Term, Name)>,
    pub atoms: Vec<Option<Term>>,
    pub term_sort: Sort,
}

/// What a name stands for, as it was written under `depth` quantifiers.
#[derive(Clone, Default)]
pub(super) struct Value {
    pub cases: Cases<Term>,
    pub depth: u32,
}

impl Value {
    pub fn of(term: Term, depth: u32) -> Self {
        Value { cases: smallvec![(None, term)], depth }
    }
}

/// Values, each with its condition. Exactly one condition holds.
pub(super) type Cases<T> = SmallVec<[(Option<Term>, T); 1]>;
