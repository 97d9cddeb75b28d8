//! Types that hold only what the problem names, as the agents of common knowledge do.
//!
//! A truth condition says "for some agent", and its rule says "for one of `@names`". The two agree only if there is no
//! other agent. So a model may have no element that the problem does not speak of, and a proof may use `@names` only if
//! the names are all that the problem speaks of. Otherwise one problem could have both.

use super::Judged;
use super::interpret::Interpreter;
use crate::calculus::{Clause, Generator, Pattern, Rule};
use pgeon_runtime::calculus::{Domain, Semantics};
use pgeon_runtime::semantics::{Structure, value};
use pgeon_runtime::term::{Kind, Sort, Term};
use rustc_hash::FxHashSet;

#[derive(Clone)]
pub(super) struct Named {
    pub sort: Sort,
    domain: Domain,
    /// The terms that `@names` joins.
    names: Vec<Term>,
    /// The problem's other terms of the type that have an element of their own, such as a constant of the calculus.
    others: Vec<Term>,
}

/// The type of each `@names` in a rule, and what stands for the names where there is none.
fn uses_of_names(rule: &Rule) -> impl Iterator<Item = (Sort, &Pattern)> {
    rule.clauses.iter().filter_map(|clause| match clause {
        Clause::Generate(slot, Generator::Names(_, none)) => Some((rule.metas[*slot].sort, none)),
        _ => None,
    })
}

impl Named {
    /// The types that a rule takes the `@names` of and the semantics quantifies over, unless the calculus has another
    /// way to speak of their elements: a binder, or a rule that makes new ones.
    pub fn all(interpreter: &mut Interpreter, problem: &[Term]) -> Vec<Named> {
        let signature = &interpreter.spec.signature;
        let Some(semantics) = &signature.semantics else { return Vec::new() };
        let rules: Vec<&Rule> = interpreter.trust.rules().collect();
        let mut all = Vec::new();
        for rule in rules {
            for (sort, none) in uses_of_names(rule) {
                let Some(domain) = semantics.domain(sort) else { continue };
                let has_binder = signature.symbols.iter().any(|symbol| symbol.kind == Kind::Binder(sort));
                if !semantics.quantifies(domain) || has_binder || interpreter.trust.invents(sort) {
                    continue;
                }
                let mut names = interpreter.terms.names_in(sort, problem);
                if names.is_empty() {
                    names.extend(interpreter.build(none, &vec![None; rule.metas.len()]));
                }
                let terms = &interpreter.terms;
                let listed: FxHashSet<Term> = names.iter().copied().collect();
                let mut others = terms.subterms(problem, |_| true);
                others.retain(|&term| {
                    terms.sort(term) == sort
                        && semantics.is_tabulated(terms, terms.head(term))
                        && !listed.contains(&term)
                });
                all.push(Named { sort, domain, names, others });
            }
        }
        all
    }

    /// Checks that a step may take the names for all that there is.
    pub fn check_proof(&self, interpreter: &Interpreter) -> Judged<()> {
        match self.others.first() {
            Some(&other) => {
                Err(format!("`@names` leaves out `{}`, which the problem has too", interpreter.show(other)))
            }
            None => Ok(()),
        }
    }

    /// Checks that a term of the problem denotes each element.
    pub fn check_model(&self, interpreter: &mut Interpreter, semantics: &Semantics, model: &Structure) -> Judged<()> {
        let mut denoted = FxHashSet::default();
        for &term in self.names.iter().chain(&self.others) {
            interpreter.spend(1)?;
            if interpreter.terms.is_closed(term) {
                denoted.extend(value(semantics, &interpreter.terms, model, term, 0).ok());
            }
        }
        let size = model.sizes[self.domain];
        match (0..size).find(|element| !denoted.contains(element)) {
            Some(element) if size > 1 => {
                let sort = &semantics.domains[self.domain];
                Err(format!("the model has the {sort} {element}, which the problem does not name"))
            }
            _ => Ok(()),
        }
    }
}
