//! Clauses, the assignment and unit propagation.
//!
//! Level 0 holds what is known in every call, level 1 the assumptions of the current one and their consequences, and
//! each further level one decision.

use super::order::Order;
use pgeon_core::evidence::{GLOBAL, Recorder, StepId};

/// A variable.
pub type Var = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Lit(pub u32);

impl Lit {
    /// The variable is true.
    pub fn on(var: Var) -> Lit {
        Lit(var << 1)
    }

    /// It is not.
    pub fn off(var: Var) -> Lit {
        Lit(var << 1 | 1)
    }

    pub fn var(self) -> Var {
        self.0 >> 1
    }

    pub fn is_on(self) -> bool {
        self.0 & 1 == 0
    }
}

impl std::ops::Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

/// A clause, by its offset in [`Trail::arena`].
pub(super) type ClauseRef = u32;
pub(super) const NONE: u32 = u32::MAX;

// The words of a clause before its literals.
const LENGTH: usize = 0;
/// The call whose assumptions a learned clause takes for granted, or [`GLOBAL`].
const CONTEXT: usize = 1;
const STEP: usize = 2;
/// For a given clause its tag; for a learned one, [`LEARNED`] plus its place in [`Trail::learned`].
const ORIGIN: usize = 3;
const HEADER: usize = 4;

const DELETED: u32 = u32::MAX;
const LEARNED: u32 = 1 << 31;
const BINARY: u32 = 1 << 31;

/// A set of assumptions, by their places modulo 256. It may hold too many, never too few.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Support([u64; 4]);

impl Support {
    pub fn of(place: usize) -> Support {
        let mut support = Support::default();
        support.0[place / 64 % 4] = 1 << (place % 64);
        support
    }

    pub fn add(&mut self, other: Support) {
        (0..4).for_each(|word| self.0[word] |= other.0[word]);
    }

    pub fn has(self, place: usize) -> bool {
        self.0[place / 64 % 4] >> (place % 64) & 1 == 1
    }
}

pub(super) struct Learned {
    clause: ClauseRef,
    /// The number of decision levels among its literals.
    glue: u32,
    /// The conflict in which it last took part.
    pub used: u64,
    pub support: Support,
}

#[derive(Clone, Copy)]
struct Watch {
    clause: u32,
    /// Another literal of the clause. If it is true, the clause need not be looked at.
    blocker: Lit,
}

/// Most variables are in one or two clauses, and then cost no allocation.
type Watches = smallvec::SmallVec<[Watch; 2]>;

#[derive(Clone, Copy)]
pub(super) struct Assignment {
    pub level: u32,
    /// The clause that implied it; at level 0, the step that proves it.
    pub reason: u32,
}

/// Why propagation stopped.
pub(super) enum Stopped {
    Conflict(ClauseRef),
    /// A variable is true for the first time.
    Activated(Var),
    Done,
}

#[derive(Default)]
pub(super) struct Trail {
    /// For each literal: 1 if true, -1 if false, 0 if open.
    values: Vec<i8>,
    pub assignments: Vec<Assignment>,
    activated: Vec<bool>,
    /// Whether the variable was true when it last had a value.
    pub phases: Vec<bool>,
    pub lits: Vec<Lit>,
    /// Where each level above 0 starts on the trail.
    pub levels: Vec<usize>,
    head: usize,
    arena: Vec<u32>,
    watches: Vec<Watches>,
    pub learned: Vec<Learned>,
    /// A conflict found while adding a clause.
    pending: Option<ClauseRef>,
    pub context: u32,
    pub order: Order,
    pub recorder: Recorder,
    pub conflicts: u64,
    /// Watches visited since the caller last took this count.
    pub work: usize,
    /// Propagation goes no further than this place on the trail.
    pub horizon: usize,
}

impl Trail {
    pub fn new(recorder: Recorder) -> Self {
        let mut trail = Trail { recorder, horizon: usize::MAX, ..Trail::default() };
        trail.order.decay();
        trail
    }

    #[inline]
    pub fn activate(&mut self, var: Var) -> bool {
        !std::mem::replace(&mut self.activated[var as usize], true)
    }

    /// Whether the variable has been true, so that its clauses are there.
    pub fn is_known(&self, var: Var) -> bool {
        self.activated[var as usize]
    }

