//! Reading problems with settings.

use super::native::{self, Layout, Text};
use super::{Assembly, Fault, InputError, Problem, ProblemFile, neutral};
use crate::formulas::quoting::quote_where_needed;
use crate::standard::Contents;
use pgeon_core::calculus::{Dialects, Signature};
use pgeon_core::limits::Limits;
use std::path::Path;

/// Reads the problems of one calculus, in a dialect of one's choice and within limits.
///
/// [`Problem::read`], [`Problem::parse`] and [`Problem::sequent`] are short for a reader that chooses no dialect.
#[derive(Clone)]
pub struct Reader<'s> {
    signature: &'s Signature,
    dialect: Option<&'s str>,
    limits: Limits,
}

impl<'s> Reader<'s> {
    /// A reader without limits, which leaves it to each text to show its dialect.
    pub fn new(signature: &'s Signature) -> Self {
        Reader { signature, dialect: None, limits: Limits::default() }
    }

    /// Keeps these limits. The premises that a spec adds can be far larger than the text.
    pub fn within(self, limits: &Limits) -> Self {
        Reader { limits: limits.clone(), ..self }
    }

    /// Reads text in the calculus's notation as the tool with this name does. It is an error if the spec declares no
    /// such dialect.
    pub fn in_dialect(self, name: &str) -> Result<Self, InputError> {
        let mut names = self.signature.dialects().names();
        names.insert(0, Dialects::DEFAULT);
        match names.iter().find(|known| known.eq_ignore_ascii_case(name)) {
            Some(known) => Ok(Reader { dialect: Some(known), ..self }),
            None => {
                let message = format!("this calculus has no dialect `{name}`; it has: {}", names.join(", "));
                Err(InputError::new(Fault::Input, message))
            }
        }
    }

    /// Reads `C` or `A, B |- C` in the calculus's notation.
    pub fn sequent(&self, text: &str) -> Result<Problem, InputError> {
        let mut assembly = Assembly::new(self.signature, &self.limits);
        native::read(&mut assembly, Text { text, name: "formula", layout: Layout::Formula, dialect: self.dialect })?;
        Ok(Problem { text: Some(text.to_string()), ..assembly.finish()? })
    }

    /// Reads a file in the format that its content shows.
    pub fn read(&self, path: &Path) -> Result<Problem, InputError> {
        self.problem_of(&ProblemFile::open(path)?, None)
    }

    /// Reads the text of a problem file. Messages name `path`, and includes are looked for beside it.
    pub fn parse(&self, text: &str, path: &Path) -> Result<Problem, InputError> {
        self.contents(&Contents::of(text, path), path, None)
    }

    /// A file's one problem, or the one with this number.
    pub fn problem_of(&self, file: &ProblemFile, label: Option<&str>) -> Result<Problem, InputError> {
        self.contents(&file.contents, file.path, label.or(file.label))
    }

    fn contents(&self, contents: &Contents, path: &Path, label: Option<&str>) -> Result<Problem, InputError> {
        let mut assembly = Assembly::new(self.signature, &self.limits);
        match contents.read(path, label, &mut assembly)? {
            Some(neutral) => {
                neutral::translate(&mut assembly, &neutral)?;
                quote_where_needed(&mut assembly);
            }
            None => {
                let name = path.display().to_string();
                let text = Text { text: &contents.text, name: &name, layout: Layout::File, dialect: self.dialect };
                native::read(&mut assembly, text).map_err(|error| contents.explain(path, error))?;
            }
        }
        assembly.finish()
    }
}

impl ProblemFile<'_> {
    /// Its one problem, or the one with this number.
    pub fn problem(&self, signature: &Signature, label: Option<&str>, limits: &Limits) -> Result<Problem, InputError> {
        Reader::new(signature).within(limits).problem_of(self, label)
    }
}

impl Problem {
    /// Reads a [`ProblemFile`] in the format that its content shows.
    pub fn read(signature: &Signature, path: &Path, limits: &Limits) -> Result<Problem, InputError> {
        Reader::new(signature).within(limits).read(path)
    }

    /// Reads the text of a problem file. Messages name `path`, and includes are looked for beside it.
    pub fn parse(signature: &Signature, text: &str, path: &Path, limits: &Limits) -> Result<Problem, InputError> {
        Reader::new(signature).within(limits).parse(text, path)
    }

    /// Reads `C` or `A, B |- C` in the calculus's notation.
    pub fn sequent(signature: &Signature, text: &str) -> Result<Problem, InputError> {
        Problem::sequent_within(signature, text, &Limits::default())
    }

    /// The same within limits. The premises that a spec adds can be far larger than the text.
    pub fn sequent_within(signature: &Signature, text: &str, limits: &Limits) -> Result<Problem, InputError> {
        Reader::new(signature).within(limits).sequent(text)
    }
}
