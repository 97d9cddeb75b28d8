//! Finds instances of clauses that bear on a branch, and ranks them.
//!
//! A clause's variables are bound by matching, modulo the branch's equations: first its literals with leaves that
//! close against them, then its subterms with terms of the branch, and last single variables with any term. An
//! instance is the better, the fewer branches it leaves open, the fewer terms it invents, and the nearer to the
//! problem the terms are that it uses. This combines conflict-based instantiation (Reynolds, Tinelli and de Moura)
//! with E-matching and enumeration.

use super::candidates::{Candidate, Candidates};
use super::clauses::{Clause, Fact, Literal, Shape, Universal};
use super::congruence::{Graph, NodeId, Signature};
use crate::branch::Workspace;
use crate::settings::instances::{
    GUESS_COST, MATCHING_STEPS_PER_WORK, NEW_TERM_COST, OPEN_COST, STEP_COST, TRIGGER_COST, WITNESS_COST,
};
use pgeon_core::limits::Stop;
use pgeon_core::term::{Sym, Term};
use pgeon_sat::Var;
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

const UNBOUND: NodeId = NodeId::MAX;

/// The classes of a clause's variables so far, and what binding them has cost.
#[derive(Clone)]
struct Partial {
    classes: SmallVec<[NodeId; 8]>,
    /// The variables that have a class, as bits.
    bound: u32,
    /// The latest generation among the terms that it uses.
    generation: u32,
    penalty: u32,
}

impl Partial {
    fn bind(&mut self, graph: &Graph, variable: usize, class: NodeId) {
        debug_assert!(self.classes[variable] == UNBOUND);
        self.classes[variable] = class;
        self.bound |= 1 << variable;
        self.uses(graph, class);
    }

    fn uses(&mut self, graph: &Graph, class: NodeId) {
        self.generation = self.generation.max(graph.node(class).generation);
    }

    /// Whether each of a set of variables has a class.
    fn binds(&self, variables: u32) -> bool {
        variables & !self.bound == 0
    }

    fn with_penalty(&self, penalty: u32) -> Partial {
        Partial { penalty: self.penalty + penalty, ..self.clone() }
    }
}

/// One way in which a shape equals a class.
struct Match {
    class: NodeId,
    partial: Partial,
}

/// The classes that a shape is matched with.
#[derive(Clone, Copy)]
enum Among {
    All,
    /// Those that hold a leaf.
    Leaves,
}

/// The search through one clause.
struct Walk<'a> {
    candidates: &'a mut Candidates,
    graph: &'a Graph,
    clause: &'a Clause,
    /// The universal formula, and the number of the clause among its own.
    universal: Var,
    number: usize,
    /// The classes of the instances that it has had or been offered.
    seen: FxHashSet<SmallVec<[NodeId; 8]>>,
    steps: usize,
}

/// Offers instances of each clause of the universal formula `var`, which is of this generation.
pub(super) fn collect(
    ws: &mut Workspace,
    graph: &Graph,
    candidates: &mut Candidates,
    var: Var,
    universal: &Universal,
    generation: u32,
) -> Result<(), Stop> {
    for (number, clause) in universal.clauses.iter().enumerate() {
        let classes = |values: &Vec<Term>| values.iter().map(|&value| graph.evaluate(&ws.terms, value)).collect();
        let seen = clause.made.iter().filter_map(classes).collect();
        let mut walk = Walk { candidates, graph, clause, universal: var, number, seen, steps: 0 };
        let start = Partial { classes: smallvec![UNBOUND; clause.sorts.len()], bound: 0, generation, penalty: 0 };
        walk.close_literals(0, 0, &start);
        ws.budget.spend(1 + (walk.steps + clause.made.len()) / MATCHING_STEPS_PER_WORK)?;
    }
    Ok(())
}

