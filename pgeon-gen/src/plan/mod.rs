//! The fourth stage: rewrites each strategy into a form that a fast engine can run, by laws with stated conditions.

mod engines;
mod explain;
mod fragment;
mod helpers;
mod moves;
mod normal;
mod unclaimed;

pub use explain::{explain, explain_rule};
pub use helpers::Helper;

use crate::calculus::{Named, Pattern, Rule, Spec, Strategy, StrategyKind, Tail};
use crate::check::alternation::alternations;
use crate::facts::tolerates_anything;
use crate::present::{Hindrance, Labels, claims, contexts, labels};
use crate::syntax::ast::Operator;
use pgeon_runtime::calculus::{Choice, Effect, Engine, Linked};
use pgeon_runtime::engines as links;
use pgeon_runtime::term::Sym;
use std::borrow::Cow;

/// A strategy that runs on its own, and how.
pub struct Part<'s> {
    /// The strategy.
    pub strategy: &'s Strategy,
    /// The moves of the one star that it amounts to, or that is its last phase.
    pub moves: Option<Choice>,
    /// What runs on streams before that phase.
    pub first_phase: Option<&'s Strategy>,
    /// The laws that gave it that form.
    pub laws: Vec<String>,
    /// What keeps further laws from applying.
    pub hindrances: Vec<Hindrance>,
    /// How the engines see the rules.
    pub presentation: Presentation,
    /// Each fast engine, best first, with the condition that keeps it from running this part, if any.
    pub engines: Vec<(Engine, Result<(), String>)>,
    /// What it comes to on a problem that has none of these symbols, where that lets a law on labels apply or no
    /// fixpoints alternate.
    pub simpler: Option<(Vec<Sym>, Box<Part<'s>>)>,
    /// What works beside the engine.
    pub helpers: Vec<Helper>,
    /// The author claims that it closes every theorem.
    pub complete: bool,
}

/// What the laws of [`present`](crate::present) have found. The runtime's `Presentation` says what each field means.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs)]
pub struct Presentation {
    pub heads: Vec<Sym>,
    pub contexts: Vec<(usize, Effect)>,
    pub labels: Option<Labels>,
    pub monotone: bool,
}

/// The parts of a strategy: the operands of a `&|` at its top, or else the whole.
pub fn plan<'s>(spec: &'s Spec, named: &'s Named) -> Vec<Part<'s>> {
    let (mut stack, mut operands) = (vec![&named.body], Vec::new());
    while let Some(strategy) = stack.pop() {
        match &strategy.kind {
            StrategyKind::Binary(Operator::FairOr, left, right) => stack.extend([&**right, &**left]),
            _ => operands.push(strategy),
        }
    }
    let claimed = |it: &Strategy| matches!(it.kind, StrategyKind::Call(other) if spec.strategies[other].complete);
    let whole = part(spec, &named.body, named.complete || claimed(&named.body));
    if operands.len() == 1 || whole.moves.is_some() {
        return vec![whole];
    }
    let parts: Vec<Part> = operands.iter().map(|operand| part(spec, operand, claimed(operand))).collect();
    // A portfolio is worth its threads only if some part is a search in itself.
    if parts.iter().any(|part| part.moves.is_some()) { parts } else { vec![whole] }
}

