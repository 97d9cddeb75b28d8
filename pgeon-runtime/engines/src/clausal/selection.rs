//! Chooses the literals of a clause that inferences may use: one selected negative literal, or the maximal ones.

use super::clause::{ClauseId, Literal, Place};
use super::order::Order;
use super::store::{Store, is_variable};
use super::translate::Guards;
use crate::settings::saturation::Selection;
use pgeon_core::term::Term;
use smallvec::{SmallVec, smallvec};

/// What a literal is as a guard: a premise that speaks of labels and has no atom.
#[derive(PartialEq, Eq)]
enum Guard {
    No,
    /// All its variables are labels, as in an edge. Few edges leave a label, so it is resolved first.
    Narrow,
    /// It has another variable, as in "`x` exists at `w`". Infinitely many terms may, so it waits until `x` is bound.
    Open,
}

/// How good a negative literal is to select. The fields count from the first to the last.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    /// `x ≠ y` goes away at once.
    is_between_variables: bool,
    is_ground: bool,
    /// The clause does not conclude the literal's predicate, so it cannot feed itself.
    is_not_recursive: bool,
    /// The weight of an atom, or the difference between the sides of an equation. The more, the fewer partners.
    weight: u32,
}

/// A tactic's choice of literals.
pub(super) struct Selector<'a> {
    pub store: &'a Store,
    pub guards: &'a Guards,
    pub selection: Selection,
}

impl Selector<'_> {
    /// The eligible literals of a clause.
    pub fn eligible(&self, order: &mut Order, clause: ClauseId) -> SmallVec<[Place; 4]> {
        let store = self.store;
        let narrow_guards = store.places(clause).filter(|&place| self.guard(place) == Guard::Narrow);
        if let Some(guard) = narrow_guards.max_by_key(|&place| store.terms.size(store.at(place).atom)) {
            return smallvec![guard];
        }
        if self.selection == Selection::Always
            && let Some(selected) = self.best_negative(store.places(clause))
        {
            return smallvec![selected];
        }
        let maximal = self.maximal(order, clause);
        let selected = if self.selection == Selection::Rivals && maximal.len() > 1 {
            self.best_negative(store.places(clause))
        } else {
            self.best_negative(maximal.iter().copied())
        };
        selected.map_or(maximal, |selected| smallvec![selected])
    }

    /// The maximal literals but for open guards, or one of those if there is nothing else.
    fn maximal(&self, order: &mut Order, clause: ClauseId) -> SmallVec<[Place; 4]> {
        let store = self.store;
        let literals = store.literals(clause);
        let is_maximal = |&place: &Place| !literals.iter().any(|&other| order.dominates(store, other, store.at(place)));
        let mut maximal: SmallVec<[Place; 4]> = store.places(clause).filter(is_maximal).collect();
        if maximal.iter().all(|&place| self.guard(place) == Guard::Open) {
            maximal.truncate(1);
        } else {
            maximal.retain(|place| self.guard(*place) != Guard::Open);
        }
        maximal
    }

    fn best_negative(&self, places: impl Iterator<Item = Place>) -> Option<Place> {
        let selectable = places.filter(|&place| !self.store.at(place).is_positive && self.guard(place) != Guard::Open);
        selectable.max_by_key(|&place| self.merit(place))
    }

    fn guard(&self, place: Place) -> Guard {
        let Literal { atom, is_positive } = self.store.at(place);
        if is_positive {
            return Guard::No;
        }
        let Some(are_labels) = self.guards.get(&self.store.terms.head(atom)) else { return Guard::No };
        let mut args = self.store.terms.args(atom).iter().zip(are_labels);
        if args.any(|(&arg, &is_label)| !is_label && is_variable(arg)) { Guard::Open } else { Guard::Narrow }
    }

    fn merit(&self, place: Place) -> Merit {
        let store = self.store;
        let terms = &store.terms;
        let atom = store.at(place).atom;
        let concludes_it = |other: &Literal| other.is_positive && terms.head(other.atom) == terms.head(atom);
        // A variable counts half, where it first occurs.
        let weight = |term: Term| 2 * terms.size(term) - store.summary(term).variables.count_ones();
        Merit {
            is_between_variables: store.sides(atom).is_some_and(|sides| sides.into_iter().all(is_variable)),
            is_ground: !terms.has_variable(atom) && self.selection != Selection::Always,
            is_not_recursive: !store.literals(place.clause).iter().any(concludes_it),
            weight: store.sides(atom).map_or(weight(atom), |[left, right]| weight(left).abs_diff(weight(right))),
        }
    }
}
