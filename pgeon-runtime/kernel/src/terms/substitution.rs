//! Putting terms in the place of others.

use super::store::Store;
use crate::verdict::Judged;
use pgeon_core::term::{Term, Terms};
use rustc_hash::FxHashMap;

/// Replaces closed terms by closed terms, all at once: what it has put in is left alone.
pub struct Replacement {
    /// The terms to replace, and the results for other terms so far, so that a part that is shared is visited once.
    results: FxHashMap<Term, Term>,
    /// If this is set, a term without free variables has nothing to replace.
    is_of_variables: bool,
    /// Nor has a term that is smaller than this.
    least_size: u32,
}

impl Replacement {
    /// Each pair is an old term and its new one.
    pub fn new(terms: &Terms, pairs: &[(Term, Term)]) -> Self {
        Replacement {
            results: pairs.iter().copied().collect(),
            is_of_variables: pairs.iter().all(|&(old, _)| terms.has_variable(old)),
            least_size: pairs.iter().map(|&(old, _)| terms.size(old)).min().unwrap_or(0),
        }
    }

    pub fn apply(&mut self, store: &mut Store, term: Term) -> Judged<Term> {
        if store.terms.size(term) < self.least_size || (self.is_of_variables && !store.terms.has_variable(term)) {
            return Ok(term);
        }
        if let Some(&known) = self.results.get(&term) {
            return Ok(known);
        }
        let result = store.map_args(term, |store, arg| self.apply(store, arg))?;
        self.results.insert(term, result);
        Ok(result)
    }
}

/// Values for some free variables. No value has one of those variables.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Unifier {
    /// Each variable with its value.
    pub bindings: Vec<(Term, Term)>,
}

impl Unifier {
    /// Adds a binding. The value may have neither this variable nor one that is bound already.
    pub(crate) fn bind(&mut self, store: &mut Store, variable: Term, value: Term) -> Judged<()> {
        let mut replacement = Replacement::new(&store.terms, &[(variable, value)]);
        for (_, earlier) in &mut self.bindings {
            *earlier = replacement.apply(store, *earlier)?;
        }
        self.bindings.push((variable, value));
        Ok(())
    }

    pub(crate) fn apply(&self, store: &mut Store, term: Term) -> Judged<Term> {
        if !store.terms.has_variable(term) {
            return Ok(term);
        }
        Replacement::new(&store.terms, &self.bindings).apply(store, term)
    }

    /// A term under the unifiers with these numbers, one after another.
    pub fn apply_each(store: &mut Store, unifiers: &[Unifier], numbers: &[usize], term: Term) -> Judged<Term> {
        numbers.iter().try_fold(term, |term, &number| unifiers[number].apply(store, term))
    }
}
