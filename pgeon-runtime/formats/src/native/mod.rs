//! Problems in the calculus's own syntax and notation: core problem files, and sequents from the command line.
//!
//! A text passes through these steps:
//!
//! 1. [`source`] settles its dialect, drops that dialect's comments, and turns LaTeX into signs.
//! 2. [`parser`] makes expressions of it, by the table of [`spellings`].
//! 3. What a name is often shows only in the whole problem: [`clashes`], [`letters`] and [`operators`] decide that,
//!    and [`assertions`] what a statement is about.
//! 4. [`elaborate`](crate::formulas::elaborate) gives the expressions types, and puts them on the first branch.
//! 5. [`slips`] warns of what is legal, and probably not meant.

mod assertions;
mod clashes;
mod comparisons;
mod dialect;
mod latex;
mod layout;
mod letters;
mod names;
mod operators;
mod parser;
mod slips;
mod source;
mod spelling;
mod spellings;
mod stretch;
mod usual;

pub(crate) use layout::Layout;

use super::cursor::Parsed;
use super::{Assembly, Fault, InputError};
use crate::formulas::elaborate::{Elaborator, sequent};
use crate::formulas::expr::Head;
use crate::formulas::quoting::quote;
use crate::formulas::statements::Statements;
use crate::formulas::visit::visit_all;
use dialect::Dialect;
use parser::Parser;
use pgeon_core::calculus::Input;
use rustc_hash::FxHashSet;
use source::Source;
use spellings::Spellings;
use std::sync::Arc;

/// After this many, further slips go unmentioned.
const MOST_WARNINGS: usize = 10;

/// A doubt, and the offset in the text that it is about.
type Warning = (usize, String);

/// A text, and how to read it.
#[derive(Clone, Copy)]
pub(super) struct Text<'t> {
    pub text: &'t str,
    /// What messages call it.
    pub name: &'t str,
    pub layout: Layout,
    /// The dialect that the user has named.
    pub dialect: Option<&'t str>,
}

/// Reads a text. If it has a syntax error, the message names the dialects in which it has none.
pub(super) fn read(assembly: &mut Assembly, text: Text) -> Parsed<()> {
    let mut error = match read_in_dialect(assembly, text) {
        Err(error) if error.fault == Fault::Syntax && text.dialect.is_none() => error,
        outcome => return outcome,
    };
    let mut names = assembly.signature.dialects().names();
    names.retain(|&name| read_in_dialect(&mut assembly.anew(), Text { dialect: Some(name), ..text }).is_ok());
    if !names.is_empty() {
        error.message += &format!("\nIt can be read with `--dialect {}`.", names.join("` or `--dialect "));
    }
    Err(error)
}

fn read_in_dialect(assembly: &mut Assembly, Text { text, name, layout, dialect }: Text) -> Parsed<()> {
    let signature = assembly.signature;
    let source = Source::new(signature, text, name, Dialect::new(signature, dialect), layout)?;
    let spellings = Spellings::new(signature, source.dialect, source.is_latex);
    let mut parser = Parser::new(&source, name, signature, &spellings, layout);
    let mut statements = match layout {
        Layout::Formula => parser.sequent()?,
        Layout::File => parser.file(&mut assembly.budget)?,
    };
    if statements.exprs().next().is_none() {
        return Err(InputError::new(Fault::Input, format!("{name}: the file is empty: it holds no formula")));
    }
    let mut warnings = source.warnings.clone();
    clashes::resolve(signature, &mut statements);
    warnings.extend(assertions::settle(&parser, &mut statements).map_err(|error| parser.locate(error))?);
    warnings.extend(letters::take_apart(&mut parser, &mut statements));
    warnings.extend(operators::check(&parser, &mut statements).map_err(|error| parser.locate(error))?);
    let is_list = parser.has_lines && parser.declarations.is_empty();
    if layout == Layout::Formula || statements.has_turnstile || is_list {
        sequent(assembly, &statements, Some(&parser.declarations)).map_err(|error| parser.locate(error))?;
    } else {
        warnings.extend(first_branch(assembly, &parser, &statements)?);
    }
    parser.comparisons.relate(assembly)?;
    keep_quotes(assembly, &parser, &mut statements);
    Arc::make_mut(&mut assembly.problem.terms.wording).dialect = source.dialect.name;
    warnings.extend(slips::find(&parser, &statements, layout));
    warnings.truncate(MOST_WARNINGS);
    warnings.extend(parser.warnings.iter().map(|(_, at, warning)| (*at, warning.clone())));
    let placed = warnings.into_iter().map(|(at, warning)| format!("{}: {warning}", parser.cursor.place(at)));
    assembly.problem.warnings.extend(placed);
    Ok(())
}

/// A name that the default dialect has just read without quotes needs none.
fn keep_quotes(assembly: &mut Assembly, parser: &Parser, statements: &mut Statements) {
    let mut written = FxHashSet::default();
    visit_all(assembly.signature, statements, |node, _| {
        if let Head::Quoted(name) = &node.head {
            written.insert(name.clone());
        }
    });
    quote(assembly, |name| parser.dialect.name.is_some() || written.contains(name));
    let compared = assembly.symbols.iter().filter(|(name, _)| parser.comparisons.has(name));
    Arc::make_mut(&mut assembly.problem.terms.wording).comparisons =
        compared.flat_map(|(_, all)| all).copied().collect();
}

/// Puts the formulas of a file on the branch as they are.
fn first_branch(assembly: &mut Assembly, parser: &Parser, statements: &Statements) -> Parsed<Option<Warning>> {
    let mut elaborator = Elaborator::new(assembly, Some(&parser.declarations));
    for statement in &statements.premises {
        elaborator.enter(statement, Input::Axiom, false).map_err(|error| parser.locate(error))?;
    }
    let Some((at, first)) = elaborator.loose.first() else { return Ok(None) };
    let others = match elaborator.loose.len() - 1 {
        0 => String::new(),
        count => format!(" (and so do {count} more names)"),
    };
    Ok(Some((*at, format!("`{first}` takes its type from this place, not from a declaration{others}"))))
}
