//! Terms as plain trees, with naive algorithms that share nothing with those under test.

use crate::clausal::store::{Role, Store, is_variable, symbol_index};
use crate::settings::saturation::VARIABLES;
use pgeon_core::term::{Sort, Sym, Term};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use std::collections::BTreeMap;

/// The number of arguments of each function.
pub const ARITIES: [usize; 6] = [0, 0, 1, 1, 2, 2];

/// The variables. Two of them share a bit in a summary.
pub const VARIABLE_NUMBERS: [usize; 4] = [0, 1, 2, 64];

const SORT: Sort = Sort(0);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tree {
    Variable(usize),
    /// A function, by its place in [`ARITIES`].
    App(usize, Vec<Tree>),
}

pub type Bindings = BTreeMap<usize, Tree>;

impl Tree {
    /// The tree and all below it, once for each occurrence.
    pub fn subtrees(&self) -> Vec<&Tree> {
        let mut all = vec![self];
        if let Tree::App(_, args) = self {
            all.extend(args.iter().flat_map(Tree::subtrees));
        }
        all
    }

    pub fn occurrences(&self, part: &Tree) -> usize {
        self.subtrees().into_iter().filter(|&subtree| subtree == part).count()
    }

    pub fn map_variables(&self, value: &impl Fn(usize) -> Tree) -> Tree {
        match self {
            Tree::Variable(number) => value(*number),
            Tree::App(function, args) => {
                Tree::App(*function, args.iter().map(|arg| arg.map_variables(value)).collect())
            }
        }
    }

    pub fn substitute(&self, bindings: &Bindings) -> Tree {
        self.map_variables(&|number| bindings.get(&number).cloned().unwrap_or(Tree::Variable(number)))
    }

    /// The tree with variables that no generated tree has.
    pub fn renamed_apart(&self) -> Tree {
        self.map_variables(&|number| Tree::Variable(number + VARIABLES))
    }

    pub fn to_term(&self, store: &mut Store) -> Term {
        match self {
            Tree::Variable(number) => Term::at(*number as u32),
            Tree::App(function, args) => {
                let args: Vec<Term> = args.iter().map(|arg| arg.to_term(store)).collect();
                store.app(symbol(*function), &args)
            }
        }
    }

    pub fn from_term(store: &Store, term: Term) -> Tree {
        if is_variable(term) {
            return Tree::Variable(term.index());
        }
        let function = symbol_index(store.terms.head(term)) - symbol_index(symbol(0));
        Tree::App(function, store.terms.args(term).iter().map(|&arg| Tree::from_term(store, arg)).collect())
    }
}

/// A function's symbol in a [`store`]. They follow the variables and equality.
pub fn symbol(function: usize) -> Sym {
    Sym((VARIABLES + 1 + function) as u32)
}

/// A store that has the functions.
pub fn store() -> Store {
    let mut store = Store::new(SORT);
    for (function, arity) in ARITIES.into_iter().enumerate() {
        let sym = store.declare(Role::Function(symbol(function)), vec![SORT; arity], SORT);
        assert_eq!(sym, symbol(function));
    }
    store
}

/// Extends some bindings so that they turn `pattern` into `tree`, and says whether that can be done.
pub fn matches(pattern: &Tree, tree: &Tree, bindings: &mut Bindings) -> bool {
    match (pattern, tree) {
        (Tree::Variable(number), _) => bindings.entry(*number).or_insert_with(|| tree.clone()) == tree,
        (Tree::App(function, patterns), Tree::App(other, args)) => {
            function == other && patterns.iter().zip(args).all(|(pattern, arg)| matches(pattern, arg, bindings))
        }
        (Tree::App(..), Tree::Variable(_)) => false,
    }
}

pub fn is_instance(tree: &Tree, pattern: &Tree) -> bool {
    matches(pattern, tree, &mut Bindings::new())
}

/// Robinson's algorithm: the most general common instance of two trees.
pub fn unify(left: &Tree, right: &Tree) -> Option<Tree> {
    let mut pairs = left.subtrees().into_iter().zip(right.subtrees());
    let disagreement = pairs.find(|pair| match pair {
        (Tree::App(function, _), Tree::App(other, _)) => function != other,
        (one, other) => one != other,
    });
    match disagreement {
        None => Some(left.clone()),
        Some((&Tree::Variable(number), value) | (value, &Tree::Variable(number))) => {
            if value.occurrences(&Tree::Variable(number)) > 0 {
                return None;
            }
            let binding = Bindings::from([(number, value.clone())]);
            unify(&left.substitute(&binding), &right.substitute(&binding))
        }
        Some(_) => None,
    }
}

fn constants() -> impl Strategy<Value = Tree> {
    (0..2_usize).prop_map(|function| Tree::App(function, Vec::new()))
}

fn over(leaves: impl Strategy<Value = Tree> + 'static, depth: u32) -> BoxedStrategy<Tree> {
    let leaves = leaves.boxed();
    let mut trees = leaves.clone();
    for _ in 0..depth {
        let applications = (2..ARITIES.len(), [trees.clone(), trees])
            .prop_map(|(function, args)| Tree::App(function, args[..ARITIES[function]].to_vec()));
        trees = prop_oneof![1 => leaves.clone(), 3 => applications].boxed();
    }
    trees
}

/// Trees of at most this depth.
pub fn trees(depth: u32) -> BoxedStrategy<Tree> {
    let variables = prop::sample::select(&VARIABLE_NUMBERS[..]).prop_map(Tree::Variable);
    over(prop_oneof![1 => constants(), 2 => variables], depth)
}

pub fn ground_trees(depth: u32) -> BoxedStrategy<Tree> {
    over(constants(), depth)
}

pub fn substitutions() -> impl Strategy<Value = Bindings> {
    prop::collection::btree_map(prop::sample::select(&VARIABLE_NUMBERS[..]), trees(1), 0..4)
}

/// Pairs of trees, of which many are alike enough to match or to unify.
pub fn related_pairs(depth: u32) -> impl Strategy<Value = (Tree, Tree)> {
    let instances = (trees(depth), substitutions(), substitutions())
        .prop_map(|(tree, one, other)| (tree.substitute(&one), tree.substitute(&other)));
    prop_oneof![1 => (trees(depth), trees(depth)), 2 => instances]
}

/// Runs a test on this many values, which are the same in each run.
pub fn check<S: Strategy>(cases: u32, values: S, test: impl Fn(S::Value)) {
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let result = runner.run(&values, |value| {
        test(value);
        Ok(())
    });
    result.unwrap();
}
