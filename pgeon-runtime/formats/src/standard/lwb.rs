//! The benchmarks of the Logics Workbench: a title, `begin`, numbered formulas and `end`. Each formula is a
//! conjecture, and a problem of its own.

use super::infix::{Dialect, Parser};
use super::lexer::{Alphabet, Kind, Lexer};
use crate::cursor::Parsed;
use crate::neutral::{Neutral, Role};
use crate::{Fault, InputError};
use pgeon_core::calculus::Input::{And, Box, Dia, False, Iff, Implies, Not, Or, True};
use pgeon_core::limits::Budget;
use rustc_hash::FxHashMap;

const ALPHABET: Alphabet = Alphabet { comments: &["%"], signs: &["<->", "->"], own_piece: |_| None };

const DIALECT: Dialect = Dialect {
    spellings: &[
        ("~", Not),
        ("&", And),
        ("v", Or),
        ("->", Implies),
        ("<->", Iff),
        ("box", Box),
        ("dia", Dia),
        ("true", True),
        ("false", False),
    ],
    name: |word| match word.trim_end_matches(|c: char| c.is_ascii_digit()) {
        "box" | "dia" => Err("the indexed modality"),
        _ => Ok(word.into()),
    },
    ..Dialect::USUAL
};

/// The tokens from `begin` on.
fn after_title<'t>(text: &'t str, name: &'t str) -> Lexer<'t> {
    let mut lexer = Lexer::new(text, name, 0, &ALPHABET);
    if lexer.token == "benchmark" && lexer.ahead().token == "formulas" {
        while lexer.token != "begin" && lexer.kind != Kind::End {
            lexer.advance();
        }
    }
    lexer
}

pub(super) fn recognises(text: &str) -> bool {
    let mut lexer = after_title(text, "");
    lexer.eat("begin") && lexer.kind == Kind::Number
}

/// Where the formulas of a file start.
#[derive(Default)]
pub(super) struct Entries {
    /// Their numbers, in the file's order.
    labels: Vec<String>,
    offsets: FxHashMap<String, usize>,
}

impl Entries {
    pub fn scan(text: &str, name: &str) -> Parsed<Entries> {
        let mut entries = Entries::default();
        let mut lexer = after_title(text, name);
        lexer.expect("begin")?;
        while !lexer.eat("end") {
            if lexer.kind == Kind::End {
                return Err(lexer.expected("`end`"));
            }
            if lexer.kind != Kind::Number {
                lexer.advance();
                continue;
            }
            if entries.offsets.contains_key(lexer.token) {
                return Err(lexer.error(Fault::Input, "an earlier formula has this number"));
            }
            let label = lexer.advance();
            lexer.expect(":")?;
            entries.labels.push(label.to_string());
            entries.offsets.insert(label.to_string(), lexer.cursor.at);
        }
        lexer.finish("nothing after `end`")?;
        Ok(entries)
    }

    pub fn labels(&self) -> Vec<&str> {
        self.labels.iter().map(String::as_str).collect()
    }

    /// The tokens from the formula with this number on. A file's only formula needs no number.
    pub fn find<'t>(&self, text: &'t str, name: &'t str, label: Option<&str>) -> Parsed<Lexer<'t>> {
        let label = match (label, &self.labels[..]) {
            (Some(label), _) => label,
            (None, [only]) => only,
            (None, all) => {
                let first = all.first().map_or("1", String::as_str);
                let message = format!("{name} holds {} problems: name one, as in {name}:{first}", all.len());
                return Err(InputError::new(Fault::Input, message));
            }
        };
        let Some(&offset) = self.offsets.get(label) else {
            return Err(InputError::new(Fault::Input, format!("{name} has no formula with the number {label}")));
        };
        let mut lexer = Lexer::new(text, name, 0, &ALPHABET);
        lexer.seek(offset);
        Ok(lexer)
    }
}

/// Reads the formula that `lexer` is at.
pub(super) fn read(neutral: &mut Neutral, budget: &mut Budget, lexer: Lexer) -> Parsed<()> {
    let mut parser = Parser::new(lexer, neutral, budget, &DIALECT);
    parser.statement(Role::Conjecture)?;
    if parser.lexer.kind != Kind::Number && parser.lexer.token != "end" {
        return Err(parser.lexer.expected("a connective, the next formula's number, or `end`"));
    }
    Ok(())
}
