//! Conflict analysis: learned clauses, and the core of a call that has no model.
//!
//! Most true variables follow from the assumptions alone, and naming them all would make learned clauses long. Such a
//! clause leaves them out and becomes local: it holds only in the call that learned it, and carries the set of
//! assumptions that it rests on.

use super::trail::{ClauseRef, Lit, NONE, Support, Trail, Var};
use pgeon_core::deep;
use pgeon_core::evidence::{GLOBAL, StepId};

/// A learned clause with no more level-1 literals than this keeps them, and serves every call.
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

/// A learned clause of one literal.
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
    /// For each level, whether the clause has a literal of it.
    levels: Vec<bool>,
    /// The level-1 literals that the clause depends on.
    given: Vec<Lit>,
    hints: Vec<StepId>,
    support: Support,
    local: bool,
    /// For level-1 variables: what they rest on, and the step that proves them. Valid if the number is `epoch`.
    grounds: Vec<(u32, Support, StepId)>,
    /// For each assumption, its place among them.
    places: Vec<u32>,
    epoch: u32,
}

impl Analysis {
    /// Notes the assumptions that level 1 is about to start from.
    pub fn begin(&mut self, trail: &Trail, assumptions: &[Var]) {
        self.epoch += 1;
        self.places.resize(trail.assignments.len(), 0);
        for (place, &var) in assumptions.iter().enumerate() {
            self.places[var as usize] = place as u32;
        }
    }

