//! What every engine builds on: branches, the join of premises, rule instances, and the graph of worlds.
//!
//! A rule is applied in three stages. A *join* matches its premises with formulas of a branch. Its `where` block turns
//! the match into [`Instance`]s. An instance then builds its conclusions. [`Matches`] runs all three for a list of
//! branches, and [`State::after`] gives the tableau that results. The fast engines call the stages one by one.

// Each module uses only those of the groups above its own, or of its own group.
mod join;
mod normal_form;
mod worlds;

mod workspace;

mod instance;
mod join_index;
mod triggers;

mod conclusions;
mod conditions;
mod generators;
mod surroundings;

mod application;
mod matches;
mod sharing;
mod state;

#[cfg(test)]
mod tests;

pub use application::Application;
pub use instance::Instance;
pub use matches::Matches;
pub use state::{Branch, State};
pub use surroundings::Surroundings;
pub use workspace::Workspace;

pub(crate) use generators::terms_on;
pub(crate) use instance::Used;
pub(crate) use join::{Joined, join_list};
pub(crate) use join_index::Joins;
pub(crate) use state::Scope;
pub(crate) use surroundings::Supposed;
pub(crate) use triggers::Triggers;
pub(crate) use worlds::{Index, Visit, WorldId, Worlds};
