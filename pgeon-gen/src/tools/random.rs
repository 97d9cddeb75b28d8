//! Random problems in the language that some calculi share, and smaller versions of a problem.

use crate::calculus::Spec;
use fastrand::Rng;
use pgeon_runtime::calculus::{Input, Signature, Template};
use pgeon_runtime::term::{Kind, Sort, Sym, Symbol};
use std::fmt;

/// An expression in the core syntax.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expression {
    /// A symbol, an atom or a variable.
    pub head: String,
    /// The variable that it binds, if it is a binder.
    pub binds: Option<String>,
    /// Its arguments.
    pub args: Vec<Expression>,
    sort: Sort,
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let args: Vec<String> = self.args.iter().map(Expression::to_string).collect();
        match &self.binds {
            Some(variable) => write!(f, "({} {variable}. {})", self.head, args.concat()),
            None if args.is_empty() => f.write_str(&self.head),
            None => write!(f, "{}({})", self.head, args.join(", ")),
        }
    }
}

impl Expression {
    /// The expressions with one part replaced by a smaller one of its type.
    fn smaller(&self, atom: &dyn Fn(Sort) -> Expression) -> Vec<Expression> {
        let mut found: Vec<Expression> =
            self.args.iter().filter(|arg| arg.sort == self.sort && self.binds.is_none()).cloned().collect();
        found.extend((!self.args.is_empty()).then(|| atom(self.sort)));
        for (place, arg) in self.args.iter().enumerate() {
            for smaller in arg.smaller(atom) {
                let mut changed = self.clone();
                changed.args[place] = smaller;
                found.push(changed);
            }
        }
        found
    }
}

/// A problem for `-e`.
#[derive(Clone, Debug)]
pub struct Sequent {
    /// The premises.
    pub premises: Vec<Expression>,
    /// The conjecture, if the calculi can take one.
    pub conjecture: Option<Expression>,
}

impl fmt::Display for Sequent {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let premises: Vec<String> = self.premises.iter().map(Expression::to_string).collect();
        write!(
            f,
            "{} |- {}",
            premises.join(", "),
            self.conjecture.as_ref().map(Expression::to_string).unwrap_or_default()
        )
    }
}

/// The symbols that users write, and that all of some calculi have.
pub struct Language {
    symbols: Vec<Symbol>,
    formula: Sort,
    term: Sort,
    conjectures: bool,
    taken: Vec<String>,
}

/// Whether a symbol is for users: the input mapping uses it; or there is none for connectives.
fn is_public(signature: &Signature, sym: Sym) -> bool {
    fn uses(template: &Template, sym: Sym) -> bool {
        matches!(template, Template::App(head, args) if *head == sym || args.iter().any(|arg| uses(arg, sym)))
    }
    let connectives =
        signature.inputs.iter().filter(|it| !matches!(it.0, Input::Axiom | Input::Global | Input::Conjecture));
    connectives.clone().next().is_none() || connectives.flat_map(|it| &it.2).any(|template| uses(template, sym))
}

impl Language {
    /// The language of the first spec, as far as the others share it.
    pub fn shared(specs: &[&Spec]) -> Language {
        let first = &specs[0].signature;
        let has = |spec: &&Spec, wanted: &Symbol| {
            let same = |it: &Symbol| {
                it.name == wanted.name
                    && it.args.len() == wanted.args.len()
                    && (it.kind == Kind::Connective) == (wanted.kind == Kind::Connective)
            };
            spec.signature
                .symbols
                .iter()
                .position(same)
                .is_some_and(|place| is_public(&spec.signature, Sym(place as u32)))
        };
        Language {
            symbols: first
                .symbols
                .iter()
                .filter(|symbol| specs.iter().all(|spec| has(spec, symbol)))
                .cloned()
                .collect(),
            formula: first.formula_sort(),
            term: first.term_sort(),
            conjectures: specs.iter().all(|spec| spec.signature.mapping(Input::Conjecture).is_some()),
            taken: specs.iter().flat_map(|spec| &spec.signature.symbols).map(|symbol| symbol.name.clone()).collect(),
        }
    }

    /// The names of its symbols.
    pub fn symbols(&self) -> Vec<&str> {
        self.symbols.iter().map(|symbol| symbol.name.as_str()).collect()
    }

    fn atom(&self, sort: Sort, number: usize, args: Vec<Expression>) -> Expression {
        let mut head = if sort == self.term { ["a", "b", "c"] } else { ["p", "q", "r"] }[number].to_string();
        while self.taken.contains(&head) {
            head.push('\'');
        }
        Expression { head, binds: None, args, sort }
    }

    /// An expression of a type, with about `size` symbols of the calculus.
    fn expression(&self, rng: &mut Rng, sort: Sort, size: usize, scope: &[Expression]) -> Expression {
        let fitting = self.symbols.iter().filter(|it| it.sort == sort && it.args.is_empty() == (size == 0));
        let Some(symbol) = rng.choice(fitting.collect::<Vec<_>>()).filter(|_| size > 0 || rng.usize(..8) == 0) else {
            let variable = rng.choice(scope).filter(|_| rng.usize(..5) > 0).cloned();
            if let Some(variable) = variable.clone().filter(|variable| variable.sort == sort) {
                return variable;
            }
            let number = rng.usize(..3).min(rng.usize(..4));
            let quantified =
                sort != self.term && number < 2 && self.symbols.iter().any(|it| it.kind == Kind::Binder(self.term));
            let args = (0..usize::from(quantified) * (number + 1))
                .map(|_| self.expression(rng, self.term, 0, scope))
                .collect();
            return self.atom(sort, number, args);
        };
        let (mut scope, mut binds) = (scope.to_vec(), None);
        if let Kind::Binder(sort) = symbol.kind {
            let head = binds.insert(format!("x{}", scope.len())).clone();
            scope.push(Expression { head, binds: None, args: Vec::new(), sort });
        }
        let mut left = size.saturating_sub(1);
        let args = symbol.args.iter().enumerate().map(|(place, &arg)| {
            let share = if place + 1 == symbol.args.len() {
                left
            } else if arg == sort {
                rng.usize(..=left)
            } else {
                0
            };
            left -= share;
            self.expression(rng, arg, share, &scope)
        });
        Expression { head: symbol.name.clone(), binds, args: args.collect(), sort }
    }

    /// A problem whose formulas have up to `size` symbols each.
    pub fn problem(&self, rng: &mut Rng, size: usize) -> Sequent {
        let count = if self.conjectures { rng.usize(..3) } else { rng.usize(1..4) };
        let mut formula = || {
            let size = rng.usize(..=size);
            self.expression(rng, self.formula, size, &[])
        };
        Sequent { premises: (0..count).map(|_| formula()).collect(), conjecture: self.conjectures.then(formula) }
    }

    /// The problems that are one step smaller.
    pub fn shrink(&self, problem: &Sequent) -> Vec<Sequent> {
        let atom = |sort: Sort| self.atom(sort, 0, Vec::new());
        let mut found = Vec::new();
        for (place, premise) in problem.premises.iter().enumerate() {
            let can_go = problem.premises.len() > 1 || problem.conjecture.is_some();
            for replacement in can_go.then_some(None).into_iter().chain(premise.smaller(&atom).into_iter().map(Some)) {
                let mut changed = problem.clone();
                changed.premises.splice(place..=place, replacement);
                found.push(changed);
            }
        }
        let conjectures = problem.conjecture.iter().flat_map(|conjecture| conjecture.smaller(&atom));
        found.extend(conjectures.map(|conjecture| Sequent { conjecture: Some(conjecture), ..problem.clone() }));
        found
    }
}
