//! `semantics` blocks: the sorts, relations and values of the logic, and what each symbol means.

use super::condition::{self, SUBFORMULAS, Subject, elaborate};
use super::scope::is_meta;
use super::signature::symbol;
use super::{Checked, latest};
use crate::calculus::Spec;
use crate::diagnostics::{Diagnostic, Report, Span};
use crate::syntax::ast::{Declaration, Defined, Definition, Expr, ExprKind, Item, Name, Statement};
use pgeon_runtime::calculus::{Condition, Element, Input, Meaning, Semantics, Signature, TRUE, WORLDS};
use pgeon_runtime::term::{Kind, Sort, Sym};

/// A set of values is the bits of one word.
const MOST_VALUES: usize = 32;

pub(super) fn declare(spec: &mut Spec, declarations: &[Declaration], report: &mut Report) {
    let blocks =
        || declarations.iter().filter_map(|it| if let Item::Semantics(all) = &it.item { Some(all) } else { None });
    if blocks().next().is_none() {
        return;
    }
    let keys: Vec<(Name, &Definition)> = blocks().flatten().map(|definition| (definition.key(), definition)).collect();
    let definitions = latest(keys.iter().map(|(key, definition)| (key, *definition)), report);
    let (signature, errors) = (&spec.signature, report.diagnostics.len());
    let mut semantics = sorts(signature, &definitions);
    let is_basic = |it: &&&Definition| matches!(it.defined, Defined::Relation(..) | Defined::Values(_));
    for definition in definitions.iter().filter(is_basic) {
        report.keep(define(signature, &mut semantics, definition));
    }
    // What is wrong with those would echo in each condition.
    for definition in definitions.iter().filter(|it| !is_basic(it)).take(if report.diagnostics.len() > errors {
        0
    } else {
        usize::MAX
    }) {
        report.keep(define(signature, &mut semantics, definition));
    }
    let values = definitions.iter().find(|it| matches!(it.defined, Defined::Values(_)));
    if let Some(values) = values.filter(|_| semantics.designated == 0 && report.diagnostics.len() == errors) {
        let help = "say at which of them a formula holds, as in `designated 1`";
        report.diagnostics.push(Diagnostic::error(values.span, "no value is designated", help));
    }
    for number in 0..signature.symbols.len() {
        let own = semantics.meanings[number].take();
        semantics.meanings[number] = own.or(evident(signature, &semantics, Sym(number as u32)).map(Meaning::Truth));
    }
    spec.definitions = definitions.into_iter().cloned().collect();
    spec.signature.semantics = Some(semantics.into());
}

/// The symbols that need a meaning and have none.
pub(super) fn warnings(spec: &Spec) -> Vec<Diagnostic> {
    let Some(semantics) = &spec.signature.semantics else { return Vec::new() };
    let terms = pgeon_runtime::term::Terms::new(&spec.signature.symbols);
    let lacks = |&sym: &Sym| semantics.meaning(sym).is_none() && !semantics.is_tabulated(&terms, sym);
    let warning = |sym: Sym| {
        let message = format!("the semantics gives `{}` no meaning", terms.symbol(sym).name);
        Diagnostic::warning(
            spec.symbols[sym.0 as usize].0,
            message,
            "rules and problems with it go unchecked: add a condition or a table",
        )
    };
    let mut warnings: Vec<Diagnostic> = (0..spec.symbols.len() as u32).map(Sym).filter(lacks).map(warning).collect();
    if semantics.reads_subformulas() {
        for (symbol, (span, _)) in spec.signature.symbols.iter().zip(&spec.symbols) {
            if matches!(symbol.kind, Kind::Binder(_)) {
                let message = format!("a frame condition on subformulas cannot reach under `{}`", symbol.name);
                warnings.push(Diagnostic::warning(*span, message, "rules and problems with it go unchecked"));
            }
        }
    }
    warnings
}

