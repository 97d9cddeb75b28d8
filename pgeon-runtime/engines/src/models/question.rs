//! Some claims under a semantics, and the check whether a structure is a model of them.

use pgeon_core::calculus::{Semantics, Signature};
use pgeon_core::evidence::Structure;
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::semantics::{Claim, Evaluator, Flaw, MOST_STEPS};
use pgeon_core::term::{Term, Terms};

/// The question whether some claims have a model.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    /// The language.
    pub signature: &'a Signature,
    /// Its meaning.
    pub semantics: &'a Semantics,
    /// The store of the claims' formulas.
    pub terms: &'a Terms,
    /// What the model is to make true.
    pub claims: &'a [Claim],
}

/// What the evaluator says of a structure.
pub(super) enum Check {
    IsModel,
    Flawed(Flaw),
    /// It takes more than [`MOST_STEPS`] to tell, so the checker of certificates could not tell either.
    TooLong,
}

impl Question<'_> {
    pub(super) fn check(&self, structure: &Structure, budget: &mut Budget) -> Result<Check, Stop> {
        self.evaluate(structure, budget, |evaluator| evaluator.flaw(self.claims))
    }

    /// The same for a structure that was read off open branches. Where the frame is wrong, the truth of the claims
    /// says nothing, so a flaw of the frame comes first.
    pub(super) fn check_frame_first(&self, structure: &Structure, budget: &mut Budget) -> Result<Check, Stop> {
        self.evaluate(structure, budget, |evaluator| match evaluator.frame_flaw(self.claims)? {
            Some(flaw) => Ok(Some(flaw)),
            None => evaluator.claim_flaw(self.claims),
        })
    }

    fn evaluate(
        &self,
        structure: &Structure,
        budget: &mut Budget,
        find_flaw: impl FnOnce(&mut Evaluator) -> Result<Option<Flaw>, Stop>,
    ) -> Result<Check, Stop> {
        let run = |budget: &mut Budget| find_flaw(&mut Evaluator::new(self.semantics, self.terms, structure, budget));
        Ok(match budget.within(MOST_STEPS, run)? {
            Some(None) => Check::IsModel,
            Some(Some(flaw)) => Check::Flawed(flaw),
            None => Check::TooLong,
        })
    }

    /// Whether a domain holds only what its terms name, as the roles of a description logic do.
    pub(super) fn is_named(&self, domain: usize) -> bool {
        self.signature.names_all_of(self.semantics, domain)
    }

    /// The subterms of the claims.
    pub(super) fn subterms(&self) -> Vec<Term> {
        let roots: Vec<Term> = self.claims.iter().flat_map(Claim::terms).collect();
        self.terms.subterms(&roots, |_| true)
    }
}
