//! The second stage: resolves names and types, and reports all that is wrong with a spec in one run.

pub(crate) mod alternation;
mod clause;
mod condition;
mod dialect;
mod input;
mod lint;
mod recurrence;
mod rule;
mod scope;
mod semantics;
mod signature;
mod slips;
mod strategy;

pub use lint::lint;
pub use slips::slips;

use crate::calculus::{Example, Spec};
use crate::diagnostics::{Diagnostic, Report, Span};
use crate::syntax::Loaded;
use crate::syntax::ast::{Declaration, Item, Name};
use pgeon_runtime::Problem;
use pgeon_runtime::calculus::Frame;

/// The outcome of checking one thing. The caller collects the errors and goes on.
type Checked<T> = Result<T, Diagnostic>;

/// The declarations that `name_of` picks, one for each name.
fn by_name<'d>(
    declarations: &'d [Declaration],
    report: &mut Report,
    name_of: impl Fn(&Item) -> Option<&Name>,
) -> Vec<&'d Declaration> {
    latest(declarations.iter().filter_map(|it| Some((name_of(&it.item)?, it))), report)
}

/// One thing for each name: a file's own replaces one that it imported, in place.
fn latest<'n, T>(named: impl Iterator<Item = (&'n Name, T)>, report: &mut Report) -> Vec<T> {
    let mut kept: Vec<(&Name, T)> = Vec::new();
    let mut places: rustc_hash::FxHashMap<&str, usize> = Default::default();
    for (name, declaration) in named {
        match places.get(name.text.as_str()).map(|&place| &mut kept[place]) {
            Some(earlier) if earlier.0.span.file == name.span.file => {
                report.diagnostics.push(duplicate(name, earlier.0.span, report))
            }
            // What the spec itself says stands, wherever its imports are.
            Some(earlier) if earlier.0.span.file == 0 => {}
            Some(earlier) => *earlier = (name, declaration),
            None => {
                places.insert(&name.text, kept.len());
                kept.push((name, declaration));
            }
        }
    }
    kept.into_iter().map(|entry| entry.1).collect()
}

fn duplicate(name: &Name, first: Span, report: &Report) -> Diagnostic {
    let help = format!("the first is at {}; rename or remove one of them", report.place(first));
    Diagnostic::error(name.span, format!("`{}` is declared twice", name.text), help)
}

impl Report {
    fn keep<T>(&mut self, checked: Checked<T>) -> Option<T> {
        checked.map_err(|diagnostic| self.diagnostics.push(diagnostic)).ok()
    }
}

pub(crate) fn check(name: &str, loaded: &Loaded, mut report: Report) -> Result<Spec, Report> {
    let declarations = &loaded.declarations[..];
    if declarations.is_empty() && !report.has_errors() {
        report.diagnostics.push(Diagnostic::error(
            Span::default(),
            "the spec is empty",
            "`pgeon new NAME` writes one that works",
        ));
    }
    if report.has_errors() {
        return Err(report);
    }
    let lines = report.sources[0].text.lines().filter_map(|line| line.trim().strip_prefix("//!"));
    let doc = lines.map(|line| line.trim().to_string()).collect();
    let Some(mut spec) = signature::declare(name, doc, declarations, &mut report) else { return Err(report) };
    for declaration in declarations.iter().filter(|declaration| matches!(declaration.item, Item::Input { .. })) {
        report.keep(input::declare(&mut spec, declaration));
    }
    let named = by_name(declarations, &mut report, |item| match item {
        Item::Rule(rule) => Some(&rule.name),
        Item::Strategy { name, .. } => Some(name),
        _ => None,
    });
    let rewrites =
        by_name(declarations, &mut report, |item| if let Item::Rewrite(rule) = item { Some(&rule.name) } else { None });
    let readings =
        by_name(declarations, &mut report, |item| if let Item::Model(rule) = item { Some(&rule.name) } else { None });
    for declaration in named.iter().chain(&rewrites).chain(&readings) {
        rule::declare(&mut spec, declaration, &mut report);
    }
    strategy::declare(&mut spec, &named, declarations, &mut report);
    for declaration in declarations {
        let own = declaration.span.file == 0;
        match &declaration.item {
            Item::Markers { names, roles } => {
                for name in names {
                    let marked = input::mark(&mut spec, name, roles, &report);
                    report.keep(marked);
                }
            }
            Item::System(axiom, name) => {
                report.keep(input::system(&mut spec, axiom, name));
            }
            Item::Implicit(kind, name) => {
                report.keep(input::implicit(&mut spec, kind, name));
            }
            Item::Closure => spec.signature.closes_formulas = true,
            Item::Glued => spec.signature.is_glued = true,
            Item::Logic(logic) if own => spec.signature.logic = Some(logic.text.clone()),
            Item::Frame(names) if own => spec.frame = names.iter().map(frame).collect(),
            Item::Claims(claims) => {
                for (claim, about) in claims {
                    for about in about.iter().map(Some).chain(about.is_empty().then_some(None)) {
                        report.keep(strategy::claim(&mut spec, claim, about, own));
                    }
                }
            }
            _ => {}
        }
    }
    let misfits = input::consistency(&spec, declarations);
    // While the mapping is wrong, every example would be.
    let is_mapped = misfits.is_empty();
    report.diagnostics.extend(misfits);
    if is_mapped {
        semantics::declare(&mut spec, declarations, &mut report);
        dialect::declare(&mut spec, &loaded.dialects, &mut report);
    }
    for declaration in declarations.iter().filter(|declaration| declaration.span.file == 0 && is_mapped) {
        let Item::Example { closed, problem } = &declaration.item else { continue };
        spec.examples.push(Example { problem: problem.text.clone(), closed: *closed });
        if let Err(error) = Problem::sequent(&spec.signature, &problem.text) {
            report.diagnostics.push(Diagnostic::error(
                problem.span,
                "this example is no problem of the calculus",
                error.message,
            ));
        }
    }
    if report.has_errors() {
        return Err(report);
    }
    report.diagnostics.extend([lint::warnings(&spec), slips(&spec), semantics::warnings(&spec)].concat());
    Ok(Spec { report, ..spec })
}

fn frame(name: &Name) -> Frame {
    match name.text.as_str() {
        "reflexive" => Frame::Reflexive,
        "symmetric" => Frame::Symmetric,
        "transitive" => Frame::Transitive,
        _ => Frame::Serial,
    }
}
