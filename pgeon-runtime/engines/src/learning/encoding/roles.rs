//! What the encoding does with each rule, worked out once from the rule and from its place in the strategy.

use crate::branch::Workspace;
use crate::plan::Choice;
use crate::program::Rule;
use pgeon_core::rules::{Effect, Generator, RuleId};

/// Whether a rule's instances depend on the terms of a saturated branch.
pub(crate) fn is_deferred(rule: &Rule) -> bool {
    rule.generated().any(|generated| matches!(generated.generator, Generator::Term | Generator::Branch))
}

/// Whether a rule replaces equals by equals.
pub(crate) fn replaces_subterms(rule: &Rule) -> bool {
    rule.generated().any(|generated| matches!(generated.generator, Generator::Replace(..)))
}

/// The rules whose instances become clauses, by when that happens.
#[derive(Default)]
pub(super) struct BranchRules {
    /// The closures, which are instantiated as soon as their formulas have variables, so that they propagate.
    pub eager: Vec<RuleId>,
    /// The others, which are instantiated when their premises have been on a branch.
    pub lazy: Vec<RuleId>,
    /// Those of the others that replace their only premise.
    pub replacing: Vec<RuleId>,
}

impl BranchRules {
    pub fn of(ws: &Workspace, moves: &Choice) -> Self {
        let mut rules = BranchRules::default();
        for by in moves.moves() {
            let rule = ws.rule(by.rule);
            if rule.effect == Effect::Tree || replaces_subterms(rule) {
                continue;
            }
            if rule.effect == Effect::Close && !rule.reads_branch() {
                rules.eager.push(by.rule);
            } else {
                rules.lazy.push(by.rule);
            }
            if rule.effect == Effect::Replace && rule.premises().len() == 1 {
                rules.replacing.push(by.rule);
            }
        }
        rules
    }

    /// Whether the lazy rules have only analytic generators, so that their matches may be put off.
    pub fn may_be_postponed(&self, ws: &Workspace) -> bool {
        self.lazy.iter().all(|&rule| ws.rule(rule).generated().all(|generated| generated.generator.is_analytic()))
    }
}

/// The rules that the search never undoes.
pub(super) struct Commitments {
    committed: Vec<bool>,
    invertible: Vec<bool>,
}

impl Commitments {
    /// Only the rules of `replacing` may count as invertible.
    pub fn new(ws: &Workspace, moves: &Choice, replacing: &[RuleId]) -> Self {
        let mut committed = vec![false; ws.calculus.rules.len()];
        let mut invertible = vec![false; ws.calculus.rules.len()];
        for by in moves.moves().into_iter().filter(|by| by.commit) {
            let rule = ws.rule(by.rule);
            let RuleId(place) = by.rule;
            committed[place] = true;
            invertible[place] = replacing.contains(&by.rule) && rule.clauses.is_empty() && rule.recurrence.is_none();
        }
        Commitments { committed, invertible }
    }

    /// Whether the search commits to the rule.
    #[inline]
    pub fn is_committed(&self, RuleId(place): RuleId) -> bool {
        self.committed[place]
    }

    /// Whether the rule also replaces its only premise, with no condition.
    #[inline]
    pub fn is_invertible(&self, RuleId(place): RuleId) -> bool {
        self.invertible[place]
    }
}
