//! The syntax of a comparison: two arithmetical expressions on one line, with a relation between them.

use crate::cursor::{quotation, unquote};
use crate::native::names::Names;
use std::fmt;

/// The parser tries for a comparison at every operand, so a try must end soon.
const MOST_OPERANDS: usize = 64;
const DEEPEST: usize = 8;
/// A number with more digits may differ from another that is stored alike.
const MOST_DIGITS: usize = 15;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::native) enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// Each sign stands before those that it starts with. The first sign of a relation is printed.
const RELATIONS: [(&str, Relation); 10] = [
    ("<=", Relation::AtMost),
    (">=", Relation::AtLeast),
    ("!=", Relation::Unequal),
    ("==", Relation::Equal),
    ("=", Relation::Equal),
    ("<", Relation::Less),
    (">", Relation::Greater),
    ("≤", Relation::AtMost),
    ("≥", Relation::AtLeast),
    ("≠", Relation::Unequal),
];

/// Connectives that start like a relation or like an operation.
const CONNECTIVES: [&str; 10] = ["<->", "<-->", "<=>", "<==>", "<~>", "<>", "=>", "==>", "->", "--"];

impl Relation {
    pub fn holds(self, left: f64, right: f64) -> bool {
        match self {
            Relation::Equal => left == right,
            Relation::Unequal => left != right,
            Relation::Less => left < right,
            Relation::AtMost => left <= right,
            Relation::Greater => left > right,
            Relation::AtLeast => left >= right,
        }
    }

    /// The same with its sides swapped.
    fn flipped(self) -> Relation {
        match self {
            Relation::Less => Relation::Greater,
            Relation::AtMost => Relation::AtLeast,
            Relation::Greater => Relation::Less,
            Relation::AtLeast => Relation::AtMost,
            Relation::Equal | Relation::Unequal => self,
        }
    }
}

#[derive(Clone, Default)]
pub(in crate::native) struct Side {
    /// As it was written, but with spaces in the usual places.
    pub text: String,
    pub names: Vec<String>,
    /// It has a function, or an operation other than `+` and `-`.
    has_product: bool,
}

impl Side {
    pub fn is_name(&self) -> bool {
        matches!(&self.names[..], [name] if *name == self.text)
    }

    /// Whether each of its variables alone can give it any value.
    pub fn is_sum(&self) -> bool {
        !self.has_product
    }

    pub fn number(&self) -> Option<f64> {
        if self.names.is_empty() && self.text.len() <= MOST_DIGITS { self.text.parse().ok() } else { None }
    }
}

#[derive(Clone)]
pub(in crate::native) struct Comparison {
    pub left: Side,
    pub relation: Relation,
    pub right: Side,
    /// The offset of the relation's sign.
    pub sign_at: usize,
}

impl Comparison {
    /// A comparison with `=`, `<` or `>` that says the same, or the opposite if the flag is set.
    pub fn canonical(mut self) -> (Comparison, bool) {
        let is_ordering = !matches!(self.relation, Relation::Equal | Relation::Unequal);
        let swaps = match (self.left.names.is_empty(), self.right.names.is_empty()) {
            (false, false) => is_ordering && self.right.text < self.left.text,
            (is_left_number, is_right_number) => is_left_number && !is_right_number,
        };
        if swaps {
            std::mem::swap(&mut self.left, &mut self.right);
            self.relation = self.relation.flipped();
        }
        let (relation, is_denied) = match self.relation {
            Relation::Unequal => (Relation::Equal, true),
            Relation::AtMost => (Relation::Greater, true),
            Relation::AtLeast => (Relation::Less, true),
            relation => (relation, false),
        };
        (Comparison { relation, ..self }, is_denied)
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let signs = RELATIONS.iter().filter(|(_, relation)| *relation == self.relation).map(|(sign, _)| *sign);
        write!(f, "{} {} {}", self.left.text, signs.min_by_key(|sign| sign.len()).unwrap_or_default(), self.right.text)
    }
}

fn is_connective(text: &str) -> bool {
    CONNECTIVES.iter().any(|sign| text.starts_with(sign))
}

fn relation(text: &str) -> Option<(&'static str, Relation)> {
    RELATIONS.into_iter().find(|(sign, _)| text.starts_with(sign) && !is_connective(text))
}

/// Whether a text has the sign of a relation, and not only arrows.
pub(super) fn has_relation(text: &str) -> bool {
    let mut signs = text.match_indices(['<', '>', '=', '≤', '≥', '≠']);
    signs.any(|(at, _)| relation(&text[at..]).is_some() && !text[..at].ends_with(['-', '=', '<', '|', '~']))
}

struct Scanner<'s> {
    rest: &'s str,
    names: &'s Names,
    is_operator: &'s dyn Fn(&str) -> bool,
    side: Side,
    operands: usize,
}

pub(super) fn comparison(text: &str, names: &Names, is_operator: &dyn Fn(&str) -> bool) -> Option<(Comparison, usize)> {
    let mut scanner = Scanner { rest: text, names, is_operator, side: Side::default(), operands: 0 };
    scanner.sum(0)?;
    let (left, sign_at) = (std::mem::take(&mut scanner.side), text.len() - scanner.rest.len());
    let (sign, relation) = relation(scanner.rest)?;
    scanner.skip(sign.len());
    scanner.sum(0)?;
    Some((Comparison { left, relation, right: scanner.side, sign_at }, text.len() - scanner.rest.len()))
}

impl Scanner<'_> {
    fn skip(&mut self, length: usize) {
        self.rest = self.rest[length..].trim_start_matches([' ', '\t']);
    }

    /// Takes a sign, and writes it as `written`.
    fn take(&mut self, sign: &str, written: &str) -> bool {
        let found = self.rest.starts_with(sign) && !is_connective(self.rest);
        if found {
            self.side.text += written;
            self.skip(sign.len());
        }
        found
    }

    fn sum(&mut self, depth: usize) -> Option<()> {
        loop {
            self.operand(depth)?;
            if self.take("+", " + ") || self.take("-", " - ") {
                continue;
            }
            let is_division = !["//", "/*", "/\\"].iter().any(|other| self.rest.starts_with(other));
            if !(self.take("*", " * ") || is_division && self.take("/", " / ") || self.take("mod ", " mod ")) {
                return Some(());
            }
            self.side.has_product = true;
        }
    }

    fn operand(&mut self, depth: usize) -> Option<()> {
        self.operands += 1;
        if self.operands > MOST_OPERANDS || depth > DEEPEST {
            return None;
        }
        self.take("-", "-");
        if self.take("(", "(") {
            self.sum(depth + 1)?;
            return self.take(")", ")").then_some(());
        }
        let rest = self.rest;
        if rest.strip_prefix('.').unwrap_or(rest).starts_with(|c: char| c.is_ascii_digit()) {
            let length = rest.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(rest.len());
            self.side.text += &rest[..length];
            self.skip(length);
            return Some(());
        }
        let quoted = if rest.starts_with(['"', '\'']) { quotation(rest) } else { None };
        let length = quoted.unwrap_or_else(|| self.names.path(rest).len());
        if length == 0 || (self.is_operator)(&rest[..length]) {
            return None;
        }
        let name = if quoted.is_some() { unquote(&rest[..length]) } else { rest[..length].to_string() };
        self.side.text += &name;
        self.skip(length);
        if !rest[length..].starts_with('(') {
            self.side.names.push(name);
            return Some(());
        }
        self.side.has_product = true;
        self.take("(", "(");
        self.sum(depth + 1)?;
        while self.take(",", ", ") {
            self.sum(depth + 1)?;
        }
        self.take(")", ")").then_some(())
    }
}
