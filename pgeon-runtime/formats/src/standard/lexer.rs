//! Tokens, for the formats whose layout and comments mean nothing. A reader sees one token at a time, and no text.

use crate::cursor::{Cursor, Parsed, quotation};
use crate::neutral::Place;
use crate::{Fault, InputError};
use pgeon_core::limits::Budget;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Letters, digits and `_`, perhaps after `$`.
    Word,
    /// Digits, perhaps with a fraction or an exponent. A sign before them is a token of its own.
    Number,
    /// A name in single quotes, or after a backquote.
    Quoted,
    /// Text in double quotes.
    Text,
    /// One of the format's signs, or any other character.
    Sign,
    /// The end of the file, or a quotation or comment that never ends.
    End,
}

/// What a format's tokens are.
pub(super) struct Alphabet {
    /// What starts a comment that runs to the end of the line.
    pub comments: &'static [&'static str],
    /// The signs of several characters, each before those that it starts with.
    pub signs: &'static [&'static str],
    /// What stands at the cursor, where the format cuts its text otherwise than [`Kind`] describes.
    pub own_piece: fn(&Cursor) -> Option<Piece>,
}

/// A piece of text with its length.
pub(super) enum Piece {
    Token(Kind, usize),
    /// Space or a comment.
    Layout(usize),
}

impl Piece {
    /// The comment that `text` starts with, up to the sign `end`.
    pub fn comment(text: &str, end: &str) -> Piece {
        match text.find(end) {
            Some(length) => Piece::Layout(length + end.len()),
            None => Piece::Token(Kind::End, 0),
        }
    }

    pub fn rest_of_line(text: &str) -> Piece {
        Piece::Layout(text.find('\n').unwrap_or(text.len()))
    }
}

#[derive(Clone)]
pub(super) struct Lexer<'t> {
    /// At the token.
    pub cursor: Cursor<'t>,
    pub kind: Kind,
    pub token: &'t str,
    file: u32,
    alphabet: &'static Alphabet,
}

pub(super) fn in_word(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'_'
}

/// The end of the bytes from `start` on that `accepts`.
pub(super) fn run(bytes: &[u8], start: usize, accepts: fn(&u8) -> bool) -> usize {
    start + bytes[start..].iter().take_while(|byte| accepts(byte)).count()
}

fn number(bytes: &[u8]) -> usize {
    let end = run(bytes, 0, in_word);
    match bytes[end..] {
        [b'.' | b'/', b'0'..=b'9', ..] => run(bytes, end + 1, in_word),
        _ => end,
    }
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str, name: &'t str, file: u32, alphabet: &'static Alphabet) -> Self {
        let cursor = Cursor::new(text, name, alphabet.comments);
        let mut lexer = Lexer { cursor, kind: Kind::End, token: "", file, alphabet };
        lexer.advance();
        lexer
    }

    /// Moves to the next token, and returns the one that it leaves.
    #[inline]
    pub fn advance(&mut self) -> &'t str {
        self.cursor.advance(self.token.len());
        let (kind, length) = loop {
            match (self.alphabet.own_piece)(&self.cursor) {
                Some(Piece::Layout(length)) => self.cursor.advance(length),
                Some(Piece::Token(kind, length)) => break (kind, length),
                None => break self.common_token(),
            }
        };
        self.kind = kind;
        std::mem::replace(&mut self.token, &self.cursor.rest()[..length])
    }

    #[inline]
    fn common_token(&self) -> (Kind, usize) {
        let rest = self.cursor.rest();
        let bytes = rest.as_bytes();
        match bytes {
            [] | [b'/', b'*', ..] => (Kind::End, 0),
            [b'(' | b')' | b',' | b'[' | b']', ..] => (Kind::Sign, 1),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => (Kind::Word, run(bytes, 1, in_word)),
            [b'$', ..] => (Kind::Word, run(bytes, run(bytes, 1, |&byte| byte == b'$'), in_word)),
            [b'0'..=b'9', ..] => (Kind::Number, number(bytes)),
            [b'`', b'A'..=b'Z', ..] => (Kind::Quoted, run(bytes, 1, in_word)),
            [b'\'', ..] => quotation(rest).map_or((Kind::End, 0), |length| (Kind::Quoted, length)),
            [b'"', ..] => quotation(rest).map_or((Kind::End, 0), |length| (Kind::Text, length)),
            [first, ..] => {
                let sign =
                    self.alphabet.signs.iter().find(|sign| sign.as_bytes()[0] == *first && rest.starts_with(**sign));
                (Kind::Sign, sign.map_or_else(|| rest.chars().next().map_or(1, char::len_utf8), |sign| sign.len()))
            }
        }
    }

    /// Moves to the token at this offset.
    pub fn seek(&mut self, at: usize) {
        self.cursor.at = at;
        self.token = "";
        self.advance();
    }

    /// The token after this one.
    pub fn ahead(&self) -> Self {
        let mut ahead = self.clone();
        ahead.advance();
        ahead
    }

    pub fn place(&self) -> Place {
        Place { file: self.file, at: self.cursor.at as u32 }
    }

    #[inline]
    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.token == token;
        if found {
            self.advance();
        }
        found
    }

    /// Passes over tokens with matching brackets, up to a `)` that closes none of them.
    pub fn skip_arguments(&mut self, budget: &mut Budget) -> Parsed<()> {
        let mut open = vec![")"];
        while let Some(&wanted) = open.last() {
            budget.tick()?;
            match self.token {
                ")" if open.len() == 1 => break,
                "(" => open.push(")"),
                "[" => open.push("]"),
                token if token == wanted => drop(open.pop()),
                ")" | "]" | "" => return Err(self.expected(&format!("`{wanted}`"))),
                _ => {}
            }
            self.advance();
        }
        Ok(())
    }

    pub fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    /// Succeeds at the end of the file.
    pub fn finish(&self, what: &str) -> Parsed<()> {
        if self.cursor.is_done() { Ok(()) } else { Err(self.expected(what)) }
    }

    pub fn expected(&self, what: &str) -> InputError {
        let is_stuck = self.kind == Kind::End && !self.cursor.is_done();
        if is_stuck && !matches!(self.cursor.peek(), b'\'' | b'"') {
            return self.error(Fault::Syntax, "this comment never ends; is the file cut off?");
        }
        self.cursor.expected(what)
    }

    pub fn error(&self, fault: Fault, message: &str) -> InputError {
        self.cursor.error(fault, self.cursor.at, message)
    }

    pub fn unsupported(&self, what: &str) -> InputError {
        self.error(Fault::Inappropriate, &format!("{what} is not supported"))
    }
}
