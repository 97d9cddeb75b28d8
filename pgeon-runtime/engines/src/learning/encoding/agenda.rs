//! The matches that get no clauses until a branch is otherwise saturated.

use crate::branch::Joined;
use pgeon_core::evidence::StepId;
use pgeon_core::rules::RuleId;
use pgeon_sat::Var;
use rustc_hash::FxHashMap;

/// The instance that brings a new label's formulas. Its clause waits while old labels are tried instead.
pub(super) struct Unconfirmed {
    pub premise: Var,
    pub step: StepId,
}

#[derive(Default)]
pub(super) struct Agenda {
    /// The matches that wait for a source of instances, oldest first.
    deferred: Vec<Joined>,
    /// The rules whose witnesses that source makes.
    left_to_source: Vec<RuleId>,
    /// The rules that make labels, and their matches by premise.
    label_rules: Vec<RuleId>,
    label_matches: FxHashMap<Var, Vec<Joined>>,
    /// By the group of the new label's formulas.
    unconfirmed: FxHashMap<Var, Unconfirmed>,
}

impl Agenda {
    pub fn new(label_rules: Vec<RuleId>) -> Self {
        Agenda { label_rules, ..Agenda::default() }
    }

    pub fn leave_to_source(&mut self, rules: &[RuleId]) {
        self.left_to_source.extend(rules);
    }

    pub fn is_left_to_source(&self, rule: RuleId) -> bool {
        self.left_to_source.contains(&rule)
    }

    pub fn defer(&mut self, joined: Joined) {
        self.deferred.push(joined);
    }

    #[inline]
    pub fn deferred(&self) -> &[Joined] {
        &self.deferred
    }

    pub fn take_deferred(&mut self) -> Vec<Joined> {
        std::mem::take(&mut self.deferred)
    }

    pub fn makes_label(&self, rule: RuleId) -> bool {
        self.label_rules.contains(&rule)
    }

    pub fn add_label_match(&mut self, premise: Var, joined: Joined) {
        debug_assert!(self.makes_label(joined.rule));
        self.label_matches.entry(premise).or_default().push(joined);
    }

    pub fn take_label_matches(&mut self, premise: Var) -> Vec<Joined> {
        self.label_matches.remove(&premise).unwrap_or_default()
    }

    pub fn add_unconfirmed(&mut self, group: Var, instance: Unconfirmed) {
        self.unconfirmed.insert(group, instance);
    }

    pub fn take_unconfirmed(&mut self, group: Var) -> Option<Unconfirmed> {
        self.unconfirmed.remove(&group)
    }
}
