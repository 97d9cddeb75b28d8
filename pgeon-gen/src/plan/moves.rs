//! Decides, for each rule under a star, whether the search may commit to it and how it shares out a branch.

use super::normal::{Shape, is_invertible};
use crate::calculus::{Rule, Spec};
use crate::facts::{carries_one_way, has_many_values, tolerates_anything};
use pgeon_runtime::calculus::{Choice, Effect, Move, RuleId};

struct Judge<'s> {
    spec: &'s Spec,
    /// An extra formula on a branch never costs a proof.
    harmless: bool,
    asks_absence: bool,
}

pub(super) fn moves(spec: &Spec, shape: &Shape, laws: &mut Vec<String>) -> Result<Choice, String> {
    // What is committed depends on whether extra formulas harm, and that on what is a choice. Suppose they do not.
    let hopeful = Judge { spec, harmless: true, asks_absence: false }.choice(shape, true, &mut Vec::new())?;
    let rules = || hopeful.moves().into_iter().map(|it| (it, &spec.rules[it.rule.0]));
    let asks_absence = rules().any(|(_, rule)| rule.asks_absence());
    let unblockable = rules().all(|(it, rule)| it.weakening.is_some() || tolerates_anything(rule));
    let evident = !asks_absence && unblockable && !choice_hides(&hopeful);
    let harmless = !spec.multiset && (spec.monotone || evident);
    if harmless {
        let why = if evident { "no rule can be blocked by one" } else { "the spec claims `monotone`" };
        laws.push(format!("extra formulas never cost a proof: {why}"));
    }
    Judge { spec, harmless, asks_absence }.choice(shape, true, laws)
}

/// Whether a move that is not committed stands before a `||`, where a match of its own would hide what follows.
fn choice_hides(choice: &Choice) -> bool {
    match choice {
        Choice::Move(_) => false,
        Choice::Any(parts) => parts.iter().any(choice_hides),
        Choice::First(parts) => {
            parts.iter().any(choice_hides) || parts.iter().rev().skip(1).flat_map(Choice::moves).any(|it| !it.commit)
        }
    }
}

impl Judge<'_> {
    /// `forced` says that no choice is made while this has a match.
    fn choice(&self, shape: &Shape, forced: bool, laws: &mut Vec<String>) -> Result<Choice, String> {
        let mut all = |parts: &[Shape], forced: bool| {
            parts.iter().map(|it| self.choice(it, forced, laws)).collect::<Result<Vec<_>, _>>()
        };
        Ok(match shape {
            Shape::First(parts) => {
                let (mut choices, mut forced) = (Vec::new(), forced);
                for part in parts {
                    let choice = self.choice(part, forced, laws)?;
                    // One match of a later rule can enable this choice, which then comes before its other matches.
                    forced &= choice.moves().iter().all(|by| by.commit);
                    choices.push(choice);
                }
                Choice::First(choices)
            }
            Shape::Any(parts) => {
                let mut parts = all(parts, false)?;
                let closes = |it: &Move| it.commit && self.spec.rules[it.rule.0].right.is_empty();
                parts.sort_by_key(|part| (!part.moves().iter().any(closes), part.moves().iter().all(|it| !it.commit)));
                Choice::Any(parts)
            }
            Shape::Exhaust(rules) => {
                let parts = all(&rules.iter().map(|&rule| Shape::Rule(rule)).collect::<Vec<_>>(), forced)?;
                self.require_committed('!', &parts)?;
                laws.push("under a star, `r!` is `r` for a rule that is committed to".to_string());
                Choice::Any(parts)
            }
            Shape::Forced(step) => {
                let step = self.choice(step, false, laws)?;
                self.require_committed('?', std::slice::from_ref(&step))?;
                step
            }
            Shape::Weakened { weakening, rule } => {
                let names = (&self.spec.rules[*weakening].name, &self.spec.rules[*rule].name);
                if !self.harmless {
                    return Err(format!(
                        "`{}* ; {}` has to try every sub-branch, because an extra formula may cost a proof",
                        names.0, names.1
                    ));
                }
                laws.push(format!("`{}* ; {1}` is `{1}` on the largest sub-branch that it matches", names.0, names.1));
                Choice::jump(RuleId(*rule), Some(RuleId(*weakening)))
            }
            Shape::Rule(number) => {
                let rule = &self.spec.rules[*number];
                let greedy = self.harmless && rule.effect == Effect::Tree && !rule.right.is_empty();
                if greedy && !rule.tails().is_empty() {
                    laws.push(format!("the tails of `{}` carry over as much as they can", rule.name));
                }
                Choice::Move(Move {
                    rule: RuleId(*number),
                    commit: self.commits(rule, forced),
                    greedy,
                    weakening: None,
                })
            }
            Shape::Id | Shape::Sequence(_) | Shape::Star(_) | Shape::Again(_) => {
                return Err("it is not a choice of rules".to_string());
            }
        })
    }

    fn require_committed(&self, operator: char, parts: &[Choice]) -> Result<(), String> {
        parts.iter().flat_map(Choice::moves).find(|it| !it.commit).map_or(Ok(()), |open| {
            let name = &self.spec.rules[open.rule.0].name;
            Err(format!("`{operator}` fixes which matches of `{name}` are taken, and that rule is a choice"))
        })
    }

    fn commits(&self, rule: &Rule, forced: bool) -> bool {
        let invertible = is_invertible(rule, self.harmless);
        match rule.effect {
            Effect::Close => true,
            Effect::Replace => invertible && !has_many_values(rule),
            Effect::Tree => {
                rule.is_local()
                    && (rule.right.is_empty() || invertible && !has_many_values(rule) && carries_one_way(rule))
            }
            Effect::Keep => {
                let saturates = forced && !self.asks_absence && rule.generators().is_empty() && !self.spec.multiset;
                !rule.asks_absence() && (self.harmless || saturates)
            }
        }
    }
}
