//! Rules that take terms from the branch, and rules that replace equals by equals.
//!
//! They have too many instances to make them all. The engine first saturates a branch without them, and then adds
//! the few that bear on that branch: those that close it modulo its equations, else those that its formulas suggest,
//! else the next in a fair enumeration. If none is left, the branch is saturated.
//!
//! `rounds.rs` takes those steps in turn.

// Each module uses only those of the groups above its own.
mod congruence;
mod equality;
mod labels;
mod ledger;

mod candidates;
mod clauses;
mod enumeration;

mod matching;
mod replacements;
mod universals;

mod chains;

mod rounds;

pub(crate) use equality::Equality;
pub(crate) use rounds::Instantiation;
