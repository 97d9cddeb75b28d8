//! The choices that make one saturation differ from another: the term order, the literals that take part in
//! inferences, and the order in which clauses have their turn. No one choice is good for most problems.

use super::order::Order;
use super::store::{ClauseId, Literal, Place, Role, State, Store, VARIABLES, is_variable};
use pgeon_core::term::Sym;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The predicates that speak of labels and have no atom, each with which of its places hold labels.
pub(super) type Guards = FxHashMap<Sym, Vec<bool>>;

/// When a clause waits for one of its negative literals to be resolved away.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Selection {
    /// Whenever it has one, which reasons forwards from facts.
    Always,
    /// Only if one is maximal, which reasons backwards from goals where terms grow.
    Maximal,
    /// Also if several are maximal, so that a clause never works on two fronts.
    Rivals,
}

/// An order in which clauses wait.
#[derive(Clone, Copy)]
pub(super) enum Queue {
    Oldest,
    Smallest,
    /// The same, where the symbols of the goal count less.
    Cheapest,
    /// The same, with the descendants of the goal first.
    Goals,
}

/// What makes one symbol greater than another, before it counts which is the rarer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Precedence {
    /// A function is greater than a constant.
    Functions,
    /// It has more arguments.
    Arity,
    Rarity,
}

/// How terms are compared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Measure {
    /// Knuth and Bendix's order, where all symbols weigh the same.
    Size,
    /// The same, where a function weighs the more, the greater it is.
    Rank,
    /// The lexicographic path order, which unfolds definitions.
    Paths,
}

#[derive(Clone, Copy)]
pub(super) struct Tactic {
    measure: Measure,
    precedence: Precedence,
    selection: Selection,
    /// How many clauses each [`Queue`] gives in a round.
    pub turns: [usize; 4],
    /// What a symbol of the goal costs, where a variable costs 2 and another symbol 4.
    goal_cost: u32,
    /// Among many axioms, it leaves out those that are further from the goal than this.
    pub reach: Option<u32>,
}

const EVEN: Tactic = Tactic {
    measure: Measure::Size,
    precedence: Precedence::Functions,
    selection: Selection::Rivals,
    turns: [1, 3, 3, 3],
    goal_cost: 2,
    reach: None,
};

/// They differ in all that they can: one is even-handed, one reasons forwards among the goal's symbols, one backwards
/// from the goal, and one unfolds definitions. The last looks at a few axioms of many.
pub(super) const TACTICS: [Tactic; 5] = [
    EVEN,
    Tactic {
        measure: Measure::Paths,
        precedence: Precedence::Rarity,
        selection: Selection::Always,
        turns: [1, 0, 12, 4],
        goal_cost: 1,
        reach: None,
    },
    Tactic { measure: Measure::Rank, selection: Selection::Maximal, turns: [1, 0, 2, 12], goal_cost: 1, ..EVEN },
    Tactic { measure: Measure::Paths, precedence: Precedence::Arity, selection: Selection::Maximal, ..EVEN },
    Tactic { reach: Some(2), ..EVEN },
];

/// How many times more the rest of a clause counts than its guards.
const UNGUARDED: u32 = 4;

impl Tactic {
    /// Prices the symbols, and orders them: the rarer, the greater, so that defined symbols are rewritten away.
    pub fn prepare(&self, store: &mut Store, clauses: &[ClauseId], goals: &FxHashSet<Sym>) -> Order {
        let mut counts = vec![0_usize; store.roles.len()];
        let mut stack: Vec<_> = clauses.iter().flat_map(|&clause| store.literals(clause)).map(|it| it.atom).collect();
        while let Some(term) = stack.pop() {
            counts[store.terms.head(term).0 as usize] += 1;
            stack.extend(store.terms.args(term));
        }
        let mut symbols: Vec<usize> = (0..counts.len()).collect();
        let arities: Vec<usize> = store.terms.symbols().iter().map(|it| it.args.len()).collect();
        let class = |sym: usize| match self.precedence {
            Precedence::Functions => arities[sym].min(1),
            Precedence::Arity => arities[sym],
            Precedence::Rarity => 0,
        };
        symbols.sort_by_key(|&it| (matches!(store.roles[it], Role::Predicate(_)), class(it), Reverse(counts[it])));
        let mut ranks = vec![0_u32; counts.len()];
        symbols.into_iter().zip(0..).for_each(|(sym, rank)| ranks[sym] = rank);
        let roles = store.roles.clone();
        let weight = |sym: usize| match self.measure {
            Measure::Rank if arities[sym] > 0 => 2 + ranks[sym].saturating_sub(VARIABLES as u32),
            _ => 2,
        };
        store.price(|sym| match roles[sym.0 as usize] {
            Role::Variable => (2, 2),
            Role::Equality => (2, 1),
            _ => (weight(sym.0 as usize), if goals.contains(&sym) { self.goal_cost } else { 4 }),
        });
        Order::new(ranks, self.measure == Measure::Paths)
    }

