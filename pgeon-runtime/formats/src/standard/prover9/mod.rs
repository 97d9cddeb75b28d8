//! The input of Prover9 and Mace4, after the manual and the parser of their library LADR. Where the two programs read
//! a file differently, this reads it as Prover9 does.
//!
//! As in LADR, there are two steps. `syntax` reads each formula as a plain term, by the table in `operators`. Once the
//! whole file has shown which names are variables, `meaning` tells connectives, predicates and functions apart.

mod commands;
mod meaning;
mod operators;
mod parser;
mod syntax;

use super::lexer::{Alphabet, Kind, Lexer, Piece, in_word, run};
use crate::cursor::{Cursor, Parsed};
use crate::neutral::Neutral;
use operators::Operators;
use parser::{File, Parser};
use pgeon_core::limits::Budget;

/// Which signs have several characters depends on the file's declarations, so the parser joins those itself.
const ALPHABET: Alphabet = Alphabet { comments: &[], signs: &[], own_piece };

/// The words that a file may start with.
const COMMANDS: &str = "formulas clauses list terms set clear assign op redeclare if lex function_order \
    predicate_order skolem assoc_comm commutative";

fn own_piece(cursor: &Cursor) -> Option<Piece> {
    let rest = cursor.rest();
    match cursor.peek() {
        b'%' if rest.starts_with("%BEGIN") => Some(Piece::comment(rest, "END%")),
        b'%' => Some(Piece::rest_of_line(rest)),
        b'\'' | b'`' => Some(Piece::Token(Kind::Sign, 1)),
        // A backslash in a quoted symbol is a character like any other.
        b'"' => match rest[1..].find('"') {
            Some(length) => Some(Piece::Token(Kind::Text, length + 2)),
            None => Some(Piece::Token(Kind::End, 0)),
        },
        _ => match run(rest.as_bytes(), 0, |byte| in_word(byte) || *byte == b'$') {
            0 => None,
            length => Some(Piece::Token(Kind::Word, length)),
        },
    }
}

/// Whether the tokens are `formulas(NAME).` or `clauses(NAME).`
fn starts_formulas(lexer: &Lexer) -> bool {
    if !matches!(lexer.token, "formulas" | "clauses") {
        return false;
    }
    let mut lexer = lexer.ahead();
    let [open, _, close, stop] = [(); 4].map(|()| lexer.advance());
    [open, close, stop] == ["(", ")", "."]
}

/// KSP and Otter have commands such as `set(...)` too, so only a list of formulas after them decides.
pub(super) fn recognises(text: &str) -> bool {
    let mut lexer = Lexer::new(text, "", 0, &ALPHABET);
    if !COMMANDS.split_whitespace().any(|command| command == lexer.token) || lexer.ahead().token != "(" {
        return false;
    }
    while lexer.kind != Kind::End && !starts_formulas(&lexer) {
        lexer.advance();
    }
    lexer.kind != Kind::End
}

pub(super) fn read(neutral: &mut Neutral, budget: &mut Budget, text: &str, name: &str) -> Parsed<()> {
    let mut parser = Parser {
        lexer: Lexer::new(text, name, 0, &ALPHABET),
        neutral,
        budget,
        operators: Operators::standard(),
        file: File::default(),
    };
    parser.commands()?;
    let file = parser.file;
    meaning::add_statements(&file, neutral, budget)
}
