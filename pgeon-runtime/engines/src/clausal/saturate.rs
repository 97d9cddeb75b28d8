//! Superposition and ordered resolution, after Bachmair and Ganzinger, in the given-clause loop of DISCOUNT: only the
//! clauses that have had their turn make inferences and simplify others.

use super::index::{Fit, Index};
use super::order::Order;
use super::simplify::Simplifier;
use super::store::{ClauseId, EQUALS, Literal, Origin, Place, State, Store, is_variable};
use super::tactic::{Guards, Passive, Tactic};
use super::unify::{Bank, Unifier};
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::term::{Sym, Term};
use rustc_hash::FxHashSet;

/// How far a search has come.
pub(super) enum Progress {
    Working,
    /// This is the empty clause.
    Refuted(ClauseId),
    /// No inference is left. That shows nothing, since some have been left out.
    Ended,
}

/// An eligible literal, or one side of it.
#[derive(Clone, Copy)]
struct Entry {
    place: Place,
    /// The atom, the side, or a subterm of either.
    term: Term,
    /// An instance may make another literal greater, or the other side.
    has_rivals: bool,
    may_turn: bool,
}

pub(super) struct Saturation {
    tactic: Tactic,
    order: Order,
    guards: Guards,
    passive: Passive,
    pub simplifier: Simplifier,
    unifier: Unifier,
    /// The negative and the positive atoms, the sides of equations, and the subterms that they may replace.
    atoms: [Index<Entry>; 2],
    sides: Index<Entry>,
    subterms: Index<Entry>,
    has_equations: bool,
    empty: Option<ClauseId>,
}

/// Whether a clause comes from one that has become redundant, so that it is too.
fn is_orphan(store: &Store, mut clause: ClauseId) -> bool {
    loop {
        match store.clauses[clause as usize].origin {
            origin @ (Origin::Resolution(..) | Origin::Superposition(..)) => {
                return origin.parents().any(|parent| store.state(parent) == State::Retired);
            }
            Origin::Rewriting(parent, _) | Origin::Cut(parent, _) if store.state(parent) == State::Passive => {
                clause = parent
            }
            _ => return false,
        }
    }
}

impl Saturation {
    pub fn new(
        store: &mut Store,
        clauses: &[ClauseId],
        (goals, guards): (&FxHashSet<Sym>, Guards),
        tactic: Tactic,
    ) -> Self {
        let (order, passive) = (tactic.prepare(store, clauses, goals), Passive::new(tactic.turns));
        let is_equation = |it: &Literal| it.is_positive && store.sides(it.atom).is_some();
        let has_equations = clauses.iter().flat_map(|&clause| store.literals(clause)).any(is_equation);
        let (simplifier, unifier, atoms, sides, subterms, empty) = Default::default();
        let mut this = Saturation {
            tactic,
            order,
            guards,
            passive,
            simplifier,
            unifier,
            atoms,
            sides,
            subterms,
            has_equations,
            empty,
        };
        clauses.iter().for_each(|&clause| this.enqueue(store, clause));
        this
    }

    fn enqueue(&mut self, store: &Store, clause: ClauseId) {
        self.empty = self.empty.or(store.literals(clause).is_empty().then_some(clause));
        self.passive.push(store, &self.guards, clause);
    }

    /// Gives one clause its turn.
    pub fn step(&mut self, store: &mut Store, budget: &mut Budget) -> Result<Progress, Stop> {
        let Some(given) = self.empty.or_else(|| self.passive.pop(store)) else { return Ok(Progress::Ended) };
        let is_wanted = self.empty.is_some() || !is_orphan(store, given);
        let given = is_wanted.then(|| self.simplifier.simplify(store, &mut self.order, given, true)).flatten();
        budget.spend(1 + std::mem::take(&mut self.simplifier.work) / 4)?;
        let Some(given) = given else { return Ok(Progress::Working) };
        if store.literals(given).is_empty() {
            return Ok(Progress::Refuted(given));
        }
        for clause in self.simplifier.activate(store, &mut self.order, given, self.has_equations) {
            let simpler = self.simplifier.simplify(store, &mut self.order, clause, true);
            simpler.filter(|&it| it != clause).into_iter().for_each(|it| self.enqueue(store, it));
        }
        for (origin, entries) in self.inferences(store, given) {
            self.attempt(store, origin, entries);
            budget.spend(2 + std::mem::take(&mut self.simplifier.work) / 4)?;
            if self.empty.is_some() {
                break;
            }
        }
        Ok(Progress::Working)
    }

