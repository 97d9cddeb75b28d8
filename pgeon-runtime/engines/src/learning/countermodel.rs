//! The open branches behind an "open" of the learning engine.
//!
//! A cached branch answers for its subsets, so it may hold formulas that have nothing to do with the branch that
//! jumped to it. Each is trimmed to what its own starting formulas need, and its jumps are followed again.

use super::jumps::Jump;
use super::{Learning, Verdict};
use crate::branch::WorldId;
use pgeon_core::evidence::{Edge, OpenBranch};
use pgeon_core::limits::Stop;
use pgeon_core::term::{Kind, Term};
use pgeon_sat::Var;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The branches found so far, each with its jumps and the branches that they lead to.
#[derive(Default)]
struct Graph {
    branches: Vec<Vec<Var>>,
    numbers: FxHashMap<Vec<Var>, usize>,
    successors: Vec<Vec<(Rc<Jump>, usize)>>,
}

impl Learning<'_, '_> {
    pub(super) fn countermodel(&mut self, world: WorldId) -> Result<Vec<OpenBranch>, Stop> {
        let mut graph = Graph::default();
        self.number(&mut graph, &self.root.clone(), world);
        while let Some(branch) = graph.branches.get(graph.successors.len()).cloned() {
            self.ws.budget.spend(branch.len())?;
            let successors = self.successors(&mut graph, &branch)?;
            graph.successors.push(successors);
        }
        let branches = graph.branches.iter().zip(&graph.successors).map(|(branch, successors)| {
            let formulas = branch.iter().map(|&var| self.encoding.formulas[var as usize]);
            let edge = |(jump, target): &(Rc<Jump>, usize)| Edge {
                rule: jump.instance.rule,
                premises: jump.instance.premises.to_vec(),
                target: *target,
            };
            OpenBranch {
                formulas: formulas.filter(|&it| self.ws.terms.kind(it) != Kind::Group).collect(),
                edges: successors.iter().map(edge).collect(),
            }
        });
        self.as_one_branch(branches.collect(), &graph)
    }

    fn successors(&mut self, graph: &mut Graph, branch: &[Var]) -> Result<Vec<(Rc<Jump>, usize)>, Stop> {
        let (mut jumps, allowed) = self.jumps.from(self.ws, &mut self.encoding, &self.part.moves, branch)?;
        jumps.truncate(allowed);
        let merged = self.merge(&jumps, branch, &mut Default::default())?;
        let merged: Vec<(usize, usize)> =
            merged.iter().map(|it| (it.tails, self.number(graph, &it.formulas, it.world))).collect();
        let mut successors = Vec::new();
        for jump in jumps {
            if jump.fixed.is_empty() {
                let (carried, mut open) =
                    (self.jumps.carried(self.ws, &mut self.encoding, jump.tails, branch)?, Vec::new());
                self.follow_wide(&jump, &carried, &mut open)?;
                successors
                    .extend(open.iter().map(|(formulas, world)| (jump.clone(), self.number(graph, formulas, *world))));
                continue;
            }
            let shared = merged.iter().find(|it| it.0 == jump.tails && jump.fixed.len() == 1 && !jump.alone.get());
            let target = shared.map_or_else(|| self.successor(graph, &jump, branch), |it| Ok(Some(it.1)))?;
            successors.extend(target.map(|target| (jump, target)));
        }
        Ok(successors)
    }

    /// The first branch of a jump that is open.
    fn successor(&mut self, graph: &mut Graph, jump: &Jump, branch: &[Var]) -> Result<Option<usize>, Stop> {
        let carried = self.jumps.carried(self.ws, &mut self.encoding, jump.tails, branch)?;
        for number in 0..jump.fixed.len() {
            let formulas = self.jumps.start(jump, number, &carried, false);
            if let Verdict::Open(world) =
                if formulas.is_empty() { Verdict::Open(0) } else { self.visit(formulas.clone())? }
            {
                return Ok(Some(self.number(graph, &formulas, world)));
            }
        }
        Ok(None)
    }

    fn number(&mut self, graph: &mut Graph, formulas: &[Var], world: WorldId) -> usize {
        let (covers, encoding) = (&mut self.worlds.index, &self.encoding);
        let purity = self.purity.iter().flatten().find_map(|purity| Some((purity, purity.reach(formulas)?)));
        let is_pure = |var: Var| purity.is_some_and(|(purity, reach)| purity.is_pure(var, reach));
        let holds =
            |var: Var| is_pure(var) || covers.holders(encoding, [var].into_iter(), world / 64, 1 << (world % 64)) != 0;
        let branch = encoding.solver.trim(formulas, holds);
        let mut key = branch.clone();
        key.sort_unstable();
        *graph.numbers.entry(key).or_insert_with(|| {
            graph.branches.push(branch);
            graph.branches.len() - 1
        })
    }

    /// Where labels are worlds, the author's rules would have them all on one branch, each under a label of its own.
    fn as_one_branch(&mut self, worlds: Vec<OpenBranch>, graph: &Graph) -> Result<Vec<OpenBranch>, Stop> {
        let Some(labelling) = &self.jumps.labelling else { return Ok(worlds) };
        let terms = &mut self.ws.terms;
        let others = (1..worlds.len()).map(|_| terms.fresh_symbol(labelling.rules.sort, &[]));
        let (labels, mut formulas): (Vec<Term>, _) = ([labelling.here].into_iter().chain(others).collect(), Vec::new());
        for ((world, successors), &label) in worlds.iter().zip(&graph.successors).zip(&labels) {
            for &formula in &world.formulas {
                let is_own = labelling.ancestor(terms, formula).is_none();
                formulas.extend(is_own.then(|| labelling.rename(terms, formula, &[(labelling.here, label)])));
            }
            for (jump, target) in successors {
                let edges = self.jumps.edges(jump).iter();
                formulas.extend(edges.map(|&edge| labelling.edge(terms, edge, label, labels[*target])));
            }
        }
        let formulas = labelling.consequences(self.ws, &formulas, true, None)?.into_iter().map(|it| it.0).collect();
        Ok(vec![OpenBranch { formulas, edges: Vec::new() }])
    }
}
