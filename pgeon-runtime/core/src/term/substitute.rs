//! Substitution for bound and free variables, unification, and replacement of a subterm.

use super::{Kind, Sym, Term, Terms};
use crate::deep;
use rustc_hash::{FxHashMap, FxHashSet};
use std::convert::Infallible;

/// Below this size a term is cheaper to walk than to remember.
const SMALL: u32 = 64;

impl Terms {
    /// `term` with `new` for each occurrence of the closed term `old`.
    #[doc(hidden)]
    pub fn replace_all(&mut self, term: Term, old: Term, new: Term) -> Term {
        if term == old || self.size(term) < self.size(old) {
            return if term == old { new } else { term };
        }
        let Ok(changed) =
            self.map_args(term, |terms, arg| Ok::<_, std::convert::Infallible>(terms.replace_all(arg, old, new)));
        changed
    }

    /// `term` with each of some free variables replaced by its value, all at once.
    #[doc(hidden)]
    pub fn instantiate(&mut self, term: Term, pairs: &[(Term, Term)]) -> Term {
        self.instantiate_shared(term, pairs, &mut FxHashMap::default())
    }

    fn instantiate_shared(&mut self, term: Term, pairs: &[(Term, Term)], memo: &mut FxHashMap<Term, Term>) -> Term {
        if !self.has_variable(term) || self.args(term).is_empty() {
            return pairs.iter().find(|pair| self.has_variable(term) && pair.0 == term).map_or(term, |pair| pair.1);
        }
        if let Some(&done) = memo.get(&term) {
            return done;
        }
        let Ok(done) = self.map_args::<Infallible>(term, |terms, arg| Ok(terms.instantiate_shared(arg, pairs, memo)));
        memo.extend((self.size(term) > SMALL).then_some((term, done)));
        done
    }

    /// The term with some constants renamed. It looks only into the arguments that `spine` lists for each symbol.
    #[doc(hidden)]
    pub fn rename(&mut self, term: Term, spine: &[(Sym, usize)], new: &impl Fn(Term) -> Option<Term>) -> Term {
        new(term).unwrap_or_else(|| {
            let (head, mut args) = (self.head(term), smallvec::SmallVec::<[Term; 4]>::from_slice(self.args(term)));
            for &(_, place) in spine.iter().filter(|entry| entry.0 == head) {
                args[place] = self.rename(args[place], spine, new);
            }
            self.app(head, &args)
        })
    }

    /// Moves `term` from under `targets.len()` binders to under `depth` others. The variable of the `i`-th old
    /// binder, counted from the inside, becomes `targets[i]`. Fails if a variable without a target occurs.
    pub fn rebind(&mut self, term: Term, targets: &[Option<Term>], depth: u32) -> Option<Term> {
        self.rebind_under(term, 0, targets, depth, &mut FxHashMap::default()).ok()
    }

    fn rebind_under(
        &mut self,
        term: Term,
        under: u32,
        targets: &[Option<Term>],
        depth: u32,
        memo: &mut FxHashMap<(Term, u32), Term>,
    ) -> Result<Term, ()> {
        if self.loose(term) <= under {
            return Ok(term);
        }
        let inner = match self.kind(term) {
            Kind::Bound(index) => {
                return match targets.get((index - under) as usize) {
                    Some(target) => target.and_then(|target| self.rebind(target, &[], under)).ok_or(()),
                    None => Ok(self.bound(index - targets.len() as u32 + depth)),
                };
            }
            Kind::Binder(_) => under + 1,
            _ => under,
        };
        if let Some(&done) = memo.get(&(term, under)) {
            return Ok(done);
        }
        let done = self.map_args(term, |terms, arg| terms.rebind_under(arg, inner, targets, depth, memo))?;
        if self.size(term) > SMALL {
            memo.insert((term, under), done);
        }
        Ok(done)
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
    values: FxHashMap<Term, Term>,
}

impl Substitution {
    /// The variables and their values.
    pub fn bindings(&self) -> &[(Term, Term)] {
        &self.trail
    }

    /// Binds a variable that has no value yet.
    pub fn bind(&mut self, variable: Term, value: Term) {
        self.trail.push((variable, value));
        self.values.insert(variable, value);
    }

    /// Forgets all bindings but the first `keep`.
    #[doc(hidden)]
    pub fn rewind(&mut self, keep: usize) {
        for (variable, _) in self.trail.drain(keep..) {
            self.values.remove(&variable);
        }
    }

    fn walk(&self, terms: &Terms, mut term: Term) -> Term {
        while terms.has_variable(term) && terms.args(term).is_empty() {
            match self.values.get(&term) {
                Some(&value) => term = value,
                None => break,
            }
        }
        term
    }

    /// `term` with all bound variables replaced.
    pub fn apply(&self, terms: &mut Terms, term: Term) -> Term {
        if self.trail.is_empty() { term } else { self.apply_shared(terms, term, &mut FxHashMap::default()) }
    }

    fn apply_shared(&self, terms: &mut Terms, start: Term, memo: &mut FxHashMap<Term, Term>) -> Term {
        let term = self.walk(terms, start);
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

    fn occurs(&self, terms: &Terms, variable: Term, start: Term, seen: &mut FxHashSet<Term>) -> bool {
        let term = self.walk(terms, start);
        let repeated = term != start && !terms.args(term).is_empty() || terms.size(term) > SMALL;
        term == variable
            || terms.has_variable(term)
                && (!repeated || seen.insert(term))
                && terms.args(term).iter().any(|&arg| deep(|| self.occurs(terms, variable, arg, seen)))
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

    fn unify_partly(&mut self, terms: &Terms, left: Term, right: Term) -> bool {
        let (left, right) = (self.walk(terms, left), self.walk(terms, right));
        if left == right {
            return true;
        }
        if !terms.has_variable(left) && !terms.has_variable(right) {
            return false;
        }
        let (variable, value) = match (terms.kind(left), terms.kind(right)) {
            (Kind::Variable, Kind::Variable) => (left.max(right), left.min(right)),
            (Kind::Variable, _) => (left, right),
            (_, Kind::Variable) => (right, left),
            _ => {
                let mut pairs = terms.args(left).iter().zip(terms.args(right));
                return terms.head(left) == terms.head(right)
                    && pairs.all(|(&left, &right)| deep(|| self.unify_partly(terms, left, right)));
            }
        };
        // A value with a loose bound variable would be captured.
        let legal = terms.is_closed(value)
            && terms.sort(value) == terms.sort(variable)
            && !self.occurs(terms, variable, value, &mut FxHashSet::default());
        if legal {
            self.bind(variable, value);
        }
        legal
    }
}
