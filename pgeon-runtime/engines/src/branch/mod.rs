//! What every engine builds on: branches, the join of premises, rule instances, and the graph of worlds.

mod instance;
mod join;
mod matches;
mod state;
mod workspace;
mod worlds;

pub use instance::{Instance, Supposed, Surroundings, terms_on};
pub use join::{Joined, Joins, Triggers, join_list};
pub use matches::{Application, Matches};
pub use state::{Branch, State, Used};
pub use workspace::Workspace;
pub use worlds::{Index, Visit, WorldId, Worlds};
