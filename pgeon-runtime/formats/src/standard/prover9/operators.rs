//! The symbols that are written before, between or after their arguments.

use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    Prefix,
    Infix,
    Postfix,
}

/// The side on which an operand may have the operator's own precedence without brackets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Grouping {
    Left,
    Right,
    Neither,
}

#[derive(Clone, Copy)]
pub(super) struct Operator {
    /// A lower one binds tighter.
    pub precedence: u16,
    pub position: Position,
    pub grouping: Grouping,
}

/// The highest precedence that a file may declare. The comma's is above it.
pub(super) const LOOSEST: u16 = 998;

/// `all x` and `exists x` stand between the connectives and equality.
pub(super) const QUANTIFIER: Operator =
    Operator { precedence: 750, position: Position::Prefix, grouping: Grouping::Right };

/// The declarations that hold at the start of a file.
const STANDARD: [(u16, &str, &str); 8] = [
    (810, "infix_right", "#"),
    (800, "infix", "<-> -> <-"),
    (790, "infix_right", "| ||"),
    (780, "infix_right", "& &&"),
    (700, "infix", "= != == !== < <= > >= @< @<= @> @>="),
    (500, "infix", "+ * @ / \\ ^ v"),
    (350, "prefix", "-"),
    (300, "postfix", "'"),
];

impl Operator {
    /// The operator of a type that `op` knows, other than `ordinary`.
    pub fn new(precedence: u16, type_name: &str) -> Option<Operator> {
        let (position, grouping) = match type_name {
            "infix" => (Position::Infix, Grouping::Neither),
            "infix_left" => (Position::Infix, Grouping::Left),
            "infix_right" => (Position::Infix, Grouping::Right),
            "prefix" => (Position::Prefix, Grouping::Right),
            "prefix_paren" => (Position::Prefix, Grouping::Neither),
            "postfix" => (Position::Postfix, Grouping::Left),
            "postfix_paren" => (Position::Postfix, Grouping::Neither),
            _ => return None,
        };
        Some(Operator { precedence, position, grouping })
    }

    /// Whether a term of this precedence needs no brackets as the operand on this side.
    pub fn takes(self, side: Grouping, precedence: u16) -> bool {
        precedence < self.precedence || precedence == self.precedence && self.grouping == side
    }
}

/// Whether a character may be part of a symbol such as `<->`.
pub(super) fn is_special(byte: &u8) -> bool {
    b"+-*/\\^<>=`~?@&|!#';".contains(byte)
}

#[derive(Default)]
pub(super) struct Operators<'t> {
    table: FxHashMap<&'t str, Operator>,
    /// The length of the longest symbol that has been declared.
    longest: usize,
}

impl<'t> Operators<'t> {
    pub fn standard() -> Self {
        let mut operators = Operators::default();
        for (precedence, type_name, symbols) in STANDARD {
            for symbol in symbols.split(' ') {
                operators.declare(symbol, Operator::new(precedence, type_name));
            }
        }
        operators
    }

    /// Replaces what was declared of a symbol. Without an operator, it becomes an ordinary one.
    pub fn declare(&mut self, symbol: &'t str, operator: Option<Operator>) {
        self.longest = self.longest.max(symbol.len());
        match operator {
            Some(operator) => self.table.insert(symbol, operator),
            None => self.table.remove(symbol),
        };
    }

    pub fn get(&self, symbol: &str) -> Option<Operator> {
        self.table.get(symbol).copied()
    }

    /// The longest operator of special characters that a text starts with. So `a=-b` has the signs `=` and `-`.
    pub fn sign_at<'a>(&self, text: &'a str) -> Option<&'a str> {
        let most = text.bytes().take(self.longest).take_while(is_special).count();
        (1..=most).rev().map(|length| &text[..length]).find(|sign| self.table.contains_key(sign))
    }
}
