//! Unification of two clauses whose variables are apart, and the inferences that rest on it.

use super::clause::{ClauseId, Literal, Literals, Origin, Place};
use super::store::{Store, is_variable};
use crate::settings::saturation::{UNIFICATION_FUEL, VARIABLES};
use pgeon_core::term::Term;

/// Which of the two clauses a term is from. Both number their variables from 0, and the bank keeps them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bank {
    First,
    Second,
}

/// A term of one of the two clauses.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Banked {
    term: Term,
    bank: Bank,
}

impl Banked {
    /// The place of a variable in the tables of a unifier.
    #[inline]
    fn slot(self) -> usize {
        2 * self.term.index() + self.bank as usize
    }

    /// A subterm, which is from the same clause.
    #[inline]
    fn part(self, term: Term) -> Banked {
        Banked { term, bank: self.bank }
    }
}

const UNBOUND: Banked = Banked { term: Term::NONE, bank: Bank::First };

/// A most general unifier in triangular form. Whatever takes more than its fuel fails.
pub(super) struct Unifier {
    values: Vec<Banked>,
    /// The variable of the conclusion that each unbound one has become.
    names: Vec<Term>,
    /// The slots that have a value.
    bound: Vec<usize>,
    /// The slots that have a name.
    named: Vec<usize>,
    fuel: u32,
}

impl Default for Unifier {
    fn default() -> Self {
        Unifier {
            values: vec![UNBOUND; 2 * VARIABLES],
            names: vec![Term::NONE; 2 * VARIABLES],
            bound: Vec::new(),
            named: Vec::new(),
            fuel: 0,
        }
    }
}

impl Unifier {
    /// Follows the bindings until a term is no bound variable.
    #[inline]
    fn walk(&self, mut banked: Banked) -> Banked {
        while is_variable(banked.term) && self.values[banked.slot()].term != Term::NONE {
            banked = self.values[banked.slot()];
        }
        banked
    }

