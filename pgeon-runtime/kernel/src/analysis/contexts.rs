//! Rules with tails, and the formulas that stand beside their premises.
//!
//! Such a rule matches a whole branch, so a formula that fits none of its tails *blocks* it. If no formula can, and
//! each tail goes unchanged into each conclusion, then the tails are *contexts*: they only say that the rest of the
//! branch stays. `Γ, A ∧ B ⊢ Δ ==> Γ, A, B ⊢ Δ` is then the same rule as `A ∧ B ⊢ ==> A, B ⊢`.

use super::patterns::{generalises, plug};
use pgeon_core::calculus::Calculus;
use pgeon_core::rules::{Clause, Effect, Item, Pattern, Rule, Tail};
use pgeon_core::term::{Sym, Term, Terms};
use std::collections::BTreeSet;

/// Patterns of which every formula matches one, on every branch that some rules can make from the first.
pub struct Shapes(Vec<Pattern>);

impl Shapes {
    /// By induction on the derivation: a formula is on the first branch, or a rule has carried it over, or a rule or a
    /// rewrite rule has built it. So it is enough to know the symbols on top of the first branch and of the
    /// conclusions.
    pub fn new(calculus: &Calculus, rules: &[&Rule], terms: &Terms, root: &[Term]) -> Self {
        let rewrites_formulas = |rewrite: &&Rule| {
            let head = rewrite.premises()[0].head();
            head.is_some_and(|head| terms.symbol(head).sort == calculus.signature.main)
        };
        let mut heads: BTreeSet<Sym> = root.iter().map(|&formula| terms.head(formula)).collect();
        for rule in rules.iter().copied().chain(calculus.rewrites.iter().filter(rewrites_formulas)) {
            for conclusion in rule.conclusions() {
                let conclusion = definition(rule, conclusion);
                if is_matched(rule, conclusion) {
                    continue;
                }
                let Some(head) = conclusion.head() else { return Shapes(vec![Pattern::Wild]) };
                heads.insert(head);
            }
        }
        let any_arguments = |head: Sym| Pattern::App(head, vec![Pattern::Wild; terms.symbol(head).args.len()]);
        Shapes(heads.into_iter().map(any_arguments).collect())
    }

    /// Whether a formula on a branch may keep the rule from matching.
    pub fn can_block(&self, rule: &Rule) -> bool {
        let takes_all = |tails: &[Tail]| self.0.iter().all(|shape| take(tails, shape));
        rule.effect == Effect::Tree && !rule.left.iter().all(|branch| takes_all(&branch.tails))
    }
}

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

/// Whether a conclusion is a formula that the rule has found on the branch.
fn is_matched(rule: &Rule, conclusion: &Pattern) -> bool {
    rule.premises().contains(&conclusion) || rule.tails().iter().any(|tail| tail.pattern == *conclusion)
}

/// Whether each formula of a shape fits one of these tails.
///
/// One tail must match them all. It may refuse some, as `...Γ : ~□_` does, if another takes those, as `□...X` does.
fn take(tails: &[Tail], shape: &Pattern) -> bool {
    let matches_all = |tail: &Tail, shape: &Pattern| generalises(&tail.pattern, shape, tail.slot);
    let is_caught =
        |refused: Pattern| tails.iter().any(|tail| tail.constraints.is_empty() && matches_all(tail, &refused));
    let refuses_only_caught = |tail: &Tail| {
        let mut constraints = tail.constraints.iter();
        constraints.all(|(is_wanted, member)| !is_wanted && is_caught(plug(&tail.pattern, tail.slot, member)))
    };
    tails.iter().any(|tail| matches_all(tail, shape) && refuses_only_caught(tail))
}

/// The rule without its tails, if those are contexts. On every branch of these shapes, both have the same results.
pub fn without_contexts(calculus: &Calculus, shapes: &Shapes, rule: &Rule) -> Option<Rule> {
    let has_tails = rule.effect == Effect::Tree && !rule.tails().is_empty();
    let is_plain = rule.is_local() && !rule.is_wide() && !rule.premises().is_empty();
    let keeps_tails = rule.right.iter().all(|items| has_each_tail_once(rule, items));
    if !has_tails || !is_plain || !keeps_tails || shapes.can_block(rule) {
        return None;
    }
    let premises: Vec<Item> = rule.premises().into_iter().cloned().map(Item::Formula).collect();
    let repeats_premises = rule.right.iter().all(|items| premises.iter().all(|premise| items.contains(premise)));

    let mut bare = rule.clone();
    bare.left[0].tails.clear();
    bare.effect = if rule.right.is_empty() {
        Effect::Close
    } else if repeats_premises && !calculus.multiset {
        Effect::Keep
    } else {
        Effect::Replace
    };
    for items in &mut bare.right {
        items.retain(|item| matches!(item, Item::Formula(_)));
        if bare.effect == Effect::Keep {
            items.retain(|item| !premises.contains(item));
        }
    }
    Some(bare)
}

/// Whether a branch of the right side has each tail just as it was matched, and no other use of a tail.
fn has_each_tail_once(rule: &Rule, items: &[Item]) -> bool {
    let tails = rule.tails();
    let uses = items.iter().filter(|item| matches!(item, Item::Tail(..))).count();
    let unchanged = |number: usize| Item::Tail(number, Vec::new(), tails[number].pattern.clone());
    uses == tails.len() && (0..tails.len()).all(|number| items.contains(&unchanged(number)))
}

/// Whether a rule removes any one formula and does nothing else. It can clear away whatever blocks another rule.
pub fn is_weakening(rule: &Rule) -> bool {
    let takes_any_formula = matches!(rule.premises()[..], [Pattern::Wild | Pattern::Meta(..)]);
    let leaves_the_rest = match (rule.effect, &rule.tails()[..], &rule.right[..]) {
        (Effect::Replace, [], [items]) => items.is_empty(),
        (Effect::Tree, [tail], [items]) => {
            tail.takes_all() && matches!(items[..], [Item::Tail(_, _, Pattern::Meta(..))])
        }
        _ => false,
    };
    takes_any_formula && leaves_the_rest && rule.clauses.is_empty() && rule.is_local()
}
