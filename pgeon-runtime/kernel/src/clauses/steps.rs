//! The clauses that a proof has established so far.

use crate::terms::Branch;
use crate::verdict::{Judged, reject, require};
use pgeon_core::term::Term;
use rustc_hash::FxHashSet;

/// A step's number in the certificate.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StepId(pub u32);

impl StepId {
    pub fn all(numbers: &[u32]) -> Vec<StepId> {
        numbers.iter().copied().map(StepId).collect()
    }
}

/// The number of a context that has been declared: a set of formulas that several steps have as further premises.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ContextId(usize);

#[derive(Default)]
pub struct Step {
    pub premises: Vec<Term>,
    pub conclusions: Vec<Term>,
    /// Only `derive` gives a step a context.
    pub context: Option<ContextId>,
    /// The earlier steps on its own branch that it is derived from.
    pub hints: Vec<StepId>,
}

impl Step {
    /// Whether it says that the premises which it lists close a branch.
    fn is_closure(&self) -> bool {
        self.conclusions.is_empty() && self.context.is_none()
    }

    pub fn closes(&self, branch: &Branch) -> bool {
        self.is_closure() && branch.contains_all(&self.premises)
    }
}

#[derive(Default)]
pub struct Steps {
    steps: Vec<Step>,
    contexts: Vec<FxHashSet<Term>>,
}

impl Steps {
    /// The number of the step that is being checked.
    pub fn next_id(&self) -> StepId {
        StepId(self.steps.len() as u32)
    }

    pub fn push(&mut self, step: Step) {
        self.steps.push(step);
    }

    /// Only a step that has been checked can be had, so no proof goes in a circle.
    pub fn get(&self, id: StepId) -> Judged<&Step> {
        match self.steps.get(id.0 as usize) {
            Some(step) => Ok(step),
            None => reject(format!("step {} does not come before this one", id.0)),
        }
    }

    /// The premises of a step that closes a branch.
    pub fn closed_by(&self, id: StepId) -> Judged<&[Term]> {
        let step = self.get(id)?;
        require(step.is_closure(), "that step closes no branch")?;
        Ok(&step.premises)
    }

    /// `context N | TERMS` only names some formulas, and says nothing of them.
    pub fn add_context(&mut self, number: u32, formulas: &[Term]) -> Judged<()> {
        require(number as usize == self.contexts.len(), "contexts must be numbered in order")?;
        self.contexts.push(formulas.iter().copied().collect());
        Ok(())
    }

    /// The context that a list names, if the list is not empty.
    pub fn context_id(&self, list: &[u32]) -> Judged<Option<ContextId>> {
        let Some(&number) = list.first() else { return Ok(None) };
        require((number as usize) < self.contexts.len(), "there is no such context")?;
        Ok(Some(ContextId(number as usize)))
    }

    pub fn context(&self, id: ContextId) -> &FxHashSet<Term> {
        &self.contexts[id.0]
    }
}
