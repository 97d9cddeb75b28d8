//! What a problem states.

use crate::calculus::Input;
use crate::term::Term;
use std::ops::{Deref, Range};
use std::sync::Arc;

/// Where a premise or a conjecture comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The file with this name, in a standard format.
    File(Arc<str>),
    /// Text or constructors in the calculus's own notation.
    Notation,
    /// The format takes it for granted, as TPTP does that distinct objects differ.
    Implicit,
}

/// A premise or a conjecture as it was given.
#[derive(Clone, Debug)]
pub struct Given {
    /// Its name, which is empty if the problem gives it none.
    pub name: String,
    /// Where it comes from.
    pub origin: Origin,
    /// `Input::Axiom`, `Input::Global` or `Input::Conjecture`.
    pub role: Input,
    /// The formula, before the mapping of its role.
    pub formula: Term,
    /// The places on the first branch of what it became. Several conjectures share theirs.
    pub entries: Range<usize>,
}

impl Given {
    /// One that is not on the first branch yet.
    #[doc(hidden)]
    pub fn new(name: String, origin: Origin, role: Input, formula: Term) -> Self {
        Given { name, origin, role, formula, entries: 0..0 }
    }
}

/// A problem, as far as the check of an answer needs to know it. The readers' `Problem` is one.
pub trait Stated {
    /// The first branch, before rewriting.
    fn formulas(&self) -> &[Term];

    /// What those formulas come from.
    fn givens(&self) -> &[Given];

    /// What the calculus cannot express, if anything. A model then shows nothing.
    fn lost(&self) -> Option<&'static str>;
}

impl<P: Deref<Target: Stated>> Stated for P {
    fn formulas(&self) -> &[Term] {
        (**self).formulas()
    }

    fn givens(&self) -> &[Given] {
        (**self).givens()
    }

    fn lost(&self) -> Option<&'static str> {
        (**self).lost()
    }
}