    fn reset(&mut self, trail: &Trail) {
        self.marked.drain(..).for_each(|var| self.marks[var as usize] = Mark::Unseen);
        self.marks.resize(trail.assignments.len(), Mark::Unseen);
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
    #[inline]
    fn cite(&mut self, trail: &mut Trail, clause: ClauseRef) {
        if trail.recorder.enabled {
            self.hints.push(trail.step(clause));
        }
        if let Ok(place) = trail.origin(clause) {
            trail.learned[place].used = trail.conflicts;
            self.support.add(trail.learned[place].support);
            self.local |= trail.is_local(clause);
        }
    }

    /// Takes a false literal of level 0 or 1 into the derivation, and says whether it is one.
    fn cite_fixed(&mut self, trail: &Trail, lit: Lit) -> bool {
        match trail.level_of(lit) {
            0 if trail.recorder.enabled => self.hints.push(trail.assignments[lit.var() as usize].reason),
            0 => {}
            1 => self.given.push(lit),
            _ => return false,
        }
        true
    }

    /// Learns the first-UIP clause of a conflict above level 1, jumps back and asserts it. Returns its glue.
    pub fn learn(&mut self, trail: &mut Trail, conflict: ClauseRef) -> (u32, Option<Unit>) {
        self.reset(trail);
        self.lits.push(Lit(0));
        let (mut clause, mut open, mut place) = (conflict, 0, trail.lits.len());
        self.lits[0] = loop {
            self.cite(trail, clause);
            for index in 0..trail.len(clause) {
                let lit = trail.lit(clause, index);
                if self.marks[lit.var() as usize] != Mark::Unseen {
                    continue;
                }
                self.mark(lit.var(), Mark::Seen);
                if !self.cite_fixed(trail, lit) {
                    trail.order.bump(lit.var());
                    if trail.level_of(lit) == trail.level() { open += 1 } else { self.lits.push(lit) }
                }
            }
            place -= 1;
            while self.marks[trail.lits[place].var() as usize] == Mark::Unseen {
                place -= 1;
            }
            open -= 1;
            if open == 0 {
                break !trail.lits[place];
            }
            clause = trail.assignments[trail.lits[place].var() as usize].reason;
        };
        trail.order.decay();
        self.minimise(trail);
        self.hints.reverse();
        self.assert(trail)
    }

    fn minimise(&mut self, trail: &mut Trail) {
        let levels = self.lits[1..].iter().fold(0u64, |levels, &lit| levels | 1 << (trail.level_of(lit) % 64));
        let mut lits = std::mem::take(&mut self.lits);
        let mut kept = 1;
        for place in 1..lits.len() {
            if self.implied(trail, lits[place].var(), levels, 0) {
                self.absorb(trail, lits[place].var());
            } else {
                lits[kept] = lits[place];
                kept += 1;
            }
        }
        lits.truncate(kept);
        self.lits = lits;
    }

    /// Whether the clause's literals imply all others in the variable's reason.
    fn implied(&mut self, trail: &Trail, var: Var, levels: u64, depth: u32) -> bool {
        let reason = trail.assignments[var as usize].reason;
        reason != NONE
            && depth < MINIMISE_DEPTH
            && (0..trail.len(reason)).map(|place| trail.lit(reason, place)).all(|lit| {
                let level = trail.level_of(lit);
                if lit.var() == var || level <= 1 {
                    return true;
                }
                if self.marks[lit.var() as usize] == Mark::Unseen {
                    let redundant =
                        levels >> (level % 64) & 1 == 1 && self.implied(trail, lit.var(), levels, depth + 1);
                    self.mark(lit.var(), if redundant { Mark::Redundant } else { Mark::Essential });
                }
                self.marks[lit.var() as usize] != Mark::Essential
            })
    }

    /// Cites the reasons that make a variable redundant.
    fn absorb(&mut self, trail: &mut Trail, var: Var) {
        let reason = trail.assignments[var as usize].reason;
        self.cite(trail, reason);
        for place in 0..trail.len(reason) {
            let lit = trail.lit(reason, place);
            if self.marks[lit.var() as usize] != Mark::Seen {
                self.mark(lit.var(), Mark::Seen);
                if !self.cite_fixed(trail, lit) {
                    deep(|| self.absorb(trail, lit.var()));
                }
            }
        }
    }

    fn assert(&mut self, trail: &mut Trail) -> (u32, Option<Unit>) {
        self.levels.clear();
        self.levels.resize(trail.level() as usize + 1, false);
        let is_new = |lit: &&Lit| !std::mem::replace(&mut self.levels[trail.level_of(**lit) as usize], true);
        let glue = self.lits.iter().filter(is_new).count() as u32;
        let local = self.local || self.given.len() > KEPT;
        if local {
            let mut hints = Vec::new();
            for place in 0..self.given.len() {
                let (support, step) = self.ground(trail, self.given[place].var());
                self.support.add(support);
                hints.extend(Some(step).filter(|&step| trail.recorder.enabled && step != NONE));
            }
            self.hints.splice(0..0, hints);
        } else {
            self.lits.append(&mut self.given);
        }
        let context = if local { trail.context } else { GLOBAL };
        let step = trail.recorder.learned(context, self.lits.iter().map(|lit| lit.0), &self.hints);
        let lit = self.lits[0];
        if let Some(second) = (1..self.lits.len()).max_by_key(|&place| trail.level_of(self.lits[place])) {
            self.lits.swap(1, second);
        }
        trail.backtrack(self.lits.get(1).map_or(1, |&second| trail.level_of(second)));
        let clause = trail.learn(&self.lits, context, step, glue, self.support);
        trail.assign(lit, clause);
        (glue, (self.lits.len() == 1).then_some(Unit { lit, step, support: self.support, local }))
    }

    /// The assumptions that a level-1 variable rests on, and the local lemma that gives its value.
    #[inline]
    fn ground(&mut self, trail: &mut Trail, var: Var) -> (Support, StepId) {
        let reason = trail.assignments[var as usize].reason;
        if reason == NONE {
            return (Support::of(self.places[var as usize] as usize), NONE);
        }
        self.ground_implied(trail, var, reason)
    }

    fn ground_implied(&mut self, trail: &mut Trail, var: Var, reason: ClauseRef) -> (Support, StepId) {
        self.grounds.resize(trail.assignments.len(), (0, Support::default(), NONE));
        if let (epoch, support, step) = self.grounds[var as usize]
            && epoch == self.epoch
        {
            return (support, step);
        }
        let mut support = trail.origin(reason).map_or(Support::default(), |place| trail.learned[place].support);
        let mut hints = Vec::new();
        for place in 0..trail.len(reason) {
            let lit = trail.lit(reason, place);
            if trail.level_of(lit) == 0 {
                hints.push(trail.assignments[lit.var() as usize].reason);
            } else if lit.var() != var {
                let (more, step) = deep(|| self.ground(trail, lit.var()));
                support.add(more);
                hints.extend(Some(step).filter(|&step| step != NONE));
            }
        }
        hints.push(trail.step(reason));
        let lit = if trail.holds(var) { Lit::on(var) } else { Lit::off(var) };
        let step = trail.recorder.learned(trail.context, [lit.0].into_iter(), &hints);
        self.grounds[var as usize] = (self.epoch, support, step);
        (support, step)
    }

    /// The assumptions behind a conflict at level 1, and the step that shows that they have no model.
    pub fn core(&mut self, trail: &mut Trail, conflict: ClauseRef, assumptions: &[Var]) -> (Vec<Var>, StepId) {
        self.reset(trail);
        let (mut reason, mut place) = (conflict, trail.lits.len());
        loop {
            if reason != NONE {
                self.cite(trail, reason);
                for index in 0..trail.len(reason) {
                    let lit = trail.lit(reason, index);
                    if self.marks[lit.var() as usize] == Mark::Unseen {
                        self.mark(lit.var(), Mark::Seen);
                        self.cite_fixed(trail, lit);
                    }
                }
            }
            let seen = |&earlier: &usize| self.marks[trail.lits[earlier].var() as usize] == Mark::Seen;
            let Some(earlier) = (trail.levels[0]..place).rev().find(seen) else { break };
            (reason, place) = (trail.assignments[trail.lits[earlier].var() as usize].reason, earlier);
        }
        let used = |&(place, &var): &(usize, &Var)| {
            self.marks[var as usize] == Mark::Seen && trail.level_of(Lit::on(var)) == 1 || self.support.has(place)
        };
        let core: Vec<Var> = assumptions.iter().enumerate().filter(used).map(|(_, &var)| var).collect();
        self.hints.reverse();
        let lits: Vec<Lit> = core.iter().map(|&var| Lit::off(var)).collect();
        if self.local {
            trail.recorder.close_context(trail.context, &core);
        }
        (core, trail.recorder.learned(GLOBAL, lits.iter().map(|lit| lit.0), &self.hints))
    }
}
