//! Contexts: tails that go unchanged into every conclusion, and together take all that can stand on a branch, only
//! say that the rest stays. A rule with such tails is a branch rule.

use super::Hindrance;
use crate::calculus::{Clause, Item, Pattern, Rule, Slot, Spec, Tail};
use crate::facts::{drops_something, tolerates_anything};
use crate::syntax::ast::Arrow;
use pgeon_runtime::calculus::{Effect, Input, Template};
use pgeon_runtime::term::Sym;

/// What a pattern stands for, if it is a metavariable that a clause such as `Q = L A` defines; or else the pattern.
fn definition<'r>(rule: &'r Rule, mut pattern: &'r Pattern) -> &'r Pattern {
    for clause in rule.clauses.iter().rev() {
        if let Clause::Let(slot, value) = clause
            && *pattern == Pattern::Meta(*slot, None)
        {
            pattern = value;
        }
    }
    pattern
}

/// The symbols that a formula on a branch can have on top, if the first branch has no others. `None` if it can be
/// anything.
pub(crate) fn heads(spec: &Spec) -> Option<Vec<Sym>> {
    let (signature, mut heads) = (&spec.signature, Vec::new());
    let roles = [Input::Axiom, Input::Global, Input::Conjecture].into_iter().filter_map(|it| signature.mapping(it));
    for template in roles.flat_map(|mapping| mapping.1) {
        let Template::App(sym, _) = template else { return None };
        heads.push(*sym);
    }
    let is_main = |rule: &&Rule| {
        rule.premises()[0].head().is_some_and(|it| signature.symbols[it.0 as usize].sort == signature.main)
    };
    for rule in spec.used_rules().into_iter().map(|rule| &spec.rules[rule]).chain(spec.rewrites.iter().filter(is_main))
    {
        let given: Vec<&Pattern> =
            rule.premises().into_iter().chain(rule.tails().iter().map(|it| &it.pattern)).collect();
        heads.extend(rule.premises().into_iter().filter_map(Pattern::head));
        let conclusions = rule.conclusions().into_iter().map(|conclusion| definition(rule, conclusion));
        for conclusion in conclusions.filter(|conclusion| !given.contains(conclusion)) {
            heads.push(conclusion.head()?);
        }
    }
    heads.sort_unstable();
    heads.dedup();
    Some(heads)
}

/// The first of these heads that no tail takes whatever stands under it.
fn uncovered(rule: &Rule, heads: &[Sym]) -> Option<Sym> {
    let takes = |tail: &Tail, head: Sym| {
        let is_free = |arg: &Pattern| *arg == Pattern::Wild || *arg == Pattern::Meta(tail.slot, None);
        let is_whole = matches!(&tail.pattern, Pattern::App(sym, args) if *sym == head && args.iter().all(is_free));
        is_whole && tail.pattern.is_linear() && tail.constraints.is_empty()
    };
    // A tail such as `L ...Γ` with `...Γ : ~□_` does as well beside `L □...X`.
    let shares = |tail: &Tail, head: Sym| {
        let is_caught = |(wanted, excluded): &(bool, Pattern)| {
            let whole = Pattern::App(head, vec![excluded.clone()]);
            !wanted
                && rule
                    .tails()
                    .iter()
                    .any(|it| it.constraints.is_empty() && it.pattern.subsumes(&whole, &|slot| slot == it.slot))
        };
        tail.pattern == Pattern::App(head, vec![Pattern::Meta(tail.slot, None)])
            && tail.constraints.iter().all(is_caught)
    };
    heads.iter().copied().find(|&head| !rule.tails().iter().any(|tail| takes(tail, head) || shares(tail, head)))
}

/// Whether no formula with one of these heads, or no formula at all, can block a rule.
pub(crate) fn is_unblockable(rule: &Rule, heads: Option<&[Sym]>) -> bool {
    tolerates_anything(rule) || rule.left.len() == 1 && heads.is_some_and(|heads| uncovered(rule, heads).is_none())
}

