//! The literal meaning of a strategy: a function from a state to a stream of states.

mod exhaust;
mod meaning;
mod walk;

pub(crate) use walk::enumerate;
pub(super) use walk::{Walk, search};