    /// Files a clause, and lists the inferences that it may have with itself and the active ones.
    fn inferences(&mut self, store: &Store, clause: ClauseId) -> Vec<(Origin, [Entry; 2])> {
        let eligible = self.tactic.eligible(store, (&mut self.order, &self.guards), clause);
        let (mut all, mut targets) = (Vec::new(), Vec::<Entry>::new());
        let partners = |index: &mut Index<Entry>, term: Term| {
            let mut found = Vec::new();
            index.find(store, term, Fit::Unifiable, |it| store.state(it.place.clause) == State::Active, &mut found);
            found.into_iter()
        };
        for &place in &eligible {
            let Literal { atom, is_positive } = store.at(place);
            let own = Entry { place, term: atom, has_rivals: eligible.len() > 1, may_turn: false };
            let is_twin = |it: &Place| {
                store.at(*it).is_positive && store.terms.head(store.at(*it).atom) == store.terms.head(atom)
            };
            for other in store.places(clause).filter(|it| is_positive && *it != place).filter(is_twin) {
                let crossed = store.sides(atom).map(|_| Place { side: 1, ..other });
                all.extend([other].into_iter().chain(crossed).map(|other| (Origin::Factoring(place, other), [own; 2])));
            }
            let Some(sides) = store.sides(atom) else {
                self.atoms[usize::from(is_positive)].insert(store, atom, own);
                let others = partners(&mut self.atoms[usize::from(!is_positive)], atom);
                all.extend(others.map(|other| (Origin::Resolution(place, other.place), [own, other])));
                self.add_targets(store, own, store.terms.args(atom), &mut targets);
                continue;
            };
            all.extend((!is_positive).then_some((Origin::Reflexivity(place), [own; 2])));
            let is_greater = [0, 1].map(|side| self.order.is_greater(store, sides[side], sides[1 - side]));
            for side in (0..2).filter(|side| !is_greater[1 - side]) {
                let own = Entry {
                    place: Place { side: side as u8, ..place },
                    term: sides[side],
                    may_turn: !is_greater[side],
                    ..own
                };
                self.add_targets(store, own, &[own.term], &mut targets);
                if is_positive {
                    self.sides.insert(store, own.term, own);
                    let others = partners(&mut self.subterms, own.term);
                    all.extend(
                        others.map(|it| (Origin::Superposition(own.place, it.place.clause, it.term), [own, it])),
                    );
                }
            }
        }
        for own in targets {
            self.subterms.insert(store, own.term, own);
            all.extend(
                partners(&mut self.sides, own.term)
                    .map(|it| (Origin::Superposition(it.place, clause, own.term), [it, own])),
            );
        }
        all
    }

    /// Adds the subterms that an equation could replace. One that is there twice is there without conditions.
    fn add_targets(&self, store: &Store, own: Entry, roots: &[Term], targets: &mut Vec<Entry>) {
        let sort = store.terms.symbol(EQUALS).args[0];
        let terms = store.terms.subterms(roots, |term| self.has_equations && !is_variable(term));
        for term in terms.into_iter().filter(|&term| store.terms.sort(term) == sort) {
            match targets.iter_mut().find(|target| target.term == term) {
                Some(target) => (target.has_rivals, target.may_turn) = (false, false),
                None => targets.push(Entry { term, ..own }),
            }
        }
    }

    /// Whether a literal, and its side, are still maximal under the unifier.
    fn is_in_order(&mut self, store: &mut Store, entry: Entry, bank: Bank) -> Option<()> {
        if let Some(sides) = store.directed(entry.place).filter(|_| entry.may_turn) {
            let [own, other] = [self.unifier.apply(store, sides[0], bank)?, self.unifier.apply(store, sides[1], bank)?];
            (own != other && !self.order.is_greater(store, other, own)).then_some(())?;
        }
        let mut instance = |store: &mut Store, place: Place| {
            let literal = store.at(place);
            Some(Literal { atom: self.unifier.apply(store, literal.atom, bank)?, ..literal })
        };
        for place in store.places(entry.place.clause).filter(|it| entry.has_rivals && it.literal != entry.place.literal)
        {
            let [own, other] = [instance(store, entry.place)?, instance(store, place)?];
            (!self.order.dominates(store, other, own)).then_some(())?;
        }
        Some(())
    }

    fn attempt(&mut self, store: &mut Store, origin: Origin, entries: [Entry; 2]) -> Option<()> {
        self.unifier.prepare(store, origin).then_some(())?;
        (0..origin.parents().count()).try_for_each(|bank| self.is_in_order(store, entries[bank], bank))?;
        let literals = self.unifier.conclusion(store, origin)?;
        let clause = store.add(&literals, origin)?;
        match self.simplifier.simplify(store, &mut self.order, clause, false) {
            Some(simpler) => self.enqueue(store, simpler),
            None => store.rewind(clause),
        }
        Some(())
    }
}
