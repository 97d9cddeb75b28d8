//! Substitution for bound and free variables, unification, and replacement of a subterm.

#[cfg(test)]
mod tests;

use super::{Kind, Sym, Term, Terms};
use crate::deep;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::convert::Infallible;

/// Up to this size a term is cheaper to walk again than to remember. Larger ones are remembered, since a term that
/// shares its subterms can be exponentially large when it is walked as a tree.
const SMALL: u32 = 64;

/// A bound variable would be left without a binder.
struct Escapes;

/// One call of [`Terms::rebind`].
struct Rebinding<'t> {
    targets: &'t [Option<Term>],
    depth: u32,
    /// The results for large terms, by the term and the number of binders above it.
    memo: FxHashMap<(Term, u32), Term>,
}

impl Rebinding<'_> {
    /// The result for a subterm that stands under this many binders of the moved term itself.
    fn apply(&mut self, terms: &mut Terms, term: Term, under: u32) -> Result<Term, Escapes> {
        if terms.loose(term) <= under {
            return Ok(term);
        }
        let args_under = match terms.kind(term) {
            Kind::Bound(index) => return self.variable(terms, index, under),
            Kind::Binder(_) => under + 1,
            _ => under,
        };
        if let Some(&done) = self.memo.get(&(term, under)) {
            return Ok(done);
        }
        let done = terms.map_args(term, |terms, arg| self.apply(terms, arg, args_under))?;
        if terms.size(term) > SMALL {
            self.memo.insert((term, under), done);
        }
        Ok(done)
    }

    /// The result for a variable whose binder is outside the moved term.
    fn variable(&self, terms: &mut Terms, index: u32, under: u32) -> Result<Term, Escapes> {
        match self.targets.get((index - under) as usize) {
            // The target moves under the binders that stand above the variable.
            Some(&Some(target)) => terms.rebind(target, &[], under).ok_or(Escapes),
            Some(None) => Err(Escapes),
            // The binder is further out than all the old ones.
            None => Ok(terms.bound(index - self.targets.len() as u32 + self.depth)),
        }
    }
}

impl Terms {
    /// `term` with `new` for each occurrence of the closed term `old`.
    #[doc(hidden)]
    pub fn replace_all(&mut self, term: Term, old: Term, new: Term) -> Term {
        if term == old {
            return new;
        }
        if self.size(term) < self.size(old) {
            return term;
        }
        let Ok(changed) = self.map_args::<Infallible>(term, |terms, arg| Ok(terms.replace_all(arg, old, new)));
        changed
    }

    /// `term` with each of some free variables replaced by its value, all at once.
    #[doc(hidden)]
    pub fn instantiate(&mut self, term: Term, pairs: &[(Term, Term)]) -> Term {
        self.instantiate_shared(term, pairs, &mut FxHashMap::default())
    }

    fn instantiate_shared(&mut self, term: Term, pairs: &[(Term, Term)], memo: &mut FxHashMap<Term, Term>) -> Term {
        if !self.has_variable(term) {
            return term;
        }
        if self.args(term).is_empty() {
            return pairs.iter().find(|&&(variable, _)| variable == term).map_or(term, |&(_, value)| value);
        }
        if let Some(&done) = memo.get(&term) {
            return done;
        }
        let Ok(done) = self.map_args::<Infallible>(term, |terms, arg| Ok(terms.instantiate_shared(arg, pairs, memo)));
        if self.size(term) > SMALL {
            memo.insert(term, done);
        }
        done
    }

    /// The term with some constants renamed. It looks only into the arguments that `spine` lists for each symbol.
    #[doc(hidden)]
    pub fn rename(&mut self, term: Term, spine: &[(Sym, usize)], new: &impl Fn(Term) -> Option<Term>) -> Term {
        if let Some(renamed) = new(term) {
            return renamed;
        }
        let head = self.head(term);
        let mut args = SmallVec::<[Term; 4]>::from_slice(self.args(term));
        for &(sym, place) in spine {
            if sym == head {
                args[place] = self.rename(args[place], spine, new);
            }
        }
        self.app(head, &args)
    }

    /// Moves `term` from under `targets.len()` binders to under `depth` others. The variable of the `i`-th old
    /// binder, counted from the inside, becomes `targets[i]`. Fails if a variable without a target occurs.
    pub fn rebind(&mut self, term: Term, targets: &[Option<Term>], depth: u32) -> Option<Term> {
        Rebinding { targets, depth, memo: FxHashMap::default() }.apply(self, term, 0).ok()
    }

    /// Every term that differs from `term` in one occurrence of the closed term `old`, which has become `new`.
    pub fn replacements(&mut self, term: Term, old: Term, new: Term) -> Vec<Term> {
        if term == old {
            return vec![new];
        }
        let mut found = Vec::new();
        if self.size(term) > self.size(old) {
            let mut args = self.args(term).to_vec();
            for place in 0..args.len() {
                let original = args[place];
                for changed in deep(|| self.replacements(original, old, new)) {
                    args[place] = changed;
                    found.push(self.app(self.head(term), &args));
                }
                args[place] = original;
            }
        }
        found
    }
}

