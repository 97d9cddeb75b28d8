//! What the inferences of a proof by clauses share, and what each of them asks of the rule that it names.

use super::schemata::Schemata;
use super::steps::{Step, Steps};
use super::uses::Uses;
use super::witnesses::Witnesses;
use crate::analysis::patterns::pairs;
use crate::fault::{Judged, require};
use crate::rules::{Checker, Form};
use pgeon_core::rules::{Effect, Generator, Rule};
use pgeon_core::term::{Kind, Term};

#[derive(Default)]
pub struct Proof<'c> {
    pub steps: Steps,
    /// The rules that the steps have named, in the order of their first use.
    pub rules: Vec<&'c Rule>,
    pub uses: Uses<'c>,
    pub witnesses: Witnesses<'c>,
    /// It is there if the steps hold for all values of their variables.
    pub schemata: Option<Schemata<'c>>,
}

/// Where the conclusions of a step's rule go.
#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    /// They join the branch of its premises.
    SameBranch,
    /// They start branches of their own: the rule is a jump.
    NewBranches,
}

/// A step's rule, and its premises. The step lists those first, and may list other formulas of the branch after them.
pub struct Application<'c, 's> {
    pub rule: &'c Rule,
    pub premises: &'s [Term],
}

impl<'c> Proof<'c> {
    /// Looks up the rule that a step names, and checks that a clause can stand for it. `values` are those of its
    /// generators.
    pub fn application<'s>(
        &mut self,
        checker: &mut Checker<'c>,
        name: &str,
        target: Target,
        step: &'s Step,
        values: &[Term],
    ) -> Judged<Application<'c, 's>> {
        let form = match target {
            Target::SameBranch => Form::WithoutContexts,
            Target::NewBranches => Form::AsWritten,
        };
        let rule = checker.rule(name, form)?;
        if !self.rules.iter().any(|&known| std::ptr::eq(known, rule)) {
            self.rules.push(rule);
        }
        // Schemata have a test of their own.
        require(self.schemata.is_some() || has_clauses(rule, target), "the rule cannot be used in such a step")?;

        let premises = step.premises.get(..rule.premises().len()).ok_or("the step has too few premises")?;
        require(pairs(premises).all(|(one, other)| one != other), "two premises are the same formula")?;
        let has_group = step.premises.iter().any(|&formula| checker.store.terms.kind(formula) == Kind::Group);
        require(!has_group, "a rule cannot apply to a group")?;

        let keeps_formulas_apart = self.uses.add_rule(rule, values, &step.premises);
        if !keeps_formulas_apart || !checker.rulebook.is_unhindered(rule) {
            checker.trust.monotone(checker.store.calculus)?;
        }
        Ok(Application { rule, premises })
    }
}

/// A clause speaks of every branch that has its premises, and of no other branch. So its rule may not ask that a formula
/// is absent, touch other branches, or make a variable that they could share.
fn has_clauses(rule: &Rule, target: Target) -> bool {
    let makes_variables = rule.generated().any(|generated| *generated.generator == Generator::Fresh);
    let own_target = if rule.effect == Effect::Tree { Target::NewBranches } else { Target::SameBranch };
    rule.is_local() && !rule.asks_absence() && !makes_variables && own_target == target
}
