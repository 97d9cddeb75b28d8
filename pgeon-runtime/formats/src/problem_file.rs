//! A file of problems, before it is read in any calculus.

use crate::decode::read_text;
use crate::error::{Fault, InputError};
use crate::standard::{Contents, Standard};
use std::path::Path;

/// The text of a problem file, which in the Logics Workbench's format holds several numbered problems.
pub struct ProblemFile<'p> {
    pub(crate) contents: Contents,
    pub(crate) path: &'p Path,
    /// The number that the path chose.
    pub(crate) label: Option<&'p str>,
}

impl<'p> ProblemFile<'p> {
    /// Reads a file, or standard input for `-`. `FILE:N` is the problem with the number N in FILE.
    pub fn open(path: &'p Path) -> Result<Self, InputError> {
        let label = Self::label(path);
        let file = path.to_str().zip(label).map(|(path, label)| &path[..path.len() - label.len() - 1]);
        let path = file.map_or(path, Path::new);
        let text = read_text(path).map_err(|message| InputError::new(Fault::Input, message))?;
        Ok(ProblemFile { contents: Contents::of(&text, path), path, label })
    }

    /// The N of a path `FILE:N`.
    #[doc(hidden)]
    pub fn label(path: &Path) -> Option<&str> {
        let (file, label) = path.to_str()?.rsplit_once(':')?;
        (label.parse::<u64>().is_ok() && !path.exists() && Path::new(file).is_file()).then_some(label)
    }

    /// The numbers of its problems, if there are several to choose from.
    pub fn labels(&self) -> Vec<&str> {
        let labels = self.contents.labels();
        if labels.len() > 1 && self.label.is_none() { labels } else { Vec::new() }
    }

    /// Whether the file is an input of Prover9 or Mace4.
    pub(crate) fn is_prover9(&self) -> bool {
        self.contents.format == Some(Standard::Prover9)
    }
}
