//! Checks that a step is an instance of its rule, by running the rule's `where` block on the step's choices.

use super::conditions::Conditions;
use super::generators::{Generators, Site};
use super::instance::{Choices, Instance, match_premises};
use super::rulebook::Rulebook;
use super::trust::Trust;
use super::unification::{Allowed, unifier};
use crate::terms::{Branch, Rewriter, Store};
use crate::verdict::{Judged, reject, require};
use pgeon_core::rules::{Clause, Rule};
use pgeon_core::term::Term;
use std::collections::BTreeSet;

const UNMET: &str = "a side condition does not hold";

/// The parts that every form of proof is checked with.
pub struct Checker<'c> {
    pub store: Store<'c>,
    pub rulebook: &'c Rulebook<'c>,
    pub generators: Generators<'c>,
    pub trust: Trust,
    rewriter: Rewriter,
}

impl<'c> Checker<'c> {
    /// `problem` is the first branch before rewriting, and `root` after it.
    pub fn new(mut store: Store<'c>, rulebook: &'c Rulebook<'c>, problem: &'c [Term], root: &[Term]) -> Judged<Self> {
        let generators = Generators::new(&mut store, rulebook, problem, root)?;
        let mut trust = Trust::default();
        if store.calculus.multiset {
            trust.claim("multiset");
        }
        Ok(Checker { store, rulebook, generators, trust, rewriter: Rewriter::default() })
    }

    /// All that the proof relies on, once it has ended.
    pub fn into_trust(mut self) -> BTreeSet<String> {
        if !self.generators.strangers.is_empty() {
            self.trust.phrases.insert("a symbol that none of its steps introduces".to_string());
        }
        self.trust.phrases
    }

    pub fn normalize(&mut self, term: Term) -> Judged<Term> {
        self.rewriter.normalize(&mut self.store, term)
    }

    /// Matches the premises of a rule, and runs its `where` block on a branch. That the branch has the premises is for
    /// the caller to check.
    pub fn instance(&mut self, rule: &'c Rule, branch: &Branch, choices: &Choices) -> Judged<Instance<'c>> {
        let store = &mut self.store;
        let Some(mut assignment) = match_premises(store, rule, choices.premises)? else {
            return reject(format!("the premises are not those of the rule `{}`", rule.name));
        };
        let mut unifiers = Vec::new();
        let mut values = choices.values.iter();
        let mut bindings = choices.bindings.iter();
        for clause in &rule.clauses {
            match clause {
                Clause::Generate(slot, generator) => {
                    let value = *values.next().ok_or("a generator has no value")?;
                    let has_its_type = store.terms.sort(value) == rule.metas[*slot].sort;
                    require(has_its_type && store.terms.is_closed(value), "a value is ill-typed")?;
                    let site = Site { generator, assignment: &assignment, branch, choices };
                    self.generators.check(store, &mut self.trust, value, &site)?;
                    require(assignment[*slot].replace(value).is_none(), UNMET)?;
                }
                Clause::Unify(left, right, function) => {
                    let left = assignment.build(store, left)?;
                    let right = assignment.build(store, right)?;
                    let bindings = bindings.next().ok_or("a substitution is missing")?;
                    let allowed = match function {
                        None => Allowed::MostGeneral,
                        Some(number) => {
                            self.trust.function(&store.calculus.externs[*number]);
                            Allowed::Any
                        }
                    };
                    unifiers.push(unifier(store, left, right, bindings, allowed)?);
                    self.generators.origins.admit(store, bindings);
                }
                Clause::Apply(slot, pattern, number) => {
                    let term = assignment.build(store, pattern)?;
                    let value = unifiers[*number].apply(store, term)?;
                    require(assignment[*slot].replace(value).is_none(), UNMET)?;
                }
                _ => {
                    let mut conditions =
                        Conditions { store, rewriter: &mut self.rewriter, trust: &mut self.trust, branch };
                    require(conditions.holds(clause, &mut assignment)?, UNMET)?;
                }
            }
        }
        require(values.next().is_none() && bindings.next().is_none(), "the step has more than its rule needs")?;
        Ok(Instance { rule, assignment, unifiers })
    }

    /// The formulas of each branch that an instance makes, in normal form. `members` has those of each tail.
    pub fn conclusions(&mut self, instance: Instance, members: &[Vec<Term>]) -> Judged<Vec<Vec<Term>>> {
        let mut branches = instance.conclusions(&mut self.store, members)?;
        for formula in branches.iter_mut().flatten() {
            *formula = self.normalize(*formula)?;
        }
        Ok(branches)
    }
}
