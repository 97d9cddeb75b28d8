//! From a statement in a `semantics` block to a condition: typed, in negation normal form, and with each quantifier
//! as far inside as it can go, which puts it beside the relation that bounds it.

use super::Checked;
use crate::diagnostics::{Diagnostic, Span, suggest};
use crate::syntax::ast::{Connective, Name, Statement};
use pgeon_runtime::calculus::{Condition, Domain, Element, SUBFORMULA, Semantics, TRUE, WORLDS};
use pgeon_runtime::term::Sort;

/// The most parts of a condition, in which each `iff` has its sides twice.
const LARGEST: usize = 2000;

/// What a frame condition may quantify a formula over, unless the spec has a sort of that name.
pub(super) const SUBFORMULAS: &str = "subformulas";

/// What a statement may speak of.
#[derive(Default)]
pub(super) struct Subject {
    /// The names of the symbol's arguments, with their types. A frame condition has none.
    pub args: Vec<(String, Sort)>,
    /// The name and the domain of a binder's variable.
    pub binds: Option<(String, Domain)>,
    /// The variables that are there from the start: the world, and perhaps one to be chosen.
    pub given: Vec<(String, Domain)>,
    /// For a frame condition, the type of atoms. Its free variables stand for everything.
    pub atoms: Option<Sort>,
    /// For a frame condition on every subformula, the name that stands for it.
    pub subformula: Option<String>,
}

struct Elaborator<'a> {
    semantics: &'a Semantics,
    subject: &'a Subject,
    span: Span,
    /// The domain of each variable, as far as its uses tell.
    domains: Vec<Option<Domain>>,
    count: usize,
    scope: Vec<(String, usize)>,
    free: Vec<(String, usize)>,
    atom: Option<String>,
}

/// The condition, and the number of its variables.
pub(super) fn elaborate(
    semantics: &Semantics,
    subject: &Subject,
    statement: &Statement,
    span: Span,
) -> Checked<(Condition, usize)> {
    let mut domains: Vec<Option<Domain>> = subject.given.iter().map(|given| Some(given.1)).collect();
    // An equation passes a domain on that a later use may tell, so this goes on until nothing new is known.
    loop {
        let scope = subject.given.iter().map(|given| given.0.clone()).zip(0..).collect();
        let (count, free, atom) = (subject.given.len(), Vec::new(), subject.subformula.clone());
        let mut it = Elaborator { semantics, subject, span, domains: domains.clone(), count, scope, free, atom };
        let body = it.statement(statement)?;
        if it.domains == domains {
            return Ok((it.free.iter().rfold(body, |body, free| forall(free.1, it.domain(free.1), body)), it.count));
        }
        domains = it.domains;
    }
}

fn joined(is_and: bool, parts: impl IntoIterator<Item = Condition>) -> Condition {
    let flat = parts.into_iter().flat_map(|part| match (part, is_and) {
        (Condition::And(inner), true) | (Condition::Or(inner), false) => inner,
        (part, _) => vec![part],
    });
    match <[Condition; 1]>::try_from(flat.collect::<Vec<Condition>>()) {
        Ok([only]) => only,
        Err(parts) if is_and => Condition::And(parts),
        Err(parts) => Condition::Or(parts),
    }
}

fn forall(variable: usize, domain: Domain, body: Condition) -> Condition {
    let occurs = |part: &Condition| part.elements().contains(&Element::Variable(variable));
    match body {
        _ if !occurs(&body) => body,
        Condition::And(parts) => joined(true, parts.into_iter().map(|part| forall(variable, domain, part))),
        Condition::Or(parts) if !parts.iter().all(occurs) => {
            let (inside, outside): (Vec<Condition>, Vec<Condition>) = parts.into_iter().partition(occurs);
            joined(false, outside.into_iter().chain([forall(variable, domain, joined(false, inside))]))
        }
        _ => Condition::Forall(variable, domain, body.into()),
    }
}

pub(super) fn sort(semantics: &Semantics, name: &Name) -> Checked<Domain> {
    let known = &semantics.domains[..semantics.domains.len() - 1];
    known.iter().position(|domain| *domain == name.text).ok_or_else(|| {
        let otherwise = format!("the sorts are {}; `sort {}` adds one", known.join(", "), name.text);
        let help = if name.text == SUBFORMULAS {
            format!("only a frame condition can start with `for all P in {SUBFORMULAS}:`, for one `P`")
        } else {
            suggest(&name.text, known.iter().map(String::as_str), otherwise)
        };
        Diagnostic::error(name.span, format!("there is no sort `{}`", name.text), help)
    })
}

