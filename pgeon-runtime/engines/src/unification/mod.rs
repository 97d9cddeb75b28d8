//! The search engine for calculi with free variables.
//!
//! Branches are closed from left to right under one substitution, which lives on a trail: a closure that binds
//! something is a choice that a later branch can refute. The number of free variables on a branch is deepened step by
//! step, as in Beckert and Posegga's leanTAP.

mod closures;
mod engine;
mod goal;
mod pool;
mod tableau;

pub(crate) use engine::search;
