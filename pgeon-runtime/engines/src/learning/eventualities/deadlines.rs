//! Deadlines for eventualities.
//!
//! An eventuality with the deadline `n` is an atom. It unfolds by the eventuality's rule, with the deadline `n - 1` in the
//! place of what comes back; the deadline 0 closes any branch. So each closed branch gives a lemma: beside these
//! formulas, that deadline cannot be met. Such lemmas have no steps, since a certificate has no deadlines.

use super::goals::{Alternative, Atom, Goal};
use super::probes::{Hypotheses, Hypothesis};
use super::state::{Debt, Outcome, Rounds, Stage};
use super::threads::Due;
use crate::branch::WorldId;
use crate::learning::halt::Halt;
use crate::settings::eventualities::STEPS_PER_EXTRA_STEP;
use pgeon_core::deep;
use pgeon_core::evidence::StepId;
use pgeon_sat::{Core, Var};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// The step of a lemma about a deadline, which no certificate uses.
const NO_STEP: StepId = 0;

/// What comes of the branches of an eventuality's rule.
pub(super) enum Unfolded {
    Open(WorldId),
    Closed {
        /// The formulas beside the atom that close all branches, in ascending order.
        needed: Rc<[Var]>,
        /// The cores of the branches, in the rule's order.
        cores: Vec<Core>,
    },
}

/// The core of a lemma's formulas and its atom.
fn core_of(formulas: &[Var], atom: Var, step: StepId) -> Core {
    Core { vars: [formulas, &[atom]].concat(), step }
}

impl Rounds<'_, '_> {
    /// Decides `rest` beside an eventuality, with later and later deadlines.
    pub(super) fn fulfil(&mut self, due: Due, rest: &[Var], debt: &Debt) -> Result<Outcome, Halt> {
        let goal = self.goals.of(due.var, due.recurring);
        let mut deadline = 1;
        loop {
            self.learning.ws.budget.spend(rest.len())?;
            let atom = self.within(goal, deadline)?;
            let outcome = match self.blocked(atom, rest) {
                Some(core) => Outcome::Closed(core),
                None => self.advance(atom, rest, debt)?,
            };
            let is_too_soon = matches!(&outcome, Outcome::Closed(core) if core.vars.contains(&atom));
            if !is_too_soon {
                return Ok(outcome);
            }
            if let Some(core) = self.converge(goal, deadline, rest)? {
                return Ok(Outcome::Closed(core));
            }
            deadline += 1 + deadline / STEPS_PER_EXTRA_STEP;
        }
    }

    /// The core by which a lemma closes a branch with an atom. In an induction, that lemma becomes a hypothesis.
    pub(super) fn blocked(&mut self, atom: Var, formulas: &[Var]) -> Option<Core> {
        let Atom { goal, deadline, .. } = *self.goals.atom(atom);
        let goal = &self.goals[goal];
        let here: FxHashSet<Var> = formulas.iter().copied().collect();
        let fits = |formulas: &[Var]| formulas.iter().rev().all(|var| here.contains(var));
        let Some(Hypotheses { candidates, assumed }) = self.probes.hypotheses(atom) else {
            let lemma = goal.lemmas.holding_for(deadline).rfind(|lemma| fits(&lemma.formulas))?;
            return Some(core_of(&lemma.formulas, atom, NO_STEP));
        };
        if let Some(hypothesis) = assumed.iter().find(|hypothesis| fits(&hypothesis.formulas)) {
            return Some(core_of(&hypothesis.formulas, atom, hypothesis.step));
        }
        let lemma = candidates.iter().find(|lemma| fits(&lemma.formulas))?;
        let mut core = core_of(&lemma.formulas, atom, NO_STEP);
        let premises = self.learning.encoding.formulas(&core.vars);
        core.step = self.learning.encoding.recorder().hypothesis(goal.rule, &premises);
        assumed.push(Hypothesis { formulas: lemma.formulas.clone(), step: core.step });
        Some(core)
    }

    /// Decides `rest` beside an atom that no lemma blocks.
    pub(super) fn advance(&mut self, atom: Var, rest: &[Var], debt: &Debt) -> Result<Outcome, Halt> {
        let Atom { goal, deadline, .. } = *self.goals.atom(atom);
        debug_assert!(deadline > 0, "a lemma blocks the deadline 0");
        let debt = Debt { unfolded: debt.unfolded_and(atom), ..debt.clone() };
        let earlier = self.within(goal, deadline - 1)?;
        let (needed, mut cores) = match self.unfold(earlier, rest, &debt)? {
            Unfolded::Open(world) => return Ok(Outcome::Open(world)),
            Unfolded::Closed { needed, cores } => (needed, cores),
        };
        let is_closed_without_atom = cores[0].vars.iter().all(|var| needed.binary_search(var).is_ok());
        if is_closed_without_atom {
            return Ok(Outcome::Closed(cores.swap_remove(0)));
        }
        let core = core_of(&needed, atom, NO_STEP);
        self.goals[goal].lemmas.add(needed, deadline);
        Ok(Outcome::Closed(core))
    }

    /// Tries the branches of the rule that have `atom` in them, each beside `rest`.
    pub(super) fn unfold(&mut self, atom: Var, rest: &[Var], debt: &Debt) -> Result<Unfolded, Halt> {
        let alternatives = self.goals.atom(atom).alternatives.clone();
        let Goal { var: eventuality, rule, .. } = self.goals[self.goals.atom(atom).goal];
        self.learning.ws.applied(rule, &[self.formula(eventuality)]);
        let here: FxHashSet<Var> = rest.iter().copied().collect();
        let mut needed = Vec::new();
        let mut cores = Vec::new();
        for Alternative { place, vars: own } in alternatives.iter() {
            let owed = self.owed_after(own, &here, debt);
            let inner = Debt { owed, unfolded: debt.unfolded_and(eventuality), ..Debt::default() };
            let formulas = self.learning.jumps.distinct(own.iter().chain(rest).copied());
            let core = match deep(|| self.decide(formulas, inner, Stage::Within))? {
                Outcome::Open(world) => return Ok(Unfolded::Open(world)),
                Outcome::Closed(core) => core,
            };
            if !core.vars.iter().any(|var| own.contains(var)) {
                // The rest closes by itself, and so closes every branch.
                needed = core.vars.clone();
                cores = vec![(*place, core); alternatives.len()];
                break;
            }
            needed.extend(core.vars.iter().filter(|var| !own.contains(var)));
            cores.push((*place, core));
        }
        needed.sort_unstable();
        needed.dedup();
        debug_assert!(needed.iter().all(|var| here.contains(var)), "a core has only formulas of its branch");
        cores.sort_by_key(|&(place, _)| place);
        Ok(Unfolded::Closed { needed: needed.into(), cores: cores.into_iter().map(|(_, core)| core).collect() })
    }

    /// What is owed on a branch of the rule, which has its `own` formulas beside the `rest`.
    fn owed_after(&mut self, own: &[Var], rest: &FxHashSet<Var>, debt: &Debt) -> Vec<Var> {
        let own = if debt.is_extra { &[] } else { own };
        let still_here = debt.owed.iter().filter(|var| rest.contains(var));
        let mut owed = self.learning.jumps.distinct(own.iter().chain(still_here).copied());
        owed.retain(|&var| self.goes_on(var));
        owed
    }
}
