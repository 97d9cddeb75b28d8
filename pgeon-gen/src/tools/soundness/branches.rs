//! What the branches of a calculus can hold. A rule need be sound only on those.

use crate::calculus::{Clause, Generator, Item, Pattern, Rule, Spec, Strategy, StrategyKind};
use crate::syntax::ast::Operator;
use pgeon_runtime::calculus::{Effect, Input, Template};
use pgeon_runtime::term::{Sort, Sym};

/// The symbols that at most one formula of a branch has on top, such as the sign of a sequent's one conclusion.
pub(super) fn single_heads(spec: &Spec, rules: &[&Rule]) -> Vec<Sym> {
    let brought = |role: Input, head: Sym| {
        let templates = spec.signature.mapping(role).map_or(&[][..], |mapping| mapping.1);
        templates.iter().filter(|it| !matches!(it, Template::App(sym, _) if *sym != head)).count()
    };
    let keeps_single = |rule: &Rule, head: Sym| {
        let may_be = |pattern: &Pattern| pattern.head().is_none_or(|it| it == head);
        let is_premise = rule.premises().iter().any(|premise| premise.head() == Some(head));
        let count = |item: &Item| match item {
            Item::Formula(pattern) => usize::from(may_be(pattern)),
            Item::Tail(_, _, pattern) if !may_be(pattern) => 0,
            Item::Tail(tail, _, pattern) if rule.tails()[*tail].pattern.head() == pattern.head() => {
                usize::from(!is_premise)
            }
            Item::Tail(..) => 2,
        };
        let stays = usize::from(rule.effect == Effect::Keep || rule.effect == Effect::Replace && !is_premise);
        rule.right.iter().all(|items| stays + items.iter().map(count).sum::<usize>() <= 1)
    };
    let is_single = |&head: &Sym| {
        [Input::Axiom, Input::Global, Input::Conjecture].map(|role| brought(role, head)) == [0, 0, 1]
            && !spec.signature.has_many_conclusions
            && rules.iter().all(|rule| keeps_single(rule, head))
    };
    (0..spec.signature.symbols.len() as u32).map(Sym).filter(is_single).collect()
}

/// Each search that the spec's own strategies can make, as its rules and the types of the variables that they make.
/// The alternatives on top of a strategy, as in `ground &| free`, are searches of their own.
pub(super) struct FreeVariables(Vec<(Vec<usize>, Vec<Sort>)>);

impl FreeVariables {
    pub fn of(spec: &Spec) -> Self {
        let mut is_visited: Vec<bool> = spec.strategies.iter().map(|named| named.span.file == 0).collect();
        is_visited[spec.main] = true;
        let own = spec.strategies.iter().zip(&is_visited).filter(|(_, is_own)| **is_own);
        let mut waiting: Vec<&Strategy> = own.map(|(named, _)| &named.body).collect();
        let mut searches = Vec::new();
        while let Some(strategy) = waiting.pop() {
            match &strategy.kind {
                StrategyKind::Binary(Operator::FairOr | Operator::OrElse, left, right) => {
                    waiting.extend([&**left, &**right]);
                }
                StrategyKind::Call(named) => {
                    if !std::mem::replace(&mut is_visited[*named], true) {
                        waiting.push(&spec.strategies[*named].body);
                    }
                }
                _ => {
                    let rules = spec.rules_of(strategy);
                    let sorts = rules.iter().flat_map(|&rule| fresh_sorts(&spec.rules[rule])).collect();
                    searches.push((rules, sorts));
                }
            }
        }
        FreeVariables(searches)
    }

    /// The types of the free variables that can be on a branch to which the rule with this number is applied.
    pub fn met_by(&self, rule: usize) -> Vec<Sort> {
        let searches = self.0.iter().filter(|(rules, _)| rules.contains(&rule));
        searches.flat_map(|(_, sorts)| sorts).copied().collect()
    }
}

fn fresh_sorts(rule: &Rule) -> impl Iterator<Item = Sort> {
    rule.clauses.iter().filter_map(|clause| match clause {
        Clause::Generate(slot, Generator::Fresh) => Some(rule.metas[*slot].sort),
        _ => None,
    })
}