    /// The literals of a clause that inferences may use.
    pub fn eligible(
        &self,
        store: &Store,
        (order, guards): (&mut Order, &Guards),
        clause: ClauseId,
    ) -> SmallVec<[Place; 4]> {
        let literals = store.literals(clause);
        let merit = |place: &Place| {
            let (Literal { atom, .. }, terms) = (store.at(*place), &store.terms);
            let is_trivial = store.sides(atom).is_some_and(|sides| sides.into_iter().all(is_variable));
            let is_recursive = literals.iter().any(|it| it.is_positive && terms.head(it.atom) == terms.head(atom));
            let symbols = |it| 2 * terms.size(it) - store.summary(it).variables.count_ones();
            let size = store.sides(atom).map_or(symbols(atom), |[left, right]| symbols(left).abs_diff(symbols(right)));
            let is_ground = !terms.has_variable(atom) && self.selection != Selection::Always;
            (is_trivial, is_ground, !is_recursive, size)
        };
        // Few edges leave a label, so they come first. Infinitely many terms may exist at one, so they wait to be named.
        let is_open = |place: &Place| {
            let Literal { atom, is_positive } = store.at(*place);
            let places = guards.get(&store.terms.head(atom)).filter(|_| !is_positive)?;
            Some(places.iter().zip(store.terms.args(atom)).any(|(is_label, &arg)| !is_label && is_variable(arg)))
        };
        if let Some(guard) = store
            .places(clause)
            .filter(|it| is_open(it) == Some(false))
            .max_by_key(|&it| store.terms.size(store.at(it).atom))
        {
            return smallvec![guard];
        }
        let best = |places: &mut dyn Iterator<Item = Place>| {
            places.filter(|it| !store.at(*it).is_positive && is_open(it) != Some(true)).max_by_key(merit)
        };
        if let Some(selected) = best(&mut store.places(clause)).filter(|_| self.selection == Selection::Always) {
            return smallvec![selected];
        }
        let is_maximal = |place: &Place| !literals.iter().any(|&other| order.dominates(store, other, store.at(*place)));
        let mut maximal: SmallVec<[Place; 4]> = store.places(clause).filter(is_maximal).collect();
        match maximal.iter().all(|it| is_open(it) == Some(true)) {
            true => maximal.truncate(1),
            false => maximal.retain(|it| is_open(it) != Some(true)),
        }
        let selected = match self.selection {
            Selection::Rivals if maximal.len() > 1 => best(&mut store.places(clause)),
            _ => best(&mut maximal.iter().copied()),
        };
        selected.map_or(maximal, |selected| smallvec![selected])
    }
}

/// The clauses that have not had their turn.
pub(super) struct Passive {
    heaps: [BinaryHeap<Reverse<(u32, ClauseId)>>; 4],
    turns: [usize; 4],
    taken: usize,
}

impl Passive {
    pub fn new(turns: [usize; 4]) -> Self {
        Passive { heaps: Default::default(), turns, taken: 0 }
    }

    /// A guard among the premises is no part of what a clause says, and counts for little.
    pub fn push(&mut self, store: &Store, guards: &Guards, clause: ClauseId) {
        let (mut size, mut cost) = (0, 0);
        for &Literal { atom, is_positive } in store.literals(clause) {
            let is_guard = !is_positive && !guards.is_empty() && guards.contains_key(&store.terms.head(atom));
            let share = if is_guard { 1 } else { UNGUARDED };
            (size, cost) = (size + share * store.terms.size(atom), cost + share * store.summary(atom).cost);
        }
        for queue in [Queue::Oldest, Queue::Smallest, Queue::Cheapest, Queue::Goals] {
            let key = match queue {
                _ if self.turns[queue as usize] == 0 => continue,
                Queue::Oldest => 0,
                Queue::Smallest => size,
                Queue::Cheapest => cost,
                Queue::Goals if store.clauses[clause as usize].is_goal => cost,
                Queue::Goals => continue,
            };
            self.heaps[queue as usize].push(Reverse((key, clause)));
        }
    }

    /// The next clause, which is then taken.
    pub fn pop(&mut self, store: &mut Store) -> Option<ClauseId> {
        let round: usize = self.turns.iter().sum();
        for _ in 0..round {
            let queue =
                (0..self.turns.len()).flat_map(|it| std::iter::repeat_n(it, self.turns[it])).nth(self.taken % round)?;
            self.taken += 1;
            let mut waiting = std::iter::from_fn(|| self.heaps[queue].pop()).map(|Reverse((_, clause))| clause);
            if let Some(clause) = waiting.find(|&clause| store.state(clause) == State::Passive) {
                store.clauses[clause as usize].state = State::Taken;
                return Some(clause);
            }
        }
        None
    }
}
