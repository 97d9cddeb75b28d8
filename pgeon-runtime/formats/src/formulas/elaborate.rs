//! From expressions to terms. A problem's own symbols take their types from their places.

use super::expr::{Bounded, Expr, Head};
use super::statements::{Statement, Statements};
use super::visit::{is_formula_sort, result_sort};
use crate::{Assembly, Fault, Given, InputError, Origin};
use pgeon_core::calculus::{Input, Operator, Signature, Template};
use pgeon_core::deep;
use pgeon_core::term::{Kind, Sort, Sym, Term};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// An error, and the offset in the text that it is about.
pub(crate) type Located = (usize, InputError);

/// The types that a problem file gives a symbol's arguments and result, where they are types of the calculus.
pub(crate) type Declarations = FxHashMap<String, (Vec<Option<Sort>>, Option<Sort>)>;

pub(crate) struct Elaborator<'a, 's> {
    pub assembly: &'a mut Assembly<'s>,
    /// `None` where declarations are not expected.
    pub declarations: Option<&'a Declarations>,
    /// For each name, the depths and types of the binders that bind it, innermost last.
    scope: FxHashMap<String, Vec<(u32, Sort)>>,
    depth: u32,
    /// The symbols whose declaration is missing or disagrees with their use.
    pub loose: Vec<(usize, String)>,
    /// Shared expressions outside binders are elaborated once.
    shared: FxHashMap<(usize, Sort), Term>,
    /// The part of the formula at hand that may be a marker.
    top: Option<Expr>,
}

/// What stands in the place of the parameter, if `expr` has the form of the template.
fn filling<'e>(template: &Template, expr: &'e Expr) -> Option<&'e Expr> {
    match (template, &expr.0.head) {
        (Template::Hole(_), _) => Some(expr),
        (Template::App(sym, parts), head) if head.symbol() == Some(*sym) => {
            parts.iter().zip(&expr.0.args).find_map(|(part, arg)| filling(part, arg))
        }
        _ => None,
    }
}

/// The marker that a formula is in this role, or that it holds as a whole premise or conjecture on the branch.
pub(crate) fn marker<'e>(signature: &Signature, expr: &'e Expr, role: Input) -> Option<&'e Expr> {
    let marks = |part: &Expr, role: Input| {
        part.0.head.symbol().and_then(|sym| signature.marker(sym)).is_some_and(|roles| roles.contains(&role))
    };
    let within = |role: Input| {
        let templates = signature.mapping(role)?.1.iter();
        templates.filter_map(|template| filling(template, expr)).find(|part| marks(part, role))
    };
    let on_branch = || [Input::Axiom, Input::Conjecture].into_iter().filter(|_| role == Input::Axiom).find_map(within);
    Some(expr).filter(|expr| marks(expr, role)).or_else(on_branch)
}

/// A symbol's sign, or else its name.
fn spelling(signature: &Signature, sym: Sym) -> &str {
    signature.notation.of(sym).map_or(&signature.symbols[sym.0 as usize].name, super::words::first_token)
}

fn out_of_place(name: &str, roles: &[Input]) -> String {
    let places: Vec<&str> =
        roles.iter().map(|&role| if role == Input::Axiom { "premise" } else { "conjecture" }).collect();
    format!("`{name}` is no connective: it has a meaning only as a whole {}", places.join(" or "))
}

impl<'a, 's> Elaborator<'a, 's> {
    pub fn new(assembly: &'a mut Assembly<'s>, declarations: Option<&'a Declarations>) -> Self {
        let (scope, shared) = (FxHashMap::default(), FxHashMap::default());
        Elaborator { assembly, declarations, scope, depth: 0, loose: Vec::new(), shared, top: None }
    }

    /// Puts a formula on the first branch: by the spec's mapping of its role if `mapped`, and else as it is.
    pub fn enter(&mut self, statement: &Statement, role: Input, mapped: bool) -> Result<(), Located> {
        let (signature, expr) = (self.assembly.signature, &statement.expr);
        let (expr, role, mapped) = match (&expr.0.head, role) {
            (Head::Global, Input::Axiom) if signature.mapping(Input::Global).is_none() => {
                let message = "this calculus has no `input global`, so it cannot take a premise for every world";
                return Err((expr.0.at, InputError::new(Fault::Inappropriate, message)));
            }
            (Head::Global, Input::Axiom) => (&expr.0.args[0], Input::Global, true),
            _ => (expr, role, mapped),
        };
        let role = if mapped { role } else { Input::Axiom };
        self.top = marker(signature, expr, role).cloned();
        let sort = signature.mapping(role).filter(|_| mapped).map_or(signature.main, |(parameters, _)| parameters[0]);
        let formula = self.term(expr, sort)?;
        let given = Given::new(statement.name.clone(), Origin::Notation, role, formula);
        if mapped {
            self.assembly.enter(role, formula, [given]);
        } else {
            self.assembly.put([formula], [given]);
            self.assembly.unmapped.push(formula);
        }
        Ok(())
    }

