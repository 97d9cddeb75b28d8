//! Conflict-driven search for a model of some assumptions.

use super::Solver;
use super::analysis::Unit;
use super::trail::{ClauseRef, Lit, NONE, Stopped, Var};
use pgeon_core::evidence::{GLOBAL, StepId};
use pgeon_core::limits::{Budget, Stop};

/// Conflicts in the first spell of each way to decide. Later spells are longer.
const SPELL: u64 = 100;
/// The way that has learned worse clauses gets spells this many times shorter.
const HANDICAP: u64 = 16;
/// How many learned clauses are kept at first, and how many more after each reduction.
const ROOM: (usize, usize) = (800, 40);

/// Assumptions that have no model, and the step that shows it.
#[derive(Clone)]
pub struct Core {
    pub vars: Vec<Var>,
    pub step: StepId,
}

/// Why [`Solver::run`] has returned.
pub enum Event {
    /// A variable is true for the first time. Add its clauses, and run again.
    Activated(Var),
    /// The given clause with this tag, or a learned one, has failed. Run again.
    Conflict(Option<usize>),
    /// [`Solver::model`] has a model.
    Satisfied,
    /// There is none. The call is at rest.
    Refuted(Core),
}

/// What a call keeps while it rests and others use the solver.
pub struct Call {
    pub assumptions: Vec<Var>,
    /// With this many literals on the trail, the call ends as if it had a model.
    pub horizon: usize,
    context: u32,
    units: Vec<Unit>,
    spells: Spells,
    running: bool,
}

/// Spells of following the clauses in order, as a tableau prover would, alternate with spells of following the
/// conflicts. Either is exponentially better than the other on some problems. Spells get longer, and those of the way
/// that has learned better clauses much longer.
#[derive(Default)]
struct Spells {
    /// Whether this one follows the conflicts.
    active: bool,
    count: u32,
    conflicts: u64,
    glue: u64,
    /// For each way, the mean glue in its last spell.
    means: [f64; 2],
}

impl Spells {
    /// Counts a conflict, and says whether it ends the spell.
    fn turn(&mut self, glue: u32) -> bool {
        (self.conflicts, self.glue) = (self.conflicts + 1, self.glue + u64::from(glue));
        let [own, other] = [self.active, !self.active].map(|way| self.means[usize::from(way)]);
        // Following the conflicts is better more often than not, so it has the benefit of the doubt.
        let is_worse = self.count >= 2 && if self.active { own > 1.25 * other } else { 1.25 * own > other };
        if self.conflicts < (SPELL << self.count.min(40)) / if is_worse { HANDICAP } else { 1 } {
            return false;
        }
        self.means[usize::from(self.active)] = self.glue as f64 / self.conflicts as f64;
        (self.active, self.count, self.conflicts, self.glue) = (!self.active, self.count + 1, 0, 0);
        true
    }
}

/// Restarts when recent clauses are worse than usual, after Audemard and Simon's Glucose.
#[derive(Default)]
struct Restarts {
    recent: f64,
    usual: f64,
    since: u32,
}

impl Restarts {
    fn is_due(&mut self, glue: u32) -> bool {
        let glue = f64::from(glue);
        self.recent += (glue - self.recent) / 32.0;
        self.usual = if self.usual == 0.0 { glue } else { self.usual + (glue - self.usual) / 4096.0 };
        self.since += 1;
        let due = self.since >= 50 && self.recent > 1.25 * self.usual;
        self.since = if due { 0 } else { self.since };
        due
    }
}

#[derive(Default)]
pub(super) struct Search {
    restarts: Restarts,
    /// A place on the trail and one among its variable's splits, before which no split needs a look; the same for when
    /// each decision was made.
    settled: (usize, usize),
    settled_at: Vec<(usize, usize)>,
    /// The contexts of the calls in progress, in ascending order.
    contexts: Vec<u32>,
    calls: u32,
    reductions: usize,
    pub forget: bool,
}

impl Solver {
    /// Starts a call. Calls nest: the last that was entered is the first to [`Solver::leave`].
    pub fn enter(&mut self, assumptions: Vec<Var>) -> Call {
        self.search.calls += 1;
        self.search.contexts.push(self.search.calls);
        let context = self.search.calls;
        Call { assumptions, horizon: usize::MAX, context, units: Vec::new(), spells: Spells::default(), running: false }
    }

    pub fn leave(&mut self, mut call: Call) {
        self.rest(&mut call);
        self.search.contexts.pop();
    }

    pub(super) fn rest(&mut self, call: &mut Call) {
        self.trail.backtrack(0);
        (self.trail.horizon, call.running) = (usize::MAX, false);
    }

