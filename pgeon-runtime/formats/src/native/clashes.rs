//! Names that a problem shares with the calculus by chance, as `R` with the relation of a labelled calculus.
//!
//! Such a name is the problem's own wherever it stands, if it cannot be the calculus's in one of those places.

use crate::formulas::elaborate::marker;
use crate::formulas::expr::{Head, Node};
use crate::formulas::statements::Statements;
use crate::formulas::visit::{Place, result_sort, visit_all, visit_expr};
use crate::formulas::words::has_terms;
use pgeon_core::calculus::{Input, Signature};
use pgeon_core::term::{Kind, Sym};
use rustc_hash::FxHashSet;

/// Decides for each [`Head::Word`] whose symbol it is.
pub(super) fn resolve(signature: &Signature, statements: &mut Statements) {
    let (mut has_words, mut clashing) = (false, FxHashSet::default());
    let has_turnstile = statements.has_turnstile;
    let premises = statements.premises.iter_mut().map(|statement| (statement, Input::Axiom));
    let conclusions = statements.conclusions.iter_mut().map(|statement| (statement, Input::Conjecture));
    for (statement, role) in premises.chain(conclusions) {
        // A formula on its own goes on the branch as it is, if it has a sign or a label.
        let is_raw = has_signs(signature) && result_sort(signature, &statement.expr.0.head) == Some(signature.main);
        let role = if is_raw && !has_turnstile || signature.mapping(role).is_none() { Input::Axiom } else { role };
        let marked_at = marker(signature, &statement.expr, role).map(|marked| marked.0.at);
        let mut is_top = true;
        visit_expr(signature, &mut statement.expr, |node, place| {
            if let Head::Word(sym) = node.head {
                has_words = true;
                let may_be_raw = is_top && role == Input::Axiom;
                let is_misplaced = signature.marker(sym).is_some() && marked_at != Some(node.at);
                if can_be_own(signature, sym, node) && (is_misplaced || !fits(signature, sym, node, place, may_be_raw))
                {
                    clashing.insert(sym);
                }
            }
            is_top = false;
        });
    }
    if !has_words {
        return;
    }
    if has_signs(signature) && !speaks_of_branch(signature, statements) {
        let symbols = (0..).map(Sym).zip(&signature.symbols);
        clashing.extend(symbols.filter(|(_, symbol)| symbol.sort == signature.main).map(|(sym, _)| sym));
    }
    visit_all(signature, statements, |node, _| {
        if let Head::Word(sym) = node.head {
            let name = || Head::Name(signature.symbols[sym.0 as usize].name.clone());
            node.head = if clashing.contains(&sym) { name() } else { Head::Symbol(sym) };
        }
    });
}

/// Whether a branch holds something other than the formulas that users write.
fn has_signs(signature: &Signature) -> bool {
    signature.main != signature.formula_sort()
}

/// A connective that the spec maps is what users mean by its name. Without terms, so is any that has arguments.
fn can_be_own(signature: &Signature, sym: Sym, node: &Node) -> bool {
    let mut connectives =
        Input::ALL.iter().filter(|(input, ..)| !matches!(input, Input::Axiom | Input::Global | Input::Conjecture));
    let symbol = &signature.symbols[sym.0 as usize];
    symbol.kind == Kind::Connective
        && (node.args.is_empty() || has_terms(signature) || has_signs(signature) && symbol.sort == signature.main)
        && connectives.all(|&(input, ..)| signature.symbol_of(input) != Some(sym))
}

/// `may_be_raw` says that a formula with a sign or a label could stand here too.
fn fits(signature: &Signature, sym: Sym, node: &Node, place: &Place, may_be_raw: bool) -> bool {
    let symbol = &signature.symbols[sym.0 as usize];
    // The argument of a name may have any type, if that is not the type of terms.
    let is_free_place = !has_terms(signature) && place.sort == signature.term_sort();
    symbol.args.len() == node.args.len()
        && (symbol.sort == place.sort || may_be_raw && symbol.sort == signature.main || is_free_place)
}

/// Whether the problem has signs or labels of its own accord. If it has only ordinary formulas beside `same(a, b)`,
/// that is an ordinary formula too, whatever the rules mean by `same`.
fn speaks_of_branch(signature: &Signature, statements: &mut Statements) -> bool {
    let mut speaks = statements.conclusions.is_empty() || !statements.has_turnstile;
    let (mut atoms, mut signed_atoms) = (FxHashSet::default(), Vec::new());
    let mut arguments = FxHashSet::default();
    let is_raw = |node: &Node| result_sort(signature, &node.head) == Some(signature.main);
    for expr in statements.exprs_mut() {
        if is_raw(&expr.0) {
            let is_evident =
                |node: &Node| result_sort(signature, &node.head).is_some_and(|sort| sort != signature.term_sort());
            speaks |= matches!(expr.0.head, Head::Symbol(_)) || expr.0.args.iter().any(|arg| is_evident(&arg.0));
            signed_atoms.extend(expr.0.args.iter().filter_map(|arg| arg.0.head.name()).map(str::to_string));
            continue;
        }
        visit_expr(signature, expr, |node, place| {
            // In `F(a) -> G(a)`, the sign `F` wants a formula, and that does not make `a` one.
            if matches!(node.head, Head::Word(_)) && is_raw(node) {
                arguments.extend(node.args.iter().map(|arg| arg.0.at));
            }
            if let Some(name) = node.head.name().filter(|_| place.is_formula() && !arguments.contains(&node.at)) {
                atoms.insert(name.to_string());
            }
        });
    }
    speaks || signed_atoms.iter().any(|name| atoms.contains(name))
}
