//! The output for one problem: first its status, then its evidence.

use super::arguments::{Arguments, Shown};
use super::console::Console;
use super::exit::{BAD_INPUT, INTERNAL_ERROR, LIMIT};
use super::statistics;
use crate::prover::Early;
use crate::{Answer, Limits, Outcome};
use pgeon_formats::files::write_atomically;
use pgeon_render::document::{Heading, json_string};
use std::io::{self, Write};
use std::path::Path;

const CUT_SHORT: &str = "The run ended before the evidence was complete.";

pub(super) struct Report<'a> {
    pub problem: &'a str,
    pub arguments: &'a Arguments,
    pub console: &'a Console,
}

impl Report<'_> {
    /// The form of the evidence, if it goes to standard output.
    fn shown(&self) -> Option<Shown> {
        self.arguments.proof.filter(|_| self.arguments.output.is_none())
    }

    /// Prints the status line, or the start of the document up to its status. One that may still change is only kept
    /// ready.
    pub fn status(&self, early: Early) {
        let (Early::Final(status) | Early::Likely(status)) = early;
        if self.arguments.json {
            // Only an open answer is known early. Its line has more fields, which come later.
            let fields = [("answer", json_string("open")), ("message", json_string(CUT_SHORT))];
            return self.console.expect(self.problem, &self.console.verdict(self.problem, status, &fields));
        }
        let format = self.shown().map_or(crate::Format::Text, Shown::format);
        let heading = Heading { format, problem: self.problem, status: &status.to_string() };
        let parting = heading.note(CUT_SHORT, &[]);
        match early {
            Early::Final(_) => self.console.answer(self.problem, &heading.head(), parting),
            Early::Likely(_) => self.console.expect(self.problem, &parting),
        }
    }

    fn json(&self, outcome: &Outcome, seconds: (&str, String)) {
        let answer = match outcome.answer {
            Answer::Closed => "\"closed\"",
            Answer::Open => "\"open\"",
            Answer::Stopped(_) => "null",
        };
        let engine = format!("\"{:?}\"", outcome.engine).to_lowercase();
        let mut fields = vec![("answer", answer.to_string()), seconds, ("engine", engine)];
        let message =
            outcome.internal_error().map(|error| format!("internal error: {error}")).or(outcome.explanation());
        fields.extend(message.map(|message| ("message", json_string(&message))));
        fields.extend(outcome.model().word().map(|model| ("model", json_string(model))));
        if self.arguments.stats {
            fields.push(("stats", statistics::json(outcome)));
        }
        let line = self.console.verdict(self.problem, outcome.status(), &fields);
        self.console.answer(self.problem, &line, line.clone());
    }

    fn save(&self, path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> u8 {
        let Err(error) = self.console.saving(self.problem, || write_atomically(path, write)) else { return 0 };
        self.console.complain(&format!("error: cannot write {}: {error}", path.display()));
        BAD_INPUT
    }

    /// Writes all that the arguments ask for, and returns the exit code.
    pub fn all(&self, mut outcome: Outcome, seconds: (&str, String), limits: &Limits) -> u8 {
        let Report { problem, arguments, console } = *self;
        if arguments.json {
            self.json(&outcome, seconds)
        } else {
            self.status(Early::Final(outcome.status()))
        }
        let mut code = if matches!(outcome.answer, Answer::Stopped(_)) { LIMIT } else { 0 };
        if let Some(warning) = outcome.warning() {
            console.complain(&format!("warning: {warning}"));
        }
        if let Some(error) = outcome.internal_error() {
            console.complain(&format!(
                "internal error: {error}\nThis is a fault in Pgeon. Please report it, with the spec and the problem."
            ));
            code = INTERNAL_ERROR;
        }
        match (&arguments.certificate, outcome.lack_of_certificate()) {
            (Some(path), None) => code = code.max(self.save(path, |out| outcome.write_certificate(out))),
            (Some(path), Some(lack)) => {
                console.complain(&format!("note: {lack}, so {} is not written", path.display()))
            }
            (None, _) => {}
        }
        let document = arguments.proof.map(|shown| match shown {
            Shown::Tstp => outcome.tstp(problem, limits),
            _ => outcome.render_within(shown.format(), problem, limits),
        });
        if let Some((path, document)) = arguments.output.as_ref().zip(document.as_ref()) {
            code = code.max(self.save(path, |out| out.write_all(document.as_bytes())));
        }
        let document = document.filter(|_| self.shown().is_some());
        let (is_plain, mut comments) = (document.is_none() && !arguments.json, String::new());
        if let Some(caveat) = outcome.explanation().filter(|_| is_plain) {
            comments += &format!("% The answer is \"open\", but {caveat}.\n");
        }
        match arguments.stats && !arguments.json {
            true if is_plain => comments += &statistics::table(&outcome),
            true => console.complain(statistics::table(&outcome).trim_end()),
            false => {}
        }
        console.conclude(problem, document.as_deref(), &comments);
        code
    }
}
