//! The conditions and definitions of a `where` block.

use super::Checked;
use super::scope::{Binders, Mode, Scope, is_meta};
use super::signature::{GENERATORS, symbol};
use crate::calculus::{Clause, Generator, Pattern, Slot};
use crate::diagnostics::{Diagnostic, suggest};
use crate::syntax::ast::{self, Bracket, Call, Expr, ExprKind, Name, Value};
use pgeon_core::rules::{BuiltIn, Usage};
use pgeon_runtime::term::Sort;

impl Scope<'_> {
    /// Checks a clause that is not about tails.
    pub fn clause(&mut self, clause: &ast::Clause) -> Checked<()> {
        let checked = self.condition(clause);
        (self.binders, self.substitutions) = Default::default();
        self.clauses.extend(checked?);
        Ok(())
    }

    /// The binders that the metavariables of `expr` live under, other than those of `expr` itself.
    fn binders_of(&self, expr: &Expr) -> Binders {
        let parts = expr.walk();
        let slots = parts.iter().filter_map(|it| self.find(it.bare()?));
        let mut binders =
            slots.map(|slot| self.variables[slot].binders.clone()).max_by_key(Vec::len).unwrap_or_default();
        binders.retain(|binder| {
            !parts.iter().any(|it| matches!(&it.kind, ExprKind::Bind(_, variable, _) if variable.text == binder.0))
        });
        binders
    }

    fn condition(&mut self, clause: &ast::Clause) -> Checked<Option<Clause>> {
        let main = self.spec.signature.main;
        if let ast::Clause::Differs(subject, _) | ast::Clause::IsAtom(subject, _) | ast::Clause::Is(subject, ..) =
            clause
        {
            self.binders = self.binders_of(subject);
        }
        Ok(Some(match clause {
            ast::Clause::Define(name, value, brackets) => return self.define(name, value, brackets),
            ast::Clause::DefineTail(..) | ast::Clause::Constrain(..) => return Ok(None),
            ast::Clause::Differs(left, right) => {
                let (left, sort) = self.infer(left, None)?;
                Clause::Same(left, self.check(right, sort, Mode::Build)?, false)
            }
            ast::Clause::IsAtom(subject, wanted) => Clause::Atom(self.infer(subject, None)?.0, *wanted),
            ast::Clause::Is(subject, wanted, pattern) => {
                let (subject, sort) = self.infer(subject, None)?;
                Clause::Matches(subject, self.local(pattern, sort)?, *wanted)
            }
            ast::Clause::NotIn(variable, subject) => {
                self.binders = self.binders_of(subject);
                self.take_binder(variable)?;
                Clause::Scoped(self.infer(subject, None)?.0)
            }
            ast::Clause::OnBranch(true, formula) => Clause::OnBranch(self.check(formula, main, Mode::Build)?, true),
            ast::Clause::OnBranch(false, formula) => match self.check(formula, main, Mode::Build) {
                Ok(formula) => Clause::OnBranch(formula, false),
                Err(_) => Clause::Unmatched(self.local(formula, main)?),
            },
            ast::Clause::Excluded(formulas, clauses) => self.excluded(formulas, clauses)?,
            ast::Clause::Choose(pattern, call) => {
                let (ExprKind::Call(head, _) | ExprKind::Bind(head, ..)) = &pattern.kind else {
                    return Err(Diagnostic::error(
                        pattern.span,
                        "a generator gives one term",
                        "write a metavariable or a pattern",
                    ));
                };
                let sort =
                    self.spec.signature.symbols[symbol(&self.spec.signature, &head.text, head.span)?.0 as usize].sort;
                Clause::Bind(self.generate("", call, Some(sort), None)?, self.check(pattern, sort, Mode::Match)?)
            }
            ast::Clause::Condition(call) => self.named_condition(call)?,
        }))
    }

    /// `@name(A, B)`. A spec's own function comes before a built-in condition, which may be younger than the spec.
    fn named_condition(&mut self, call: &Call) -> Checked<Clause> {
        let is_declared = self.spec.externs.iter().any(|function| function.name == call.name.text);
        let usage = if is_declared { None } else { built_in(call) };
        let Some(usage) = usage else {
            let (number, args) = self.external(call, "condition")?;
            return Ok(Clause::Extern(number, args));
        };
        arity(call, usage.arity)?;
        let mut args = Vec::new();
        for arg in &call.args {
            let (pattern, _) = self.infer(arg, None)?;
            args.push(pattern);
        }
        Ok(Clause::Extern(usage.condition.number(), args))
    }

    /// A test for absence, whose new metavariables are its own.
    fn excluded(&mut self, formulas: &[Expr], clauses: &[ast::Clause]) -> Checked<Clause> {
        let (known, outer) = (self.variables.len(), std::mem::take(&mut self.clauses));
        let patterns = formulas.iter().map(|formula| self.check(formula, self.spec.signature.main, Mode::Match));
        let patterns = patterns.collect::<Checked<Vec<Pattern>>>()?;
        clauses.iter().try_for_each(|clause| self.clause(clause))?;
        self.variables[known..].iter_mut().for_each(|variable| variable.visible = false);
        let inner = std::mem::replace(&mut self.clauses, outer);
        let is_about_tails =
            clauses.iter().any(|it| matches!(it, ast::Clause::Constrain(..) | ast::Clause::DefineTail(..)));
        if is_about_tails
            || inner.iter().any(|it| matches!(it, Clause::Generate(..) | Clause::Unify(..) | Clause::Extern(..)))
        {
            let message =
                "a test for absence takes no generator, unifier, Rust function or tail, and no condition with `@`";
            return Err(Diagnostic::error(formulas[0].span, message, "move that into the rule's own `where` block"));
        }
        Ok(Clause::Excluded(patterns, inner))
    }

    /// Removes the innermost binder of this variable from the scope, and returns the variable's type.
    fn take_binder(&mut self, variable: &Name) -> Checked<Sort> {
        let place = self.binders.iter().rposition(|binder| binder.0 == variable.text).ok_or_else(|| {
            let help = suggest(
                &variable.text,
                self.binders.iter().map(|it| it.0.as_str()),
                "name the variable of a binder around it in a premise",
            );
            Diagnostic::error(variable.span, format!("no binder of `{}` stands around this body", variable.text), help)
        })?;
        Ok(self.binders.remove(place).1)
    }

    fn external(&mut self, call: &Call, kind: &str) -> Checked<(usize, Vec<Pattern>)> {
        let externs = &self.spec.externs;
        let number = externs.iter().position(|it| it.name == call.name.text && it.kind == kind).ok_or_else(|| {
            let builtin: &[&str] = if kind == "generator" {
                &[&GENERATORS[..], &["subformula", "names", "fold"]].concat()
            } else if kind == "unifier" {
                &["mgu"]
            } else {
                &Vec::from_iter(BuiltIn::ALL.iter().map(|usage| usage.name))
            };
            let known =
                builtin.iter().copied().chain(externs.iter().filter(|it| it.kind == kind).map(|it| it.name.as_str()));
            let advice = format!("use one of {}, or declare a Rust function with `extern {kind}`", builtin.join(", "));
            let help = match built_in(call) {
                Some(usage) if kind != "condition" => {
                    format!("`@{}` is a condition, and stands alone as a clause", usage.name)
                }
                _ => suggest(&call.name.text, known, advice),
            };
            Diagnostic::error(call.name.span, format!("there is no {kind} `{}`", call.name.text), help)
        })?;
        if kind != "unifier" {
            arity(call, externs[number].args.len())?;
        }
        let args = call.args.iter().zip(&externs[number].args).map(|(arg, &sort)| self.check(arg, sort, Mode::Build));
        Ok((number, args.collect::<Checked<_>>()?))
    }

    /// The number of the substitution that a call such as `mgu(A, B)` stands for.
    pub fn unifier(&mut self, call: &Call) -> Checked<usize> {
        let function = if call.name.text == "mgu" { None } else { Some(self.external(call, "unifier")?.0) };
        arity(call, 2)?;
        let (left, sort) = self.infer(&call.args[0], None)?;
        let clause = Clause::Unify(left, self.check(&call.args[1], sort, Mode::Build)?, function);
        if !self.clauses.contains(&clause) {
            self.clauses.push(clause.clone());
        }
        Ok(self.clauses.iter().filter(|it| matches!(it, Clause::Unify(..))).take_while(|it| **it != clause).count())
    }

    /// Gives a new metavariable the values of a generator.
    fn generate(&mut self, name: &str, call: &Call, wanted: Option<Sort>, body: Option<Slot>) -> Checked<Slot> {
        let (generator, sort) = match call.name.text.as_str() {
            "fresh" => (Generator::Fresh, wanted),
            "skolem" if call.args.is_empty() => (Generator::Skolem(body), wanted),
            "skolem" => (
                Generator::Applied(call.args.iter().map(|it| Ok(self.infer(it, None)?.0)).collect::<Checked<_>>()?),
                wanted,
            ),
            "subformula" if self.spec.externs.iter().all(|it| it.name != "subformula") => {
                arity(call, call.args.len().min(1))?;
                let whole = call.args.first().map(|whole| self.infer(whole, None)).transpose()?;
                (Generator::Subformula(whole.map(|whole| whole.0)), wanted.or(Some(self.spec.signature.formula_sort())))
            }
            "names" if self.spec.externs.iter().all(|it| it.name != "names") => {
                arity(call, 2)?;
                let (none, sort) = self.infer(&call.args[1], wanted)?;
                let join = symbol(&self.spec.signature, call.args[0].bare().unwrap_or_default(), call.args[0].span)?;
                let declared = &self.spec.signature.symbols[join.0 as usize];
                if declared.args != [sort, sort] || declared.sort != sort {
                    let help = "name a function of two arguments that have its own type";
                    return Err(Diagnostic::error(
                        call.args[0].span,
                        format!("`{}` cannot join these names", declared.name),
                        help,
                    ));
                }
                (Generator::Names(join, none), Some(sort))
            }
            "constant" => (Generator::Constant, wanted),
            "term" => (Generator::Term, wanted),
            "branch" => (Generator::Branch, wanted),
            _ => {
                let (number, args) = self.external(call, "generator")?;
                (Generator::Extern(number, args), self.spec.externs[number].result)
            }
        };
        if !matches!(
            generator,
            Generator::Extern(..) | Generator::Applied(_) | Generator::Subformula(_) | Generator::Names(..)
        ) {
            arity(call, 0)?;
        }
        if let Some(wanted) = wanted.filter(|&wanted| Some(wanted) != sort) {
            let message =
                format!("this generator does not give terms of the type `{}`", self.spec.signature.sort_name(wanted));
            return Err(Diagnostic::error(call.name.span, message, "change its declaration, or use another"));
        }
        let slot = self.add(name, call.name.span, sort);
        self.variables[slot].binders.clear();
        self.clauses.push(Clause::Generate(slot, generator));
        Ok(slot)
    }

    fn define(&mut self, name: &Name, value: &Value, brackets: &[Bracket]) -> Checked<Option<Clause>> {
        if !is_meta(&name.text) || name.text == "_" {
            return Err(Diagnostic::error(
                name.span,
                format!("`{}` is not a metavariable", name.text),
                "start its name with a capital",
            ));
        }
        let known = self.find(&name.text);
        let expr = match value {
            Value::Expr(expr) => expr,
            Value::Generator(call) if known.is_none() && brackets.is_empty() => {
                return self.generate(&name.text, call, None, None).map(|_| None);
            }
            Value::Generator(_) => {
                return Err(Diagnostic::error(
                    name.span,
                    "a generator defines a new metavariable, and takes no brackets",
                    "write `X = @fresh()` with a new name",
                ));
            }
        };
        self.binders = self.binders_of(expr);
        let body = expr.bare().and_then(|body| self.find(body));
        let instantiates =
            |it: &&Bracket| matches!(it, Bracket::Put(variable, _) if self.find(&variable.text).is_none());
        let (puts, others) = brackets.split_at(brackets.iter().take_while(instantiates).count());
        let mut variables = Vec::new();
        for put in puts {
            let Bracket::Put(variable, value) = put else { continue };
            variables.push((variable, self.take_binder(variable)?, value));
        }
        for (variable, sort, value) in variables {
            let value = match value {
                Value::Generator(call) => Pattern::Meta(self.generate("", call, Some(sort), body)?, None),
                Value::Expr(value) => self.check(value, sort, Mode::Build)?,
            };
            self.substitutions.push((variable.text.clone(), value, sort));
        }
        let (mut pattern, sort) = self.infer(expr, known.and_then(|slot| self.variables[slot].sort))?;
        for bracket in others {
            let slot = self.add("", name.span, Some(sort));
            let clause = match bracket {
                Bracket::Unify(call) => Clause::Apply(slot, pattern, self.unifier(call)?),
                Bracket::Put(old, Value::Expr(new)) | Bracket::Swap(old, new) => {
                    let (old, sort) = self.infer(&old.expr(), None)?;
                    let parts = Box::new([pattern, old, self.check(new, sort, Mode::Build)?]);
                    Clause::Generate(slot, Generator::Replace(parts, matches!(bracket, Bracket::Swap(..))))
                }
                Bracket::Put(old, Value::Generator(_)) => {
                    return Err(Diagnostic::error(
                        old.span,
                        "a generator can replace only a bound variable, in the first brackets",
                        "give the value a name in a clause of its own",
                    ));
                }
            };
            self.clauses.push(clause);
            pattern = Pattern::Meta(slot, None);
        }
        Ok(match (known, &pattern) {
            (Some(_), _) => Some(Clause::Same(self.check(&name.expr(), sort, Mode::Build)?, pattern, true)),
            (None, &Pattern::Meta(slot, None)) if !others.is_empty() => {
                self.variables[slot].name = name.text.clone();
                None
            }
            (None, _) => Some(Clause::Let(self.add(&name.text, name.span, Some(sort)), pattern)),
        })
    }
}

/// The built-in condition that has the name of a call.
fn built_in(call: &Call) -> Option<&'static Usage> {
    BuiltIn::ALL.iter().find(|usage| usage.name == call.name.text)
}

fn arity(call: &Call, wanted: usize) -> Checked<()> {
    if call.args.len() == wanted {
        return Ok(());
    }
    let message = format!("`{}` takes {wanted} argument(s), but is given {}", call.name.text, call.args.len());
    let sign = if built_in(call).is_some() { "@" } else { "" };
    Err(Diagnostic::error(
        call.name.span,
        message,
        format!("write `{sign}{}({})`", call.name.text, ["A", "B", "C", "..."][..wanted.min(4)].join(", ")),
    ))
}
