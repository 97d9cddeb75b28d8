//! The jumps from a saturated branch: rules that start new branches from a part of it.

// Each module uses only those above it.
mod jump;
mod marks;

mod labels;

mod label_proofs;
mod tails;

mod catalogue;

pub(super) use catalogue::{Jumps, Matched};
pub(super) use jump::{Carried, Jump, OWN};
pub(super) use labels::{Labelling, Reach};
