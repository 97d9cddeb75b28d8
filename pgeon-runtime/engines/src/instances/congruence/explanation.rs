//! Why two terms are equal, as a chain of single replacements read off the proof forest.

use super::graph::Graph;
use super::node::{Edge, NodeId, Reason};
use pgeon_core::deep;
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::term::{Sort, Term, Terms};

/// One side of an equation takes the place of the other, at one place in a term.
pub(in crate::instances) struct Replacement {
    pub equation: Term,
    /// The whole term after that.
    pub result: Term,
}

/// An edge of the proof forest, in the direction in which it is followed.
struct Link {
    from: Term,
    to: Term,
    reason: Reason,
}

pub(in crate::instances) struct Explainer<'a> {
    graph: &'a Graph,
    /// The type that equations are between. Terms of any other are equal only by their arguments.
    sort: Sort,
    terms: &'a mut Terms,
    budget: &'a mut Budget,
}

impl<'a> Explainer<'a> {
    pub fn new(graph: &'a Graph, sort: Sort, terms: &'a mut Terms, budget: &'a mut Budget) -> Self {
        Explainer { graph, sort, terms, budget }
    }

    /// The way from one term to an equal one.
    pub fn explain(&mut self, from: Term, to: Term) -> Result<Vec<Replacement>, Stop> {
        self.budget.tick()?;
        let links = match (self.graph.id(from), self.graph.id(to)) {
            (Some(start), Some(end)) if self.terms.sort(from) == self.sort => self.path(start, end),
            _ => return self.explain_arguments(from, to),
        };
        let mut replacements = Vec::new();
        for Link { from, to, reason } in links {
            match reason {
                Reason::Equation(equation) => replacements.push(Replacement { equation, result: to }),
                Reason::Congruence => replacements.extend(self.explain_arguments(from, to)?),
            }
        }
        Ok(replacements)
    }

    /// The same by making their arguments the same, from left to right.
    fn explain_arguments(&mut self, from: Term, to: Term) -> Result<Vec<Replacement>, Stop> {
        let head = self.terms.head(from);
        let mut args = self.terms.args(from).to_vec();
        let mut replacements = Vec::new();
        for (place, target) in self.terms.args(to).to_vec().into_iter().enumerate() {
            if args[place] == target {
                continue;
            }
            for Replacement { equation, result } in deep(|| self.explain(args[place], target))? {
                args[place] = result;
                replacements.push(Replacement { equation, result: self.terms.app(head, &args) });
            }
        }
        Ok(replacements)
    }

    /// The edges between two nodes of one class: up to their nearest common ancestor, and down from it.
    fn path(&self, start: NodeId, end: NodeId) -> Vec<Link> {
        let mut up = self.to_root(start);
        let mut down = self.to_root(end);
        debug_assert_eq!(up.last(), down.last(), "a class is one tree of the proof forest");
        while !up.is_empty() && up.last() == down.last() {
            up.pop();
            down.pop();
        }
        let upwards = up.into_iter().filter_map(|id| self.link_up(id));
        let reversed = |Link { from, to, reason }| Link { from: to, to: from, reason };
        let downwards = down.into_iter().rev().filter_map(|id| self.link_up(id)).map(reversed);
        upwards.chain(downwards).collect()
    }

    /// A node and all its ancestors.
    fn to_root(&self, id: NodeId) -> Vec<NodeId> {
        std::iter::successors(Some(id), |&id| self.graph.node(id).edge.map(|edge| edge.to)).collect()
    }

    fn link_up(&self, id: NodeId) -> Option<Link> {
        let Edge { to, reason } = self.graph.node(id).edge?;
        Some(Link { from: self.graph.node(id).term, to: self.graph.node(to).term, reason })
    }
}