fn part<'s>(spec: &'s Spec, strategy: &'s Strategy, complete: bool) -> Part<'s> {
    let mut part = Part::new(strategy, complete);
    let mut shape = normal::one_star(spec, strategy, &mut part.laws);
    let last_phase = phases(spec, strategy).filter(|_| shape.is_err());
    if let Some((first, last)) = last_phase {
        part.laws = vec!["only the last phase is one star: what comes before it runs on streams".to_string()];
        shape = normal::one_star(spec, last, &mut part.laws).inspect(|_| part.first_phase = Some(first)).or(shape);
    }
    let seen = if part.first_phase.is_some() { Cow::Borrowed(spec) } else { part.without_contexts(spec) };
    let moves = shape.and_then(|shape| moves::moves(&seen, &shape, &mut part.laws));
    part.engines = match (&moves, part.first_phase) {
        (Err(reason), _) => engines::FAST.map(|engine| (engine, Err(reason.clone()))).into(),
        (Ok(moves), Some(first)) => engines::after(&seen, first, moves),
        (Ok(moves), None) => part.judge(&seen, moves),
    };
    if spec.has_eventualities() {
        part.engines.iter_mut().for_each(|(engine, verdict)| {
            *verdict = engines::with_eventualities(&seen, *engine, &moves).and(verdict.clone())
        });
    }
    part.simpler = match &moves {
        Ok(_) if part.first_phase.is_some() => None,
        Ok(moves) if spec.has_eventualities() => part.without_alternation(spec, moves),
        Ok(moves) => part.without_terms(&seen, moves),
        Err(_) => None,
    };
    let mut listed = rustc_hash::FxHashSet::default();
    part.laws.retain(|law| moves.is_ok() && listed.insert(law.clone()));
    part.moves = moves.ok();
    part
}

/// What comes before the last `;` or `&;` of a strategy, and what comes after it.
fn phases<'s>(spec: &'s Spec, strategy: &'s Strategy) -> Option<(&'s Strategy, &'s Strategy)> {
    let called = |it: &&Strategy| {
        if let StrategyKind::Call(named) = it.kind { Some(&spec.strategies[named].body) } else { None }
    };
    match &std::iter::successors(Some(strategy), called).take(spec.strategies.len() + 1).last()?.kind {
        StrategyKind::Binary(Operator::Then | Operator::FairThen, first, last) => Some((first, last)),
        _ => None,
    }
}

impl<'p> Part<'p> {
    fn new(strategy: &'p Strategy, complete: bool) -> Self {
        let (moves, first_phase, laws, hindrances, presentation, engines, simpler, helpers) = Default::default();
        Part { strategy, moves, first_phase, laws, hindrances, presentation, engines, simpler, helpers, complete }
    }

    /// The engines that can run it, best first.
    pub fn fitting(&self) -> Vec<Engine> {
        self.engines.iter().filter(|it| it.1.is_ok()).map(|it| it.0).collect()
    }

    /// The least code of the runtime that can be its engines and helpers, each with its name there.
    pub(crate) fn linked(&self, spec: &Spec) -> Vec<Linked> {
        let rules = self.moves.iter().flat_map(Choice::moves).map(|it| &spec.rules[it.rule.0]);
        let takes_terms = rules.flat_map(Rule::generators).any(|it| !it.invents() && !it.is_analytic());
        let engines = self.fitting().into_iter().map(|engine| match engine {
            Engine::Learning if spec.has_eventualities() => links::LEARNING_WITH_EVENTUALITIES,
            Engine::Learning if takes_terms => links::LEARNING_WITH_INSTANCES,
            Engine::Learning => links::LEARNING,
            Engine::Unification => links::UNIFICATION,
            _ => links::SEARCH,
        });
        let helpers = self.helpers.iter().filter(|_| engines.len() > 0).map(|helper| match helper {
            Helper::FiniteModels => links::FINITE_MODELS,
            Helper::Saturation => links::SATURATION,
            Helper::Scopes => links::LEARNING_IN_SCOPES,
        });
        engines.clone().chain(helpers).chain(self.alternates(spec).then_some(links::ALTERNATION)).collect()
    }

    /// If fixpoints can alternate, the same part for the problems in which they do not.
    fn without_alternation(&self, spec: &Spec, moves: &Choice) -> Option<(Vec<Sym>, Box<Self>)> {
        let mut symbols: Vec<Sym> = alternations(spec).into_iter().map(|found| found.symbol).collect();
        symbols.sort_unstable();
        symbols.dedup();
        if symbols.is_empty() || self.fitting().is_empty() {
            return None;
        }
        let part = Part {
            moves: Some(moves.clone()),
            presentation: self.presentation.clone(),
            engines: self.engines.clone(),
            ..Part::new(self.strategy, self.complete)
        };
        Some((symbols, part.into()))
    }

