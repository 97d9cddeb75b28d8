//! The normal forms of a condition that rules are read off.

use pgeon_runtime::calculus::{Condition, Element};

/// A condition with more cases has symbols for its disjunctions.
const MOST_BRANCHES: usize = 16;

/// The same condition with a variable of its own for each quantifier, numbered from `next` on. Quantifiers can then be
/// moved to the front without capturing a variable.
pub(super) fn renamed_apart(condition: &Condition, mut next: usize) -> Condition {
    let mut renamed = condition.clone();
    rename(&mut renamed, &mut Vec::new(), &mut next);
    renamed
}

/// `scope` has the old and the new number of each variable that is bound further out.
fn rename(condition: &mut Condition, scope: &mut Vec<(usize, usize)>, next: &mut usize) {
    let update = |variable: &mut usize| {
        if let Some(&(_, new)) = scope.iter().rev().find(|(old, _)| old == variable) {
            *variable = new;
        }
    };
    let update_element = |element: &mut Element| {
        if let Element::Variable(variable) = element {
            update(variable);
        }
    };
    match condition {
        Condition::Related(_, _, args) => args.iter_mut().for_each(update_element),
        Condition::Same(_, left, right) => [left, right].into_iter().for_each(update_element),
        Condition::Has(world, _, _, bound) => {
            update_element(world);
            bound.iter_mut().for_each(update);
        }
        Condition::And(parts) | Condition::Or(parts) => parts.iter_mut().for_each(|part| rename(part, scope, next)),
        Condition::Forall(variable, _, body) | Condition::Exists(variable, _, body) => {
            scope.push((*variable, *next));
            *variable = *next;
            *next += 1;
            rename(body, scope, next);
            scope.pop();
        }
    }
}

/// Whether the condition reads a binder's body with the value of a variable that it binds itself.
pub(super) fn instantiates_body(condition: &Condition) -> bool {
    let parts = condition.walk();
    let is_bound_here = |variable: usize| {
        parts
            .iter()
            .any(|part| matches!(part, Condition::Forall(own, ..) | Condition::Exists(own, ..) if *own == variable))
    };
    parts.iter().any(|part| matches!(part, Condition::Has(.., Some(variable)) if is_bound_here(*variable)))
}

pub(super) fn conjuncts(condition: &Condition) -> Vec<&Condition> {
    match condition {
        Condition::And(parts) => parts.iter().collect(),
        _ => vec![condition],
    }
}

/// The disjunctive normal form, in which a quantified part counts as a literal.
pub(super) fn cases(condition: &Condition) -> Vec<Vec<&Condition>> {
    match condition {
        Condition::Or(parts) => parts.iter().flat_map(cases).collect(),
        Condition::And(parts) => {
            let mut all = vec![Vec::new()];
            for part in parts {
                let mut own = cases(part);
                if own.len() * all.len() > MOST_BRANCHES {
                    own = vec![vec![part]];
                }
                all = all.iter().flat_map(|old| own.iter().filter_map(|new| joined(old, new))).collect();
            }
            all
        }
        _ => vec![vec![condition]],
    }
}

/// The literals of two cases together, unless they contradict each other.
fn joined<'c>(old: &[&'c Condition], new: &[&'c Condition]) -> Option<Vec<&'c Condition>> {
    if new.iter().any(|literal| old.contains(&&literal.negated())) {
        return None;
    }
    Some(old.iter().chain(new.iter().filter(|literal| !old.contains(literal))).copied().collect())
}
