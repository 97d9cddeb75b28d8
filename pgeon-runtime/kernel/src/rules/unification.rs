//! The unifiers that a step gives for its rule.

use crate::terms::{Store, Unifier};
use crate::verdict::{Judged, reject, require};
use pgeon_core::term::{Kind, Term};

/// Which unifiers a rule allows.
#[derive(Clone, Copy, PartialEq)]
pub enum Allowed {
    /// The rule says `mgu`.
    MostGeneral,
    /// The rule calls a Rust function.
    Any,
}

/// `mgu(LEFT, RIGHT)`. In `bindings`, each variable precedes its value.
///
/// A tableau holds for all values of its free variables, so any well-typed substitution keeps it true. The bindings are
/// checked as a run of Robinson's algorithm: if each resolves the first disagreement that is left, and none is left at
/// the end, then they are a most general unifier.
pub fn unifier(store: &mut Store, left: Term, right: Term, bindings: &[Term], allowed: Allowed) -> Judged<Unifier> {
    let mut unifier = Unifier::default();
    for binding in bindings.chunks(2) {
        let &[variable, value] = binding else { return reject("a binding has no value") };
        let value = unifier.apply(store, value)?;
        let terms = &store.terms;
        let is_unbound = unifier.bindings.iter().all(|&(bound, _)| bound != variable);
        require(terms.kind(variable) == Kind::Variable && is_unbound, "only an unbound free variable can be bound")?;
        let is_well_typed = terms.is_closed(value) && terms.sort(value) == terms.sort(variable);
        require(is_well_typed, "a binding is ill-typed, or captures a variable")?;
        require(!terms.variables(&[value]).contains(&variable), "a binding fails the occurs check")?;
        if allowed == Allowed::MostGeneral {
            let left = unifier.apply(store, left)?;
            let right = unifier.apply(store, right)?;
            let pair = first_disagreement(store, left, right);
            let is_forced = pair == (variable, value) || pair == (value, variable);
            require(is_forced, "a binding is no part of the most general unifier")?;
        }
        unifier.bind(store, variable, value)?;
    }
    let are_unified = unifier.apply(store, left)? == unifier.apply(store, right)?;
    require(are_unified, "the substitution does not unify the terms")?;
    Ok(unifier)
}

/// The leftmost pair of subterms at which two terms differ.
fn first_disagreement(store: &Store, mut left: Term, mut right: Term) -> (Term, Term) {
    while store.terms.head(left) == store.terms.head(right)
        && let Some(pair) = store.differences(left, right).next()
    {
        (left, right) = pair;
    }
    (left, right)
}