    fn term(&mut self, expr: &Expr, sort: Sort) -> Result<Term, Located> {
        let key = (Arc::as_ptr(&expr.0) as usize, sort);
        let shared = self.depth == 0 && Arc::strong_count(&expr.0) > 1 && self.top.is_none();
        if let Some(&term) = self.shared.get(&key).filter(|_| shared) {
            return Ok(term);
        }
        self.assembly.budget.tick().map_err(|stop| (expr.0.at, stop.into()))?;
        let term = deep(|| self.elaborate(expr, sort))?;
        if shared {
            self.shared.insert(key, term);
        }
        Ok(term)
    }

    fn elaborate(&mut self, expr: &Expr, sort: Sort) -> Result<Term, Located> {
        let (node, signature) = (&*expr.0, self.assembly.signature);
        let fail = |message: String| Err((node.at, InputError::new(Fault::Input, message)));
        let misplaced = |name: &str, found: Sort| {
            let [found, wanted] = [found, sort].map(|sort| signature.sort_name(sort));
            format!("`{name}` has the type {found}, but this place takes {wanted}")
        };
        let sym = match &node.head {
            Head::Symbol(sym) | Head::Word(sym) | Head::Binder(sym, _) => *sym,
            Head::Global => return fail(out_of_place("global", &[Input::Axiom])),
            Head::Abbreviation(operator) if operator.sort != sort => {
                return fail(misplaced(&operator.name, operator.sort));
            }
            Head::Abbreviation(operator) => {
                let args = node.args.iter().zip(&operator.parameters).map(|(arg, &sort)| self.term(arg, sort));
                let args: Vec<Term> = args.collect::<Result<_, _>>()?;
                return Ok(operator.template.fill(&mut self.assembly.problem.terms, &args));
            }
            Head::Bounded(bounded) if bounded.step.sort != sort => {
                return fail(misplaced(&bounded.step.name, bounded.step.sort));
            }
            Head::Bounded(bounded) => return self.unfold(bounded, expr),
            Head::Term(name) if is_formula_sort(signature, sort) && sort != signature.term_sort() => {
                return self.truth_value(name, expr, sort);
            }
            Head::Name(name) | Head::Quoted(name) | Head::Term(name) => {
                return match self.scope.get(name).and_then(|binders| binders.last()).filter(|_| node.args.is_empty()) {
                    Some(&(_, found)) if found != sort => fail(misplaced(name, found)),
                    Some(&(depth, _)) => Ok(self.assembly.problem.terms.bound(self.depth - depth - 1)),
                    None => self.atom(name, expr, sort),
                };
            }
        };
        let Some(symbol) = signature.symbols.get(sym.0 as usize) else {
            return fail("a symbol of another calculus".into());
        };
        let own = |message: String| fail(format!("{message}; write `'{}'` for a name of your own", symbol.name));
        if symbol.args.len() != node.args.len() {
            let (name, wanted, given) = (&symbol.name, symbol.args.len(), node.args.len());
            return own(format!("`{name}` takes {wanted} argument(s) in this calculus, but is given {given}"));
        }
        if symbol.sort != sort {
            return own(misplaced(&symbol.name, symbol.sort));
        }
        if let Some(roles) =
            signature.marker(sym).filter(|_| !self.top.as_ref().is_some_and(|top| Arc::ptr_eq(&top.0, &expr.0)))
        {
            return fail(out_of_place(spelling(signature, sym), roles));
        }
        let args = match (&node.head, symbol.kind) {
            (Head::Binder(_, variable), Kind::Binder(bound)) => {
                self.scope.entry(variable.clone()).or_default().push((self.depth, bound));
                self.depth += 1;
                let body = self.term(&node.args[0], symbol.args[0])?;
                self.depth -= 1;
                self.scope.get_mut(variable).and_then(Vec::pop);
                vec![body]
            }
            (Head::Symbol(_) | Head::Word(_), Kind::Connective) => {
                node.args.iter().zip(&symbol.args).map(|(arg, &sort)| self.term(arg, sort)).collect::<Result<_, _>>()?
            }
            _ => return fail(format!("`{0}` is a binder: write `{0} x. BODY`", symbol.name)),
        };
        let term = self.assembly.problem.terms.app(sym, &args);
        if let Head::Binder(_, variable) = &node.head {
            self.assembly.problem.terms.name_variable(term, variable.as_str().into());
        }
        Ok(term)
    }

