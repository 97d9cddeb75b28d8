//! A term in the graph.

use pgeon_core::term::{Sym, Term};
use pgeon_sat::Var;
use smallvec::SmallVec;

/// A node, by its place in the graph. A class is named by one of its nodes.
pub(in crate::instances) type NodeId = u32;

/// A symbol applied to classes. Nodes with the same signature are equal by congruence.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::instances) struct Signature {
    pub sym: Sym,
    pub args: SmallVec<[NodeId; 4]>,
}

/// Why two nodes are equal.
#[derive(Clone, Copy)]
pub(super) enum Reason {
    /// They are the sides of this equation.
    Equation(Term),
    /// Their arguments are.
    Congruence,
}

/// An edge of the proof forest.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub to: NodeId,
    pub reason: Reason,
}

/// Several fields are brought up to date only by [`Graph::finish`](super::Graph::finish).
pub(in crate::instances) struct Node {
    pub term: Term,
    pub sym: Sym,
    /// When finished, the classes of the arguments.
    pub args: SmallVec<[NodeId; 4]>,
    /// The node that names its class.
    pub class: NodeId,
    /// That of the first leaf that had it. When finished, for the node that names a class, the least among its members.
    pub generation: u32,
    /// The leaf that it is. When finished, for the node that names a class, any leaf in the class.
    pub leaf: Option<Var>,
    /// When finished, whether another node has the same signature.
    pub is_duplicate: bool,
    /// When finished, for the node that names a class, its oldest and smallest member.
    pub representative: Term,
    /// The next member of its class, in a ring.
    pub(super) next: NodeId,
    /// For the node that names a class, the number of its members, and the nodes that have one as an argument.
    pub(super) size: u32,
    pub(super) parents: Vec<NodeId>,
    /// Its edge towards the root of its tree in the proof forest.
    pub(super) edge: Option<Edge>,
}

impl Node {
    /// A node in a class of its own.
    pub(super) fn new(id: NodeId, term: Term, signature: Signature, generation: u32) -> Self {
        Node {
            term,
            sym: signature.sym,
            args: signature.args,
            class: id,
            generation,
            leaf: None,
            is_duplicate: false,
            representative: term,
            next: id,
            size: 1,
            parents: Vec::new(),
            edge: None,
        }
    }
}
