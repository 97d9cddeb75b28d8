//! First-order clauses, each with the inference that made it.

use pgeon_core::term::{Kind, Sort, Sym, Symbol, Term, Terms};
use smallvec::SmallVec;

/// The first terms of a store are its variables. A clause that needs more is given up.
pub(super) const VARIABLES: usize = 256;
/// So is one with a larger atom, which bounds every recursion.
pub(super) const LARGEST: u32 = 4096;
/// The symbol after the variables.
pub(super) const EQUALS: Sym = Sym(VARIABLES as u32);

pub(super) type ClauseId = u32;
pub(super) type Literals = SmallVec<[Literal; 8]>;

/// Says that a formula is on the branch, or that it is not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Literal {
    pub atom: Term,
    pub is_positive: bool,
}

/// A literal of a clause. Of an equation, it may mean one side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub clause: ClauseId,
    pub literal: u16,
    pub side: u8,
}

/// Enough to make an inference again.
#[derive(Clone, Copy, Debug)]
pub(super) enum Origin {
    /// The source with this number.
    Given(u32),
    Resolution(Place, Place),
    /// One side of an equation is unified with this subterm of a clause, and replaces it with the other.
    Superposition(Place, ClauseId, Term),
    /// Two literals of one clause are unified; equations crosswise if their sides differ.
    Factoring(Place, Place),
    /// The sides of a disequation are unified.
    Reflexivity(Place),
    /// The clause is rewritten with the equations of this epoch.
    Rewriting(ClauseId, u32),
    /// The first clause loses a literal, since the second subsumes it with that one negated.
    Cut(ClauseId, ClauseId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Passive,
    /// It has left the queues without becoming active.
    Taken,
    Active,
    /// It was active, and has become redundant.
    Retired,
}

#[derive(Clone, Copy)]
pub(super) struct Clause {
    start: u32,
    length: u16,
    pub origin: Origin,
    pub state: State,
    /// It descends from what is to be proved.
    pub is_goal: bool,
}

/// What a symbol stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Variable,
    Equality,
    /// This symbol of the problem.
    Function(Sym),
    /// The shape with this number.
    Predicate(usize),
}

/// What is known of a term from the start.
#[derive(Clone, Copy, Default)]
pub(super) struct Summary {
    /// Its variables and its symbols, each by its number modulo the bits.
    pub variables: u64,
    pub symbols: u64,
    /// Its weight in the term order, and for the choice of clauses.
    pub weight: u32,
    pub cost: u32,
}

#[derive(Clone)]
pub(super) struct Store {
    pub terms: Terms,
    pub roles: Vec<Role>,
    /// For each symbol, its weight and its cost.
    prices: Vec<(u32, u32)>,
    summaries: Vec<Summary>,
    pub clauses: Vec<Clause>,
    literals: Vec<Literal>,
}

#[inline]
pub(super) fn is_variable(term: Term) -> bool {
    term.index() < VARIABLES
}

impl Store {
    /// `sort` is the type of the sides of equations.
    pub fn new(sort: Sort) -> Self {
        let (terms, roles, prices, summaries, clauses, literals) = Default::default();
        let mut store = Store { terms, roles, prices, summaries, clauses, literals };
        for _ in 0..VARIABLES {
            let sym = store.declare(Role::Variable, Vec::new(), Sort::OPAQUE);
            store.app(sym, &[]);
        }
        store.declare(Role::Equality, vec![sort; 2], Sort::OPAQUE);
        store
    }

    pub fn declare(&mut self, role: Role, args: Vec<Sort>, sort: Sort) -> Sym {
        let kind = if role == Role::Variable { Kind::Variable } else { Kind::Problem };
        self.roles.push(role);
        self.prices.push((1, 1));
        self.terms.declare(Symbol { name: String::new(), kind, args, sort })
    }

    /// Gives each symbol another weight and cost.
    pub fn price(&mut self, price: impl Fn(Sym) -> (u32, u32)) {
        self.prices = (0..self.roles.len() as u32).map(Sym).map(price).collect();
        self.summaries.clear();
        (0..self.terms.count() as u32).for_each(|term| self.summarise(Term::at(term)));
    }

    fn summarise(&mut self, term: Term) {
        let sym = self.terms.head(term).0;
        let (bit, (weight, cost)) = (1 << (sym % 64), self.prices[sym as usize]);
        let (variables, symbols) = if is_variable(term) { (bit, 0) } else { (0, bit) };
        let mut own = Summary { variables, symbols, weight, cost };
        for arg in self.terms.args(term).iter().map(|&arg| &self.summaries[arg.index()]) {
            (own.variables, own.symbols) = (own.variables | arg.variables, own.symbols | arg.symbols);
            (own.weight, own.cost) = (own.weight.saturating_add(arg.weight), own.cost.saturating_add(arg.cost));
        }
        self.summaries.push(own);
    }

    #[inline]
    pub fn summary(&self, term: Term) -> &Summary {
        &self.summaries[term.index()]
    }

