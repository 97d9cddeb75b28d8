//! A problem as its files word it, for a derivation to quote.
//!
//! The first reading keeps the text of the files and notes nothing about it. A transcript comes from reading that text
//! again, so only a run that writes a derivation pays for one.

use super::{ALPHABET, Parser, Shared};
use crate::neutral::{Name, Neutral, Op, Role, only_sort};
use crate::standard::lexer::{Kind, Lexer};
use crate::{Fault, InputError};
use pgeon_core::limits::{Budget, Stop};
use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;

/// A statement as it was written.
pub struct Quotation {
    /// Such as `fof` or `cnf`.
    pub language: String,
    /// Such as `hypothesis`, without a subrole.
    pub role: String,
    /// On one line, and without comments.
    pub formula: String,
}

impl Quotation {
    /// Whether its variables are universal without a quantifier.
    pub fn is_clause(&self) -> bool {
        matches!(self.language.as_str(), "cnf" | "tcf")
    }
}

/// A symbol with the names of the sorts that it takes and gives.
pub struct Declared {
    pub name: String,
    pub args: Vec<String>,
    pub result: String,
}

/// The statements and declarations of a TPTP problem.
pub struct Transcript {
    /// The premises and then the conjectures, which is their order in a problem's givens.
    pub quotations: Vec<Quotation>,
    /// The sorts that the problem declares.
    pub sorts: Vec<String>,
    /// The symbols that it declares.
    pub symbols: Vec<Declared>,
    /// The sort of all terms, unless there are several.
    pub only_sort: Option<String>,
    /// It has a modality, or QMLTP's syntax. Its formulas may then be spelt in ways that a derivation's are not.
    pub is_modal: bool,
}

/// What the reader needs, and notes, when it reads a problem again.
pub(super) struct SecondReading {
    /// The files that are yet to be included, in the order of the first reading.
    files: VecDeque<(Arc<str>, Arc<str>)>,
    quotations: Vec<Quotation>,
}

impl SecondReading {
    pub fn next_file(&mut self) -> Option<(PathBuf, Arc<str>)> {
        let (name, text) = self.files.pop_front()?;
        Some((PathBuf::from(&*name), text))
    }

    pub fn quote(&mut self, language: &str, role: &str, formula: &str) {
        let quotation = Quotation { language: language.into(), role: role.into(), formula: on_one_line(formula) };
        self.quotations.push(quotation);
    }
}

/// The tokens of a text, with one space for any layout and comments between two of them.
fn on_one_line(text: &str) -> String {
    let mut lexer = Lexer::new(text, "", 0, &ALPHABET);
    let mut line = String::new();
    let mut end_of_previous = lexer.cursor.at;
    while lexer.kind != Kind::End {
        if lexer.cursor.at > end_of_previous {
            line.push(' ');
        }
        end_of_previous = lexer.cursor.at + lexer.token.len();
        line += lexer.advance();
    }
    line
}

impl Transcript {
    /// Reads the files of a problem again, given with their names. There is no transcript of a problem without any.
    pub fn read(files: &[(Arc<str>, Arc<str>)], budget: &mut Budget) -> Result<Option<Transcript>, Stop> {
        let Some(((name, text), included)) = files.split_first() else { return Ok(None) };
        let mut neutral = Neutral::new();
        // Whatever the first reading let through is let through again.
        neutral.closes_formulas = true;
        neutral.add_file(name, text.clone());
        let reading = SecondReading { files: included.iter().cloned().collect(), quotations: Vec::new() };
        let mut shared = Shared { second_reading: Some(reading), ..Shared::default() };
        match Parser::new(Lexer::new(text, name, 0, &ALPHABET), &mut neutral, budget, &mut shared).statements() {
            Ok(()) => Ok(Transcript::new(&neutral, shared)),
            Err(InputError { fault: Fault::Limit(stop), .. }) => Err(stop),
            Err(_) => Ok(None),
        }
    }

    fn new(neutral: &Neutral, shared: Shared) -> Option<Transcript> {
        let mut quotations = Vec::new();
        let mut conjectures = Vec::new();
        for (statement, quotation) in neutral.statements.iter().zip(shared.second_reading?.quotations) {
            if statement.role == Role::Conjecture {
                conjectures.push(quotation);
            } else {
                quotations.push(quotation);
            }
        }
        quotations.append(&mut conjectures);

        let text = |name: Name| neutral.text(name).to_string();
        let mut sorts = Vec::from_iter(shared.sorts);
        sorts.sort_unstable();
        let mut declarations = Vec::from_iter(&neutral.declarations);
        declarations.sort_unstable_by_key(|&(&name, _)| name);
        let symbols = declarations.into_iter().map(|(&name, declared)| Declared {
            name: text(name),
            args: declared.args.iter().copied().map(text).collect(),
            result: text(declared.result),
        });

        let has_modality = neutral.nodes.iter().any(|node| matches!(node.op, Op::Modal(..)));
        Some(Transcript {
            is_modal: has_modality || quotations.iter().any(|quotation| quotation.language == "qmf"),
            quotations,
            sorts: sorts.into_iter().map(text).collect(),
            symbols: symbols.collect(),
            only_sort: only_sort(neutral).map(text),
        })
    }
}
