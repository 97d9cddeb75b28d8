//! Backtracking search for strategies that are one star over a choice of rules.

mod board;
mod cache;
mod ground;
mod joins;
mod record;
mod unification;

pub(crate) use ground::search;
pub(crate) use joins::{Joined, Joins, Triggers};
pub(crate) use unification::search as search_with_unification;
