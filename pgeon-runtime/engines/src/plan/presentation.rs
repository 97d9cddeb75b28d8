//! How the fast engines are to see the rules.

use pgeon_core::rules::{Effect, RuleId};
use pgeon_core::term::{Sort, Sym};

/// The rules of a calculus that treats all labels alike.
#[derive(Clone, Debug)]
pub struct Labels {
    /// The type of labels.
    pub sort: Sort,
    /// The arguments that lead from the top of a formula to its labels, each as a symbol and a place.
    pub spine: Vec<(Sym, usize)>,
    /// The rules that make a new label, and edges to it.
    pub witnesses: Vec<RuleId>,
    /// Whether a label is a world. Each rule is then in one of these lists, or speaks of one label at most. If not,
    /// the lists that follow are empty.
    pub are_worlds: bool,
    /// The rules that act along an edge, each with the place of its premise about the edge's start.
    pub flows: Vec<(RuleId, usize)>,
    /// The rules whose only premise is an edge.
    pub inclusions: Vec<RuleId>,
    /// The rules that make a relation transitive.
    pub chains: Vec<RuleId>,
}

/// How the fast engines see the rules, where that is not as they are written.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Presentation {
    /// If there are any, the plan holds only while each formula of the first branch has one of these on top.
    pub heads: Vec<Sym>,
    /// The rules whose tails only say that the rest of the branch stays, each with what it does without them.
    pub contexts: Vec<(RuleId, Effect)>,
    /// How the rules use labels.
    pub labels: Option<Labels>,
    /// What the claim `monotone` promises follows from the rules.
    pub monotone: bool,
}
