//! What a statement of a knowledge base is about: an individual, as `∃r.C(a)` is, or all of them, as `C ≡ D` is.

use super::Warning;
use super::parser::Parser;
use super::spelling::Meaning;
use crate::formulas::elaborate::Located;
use crate::formulas::expr::{Expr, Head};
use crate::formulas::statements::Statements;
use crate::formulas::visit::{argument_sort, is_formula_sort, visit_all};
use crate::{Fault, InputError};
use pgeon_core::calculus::{Convention, Input, Keyword};
use pgeon_core::deep;
use pgeon_core::term::{Sort, Sym};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

const BOOLEAN: [Input; 5] = [Input::Not, Input::And, Input::Or, Input::Implies, Input::Iff];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Subject {
    /// It holds of some individuals and not of others.
    Concept,
    /// It is about named individuals, and is true or false.
    Assertion,
}

pub(super) fn settle(parser: &Parser, statements: &mut Statements) -> Result<Option<Warning>, Located> {
    for expr in statements.exprs_mut() {
        let subject = match parser.assertions {
            Some(symbols) => subject(parser, symbols, expr)?,
            None => Subject::Concept,
        };
        if subject == Subject::Concept {
            read_as_whole(parser, expr);
        }
    }
    parser.assertions.map_or(Ok(None), |[_, related]| compare_kinds(parser, related, statements))
}

/// A name that is of two kinds mostly belongs to a statement that the calculus lacks, such as `r ⊑ s` of two roles, or
/// `Disjoint(A, B)` of two concepts.
fn compare_kinds(parser: &Parser, related: Sym, statements: &mut Statements) -> Result<Option<Warning>, Located> {
    let signature = parser.signature;
    let individual = signature.symbols[related.0 as usize].args[0];
    let mut sides = FxHashSet::default();
    for expr in statements.exprs() {
        let is_marker = expr.0.head.symbol().is_some_and(|sym| signature.marker(sym).is_some());
        if is_marker || whole_line(parser, expr).is_some() {
            sides.extend(expr.0.args.iter().filter_map(|arg| arg.0.head.name()).map(str::to_string));
        }
    }
    let mut kinds: FxHashMap<String, Sort> = FxHashMap::default();
    let (mut refusal, mut warning) = (None, None);
    visit_all(signature, statements, |node, place| {
        let Some(name) = node.head.name() else { return };
        let earlier = *kinds.entry(name.to_string()).or_insert(place.sort);
        if earlier == place.sort {
            return;
        }
        let kind = |sort: Sort| match sort {
            _ if sort == individual => "an individual",
            _ if is_formula_sort(signature, sort) => "a concept",
            _ => "a role",
        };
        let message = format!("`{name}` is {} here and {} elsewhere", kind(place.sort), kind(earlier));
        if [earlier, place.sort].contains(&individual) || sides.contains(name) {
            let message =
                format!("{message}; this calculus has no statements about roles, and none like `Disjoint(A, B)`");
            refusal.get_or_insert((node.at, InputError::new(Fault::Inappropriate, message)));
        } else {
            warning.get_or_insert((node.at, format!("{message}, and so names two unrelated things")));
        }
    });
    refusal.map_or(Ok(warning), Err)
}

/// The line of a dialect that has a meaning for the infix sign on top of an expression, were that a whole statement.
fn whole_line(parser: &Parser, expr: &Expr) -> Option<&'static Convention> {
    let written = &parser.cursor.text[expr.0.at..];
    let mut lines = parser.dialect.lines(Keyword::Whole).rev();
    lines.find(|line| expr.0.args.len() == 2 && line.signs.iter().any(|sign| written.starts_with(sign.as_str())))
}

fn read_as_whole(parser: &Parser, expr: &mut Expr) {
    let line = whole_line(parser, expr);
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
    if sym == Some(symbols[0]) && node.args.get(1).is_some_and(|concept| whole_line(parser, concept).is_some()) {
        let message =
            "this is an assertion about an individual, and a definition is none: statements have no names here";
        return Err((node.at, InputError::new(Fault::Input, message)));
    }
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
