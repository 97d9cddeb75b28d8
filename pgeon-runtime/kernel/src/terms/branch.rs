//! The formulas of one branch.

use crate::verdict::Judged;
use pgeon_core::calculus::Calculus;
use pgeon_core::term::Term;
use rustc_hash::FxHashMap;

/// A set of formulas, or a multiset if the calculus says so.
#[derive(Clone, PartialEq)]
pub struct Branch {
    /// No number in here is 0.
    copies: FxHashMap<Term, usize>,
    is_multiset: bool,
}

impl Branch {
    /// The set of these formulas, or their multiset if the calculus counts copies.
    pub fn new(calculus: &Calculus, formulas: &[Term]) -> Self {
        let mut branch = Branch { copies: FxHashMap::default(), is_multiset: calculus.multiset };
        branch.add_all(formulas);
        branch
    }

    /// Adds a formula, or one more copy of it.
    pub fn add(&mut self, formula: Term) {
        let copies = self.copies.entry(formula).or_default();
        *copies = if self.is_multiset { *copies + 1 } else { 1 };
    }

    /// Adds each of these formulas.
    pub fn add_all(&mut self, formulas: &[Term]) {
        for &formula in formulas {
            self.add(formula);
        }
    }

    /// Removes one copy of each formula.
    pub fn remove_all(&mut self, formulas: &[Term]) -> Judged<()> {
        for formula in formulas {
            let copies = self.copies.remove(formula).ok_or("a formula that the step uses is not on the branch")?;
            if copies > 1 {
                self.copies.insert(*formula, copies - 1);
            }
        }
        Ok(())
    }

    /// Moves all formulas to a new branch, and leaves this one empty.
    pub fn take(&mut self) -> Branch {
        Branch { copies: std::mem::take(&mut self.copies), is_multiset: self.is_multiset }
    }

    /// Whether the formula is on the branch.
    pub fn contains(&self, formula: Term) -> bool {
        self.copies.contains_key(&formula)
    }

    /// Whether each of these formulas is.
    pub fn contains_all(&self, formulas: &[Term]) -> bool {
        formulas.iter().all(|&formula| self.contains(formula))
    }

    /// Whether it has no formula.
    pub fn is_empty(&self) -> bool {
        self.copies.is_empty()
    }

    /// Each formula with the number of its copies, in no particular order.
    pub fn counted(&self) -> impl ExactSizeIterator<Item = (Term, usize)> {
        self.copies.iter().map(|(&formula, &copies)| (formula, copies))
    }

    /// Each copy of each formula, in no particular order.
    pub fn formulas(&self) -> Vec<Term> {
        self.counted().flat_map(|(formula, copies)| std::iter::repeat_n(formula, copies)).collect()
    }
}
