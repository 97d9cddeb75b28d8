//! Finite models of the clauses, by growing sizes, after Claessen and Sörensson's Paradox.

// Each module uses only those above it.
mod flatten;

mod layout;
mod sizes;
mod triggers;

mod symmetry;

mod ground;

mod confirm;

mod search;

pub(crate) use search::find_model;
