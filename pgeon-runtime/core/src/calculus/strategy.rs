//! Strategies, built from rules with the paper's combinators.

use crate::rules::RuleId;
use std::sync::Arc;

/// A function from a proof state to a lazy stream of states.
#[derive(Clone, Debug)]
pub enum Strategy {
    /// `id`: the state itself.
    Id,
    /// `fail`: nothing.
    Fail,
    /// `r`: one state for each match.
    Rule(RuleId),
    /// `r!`, for a choice of rules: all their matches at once.
    Exhaust(Vec<RuleId>),
    /// The named strategy with this number.
    Call(usize),
    /// `a ; b`.
    Then(Arc<Strategy>, Arc<Strategy>),
    /// `a &; b`.
    FairThen(Arc<Strategy>, Arc<Strategy>),
    /// `a || b`.
    OrElse(Arc<Strategy>, Arc<Strategy>),
    /// `a &| b`.
    FairOr(Arc<Strategy>, Arc<Strategy>),
    /// `s*`.
    Star(Arc<Strategy>),
}

impl Strategy {
    /// `self ; next`: all results of `next` on one state before any on the following one.
    pub fn then(self, next: Strategy) -> Strategy {
        Strategy::Then(self.into(), next.into())
    }

    /// `self &; next`: the results of `next`, interleaved.
    pub fn fair_then(self, next: Strategy) -> Strategy {
        Strategy::FairThen(self.into(), next.into())
    }

    /// `self || other`: `other` only where `self` yields nothing.
    pub fn or_else(self, other: Strategy) -> Strategy {
        Strategy::OrElse(self.into(), other.into())
    }

    /// `self &| other`: the results of both, interleaved.
    pub fn fair_or(self, other: Strategy) -> Strategy {
        Strategy::FairOr(self.into(), other.into())
    }

    /// `self*`: any number of repetitions, interleaved.
    pub fn star(self) -> Strategy {
        Strategy::Star(self.into())
    }

    /// `self?`, which is `self || id`.
    pub fn optional(self) -> Strategy {
        self.or_else(Strategy::Id)
    }
}

/// A strategy of the spec.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Named {
    /// Its name.
    pub name: String,
    /// Its meaning.
    pub strategy: Arc<Strategy>,
    /// The author claims that it closes every theorem.
    pub complete: bool,
    /// It comes from a file that the spec imports, and so may be for another logic.
    pub is_imported: bool,
}

impl Named {
    /// A strategy of the spec's own file, of which nothing is claimed.
    pub fn new(name: &str, strategy: Arc<Strategy>) -> Self {
        Named { name: name.to_string(), strategy, complete: false, is_imported: false }
    }
}