    #[inline]
    pub fn app(&mut self, sym: Sym, args: &[Term]) -> Term {
        let term = self.terms.app(sym, args);
        if term.index() == self.summaries.len() {
            self.summarise(term);
        }
        term
    }

    /// `term` with `change` applied to each of its arguments, unless that fails.
    #[inline]
    pub fn map(&mut self, term: Term, mut change: impl FnMut(&mut Store, Term) -> Option<Term>) -> Option<Term> {
        let (mut args, mut is_same) = (SmallVec::<[Term; 6]>::from_slice(self.terms.args(term)), true);
        for arg in &mut args {
            let new = change(self, *arg)?;
            is_same &= std::mem::replace(arg, new) == new;
        }
        Some(if is_same { term } else { self.app(self.terms.head(term), &args) })
    }

    #[inline]
    pub fn sides(&self, atom: Term) -> Option<[Term; 2]> {
        self.terms.split(atom, EQUALS)
    }

    /// An equation the other way round, or any other atom as it is.
    pub fn mirrored(&mut self, atom: Term) -> Term {
        self.sides(atom).map_or(atom, |[left, right]| self.app(EQUALS, &[right, left]))
    }

    /// The one form that an atom and its mirror image have in clauses.
    pub fn canonical(&mut self, atom: Term) -> Term {
        if self.sides(atom).is_some_and(|[left, right]| left < right) { self.mirrored(atom) } else { atom }
    }

    #[inline]
    pub fn literals(&self, clause: ClauseId) -> &[Literal] {
        let clause = &self.clauses[clause as usize];
        &self.literals[clause.start as usize..][..clause.length as usize]
    }

    #[inline]
    pub fn at(&self, place: Place) -> Literal {
        self.literals(place.clause)[place.literal as usize]
    }

    /// The side of an equation that a place means, and then the other.
    pub fn directed(&self, place: Place) -> Option<[Term; 2]> {
        self.sides(self.at(place).atom).map(|sides| [sides[place.side as usize], sides[1 - place.side as usize]])
    }

    pub fn places(&self, clause: ClauseId) -> impl Iterator<Item = Place> + use<> {
        (0..self.clauses[clause as usize].length).map(move |literal| Place { clause, literal, side: 0 })
    }

    pub fn state(&self, clause: ClauseId) -> State {
        self.clauses[clause as usize].state
    }

    /// Adds a clause without its repeated and its plainly false literals, unless it is plainly true or too large.
    pub fn add(&mut self, literals: &[Literal], origin: Origin) -> Option<ClauseId> {
        let start = self.literals.len();
        for &Literal { atom, is_positive } in literals {
            let (is_trivial, atom) = (self.sides(atom).is_some_and(|it| it[0] == it[1]), self.canonical(atom));
            let twin = self.literals[start..].iter().find(|other| other.atom == atom);
            if is_trivial && is_positive
                || twin.is_some_and(|twin| twin.is_positive != is_positive)
                || self.terms.size(atom) > LARGEST
                || self.literals.len() - start > LARGEST as usize
            {
                self.literals.truncate(start);
                return None;
            }
            self.literals.extend((twin.is_none() && !is_trivial).then_some(Literal { atom, is_positive }));
        }
        let (length, is_goal) =
            (self.literals.len() - start, origin.parents().any(|it| self.clauses[it as usize].is_goal));
        self.clauses.push(Clause {
            start: start as u32,
            length: length as u16,
            origin,
            state: State::Passive,
            is_goal,
        });
        Some(self.clauses.len() as ClauseId - 1)
    }

    /// Forgets this clause and all later ones.
    pub fn rewind(&mut self, first: ClauseId) {
        if let Some(clause) = self.clauses.get(first as usize) {
            self.literals.truncate(clause.start as usize);
            self.clauses.truncate(first as usize);
        }
    }

    /// Calls `visit` with each variable of a term, from left to right, and the type that its place gives it.
    pub fn each_variable(&self, term: Term, visit: &mut impl FnMut(Term, Sort)) {
        for (&arg, &sort) in self.terms.args(term).iter().zip(&self.terms.symbol(self.terms.head(term)).args) {
            if is_variable(arg) {
                visit(arg, sort);
            } else if self.terms.has_variable(arg) {
                self.each_variable(arg, visit);
            }
        }
    }
}

impl Origin {
    /// The clauses that it follows from, but for the equations that rewrite.
    pub fn parents(self) -> impl Iterator<Item = ClauseId> {
        let (first, second) = match self {
            Origin::Given(_) => (None, None),
            Origin::Resolution(one, other) => (Some(one.clause), Some(other.clause)),
            Origin::Superposition(from, into, _) => (Some(from.clause), Some(into)),
            Origin::Factoring(place, _) | Origin::Reflexivity(place) => (Some(place.clause), None),
            Origin::Rewriting(clause, _) => (Some(clause), None),
            Origin::Cut(clause, by) => (Some(clause), Some(by)),
        };
        first.into_iter().chain(second)
    }
}
