//! The term orders are simplification orders, and are those of Baader and Nipkow's definitions.

use super::trees::{self, ARITIES, Tree, check, ground_trees, related_pairs, substitutions, symbol, trees};
use crate::clausal::clause::Literal;
use crate::clausal::order::Order;
use crate::clausal::store::{EQUALS, Price, Store, symbol_index};
use crate::settings::saturation::{LEAST_WEIGHT, Measure};
use proptest::prelude::*;

/// An order on the test's functions.
#[derive(Clone, Debug)]
struct Parameters {
    measure: Measure,
    ranks: Vec<u32>,
    weights: Vec<u32>,
}

fn parameters() -> impl Strategy<Value = Parameters> {
    let measures = prop::sample::select(&[Measure::Rank, Measure::Paths][..]);
    let ranks = Just(Vec::from_iter(0..ARITIES.len() as u32)).prop_shuffle();
    let weights = prop::collection::vec(LEAST_WEIGHT..LEAST_WEIGHT + 2, ARITIES.len());
    (measures, ranks, weights).prop_map(|(measure, ranks, weights)| Parameters { measure, ranks, weights })
}

impl Parameters {
    fn weight(&self, tree: &Tree) -> u32 {
        match tree {
            Tree::Variable(_) => LEAST_WEIGHT,
            Tree::App(function, args) => self.weights[*function] + args.iter().map(|arg| self.weight(arg)).sum::<u32>(),
        }
    }

    /// The definition of the order.
    fn is_greater(&self, s: &Tree, t: &Tree) -> bool {
        let Tree::App(f, s_args) = s else { return false };
        let Tree::App(g, t_args) = t else { return s.occurrences(t) > 0 };
        let first_difference = s_args.iter().zip(t_args).find(|(left, right)| left != right);
        let leads = self.ranks[*f] > self.ranks[*g]
            || f == g && first_difference.is_some_and(|(left, right)| self.is_greater(left, right));
        if self.measure == Measure::Paths {
            return s_args.iter().any(|arg| arg == t || self.is_greater(arg, t))
                || leads && t_args.iter().all(|arg| self.is_greater(s, arg));
        }
        let mut variables = t.subtrees().into_iter().filter(|part| matches!(part, Tree::Variable(_)));
        variables.all(|variable| s.occurrences(variable) >= t.occurrences(variable))
            && (self.weight(s) > self.weight(t) || self.weight(s) == self.weight(t) && leads)
    }
}

/// The order under test.
struct Subject {
    store: Store,
    order: Order,
}

impl Subject {
    fn new(parameters: &Parameters) -> Self {
        let mut store = trees::store();
        let first_function = symbol_index(symbol(0));
        let mut weights = vec![LEAST_WEIGHT; first_function];
        weights.extend(&parameters.weights);
        store.set_prices(weights.into_iter().map(|weight| Price { weight, cost: 1 }).collect());
        let mut ranks = Vec::from_iter(0..first_function as u32);
        ranks.extend(parameters.ranks.iter().map(|rank| first_function as u32 + rank));
        Subject { store, order: Order::new(ranks, parameters.measure) }
    }

    fn is_greater(&mut self, one: &Tree, other: &Tree) -> bool {
        let one = one.to_term(&mut self.store);
        let other = other.to_term(&mut self.store);
        self.order.is_greater(&self.store, one, other)
    }

    fn equation(&mut self, sides: &[Tree; 2], is_positive: bool) -> Literal {
        let sides = sides.each_ref().map(|side| side.to_term(&mut self.store));
        Literal { atom: self.store.app(EQUALS, &sides), is_positive }
    }
}

#[test]
fn the_orders_are_those_of_the_definitions() {
    check(1000, (parameters(), related_pairs(3)), |(parameters, (s, t))| {
        let mut subject = Subject::new(&parameters);
        assert_eq!(subject.is_greater(&s, &t), parameters.is_greater(&s, &t));
        assert_eq!(subject.is_greater(&t, &s), parameters.is_greater(&t, &s));
    });
}

#[test]
fn the_orders_are_irreflexive_and_transitive() {
    check(100, (parameters(), prop::collection::vec(trees(3), 10)), |(parameters, trees)| {
        let mut subject = Subject::new(&parameters);
        for s in &trees {
            assert!(!subject.is_greater(s, s));
            for t in &trees {
                for u in &trees {
                    if subject.is_greater(s, t) && subject.is_greater(t, u) {
                        assert!(subject.is_greater(s, u));
                    }
                }
            }
        }
    });
}

#[test]
fn a_term_is_greater_than_its_proper_subterms() {
    check(300, (parameters(), trees(4)), |(parameters, tree)| {
        let mut subject = Subject::new(&parameters);
        for part in &tree.subtrees()[1..] {
            assert!(subject.is_greater(&tree, part));
        }
    });
}

#[test]
fn the_orders_are_stable_under_substitutions_and_contexts() {
    check(1000, (parameters(), related_pairs(2), substitutions()), |(parameters, (s, t), bindings)| {
        let mut subject = Subject::new(&parameters);
        if subject.is_greater(&s, &t) {
            assert!(subject.is_greater(&s.substitute(&bindings), &t.substitute(&bindings)));
            let in_context = |tree: &Tree| Tree::App(4, vec![t.clone(), tree.clone()]);
            assert!(subject.is_greater(&in_context(&s), &in_context(&t)));
        }
    });
}

#[test]
fn the_orders_are_total_on_ground_terms() {
    check(500, (parameters(), ground_trees(3), ground_trees(3)), |(parameters, s, t)| {
        let mut subject = Subject::new(&parameters);
        let cases = [subject.is_greater(&s, &t), s == t, subject.is_greater(&t, &s)];
        assert_eq!(cases.into_iter().filter(|&holds| holds).count(), 1);
    });
}

/// The multiset by which an equation, or a disequation, is ordered.
fn multiset(sides: &[Tree; 2], is_positive: bool) -> Vec<&Tree> {
    sides.iter().cycle().take(if is_positive { 2 } else { 4 }).collect()
}

/// Dershowitz and Manna's extension of an order to multisets.
fn is_greater_multiset(parameters: &Parameters, one: &[&Tree], other: &[&Tree]) -> bool {
    let count = |trees: &[&Tree], tree: &Tree| trees.iter().filter(|&&member| member == tree).count();
    let surplus: Vec<&Tree> = one.iter().copied().filter(|tree| count(one, tree) > count(other, tree)).collect();
    let mut deficit = other.iter().filter(|tree| count(other, tree) > count(one, tree));
    !surplus.is_empty() && deficit.all(|lower| surplus.iter().any(|higher| parameters.is_greater(higher, lower)))
}

#[test]
fn an_equation_dominates_another_only_if_its_multiset_is_greater() {
    let equations = || ([trees(1), trees(1)], any::<bool>());
    check(2000, (parameters(), equations(), equations()), |(parameters, (sides, sign), (other_sides, other_sign))| {
        let mut subject = Subject::new(&parameters);
        let one = subject.equation(&sides, sign);
        let other = subject.equation(&other_sides, other_sign);
        if subject.order.dominates(&subject.store, one, other) {
            assert!(is_greater_multiset(&parameters, &multiset(&sides, sign), &multiset(&other_sides, other_sign)));
        }
    });
}
