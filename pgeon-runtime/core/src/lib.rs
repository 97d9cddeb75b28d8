//! What all of Pgeon's crates speak of: terms, rules as data, limits, and what evidence is. Nothing here searches.
//!
//! Programs use `pgeon-runtime`, which has the parts of this crate that are meant for them.

// Each module uses only those of the groups above its own.
pub mod clock;
pub mod intern;
mod poll;
mod stack;

pub mod limits;
pub mod term;

pub mod rules;

pub mod calculus;

pub mod evidence;
pub mod given;

pub mod semantics;

pub use poll::Poll;
pub use stack::{deep, with_stack};
