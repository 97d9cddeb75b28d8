//! A walk over a problem's expressions that knows the type of each place, and the variables around it.

use super::expr::{Expr, Head, Node};
use super::statements::Statements;
use pgeon_core::calculus::{Input, Signature};
use pgeon_core::deep;
use pgeon_core::term::Sort;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Where a node stands.
pub(crate) struct Place<'p> {
    signature: &'p Signature,
    /// The type that is wanted there. On top of a statement, a formula may have that of the branch too.
    pub sort: Sort,
    /// For each name, the number of binders around the place that bind it.
    scope: &'p FxHashMap<String, usize>,
}

impl Place<'_> {
    pub fn is_bound(&self, name: &str) -> bool {
        self.scope.get(name).is_some_and(|&binders| binders > 0)
    }

    pub fn is_formula(&self) -> bool {
        is_formula_sort(self.signature, self.sort)
    }
}

pub(crate) fn is_formula_sort(signature: &Signature, sort: Sort) -> bool {
    let is_atom = || signature.mapping(Input::Atom).is_some_and(|(parameters, _)| parameters[0] == sort);
    sort == signature.formula_sort() || sort == signature.main || is_atom()
}

/// The type of a head's result, unless that is for its place to say.
pub(crate) fn result_sort(signature: &Signature, head: &Head) -> Option<Sort> {
    match head {
        Head::Symbol(sym) | Head::Word(sym) | Head::Binder(sym, _) => Some(signature.symbols.get(sym.0 as usize)?.sort),
        Head::Abbreviation(operator) => Some(operator.sort),
        Head::Bounded(bounded) => Some(bounded.step.sort),
        Head::Name(_) | Head::Quoted(_) | Head::Term(_) | Head::Global => None,
    }
}

/// The type that a head wants for one of its arguments.
pub(crate) fn argument_sort(signature: &Signature, head: &Head, number: usize) -> Sort {
    let wanted = match head {
        Head::Symbol(sym) | Head::Word(sym) | Head::Binder(sym, _) => {
            signature.symbols[sym.0 as usize].args.get(number)
        }
        Head::Abbreviation(operator) => operator.parameters.get(number),
        Head::Bounded(bounded) => Some(&bounded.step.sort),
        Head::Global => return signature.formula_sort(),
        Head::Name(_) | Head::Quoted(_) | Head::Term(_) => None,
    };
    wanted.copied().unwrap_or_else(|| signature.term_sort())
}

struct Walk<'w, F> {
    signature: &'w Signature,
    scope: FxHashMap<String, usize>,
    visit: F,
}

impl<F: FnMut(&mut Node, &Place)> Walk<'_, F> {
    fn expr(&mut self, expr: &mut Expr, sort: Sort) {
        let node = Arc::make_mut(&mut expr.0);
        (self.visit)(node, &Place { signature: self.signature, sort, scope: &self.scope });
        if let Head::Binder(_, variable) = &node.head {
            *self.scope.entry(variable.clone()).or_default() += 1;
        }
        for (number, arg) in node.args.iter_mut().enumerate() {
            let sort = argument_sort(self.signature, &node.head, number);
            deep(|| self.expr(arg, sort));
        }
        if let Head::Binder(_, variable) = &node.head {
            *self.scope.entry(variable.clone()).or_default() -= 1;
        }
    }
}

/// Visits each node of an expression before its arguments.
pub(crate) fn visit_expr(signature: &Signature, expr: &mut Expr, visit: impl FnMut(&mut Node, &Place)) {
    Walk { signature, scope: FxHashMap::default(), visit }.expr(expr, signature.formula_sort());
}

/// The same for all statements.
pub(crate) fn visit_all(signature: &Signature, statements: &mut Statements, mut visit: impl FnMut(&mut Node, &Place)) {
    for expr in statements.exprs_mut() {
        visit_expr(signature, expr, &mut visit);
    }
}
