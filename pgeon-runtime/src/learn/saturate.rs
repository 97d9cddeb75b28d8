//! Conflict-driven search for a saturated branch that holds some given formulas.

use super::analysis::{Analysis, Unit};
use super::encoding::{Encoding, Expansion};
use super::log::StepId;
use super::solver::{ClauseRef, Event, GLOBAL, Lit, NONE, Var};
use crate::limits::Stop;
use crate::options::Optimisation;
use crate::workspace::Workspace;

/// Conflicts in the first spell of each way to decide. Later spells are longer.
const SPELL: u64 = 100;
const FIRST_REDUCTION: usize = 4000;

/// The starting formulas that close a branch, and the step that shows it.
pub(super) struct Core {
    pub vars: Vec<Var>,
    pub step: StepId,
}

/// What a sub-call keeps while others use the solver.
pub(super) struct Call {
    pub seed: Vec<Var>,
    context: u32,
    units: Vec<Unit>,
    conflicts: u64,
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
        let due = self.since >= 50 && self.recent > 1.1 * self.usual;
        self.since = if due { 0 } else { self.since };
        due
    }
}

#[derive(Default)]
pub(super) struct Saturation {
    analysis: Analysis,
    restarts: Restarts,
    /// The formulas before this place on the trail have no open split; the same for when each decision was made.
    settled: usize,
    settled_at: Vec<usize>,
    /// The contexts of the sub-calls in progress, in ascending order.
    running: Vec<u32>,
    contexts: u32,
    reductions: usize,
    chosen: Vec<bool>,
    /// Set to delete all learned clauses at the next chance.
    pub forget: bool,
}

impl Saturation {
    pub fn enter(&mut self, seed: Vec<Var>) -> Call {
        self.contexts += 1;
        self.running.push(self.contexts);
        Call { seed, context: self.contexts, units: Vec::new(), conflicts: 0 }
    }

    pub fn leave(&mut self) {
        self.running.pop();
    }

    /// Extends the call's formulas to a saturated branch, which stays on the solver's trail; or finds their core.
    pub fn run(&mut self, ws: &mut Workspace, encoding: &mut Encoding, call: &mut Call) -> Result<Option<Core>, Stop> {
        encoding.solver.order.clear();
        let by_activity = ws.options.uses(Optimisation::Activity);
        let mut started = false;
        loop {
            let event = if started { encoding.solver.propagate() } else { Event::Done };
            let solver = &mut encoding.solver;
            ws.budget.spend(1 + std::mem::take(&mut solver.work) / 16)?;
            // Spells of following the branch in order, as a tableau prover would, alternate with spells of
            // following the conflicts. Either is exponentially better than the other on some problems.
            let active = by_activity && (call.conflicts / SPELL + 1).ilog2() % 2 == 1;
            match event {
                _ if !started => {
                    started = true;
                    if let Some(core) = self.start(encoding, call) {
                        return Ok(Some(core));
                    }
                }
                Event::Activated(var) => encoding.activate(ws, var)?,
                Event::Conflict(clause) => {
                    (solver.conflicts, call.conflicts) = (solver.conflicts + 1, call.conflicts + 1);
                    ws.statistics.conflicts += 1;
                    if let Err(rule) = solver.origin(clause)
                        && rule < ws.calculus.rules.len()
                    {
                        ws.backtracked(crate::calculus::RuleId(rule));
                    }
                    if solver.level() == 1 {
                        return Ok(Some(self.core(encoding, clause, call)));
                    }
                    let lesson = self.analysis.learn(solver, clause);
                    call.units.extend(lesson.unit);
                    let switch = by_activity
                        && call.conflicts.is_multiple_of(SPELL)
                        && (call.conflicts / SPELL + 1).is_power_of_two();
                    if self.restarts.is_due(lesson.glue) && active || switch {
                        solver.backtrack(1);
                    }
                    self.settled = self.settled_at[solver.level() as usize - 1];
                    self.settled_at.truncate(solver.level() as usize - 1);
                    if ws.budget.take_pressure() {
                        ws.statistics.cache_drops += 1;
                        self.forget = true;
                    }
                    started = !self.is_crowded(encoding);
                }
                Event::Done => {
                    let settled = self.settled;
                    let Some(lit) = self.decision(ws, encoding, active) else { return Ok(None) };
                    self.settled_at.push(settled.max(self.settled));
                    encoding.solver.open_level();
                    encoding.solver.assign(lit, NONE);
                }
            }
        }
    }

    fn is_crowded(&self, encoding: &Encoding) -> bool {
        self.forget || encoding.solver.learned.len() > FIRST_REDUCTION + 300 * self.reductions
    }