/// Bindings of free variables, in the order in which they were made. A value may mention other bound variables.
#[derive(Clone, Debug, Default)]
pub struct Substitution {
    trail: Vec<(Term, Term)>,
    /// The same, by variable.
    values: FxHashMap<Term, Term>,
}

impl Substitution {
    /// The variables and their values.
    #[inline]
    pub fn bindings(&self) -> &[(Term, Term)] {
        &self.trail
    }

    /// Binds a variable that has no value yet.
    pub fn bind(&mut self, variable: Term, value: Term) {
        self.trail.push((variable, value));
        let earlier = self.values.insert(variable, value);
        debug_assert_eq!(earlier, None, "the variable has a value already");
    }

    /// Forgets all bindings but the first `keep`.
    #[doc(hidden)]
    pub fn rewind(&mut self, keep: usize) {
        for (variable, _) in self.trail.drain(keep..) {
            self.values.remove(&variable);
        }
        debug_assert_eq!(self.values.len(), self.trail.len(), "the trail has each bound variable once");
    }

    /// Follows bindings until the term is no variable, or a variable without a value.
    fn resolve(&self, terms: &Terms, mut term: Term) -> Term {
        while terms.has_variable(term)
            && terms.args(term).is_empty()
            && let Some(&value) = self.values.get(&term)
        {
            term = value;
        }
        term
    }

    /// `term` with all bound variables replaced.
    pub fn apply(&self, terms: &mut Terms, term: Term) -> Term {
        if self.trail.is_empty() { term } else { self.apply_shared(terms, term, &mut FxHashMap::default()) }
    }

    fn apply_shared(&self, terms: &mut Terms, start: Term, memo: &mut FxHashMap<Term, Term>) -> Term {
        let term = self.resolve(terms, start);
        if !terms.has_variable(term) || terms.args(term).is_empty() {
            return term;
        }
        if let Some(&done) = memo.get(&term) {
            return done;
        }
        let Ok(done) = terms.map_args::<Infallible>(term, |terms, arg| Ok(self.apply_shared(terms, arg, memo)));
        if terms.size(done) > SMALL {
            memo.insert(term, done);
        }
        done
    }

    /// Whether a variable without a value occurs in `start` under the bindings. It does not in the terms of `seen`.
    fn occurs(&self, terms: &Terms, variable: Term, start: Term, seen: &mut FxHashSet<Term>) -> bool {
        let term = self.resolve(terms, start);
        if term == variable {
            return true;
        }
        if !terms.has_variable(term) {
            return false;
        }
        // A variable's value can be met many times, and even a small one can be huge under the other bindings.
        let is_compound_value = term != start && !terms.args(term).is_empty();
        let is_worth_remembering = is_compound_value || terms.size(term) > SMALL;
        if is_worth_remembering && !seen.insert(term) {
            return false;
        }
        terms.args(term).iter().any(|&arg| deep(|| self.occurs(terms, variable, arg, seen)))
    }

    /// Adds a most general unifier of the two terms, or changes nothing and answers `false`.
    pub fn unify(&mut self, terms: &Terms, left: Term, right: Term) -> bool {
        let mark = self.trail.len();
        let unified = self.unify_partly(terms, left, right);
        if !unified {
            self.rewind(mark);
        }
        unified
    }

    /// The same, but a failure leaves the bindings that were made before it.
    fn unify_partly(&mut self, terms: &Terms, left: Term, right: Term) -> bool {
        let left = self.resolve(terms, left);
        let right = self.resolve(terms, right);
        if left == right {
            return true;
        }
        if !terms.has_variable(left) && !terms.has_variable(right) {
            return false;
        }
        match (terms.kind(left), terms.kind(right)) {
            // The younger variable gives way, so that closing a branch binds the variables of others only if it must.
            (Kind::Variable, Kind::Variable) => self.try_to_bind(terms, left.max(right), left.min(right)),
            (Kind::Variable, _) => self.try_to_bind(terms, left, right),
            (_, Kind::Variable) => self.try_to_bind(terms, right, left),
            _ => {
                let mut pairs = terms.args(left).iter().zip(terms.args(right));
                terms.head(left) == terms.head(right)
                    && pairs.all(|(&left, &right)| deep(|| self.unify_partly(terms, left, right)))
            }
        }
    }

    /// Binds a variable if it may have this value, and says whether it may.
    fn try_to_bind(&mut self, terms: &Terms, variable: Term, value: Term) -> bool {
        // A value with a loose bound variable would be captured.
        let is_legal = terms.is_closed(value)
            && terms.sort(value) == terms.sort(variable)
            && !self.occurs(terms, variable, value, &mut FxHashSet::default());
        if is_legal {
            self.bind(variable, value);
        }
        is_legal
    }
}
