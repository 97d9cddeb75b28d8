//! What the generator found out about a strategy.

use super::{RuleId, Strategy};
use std::sync::Arc;

/// A way to search. All of them share the compiled rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// The paper's streams, in the paper's order.
    Reference,
    /// Streams in which a star visits each state once.
    Streams,
    /// Backtracking on one branch at a time.
    Search,
    /// Backtracking with free variables, which closure binds across branches.
    Unification,
    /// Rule instances as clauses, with conflict-driven learning.
    Learning,
}

/// A rule under a star.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Move {
    /// The rule.
    pub rule: RuleId,
    /// No proof is lost by applying it to its first match and never undoing that.
    pub commit: bool,
    /// No proof is lost if its tails carry over as much as they can.
    pub greedy: bool,
    /// A weakening rule that may first remove what no tail takes.
    pub weakening: Option<RuleId>,
}

/// The moves that a star repeats.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Choice {
    /// One move.
    Move(Move),
    /// `||`: those of the first operand that has any.
    First(Vec<Choice>),
    /// `&|`: those of all operands.
    Any(Vec<Choice>),
}

impl Choice {
    /// A move that is never undone.
    pub fn commit(rule: RuleId) -> Choice {
        Choice::Move(Move { rule, commit: true, greedy: false, weakening: None })
    }

    /// A move whose matches are tried in turn.
    pub fn attempt(rule: RuleId) -> Choice {
        Choice::Move(Move { rule, commit: false, greedy: false, weakening: None })
    }

    /// A move that is tried on the largest sub-branch, after `weakening` if there is one.
    pub fn jump(rule: RuleId, weakening: Option<RuleId>) -> Choice {
        Choice::Move(Move { rule, commit: false, greedy: true, weakening })
    }

    /// The moves from left to right.
    pub fn moves(&self) -> Vec<Move> {
        match self {
            Choice::Move(only) => vec![*only],
            Choice::First(parts) | Choice::Any(parts) => parts.iter().flat_map(Choice::moves).collect(),
        }
    }
}

/// A strategy that runs on its own, beside the other parts of a portfolio.
#[derive(Clone, Debug)]
pub struct Part {
    /// Its meaning.
    pub strategy: Arc<Strategy>,
    /// The same as one star over moves; empty if no law gives it that form.
    pub moves: Choice,
    /// The engines whose conditions it meets, best first.
    pub engines: &'static [Engine],
    /// The author claims that this part alone closes every theorem.
    pub complete: bool,
}

impl Part {
    /// A part with these fields.
    pub fn new(strategy: Strategy, moves: Choice, engines: &'static [Engine]) -> Self {
        Part { strategy: strategy.into(), moves, engines, complete: false }
    }

    /// The same, claimed to be complete.
    pub fn complete(self) -> Self {
        Part { complete: true, ..self }
    }
}
