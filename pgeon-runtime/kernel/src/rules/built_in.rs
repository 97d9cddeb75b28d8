//! What the built-in conditions mean. The provers have their own code for each.

use crate::terms::Store;
use crate::verdict::{Judged, reject};
use pgeon_core::rules::BuiltIn;
use pgeon_core::term::Term;

/// Whether a built-in condition holds of these terms. A step with one that has no arm here is rejected.
pub fn holds(store: &Store, condition: BuiltIn, args: &[Term]) -> Judged<bool> {
    match (condition, args) {
        (BuiltIn::Occurs, &[part, whole]) => Ok(store.parts(&[whole]).contains(&part)),
        _ => reject(format!("the kernel cannot evaluate the condition {condition:?}")),
    }
}
