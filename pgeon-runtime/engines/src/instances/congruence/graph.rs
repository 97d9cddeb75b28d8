//! The classes: a union-find in which each node names its class directly, and the table of signatures.

use super::index::Index;
use super::node::{Edge, Node, NodeId, Reason, Signature};
use pgeon_core::deep;
use pgeon_core::term::{Sort, Sym, Term, Terms};
use pgeon_sat::Var;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// What the graph needs to know of a leaf.
pub(in crate::instances) struct Leaf {
    pub formula: Term,
    pub generation: u32,
}

/// A round calls [`Graph::update`], then [`Graph::merge`] for each new equation, then [`Graph::finish`], and then asks.
#[derive(Default)]
pub(in crate::instances) struct Graph {
    nodes: Vec<Node>,
    leaves: FxHashSet<Var>,
    ids: FxHashMap<Term, NodeId>,
    /// A node for each signature. Entries with a class that has been merged away stay, and are never asked for.
    signatures: FxHashMap<Signature, NodeId>,
    index: Index,
}

/// Building.
impl Graph {
    /// Takes in the leaves of a branch, and returns those that it did not have. It starts afresh only if one is gone.
    pub fn update(&mut self, terms: &Terms, leaves: &[Var], describe: impl Fn(Var) -> Leaf) -> Vec<Var> {
        let kept = leaves.iter().filter(|var| self.leaves.contains(var)).count();
        if kept < self.leaves.len() {
            *self = Graph::default();
        }
        let mut new = Vec::new();
        for &var in leaves {
            if self.leaves.insert(var) {
                new.push(var);
            }
        }
        // A subterm gets the generation of the oldest leaf that has it.
        let mut oldest_first = new.clone();
        oldest_first.sort_by_key(|&var| describe(var).generation);
        for var in oldest_first {
            let Leaf { formula, generation } = describe(var);
            let id = self.add(terms, formula, generation);
            self.node_mut(id).leaf = Some(var);
        }
        new
    }

    fn add(&mut self, terms: &Terms, term: Term, generation: u32) -> NodeId {
        if let Some(&id) = self.ids.get(&term) {
            return id;
        }
        let args: SmallVec<[NodeId; 4]> =
            terms.args(term).iter().map(|&arg| deep(|| self.add(terms, arg, generation))).collect();
        let signature = Signature { sym: terms.head(term), args: self.classes_of(&args) };
        let id = self.nodes.len() as NodeId;
        for &class in &signature.args {
            self.node_mut(class).parents.push(id);
        }
        let twin = *self.signatures.entry(signature.clone()).or_insert(id);
        self.ids.insert(term, id);
        self.nodes.push(Node::new(id, term, signature, generation));
        if twin != id {
            self.unite(id, twin, Reason::Congruence);
        }
        id
    }

    /// Makes the two sides of an equation equal, with all that follows.
    pub fn merge(&mut self, left: Term, right: Term, equation: Term) {
        if let Some(left) = self.id(left)
            && let Some(right) = self.id(right)
        {
            self.unite(left, right, Reason::Equation(equation));
        }
    }

    fn unite(&mut self, left: NodeId, right: NodeId, reason: Reason) {
        let mut pending = vec![(left, right, reason)];
        while let Some((mut from, mut to, reason)) = pending.pop() {
            // The smaller class is the one that is renamed, so a node is renamed only a logarithmic number of times.
            if self.node(self.node(from).class).size > self.node(self.node(to).class).size {
                std::mem::swap(&mut from, &mut to);
            }
            let small = self.node(from).class;
            let large = self.node(to).class;
            if small == large {
                continue;
            }
            self.hang(from, Edge { to, reason });
            self.absorb(small, large);
            for parent in std::mem::take(&mut self.node_mut(small).parents) {
                let twin = *self.signatures.entry(self.signature(parent)).or_insert(parent);
                if twin != parent {
                    pending.push((parent, twin, Reason::Congruence));
                }
                self.node_mut(large).parents.push(parent);
            }
        }
    }

    /// Gives a node an edge in the proof forest. The edges from it to its old root turn round.
    fn hang(&mut self, mut id: NodeId, mut edge: Edge) {
        while let Some(old) = self.node_mut(id).edge.replace(edge) {
            edge = Edge { to: id, reason: old.reason };
            id = old.to;
        }
    }

