//! A proof by clauses. Each step is a derived rule: a branch with all its premises splits into one branch for each of
//! its conclusions. Read as a propositional clause, it says that some premise is off the branch, or some conclusion on
//! it.
//!
//! The last step has no conclusions, and its premises are on the first branch. So that branch closes.

mod check;
mod derive;
mod induction;
mod jump;
mod proof;
mod renaming;
mod rule;
mod schemata;
mod steps;
mod uses;
mod witnesses;

pub use check::check;
