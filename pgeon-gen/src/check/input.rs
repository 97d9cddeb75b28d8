//! `input` declarations: what TPTP's connectives and roles become in the calculus.

use super::Checked;
use super::scope::{Mode, Scope, is_meta};
use crate::calculus::{Pattern, Rule, Spec};
use crate::diagnostics::{Diagnostic, Report, Span, suggest};
use crate::syntax::ast::{Declaration, ExprKind, Item, Name};
use pgeon_runtime::calculus::{Input, Signature, Template};
use pgeon_runtime::term::{Kind, Sort, Sym, Symbol};

const ROLES: [Input; 3] = [Input::Axiom, Input::Global, Input::Conjecture];

pub(super) fn template(pattern: &Pattern) -> Option<Template> {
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

/// Declares a function to have a meaning only on top of a whole formula in one of these roles.
pub(super) fn mark(spec: &mut Spec, name: &Name, roles: &[Name], report: &Report) -> Checked<()> {
    let symbols = &spec.signature.symbols;
    let Some(place) = symbols.iter().position(|it| it.name == name.text && it.kind == Kind::Connective) else {
        let help = suggest(&name.text, symbols.iter().map(|it| it.name.as_str()), "declare it with `function`");
        return Err(Diagnostic::error(name.span, format!("there is no function `{}`", name.text), help));
    };
    let sym = Sym(place as u32);
    let is_library = |span: Span| report.sources[span.file].path.is_none() && span.file != 0;
    // A spec with its own rule for the library's marker under a connective has made a connective of it.
    let nests = |rule: &Rule| {
        let mut inner = rule.premises().into_iter().flat_map(|premise| premise.walk().into_iter().skip(1));
        !is_library(rule.span) && inner.any(|pattern| pattern.head() == Some(sym))
    };
    if is_library(name.span) && spec.rules.iter().chain(&spec.rewrites).any(nests) {
        return Ok(());
    }
    let role = |name: &Name| if name.text == "axiom" { Input::Axiom } else { Input::Conjecture };
    let roles = if roles.is_empty() { vec![Input::Axiom] } else { roles.iter().map(role).collect() };
    spec.signature.markers.retain(|marker| marker.0 != sym);
    spec.signature.markers.push((sym, roles));
    Ok(())
}

/// Declares the function that gives a modality one more axiom.
pub(super) fn system(spec: &mut Spec, axiom: &Name, name: &Name) -> Checked<()> {
    let (signature, sym) = (&spec.signature, super::signature::symbol(&spec.signature, &name.text, name.span)?);
    let index =
        signature.mapping(Input::IndexedBox).or(signature.mapping(Input::IndexedDia)).map(|mapping| mapping.0[0]);
    let symbol = &signature.symbols[sym.0 as usize];
    if index.is_none_or(|index| symbol.args != [index]) || symbol.sort != signature.formula_sort() {
        let help = "declare `input indexed_box` first, and a function from its index to a formula";
        return Err(Diagnostic::error(name.span, format!("`{}` says nothing about a modality", name.text), help));
    }
    spec.signature.axioms.push((axiom.text.clone(), sym));
    Ok(())
}

/// Declares the predicate of existence, or an equality that problems get the axioms of.
pub(super) fn implicit(spec: &mut Spec, kind: &Name, name: &Name) -> Checked<()> {
    let (sym, signature) = (super::signature::symbol(&spec.signature, &name.text, name.span)?, &mut spec.signature);
    let (arity, also) = if kind.text == "existence" { (1, Input::Exists) } else { (2, Input::Implies) };
    if let Some(missing) = [Input::Forall, also, Input::Axiom].into_iter().find(|&it| signature.mapping(it).is_none()) {
        let message = format!("the premises of `input {}` cannot be written in this calculus", kind.text);
        return Err(Diagnostic::error(kind.span, message, format!("declare `input {}`", missing.name())));
    }
    let (symbol, term) = (&signature.symbols[sym.0 as usize], signature.term_sort());
    if symbol.args != vec![term; arity] || symbol.sort != signature.formula_sort() {
        let [term, formula] = [term, signature.formula_sort()].map(|sort| signature.sort_name(sort));
        let help = format!("declare `function {} : {} -> {formula}`", name.text, vec![term; arity].join(" "));
        return Err(Diagnostic::error(name.span, format!("`{}` is no predicate of {arity} term(s)", name.text), help));
    }
    *if arity == 1 { &mut signature.existence } else { &mut signature.congruence } = Some(sym);
    Ok(())
}

/// A type in an input's mapping that should be `formula`, or that of terms, and is not.
fn misfit(signature: &Signature, input: Input, formula: Sort) -> Option<Sort> {
    let (parameters, templates) = signature.mapping(input)?;
    let result = match &templates[0] {
        _ if ROLES.contains(&input) => formula,
        Template::App(sym, _) => signature.symbols[sym.0 as usize].sort,
        Template::Hole(number) => parameters[*number],
    };
    let wanted = |place: usize| match (input, place) {
        (Input::Atom, _) | (Input::IndexedBox | Input::IndexedDia, 0) => parameters[place],
        (Input::Equal, _) | (Input::Forall | Input::Exists, 0) => signature.term_sort(),
        _ => formula,
    };
    let wrong = parameters.iter().enumerate().find(|&(place, &sort)| sort != wanted(place)).map(|(_, &sort)| sort);
    Some(result).filter(|&result| result != formula).or(wrong)
}

/// Errors for mappings that disagree about the type of formulas or of terms. What imported mappings have against
/// the spec is one error, in the spec.
pub(super) fn consistency(spec: &Spec, declarations: &[Declaration]) -> Vec<Diagnostic> {
    let (signature, formula) = (&spec.signature, spec.signature.formula_sort());
    let place = |input: Input| {
        let declares = |it: &&Declaration| matches!(&it.item, Item::Input { name, .. } if name.text == input.name());
        declarations.iter().rfind(declares).map(|declaration| declaration.span)
    };
    let misfits = signature.inputs.iter().filter_map(|(input, ..)| {
        Some((*input, misfit(signature, *input, formula)?, place(*input).unwrap_or_default()))
    });
    let (own, imported): (Vec<_>, Vec<_>) = misfits.partition(|misfit| misfit.2.file == 0);
    let role = place(Input::Conjecture).or(place(Input::Axiom));
    let here = signature.sort_name(formula);
    if let (None, Some(&(_, sort, span))) = (role, imported.first().or(own.first())) {
        let is_main = |it: &&Declaration| it.span.file == 0 && matches!(it.item, Item::Type { main: true, .. });
        let signs = signature.symbols.iter().filter(|it| it.sort == formula && it.args == [sort]);
        let mut signs = signs.map(|symbol| symbol.name.as_str());
        let (assumed, doubted) = (signs.next().unwrap_or("SIGN"), signs.next().unwrap_or("OTHER_SIGN"));
        let message = format!(
            "formulas have the type `{}` and branches hold `{here}`, but nothing says how a formula enters a branch",
            signature.sort_name(sort)
        );
        let help = format!("add `input axiom(A) = {assumed}(A)` and `input conjecture(A) = {doubted}(A)`, or the like");
        return vec![Diagnostic::error(declarations.iter().find(is_main).map_or(span, |it| it.span), message, help)];
    }
    let help = format!("by the other `input` declarations, formulas have the type `{here}`");
    let error = |&(input, _, span): &(Input, Sort, Span)| {
        Diagnostic::error(span, format!("the types of `input {}` do not fit", input.name()), help.clone())
    };
    let blamed = imported.first().map(|first| match role.filter(|span| span.file == 0) {
        Some(span) => Diagnostic::error(
            span,
            format!("this takes formulas of the type `{here}`, but the imported `input {}` does not", first.0.name()),
            format!("give it a parameter of the type `{}`", signature.sort_name(first.1)),
        ),
        None => error(first),
    });
    own.iter().map(error).chain(blamed).collect()
}
