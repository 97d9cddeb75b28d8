//! Names as textbooks print them, with Greek letters, subscripts and primes.

use super::spellings::{Rank, Spellings, first_token};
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

/// A word's letters, each with the digits, subscripts and primes that follow it.
pub(super) fn letters(word: &str) -> Vec<&str> {
    let starts: Vec<usize> = word.match_indices(char::is_alphabetic).map(|(start, _)| start).collect();
    if starts.first() != Some(&0) {
        return if word.is_empty() { Vec::new() } else { vec![word] };
    }
    let ends = starts.iter().skip(1).copied().chain([word.len()]);
    starts.iter().zip(ends).map(|(&start, end)| &word[start..end]).collect()
}

/// The most arguments that a predicate has in one word with it.
const MOST_LETTERS: usize = 4;

/// A word such as `Rxy` or `rxy` as its first letter, and the small letters that follow.
pub(super) fn first_and_letters(word: &str) -> Option<(&str, Vec<&str>)> {
    let all = letters(word);
    let (first, rest) = all.split_first()?;
    let is_small = |letter: &&str| letter.starts_with(char::is_lowercase) && !letter.ends_with('_');
    let fits = (1..=MOST_LETTERS).contains(&rest.len()) && rest.iter().all(is_small) && !first.ends_with('_');
    fits.then(|| (*first, rest.to_vec()))
}

/// A word such as `Rxy` or `xRy` as its capital, and its small letters.
pub(super) fn predicate_and_letters(word: &str) -> Option<(&str, Vec<&str>)> {
    if word.starts_with(char::is_uppercase) {
        return first_and_letters(word);
    }
    let [left, capital, right] = letters(word)[..] else { return None };
    let is_infix = capital.starts_with(char::is_uppercase)
        && [left, right].iter().all(|letter| letter.starts_with(char::is_lowercase));
    is_infix.then(|| (capital, vec![left, right]))
}

/// The subscript that `text` starts with, as `_a`, `_1` or `₁`, and its length. After digits, a letter starts
/// something else.
pub(super) fn subscript(text: &str) -> Option<(String, usize)> {
    let end = |text: &str, belongs: fn(char) -> bool| text.find(|c| !belongs(c)).unwrap_or(text.len());
    let (start, length) = match text.strip_prefix('_') {
        Some(rest) if rest.starts_with(|c: char| c.is_ascii_digit()) => (1, end(rest, |c| c.is_ascii_digit())),
        Some(rest) => (1, end(rest, continues_name)),
        None => (0, end(text, |c| lowered(c).is_some())),
    };
    let name = text[start..start + length].chars().map(|c| lowered(c).unwrap_or(c)).collect();
    (length > 0).then_some((name, start + length))
}

/// The character that another one is, set as a subscript.
fn lowered(c: char) -> Option<char> {
    "₀₁₂₃₄₅₆₇₈₉ₐₑᵢⱼₖₘₙ".chars().zip("0123456789aeijkmn".chars()).find(|(low, _)| *low == c).map(|(_, plain)| plain)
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
