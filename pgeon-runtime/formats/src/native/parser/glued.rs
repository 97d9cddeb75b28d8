//! Operators that are written without a space before their operand, as in `GFp`. Tools disagree on which words are
//! taken apart.

use super::{Doubt, Parser};
use crate::cursor::Parsed;
use crate::formulas::expr::Expr;
use crate::formulas::words::first_token;
use crate::native::dialect::{Choice, choose};
use crate::native::spelling::{Rank, Spelling};
use pgeon_core::calculus::Keyword;
use pgeon_core::term::{Form, Piece};

pub(super) fn is_capitals(form: &Form) -> bool {
    first_token(form).bytes().all(|byte| byte.is_ascii_uppercase())
}

/// Whether a dialect that splits words after `operator` takes this one apart.
fn splits(word: &str, operator: &str) -> bool {
    word.strip_prefix(operator).is_some_and(|rest| !rest.is_empty() && !rest.starts_with(|c: char| c.is_ascii_digit()))
}

impl<'t> Parser<'t> {
    /// The longest operator in capitals that `word` starts with, among those of the spec itself.
    fn leading_operator(&self, word: &str, infix: bool) -> Option<&'t Spelling> {
        let fits = |spelling: &&Spelling| {
            let shape = &spelling.form.pieces[usize::from(spelling.form.is_infix())..];
            spelling.rank == Rank::Own
                && spelling.form.is_infix() == infix
                && matches!(shape, [Piece::Token(_), Piece::Hole])
                && is_capitals(&spelling.form)
                && word.starts_with(spelling.sign())
        };
        self.spellings.iter().filter(fits).max_by_key(|spelling| spelling.sign().len())
    }

    /// The first operator of a word that is operators, and then nothing or a name in lower case.
    fn glued_by_default(&self, word: &str) -> Option<&'t str> {
        if !self.signature.is_glued || !word.starts_with(|c: char| c.is_ascii_uppercase()) {
            return None;
        }
        let first = self.leading_operator(word, false)?;
        let mut rest = word;
        while let Some(operator) = self.leading_operator(rest, false) {
            rest = &rest[operator.sign().len()..];
        }
        (rest.is_empty() || rest.starts_with(char::is_lowercase)).then_some(first.sign())
    }

    /// The sign of the operator that the word at the cursor starts with, in this dialect.
    fn glued_sign(&self, word: &str) -> Option<&'t str> {
        // LaTeX writes the name `F1` as `F_{1}`.
        let has_subscript = |sign: &str| self.is_latex && word[sign.len()..].starts_with('_');
        // `Gate.open` is a name, and `GF[p]` is not.
        let is_path = || word.contains(char::is_lowercase) && self.path_length(self.cursor.rest()) > word.len();
        if self.dialect.has(Keyword::Split) {
            self.dialect.signs(Keyword::Split).find(|sign| splits(word, sign) && !has_subscript(sign))
        } else if self.dialect.has(Keyword::Unglued) || is_path() {
            None
        } else {
            self.glued_by_default(word)
        }
    }

    /// The formula at the cursor, if its first word is taken apart.
    pub(super) fn glued(&mut self, word: &str) -> Parsed<Option<Expr>> {
        if !word.starts_with(char::is_uppercase) || self.symbol(word).is_some() || self.declarations.contains_key(word)
        {
            return Ok(None);
        }
        let at = self.cursor.at;
        let Some(spelling) = self.glued_sign(word).and_then(|sign| self.declared(sign, false)) else {
            self.doubt_whole_word(word);
            return Ok(None);
        };
        let (operator, rest) = word.split_at(spelling.sign().len());
        if self.dialect.name.is_none() {
            self.warn(Doubt::TakenApart, at, || {
                format!("`{word}` is read as `{operator} {rest}`, though some provers take it for a name: write `'{word}'` for that")
            });
        }
        self.cursor.advance(operator.len());
        let operand = self.expression(spelling.form.binding(1))?;
        Ok(Some(self.applied(&spelling.meaning, vec![operand], at)))
    }

    /// Warns if the word at the cursor is a name here, and would be taken apart in a dialect that may be meant.
    fn doubt_whole_word(&mut self, word: &str) {
        let other = match (self.dialect.choice, self.dialect.name) {
            (Choice::Open, _) => {
                let mut splitting = self.dialect.of_any_dialect(Keyword::Split);
                let found = splitting.find(|(_, sign)| splits(word, sign) && self.declared(sign, false).is_some());
                found.map(|(name, sign)| (name, sign, format!("{name} takes it for")))
            }
            (Choice::Revealed(_), Some(name)) if !self.dialect.has(Keyword::Split) => {
                self.glued_by_default(word).map(|sign| (name, sign, "the default takes it for".to_string()))
            }
            _ => None,
        };
        if let Some((name, sign, takes)) = other {
            self.warn(Doubt::KeptWhole, self.cursor.at, || {
                format!("`{word}` is read as one name, but {takes} `{sign} {}`: {}", &word[sign.len()..], choose(name))
            });
        }
    }

    /// The infix operator that the word at the cursor starts with, as in `(p)Uq`. No name can stand there.
    pub(super) fn glued_infix(&self) -> Option<&'t Spelling> {
        let rest = self.cursor.rest();
        if !self.dialect.has(Keyword::Split) || self.may_start_next(rest) {
            return None;
        }
        let word = self.names.at(rest);
        self.leading_operator(word, true).filter(|operator| splits(word, operator.sign()))
    }
}
