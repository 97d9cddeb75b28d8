//! Takes out the predicates that are not worth having, by resolving on them in every way.
//!
//! Most name a subformula, which goes back into its place. What remains has a model just if the clauses had, with the
//! same functions. After Khasidashvili and Korovin's predicate elimination.

use super::store::{ClauseId, Origin, Place, State, Store, is_variable};
use super::unify::Unifier;
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::term::{Sym, Term};

/// A predicate stays if it has more pairs of occurrences than this, unless one side has a single one.
const MOST_PAIRS: usize = 64;
/// Its resolvents may be this much larger than twice its clauses.
const SLACK: u32 = 40;

struct Elimination<'s> {
    store: &'s mut Store,
    /// For each symbol, where it has been the predicate of a negative literal, and of a positive one.
    occurrences: Vec<[Vec<Place>; 2]>,
    clauses: Vec<ClauseId>,
    unifier: Unifier,
    terms_may_coincide: bool,
}

/// The clauses that remain. The predicates are tried in the given order, twice. Terms may coincide by equations, or in
/// a finite model.
pub(super) fn eliminate(
    store: &mut Store,
    clauses: &[ClauseId],
    order: &[Sym],
    terms_may_coincide: bool,
    budget: &mut Budget,
) -> Result<Vec<ClauseId>, Stop> {
    let (occurrences, unifier) = (vec![Default::default(); store.roles.len()], Unifier::default());
    let mut elimination = Elimination { store, occurrences, clauses: Vec::new(), unifier, terms_may_coincide };
    clauses.iter().for_each(|&clause| elimination.keep(clause));
    for &predicate in order.iter().chain(order) {
        elimination.attempt(predicate, budget)?;
    }
    Ok(elimination.clauses.into_iter().filter(|&clause| store.state(clause) == State::Passive).collect())
}

impl Elimination<'_> {
    fn keep(&mut self, clause: ClauseId) {
        self.clauses.push(clause);
        for place in self.store.places(clause) {
            let literal = self.store.at(place);
            self.occurrences[self.store.terms.head(literal.atom).0 as usize][usize::from(literal.is_positive)]
                .push(place);
        }
    }

    fn size(&self, clause: ClauseId) -> u32 {
        self.store.literals(clause).iter().map(|literal| self.store.terms.size(literal.atom)).sum()
    }

    /// Whether all arguments are different variables, so that it cannot matter which terms coincide.
    fn is_general(&self, place: &Place) -> bool {
        let args: &[Term] = self.store.terms.args(self.store.at(*place).atom);
        args.iter().enumerate().all(|(number, arg)| is_variable(*arg) && !args[..number].contains(arg))
    }

    fn attempt(&mut self, predicate: Sym, budget: &mut Budget) -> Result<(), Stop> {
        let (store, sides) = (&*self.store, &mut self.occurrences[predicate.0 as usize]);
        sides.iter_mut().for_each(|places| places.retain(|place| store.state(place.clause) == State::Passive));
        let [negative, positive] = sides.clone();
        let mut clauses: Vec<ClauseId> = negative.iter().chain(&positive).map(|place| place.clause).collect();
        clauses.sort_unstable();
        budget.spend(1 + clauses.len())?;
        let is_general = [&negative, &positive].iter().any(|side| side.iter().all(|place| self.is_general(place)));
        let is_pure = negative.is_empty() || positive.is_empty();
        if negative.len() * positive.len() > MOST_PAIRS.max(clauses.len())
            || !is_pure && clauses.windows(2).any(|pair| pair[0] == pair[1]) && !self.is_renaming(&negative)
            || self.terms_may_coincide && !is_general
        {
            return Ok(());
        }
        let (first, mut resolvents) = (self.store.clauses.len() as ClauseId, Vec::new());
        if let ([only], true) = (&negative[..], self.is_renaming(&negative)) {
            resolvents.extend(clauses.chunk_by(ClauseId::eq).filter_map(|it| self.renamed(it[0], *only)));
        } else {
            for (&one, &other) in positive.iter().flat_map(|one| negative.iter().map(move |other| (one, other))) {
                resolvents.extend(self.unifier.infer(self.store, Origin::Resolution(one, other)));
            }
        }
        let size = |clauses: &[ClauseId]| clauses.iter().fold(0, |sum: u32, &it| sum.saturating_add(self.size(it)));
        budget.spend(size(&resolvents) as usize / 4)?;
        if resolvents.len() > clauses.len() || size(&resolvents) / 2 > size(&clauses).saturating_add(SLACK / 2) {
            self.store.rewind(first);
            return Ok(());
        }
        clauses.into_iter().for_each(|clause| self.store.clauses[clause as usize].state = State::Taken);
        resolvents.into_iter().for_each(|clause| self.keep(clause));
        Ok(())
    }

    /// Whether the only negative occurrence says that the predicate implies one other literal, or a clause without it.
    /// That can take its place as often as a clause has it.
    fn is_renaming(&self, negative: &[Place]) -> bool {
        let [only] = negative else { return false };
        let head = |place: Place| self.store.terms.head(self.store.at(place).atom);
        self.is_general(only) && self.store.places(only.clause).filter(|&it| head(it) == head(*only)).count() == 1
    }

    /// A clause with each occurrence of a predicate resolved against its definition.
    fn renamed(&mut self, mut clause: ClauseId, definition: Place) -> Option<ClauseId> {
        let head = |store: &Store, place: Place| store.terms.head(store.at(place).atom);
        let predicate = head(self.store, definition);
        (clause != definition.clause).then_some(())?;
        while let Some(place) = self.store.places(clause).find(|&place| head(self.store, place) == predicate) {
            clause = self.unifier.infer(self.store, Origin::Resolution(place, definition))?;
        }
        Some(clause)
    }
}
