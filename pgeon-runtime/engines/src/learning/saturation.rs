//! Saturating one branch: the solver runs, and gets each clause when it first needs it.

use super::encoding::NO_RULE;
use super::halt::Halt;
use super::state::{Effort, Eventualities, Learning};
use crate::options::Optimisation;
use crate::settings::learning::SATURATED_PER_WORK;
use pgeon_core::rules::RuleId;
use pgeon_sat::{Call, Core, Event, Var};

/// What comes of saturating the formulas of a call.
pub(super) enum Saturation {
    /// A branch on which no branch rule has anything to add.
    Branch(Vec<Var>),
    /// Every branch closes.
    Closed(Core),
    /// A hopeful sub-call has met a conflict.
    GaveUp,
}

impl Learning<'_, '_> {
    pub(super) fn saturate(&mut self, call: &mut Call) -> Result<Saturation, Halt> {
        loop {
            match self.encoding.solver_mut().run(call, &mut self.ws.budget)? {
                Event::Activated(var) => self.activate(var)?,
                Event::Conflict(tag) => {
                    self.count_conflict(tag);
                    if self.effort == Effort::Hopeful {
                        return Ok(Saturation::GaveUp);
                    }
                }
                Event::Refuted(core) => return Ok(Saturation::Closed(self.learn_core(call, core))),
                Event::Satisfied => {
                    let branch = self.read_branch(call)?;
                    if self.effort == Effort::Narrow || !self.add_waiting_clauses(&branch)? {
                        return Ok(Saturation::Branch(branch));
                    }
                }
            }
        }
    }

    fn activate(&mut self, var: Var) -> Result<(), Halt> {
        self.encoding.activate(self.ws, var)?;
        if let Some(instances) = &mut self.instances {
            instances.follow(self.ws, &mut self.encoding)?;
        }
        Ok(())
    }

    fn count_conflict(&mut self, tag: Option<usize>) {
        self.ws.statistics.conflicts += 1;
        if let Some(rule) = tag
            && rule != NO_RULE
        {
            self.ws.backtracked(RuleId(rule));
        }
    }

    /// Adds the clause that a call's core closes any branch.
    fn learn_core(&mut self, call: &Call, mut core: Core) -> Core {
        self.ws.statistics.conflicts += 1;
        if !self.ws.options.uses(Optimisation::Cores) {
            core.vars = call.assumptions().to_vec();
        }
        self.encoding.rule_out(&core);
        core
    }

    /// The solver's model. The solver is then at rest.
    fn read_branch(&mut self, call: &mut Call) -> Result<Vec<Var>, Halt> {
        if self.encoding.has_eventuality() && self.eventualities == Eventualities::Halt {
            return Err(Halt::Eventuality);
        }
        let is_trimmed = self.ws.options.uses(Optimisation::Trimming) && self.effort != Effort::Narrow;
        let branch = self.encoding.solver_mut().model(call, is_trimmed);
        self.ws.budget.spend(branch.len() / SATURATED_PER_WORK)?;
        Ok(branch)
    }

    /// Adds the clauses that wait for a branch to be otherwise saturated, and says whether there were any.
    fn add_waiting_clauses(&mut self, branch: &[Var]) -> Result<bool, Halt> {
        let mut has_added = self.encoding.catch_up(self.ws)?;
        if let Some(instances) = &mut self.instances {
            has_added |= instances.extend(self.ws, &mut self.encoding, branch)?;
        }
        if let Some(labels) = &self.part.presentation.labels
            && self.jumps.labelling().is_none()
        {
            has_added |= self.encoding.reuse_witnesses(self.ws, labels.sort, branch)?;
        }
        // A repeated premise spoils the proof, so it comes only when nothing else is left.
        if !has_added && let Some(repeats) = &mut self.repeats {
            return repeats.extend(self.ws, &mut self.encoding, branch);
        }
        Ok(has_added)
    }
}
