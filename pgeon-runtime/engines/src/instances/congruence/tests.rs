//! Congruence closure against one that compares every pair of terms until nothing changes.

use super::explanation::{Explainer, Replacement};
use super::graph::{Graph, Leaf};
use pgeon_core::limits::{Budget, Limits};
use pgeon_core::term::{Kind, Sort, Sym, Symbol, Term, Terms};
use pgeon_sat::Var;
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use rustc_hash::FxHashMap;

const INDIVIDUAL: Sort = Sort(0);
const FORMULA: Sort = Sort(1);

/// A branch of equations and atoms that changes at random, and the graph that follows it.
struct Trial {
    random: TestRng,
    terms: Terms,
    constants: Vec<Sym>,
    functions: Vec<Sym>,
    equals: Sym,
    predicate: Sym,
    /// Each variable's formula.
    formulas: Vec<Term>,
    leaves: Vec<Var>,
    graph: Graph,
}

impl Trial {
    fn new(seed: u8) -> Self {
        let mut terms = Terms::new(&[]);
        let mut declare = |arity: usize, sort: Sort| {
            terms.declare(Symbol { name: String::new(), kind: Kind::Problem, args: vec![INDIVIDUAL; arity], sort })
        };
        Trial {
            random: TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]),
            constants: (0..4).map(|_| declare(0, INDIVIDUAL)).collect(),
            functions: vec![declare(1, INDIVIDUAL), declare(1, INDIVIDUAL), declare(2, INDIVIDUAL)],
            equals: declare(2, FORMULA),
            predicate: declare(1, FORMULA),
            terms,
            formulas: Vec::new(),
            leaves: Vec::new(),
            graph: Graph::default(),
        }
    }

    fn below(&mut self, bound: usize) -> usize {
        self.random.next_u32() as usize % bound
    }

    fn apply(&mut self, sym: Sym, depth: usize) -> Term {
        let args: Vec<Term> = (0..self.terms.symbol(sym).args.len()).map(|_| self.term(depth)).collect();
        self.terms.app(sym, &args)
    }

    fn term(&mut self, depth: usize) -> Term {
        let is_constant = depth == 0 || self.below(3) == 0;
        let symbols = if is_constant { self.constants.clone() } else { self.functions.clone() };
        let sym = symbols[self.below(symbols.len())];
        self.apply(sym, depth.saturating_sub(1))
    }

    /// Adds a few leaves, now and then drops one, and brings the graph up to date as a round does.
    fn round(&mut self) {
        if !self.leaves.is_empty() && self.below(4) == 0 {
            let place = self.below(self.leaves.len());
            self.leaves.remove(place);
        }
        for sym in [self.equals, self.predicate] {
            let formula = self.apply(sym, 2);
            if !self.formulas.contains(&formula) {
                self.leaves.push(self.formulas.len() as Var);
                self.formulas.push(formula);
            }
        }
        let describe = |var: Var| Leaf { formula: self.formulas[var as usize], generation: var % 3 };
        for var in self.graph.update(&self.terms, &self.leaves, describe) {
            let formula = self.formulas[var as usize];
            if let Some([left, right]) = self.terms.split(formula, self.equals) {
                self.graph.merge(left, right, formula);
            }
        }
        self.graph.finish(&self.terms);
    }

    fn branch(&self) -> Vec<Term> {
        self.leaves.iter().map(|&var| self.formulas[var as usize]).collect()
    }

    fn subterms(&self) -> Vec<Term> {
        self.terms.subterms(&self.branch(), |_| true)
    }

    /// A name for the class of each subterm of the branch, and of some other terms.
    fn naive_classes(&self, others: &[Term]) -> FxHashMap<Term, Term> {
        let branch = self.branch();
        let all = self.terms.subterms(&[&branch[..], others].concat(), |_| true);
        let equations: Vec<[Term; 2]> = branch.iter().filter_map(|&leaf| self.terms.split(leaf, self.equals)).collect();
        let mut names: FxHashMap<Term, Term> = all.iter().map(|&term| (term, term)).collect();
        loop {
            let are_congruent = |one: Term, other: Term| {
                let mut args = self.terms.args(one).iter().zip(self.terms.args(other));
                self.terms.head(one) == self.terms.head(other) && args.all(|(left, right)| names[left] == names[right])
            };
            let must_merge = |&[one, other]: &[Term; 2]| {
                names[&one] != names[&other] && (equations.contains(&[one, other]) || are_congruent(one, other))
            };
            let Some(pair) = pairs(&all).find(must_merge) else { return names };
            let [old, new] = pair.map(|term| names[&term]);
            for name in names.values_mut().filter(|name| **name == old) {
                *name = new;
            }
        }
    }

    /// Whether one side of an equation has taken the place of the other at exactly one place.
    fn is_one_replacement(&self, before: Term, after: Term, sides: [Term; 2]) -> bool {
        if sides == [before, after] || sides == [after, before] {
            return true;
        }
        let args = self.terms.args(before).iter().zip(self.terms.args(after));
        match args.filter(|(old, new)| old != new).collect::<Vec<_>>()[..] {
            [(&old, &new)] => {
                self.terms.head(before) == self.terms.head(after) && self.is_one_replacement(old, new, sides)
            }
            _ => false,
        }
    }
}

