//! Matching of terms, and of whole clauses.

use super::store::{ClauseId, Literal, Store, VARIABLES, is_variable};
use pgeon_core::term::Term;

/// The most steps for one pair of clauses, and the most literals that the larger may have.
const FUEL: u32 = 2000;
const LONGEST: usize = 128;
const UNBOUND: Term = Term::at(u32::MAX);

/// What one clause shows of another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Subsumption {
    /// The other is redundant.
    Whole,
    /// Its literal at this place is.
    Cut(usize),
}

pub(super) struct Matcher {
    values: Vec<Term>,
    trail: Vec<Term>,
    fuel: u32,
}

impl Default for Matcher {
    fn default() -> Self {
        Matcher { values: vec![UNBOUND; VARIABLES], trail: Vec::new(), fuel: 0 }
    }
}

impl Matcher {
    fn rewind(&mut self, keep: usize) {
        self.trail.drain(keep..).for_each(|variable| self.values[variable.index()] = UNBOUND);
    }

    fn extend(&mut self, store: &Store, pattern: Term, term: Term) -> bool {
        let terms = &store.terms;
        if is_variable(pattern) {
            if self.values[pattern.index()] == UNBOUND {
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
        match () {
            () if is_variable(term) => Some(self.values[term.index()]).filter(|&value| value != UNBOUND),
            () if store.terms.has_variable(term) => store.map(term, |store, arg| self.apply(store, arg)),
            () => Some(term),
        }
    }

    /// Whether an instance of `general` has only literals of `special`, of which one may be negated.
    pub fn subsumes(&mut self, store: &Store, general: ClauseId, special: ClauseId) -> Option<Subsumption> {
        let (general, special) = (store.literals(general), store.literals(special));
        self.rewind(0);
        self.fuel = FUEL;
        let fits = general.len() <= special.len() && special.len() <= LONGEST;
        fits.then(|| self.embed(store, general, special, 0, Subsumption::Whole))?
    }

    fn embed(
        &mut self,
        store: &Store,
        general: &[Literal],
        special: &[Literal],
        used: u128,
        so_far: Subsumption,
    ) -> Option<Subsumption> {
        let Some((first, rest)) = general.split_first() else { return Some(so_far) };
        let (mark, head) = (self.trail.len(), store.terms.head(first.atom));
        for (place, target) in special.iter().enumerate() {
            let is_alike = target.is_positive == first.is_positive;
            if store.terms.head(target.atom) != head
                || used >> place & 1 == 1
                || !is_alike && so_far != Subsumption::Whole
            {
                continue;
            }
            self.fuel = self.fuel.checked_sub(1)?;
            let sides = store.sides(first.atom).zip(store.sides(target.atom));
            for is_crossed in [false, true].into_iter().take(1 + usize::from(sides.is_some())) {
                let fits = match sides.filter(|_| is_crossed) {
                    Some((own, other)) => self.extend(store, own[0], other[1]) && self.extend(store, own[1], other[0]),
                    None => self.extend(store, first.atom, target.atom),
                };
                let now = if is_alike { so_far } else { Subsumption::Cut(place) };
                if let Some(found) = fits.then(|| self.embed(store, rest, special, used | 1 << place, now)).flatten() {
                    return Some(found);
                }
                self.rewind(mark);
            }
        }
        None
    }
}
