//! Matching of terms, and of whole clauses.

use super::clause::{ClauseId, Literal};
use super::store::{Store, is_variable};
use crate::settings::saturation::{SUBSUMPTION_FUEL, VARIABLES};
use pgeon_core::term::Term;

/// A set of the literals of a clause, as bits. A longer clause is never found to be subsumed.
type LiteralSet = u128;

/// What one clause shows of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Subsumption {
    /// The other clause is redundant.
    Whole,
    /// Its literal at this place is.
    Cut(usize),
}

/// A substitution for the variables of a pattern. Those of the matched term count as constants.
pub(super) struct Matcher {
    values: Vec<Term>,
    /// The variables that have a value, in the order in which they got it.
    trail: Vec<Term>,
    fuel: u32,
}

impl Default for Matcher {
    fn default() -> Self {
        Matcher { values: vec![Term::NONE; VARIABLES], trail: Vec::new(), fuel: 0 }
    }
}

impl Matcher {
    fn rewind(&mut self, keep: usize) {
        for variable in self.trail.drain(keep..) {
            self.values[variable.index()] = Term::NONE;
        }
    }

    /// Extends the match to two more terms. If that fails, the caller has to rewind.
    fn extend(&mut self, store: &Store, pattern: Term, term: Term) -> bool {
        let terms = &store.terms;
        if is_variable(pattern) {
            if self.values[pattern.index()] == Term::NONE {
                self.values[pattern.index()] = term;
                self.trail.push(pattern);
            }
            return self.values[pattern.index()] == term;
        }
        if !terms.has_variable(pattern) {
            return pattern == term;
        }
        let mut pairs = terms.args(pattern).iter().zip(terms.args(term));
        terms.head(pattern) == terms.head(term)
            && terms.size(pattern) <= terms.size(term)
            && pairs.all(|(&pattern, &term)| self.extend(store, pattern, term))
    }

    /// Starts afresh with a match of two terms, and says whether there is one.
    pub fn matches(&mut self, store: &Store, pattern: Term, term: Term) -> bool {
        self.rewind(0);
        self.extend(store, pattern, term)
    }

    /// A term under the match, unless it has a variable that is not bound.
    pub fn apply(&self, store: &mut Store, term: Term) -> Option<Term> {
        if is_variable(term) {
            Some(self.values[term.index()]).filter(|&value| value != Term::NONE)
        } else if store.terms.has_variable(term) {
            store.map(term, |store, arg| self.apply(store, arg))
        } else {
            Some(term)
        }
    }

    /// What the equation `left = right` makes of a term at its root, if `left` matches there.
    pub fn rewrite(&mut self, store: &mut Store, [left, right]: [Term; 2], term: Term) -> Option<Term> {
        if self.matches(store, left, term) { self.apply(store, right) } else { None }
    }

    /// Whether the literals of an instance of `general` are different ones of `special`, of which one may be negated.
    /// The match is then that instance's.
    pub fn subsumes(&mut self, store: &Store, general: ClauseId, special: ClauseId) -> Option<Subsumption> {
        let general = store.literals(general);
        let special = store.literals(special);
        self.rewind(0);
        self.fuel = SUBSUMPTION_FUEL;
        if general.len() > special.len() || special.len() > LiteralSet::BITS as usize {
            return None;
        }
        self.embed(store, general, special, 0, Subsumption::Whole)
    }

    /// Matches the literals of `general` with those of `special` that are not yet `used`, by backtracking.
    fn embed(
        &mut self,
        store: &Store,
        general: &[Literal],
        special: &[Literal],
        used: LiteralSet,
        so_far: Subsumption,
    ) -> Option<Subsumption> {
        let Some((first, rest)) = general.split_first() else { return Some(so_far) };
        let mark = self.trail.len();
        let predicate = store.terms.head(first.atom);
        for (place, target) in special.iter().enumerate() {
            if store.terms.head(target.atom) != predicate || used >> place & 1 == 1 {
                continue;
            }
            let with_target = match so_far {
                _ if target.is_positive == first.is_positive => so_far,
                Subsumption::Whole => Subsumption::Cut(place),
                Subsumption::Cut(_) => continue,
            };
            self.fuel = self.fuel.checked_sub(1)?;
            let used = used | 1 << place;
            if self.extend(store, first.atom, target.atom)
                && let Some(found) = self.embed(store, rest, special, used, with_target)
            {
                return Some(found);
            }
            self.rewind(mark);
            if self.extend_crosswise(store, first.atom, target.atom)
                && let Some(found) = self.embed(store, rest, special, used, with_target)
            {
                return Some(found);
            }
            self.rewind(mark);
        }
        None
    }

    /// Matches an equation with the mirror image of another.
    #[inline]
    fn extend_crosswise(&mut self, store: &Store, pattern: Term, atom: Term) -> bool {
        let Some(([s, t], [u, v])) = store.sides(pattern).zip(store.sides(atom)) else { return false };
        self.extend(store, s, v) && self.extend(store, t, u)
    }
}
