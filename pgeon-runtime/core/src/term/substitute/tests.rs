//! Unification against Robinson's algorithm on plain trees, which has no trail, no sharing and no shortcuts.

use crate::term::{Kind, Sort, Substitution, Sym, Symbol, Term, Terms};

const THING: Sort = Sort(0);
const OTHER: Sort = Sort(1);

/// The symbols `a`, `b`, `f`, `g` and `h`, and the binder `all`.
const A: Sym = Sym(0);
const B: Sym = Sym(1);
const F: Sym = Sym(2);
const G: Sym = Sym(3);
const H: Sym = Sym(4);
const ALL: Sym = Sym(5);

fn store() -> Terms {
    let symbol = |kind, args: &[Sort], sort| Symbol { name: String::new(), kind, args: args.to_vec(), sort };
    Terms::new(&[
        symbol(Kind::Problem, &[], THING),
        symbol(Kind::Problem, &[], OTHER),
        symbol(Kind::Problem, &[THING], THING),
        symbol(Kind::Problem, &[THING, THING], THING),
        symbol(Kind::Problem, &[THING], OTHER),
        symbol(Kind::Binder(THING), &[THING], THING),
    ])
}

#[derive(Clone, Debug, PartialEq)]
struct Tree {
    head: Sym,
    args: Vec<Tree>,
}

impl Tree {
    fn of(terms: &Terms, term: Term) -> Tree {
        Tree { head: terms.head(term), args: terms.args(term).iter().map(|&arg| Tree::of(terms, arg)).collect() }
    }

    fn contains(&self, part: &Tree) -> bool {
        self == part || self.args.iter().any(|arg| arg.contains(part))
    }

    fn replace(&mut self, variable: &Tree, value: &Tree) {
        if self == variable {
            *self = value.clone();
        } else {
            self.args.iter_mut().for_each(|arg| arg.replace(variable, value));
        }
    }

    fn has_loose_variable(&self, terms: &Terms, binders: u32) -> bool {
        match terms.symbol(self.head).kind {
            Kind::Bound(index) => index >= binders,
            Kind::Binder(_) => self.args[0].has_loose_variable(terms, binders + 1),
            _ => self.args.iter().any(|arg| arg.has_loose_variable(terms, binders)),
        }
    }

    /// The leftmost pair of subterms that differ at their tops.
    fn disagreement(&self, other: &Tree) -> Option<[Tree; 2]> {
        if self.head != other.head {
            return Some([self.clone(), other.clone()]);
        }
        self.args.iter().zip(&other.args).find_map(|(own, other)| own.disagreement(other))
    }
}

/// The trees `images` under a most general unifier of all the equations, if there is one.
fn robinson(terms: &Terms, mut equations: Vec<[Tree; 2]>, mut images: Vec<Tree>) -> Option<Vec<Tree>> {
    let is_variable = |tree: &Tree| terms.symbol(tree.head).kind == Kind::Variable;
    while let Some([mut variable, mut value]) = equations.iter().find_map(|[left, right]| left.disagreement(right)) {
        if !is_variable(&variable) {
            std::mem::swap(&mut variable, &mut value);
        }
        let has_same_type = terms.symbol(variable.head).sort == terms.symbol(value.head).sort;
        if !is_variable(&variable) || !has_same_type || value.contains(&variable) || value.has_loose_variable(terms, 0)
        {
            return None;
        }
        for tree in equations.iter_mut().flatten().chain(&mut images) {
            tree.replace(&variable, &value);
        }
    }
    Some(images)
}

/// Some trees, with their variables renumbered in the order of occurrence. Two most general unifiers agree on this.
fn up_to_renaming(terms: &Terms, trees: &[Tree], seen: &mut Vec<Sym>) -> Vec<Tree> {
    let mut renamed = Vec::new();
    for Tree { head, args } in trees {
        let mut head = *head;
        if terms.symbol(head).kind == Kind::Variable {
            let first = seen.iter().position(|&earlier| earlier == head).unwrap_or(seen.len());
            seen.push(head);
            head = Sym(u32::MAX - first as u32);
        }
        renamed.push(Tree { head, args: up_to_renaming(terms, args, seen) });
    }
    renamed
}

