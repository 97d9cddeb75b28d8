//! The Rust functions that rules call.

use crate::term::Sort;

/// A Rust function that a spec calls.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Extern {
    /// Its name in the spec.
    pub name: String,
    /// `generator`, `condition` or `unifier`.
    pub kind: String,
    /// The types of its arguments.
    pub args: Vec<Sort>,
    /// The type of a generator's values.
    pub result: Option<Sort>,
    /// Its path in the user's crate.
    pub path: String,
}
