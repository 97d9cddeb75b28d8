//! The text that the parser sees: the user's, without the comments of its dialect, and with LaTeX turned into signs.

use super::dialect::Dialect;
use super::stretch::Stretch;
use super::{Layout, latex};
use crate::Fault;
use crate::cursor::{Cursor, Original, Parsed, quotation};
use pgeon_core::calculus::{Keyword, Signature};
use pgeon_core::term::{Piece, continues_name};
use std::borrow::Cow;

pub(super) struct Source<'t> {
    text: Cow<'t, str>,
    original: Original<'t>,
    pub dialect: Dialect,
    pub is_latex: bool,
    /// Doubts about the text as a whole, each with its offset.
    pub warnings: Vec<(usize, String)>,
}

/// What starts a comment in a dialect. A sign of the calculus never does. A formula on the command line has none of
/// those that hold for every problem, so that `-- p` is a double negation there.
fn comment_starts(signature: &Signature, dialect: Dialect, layout: Layout) -> Vec<&'static str> {
    let is_sign = |start: &str| {
        let mut pieces = signature.notation.forms.iter().flat_map(|form| &form.pieces);
        pieces.any(|piece| matches!(piece, Piece::Token(token) if token.trim().starts_with(start.trim())))
    };
    let lines = dialect.lines(Keyword::Comment).filter(|line| layout == Layout::File || !line.dialect.is_empty());
    lines
        .flat_map(|line| &line.signs)
        .map(String::as_str)
        .filter(|start| !start.is_empty() && !is_sign(start))
        .collect()
}

/// A space at the end of `start` stands for any white space, and for the end of the text.
fn starts_comment(text: &str, start: &str) -> bool {
    let Some(rest) = text.strip_prefix(start.trim_end()) else { return false };
    !start.ends_with(' ') || rest.is_empty() || rest.starts_with(char::is_whitespace)
}

/// The quotations and comments of a text, in order.
fn stretches(text: &str, comment_starts: &[&str]) -> Vec<Stretch> {
    let mut found: Vec<Stretch> = Vec::new();
    let may_start = |c: char| matches!(c, '\'' | '"' | '/') || comment_starts.iter().any(|start| start.starts_with(c));
    let mut at = 0;
    while let Some(skipped) = text[at..].find(may_start) {
        at += skipped;
        let rest = &text[at..];
        let line = || rest.find('\n').unwrap_or(rest.len());
        let is_foreign_comment = comment_starts.iter().any(|start| starts_comment(rest, start));
        let length = if is_foreign_comment || rest.starts_with("//") {
            Some(line())
        } else if let Some(inside) = rest.strip_prefix("/*") {
            Some(inside.find("*/").map_or(rest.len(), |length| length + 4))
        } else if rest.starts_with('"') || rest.starts_with('\'') && !text[..at].ends_with(ends_name) {
            Some(quotation(rest).unwrap_or_else(line))
        } else {
            None
        };
        if let Some(length) = length {
            found.push(Stretch { range: at..at + length, is_foreign_comment });
        }
        at += length.unwrap_or_else(|| rest.chars().next().map_or(1, char::len_utf8));
    }
    found
}

/// Whether a `'` after this character is a prime. LaTeX ends a name with a brace too.
fn ends_name(c: char) -> bool {
    continues_name(c) || c == '}' || c == '{'
}

/// The text with spaces for the comments of its dialect, so that every offset stays.
fn without_comments<'t>(text: &'t str, stretches: &[Stretch]) -> Cow<'t, str> {
    let mut plain = Cow::Borrowed(text);
    for comment in stretches.iter().filter(|stretch| stretch.is_foreign_comment) {
        plain.to_mut().replace_range(comment.range.clone(), &" ".repeat(comment.range.len()));
    }
    plain
}

impl<'t> Source<'t> {
    pub fn new(signature: &Signature, text: &'t str, name: &str, dialect: Dialect, layout: Layout) -> Parsed<Self> {
        let mut found = stretches(text, &comment_starts(signature, dialect, layout));
        let revealed = dialect
            .revealed_by(text, &found)
            .map_err(|conflict| Cursor::new(text, name, &[]).error(Fault::Syntax, conflict.at, &conflict.message))?;
        if revealed.name != dialect.name {
            found = stretches(text, &comment_starts(signature, revealed, layout));
        }
        let mut source = Source {
            text: without_comments(text, &found),
            original: Original { text, shifts: Vec::new() },
            dialect: revealed,
            is_latex: false,
            warnings: Vec::new(),
        };
        if let Some(plain) = latex::to_signs(&signature.notation, &source.text, &found) {
            source.text = Cow::Owned(plain.text);
            source.original.shifts = plain.shifts;
            source.is_latex = true;
            if let Some(at) = plain.first_tie {
                let warning = "`~` is a space in LaTeX's formulas, and is read as one: write `\\neg` for a negation";
                source.warnings.push((at, warning.to_string()));
            }
        }
        Ok(source)
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// A cursor at the start, whose messages show the user's own text.
    pub fn cursor<'c>(&'c self, name: &'c str) -> Cursor<'c> {
        Cursor::new(&self.text, name, &["//"]).made_from(&self.original)
    }
}
