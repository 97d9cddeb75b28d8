//! Brings a strategy into the form of one star over a choice of rules.
//!
//! A prover asks only whether the stream holds a closed state. For that question `;` and `&;` are the same, and so
//! are all strategies that reach the same states.

use crate::calculus::{Rule, Spec, Strategy, StrategyKind};
use crate::facts::{drops_something, is_weakening};
use crate::present::contexts;
use crate::syntax::ast::{Arrow, Operator};
use pgeon_runtime::calculus::Effect;

/// The most operators that a strategy may have once names are replaced by their definitions.
const LARGEST: usize = 2000;

/// A strategy with names replaced by their definitions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Id,
    Rule(usize),
    Exhaust(Vec<usize>),
    /// A tree rule after any number of applications of a weakening rule.
    Weakened {
        weakening: usize,
        rule: usize,
    },
    /// A choice that cannot be passed over where it has a match.
    Forced(Box<Shape>),
    Sequence(Vec<Shape>),
    First(Vec<Shape>),
    /// Without operands, `fail`.
    Any(Vec<Shape>),
    Star(Box<Shape>),
    /// A call of a strategy from within itself.
    Again(usize),
}

struct Inliner<'s> {
    spec: &'s Spec,
    open: Vec<usize>,
    size: usize,
}

impl Inliner<'_> {
    fn shape(&mut self, strategy: &Strategy) -> Result<Shape, String> {
        self.size += 1;
        if self.size > LARGEST {
            return Err("the strategy is too large to analyse".to_string());
        }
        pgeon_runtime::deep(|| {
            Ok(match &strategy.kind {
                StrategyKind::Id => Shape::Id,
                StrategyKind::Fail => Shape::Any(Vec::new()),
                StrategyKind::Rule(rule) => Shape::Rule(*rule),
                StrategyKind::Exhaust(rules) => Shape::Exhaust(rules.clone()),
                StrategyKind::Call(named) if self.open.contains(named) => Shape::Again(*named),
                StrategyKind::Call(named) => {
                    self.open.push(*named);
                    let shape = self.shape(&self.spec.strategies[*named].body)?;
                    self.open.pop();
                    shape
                }
                StrategyKind::Star(inner) => Shape::Star(Box::new(self.shape(inner)?)),
                StrategyKind::Optional(inner) => first(vec![self.shape(inner)?, Shape::Id]),
                StrategyKind::Binary(operator, left, right) => {
                    let both = vec![self.shape(left)?, self.shape(right)?];
                    match operator {
                        Operator::OrElse => first(both),
                        Operator::FairOr => any(both),
                        Operator::Then | Operator::FairThen => sequence(self.spec, both),
                    }
                }
            })
        })
    }
}

fn single(mut parts: Vec<Shape>, many: fn(Vec<Shape>) -> Shape) -> Shape {
    if parts.len() == 1 { parts.remove(0) } else { many(parts) }
}

fn first(parts: Vec<Shape>) -> Shape {
    let mut flat: Vec<Shape> =
        parts.into_iter().flat_map(|part| if let Shape::First(inner) = part { inner } else { vec![part] }).collect();
    flat.retain(|part| *part != Shape::Any(Vec::new()));
    flat.truncate(
        flat.iter().position(|part| matches!(part, Shape::Id | Shape::Star(_))).map_or(usize::MAX, |place| place + 1),
    );
    if flat.is_empty() { Shape::Any(flat) } else { single(flat, Shape::First) }
}

fn any(parts: Vec<Shape>) -> Shape {
    let mut flat = Vec::new();
    for part in parts.into_iter().flat_map(operands) {
        flat.extend(Some(part).filter(|part| !flat.contains(part)));
    }
    single(flat, Shape::Any)
}

fn operands(shape: Shape) -> Vec<Shape> {
    if let Shape::Any(inner) = shape { inner } else { vec![shape] }
}

