//! The arguments of a Skolem symbol.
//!
//! A witness may be another thing for each value of the free variables that it depends on. If it did not take one of
//! those as an argument, a unifier could give that variable the witness itself, and `∀x ∃y` would prove `∃y ∀x`.

use super::instance::Choices;
use crate::terms::Store;
use crate::verdict::{Judged, require};
use pgeon_core::rules::{Generator, Rule};
use pgeon_core::term::Term;
use rustc_hash::FxHashSet;

const LEAVES_OUT_A_VARIABLE: &str = "the Skolem symbol does not take the free variables of its premises";

/// A Skolem symbol takes the free variables of the quantifier's body, and then the others of the premises. Older
/// certificates take only those of the premise with that body, which [`check_skolem_dependencies`] then has to allow.
pub fn check_skolem_arguments(store: &Store, witness: Term, body: Option<Term>, premises: &[Term]) -> Judged<()> {
    let takes_variables_of =
        |premises: &[Term]| store.terms.variables(&[body.as_slice(), premises].concat()) == store.terms.args(witness);
    let has_body = |premise: Term| body.is_some_and(|body| store.occurs(body, &[premise]));
    let fits = takes_variables_of(premises)
        || premises.iter().any(|&premise| has_body(premise) && takes_variables_of(&[premise]));
    require(fits, LEAVES_OUT_A_VARIABLE)
}

/// Checks that no Skolem symbol of a step leaves out a variable of the premises that it depends on.
pub fn check_skolem_dependencies(store: &Store, rule: &Rule, step: &Choices, branches: &[Vec<Term>]) -> Judged<()> {
    for (generated, &witness) in rule.generated().zip(step.values) {
        if !matches!(generated.generator, Generator::Skolem(_)) {
            continue;
        }
        let mut left_out: FxHashSet<Term> = store.terms.variables(step.premises).into_iter().collect();
        for argument in store.terms.args(witness) {
            left_out.remove(argument);
        }
        if !left_out.is_empty() {
            let needed = store.terms.variables(&depends_on(store, witness, branches));
            require(!needed.iter().any(|variable| left_out.contains(variable)), LEAVES_OUT_A_VARIABLE)?;
        }
    }
    Ok(())
}

/// A witness depends on the formulas that it is in. If it is in several branches, it also depends on all that decides
/// between them.
fn depends_on(store: &Store, witness: Term, branches: &[Vec<Term>]) -> Vec<Term> {
    let own: Vec<&[Term]> = branches.iter().map(Vec::as_slice).filter(|branch| store.occurs(witness, branch)).collect();
    let mut formulas = own.concat();
    if own.len() == 1 {
        formulas.retain(|&formula| store.occurs(witness, &[formula]));
    }
    formulas
}
