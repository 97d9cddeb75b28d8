//! A discrimination tree: terms by their first symbols from left to right, with all variables alike. A lookup gives
//! candidates, among which are all that fit.

use super::store::{Store, is_variable};
use pgeon_core::term::{Sym, Term};
use smallvec::SmallVec;

/// The symbols of a term that count.
const DEPTH: usize = 20;

/// What an entry's term must be to the one that is looked up.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fit {
    General,
    Special,
    Unifiable,
}

struct Node<T> {
    /// The child for a variable, or 0.
    wild: u32,
    /// The others in ascending order, each with its symbol and that one's number of arguments.
    children: SmallVec<[(Sym, u32, u32); 2]>,
    entries: Vec<T>,
}

pub(super) struct Index<T> {
    nodes: Vec<Node<T>>,
    pending: Vec<Term>,
}

impl<T> Default for Index<T> {
    fn default() -> Self {
        let mut index = Index { nodes: Vec::new(), pending: Vec::new() };
        index.grow();
        index
    }
}

impl<T> Index<T> {
    fn grow(&mut self) -> u32 {
        self.nodes.push(Node { wild: 0, children: SmallVec::new(), entries: Vec::new() });
        self.nodes.len() as u32 - 1
    }
}

impl<T: Copy> Index<T> {
    pub fn insert(&mut self, store: &Store, term: Term, entry: T) {
        let (mut node, mut pending) = (0, vec![term]);
        for _ in 0..DEPTH {
            let Some(term) = pending.pop() else { break };
            let (sym, args) = (store.terms.head(term), store.terms.args(term));
            pending.extend(args.iter().rev());
            node = match self.nodes[node].children.binary_search_by_key(&sym, |child| child.0) {
                Ok(place) => self.nodes[node].children[place].2,
                Err(_) if is_variable(term) && self.nodes[node].wild != 0 => self.nodes[node].wild,
                Err(place) => {
                    let child = self.grow();
                    match is_variable(term) {
                        true => self.nodes[node].wild = child,
                        false => self.nodes[node].children.insert(place, (sym, args.len() as u32, child)),
                    }
                    child
                }
            } as usize;
        }
        self.nodes[node].entries.push(entry);
    }

    /// Adds the candidates to `out`. Those that `is_alive` refuses are dropped for good.
    pub fn find(&mut self, store: &Store, term: Term, fit: Fit, is_alive: impl Fn(&T) -> bool, out: &mut Vec<T>) {
        self.pending.clear();
        self.pending.push(term);
        self.visit(store, (0, 0), fit, &mut |entries| {
            entries.retain(&is_alive);
            out.extend_from_slice(entries);
        });
    }

    /// `skipped` terms of the tree go to a variable, before the pending terms have their turn.
    fn visit(&mut self, store: &Store, (node, skipped): (u32, u32), fit: Fit, report: &mut impl FnMut(&mut Vec<T>)) {
        let here = &mut self.nodes[node as usize];
        if !here.entries.is_empty() {
            return report(&mut here.entries);
        }
        let wild = here.wild;
        if skipped > 0 {
            for place in 0..here.children.len() {
                let (_, arity, child) = self.nodes[node as usize].children[place];
                self.visit(store, (child, skipped - 1 + arity), fit, report);
            }
            if wild != 0 {
                self.visit(store, (wild, skipped - 1), fit, report);
            }
            return;
        }
        let Some(term) = self.pending.pop() else { return };
        if is_variable(term) && fit != Fit::General {
            self.visit(store, (node, 1), fit, report);
            return self.pending.push(term);
        }
        let (children, depth) = (&here.children, self.pending.len());
        if let Ok(place) = children.binary_search_by_key(&store.terms.head(term), |child| child.0) {
            let child = children[place].2;
            self.pending.extend(store.terms.args(term).iter().rev());
            self.visit(store, (child, 0), fit, report);
            self.pending.truncate(depth);
        }
        if wild != 0 && fit != Fit::Special {
            self.visit(store, (wild, 0), fit, report);
        }
        self.pending.push(term);
    }
}
