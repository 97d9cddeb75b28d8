//! A discrimination tree: terms by their first symbols from left to right, with all variables alike. A lookup gives
//! candidates, among which are all that fit.

use super::store::{Store, is_variable};
use crate::settings::saturation::INDEX_DEPTH;
use pgeon_core::term::{Sym, Term};
use smallvec::SmallVec;

/// What an entry's term must be to the one that is looked up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fit {
    /// A generalisation of it.
    General,
    /// An instance of it.
    Special,
    /// Unifiable with it, when their variables are apart.
    Unifiable,
}

#[derive(Clone, Copy)]
struct NodeId(u32);

impl NodeId {
    const ROOT: NodeId = NodeId(0);

    #[inline]
    fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
struct Child {
    sym: Sym,
    arity: u32,
    node: NodeId,
}

struct Node<T> {
    /// The child for a variable.
    wild: Option<NodeId>,
    /// The other children, in the order of their symbols.
    children: SmallVec<[Child; 2]>,
    /// Only a leaf has any.
    entries: Vec<T>,
}

impl<T> Node<T> {
    fn new() -> Self {
        Node { wild: None, children: SmallVec::new(), entries: Vec::new() }
    }

    #[inline]
    fn child(&self, sym: Sym) -> Option<NodeId> {
        let place = self.children.binary_search_by_key(&sym, |child| child.sym).ok()?;
        Some(self.children[place].node)
    }
}

/// Entries, each filed under a term.
pub(super) struct Index<T> {
    nodes: Vec<Node<T>>,
    /// The subterms of a query that are still to be compared, the next one last.
    pending: Vec<Term>,
}

impl<T> Default for Index<T> {
    fn default() -> Self {
        Index { nodes: vec![Node::new()], pending: Vec::new() }
    }
}

impl<T: Copy> Index<T> {
    pub fn insert(&mut self, store: &Store, term: Term, entry: T) {
        let mut node = NodeId::ROOT;
        let mut pending = vec![term];
        for _ in 0..INDEX_DEPTH {
            let Some(term) = pending.pop() else { break };
            pending.extend(store.terms.args(term).iter().rev());
            node = self.child_for(store, node, term);
        }
        let leaf = &mut self.nodes[node.index()];
        debug_assert!(leaf.wild.is_none() && leaf.children.is_empty(), "a lookup ends at the first entries");
        leaf.entries.push(entry);
    }

    /// The child for the head of a term, which is made if need be.
    fn child_for(&mut self, store: &Store, parent: NodeId, term: Term) -> NodeId {
        let new = NodeId(self.nodes.len() as u32);
        let parent = &mut self.nodes[parent.index()];
        let sym = store.terms.head(term);
        if let Some(known) = if is_variable(term) { parent.wild } else { parent.child(sym) } {
            return known;
        }
        if is_variable(term) {
            parent.wild = Some(new);
        } else {
            let place = parent.children.partition_point(|child| child.sym < sym);
            parent.children.insert(place, Child { sym, arity: store.terms.args(term).len() as u32, node: new });
        }
        self.nodes.push(Node::new());
        new
    }

    /// Adds the candidates to `out`. Those that `is_alive` refuses are dropped for good.
    pub fn find(&mut self, store: &Store, term: Term, fit: Fit, is_alive: impl Fn(&T) -> bool, out: &mut Vec<T>) {
        debug_assert!(self.pending.is_empty());
        self.pending.push(term);
        self.visit(store, NodeId::ROOT, 0, fit, &mut |entries| {
            entries.retain(&is_alive);
            out.extend_from_slice(entries);
        });
        self.pending.pop();
    }

    /// Reports the leaves below a node that fit the pending terms, and leaves those as they were. First, `skipped`
    /// whole terms of the tree are passed over, since a variable of the query takes them.
    fn visit(&mut self, store: &Store, node: NodeId, skipped: u32, fit: Fit, report: &mut impl FnMut(&mut Vec<T>)) {
        let here = &mut self.nodes[node.index()];
        if !here.entries.is_empty() {
            return report(&mut here.entries);
        }
        let wild = here.wild;
        if skipped > 0 {
            for place in 0..here.children.len() {
                let child = self.nodes[node.index()].children[place];
                self.visit(store, child.node, skipped - 1 + child.arity, fit, report);
            }
            if let Some(wild) = wild {
                self.visit(store, wild, skipped - 1, fit, report);
            }
            return;
        }
        let Some(term) = self.pending.pop() else { return };
        if is_variable(term) && fit != Fit::General {
            self.visit(store, node, 1, fit, report);
        } else {
            if let Some(child) = here.child(store.terms.head(term)) {
                let depth = self.pending.len();
                self.pending.extend(store.terms.args(term).iter().rev());
                self.visit(store, child, 0, fit, report);
                self.pending.truncate(depth);
            }
            if let Some(wild) = wild
                && fit != Fit::Special
            {
                self.visit(store, wild, 0, fit, report);
            }
        }
        self.pending.push(term);
    }
}
