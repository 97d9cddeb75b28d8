//! Clauses with free variables. Each stands for all its ground instances, which together are a proof by clauses.

use super::steps::Step;
use crate::analysis::individuals::{Individuals, can_be_lifted, replace_by_form};
use crate::rules::{Checker, match_premises};
use crate::terms::{Branch, Replacement, Store};
use crate::verdict::{Judged, reject, require};
use pgeon_core::calculus::Calculus;
use pgeon_core::rules::{Effect, Rule};
use pgeon_core::term::{Kind, Term, Terms};
use rustc_hash::FxHashSet;

pub struct Schemata<'c> {
    individuals: Individuals<'c>,
    /// The formulas that the proof has given to rules that do not replace them.
    kept: Vec<Term>,
}

impl<'c> Schemata<'c> {
    pub fn new(calculus: &'c Calculus) -> Judged<Self> {
        let individuals = Individuals::new(calculus);
        for rewrite in &calculus.rewrites {
            require(individuals.check_uniform(rewrite).is_ok(), "a rewrite rule tells terms apart")?;
        }
        Ok(Schemata { individuals, kept: Vec::new() })
    }

    /// `instance STEP | EARLIER | PAIRS`: the earlier step with terms for its variables.
    ///
    /// Every rule so far treats all terms alike, so the earlier step holds for all values of its variables, and for
    /// these. The step may have further premises and conclusions, which only make it weaker.
    pub fn instance(&self, store: &mut Store, general: &Step, pairs: &[Term], step: &Step) -> Judged<()> {
        require(general.context.is_none(), "that step has a context")?;
        let mut values = Vec::new();
        for pair in pairs.chunks(2) {
            match *pair {
                [variable, term] if self.can_stand_for(&store.terms, variable, term) => values.push((variable, term)),
                _ => return reject("only a free variable for terms can be given a value, and one of its type"),
            }
        }
        let mut substitution = Replacement::new(&store.terms, &values);
        for (formulas, own) in [(&general.premises, &step.premises), (&general.conclusions, &step.conclusions)] {
            let own = Branch::new(store.calculus, own);
            for &formula in formulas {
                let is_there = own.contains(substitution.apply(store, formula)?);
                require(is_there, "this is not the earlier step with those values")?;
            }
        }
        Ok(())
    }

    fn can_stand_for(&self, terms: &Terms, variable: Term, value: Term) -> bool {
        let sort = terms.sort(variable);
        let is_individual_variable = terms.kind(variable) == Kind::Variable && self.individuals.contains(sort);
        is_individual_variable && terms.sort(value) == sort && terms.is_closed(value)
    }

    /// Checks that a rule treats all terms alike. No step may be taken for its instance before that.
    pub fn check_rule(&self, rule: &Rule) -> Judged<()> {
        self.individuals.check_uniform(rule).or_else(|why| reject(format!("the rule `{}` {why}", rule.name)))
    }

    /// Notes a `rule` step. A witness takes the free variables of all the formulas that the rule `adds`, as in
    /// Skolemisation. So two ground instances of the step share a witness only if they say the same of it.
    pub fn add_step(&mut self, terms: &Terms, rule: &Rule, step: &Step, values: &[Term], adds: &[Term]) -> Judged<()> {
        if rule.effect != Effect::Replace {
            self.kept.extend(&step.premises);
        }
        for (generated, &value) in rule.generated().zip(values) {
            if generated.generator.makes_witnesses() {
                let arguments: FxHashSet<Term> = terms.args(value).iter().copied().collect();
                let variables: FxHashSet<Term> = terms.variables(adds).into_iter().collect();
                require(arguments == variables, "the witness does not take the free variables of the conclusions")?;
            }
        }
        Ok(())
    }

    /// Checks the rules together. Steps that do not compete for a formula may have instances that do, so that question
    /// is asked again here, by the forms of the formulas.
    pub fn finish(&self, checker: &mut Checker, rules: &[&Rule]) -> Judged<()> {
        require(can_be_lifted(rules), "a rule would not see the values that `@fresh()` is given")?;
        if !replace_by_form(rules) || self.replaces_a_kept_formula(&mut checker.store, rules)? {
            checker.trust.monotone(checker.store.calculus)?;
        }
        Ok(())
    }

    fn replaces_a_kept_formula(&self, store: &mut Store, rules: &[&Rule]) -> Judged<bool> {
        for rule in rules.iter().filter(|rule| rule.effect == Effect::Replace) {
            for &formula in &self.kept {
                if match_premises(store, rule, &[formula])?.is_some() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}
