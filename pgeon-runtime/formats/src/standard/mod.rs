//! The readers of the field's formats. Each builds a [`Neutral`] problem, and none knows of a calculus.

mod dimacs;
mod foreign;
mod infix;
mod intohylo;
mod ksp;
mod lexer;
mod lwb;
mod prover9;
mod tptp;

pub use tptp::same_logic;
pub use tptp::{Quotation, Transcript};

use super::cursor::Parsed;
use super::neutral::Neutral;
use super::{Assembly, Fault, InputError};
use std::path::Path;
use std::sync::Arc;

/// A standard format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Standard {
    Dimacs,
    InToHyLo,
    Ksp,
    Lwb,
    Prover9,
    Tptp,
}

impl Standard {
    /// The format that a text is in, by how it starts; `None` for a calculus's own syntax. TPTP comes last, because it
    /// takes any text that starts with a `%` comment, and Prover9 comes before KSP, which takes any `set(...)`.
    pub fn of(text: &str) -> Option<Standard> {
        if dimacs::recognises(text) {
            Some(Standard::Dimacs)
        } else if lwb::recognises(text) {
            Some(Standard::Lwb)
        } else if intohylo::recognises(text) {
            Some(Standard::InToHyLo)
        } else if prover9::recognises(text) {
            Some(Standard::Prover9)
        } else if ksp::recognises(text) {
            Some(Standard::Ksp)
        } else if tptp::recognises(text) {
            Some(Standard::Tptp)
        } else {
            None
        }
    }
}

/// The text of a file, and what a first look at it shows. All its problems share these.
pub(super) struct Contents {
    pub text: Arc<str>,
    pub format: Option<Standard>,
    /// Its numbered problems, if the format has those; or what is wrong with them.
    numbered: Parsed<lwb::Entries>,
}

impl Contents {
    pub fn of(text: &str, path: &Path) -> Contents {
        let format = Standard::of(text);
        let numbered = match format {
            Some(Standard::Lwb) => lwb::Entries::scan(text, &path.display().to_string()),
            _ => Ok(lwb::Entries::default()),
        };
        Contents { text: text.into(), format, numbered }
    }

    /// The labels of the problems. A broken file has none, and [`Contents::read`] reports its fault.
    pub fn labels(&self) -> Vec<&str> {
        self.numbered.as_ref().map(lwb::Entries::labels).unwrap_or_default()
    }

    /// Reads the file's problem, or the one with this label. `None` if it is in a calculus's own syntax.
    pub fn read(&self, path: &Path, label: Option<&str>, assembly: &mut Assembly) -> Parsed<Option<Neutral>> {
        let (text, name) = (&*self.text, path.display().to_string());
        if label.is_some() && self.format != Some(Standard::Lwb) {
            return Err(InputError::new(Fault::Input, format!("{name} holds one problem, which has no number")));
        }
        if self.format.is_none() && foreign::has_labelled_lines(text) {
            return Err(self.explain(path, InputError::new(Fault::Inappropriate, "this format is not read")));
        }
        let Some(format) = self.format else { return Ok(None) };
        let (mut neutral, budget) = (Neutral::new(), &mut assembly.budget);
        neutral.closes_formulas = assembly.signature.closes_formulas;
        neutral.add_file(&name, self.text.clone());
        let read = match format {
            Standard::Lwb => {
                let entries = self.numbered.as_ref().map_err(InputError::clone)?;
                lwb::read(&mut neutral, budget, entries.find(text, &name, label)?)
            }
            Standard::Dimacs => dimacs::read(&mut neutral, budget, text),
            Standard::InToHyLo => intohylo::read(&mut neutral, budget, text, &name),
            Standard::Prover9 => prover9::read(&mut neutral, budget, text, &name),
            // Other formats start as these two do, with `set(...)` or with a `%` comment.
            Standard::Ksp => ksp::read(&mut neutral, budget, text, &name).map_err(|error| self.explain(path, error)),
            Standard::Tptp => tptp::read(&mut neutral, budget, text, path).map_err(|error| self.explain(path, error)),
        };
        read.map(|()| Some(neutral))
    }

    /// A reader's refusal, or a better one if the text is in a format that we know and do not read.
    pub fn explain(&self, path: &Path, refusal: InputError) -> InputError {
        foreign::explain(&self.text, &path.display().to_string(), refusal)
    }
}

/// Whether a text starts like a benchmark of the Logics Workbench.
pub(crate) fn is_benchmark(text: &str) -> bool {
    Standard::of(text) == Some(Standard::Lwb)
}