/// A semantics that knows which types are formulas, which name worlds, and which have domains of their own.
fn sorts(signature: &Signature, definitions: &[&Definition]) -> Semantics {
    let atoms = signature.mapping(Input::Atom).map(|mapping| mapping.0[0]);
    let valued: Vec<Sort> = [signature.formula_sort()].into_iter().chain(atoms).collect();
    let (mut formulas, mut labels) = ([&valued[..], &[signature.main]].concat(), Vec::new());
    for definition in definitions {
        let (Defined::Truth(_, subject, _) | Defined::Recursive(_, subject, ..) | Defined::Table(subject, _)) =
            &definition.defined
        else {
            continue;
        };
        let Ok((sym, args)) = left_side(signature, subject) else { continue };
        formulas.push(signature.symbols[sym.0 as usize].sort);
        if let Defined::Truth(.., statement) | Defined::Recursive(.., statement) = &definition.defined {
            labels.extend(args.iter().filter(|arg| statement.reads_at(&arg.0)).map(|arg| arg.1));
        }
    }
    let mut domains = vec!["world".to_string()];
    let domain = |(number, name): (usize, &String)| match Sort(number as u32) {
        sort if formulas.contains(&sort) => None,
        sort if labels.contains(&sort) || name == "world" => Some(WORLDS),
        _ => {
            domains.push(name.clone());
            Some(domains.len() - 1)
        }
    };
    let sorts = signature.sorts.iter().enumerate().map(domain).collect();
    for definition in definitions {
        if let Defined::Sort(name) = &definition.defined {
            domains.extend((!domains.contains(&name.text)).then(|| name.text.clone()));
        }
    }
    domains.push(String::new());
    let has_values = definitions.iter().any(|it| matches!(it.defined, Defined::Values(_)));
    let (valued, meanings) = (if has_values { valued } else { Vec::new() }, vec![None; signature.symbols.len()]);
    Semantics { domains, sorts, valued, meanings, variables: 2, ..Semantics::default() }
}

/// The symbol that a definition is about, and the names and types of its arguments.
fn left_side(signature: &Signature, subject: &Expr) -> Checked<(Sym, Vec<(String, Sort)>)> {
    let (name, args): (&str, &[Expr]) = match &subject.kind {
        ExprKind::Name(name) if !is_meta(name) => (name, &[]),
        ExprKind::Call(name, args) => (&name.text, args),
        ExprKind::Bind(name, _, body) => (&name.text, std::slice::from_ref(body)),
        _ => {
            let help = "a model gives the atoms their values; a `frame` condition can restrict those";
            return Err(Diagnostic::error(subject.span, "a definition starts with a symbol of the calculus", help));
        }
    };
    let sym = symbol(signature, name, subject.span)?;
    let (declared, names) =
        (&signature.symbols[sym.0 as usize], args.iter().filter_map(Expr::bare).collect::<Vec<&str>>());
    let are_distinct =
        names.iter().enumerate().all(|(place, &it)| is_meta(it) && (it == "_" || !names[..place].contains(&it)));
    let is_binder = matches!(subject.kind, ExprKind::Bind(..));
    if names.len() != args.len()
        || args.len() != declared.args.len()
        || !are_distinct
        || is_binder == (declared.kind == Kind::Connective)
    {
        let message = format!(
            "a definition takes `{name}` with a metavariable of its own for each of its {} argument(s)",
            declared.args.len()
        );
        return Err(Diagnostic::error(
            subject.span,
            message,
            "define each symbol by itself, as in `w ⊩ A ∧ B iff ...`",
        ));
    }
    Ok((sym, names.into_iter().map(str::to_string).zip(declared.args.iter().copied()).collect()))
}

