//! Superposition and ordered resolution, after Bachmair and Ganzinger, in the given-clause loop of DISCOUNT: only the
//! clauses that have had their turn make inferences and simplify others.

use super::clause::{BySign, ClauseId, Literal, Origin, Place, Side, State};
use super::index::{Fit, Index};
use super::order::Order;
use super::passive::Passive;
use super::precedence::choose_order;
use super::rewrite::Rewriter;
use super::selection::Selector;
use super::simplify::{Effort, Simplifier};
use super::store::{Store, is_variable};
use super::translate::Guards;
use super::unify::{Bank, Unifier};
use crate::settings::saturation::{INFERENCE_WORK, Selection, Tactic};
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

/// A term of an eligible literal, at which an inference can start.
#[derive(Clone, Copy)]
struct Entry {
    place: Place,
    /// The atom, the side, or a subterm of either.
    term: Term,
    /// In an instance, another literal may be greater.
    has_rivals: bool,
    /// In an instance, the other side may be greater.
    may_turn: bool,
}

/// An inference that an index suggests. It has yet to pass unification and the ordering constraints.
struct Inference {
    origin: Origin,
    first: Entry,
    /// The entry of the second parent, if there are two.
    second: Option<Entry>,
}

impl Inference {
    fn within_clause(origin: Origin, entry: Entry) -> Self {
        Inference { origin, first: entry, second: None }
    }

    fn resolution(one: Entry, other: Entry) -> Self {
        Inference { origin: Origin::Resolution(one.place, other.place), first: one, second: Some(other) }
    }

    fn superposition(from: Entry, into: Entry) -> Self {
        let origin = Origin::Superposition { from: from.place, into: into.place.clause, subterm: into.term };
        Inference { origin, first: from, second: Some(into) }
    }
}

/// The state of one tactic's search. Its clauses are in a store that the caller keeps.
pub(super) struct Saturation {
    selection: Selection,
    order: Order,
    guards: Guards,
    passive: Passive,
    simplifier: Simplifier,
    unifier: Unifier,
    /// The eligible atoms of the active clauses, other than equations.
    atoms: BySign<Index<Entry>>,
    /// The sides of their eligible equations.
    sides: Index<Entry>,
    /// The subterms that those may replace.
    targets: Index<Entry>,
    has_equations: bool,
    /// The empty clause, which is given before all others.
    empty: Option<ClauseId>,
}

impl Saturation {
    /// `goals` are the symbols of what is to be proved.
    pub fn new(
        store: &mut Store,
        clauses: &[ClauseId],
        goals: &FxHashSet<Sym>,
        guards: Guards,
        tactic: &Tactic,
    ) -> Self {
        let mut literals = clauses.iter().flat_map(|&clause| store.literals(clause));
        let has_equations = literals.any(|literal| literal.is_positive && store.sides(literal.atom).is_some());
        let mut saturation = Saturation {
            selection: tactic.selection,
            order: choose_order(store, clauses, goals, tactic),
            guards,
            passive: Passive::new(tactic.picks),
            simplifier: Simplifier::new(has_equations),
            unifier: Unifier::default(),
            atoms: BySign::default(),
            sides: Index::default(),
            targets: Index::default(),
            has_equations,
            empty: None,
        };
        for &clause in clauses {
            saturation.enqueue(store, clause);
        }
        saturation
    }

    /// The record of all rewriting, which a replay needs.
    pub fn rewriter(&self) -> &Rewriter {
        &self.simplifier.rewriter
    }

    /// Gives one clause its turn.
    pub fn step(&mut self, store: &mut Store, budget: &mut Budget) -> Result<Progress, Stop> {
        let Some(given) = self.empty.or_else(|| self.passive.pop(store)) else { return Ok(Progress::Ended) };
        let simplified = self.simplify_given(store, given);
        budget.spend(1 + self.simplifier.take_work())?;
        let Some(given) = simplified else { return Ok(Progress::Working) };
        if store.literals(given).is_empty() {
            return Ok(Progress::Refuted(given));
        }
        self.activate(store, given);
        for inference in self.file_and_find_inferences(store, given) {
            self.attempt(store, &inference);
            budget.spend(INFERENCE_WORK + self.simplifier.take_work())?;
            if self.empty.is_some() {
                break;
            }
        }
        Ok(Progress::Working)
    }

