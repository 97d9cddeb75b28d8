//! The numbers that tune the engines, each with its reason.

pub(crate) mod branch;
pub(crate) mod search;
