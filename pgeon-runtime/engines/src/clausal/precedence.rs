//! Chooses the precedence, the weights and the costs of a problem's symbols.

use super::clause::ClauseId;
use super::order::Order;
use super::store::{Price, Role, Store, symbol_index};
use crate::settings::saturation::{
    EQUALITY_COST, LEAST_WEIGHT, Measure, Precedence, SYMBOL_COST, Tactic, VARIABLE_COST, VARIABLES,
};
use pgeon_core::term::{Sym, Term};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;

/// Prices the symbols of a store as a tactic wants, and gives the term order that goes with that.
pub(super) fn choose_order(store: &mut Store, clauses: &[ClauseId], goals: &FxHashSet<Sym>, tactic: &Tactic) -> Order {
    let ranks = ranks(store, clauses, tactic.precedence);
    let price = |sym: Sym| match store.role(sym) {
        Role::Variable => Price { weight: LEAST_WEIGHT, cost: VARIABLE_COST },
        Role::Equality => Price { weight: LEAST_WEIGHT, cost: EQUALITY_COST },
        Role::Function(_) | Role::Predicate(_) => {
            let mut weight = LEAST_WEIGHT;
            if tactic.measure == Measure::Rank && arity(store, sym) > 0 {
                // The variables have ranks too, and those do not count.
                weight += ranks[symbol_index(sym)].saturating_sub(VARIABLES as u32);
            }
            Price { weight, cost: if goals.contains(&sym) { tactic.goal_cost } else { SYMBOL_COST } }
        }
    };
    store.set_prices(store.symbols().map(price).collect());
    Order::new(ranks, tactic.measure)
}

fn arity(store: &Store, sym: Sym) -> usize {
    store.terms.symbol(sym).args.len()
}

/// The place of each symbol in the precedence. Predicates are above functions. Other things being equal, the rarer
/// symbol is the greater, so that defined symbols are rewritten away.
fn ranks(store: &Store, clauses: &[ClauseId], precedence: Precedence) -> Vec<u32> {
    let occurrences = occurrences(store, clauses);
    let mut ascending: Vec<Sym> = store.symbols().collect();
    ascending.sort_by_key(|&sym| {
        let is_predicate = matches!(store.role(sym), Role::Predicate(_));
        let class = match precedence {
            Precedence::Functions => arity(store, sym).min(1),
            Precedence::Arity => arity(store, sym),
            Precedence::Rarity => 0,
        };
        (is_predicate, class, Reverse(occurrences[symbol_index(sym)]))
    });
    let mut ranks = vec![0; ascending.len()];
    for (sym, rank) in ascending.into_iter().zip(0..) {
        ranks[symbol_index(sym)] = rank;
    }
    ranks
}

/// How often the clauses have each symbol.
fn occurrences(store: &Store, clauses: &[ClauseId]) -> Vec<usize> {
    let mut counts = vec![0; store.symbols().len()];
    let literals = clauses.iter().flat_map(|&clause| store.literals(clause));
    let mut stack: Vec<Term> = literals.map(|literal| literal.atom).collect();
    while let Some(term) = stack.pop() {
        counts[symbol_index(store.terms.head(term))] += 1;
        stack.extend(store.terms.args(term));
    }
    counts
}
