//! Conflict analysis: learned clauses, and the core of a branch that closed.
//!
//! Most formulas on a branch follow from those that it started with, and naming them all would make learned clauses
//! long. Such a clause leaves them out and becomes local: it holds only in the sub-call that learned it, and carries
//! the set of starting formulas that it rests on.

use super::log::StepId;
use super::solver::{ClauseRef, GLOBAL, Lit, NONE, Solver, Support, Var};
use crate::deep;

/// A learned clause with no more level-1 literals than this keeps them, and serves every sub-call.
const KEPT: usize = 2;
const MINIMISE_DEPTH: u32 = 64;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Mark {
    #[default]
    Unseen,
    /// In the clause, or already resolved away.
    Seen,
    /// Implied by the clause's other literals.
    Redundant,
    /// Not implied by them.
    Essential,
}

/// The result of analysing a conflict.
pub(super) struct Lesson {
    pub glue: u32,
    /// A clause of one literal that holds in this sub-call.
    pub unit: Option<Unit>,
}

#[derive(Clone, Copy)]
pub(super) struct Unit {
    pub lit: Lit,
    pub step: StepId,
    pub support: Support,
    pub local: bool,
}

#[derive(Default)]
pub(super) struct Analysis {
    marks: Vec<Mark>,
    marked: Vec<Var>,
    lits: Vec<Lit>,
    /// The level-1 literals that the clause depends on.
    given: Vec<Lit>,
    hints: Vec<StepId>,
    support: Support,
    local: bool,
    /// For level-1 variables: what they rest on, and the step that proves them. Valid if the number is `epoch`.
    grounds: Vec<(u32, Support, StepId)>,
    /// For each starting formula, its place among them.
    places: Vec<u32>,
    epoch: u32,
}

impl Analysis {
    /// Notes the formulas that level 1 is about to start from.
    pub fn begin(&mut self, solver: &Solver, seed: &[Var]) {
        self.epoch += 1;
        self.places.resize(solver.assignments.len(), 0);
        for (place, &var) in seed.iter().enumerate() {
            self.places[var as usize] = place as u32;
        }
    }

    fn reset(&mut self, solver: &Solver) {
        self.marked.drain(..).for_each(|var| self.marks[var as usize] = Mark::Unseen);
        self.marks.resize(solver.assignments.len(), Mark::Unseen);
        self.lits.clear();
        self.given.clear();
        self.hints.clear();
        (self.support, self.local) = (Support::default(), false);
    }

    fn mark(&mut self, var: Var, mark: Mark) {
        if std::mem::replace(&mut self.marks[var as usize], mark) == Mark::Unseen {
            self.marked.push(var);
        }
    }

    /// Takes a clause into the derivation.
    fn cite(&mut self, solver: &mut Solver, clause: ClauseRef) {
        if solver.log.enabled {
            self.hints.push(solver.step(clause));
        }
        if let Ok(place) = solver.origin(clause) {
            solver.learned[place].used = solver.conflicts;
            self.support.add(solver.learned[place].support);
            self.local |= solver.is_local(clause);
        }
    }

    /// Takes a false literal of level 0 or 1 into the derivation, and says whether it is one.
    fn cite_fixed(&mut self, solver: &Solver, lit: Lit) -> bool {
        match solver.level_of(lit) {
            0 if solver.log.enabled => self.hints.push(solver.assignments[lit.var() as usize].reason),
            0 => {}
            1 => self.given.push(lit),
            _ => return false,
        }
        true
    }

    /// Learns the first-UIP clause of a conflict above level 1, jumps back and asserts it.
    pub fn learn(&mut self, solver: &mut Solver, conflict: ClauseRef) -> Lesson {
        self.reset(solver);
        self.lits.push(Lit(0));
        let (mut clause, mut open, mut place) = (conflict, 0, solver.trail.len());
        self.lits[0] = loop {
            self.cite(solver, clause);
            for index in 0..solver.len(clause) {
                let lit = solver.lit(clause, index);
                if self.marks[lit.var() as usize] != Mark::Unseen {
                    continue;
                }
                self.mark(lit.var(), Mark::Seen);
                if !self.cite_fixed(solver, lit) {
                    solver.order.bump(lit.var());
                    if solver.level_of(lit) == solver.level() { open += 1 } else { self.lits.push(lit) }
                }
            }
            place -= 1;
            while self.marks[solver.trail[place].var() as usize] == Mark::Unseen {
                place -= 1;
            }
            open -= 1;
            if open == 0 {
                break !solver.trail[place];
            }
            clause = solver.assignments[solver.trail[place].var() as usize].reason;
        };
        solver.order.decay();
        self.minimise(solver);
        self.hints.reverse();
        self.assert(solver)
    }

    fn minimise(&mut self, solver: &mut Solver) {
        let levels = self.lits[1..].iter().fold(0u64, |levels, &lit| levels | 1 << (solver.level_of(lit) % 64));
        let mut lits = std::mem::take(&mut self.lits);
        let mut kept = 1;
        for place in 1..lits.len() {
            if self.implied(solver, lits[place].var(), levels, 0) {
                self.absorb(solver, lits[place].var());
            } else {
                lits[kept] = lits[place];
                kept += 1;
            }
        }
        lits.truncate(kept);
        self.lits = lits;
    }

