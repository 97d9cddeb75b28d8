//! The matches of some rules among formulas that arrive one by one.

use crate::branch::{Joined, Joins, Triggers, Workspace};
use pgeon_core::rules::RuleId;
use pgeon_core::term::Term;
use pgeon_sat::Var;

pub(super) struct Matcher {
    triggers: Triggers,
    joins: Joins,
}

impl Matcher {
    pub fn new(ws: &Workspace, rules: &[RuleId]) -> Self {
        Matcher { triggers: Triggers::new(ws.program, rules), joins: Joins::default() }
    }

    /// A matcher that may put matches off until [`Matcher::catch_up`].
    pub fn postponing(ws: &Workspace, rules: &[RuleId]) -> Self {
        Matcher { triggers: Triggers::new(ws.program, rules), joins: Joins::postponing() }
    }

    /// Takes in a formula, and adds to `out` the matches that it completes.
    #[inline]
    pub fn insert(&mut self, ws: &mut Workspace, formula: Term, var: Var, out: &mut Vec<Joined>) {
        self.joins.insert(ws, &self.triggers, formula, var, out);
    }

    /// Adds to `out` some of the matches that were put off, and says whether any were.
    pub fn catch_up(&mut self, ws: &mut Workspace, out: &mut Vec<Joined>) -> bool {
        self.joins.catch_up(ws, out)
    }
}
