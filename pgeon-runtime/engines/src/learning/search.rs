//! The main loop: saturate a branch, try its jumps, and start again if one of them closes it.

use super::covers::covering;
use super::halt::Halt;
use super::purity::{Descent, Purity};
use super::saturation::Saturation;
use super::source::Instances;
use super::state::{Effort, Learning, Pruning, Verdict, report};
use super::successors::Standing;
use crate::branch::{Branch, Workspace, WorldId};
use crate::found::Found;
use crate::options::Optimisation;
use crate::plan::Part;
use crate::settings::learning::{LOOKED_UP_PER_WORK, NARROW_HORIZON, NARROW_START};
use pgeon_core::deep;
use pgeon_core::limits::Stop;
use pgeon_sat::Var;

/// Decides whether the star over a part's moves can close `root`.
pub(crate) fn search<'w>(
    ws: &'w mut Workspace,
    part: &'w Part,
    root: &Branch,
    instances: Option<&'w mut dyn Instances>,
) -> Result<Found, Stop> {
    report(Learning::new(ws, part, root, instances).and_then(Learning::answer))
}

impl Learning<'_, '_> {
    fn answer(mut self) -> Result<Found, Halt> {
        let verdict = match self.decide(self.root.clone()) {
            Err(Halt::Proved(core)) => Verdict::Closed(*core),
            other => other?,
        };
        Ok(match verdict {
            Verdict::Closed(core) => self.closed(&core),
            Verdict::Open(_) if self.encoding.has_eventuality() => Found::Undecided,
            Verdict::Open(world) => self.open(world),
            Verdict::Unknown => Found::Undecided,
        })
    }

    /// The answer for a root that is open, with its open branches if they are wanted.
    fn open(&mut self, world: WorldId) -> Found {
        debug_assert_eq!(self.worlds.provisional().len(), 0, "the root's world settles all others");
        if !self.ws.keeps_open {
            return Found::Open(Vec::new());
        }
        let work = (self.ws.found_open)(&self.ws.terms, &mut self.ws.budget);
        let reserve = self.ws.budget.begin(work);
        let branches = self.countermodel(world);
        // This only gives the outer attempt its quota back. A stop is reported as it came, whichever limit it was.
        let _ = self.ws.budget.end(reserve, Ok(()));
        match branches {
            Ok(branches) => Found::Open(branches),
            Err(Halt::Limit(stop)) => Found::Unread(stop),
            // Reading searches parts of branches again, and may halt where the search did not. The answer stands.
            Err(_) => Found::Open(Vec::new()),
        }
    }

    /// Decides the branch that a jump starts, from the cache if it can.
    pub(super) fn visit(&mut self, mut formulas: Vec<Var>) -> Result<Verdict, Halt> {
        self.ws.budget.spend(1 + formulas.len() / LOOKED_UP_PER_WORK)?;
        if self.effort == Effort::Narrow {
            if !self.breadth.take_narrow_call() {
                return Ok(Verdict::Unknown);
            }
            formulas.truncate(NARROW_START);
        }
        self.drop_pure_formulas(&mut formulas)?;
        match covering(&mut self.worlds, &self.encoding, &formulas) {
            Some(world) => Ok(Verdict::Open(self.reuse(world))),
            None => deep(|| self.decide(formulas)),
        }
    }

    /// Decides a branch by a sub-call.
    fn decide(&mut self, formulas: Vec<Var>) -> Result<Verdict, Halt> {
        self.ws.statistics.branches += 1;
        let mut call = self.encoding.solver_mut().enter(formulas);
        if self.effort == Effort::Narrow {
            call.set_horizon(NARROW_HORIZON);
        }
        let verdict = loop {
            self.relieve();
            let branch = match self.saturate(&mut call)? {
                Saturation::Branch(branch) => branch,
                Saturation::Closed(core) => break Verdict::Closed(core),
                Saturation::GaveUp => break Verdict::Unknown,
            };
            self.breadth.count(&branch);
            self.try_narrow()?;
            // The world enters before its successors are tried, so that the loop check sees it.
            let visit = self.worlds.enter(branch.clone());
            let world = visit.id;
            let standing = self.try_jumps(&branch)?;
            debug_assert!(self.worlds.provisional().next_back() >= Some(world), "no successor settles its ancestor");
            match standing {
                Standing::Open => {
                    let is_remembered = self.ws.options.uses(Optimisation::Cache) || self.ws.keeps_open;
                    self.worlds.leave_open(visit, is_remembered);
                    break Verdict::Open(world);
                }
                Standing::RuledOut => self.worlds.withdraw(visit),
                Standing::Unknown => {
                    self.worlds.withdraw(visit);
                    break Verdict::Unknown;
                }
            }
        };
        self.encoding.solver_mut().leave(call);
        Ok(verdict)
    }

    /// Leaves pure formulas out, once the search has grown wide enough to find out which they are.
    fn drop_pure_formulas(&mut self, formulas: &mut Vec<Var>) -> Result<(), Halt> {
        if matches!(self.pruning, Pruning::Unasked) && self.is_wide() {
            let descent = Descent::explore(self.ws, &mut self.encoding, &mut self.jumps, &self.part.moves, &self.root)?;
            self.pruning = match descent {
                Some(descent) => Pruning::Known(Purity::new(&self.encoding, &descent)),
                None => Pruning::Unavailable,
            };
        }
        if let Pruning::Known(purity) = &self.pruning {
            purity.prune(formulas);
        }
        Ok(())
    }

    /// Where each of many nested branches has most of the problem, the work grows with the square of their number.
    /// A proof often needs only a few formulas of each, so one narrow search is tried from the root.
    fn try_narrow(&mut self) -> Result<(), Halt> {
        if !self.breadth.is_narrow_due(&self.ws.terms) || !self.jumps.are_possible() {
            return Ok(());
        }
        self.breadth.begin_narrow(&self.ws.terms);
        let effort = std::mem::replace(&mut self.effort, Effort::Narrow);
        // Its worlds are not saturated, so they must answer for no others.
        let worlds = std::mem::take(&mut self.worlds);
        let verdict = self.decide(self.root.clone())?;
        self.effort = effort;
        self.worlds = worlds;
        match verdict {
            Verdict::Closed(core) => Err(Halt::Proved(Box::new(core))),
            Verdict::Open(_) | Verdict::Unknown => Ok(()),
        }
    }
}