fn sequence(spec: &Spec, parts: Vec<Shape>) -> Shape {
    let mut flat: Vec<Shape> = Vec::new();
    for part in parts.into_iter().flat_map(|part| if let Shape::Sequence(inner) = part { inner } else { vec![part] }) {
        let weakening = match flat.last() {
            Some(Shape::Star(inner)) => match **inner {
                Shape::Rule(rule) if is_weakening(&spec.rules[rule]) => Some(rule),
                _ => None,
            },
            _ => None,
        };
        let weakened = |it: Shape| match it {
            Shape::Rule(rule) if spec.rules[rule].effect == Effect::Tree => {
                Some(Shape::Weakened { weakening: weakening?, rule })
            }
            _ => None,
        };
        match operands(part.clone()).into_iter().map(weakened).collect::<Option<Vec<Shape>>>() {
            Some(jumps) if weakening.is_some() => {
                flat.pop();
                flat.push(any(jumps));
            }
            _ if part == Shape::Id => {}
            _ => flat.push(part),
        }
    }
    if flat.is_empty() { Shape::Id } else { single(flat, Shape::Sequence) }
}

/// The operands of a `||` that ends in `id`, without that.
fn optional(shape: &Shape) -> Option<Shape> {
    match shape {
        Shape::First(parts) if parts.last() == Some(&Shape::Id) => Some(first(parts[..parts.len() - 1].to_vec())),
        _ => None,
    }
}

/// The choice whose star holds a closed state exactly if the strategy's stream does, or why there is none.
pub(super) fn one_star(spec: &Spec, strategy: &Strategy, laws: &mut Vec<String>) -> Result<Shape, String> {
    let own = spec.strategies.iter().position(|named| std::ptr::eq(&named.body, strategy));
    let called = if let StrategyKind::Call(named) = strategy.kind { Some(named) } else { None };
    let mut shape = Inliner { spec, open: own.into_iter().collect(), size: 0 }.shape(strategy)?;
    if let Some(step) = own.into_iter().chain(called).find_map(|named| repeated(spec, &shape, named)) {
        laws.push("a strategy that ends by calling itself, as in `s : (a ; s)?`, is `a*`".to_string());
        shape = Shape::Star(Box::new(step));
    }
    let items = if let Shape::Sequence(items) = shape { items } else { vec![shape] };
    if let [Shape::Star(expansion), Shape::Star(closure)] = &items[..]
        && let (Ok(expansion), Ok(closure)) = (flatten(expansion, laws), flatten(closure, laws))
        && rules_in(&closure).is_some_and(|rules| rules.iter().all(|&rule| spec.rules[rule].right.is_empty()))
    {
        laws.push("`a* ; c*` is `(a &| c)*`, because the rules of `c` only close branches".to_string());
        return Ok(any(vec![expansion, closure]));
    }
    let mut failure =
        "it is not one repetition: it must be a star, with at most stars of the same rules around it".to_string();
    for (place, item) in items.iter().enumerate() {
        let Shape::Star(body) = item else { continue };
        match around(spec, body, &items[..place], &items[place + 1..], laws) {
            Ok(Some(choice)) => return Ok(choice),
            Ok(None) => {}
            Err(reason) => failure = reason,
        }
    }
    Err(failure)
}

/// The step of `s : (a ; s)?`, of `s : id &| (a ; s)` and of `s : a ; s?`.
fn repeated(spec: &Spec, shape: &Shape, named: usize) -> Option<Shape> {
    let (body, last) = match (optional(shape), shape) {
        (Some(body), _) => (body, Shape::Again(named)),
        (None, Shape::Any(parts)) if parts.len() == 2 && parts.contains(&Shape::Id) => {
            (parts.iter().find(|part| **part != Shape::Id)?.clone(), Shape::Again(named))
        }
        _ => (shape.clone(), Shape::First(vec![Shape::Again(named), Shape::Id])),
    };
    let Shape::Sequence(mut items) = body else { return None };
    (items.pop() == Some(last)).then(|| sequence(spec, items))
}

