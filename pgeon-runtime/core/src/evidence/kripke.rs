//! A countermodel as it is shown.

use crate::calculus::Frame;
use crate::term::Term;
use std::collections::BTreeSet;

/// A world: an open branch, or a label on one.
#[derive(Clone, Debug)]
pub struct World {
    /// The branch's place in the list of open branches.
    pub branch: usize,
    /// The label, if it is not the branch itself.
    pub label: Option<Term>,
    /// What holds in it.
    pub facts: Vec<Term>,
}

/// A countermodel. The problem fails in its first world.
#[derive(Clone, Debug, Default)]
pub struct Kripke {
    /// The worlds.
    pub worlds: Vec<World>,
    /// The edges before the frame conditions are applied. Each has the name of its relation if the model is checked,
    /// and else the premise of the jump that made it.
    pub edges: Vec<(usize, usize, Option<Term>)>,
    /// The conditions that complete the relation.
    pub frame: Vec<Frame>,
    /// The name of the relation, if the logic has just one.
    pub only_relation: Option<Term>,
    /// All that is neither a fact nor an edge.
    pub tables: Vec<Table>,
    /// The problem has been evaluated in it, by the spec's semantics.
    pub is_checked: bool,
}

/// A domain, a relation, or the values of a function.
#[derive(Clone, Debug)]
pub struct Table {
    /// Its name, where the entries do not tell.
    pub title: String,
    /// Its members, or its terms with their values.
    pub entries: Vec<(Term, Option<Term>)>,
}

impl Kripke {
    /// For each world, those that it sees once the frame conditions are applied, in ascending order.
    pub fn relation(&self) -> Vec<Vec<usize>> {
        let has = |condition: Frame| self.frame.contains(&condition);
        let mut direct = vec![Vec::new(); self.worlds.len()];
        for &(from, to, _) in &self.edges {
            direct[from].push(to);
            if has(Frame::Symmetric) {
                direct[to].push(from);
            }
        }
        for (world, successors) in direct.iter_mut().enumerate() {
            if has(Frame::Reflexive) || has(Frame::Serial) && successors.is_empty() {
                successors.push(world);
            }
        }
        let reach = |successors: &Vec<usize>| {
            let mut stack = successors.clone();
            let mut seen = BTreeSet::new();
            while let Some(world) = stack.pop() {
                if seen.insert(world) && has(Frame::Transitive) {
                    stack.extend(&direct[world]);
                }
            }
            seen.into_iter().collect()
        };
        direct.iter().map(reach).collect()
    }
}
