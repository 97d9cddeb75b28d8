//! Values for free variables.

use super::store::Store;
use crate::fault::Judged;
use pgeon_core::deep;
use pgeon_core::term::Term;
use rustc_hash::FxHashMap;

/// A substitution, as pairs of a free variable and its value. A value may have variables that have values in turn, but
/// no variable may lead back to itself.
#[derive(Clone, Debug, Default)]
pub struct Unifier(FxHashMap<Term, Term>);

impl FromIterator<(Term, Term)> for Unifier {
    fn from_iter<Bindings: IntoIterator<Item = (Term, Term)>>(bindings: Bindings) -> Self {
        Unifier(bindings.into_iter().collect())
    }
}

impl Unifier {
    pub(crate) fn binds(&self, variable: Term) -> bool {
        self.0.contains_key(&variable)
    }

    pub(crate) fn bind(&mut self, variable: Term, value: Term) {
        self.0.insert(variable, value);
    }

    pub(crate) fn apply(&self, store: &mut Store, term: Term) -> Judged<Term> {
        self.visit(store, term, &mut FxHashMap::default())
    }

    /// A term under the unifiers with these numbers, one after another.
    pub(crate) fn apply_each(store: &mut Store, unifiers: &[Unifier], numbers: &[usize], term: Term) -> Judged<Term> {
        numbers.iter().try_fold(term, |term, &number| unifiers[number].apply(store, term))
    }

    /// `done` has the results so far, so that a part that is shared is visited once.
    fn visit(&self, store: &mut Store, term: Term, done: &mut FxHashMap<Term, Term>) -> Judged<Term> {
        if !store.terms.has_variable(term) {
            return Ok(term);
        }
        if let Some(&known) = done.get(&term) {
            return Ok(known);
        }
        let result = match self.0.get(&term) {
            Some(&value) => deep(|| self.visit(store, value, done))?,
            None => store.map_args(term, |store, arg| self.visit(store, arg, done))?,
        };
        done.insert(term, result);
        Ok(result)
    }
}
