//! Whether the steps compete for formulas.
//!
//! Chaining clauses keeps every formula, whereas a rule with `==>` replaces its premises. The two come to the same if
//! no step needs a formula that another replaces. Otherwise the proof relies on the author's claim `monotone`.

use pgeon_core::rules::{Effect, Rule};
use pgeon_core::term::Term;
use rustc_hash::FxHashMap;

/// What a step does with a formula. Two steps that replace it by the same rule and values are one application.
#[derive(Clone, PartialEq)]
pub enum Use<'c> {
    Needs,
    Replaces { rule: &'c str, values: Vec<Term> },
}

/// The first use of each formula.
#[derive(Default)]
pub struct Uses<'c>(FxHashMap<Term, Use<'c>>);

impl<'c> Uses<'c> {
    /// Notes that a rule is applied to these formulas, and says whether that is free of conflict.
    pub fn add_rule(&mut self, rule: &'c Rule, values: &[Term], formulas: &[Term]) -> bool {
        match (rule.effect, formulas) {
            // A rule that keeps its only formula can have its turn before the one that replaces it.
            (Effect::Keep, [_]) => true,
            (Effect::Replace, [_]) => self.add(formulas, Use::Replaces { rule: &rule.name, values: values.to_vec() }),
            // The kernel does not work out an order for rules that replace several formulas.
            (Effect::Replace, _) => false,
            (Effect::Keep | Effect::Close | Effect::Tree, _) => self.add(formulas, Use::Needs),
        }
    }

    /// Notes a use of some formulas together, and says whether it agrees with their earlier uses.
    pub fn add(&mut self, formulas: &[Term], own: Use<'c>) -> bool {
        let mut agrees = true;
        for &formula in formulas {
            let first = self.0.entry(formula).or_insert_with(|| own.clone());
            agrees &= *first == own;
        }
        agrees
    }
}