/// The choice for `before ; body* ; after`, if the items around the star add nothing to it.
fn around(
    spec: &Spec,
    body: &Shape,
    before: &[Shape],
    after: &[Shape],
    laws: &mut Vec<String>,
) -> Result<Option<Shape>, String> {
    let optional_steps_before: Vec<Shape> = before.iter().filter_map(optional).collect();
    let before: Option<Vec<Shape>> = before.iter().filter(|it| optional(it).is_none()).map(starred).collect();
    let (Some(before), Some(last)) =
        (before, after.iter().map(|it| starred(it).or(optional(it))).collect::<Option<Vec<Shape>>>())
    else {
        return Ok(None);
    };
    let choice = match body {
        Shape::Sequence(items) if !items.iter().all(|item| matches!(item, Shape::Star(_))) => {
            let trailing: Vec<Shape> = after.iter().filter_map(starred).collect();
            one_step(spec, items, &before, &trailing, laws)
                .or_else(|reason| optional_steps(items, laws).ok_or(reason))?
        }
        _ => flatten(body, laws)?,
    };
    let (known, own) = (operands(choice.clone()), rules_in(&choice).unwrap_or_default());
    let loses_nothing = |rule: &usize| {
        let rule_itself = &spec.rules[*rule];
        let invertible = is_invertible(rule_itself, spec.monotone && !spec.multiset);
        own.contains(rule) && rule_itself.is_local() && (invertible || rule_itself.right.is_empty())
    };
    let is_harmless = |part: &Shape| rules_in(part).is_some_and(|rules| rules.iter().all(loses_nothing));
    let mut others: Vec<Shape> =
        before.into_iter().chain(last).flat_map(operands).filter(|it| !known.contains(it)).collect();
    others.extend(optional_steps_before);
    let absorbed = others.iter().all(is_harmless);
    laws.extend(
        (absorbed && !others.is_empty())
            .then(|| "invertible rules of the star add nothing before or after it".to_string()),
    );
    Ok(absorbed.then_some(choice))
}

/// The rules of a plain choice.
fn rules_in(shape: &Shape) -> Option<Vec<usize>> {
    match shape {
        Shape::Rule(rule) => Some(vec![*rule]),
        Shape::Exhaust(rules) => Some(rules.clone()),
        Shape::First(parts) | Shape::Any(parts) => {
            parts.iter().map(rules_in).collect::<Option<Vec<_>>>().map(|it| it.concat())
        }
        _ => None,
    }
}

/// The choice of an item that is a star.
fn starred(item: &Shape) -> Option<Shape> {
    if let Shape::Star(inner) = item { flatten(inner, &mut Vec::new()).ok() } else { None }
}

/// The choice for a repeated sequence of one step and stars of one choice, given the stars around the repetition.
fn one_step(
    spec: &Spec,
    items: &[Shape],
    leading: &[Shape],
    trailing: &[Shape],
    laws: &mut Vec<String>,
) -> Result<Shape, String> {
    let split = items.iter().position(|item| !matches!(item, Shape::Star(_))).unwrap_or(0);
    let stars: Option<Vec<Shape>> = items[..split].iter().chain(&items[split + 1..]).map(starred).collect();
    let stars = stars.filter(|stars| stars.iter().all(|star| *star == stars[0])).ok_or(SEQUENCE)?;
    let (skippable, inner) = (optional(&items[split]), &stars[0]);
    let (leads, trails) = (leading.contains(inner), trailing.contains(inner));
    if split == 0 && !leads {
        return Err(
            "in `(b ; a*)*` every derivation starts with `b`; write `a* ; (b ; a*)*` to let it start with `a`".into()
        );
    }
    // A proof may end with the inner star's rules, or have no others.
    let ends = split + 1 < items.len() || skippable.is_some() || trails;
    let law = match () {
        () if ends && (skippable.is_some() || leads || trails) => "`(a* ; b)* ; a*` is `(a &| b)*`",
        () if !may_close(spec, inner) => "`(a* ; b)*` is `(a &| b)*`, because no rule of `a` closes a branch",
        () => {
            return Err(
                "in `(a* ; b)*` every derivation ends with `b`; write `(a* ; b)* ; a*` to let it end with `a`".into()
            );
        }
    };
    let step = skippable.unwrap_or(items[split].clone());
    is_choice(&step)?;
    laws.push(law.to_string());
    Ok(any(vec![inner.clone(), step]))
}

