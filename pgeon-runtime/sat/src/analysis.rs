//! Conflict analysis: learned clauses, and the core of a call that has no model.
//!
//! Most true variables follow from the assumptions alone, and naming them all would make learned clauses long. Such a
//! clause leaves them out and becomes local: it holds only in the call that learned it, and carries the set of
//! assumptions that it rests on.

use crate::call::{Core, Unit};
use crate::clauses::ClauseRef;
use crate::grounds::Grounds;
use crate::literal::{Lit, Value, Var};
use crate::settings::{KEPT_ASSUMED_LITERALS, MINIMISE_DEPTH};
use crate::support::Support;
use crate::trail::{NO_REASON, Trail};
use pgeon_core::deep;
use pgeon_core::evidence::{GLOBAL, StepId};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Unseen,
    /// In the clause, or already resolved away.
    Seen,
    /// Implied by the clause's other literals.
    Redundant,
    /// Not implied by them.
    Essential,
}

/// What the search needs to know of a clause that has just been learned.
pub(crate) struct Lesson {
    /// The number of decision levels among its literals.
    pub glue: u32,
    /// The clause, if it has one literal.
    pub unit: Option<Unit>,
}

/// The clause that is being derived. It lives as long as the solver, so that its lists are allocated once.
#[derive(Default)]
pub(crate) struct Analysis {
    marks: Vec<Mark>,
    marked: Vec<Var>,
    /// The clause's literals above level 1. The first is the one that it asserts.
    lits: Vec<Lit>,
    /// Its literals on level 1.
    assumed: Vec<Lit>,
    /// For each level, whether the clause has a literal of it.
    levels: Vec<bool>,
    /// The steps that it follows from.
    hints: Vec<StepId>,
    support: Support,
    /// Whether it follows from a local clause.
    is_local: bool,
    grounds: Grounds,
}

impl Analysis {
    /// Notes the assumptions that level 1 is about to start from.
    pub fn begin(&mut self, trail: &Trail, assumptions: &[Var]) {
        self.grounds.begin(trail, assumptions);
    }

    /// Learns the first-UIP clause of a conflict above level 1, jumps back and asserts it.
    pub fn learn(&mut self, trail: &mut Trail, conflict: ClauseRef) -> Lesson {
        debug_assert!(trail.level() > 1);
        self.reset(trail, conflict);
        self.resolve_to_first_uip(trail, conflict);
        trail.order.decay();
        self.minimise(trail);
        self.hints.reverse();
        let glue = self.glue(trail);
        self.settle_assumed(trail);
        let unit = self.assert(trail, glue);
        Lesson { glue, unit }
    }

    fn reset(&mut self, trail: &Trail, conflict: ClauseRef) {
        debug_assert!(
            (0..trail.clauses.len(conflict))
                .all(|place| trail.value(trail.clauses.lit(conflict, place)) == Value::False),
            "every literal of a conflict is false"
        );
        for var in self.marked.drain(..) {
            self.marks[var as usize] = Mark::Unseen;
        }
        self.marks.resize(trail.variable_count(), Mark::Unseen);
        self.lits.clear();
        self.assumed.clear();
        self.hints.clear();
        self.support = Support::default();
        self.is_local = false;
    }

    #[inline]
    fn mark_of(&self, var: Var) -> Mark {
        self.marks[var as usize]
    }

    #[inline]
    fn mark(&mut self, var: Var, mark: Mark) {
        if self.mark_of(var) == Mark::Unseen {
            self.marked.push(var);
        }
        self.marks[var as usize] = mark;
    }

    /// Takes a clause into the derivation.
    #[inline]
    fn cite(&mut self, trail: &mut Trail, clause: ClauseRef) {
        if trail.recorder.enabled {
            self.hints.push(trail.clauses.step(clause));
        }
        if let Some(merit) = trail.clauses.merit(clause) {
            merit.used = trail.conflicts;
            self.support.add(merit.support);
            self.is_local |= trail.clauses.is_local(clause);
        }
    }

