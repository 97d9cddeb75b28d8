//! Inference rules, rewrite rules and the readings of a model.

use super::Checked;
use super::scope::{Mode, Scope, is_meta};
use crate::calculus::{Branch, Clause, Fold, Item, Meta, Pattern, Rest, Rule, Slot, Spec, Spread, Tail};
use crate::diagnostics::{Diagnostic, Report, suggest};
use crate::syntax::ast::{self, Arrow, Declaration, Expr, ExprKind, Name};
use pgeon_runtime::calculus::{Effect, Reading};
use pgeon_runtime::term::Sort;

/// What a name after `...` stands for, and the substitutions that it has been through.
#[derive(Clone)]
struct Dots {
    name: String,
    /// The tail's number and slot; `None` for all other branches.
    tail: Option<(usize, Slot)>,
    unifiers: Vec<usize>,
}

struct Draft<'s> {
    scope: Scope<'s>,
    dots: Vec<Dots>,
    left: Vec<Branch>,
    right: Vec<Vec<Item>>,
    rest: Rest,
    spread: Option<Spread>,
    folds: Vec<Fold>,
    errors: Vec<Diagnostic>,
}

/// Adds the declaration's rule to the spec, even if it has errors, so that strategies can name it.
pub(super) fn declare(spec: &mut Spec, declaration: &Declaration, report: &mut Report) {
    let (ast::Item::Rule(written) | ast::Item::Rewrite(written) | ast::Item::Model(written)) = &declaration.item else {
        return;
    };
    let (dots, left, right, spread, folds, errors) = Default::default();
    let mut draft =
        Draft { scope: Scope::new(spec), dots, left, right, rest: Rest::Kept(Vec::new()), spread, folds, errors };
    for (clause, _) in &written.clauses {
        if let ast::Clause::NotIn(variable, subject) = clause {
            let names = subject.walk().into_iter().filter_map(Expr::bare);
            draft.scope.absent.extend(names.map(|name| (variable.text.clone(), name.to_string())));
        }
    }
    let mut reading = None;
    match &declaration.item {
        ast::Item::Rewrite(_) => draft.attempt(|draft| draft.rewrite(written)),
        ast::Item::Model(_) => draft.attempt(|draft| draft.reading(written).map(|read| reading = Some(read))),
        _ => draft.inference(written),
    }
    let untyped =
        draft.scope.variables.iter().position(|variable| variable.sort.is_none()).filter(|_| draft.errors.is_empty());
    draft.errors.extend(untyped.map(|slot| draft.scope.untyped(slot)));
    let metas =
        draft.scope.variables.iter().map(|it| Meta { name: it.name.clone(), sort: it.sort.unwrap_or(Sort::OPAQUE) });
    let mut rule = Rule {
        name: written.name.text.clone(),
        span: written.name.span,
        source: report.text(declaration.span).to_string(),
        written: written.clone(),
        doc: declaration.doc.clone(),
        effect: Effect::Keep,
        metas: metas.collect(),
        left: draft.left,
        clauses: draft.scope.clauses,
        right: draft.right,
        rest: draft.rest,
        spread: draft.spread,
        folds: draft.folds,
        recurrence: None,
    };
    report.diagnostics.extend(draft.errors);
    match &declaration.item {
        ast::Item::Rewrite(_) => spec.rewrites.push(rule),
        ast::Item::Model(_) => spec.readings.extend(reading.map(|reading| (reading, rule))),
        _ => {
            settle_effect(&mut rule);
            spec.rules.push(rule);
        }
    }
}

/// Gives a rule the plainest effect that has its meaning.
fn settle_effect(rule: &mut Rule) {
    let whole = rule.written.tree || rule.written.left[0].is_sequent || !rule.tails().is_empty();
    let closes = rule.right.is_empty()
        && rule.left.len() == 1
        && rule.rest == Rest::Kept(Vec::new())
        && !rule.premises().is_empty();
    if closes && (!whole || rule.tails().iter().any(|tail| tail.takes_all())) {
        rule.left[0].tails.clear();
        rule.effect = Effect::Close;
    } else if whole {
        rule.effect = Effect::Tree;
    } else if rule.written.arrow == Arrow::Replace {
        let without_premises = |items: &Vec<Item>| {
            rule.premises().into_iter().try_fold(items.clone(), |mut items, premise| {
                items.remove(items.iter().position(|item| *item == Item::Formula(premise.clone()))?);
                Some(items)
            })
        };
        match rule.right.iter().map(without_premises).collect() {
            Some(right) => rule.right = right,
            None => rule.effect = Effect::Replace,
        }
    }
}

