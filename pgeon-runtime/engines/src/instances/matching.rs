//! Finds instances of clauses that bear on a branch, and ranks them.
//!
//! A clause's variables are bound by matching, modulo the branch's equations: first its literals with leaves that
//! close against them, then its subterms with terms of the branch, and last single variables with any term. An
//! instance is the better, the fewer branches it leaves open, the fewer terms it invents, and the nearer to the
//! problem the terms are that it uses. This combines conflict-based instantiation (Reynolds, Tinelli and de Moura)
//! with E-matching and enumeration.

use super::clauses::{Clause, Fact, Literal, Shape, Universal};
use super::congruence::{Graph, NodeId};
use crate::branch::Workspace;
use pgeon_core::limits::Stop;
use pgeon_core::term::Term;
use pgeon_sat::Var;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use std::collections::BinaryHeap;

// What each feature of an instance adds to its cost: being one step further from the problem, each open branch after
// the first, a witness, a term that the branch lacks, and a variable bound by a subterm or by nothing at all.
const STEP: u32 = 1;
const OPEN: u32 = 1;
const WITNESS: u32 = 1;
const NEW_TERM: u32 = 2;
const TRIGGER: u32 = 1;
const GUESS: u32 = 3;

/// A round takes this many instances, and one more for every [`GROW`] terms on the branch.
const BATCH: usize = 16;
const GROW: usize = 8;
/// None of them costs more than this above the cheapest.
const SLACK: u32 = 2;
/// The matching steps that a clause may take in the first round, on a small branch.
const WORK: usize = 2000;

/// An instance of a clause.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Candidate {
    /// Zero if the instance closes the branch, or can only leave it with fewer terms.
    cost: u32,
    order: usize,
    /// The generation of the formulas that it brings.
    pub generation: u32,
    pub universal: Var,
    pub clause: usize,
    pub values: Vec<Term>,
}

impl Candidate {
    pub fn new(generation: u32, universal: Var, clause: usize, values: Vec<Term>) -> Self {
        Candidate { cost: 0, order: 0, generation, universal, clause, values }
    }
}

const UNBOUND: NodeId = NodeId::MAX;

/// The classes of a clause's variables so far, and what binding them has cost.
#[derive(Clone)]
struct Partial {
    classes: SmallVec<[NodeId; 8]>,
    bound: u32,
    generation: u32,
    penalty: u32,
}

/// The best instances of one round.
pub(super) struct Candidates<'g> {
    graph: &'g Graph,
    /// The worst is on top.
    heap: BinaryHeap<Candidate>,
    room: usize,
    cheapest: u32,
    found: usize,
    /// The matching steps that each clause may take.
    allowance: usize,
}

/// The search through one clause.
struct Walk<'a, 'g> {
    candidates: &'a mut Candidates<'g>,
    graph: &'g Graph,
    clause: &'a Clause,
    place: (Var, usize),
    seen: FxHashSet<SmallVec<[NodeId; 8]>>,
    work: usize,
}

impl<'g> Candidates<'g> {
    pub fn new(round: u32, graph: &'g Graph) -> Self {
        let room = BATCH + graph.nodes.len() / GROW;
        let allowance = WORK + 4 * graph.nodes.len() + 16 * round as usize;
        Candidates { graph, heap: BinaryHeap::new(), room, cheapest: u32::MAX, found: 0, allowance }
    }

    /// The highest cost that is still of interest.
    fn ceiling(&self) -> u32 {
        let worst = self.heap.peek().filter(|_| self.heap.len() >= self.room);
        self.cheapest.saturating_add(SLACK).min(worst.map_or(u32::MAX, |worst| worst.cost.saturating_sub(1)))
    }

    pub fn collect(
        &mut self,
        ws: &mut Workspace,
        var: Var,
        universal: &Universal,
        generation: u32,
    ) -> Result<(), Stop> {
        let graph = self.graph;
        for (number, clause) in universal.clauses.iter().enumerate() {
            let classes = |values: &Vec<Term>| values.iter().map(|&it| graph.evaluate(&ws.terms, it)).collect();
            let seen = clause.made.iter().filter_map(classes).collect();
            let mut walk = Walk { candidates: self, graph, clause, place: (var, number), seen, work: 0 };
            let start =
                Partial { classes: smallvec::smallvec![UNBOUND; clause.sorts.len()], bound: 0, generation, penalty: 0 };
            walk.literals(0, 0, &start);
            let work = walk.work + clause.made.len();
            ws.budget.spend(1 + work / 4)?;
        }
        Ok(())
    }

    pub fn best(self) -> Vec<Candidate> {
        let ceiling = self.cheapest.saturating_add(SLACK);
        let mut best = self.heap.into_sorted_vec();
        best.retain(|candidate| candidate.cost <= ceiling);
        best
    }
}

impl Walk<'_, '_> {
    fn exhausted(&mut self) -> bool {
        self.work += 1;
        self.work > self.candidates.allowance
    }

