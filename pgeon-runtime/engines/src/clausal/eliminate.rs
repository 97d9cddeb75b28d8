//! Takes out the predicates that are not worth having, by resolving on them in every way.
//!
//! Most name a subformula, which goes back into its place. What remains has a model just if the clauses had, with the
//! same functions. After Khasidashvili and Korovin's predicate elimination.

use super::clause::{BySign, ClauseId, Origin, Place, State};
use super::store::{Store, are_distinct_variables, symbol_index};
use super::unify::Unifier;
use crate::settings::saturation::{
    ELIMINATION_GROWTH, ELIMINATION_PASSES, ELIMINATION_SLACK, MOST_PAIRS, STEPS_PER_WORK,
};
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::term::Sym;

/// Whether terms that do not unify may have one value, as they may by equations or in a finite model.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Coincidence {
    Possible,
    Impossible,
}

/// The clauses that remain when the predicates have been tried in the given order.
pub(super) fn eliminate(
    store: &mut Store,
    clauses: &[ClauseId],
    order: &[Sym],
    coincidence: Coincidence,
    budget: &mut Budget,
) -> Result<Vec<ClauseId>, Stop> {
    let mut elimination = Elimination {
        occurrences: vec![BySign::default(); store.symbols().len()],
        store,
        clauses: Vec::new(),
        unifier: Unifier::default(),
        coincidence,
    };
    for &clause in clauses {
        elimination.keep(clause);
    }
    for _ in 0..ELIMINATION_PASSES {
        for &predicate in order {
            elimination.attempt(predicate, budget)?;
        }
    }
    Ok(elimination.clauses.into_iter().filter(|&clause| store.state(clause) == State::Passive).collect())
}

type Occurrences = BySign<Vec<Place>>;

struct Elimination<'s> {
    store: &'s mut Store,
    /// For each symbol, where it has been the predicate of a literal.
    occurrences: Vec<Occurrences>,
    /// All clauses so far. Those that have been resolved away are no longer passive.
    clauses: Vec<ClauseId>,
    unifier: Unifier,
    coincidence: Coincidence,
}

impl Elimination<'_> {
    fn keep(&mut self, clause: ClauseId) {
        debug_assert_eq!(self.store.state(clause), State::Passive);
        self.clauses.push(clause);
        for place in self.store.places(clause) {
            let predicate = self.store.predicate(place);
            self.occurrences[symbol_index(predicate)].of(self.store.at(place).is_positive).push(place);
        }
    }

    /// Replaces the clauses that have a predicate by their resolvents, unless those are more or much larger.
    fn attempt(&mut self, predicate: Sym, budget: &mut Budget) -> Result<(), Stop> {
        let occurrences = self.remaining_occurrences(predicate);
        // A clause is here once for each occurrence.
        let mut clauses: Vec<ClauseId> =
            occurrences.negative.iter().chain(&occurrences.positive).map(|place| place.clause).collect();
        clauses.sort_unstable();
        budget.spend(1 + clauses.len())?;
        if !self.may_eliminate(&occurrences, &clauses) {
            return Ok(());
        }
        let first_resolvent = self.store.next_clause();
        let resolvents = self.resolvents(&occurrences, &clauses);
        let new_size = self.size(&resolvents);
        budget.spend(new_size as usize / STEPS_PER_WORK)?;
        let room = self.size(&clauses).saturating_add(ELIMINATION_SLACK);
        if resolvents.len() > clauses.len() || new_size / ELIMINATION_GROWTH > room {
            self.store.rewind(first_resolvent);
            return Ok(());
        }
        for clause in clauses {
            self.store.set_state(clause, State::Taken);
        }
        for clause in resolvents {
            debug_assert!(self.store.places(clause).all(|place| self.store.predicate(place) != predicate));
            self.keep(clause);
        }
        Ok(())
    }

    fn remaining_occurrences(&mut self, predicate: Sym) -> Occurrences {
        let occurrences = &mut self.occurrences[symbol_index(predicate)];
        let remains = |place: &Place| self.store.state(place.clause) == State::Passive;
        occurrences.negative.retain(remains);
        occurrences.positive.retain(remains);
        occurrences.clone()
    }

    /// Whether the resolvents on a predicate say all that its clauses do, and are few enough to be tried.
    fn may_eliminate(&self, occurrences: &Occurrences, clauses: &[ClauseId]) -> bool {
        let BySign { negative, positive } = occurrences;
        if negative.len() * positive.len() > MOST_PAIRS.max(clauses.len()) {
            return false;
        }
        let is_pure = negative.is_empty() || positive.is_empty();
        let is_twice_in_a_clause = clauses.windows(2).any(|pair| pair[0] == pair[1]);
        if !is_pure && is_twice_in_a_clause && self.definition(occurrences).is_none() {
            return false;
        }
        let are_general = |places: &[Place]| places.iter().all(|&place| self.is_general(place));
        self.coincidence == Coincidence::Impossible || are_general(negative) || are_general(positive)
    }

    fn resolvents(&mut self, occurrences: &Occurrences, clauses: &[ClauseId]) -> Vec<ClauseId> {
        let mut resolvents = Vec::new();
        if let Some(definition) = self.definition(occurrences) {
            for repeats in clauses.chunk_by(ClauseId::eq).filter(|repeats| repeats[0] != definition.clause) {
                resolvents.extend(self.unfolded(repeats[0], definition));
            }
        } else {
            for &positive in &occurrences.positive {
                for &negative in &occurrences.negative {
                    resolvents.extend(self.unifier.infer(self.store, Origin::Resolution(positive, negative)));
                }
            }
        }
        resolvents
    }

    /// The only negative occurrence of a predicate, if it says what each instance implies, without recursion. That can
    /// take the predicate's place as often as a clause has it.
    fn definition(&self, occurrences: &Occurrences) -> Option<Place> {
        let [only] = occurrences.negative[..] else { return None };
        let is_same = |&place: &Place| self.store.predicate(place) == self.store.predicate(only);
        (self.is_general(only) && self.store.places(only.clause).filter(is_same).count() == 1).then_some(only)
    }

    /// A clause with each occurrence of a predicate resolved against its definition.
    fn unfolded(&mut self, mut clause: ClauseId, definition: Place) -> Option<ClauseId> {
        let predicate = self.store.predicate(definition);
        while let Some(place) = self.store.places(clause).find(|&place| self.store.predicate(place) == predicate) {
            clause = self.unifier.infer(self.store, Origin::Resolution(place, definition))?;
        }
        Some(clause)
    }

    /// Whether all arguments are different variables, so that it cannot matter which terms coincide.
    fn is_general(&self, place: Place) -> bool {
        are_distinct_variables(self.store.terms.args(self.store.at(place).atom))
    }

    fn size(&self, clauses: &[ClauseId]) -> u32 {
        let literals = clauses.iter().flat_map(|&clause| self.store.literals(clause));
        literals.map(|literal| self.store.terms.size(literal.atom)).fold(0, u32::saturating_add)
    }
}
