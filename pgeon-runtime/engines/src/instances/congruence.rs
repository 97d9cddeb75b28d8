//! The subterms of a branch's leaves, in classes of equals, with a reason for each merge (congruence closure with a
//! proof forest, after Nieuwenhuis and Oliveras).

use crate::branch::Workspace;
use crate::learning::encoding::Encoding;
use pgeon_core::deep;
use pgeon_core::limits::Stop;
use pgeon_core::term::{Sort, Sym, Term, Terms};
use pgeon_sat::Var;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

pub(super) type NodeId = u32;
pub(super) type Signature = (Sym, SmallVec<[NodeId; 4]>);

pub(super) struct Node {
    pub term: Term,
    pub sym: Sym,
    /// After [`Graph::finish`], the classes of the arguments.
    pub args: SmallVec<[NodeId; 4]>,
    /// The node that names its class.
    pub class: NodeId,
    /// The next member of its class, in a ring.
    pub next: NodeId,
    /// After [`Graph::finish`], for the node that names a class, the least generation among its members.
    pub generation: u32,
    /// The leaf that it is; for the node that names a class, after [`Graph::finish`], any leaf in the class.
    pub leaf: Option<Var>,
    /// After [`Graph::finish`], whether another node has the same symbol and classes of arguments.
    pub duplicate: bool,
    /// For the node that names a class, its oldest and smallest member.
    pub representative: Term,
    size: u32,
    parents: Vec<NodeId>,
    /// Its edge in the proof forest, with the equation behind it unless the reason is congruence.
    edge: Option<(NodeId, Option<Term>)>,
}

#[derive(Default)]
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    leaves: FxHashSet<Var>,
    ids: FxHashMap<Term, NodeId>,
    signatures: FxHashMap<Signature, NodeId>,
    /// The nodes with each head, oldest generation first, without duplicates.
    by_head: FxHashMap<Sym, Vec<NodeId>>,
    /// The same, for each argument place and class.
    by_argument: FxHashMap<(Sym, u32, NodeId), Vec<NodeId>>,
    /// The classes of each type, oldest generation first.
    classes: FxHashMap<Sort, Vec<NodeId>>,
}

impl Graph {
    /// Takes in the leaves of a branch, and returns those that it did not have. It starts afresh only if one is gone.
    pub fn update(&mut self, ws: &mut Workspace, encoding: &Encoding, leaves: &[Var]) -> Result<Vec<Var>, Stop> {
        if leaves.iter().filter(|var| self.leaves.contains(var)).count() < self.leaves.len() {
            *self = Graph::default();
        }
        let new: Vec<Var> = leaves.iter().copied().filter(|&var| self.leaves.insert(var)).collect();
        let mut in_order = new.clone();
        in_order.sort_by_key(|&var| encoding.generations[var as usize]);
        for var in in_order {
            let node = self.add(&ws.terms, encoding.formulas[var as usize], encoding.generations[var as usize]);
            self.nodes[node as usize].leaf = Some(var);
        }
        ws.budget.spend(self.nodes.len()).map(|()| new)
    }

