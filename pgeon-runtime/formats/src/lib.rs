//! Problems: from bytes, text or typed constructors to the formulas of the first branch.
//!
//! Programs use `pgeon-runtime`, which has the parts of this crate that are meant for them.

// Some of what the constructors need is there for the readers too.
#![cfg_attr(not(feature = "readers"), allow(dead_code))]

mod assembly;
mod constructed;
mod error;
mod formulas;
mod implicit;
mod listing;
mod problem;

#[cfg(feature = "readers")]
mod cursor;
#[cfg(feature = "readers")]
mod decode;
#[cfg(feature = "readers")]
pub mod files;
#[cfg(feature = "readers")]
mod native;
#[cfg(feature = "readers")]
mod neutral;
#[cfg(feature = "readers")]
mod problem_file;
#[cfg(feature = "readers")]
mod reader;
#[cfg(feature = "readers")]
mod standard;

pub use error::{Fault, InputError};
pub use formulas::expr::{Expr, Typed};
pub use listing::{Listed, Listing};
pub use pgeon_core::given::{Given, Origin};
pub use problem::Problem;
#[cfg(feature = "readers")]
pub use {
    cursor::{look_alike, unexpected},
    decode::{decode, read_text},
    problem_file::ProblemFile,
    reader::Reader,
    standard::{Quotation, Transcript, same_logic},
};

use assembly::Assembly;

/// The size of the largest file that is read.
pub const MAX_BYTES: u64 = 256 << 20;
/// The deepest nesting of brackets and operators that a problem may have.
pub const MAX_DEPTH: usize = 500_000;
