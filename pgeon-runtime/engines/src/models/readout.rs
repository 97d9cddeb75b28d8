//! Makes a model of open branches: reads a structure off them, completes and checks it, and mends the branches if that
//! may help.

use super::completion;
use super::question::{Check, Question};
use super::reading::{Hints, Reader};
use super::unrolling::Unrolling;
use pgeon_core::evidence::{Edge, OpenBranch, Structure};
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::semantics::{Evaluator, Flaw};
use pgeon_core::term::Term;
use std::borrow::Cow;

/// Where the structure of some open branches goes wrong.
#[derive(Clone, Copy, Debug)]
pub(super) enum Blame {
    /// The frame condition with this number cannot be met.
    Frame(usize),
    /// The formula is on an open branch, or in the problem, and is false.
    Formula(Term),
}

/// What some open branches give.
pub(super) enum Readout {
    Model(Structure),
    Flawed(Blame),
    /// Their structure takes too long to check.
    TooLong,
}

/// How the formulas of open branches fare in their structure.
struct Survey {
    /// The formulas that are false at their branches.
    false_formulas: Vec<Term>,
    /// For each branch, the one that is to stand in for it. That is itself, or a successor at which all its formulas
    /// hold: the rule in between was invertible after all, and made no world.
    stand_ins: Vec<usize>,
}

impl Question<'_> {
    /// The model that some open branches describe, or what is wrong with it.
    pub(super) fn read(&self, branches: &[OpenBranch], hints: Hints, budget: &mut Budget) -> Result<Readout, Stop> {
        // The edges among the hints are those of the branches as they were given.
        let may_mend = hints.edges.is_empty();
        let mut branches = Cow::Borrowed(branches);
        let mut unrolling = Unrolling::new(*self);
        let mut first_blame = None;
        loop {
            let (mut structure, worlds) = Reader::new(self.semantics, self.terms, budget).read(&branches, hints)?;
            completion::complete(self.semantics, self.terms, &mut structure, budget)?;
            let flaw = match self.check_frame_first(&structure, budget)? {
                Check::IsModel => return Ok(Readout::Model(structure)),
                Check::TooLong => return Ok(Readout::TooLong),
                Check::Flawed(flaw) => flaw,
            };
            if may_mend && let Some(longer) = unrolling.remedy(flaw, &branches, budget)? {
                branches = longer.into();
                continue;
            }
            let mut evaluator = Evaluator::new(self.semantics, self.terms, &structure, budget);
            let survey = self.survey(&mut evaluator, &branches, &worlds)?;
            let blame = *first_blame.get_or_insert(self.blame(flaw, &survey));
            let redirected = redirect(&branches, &survey.stand_ins);
            if !may_mend || redirected.len() == branches.len() {
                return Ok(Readout::Flawed(blame));
            }
            branches = redirected.into();
        }
    }

    /// Whether open branches can be expected to give a model: all that it has is named on them, and the frame
    /// conditions that leave a choice are not to blame.
    pub(super) fn is_readable(&self, blame: Option<Blame>) -> bool {
        let is_typed = |domain: usize| self.semantics.sorts.contains(&Some(domain));
        let is_excused = |number: usize| match blame {
            Some(Blame::Frame(failed)) => failed != number,
            Some(Blame::Formula(_)) => true,
            None => false,
        };
        let mut conditions = self.semantics.frame.iter().enumerate();
        (1..self.semantics.domains.len() - 1).all(is_typed)
            && conditions.all(|(number, (_, condition))| is_excused(number) || completion::is_horn(condition))
    }

    /// Of a false claim, the smallest false formula says the most.
    fn blame(&self, flaw: Flaw, survey: &Survey) -> Blame {
        match flaw {
            Flaw::Frame(number) => Blame::Frame(number),
            Flaw::Claim(number) => {
                let smallest = survey.false_formulas.iter().copied().min_by_key(|&formula| self.terms.size(formula));
                Blame::Formula(smallest.unwrap_or(self.claims[number].terms()[0]))
            }
        }
    }

    fn survey(&self, evaluator: &mut Evaluator, branches: &[OpenBranch], worlds: &[u32]) -> Result<Survey, Stop> {
        debug_assert_eq!(branches.len(), worlds.len());
        let mut survey = Survey { false_formulas: Vec::new(), stand_ins: Vec::from_iter(0..branches.len()) };
        for (number, branch) in branches.iter().enumerate() {
            let mut formulas = branch.formulas.clone();
            formulas.retain(|&formula| self.semantics.meaningless(self.terms, &[formula]).is_none());
            let mut all_hold = true;
            for &formula in &formulas {
                if !evaluator.holds(formula, worlds[number])? {
                    survey.false_formulas.push(formula);
                    all_hold = false;
                }
            }
            if all_hold {
                continue;
            }
            for edge in &branch.edges {
                if evaluator.all_hold(&formulas, worlds[edge.target])? {
                    survey.stand_ins[number] = edge.target;
                }
            }
        }
        Ok(survey)
    }
}

/// The branches that remain when each edge leads to the stand-in of its target.
fn redirect(branches: &[OpenBranch], stand_ins: &[usize]) -> Vec<OpenBranch> {
    let changed = |branch: &OpenBranch| OpenBranch {
        formulas: branch.formulas.clone(),
        edges: branch.edges.iter().map(|edge| Edge { target: stand_ins[edge.target], ..edge.clone() }).collect(),
    };
    OpenBranch::reachable(stand_ins[0], branches.iter().map(changed).enumerate().collect())
}
