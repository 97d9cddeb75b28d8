//! What a statement of a knowledge base is about: an individual, as `∃r.C(a)` is, or all of them, as `C ≡ D` is.

use super::Statements;
use super::elaborate::Located;
use super::expr::{Expr, Head};
use super::parser::Parser;
use super::spellings::Meaning;
use super::visit::{argument_sort, is_formula_sort};
use crate::calculus::{Input, Keyword};
use crate::deep;
use crate::input::{Fault, InputError};
use crate::term::Sym;
use std::sync::Arc;

const BOOLEAN: [Input; 5] = [Input::Not, Input::And, Input::Or, Input::Implies, Input::Iff];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Subject {
    /// It holds of some individuals and not of others.
    Concept,
    /// It is about named individuals, and is true or false.
    Assertion,
}

pub(super) fn settle(parser: &Parser, statements: &mut Statements) -> Result<(), Located> {
    for expr in statements.exprs_mut() {
        let subject = match parser.assertions {
            Some(symbols) => subject(parser, symbols, expr)?,
            None => Subject::Concept,
        };
        if subject == Subject::Concept {
            read_as_whole(parser, expr);
        }
    }
    Ok(())
}

/// Gives the infix sign on top of a statement the meaning that a dialect has for it there.
fn read_as_whole(parser: &Parser, expr: &mut Expr) {
    let written = &parser.cursor.text[expr.0.at..];
    let mut lines = parser.dialect.lines(Keyword::Whole).rev();
    let line =
        lines.find(|line| expr.0.args.len() == 2 && line.signs.iter().any(|sign| written.starts_with(sign.as_str())));
    let head = match line.and_then(|line| parser.dialect.operator(parser.signature, line, 0)).map(Meaning::of) {
        Some(Meaning::Symbol(sym)) => Head::Symbol(sym),
        Some(Meaning::Abbreviation(operator)) => Head::Abbreviation(operator),
        _ => return,
    };
    Arc::make_mut(&mut expr.0).head = head;
}

/// Finds out what an expression is about. On the way, `∃r.C(a)` becomes `(∃r.C)(a)`, as it is meant.
fn subject(parser: &Parser, symbols: [Sym; 2], expr: &mut Expr) -> Result<Subject, Located> {
    let (signature, node) = (parser.signature, Arc::make_mut(&mut expr.0));
    let mut parts = Vec::new();
    for (number, arg) in node.args.iter_mut().enumerate() {
        if is_formula_sort(signature, argument_sort(signature, &node.head, number)) {
            parts.push(deep(|| subject(parser, symbols, arg))?);
        }
    }
    let sym = node.head.symbol();
    let is_assertion = sym.is_some_and(|sym| symbols.contains(&sym));
    if !parts.contains(&Subject::Assertion) {
        return Ok(if is_assertion { Subject::Assertion } else { Subject::Concept });
    }
    let is_postfix =
        |arg: &&mut Expr| arg.0.head.symbol() == Some(symbols[0]) && !parser.cursor.text[arg.0.at..].starts_with(':');
    let is_prefix = parts.len() == 1 && !is_assertion && sym.is_some_and(|sym| signature.marker(sym).is_none());
    if let Some(inner) = node.args.last_mut().filter(is_postfix).filter(|_| is_prefix) {
        let mut assertion = inner.clone();
        *inner = assertion.0.args[1].clone();
        Arc::make_mut(&mut assertion.0).args[1] = expr.clone();
        *expr = assertion;
        return Ok(Subject::Assertion);
    }
    let is_boolean = matches!(node.head, Head::Abbreviation(_))
        || sym.is_some_and(|sym| BOOLEAN.iter().any(|&input| signature.symbol_of(input) == Some(sym)));
    if is_boolean && !parts.contains(&Subject::Concept) {
        return Ok(Subject::Assertion);
    }
    let message = "an assertion about an individual cannot be a part of a concept: write the whole concept in brackets, as in `(C ⊓ D)(a)`";
    Err((node.at, InputError::new(Fault::Input, message)))
}
