//! Countermodels for a spec with a semantics: read off the open branches, or else searched for, and then made small.
//! None of this is trusted. Each structure goes through the evaluator before it counts.

mod circuit;
mod completion;
mod examiner;
mod finder;
mod minimise;
mod reading;
mod unrolling;

pub use examiner::Examiner;
pub(crate) use reading::{Hints, Place, root_label};

use pgeon_core::calculus::{Semantics, Signature, WORLDS};
use pgeon_core::evidence::{Edge, OpenBranch, Structure};
use pgeon_core::limits::{Budget, Limits, Stop};
use pgeon_core::semantics::{Claim, Evaluator, Flaw, MOST_STEPS};
use pgeon_core::term::{Term, Terms};
use reading::Reader;
use std::ops::RangeInclusive;
use unrolling::Unrolling;

/// What programs may use of this module.
pub mod public {
    pub use super::Question;
}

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

/// Where the model of some open branches goes wrong.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Blame {
    /// The frame condition with this number cannot be met.
    Frame(usize),
    /// The formula is on an open branch, or in the problem, and is false.
    Formula(Term),
}

impl Question<'_> {
    /// A model whose domains have the first of these sizes for which there is one. It is an error if looking takes more
    /// than this much work, in the steps of [`MOST_STEPS`].
    pub fn small_model(&self, sizes: RangeInclusive<u32>, work: usize) -> Result<Option<Structure>, Stop> {
        let mut budget = Budget::new(Limits::default());
        budget.allow(work);
        Ok(self.search(sizes, &mut budget)?.map(|model| self.minimise(model, &mut budget)))
    }

    pub(crate) fn flaw(&self, model: &Structure, budget: &mut Budget) -> Result<Option<Flaw>, Stop> {
        let flaw =
            budget.within(MOST_STEPS, |it| Evaluator::new(self.semantics, self.terms, model, it).flaw(self.claims));
        flaw?.ok_or(Stop::Cancelled)
    }

    /// The flaw of a structure that was read off open branches. Where the frame is wrong, the truth of the claims says
    /// nothing, so it comes first.
    fn deepest_flaw(&self, model: &Structure, budget: &mut Budget) -> Result<Option<Flaw>, Stop> {
        let find = |budget: &mut Budget| {
            let mut evaluator = Evaluator::new(self.semantics, self.terms, model, budget);
            match evaluator.frame_flaw(self.claims)? {
                Some(flaw) => Ok(Some(flaw)),
                None => evaluator.claim_flaw(self.claims),
            }
        };
        budget.within(MOST_STEPS, find)?.ok_or(Stop::Cancelled)
    }

    /// Whether a domain holds only what its terms name, as the roles of a description logic do.
    pub(crate) fn is_named(&self, domain: usize) -> bool {
        self.signature.names_all_of(self.semantics, domain)
    }

    /// Whether open branches can be expected to give a model: all that it has is named on them, and the frame
    /// conditions that leave a choice are not to blame.
    pub(crate) fn is_readable(&self, blame: Option<Blame>) -> bool {
        let is_typed = |domain: usize| self.semantics.sorts.contains(&Some(domain));
        let is_excused = |number: usize| match blame {
            Some(Blame::Frame(failed)) => failed != number,
            Some(Blame::Formula(_)) => true,
            None => false,
        };
        (1..self.semantics.domains.len() - 1).all(is_typed)
            && self.semantics.frame.iter().enumerate().all(|it| is_excused(it.0) || completion::is_horn(&it.1.1))
    }

    /// The first model with one of these sizes. In a domain that holds only what is named, different terms differ.
    pub(crate) fn search(&self, sizes: RangeInclusive<u32>, budget: &mut Budget) -> Result<Option<Structure>, Stop> {
        let (semantics, terms, mut claims) = (self.semantics, self.terms, self.claims.to_vec());
        let mut named = vec![0; semantics.domains.len()];
        let mut is_named: Vec<bool> = (0..named.len()).map(|domain| self.is_named(domain)).collect();
        // Claims that say which element is which go through a domain of the given size.
        for claim in &claims {
            if let Claim::Denotes(term, _) = claim
                && let Some(domain) = semantics.domain(terms.sort(*term))
            {
                is_named[domain] = false;
            }
        }
        let roots: Vec<Term> = claims.iter().flat_map(Claim::terms).collect();
        let all = if is_named.contains(&true) { terms.subterms(&roots, |_| true) } else { Vec::new() };
        budget.spend(all.len())?;
        for term in
            all.into_iter().filter(|&term| terms.is_closed(term) && semantics.is_tabulated(terms, terms.head(term)))
        {
            if let Some(domain) = semantics.domain(terms.sort(term)).filter(|&domain| is_named[domain]) {
                claims.push(Claim::Denotes(term, named[domain]));
                named[domain] += 1;
            }
        }
        let mut last = Vec::new();
        for size in sizes {
            let of = |domain: usize| match () {
                () if domain == WORLDS && !semantics.has_worlds() => 1,
                () if is_named[domain] => named[domain].max(1),
                () => size,
            };
            let sizes: Vec<u32> = (0..named.len()).map(of).collect();
            if sizes == std::mem::replace(&mut last, sizes.clone()) {
                break;
            }
            if let Some(model) = finder::find((semantics, terms), &claims, &sizes, budget)?
                && self.flaw(&model, budget)?.is_none()
            {
                return Ok(Some(model));
            }
        }
        Ok(None)
    }

    /// The model that some open branches describe, or what is wrong with it.
    pub(crate) fn read(
        &self,
        branches: &[OpenBranch],
        hints: Hints,
        budget: &mut Budget,
    ) -> Result<Result<Structure, Blame>, Stop> {
        let (mut branches, mut first_blame) = (std::borrow::Cow::Borrowed(branches), None);
        let mut unrolling = Unrolling::new(*self);
        loop {
            let (mut model, worlds) = Reader::new(self.semantics, self.terms, budget).read(&branches, hints)?;
            completion::complete(self.semantics, self.terms, &mut model, budget)?;
            let Some(flaw) = self.deepest_flaw(&model, budget)? else { return Ok(Ok(model)) };
            // The edges among the hints are those of the branches as they were given.
            if hints.edges.is_empty()
                && let Some(longer) = unrolling.remedy(flaw, &branches, budget)?
            {
                branches = longer.into();
                continue;
            }
            let mut evaluator = Evaluator::new(self.semantics, self.terms, &model, budget);
            let (false_ones, stand_ins) = self.survey(&mut evaluator, &branches, &worlds)?;
            let smallest = false_ones.into_iter().min_by_key(|&formula| self.terms.size(formula));
            let blame = *first_blame.get_or_insert(match flaw {
                Flaw::Frame(number) => Blame::Frame(number),
                Flaw::Claim(number) => Blame::Formula(smallest.unwrap_or(self.claims[number].terms()[0])),
            });
            let redirected = redirect(&branches, &stand_ins);
            if !hints.edges.is_empty() || redirected.len() == branches.len() {
                return Ok(Err(blame));
            }
            branches = redirected.into();
        }
    }

    /// The formulas that are false at their branches, and for each branch the one that is to stand in for it. That
    /// is a successor at which all its formulas hold: the rule in between was invertible after all, and made no world.
    fn survey(
        &self,
        evaluator: &mut Evaluator,
        branches: &[OpenBranch],
        worlds: &[u32],
    ) -> Result<(Vec<Term>, Vec<usize>), Stop> {
        let (mut false_ones, mut stand_ins) = (Vec::new(), Vec::new());
        for (number, branch) in branches.iter().enumerate() {
            let (known, mut stand_in) = (false_ones.len(), number);
            let mut formulas = branch.formulas.clone();
            formulas.retain(|&formula| self.semantics.meaningless(self.terms, &[formula]).is_none());
            for &formula in &formulas {
                false_ones.extend((!evaluator.holds(formula, worlds[number])?).then_some(formula));
            }
            for edge in branch.edges.iter().filter(|_| false_ones.len() > known) {
                stand_in = if evaluator.all_hold(&formulas, worlds[edge.target])? { edge.target } else { stand_in };
            }
            stand_ins.push(stand_in);
        }
        Ok((false_ones, stand_ins))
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
