//! Which formulas can come of which, in any world, found by making the clauses and jumps of all of them.

use crate::branch::Workspace;
use crate::learning::encoding::Encoding;
use crate::learning::halt::Halt;
use crate::learning::jumps::Jumps;
use crate::plan::Choice;
use crate::settings::learning::{PURITY_PAIRS_PER_FORMULA, PURITY_ROOM_PER_TERM};
use pgeon_sat::Var;

/// One formula can come of another in one step.
struct Link {
    from: Var,
    to: Var,
}

/// The formulas that can come of the problem.
#[derive(Default)]
pub(in crate::learning) struct Descent {
    /// All of them, mostly each before those that come of it.
    order: Vec<Var>,
    /// For each variable that is among them, itself and those that come of it in one step.
    next: Vec<Vec<Var>>,
    /// For each variable, whether it starts a jump or serves a rule beside another formula.
    matters: Vec<bool>,
    /// The links that have been found and not yet filed.
    links: Vec<Link>,
}

impl Descent {
    /// `None` if the formulas are too many, or the rules of a kind that the analysis cannot follow.
    pub fn explore(
        ws: &mut Workspace,
        encoding: &mut Encoding,
        jumps: &mut Jumps,
        moves: &Choice,
        root: &[Var],
    ) -> Result<Option<Descent>, Halt> {
        if encoding.withholds() {
            return Ok(None);
        }
        let room = encoding.count() + PURITY_ROOM_PER_TERM * ws.terms.count();
        let links = root.iter().map(|&var| Link { from: var, to: var }).collect();
        let mut descent = Descent { links, ..Descent::default() };
        // How many formulas of the order have been expanded, and how many each kind of tails has been offered.
        let mut expanded = 0;
        let mut offered: Vec<usize> = Vec::new();
        loop {
            descent.file_links(encoding.count());
            let reached = descent.order.len();
            ws.budget.spend(1 + offered.len())?;
            offered.resize(jumps.kinds_of_tails(), 0);
            if encoding.count() > room || offered.len() * reached > PURITY_PAIRS_PER_FORMULA * room {
                return Ok(None);
            }
            if let Some(&var) = descent.order.get(expanded) {
                expanded += 1;
                if encoding.solver_mut().activate(var) {
                    encoding.activate(ws, var)?;
                }
                // A clause that comes late may have formulas that are done with, so the analysis cannot go on.
                if encoding.catch_up(ws)? || !jumps.have_one_premise(ws) {
                    return Ok(None);
                }
                descent.link_clauses(encoding, var);
                for jump in jumps.matching(ws, encoding, moves, &[var])?.jumps {
                    descent.matters[var as usize] = true;
                    descent.links.extend(jump.fixed.iter().flatten().map(|&to| Link { from: var, to }));
                }
            } else if let Some(tails) = offered.iter().position(|&count| count < reached) {
                let load = jumps.carried(ws, encoding, tails, &descent.order[offered[tails]..])?;
                descent.links.extend(load.iter().map(|carried| Link { from: carried.source, to: carried.var }));
                offered[tails] = reached;
            } else {
                return Ok(Some(descent));
            }
        }
    }

    fn file_links(&mut self, variables: usize) {
        self.next.resize(variables, Vec::new());
        self.matters.resize(variables, false);
        for Link { from, to } in self.links.drain(..) {
            if self.next[to as usize].is_empty() {
                self.order.push(to);
                self.next[to as usize].push(to);
            }
            debug_assert_eq!(
                self.next[from as usize].first(),
                Some(&from),
                "a link starts at a formula that is reached"
            );
            self.next[from as usize].push(to);
        }
    }

    /// Links premises to conclusions, in each clause of a formula whose premises have all been reached.
    fn link_clauses(&mut self, encoding: &Encoding, var: Var) {
        for (premises, conclusions) in encoding.solver().clauses_of(var) {
            if premises.iter().all(|&premise| self.has(premise)) {
                for &from in premises {
                    self.matters[from as usize] |= premises.len() > 1;
                    self.links.extend(conclusions.iter().map(|&to| Link { from, to }));
                }
            }
        }
    }

    pub(super) fn has(&self, var: Var) -> bool {
        self.next.get(var as usize).is_some_and(|next| !next.is_empty())
    }

    pub(super) fn order(&self) -> &[Var] {
        &self.order
    }

    /// A formula, and those that come of it in one step.
    pub(super) fn next(&self, var: Var) -> &[Var] {
        &self.next[var as usize]
    }

    pub(super) fn matters(&self, var: Var) -> bool {
        self.matters[var as usize]
    }
}
