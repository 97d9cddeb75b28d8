//! The open branches behind an "open" of the learning engine.
//!
//! A cached branch answers for its subsets, so it may hold formulas that have nothing to do with the branch that
//! jumped to it. Each is trimmed to what its own starting formulas need, and its jumps are followed again.

use super::halt::Halt;
use super::jumps::{Jump, Jumps, Labelling, Reach};
use super::state::{Learning, Pruning, Verdict};
use super::successors::Loads;
use super::wide::OpenMember;
use crate::branch::{Workspace, WorldId};
use pgeon_core::evidence::{Edge, OpenBranch};
use pgeon_core::limits::Stop;
use pgeon_core::term::Kind;
use pgeon_sat::Var;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A jump, and the number of the branch that it leads to.
struct Successor {
    jump: Rc<Jump>,
    target: usize,
}

/// The branches found so far. The first few have their successors.
#[derive(Default)]
struct Graph {
    branches: Vec<Vec<Var>>,
    /// By their formulas in ascending order.
    numbers: FxHashMap<Vec<Var>, usize>,
    successors: Vec<Vec<Successor>>,
}

impl Graph {
    fn number(&mut self, branch: Vec<Var>) -> usize {
        let mut key = branch.clone();
        key.sort_unstable();
        *self.numbers.entry(key).or_insert_with(|| {
            self.branches.push(branch);
            self.branches.len() - 1
        })
    }
}

impl Learning<'_, '_> {
    /// The open branches of a root for which `world` answers.
    pub(super) fn countermodel(&mut self, world: WorldId) -> Result<Vec<OpenBranch>, Halt> {
        let mut graph = Graph::default();
        graph.number(self.trimmed(&self.root.clone(), world));
        while let Some(branch) = graph.branches.get(graph.successors.len()).cloned() {
            self.ws.budget.spend(branch.len())?;
            let successors = self.successors(&mut graph, &branch)?;
            graph.successors.push(successors);
        }
        let mut branches = Vec::new();
        for (branch, successors) in graph.branches.iter().zip(&graph.successors) {
            branches.push(self.open_branch(branch, successors));
        }
        let Some(labelling) = self.jumps.labelling() else { return Ok(branches) };
        Ok(vec![as_one_branch(self.ws, &self.jumps, labelling, &branches, &graph)?])
    }

    fn open_branch(&self, branch: &[Var], successors: &[Successor]) -> OpenBranch {
        let mut formulas = self.encoding.formulas(branch);
        formulas.retain(|&formula| self.ws.terms.kind(formula) != Kind::Group);
        let edge = |Successor { jump, target }: &Successor| Edge {
            rule: jump.instance.rule,
            premises: jump.instance.premises.to_vec(),
            target: *target,
        };
        OpenBranch { formulas, edges: successors.iter().map(edge).collect() }
    }

    fn successors(&mut self, graph: &mut Graph, branch: &[Var]) -> Result<Vec<Successor>, Halt> {
        let jumps = self.jumps_from(branch)?.into_allowed();
        // For some tails, the one branch that serves their jumps.
        let mut shared = FxHashMap::default();
        for merged in self.merge(&jumps, branch, &mut Loads::default())? {
            shared.insert(merged.tails, graph.number(self.trimmed(&merged.formulas, merged.world)));
        }
        let mut successors = Vec::new();
        for jump in jumps {
            if jump.is_wide() {
                for OpenMember { formulas, world } in self.open_members(&jump, branch)? {
                    let target = graph.number(self.trimmed(&formulas, world));
                    successors.push(Successor { jump: jump.clone(), target });
                }
            } else if jump.may_share_a_world()
                && let Some(&target) = shared.get(&jump.tails)
            {
                successors.push(Successor { jump, target });
            } else if let Some(open) = self.first_open(&jump, branch)? {
                successors.push(Successor { jump, target: graph.number(open) });
            }
        }
        Ok(successors)
    }

    /// The branches of a wide jump that are open.
    fn open_members(&mut self, jump: &Jump, branch: &[Var]) -> Result<Vec<OpenMember>, Halt> {
        let load = self.jumps.carried(self.ws, &mut self.encoding, jump.tails, branch)?;
        let mut open = Vec::new();
        self.follow_wide(jump, &load, &mut open)?;
        Ok(open)
    }

    /// The first branch of a jump that is open, saturated.
    fn first_open(&mut self, jump: &Jump, branch: &[Var]) -> Result<Option<Vec<Var>>, Halt> {
        let load = self.jumps.carried(self.ws, &mut self.encoding, jump.tails, branch)?;
        for number in 0..jump.fixed.len() {
            let formulas = self.jumps.start(jump, number, &load);
            if formulas.is_empty() {
                return Ok(Some(formulas));
            }
            if let Verdict::Open(world) = self.visit(formulas.clone())? {
                return Ok(Some(self.trimmed(&formulas, world)));
            }
        }
        Ok(None)
    }

    /// The saturated branch that some formulas need of a world that answers for them.
    fn trimmed(&mut self, formulas: &[Var], world: WorldId) -> Vec<Var> {
        let pruned = match &self.pruning {
            Pruning::Known(purity) => purity.reach(formulas).map(|reach| (purity, reach)),
            Pruning::Unasked | Pruning::Unavailable => None,
        };
        // The world may lack the pure formulas, which any world can be given.
        let is_pure = |var: Var| pruned.is_some_and(|(purity, reach)| purity.is_pure(var, reach));
        let holds = |var: Var| is_pure(var) || self.worlds.index.answers_for(&self.encoding, world, var);
        self.encoding.solver().trim(formulas, holds)
    }
}

/// Where labels are worlds, the author's rules would have them all on one branch, each under a label of its own.
fn as_one_branch(
    ws: &mut Workspace,
    jumps: &Jumps,
    labelling: &Labelling,
    worlds: &[OpenBranch],
    graph: &Graph,
) -> Result<OpenBranch, Stop> {
    let terms = &mut ws.terms;
    let mut labels = vec![labelling.here()];
    labels.resize_with(worlds.len(), || terms.fresh_symbol(labelling.sort(), &[]));
    let mut formulas = Vec::new();
    for ((world, successors), &label) in worlds.iter().zip(&graph.successors).zip(&labels) {
        for &formula in &world.formulas {
            if labelling.ancestor(terms, formula).is_none() {
                formulas.push(labelling.rename(terms, formula, &[(labelling.here(), label)]));
            }
        }
        for Successor { jump, target } in successors {
            for &edge in jumps.edges(jump) {
                formulas.push(labelling.edge(terms, edge, label, labels[*target]));
            }
        }
    }
    let all = labelling.consequences(ws, &formulas, Reach::Paths, None)?;
    Ok(OpenBranch { formulas: all.into_iter().map(|derived| derived.formula).collect(), edges: Vec::new() })
}