    /// Uses up one step, and says whether it was the last.
    fn runs_out_of_fuel(&mut self) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        self.fuel == 0
    }

    fn may_occur(&mut self, store: &Store, variable: Banked, within: Banked) -> bool {
        let within = self.walk(within);
        let mut args = store.terms.args(within.term).iter().filter(|&&arg| store.terms.has_variable(arg));
        within == variable
            || self.runs_out_of_fuel()
            || args.any(|&arg| self.may_occur(store, variable, within.part(arg)))
    }

    fn bind(&mut self, store: &Store, variable: Banked, value: Banked) -> bool {
        debug_assert!(self.values[variable.slot()] == UNBOUND, "a variable is bound twice");
        if self.may_occur(store, variable, value) {
            return false;
        }
        self.bound.push(variable.slot());
        self.values[variable.slot()] = value;
        true
    }

    fn unify_banked(&mut self, store: &Store, left: Banked, right: Banked) -> bool {
        let terms = &store.terms;
        let left = self.walk(left);
        let right = self.walk(right);
        if left == right || !terms.has_variable(left.term) && !terms.has_variable(right.term) {
            return left.term == right.term;
        }
        if is_variable(left.term) {
            return self.bind(store, left, right);
        }
        if is_variable(right.term) {
            return self.bind(store, right, left);
        }
        let mut pairs = terms.args(left.term).iter().zip(terms.args(right.term));
        terms.head(left.term) == terms.head(right.term)
            && !self.runs_out_of_fuel()
            && pairs.all(|(&one, &other)| self.unify_banked(store, left.part(one), right.part(other)))
    }

    /// Extends the unifier to a term of the first clause and a term of the given one, and says whether it can.
    pub fn unify(&mut self, store: &Store, left: Term, right: Term, bank: Bank) -> bool {
        self.unify_banked(store, Banked { term: left, bank: Bank::First }, Banked { term: right, bank })
    }

    /// Goes back to the empty substitution.
    pub fn reset(&mut self) {
        for slot in self.bound.drain(..) {
            self.values[slot] = UNBOUND;
        }
        self.forget_names();
    }

    fn forget_names(&mut self) {
        for slot in self.named.drain(..) {
            self.names[slot] = Term::NONE;
        }
        self.fuel = UNIFICATION_FUEL;
    }

    /// Starts afresh with the unifier that an inference needs, and says whether there is one.
    pub fn prepare(&mut self, store: &Store, origin: Origin) -> bool {
        self.reset();
        match origin {
            Origin::Resolution(one, other) => {
                debug_assert_ne!(store.at(one).is_positive, store.at(other).is_positive);
                self.unify(store, store.at(one).atom, store.at(other).atom, Bank::Second)
            }
            Origin::Superposition { from, subterm, .. } => {
                debug_assert!(store.at(from).is_positive, "a disequation replaces nothing");
                store.directed(from).is_some_and(|[side, _]| self.unify(store, side, subterm, Bank::Second))
            }
            Origin::Reflexivity(place) => {
                debug_assert!(!store.at(place).is_positive, "an equation is not refuted by reflexivity");
                store.directed(place).is_some_and(|[left, right]| self.unify(store, left, right, Bank::First))
            }
            Origin::Factoring(one, other) => {
                debug_assert_eq!(one.clause, other.clause);
                debug_assert_eq!(store.at(one).is_positive, store.at(other).is_positive);
                match store.directed(one).zip(store.directed(other)) {
                    Some(([s, t], [u, v])) => {
                        self.unify(store, s, u, Bank::First) && self.unify(store, t, v, Bank::First)
                    }
                    None => self.unify(store, store.at(one).atom, store.at(other).atom, Bank::First),
                }
            }
            Origin::Given(_) | Origin::Query | Origin::Rewriting(..) | Origin::Cut { .. } => false,
        }
    }

    /// The variable that an unbound one becomes, unless there are too many. They are numbered as they are met.
    fn name(&mut self, variable: Banked) -> Option<Term> {
        let slot = variable.slot();
        if self.names[slot] == Term::NONE {
            if self.named.len() == VARIABLES {
                return None;
            }
            self.names[slot] = Term::at(self.named.len() as u32);
            self.named.push(slot);
        }
        Some(self.names[slot])
    }

    /// A term under the unifier, unless it is too large.
    pub fn apply(&mut self, store: &mut Store, term: Term, bank: Bank) -> Option<Term> {
        let Banked { term, bank } = self.walk(Banked { term, bank });
        if is_variable(term) {
            self.name(Banked { term, bank })
        } else if !store.terms.has_variable(term) {
            Some(term)
        } else if self.runs_out_of_fuel() {
            None
        } else {
            store.map(term, |store, arg| self.apply(store, arg, bank))
        }
    }

    /// A literal under the unifier, unless it is too large.
    pub fn apply_at(&mut self, store: &mut Store, place: Place, bank: Bank) -> Option<Literal> {
        let Literal { atom, is_positive } = store.at(place);
        Some(Literal { atom: self.apply(store, atom, bank)?, is_positive })
    }

    /// A term of the second clause under the unifier, with `new`, from the first clause, in the place of each `old`.
    pub fn replace(&mut self, store: &mut Store, term: Term, old: Term, new: Term) -> Option<Term> {
        if term == old {
            self.apply(store, new, Bank::First)
        } else if store.terms.size(term) <= store.terms.size(old) {
            self.apply(store, term, Bank::Second)
        } else {
            store.map(term, |store, arg| self.replace(store, arg, old, new))
        }
    }

    /// Adds the other literals of a clause to `out`, under the unifier.
    fn add_rest(&mut self, store: &mut Store, without: Place, bank: Bank, out: &mut Literals) -> Option<()> {
        for place in store.places(without.clause) {
            if place.literal != without.literal {
                out.push(self.apply_at(store, place, bank)?);
            }
        }
        Some(())
    }

    /// The literals that a prepared inference concludes.
    pub fn conclusion(&mut self, store: &mut Store, origin: Origin) -> Option<Literals> {
        self.forget_names();
        let mut literals = Literals::new();
        match origin {
            Origin::Resolution(one, other) => {
                self.add_rest(store, one, Bank::First, &mut literals)?;
                self.add_rest(store, other, Bank::Second, &mut literals)?;
            }
            Origin::Superposition { from, into, subterm } => {
                let [_, replacement] = store.directed(from)?;
                for place in store.places(into) {
                    let Literal { atom, is_positive } = store.at(place);
                    literals.push(Literal { atom: self.replace(store, atom, subterm, replacement)?, is_positive });
                }
                self.add_rest(store, from, Bank::First, &mut literals)?;
            }
            Origin::Factoring(_, place) | Origin::Reflexivity(place) => {
                self.add_rest(store, place, Bank::First, &mut literals)?;
            }
            Origin::Given(_) | Origin::Query | Origin::Rewriting(..) | Origin::Cut { .. } => return None,
        }
        Some(literals)
    }

    /// Makes an inference, if it applies and gives a clause that is worth having.
    pub fn infer(&mut self, store: &mut Store, origin: Origin) -> Option<ClauseId> {
        if !self.prepare(store, origin) {
            return None;
        }
        let literals = self.conclusion(store, origin)?;
        store.add(&literals, origin)
    }
}