    /// Whether its open answers need a model, because fixpoints can alternate.
    fn alternates(&self, spec: &Spec) -> bool {
        spec.has_eventualities() && self.simpler.is_some()
    }

    /// The part without its rules for terms, if learning can do more with the others.
    fn without_terms(&self, spec: &Spec, moves: &Choice) -> Option<(Vec<Sym>, Box<Self>)> {
        let (symbols, moves) = fragment::without_terms(spec, moves)?;
        let mut part = Part { presentation: self.presentation.clone(), ..Part::new(self.strategy, self.complete) };
        part.engines = part.judge(spec, &moves);
        part.moves = Some(moves);
        let gains = part.presentation.labels.is_some() || self.engines[0].1.is_err();
        (gains && part.engines[0].1.is_ok()).then(|| (symbols, part.into()))
    }

    /// The spec as the engines see it. A rule that no formula on a branch can block gets a tail that says so.
    fn without_contexts<'s>(&mut self, spec: &'s Spec) -> Cow<'s, Spec> {
        let (heads, mut seen, mut names) = (contexts::heads(spec), Cow::Borrowed(spec), Vec::new());
        for number in spec.rules_of(self.strategy) {
            let (rule, heads) = (&spec.rules[number], heads.as_deref());
            if !tolerates_anything(rule) && contexts::is_unblockable(rule, heads) {
                self.presentation.heads = heads.unwrap_or_default().to_vec();
                let (slot, pattern) = (usize::MAX, Pattern::Wild);
                seen.to_mut().rules[number].left[0].tails.push(Tail { slot, pattern, constraints: Vec::new() });
            }
            self.hindrances.extend(contexts::hindrance(spec, rule, heads));
            if let Some(form) = contexts::presented(spec, rule, heads) {
                self.presentation.contexts.push((number, form.effect));
                names.push(rule.name.as_str());
                seen.to_mut().rules[number] = form;
            }
        }
        self.laws
            .extend((!names.is_empty()).then(|| format!("contexts: these are branch rules: {}", names.join(", "))));
        seen
    }

    /// Applies the laws on labels and claims, and says which engines can run the moves.
    fn judge(&mut self, spec: &Spec, moves: &Choice) -> Vec<(Engine, Result<(), String>)> {
        let numbers: Vec<usize> = moves.moves().iter().map(|it| it.rule.0).collect();
        let (labels, hindrance) = labels::analyse(spec, &numbers);
        let learning = engines::learning(spec, moves, labels.as_ref().filter(|labels| labels.are_worlds));
        let (helpers, obstacle) = helpers::judge(spec, moves, learning.is_ok());
        self.hindrances.extend(hindrance.filter(|_| helpers.is_empty()).into_iter().chain(obstacle));
        self.helpers = helpers;
        if learning.is_ok() && engines::unification(spec, moves).is_err() {
            let law = |labels: &Labels| match labels.are_worlds {
                true => "labels: each is a world, and a rule that makes one is a jump".to_string(),
                false => "labels: old ones are tried before a new one is made".to_string(),
            };
            self.laws.extend(labels.as_ref().map(law));
            self.presentation.labels = labels;
            let rules: Vec<_> = numbers.iter().map(|&number| &spec.rules[number]).collect();
            match claims::rivals(spec, &rules).filter(|_| !spec.monotone) {
                Some((replacer, other)) => self.hindrances.push(unclaimed::gain(replacer, other)),
                None => self.presentation.monotone = !spec.monotone,
            }
            self.laws
                .extend(self.presentation.monotone.then(|| "claims: `monotone` follows from the rules".to_string()));
        }
        engines::FAST
            .into_iter()
            .zip([learning, engines::search(spec, moves), engines::unification(spec, moves)])
            .collect()
    }
}