    fn evaluate(&self, shape: &Shape, partial: &Partial) -> Option<NodeId> {
        match shape {
            Shape::Variable(number) => Some(partial.classes[*number]).filter(|&class| class != UNBOUND),
            Shape::App(sym, args, _) => {
                self.graph.lookup(&(*sym, args.iter().map(|arg| self.evaluate(arg, partial)).collect::<Option<_>>()?))
            }
        }
    }

    fn equal(&self, left: &Shape, right: &Shape, partial: &Partial) -> bool {
        match (self.evaluate(left, partial), self.evaluate(right, partial), left, right) {
            (Some(left), Some(right), ..) => left == right,
            (None, None, Shape::App(one, ones, _), Shape::App(other, others, _)) => {
                one == other && ones.iter().zip(others).all(|(left, right)| self.equal(left, right, partial))
            }
            _ => false,
        }
    }

    /// The generation of what makes a fact true, if it is.
    fn holds(&self, fact: &Fact, partial: &Partial) -> Option<u32> {
        match fact {
            Fact::Leaf(shape) => {
                let class = self.graph.node(self.evaluate(shape, partial)?);
                class.leaf.map(|_| class.generation)
            }
            Fact::Equal(left, right) => self.equal(left, right, partial).then_some(0),
        }
    }

    fn refuted(&self, literal: &Literal, partial: &Partial) -> Option<u32> {
        literal.partners.iter().find_map(|partner| self.holds(partner, partial))
    }

    fn satisfied(&self, literal: &Literal, partial: &Partial) -> bool {
        literal.fact.as_ref().is_some_and(|fact| self.holds(fact, partial).is_some())
    }

    /// Whether nothing that extends `partial` and leaves this many literals open can be good enough.
    fn hopeless(&self, partial: &Partial, open: u32) -> bool {
        open > 0
            && !self.clause.shrinks
            && partial.generation + partial.penalty + STEP + (open - 1) * OPEN > self.candidates.ceiling()
    }

    /// Closes each literal from `place` on against the branch, or leaves it open.
    fn literals(&mut self, place: usize, open: u32, partial: &Partial) {
        if self.exhausted() || self.hopeless(partial, open) {
            return;
        }
        let Some(literal) = self.clause.literals.get(place) else { return self.complete(open, partial) };
        if literal.variables & !partial.bound == 0 {
            if !self.satisfied(literal, partial) {
                self.literals(place + 1, open + u32::from(self.refuted(literal, partial).is_none()), partial);
            }
            return;
        }
        for partner in &literal.partners {
            let mut found = Vec::new();
            match partner {
                Fact::Leaf(shape) => self.anywhere(shape, partial, true, &mut found),
                Fact::Equal(left, right) => {
                    let unbound = |shape: &Shape| (shape.variables() & !partial.bound).count_ones();
                    let rank = |shape: &Shape| (unbound(shape) > 0, matches!(shape, Shape::Variable(_)));
                    let (first, second) = if rank(left) <= rank(right) { (left, right) } else { (right, left) };
                    let mut firsts = Vec::new();
                    self.anywhere(first, partial, false, &mut firsts);
                    firsts.into_iter().for_each(|(class, partial)| self.in_class(second, class, partial, &mut found));
                }
            }
            found.iter().for_each(|(_, next)| self.literals(place + 1, open, next));
        }
        self.literals(place + 1, open + 1, partial);
    }

    /// The matches of a shape with any class, or with any that holds a leaf.
    fn anywhere(&mut self, shape: &Shape, partial: &Partial, leaf: bool, out: &mut Vec<(NodeId, Partial)>) {
        let graph = self.graph;
        let Shape::App(sym, args, _) = shape else {
            return out.extend(self.evaluate(shape, partial).map(|class| (class, partial.clone())));
        };
        // A lone argument that is no variable, as under a sign, tells more than the head.
        if let [inner @ Shape::App(..)] = &args[..] {
            let mut found = Vec::new();
            self.anywhere(inner, partial, false, &mut found);
            for (inner, mut next) in found {
                if let Some(class) = graph.lookup(&(*sym, smallvec::smallvec![inner]))
                    && (!leaf || graph.node(class).leaf.is_some())
                {
                    next.generation = next.generation.max(graph.node(class).generation);
                    out.push((class, next));
                }
            }
            return;
        }
        let mut nodes = graph.with_head(*sym);
        for (place, arg) in args.iter().enumerate().filter(|(_, arg)| arg.variables() & !partial.bound == 0) {
            let Some(class) = self.evaluate(arg, partial) else { return };
            let narrower = graph.with_argument(*sym, place, class);
            nodes = if narrower.len() < nodes.len() { narrower } else { nodes };
        }
        for &node in nodes {
            let class = graph.node(node).class;
            if self.exhausted() {
                return;
            }
            if !leaf || graph.node(class).leaf.is_some() {
                let mut next = partial.clone();
                next.generation = next.generation.max(graph.node(class).generation);
                self.arguments(args, &graph.node(node).args, class, next, out);
            }
        }
    }

