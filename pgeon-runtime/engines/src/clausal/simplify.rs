//! Makes clauses smaller by the active ones, and finds those that are redundant.

use super::clause::{ClauseId, Literal, Literals, Origin, Place, Side, State};
use super::index::{Fit, Index};
use super::laws::Laws;
use super::order::Order;
use super::rewrite::{Rewriter, Rule};
use super::store::{EQUALS, Store, is_variable};
use super::subsume::{Matcher, Subsumption};
use super::unify::Unifier;
use crate::settings::saturation::{
    BACKWARD_SUBSUMPTION_STEPS, CANDIDATES_PER_STEP, EAGERLY_SOLVED_BELOW, OUTLINES_PER_STEP, STEPS_PER_WORK,
};
use pgeon_core::term::Term;

/// How hard a clause is simplified.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    /// By unit clauses only. It is for new clauses, of which most are never given.
    Cheap,
    /// By all active clauses.
    Thorough,
}

/// The two kinds of active clauses that may subsume another.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Subsumers {
    Units,
    Longer,
}

/// What rules out, at a glance, that one clause subsumes another.
#[derive(Clone, Copy)]
struct Outline {
    clause: ClauseId,
    symbols: u64,
    length: u32,
    largest_atom: u32,
}

impl Outline {
    fn new(store: &Store, clause: ClauseId) -> Self {
        let literals = store.literals(clause);
        let mut outline = Outline { clause, symbols: 0, length: literals.len() as u32, largest_atom: 0 };
        for literal in literals {
            outline.symbols |= store.summary(literal.atom).symbols;
            outline.largest_atom = outline.largest_atom.max(store.terms.size(literal.atom));
        }
        outline
    }

    fn may_subsume(&self, other: &Outline) -> bool {
        self.symbols & !other.symbols == 0 && self.length <= other.length && self.largest_atom <= other.largest_atom
    }
}

/// A subterm of an active clause, which a new equation may rewrite.
#[derive(Clone, Copy)]
struct Occurrence {
    clause: ClauseId,
    term: Term,
}

/// The active clauses, filed for simplification.
#[derive(Default)]
pub(super) struct Simplifier {
    pub rewriter: Rewriter,
    /// Whether the problem has an equation that could rewrite. If not, subterms are not filed.
    has_equations: bool,
    active: Vec<Outline>,
    /// The unit clauses by their atoms.
    units: Index<Outline>,
    /// The other clauses, each by the atom that is the least likely to match.
    longer: Index<Outline>,
    subterms: Index<Occurrence>,
    laws: Laws,
    matcher: Matcher,
    unifier: Unifier,
    candidates: Vec<Outline>,
    /// The steps since the last call of [`Simplifier::take_work`].
    steps: usize,
}

impl Simplifier {
    pub fn new(has_equations: bool) -> Self {
        Simplifier { has_equations, ..Simplifier::default() }
    }

