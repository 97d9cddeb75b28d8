//! Tools for the author of a calculus.

mod applier;
pub mod compare;
mod contender;
pub mod derive;
pub mod diagnosis;
mod inputs;
pub mod limits;
pub mod mutants;
pub mod random;
pub mod soundness;
pub mod testing;
pub mod trial;
pub mod typeset;

/// The spec that `pgeon new` starts from.
pub const STARTER: &str = bundled!("templates/new.pg");
