//! Formulas as variables and rule instances as clauses, made when they are first needed.
//!
//! A formula gets its variable, and its closures, when a clause first mentions it: `instantiation.rs`. It gets its
//! other clauses when it is first on a branch: `activation.rs`.

// Each module uses only those of the groups above its own.
mod agenda;
mod conclusions;
mod recurrences;
mod roles;
mod variables;
mod withheld;

mod hiding;
mod splice;

mod state;

mod activation;
mod instantiation;
mod reuse;

pub(super) use recurrences::Recurring;
pub(crate) use roles::{is_deferred, replaces_subterms};
pub(crate) use state::Encoding;
pub(super) use state::NO_RULE;
