//! Which rules a proof may use.
//!
//! They are those that the main strategy can reach, or another strategy of the spec's own file. An import brings rules
//! along that are sound in other logics only: `k` imports the rule `T`, and must not prove `□p → p`.

use super::trust::Trust;
use crate::analysis::contexts::{Shapes, is_weakening, without_contexts};
use crate::verdict::{Judged, reject};
use pgeon_core::calculus::{Calculus, Strategy};
use pgeon_core::rules::{Rule, RuleId};
use pgeon_core::term::{Sort, Term, Terms};
use std::cell::OnceCell;
use std::collections::BTreeMap;

pub struct Rulebook<'c> {
    calculus: &'c Calculus,
    entries: Vec<Entry<'c>>,
    shapes: Shapes,
}

struct Entry<'c> {
    rule: &'c Rule,
    /// The first strategy that reaches the rule, the main one before the others.
    strategy: usize,
    /// It is worked out when a step first asks for it.
    without_contexts: OnceCell<Option<Rule>>,
}

/// How a step reads a rule.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    AsWritten,
    /// Without its tails if those are contexts, and otherwise as written.
    WithoutContexts,
}

impl<'c> Rulebook<'c> {
    /// The rules for a proof that starts from the branch `root`.
    pub fn new(calculus: &'c Calculus, terms: &Terms, root: &[Term]) -> Self {
        let own = (0..calculus.strategies.len()).filter(|&strategy| !calculus.strategies[strategy].is_imported);
        let mut first_strategies = BTreeMap::new();
        for strategy in std::iter::once(calculus.main).chain(own) {
            for rule in reached_by(calculus, strategy) {
                first_strategies.entry(rule).or_insert(strategy);
            }
        }
        let mut entries = Vec::new();
        for (RuleId(place), strategy) in first_strategies {
            entries.push(Entry { rule: &calculus.rules[place], strategy, without_contexts: OnceCell::new() });
        }
        let rules: Vec<&Rule> = entries.iter().map(|entry| entry.rule).collect();
        Rulebook { calculus, entries, shapes: Shapes::new(calculus, &rules, terms, root) }
    }

    pub fn rules(&self) -> impl Iterator<Item = &'c Rule> {
        self.entries.iter().map(|entry| entry.rule)
    }

    /// The rule that a step names.
    pub fn find(&self, name: &str, form: Form, trust: &mut Trust) -> Judged<&Rule> {
        let Some(entry) = self.entries.iter().find(|entry| entry.rule.name == name) else {
            return reject(self.why_missing(name));
        };
        if entry.strategy != self.calculus.main {
            let user = &self.calculus.strategies[entry.strategy].name;
            trust.phrases.insert(format!("the rule `{name}`, which `{user}` uses and the main strategy does not"));
        }
        if form == Form::AsWritten {
            return Ok(entry.rule);
        }
        let bare = entry.without_contexts.get_or_init(|| without_contexts(self.calculus, &self.shapes, entry.rule));
        Ok(bare.as_ref().unwrap_or(entry.rule))
    }

    /// Whether a rule that applies to some formulas can be brought to apply on every branch that has them.
    pub fn is_unhindered(&self, rule: &Rule) -> bool {
        !self.shapes.can_block(rule) || self.rules().any(is_weakening)
    }

    /// Whether some rule makes new terms of this type.
    pub fn invents(&self, sort: Sort) -> bool {
        self.rules().flat_map(Rule::generated).any(|generated| generated.sort == sort && generated.generator.invents())
    }

    fn why_missing(&self, name: &str) -> String {
        let calculus = self.calculus;
        let mut names = calculus.rules.iter().map(|rule| &rule.name).chain(&calculus.unused_rules);
        if names.any(|known| known == name) {
            format!("no strategy of {} uses the rule `{name}`, so it is no part of that calculus", calculus.name)
        } else {
            format!("the spec has no rule `{name}`")
        }
    }
}

/// The rules in a named strategy, and in those that it calls.
fn reached_by(calculus: &Calculus, strategy: usize) -> Vec<RuleId> {
    let mut rules = Vec::new();
    let mut is_called = vec![false; calculus.strategies.len()];
    let mut waiting: Vec<&Strategy> = vec![&calculus.strategies[strategy].strategy];
    while let Some(part) = waiting.pop() {
        match part {
            Strategy::Id | Strategy::Fail => {}
            Strategy::Rule(rule) => rules.push(*rule),
            Strategy::Exhaust(choice) => rules.extend(choice),
            Strategy::Call(named) => {
                if !is_called[*named] {
                    is_called[*named] = true;
                    waiting.push(&calculus.strategies[*named].strategy);
                }
            }
            Strategy::Star(body) => waiting.push(body),
            Strategy::Then(left, right)
            | Strategy::FairThen(left, right)
            | Strategy::OrElse(left, right)
            | Strategy::FairOr(left, right) => {
                waiting.push(left);
                waiting.push(right);
            }
        }
    }
    rules
}