    pub fn run(&mut self, call: &mut Call, budget: &mut Budget) -> Result<Event, Stop> {
        if !std::mem::replace(&mut call.running, true) {
            self.trail.order.clear();
            if let Some(core) = self.start(call) {
                self.rest(call);
                return Ok(Event::Refuted(core));
            }
        }
        loop {
            let stopped = self.trail.propagate();
            budget.spend(1 + std::mem::take(&mut self.trail.work) / 16)?;
            match stopped {
                Stopped::Activated(var) => return Ok(Event::Activated(var)),
                Stopped::Conflict(clause) => {
                    let tag = self.trail.origin(clause).err();
                    self.search.forget |= budget.take_pressure();
                    let Some(core) = self.resolve(clause, call) else { return Ok(Event::Conflict(tag)) };
                    self.rest(call);
                    return Ok(Event::Refuted(core));
                }
                Stopped::Done if self.trail.lits.len() > self.trail.horizon => return Ok(Event::Satisfied),
                Stopped::Done => {
                    let Some(lit) = self.decision(call) else { return Ok(Event::Satisfied) };
                    self.search.settled_at.push(self.search.settled);
                    self.trail.open_level();
                    self.trail.assign(lit, NONE);
                }
            }
        }
    }

    /// Learns from a conflict and jumps back, or finds the core.
    fn resolve(&mut self, clause: ClauseRef, call: &mut Call) -> Option<Core> {
        self.trail.conflicts += 1;
        if self.trail.level() == 1 {
            return Some(self.core(clause, call));
        }
        let (glue, unit) = self.analysis.learn(&mut self.trail, clause);
        call.units.extend(unit);
        let is_restart = self.search.restarts.is_due(glue) && call.spells.active;
        if self.heuristics.activity && call.spells.turn(glue) || is_restart {
            self.trail.backtrack(1);
        }
        let level = self.trail.level() as usize;
        self.search.settled = self.search.settled_at[level - 1];
        self.search.settled_at.truncate(level - 1);
        self.is_crowded().then(|| self.start(call)).flatten()
    }

    fn is_crowded(&self) -> bool {
        self.search.forget
            || self.trail.learned.len() > self.trail.assignments.len() / 8 + ROOM.0 + ROOM.1 * self.search.reductions
    }

    fn core(&mut self, conflict: ClauseRef, call: &Call) -> Core {
        let (vars, step) = self.analysis.core(&mut self.trail, conflict, &call.assumptions);
        Core { vars, step }
    }

    /// Puts the call's assumptions, and the units that it has learned, on level 1.
    fn start(&mut self, call: &mut Call) -> Option<Core> {
        let (crowded, trail, search) = (self.is_crowded(), &mut self.trail, &mut self.search);
        trail.backtrack(0);
        (trail.context, trail.horizon) = (GLOBAL, usize::MAX);
        call.units.extract_if(.., |unit| !unit.local).for_each(|unit| trail.refute(unit.lit.var(), unit.step));
        // Every clause has a premise, so level 0 only makes variables false and meets no conflict.
        trail.propagate();
        if crowded {
            trail.reduce(|context| search.contexts.binary_search(&context).is_ok(), std::mem::take(&mut search.forget));
            search.reductions += 1;
        }
        if let Some(&var) = call.assumptions.iter().find(|&&var| trail.value(Lit::on(var)) < 0) {
            return Some(Core { vars: vec![var], step: trail.assignments[var as usize].reason });
        }
        (trail.context, trail.horizon) = (call.context, call.horizon.saturating_add(trail.lits.len()));
        self.analysis.begin(trail, &call.assumptions);
        search.settled = (trail.lits.len(), 0);
        search.settled_at.clear();
        trail.open_level();
        call.assumptions.iter().for_each(|&var| trail.assign(Lit::on(var), NONE));
        for unit in call.units.clone() {
            if self.trail.value(unit.lit) <= 0 {
                let clause = self.trail.learn(&[unit.lit], call.context, unit.step, u32::MAX, unit.support);
                if self.trail.value(unit.lit) < 0 {
                    return Some(self.core(clause, call));
                }
                self.trail.assign(unit.lit, clause);
            }
        }
        None
    }

    fn decision(&mut self, call: &Call) -> Option<Lit> {
        let active = call.spells.active;
        let trail = &mut self.trail;
        while let Some(var) = active.then(|| trail.order.pop()).flatten() {
            if trail.value(Lit::on(var)) == 0 {
                let opposite = Some(self.opposites[var as usize]).filter(|&it| it != NONE && trail.is_known(it));
                let opposite = opposite.map(Lit::on).filter(|&lit| trail.value(lit) == 0);
                let was_true = self.heuristics.phases && trail.phases[var as usize];
                return Some(if was_true { Lit::on(var) } else { opposite.unwrap_or(Lit::off(var)) });
            }
        }
        while let Some(&lit) = trail.lits.get(self.search.settled.0) {
            for (premises, conclusions) in
                self.splits.from(lit.var(), self.search.settled.1).take_while(|_| lit.is_on())
            {
                if conclusions.iter().any(|&var| trail.holds(var)) || !premises.iter().all(|&var| trail.holds(var)) {
                    self.search.settled.1 += 1;
                    continue;
                }
                let open = conclusions.iter().copied().filter(|&var| trail.value(Lit::on(var)) == 0);
                if let Some(var) = open.min_by_key(|&var| {
                    (self.costs[var as usize], !(self.heuristics.phases && trail.phases[var as usize]))
                }) {
                    return Some(Lit::on(var));
                }
            }
            self.search.settled = (self.search.settled.0 + 1, 0);
        }
        None
    }
}
