//! Learning where a loop is a model only if it fulfils its eventualities.
//!
//! The search goes in rounds, as in the breakpoint construction of Miyano and Hayashi. A round owes all that its first
//! world puts off, and follows those formulas down until each is fulfilled. Only between two rounds may a loop close.
//! An eventuality that is still owed gets a deadline, which `deadlines.rs` extends until it is met or never can be.
//!
//! The main loop is `Rounds::decide`, in `rounds.rs`.

// Each module uses only those of the groups above its own.
mod contents;
mod lemmas;

mod goals;
mod model;
mod probes;
mod threads;

mod state;

mod deadlines;
mod rounds;
mod unfolding;

mod induction;

pub(crate) use rounds::search;