    /// Takes a false literal of level 0 or 1 into the derivation, and says whether it is one.
    fn cite_fixed(&mut self, trail: &Trail, lit: Lit) -> bool {
        match trail.level_of(lit) {
            0 if trail.recorder.enabled => self.hints.push(trail.proof_of(lit.var())),
            0 => {}
            1 => self.assumed.push(lit),
            _ => return false,
        }
        true
    }

    /// Resolves the conflict with the reasons of its literals, newest first, until one of the current level is left.
    fn resolve_to_first_uip(&mut self, trail: &mut Trail, conflict: ClauseRef) {
        // This keeps the first place free for that literal.
        self.lits.push(Lit::on(0));
        let mut clause = conflict;
        let mut unresolved = 0;
        let mut place = trail.lits().len();
        loop {
            self.cite(trail, clause);
            for index in 0..trail.clauses.len(clause) {
                let lit = trail.clauses.lit(clause, index);
                if self.mark_of(lit.var()) != Mark::Unseen {
                    continue;
                }
                self.mark(lit.var(), Mark::Seen);
                if self.cite_fixed(trail, lit) {
                    continue;
                }
                trail.order.bump(lit.var());
                if trail.level_of(lit) == trail.level() {
                    unresolved += 1;
                } else {
                    self.lits.push(lit);
                }
            }
            debug_assert!(unresolved > 0, "a conflict has a literal of the current level");
            place -= 1;
            while self.mark_of(trail.lits()[place].var()) == Mark::Unseen {
                place -= 1;
            }
            let newest = trail.lits()[place];
            unresolved -= 1;
            if unresolved == 0 {
                self.lits[0] = !newest;
                return;
            }
            clause = trail.reason(newest.var());
        }
    }

    /// Drops the literals that the others imply.
    fn minimise(&mut self, trail: &mut Trail) {
        let levels = self.lits[1..].iter().fold(0, |levels, &lit| levels | level_bit(trail.level_of(lit)));
        let mut lits = std::mem::take(&mut self.lits);
        let mut kept = 1;
        for place in 1..lits.len() {
            if self.is_implied(trail, lits[place].var(), levels, 0) {
                self.absorb(trail, lits[place].var());
            } else {
                lits[kept] = lits[place];
                kept += 1;
            }
        }
        lits.truncate(kept);
        self.lits = lits;
    }

    /// Whether the clause's literals imply all others in the variable's reason. They imply none outside their `levels`.
    fn is_implied(&mut self, trail: &Trail, var: Var, levels: u64, depth: u32) -> bool {
        let reason = trail.reason(var);
        if reason == NO_REASON || depth >= MINIMISE_DEPTH {
            return false;
        }
        for place in 0..trail.clauses.len(reason) {
            let lit = trail.clauses.lit(reason, place);
            let level = trail.level_of(lit);
            if lit.var() == var || level <= 1 {
                continue;
            }
            if self.mark_of(lit.var()) == Mark::Unseen {
                let is_redundant =
                    levels & level_bit(level) != 0 && self.is_implied(trail, lit.var(), levels, depth + 1);
                self.mark(lit.var(), if is_redundant { Mark::Redundant } else { Mark::Essential });
            }
            if self.mark_of(lit.var()) == Mark::Essential {
                return false;
            }
        }
        true
    }

    /// Cites the reasons that make a variable redundant.
    fn absorb(&mut self, trail: &mut Trail, var: Var) {
        let reason = trail.reason(var);
        self.cite(trail, reason);
        for place in 0..trail.clauses.len(reason) {
            let lit = trail.clauses.lit(reason, place);
            if self.mark_of(lit.var()) != Mark::Seen {
                self.mark(lit.var(), Mark::Seen);
                if !self.cite_fixed(trail, lit) {
                    deep(|| self.absorb(trail, lit.var()));
                }
            }
        }
    }

