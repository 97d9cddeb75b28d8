//! Fixpoints that alternate, which no engine follows.
//!
//! The engines take it that an eventuality comes back only as a part of its own conclusions, and never from inside an
//! invariant. `often(A) ==> F (A ∧ X often(A))` breaks the first, since `often` makes the `F` anew. This module runs the
//! rules on their own premises, with metavariables as atoms, and looks for either case.

use crate::calculus::{Clause, Pattern, Rule, Slot, Spec};
use crate::diagnostics::Diagnostic;
use pgeon_runtime::term::Sym;
use rustc_hash::FxHashMap;

/// The search from one formula ends after this many, and passes over those with more symbols than the second number.
const MOST_FORMULAS: usize = 200;
const LARGEST_FORMULA: usize = 60;

/// It stands for the eventuality where its own rule brings it back.
const ITSELF: Pattern = Pattern::Meta(Slot::MAX, None);

/// One premise of a rule or a rewrite rule, without its signs.
struct Step<'s> {
    rule: &'s Rule,
    premise: &'s Pattern,
}

/// An eventuality that alternates with something else.
pub(crate) struct Alternation<'s> {
    eventuality: &'s Rule,
    /// A symbol that a problem must have for that to happen.
    pub symbol: Sym,
}

fn matches(pattern: &Pattern, formula: &Pattern, values: &mut FxHashMap<Slot, Pattern>) -> bool {
    match (pattern, formula) {
        (Pattern::Meta(slot, _), _) => values.entry(*slot).or_insert_with(|| formula.clone()) == formula,
        (Pattern::App(head, args), Pattern::App(other, others)) => {
            head == other && args.iter().zip(others).all(|(arg, other)| matches(arg, other, values))
        }
        _ => *pattern == Pattern::Wild,
    }
}

fn instantiate(pattern: &Pattern, values: &FxHashMap<Slot, Pattern>) -> Pattern {
    match pattern {
        Pattern::Meta(slot, _) => values.get(slot).cloned().unwrap_or(Pattern::Wild),
        Pattern::App(head, args) => Pattern::App(*head, args.iter().map(|arg| instantiate(arg, values)).collect()),
        Pattern::Wild | Pattern::Bound(_) => pattern.clone(),
    }
}

fn is_made_of(pattern: &Pattern, values: &FxHashMap<Slot, Pattern>) -> bool {
    let slots = pattern.slots();
    slots.is_empty() || slots.iter().any(|slot| values.contains_key(slot))
}

/// The formula with [`ITSELF`] in the place of an eventuality.
fn masked(formula: &Pattern, eventuality: &Pattern) -> Pattern {
    match formula {
        _ if formula == eventuality => ITSELF,
        Pattern::App(head, args) => Pattern::App(*head, args.iter().map(|arg| masked(arg, eventuality)).collect()),
        _ => formula.clone(),
    }
}

impl Step<'_> {
    /// What the rule makes of a formula, if it matches. That leaves out a conclusion which is made only of other things,
    /// as a cut formula is.
    fn conclusions(&self, formula: &Pattern) -> Option<Vec<Pattern>> {
        let mut values = FxHashMap::default();
        if !matches(self.premise, formula, &mut values) {
            return None;
        }
        for clause in &self.rule.clauses {
            if let Clause::Let(slot, pattern) = clause
                && is_made_of(pattern, &values)
            {
                values.insert(*slot, instantiate(pattern, &values));
            }
        }
        let mut conclusions = self.rule.conclusions();
        conclusions.retain(|conclusion| is_made_of(conclusion, &values));
        Some(conclusions.into_iter().map(|conclusion| instantiate(conclusion, &values)).collect())
    }

    /// Whether its rule is claimed to be an eventuality's, or with the flag unset an invariant's, and unfolds a formula.
    fn unfolds(&self, formula: &Pattern, is_eventuality: bool) -> bool {
        self.rule.recurrence.is_some_and(|recurrence| recurrence.is_eventuality == is_eventuality)
            && self.conclusions(formula).is_some()
    }
}