/// What the branch says of a clause under a partial binding.
impl Walk<'_> {
    fn evaluate(&self, shape: &Shape, partial: &Partial) -> Option<NodeId> {
        match shape {
            Shape::Variable(number) => Some(partial.classes[*number]).filter(|&class| class != UNBOUND),
            Shape::App(sym, args, _) => {
                let args = args.iter().map(|arg| self.evaluate(arg, partial)).collect::<Option<_>>()?;
                self.graph.lookup(&Signature { sym: *sym, args })
            }
        }
    }

    fn are_equal(&self, left: &Shape, right: &Shape, partial: &Partial) -> bool {
        match (self.evaluate(left, partial), self.evaluate(right, partial), left, right) {
            (Some(left), Some(right), ..) => left == right,
            (None, None, Shape::App(one, ones, _), Shape::App(other, others, _)) => {
                one == other && ones.iter().zip(others).all(|(left, right)| self.are_equal(left, right, partial))
            }
            _ => false,
        }
    }

    fn holds(&self, fact: &Fact, partial: &Partial) -> bool {
        match fact {
            Fact::Leaf(shape) => self.evaluate(shape, partial).is_some_and(|class| self.is_among(class, Among::Leaves)),
            Fact::Equal(left, right) => self.are_equal(left, right, partial),
        }
    }

    fn is_refuted(&self, literal: &Literal, partial: &Partial) -> bool {
        literal.partners.iter().any(|partner| self.holds(partner, partial))
    }

    fn is_satisfied(&self, literal: &Literal, partial: &Partial) -> bool {
        literal.fact.as_ref().is_some_and(|fact| self.holds(fact, partial))
    }

    fn is_among(&self, class: NodeId, among: Among) -> bool {
        match among {
            Among::All => true,
            Among::Leaves => self.graph.node(class).leaf.is_some(),
        }
    }

    /// Whether nothing that extends `partial` and leaves this many literals open can be good enough.
    fn is_hopeless(&self, partial: &Partial, open: u32) -> bool {
        open > 0
            && !self.clause.shrinks
            && partial.generation + partial.penalty + STEP_COST + (open - 1) * OPEN_COST > self.candidates.ceiling()
    }
}

/// Binding the variables of the clause.
impl Walk<'_> {
    /// Counts a step, and says whether it is one too many.
    fn is_exhausted(&mut self) -> bool {
        self.steps += 1;
        self.steps > self.candidates.allowance()
    }

    /// Closes each literal from `place` on against the branch, or leaves it open.
    fn close_literals(&mut self, place: usize, open: u32, partial: &Partial) {
        if self.is_exhausted() || self.is_hopeless(partial, open) {
            return;
        }
        let Some(literal) = self.clause.literals.get(place) else { return self.complete(open, partial) };
        if partial.binds(literal.variables) {
            if !self.is_satisfied(literal, partial) {
                let open = if self.is_refuted(literal, partial) { open } else { open + 1 };
                self.close_literals(place + 1, open, partial);
            }
            return;
        }
        for partner in &literal.partners {
            for found in self.making_true(partner, partial) {
                self.close_literals(place + 1, open, &found.partial);
            }
        }
        self.close_literals(place + 1, open + 1, partial);
    }

    /// Binds the variables that closing literals has left unbound.
    fn complete(&mut self, open: u32, partial: &Partial) {
        if self.is_exhausted() || self.is_hopeless(partial, open) {
            return;
        }
        let graph = self.graph;
        let clause = self.clause;
        let wanted = clause.literals.iter().fold(0, |mask, literal| mask | literal.variables) & !partial.bound;
        if wanted == 0 {
            return self.offer(partial.clone());
        }
        let variable = wanted.trailing_zeros() as usize;
        let subterms = clause.literals.iter().flat_map(|literal| &literal.subterms);
        for subterm in subterms.filter(|subterm| subterm.variables() >> variable & 1 == 1) {
            let mut matches = Vec::new();
            self.match_anywhere(subterm, &partial.with_penalty(TRIGGER_COST), Among::All, &mut matches);
            for found in &matches {
                self.complete(open, &found.partial);
            }
        }
        for &class in graph.of_sort(clause.sorts[variable]) {
            let mut next = partial.with_penalty(GUESS_COST);
            next.bind(graph, variable, class);
            // The classes come oldest first, so the later ones are no more hopeful.
            if self.is_exhausted() || self.is_hopeless(&next, open.max(1)) {
                return;
            }
            self.complete(open, &next);
        }
    }

    /// Makes a candidate of a binding, if it is new and cheap enough.
    fn offer(&mut self, mut partial: Partial) {
        // A variable that no literal has may have any value.
        for (variable, &sort) in self.clause.sorts.iter().enumerate() {
            if partial.classes[variable] == UNBOUND {
                let Some(&class) = self.graph.of_sort(sort).first() else { return };
                partial.bind(self.graph, variable, class);
            }
        }
        if self.seen.contains(&partial.classes) {
            return;
        }
        let Some(Price { cost, generation }) = self.price(&partial) else { return };
        if cost > self.candidates.ceiling() {
            return;
        }
        let values = partial.classes.iter().map(|&class| self.graph.node(class).representative).collect();
        self.seen.insert(partial.classes);
        self.candidates.add(Candidate { generation, universal: self.universal, clause: self.number, values }, cost);
    }

    /// `None` if the branch satisfies the instance already.
    fn price(&self, partial: &Partial) -> Option<Price> {
        let mut open: u32 = 0;
        let mut penalty = partial.penalty;
        let mut invented: SmallVec<[&Shape; 4]> = SmallVec::new();
        for literal in &self.clause.literals {
            if self.is_satisfied(literal, partial) {
                return None;
            }
            if !self.is_refuted(literal, partial) {
                open += 1;
                if literal.fact.is_none() {
                    penalty += WITNESS_COST;
                }
            }
            for subterm in &literal.subterms {
                if self.evaluate(subterm, partial).is_none() && !invented.contains(&subterm) {
                    invented.push(subterm);
                }
            }
        }
        penalty += invented.len() as u32 * NEW_TERM_COST + open.saturating_sub(1) * OPEN_COST;
        let generation = partial.generation + penalty + STEP_COST;
        let cost = if open == 0 || self.clause.shrinks { 0 } else { generation };
        Some(Price { cost, generation })
    }
}