    /// Moves the members of one class into another.
    fn absorb(&mut self, small: NodeId, large: NodeId) {
        debug_assert!(self.node(small).class == small && self.node(large).class == large);
        let size = self.node(small).size;
        let mut member = small;
        for _ in 0..size {
            debug_assert_eq!(self.node(member).class, small);
            self.node_mut(member).class = large;
            member = self.node(member).next;
        }
        debug_assert_eq!(member, small, "the ring of a class has as many nodes as its size says");
        // Exchanging one link of each makes one ring of the two.
        let after_small = self.node(small).next;
        self.node_mut(small).next = self.node(large).next;
        self.node_mut(large).next = after_small;
        self.node_mut(large).size += size;
    }

    /// Builds the index, after the last merge. It leaves out what has a loose bound variable, which is no value.
    pub fn finish(&mut self, terms: &Terms) {
        debug_assert_eq!(self.nodes.len(), self.ids.len());
        let mut ids: Vec<NodeId> = (0..self.nodes.len() as NodeId).collect();
        ids.retain(|&id| terms.is_closed(self.node(id).term));
        ids.sort_by_key(|&id| self.node(id).generation);
        self.index.clear();
        let mut is_listed = vec![false; self.nodes.len()];
        for id in ids {
            self.index_node(id);
            let Node { term, class, generation, leaf, .. } = *self.node(id);
            let name = &mut self.nodes[class as usize];
            name.leaf = name.leaf.or(leaf);
            if !is_listed[class as usize] {
                is_listed[class as usize] = true;
                name.representative = term;
                name.generation = generation;
                self.index.add_class(class, terms.sort(term));
            } else if generation == name.generation && terms.size(term) < terms.size(name.representative) {
                name.representative = term;
            }
        }
    }

    /// Lists a node, unless another stands for its signature.
    fn index_node(&mut self, id: NodeId) {
        let signature = self.signature(id);
        let twin = self.signatures[&signature];
        debug_assert_eq!(self.node(twin).class, self.node(id).class, "congruent nodes are in one class");
        if twin == id {
            self.index.add_node(id, &signature);
        }
        let node = self.node_mut(id);
        node.args = signature.args;
        node.is_duplicate = twin != id;
    }

    fn node_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id as usize]
    }

    fn classes_of(&self, ids: &[NodeId]) -> SmallVec<[NodeId; 4]> {
        ids.iter().map(|&id| self.node(id).class).collect()
    }

    fn signature(&self, id: NodeId) -> Signature {
        Signature { sym: self.node(id).sym, args: self.classes_of(&self.node(id).args) }
    }
}

/// Asking.
impl Graph {
    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }

    /// The node that a term is.
    pub(super) fn id(&self, term: Term) -> Option<NodeId> {
        self.ids.get(&term).copied()
    }

    /// The class of a term that is a node.
    pub fn class_of(&self, term: Term) -> Option<NodeId> {
        self.id(term).map(|id| self.node(id).class)
    }

    /// The class that a symbol applied to some classes falls in.
    pub fn lookup(&self, signature: &Signature) -> Option<NodeId> {
        self.signatures.get(signature).map(|&id| self.node(id).class)
    }

    /// The class of any term that equals a node.
    pub fn evaluate(&self, terms: &Terms, term: Term) -> Option<NodeId> {
        self.class_of(term).or_else(|| {
            let args = terms.args(term).iter().map(|&arg| deep(|| self.evaluate(terms, arg))).collect::<Option<_>>()?;
            self.lookup(&Signature { sym: terms.head(term), args })
        })
    }

    /// The nodes of a class.
    pub fn members(&self, class: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(class), move |&id| Some(self.node(id).next).filter(|&next| next != class))
    }

    /// The nodes with a head, oldest generation first, without duplicates.
    pub fn with_head(&self, sym: Sym) -> &[NodeId] {
        self.index.with_head(sym)
    }

    /// Those of them that have this class at one place.
    pub fn with_argument(&self, sym: Sym, place: usize, class: NodeId) -> &[NodeId] {
        self.index.with_argument(sym, place, class)
    }

    /// The classes of a type, oldest generation first.
    pub fn of_sort(&self, sort: Sort) -> &[NodeId] {
        self.index.of_sort(sort)
    }
}
