//! A compiled rule: Rust functions that match its premises and build its conclusions.

use crate::program::{Builder, Env, Matcher, Unifier};
use pgeon_core::rules::{Effect, Recurrence, Slot};
use pgeon_core::term::{Sort, Sym, Term, Terms};

/// One premise, or one tail.
#[derive(Clone, Copy)]
pub struct Premise {
    /// The outermost symbol of every match, if there is only one.
    pub head: Option<Sym>,
    /// For a premise, the metavariables that it shares with others. For a tail, its own and then those that it reads.
    pub slots: &'static [Slot],
    /// The compiled pattern, with a tail's constraints.
    pub matches: Matcher,
    /// Builds the premise from metavariables, for engines that look for a formula's opposite.
    pub build: Option<Builder>,
}

impl Premise {
    /// A premise or tail with these parts.
    pub const fn new(head: Option<Sym>, slots: &'static [Slot], matches: Matcher) -> Self {
        Premise { head, slots, matches, build: None }
    }

    /// The same, able to build what it matches.
    pub fn built_by(self, build: Builder) -> Self {
        Premise { build: Some(build), ..self }
    }
}

/// The pattern for one branch.
#[derive(Clone, Default)]
pub struct Pattern {
    /// Each matches another formula.
    pub premises: Vec<Premise>,
    /// They share out the rest of the branch.
    pub tails: Vec<Premise>,
}

/// A source of values for a metavariable.
#[derive(Clone, Copy)]
pub enum Generator {
    /// `@fresh()`: a new free variable.
    Fresh(Sort),
    /// `@skolem()`: a new symbol, applied to the free variables of the premises, those of a metavariable first.
    Skolem(Sort, Option<Slot>),
    /// `@skolem(A, B)`: a new symbol, applied to these terms.
    Applied(Sort, &'static [Builder]),
    /// `@constant()`: a new constant.
    Constant(Sort),
    /// `@term()`: every ground term, smallest first.
    Term(Sort),
    /// `@branch()`: every closed term on the branch.
    Branch(Sort),
    /// `@subformula()`: every closed part of the problem, or of the given term.
    Subformula(Sort, Option<Builder>),
    /// `@names(f, A)`: the problem's constants of a type, joined by a symbol; the given term if there is none.
    Names(Sort, Sym, Builder),
    /// `A[S <- T]`: `A` with one occurrence of `S` replaced by `T`; with the flag, `A[S <-> T]`, either by the other.
    Replace([Builder; 3], bool),
    /// A user's function.
    Extern(fn(&mut Terms, &Env) -> Option<Vec<Term>>),
}

/// One step of a rule's `where` block.
#[derive(Clone, Copy)]
pub enum Clause {
    /// Defines a metavariable.
    Let(Slot, Builder),
    /// A condition on terms.
    Test(fn(&mut Terms, &Env) -> Option<()>),
    /// Gives a metavariable each value of a generator in turn.
    Generate(Slot, Generator),
    /// The formula is on the branch.
    Present(Builder),
    /// The formula is not on the branch.
    Absent(Builder),
    /// Nothing on the branch matches.
    Unmatched(Matcher),
    /// No formulas on the branch match these premises together and then meet these clauses.
    Excluded(&'static [Premise], &'static [Clause]),
    /// Matches a metavariable's value, and binds the pattern's own.
    Bind(Slot, Matcher),
    /// Computes the rule's next substitution.
    Unify([Builder; 2], Unifier),
    /// Defines a metavariable as a term under the substitution with this number.
    Apply(Slot, Builder, usize),
}

/// A part of a branch on a rule's right side.
#[derive(Clone, Copy)]
pub enum Item {
    /// One formula.
    Formula(Builder),
    /// A formula for each member of the tail with this number, after the substitutions with these numbers.
    Tail(usize, &'static [usize], Builder),
}

/// What becomes of the branches that a rule did not match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rest {
    /// They stay, under the substitutions with these numbers.
    Kept(&'static [usize]),
    /// They go.
    Dropped,
    /// There must be none.
    Forbidden,
}

/// A branch of the right side that stands for one branch for each member of a tail. There the tail is the others.
#[derive(Clone, Copy)]
pub struct Spread {
    /// The branch's place on the right side.
    pub branch: usize,
    /// The tail's number. It must have a member.
    pub tail: usize,
    /// Binds the metavariables of the member.
    pub matches: Matcher,
}

/// A tail joined into one term: `f(M1, f(M2, LAST))` for the members `M1` and `M2`.
#[derive(Clone, Copy)]
pub struct Fold {
    /// The metavariable that it defines.
    pub slot: Slot,
    /// The tail's number.
    pub tail: usize,
    /// The symbol between the members.
    pub sym: Sym,
    /// What comes after them.
    pub last: Builder,
}

/// An inference rule.
#[derive(Clone)]
pub struct Rule {
    /// Its name in the spec.
    pub name: &'static str,
    /// The rule as its author wrote it.
    pub source: &'static str,
    /// What it does.
    pub effect: Effect,
    /// The number of its metavariables.
    pub slots: usize,
    /// One pattern for each branch that it matches.
    pub left: Vec<Pattern>,
    /// Its `where` block.
    pub clauses: Vec<Clause>,
    /// The branches that it makes.
    pub right: Vec<Vec<Item>>,
    /// The other branches.
    pub rest: Rest,
    /// If its tails only say that the rest of the branch stays, what it does to its premises. The loop checks go by
    /// that.
    pub in_context: Option<Effect>,
    /// The branch that it makes for each member of a tail.
    pub spread: Option<Spread>,
    /// The tails that it joins into one term each.
    pub folds: Vec<Fold>,
    /// What is claimed, if it brings its premise back.
    pub recurrence: Option<Recurrence>,
}

impl Rule {
    /// A rule with one empty pattern and no conclusions.
    pub fn new(name: &'static str, effect: Effect, slots: usize, source: &'static str) -> Self {
        Rule {
            name,
            source,
            effect,
            slots,
            left: vec![Pattern::default()],
            clauses: Vec::new(),
            right: Vec::new(),
            rest: Rest::Kept(&[]),
            in_context: None,
            spread: None,
            folds: Vec::new(),
            recurrence: None,
        }
    }