/// What an instance costs, and the generation of the formulas that it brings.
struct Price {
    cost: u32,
    generation: u32,
}

/// Matching one shape modulo the equations.
impl<'a> Walk<'a> {
    /// The ways to extend `partial` so that a fact holds.
    fn making_true(&mut self, fact: &Fact, partial: &Partial) -> Vec<Match> {
        let mut matches = Vec::new();
        match fact {
            Fact::Leaf(shape) => self.match_anywhere(shape, partial, Among::Leaves, &mut matches),
            Fact::Equal(left, right) => {
                // The side with the fewer matches goes first: one that is bound, or else one that is no variable.
                let rank = |side: &Shape| (!partial.binds(side.variables()), matches!(side, Shape::Variable(_)));
                let [first, second] = if rank(left) <= rank(right) { [left, right] } else { [right, left] };
                let mut firsts = Vec::new();
                self.match_anywhere(first, partial, Among::All, &mut firsts);
                for Match { class, partial } in firsts {
                    self.match_places(std::slice::from_ref(second), &[class], class, partial, &mut matches);
                }
            }
        }
        matches
    }

    /// The matches of a shape with any of some classes.
    fn match_anywhere(&mut self, shape: &Shape, partial: &Partial, among: Among, out: &mut Vec<Match>) {
        let graph = self.graph;
        let Shape::App(sym, args, _) = shape else {
            if let Some(class) = self.evaluate(shape, partial) {
                out.push(Match { class, partial: partial.clone() });
            }
            return;
        };
        // A lone argument that is no variable, as under a sign, tells more than the head.
        if let [inner @ Shape::App(..)] = &args[..] {
            let mut inner_matches = Vec::new();
            self.match_anywhere(inner, partial, Among::All, &mut inner_matches);
            for Match { class: inner, mut partial } in inner_matches {
                if let Some(class) = graph.lookup(&Signature { sym: *sym, args: smallvec![inner] })
                    && self.is_among(class, among)
                {
                    partial.uses(graph, class);
                    out.push(Match { class, partial });
                }
            }
            return;
        }
        for &node in self.nodes_to_try(*sym, args, partial) {
            if self.is_exhausted() {
                return;
            }
            let class = graph.node(node).class;
            if self.is_among(class, among) {
                let mut next = partial.clone();
                next.uses(graph, class);
                self.match_places(args, &graph.node(node).args, class, next, out);
            }
        }
    }

    /// The shortest list in the index that has all nodes which may match `sym` with these arguments.
    fn nodes_to_try(&self, sym: Sym, args: &[Shape], partial: &Partial) -> &'a [NodeId] {
        let mut nodes = self.graph.with_head(sym);
        for (place, arg) in args.iter().enumerate().filter(|(_, arg)| partial.binds(arg.variables())) {
            let Some(class) = self.evaluate(arg, partial) else { return &[] };
            let narrower = self.graph.with_argument(sym, place, class);
            if narrower.len() < nodes.len() {
                nodes = narrower;
            }
        }
        nodes
    }

    /// The ways to match shapes with classes, place by place. Each is reported as a match with `whole`.
    fn match_places(
        &mut self,
        shapes: &[Shape],
        classes: &[NodeId],
        whole: NodeId,
        mut partial: Partial,
        out: &mut Vec<Match>,
    ) {
        let graph = self.graph;
        for (place, (shape, &class)) in shapes.iter().zip(classes).enumerate() {
            match shape {
                _ if partial.binds(shape.variables()) => {
                    if self.evaluate(shape, &partial) != Some(class) {
                        return;
                    }
                }
                Shape::Variable(number) => partial.bind(graph, *number, class),
                Shape::App(sym, args, _) => {
                    let mut matches = Vec::new();
                    for member in graph.members(class).map(|member| graph.node(member)) {
                        if !self.is_exhausted() && member.sym == *sym && !member.is_duplicate {
                            self.match_places(args, &member.args, whole, partial.clone(), &mut matches);
                        }
                    }
                    for found in matches {
                        self.match_places(&shapes[place + 1..], &classes[place + 1..], whole, found.partial, out);
                    }
                    return;
                }
            }
        }
        out.push(Match { class: whole, partial });
    }
}
