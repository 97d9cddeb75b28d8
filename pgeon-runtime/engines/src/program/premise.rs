//! The patterns that a search uses most: premises, tails and conclusions. Each runs as Rust if it has been compiled.

use super::env::{Builder, Env, Matcher};
use super::walk;
use pgeon_core::rules::{Pattern, Slot, Tail};
use pgeon_core::term::{Sym, Term, Terms};

/// A premise or a tail, ready to be matched.
#[derive(Clone)]
pub struct Premise {
    /// The outermost symbol of every match, if there is only one.
    pub(crate) head: Option<Sym>,
    /// For a premise, the metavariables that it shares with others. For a tail, its own and then those that it reads.
    pub(crate) slots: Vec<Slot>,
    pub(crate) matching: Matching,
    /// How to build it from metavariables, for the engine that looks for the other half of a closure.
    pub(crate) sought: Option<Formula>,
}

/// How a premise is matched.
#[derive(Clone)]
pub(crate) enum Matching {
    Compiled(Matcher),
    Pattern(Pattern),
    Tail(Tail),
}

impl Premise {
    pub(crate) fn walked(pattern: &Pattern, slots: Vec<Slot>) -> Self {
        Premise { head: pattern.head(), slots, matching: Matching::Pattern(pattern.clone()), sought: None }
    }

    pub(crate) fn walked_tail(tail: &Tail, slots: Vec<Slot>) -> Self {
        Premise { head: tail.pattern.head(), slots, matching: Matching::Tail(tail.clone()), sought: None }
    }

    /// Whether `formula` matches. The metavariables that had no value get one, even if it then fails.
    #[inline]
    pub(crate) fn matches(&self, terms: &mut Terms, formula: Term, env: &mut Env) -> bool {
        match &self.matching {
            Matching::Compiled(matcher) => matcher(terms, formula, env).is_some(),
            Matching::Pattern(pattern) => walk::matches(terms, pattern, formula, env),
            Matching::Tail(tail) => matches_tail(terms, tail, formula, env),
        }
    }

    /// `env`, extended by a match with `formula`.
    #[inline]
    pub(crate) fn extend(&self, terms: &mut Terms, formula: Term, env: &Env) -> Option<Env> {
        if self.head.is_some_and(|head| head != terms.head(formula)) {
            return None;
        }
        let mut env = env.clone();
        self.matches(terms, formula, &mut env).then_some(env)
    }

    /// What a tail binds for `formula`, if it can take it.
    pub(crate) fn take(&self, terms: &mut Terms, formula: Term, env: &Env) -> Option<Term> {
        self.extend(terms, formula, env)?.get(self.slots[0])
    }
}

fn matches_tail(terms: &mut Terms, tail: &Tail, formula: Term, env: &mut Env) -> bool {
    if !walk::matches(terms, &tail.pattern, formula, env) {
        return false;
    }
    tail.constraints.iter().all(|(wanted, constraint)| match env.get(tail.slot) {
        Some(member) => walk::matches(terms, constraint, member, &mut env.clone()) == *wanted,
        None => false,
    })
}

/// The premises and the tails for one branch.
#[derive(Clone, Default)]
pub(crate) struct BranchPattern {
    pub premises: Vec<Premise>,
    pub tails: Vec<Premise>,
}

/// A formula of a rule, ready to be built.
#[derive(Clone)]
pub(crate) enum Formula {
    Compiled(Builder),
    Pattern(Pattern),
}

impl Formula {
    /// It fails if a metavariable has no value, or a bound variable would leave its binder.
    #[inline]
    pub fn build(&self, terms: &mut Terms, env: &Env) -> Option<Term> {
        match self {
            Formula::Compiled(builder) => builder(terms, env),
            Formula::Pattern(pattern) => walk::build(terms, pattern, env),
        }
    }
}
