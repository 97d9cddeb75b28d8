//! What stands on the two sides of a rule's arrow.

use super::pattern::{Pattern, Slot};
use crate::term::Sym;

/// A part of a branch pattern that takes any number of formulas.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Tail {
    /// The metavariable that stands for each member in turn.
    pub slot: Slot,
    /// What a formula must match.
    pub pattern: Pattern,
    /// Patterns that each member must match (`true`) or must not.
    pub constraints: Vec<(bool, Pattern)>,
}

impl Tail {
    /// Whether it takes every formula.
    pub fn takes_all(&self) -> bool {
        self.pattern.head().is_none() && self.constraints.is_empty()
    }
}

/// The pattern for one branch.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Branch {
    /// Each matches another formula.
    pub premises: Vec<Pattern>,
    /// They share out the rest.
    pub tails: Vec<Tail>,
}

/// A part of a branch on a rule's right side.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    /// One formula.
    Formula(Pattern),
    /// A formula for each member of the tail with this number, after the substitutions with these numbers.
    Tail(usize, Vec<usize>, Pattern),
}

impl Item {
    /// What it builds.
    pub fn pattern(&self) -> &Pattern {
        match self {
            Item::Formula(pattern) | Item::Tail(_, _, pattern) => pattern,
        }
    }
}

/// What becomes of the branches that a rule did not match.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Rest {
    /// They stay, under the substitutions with these numbers.
    Kept(Vec<usize>),
    /// They go.
    Dropped,
    /// There must be none.
    Forbidden,
}

/// A branch of the right side that stands for one branch for each member of a tail. There the tail is the others.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Spread {
    /// The branch's place on the right side.
    pub branch: usize,
    /// The tail's number.
    pub tail: usize,
    /// What each member matches.
    pub member: Pattern,
}

/// `@fold(f, LAST, ...X)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fold {
    /// The metavariable that it defines.
    pub slot: Slot,
    /// The tail's number.
    pub tail: usize,
    /// The symbol between the members.
    pub sym: Sym,
    /// What comes after them.
    pub last: Pattern,
}
