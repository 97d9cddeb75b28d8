//! Searches for a model at one size after another, without the help of open branches.

use super::finder;
use super::question::{Check, Question};
use pgeon_core::calculus::WORLDS;
use pgeon_core::evidence::Structure;
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::semantics::Claim;
use std::ops::RangeInclusive;

/// How a search for a model ends.
pub(super) enum Searched {
    Model(Structure),
    /// There is none of these sizes.
    NoModel,
    /// A structure was found, and takes too long to check.
    TooLong,
}

/// The claims of a question, and those that give each name an element of its own.
struct Naming {
    claims: Vec<Claim>,
    /// For each domain that holds only what is named, the number of its names.
    names: Vec<Option<u32>>,
}

impl Question<'_> {
    /// The first model with one of these sizes. In a domain that holds only what is named, different terms differ.
    pub(super) fn search(&self, sizes: RangeInclusive<u32>, budget: &mut Budget) -> Result<Searched, Stop> {
        let Naming { claims, names } = self.naming(budget)?;
        let mut last_sizes = Vec::new();
        for size in sizes {
            let size_of = |domain: usize| match names[domain] {
                _ if domain == WORLDS && !self.semantics.has_worlds() => 1,
                Some(count) => count.max(1),
                None => size,
            };
            let sizes: Vec<u32> = (0..names.len()).map(size_of).collect();
            if sizes == last_sizes {
                break;
            }
            if let Some(structure) = finder::find(self.semantics, self.terms, &claims, &sizes, budget)? {
                match self.check(&structure, budget)? {
                    Check::IsModel => return Ok(Searched::Model(structure)),
                    Check::TooLong => return Ok(Searched::TooLong),
                    Check::Flawed(_) => {}
                }
            }
            last_sizes = sizes;
        }
        Ok(Searched::NoModel)
    }

    fn naming(&self, budget: &mut Budget) -> Result<Naming, Stop> {
        let Question { semantics, terms, .. } = *self;
        let mut claims = self.claims.to_vec();
        let mut names: Vec<Option<u32>> =
            (0..semantics.domains.len()).map(|domain| self.is_named(domain).then_some(0)).collect();
        // Claims that say which element is which go through a domain of the given size.
        for claim in &claims {
            if let Claim::Denotes(term, _) = claim
                && let Some(domain) = semantics.domain(terms.sort(*term))
            {
                names[domain] = None;
            }
        }
        let subterms = if names.iter().any(Option::is_some) { self.subterms() } else { Vec::new() };
        budget.spend(subterms.len())?;
        for term in subterms {
            if terms.is_closed(term)
                && semantics.is_tabulated(terms, terms.head(term))
                && let Some(domain) = semantics.domain(terms.sort(term))
                && let Some(count) = &mut names[domain]
            {
                claims.push(Claim::Denotes(term, *count));
                *count += 1;
            }
        }
        Ok(Naming { claims, names })
    }
}
