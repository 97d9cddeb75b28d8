//! Evidence for people: pictures of proofs, countermodels, and the documents that show them.
//!
//! Programs use `pgeon-runtime`, which has the parts of this crate that are meant for them.

pub mod description;
pub mod document;
mod expand;
mod picture;
pub mod replay;
pub mod sequents;
mod sources;
pub mod tstp;
pub mod unfold;

pub use picture::{Content, Label, Picture, Row, Segment, Sketch};
pub use sources::Sources;
