//! Goes through the lines of a certificate, and hands on those that are no declarations.

use super::declarations::Declarations;
use super::line::Line;
use crate::terms::Store;
use crate::verdict::{Judged, reject, require};
use pgeon_core::evidence::{CERTIFICATE_HEADER, CERTIFICATE_VERSION, NEWEST_CERTIFICATE_VERSION};
use pgeon_core::term::Terms;

/// The work that is counted for each line. It is enough for a look at the limits, so that only those steps have to
/// count their own that can take more than a pass over the terms.
const WORK_FOR_A_LINE: usize = 512;

pub struct Reader<'t> {
    lines: std::str::Lines<'t>,
    /// The line that a fault is blamed on, counted from 1.
    pub line_number: usize,
    pub version: u32,
    pub declared: Declarations,
}

impl<'t> Reader<'t> {
    /// `terms` has the symbols of the calculus and of the problem.
    pub fn new(text: &'t str, terms: &Terms) -> Self {
        Reader { lines: text.lines(), line_number: 0, version: 0, declared: Declarations::new(terms) }
    }

    /// Reads the first line.
    pub fn header(&mut self) -> Judged<()> {
        let Some(version) = self.text().and_then(|line| line.strip_prefix(CERTIFICATE_HEADER)) else {
            return reject("this is no certificate: the file is empty, or starts with something else");
        };
        let version = version.trim();
        match version.parse() {
            Ok(known @ CERTIFICATE_VERSION..=NEWEST_CERTIFICATE_VERSION) => {
                self.version = known;
                Ok(())
            }
            _ => {
                reject(format!("this Pgeon reads the format up to version {NEWEST_CERTIFICATE_VERSION}, not {version}"))
            }
        }
    }

    /// The next line that is no declaration.
    pub fn next(&mut self, store: &mut Store) -> Judged<Line<'t>> {
        loop {
            let text = self.text().ok_or("the certificate is cut off before `qed`")?;
            store.spend(WORK_FOR_A_LINE)?;
            let line = Line::parse(text)?;
            match line.keyword {
                "term" => self.declared.add_term(store, &line)?,
                "connective" | "atom" | "new" | "variable" | "bound" | "group" => {
                    self.declared.add_symbol(store, &line)?
                }
                _ => return Ok(line),
            }
        }
    }

    /// Passes over the next line if it is just this keyword, and says whether it was.
    pub fn skip(&mut self, keyword: &str) -> bool {
        let next = self.lines.clone().map(str::trim).find(|line| !line.is_empty());
        let is_next = next == Some(keyword);
        if is_next {
            self.text();
        }
        is_next
    }

    /// Checks that no line is left.
    pub fn end(&mut self) -> Judged<()> {
        require(self.text().is_none(), "something follows `qed`")
    }

    /// The next line that is not blank.
    fn text(&mut self) -> Option<&'t str> {
        loop {
            let line = self.lines.next()?.trim();
            self.line_number += 1;
            if !line.is_empty() {
                return Some(line);
            }
        }
    }
}