    fn enqueue(&mut self, store: &Store, clause: ClauseId) {
        if self.empty.is_none() && store.literals(clause).is_empty() {
            self.empty = Some(clause);
        }
        self.passive.push(store, &self.guards, clause);
    }

    /// The given clause at its smallest, or `None` if it is redundant.
    fn simplify_given(&mut self, store: &mut Store, given: ClauseId) -> Option<ClauseId> {
        if self.empty.is_none() && is_orphan(store, given) {
            return None;
        }
        self.simplifier.simplify(store, &mut self.order, given, Effort::Thorough)
    }

    /// Makes the given clause active. What it makes of older active clauses has to wait for a turn again.
    fn activate(&mut self, store: &mut Store, given: ClauseId) {
        for displaced in self.simplifier.activate(store, &mut self.order, given) {
            if let Some(simpler) = self.simplifier.simplify(store, &mut self.order, displaced, Effort::Thorough)
                && simpler != displaced
            {
                self.enqueue(store, simpler);
            }
        }
    }

    /// Lists the inferences that the given clause may have with the active ones. Each of its entries is filed before
    /// its partners are looked up, so that the clause also meets itself.
    fn file_and_find_inferences(&mut self, store: &Store, given: ClauseId) -> Vec<Inference> {
        debug_assert!(store.is_active(given));
        let selector = Selector { store, guards: &self.guards, selection: self.selection };
        let eligible = selector.eligible(&mut self.order, given);
        let mut inferences = Vec::new();
        let mut targets = Vec::new();
        for &place in &eligible {
            let Literal { atom, is_positive } = store.at(place);
            let entry = Entry { place, term: atom, has_rivals: eligible.len() > 1, may_turn: false };
            if is_positive {
                add_factorings(store, entry, &mut inferences);
            }
            let Some(sides) = store.sides(atom) else {
                self.add_resolutions(store, entry, &mut inferences);
                self.add_targets(store, entry, store.terms.args(atom), &mut targets);
                continue;
            };
            if !is_positive {
                inferences.push(Inference::within_clause(Origin::Reflexivity(place), entry));
            }
            for side in self.maximal_sides(store, entry, sides) {
                self.add_targets(store, side, &[side.term], &mut targets);
                if is_positive {
                    self.add_superpositions_from(store, side, &mut inferences);
                }
            }
        }
        for target in targets {
            self.add_superpositions_into(store, target, &mut inferences);
        }
        inferences
    }

    /// An entry for each side of an equation that is not smaller than the other.
    fn maximal_sides(
        &mut self,
        store: &Store,
        equation: Entry,
        [left, right]: [Term; 2],
    ) -> impl Iterator<Item = Entry> + use<> {
        let left_is_greater = self.order.is_greater(store, left, right);
        let right_is_greater = self.order.is_greater(store, right, left);
        debug_assert!(!(left_is_greater && right_is_greater), "the term order has a cycle");
        let may_turn = !left_is_greater && !right_is_greater;
        let entry = |side, term| Entry { place: Place { side, ..equation.place }, term, may_turn, ..equation };
        let from_left = (!right_is_greater).then(|| entry(Side::Left, left));
        let from_right = (!left_is_greater).then(|| entry(Side::Right, right));
        from_left.into_iter().chain(from_right)
    }

    fn add_resolutions(&mut self, store: &Store, entry: Entry, out: &mut Vec<Inference>) {
        let is_positive = store.at(entry.place).is_positive;
        self.atoms.of(is_positive).insert(store, entry.term, entry);
        for partner in partners(self.atoms.of(!is_positive), store, entry.term) {
            out.push(Inference::resolution(entry, partner));
        }
    }

    fn add_superpositions_from(&mut self, store: &Store, side: Entry, out: &mut Vec<Inference>) {
        self.sides.insert(store, side.term, side);
        for target in partners(&mut self.targets, store, side.term) {
            out.push(Inference::superposition(side, target));
        }
    }