/// Makes terms from a fixed seed. They ignore the types of arguments, so that unification meets clashes of types.
struct Random {
    state: u64,
}

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.state >> 33) as usize % bound
    }

    fn term(&mut self, terms: &mut Terms, variables: &[Term], depth: u32, binders: u32) -> Term {
        let sym = match self.below(if depth == 0 { 8 } else { 20 }) {
            0 => A,
            1 => B,
            2 | 3 if binders > 0 => return terms.bound(self.below(binders as usize) as u32),
            2..=7 => return variables[self.below(variables.len())],
            8 => H,
            9 | 10 => ALL,
            11 | 12 => F,
            _ => G,
        };
        let mut args = Vec::new();
        for _ in 0..terms.symbol(sym).args.len() {
            args.push(self.term(terms, variables, depth - 1, binders + u32::from(sym == ALL)));
        }
        terms.app(sym, &args)
    }
}

#[test]
fn unification_agrees_with_robinson_on_systems_of_equations() {
    let mut random = Random { state: 1 };
    let mut terms = store();
    let variables = [THING, THING, THING, THING, OTHER, OTHER].map(|sort| terms.fresh_variable(sort));
    let mut successes = 0;
    let mut failures = 0;
    for _ in 0..2000 {
        let mut substitution = Substitution::default();
        let mut solved: Vec<[Tree; 2]> = Vec::new();
        for _ in 0..6 {
            let left = random.term(&mut terms, &variables, 2, 0);
            let right = random.term(&mut terms, &variables, 3, 0);
            solved.push([Tree::of(&terms, left), Tree::of(&terms, right)]);
            let unbound = variables.map(|variable| Tree::of(&terms, variable)).to_vec();
            let expected = robinson(&terms, solved.clone(), unbound);
            let before = substitution.bindings().to_vec();
            let images_before = variables.map(|variable| substitution.apply(&mut terms, variable));

            assert_eq!(substitution.unify(&terms, left, right), expected.is_some(), "{solved:?}");
            let images = variables.map(|variable| substitution.apply(&mut terms, variable));
            if let Some(expected) = expected {
                successes += 1;
                assert_eq!(substitution.apply(&mut terms, left), substitution.apply(&mut terms, right));
                let trees = images.map(|image| Tree::of(&terms, image));
                let renamed = |trees: &[Tree]| up_to_renaming(&terms, trees, &mut Vec::new());
                assert_eq!(renamed(&trees), renamed(&expected), "not most general for {solved:?}");

                let mut rewound = substitution.clone();
                rewound.rewind(before.len());
                assert_eq!(variables.map(|variable| rewound.apply(&mut terms, variable)), images_before);
            } else {
                failures += 1;
                assert_eq!(substitution.bindings(), before);
                assert_eq!(images, images_before);
                solved.pop();
            }
        }
    }
    assert!(successes > 1000 && failures > 1000, "{successes} successes and {failures} failures");
}

#[test]
fn the_occurs_check_sees_through_a_chain_of_bindings_that_doubles_in_size() {
    let mut terms = store();
    let variables: Vec<Term> = (0..100).map(|_| terms.fresh_variable(THING)).collect();
    let mut substitution = Substitution::default();
    for pair in variables.windows(2) {
        let double = terms.app(G, &[pair[0], pair[0]]);
        assert!(substitution.unify(&terms, pair[1], double));
    }
    assert!(!substitution.unify(&terms, variables[0], variables[99]));
    let unrelated = terms.fresh_variable(THING);
    assert!(substitution.unify(&terms, unrelated, variables[99]));
}

#[test]
fn a_variable_takes_no_value_of_another_type_and_none_that_a_binder_would_lose() {
    let mut terms = store();
    let variable = terms.fresh_variable(THING);
    let other = terms.app(B, &[]);
    assert!(!Substitution::default().unify(&terms, variable, other));

    let bound = terms.bound(0);
    let body = terms.app(F, &[bound]);
    let [with_variable, with_body] = [variable, body].map(|inner| terms.app(ALL, &[inner]));
    assert!(!Substitution::default().unify(&terms, with_variable, with_body));
    assert!(Substitution::default().unify(&terms, variable, with_body));
}
