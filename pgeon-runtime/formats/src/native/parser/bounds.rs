//! Operators with a range or a count, as in `F[0,3] ack` and `X[2] go`.

use super::Parser;
use crate::cursor::{Cursor, Parsed};
use crate::formulas::expr::{Bounded, Expr, Head};
use crate::native::spelling::Spelling;
use crate::native::usual::tightest;
use crate::{Fault, MAX_DEPTH};
use pgeon_core::calculus::Keyword;
use std::sync::Arc;

/// Each step nests a formula up to four levels deeper.
const LARGEST_BOUND: u32 = (MAX_DEPTH / 5) as u32;

const SEPARATORS: [&str; 4] = ["..", ",", ":", "to"];
const INFINITIES: [&str; 4] = ["infinity", "inf", "∞", "$"];

/// A range as it is written. Without a separator it is one number, and without a second number it has no end.
struct Written {
    first: u32,
    has_separator: bool,
    last: Option<u32>,
}

fn number(cursor: &mut Cursor) -> Option<u32> {
    let digits = cursor.take(|byte| byte.is_ascii_digit());
    (!digits.is_empty()).then(|| digits.parse().unwrap_or(u32::MAX))
}

fn range(cursor: &mut Cursor) -> Option<Written> {
    let first = number(cursor);
    let has_separator = SEPARATORS.iter().any(|separator| cursor.eat(separator));
    let is_endless = !has_separator || INFINITIES.iter().any(|infinity| cursor.eat(infinity));
    let last = if is_endless { None } else { number(cursor) };
    (first.is_some() || last.is_some()).then(|| Written { first: first.unwrap_or(0), has_separator, last })
}

impl Parser<'_> {
    /// The range in a spelling such as `F[_]` at the cursor, and a cursor past that spelling.
    fn spelled_range(&self, spelling: &str) -> Option<(Written, Cursor<'_>)> {
        let (before, after) = spelling.split_once('_')?;
        let mut ahead = self.cursor.clone();
        let word = before.trim_end_matches(|c: char| !c.is_alphabetic());
        // LaTeX sets the range as a subscript.
        let name = self.names.at(ahead.rest());
        if name.strip_suffix('_').unwrap_or(name) != word || !ahead.eat(name) || !ahead.eat(before[word.len()..].trim())
        {
            return None;
        }
        let written = range(&mut ahead)?;
        after.trim().chars().all(|c| ahead.eat(c.encode_utf8(&mut [0; 4]))).then_some((written, ahead))
    }

    /// The formula at the cursor, if it starts with a bounded operator.
    pub(super) fn bounded(&mut self) -> Parsed<Option<Expr>> {
        if !self.cursor.peek().is_ascii_uppercase() {
            return Ok(None);
        }
        let (at, rest) = (self.cursor.at, self.cursor.rest());
        let lines = self.dialect.lines(Keyword::Bounds).chain(self.dialect.lines(Keyword::Repeat));
        let spellings = lines.rev().flat_map(|line| line.signs.iter().map(move |sign| (line, sign)));
        let found = spellings.filter(|(_, sign)| sign.as_bytes().first() == rest.as_bytes().first()).find_map(
            |(line, sign)| {
                let (written, ahead) = self.spelled_range(sign)?;
                // Without an operand, `X[1]` is the next moment's truth.
                let has_operand = self.starts_formula(ahead.rest()) || written.has_separator;
                has_operand.then_some((line, written, ahead.at))
            },
        );
        let Some((line, written, end)) = found else { return Ok(None) };
        let operator = |place: usize| self.dialect.operator(self.signature, line, place);
        let refuse = |message: &str| Err(self.cursor.error(Fault::Syntax, at, message));
        if written.first.max(written.last.unwrap_or(0)) > LARGEST_BOUND {
            return refuse(&format!("a bound may be at most {LARGEST_BOUND}"));
        }
        let bounded = match (operator(0), operator(1), operator(2)) {
            (Some(_), None, _) if written.has_separator => {
                return refuse("this operator takes one number, and no range");
            }
            (Some(step), None, _) => Bounded { step, delay: written.first, window: None, endless: None },
            (Some(_), Some(_), _) if !written.has_separator => {
                return refuse("this operator takes a range, as in `[0,3]`, and not one number");
            }
            (Some(endless), Some(step), Some(join)) => match written.last.map(|last| last.checked_sub(written.first)) {
                Some(None) => return refuse("this range ends before it starts"),
                Some(Some(length)) => {
                    Bounded { step, delay: written.first, window: Some((join, length)), endless: None }
                }
                None => Bounded { step, delay: written.first, window: None, endless: Some(endless) },
            },
            _ => return Ok(None),
        };
        self.cursor.at = end;
        let operand = self.expression(tightest(self.signature))?;
        Ok(Some(Expr::new(Head::Bounded(Arc::new(bounded)), vec![operand], at)))
    }

    /// Refuses a range on the operator at the cursor, which [`Parser::bounded`] has not taken.
    pub(super) fn refuse_bounds(&self, spelling: &Spelling) -> Parsed<()> {
        let sign = spelling.sign();
        if !self.signature.is_glued || !spelling.is_word() || sign.ends_with(']') {
            return Ok(());
        }
        let mut ahead = self.cursor.clone();
        ahead.advance(sign.len());
        if ahead.eat("[") && range(&mut ahead).is_some_and(|written| written.has_separator) {
            let message = format!("this calculus has no `{sign}` with such bounds");
            return Err(self.cursor.error(Fault::Inappropriate, self.cursor.at, &message));
        }
        Ok(())
    }
}