    pub fn new_var(&mut self) -> Var {
        self.values.extend([0, 0]);
        self.watches.extend([Watches::new(), Watches::new()]);
        self.assignments.push(Assignment { level: 0, reason: NONE });
        self.activated.push(false);
        self.phases.push(false);
        self.order.grow();
        self.assignments.len() as Var - 1
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> i8 {
        self.values[lit.0 as usize]
    }

    #[inline]
    pub fn holds(&self, var: Var) -> bool {
        self.value(Lit::on(var)) > 0
    }

    pub fn level(&self) -> u32 {
        self.levels.len() as u32
    }

    #[inline]
    pub fn level_of(&self, lit: Lit) -> u32 {
        self.assignments[lit.var() as usize].level
    }

    #[inline]
    pub fn len(&self, clause: ClauseRef) -> usize {
        self.arena[clause as usize + LENGTH] as usize
    }

    #[inline]
    pub fn lit(&self, clause: ClauseRef, place: usize) -> Lit {
        Lit(self.arena[clause as usize + HEADER + place])
    }

    pub fn step(&self, clause: ClauseRef) -> StepId {
        self.arena[clause as usize + STEP]
    }

    pub fn is_local(&self, clause: ClauseRef) -> bool {
        self.arena[clause as usize + CONTEXT] != GLOBAL
    }

    /// The clause's place among the learned ones, or else the tag.
    pub fn origin(&self, clause: ClauseRef) -> Result<usize, usize> {
        let origin = self.arena[clause as usize + ORIGIN];
        if origin & LEARNED == 0 { Err(origin as usize) } else { Ok((origin & !LEARNED) as usize) }
    }

    #[inline]
    pub fn assign(&mut self, lit: Lit, reason: ClauseRef) {
        let reason = if self.levels.is_empty() { self.fact(lit, reason) } else { reason };
        self.set(lit, Assignment { level: self.level(), reason });
        self.lits.push(lit);
    }

    #[inline]
    fn set(&mut self, lit: Lit, assignment: Assignment) {
        (self.values[lit.0 as usize], self.values[(!lit).0 as usize]) = (1, -1);
        self.assignments[lit.var() as usize] = assignment;
    }

    /// The step that proves a literal which `clause` implies at level 0.
    #[cold]
    fn fact(&mut self, lit: Lit, clause: ClauseRef) -> StepId {
        let others = (0..self.len(clause)).map(|place| self.lit(clause, place)).filter(|&other| other != lit);
        let mut hints: Vec<StepId> = others.map(|other| self.assignments[other.var() as usize].reason).collect();
        hints.push(self.step(clause));
        self.recorder.learned(GLOBAL, [lit.0].into_iter(), &hints)
    }

    /// Notes that a variable is false in every call. It must be new, or the solver must be at level 0.
    pub fn refute(&mut self, var: Var, step: StepId) {
        debug_assert!(self.value(Lit::off(var)) == 0 || self.level_of(Lit::off(var)) == 0);
        if self.value(Lit::off(var)) == 0 {
            self.set(Lit::off(var), Assignment { level: 0, reason: step });
            self.lits.extend(self.levels.is_empty().then_some(Lit::off(var)));
        }
    }

    pub fn open_level(&mut self) {
        self.levels.push(self.lits.len());
    }

    pub fn backtrack(&mut self, level: u32) {
        let Some(&start) = self.levels.get(level as usize) else { return };
        for lit in self.lits.drain(start..) {
            (self.values[lit.0 as usize], self.values[(!lit).0 as usize]) = (0, 0);
            self.phases[lit.var() as usize] = lit.is_on();
            self.order.restore(lit.var());
        }
        self.levels.truncate(level as usize);
        self.head = self.head.min(start);
        self.pending = None;
    }

    fn store(&mut self, lits: &[Lit], context: u32, step: StepId, origin: u32) -> ClauseRef {
        let clause = self.arena.len() as ClauseRef;
        self.arena.extend([lits.len() as u32, context, step, origin]);
        self.arena.extend(lits.iter().map(|lit| lit.0));
        self.watch(clause);
        clause
    }

    fn watch(&mut self, clause: ClauseRef) {
        if self.len(clause) > 1 {
            let (first, second) = (self.lit(clause, 0), self.lit(clause, 1));
            let clause = if self.len(clause) == 2 && !self.is_local(clause) { clause | BINARY } else { clause };
            self.watches[first.0 as usize].push(Watch { clause, blocker: second });
            self.watches[second.0 as usize].push(Watch { clause, blocker: first });
        }
    }

    /// Adds a clause of at least two literals under the current assignment. If all are false, one must be so at the
    /// current level.
    pub fn add(&mut self, lits: &mut [Lit], step: StepId, tag: usize) {
        for place in 0..2 {
            let rank = |&other: &usize| if self.value(lits[other]) < 0 { self.level_of(lits[other]) } else { u32::MAX };
            let best = (place..lits.len()).rev().max_by_key(rank).unwrap_or(place);
            lits.swap(place, best);
        }
        let clause = self.store(lits, GLOBAL, step, tag as u32);
        match (self.value(lits[0]), self.value(lits[1])) {
            (-1, _) => self.pending = self.pending.or(Some(clause)),
            (0, -1) => self.assign(lits[0], clause),
            _ => {}
        }
    }

    /// Stores a learned clause whose first two literals are the ones to watch.
    pub fn learn(&mut self, lits: &[Lit], context: u32, step: StepId, glue: u32, support: Support) -> ClauseRef {
        let clause = self.store(lits, context, step, LEARNED | self.learned.len() as u32);
        self.learned.push(Learned { clause, glue, used: self.conflicts, support });
        clause
    }

    pub fn propagate(&mut self) -> Stopped {
        if let Some(clause) = self.pending.take() {
            return Stopped::Conflict(clause);
        }
        while let Some(&lit) = self.lits.get(self.head).filter(|_| self.head <= self.horizon) {
            if lit.is_on() && self.activate(lit.var()) {
                return Stopped::Activated(lit.var());
            }
            self.head += 1;
            if self.watches[(!lit).0 as usize].is_empty() {
                continue;
            }
            let mut watches = std::mem::take(&mut self.watches[(!lit).0 as usize]);
            self.work += watches.len();
            let conflict = self.visit(!lit, &mut watches);
            self.watches[(!lit).0 as usize] = watches;
            if let Some(clause) = conflict {
                return Stopped::Conflict(clause);
            }
        }
        Stopped::Done
    }

    /// Looks at the clauses that watch a literal which has become false.
    #[inline]
    fn visit(&mut self, falsified: Lit, list: &mut Watches) -> Option<ClauseRef> {
        let watches = &mut list[..];
        let (mut next, mut kept, mut conflict) = (0, 0, None);
        while let Some(&watch) = watches.get(next) {
            next += 1;
            watches[kept] = watch;
            kept += 1;
            if self.value(watch.blocker) > 0 {
                continue;
            }
            let clause = watch.clause & !BINARY;
            let mut other = watch.blocker;
            if watch.clause & BINARY == 0 {
                let start = clause as usize;
                let context = self.arena[start + CONTEXT];
                if context != GLOBAL && context != self.context {
                    continue;
                }
                let length = self.arena[start + LENGTH] as usize;
                let lits = &mut self.arena[start + HEADER..][..length];
                other = Lit(lits[0] ^ lits[1] ^ falsified.0);
                watches[kept - 1].blocker = other;
                if self.values[other.0 as usize] > 0 {
                    continue;
                }
                if let Some(place) = (2..length).find(|&place| self.values[lits[place] as usize] >= 0) {
                    (lits[0], lits[1], lits[place]) = (other.0, lits[place], falsified.0);
                    self.watches[lits[1] as usize].push(Watch { clause, blocker: other });
                    kept -= 1;
                    continue;
                }
            }
            if self.value(other) < 0 {
                conflict = Some(clause);
                break;
            }
            self.assign(other, clause);
        }
        watches.copy_within(next.., kept);
        list.truncate(list.len() - (next - kept));
        conflict
    }

    /// At level 0, deletes the learned clauses of finished calls, and the worse half of the others or all of
    /// them. Clauses move, so no reference to one may outlive this.
    pub fn reduce(&mut self, running: impl Fn(u32) -> bool, all: bool) {
        let mut candidates: Vec<&Learned> = self.learned.iter().filter(|it| all || it.glue > 2).collect();
        candidates.sort_unstable_by_key(|learned| learned.used + if learned.glue <= 6 { 10_000 } else { 0 });
        candidates.truncate(if all { usize::MAX } else { candidates.len() / 2 });
        for learned in candidates {
            self.arena[learned.clause as usize + CONTEXT] = DELETED;
        }
        let (old, learned) = (std::mem::take(&mut self.arena), std::mem::take(&mut self.learned));
        self.watches.iter_mut().for_each(|watches| if all { *watches = Watches::new() } else { watches.clear() });
        let mut start = 0;
        while start < old.len() {
            let words = &old[start..start + HEADER + old[start + LENGTH] as usize];
            start += words.len();
            if words[CONTEXT] == DELETED || words[CONTEXT] != GLOBAL && !running(words[CONTEXT]) {
                continue;
            }
            let clause = self.arena.len() as ClauseRef;
            self.arena.extend_from_slice(words);
            if let Ok(place) = self.origin(clause) {
                self.arena[clause as usize + ORIGIN] = LEARNED | self.learned.len() as u32;
                self.learned.push(Learned { clause, ..learned[place] });
            }
            self.watch(clause);
        }
    }
}
