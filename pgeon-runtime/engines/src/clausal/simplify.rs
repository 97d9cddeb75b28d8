//! Makes clauses smaller by the active ones, and finds those that are redundant.

use super::index::{Fit, Index};
use super::order::Order;
use super::rewrite::{Rewriter, Rule};
use super::store::{ClauseId, EQUALS, Literal, Literals, Origin, Place, State, Store, is_variable};
use super::subsume::{Matcher, Subsumption};
use super::unify::Unifier;
use pgeon_core::term::{Sym, Term};
use rustc_hash::FxHashMap;

/// The size of an equation between two products of three variables. Those are kept, and all else follows from them.
const PERMUTATION: u32 = 11;

/// What rules out, at a glance, that one clause subsumes another.
#[derive(Clone, Copy)]
struct Outline {
    clause: ClauseId,
    symbols: u64,
    length: u32,
    largest: u32,
}

#[derive(Default)]
pub(super) struct Simplifier {
    pub rewriter: Rewriter,
    /// The active clauses by their largest atoms: the units, and the others.
    subsumers: [Index<Outline>; 2],
    /// All of them, and their subterms.
    active: Vec<Outline>,
    subterms: Index<(ClauseId, Term)>,
    /// Whether a function is known to be commutative, and associative.
    laws: FxHashMap<Sym, [bool; 2]>,
    matcher: Matcher,
    unifier: Unifier,
    found: Vec<Outline>,
    /// The steps since the caller last took this count.
    pub work: usize,
}

impl Outline {
    fn new(store: &Store, clause: ClauseId) -> Self {
        let atoms = || store.literals(clause).iter().map(|literal| literal.atom);
        let (symbols, largest) =
            (atoms().fold(0, |all, it| all | store.summary(it).symbols), atoms().map(|it| store.terms.size(it)).max());
        Outline { clause, symbols, length: atoms().len() as u32, largest: largest.unwrap_or(0) }
    }

    fn may_subsume(&self, other: &Outline) -> bool {
        self.symbols & !other.symbols == 0 && self.length <= other.length && self.largest <= other.largest
    }
}

impl Simplifier {
    /// The clause at its smallest, or `None` if it is redundant. Unless it is `thorough`, only units are used.
    pub fn simplify(
        &mut self,
        store: &mut Store,
        order: &mut Order,
        mut clause: ClauseId,
        thorough: bool,
    ) -> Option<ClauseId> {
        let mut literals = Literals::from_slice(store.literals(clause));
        literals.iter_mut().for_each(|it| it.atom = self.rewriter.normalise(store, order, it.atom).unwrap_or(it.atom));
        if literals[..] != *store.literals(clause) {
            clause = store.add(&literals, Origin::Rewriting(clause, self.rewriter.epoch))?;
        }
        self.work += literals.iter().map(|it| store.terms.size(it.atom) as usize).sum::<usize>();
        for place in store.places(clause).filter(|_| thorough || literals.len() < 8) {
            let sides = store.directed(place).filter(|_| !store.at(place).is_positive);
            if sides.is_some_and(|sides| sides.into_iter().any(is_variable))
                && self.unifier.prepare(store, Origin::Reflexivity(place))
            {
                let solved = self.unifier.infer(store, Origin::Reflexivity(place))?;
                return self.simplify(store, order, solved, thorough);
            }
        }
        if store.places(clause).any(|place| self.is_implied(store, store.at(place))) {
            return None;
        }
        while let Some((by, subsumption)) =
            (0..=usize::from(thorough)).find_map(|kind| self.subsumer(store, kind, clause))
        {
            let Subsumption::Cut(place) = subsumption else { return None };
            literals = Literals::from_slice(store.literals(clause));
            literals.remove(place);
            clause = store.add(&literals, Origin::Cut(clause, by))?;
        }
        Some(clause)
    }

    fn subsumer(&mut self, store: &Store, kind: usize, clause: ClauseId) -> Option<(ClauseId, Subsumption)> {
        let (own, is_active) = (Outline::new(store, clause), |it: &Outline| store.state(it.clause) == State::Active);
        for literal in store.literals(clause).iter().filter(|_| kind == 0 || own.length > 1) {
            self.subsumers[kind].find(store, literal.atom, Fit::General, is_active, &mut self.found);
        }
        self.work += self.found.len() / 8;
        self.found.retain(|it| it.may_subsume(&own));
        self.found.sort_unstable_by_key(|it| (it.length, it.clause));
        self.found.dedup_by_key(|it| it.clause);
        self.found.drain(..).find_map(|it| {
            self.work += (it.length * own.length) as usize;
            Some((it.clause, self.matcher.subsumes(store, it.clause, clause)?))
        })
    }