/// The choice for a repeated sequence of stars and of steps with `?`.
fn optional_steps(items: &[Shape], laws: &mut Vec<String>) -> Option<Shape> {
    let forced =
        |item: &Shape| optional(item).filter(|step| is_choice(step).is_ok()).map(|it| Shape::Forced(it.into()));
    let parts = items.iter().map(|item| starred(item).or_else(|| forced(item))).collect::<Option<_>>()?;
    laws.push("`(a? ; b?)*` is `(a &| b)*` for rules that are committed to".to_string());
    Some(any(parts))
}

/// Whether some rule of a choice can leave fewer branches than it found.
fn may_close(spec: &Spec, choice: &Shape) -> bool {
    let closes = |rule: &usize| spec.rules[*rule].right.is_empty() || !spec.rules[*rule].is_local();
    match choice {
        Shape::Rule(rule) | Shape::Weakened { rule, .. } => closes(rule),
        Shape::Exhaust(rules) => rules.iter().any(closes),
        Shape::First(parts) | Shape::Any(parts) => parts.iter().any(|part| may_close(spec, part)),
        _ => true,
    }
}

const SEQUENCE: &str = "a sequence under the star ties rules together, which may be on different branches";

/// The choice whose star is the star of `body`.
fn flatten(body: &Shape, laws: &mut Vec<String>) -> Result<Shape, String> {
    let all = |parts: &[Shape], laws: &mut Vec<String>| {
        parts.iter().map(|part| flatten(part, laws)).collect::<Result<_, _>>().map(any)
    };
    match body {
        Shape::Id => Ok(Shape::Any(Vec::new())),
        Shape::Star(inner) => {
            laws.push("`(a*)*` is `a*`, and `(a* ; b*)*` is `(a &| b)*`".to_string());
            flatten(inner, laws)
        }
        Shape::Any(parts) => all(parts, laws),
        Shape::Sequence(items) if items.iter().all(|item| matches!(item, Shape::Star(_))) => all(items, laws),
        _ => match optional(body) {
            Some(inner) => flatten(&inner, laws),
            None => is_choice(body).map(|()| body.clone()),
        },
    }
}

fn is_choice(shape: &Shape) -> Result<(), String> {
    match shape {
        Shape::Rule(_) | Shape::Exhaust(_) | Shape::Weakened { .. } => Ok(()),
        Shape::First(parts) | Shape::Any(parts) => parts.iter().try_for_each(is_choice),
        Shape::Forced(inner) => is_choice(inner),
        Shape::Sequence(_) => Err(SEQUENCE.to_string()),
        Shape::Again(_) => Err("it is recursive, in a way that is not a star".to_string()),
        Shape::Id | Shape::Star(_) => {
            Err("an operand of `||` can yield a state without applying a rule, or by applying many".to_string())
        }
    }
}

/// Whether a rule's arrow promises that it loses no proof. One that only adds formulas counts as `-->`: what it adds
/// may block another rule, unless extra formulas are `harmless`.
pub(super) fn is_invertible(rule: &Rule, harmless: bool) -> bool {
    let may_add = harmless && !rule.asks_absence();
    rule.written.arrow == Arrow::Replace && !drops_something(rule) && (may_add || !contexts::only_adds(rule))
}
