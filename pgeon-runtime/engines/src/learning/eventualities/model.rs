//! The worlds that have stayed open, and the open branches that are read off them.

use super::contents::Contents;
use crate::branch::WorldId;
use crate::learning::encoding::Encoding;
use crate::learning::jumps::Jump;
use pgeon_core::evidence::{Edge, OpenBranch};
use pgeon_core::term::{Kind, Term, Terms};
use pgeon_sat::Var;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// A jump, and the world that it leads to.
pub(super) struct Successor {
    pub jump: Rc<Jump>,
    pub target: WorldId,
}

/// A world of the model, or one that may become so.
#[derive(Default)]
pub(super) struct Node {
    pub branch: Vec<Var>,
    pub successors: Vec<Successor>,
    /// The same world, after an eventuality has been unfolded in it.
    pub refined: Option<WorldId>,
}

#[derive(Default)]
pub(super) struct Model {
    /// By their worlds' numbers.
    nodes: Vec<Node>,
}

impl Model {
    pub fn set(&mut self, world: WorldId, node: Node) {
        if self.nodes.len() <= world as usize {
            self.nodes.resize_with(world as usize + 1, Node::default);
        }
        self.nodes[world as usize] = node;
    }

    pub fn branch(&self, world: WorldId) -> &[Var] {
        &self.nodes[world as usize].branch
    }

    /// The place of a world's node, after all that has been unfolded in it.
    fn last_refinement(&self, mut world: WorldId) -> usize {
        while let Some(refined) = self.nodes[world as usize].refined {
            world = refined;
        }
        world as usize
    }

    /// The worlds that can be reached from `root`, without their deadlines.
    pub fn open_branches(
        &self,
        terms: &mut Terms,
        encoding: &Encoding,
        contents: &mut Contents,
        root: WorldId,
    ) -> Vec<OpenBranch> {
        let root = self.last_refinement(root);
        let mut branches = FxHashMap::default();
        let mut waiting = vec![root];
        while let Some(place) = waiting.pop() {
            branches.entry(place).or_insert_with(|| {
                let branch = self.open_branch(terms, encoding, contents, &self.nodes[place]);
                waiting.extend(branch.edges.iter().map(|edge| edge.target));
                branch
            });
        }
        OpenBranch::reachable(root, branches)
    }

    fn open_branch(&self, terms: &mut Terms, encoding: &Encoding, contents: &mut Contents, node: &Node) -> OpenBranch {
        let mut formulas = encoding.formulas(&node.branch);
        formulas.retain(|&formula| terms.kind(formula) != Kind::Group);
        let mut plain = |formulas: &[Term]| -> Vec<Term> {
            formulas.iter().map(|&formula| contents.without_deadlines(terms, formula)).collect()
        };
        let edge = |Successor { jump, target }: &Successor| Edge {
            rule: jump.instance.rule,
            premises: plain(&jump.instance.premises),
            target: self.last_refinement(*target),
        };
        let edges = node.successors.iter().map(edge).collect();
        // Formulas that differed only in their deadlines are now the same.
        let mut formulas = plain(&formulas);
        let mut seen = FxHashSet::default();
        formulas.retain(|&formula| seen.insert(formula));
        OpenBranch { formulas, edges }
    }
}
