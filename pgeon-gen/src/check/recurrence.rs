//! Rules that bring their premise back, and the claims on whether that may go on for ever.

use super::Checked;
use crate::calculus::{Clause, Pattern, Rule, Spec};
use crate::diagnostics::{Diagnostic, suggest};
use crate::syntax::ast::Name;
use pgeon_runtime::calculus::{Effect, Recurrence};

/// What stands under a symbol of one argument.
fn inside(pattern: &Pattern) -> Option<&Pattern> {
    if let Pattern::App(_, args) = pattern { args.first().filter(|_| args.len() == 1) } else { None }
}

/// The part of a rule's only premise that is in a conclusion again, and the number of signs above it.
fn recurring(rule: &Rule) -> Option<(usize, &Pattern)> {
    let ([premise], Effect::Keep | Effect::Replace) = (&rule.premises()[..], rule.effect) else { return None };
    let is_back = |part: &Pattern| rule.conclusions().iter().any(|conclusion| conclusion.walk().contains(&part));
    let parts = std::iter::successors(Some(*premise), |&it| inside(it)).enumerate();
    parts.take_while(|part| part.1.head().is_some()).find(|part| is_back(part.1))
}

/// `claim eventuality(NAME)` or `claim invariant(NAME)`.
pub(super) fn claim(spec: &mut Spec, name: &Name, is_eventuality: bool) -> Checked<()> {
    let fail =
        |message: &str, help: &str| Err(Diagnostic::error(name.span, format!("`{}` {message}", name.text), help));
    let Some(place) = spec.rules.iter().position(|rule| rule.name == name.text) else {
        return fail(
            "is no rule",
            &suggest(&name.text, spec.rules.iter().map(|it| it.name.as_str()), "name the rule that unfolds it"),
        );
    };
    let rule = &spec.rules[place];
    if rule.effect == Effect::Tree {
        let help = "leave them out, as in `F A ==> A | X F A`; for a sequent, write `antecedent(F A) ==> antecedent(A) | antecedent(X F A)`";
        return fail("has tails or contexts, which the rule of a fixpoint may not have", help);
    }
    let Some((signs, head)) = recurring(rule).and_then(|(signs, part)| Some((signs, part.head()?))) else {
        return fail(
            "does not bring its premise back",
            "name a rule with one premise and no tails, such as `F A ==> A | X F A`",
        );
    };
    if rule.recurrence.is_some_and(|earlier| earlier.is_eventuality != is_eventuality) {
        return fail("is claimed to be an eventuality and an invariant", "remove one of the claims");
    }
    if is_eventuality {
        if !rule.clauses.is_empty() || rule.right.is_empty() {
            return fail("has a `where` block", "move that into a rule for one of its conclusions");
        }
        let is_partial = |rule: &&Rule| {
            rule.clauses.iter().any(|it| matches!(it, Clause::Atom(..) | Clause::Extern(..)))
                || rule.generators().iter().any(|it| !it.is_analytic())
        };
        if let Some(other) = spec.rules.iter().chain(&spec.rewrites).find(is_partial) {
            let help =
                "induction lets an atom stand for any formula: leave out `is atom`, Rust functions and new terms";
            return fail(&format!("cannot be an eventuality beside `{}`", other.name), help);
        }
        spec.monotone = true;
    }
    spec.rules[place].recurrence = Some(Recurrence { is_eventuality, signs, head });
    Ok(())
}

/// The warning for a rule that puts its premise off until after a jump, where no claim says for how long it may.
pub(super) fn unclaimed(rule: &Rule) -> Option<Diagnostic> {
    let (_, part) = recurring(rule).filter(|_| rule.recurrence.is_none())?;
    let is_deeper = |it: &&Pattern| it.walk().contains(&part) && it.walk().len() > rule.premises()[0].walk().len();
    rule.conclusions().into_iter().find(is_deeper)?;
    let name = &rule.name;
    let message = format!("`{name}` brings its premise back, and a loop that does so for ever counts as a model");
    let help =
        format!("write `claim eventuality({name})` if it must end, and `claim invariant({name})` if it need not");
    Some(Diagnostic::warning(rule.span, message, help))
}

/// Whether a rewrite rule's left side may match `formula` only because of what `part` is like, somewhere below its top.
fn looks_inside(left: &Pattern, formula: &Pattern, part: &Pattern) -> bool {
    let (Pattern::App(_, lefts), Pattern::App(_, args)) = (left, formula) else { return false };
    let mut pairs = lefts.iter().zip(args);
    left.overlaps(formula)
        && pairs.any(|(left, arg)| arg == part && left.head().is_some() || looks_inside(left, arg, part))
}

/// The warning for a rewrite rule that changes how an invariant is put off. `X G F A ==> G F A` is a true equivalence, but
/// it leaves `G F A` nothing to hand to the next moment.
pub(super) fn rewritten(spec: &Spec, rule: &Rule) -> Option<Diagnostic> {
    let (_, part) = recurring(rule).filter(|_| rule.recurrence.is_some_and(|claim| !claim.is_eventuality))?;
    let formulas: Vec<&Pattern> = rule.conclusions().into_iter().flat_map(Pattern::walk).collect();
    let changes = |rewrite: &&Rule| formulas.iter().any(|formula| looks_inside(rewrite.premises()[0], formula, part));
    let rewrite = spec.rewrites.iter().find(changes)?;
    let message = format!("`{}` can rewrite the formula by which `{}` puts its invariant off", rewrite.name, rule.name);
    Some(Diagnostic::warning(
        rewrite.span,
        message,
        "the invariant may then miss the next world, and theorems stay open",
    ))
}
