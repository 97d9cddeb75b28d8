//! Gives several attempts turns, so that none that runs for ever holds up the others.
//!
//! Within one search, turns are measured in counted work, so that the search takes the same steps on every machine:
//! see [`Turns`]. The searches of a portfolio count work in different ways, so their turns are measured in time: see
//! [`race`].

mod by_time;
mod by_work;
mod cores;

pub use crate::settings::scheduler::FIRST_ALLOWANCE;
pub use by_time::{Entrant, race};
pub use by_work::{Cutoff, Ending, Meter, Turn, Turns};