    fn add(&mut self, terms: &Terms, term: Term, generation: u32) -> NodeId {
        if let Some(&id) = self.ids.get(&term) {
            return id;
        }
        let args: SmallVec<[NodeId; 4]> =
            terms.args(term).iter().map(|&arg| deep(|| self.add(terms, arg, generation))).collect();
        let args: SmallVec<[NodeId; 4]> = args.into_iter().map(|arg| self.node(arg).class).collect();
        let (id, sym) = (self.nodes.len() as NodeId, terms.head(term));
        args.iter().for_each(|&arg| self.nodes[arg as usize].parents.push(id));
        let twin = *self.signatures.entry((sym, args.clone())).or_insert(id);
        self.ids.insert(term, id);
        self.nodes.push(Node {
            term,
            sym,
            args,
            class: id,
            next: id,
            generation,
            leaf: None,
            duplicate: false,
            representative: term,
            size: 1,
            parents: Vec::new(),
            edge: None,
        });
        if twin != id {
            self.unite(id, twin, None);
        }
        id
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id as usize]
    }

    /// The class of a term that is a node.
    pub fn class_of(&self, term: Term) -> Option<NodeId> {
        self.ids.get(&term).map(|&id| self.node(id).class)
    }

    /// The class that `sym` applied to these classes falls in.
    pub fn lookup(&self, signature: &Signature) -> Option<NodeId> {
        self.signatures.get(signature).map(|&id| self.node(id).class)
    }

    /// The class of any term that equals a node.
    pub fn evaluate(&self, terms: &Terms, term: Term) -> Option<NodeId> {
        self.class_of(term).or_else(|| {
            let args = terms.args(term).iter().map(|&arg| deep(|| self.evaluate(terms, arg)));
            self.lookup(&(terms.head(term), args.collect::<Option<_>>()?))
        })
    }

    fn signature(&self, id: NodeId) -> Signature {
        (self.node(id).sym, self.node(id).args.iter().map(|&arg| self.node(arg).class).collect())
    }

    /// Makes the two sides of an equation equal, with all that follows.
    pub fn merge(&mut self, left: Term, right: Term, equation: Term) {
        if let (Some(&left), Some(&right)) = (self.ids.get(&left), self.ids.get(&right)) {
            self.unite(left, right, Some(equation));
        }
    }

    fn unite(&mut self, left: NodeId, right: NodeId, equation: Option<Term>) {
        let mut pending = vec![(left, right, equation)];
        while let Some((mut from, mut to, reason)) = pending.pop() {
            if self.node(self.node(from).class).size > self.node(self.node(to).class).size {
                (from, to) = (to, from);
            }
            let (small, large) = (self.node(from).class, self.node(to).class);
            if small == large {
                continue;
            }
            let (mut node, mut edge) = (from, Some((to, reason)));
            while let Some((next, reason)) = std::mem::replace(&mut self.nodes[node as usize].edge, edge) {
                (edge, node) = (Some((node, reason)), next);
            }
            for member in self.members(small).collect::<Vec<_>>() {
                self.nodes[member as usize].class = large;
            }
            let (after_small, after_large) = (self.node(small).next, self.node(large).next);
            (self.nodes[small as usize].next, self.nodes[large as usize].next) = (after_large, after_small);
            self.nodes[large as usize].size += self.node(small).size;
            for parent in std::mem::take(&mut self.nodes[small as usize].parents) {
                let signature = self.signature(parent);
                let twin = *self.signatures.entry(signature).or_insert(parent);
                pending.extend((twin != parent).then_some((parent, twin, None)));
                self.nodes[large as usize].parents.push(parent);
            }
        }
    }

    pub fn members(&self, class: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(class), move |&id| Some(self.node(id).next).filter(|&next| next != class))
    }

    /// Builds the indexes, after the last merge. They leave out what has a loose bound variable, which is no value.
    pub fn finish(&mut self, terms: &Terms) {
        let mut named = vec![false; self.nodes.len()];
        let mut ids: Vec<NodeId> = (0..self.nodes.len() as NodeId).collect();
        ids.retain(|&id| terms.is_closed(self.node(id).term));
        ids.sort_by_key(|&id| self.node(id).generation);
        let lists = self.by_head.values_mut().chain(self.by_argument.values_mut()).chain(self.classes.values_mut());
        lists.for_each(Vec::clear);
        for id in ids {
            let signature = self.signature(id);
            let Node { term, sym, class, generation, leaf, .. } = *self.node(id);
            let duplicate = self.signatures.get(&signature).is_some_and(|&twin| twin != id);
            if !duplicate {
                self.by_head.entry(sym).or_default().push(id);
                for (place, &arg) in signature.1.iter().enumerate() {
                    self.by_argument.entry((sym, place as u32, arg)).or_default().push(id);
                }
            }
            (self.nodes[id as usize].args, self.nodes[id as usize].duplicate) = (signature.1, duplicate);
            let first = !std::mem::replace(&mut named[class as usize], true);
            let name = &mut self.nodes[class as usize];
            name.leaf = name.leaf.or(leaf);
            if first {
                (name.representative, name.generation) = (term, generation);
                self.classes.entry(terms.sort(term)).or_default().push(class);
            } else if generation == name.generation && terms.size(term) < terms.size(name.representative) {
                name.representative = term;
            }
        }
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

    /// The way from one term to an equal one: each step is an equation and the term after one replacement by it.
    pub fn explain(&self, ws: &mut Workspace, from: Term, to: Term, sort: Sort) -> Result<Vec<(Term, Term)>, Stop> {
        ws.budget.tick()?;
        let (Some(&start), Some(&end), true) = (self.ids.get(&from), self.ids.get(&to), ws.terms.sort(from) == sort)
        else {
            return self.explain_arguments(ws, from, to, sort);
        };
        let upwards =
            |id: NodeId| std::iter::successors(Some(id), |&id| self.node(id).edge.map(|edge| edge.0)).collect();
        let (mut up, mut down): (Vec<NodeId>, Vec<NodeId>) = (upwards(start), upwards(end));
        while up.last().is_some() && up.last() == down.last() {
            up.pop();
            down.pop();
        }
        let edge =
            |id: NodeId| self.node(id).edge.map(|(next, reason)| (self.node(id).term, self.node(next).term, reason));
        let downwards = down.into_iter().rev().filter_map(edge).map(|(lower, upper, reason)| (upper, lower, reason));
        let mut steps = Vec::new();
        for (old, new, reason) in up.into_iter().filter_map(edge).chain(downwards) {
            match reason {
                Some(equation) => steps.push((equation, new)),
                None => steps.extend(self.explain_arguments(ws, old, new, sort)?),
            }
        }
        Ok(steps)
    }

    fn explain_arguments(
        &self,
        ws: &mut Workspace,
        from: Term,
        to: Term,
        sort: Sort,
    ) -> Result<Vec<(Term, Term)>, Stop> {
        let (mut args, mut steps) = (ws.terms.args(from).to_vec(), Vec::new());
        for (place, target) in ws.terms.args(to).to_vec().into_iter().enumerate() {
            if args[place] != target {
                for (equation, arg) in deep(|| self.explain(ws, args[place], target, sort))? {
                    args[place] = arg;
                    steps.push((equation, ws.terms.app(ws.terms.head(from), &args)));
                }
            }
        }
        Ok(steps)
    }
}
