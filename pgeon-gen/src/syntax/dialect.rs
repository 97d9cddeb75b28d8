//! The block `input dialect NAME { ... }`: how another tool or a textbook writes the calculus's formulas.

use super::ast::{Expr, Name};
use super::token::{File, Parsed, expected, skip, word};
use crate::diagnostics::{Diagnostic, Span};
use nom::Parser;
use nom::combinator::{cut, opt};
use nom::multi::{count, many_till, many0};
use nom::sequence::{delimited, preceded, terminated};
use pgeon_runtime::calculus::Keyword;
use pgeon_runtime::term::Associativity;

/// How many texts in quotes a line has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Texts {
    None,
    Any,
    AtLeastOne,
    Two,
}

/// How one kind of line is written: its word, then its operators, and then its texts.
pub(crate) struct Shape {
    pub keyword: Keyword,
    pub word: &'static str,
    /// The number of arguments of each operator. A notation's may have any.
    pub arities: &'static [Option<usize>],
    pub texts: Texts,
    pub example: &'static str,
}

const fn shape(
    keyword: Keyword,
    word: &'static str,
    arities: &'static [Option<usize>],
    texts: Texts,
    example: &'static str,
) -> Shape {
    Shape { keyword, word, arities, texts, example }
}

#[rustfmt::skip]
pub(crate) static SHAPES: [Shape; 16] = [
    shape(Keyword::Notation, "notation", &[None], Texts::Any, r#"notation and "_ * _" left 40"#),
    shape(Keyword::Bounds, "bounds", &[Some(1), Some(1), Some(2)], Texts::AtLeastOne, r#"bounds eventually next or "F[_]""#),
    shape(Keyword::Repeat, "repeat", &[Some(1)], Texts::AtLeastOne, r#"repeat next "X[_]""#),
    shape(Keyword::Subscript, "subscript", &[Some(2)], Texts::AtLeastOne, r#"subscript box "K""#),
    shape(Keyword::Whole, "whole", &[Some(2)], Texts::AtLeastOne, r#"whole equivalent "≡""#),
    shape(Keyword::Conclusions, "conclusions", &[Some(2)], Texts::None, "conclusions or"),
    shape(Keyword::Individuals, "individuals", &[Some(2), Some(3)], Texts::None, "individuals member related"),
    shape(Keyword::Comment, "comment", &[], Texts::AtLeastOne, r#"comment "--""#),
    shape(Keyword::Heading, "heading", &[], Texts::AtLeastOne, r#"heading "SPEC""#),
    shape(Keyword::Lines, "lines", &[], Texts::None, "lines"),
    shape(Keyword::Split, "split", &[], Texts::AtLeastOne, r#"split "F" "G" "X""#),
    shape(Keyword::Unglued, "unglued", &[], Texts::None, "unglued"),
    shape(Keyword::Names, "names", &[], Texts::AtLeastOne, r#"names "N""#),
    shape(Keyword::Lacks, "lacks", &[], Texts::AtLeastOne, r#"lacks "!""#),
    shape(Keyword::Reveal, "reveal", &[], Texts::AtLeastOne, r#"reveal "X[!]""#),
    shape(Keyword::Doubt, "doubt", &[], Texts::Two, r#"doubt "^" "exclusive or""#),
];

/// What a syntax error in a block says of its form.
const FORM: &str = "a dialect is written `input dialect NAME { ... }`, with lines such as \
    `define xor(A, B) = ¬(A ↔ B)`, `notation xor \"_ ^ _\" left 35` and `comment \"--\"`";

/// `define NAME(A, B) = EXPRESSION`.
#[derive(Clone, Debug)]
pub(crate) struct Abbreviation {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Expr,
}

/// Any other line.
#[derive(Clone)]
pub(crate) struct Line {
    pub shape: &'static Shape,
    pub operators: Vec<Name>,
    pub texts: Vec<Name>,
    pub precedence: u32,
    pub associativity: Associativity,
    pub span: Span,
}

#[derive(Clone)]
pub(crate) struct Dialect {
    /// Without a name, its lines hold for every problem.
    pub name: Option<Name>,
    pub abbreviations: Vec<Abbreviation>,
    pub lines: Vec<Line>,
    pub span: Span,
}

enum Entry {
    Abbreviation(Abbreviation),
    Line(Line),
}

impl<'s> File<'s> {
    pub(super) fn starts_dialect(&self, input: &'s str) -> bool {
        (self.keyword("input"), self.keyword("dialect")).parse(input).is_ok()
    }

    /// The block at `input`, and what follows it. Its lines look like declarations, so after an error that is what
    /// follows the next `}` at the start of a line.
    pub(super) fn dialect_or_error(&self, input: &'s str) -> (&'s str, Result<Dialect, Diagnostic>) {
        match self.dialect(input) {
            Ok((rest, dialect)) => (rest, Ok(dialect)),
            Err(failure) => {
                let (_, diagnostic) = self.recover(input, failure, FORM);
                let rest = self.text[diagnostic.span.start..].split_once("\n}").map_or("", |(_, rest)| skip(rest));
                (rest, Err(diagnostic))
            }
        }
    }

    fn dialect(&self, start: &'s str) -> Parsed<'s, Dialect> {
        let head =
            (self.keyword("input"), self.keyword("dialect"), opt(self.name("the dialect's name")), self.sign("{"));
        let entries = many_till(terminated(|input| self.entry(input), opt(self.sign(";"))), self.sign("}"));
        let (rest, ((_, _, name, _), (entries, ()))) = (head, entries).parse(start)?;
        let mut dialect = Dialect { name, abbreviations: Vec::new(), lines: Vec::new(), span: self.span(start, rest) };
        for entry in entries {
            match entry {
                Entry::Abbreviation(abbreviation) => dialect.abbreviations.push(abbreviation),
                Entry::Line(line) => dialect.lines.push(line),
            }
        }
        Ok((rest, dialect))
    }

    fn entry(&self, start: &'s str) -> Parsed<'s, Entry> {
        if let Ok((rest, ())) = self.keyword("define")(start) {
            let parameters =
                opt(delimited(self.sign("("), self.list(",", self.name("a metavariable")), self.sign(")")));
            let body = preceded(self.sign("="), |input| self.expression(input));
            let (rest, (name, parameters, body)) = cut((self.name("a name"), parameters, body)).parse(rest)?;
            let parameters = parameters.unwrap_or_default();
            return Ok((rest, Entry::Abbreviation(Abbreviation { name, parameters, body })));
        }
        let first = word(start).map_or("", |(_, first)| first);
        let Some(shape) = SHAPES.iter().find(|shape| shape.word == first) else {
            let words: Vec<&str> = SHAPES.iter().map(|shape| shape.word).collect();
            return expected(start, format!("`}}`, `define`, `{}`", words.join("`, `")));
        };
        let operators = count(self.name("a function or an abbreviation"), shape.arities.len());
        let (rest, (operators, texts)) =
            cut((operators, many0(|input| self.string(input)))).parse(self.after(start, first.len()))?;
        let (rest, (precedence, associativity)) = match shape.keyword {
            Keyword::Notation => self.precedence(rest)?,
            _ => (rest, (0, Associativity::Left)),
        };
        Ok((
            rest,
            Entry::Line(Line { shape, operators, texts, precedence, associativity, span: self.span(start, rest) }),
        ))
    }
}
