//! The helpers that work on first-order clauses.

use crate::clausal;
use crate::plan::{Helper, Linked};
use crate::settings::{finite_models, saturation};

/// Superposition and resolution on the clauses that the rules amount to.
pub const SATURATION: Linked =
    Linked::helper("SATURATION", Helper { name: "saturation", search: clausal::refute, share: saturation::SHARE });

/// A search for finite models of those clauses.
pub const FINITE_MODELS: Linked = Linked::helper(
    "FINITE_MODELS",
    Helper { name: "the search for finite models", search: clausal::find_model, share: finite_models::SHARE },
);
