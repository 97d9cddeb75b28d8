//! Why a command failed.

use crate::diagnostics::Report;
use std::fmt;
use std::path::Path;

/// A failure that is the user's to read.
#[derive(Debug)]
pub enum Error {
    /// The spec has errors.
    Spec(Box<Report>),
    /// Anything else, with its cause and place.
    Other(String),
}

impl Error {
    /// A failure with this message.
    pub fn new(message: impl Into<String>) -> Self {
        Error::Other(message.into())
    }

    /// Turns the failure of `action`, such as "write", on a file into a message.
    pub fn file(action: &str, path: &Path) -> impl Fn(std::io::Error) -> Error {
        move |error| Error::new(format!("cannot {action} {}: {error}", path.display()))
    }

    /// The text for a terminal.
    pub fn render(&self, colour: bool) -> String {
        match self {
            Error::Spec(report) => report.render(colour),
            Error::Other(message) => format!("error: {message}\n"),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.render(false).trim_end())
    }
}

impl std::error::Error for Error {}
