//! Types that hold only what the problem names, as the agents of common knowledge do.
//!
//! A truth condition says "for some agent", and its rule says "for one of `@names`". The two agree only if there is no
//! other agent. So a model may have no element that the problem does not speak of, and a proof may use `@names` only if
//! the names are all that the problem speaks of. Otherwise one problem could have both.

use super::rulebook::Rulebook;
use crate::terms::{Assignment, Store};
use crate::verdict::{Judged, if_buildable};
use pgeon_core::calculus::{Domain, Semantics};
use pgeon_core::rules::Generator;
use pgeon_core::term::{Kind, Sort, Term};
use rustc_hash::FxHashSet;

/// One such type, in one problem.
pub struct Named {
    pub sort: Sort,
    pub domain: Domain,
    /// The terms that `@names` joins.
    pub names: Vec<Term>,
    /// The problem's other terms of the type that have an element of their own, such as a constant of the calculus.
    pub others: Vec<Term>,
}

impl Named {
    /// The types that a rule takes the `@names` of and the semantics quantifies over, unless the calculus has another
    /// way to speak of their elements: a binder, or a rule that makes new ones.
    pub fn all(store: &mut Store, rulebook: &Rulebook, problem: &[Term]) -> Judged<Vec<Named>> {
        let signature = &store.calculus.signature;
        let Some(semantics) = &signature.semantics else { return Ok(Vec::new()) };
        let mut all = Vec::new();
        for rule in rulebook.rules() {
            for generated in rule.generated() {
                let Generator::Names(_, default) = generated.generator else { continue };
                let sort = generated.sort;
                let Some(domain) = semantics.domain(sort) else { continue };
                let has_binder = signature.symbols.iter().any(|symbol| symbol.kind == Kind::Binder(sort));
                if !semantics.quantifies(domain) || has_binder || rulebook.invents(sort) {
                    continue;
                }
                let mut names = store.terms.names_in(sort, problem);
                if names.is_empty()
                    && let Some(default) = if_buildable(Assignment::new(rule).build(store, default))?
                {
                    names.push(default);
                }
                let others = other_terms(store, semantics, sort, &names, problem);
                all.push(Named { sort, domain, names, others });
            }
        }
        Ok(all)
    }
}

fn other_terms(store: &Store, semantics: &Semantics, sort: Sort, names: &[Term], problem: &[Term]) -> Vec<Term> {
    let terms = &store.terms;
    let names: FxHashSet<Term> = names.iter().copied().collect();
    let mut others = store.parts(problem);
    others.retain(|&term| {
        terms.sort(term) == sort && semantics.is_tabulated(terms, terms.head(term)) && !names.contains(&term)
    });
    others
}