    /// Whether an equation holds by associativity and commutativity, or by an active one below the top of its sides.
    fn is_implied(&mut self, store: &mut Store, Literal { atom, is_positive }: Literal) -> bool {
        let Some([mut left, mut right]) = store.sides(atom).filter(|_| is_positive) else { return false };
        let is_alike = store.terms.size(left) == store.terms.size(right) && !self.laws.is_empty();
        if is_alike
            && store.terms.size(atom) > PERMUTATION
            && self.digest(store, left, None) == self.digest(store, right, None)
        {
            return true;
        }
        while store.terms.head(left) == store.terms.head(right) {
            let mut pairs = store.terms.args(left).iter().zip(store.terms.args(right)).filter(|pair| pair.0 != pair.1);
            let (Some(only), None) = (pairs.next(), pairs.next()) else { return false };
            (left, right) = (*only.0, *only.1);
            let (inner, is_active) =
                (store.app(EQUALS, &[left, right]), |it: &Outline| store.state(it.clause) == State::Active);
            self.subsumers[0].find(store, inner, Fit::General, is_active, &mut self.found);
            let mirrored = store.mirrored(inner);
            let mut units = self.found.drain(..).map(|it| store.literals(it.clause)[0]).filter(|unit| unit.is_positive);
            if units.any(|unit| [inner, mirrored].into_iter().any(|it| self.matcher.matches(store, unit.atom, it))) {
                return true;
            }
        }
        false
    }

    /// A number that terms share if those two laws make them equal. `within` is the product that the term stands in.
    fn digest(&self, store: &Store, term: Term, within: Option<Sym>) -> u64 {
        let (sym, args) = (store.terms.head(term), store.terms.args(term).iter());
        let mix =
            |sum: u64, part: u64| (sum.rotate_left(23) ^ part).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(31);
        if self.laws.get(&sym) != Some(&[true; 2]) {
            return args.fold(mix(1, sym.0.into()), |sum, &arg| mix(sum, self.digest(store, arg, None)));
        }
        let sum = args.fold(0_u64, |sum, &arg| sum.wrapping_add(self.digest(store, arg, Some(sym))));
        if within == Some(sym) { sum } else { mix(sum, sym.0.into()) }
    }

    fn note_laws(&mut self, store: &Store, [left, right]: [Term; 2]) {
        let sym = store.terms.head(left);
        let (Some([a, b]), Some([c, d])) = (store.terms.split(left, sym), store.terms.split(right, sym)) else {
            return;
        };
        let are_variables =
            |all: &[Term]| all.iter().enumerate().all(|it| is_variable(*it.1) && !all[..it.0].contains(it.1));
        let commutes = [a, b] == [d, c] && are_variables(&[a, b]);
        let associates = store.terms.split(a, sym).zip(store.terms.split(d, sym));
        let associates = associates.is_some_and(|([x, y], [u, z])| [x, y, b] == [c, u, z] && are_variables(&[x, y, z]));
        if commutes || associates {
            self.laws.entry(sym).or_default()[usize::from(associates)] = true;
        }
    }

    /// Makes a clause active. The others that it can simplify retire, and are returned.
    pub fn activate(
        &mut self,
        store: &mut Store,
        order: &mut Order,
        clause: ClauseId,
        rewrites: bool,
    ) -> Vec<ClauseId> {
        let own = Outline::new(store, clause);
        self.active.retain(|it| store.state(it.clause) == State::Active);
        self.work += self.active.len() / 16;
        let larger = self.active.iter().filter(|it| own.may_subsume(it)).map(|it| it.clause);
        let mut displaced: Vec<ClauseId> = larger
            .inspect(|_| self.work += 2)
            .filter(|&it| self.matcher.subsumes(store, clause, it).is_some())
            .collect();
        let atoms: Vec<Term> = store.literals(clause).iter().map(|literal| literal.atom).collect();
        for place in (0..2).map(|side| Place { clause, literal: 0, side }).filter(|_| atoms.len() == 1) {
            let Some([left, right]) = store.directed(place).filter(|_| store.at(place).is_positive) else { continue };
            self.note_laws(store, [left, right]);
            if is_variable(left)
                || store.summary(right).variables & !store.summary(left).variables != 0
                || order.is_greater(store, right, left)
            {
                continue;
            }
            let (rule, mut found) = (Rule { place, is_oriented: order.is_greater(store, left, right) }, Vec::new());
            self.subterms.find(store, left, Fit::Special, |it| store.state(it.0) == State::Active, &mut found);
            self.work += found.len();
            displaced.extend(
                found.into_iter().filter(|it| self.rewriter.step(store, order, rule, it.1).is_some()).map(|it| it.0),
            );
            self.rewriter.add(store, left, rule);
        }
        store.clauses[clause as usize].state = State::Active;
        self.active.push(own);
        if let Some(&largest) =
            atoms.iter().max_by_key(|&&atom| (store.summary(atom).symbols.count_ones(), store.terms.size(atom)))
        {
            let mirrored = Some(store.mirrored(largest)).filter(|&it| it != largest);
            [largest]
                .into_iter()
                .chain(mirrored)
                .for_each(|it| self.subsumers[usize::from(atoms.len() > 1)].insert(store, it, own));
        }
        for term in
            store.terms.subterms(&atoms, |it| rewrites && !is_variable(it)).into_iter().filter(|it| !atoms.contains(it))
        {
            self.subterms.insert(store, term, (clause, term));
        }
        displaced.sort_unstable();
        displaced.dedup();
        for &other in &displaced {
            store.clauses[other as usize].state = State::Retired;
            if matches!(store.literals(other), [only] if only.is_positive && store.sides(only.atom).is_some()) {
                self.rewriter.retire(other);
            }
        }
        displaced
    }
}
