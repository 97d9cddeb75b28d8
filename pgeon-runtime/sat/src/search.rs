//! Conflict-driven search for a model of some assumptions.

use crate::analysis::Lesson;
use crate::call::{Call, Core, Event};
use crate::clauses::ClauseRef;
use crate::literal::{Lit, Value, Var};
use crate::pacing::Policy;
use crate::settings::{FIRST_ROOM, ROOM_PER_REDUCTION, VARIABLES_PER_LEARNED_CLAUSE, WATCHES_PER_WORK};
use crate::solver::Solver;
use crate::trail::{NO_REASON, Stopped};
use pgeon_core::evidence::GLOBAL;
use pgeon_core::limits::{Budget, Stop};

/// The glue of a unit that is asserted again. Its call keeps the unit, so the clause may be deleted.
const WORST_GLUE: u32 = u32::MAX;

impl Solver {
    /// Starts a call. Calls nest: the last that was entered is the first to [`Solver::leave`].
    pub fn enter(&mut self, assumptions: Vec<Var>) -> Call {
        self.calls += 1;
        self.contexts.push(self.calls);
        Call::new(assumptions, self.calls)
    }

    /// Ends a call. The clauses that held only in it go at the next reduction.
    pub fn leave(&mut self, mut call: Call) {
        debug_assert_eq!(self.contexts.last(), Some(&call.context), "calls nest");
        self.rest(&mut call);
        self.contexts.pop();
    }

    /// Searches until there is something that the user must hear of.
    pub fn run(&mut self, call: &mut Call, budget: &mut Budget) -> Result<Event, Stop> {
        if !call.is_running {
            call.is_running = true;
            self.trail.order.clear();
            if let Some(core) = self.start(call) {
                return Ok(self.refuted(call, core));
            }
        }
        debug_assert_eq!(self.trail.context(), call.context, "a call rests before another runs");
        loop {
            let stopped = self.trail.propagate();
            budget.spend(1 + self.trail.take_work() / WATCHES_PER_WORK)?;
            match stopped {
                Stopped::Activated(var) => return Ok(Event::Activated(var)),
                Stopped::Conflict(clause) => {
                    if budget.take_pressure() {
                        self.forget();
                    }
                    return Ok(self.resolve(call, clause));
                }
                Stopped::Done if self.trail.is_past_horizon() => return Ok(Event::Satisfied),
                Stopped::Done => match self.decisions.next(&mut self.trail, &self.splits, call.spells.policy()) {
                    Some(lit) => self.decide(lit),
                    None => return Ok(Event::Satisfied),
                },
            }
        }
    }

    /// After [`Event::Satisfied`], the true variables: if `trimmed` those that the assumptions need, or else all. The
    /// call is then at rest, and can run again.
    pub fn model(&mut self, call: &mut Call, trimmed: bool) -> Vec<Var> {
        debug_assert!(call.is_running);
        let trail = &self.trail;
        let model = if trimmed {
            self.splits.trim(&call.assumptions, |var| trail.holds(var))
        } else {
            trail.lits()[trail.first_assumption()..].iter().filter(|lit| lit.is_on()).map(|lit| lit.var()).collect()
        };
        self.rest(call);
        model
    }

    /// Takes a call's assumptions off the trail.
    fn rest(&mut self, call: &mut Call) {
        self.trail.backtrack(0);
        call.is_running = false;
    }

    fn refuted(&mut self, call: &mut Call, core: Core) -> Event {
        self.rest(call);
        Event::Refuted(core)
    }

    fn decide(&mut self, lit: Lit) {
        debug_assert_eq!(self.trail.value(lit), Value::Open);
        self.trail.open_level();
        self.trail.assign(lit, NO_REASON);
    }

    /// Learns from a conflict and jumps back, or finds the core.
    fn resolve(&mut self, call: &mut Call, conflict: ClauseRef) -> Event {
        let tag = self.trail.clauses.tag(conflict);
        self.trail.conflicts += 1;
        if self.trail.level() == 1 {
            let core = self.analysis.core(&mut self.trail, conflict, &call.assumptions);
            return self.refuted(call, core);
        }
        let Lesson { glue, unit } = self.analysis.learn(&mut self.trail, conflict);
        call.units.extend(unit);
        let is_restart = self.restarts.is_due(glue) && call.spells.policy() == Policy::Conflicts;
        let ends_spell = self.heuristics.activity && call.spells.turn(glue);
        if is_restart || ends_spell {
            self.trail.backtrack(1);
        }
        self.decisions.backtrack(&self.trail);
        // Clauses can be deleted only at level 0.
        if self.is_crowded()
            && let Some(core) = self.start(call)
        {
            return self.refuted(call, core);
        }
        Event::Conflict(tag)
    }

    /// Whether it is time to delete learned clauses.
    fn is_crowded(&self) -> bool {
        let room = FIRST_ROOM
            + ROOM_PER_REDUCTION * self.reductions
            + self.trail.variable_count() / VARIABLES_PER_LEARNED_CLAUSE;
        self.is_forgetting() || self.trail.clauses.learned_count() > room
    }

    /// Builds level 1 anew, and returns the core if that already fails.
    fn start(&mut self, call: &mut Call) -> Option<Core> {
        self.settle_level_zero(call);
        if self.is_crowded() {
            self.reduce();
        }
        let is_false = |&&var: &&Var| self.trail.value(Lit::on(var)) == Value::False;
        if let Some(&var) = call.assumptions.iter().find(is_false) {
            return Some(Core { vars: vec![var], step: self.trail.proof_of(var) });
        }
        self.assume(call);
        self.assert_local_units(call)
    }

    /// Goes back to level 0, and propagates there the units of a call that hold in every call.
    fn settle_level_zero(&mut self, call: &mut Call) {
        self.trail.backtrack(0);
        self.trail.focus(GLOBAL, usize::MAX);
        for unit in call.units.extract_if(.., |unit| !unit.is_local) {
            debug_assert!(!unit.lit.is_on(), "every clause has a premise, so no variable is true in every call");
            self.trail.refute(unit.lit.var(), unit.step);
        }
        let stopped = self.trail.propagate();
        debug_assert!(matches!(stopped, Stopped::Done), "level 0 only makes variables false, and meets no conflict");
    }

    fn reduce(&mut self) {
        let reduction = std::mem::take(&mut self.next_reduction);
        self.trail.reduce(reduction, |context| self.contexts.binary_search(&context).is_ok());
        self.reductions += 1;
    }

    /// Opens level 1 with the assumptions of a call.
    fn assume(&mut self, call: &Call) {
        self.trail.focus(call.context, call.horizon);
        self.analysis.begin(&self.trail, &call.assumptions);
        self.decisions.begin(&self.trail);
        self.trail.open_level();
        for &var in &call.assumptions {
            self.trail.assign(Lit::on(var), NO_REASON);
        }
    }

    /// Puts the units that hold only in a call on level 1, and returns the core if one is false there.
    fn assert_local_units(&mut self, call: &Call) -> Option<Core> {
        for unit in &call.units {
            let value = self.trail.value(unit.lit);
            if value == Value::True {
                continue;
            }
            let clause = self.trail.learn(&[unit.lit], call.context, unit.step, WORST_GLUE, unit.support);
            if value == Value::False {
                return Some(self.analysis.core(&mut self.trail, clause, &call.assumptions));
            }
            self.trail.assign(unit.lit, clause);
        }
        None
    }
}
