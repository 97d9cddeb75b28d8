//! What the built-in conditions mean, for the provers. The kernel has its own code for each.

use pgeon_core::rules::BuiltIn;
use pgeon_core::term::{Term, Terms};

/// Whether a built-in condition holds of these terms.
pub fn built_in_holds(terms: &Terms, condition: BuiltIn, args: &[Term]) -> bool {
    match (condition, args) {
        (BuiltIn::Occurs, &[part, whole]) => occurs(terms, part, whole),
        _ => unreachable!("the engines have no code for {condition:?} with {} arguments", args.len()),
    }
}

fn occurs(terms: &Terms, part: Term, whole: Term) -> bool {
    let is_large_enough = |term: Term| terms.size(term) >= terms.size(part);
    terms.subterms(&[whole], is_large_enough).contains(&part)
}
