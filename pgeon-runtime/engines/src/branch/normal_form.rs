//! Rewrites terms to their normal forms, and remembers those.

use crate::program::Rewrites;
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::term::{Term, Terms};

/// The normal forms that are known.
#[derive(Default)]
pub(super) struct NormalForms {
    /// By the place of each term in its store.
    known: Vec<Option<Term>>,
}

impl NormalForms {
    /// A table in which each of these terms has its value for a normal form.
    pub fn with_values(terms: &Terms, values: &[(Term, Term)]) -> Self {
        let mut known = vec![None; terms.count()];
        for &(term, value) in values {
            known[term.index()] = Some(value);
        }
        NormalForms { known }
    }

    fn get(&self, term: Term) -> Option<Term> {
        *self.known.get(term.index())?
    }

    /// Rewrites the arguments of `start`, then its top by the first rule that matches, and so on until none does.
    pub fn normalize(
        &mut self,
        rewrites: &Rewrites,
        terms: &mut Terms,
        budget: &mut Budget,
        start: Term,
    ) -> Result<Term, Stop> {
        let mut term = start;
        let normal = loop {
            if let Some(normal) = self.get(term) {
                break normal;
            }
            budget.tick()?;
            let with_normal_args = terms.map_args(term, |terms, arg| self.normalize(rewrites, terms, budget, arg))?;
            if let Some(normal) = self.get(with_normal_args) {
                break normal;
            }
            match rewrites.at_top(terms, with_normal_args) {
                Some(next) if next != with_normal_args => {
                    terms.hand_on_variable_name(with_normal_args, next);
                    term = next;
                }
                _ => break with_normal_args,
            }
        };
        self.known.resize(terms.count(), None);
        self.known[start.index()] = Some(normal);
        self.known[normal.index()] = Some(normal);
        Ok(normal)
    }
}
