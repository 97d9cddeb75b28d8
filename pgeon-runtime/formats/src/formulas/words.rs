//! What the letters of a name can be taken for.

use pgeon_core::calculus::Signature;
use pgeon_core::term::{Form, Piece, Sort, continues_name};

/// A word's letters, each with the digits, subscripts and primes that follow it.
pub(crate) fn letters(word: &str) -> Vec<&str> {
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
pub(crate) fn first_and_letters(word: &str) -> Option<(&str, Vec<&str>)> {
    let all = letters(word);
    let (first, rest) = all.split_first()?;
    let is_small = |letter: &&str| letter.starts_with(char::is_lowercase) && !letter.ends_with('_');
    let fits = (1..=MOST_LETTERS).contains(&rest.len()) && rest.iter().all(is_small) && !first.ends_with('_');
    fits.then(|| (*first, rest.to_vec()))
}

/// A word such as `Rxy` or `xRy` as its capital, and its small letters.
pub(crate) fn predicate_and_letters(word: &str) -> Option<(&str, Vec<&str>)> {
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
pub(crate) fn subscript(text: &str) -> Option<(String, usize)> {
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
pub(crate) fn lowered(c: char) -> Option<char> {
    "₀₁₂₃₄₅₆₇₈₉ₐₑᵢⱼₖₘₙ".chars().zip("0123456789aeijkmn".chars()).find(|(low, _)| *low == c).map(|(_, plain)| plain)
}

/// The token that a spelling is found by.
pub(crate) fn first_token(form: &Form) -> &str {
    match form.pieces.get(usize::from(form.is_infix())) {
        Some(Piece::Token(token)) => token.trim(),
        _ => "",
    }
}

/// Whether problems speak of individuals, so that an atom's arguments are terms.
pub(crate) fn has_terms(signature: &Signature) -> bool {
    signature.term_sort() != Sort::OPAQUE
}
