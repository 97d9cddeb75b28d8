//! Names as textbooks print them, with Greek letters, subscripts and primes.

use super::spelling::Rank;
use super::spellings::Spellings;
use crate::formulas::words::first_token;
use crate::look_alike;
use pgeon_core::term::{Form, Piece, continues_name, is_name_char};
use rustc_hash::FxHashMap;

pub(super) struct Names {
    /// The characters beyond ASCII that the calculus has in its signs.
    signs: Vec<char>,
    /// The calculus has no sign that starts with `.`, and no infix one that starts with `[`.
    has_paths: bool,
    /// The first spelling of each name, if the text can have several.
    spellings: Option<FxHashMap<String, String>>,
}

/// The plain character that another one is a printed form of.
fn plain(c: char) -> char {
    let shifted = |from: char, to: char| char::from_u32(c as u32 - from as u32 + to as u32).unwrap_or(c);
    match c {
        '₀'..='₉' => shifted('₀', '0'),
        '𝐴'..='𝑍' => shifted('𝐴', 'A'),
        '𝑎'..='𝑧' => shifted('𝑎', 'a'),
        '𝛼'..='𝜔' => shifted('𝛼', 'α'),
        'ℎ' => 'h',
        'ϕ' | '𝜙' => 'φ',
        'ϵ' | '𝜖' => 'ε',
        'ϑ' | '𝜗' => 'θ',
        '′' => '\'',
        _ => c,
    }
}

impl Names {
    pub fn new(spellings: &Spellings, text: &str) -> Self {
        let tokens = spellings.iter().flat_map(|spelling| &spelling.form.pieces).filter_map(|piece| match piece {
            Piece::Token(token) => Some(token.chars().filter(|c| !c.is_ascii())),
            Piece::Hole => None,
        });
        let ends_name = |form: &Form| {
            let starts_with_dot = |piece: &Piece| matches!(piece, Piece::Token(token) if token.starts_with('.'));
            form.pieces.iter().any(starts_with_dot) || form.is_infix() && first_token(form).starts_with('[')
        };
        let has_paths = !spellings.iter().any(|spelling| spelling.rank == Rank::Own && ends_name(&spelling.form));
        Names { signs: tokens.flatten().collect(), has_paths, spellings: (!text.is_ascii()).then(FxHashMap::default) }
    }

    /// The name that `text` starts with, which may be empty. A letter that only looks like a Latin one is no part of it.
    pub fn at<'t>(&self, text: &'t str) -> &'t str {
        if !text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            return "";
        }
        let belongs = |c: char| match c {
            _ if c.is_ascii() => is_name_char(c),
            _ => continues_name(c) && !self.signs.contains(&c) && (c == '′' || look_alike(c).is_none()),
        };
        &text[..text.find(|c| !belongs(c)).unwrap_or(text.len())]
    }

    /// The same with the parts that follow after dots, and with indices, as in `door.locks[2]`.
    pub fn path<'t>(&self, text: &'t str) -> &'t str {
        let mut length = self.at(text).len();
        while self.has_paths && length > 0 {
            let rest = &text[length..];
            let part = rest.get(1..).map_or(0, |part| part.find(|c| !is_name_char(c)).unwrap_or(part.len()));
            length += match rest.as_bytes() {
                [b'.', ..] if part > 0 => 1 + part,
                [b'[', ..] if part > 0 && rest[1 + part..].starts_with(']') => 2 + part,
                _ => break,
            };
        }
        &text[..length]
    }

    /// One spelling for all that stand for the same name, as `p₁` and `p1` do.
    pub fn usual(&mut self, name: &str) -> String {
        let Some(spellings) = &mut self.spellings else { return name.to_string() };
        spellings.entry(name.chars().map(plain).collect()).or_insert_with(|| name.to_string()).clone()
    }
}
