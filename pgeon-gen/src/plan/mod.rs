//! The third stage: rewrites each strategy into a form that a fast engine can run, by laws with stated conditions.

mod engines;
mod explain;
pub(crate) mod facts;
mod moves;
mod normal;

pub use explain::explain;

use crate::calculus::{Named, Spec, Strategy, StrategyKind};
use crate::syntax::ast::Operator;
use pgeon_runtime::calculus::{Choice, Engine};

/// A strategy that runs on its own, and how.
pub struct Part<'s> {
    /// The strategy.
    pub strategy: &'s Strategy,
    /// The moves of the one star that it amounts to, if it does.
    pub moves: Option<Choice>,
    /// The laws that gave it that form.
    pub laws: Vec<String>,
    /// Each fast engine, best first, with the condition that keeps it from running this part, if any.
    pub engines: Vec<(Engine, Result<(), String>)>,
    /// The author claims that it closes every theorem.
    pub complete: bool,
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

fn part<'s>(spec: &Spec, strategy: &'s Strategy, complete: bool) -> Part<'s> {
    let mut laws = Vec::new();
    let moves = normal::one_star(spec, strategy, &mut laws).and_then(|shape| moves::moves(spec, &shape, &mut laws));
    let verdict = |check: fn(&Spec, &Choice) -> Result<(), String>| {
        moves.as_ref().map_err(Clone::clone).and_then(|moves| check(spec, moves))
    };
    let engines = vec![
        (Engine::Learning, verdict(engines::learning)),
        (Engine::Search, verdict(engines::search)),
        (Engine::Unification, verdict(engines::unification)),
    ];
    let mut seen = rustc_hash::FxHashSet::default();
    laws.retain(|law| moves.is_ok() && seen.insert(law.clone()));
    Part { strategy, moves: moves.ok(), laws, engines, complete }
}
