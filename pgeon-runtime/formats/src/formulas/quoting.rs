//! The names that are printed in quotes although they look plain, because they would be read as something else.

use super::visit::is_formula_sort;
use super::words::{first_token, has_terms, letters, predicate_and_letters, subscript};
use crate::Assembly;
use pgeon_core::calculus::{Keyword, Signature};
use pgeon_core::term::{Kind, Sym, Symbol};
use std::sync::Arc;

/// Whether a symbol's name could be misread where no dialect is chosen.
fn may_be_misread(signature: &Signature, symbol: &Symbol) -> bool {
    let name = symbol.name.as_str();
    if !is_formula_sort(signature, symbol.sort) {
        return false;
    }
    if symbol.args.iter().any(|&arg| is_formula_sort(signature, arg)) || name.starts_with(|c: char| c.is_ascii_digit())
    {
        return true;
    }
    if !name.contains(char::is_uppercase) {
        return false;
    }
    if has_terms(signature) {
        let is_like_quantifier = name.starts_with(['A', 'E']) && letters(name).len() == 2;
        return if symbol.args.is_empty() { predicate_and_letters(name).is_some() } else { is_like_quantifier };
    }
    let dialects = signature.dialects();
    let is_dialect_word = dialects.conventions.iter().any(|line| {
        line.signs.iter().any(|sign| match line.keyword {
            Keyword::Subscript => name.strip_prefix(sign.as_str()).and_then(subscript).is_some(),
            _ => sign.trim_matches([' ', '_']) == name,
        })
    });
    let starts_with_operator = signature.notation.forms.iter().any(|form| {
        !form.is_infix()
            && form.pieces.len() > 1
            && name.strip_prefix(first_token(form)).is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()))
    });
    is_dialect_word
        || signature.is_glued && starts_with_operator
        || !symbol.args.is_empty() && dialects.calculi_with(name).is_some()
}

/// Marks the names that need quotes, among the candidates.
pub(crate) fn quote(assembly: &mut Assembly, is_candidate: impl Fn(&str) -> bool) {
    let (signature, terms) = (assembly.signature, &mut assembly.problem.terms);
    let needs_quotes = |(_, symbol): &(Sym, &Symbol)| {
        symbol.kind == Kind::Problem && is_candidate(&symbol.name) && may_be_misread(signature, symbol)
    };
    let quoted = (0..).map(Sym).zip(terms.symbols()).filter(needs_quotes).map(|(sym, _)| sym).collect();
    Arc::make_mut(&mut terms.wording).quoted = quoted;
}

/// For a problem whose names have not come from a text in the default dialect.
pub(crate) fn quote_where_needed(assembly: &mut Assembly) {
    quote(assembly, |_| true);
}
