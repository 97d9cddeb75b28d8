//! The comments of the prover E, from `#` to the end of the line. TPTP and QMLTP have a sign `#` too, as in
//! `{$box(#a)}` and `#box : p`. Between statements every `#` starts a comment; within one, what follows it decides.

use super::modality::FAMILIES;
use crate::cursor::Cursor;
use crate::standard::lexer::{Lexer, Piece, in_word, run};

pub(super) fn piece(cursor: &Cursor) -> Option<Piece> {
    if cursor.peek() != b'#' || may_be_sign(&cursor.rest()[1..]) {
        return None;
    }
    Some(Piece::rest_of_line(cursor.rest()))
}

/// Whether a `#` before this text may start a modality or an index. A misspelt one must be an error and no comment, so
/// that holds of every `#` that touches a name.
fn may_be_sign(after: &str) -> bool {
    if after.starts_with(|first: char| first.is_ascii_alphanumeric() || "$'\"`[".contains(first)) {
        return true;
    }
    let after = after.trim_start_matches([' ', '\t']);
    let (word, rest) = after.split_at(run(after.as_bytes(), 0, in_word));
    match rest.trim_start_matches([' ', '\t']).bytes().next() {
        Some(b':' | b'(') => FAMILIES.iter().any(|family| family.has(word)),
        Some(b')' | b']' | b'>') => !word.is_empty(),
        _ => false,
    }
}

/// Moves to the first token of the next line.
pub(super) fn skip_line(lexer: &mut Lexer) {
    let rest = lexer.cursor.rest();
    lexer.seek(lexer.cursor.at + rest.find('\n').unwrap_or(rest.len()));
}
