//! `input dialect` blocks.

use super::scope::{Scope, is_meta};
use super::signature::readable;
use super::{Checked, input, latest};
use crate::calculus::Spec;
use crate::diagnostics::{Diagnostic, Report, suggest};
use crate::syntax::ast::Name;
use crate::syntax::dialect::{Abbreviation, Dialect, Line, Texts};
use pgeon_runtime::calculus::{Dialects, Keyword, Operator, Signature, Template};
use pgeon_runtime::term::{Associativity, Kind, Sort};

/// Words that are operators in calculi of the library. A calculus without terms refuses those that it lacks by naming
/// these.
const ELSEWHERE: [(&str, &str); 9] = [
    ("X F G U R V W M", "ltl"),
    ("N WX wX LAST", "ltlf"),
    ("Y Z O H S T", "pltl and pltlf"),
    ("AX EX AF EF AG EG A E", "ctl"),
    ("P", "tense"),
    ("K", "s5n, as `K_a`"),
    ("B", "kd45n, as `B_a`"),
    ("C", "ck"),
    ("L box dia", "k, s4 and the other modal logics, as `□` and `◇`"),
];

/// How assertions are printed, and the precedence of their colon.
const ASSERTIONS: [&str; 2] = ["_ : _", "⟨_, _⟩ : _"];
const COLON: u32 = 5;

pub(super) fn declare(spec: &mut Spec, blocks: &[Dialect], report: &mut Report) {
    let mut dialects = Dialects::default();
    let abbreviations = blocks.iter().flat_map(|block| &block.abbreviations);
    for written in latest(abbreviations.map(|written| (&written.name, written)), report) {
        if let Some(operator) = report.keep(abbreviation(spec, written)) {
            dialects.define(operator);
        }
    }
    // A line that names a faulty abbreviation would only add to its error.
    let blocks = if report.has_errors() { &[] } else { blocks };
    for block in blocks {
        let name = block.name.as_ref().map_or("", |name| name.text.as_str());
        if let Some(taken) = block.name.as_ref().filter(|_| name.eq_ignore_ascii_case(Dialects::DEFAULT)) {
            let help = "leave the name out, for lines that hold for every problem";
            report.diagnostics.push(Diagnostic::error(taken.span, "this name chooses no dialect", help));
        }
        for line in &block.lines {
            let Some(operators) = report.keep(operators(&spec.signature, &dialects, name, line)) else { continue };
            if line.shape.keyword == Keyword::Individuals && !has_assertions(spec, &operators) {
                continue;
            }
            let convention = dialects.add(name, line.shape.keyword, &texts(&line.operators), &texts(&line.texts));
            convention.binds(line.precedence, line.associativity);
        }
    }
    if spec.signature.term_sort() == Sort::OPAQUE {
        for (words, calculi) in ELSEWHERE {
            dialects.refer(words, calculi);
        }
    }
    if dialects != Dialects::default() {
        spec.signature.set_dialects(dialects);
    }
}

fn texts(names: &[Name]) -> Vec<&str> {
    names.iter().map(|name| name.text.as_str()).collect()
}

/// Whether the main strategy has rules for assertions. One that replaces that of an imported calculus may have none,
/// and `C(a)` is then the atom that it is elsewhere. If it has, they get a notation, unless the spec has taken its signs.
fn has_assertions(spec: &mut Spec, operators: &[Operator]) -> bool {
    let symbols: Vec<_> = operators.iter().filter_map(Operator::symbol).collect();
    let Some(main) = spec.strategies.get(spec.main) else { return false };
    let mut premises = spec.rules_of(&main.body).into_iter().flat_map(|rule| spec.rules[rule].premises());
    if !premises.any(|premise| premise.walk().iter().any(|part| part.head() == symbols.first().copied())) {
        return false;
    }
    let notation = &mut spec.signature.notation;
    if notation.at(":", true).is_none() && notation.at("⟨", false).is_none() {
        for (sym, spelling) in symbols.into_iter().zip(ASSERTIONS) {
            notation.add(sym, &[spelling], COLON, Associativity::Right, None);
        }
    }
    true
}