    /// The work since the last call.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.steps) / STEPS_PER_WORK
    }

    /// Forward simplification: the clause at its smallest, or `None` if it is redundant.
    pub fn simplify(
        &mut self,
        store: &mut Store,
        order: &mut Order,
        clause: ClauseId,
        effort: Effort,
    ) -> Option<ClauseId> {
        let may_solve = effort == Effort::Thorough || store.literals(clause).len() < EAGERLY_SOLVED_BELOW;
        let mut clause = self.rewrite(store, order, clause)?;
        if may_solve && let Some(place) = self.solvable_disequation(store, clause) {
            let solved = self.unifier.infer(store, Origin::Reflexivity(place))?;
            return self.simplify(store, order, solved, effort);
        }
        if store.places(clause).any(|place| self.is_implied(store, store.at(place))) {
            return None;
        }
        while let Some((by, subsumption)) = self.subsumer(store, clause, effort) {
            let Subsumption::Cut(place) = subsumption else { return None };
            let mut literals = Literals::from_slice(store.literals(clause));
            literals.remove(place);
            clause = store.add(&literals, Origin::Cut { clause, by })?;
        }
        Some(clause)
    }

    /// The clause in normal form, or `None` if that is a tautology.
    fn rewrite(&mut self, store: &mut Store, order: &mut Order, mut clause: ClauseId) -> Option<ClauseId> {
        let mut literals = Literals::from_slice(store.literals(clause));
        for literal in &mut literals {
            literal.atom = self.rewriter.normalise(store, order, literal.atom).unwrap_or(literal.atom);
        }
        if literals[..] != *store.literals(clause) {
            clause = store.add(&literals, Origin::Rewriting(clause, self.rewriter.epoch()))?;
        }
        self.steps += literals.iter().map(|literal| store.terms.size(literal.atom) as usize).sum::<usize>();
        Some(clause)
    }

    /// A literal `x ≠ t` where `t` lacks `x`. The clause is equivalent to its instance without that literal.
    fn solvable_disequation(&mut self, store: &Store, clause: ClauseId) -> Option<Place> {
        store.places(clause).find(|&place| {
            let Literal { atom, is_positive } = store.at(place);
            !is_positive
                && store.sides(atom).is_some_and(|[left, right]| is_variable(left) || is_variable(right))
                && self.unifier.prepare(store, Origin::Reflexivity(place))
        })
    }

    /// An active clause that subsumes this one, or cuts a literal off it.
    fn subsumer(&mut self, store: &Store, clause: ClauseId, effort: Effort) -> Option<(ClauseId, Subsumption)> {
        let by_unit = self.subsumer_among(store, clause, Subsumers::Units);
        if by_unit.is_some() || effort == Effort::Cheap || store.literals(clause).len() <= 1 {
            return by_unit;
        }
        self.subsumer_among(store, clause, Subsumers::Longer)
    }

    fn subsumer_among(&mut self, store: &Store, clause: ClauseId, kind: Subsumers) -> Option<(ClauseId, Subsumption)> {
        debug_assert!(self.candidates.is_empty());
        let own = Outline::new(store, clause);
        let index = match kind {
            Subsumers::Units => &mut self.units,
            Subsumers::Longer => &mut self.longer,
        };
        for literal in store.literals(clause) {
            index.find(store, literal.atom, Fit::General, |other| store.is_active(other.clause), &mut self.candidates);
        }
        self.steps += self.candidates.len() / CANDIDATES_PER_STEP;
        self.candidates.retain(|other| other.may_subsume(&own));
        self.candidates.sort_unstable_by_key(|other| (other.length, other.clause));
        self.candidates.dedup_by_key(|other| other.clause);
        self.candidates.drain(..).find_map(|other| {
            self.steps += (other.length * own.length) as usize;
            Some((other.clause, self.matcher.subsumes(store, other.clause, clause)?))
        })
    }

    /// Whether a literal is an equation that holds by associativity and commutativity, or by an active equation below
    /// the top of its sides, as `f(a, c) = f(b, c)` does by `a = b`.
    fn is_implied(&mut self, store: &mut Store, Literal { atom, is_positive }: Literal) -> bool {
        if !is_positive {
            return false;
        }
        let Some(mut sides) = store.sides(atom) else { return false };
        if self.laws.imply(store, atom) {
            return true;
        }
        while let Some(inner) = only_difference(store, sides) {
            if self.is_instance_of_unit(store, inner) {
                return true;
            }
            sides = inner;
        }
        false
    }

    fn is_instance_of_unit(&mut self, store: &mut Store, sides: [Term; 2]) -> bool {
        let equation = store.app(EQUALS, &sides);
        self.units.find(store, equation, Fit::General, |unit| store.is_active(unit.clause), &mut self.candidates);
        let mirrored = store.mirrored(equation);
        self.candidates.drain(..).any(|unit| {
            let Literal { atom, is_positive } = store.literals(unit.clause)[0];
            is_positive && (self.matcher.matches(store, atom, equation) || self.matcher.matches(store, atom, mirrored))
        })
    }

    /// Backward simplification: makes a clause active. The others that it can simplify retire, and are returned.
    pub fn activate(&mut self, store: &mut Store, order: &mut Order, clause: ClauseId) -> Vec<ClauseId> {
        debug_assert!(store.state(clause) < State::Active, "a clause becomes active twice");
        let outline = Outline::new(store, clause);
        let mut displaced = self.subsumed_by(store, &outline);
        if is_unit_equation(store, clause) {
            for side in [Side::Left, Side::Right] {
                self.add_rule(store, order, Place { clause, literal: 0, side }, &mut displaced);
            }
        }
        store.set_state(clause, State::Active);
        self.file(store, outline);
        displaced.sort_unstable();
        displaced.dedup();
        for &other in &displaced {
            debug_assert!(other != clause && store.is_active(other));
            store.set_state(other, State::Retired);
            if is_unit_equation(store, other) {
                self.rewriter.retire(other);
            }
        }
        displaced
    }

    /// The active clauses that a clause subsumes, or cuts a literal off.
    fn subsumed_by(&mut self, store: &Store, own: &Outline) -> Vec<ClauseId> {
        self.active.retain(|other| store.is_active(other.clause));
        self.steps += self.active.len() / OUTLINES_PER_STEP;
        let mut subsumed = Vec::new();
        for other in self.active.iter().filter(|other| own.may_subsume(other)) {
            self.steps += BACKWARD_SUBSUMPTION_STEPS;
            if self.matcher.subsumes(store, own.clause, other.clause).is_some() {
                subsumed.push(other.clause);
            }
        }
        subsumed
    }

    /// Lets an equation rewrite from one side, if it can. The active clauses that it rewrites are added to `displaced`.
    fn add_rule(&mut self, store: &mut Store, order: &mut Order, place: Place, displaced: &mut Vec<ClauseId>) {
        let Some([left, right]) = store.directed(place) else { return };
        self.laws.note(store, [left, right]);
        let invents_a_variable = store.summary(right).variables & !store.summary(left).variables != 0;
        if is_variable(left) || invents_a_variable || order.is_greater(store, right, left) {
            return;
        }
        let rule = Rule { place, is_oriented: order.is_greater(store, left, right) };
        let mut occurrences = Vec::new();
        self.subterms.find(store, left, Fit::Special, |found| store.is_active(found.clause), &mut occurrences);
        self.steps += occurrences.len();
        for Occurrence { clause, term } in occurrences {
            if self.rewriter.apply(store, order, rule, term).is_some() {
                displaced.push(clause);
            }
        }
        self.rewriter.add(store, left, rule);
    }

    /// Enters a clause into the indices.
    fn file(&mut self, store: &mut Store, outline: Outline) {
        let clause = outline.clause;
        self.active.push(outline);
        let atoms: Vec<Term> = store.literals(clause).iter().map(|literal| literal.atom).collect();
        let specificity = |atom: &Term| (store.summary(*atom).symbols.count_ones(), store.terms.size(*atom));
        if let Some(key) = atoms.iter().copied().max_by_key(specificity) {
            let index = if atoms.len() == 1 { &mut self.units } else { &mut self.longer };
            let mirrored = store.mirrored(key);
            index.insert(store, key, outline);
            if mirrored != key {
                index.insert(store, mirrored, outline);
            }
        }
        if !self.has_equations {
            return;
        }
        for term in store.terms.subterms(&atoms, |term| !is_variable(term)) {
            if !atoms.contains(&term) {
                self.subterms.insert(store, term, Occurrence { clause, term });
            }
        }
    }
}

fn is_unit_equation(store: &Store, clause: ClauseId) -> bool {
    matches!(store.literals(clause), [only] if only.is_positive && store.sides(only.atom).is_some())
}

/// The arguments in which two terms differ, if they have the same head and differ in just one place.
fn only_difference(store: &Store, [left, right]: [Term; 2]) -> Option<[Term; 2]> {
    if store.terms.head(left) != store.terms.head(right) {
        return None;
    }
    let pairs = store.terms.args(left).iter().zip(store.terms.args(right));
    let mut differences = pairs.filter(|(one, other)| one != other);
    let (&one, &other) = differences.next()?;
    differences.next().is_none().then_some([one, other])
}
