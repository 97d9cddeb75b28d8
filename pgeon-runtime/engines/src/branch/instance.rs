//! A rule with values for its metavariables.

use super::workspace::Workspace;
use crate::program::Env;
use pgeon_core::evidence::{Conclusion, Recorder, Step, StepId};
use pgeon_core::rules::{Effect, RuleId, Slot};
use pgeon_core::term::{Substitution, Term};
use smallvec::SmallVec;

/// A rule with values for its metavariables.
///
/// A match of the premises makes one. [`Instance::solve`] completes it by the `where` block, and
/// [`Instance::conclusions`] builds its right side.
#[derive(Clone, Debug)]
pub struct Instance {
    /// The rule.
    pub rule: RuleId,
    /// The values of its metavariables.
    pub env: Env,
    /// The formulas that its premises matched.
    pub premises: SmallVec<[Term; 2]>,
    /// The formulas that its side conditions found on the branch.
    pub required: SmallVec<[Term; 2]>,
    /// What its generators gave.
    pub values: SmallVec<[Term; 2]>,
    /// The substitutions that its `where` block computed, in the order of the clauses.
    pub unifiers: Vec<Substitution>,
}

/// What a branch remembers of an application of a rule that keeps its premises, so as not to make it again.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Used {
    pub rule: RuleId,
    /// The premises, and then what tells apart the applications to them, such as the values of the generators.
    pub terms: SmallVec<[Term; 4]>,
}

impl Instance {
    /// A match of a rule's premises, whose `where` block has not run yet.
    pub fn new(rule: RuleId, env: Env, premises: &[Term]) -> Self {
        Instance {
            rule,
            env,
            premises: SmallVec::from_slice(premises),
            required: SmallVec::new(),
            values: SmallVec::new(),
            unifiers: Vec::new(),
        }
    }

    /// The match of a rule's premises with these formulas, in their order.
    pub fn matched(ws: &mut Workspace, id: RuleId, premises: &[Term]) -> Option<Self> {
        let rule = ws.rule(id);
        let mut env = rule.env();
        for (premise, &formula) in rule.premises().iter().zip(premises) {
            env = premise.extend(&mut ws.terms, formula, &env)?;
        }
        Some(Instance::new(id, env, premises))
    }

    /// Its application to the first branch, as a step of a tableau.
    pub(crate) fn step(&self, results: Vec<Vec<Conclusion>>) -> Step {
        Step {
            rule: self.rule,
            branches: vec![0],
            premises: self.premises.to_vec(),
            required: self.required.to_vec(),
            values: self.values.to_vec(),
            tails: Vec::new(),
            unifiers: self.unifiers.iter().map(|unifier| unifier.bindings().to_vec()).collect(),
            results,
            weakens: false,
        }
    }

    /// Records it as a derived rule, with one conclusion from each of its branches.
    pub(crate) fn record(&self, recorder: &mut Recorder, conclusions: &[Term]) -> StepId {
        recorder.rule(self.rule, [&self.premises, &self.required, &self.values, conclusions])
    }

    /// What tells this instance from the rule's others: its premises and the values of its generators.
    pub(crate) fn as_used(&self) -> Used {
        Used { rule: self.rule, terms: self.premises.iter().chain(&self.values).copied().collect() }
    }

    /// What the loop check remembers of an application, if the rule applies only once per branch.
    pub(crate) fn once_per_branch(&self, ws: &Workspace) -> Option<Used> {
        let rule = ws.rule(self.rule);
        let keeps_premises = rule.in_context.unwrap_or(rule.effect) == Effect::Keep;
        if keeps_premises && !rule.invents() && !rule.enumerates() { Some(self.as_used()) } else { None }
    }

    /// The free variables of the body, and then the others of the premises: a witness depends on its label too.
    pub(crate) fn skolem_arguments(&self, ws: &Workspace, body: Option<Slot>) -> Vec<Term> {
        let mut roots = SmallVec::<[Term; 4]>::new();
        if let Some(body) = body.and_then(|slot| self.env.get(slot)) {
            roots.push(body);
        }
        roots.extend_from_slice(&self.premises);
        ws.terms.variables(&roots)
    }

    /// `term` under the substitutions with these numbers.
    pub(crate) fn substitute(&self, ws: &mut Workspace, unifiers: &[usize], mut term: Term) -> Term {
        for &number in unifiers {
            term = self.unifiers[number].apply(&mut ws.terms, term);
        }
        term
    }
}