/// Whether each branch of the right side has every tail once, as it was.
fn keeps_its_tails(rule: &Rule) -> bool {
    let keeps = |items: &Vec<Item>| {
        let own =
            |(number, tail): (usize, &Tail)| items.contains(&Item::Tail(number, Vec::new(), tail.pattern.clone()));
        let count = items.iter().filter(|item| matches!(item, Item::Tail(..))).count();
        count == rule.tails().len() && rule.tails().into_iter().enumerate().all(own)
    };
    let has_tails = rule.effect == Effect::Tree && rule.is_local() && !rule.tails().is_empty();
    has_tails && !rule.is_wide() && !rule.premises().is_empty() && rule.right.iter().all(keeps)
}

/// Whether each branch of the right side has every premise.
fn repeats_its_premises(rule: &Rule) -> bool {
    let repeats = |items: &Vec<Item>| rule.premises().into_iter().all(|it| items.contains(&Item::Formula(it.clone())));
    rule.right.iter().all(repeats)
}

/// Whether a rule gives back all that it matches.
pub(crate) fn only_adds(rule: &Rule) -> bool {
    match rule.effect {
        Effect::Close => false,
        Effect::Keep => true,
        Effect::Replace => repeats_its_premises(rule),
        Effect::Tree => keeps_its_tails(rule) && repeats_its_premises(rule),
    }
}

/// The rule as a branch rule, if its tails are contexts.
pub(crate) fn branch_form(spec: &Spec, rule: &Rule, heads: Option<&[Sym]>) -> Option<Rule> {
    if !keeps_its_tails(rule) || !is_unblockable(rule, heads) {
        return None;
    }
    let mut form = rule.clone();
    form.left[0].tails.clear();
    form.right.iter_mut().for_each(|items| items.retain(|item| matches!(item, Item::Formula(_))));
    let repeated: Vec<Item> = rule.premises().into_iter().cloned().map(Item::Formula).collect();
    form.effect = match () {
        () if form.right.is_empty() => Effect::Close,
        () if spec.multiset || !repeats_its_premises(rule) => Effect::Replace,
        () => Effect::Keep,
    };
    for items in form.right.iter_mut().filter(|_| form.effect == Effect::Keep) {
        items.retain(|item| !repeated.contains(item));
    }
    Some(form)
}

/// Whether a branch form loses nothing, so that the loop checks treat the rule as they would that form.
pub(crate) fn is_lossless(form: &Rule) -> bool {
    form.effect != Effect::Replace || form.written.arrow == Arrow::Replace && !drops_something(form)
}

/// The rule as the engines are to see it, if that is as a branch rule. A choice stays as it is written, unless
/// clauses can stand for it.
pub(crate) fn presented(spec: &Spec, rule: &Rule, heads: Option<&[Sym]>) -> Option<Rule> {
    branch_form(spec, rule, heads).filter(|form| is_lossless(form) || spec.monotone && !drops_something(form))
}

/// Whether a part of a premise is in no conclusion, as `B` in `A ∨ B --> A`. Such a rule is plainly a choice.
fn loses_a_part(form: &Rule) -> bool {
    let clauses = form.clauses.iter().flat_map(Clause::patterns);
    let kept: Vec<Slot> = form.conclusions().into_iter().chain(clauses).flat_map(Pattern::slots).collect();
    form.premises().into_iter().flat_map(Pattern::walk).any(|part| match part {
        Pattern::Wild => true,
        Pattern::Meta(slot, _) => !kept.contains(slot),
        Pattern::Bound(_) | Pattern::App(..) => false,
    })
}

/// Why a rule that looks as if it had contexts is not taken as a branch rule.
pub(crate) fn hindrance(spec: &Spec, rule: &Rule, heads: Option<&[Sym]>) -> Option<Hindrance> {
    if !keeps_its_tails(rule) || presented(spec, rule, heads).is_some() {
        return None;
    }
    Some(match (branch_form(spec, rule, heads), heads.and_then(|heads| uncovered(rule, heads))) {
        (Some(form), _) if form.written.arrow == Arrow::Replace || loses_a_part(&form) => return None,
        (Some(_), _) => {
            Hindrance::new(rule, "keeps its context, but `-->` makes it a choice", "if it is invertible, write `==>`")
        }
        (None, head) => {
            let head = head.map(|head| format!("`{}`", spec.signature.symbols[head.0 as usize].name));
            let reason =
                format!("has no tail for a formula with {} on top", head.as_deref().unwrap_or("any other symbol"));
            Hindrance::new(rule, &reason, "leave its tails out, or write one `...Rest` on both sides")
        }
    })
}
