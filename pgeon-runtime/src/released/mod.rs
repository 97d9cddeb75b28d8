//! What keeps the programs of earlier releases working: each use of a [`Calculus`] goes to a prover.

#[cfg(feature = "cli")]
pub(crate) mod command_line;
mod compiled;

pub use compiled::Calculus;
