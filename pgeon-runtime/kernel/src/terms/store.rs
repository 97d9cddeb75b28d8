//! The terms of one check, and the limits on the work with them.

use crate::verdict::Judged;
use pgeon_core::calculus::Calculus;
use pgeon_core::deep;
use pgeon_core::limits::{Budget, Limits};
use pgeon_core::term::{Printer, Style, Term, Terms};

/// A message cuts a term short that would fill more than a few lines.
const LONGEST_SHOWN: usize = 200;

/// The terms of one check.
pub struct Store<'c> {
    /// The calculus that the terms are in.
    pub calculus: &'c Calculus,
    /// Those of the problem, and those that the certificate has declared.
    pub terms: Terms,
    /// The limits of the check.
    pub budget: Budget,
}

impl<'c> Store<'c> {
    /// A store that starts with the terms of the problem.
    pub fn new(calculus: &'c Calculus, terms: Terms, limits: &Limits) -> Self {
        Store { calculus, terms, budget: Budget::new(limits.clone()) }
    }

    /// Counts some work, and fails if a limit is met.
    pub fn spend(&mut self, work: usize) -> Judged<()> {
        Ok(self.budget.spend(work)?)
    }

    /// A term, for a message.
    pub fn show(&self, term: Term) -> String {
        Printer::new(&self.terms, &self.calculus.signature.notation, Style::Text).abbreviate(LONGEST_SHOWN).show(term)
    }

    /// `term` with each argument changed. `change` may call this again, however deep the term is.
    pub fn map_args(&mut self, term: Term, mut change: impl FnMut(&mut Self, Term) -> Judged<Term>) -> Judged<Term> {
        self.spend(1)?;
        let mut args = self.terms.args(term).to_vec();
        for arg in &mut args {
            *arg = deep(|| change(self, *arg))?;
        }
        Ok(self.terms.app(self.terms.head(term), &args))
    }

    /// These terms and all their parts, each once.
    pub fn parts(&self, wholes: &[Term]) -> Vec<Term> {
        self.terms.subterms(wholes, |_| true)
    }

    /// Whether `part` is one of these terms, or stands inside one.
    pub fn occurs(&self, part: Term, wholes: &[Term]) -> bool {
        let is_large_enough = |whole: Term| self.terms.size(whole) >= self.terms.size(part);
        self.terms.subterms(wholes, is_large_enough).contains(&part)
    }

    /// Whether a term has no arguments and is no variable, free or bound.
    pub fn is_constant(&self, term: Term) -> bool {
        self.terms.args(term).is_empty() && self.terms.is_closed(term) && !self.terms.has_variable(term)
    }

    /// The pairs of arguments in which two terms with the same head differ.
    pub fn differences(&self, left: Term, right: Term) -> impl Iterator<Item = (Term, Term)> {
        let lefts = self.terms.args(left).iter().copied();
        let rights = self.terms.args(right).iter().copied();
        lefts.zip(rights).filter(|(left, right)| left != right)
    }
}
