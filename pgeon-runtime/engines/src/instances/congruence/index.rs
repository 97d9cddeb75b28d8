//! The lists in which matching looks for nodes and classes. Each is in the order in which it was filled.

use super::node::{NodeId, Signature};
use pgeon_core::term::{Sort, Sym};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Index {
    by_head: FxHashMap<Sym, Vec<NodeId>>,
    /// By a head, the place of an argument, and that argument's class.
    by_argument: FxHashMap<(Sym, u32, NodeId), Vec<NodeId>>,
    classes: FxHashMap<Sort, Vec<NodeId>>,
}

impl Index {
    /// Empties the lists, and keeps their room for the next round.
    pub fn clear(&mut self) {
        for list in self.by_head.values_mut().chain(self.by_argument.values_mut()).chain(self.classes.values_mut()) {
            list.clear();
        }
    }

    pub fn add_node(&mut self, id: NodeId, signature: &Signature) {
        self.by_head.entry(signature.sym).or_default().push(id);
        for (place, &class) in (0..).zip(&signature.args) {
            self.by_argument.entry((signature.sym, place, class)).or_default().push(id);
        }
    }

    pub fn add_class(&mut self, class: NodeId, sort: Sort) {
        self.classes.entry(sort).or_default().push(class);
    }

    pub fn with_head(&self, sym: Sym) -> &[NodeId] {
        self.by_head.get(&sym).map_or(&[], Vec::as_slice)
    }

    pub fn with_argument(&self, sym: Sym, place: usize, class: NodeId) -> &[NodeId] {
        self.by_argument.get(&(sym, place as u32, class)).map_or(&[], Vec::as_slice)
    }

    pub fn of_sort(&self, sort: Sort) -> &[NodeId] {
        self.classes.get(&sort).map_or(&[], Vec::as_slice)
    }
}
