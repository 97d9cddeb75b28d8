//! Unrolls the loops among open branches, to meet a frame condition on subformulas.
//!
//! Where a loop is entered, a world is reached in two ways, and a formula that looks back can tell them apart. Copies
//! of the loop put that world later. After enough rounds each formula repeats itself, and the two ways look alike.

use super::question::Question;
use crate::settings::models::UNROLLING_GROWTH;
use pgeon_core::evidence::{Edge, OpenBranch};
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::semantics::{Claim, Flaw};
use pgeon_core::term::Term;
use rustc_hash::FxHashMap;

/// The open branches of one answer, with ever more copies of their loops.
pub(super) struct Unrolling<'a> {
    question: Question<'a>,
    /// The branches before the first unrolling, once there has been one.
    original: Option<Vec<OpenBranch>>,
    /// How often the branches at hand have each loop.
    copies: usize,
}

impl<'a> Unrolling<'a> {
    pub fn new(question: Question<'a>) -> Self {
        Unrolling { question, original: None, copies: 1 }
    }

    /// The branches with more copies of their loops, if that may mend the flaw of their model.
    pub fn remedy(
        &mut self,
        flaw: Flaw,
        branches: &[OpenBranch],
        budget: &mut Budget,
    ) -> Result<Option<Vec<OpenBranch>>, Stop> {
        if !self.may_mend(flaw, branches) || self.copies >= self.enough_copies() {
            return Ok(None);
        }
        self.copies *= UNROLLING_GROWTH;
        let original = self.original.get_or_insert_with(|| branches.to_vec());
        unrolled(original, self.copies, budget).map(Some)
    }

    fn may_mend(&self, flaw: Flaw, branches: &[OpenBranch]) -> bool {
        let semantics = self.question.semantics;
        match flaw {
            Flaw::Frame(number) => {
                let (_, condition) = &semantics.frame[number];
                condition.reads_subformulas()
            }
            // A loop through the first world is entered nowhere. It meets the condition, but gives that world a past.
            Flaw::Claim(_) => {
                let mut edges = branches.iter().flat_map(|branch| &branch.edges);
                semantics.reads_subformulas() && edges.any(|edge| edge.target == 0)
            }
        }
    }

    /// Each level of a formula can take one more round to repeat itself, and the last two rounds are to agree. The
    /// size of a formula bounds its levels.
    fn enough_copies(&self) -> usize {
        let formulas = self.question.claims.iter().flat_map(Claim::terms);
        let levels = formulas.map(|formula| self.question.terms.size(formula)).max().unwrap_or(0);
        (levels as usize).saturating_add(2)
    }
}

/// Each loop has an edge that leads back to an earlier branch, or to its own. That edge now leads into the next copy,
/// except in the last. Copies that cannot be reached are left out.
fn unrolled(branches: &[OpenBranch], copies: usize, budget: &mut Budget) -> Result<Vec<OpenBranch>, Stop> {
    let formulas: usize = branches.iter().map(|branch| 1 + branch.formulas.len()).sum();
    let bytes = size_of_val(branches) + formulas * size_of::<Term>();
    budget.afford(copies.saturating_mul(bytes))?;
    let mut all = FxHashMap::default();
    for copy in 0..copies {
        budget.spend(branches.len())?;
        let next_copy = (copy + 1).min(copies - 1);
        for (number, branch) in branches.iter().enumerate() {
            let mut branch = branch.clone();
            for Edge { target, .. } in &mut branch.edges {
                let target_copy = if *target <= number { next_copy } else { copy };
                *target += target_copy * branches.len();
            }
            all.insert(copy * branches.len() + number, branch);
        }
    }
    Ok(OpenBranch::reachable(0, all))
}