    /// The number of decision levels among the clause's literals.
    fn glue(&mut self, trail: &Trail) -> u32 {
        self.levels.clear();
        self.levels.resize(trail.level() as usize + 1, false);
        let mut glue = 0;
        for &lit in &self.lits {
            let is_counted = &mut self.levels[trail.level_of(lit) as usize];
            glue += u32::from(!*is_counted);
            *is_counted = true;
        }
        glue
    }

    /// Puts the literals of level 1 into the clause, or else makes it local and cites their grounds.
    fn settle_assumed(&mut self, trail: &mut Trail) {
        self.is_local |= self.assumed.len() > KEPT_ASSUMED_LITERALS;
        if !self.is_local {
            self.lits.append(&mut self.assumed);
            return;
        }
        let mut hints = Vec::new();
        for lit in &self.assumed {
            let ground = self.grounds.of(trail, lit.var());
            self.support.add(ground.support);
            if trail.recorder.enabled {
                hints.extend(ground.step());
            }
        }
        self.hints.splice(0..0, hints);
    }

    /// Stores the clause, jumps back to where it first propagates, and lets it.
    fn assert(&mut self, trail: &mut Trail, glue: u32) -> Option<Unit> {
        let context = if self.is_local { trail.context() } else { GLOBAL };
        let step = trail.recorder.learned(context, self.lits.iter().map(|lit| lit.code()), &self.hints);
        let lit = self.lits[0];
        let mut level = 1;
        if let Some(second) = (1..self.lits.len()).max_by_key(|&place| trail.level_of(self.lits[place])) {
            self.lits.swap(1, second);
            level = trail.level_of(self.lits[1]);
        }
        debug_assert!(level >= 1 && level < trail.level());
        trail.backtrack(level);
        let clause = trail.learn(&self.lits, context, step, glue, self.support);
        trail.assign(lit, clause);
        if self.lits.len() > 1 {
            return None;
        }
        Some(Unit { lit, step, support: self.support, is_local: self.is_local })
    }

    /// The assumptions behind a conflict at level 1.
    pub fn core(&mut self, trail: &mut Trail, conflict: ClauseRef, assumptions: &[Var]) -> Core {
        debug_assert_eq!(trail.level(), 1);
        self.reset(trail, conflict);
        self.cite_with_literals(trail, conflict);
        for place in (trail.first_assumption()..trail.lits().len()).rev() {
            let var = trail.lits()[place].var();
            if self.mark_of(var) == Mark::Seen && trail.reason(var) != NO_REASON {
                self.cite_with_literals(trail, trail.reason(var));
            }
        }
        let mut vars = Vec::new();
        for (place, &var) in assumptions.iter().enumerate() {
            let is_reached = self.mark_of(var) == Mark::Seen && trail.level_of(Lit::on(var)) == 1;
            if is_reached || self.support.has(place) {
                vars.push(var);
            }
        }
        debug_assert!(!vars.is_empty(), "every clause has a premise, so all variables may be false");
        self.hints.reverse();
        if self.is_local {
            trail.recorder.close_context(trail.context(), &vars);
        }
        let step = trail.recorder.learned(GLOBAL, vars.iter().map(|&var| Lit::off(var).code()), &self.hints);
        Core { vars, step }
    }

    /// Takes a clause whose literals are all on level 0 or 1 into the derivation, and those too.
    #[inline]
    fn cite_with_literals(&mut self, trail: &mut Trail, clause: ClauseRef) {
        self.cite(trail, clause);
        for place in 0..trail.clauses.len(clause) {
            let lit = trail.clauses.lit(clause, place);
            if self.mark_of(lit.var()) == Mark::Unseen {
                self.mark(lit.var(), Mark::Seen);
                self.cite_fixed(trail, lit);
            }
        }
    }
}

/// A level's bit in a set of levels, which may hold too many.
#[inline]
fn level_bit(level: u32) -> u64 {
    1 << (level % u64::BITS)
}