fn abbreviation(spec: &Spec, written: &Abbreviation) -> Checked<Operator> {
    let mut scope = Scope::new(spec);
    for parameter in &written.parameters {
        if !is_meta(&parameter.text) || scope.find(&parameter.text).is_some() {
            let help = "give each parameter a name of its own that starts with a capital";
            return Err(Diagnostic::error(parameter.span, "this is no new metavariable", help));
        }
        scope.add(&parameter.text, parameter.span, None);
    }
    // A body that is a bare parameter tells no type; it has that of formulas.
    let bare = written.body.bare().filter(|name| is_meta(name)).map(|_| spec.signature.formula_sort());
    let (pattern, sort) = scope.infer(&written.body, bare)?;
    let template = input::template(&pattern).filter(|template| !binds(&spec.signature, template)).ok_or_else(|| {
        Diagnostic::error(
            written.body.span,
            "an abbreviation can bind no variable",
            "move the binder into a rewrite rule",
        )
    })?;
    let sorts = (0..written.parameters.len()).map(|slot| scope.variables[slot].sort.ok_or_else(|| scope.untyped(slot)));
    Ok(Operator::new(&written.name.text, &sorts.collect::<Checked<Vec<Sort>>>()?, sort, template))
}

fn binds(signature: &Signature, template: &Template) -> bool {
    let Template::App(sym, args) = template else { return false };
    signature.symbols[sym.0 as usize].kind != Kind::Connective || args.iter().any(|arg| binds(signature, arg))
}

/// The operators of a line, if the whole line is right.
fn operators(signature: &Signature, dialects: &Dialects, dialect: &str, line: &Line) -> Checked<Vec<Operator>> {
    let shape = line.shape;
    let form = format!("write it like `{}`", shape.example);
    let fail = |message: &str| Err(Diagnostic::error(line.span, message, form.clone()));
    let mut operators = Vec::new();
    for (name, arity) in line.operators.iter().zip(shape.arities) {
        let operator = dialects.operator(signature, &name.text).ok_or_else(|| unknown(signature, dialects, name))?;
        let is_binder = binds(signature, &operator.template);
        if let Some(arity) = arity.filter(|&arity| arity != operator.parameters.len() || is_binder) {
            return Err(Diagnostic::error(name.span, format!("this must be a function of {arity} argument(s)"), form));
        }
        if shape.keyword == Keyword::Notation {
            let holes = operator.parameters.len() + usize::from(is_binder);
            line.texts.iter().try_for_each(|text| readable(&name.text, holes, is_binder, text).map(drop))?;
        }
        operators.push(operator);
    }
    let has_its_texts = match shape.texts {
        Texts::None => line.texts.is_empty(),
        Texts::Any => true,
        Texts::AtLeastOne => !line.texts.is_empty(),
        Texts::Two => line.texts.len() == 2,
    };
    let is_range =
        |text: &Name| text.text.starts_with(|c: char| c.is_ascii_uppercase()) && text.text.matches('_').count() == 1;
    let has_one_type = || {
        operators
            .iter()
            .all(|operator| operator.parameters.iter().chain([&operator.sort]).all(|&sort| sort == operators[0].sort))
    };
    match shape.keyword {
        _ if !has_its_texts => fail("this line has the wrong number of texts"),
        _ if line.texts.iter().any(|text| text.text.trim().is_empty()) => fail("this line has an empty text"),
        Keyword::Notation if line.texts.is_empty() && operators[0].symbol().is_none() => {
            fail("an abbreviation needs its spellings")
        }
        Keyword::Bounds | Keyword::Repeat if !line.texts.iter().all(is_range) => {
            fail("such a spelling starts with a capital, and has one `_` for the numbers")
        }
        Keyword::Bounds | Keyword::Repeat | Keyword::Conclusions if !has_one_type() => {
            fail("all arguments and results in this line must have one type")
        }
        Keyword::Individuals if operators.iter().any(|operator| operator.symbol().is_none()) => {
            fail("this line takes functions, and no abbreviations")
        }
        Keyword::Reveal | Keyword::Doubt if dialect.is_empty() => fail("this line belongs in a dialect with a name"),
        _ => Ok(operators),
    }
}

fn unknown(signature: &Signature, dialects: &Dialects, name: &Name) -> Diagnostic {
    let abbreviations = dialects.abbreviations.iter().map(|operator| operator.name.as_str());
    let known = signature.symbols.iter().map(|symbol| symbol.name.as_str()).chain(abbreviations);
    let help = suggest(&name.text, known, format!("add `define {}(A) = EXPRESSION`", name.text));
    Diagnostic::error(name.span, format!("there is no function or abbreviation `{}`", name.text), help)
}
