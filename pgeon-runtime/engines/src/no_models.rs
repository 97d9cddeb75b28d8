//! What stands for the module `models` in a prover whose spec has no semantics.

use crate::countermodel::Countermodel;
use crate::program::Program;
use pgeon_core::evidence::OpenBranch;
use pgeon_core::given::Stated;
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::term::{Term, Terms};
use std::convert::Infallible;
use std::marker::PhantomData;

/// What programs may use of this module.
pub mod public {}

/// There is no semantics to examine an answer by, and so no value of this type.
pub struct Examiner<'a> {
    never: Infallible,
    lifetime: PhantomData<&'a ()>,
}

impl<'a> Examiner<'a> {
    /// Always `None`.
    pub fn new(_: &'a Program, _: &'a dyn Stated, _: bool) -> Option<Self> {
        None
    }

    /// It cannot be called, for want of a value.
    pub fn with_values(self, _: &[(Term, Term)]) -> Self {
        self
    }

    /// It cannot be called, for want of a value.
    pub fn prepare(&mut self, _: &Terms, _: &mut Budget) -> usize {
        match self.never {}
    }

    /// It cannot be called, for want of a value.
    pub fn examine(self, _: &mut Terms, _: Result<&[OpenBranch], Stop>, _: &mut Budget) -> Countermodel {
        match self.never {}
    }
}
