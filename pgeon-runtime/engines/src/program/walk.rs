//! Matching and building by walking a pattern. A generated prover has Rust for its busiest patterns instead.

use super::env::Env;
use pgeon_core::rules::{Pattern, Rebind};
use pgeon_core::term::{Term, Terms};
use smallvec::SmallVec;

/// Whether `term` matches. The metavariables that had no value get one, even if it then fails.
pub(super) fn matches(terms: &mut Terms, pattern: &Pattern, term: Term, env: &mut Env) -> bool {
    match pattern {
        Pattern::Wild => true,
        Pattern::Meta(slot, None) => env.bind(*slot, term).is_some(),
        Pattern::Meta(slot, Some(rebind)) => match moved(terms, term, rebind, env) {
            Some(value) => env.bind(*slot, value).is_some(),
            None => false,
        },
        Pattern::Bound(index) => term == terms.bound(*index),
        Pattern::App(sym, args) => {
            terms.head(term) == *sym
                && args.iter().enumerate().all(|(place, arg)| matches(terms, arg, terms.args(term)[place], env))
        }
    }
}

/// The term that a pattern stands for. There is none if a bound variable would leave its binder.
pub(super) fn build(terms: &mut Terms, pattern: &Pattern, env: &Env) -> Option<Term> {
    match pattern {
        Pattern::Wild => None,
        Pattern::Meta(slot, None) => env.get(*slot),
        Pattern::Meta(slot, Some(rebind)) => moved(terms, env.get(*slot)?, rebind, env),
        Pattern::Bound(index) => Some(terms.bound(*index)),
        Pattern::App(sym, args) => {
            let mut built = SmallVec::<[Term; 4]>::new();
            for arg in args {
                built.push(build(terms, arg, env)?);
            }
            Some(terms.app(*sym, &built))
        }
    }
}

/// `term`, moved from under some binders to under others.
fn moved(terms: &mut Terms, term: Term, rebind: &Rebind, env: &Env) -> Option<Term> {
    let mut targets = SmallVec::<[Option<Term>; 2]>::new();
    for target in &rebind.targets {
        targets.push(match target {
            Some(pattern) => Some(build(terms, pattern, env)?),
            None => None,
        });
    }
    terms.rebind(term, &targets, rebind.depth)
}
