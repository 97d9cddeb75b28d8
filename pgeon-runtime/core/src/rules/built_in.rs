//! The conditions of the form `@name(A, B)` that every spec can use.

/// A built-in condition on terms.
///
/// A [`Clause`](super::Clause) can get no further variant, since programs match on it. So a rule calls these as it
/// calls a user's Rust function, by a number that no such function has. The planner therefore assumes nothing of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BuiltIn {
    /// `@occurs(S, T)`: `S` is `T`, or a subterm of it.
    Occurs,
}

/// How a spec writes a built-in condition.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Usage {
    /// The condition.
    pub condition: BuiltIn,
    /// Its name, after the `@`.
    pub name: &'static str,
    /// The number of its arguments, which may have any types.
    pub arity: usize,
    /// When it holds, for an editor to show.
    pub summary: &'static str,
}

impl BuiltIn {
    /// Each built-in condition.
    pub const ALL: &[Usage] = &[Usage {
        condition: BuiltIn::Occurs,
        name: "occurs",
        arity: 2,
        summary: "the first term is part of the second",
    }];

    /// The number by which a clause calls it. The externs of a spec count up from 0, and these count down.
    pub const fn number(self) -> usize {
        usize::MAX - self as usize
    }

    /// The built-in condition that a clause calls by this number, if it is one.
    pub fn numbered(number: usize) -> Option<BuiltIn> {
        BuiltIn::ALL.iter().map(|usage| usage.condition).find(|condition| condition.number() == number)
    }
}