pub(super) fn value(semantics: &Semantics, name: &Name) -> Checked<u32> {
    semantics.values.iter().position(|value| *value == name.text).map(|it| it as u32).ok_or_else(|| {
        let help = match &semantics.values[..] {
            [] => "declare the values first, as in `values 0, ½, 1`".to_string(),
            values => format!("the values are {}", values.join(", ")),
        };
        Diagnostic::error(name.span, format!("there is no truth value `{}`", name.text), help)
    })
}

impl Elaborator<'_> {
    fn domain(&self, variable: usize) -> Domain {
        self.domains[variable].unwrap_or(WORLDS)
    }

    fn variable(&mut self) -> usize {
        self.count += 1;
        self.domains.resize(self.domains.len().max(self.count), None);
        self.count - 1
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.scope.iter().rev().chain(&self.free).find(|known| known.0 == name).map(|known| known.1)
    }

    /// An element, and its domain if that is known. `wanted` is that of its place.
    fn element(&mut self, name: &Name, wanted: Option<Domain>) -> Checked<(Element, Option<Domain>)> {
        if self.subject.atoms.is_some() && self.find(&name.text).is_none() {
            let variable = self.variable();
            self.free.push((name.text.clone(), variable));
        }
        let fail = |message: String, help: String| Err(Diagnostic::error(name.span, message, help));
        let (element, domain) = match (self.find(&name.text), self.subject.args.iter().position(|it| it.0 == name.text))
        {
            (Some(variable), _) => {
                self.domains[variable] = self.domains[variable].or(wanted);
                (Element::Variable(variable), self.domains[variable])
            }
            (None, Some(place)) => match self.semantics.domain(self.subject.args[place].1) {
                None => {
                    return fail(
                        format!("`{}` is a formula", name.text),
                        format!("write `w ⊩ {}` to say that it holds", name.text),
                    );
                }
                domain => (Element::Argument(place), domain),
            },
            (None, None) => {
                let help = format!(
                    "write `for all {0}:` or `for some {0}:`; or, for the world at hand, `{0} ⊩` on the left",
                    name.text
                );
                return fail(format!("the variable `{}` is unbound", name.text), help);
            }
        };
        match domain.zip(wanted).filter(|(found, wanted)| found != wanted) {
            Some((found, wanted)) => {
                let [found, wanted] = [found, wanted].map(|domain| &self.semantics.domains[domain]);
                fail(
                    format!("`{}` is of the sort `{found}`, but this place takes `{wanted}`", name.text),
                    "use another variable".into(),
                )
            }
            None => Ok((element, domain)),
        }
    }

    fn statement(&mut self, statement: &Statement) -> Checked<Condition> {
        Ok(match statement {
            Statement::Constant(holds) => joined(*holds, []),
            Statement::Not(inner) => self.statement(inner)?.negated(),
            Statement::Binary(connective, left, right) => {
                let (left, right) = (self.statement(left)?, self.statement(right)?);
                if left.walk().len() + right.walk().len() > LARGEST {
                    return Err(Diagnostic::error(
                        self.span,
                        "this condition is too large",
                        "give a part of it a symbol of its own",
                    ));
                }
                match connective {
                    Connective::And | Connective::Or => joined(*connective == Connective::And, [left, right]),
                    Connective::Implies => joined(false, [left.negated(), right]),
                    Connective::Iff => joined(
                        true,
                        [joined(false, [left.negated(), right.clone()]), joined(false, [left, right.negated()])],
                    ),
                }
            }
            Statement::Quantified(is_universal, names, sort, body) => {
                let (outer, sort) =
                    (self.scope.len(), sort.as_ref().map(|it| self::sort(self.semantics, it)).transpose()?);
                for name in names {
                    let variable = self.variable();
                    self.domains[variable] = self.domains[variable].or(sort);
                    self.scope.push((name.text.clone(), variable));
                }
                let signed = |it: Condition| if *is_universal { it } else { it.negated() };
                let (body, own) = (signed(self.statement(body)?), self.scope.split_off(outer));
                signed(own.iter().rfold(body, |body, it| forall(it.1, self.domain(it.1), body)))
            }
            Statement::Same(left, right) => {
                let domain = self.element(left, None)?.1;
                let (right, domain) = self.element(right, domain)?;
                Condition::Same(true, self.element(left, domain)?.0, right)
            }
            Statement::Related(name, args) => self.related(name, args)?,
            Statement::Has(world, formula, value) => self.has(world.as_ref(), formula, value.as_ref())?,
        })
    }

    fn related(&mut self, name: &Name, args: &[Name]) -> Checked<Condition> {
        let relations = &self.semantics.relations;
        let number = relations.iter().position(|relation| relation.0 == name.text).ok_or_else(|| {
            let otherwise = format!("declare it: `relation {}({})`", name.text, vec!["world"; args.len()].join(", "));
            let help = suggest(&name.text, relations.iter().map(|relation| relation.0.as_str()), otherwise);
            Diagnostic::error(name.span, format!("there is no relation `{}`", name.text), help)
        })?;
        let places = &relations[number].1;
        if places.len() != args.len() {
            let sorts: Vec<&str> = places.iter().map(|&domain| self.semantics.domains[domain].as_str()).collect();
            let message = format!("`{}` has {} place(s), but is given {}", name.text, places.len(), args.len());
            return Err(Diagnostic::error(name.span, message, format!("write `{}({})`", name.text, sorts.join(", "))));
        }
        let args = args.iter().zip(places).map(|(arg, &domain)| Ok(self.element(arg, Some(domain))?.0));
        Ok(Condition::Related(true, number, args.collect::<Checked<_>>()?))
    }

    fn has(&mut self, world: Option<&Name>, formula: &Name, value: Option<&Name>) -> Checked<Condition> {
        let (semantics, subject, name) = (self.semantics, self.subject, &formula.text);
        let fail = |message: String, help: String| Err(Diagnostic::error(formula.span, message, help));
        let is_formula = |arg: &(String, Sort)| arg.0 == *name && semantics.domain(arg.1).is_none();
        let (place, sort) = match (subject.atoms, subject.args.iter().position(is_formula)) {
            (Some(sort), _) if world.is_some() && self.atom.get_or_insert(name.clone()) == name => {
                (if subject.subformula.is_some() { SUBFORMULA } else { 0 }, sort)
            }
            (Some(_), _) if subject.subformula.is_some() => {
                let own = subject.subformula.as_deref().unwrap_or_default();
                let message = format!("this condition can speak only of `{own}`, at worlds that it names");
                return fail(message, format!("write `w ⊩ {own}`"));
            }
            (Some(_), _) => {
                let help = "write `w ⊩ P implies ...`, with one `P` that stands for every atom".to_string();
                return fail("a frame condition can speak of one atom, at worlds that it names".to_string(), help);
            }
            (None, Some(place)) => (place, subject.args[place].1),
            (None, None) => {
                let help = "a condition speaks of the formulas that the left side names, one at a time".to_string();
                return fail(format!("`{name}` is no formula among the symbol's arguments"), help);
            }
        };
        let world = world.map_or(Ok(Element::Variable(0)), |world| self.element(world, Some(WORLDS)).map(|it| it.0))?;
        let bound = match &subject.binds {
            Some((variable, _)) if self.find(variable).is_none() => {
                return fail(
                    format!("`{name}` needs a value for `{variable}`"),
                    format!("put it under `for all {variable}:` or `for some {variable}:`"),
                );
            }
            Some((variable, domain)) => {
                self.element(&Name { text: variable.clone(), span: formula.span }, Some(*domain))?;
                self.find(variable)
            }
            None => None,
        };
        let values =
            match value {
                Some(value)
                    if !semantics.valued.contains(&sort) && ["true", "false"].contains(&value.text.as_str()) =>
                {
                    if value.text == "true" { TRUE } else { !TRUE }
                }
                Some(value) if semantics.valued.contains(&sort) || semantics.values.is_empty() => {
                    1 << self::value(semantics, value)?
                }
                Some(_) => {
                    return fail(format!("`{name}` is only true or false"), format!("write `{name}` or `not {name}`"));
                }
                None => semantics.holding(sort),
            };
        Ok(Condition::Has(world, place, values, bound))
    }
}
