//! The readers of the field's formats. Each builds a [`Neutral`] problem, and none knows of a calculus.

mod dimacs;
mod infix;
mod intohylo;
mod ksp;
mod lexer;
mod lwb;
mod tptp;

pub use tptp::same_logic;
pub(crate) use tptp::{Quotation, Transcript};

use super::cursor::Parsed;
use super::neutral::Neutral;
use super::{Assembly, Fault, InputError};
use std::path::Path;

/// A standard format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Standard {
    Dimacs,
    InToHyLo,
    Ksp,
    Lwb,
    Tptp,
}

impl Standard {
    /// The format that a text is in, by how it starts; `None` for a calculus's own syntax.
    pub fn of(text: &str) -> Option<Standard> {
        match () {
            () if dimacs::recognises(text) => Some(Standard::Dimacs),
            () if lwb::recognises(text) => Some(Standard::Lwb),
            () if intohylo::recognises(text) => Some(Standard::InToHyLo),
            () if ksp::recognises(text) => Some(Standard::Ksp),
            () => tptp::recognises(text).then_some(Standard::Tptp),
        }
    }

    /// The labels of the problems in a file, if the format holds several.
    pub fn labels(self, text: &str) -> Vec<&str> {
        if self == Standard::Lwb { lwb::labels(text) } else { Vec::new() }
    }

    /// Reads a file's problem, or the one with this label.
    pub fn read(self, text: &str, path: &Path, label: Option<&str>, assembly: &mut Assembly) -> Parsed<Neutral> {
        let (mut neutral, name, budget) = (Neutral::new(), path.display().to_string(), &mut assembly.budget);
        neutral.closes_formulas = assembly.signature.closes_formulas;
        neutral.add_file(&name, text.into());
        match self {
            Standard::Lwb => lwb::read(&mut neutral, budget, text, &name, label)?,
            _ if label.is_some() => return Err(unlabelled(path)),
            Standard::Dimacs => dimacs::read(&mut neutral, budget, text)?,
            Standard::InToHyLo => intohylo::read(&mut neutral, budget, text, &name)?,
            Standard::Ksp => ksp::read(&mut neutral, budget, text, &name)?,
            Standard::Tptp => tptp::read(&mut neutral, budget, text, path)?,
        }
        Ok(neutral)
    }
}

/// The error for a label on a file that has none.
pub(super) fn unlabelled(path: &Path) -> InputError {
    InputError::new(Fault::Input, format!("{} holds one problem, which has no number", path.display()))
}
