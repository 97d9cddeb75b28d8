//! One way to apply a rule to a tableau.

use super::instance::Instance;
use pgeon_core::evidence::{Conclusion, Step};
use pgeon_core::term::Term;

/// One way to apply a rule.
#[derive(Clone, Debug)]
pub struct Application {
    /// The rule, with the values of its metavariables.
    pub instance: Instance,
    /// For each of the rule's patterns, the place of the branch that it matched.
    pub branches: Vec<usize>,
    /// For each tail, the formulas that it took.
    pub(crate) tails: Vec<Vec<Term>>,
    /// The formulas that must be weakened away first.
    pub(crate) weakened: Vec<Term>,
    /// Whether some formula of the matched branches reaches the right side through no tail.
    pub(crate) discards: bool,
    /// For each new branch, the formulas that the rule puts on it.
    pub results: Vec<Vec<Conclusion>>,
}

impl Application {
    /// The application of a rule without tails to the first branch.
    pub(crate) fn without_tails(instance: Instance, results: Vec<Vec<Conclusion>>) -> Self {
        Application { instance, branches: vec![0], tails: Vec::new(), weakened: Vec::new(), discards: false, results }
    }

    /// The application as a step of a proof.
    pub(crate) fn step(&self) -> Step {
        Step { branches: self.branches.clone(), tails: self.tails.clone(), ..self.instance.step(self.results.clone()) }
    }
}
