//! A problem that is ready to be proved.

use pgeon_core::given::{Given, Stated};
use pgeon_core::term::{Term, Terms};

/// The formulas that a proof starts from.
#[derive(Clone, Default)]
pub struct Problem {
    /// Their store.
    pub terms: Terms,
    /// The first branch, before rewriting.
    pub formulas: Vec<Term>,
    /// What they come from.
    pub givens: Vec<Given>,
    /// The places of the formulas that are no conjectures, and yet belong to this problem and not to its theory.
    pub hypotheses: Vec<usize>,
    /// Whether one of them comes from a conjecture.
    pub has_conjecture: bool,
    /// What the calculus cannot express, if anything. An open search then proves nothing.
    pub lost: Option<&'static str>,
    /// Doubtful things that were accepted.
    pub warnings: Vec<String>,
    /// The problem as it was typed, if it is one sequent.
    pub text: Option<String>,
}

impl Stated for Problem {
    fn formulas(&self) -> &[Term] {
        &self.formulas
    }

    fn givens(&self) -> &[Given] {
        &self.givens
    }

    fn lost(&self) -> Option<&'static str> {
        self.lost
    }
}
