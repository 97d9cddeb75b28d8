//! The numbers that tune the engines, each with its reason. They change how soon an answer comes, and never which.
//!
//! Work is counted in the units of a [`Budget`](pgeon_core::limits::Budget), so it is the same on every machine.

pub(crate) mod branch;
pub(crate) mod eventualities;
pub(crate) mod finite_models;
pub(crate) mod instances;
pub(crate) mod learning;
pub(crate) mod models;
pub(crate) mod saturation;
pub(crate) mod scheduler;
pub(crate) mod search;
