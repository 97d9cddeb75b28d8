//! The rules of a calculus, ready to be applied.
//!
//! Every rule is [data](pgeon_core::rules), which an engine can read. An interpreted prover also matches and builds by
//! walking that data. A generated prover has Rust for the premises, the conclusions and the rewrite rules.

mod built_in;
mod env;
mod premise;
mod rewrites;
mod rule;
mod walk;
mod whole;

pub use built_in::built_in_holds;
pub use env::{Builder, Env, Matcher, Unifier, most_general};
pub use premise::Premise;
pub(crate) use premise::{BranchPattern, Formula, Matching};
pub(crate) use rewrites::{Rewrite, Rewrites};
pub(crate) use rule::Function;
pub use rule::Rule;
pub use whole::Program;
