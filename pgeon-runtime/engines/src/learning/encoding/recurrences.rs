//! The formulas whose rules bring them back, as that for `F p` does in `p | X F p`.

use pgeon_core::rules::RuleId;
use pgeon_core::term::Term;
use pgeon_sat::Var;
use rustc_hash::FxHashMap;

/// What a formula's rule brings back.
#[derive(Clone, Copy)]
pub(in crate::learning) struct Recurring {
    pub rule: RuleId,
    /// The formula without its signs.
    pub part: Term,
    pub is_eventuality: bool,
    /// One of the rule's conclusions is the formula itself, which its clauses leave out.
    pub is_immediate: bool,
}

#[derive(Default)]
pub(super) struct Recurrences {
    by_var: FxHashMap<Var, Recurring>,
    has_eventuality: bool,
}

impl Recurrences {
    pub fn add(&mut self, var: Var, recurring: Recurring) {
        self.by_var.insert(var, recurring);
        self.has_eventuality |= recurring.is_eventuality;
    }

    #[inline]
    pub fn of(&self, var: Var) -> Option<Recurring> {
        self.by_var.get(&var).copied()
    }

    #[inline]
    pub fn has_eventuality(&self) -> bool {
        self.has_eventuality
    }
}
