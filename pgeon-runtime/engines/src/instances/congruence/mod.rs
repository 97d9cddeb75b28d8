//! The subterms of a branch's leaves, in classes of equals, with a reason for each merge (congruence closure with a
//! proof forest, after Nieuwenhuis and Oliveras).

// Each module uses only those above it.
mod node;

mod index;

mod graph;

mod explanation;

#[cfg(test)]
mod tests;

pub(super) use explanation::{Explainer, Replacement};
pub(super) use graph::{Graph, Leaf};
pub(super) use node::{NodeId, Signature};
