//! A checked strategy as the runtime has it.

use crate::calculus::{Spec, Strategy, StrategyKind};
use crate::syntax::ast::Operator;
use pgeon_core::calculus::Strategy as Lowered;
use pgeon_core::rules::RuleId;

/// A prover has only the rules that some strategy uses, and numbers them in the spec's order.
pub(crate) struct Numbering {
    used: Vec<usize>,
}

impl Numbering {
    pub fn new(spec: &Spec) -> Self {
        Numbering { used: spec.used_rules() }
    }

    /// The places in the spec of the rules that have an id.
    pub fn used(&self) -> &[usize] {
        &self.used
    }

    pub fn is_used(&self, rule: usize) -> bool {
        self.used.binary_search(&rule).is_ok()
    }

    /// The id of the rule with this place in the spec.
    pub fn id(&self, rule: usize) -> RuleId {
        RuleId(self.used.partition_point(|&used| used < rule))
    }

    pub fn ids(&self, rules: &[usize]) -> Vec<RuleId> {
        rules.iter().map(|&rule| self.id(rule)).collect()
    }

    pub fn strategy(&self, strategy: &Strategy) -> Lowered {
        let inner = |inner: &Strategy| pgeon_core::deep(|| self.strategy(inner));
        match &strategy.kind {
            StrategyKind::Id => Lowered::Id,
            StrategyKind::Fail => Lowered::Fail,
            StrategyKind::Rule(rule) => Lowered::Rule(self.id(*rule)),
            StrategyKind::Exhaust(rules) => Lowered::Exhaust(self.ids(rules)),
            StrategyKind::Call(named) => Lowered::Call(*named),
            StrategyKind::Star(body) => inner(body).star(),
            StrategyKind::Optional(body) => inner(body).optional(),
            StrategyKind::Binary(Operator::Then, left, right) => inner(left).then(inner(right)),
            StrategyKind::Binary(Operator::FairThen, left, right) => inner(left).fair_then(inner(right)),
            StrategyKind::Binary(Operator::OrElse, left, right) => inner(left).or_else(inner(right)),
            StrategyKind::Binary(Operator::FairOr, left, right) => inner(left).fair_or(inner(right)),
        }
    }
}
