//! What a generated crate hands to the runtime: a signature, compiled rules, strategies and their plans.

mod dialects;
mod extensions;
mod plan;
mod rule;
mod semantics;
mod signature;
mod strategy;

pub use dialects::{Convention, Dialects, Keyword, Operator};
#[doc(hidden)]
pub use extensions::patterns_in;
pub use plan::{Choice, Engine, Labels, Linked, Move, Part, Presentation};
pub use rule::{
    Builder, Clause, Effect, Env, Fold, Generator, Item, Matcher, Pattern, Premise, Recurrence, Rest, Rewrite, Rule,
    RuleId, Slot, Spread, Unifier, most_general,
};
pub use semantics::{Condition, Domain, Element, Fixpoint, Meaning, SUBFORMULA, Semantics, TRUE, Values, WORLDS};
pub use signature::{Input, Signature, Template};
pub use strategy::{Named, Strategy};

/// A calculus with its strategies, ready to prove with.
#[derive(Clone)]
pub struct Calculus {
    /// The prover's name.
    pub name: &'static str,
    /// Types, symbols, notation and the mapping of standard input.
    pub signature: Signature,
    /// The rules; a [`RuleId`] is a place in this list.
    pub rules: Vec<Rule>,
    /// The rewrite rules, tried in this order.
    pub rewrites: Vec<Rewrite>,
    /// The named strategies.
    pub strategies: Vec<Named>,
    /// The main strategy's place among them.
    pub main: usize,
    /// Branches are multisets.
    pub multiset: bool,
    /// The author claims that extra or kept formulas never harm.
    pub monotone: bool,
    /// How to read a Kripke model off open branches.
    pub readings: Vec<(Reading, Rule)>,
    /// The properties that the model's relation is closed under.
    pub frame: Vec<Frame>,
}

impl Calculus {
    pub(crate) fn has_eventualities(&self) -> bool {
        self.rules.iter().any(|rule| rule.recurrence.is_some_and(|it| it.is_eventuality))
    }

    /// The calculus with these rules made branch rules.
    pub(crate) fn without_contexts(&self, contexts: &[(RuleId, Effect)]) -> Calculus {
        let mut calculus = self.clone();
        for &(rule, effect) in contexts {
            let rule = &mut calculus.rules[rule.0];
            rule.effect = effect;
            rule.left.iter_mut().for_each(|pattern| pattern.tails.clear());
            rule.right.iter_mut().for_each(|items| items.retain(|item| matches!(item, Item::Formula(_))));
        }
        calculus
    }
}

/// What a `model` declaration says of each match. The worlds and the fact are its rule's conclusions, in the order
/// written; `true` stands for a world that a label names, and `false` for the branch itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    /// A fact holds at a world.
    Holds(bool),
    /// One world sees another.
    Edge(bool, bool),
}

/// A way to complete a relation between worlds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Frame {
    /// Every world sees itself.
    Reflexive,
    /// Every edge goes both ways.
    Symmetric,
    /// Every path is an edge.
    Transitive,
    /// A world that sees none sees itself.
    Serial,
}
