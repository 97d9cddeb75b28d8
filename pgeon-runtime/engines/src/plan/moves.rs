//! The moves that a fast engine repeats.

use pgeon_core::rules::RuleId;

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

    /// Each pair of moves of which `||` prefers the first.
    pub fn preferences(&self) -> Vec<(Move, Move)> {
        let (Choice::First(parts) | Choice::Any(parts)) = self else { return Vec::new() };
        let mut pairs: Vec<(Move, Move)> = parts.iter().flat_map(Choice::preferences).collect();
        for (place, part) in parts.iter().enumerate().filter(|_| matches!(self, Choice::First(_))) {
            let later: Vec<Move> = parts[place + 1..].iter().flat_map(Choice::moves).collect();
            pairs.extend(part.moves().into_iter().flat_map(|first| later.iter().map(move |&second| (first, second))));
        }
        pairs
    }
}