fn define(signature: &Signature, semantics: &mut Semantics, definition: &Definition) -> Checked<()> {
    let span = definition.span;
    match &definition.defined {
        Defined::Sort(_) => {}
        Defined::Relation(name, places) => {
            let is_label = |place: &Name| {
                signature.sorts.iter().zip(&semantics.sorts).any(|it| *it.0 == place.text && *it.1 == Some(WORLDS))
            };
            let places = places.iter().map(|it| if is_label(it) { Ok(WORLDS) } else { condition::sort(semantics, it) });
            semantics.relations.push((name.text.clone(), places.collect::<Checked<_>>()?));
        }
        Defined::Values(names) => {
            semantics.values = names.iter().map(|name| name.text.clone()).collect();
            let repeats = (0..names.len()).any(|place| semantics.values[..place].contains(&names[place].text));
            if repeats || !(2..=MOST_VALUES).contains(&names.len()) {
                return Err(Diagnostic::error(
                    span,
                    format!("a logic has from 2 to {MOST_VALUES} different values"),
                    "list each once",
                ));
            }
        }
        Defined::Designated(names) => {
            semantics.designated =
                names.iter().try_fold(0, |all, name| Ok(all | 1 << condition::value(semantics, name)?))?;
        }
        Defined::Frame(name, statement) => {
            let condition = frame(signature, semantics, statement, span)?;
            semantics.frame.push((name.text.clone(), condition));
        }
        Defined::Table(subject, rows) => {
            let (sym, table) = table(signature, semantics, subject, rows)?;
            semantics.meanings[sym.0 as usize] = Some(Meaning::Table(table));
        }
        Defined::Truth(world, left, statement)
        | Defined::Choice(world, left, _, statement)
        | Defined::Recursive(world, left, .., statement) => {
            let (sym, mut args) = left_side(signature, left.path().map_or(left, |path| path.1))?;
            let fixpoint = if let Defined::Recursive(_, _, fixpoint, name, _) = &definition.defined {
                args.push((name.text.clone(), signature.symbols[sym.0 as usize].sort));
                Some(*fixpoint)
            } else {
                None
            };
            let (declared, world) = (&signature.symbols[sym.0 as usize], world.as_ref().map(|it| it.text.clone()));
            let mut subject = Subject { args, given: vec![(world.unwrap_or_default(), WORLDS)], ..Subject::default() };
            let fail = |message: &str, help: &str| {
                Err(Diagnostic::error(left.span, format!("`{}` {message}", declared.name), help))
            };
            if let (ExprKind::Bind(_, variable, _), Kind::Binder(sort)) = (&left.kind, declared.kind) {
                let Some(domain) = semantics.domain(sort) else {
                    return fail("binds a formula", "a semantics quantifies over terms and worlds only");
                };
                subject.binds = Some((variable.text.clone(), domain));
            }
            let meaning: Box<dyn Fn(Condition) -> Meaning> =
                match (&definition.defined, semantics.domain(declared.sort), left.path()) {
                    (_, domain, Some((name, _, ends))) => {
                        let fits = |it: &(String, Vec<usize>)| {
                            it.0 == name.text
                                && Some(&it.1[..]) == domain.map(|it| [it, WORLDS, WORLDS]).as_ref().map(|it| &it[..])
                        };
                        let Some(relation) = semantics.relations.iter().position(fits) else {
                            return fail(
                                "is no index of that relation",
                                "declare `relation R(TYPE, world, world)` with its type",
                            );
                        };
                        subject.given = ends.map(|end| (end.to_string(), WORLDS)).into();
                        Box::new(move |it| Meaning::Path(relation, fixpoint, it))
                    }
                    (Defined::Choice(_, _, variable, _), Some(domain), _) => {
                        subject.given.push((variable.text.clone(), domain));
                        Box::new(Meaning::Choice)
                    }
                    (Defined::Choice(..), None, _) => {
                        return fail("makes a formula, and names nothing", "write `iff` and a condition");
                    }
                    _ if semantics.valued.contains(&declared.sort) => {
                        return fail("takes one of the logic's `values`", "give it a `table`");
                    }
                    (_, _, None) => Box::new(move |it| {
                        if let Some(own) = fixpoint { Meaning::Recursive(own, it) } else { Meaning::Truth(it) }
                    }),
                };
            let condition = checked(semantics, &subject, statement, span)?;
            if fixpoint.is_some() && condition.walk().iter().any(|part| denies(part, declared.args.len())) {
                return fail(
                    "is defined by its own negation",
                    "a fixpoint needs its name to stand only where more makes the condition truer",
                );
            }
            semantics.meanings[sym.0 as usize] = Some(meaning(condition));
        }
    }
    Ok(())
}