    fn core(&mut self, encoding: &mut Encoding, conflict: ClauseRef, call: &Call) -> Core {
        let (vars, step) = self.analysis.core(&mut encoding.solver, conflict, &call.seed);
        Core { vars, step }
    }

    /// Puts the call's formulas, and the units that it has learned, on level 1.
    fn start(&mut self, encoding: &mut Encoding, call: &mut Call) -> Option<Core> {
        let crowded = self.is_crowded(encoding);
        let solver = &mut encoding.solver;
        solver.backtrack(0);
        solver.context = GLOBAL;
        call.units.extract_if(.., |unit| !unit.local).for_each(|unit| solver.refute(unit.lit.var(), unit.step));
        // Every clause has a premise, so level 0 only takes formulas off the branch and meets no conflict.
        solver.propagate();
        if crowded {
            solver.reduce(|context| self.running.binary_search(&context).is_ok(), std::mem::take(&mut self.forget));
            self.reductions += 1;
        }
        if let Some(&var) = call.seed.iter().find(|&&var| solver.value(Lit::on(var)) < 0) {
            return Some(Core { vars: vec![var], step: solver.assignments[var as usize].reason });
        }
        solver.context = call.context;
        self.analysis.begin(solver, &call.seed);
        self.settled = solver.trail.len();
        self.settled_at.clear();
        solver.open_level();
        call.seed.iter().for_each(|&var| solver.assign(Lit::on(var), NONE));
        for unit in call.units.clone() {
            let solver = &mut encoding.solver;
            if solver.value(unit.lit) <= 0 {
                let clause = solver.learn(&[unit.lit], call.context, unit.step, u32::MAX, unit.support);
                if solver.value(unit.lit) < 0 {
                    return Some(self.core(encoding, clause, call));
                }
                solver.assign(unit.lit, clause);
            }
        }
        None
    }

    fn decision(&mut self, ws: &Workspace, encoding: &mut Encoding, active: bool) -> Option<Lit> {
        let phases = ws.options.uses(Optimisation::Phases);
        while let Some(var) = active.then(|| encoding.solver.order.pop()).flatten() {
            if encoding.solver.value(Lit::on(var)) == 0 {
                return Some(if phases && encoding.solver.phases[var as usize] { Lit::on(var) } else { Lit::off(var) });
            }
        }
        let solver = &encoding.solver;
        while let Some(&lit) = solver.trail.get(self.settled) {
            for &expansion in encoding.expansions[lit.var() as usize].iter().filter(|_| lit.is_on()) {
                let conclusions = encoding.conclusions(expansion);
                if conclusions.iter().any(|&var| solver.holds(var))
                    || !encoding.premises(expansion).iter().all(|&var| solver.holds(var))
                {
                    continue;
                }
                let open = conclusions.iter().copied().filter(|&var| solver.value(Lit::on(var)) == 0);
                let best = open.min_by_key(|&var| !(phases && solver.phases[var as usize]));
                if let Some(var) = best {
                    return Some(Lit::on(var));
                }
            }
            self.settled += 1;
        }
        None
    }

    /// A saturated branch that holds `seed` and no more than it must, out of one for which `holds` is the test.
    pub fn trim(&mut self, encoding: &Encoding, seed: &[Var], holds: impl Fn(Var) -> bool) -> Vec<Var> {
        self.chosen.resize(encoding.formulas.len(), false);
        let chosen = &mut self.chosen;
        let mut branch = seed.to_vec();
        seed.iter().for_each(|&var| chosen[var as usize] = true);
        let (mut next, mut undecided): (usize, Vec<Expansion>) = (0, Vec::new());
        let mut next_undecided = 0;
        loop {
            let forced = branch.get(next).copied();
            let pending = match forced {
                Some(var) => &encoding.expansions[var as usize][..],
                None if next_undecided < undecided.len() => &[undecided[next_undecided]][..],
                None => break,
            };
            *(if forced.is_some() { &mut next } else { &mut next_undecided }) += 1;
            for &expansion in pending {
                let conclusions = encoding.conclusions(expansion);
                if conclusions.iter().any(|&var| chosen[var as usize])
                    || !encoding.premises(expansion).iter().all(|&var| chosen[var as usize])
                {
                    continue;
                }
                let mut candidates = conclusions.iter().copied().filter(|&var| holds(var));
                match (candidates.next(), candidates.next()) {
                    (Some(_), Some(_)) if forced.is_some() => undecided.push(expansion),
                    (Some(var), _) => {
                        chosen[var as usize] = true;
                        branch.push(var);
                    }
                    (None, _) => {}
                }
            }
        }
        branch.iter().for_each(|&var| chosen[var as usize] = false);
        branch
    }
}
