//! Why a problem is refused.

use pgeon_core::limits::Stop;
use std::fmt;

/// Why a problem was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The text is not in the format.
    Syntax,
    /// It cannot be read, or makes no sense.
    Input,
    /// It is not in this prover's logic.
    Inappropriate,
    /// A limit was met while reading it.
    Limit(Stop),
}

/// A refused problem.
#[derive(Clone, Debug)]
pub struct InputError {
    /// The kind of cause.
    pub fault: Fault,
    /// The cause, with the file, line and an excerpt where there are any.
    pub message: String,
}

impl InputError {
    /// A refusal for this cause.
    #[doc(hidden)]
    pub fn new(fault: Fault, message: impl Into<String>) -> Self {
        InputError { fault, message: message.into() }
    }
}

impl From<Stop> for InputError {
    fn from(stop: Stop) -> Self {
        InputError::new(Fault::Limit(stop), "a limit was reached while reading the problem")
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for InputError {}
