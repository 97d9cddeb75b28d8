//! The terms and clauses of one search.
//!
//! The first terms of a store are its variables, and each is the only term of its symbol. The next symbol is equality.

use super::clause::{ClauseId, Literal, Origin, Place, ShapeId, Side, State};
use crate::settings::saturation::{LARGEST_ATOM, LONGEST_CLAUSE, VARIABLES};
use pgeon_core::term::{Kind, Sort, Sym, Symbol, Term, Terms};
use smallvec::SmallVec;

/// The symbol of equations.
pub(super) const EQUALS: Sym = Sym(VARIABLES as u32);

#[inline]
pub(super) fn is_variable(term: Term) -> bool {
    term.index() < VARIABLES
}

/// Whether the terms are variables, and all different.
pub(super) fn are_distinct_variables(terms: &[Term]) -> bool {
    terms.iter().enumerate().all(|(place, term)| is_variable(*term) && !terms[..place].contains(term))
}

/// The place of a symbol in a table of all symbols.
#[inline]
pub(super) fn symbol_index(Sym(number): Sym) -> usize {
    number as usize
}

/// What a symbol stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Variable,
    Equality,
    /// This symbol of the problem.
    Function(Sym),
    /// "This instance of the shape is on the branch".
    Predicate(ShapeId),
}

/// What a symbol adds to the [`Summary`] of a term.
#[derive(Clone, Copy)]
pub(super) struct Price {
    pub weight: u32,
    pub cost: u32,
}

/// What is known of a term from the start.
#[derive(Clone, Copy)]
pub(super) struct Summary {
    /// Its variables as bits, each by its number modulo the bits.
    pub variables: u64,
    /// Its other symbols, in the same way.
    pub symbols: u64,
    /// Its weight in the term order.
    pub weight: u32,
    /// Its weight for the choice of given clauses.
    pub cost: u32,
}

#[derive(Clone, Copy)]
struct Clause {
    /// The place of its first literal among those of all clauses.
    start: u32,
    length: u16,
    origin: Origin,
    state: State,
    is_goal: bool,
}

/// First-order terms, and clauses of them, each with the inference that made it.
pub(super) struct Store {
    /// For reading. New terms come from [`Store::app`], which summarises them.
    pub terms: Terms,
    roles: Vec<Role>,
    prices: Vec<Price>,
    summaries: Vec<Summary>,
    clauses: Vec<Clause>,
    literals: Vec<Literal>,
}

impl Store {
    /// `sort` is the type of the sides of equations.
    pub fn new(sort: Sort) -> Self {
        let mut store = Store {
            terms: Terms::default(),
            roles: Vec::new(),
            prices: Vec::new(),
            summaries: Vec::new(),
            clauses: Vec::new(),
            literals: Vec::new(),
        };
        for _ in 0..VARIABLES {
            let sym = store.declare(Role::Variable, Vec::new(), Sort::OPAQUE);
            let variable = store.app(sym, &[]);
            debug_assert_eq!(variable.index(), symbol_index(sym));
        }
        let equals = store.declare(Role::Equality, vec![sort; 2], Sort::OPAQUE);
        debug_assert_eq!(equals, EQUALS);
        store
    }

    pub fn declare(&mut self, role: Role, args: Vec<Sort>, sort: Sort) -> Sym {
        let kind = if role == Role::Variable { Kind::Variable } else { Kind::Problem };
        self.roles.push(role);
        self.prices.push(Price { weight: 1, cost: 1 });
        self.terms.declare(Symbol { name: String::new(), kind, args, sort })
    }

    /// All symbols, in the order of their numbers.
    pub fn symbols(&self) -> impl ExactSizeIterator<Item = Sym> + use<> {
        (0..self.roles.len() as u32).map(Sym)
    }

    pub fn role(&self, sym: Sym) -> Role {
        self.roles[symbol_index(sym)]
    }

    /// The type of the sides of equations.
    pub fn equality_sort(&self) -> Sort {
        self.terms.symbol(EQUALS).args[0]
    }

    /// Gives each symbol another price.
    pub fn set_prices(&mut self, prices: Vec<Price>) {
        debug_assert_eq!(prices.len(), self.roles.len());
        self.prices = prices;
        self.summaries.clear();
        for index in 0..self.terms.count() as u32 {
            self.summarise(Term::at(index));
        }
    }

    fn summarise(&mut self, term: Term) {
        debug_assert_eq!(term.index(), self.summaries.len(), "a term was made without a summary");
        let sym = symbol_index(self.terms.head(term));
        let Price { weight, cost } = self.prices[sym];
        let mut summary = Summary { variables: 0, symbols: 0, weight, cost };
        let bit = 1 << (sym % u64::BITS as usize);
        if is_variable(term) {
            summary.variables = bit;
        } else {
            summary.symbols = bit;
        }
        for arg in self.terms.args(term) {
            let inner = &self.summaries[arg.index()];
            summary.variables |= inner.variables;
            summary.symbols |= inner.symbols;
            summary.weight = summary.weight.saturating_add(inner.weight);
            summary.cost = summary.cost.saturating_add(inner.cost);
        }
        self.summaries.push(summary);
    }

    #[inline]
    pub fn summary(&self, term: Term) -> &Summary {
        &self.summaries[term.index()]
    }

    #[inline]
    pub fn app(&mut self, sym: Sym, args: &[Term]) -> Term {
        let term = self.terms.app(sym, args);
        if term.index() >= self.summaries.len() {
            self.summarise(term);
        }
        term
    }

