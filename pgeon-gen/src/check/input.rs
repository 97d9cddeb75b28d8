//! `input` declarations: what TPTP's connectives and roles become in the calculus.

use super::Checked;
use super::scope::{Mode, Scope, is_meta};
use crate::calculus::{Pattern, Spec};
use crate::diagnostics::Diagnostic;
use crate::syntax::ast::{Declaration, ExprKind, Item};
use pgeon_runtime::calculus::{Input, Template};
use pgeon_runtime::term::{Kind, Sort, Symbol};

const ROLES: [Input; 3] = [Input::Axiom, Input::Global, Input::Conjecture];

fn template(pattern: &Pattern) -> Option<Template> {
    match pattern {
        Pattern::Meta(slot, None) => Some(Template::Hole(*slot)),
        Pattern::App(sym, args) => Some(Template::App(*sym, args.iter().map(template).collect::<Option<_>>()?)),
        _ => None,
    }
}

pub(super) fn declare(spec: &mut Spec, declaration: &Declaration) -> Checked<()> {
    let Item::Input { name, variable, parameters, right } = &declaration.item else { return Ok(()) };
    let Some(&(input, _, arity)) = Input::ALL.iter().find(|entry| entry.1 == name.text) else { return Ok(()) };
    let (role, quantifier) = (ROLES.contains(&input), matches!(input, Input::Forall | Input::Exists));
    let distinct = parameters
        .iter()
        .enumerate()
        .all(|(place, it)| is_meta(&it.text) && parameters[..place].iter().all(|earlier| earlier.text != it.text));
    if parameters.len() != arity || quantifier != variable.is_some() || !distinct || !role && right.len() > 1 {
        let left = if quantifier { " x. A" } else { ["", "(A)", "(A, B)"][arity] };
        return Err(Diagnostic::error(
            name.span,
            format!("this is not the form of `input {}`", name.text),
            format!("write `input {}{left} = EXPRESSION`", name.text),
        ));
    }
    let mut scope = Scope::new(spec);
    if let Some(variable) = variable {
        // The variable has the type of the binder that the right side uses, and is the first parameter.
        let used = |sym: &&Symbol| {
            right[0].walk().iter().any(|it| matches!(&it.kind, ExprKind::Bind(binder, ..) if binder.text == sym.name))
        };
        let bound = spec
            .signature
            .symbols
            .iter()
            .filter(used)
            .find_map(|it| if let Kind::Binder(sort) = it.kind { Some(sort) } else { None });
        scope.add("", variable.span, bound);
        scope.binders.push((variable.text.clone(), bound.unwrap_or(Sort::OPAQUE)));
    }
    for parameter in parameters {
        scope.add(&parameter.text, parameter.span, None);
    }
    scope.binders.clear();
    let mut templates = Vec::new();
    for expr in right {
        // A right side that is a bare parameter tells no type; it has that of formulas.
        let bare = expr.bare().filter(|name| is_meta(name)).map(|_| spec.signature.formula_sort());
        let pattern =
            if role { scope.check(expr, spec.signature.main, Mode::Build)? } else { scope.infer(expr, bare)?.0 };
        templates.push(template(&pattern).ok_or_else(|| {
            Diagnostic::error(
                expr.span,
                "an input can bind only the variable of a quantifier, once around its body",
                "move the rest into a rewrite rule",
            )
        })?);
    }
    let sorts = (0..scope.variables.len()).map(|slot| scope.variables[slot].sort.ok_or_else(|| scope.untyped(slot)));
    let sorts: Vec<Sort> = sorts.collect::<Checked<_>>()?;
    spec.signature.input(input, &sorts, &templates);
    Ok(())
}

/// Errors for mappings that disagree about the type of formulas or of terms.
pub(super) fn consistency(spec: &Spec, declarations: &[Declaration]) -> Vec<Diagnostic> {
    let signature = &spec.signature;
    let (formula, term) = (signature.formula_sort(), signature.term_sort());
    let mut errors = Vec::new();
    for (input, parameters, templates) in &signature.inputs {
        let result = match &templates[0] {
            _ if ROLES.contains(input) => formula,
            Template::App(sym, _) => signature.symbols[sym.0 as usize].sort,
            Template::Hole(number) => parameters[*number],
        };
        let wanted = |place: usize| match (input, place) {
            (Input::Atom, _) | (Input::IndexedBox | Input::IndexedDia, 0) => parameters[place],
            (Input::Equal, _) | (Input::Forall | Input::Exists, 0) => term,
            _ => formula,
        };
        if result != formula || parameters.iter().enumerate().any(|(place, &sort)| sort != wanted(place)) {
            let declares =
                |it: &&Declaration| matches!(&it.item, Item::Input { name, .. } if name.text == input.name());
            let span = declarations.iter().rfind(declares).map(|declaration| declaration.span).unwrap_or_default();
            let help =
                format!("by the other `input` declarations, formulas have the type `{}`", signature.sort_name(formula));
            errors.push(Diagnostic::error(span, format!("the types of `input {}` do not fit", input.name()), help));
        }
    }
    errors
}
