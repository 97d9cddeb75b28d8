//! From expressions to terms. A problem's own symbols take their types from their places.

use super::expr::{Expr, Head};
use super::{Assembly, Fault, InputError};
use crate::calculus::Input;
use crate::deep;
use crate::term::{Kind, Sort, Term};
use rustc_hash::FxHashMap;

/// An error, and the offset in the text that it is about.
pub(super) type Located = (usize, InputError);

/// The types that a problem file gives a symbol's arguments and result, where they are types of the calculus.
pub(super) type Declarations = FxHashMap<String, (Vec<Option<Sort>>, Option<Sort>)>;

pub(super) struct Elaborator<'a, 's> {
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
}

impl<'a, 's> Elaborator<'a, 's> {
    pub fn new(assembly: &'a mut Assembly<'s>, declarations: Option<&'a Declarations>) -> Self {
        let (scope, shared) = (FxHashMap::default(), FxHashMap::default());
        Elaborator { assembly, declarations, scope, depth: 0, loose: Vec::new(), shared }
    }

    pub fn term(&mut self, expr: &Expr, sort: Sort) -> Result<Term, Located> {
        let key = (std::sync::Arc::as_ptr(&expr.0) as usize, sort);
        let shared = self.depth == 0 && std::sync::Arc::strong_count(&expr.0) > 1;
        if let Some(&term) = self.shared.get(&key).filter(|_| shared) {
            return Ok(term);
        }
        self.assembly.budget.tick().map_err(|stop| (expr.0.at, stop.into()))?;
        let term = deep(|| self.elaborate(expr, sort))?;
        self.shared.extend(shared.then_some((key, term)));
        Ok(term)
    }

    fn elaborate(&mut self, expr: &Expr, sort: Sort) -> Result<Term, Located> {
        let (node, signature) = (&*expr.0, self.assembly.signature);
        let fail = |message: String| Err((node.at, InputError::new(Fault::Input, message)));
        let misplaced = |name: &str, found: Sort| {
            fail(format!(
                "`{name}` has the type {}, but this place takes {}",
                signature.sort_name(found),
                signature.sort_name(sort)
            ))
        };
        let sym = match &node.head {
            Head::Symbol(sym) | Head::Binder(sym, _) => *sym,
            Head::Name(name) => {
                return match self.scope.get(name).and_then(|binders| binders.last()).filter(|_| node.args.is_empty()) {
                    Some(&(_, found)) if found != sort => misplaced(name, found),
                    Some(&(depth, _)) => Ok(self.assembly.problem.terms.bound(self.depth - depth - 1)),
                    None => self.atom(name, expr, sort),
                };
            }
        };
        let Some(symbol) = signature.symbols.get(sym.0 as usize) else {
            return fail("a symbol of another calculus".into());
        };
        if symbol.args.len() != node.args.len() {
            let (wanted, given) = (symbol.args.len(), node.args.len());
            return fail(format!(
                "`{}` takes {wanted} argument(s) in this calculus, but is given {given}",
                symbol.name
            ));
        }
        if symbol.sort != sort {
            return misplaced(&symbol.name, symbol.sort);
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
            (Head::Symbol(_), Kind::Connective) => {
                node.args.iter().zip(&symbol.args).map(|(arg, &sort)| self.term(arg, sort)).collect::<Result<_, _>>()?
            }
            _ => return fail(format!("`{0}` is a binder: write `{0} x. BODY`", symbol.name)),
        };
        Ok(self.assembly.problem.terms.app(sym, &args))
    }

    /// The type that an expression has whatever its place, if it has one.
    fn evident_sort(&self, expr: &Expr) -> Option<Sort> {
        match &expr.0.head {
            Head::Symbol(sym) | Head::Binder(sym, _) => {
                self.assembly.signature.symbols.get(sym.0 as usize).map(|it| it.sort)
            }
            Head::Name(name) => self.scope.get(name)?.last().filter(|_| expr.0.args.is_empty()).map(|binder| binder.1),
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
        let agrees =
            declared.is_some_and(|it| it.1 == Some(sort) && it.0.iter().copied().eq(sorts.iter().copied().map(Some)));
        if self.declarations.is_some() && !agrees && earlier.is_none() {
            self.loose.push((expr.0.at, name.to_string()));
        }
        let args: Vec<Term> =
            expr.0.args.iter().zip(&sorts).map(|(arg, &sort)| self.term(arg, sort)).collect::<Result<_, _>>()?;
        Ok(self.assembly.atom(name, &args, &sorts, sort))
    }
}

/// Enters premises and a conjecture by the spec's `input` declarations. Without those, and for formulas that have
/// the type of a branch's own, a formula enters as it is; `turnstile` says that a conjecture must not.
pub(super) fn sequent(
    assembly: &mut Assembly,
    premises: &[Expr],
    conjecture: Option<&Expr>,
    turnstile: bool,
) -> Result<(), Located> {
    let signature = assembly.signature;
    let mut elaborator = Elaborator::new(assembly, None);
    for (role, expr) in premises.iter().map(|it| (Input::Axiom, it)).chain(conjecture.map(|it| (Input::Conjecture, it)))
    {
        let mapped = signature.mapping(role).map(|(parameters, _)| parameters[0]);
        let sort =
            mapped.filter(|&sort| sort == signature.main || elaborator.evident_sort(expr) != Some(signature.main));
        if sort.is_none() && role == Input::Conjecture && turnstile {
            let message = match mapped {
                None => {
                    "this calculus has no `input conjecture`, so it can only refute formulas: leave out the conjecture"
                }
                Some(_) => "a conjecture cannot carry a sign or a label: write it before `|-` to put it on the branch",
            };
            return Err((expr.0.at, InputError::new(Fault::Inappropriate, message)));
        }
        let term = elaborator.term(expr, sort.unwrap_or(signature.main))?;
        if sort.is_none() || !elaborator.assembly.enter(role, term) {
            elaborator.assembly.problem.formulas.push(term);
        }
    }
    Ok(())
}
