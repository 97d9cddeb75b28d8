//! An open branch, with the work that is left to do on it.

use super::tableau::LineId;
use crate::program::Rule;
use pgeon_core::rules::{Effect, RuleId};
use std::collections::VecDeque;

/// A line, and a rule whose premise it matches.
#[derive(Clone, Copy)]
pub(super) struct Expansion {
    pub line: LineId,
    pub rule: RuleId,
}

/// What to do next on a branch that no closure has ended.
pub(super) enum Task {
    Expand(Expansion),
    /// Nothing, since no rule applies.
    Saturated,
    /// Nothing, since the rules that apply would bring more free variables than the round allows.
    OutOfVariables,
}

/// An open branch.
#[derive(Clone, Default)]
pub(super) struct Goal {
    /// Its formulas, oldest first.
    pub lines: Vec<LineId>,
    /// The lines whose closures have not been tried.
    pub unchecked: Vec<LineId>,
    /// The expansions that do not branch.
    plain: Vec<Expansion>,
    /// Those that do.
    splits: Vec<Expansion>,
    /// Those that keep their premise and make a new variable each time, as the rule for `∀` does.
    repeatable: VecDeque<Expansion>,
    /// How many of the last kind have been made on the branch.
    variables: usize,
}

impl Goal {
    /// Notes an expansion by `rule` for later.
    pub fn schedule(&mut self, expansion: Expansion, rule: &Rule) {
        if rule.effect == Effect::Keep && rule.invents() {
            self.repeatable.push_front(expansion);
        } else if rule.right.len() > 1 {
            self.splits.push(expansion);
        } else {
            self.plain.push(expansion);
        }
    }

    /// The cheapest kind of expansion comes first, and of that kind the newest. Repeatable ones then take turns.
    pub fn next_task(&mut self, most_variables: usize) -> Task {
        debug_assert!(self.unchecked.is_empty(), "closures are tried before the branch grows");
        if let Some(expansion) = self.plain.pop().or_else(|| self.splits.pop()) {
            return Task::Expand(expansion);
        }
        let Some(&expansion) = self.repeatable.front() else { return Task::Saturated };
        if self.variables >= most_variables {
            return Task::OutOfVariables;
        }
        self.variables += 1;
        self.repeatable.rotate_left(1);
        Task::Expand(expansion)
    }

    /// The lines that a closure may use beside `line`, newest first. An unchecked line is left out: it meets `line`
    /// when its own turn comes.
    pub fn partners(&self, line: LineId) -> impl Iterator<Item = LineId> {
        self.lines.iter().rev().copied().filter(move |&other| other != line && !self.unchecked.contains(&other))
    }
}
