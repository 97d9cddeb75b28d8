//! Clauses with free variables. Each stands for all its ground instances, which together are a proof by clauses.

use super::steps::Step;
use crate::analysis::individuals::{Individuals, can_be_lifted, replace_by_form};
use crate::fault::{Judged, reject, require};
use crate::rules::{Checker, match_premises};
use crate::terms::Store;
use pgeon_core::calculus::Calculus;
use pgeon_core::rules::{Effect, Rule};
use pgeon_core::term::{Kind, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Schemata<'c> {
    individuals: Individuals<'c>,
    /// The rules that the proof has used. Each treats all terms alike.
    rules: Vec<&'c Rule>,
    /// The formulas that it has given to those rules that do not replace them.
    kept: Vec<Term>,
}

impl<'c> Schemata<'c> {
    pub fn new(calculus: &'c Calculus) -> Judged<Self> {
        let individuals = Individuals::new(calculus);
        for rewrite in &calculus.rewrites {
            require(individuals.check_uniform(rewrite).is_ok(), "a rewrite rule tells terms apart")?;
        }
        Ok(Schemata { individuals, rules: Vec::new(), kept: Vec::new() })
    }

    /// `instance STEP | EARLIER | PAIRS`: the earlier step with terms for its variables.
    ///
    /// Every rule so far treats all terms alike, so the earlier step holds for all values of its variables, and for
    /// these. The step may have further premises and conclusions, which only make it weaker.
    pub fn instance(&self, store: &mut Store, general: &Step, pairs: &[Term], step: &Step) -> Judged<()> {
        require(general.context.is_none(), "that step has a context")?;
        let mut substitution = Substitution::default();
        for pair in pairs.chunks(2) {
            match *pair {
                [variable, value] if self.can_stand_for(&store.terms, variable, value) => {
                    substitution.results.insert(variable, value);
                }
                _ => return reject("only a free variable for terms can be given a value, and one of its type"),
            }
        }
        substitution.check_within(store, &general.premises, &step.premises)?;
        substitution.check_within(store, &general.conclusions, &step.conclusions)
    }

    fn can_stand_for(&self, terms: &Terms, variable: Term, value: Term) -> bool {
        let sort = terms.sort(variable);
        let is_individual_variable = terms.kind(variable) == Kind::Variable && self.individuals.contains(sort);
        is_individual_variable && terms.sort(value) == sort && terms.is_closed(value)
    }

    /// Checks that the rule of a step treats all terms alike, and notes the step's premises.
    pub fn admit(&mut self, rule: &'c Rule, premises: &[Term]) -> Judged<()> {
        if !self.rules.iter().any(|&known| std::ptr::eq(known, rule)) {
            if let Err(objection) = self.individuals.check_uniform(rule) {
                return reject(format!("the rule `{}` {objection}", rule.name));
            }
            self.rules.push(rule);
        }
        if rule.effect != Effect::Replace {
            self.kept.extend(premises);
        }
        Ok(())
    }

    /// A witness takes the free variables of the rule's conclusions, as in Skolemisation. So two ground instances of the
    /// step share a witness only if they say the same of it.
    pub fn check_witnesses(&self, terms: &Terms, rule: &Rule, values: &[Term], branches: &[Vec<Term>]) -> Judged<()> {
        for (generated, &value) in rule.generated().zip(values) {
            if generated.generator.makes_witnesses() {
                let arguments: FxHashSet<Term> = terms.args(value).iter().copied().collect();
                let variables: FxHashSet<Term> = terms.variables(&branches.concat()).into_iter().collect();
                require(arguments == variables, "the witness does not take the free variables of the conclusions")?;
            }
        }
        Ok(())
    }

    /// Checks the rules together. Steps that do not compete for a formula may have instances that do, so that question
    /// is asked again here, by the forms of the formulas.
    pub fn finish(&self, checker: &mut Checker) -> Judged<()> {
        require(can_be_lifted(&self.rules), "a rule would not see the values that `@fresh()` is given")?;
        if !replace_by_form(&self.rules) || self.replaces_a_kept_formula(&mut checker.store)? {
            checker.trust.monotone(checker.store.calculus)?;
        }
        Ok(())
    }

    fn replaces_a_kept_formula(&self, store: &mut Store) -> Judged<bool> {
        for rule in self.rules.iter().filter(|rule| rule.effect == Effect::Replace) {
            for &formula in &self.kept {
                if match_premises(store, rule, &[formula])?.is_some() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

/// Terms for variables, all at once: the variables in a value are left alone.
#[derive(Default)]
struct Substitution {
    /// The values of the variables, and the results for other terms so far, so that a shared part is visited once.
    results: FxHashMap<Term, Term>,
}

impl Substitution {
    /// Checks that each of the `general` formulas becomes one of the `special` ones.
    fn check_within(&mut self, store: &mut Store, general: &[Term], special: &[Term]) -> Judged<()> {
        let special: FxHashSet<Term> = special.iter().copied().collect();
        for &formula in general {
            require(special.contains(&self.apply(store, formula)?), "this is not the earlier step with those values")?;
        }
        Ok(())
    }

    fn apply(&mut self, store: &mut Store, term: Term) -> Judged<Term> {
        if !store.terms.has_variable(term) {
            return Ok(term);
        }
        if let Some(&known) = self.results.get(&term) {
            return Ok(known);
        }
        let result = store.map_args(term, |store, arg| self.apply(store, arg))?;
        self.results.insert(term, result);
        Ok(result)
    }
}
