//! The first stage: from the text of a spec and its imports to declarations with spans.

pub mod ast;
mod declaration;
pub(crate) mod dialect;
mod expression;
mod import;
mod rule;
mod semantics;
pub(crate) mod sequent;
mod strategy;
mod token;

pub use import::{LIBRARY, summary};
pub(crate) use import::{Loaded, builtin, load};
#[cfg(feature = "command")]
pub(crate) use {
    declaration::FORMS,
    import::{Unsaved, place},
    token::{RESERVED, skip, word},
};
