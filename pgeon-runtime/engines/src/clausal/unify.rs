//! Unification of two clauses whose variables are apart, and the inferences that rest on it.

use super::store::{ClauseId, Literal, Literals, Origin, Place, Store, VARIABLES, is_variable};
use pgeon_core::term::Term;

/// Which of the two clauses a term is from.
pub(super) type Bank = usize;

/// The most steps for one inference. Shared terms can make a unifier exponentially large.
const FUEL: u32 = 1 << 15;
const UNBOUND: Term = Term::at(u32::MAX);

pub(super) struct Unifier {
    values: Vec<(Term, Bank)>,
    /// The variable of the conclusion that an unbound one has become.
    names: Vec<Term>,
    bound: Vec<usize>,
    named: Vec<usize>,
    fuel: u32,
}

impl Default for Unifier {
    fn default() -> Self {
        let (values, names) = (vec![(UNBOUND, 0); 2 * VARIABLES], vec![UNBOUND; 2 * VARIABLES]);
        Unifier { values, names, bound: Vec::new(), named: Vec::new(), fuel: 0 }
    }
}

impl Unifier {
    #[inline]
    fn walk(&self, (mut term, mut bank): (Term, Bank)) -> (Term, Bank) {
        while is_variable(term) && self.values[2 * term.index() + bank].0 != UNBOUND {
            (term, bank) = self.values[2 * term.index() + bank];
        }
        (term, bank)
    }

    fn is_exhausted(&mut self) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        self.fuel == 0
    }

    fn occurs(&mut self, store: &Store, variable: (Term, Bank), start: (Term, Bank)) -> bool {
        let (term, bank) = self.walk(start);
        let mut args = store.terms.args(term).iter().filter(|&&arg| store.terms.has_variable(arg));
        (term, bank) == variable || self.is_exhausted() || args.any(|&arg| self.occurs(store, variable, (arg, bank)))
    }

    fn unify(&mut self, store: &Store, left: (Term, Bank), right: (Term, Bank)) -> bool {
        let (left, right, terms) = (self.walk(left), self.walk(right), &store.terms);
        if left == right || !terms.has_variable(left.0) && !terms.has_variable(right.0) {
            return left.0 == right.0;
        }
        let (variable, value) = match (is_variable(left.0), is_variable(right.0)) {
            (true, _) => (left, right),
            (_, true) => (right, left),
            _ => {
                let mut pairs = terms.args(left.0).iter().zip(terms.args(right.0));
                return terms.head(left.0) == terms.head(right.0)
                    && !self.is_exhausted()
                    && pairs.all(|(&one, &other)| self.unify(store, (one, left.1), (other, right.1)));
            }
        };
        if self.occurs(store, variable, value) {
            return false;
        }
        self.bound.push(2 * variable.0.index() + variable.1);
        self.values[2 * variable.0.index() + variable.1] = value;
        true
    }

    /// Starts afresh with the unifier that an inference needs, and says whether there is one.
    pub fn prepare(&mut self, store: &Store, origin: Origin) -> bool {
        self.bound.drain(..).for_each(|place| self.values[place].0 = UNBOUND);
        self.forget_names();
        let mut unify = |left: Term, right: Term, bank: Bank| self.unify(store, (left, 0), (right, bank));
        match origin {
            Origin::Resolution(one, other) => unify(store.at(one).atom, store.at(other).atom, 1),
            Origin::Superposition(from, _, subterm) => store.directed(from).is_some_and(|it| unify(it[0], subterm, 1)),
            Origin::Reflexivity(place) => store.directed(place).is_some_and(|it| unify(it[0], it[1], 0)),
            Origin::Factoring(one, other) => match store.directed(one).zip(store.directed(other)) {
                Some((one, other)) => unify(one[0], other[0], 0) && unify(one[1], other[1], 0),
                None => unify(store.at(one).atom, store.at(other).atom, 0),
            },
            Origin::Given(_) | Origin::Rewriting(..) | Origin::Cut(..) => false,
        }
    }

    fn forget_names(&mut self) {
        self.named.drain(..).for_each(|place| self.names[place] = UNBOUND);
        self.fuel = FUEL;
    }

    /// A term under the unifier. Variables are numbered as they are met.
    pub fn apply(&mut self, store: &mut Store, term: Term, bank: Bank) -> Option<Term> {
        let (term, bank) = self.walk((term, bank));
        if is_variable(term) {
            let place = 2 * term.index() + bank;
            if self.names[place] == UNBOUND {
                self.names[place] = Some(Term::at(self.named.len() as u32)).filter(|&it| is_variable(it))?;
                self.named.push(place);
            }
            return Some(self.names[place]);
        }
        match store.terms.has_variable(term) {
            false => Some(term),
            true if self.is_exhausted() => None,
            true => store.map(term, |store, arg| self.apply(store, arg, bank)),
        }
    }

    /// The same for a term of the second clause, with `new` in the place of each `old`.
    pub fn replace(&mut self, store: &mut Store, term: Term, [old, new]: [Term; 2]) -> Option<Term> {
        match () {
            () if term == old => self.apply(store, new, 0),
            () if store.terms.size(term) <= store.terms.size(old) => self.apply(store, term, 1),
            () => store.map(term, |store, arg| self.replace(store, arg, [old, new])),
        }
    }

    fn rest(&mut self, store: &mut Store, without: Place, bank: Bank, out: &mut Literals) -> Option<()> {
        for place in store.places(without.clause).filter(|place| place.literal != without.literal) {
            let Literal { atom, is_positive } = store.at(place);
            out.push(Literal { atom: self.apply(store, atom, bank)?, is_positive });
        }
        Some(())
    }

    /// The literals that a prepared inference concludes.
    pub fn conclusion(&mut self, store: &mut Store, origin: Origin) -> Option<Literals> {
        self.forget_names();
        let mut literals = Literals::new();
        match origin {
            Origin::Resolution(one, other) => {
                self.rest(store, one, 0, &mut literals)?;
                self.rest(store, other, 1, &mut literals)?;
            }
            Origin::Superposition(from, into, subterm) => {
                let change = [subterm, store.directed(from)?[1]];
                for place in store.places(into) {
                    let Literal { atom, is_positive } = store.at(place);
                    literals.push(Literal { atom: self.replace(store, atom, change)?, is_positive });
                }
                self.rest(store, from, 0, &mut literals)?;
            }
            Origin::Factoring(_, place) | Origin::Reflexivity(place) => self.rest(store, place, 0, &mut literals)?,
            Origin::Given(_) | Origin::Rewriting(..) | Origin::Cut(..) => return None,
        }
        Some(literals)
    }

    /// Makes an inference, if it applies and gives a clause that is worth having.
    pub fn infer(&mut self, store: &mut Store, origin: Origin) -> Option<ClauseId> {
        let literals = self.prepare(store, origin).then(|| self.conclusion(store, origin))??;
        store.add(&literals, origin)
    }
}
