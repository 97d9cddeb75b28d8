//! A strategy and its plan, as generated code states them.

use crate::plan::{Choice, Engine, Linked};
use pgeon_core::calculus::Strategy;
use pgeon_core::rules::{Effect, RuleId};
use pgeon_core::term::{Sort, Sym};
use std::sync::Arc;

/// The rules of a calculus that treats all labels alike.
#[derive(Clone, Copy, Debug)]
pub struct Labels {
    /// The type of labels.
    pub sort: Sort,
    /// The arguments that lead from the top of a formula to its labels, each as a symbol and a place.
    pub spine: &'static [(Sym, usize)],
    /// The rules that make a new label, and edges to it.
    pub witnesses: &'static [RuleId],
    /// Whether a label is a world. Each rule is then in one of these lists, or speaks of one label at most. If not,
    /// the lists that follow are empty.
    pub are_worlds: bool,
    /// The rules that act along an edge, each with the place of its premise about the edge's start.
    pub flows: &'static [(RuleId, usize)],
    /// The rules whose only premise is an edge.
    pub inclusions: &'static [RuleId],
    /// The rules that make a relation transitive.
    pub chains: &'static [RuleId],
}

/// How the fast engines see the rules, where that is not as they are written.
#[derive(Clone, Copy, Debug, Default)]
pub struct Presentation {
    /// If there are any, the plan holds only while each formula of the first branch has one of these on top.
    pub heads: &'static [Sym],
    /// The rules whose tails only say that the rest of the branch stays, each with what it does without them.
    pub contexts: &'static [(RuleId, Effect)],
    /// How the rules use labels.
    pub labels: Option<Labels>,
    /// What the claim `monotone` promises follows from the rules.
    pub monotone: bool,
}

/// A strategy that runs on its own, beside the other parts of a portfolio.
#[derive(Clone, Debug)]
pub struct Part {
    /// Its meaning.
    pub strategy: Arc<Strategy>,
    /// The same as one star over moves; empty if no law gives it that form.
    pub moves: Choice,
    /// What comes before that star, if the star is only its last phase.
    pub first_phase: Option<Arc<Strategy>>,
    /// The engines whose conditions it meets, best first.
    pub engines: &'static [Engine],
    /// Their code.
    pub linked: &'static [Linked],
    /// How they see the rules.
    pub presentation: Presentation,
    /// What it comes to on a problem that has none of these symbols.
    pub simpler: Option<(&'static [Sym], Box<Part>)>,
    /// The author claims that this part alone closes every theorem.
    pub complete: bool,
}

impl Part {
    /// A part that links every engine that this prover has.
    pub fn new(strategy: Strategy, moves: Choice, engines: &'static [Engine]) -> Self {
        Part::linking(strategy, moves, engines, crate::links::ALL_ENGINES)
    }

    /// A part with these fields.
    pub fn linking(strategy: Strategy, moves: Choice, engines: &'static [Engine], linked: &'static [Linked]) -> Self {
        Part {
            strategy: strategy.into(),
            moves,
            first_phase: None,
            engines,
            linked,
            presentation: Presentation::default(),
            simpler: None,
            complete: false,
        }
    }

    /// The same, with its moves as the phase after this one.
    pub fn after(self, first_phase: Strategy) -> Self {
        Part { first_phase: Some(first_phase.into()), ..self }
    }

    /// The same, with its rules seen in this way.
    pub fn presented(self, presentation: Presentation) -> Self {
        Part { presentation, ..self }
    }

    /// The same, but `simpler` runs in its place on a problem that has none of these symbols.
    pub fn without(self, symbols: &'static [Sym], simpler: Part) -> Self {
        Part { simpler: Some((symbols, simpler.into())), ..self }
    }

    /// The same, claimed to be complete.
    pub fn complete(self) -> Self {
        Part { complete: true, ..self }
    }
}

/// A strategy of the spec.
#[derive(Clone)]
pub struct Named {
    /// Its name.
    pub name: &'static str,
    /// Its meaning.
    pub strategy: Arc<Strategy>,
    /// Faster ways to its answer: one for each operand of a `&|` at its top.
    pub plan: Vec<Part>,
    /// The author claims that it closes every theorem.
    pub complete: bool,
}

impl Named {
    /// A strategy with its plan.
    pub fn new(name: &'static str, strategy: Strategy, plan: Vec<Part>) -> Self {
        Named { name, strategy: strategy.into(), plan, complete: false }
    }

    /// The same, claimed to be complete.
    pub fn complete(self) -> Self {
        Named { complete: true, ..self }
    }
}