impl Draft<'_> {
    fn attempt(&mut self, step: impl FnOnce(&mut Self) -> Checked<()>) {
        let outcome = step(self);
        self.errors.extend(outcome.err());
        self.scope.tail = None;
    }

    /// Goes on to the `where` block and then to the right side only while all is well, as later errors would echo.
    fn inference(&mut self, written: &ast::Rule) {
        let others = written.left.last().filter(|branch| branch.bare && written.tree);
        for branch in &written.left[..written.left.len() - usize::from(others.is_some())] {
            self.left.push(Branch::default());
            branch.items.iter().for_each(|item| self.attempt(|draft| draft.premise(item)));
        }
        if let Some(others) = others {
            self.attempt(|draft| draft.name_dots(others.items[0].tails()[0], None, Vec::new()));
        }
        // Constraints see the premises' metavariables, and none that the block defines.
        // Folds are known only once the tails are, so no other clause sees them.
        let mut clauses: Vec<&ast::Clause> = written.clauses.iter().map(|clause| &clause.0).collect();
        clauses.sort_by_key(|clause| (!matches!(clause, ast::Clause::Constrain(..)), self.folding(clause).is_some()));
        for clause in clauses {
            if self.errors.is_empty() {
                self.attempt(|draft| draft.clause(clause));
            }
        }
        if !self.errors.is_empty() {
            return;
        }
        if written.tree && (written.arrow != Arrow::Close || !written.right.is_empty() || others.is_none()) {
            self.rest = if others.is_some() { Rest::Dropped } else { Rest::Forbidden };
        }
        for branch in &written.right {
            let dots = branch.items.first().filter(|_| branch.bare).and_then(|item| self.dots(item.tails()[0]).ok());
            match dots {
                Some(Dots { tail: None, unifiers, .. }) if self.rest == Rest::Dropped => {
                    self.rest = Rest::Kept(unifiers)
                }
                _ => {
                    let (known, errors) = (self.scope.variables.len(), self.errors.len());
                    branch.each.iter().for_each(|(member, tail)| self.attempt(|draft| draft.each(member, tail)));
                    self.right.push(Vec::new());
                    for item in branch.items.iter().take(if self.errors.len() > errors { 0 } else { usize::MAX }) {
                        self.attempt(|draft| draft.conclusion(item));
                    }
                    self.scope.variables[known..].iter_mut().for_each(|variable| variable.visible = false);
                }
            }
        }
        if written.right.is_empty() && !written.tree && written.arrow != Arrow::Close {
            self.right.push(Vec::new());
        }
    }

    fn dots(&self, name: &Name) -> Checked<Dots> {
        self.dots.iter().find(|dots| dots.name == name.text).cloned().ok_or_else(|| {
            let help = suggest(
                &name.text,
                self.dots.iter().map(|it| it.name.as_str()),
                "a tail comes from the left side or from the `where` block",
            );
            Diagnostic::error(name.span, format!("the tail `...{}` is unbound", name.text), help)
        })
    }

    fn name_dots(&mut self, name: &Name, tail: Option<(usize, Slot)>, unifiers: Vec<usize>) -> Checked<()> {
        if self.dots(name).is_ok() && name.text != "_" {
            return Err(Diagnostic::error(
                name.span,
                format!("the tail `...{}` is bound twice", name.text),
                "give each tail a name of its own",
            ));
        }
        self.dots.push(Dots { name: name.text.clone(), tail, unifiers });
        Ok(())
    }

    fn only_tail(item: &Expr) -> Checked<Option<&Name>> {
        match item.tails()[..] {
            [_, second, ..] => {
                Err(Diagnostic::error(second.span, "one formula cannot hold two tails", "write them apart, with `;`"))
            }
            ref tails => Ok(tails.first().copied()),
        }
    }

    fn premise(&mut self, item: &Expr) -> Checked<()> {
        let (main, last) = (self.scope.spec.signature.main, self.left.len() - 1);
        let Some(name) = Self::only_tail(item)? else {
            let premise = self.scope.check(item, main, Mode::Match)?;
            self.left[last].premises.push(premise);
            return Ok(());
        };
        let slot = self.scope.add(&format!("...{}", name.text), name.span, None);
        self.name_dots(name, Some((self.left.iter().map(|branch| branch.tails.len()).sum(), slot)), Vec::new())?;
        self.scope.tail = Some(slot);
        let pattern = self.scope.check(item, main, Mode::Match)?;
        if let Some(stray) = self.scope.variables.get(slot + 1) {
            let help = "bind it in a premise before the tail, or write `_`";
            return Err(Diagnostic::error(stray.span, format!("a tail cannot bind `{}`", stray.name), help));
        }
        self.left[last].tails.push(Tail { slot, pattern, constraints: Vec::new() });
        Ok(())
    }

    /// The number of a tail of formulas, and the type of its members.
    fn members(&self, name: &Name) -> Checked<(usize, Sort)> {
        match self.dots(name)? {
            Dots { tail: Some((number, slot)), .. } => {
                Ok((number, self.scope.variables[slot].sort.unwrap_or(Sort::OPAQUE)))
            }
            _ => Err(Diagnostic::error(
                name.span,
                format!("`...{}` stands for branches, not formulas", name.text),
                "use a tail inside a branch",
            )),
        }
    }

    fn constrain(&mut self, number: usize, wanted: bool, pattern: Pattern) {
        let tail = self.left.iter_mut().flat_map(|branch| &mut branch.tails).nth(number);
        tail.into_iter().for_each(|tail| tail.constraints.push((wanted, pattern.clone())));
    }

    fn each(&mut self, member: &Expr, name: &Name) -> Checked<()> {
        if self.spread.is_some()
            || self.left.len() > 1
            || self.scope.clauses.iter().any(|it| matches!(it, Clause::Unify(..)))
        {
            let help = "use it once, in a rule that matches one branch and does not unify";
            return Err(Diagnostic::error(member.span, "`each` cannot stand here", help));
        }
        let ((tail, sort), known) = (self.members(name)?, self.scope.variables.len());
        let member = self.scope.check(member, sort, Mode::Match)?;
        if !matches!(member, Pattern::Meta(slot, _) if slot >= known) {
            self.constrain(tail, true, member.clone());
        }
        self.spread = Some(Spread { branch: self.right.len(), tail, member });
        Ok(())
    }

    /// The metavariable and the call of `C = @fold(...)`.
    fn folding<'c>(&self, clause: &'c ast::Clause) -> Option<(&'c Name, &'c ast::Call)> {
        let ast::Clause::Define(name, ast::Value::Generator(call), _) = clause else { return None };
        (call.name.text == "fold" && self.scope.spec.externs.iter().all(|it| it.name != "fold")).then_some((name, call))
    }

    fn fold(&mut self, name: &Name, call: &ast::Call) -> Checked<()> {
        let (signature, form) =
            (&self.scope.spec.signature, "write `C = @fold(and, LAST, ...X)`, with a new metavariable");
        let ([Expr { kind: ExprKind::Name(symbol), span, .. }, last, Expr { kind: ExprKind::Tail(tail), .. }], None) =
            (&call.args[..], self.scope.find(&name.text))
        else {
            return Err(Diagnostic::error(call.name.span, "`fold` takes a symbol, a term and a tail", form));
        };
        let (sym, (tail, member)) = (super::signature::symbol(signature, symbol, *span)?, self.members(tail)?);
        let sort = signature.symbols[sym.0 as usize].sort;
        if signature.symbols[sym.0 as usize].args != [member, sort] {
            let help = format!("it must take a `{}` and something of its own type", signature.sort_name(member));
            return Err(Diagnostic::error(*span, format!("`{symbol}` cannot join the members of this tail"), help));
        }
        let last = self.scope.check(last, sort, Mode::Build)?;
        self.folds.push(Fold { slot: self.scope.add(&name.text, name.span, Some(sort)), tail, sym, last });
        Ok(())
    }

    fn clause(&mut self, clause: &ast::Clause) -> Checked<()> {
        if let Some((name, call)) = self.folding(clause) {
            return self.fold(name, call);
        }
        match clause {
            ast::Clause::DefineTail(name, source, calls) => {
                let Dots { tail, mut unifiers, .. } = self.dots(source)?;
                for call in calls {
                    unifiers.push(self.scope.unifier(call)?);
                }
                self.name_dots(name, tail, unifiers)
            }
            ast::Clause::Constrain(name, wanted, pattern) => {
                let (number, sort) = self.members(name)?;
                let pattern = self.scope.local(pattern, sort)?;
                self.constrain(number, *wanted, pattern);
                Ok(())
            }
            _ => self.scope.clause(clause),
        }
    }

    fn conclusion(&mut self, item: &Expr) -> Checked<()> {
        let (main, last) = (self.scope.spec.signature.main, self.right.len() - 1);
        let item = match Self::only_tail(item)? {
            None => Item::Formula(self.scope.check(item, main, Mode::Build)?),
            Some(name) => {
                let Dots { tail, unifiers, .. } = self.dots(name)?;
                let (number, slot) = tail.ok_or_else(|| {
                    Diagnostic::error(
                        name.span,
                        format!("`...{}` stands for all other branches", name.text),
                        "write it once, outside brackets, after a `|`",
                    )
                })?;
                self.scope.tail = Some(slot);
                Item::Tail(number, unifiers, self.scope.check(item, main, Mode::Build)?)
            }
        };
        self.right[last].push(item);
        Ok(())
    }

    /// The `where` block of a rule that has no branch to look at, and its one conclusion.
    fn pure<'w>(&mut self, written: &'w ast::Rule, form: &str) -> Checked<&'w Expr> {
        written.clauses.iter().try_for_each(|clause| self.clause(&clause.0))?;
        let pure = |it: &Clause| {
            !matches!(
                it,
                Clause::Generate(..)
                    | Clause::OnBranch(..)
                    | Clause::Unmatched(_)
                    | Clause::Excluded(..)
                    | Clause::Unify(..)
                    | Clause::Extern(..)
            )
        };
        if !self.scope.clauses.iter().all(pure) {
            let message = "generators, unifiers, Rust functions and conditions with `@` or on the branch belong in inference rules only";
            return Err(Diagnostic::error(written.name.span, message, "remove them, or make this a `rule`"));
        }
        match &written.right[..] {
            [only] if only.items.len() == 1 && written.arrow == Arrow::Replace => Ok(&only.items[0]),
            _ => Err(Diagnostic::error(
                written.name.span,
                "this needs `==>` and then one expression",
                format!("write `{form}`"),
            )),
        }
    }

    fn rewrite(&mut self, written: &ast::Rule) -> Checked<()> {
        let form = "rewrite NAME : f(A) ==> B";
        let head = match &written.left[0].items[..] {
            [Expr { kind: ExprKind::Call(name, _) | ExprKind::Bind(name, ..), .. }] => Some(&name.text),
            [Expr { kind: ExprKind::Name(name), .. }] if !is_meta(name) => Some(name),
            _ => None,
        };
        let left = &written.left[0].items[0];
        let head = head.ok_or_else(|| {
            Diagnostic::error(
                left.span,
                "a rewrite rule starts from one expression with a symbol on top",
                format!("write `{form}`"),
            )
        })?;
        let signature = &self.scope.spec.signature;
        let sort = signature.symbols[super::signature::symbol(signature, head, left.span)?.0 as usize].sort;
        self.left.push(Branch { premises: vec![self.scope.check(left, sort, Mode::Match)?], tails: Vec::new() });
        let right = self.pure(written, form)?;
        self.right.push(vec![Item::Formula(self.scope.check(right, sort, Mode::Build)?)]);
        Ok(())
    }

    fn reading(&mut self, written: &ast::Rule) -> Checked<Reading> {
        let main = self.scope.spec.signature.main;
        let premises = written.left[0]
            .items
            .iter()
            .map(|item| self.scope.check(item, main, Mode::Match))
            .collect::<Checked<_>>()?;
        self.left.push(Branch { premises, tails: Vec::new() });
        let right = self.pure(written, "model NAME : A ==> holds(A)")?;
        let labelled = |world: &Expr| world.bare() != Some("here");
        let (name, args) =
            if let ExprKind::Call(name, args) = &right.kind { (name.text.as_str(), &args[..]) } else { ("", &[][..]) };
        let reading = match (name, args) {
            ("holds", [fact]) if labelled(fact) => Reading::Holds(false),
            ("holds", [fact, world]) if labelled(fact) => Reading::Holds(labelled(world)),
            ("edge", [from, to]) => Reading::Edge(labelled(from), labelled(to)),
            _ => {
                let help =
                    "write `holds(FACT)`, `holds(FACT, WORLD)` or `edge(WORLD, WORLD)`; a world is a label or `here`";
                return Err(Diagnostic::error(right.span, "this says nothing about a model", help));
            }
        };
        let parts: Vec<Pattern> = args
            .iter()
            .filter(|arg| labelled(arg))
            .map(|arg| Ok(self.scope.infer(arg, None)?.0))
            .collect::<Checked<_>>()?;
        self.right.push(parts.into_iter().map(Item::Formula).collect());
        Ok(reading)
    }
}
