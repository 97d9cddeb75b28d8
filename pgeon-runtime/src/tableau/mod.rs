//! Proof states, and what a rule and a strategy mean on them.

mod instance;
mod matches;
mod state;
mod streams;

pub(crate) use instance::{Conclusion, Instance, Surroundings, terms_on};
pub(crate) use matches::{Application, Matches};
pub(crate) use state::{Branch, State, Used};
pub(crate) use streams::{enumerate, search};
