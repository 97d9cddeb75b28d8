//! Which of a problem's statements the formulas of the first branch come from.

use pgeon_core::calculus::Input;
use pgeon_core::term::Term;
use pgeon_formats::{Given, Problem};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// The statements of a problem, by the formulas that they became after rewriting.
pub struct Sources<'a> {
    givens: &'a [Given],
    /// For each formula, the first that was rewritten to it.
    originals: FxHashMap<Term, Term>,
    /// For each formula, where the first statements that became it are listed.
    places: FxHashMap<Term, Range<usize>>,
}

impl<'a> Sources<'a> {
    /// `normal` has the normal form of each formula of the problem, in their order.
    pub fn new(problem: &'a Problem, normal: &[Term]) -> Self {
        let (givens, originals) =
            (&problem.givens, normal.iter().copied().zip(problem.formulas.iter().copied()).rev().collect());
        let (mut places, mut start) = (FxHashMap::default(), 0);
        for together in givens.chunk_by(|one, other| one.entries == other.entries) {
            for &formula in normal.get(together[0].entries.clone()).unwrap_or_default() {
                places.entry(formula).or_insert(start..start + together.len());
            }
            start += together.len();
        }
        Sources { givens, originals, places }
    }

    /// What a formula was before rewriting.
    pub fn original(&self, formula: Term) -> Option<Term> {
        self.originals.get(&formula).copied()
    }

    /// The premise that a formula comes from, or all the conjectures.
    pub fn of(&self, formula: Term) -> &'a [Given] {
        &self.givens[self.places(formula)]
    }

    /// The places of those among all the [givens](Sources::givens).
    pub fn places(&self, formula: Term) -> Range<usize> {
        self.places.get(&formula).cloned().unwrap_or_default()
    }

    /// The problem's premises and conjectures.
    pub fn givens(&self) -> &'a [Given] {
        self.givens
    }

    /// The names of the premises behind some formulas, each once.
    pub fn axioms(&self, formulas: &[Term]) -> Vec<&'a str> {
        let premises =
            formulas.iter().flat_map(|&formula| self.of(formula)).filter(|given| given.role != Input::Conjecture);
        let mut seen = FxHashSet::default();
        premises.map(|given| given.name.as_str()).filter(|&name| !name.is_empty() && seen.insert(name)).collect()
    }
}