/// The signs are the symbols that stand above what some rule brings back, or above a formula of another type.
fn steps(spec: &Spec) -> Vec<Step<'_>> {
    let rules: Vec<&Rule> = spec.used_rules().into_iter().map(|rule| &spec.rules[rule]).chain(&spec.rewrites).collect();
    let mut signs = Vec::new();
    for rule in &rules {
        let above = rule.recurrence.map_or(0, |recurrence| recurrence.signs);
        signs.extend(rule.premises().into_iter().flat_map(Pattern::walk).take(above).filter_map(Pattern::head));
    }
    let is_sign = |head: &Sym| {
        signs.contains(head) || spec.signature.symbols[head.0 as usize].sort != spec.signature.formula_sort()
    };
    let mut steps = Vec::new();
    for rule in rules {
        for mut premise in rule.premises() {
            while let Pattern::App(head, args) = premise
                && let [.., inner] = &args[..]
                && is_sign(head)
            {
                premise = inner;
            }
            if premise.head().is_some() {
                steps.push(Step { rule, premise });
            }
        }
    }
    steps
}

/// Some formulas, their parts, what the rules conclude from those that `goes_on`, and so on.
fn reachable(steps: &[Step], mut waiting: Vec<Pattern>, goes_on: &dyn Fn(&Pattern) -> bool) -> Vec<Pattern> {
    let mut reached: Vec<Pattern> = Vec::new();
    while let Some(formula) = waiting.pop().filter(|_| reached.len() < MOST_FORMULAS) {
        let Pattern::App(_, args) = &formula else { continue };
        if reached.contains(&formula) || formula.walk().len() > LARGEST_FORMULA {
            continue;
        }
        if goes_on(&formula) {
            waiting.splice(0..0, steps.iter().filter_map(|step| step.conclusions(&formula)).flatten());
        }
        waiting.extend(args.iter().cloned());
        reached.push(formula);
    }
    reached
}

fn alternates(steps: &[Step], unfolding: &Step, eventuality: &Pattern) -> bool {
    let conclusions = unfolding.conclusions(eventuality).unwrap_or_default();
    let conclusions = conclusions.iter().map(|conclusion| masked(conclusion, eventuality)).collect();
    // An eventuality may be made anew by another that it is a part of, as both must end.
    let goes_on = |formula: &Pattern| !steps.iter().any(|step| step.unfolds(formula, true));
    let holds_it =
        |formula: &Pattern| formula.walk().contains(&&ITSELF) && steps.iter().any(|step| step.unfolds(formula, false));
    reachable(steps, conclusions, &goes_on).iter().any(|formula| formula == eventuality || holds_it(formula))
}

pub(crate) fn alternations(spec: &Spec) -> Vec<Alternation<'_>> {
    if !spec.has_eventualities() {
        return Vec::new();
    }
    let (steps, mut found) = (steps(spec), Vec::new());
    for start in &steps {
        let Some(symbol) = start.premise.walk().into_iter().rev().find_map(Pattern::head) else { continue };
        for formula in reachable(&steps, vec![start.premise.clone()], &|_| true) {
            for step in &steps {
                if step.unfolds(&formula, true) && alternates(&steps, step, &formula) {
                    found.push(Alternation { eventuality: step.rule, symbol });
                }
            }
        }
    }
    found
}

/// One warning for each eventuality that alternates.
pub(super) fn warnings(spec: &Spec) -> Vec<Diagnostic> {
    let found = alternations(spec);
    let mut warnings = Vec::new();
    for rule in &spec.rules {
        let own = found.iter().filter(|alternation| std::ptr::eq(alternation.eventuality, rule));
        let mut names: Vec<String> = own
            .map(|alternation| format!("`{}`", spec.signature.symbols[alternation.symbol.0 as usize].name))
            .collect();
        names.sort();
        names.dedup();
        if !names.is_empty() {
            let message = format!("the eventuality of `{}` alternates with another fixpoint", rule.name);
            let help = format!(
                "no engine follows that: on a problem with {}, \"open\" is GaveUp unless a model is checked",
                names.join(" or ")
            );
            warnings.push(Diagnostic::warning(rule.span, message, help));
        }
    }
    warnings
}