    /// A numeral or a sign such as `+`, where a formula must stand.
    fn truth_value(&mut self, name: &str, expr: &Expr, sort: Sort) -> Result<Term, Located> {
        let input = [("1", Input::True), ("0", Input::False)].into_iter().find(|(numeral, _)| *numeral == name);
        let constant = input.and_then(|(_, input)| self.assembly.mapped(input, &[]));
        constant.filter(|&constant| self.assembly.problem.terms.sort(constant) == sort).ok_or_else(|| {
            (
                expr.0.at,
                InputError::new(Fault::Syntax, format!("`{name}` makes a term, but this place takes a formula")),
            )
        })
    }

    /// Writes a bounded operator out, step by step.
    fn unfold(&mut self, bounded: &Bounded, expr: &Expr) -> Result<Term, Located> {
        let operand = self.term(&expr.0.args[0], bounded.step.sort)?;
        let mut apply = |operator: &Operator, args: &[Term]| -> Result<Term, Located> {
            self.assembly.budget.tick().map_err(|stop| (expr.0.at, stop.into()))?;
            Ok(operator.template.fill(&mut self.assembly.problem.terms, args))
        };
        let mut formula = operand;
        if let Some(endless) = &bounded.endless {
            formula = apply(endless, &[operand])?;
        }
        if let Some((join, length)) = &bounded.window {
            for _ in 0..*length {
                let later = apply(&bounded.step, &[formula])?;
                formula = apply(join, &[operand, later])?;
            }
        }
        for _ in 0..bounded.delay {
            formula = apply(&bounded.step, &[formula])?;
        }
        Ok(formula)
    }

    /// The type that an expression has whatever its place, if it has one.
    fn evident_sort(&self, expr: &Expr) -> Option<Sort> {
        match &expr.0.head {
            Head::Name(name) | Head::Quoted(name) => {
                self.scope.get(name)?.last().filter(|_| expr.0.args.is_empty()).map(|binder| binder.1)
            }
            Head::Term(_) => Some(self.assembly.signature.term_sort()),
            head => result_sort(self.assembly.signature, head),
        }
    }

    fn atom(&mut self, name: &str, expr: &Expr, sort: Sort) -> Result<Term, Located> {
        let declared = self.declarations.and_then(|declarations| declarations.get(name));
        let earlier = self.assembly.symbols.get(name).into_iter().flatten();
        let mut earlier = earlier.map(|&sym| self.assembly.problem.terms.symbol(sym));
        let earlier = earlier.find(|symbol| symbol.sort == sort && symbol.args.len() == expr.0.args.len());
        let sorts: Vec<Sort> = (expr.0.args.iter().enumerate())
            .map(|(place, arg)| {
                let known = earlier.map(|symbol| symbol.args[place]);
                let given = declared.and_then(|declared| *declared.0.get(place)?);
                self.evident_sort(arg).or(known).or(given).unwrap_or(self.assembly.signature.term_sort())
            })
            .collect();
        let agrees = declared.is_some_and(|(args, result)| {
            *result == Some(sort) && args.iter().copied().eq(sorts.iter().copied().map(Some))
        });
        if self.declarations.is_some() && !agrees && earlier.is_none() {
            self.loose.push((expr.0.at, name.to_string()));
        }
        let args: Vec<Term> =
            expr.0.args.iter().zip(&sorts).map(|(arg, &sort)| self.term(arg, sort)).collect::<Result<_, _>>()?;
        Ok(self.assembly.atom(name, &args, &sorts, sort))
    }
}

/// Enters premises and a conjecture by the spec's `input` declarations. Without those, and for formulas that have
/// the type of a branch's own, a formula enters as it is; but not a conjecture after a turnstile.
pub(crate) fn sequent(
    assembly: &mut Assembly,
    statements: &Statements,
    declarations: Option<&Declarations>,
) -> Result<(), Located> {
    let signature = assembly.signature;
    let mut elaborator = Elaborator::new(assembly, declarations.filter(|declarations| !declarations.is_empty()));
    let premises = statements.premises.iter().map(|statement| (Input::Axiom, statement));
    for (role, statement) in
        premises.chain(statements.conclusions.iter().map(|statement| (Input::Conjecture, statement)))
    {
        let expr = &statement.expr;
        let mapped = signature.mapping(role).map(|(parameters, _)| parameters[0]);
        let sort =
            mapped.filter(|&sort| sort == signature.main || elaborator.evident_sort(expr) != Some(signature.main));
        if sort.is_none() && role == Input::Conjecture && statements.has_turnstile {
            let message = match mapped {
                None => {
                    "this calculus has no `input conjecture`, so it can only refute formulas: leave out the conjecture"
                }
                Some(_) => "a conjecture cannot carry a sign or a label: write it before `|-` to put it on the branch",
            };
            return Err((expr.0.at, InputError::new(Fault::Inappropriate, message)));
        }
        elaborator.enter(statement, role, sort.is_some())?;
    }
    Ok(())
}