    /// `term` with `change` applied to each of its arguments, unless that fails.
    #[inline]
    pub fn map(&mut self, term: Term, mut change: impl FnMut(&mut Store, Term) -> Option<Term>) -> Option<Term> {
        let mut args = SmallVec::<[Term; 6]>::from_slice(self.terms.args(term));
        let mut is_same = true;
        for arg in &mut args {
            let new = change(self, *arg)?;
            is_same &= new == *arg;
            *arg = new;
        }
        Some(if is_same { term } else { self.app(self.terms.head(term), &args) })
    }

    /// Calls `visit` with each variable of a term, from left to right, and the type that its place gives it.
    pub fn each_variable(&self, term: Term, visit: &mut impl FnMut(Term, Sort)) {
        let sorts = &self.terms.symbol(self.terms.head(term)).args;
        for (&arg, &sort) in self.terms.args(term).iter().zip(sorts) {
            if is_variable(arg) {
                visit(arg, sort);
            } else if self.terms.has_variable(arg) {
                self.each_variable(arg, visit);
            }
        }
    }

    /// The sides of an atom, if it is an equation.
    #[inline]
    pub fn sides(&self, atom: Term) -> Option<[Term; 2]> {
        self.terms.split(atom, EQUALS)
    }

    /// Whether an atom is `t = t`.
    #[inline]
    pub fn is_trivial(&self, atom: Term) -> bool {
        self.sides(atom).is_some_and(|[left, right]| left == right)
    }

    /// An equation the other way round, or any other atom as it is.
    pub fn mirrored(&mut self, atom: Term) -> Term {
        match self.sides(atom) {
            Some([left, right]) => self.app(EQUALS, &[right, left]),
            None => atom,
        }
    }

    /// The one form that an atom and its mirror image have in clauses: the older term is on the right.
    fn canonical(&mut self, atom: Term) -> Term {
        if self.sides(atom).is_some_and(|[left, right]| left < right) { self.mirrored(atom) } else { atom }
    }

    #[inline]
    pub fn literals(&self, clause: ClauseId) -> &[Literal] {
        let clause = &self.clauses[clause.index()];
        &self.literals[clause.start as usize..][..clause.length as usize]
    }

    pub fn places(&self, clause: ClauseId) -> impl Iterator<Item = Place> + use<> {
        (0..self.clauses[clause.index()].length).map(move |literal| Place { clause, literal, side: Side::Left })
    }

    #[inline]
    pub fn at(&self, place: Place) -> Literal {
        self.literals(place.clause)[place.literal as usize]
    }

    /// The predicate of the literal at a place.
    pub fn predicate(&self, place: Place) -> Sym {
        self.terms.head(self.at(place).atom)
    }

    /// The side of an equation that a place means, and then the other.
    pub fn directed(&self, place: Place) -> Option<[Term; 2]> {
        let [left, right] = self.sides(self.at(place).atom)?;
        Some(match place.side {
            Side::Left => [left, right],
            Side::Right => [right, left],
        })
    }

    pub fn origin(&self, clause: ClauseId) -> Origin {
        self.clauses[clause.index()].origin
    }

    #[inline]
    pub fn state(&self, clause: ClauseId) -> State {
        self.clauses[clause.index()].state
    }

    #[inline]
    pub fn is_active(&self, clause: ClauseId) -> bool {
        self.state(clause) == State::Active
    }

    pub fn set_state(&mut self, clause: ClauseId, state: State) {
        debug_assert!(self.state(clause) <= state, "a clause goes back to {state:?}");
        self.clauses[clause.index()].state = state;
    }

    /// Whether a clause descends from what is to be proved.
    pub fn is_goal(&self, clause: ClauseId) -> bool {
        self.clauses[clause.index()].is_goal
    }

    pub fn mark_as_goal(&mut self, clause: ClauseId) {
        self.clauses[clause.index()].is_goal = true;
    }

    /// The number that the next clause will have.
    pub fn next_clause(&self) -> ClauseId {
        ClauseId::at(self.clauses.len())
    }

    /// Adds a clause without its repeated and its plainly false literals, unless it is plainly true or too large.
    pub fn add(&mut self, literals: &[Literal], origin: Origin) -> Option<ClauseId> {
        let start = self.literals.len();
        for &Literal { atom, is_positive } in literals {
            let is_trivial = self.is_trivial(atom);
            let atom = self.canonical(atom);
            let twin = self.literals[start..].iter().find(|other| other.atom == atom);
            let is_tautology = is_trivial && is_positive || twin.is_some_and(|twin| twin.is_positive != is_positive);
            let is_too_large = self.terms.size(atom) > LARGEST_ATOM || self.literals.len() - start > LONGEST_CLAUSE;
            if is_tautology || is_too_large {
                self.literals.truncate(start);
                return None;
            }
            if twin.is_none() && !is_trivial {
                self.literals.push(Literal { atom, is_positive });
            }
        }
        let clause = self.next_clause();
        self.clauses.push(Clause {
            start: start as u32,
            length: (self.literals.len() - start) as u16,
            origin,
            state: State::Passive,
            is_goal: origin.parents().any(|parent| self.is_goal(parent)),
        });
        Some(clause)
    }

    /// Forgets this clause and all later ones.
    pub fn rewind(&mut self, first: ClauseId) {
        let forgotten = &self.clauses[first.index()..];
        debug_assert!(forgotten.iter().all(|clause| clause.state == State::Passive), "a clause in use is forgotten");
        if let Some(clause) = forgotten.first() {
            self.literals.truncate(clause.start as usize);
            self.clauses.truncate(first.index());
        }
    }
}