    fn add_superpositions_into(&mut self, store: &Store, target: Entry, out: &mut Vec<Inference>) {
        self.targets.insert(store, target.term, target);
        for side in partners(&mut self.sides, store, target.term) {
            out.push(Inference::superposition(side, target));
        }
    }

    /// Adds the subterms that an equation could replace. All occurrences in a clause are replaced at once, so a subterm
    /// that has two entries gets one without ordering constraints.
    fn add_targets(&self, store: &Store, entry: Entry, roots: &[Term], targets: &mut Vec<Entry>) {
        if !self.has_equations {
            return;
        }
        let sort = store.equality_sort();
        let subterms = store.terms.subterms(roots, |term| !is_variable(term));
        for term in subterms.into_iter().filter(|&term| store.terms.sort(term) == sort) {
            match targets.iter_mut().find(|target| target.term == term) {
                Some(target) => {
                    target.has_rivals = false;
                    target.may_turn = false;
                }
                None => targets.push(Entry { term, ..entry }),
            }
        }
    }

    /// Makes an inference if it applies, and lets its conclusion wait unless that is redundant.
    fn attempt(&mut self, store: &mut Store, inference: &Inference) {
        let applies = self.unifier.prepare(store, inference.origin)
            && self.stays_maximal(store, inference.first, Bank::First)
            && inference.second.is_none_or(|second| self.stays_maximal(store, second, Bank::Second));
        if applies
            && let Some(literals) = self.unifier.conclusion(store, inference.origin)
            && let Some(clause) = store.add(&literals, inference.origin)
        {
            match self.simplifier.simplify(store, &mut self.order, clause, Effort::Cheap) {
                Some(simpler) => self.enqueue(store, simpler),
                None => store.rewind(clause),
            }
        }
    }

    /// Whether an entry's side and literal are still maximal under the unifier. Too large an instance is not.
    fn stays_maximal(&mut self, store: &mut Store, entry: Entry, bank: Bank) -> bool {
        if entry.may_turn
            && let Some([side, opposite]) = store.directed(entry.place)
        {
            let Some(side) = self.unifier.apply(store, side, bank) else { return false };
            let Some(opposite) = self.unifier.apply(store, opposite, bank) else { return false };
            if side == opposite || self.order.is_greater(store, opposite, side) {
                return false;
            }
        }
        if entry.has_rivals {
            for place in store.places(entry.place.clause).filter(|place| place.literal != entry.place.literal) {
                let Some(own) = self.unifier.apply_at(store, entry.place, bank) else { return false };
                let Some(rival) = self.unifier.apply_at(store, place, bank) else { return false };
                if self.order.dominates(store, rival, own) {
                    return false;
                }
            }
        }
        true
    }
}

/// Pairs a positive literal with each other one of its clause that has the same predicate.
fn add_factorings(store: &Store, entry: Entry, out: &mut Vec<Inference>) {
    let place = entry.place;
    for other in store.places(place.clause) {
        if other == place || !store.at(other).is_positive || store.predicate(other) != store.predicate(place) {
            continue;
        }
        out.push(Inference::within_clause(Origin::Factoring(place, other), entry));
        if store.sides(entry.term).is_some() {
            let crosswise = Place { side: Side::Right, ..other };
            out.push(Inference::within_clause(Origin::Factoring(place, crosswise), entry));
        }
    }
}

/// The entries of active clauses that may unify with a term.
fn partners(index: &mut Index<Entry>, store: &Store, term: Term) -> Vec<Entry> {
    let mut found = Vec::new();
    index.find(store, term, Fit::Unifiable, |entry| store.is_active(entry.place.clause), &mut found);
    found
}

/// Whether a clause was inferred from one that has become redundant, so that it is redundant too.
fn is_orphan(store: &Store, mut clause: ClauseId) -> bool {
    loop {
        match store.origin(clause) {
            origin @ (Origin::Resolution(..) | Origin::Superposition { .. }) => {
                return origin.parents().any(|parent| store.state(parent) == State::Retired);
            }
            // The conclusion of the inference was simplified before it had to wait.
            Origin::Rewriting(parent, _) | Origin::Cut { clause: parent, .. }
                if store.state(parent) == State::Passive =>
            {
                clause = parent;
            }
            _ => return false,
        }
    }
}