    /// Whether the clause's literals imply all others in the variable's reason.
    fn implied(&mut self, solver: &Solver, var: Var, levels: u64, depth: u32) -> bool {
        let reason = solver.assignments[var as usize].reason;
        reason != NONE
            && depth < MINIMISE_DEPTH
            && (0..solver.len(reason)).map(|place| solver.lit(reason, place)).all(|lit| {
                let level = solver.level_of(lit);
                if lit.var() == var || level <= 1 {
                    return true;
                }
                if self.marks[lit.var() as usize] == Mark::Unseen {
                    let redundant =
                        levels >> (level % 64) & 1 == 1 && self.implied(solver, lit.var(), levels, depth + 1);
                    self.mark(lit.var(), if redundant { Mark::Redundant } else { Mark::Essential });
                }
                self.marks[lit.var() as usize] != Mark::Essential
            })
    }

    /// Cites the reasons that make a variable redundant.
    fn absorb(&mut self, solver: &mut Solver, var: Var) {
        let reason = solver.assignments[var as usize].reason;
        self.cite(solver, reason);
        for place in 0..solver.len(reason) {
            let lit = solver.lit(reason, place);
            if self.marks[lit.var() as usize] != Mark::Seen {
                self.mark(lit.var(), Mark::Seen);
                if !self.cite_fixed(solver, lit) {
                    deep(|| self.absorb(solver, lit.var()));
                }
            }
        }
    }

    fn assert(&mut self, solver: &mut Solver) -> Lesson {
        let mut levels: Vec<u32> = self.lits.iter().map(|&lit| solver.level_of(lit)).collect();
        levels.sort_unstable();
        levels.dedup();
        let glue = levels.len() as u32;
        let local = self.local || self.given.len() > KEPT;
        if local {
            let mut hints = Vec::new();
            for place in 0..self.given.len() {
                let (support, step) = self.ground(solver, self.given[place].var());
                self.support.add(support);
                hints.extend(Some(step).filter(|&step| solver.log.enabled && step != NONE));
            }
            self.hints.splice(0..0, hints);
        } else {
            self.lits.append(&mut self.given);
        }
        let context = if local { solver.context } else { GLOBAL };
        let step = solver.log.lemma(context, &self.lits, &self.hints);
        let lit = self.lits[0];
        if let Some(second) = (1..self.lits.len()).max_by_key(|&place| solver.level_of(self.lits[place])) {
            self.lits.swap(1, second);
        }
        solver.backtrack(self.lits.get(1).map_or(1, |&second| solver.level_of(second)));
        let clause = solver.learn(&self.lits, context, step, glue, self.support);
        solver.assign(lit, clause);
        Lesson { glue, unit: (self.lits.len() == 1).then_some(Unit { lit, step, support: self.support, local }) }
    }

    /// The starting formulas that a level-1 variable rests on, and the local lemma that gives its value.
    fn ground(&mut self, solver: &mut Solver, var: Var) -> (Support, StepId) {
        let reason = solver.assignments[var as usize].reason;
        if reason == NONE {
            return (Support::of(self.places[var as usize] as usize), NONE);
        }
        self.grounds.resize(solver.assignments.len(), (0, Support::default(), NONE));
        if let (epoch, support, step) = self.grounds[var as usize]
            && epoch == self.epoch
        {
            return (support, step);
        }
        let mut support = solver.origin(reason).map_or(Support::default(), |place| solver.learned[place].support);
        let mut hints = Vec::new();
        for place in 0..solver.len(reason) {
            let lit = solver.lit(reason, place);
            if solver.level_of(lit) == 0 {
                hints.push(solver.assignments[lit.var() as usize].reason);
            } else if lit.var() != var {
                let (more, step) = deep(|| self.ground(solver, lit.var()));
                support.add(more);
                hints.extend(Some(step).filter(|&step| step != NONE));
            }
        }
        hints.push(solver.step(reason));
        let lit = if solver.holds(var) { Lit::on(var) } else { Lit::off(var) };
        let step = solver.log.lemma(solver.context, &[lit], &hints);
        self.grounds[var as usize] = (self.epoch, support, step);
        (support, step)
    }

    /// The starting formulas behind a conflict at level 1, and the step that shows that they close a branch.
    pub fn core(&mut self, solver: &mut Solver, conflict: ClauseRef, seed: &[Var]) -> (Vec<Var>, StepId) {
        self.reset(solver);
        let (mut reason, mut place) = (conflict, solver.trail.len());
        loop {
            if reason != NONE {
                self.cite(solver, reason);
                for index in 0..solver.len(reason) {
                    let lit = solver.lit(reason, index);
                    if self.marks[lit.var() as usize] == Mark::Unseen {
                        self.mark(lit.var(), Mark::Seen);
                        self.cite_fixed(solver, lit);
                    }
                }
            }
            let seen = |&earlier: &usize| self.marks[solver.trail[earlier].var() as usize] == Mark::Seen;
            let Some(earlier) = (solver.levels[0]..place).rev().find(seen) else { break };
            (reason, place) = (solver.assignments[solver.trail[earlier].var() as usize].reason, earlier);
        }
        let used = |&(place, &var): &(usize, &Var)| {
            self.marks[var as usize] == Mark::Seen && solver.level_of(Lit::on(var)) == 1 || self.support.has(place)
        };
        let core: Vec<Var> = seed.iter().enumerate().filter(used).map(|(_, &var)| var).collect();
        self.hints.reverse();
        let lits: Vec<Lit> = core.iter().map(|&var| Lit::off(var)).collect();
        if self.local {
            solver.log.close_context(solver.context, &core);
        }
        (core, solver.log.lemma(GLOBAL, &lits, &self.hints))
    }
}
