//! A rule as plain lists of patterns, which can be changed and written out again.

use pgeon_gen::Spec;
use pgeon_gen::calculus::{Item, Pattern, Rule};
use pgeon_runtime::calculus::Effect;
use pgeon_runtime::term::Kind;
use std::collections::BTreeMap;

#[derive(Clone)]
pub struct Schema {
    pub premises: Vec<Pattern>,
    pub branches: Vec<Vec<Pattern>>,
    pub replaces: bool,
}

pub type Values = BTreeMap<usize, Pattern>;

pub fn has_binder(spec: &Spec, pattern: &Pattern) -> bool {
    let mut heads = pattern.walk().into_iter().filter_map(Pattern::head);
    heads.any(|sym| matches!(spec.signature.symbols[sym.0 as usize].kind, Kind::Binder(_)))
}

/// A pattern without binders, in the core syntax.
pub fn text(spec: &Spec, pattern: &Pattern) -> String {
    match pattern {
        Pattern::Meta(slot, _) => format!("M{slot}"),
        Pattern::App(sym, args) => {
            let args: Vec<String> = args.iter().map(|arg| text(spec, arg)).collect();
            format!("{}({})", spec.signature.symbols[sym.0 as usize].name, args.join(", "))
        }
        Pattern::Wild | Pattern::Bound(_) => "_".to_string(),
    }
}

pub fn list(spec: &Spec, patterns: &[Pattern]) -> String {
    patterns.iter().map(|pattern| text(spec, pattern)).collect::<Vec<_>>().join(" ; ")
}

/// The pattern with something else for each metavariable.
pub fn map(pattern: &Pattern, value: &dyn Fn(usize) -> Pattern) -> Pattern {
    match pattern {
        Pattern::Meta(slot, _) => value(*slot),
        Pattern::App(sym, args) => Pattern::App(*sym, args.iter().map(|arg| map(arg, value)).collect()),
        other => other.clone(),
    }
}

pub fn shifted(pattern: &Pattern, by: usize) -> Pattern {
    map(pattern, &|slot| Pattern::Meta(slot + by, None))
}

pub fn resolved(pattern: &Pattern, values: &Values) -> Pattern {
    map(pattern, &|slot| values.get(&slot).map_or(Pattern::Meta(slot, None), |value| resolved(value, values)))
}

/// Extends `values` so that two patterns without `_` become equal.
pub fn unify(one: &Pattern, other: &Pattern, values: &mut Values) -> bool {
    match (resolved(one, values), resolved(other, values)) {
        (one, other) if one == other => true,
        (Pattern::Meta(slot, _), value) | (value, Pattern::Meta(slot, _)) => {
            !value.slots().contains(&slot) && values.insert(slot, value).is_none()
        }
        (Pattern::App(head, ones), Pattern::App(other_head, others)) => {
            head == other_head && ones.iter().zip(&others).all(|(one, other)| unify(one, other, values))
        }
        _ => false,
    }
}

impl Schema {
    /// `None` unless the rule has no clauses and no binders, and no tails other than contexts.
    pub fn of(spec: &Spec, rule: &Rule) -> Option<Schema> {
        let keeps_tails = |items: &Vec<Item>| {
            let mut tails = rule.tails().into_iter().enumerate();
            tails.all(|(number, tail)| items.contains(&Item::Tail(number, Vec::new(), tail.pattern.clone())))
                && items.iter().filter(|item| matches!(item, Item::Tail(..))).count() == rule.tails().len()
        };
        let has_contexts = spec.signature.has_many_conclusions && rule.right.iter().all(keeps_tails);
        let is_plain = rule.clauses.is_empty() && rule.is_local() && (rule.effect != Effect::Tree || has_contexts);
        if !is_plain || rule.premises().into_iter().chain(rule.conclusions()).any(|part| has_binder(spec, part)) {
            return None;
        }
        let formulas = |items: &Vec<Item>| {
            let formula = |item: &Item| if let Item::Formula(pattern) = item { Some(pattern.clone()) } else { None };
            items.iter().filter_map(formula).collect()
        };
        Some(Schema {
            premises: rule.premises().into_iter().cloned().collect(),
            branches: rule.right.iter().map(formulas).collect(),
            replaces: rule.effect != Effect::Keep && rule.written.arrow != pgeon_gen::syntax::ast::Arrow::Keep,
        })
    }

    pub fn map(&self, change: &dyn Fn(&Pattern) -> Pattern) -> Schema {
        let all = |patterns: &Vec<Pattern>| patterns.iter().map(change).collect();
        Schema { premises: all(&self.premises), branches: self.branches.iter().map(all).collect(), ..*self }
    }

    /// Its declaration. `context` is added to both sides.
    pub fn declaration(&self, spec: &Spec, name: &str, context: &str) -> String {
        let branches: Vec<String> = self.branches.iter().map(|branch| list(spec, branch) + context).collect();
        let arrow = match (branches.is_empty(), self.replaces) {
            (true, _) => "==X",
            (false, true) => "==>",
            (false, false) => "-->",
        };
        format!("rule {name} : {}{context} {arrow} {}", list(spec, &self.premises), branches.join(" | "))
    }
}