fn pairs(terms: &[Term]) -> impl Iterator<Item = [Term; 2]> {
    terms.iter().flat_map(|&one| terms.iter().map(move |&other| [one, other]))
}

/// Runs a check after each round of each trial.
fn after_each_round(mut check: impl FnMut(&mut Trial, &str)) {
    for seed in 0..40 {
        let mut trial = Trial::new(seed);
        for round in 0..8 {
            trial.round();
            check(&mut trial, &format!("seed {seed}, round {round}"));
        }
    }
}

#[test]
fn the_classes_are_those_of_the_naive_closure() {
    let mut equal_strangers = 0;
    after_each_round(|trial, when| {
        let strangers: Vec<Term> = (0..4).map(|_| trial.term(2)).collect();
        let names = trial.naive_classes(&strangers);
        let subterms = trial.subterms();
        let Trial { graph, terms, .. } = trial;
        assert_eq!(graph.size(), subterms.len(), "{when}");
        for [one, other] in pairs(&subterms) {
            assert_eq!(graph.class_of(one) == graph.class_of(other), names[&one] == names[&other], "{when}");
        }
        for stranger in strangers {
            let equal = subterms.iter().find(|term| names[term] == names[&stranger]);
            assert_eq!(graph.evaluate(terms, stranger), equal.and_then(|&term| graph.class_of(term)), "{when}");
            equal_strangers += usize::from(equal.is_some() && !subterms.contains(&stranger));
        }
    });
    assert!(equal_strangers > 20, "{equal_strangers}");
}

#[test]
fn an_explanation_leads_to_its_target_by_single_replacements() {
    let mut long = 0;
    after_each_round(|trial, when| {
        let mut budget = Budget::new(Limits::default());
        let branch = trial.branch();
        for [from, to] in pairs(&trial.subterms()) {
            if trial.graph.class_of(from) != trial.graph.class_of(to) {
                continue;
            }
            let steps =
                Explainer::new(&trial.graph, INDIVIDUAL, &mut trial.terms, &mut budget).explain(from, to).unwrap();
            long += usize::from(steps.len() > 2);
            let mut current = from;
            for Replacement { equation, result } in steps {
                assert!(branch.contains(&equation), "{when}");
                let sides = trial.terms.split(equation, trial.equals).unwrap();
                assert!(trial.is_one_replacement(current, result, sides), "{when}");
                current = result;
            }
            assert_eq!(current, to, "{when}");
        }
    });
    assert!(long > 500, "{long}");
}

#[test]
fn the_index_lists_each_class_and_each_signature_once() {
    after_each_round(|trial, when| {
        let subterms = trial.subterms();
        let branch = trial.branch();
        let Trial { graph, terms, .. } = trial;
        for &term in &subterms {
            let class = graph.class_of(term).unwrap();
            assert_eq!(graph.of_sort(terms.sort(term)).iter().filter(|&&other| other == class).count(), 1, "{when}");
            assert_eq!(graph.class_of(graph.node(class).representative), Some(class), "{when}");
            let has_leaf = branch.iter().any(|&leaf| graph.class_of(leaf) == Some(class));
            assert_eq!(graph.node(class).leaf.is_some(), has_leaf, "{when}");

            let head = terms.head(term);
            let args: Vec<_> = terms.args(term).iter().map(|&arg| graph.class_of(arg).unwrap()).collect();
            let count = |nodes: &[_]| nodes.iter().filter(|&&id| graph.node(id).args[..] == args[..]).count();
            assert_eq!(count(graph.with_head(head)), 1, "{when}");
            for (place, &arg) in args.iter().enumerate() {
                assert_eq!(count(graph.with_argument(head, place, arg)), 1, "{when}");
            }
        }
    });
}
