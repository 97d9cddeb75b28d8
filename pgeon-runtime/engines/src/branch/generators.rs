//! The values of the generators that have finitely many, such as `@fresh()` and `@subformula()`.

use super::instance::Instance;
use super::surroundings::Surroundings;
use super::workspace::Workspace;
use pgeon_core::rules::{Generator, Pattern};
use pgeon_core::term::{Sort, Term};
use rustc_hash::FxHashSet;

/// One value of a generator.
pub(super) struct Value {
    pub term: Term,
    pub origin: Origin,
}

/// What an instance must know about where a value comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    /// Nothing.
    Plain,
    /// The value occurs in this formula, so the instance needs the formula on its branch.
    Holder(Term),
    /// The value is the last term that `@term()` may give on the current level.
    Latest,
}

impl Value {
    pub fn plain(term: Term) -> Self {
        Value { term, origin: Origin::Plain }
    }
}

/// The values that a generator other than `@term()` has for an instance.
pub(super) fn generate(
    ws: &mut Workspace,
    instance: &Instance,
    sort: Sort,
    generator: &Generator,
    branch: &dyn Surroundings,
) -> Vec<Value> {
    let rule = ws.rule(instance.rule);
    let env = &instance.env;
    let values: Vec<Term> = match generator {
        Generator::Fresh => vec![ws.terms.fresh_variable(sort)],
        Generator::Constant => vec![ws.terms.fresh_symbol(sort, &[])],
        Generator::Skolem(body) => {
            let variables = instance.skolem_arguments(ws, *body);
            vec![ws.terms.fresh_symbol(sort, &variables)]
        }
        Generator::Applied(args) => match rule.build_all(&mut ws.terms, args, env) {
            Some(args) => vec![ws.terms.fresh_symbol(sort, &args)],
            None => Vec::new(),
        },
        Generator::Names(join, without_names) => {
            let names = ws.joined_names(sort, *join).or_else(|| rule.build(&mut ws.terms, without_names, env));
            names.into_iter().collect()
        }
        Generator::Subformula(whole) => subformulas(ws, instance, sort, whole.as_ref()),
        Generator::Replace(parts, both_ways) => {
            let built = rule.build_all(&mut ws.terms, &parts[..], env);
            let Some(&[whole, old, new]) = built.as_deref() else { return Vec::new() };
            let mut values = ws.terms.replacements(whole, old, new);
            if *both_ways {
                values.extend(ws.terms.replacements(whole, new, old));
            }
            values
        }
        Generator::Extern(number, _) => rule.extern_values(&mut ws.terms, *number, env),
        Generator::Branch => {
            let found = terms_on(ws, sort, &branch.formulas());
            return found.into_iter().map(|(term, holder)| Value { term, origin: Origin::Holder(holder) }).collect();
        }
        Generator::Term => unreachable!("the values of `@term()` depend on the level"),
    };
    values.into_iter().map(Value::plain).collect()
}

/// The closed subterms of a type in `whole`, or else in the problem.
fn subformulas(ws: &mut Workspace, instance: &Instance, sort: Sort, whole: Option<&Pattern>) -> Vec<Term> {
    let mut parts = match whole {
        Some(pattern) => {
            let whole = ws.rule(instance.rule).build(&mut ws.terms, pattern, &instance.env);
            ws.terms.subterms(whole.as_slice(), |_| true)
        }
        None => ws.terms.subterms(&ws.root, |_| true),
    };
    parts.retain(|&part| ws.terms.is_closed(part) && ws.terms.sort(part) == sort);
    parts
}

/// The closed terms of a type in `formulas`, each with the first formula that holds it.
pub(crate) fn terms_on(ws: &Workspace, sort: Sort, formulas: &[Term]) -> Vec<(Term, Term)> {
    let mut seen = FxHashSet::default();
    let mut found = Vec::new();
    for &formula in formulas {
        for term in ws.terms.subterms(&[formula], |term| !seen.contains(&term)) {
            seen.insert(term);
            if ws.terms.is_closed(term) && ws.terms.sort(term) == sort {
                found.push((term, formula));
            }
        }
    }
    found
}
