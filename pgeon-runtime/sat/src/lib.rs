//! A SAT solver for clauses that arrive as they are needed, and for many small calls.
//!
//! A clause has premises and conclusions: if all of the first are true, so is one of the second. Every clause has a
//! premise. A call asks for a model of some assumptions, and ends with one or with a core. The solver tells its user
//! when a variable is true for the first time, and the user then adds the clauses that have it as a premise. It
//! decides on the conclusions of clauses whose premises hold, so a call touches only what follows from its
//! assumptions. Each clause that it learns goes to the [`Recorder`](pgeon_core::evidence::Recorder) with its
//! antecedents.
//!
//! [`Solver::run`], in `search.rs`, is the main loop.

// Each module uses only those of the groups above its own.
mod literal;
mod settings;
mod support;

mod clauses;
mod order;
mod pacing;
mod splits;

mod call;
mod trail;

mod decisions;
mod grounds;

mod analysis;

mod solver;

mod search;

#[cfg(test)]
mod tests;

pub use call::{Call, Core, Event};
pub use literal::Var;
pub use solver::{Heuristics, Solver};