fn frame(signature: &Signature, semantics: &mut Semantics, statement: &Statement, span: Span) -> Checked<Condition> {
    let mut subject =
        Subject { given: vec![(String::new(), WORLDS)], atoms: Some(signature.formula_sort()), ..Subject::default() };
    let Some((formula, body)) = over_subformulas(semantics, statement) else {
        return checked(semantics, &subject, statement, span);
    };
    subject.subformula = Some(formula.text.clone());
    checked(semantics, &subject, body, span)
}

/// If a statement is `for all P in subformulas: BODY`, its `P` and its body.
fn over_subformulas<'s>(semantics: &Semantics, statement: &'s Statement) -> Option<(&'s Name, &'s Statement)> {
    let Statement::Quantified(true, names, Some(sort), body) = statement else { return None };
    let [formula] = &names[..] else { return None };
    if sort.text != SUBFORMULAS || semantics.domains.contains(&sort.text) {
        return None;
    }
    Some((formula, body))
}

/// Whether a literal uses the argument at this place other than to say that it holds.
fn denies(literal: &Condition, own: usize) -> bool {
    match literal {
        Condition::Has(_, place, values, _) => *place == own && *values != TRUE,
        Condition::Related(true, _, args) => args[1..].contains(&Element::Argument(own)),
        Condition::Related(..) | Condition::Same(..) => literal.elements().contains(&Element::Argument(own)),
        _ => false,
    }
}

fn checked(semantics: &mut Semantics, subject: &Subject, statement: &Statement, span: Span) -> Checked<Condition> {
    let (condition, variables) = elaborate(semantics, subject, statement, span)?;
    semantics.variables = semantics.variables.max(variables);
    Ok(condition)
}

fn table(signature: &Signature, semantics: &Semantics, subject: &Expr, rows: &[Vec<Name>]) -> Checked<(Sym, Vec<u32>)> {
    let ((sym, args), count) = (left_side(signature, subject)?, semantics.values.len());
    let table: Vec<u32> =
        rows.iter().flatten().map(|name| condition::value(semantics, name)).collect::<Checked<_>>()?;
    let declared = &signature.symbols[sym.0 as usize];
    if declared.kind != Kind::Connective
        || !declared.args.iter().chain([&declared.sort]).all(|it| semantics.valued.contains(it))
    {
        let help = "a sign, or any other symbol, has a condition, such as `T A iff A is 1`";
        return Err(Diagnostic::error(subject.span, format!("`{}` is no connective of formulas", declared.name), help));
    }
    let (wanted, short) =
        (count.saturating_pow(args.len() as u32), rows.iter().find(|row| rows.len() > 1 && row.len() != count));
    if table.len() != wanted || short.is_some() {
        let help =
            format!("the last argument runs through {} in each row, and `;` ends a row", semantics.values.join(", "));
        let message =
            format!("the table of `{}` needs {wanted} value(s), in rows of {}", declared.name, count.min(wanted));
        return Err(Diagnostic::error(short.map_or(subject.span, |row| row[0].span), message, help));
    }
    Ok((sym, table))
}

/// The condition of a symbol that needs none written: a side, the mark of a global premise, or a relation's name.
fn evident(signature: &Signature, semantics: &Semantics, sym: Sym) -> Option<Condition> {
    let symbol = &signature.symbols[sym.0 as usize];
    if semantics.domain(symbol.sort).is_some()
        || semantics.holding(symbol.sort) != TRUE
        || semantics.count(symbol.sort) != 2
    {
        return None;
    }
    if let Some(side) = signature.sequents.and_then(|sides| sides.iter().position(|&side| side == sym)) {
        let holds = Condition::Has(Element::Variable(0), 0, semantics.holding(symbol.args[0]), None);
        return Some(if side == 0 { holds } else { holds.negated() });
    }
    if signature.symbol_of(Input::Global) == Some(sym) {
        let holds = Condition::Has(Element::Variable(1), 0, semantics.holding(symbol.args[0]), None);
        return Some(Condition::Forall(1, WORLDS, holds.into()));
    }
    let places: Vec<usize> = symbol.args.iter().map(|&sort| semantics.domain(sort)).collect::<Option<_>>()?;
    let relation = semantics.relations.iter().position(|relation| relation.0 == symbol.name && relation.1 == places)?;
    Some(Condition::Related(true, relation, (0..places.len()).map(Element::Argument).collect()))
}
