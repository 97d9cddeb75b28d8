//! All the rules of a calculus.

use super::rewrites::{Rewrite, Rewrites};
use super::rule::Rule;
use pgeon_core::calculus::{Calculus, Reading};
use pgeon_core::rules::{Effect, RuleId};

/// A calculus whose rules are ready to be applied.
#[derive(Clone)]
pub struct Program {
    pub(crate) calculus: Calculus,
    /// One for each of `calculus.rules`.
    pub(crate) rules: Vec<Rule>,
    pub(crate) rewrites: Rewrites,
    pub(crate) readings: Vec<(Reading, Rule)>,
}

impl Program {
    /// The program that walks the patterns of a calculus. No rule may call a function of the user's.
    pub fn interpreted(calculus: Calculus) -> Self {
        let seeks_closures = calculus.seeks_closures();
        let mut rules = Vec::new();
        for (place, data) in calculus.rules.iter().enumerate() {
            let in_context = calculus.findings.in_context(RuleId(place));
            rules.push(Rule { in_context, ..Rule::walked(data, seeks_closures) });
        }
        let mut rewrites = Rewrites::default();
        for data in &calculus.rewrites {
            if let Some(head) = data.premises()[0].head() {
                rewrites.add(head, Rewrite::Walked(Rule::walked(data, seeks_closures).into()));
            }
        }
        let readings =
            calculus.readings.iter().map(|(kind, data)| (*kind, Rule::walked(data, seeks_closures))).collect();
        Program { calculus, rules, rewrites, readings }
    }

    /// The calculus as data.
    pub fn calculus(&self) -> &Calculus {
        &self.calculus
    }

    /// The inference rules, in the order of their ids.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// The rule with this id.
    #[inline]
    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.0]
    }

    /// The same program with these rules made branch rules.
    pub fn without_contexts(&self, contexts: &[(RuleId, Effect)]) -> Program {
        let mut program = self.clone();
        for &(id, effect) in contexts {
            program.rules[id.0].drop_context(effect);
            program.calculus.rules[id.0] = program.rules[id.0].data.clone();
        }
        program
    }
}