    fn in_class(&mut self, shape: &Shape, class: NodeId, partial: Partial, out: &mut Vec<(NodeId, Partial)>) {
        self.arguments(std::slice::from_ref(shape), &[class], class, partial, out);
    }

    /// The ways to match shapes with classes, place by place. Each is reported with `whole`.
    fn arguments(
        &mut self,
        shapes: &[Shape],
        classes: &[NodeId],
        whole: NodeId,
        mut partial: Partial,
        out: &mut Vec<(NodeId, Partial)>,
    ) {
        let graph = self.graph;
        for (place, (shape, &class)) in shapes.iter().zip(classes).enumerate() {
            match shape {
                _ if shape.variables() & !partial.bound == 0 => {
                    if self.evaluate(shape, &partial) != Some(class) {
                        return;
                    }
                }
                Shape::Variable(number) => partial.bind(graph, *number, class),
                Shape::App(sym, args, _) => {
                    let mut found = Vec::new();
                    for member in graph.members(class).map(|member| graph.node(member)) {
                        if !self.exhausted() && member.sym == *sym && !member.duplicate {
                            self.arguments(args, &member.args, whole, partial.clone(), &mut found);
                        }
                    }
                    for (_, next) in found {
                        self.arguments(&shapes[place + 1..], &classes[place + 1..], whole, next, out);
                    }
                    return;
                }
            }
        }
        out.push((whole, partial));
    }

    /// Binds the variables that closing literals has left unbound.
    fn complete(&mut self, open: u32, partial: &Partial) {
        if self.exhausted() || self.hopeless(partial, open) {
            return;
        }
        let (graph, clause) = (self.graph, self.clause);
        let wanted = clause.literals.iter().fold(0, |mask, literal| mask | literal.variables) & !partial.bound;
        if wanted == 0 {
            return self.offer(partial);
        }
        let variable = wanted.trailing_zeros() as usize;
        let subterms = clause.literals.iter().flat_map(|literal| &literal.subterms);
        for subterm in subterms.filter(|subterm| subterm.variables() >> variable & 1 == 1) {
            let mut found = Vec::new();
            self.anywhere(
                subterm,
                &Partial { penalty: partial.penalty + TRIGGER, ..partial.clone() },
                false,
                &mut found,
            );
            found.iter().for_each(|(_, next)| self.complete(open, next));
        }
        for &class in graph.of_sort(clause.sorts[variable]) {
            let mut next = Partial { penalty: partial.penalty + GUESS, ..partial.clone() };
            next.bind(graph, variable, class);
            if self.exhausted() || self.hopeless(&next, open.max(1)) {
                return;
            }
            self.complete(open, &next);
        }
    }

    fn offer(&mut self, partial: &Partial) {
        let mut partial = partial.clone();
        for (variable, &sort) in self.clause.sorts.iter().enumerate() {
            if partial.classes[variable] == UNBOUND {
                let Some(&class) = self.graph.of_sort(sort).first() else { return };
                partial.bind(self.graph, variable, class);
            }
        }
        if self.seen.contains(&partial.classes) {
            return;
        }
        let (mut open, mut penalty) = (0, partial.penalty);
        let mut invented: SmallVec<[&Shape; 4]> = SmallVec::new();
        for literal in &self.clause.literals {
            if self.satisfied(literal, &partial) {
                return;
            }
            if self.refuted(literal, &partial).is_none() {
                open += 1;
                penalty += if literal.fact.is_none() { WITNESS } else { 0 };
            }
            for subterm in &literal.subterms {
                if self.evaluate(subterm, &partial).is_none() && !invented.contains(&subterm) {
                    invented.push(subterm);
                }
            }
        }
        penalty += invented.len() as u32 * NEW_TERM + (open.max(1) - 1) * OPEN;
        let generation = partial.generation + penalty + STEP;
        let cost = if open == 0 || self.clause.shrinks { 0 } else { generation };
        if cost > self.candidates.ceiling() {
            return;
        }
        let values = partial.classes.iter().map(|&class| self.graph.node(class).representative).collect();
        self.seen.insert(partial.classes);
        let candidates = &mut *self.candidates;
        (candidates.found, candidates.cheapest) = (candidates.found + 1, candidates.cheapest.min(cost));
        let (universal, clause) = self.place;
        candidates.heap.push(Candidate { cost, order: candidates.found, generation, universal, clause, values });
        if candidates.heap.len() > candidates.room {
            candidates.heap.pop();
        }
    }
}

impl Partial {
    fn bind(&mut self, graph: &Graph, variable: usize, class: NodeId) {
        self.classes[variable] = class;
        self.bound |= 1 << variable;
        self.generation = self.generation.max(graph.node(class).generation);
    }
}
