//! What can be seen of a rule by looking at it.

use crate::calculus::{Clause, Item, Pattern, Rule, Slot, Tail};
use pgeon_runtime::calculus::Effect;
use rustc_hash::FxHashMap;

/// The metavariables whose values reach the right side, directly or through the `where` block.
fn surviving(rule: &Rule) -> Vec<Slot> {
    let mut slots: Vec<Slot> = rule.conclusions().into_iter().flat_map(Pattern::slots).collect();
    slots.extend(rule.folds.iter().flat_map(|fold| fold.last.slots()));
    for clause in rule.clauses.iter().rev() {
        if let Clause::Bind(slot, pattern) = clause {
            slots.extend(pattern.slots().iter().any(|part| slots.contains(part)).then_some(*slot));
        }
        if clause.defines().is_some_and(|slot| slots.contains(&slot)) {
            slots.extend(clause.patterns().into_iter().flat_map(Pattern::slots));
        }
    }
    slots
}

/// Whether a rule that leaves a branch open loses a whole premise or tail that could be anything.
pub(crate) fn drops_something(rule: &Rule) -> bool {
    let surviving = surviving(rule);
    let lost = |premise: &&Pattern| {
        let open = premise.walk().iter().any(|part| matches!(part, Pattern::Wild | Pattern::Meta(..)));
        open && !premise.slots().iter().any(|slot| surviving.contains(slot))
    };
    !rule.right.is_empty()
        && matches!(rule.effect, Effect::Replace | Effect::Tree)
        && (rule.premises().iter().any(lost) || (0..rule.tails().len()).any(|tail| !rule.carries(tail)))
}

/// Whether the rule removes any one formula and does nothing else.
pub(crate) fn is_weakening(rule: &Rule) -> bool {
    let one_formula = matches!(rule.premises()[..], [Pattern::Wild | Pattern::Meta(..)])
        && rule.clauses.is_empty()
        && rule.is_local();
    match (rule.effect, &rule.tails()[..], &rule.right[..]) {
        (Effect::Replace, [], [nothing]) => one_formula && nothing.is_empty(),
        (Effect::Tree, [tail], [rest]) => {
            one_formula && tail.takes_all() && matches!(rest[..], [Item::Tail(_, _, Pattern::Meta(..))])
        }
        _ => false,
    }
}

/// Whether a match can have several instances.
pub(crate) fn has_many_values(rule: &Rule) -> bool {
    rule.is_wide() || rule.generators().iter().any(|generator| !generator.invents())
}

/// Whether every formula fits some tail of a tree rule, so that no formula can block it.
pub(crate) fn tolerates_anything(rule: &Rule) -> bool {
    let tails = rule.tails();
    let caught = |excluded: &Pattern| {
        tails
            .iter()
            .any(|other| other.constraints.is_empty() && other.pattern.subsumes(excluded, &|slot| slot == other.slot))
    };
    let catches_all = |tail: &&Tail| {
        tail.pattern.head().is_none() && tail.constraints.iter().all(|(wanted, it)| !wanted && caught(it))
    };
    rule.effect != Effect::Tree || tails.iter().any(catches_all)
}

/// Whether no formula fits two of the tails that reach the right side.
pub(crate) fn carries_one_way(rule: &Rule) -> bool {
    let tails: Vec<&Tail> = rule.carried().into_iter().map(|it| it.1).collect();
    let excludes = |one: &Tail, other: &Tail| {
        let covers = |(wanted, pattern): &(bool, Pattern)| {
            !wanted && pattern.slots().is_empty() && pattern.subsumes(&other.pattern, &|_| false)
        };
        one.pattern.head().is_none() && one.constraints.iter().any(covers)
    };
    let apart = |one: &Tail, other: &Tail| {
        !one.pattern.overlaps(&other.pattern) || excludes(one, other) || excludes(other, one)
    };
    tails.iter().enumerate().all(|(place, one)| tails[..place].iter().all(|other| apart(one, other)))
}

/// Whether `plain` closes every branch on which `unifying` would unify two metavariables that are already equal.
pub(crate) fn closes_equal_terms(plain: &Rule, unifying: &Rule) -> bool {
    let [Clause::Unify(Pattern::Meta(one, None), Pattern::Meta(other, None), None)] = unifying.clauses[..] else {
        return false;
    };
    let merged = |slot: Slot| if slot == other { one } else { slot };
    let covers = |general: Vec<&Pattern>| {
        let mut images = FxHashMap::default();
        let (general, special) =
            (general.into_iter().flat_map(Pattern::walk), unifying.premises().into_iter().flat_map(Pattern::walk));
        general.clone().count() == special.clone().count()
            && general.zip(special).all(|pair| match pair {
                (Pattern::App(general, _), Pattern::App(special, _)) => general == special,
                (Pattern::Meta(slot, None), Pattern::Meta(image, None)) => {
                    *images.entry(*slot).or_insert(merged(*image)) == merged(*image)
                }
                _ => false,
            })
    };
    let reversed = plain.premises().into_iter().rev().collect();
    plain.effect == Effect::Close && plain.clauses.is_empty() && (covers(plain.premises()) || covers(reversed))
}
