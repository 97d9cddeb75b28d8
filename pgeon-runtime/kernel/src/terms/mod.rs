//! What the kernel does with terms: matching, building, substitution and rewriting. No prover uses this code.

mod assignment;
mod branch;
mod rewriting;
mod store;
mod substitution;

pub use assignment::Assignment;
pub use branch::Branch;
pub use rewriting::Rewriter;
pub use store::Store;
pub use substitution::{Replacement, Unifier};
