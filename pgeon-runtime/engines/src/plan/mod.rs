//! What the planner says of a strategy: its parts, the moves of each, and the engines that may run them.

mod moves;
mod part;
mod presentation;

pub use crate::engine::Engine;
pub use moves::{Choice, Move};
pub(crate) use part::Code;
pub use part::{Helper, Linked, Part, Runner, Search, spine};
pub use presentation::{Labels, Presentation};
