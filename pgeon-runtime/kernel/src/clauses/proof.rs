//! What the inferences of a proof by clauses share, and what each of them asks of the rule that it names.

use super::schemata::Schemata;
use super::steps::{Step, Steps};
use super::uses::Uses;
use super::witnesses::Witnesses;
use crate::analysis::patterns::pairs;
use crate::certificate::Line;
use crate::rules::{Checker, Form};
use crate::verdict::{Judged, require};
use pgeon_core::rules::{Effect, Generator, Rule};
use pgeon_core::term::{Kind, Term};

pub struct Proof<'a, 'c> {
    pub checker: &'a mut Checker<'c>,
    pub steps: Steps,
    /// The rules that the steps have named, in the order of their first use.
    pub rules: Vec<&'c Rule>,
    pub uses: Uses<'c>,
    pub witnesses: Witnesses<'c>,
    /// It is there if the steps hold for all values of their variables.
    pub schemata: Option<Schemata<'c>>,
}

impl<'c> Proof<'_, 'c> {
    /// Looks up the rule that a line names, and checks that a clause can stand for it. `values` are those of its
    /// generators. The step lists the rule's premises first, and may list other formulas of the branch after them.
    pub fn rule_of(&mut self, line: &Line, step: &Step, values: &[Term]) -> Judged<&'c Rule> {
        let checker = &mut *self.checker;
        let is_jump = line.keyword == "jump";
        let form = if is_jump { Form::AsWritten } else { Form::WithoutContexts };
        let rule = checker.rulebook.find(&line.name, form, &mut checker.trust)?;
        // Schemata have a test of their own.
        let fits = has_clauses(rule) && is_jump == (rule.effect == Effect::Tree);
        require(fits || self.schemata.is_some(), "the rule cannot be used in such a step")?;

        let premises = step.premises.get(..rule.premises().len()).ok_or("the step has too few premises")?;
        require(pairs(premises).all(|(one, other)| one != other), "two premises are the same formula")?;
        let has_group = step.premises.iter().any(|&formula| checker.store.terms.kind(formula) == Kind::Group);
        require(!has_group, "a rule cannot apply to a group")?;

        let is_free_of_conflict = self.uses.add_rule(rule, values, &step.premises);
        if !is_free_of_conflict || !checker.rulebook.is_unhindered(rule) {
            checker.trust.monotone(checker.store.calculus)?;
        }
        if !self.rules.iter().any(|&known| std::ptr::eq(known, rule)) {
            if let Some(schemata) = &self.schemata {
                schemata.check_rule(rule)?;
            }
            self.rules.push(rule);
        }
        Ok(rule)
    }
}

/// A clause speaks of every branch that has its premises, and of no other branch. So its rule may not ask that a
/// formula is absent, touch other branches, or make a variable that they could share.
fn has_clauses(rule: &Rule) -> bool {
    let makes_variables = rule.generated().any(|generated| *generated.generator == Generator::Fresh);
    rule.is_local() && !rule.asks_absence() && !makes_variables
}
