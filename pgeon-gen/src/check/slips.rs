//! Warnings about slips that can cost an answer. Even `pgeon run` shows these.

use super::lint::alternatives;
use crate::calculus::{Clause, Generator, Item, Rule, Spec, StrategyKind, Tail};
use crate::diagnostics::Diagnostic;
use crate::facts::drops_something;
use crate::syntax::ast::{Arrow, Operator};
use pgeon_runtime::calculus::Effect;
use pgeon_runtime::term::Kind;

/// The warnings for the rules that the main strategy reaches.
pub fn slips(spec: &Spec) -> Vec<Diagnostic> {
    let numbers = spec.rules_of(&spec.strategies[spec.main].body);
    let rules: Vec<&Rule> = numbers.iter().map(|&number| &spec.rules[number]).collect();
    let unifies = rules.iter().any(|rule| rule.unifies());
    let variables = rules.iter().filter(|_| !unifies).filter_map(|rule| idle_variable(spec, rule));
    let has_jumps = rules.iter().any(|rule| rule.effect == Effect::Tree && drops_something(rule));
    let loops = rules.iter().filter(|_| has_jumps).filter_map(|rule| super::recurrence::unclaimed(rule));
    rules
        .iter()
        .filter_map(|rule| split_absence(rule))
        .chain(variables)
        .chain(loops)
        .chain(rules.iter().filter_map(|rule| super::recurrence::rewritten(spec, rule)))
        .chain(hidden_jumps(spec, &numbers))
        .chain(rules.iter().filter_map(|rule| relies_on_order(rule)))
        .chain(super::alternation::warnings(spec))
        .collect()
}

/// Two tests for absence that use one name for two variables.
fn split_absence(rule: &Rule) -> Option<Diagnostic> {
    let tests = rule.clauses.iter().filter(|clause| matches!(clause, Clause::Unmatched(_)));
    let slots: Vec<usize> = tests.flat_map(Clause::patterns).flat_map(|pattern| pattern.slots()).collect();
    let is_twin = |one: usize, other: usize| one != other && rule.metas[one].name == rule.metas[other].name;
    let name = &rule.metas[*slots.iter().find(|&&one| slots.iter().any(|&other| is_twin(one, other)))?].name;
    let message = format!("`{name}` is another variable in each `not on branch` of `{}`", rule.name);
    let help = format!(
        "each fails for any `{name}` that fits it alone; join them with `;` to ask that no one `{name}` fits all"
    );
    Some(Diagnostic::warning(rule.span, message, help))
}

/// Two tails that take the same formulas and always go the same way, as in `Γ, A • B, Δ ⊢ C ==> Γ, A, B, Δ ⊢ C`. Only an
/// order of the formulas could tell them apart.
fn relies_on_order(rule: &Rule) -> Option<Diagnostic> {
    let [branch] = &rule.left[..] else { return None };
    let places = |tail: usize| {
        let has =
            |items: &Vec<Item>| items.iter().any(|item| matches!(item, Item::Tail(number, ..) if *number == tail));
        rule.right.iter().map(has).collect::<Vec<bool>>()
    };
    let is_unchanged = |number: usize| {
        let is_changed = |item: &Item| matches!(item, Item::Tail(tail, _, pattern) if *tail == number && *pattern != branch.tails[number].pattern);
        branch.tails[number].constraints.is_empty() && !rule.right.iter().flatten().any(is_changed)
    };
    let covers = |one: &Tail, other: &Tail| one.pattern.subsumes(&other.pattern, &|slot| slot == one.slot);
    let are_twins = |&(one, other): &(usize, usize)| {
        let (first, second) = (&branch.tails[one], &branch.tails[other]);
        covers(first, second)
            && covers(second, first)
            && is_unchanged(one)
            && is_unchanged(other)
            && places(one) == places(other)
    };
    let mut pairs = (0..branch.tails.len()).flat_map(|other| (0..other).map(move |one| (one, other)));
    let (one, other) = pairs.find(are_twins).filter(|_| !rule.is_wide())?;
    let [one, other] = [one, other].map(|tail| rule.metas[branch.tails[tail].slot].name.trim_start_matches('.'));
    let message = format!("`{}` seems to rely on the order of formulas, and they have none", rule.name);
    let help = format!(
        "`{one}` and `{other}` can each take any formula, wherever it is written; if the order does not matter, one of them is enough"
    );
    Some(Diagnostic::warning(rule.span, message, help))
}

/// `@fresh()` for something that no binder ranges over, where nothing could bind the variable.
fn idle_variable(spec: &Spec, rule: &Rule) -> Option<Diagnostic> {
    let is_idle = |clause: &Clause| match clause {
        Clause::Generate(slot, Generator::Fresh) => {
            spec.signature.symbols.iter().all(|symbol| symbol.kind != Kind::Binder(rule.metas[*slot].sort))
        }
        _ => false,
    };
    rule.clauses.iter().any(is_idle).then(|| {
        let message = format!("`{}` makes a free variable, and no rule unifies", rule.name);
        Diagnostic::warning(
            rule.span,
            message,
            "for a new label, write `@constant()`: only then can the fast engines see labels",
        )
    })
}

/// A jump before `||`, which keeps a later one from a branch that both match, in a strategy that is to be complete.
fn hidden_jumps(spec: &Spec, reached: &[usize]) -> Vec<Diagnostic> {
    let is_jump = |&number: &usize| {
        let rule = &spec.rules[number];
        reached.contains(&number)
            && rule.effect == Effect::Tree
            && rule.written.arrow == Arrow::Keep
            && drops_something(rule)
    };
    // A rule may be a special case that is meant to come first.
    let is_apart = |first: &Rule, second: &Rule| {
        !first.premises().iter().any(|one| second.premises().iter().any(|other| one.overlaps(other)))
    };
    let parts =
        spec.strategies.iter().flat_map(|named| named.body.walk()).filter(|_| spec.strategies[spec.main].complete);
    let warning = |kind: &StrategyKind| {
        let StrategyKind::Binary(Operator::OrElse, left, right) = kind else { return None };
        let [firsts, seconds] = [left, right].map(|side| {
            alternatives(spec, side).into_iter().filter(is_jump).map(|it| &spec.rules[it]).collect::<Vec<_>>()
        });
        let mut pairs = firsts.iter().flat_map(|first| seconds.iter().map(move |second| (first, second)));
        let (first, second) = pairs.find(|(first, second)| {
            !first.premises().is_empty() && !second.premises().is_empty() && is_apart(first, second)
        })?;
        let message = format!(
            "`||` never tries `{}` on a branch that `{}` matches, though that is a choice",
            second.name, first.name
        );
        Some(Diagnostic::warning(
            right.span,
            message,
            format!("write `({} &| {})`, or theorems may be left open", first.name, second.name),
        ))
    };
    parts.filter_map(|part| warning(&part.kind)).collect()
}
