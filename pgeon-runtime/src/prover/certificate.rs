//! What an [`Outcome`] gives a checker or a program.

use super::outcome::Outcome;
use pgeon_core::evidence::{OpenBranch, write_certificate, write_model};
use pgeon_core::term::{Printer, Style, Term};
use pgeon_engines::countermodel::Countermodel;
use std::io::{self, Write};

impl Outcome<'_> {
    /// The saturated branch and those started from it, if the answer is "open" and a countermodel was asked for.
    pub fn open_branches(&self) -> &[OpenBranch] {
        &self.branches
    }

    /// A term of the evidence, in the calculus's notation.
    pub fn show(&self, term: Term) -> String {
        Printer::new(&self.terms, &self.program.calculus().signature.notation, Style::Text).show(term)
    }

    /// Why there is nothing for [`Outcome::write_certificate`] to write, if so.
    pub fn lack_of_certificate(&self) -> Option<String> {
        match &self.model {
            Countermodel::Checked { .. } => None,
            Countermodel::Unchecked(reason) => Some(format!("there is no proof, and no checked model: {reason}")),
            _ => self.proof.is_none().then(|| "there is no proof".to_string()),
        }
    }

    /// Writes the proof or the checked model for `pgeon verify`. It is an error if there is neither.
    pub fn write_certificate(&self, out: &mut dyn Write) -> io::Result<()> {
        if let (Some(semantics), Countermodel::Checked { model, .. }) =
            (&self.program.calculus().signature.semantics, &self.model)
        {
            return write_model(self.program.calculus(), &self.terms, &self.problem.formulas, (semantics, model), out);
        }
        let proof = self.proof.as_ref().ok_or_else(|| io::Error::other("no proof was recorded"))?;
        write_certificate(self.program.calculus(), &self.terms, &self.root, (proof, self.is_without_contexts), out)
    }
}