    /// Starts the pattern of another branch.
    pub fn beside(mut self) -> Self {
        self.left.push(Pattern::default());
        self
    }

    /// Removes the pattern, for a tree rule that matches no branch in particular.
    pub fn anywhere(self) -> Self {
        Rule { left: Vec::new(), ..self }
    }

    /// Adds a premise to the last pattern.
    pub fn premise(mut self, premise: Premise) -> Self {
        if let Some(pattern) = self.left.last_mut() {
            pattern.premises.push(premise);
        }
        self
    }

    /// Adds a tail to the last pattern.
    pub fn tail(mut self, tail: Premise) -> Self {
        if let Some(pattern) = self.left.last_mut() {
            pattern.tails.push(tail);
        }
        self
    }

    /// Adds a step of the `where` block.
    pub fn clause(mut self, clause: Clause) -> Self {
        self.clauses.push(clause);
        self
    }

    /// Adds a branch to the right side.
    pub fn branch(mut self, items: &[Item]) -> Self {
        self.right.push(items.to_vec());
        self
    }

    /// Makes the last branch one for each member of a tail.
    pub fn for_each(self, tail: usize, matches: Matcher) -> Self {
        Rule { spread: Some(Spread { branch: self.right.len() - 1, tail, matches }), ..self }
    }

    /// Says that it brings its premise back.
    pub fn recurs(self, recurrence: Recurrence) -> Self {
        Rule { recurrence: Some(recurrence), ..self }
    }

    /// Joins a tail into one term.
    pub fn fold(mut self, fold: Fold) -> Self {
        self.folds.push(fold);
        self
    }

    /// Says what becomes of the other branches.
    pub fn rest(self, rest: Rest) -> Self {
        Rule { rest, ..self }
    }

    /// Says that its tails are contexts, and what it does to its premises.
    pub fn in_context(self, effect: Effect) -> Self {
        Rule { in_context: Some(effect), ..self }
    }
}

/// A rewrite rule.
#[derive(Clone, Copy)]
pub struct Rewrite {
    /// The outermost symbol of its left side.
    pub head: Sym,
    /// Rewrites a term at its root.
    pub apply: fn(&mut Terms, Term) -> Option<Term>,
}
