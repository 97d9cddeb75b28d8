//! The assignment, and unit propagation with two watched literals.
//!
//! Level 0 holds what is known in every call, level 1 the assumptions of the current one and their consequences, and
//! each further level one decision.

use crate::clauses::{ClauseRef, Clauses, Merit, Reduction};
use crate::literal::{Lit, Value, Var};
use crate::order::Order;
use crate::support::Support;
use pgeon_core::evidence::{GLOBAL, Recorder, StepId};
use smallvec::SmallVec;

/// The reason of a decision or an assumption.
pub(crate) const NO_REASON: ClauseRef = ClauseRef::MAX;

/// In a watch, this bit marks a global clause of two literals. The blocker is then all the rest of it.
const BINARY: u32 = 1 << 31;

#[derive(Clone, Copy)]
struct Watch {
    clause: u32,
    /// Another literal of the clause. If it is true, the clause need not be looked at.
    blocker: Lit,
}

/// Most variables are in one or two clauses, and then cost no allocation.
type Watches = SmallVec<[Watch; 2]>;

#[derive(Clone, Copy)]
struct Assignment {
    level: u32,
    /// The clause that implied it; at level 0, the step that proves it.
    reason: u32,
}

/// Why propagation stopped.
pub(crate) enum Stopped {
    Conflict(ClauseRef),
    /// A variable is true for the first time.
    Activated(Var),
    Done,
}

#[derive(Default)]
pub(crate) struct Trail {
    pub clauses: Clauses,
    pub order: Order,
    pub recorder: Recorder,
    /// The conflicts so far, which are the clock for the age of learned clauses.
    pub conflicts: u64,

    // For each literal.
    values: Vec<Value>,
    watches: Vec<Watches>,

    // For each variable.
    assignments: Vec<Assignment>,
    activated: Vec<bool>,
    /// Whether it was true when it last had a value.
    phases: Vec<bool>,

    /// The true literals, oldest first.
    lits: Vec<Lit>,
    /// Where each level above 0 starts among them.
    levels: Vec<usize>,
    /// The first of them that has not been propagated.
    head: usize,
    /// Propagation goes no further than this place.
    horizon: usize,
    /// The call whose local clauses propagate.
    context: u32,
    /// A conflict found while adding a clause.
    pending: Option<ClauseRef>,
    /// The watches visited since [`Trail::take_work`].
    work: usize,
}

impl Trail {
    pub fn new(recorder: Recorder) -> Self {
        Trail { recorder, horizon: usize::MAX, ..Trail::default() }
    }

    pub fn new_var(&mut self) -> Var {
        let var = self.variable_count() as Var;
        self.values.extend([Value::Open, Value::Open]);
        self.watches.extend([Watches::new(), Watches::new()]);
        self.assignments.push(Assignment { level: 0, reason: NO_REASON });
        self.activated.push(false);
        self.phases.push(false);
        self.order.grow();
        var
    }

    #[inline]
    pub fn variable_count(&self) -> usize {
        self.assignments.len()
    }

    /// Notes that a variable has been true, and says whether that is news.
    #[inline]
    pub fn activate(&mut self, var: Var) -> bool {
        !std::mem::replace(&mut self.activated[var as usize], true)
    }

    /// Whether the variable has been true, so that its clauses are there.
    #[inline]
    pub fn is_known(&self, var: Var) -> bool {
        self.activated[var as usize]
    }

    #[inline]
    pub fn was_true(&self, var: Var) -> bool {
        self.phases[var as usize]
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> Value {
        self.values[lit.index()]
    }

    #[inline]
    pub fn holds(&self, var: Var) -> bool {
        self.value(Lit::on(var)) == Value::True
    }

    #[inline]
    pub fn is_open(&self, var: Var) -> bool {
        self.value(Lit::on(var)) == Value::Open
    }

    #[inline]
    pub fn level(&self) -> u32 {
        self.levels.len() as u32
    }

    #[inline]
    pub fn level_of(&self, lit: Lit) -> u32 {
        self.assignments[lit.var() as usize].level
    }

    /// The clause that implied a variable's value above level 0, or [`NO_REASON`].
    #[inline]
    pub fn reason(&self, var: Var) -> ClauseRef {
        debug_assert!(self.assignments[var as usize].level > 0 && !self.is_open(var));
        self.assignments[var as usize].reason
    }

    /// The step that proves a variable's value at level 0.
    #[inline]
    pub fn proof_of(&self, var: Var) -> StepId {
        debug_assert!(self.assignments[var as usize].level == 0 && !self.is_open(var));
        self.assignments[var as usize].reason
    }

    /// The true literals, oldest first.
    #[inline]
    pub fn lits(&self) -> &[Lit] {
        &self.lits
    }

    /// Where level 1 starts among them.
    pub fn first_assumption(&self) -> usize {
        self.levels[0]
    }

    pub fn context(&self) -> u32 {
        self.context
    }

    /// From now on the local clauses of this context propagate too, for at most this many more literals.
    pub fn focus(&mut self, context: u32, horizon: usize) {
        debug_assert_eq!(self.level(), 0);
        self.context = context;
        self.horizon = horizon.saturating_add(self.lits.len());
    }

    pub fn is_past_horizon(&self) -> bool {
        self.lits.len() > self.horizon
    }

    /// The watches visited since the last call of this.
    #[inline]
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    #[inline]
    pub fn assign(&mut self, lit: Lit, reason: ClauseRef) {
        debug_assert_ne!(self.value(lit), Value::False);
        let reason = if self.levels.is_empty() { self.prove_fact(lit, reason) } else { reason };
        self.set(lit, Assignment { level: self.level(), reason });
        self.lits.push(lit);
    }

    #[inline]
    fn set(&mut self, lit: Lit, assignment: Assignment) {
        self.values[lit.index()] = Value::True;
        self.values[(!lit).index()] = Value::False;
        self.assignments[lit.var() as usize] = assignment;
    }

    /// The step that proves a literal which `clause` implies at level 0.
    #[cold]
    fn prove_fact(&mut self, lit: Lit, clause: ClauseRef) -> StepId {
        debug_assert!(!lit.is_on(), "every clause has a premise, so level 0 only makes variables false");
        let lits = (0..self.clauses.len(clause)).map(|place| self.clauses.lit(clause, place));
        let mut hints: Vec<StepId> =
            lits.filter(|&other| other != lit).map(|other| self.proof_of(other.var())).collect();
        hints.push(self.clauses.step(clause));
        self.recorder.learned(GLOBAL, [lit.code()].into_iter(), &hints)
    }

    /// Notes that a variable is false in every call. It must be new, or the solver must be at level 0.
    pub fn refute(&mut self, var: Var, step: StepId) {
        let lit = Lit::off(var);
        debug_assert!(self.is_open(var) || self.level_of(lit) == 0);
        if self.is_open(var) {
            self.set(lit, Assignment { level: 0, reason: step });
            // Above level 0 the variable is new, so no clause watches it. On the trail it would be undone.
            if self.levels.is_empty() {
                self.lits.push(lit);
            }
        }
    }

    pub fn open_level(&mut self) {
        self.levels.push(self.lits.len());
    }

    /// Undoes the levels above this one.
    pub fn backtrack(&mut self, level: u32) {
        let Some(&start) = self.levels.get(level as usize) else { return };
        for lit in self.lits.drain(start..) {
            debug_assert!(self.assignments[lit.var() as usize].level > level, "the trail is in the order of levels");
            self.values[lit.index()] = Value::Open;
            self.values[(!lit).index()] = Value::Open;
            self.phases[lit.var() as usize] = lit.is_on();
            self.order.restore(lit.var());
        }
        self.levels.truncate(level as usize);
        self.head = self.head.min(start);
        self.pending = None;
    }

    /// Adds a clause of at least two literals under the current assignment. If all are false, one must be so at the
    /// current level.
    pub fn add(&mut self, lits: &mut [Lit], step: StepId, tag: usize) {
        debug_assert!(lits.len() >= 2);
        // The watches go to literals that are not false, or else to those that backtracking frees first.
        for place in 0..2 {
            let rank = |&other: &usize| match self.value(lits[other]) {
                Value::False => self.level_of(lits[other]),
                Value::Open | Value::True => u32::MAX,
            };
            let best = (place..lits.len()).rev().max_by_key(rank).unwrap_or(place);
            lits.swap(place, best);
        }
        let clause = self.clauses.add_given(lits, step, tag);
        watch(&mut self.watches, &self.clauses, clause);
        match (self.value(lits[0]), self.value(lits[1])) {
            (Value::False, _) => {
                debug_assert_eq!(self.level_of(lits[0]), self.level(), "a conflict is on the current level");
                self.pending = self.pending.or(Some(clause));
            }
            (Value::Open, Value::False) => self.assign(lits[0], clause),
            _ => {}
        }
    }

    /// Stores a learned clause whose first two literals are the ones to watch.
    pub fn learn(&mut self, lits: &[Lit], context: u32, step: StepId, glue: u32, support: Support) -> ClauseRef {
        debug_assert!(lits[1..].iter().all(|&lit| self.value(lit) == Value::False), "a learned clause asserts");
        let clause = self.clauses.add_learned(lits, context, step, Merit { glue, used: self.conflicts, support });
        watch(&mut self.watches, &self.clauses, clause);
        clause
    }

    pub fn propagate(&mut self) -> Stopped {
        if let Some(clause) = self.pending.take() {
            return Stopped::Conflict(clause);
        }
        while self.head <= self.horizon
            && let Some(&lit) = self.lits.get(self.head)
        {
            debug_assert_eq!(self.value(lit), Value::True);
            if lit.is_on() && self.activate(lit.var()) {
                return Stopped::Activated(lit.var());
            }
            self.head += 1;
            let falsified = !lit;
            if self.watches[falsified.index()].is_empty() {
                continue;
            }
            let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
            self.work += watches.len();
            let conflict = self.visit(falsified, &mut watches);
            debug_assert!(self.watches[falsified.index()].is_empty(), "no watch moves to a false literal");
            self.watches[falsified.index()] = watches;
            if let Some(clause) = conflict {
                return Stopped::Conflict(clause);
            }
        }
        Stopped::Done
    }

    /// Looks at the clauses that watch a literal which has become false, until one of them fails.
    #[inline]
    fn visit(&mut self, falsified: Lit, list: &mut Watches) -> Option<ClauseRef> {
        let watches = &mut list[..];
        let mut next = 0;
        let mut kept = 0;
        let mut conflict = None;
        while let Some(&watch) = watches.get(next) {
            next += 1;
            watches[kept] = watch;
            kept += 1;
            if self.value(watch.blocker) == Value::True {
                continue;
            }
            let clause = watch.clause & !BINARY;
            let mut other = watch.blocker;
            if watch.clause & BINARY == 0 {
                let context = self.clauses.context(clause);
                if context != GLOBAL && context != self.context {
                    continue;
                }
                let codes = self.clauses.codes_mut(clause);
                debug_assert!(
                    codes[0] == falsified.code() || codes[1] == falsified.code(),
                    "the first two are watched"
                );
                other = Lit::from_code(codes[0] ^ codes[1] ^ falsified.code());
                watches[kept - 1].blocker = other;
                if self.values[other.index()] == Value::True {
                    continue;
                }
                let can_be_watched = |&place: &usize| self.values[codes[place] as usize] != Value::False;
                if let Some(place) = (2..codes.len()).find(can_be_watched) {
                    codes[0] = other.code();
                    codes[1] = codes[place];
                    codes[place] = falsified.code();
                    self.watches[codes[1] as usize].push(Watch { clause, blocker: other });
                    kept -= 1;
                    continue;
                }
            }
            if self.value(other) == Value::False {
                conflict = Some(clause);
                break;
            }
            self.assign(other, clause);
        }
        watches.copy_within(next.., kept);
        list.truncate(list.len() - (next - kept));
        conflict
    }

    /// Deletes learned clauses, among them those of the calls that no longer run.
    pub fn reduce(&mut self, reduction: Reduction, is_running: impl Fn(u32) -> bool) {
        debug_assert!(self.level() == 0 && self.pending.is_none(), "clauses move, so nothing may refer to one");
        debug_assert_eq!(self.watches.len(), 2 * self.variable_count());
        for watches in &mut self.watches {
            match reduction {
                Reduction::Stale => watches.clear(),
                Reduction::All => *watches = Watches::new(),
            }
        }
        self.clauses.reduce(reduction, is_running, |clauses, clause| watch(&mut self.watches, clauses, clause));
    }
}

/// Lets the first two literals of a clause watch it.
#[inline]
fn watch(watches: &mut [Watches], clauses: &Clauses, clause: ClauseRef) {
    debug_assert_eq!(clause & BINARY, 0, "an offset leaves the top bit free");
    if clauses.len(clause) < 2 {
        return;
    }
    let first = clauses.lit(clause, 0);
    let second = clauses.lit(clause, 1);
    let is_binary = clauses.len(clause) == 2 && !clauses.is_local(clause);
    let clause = if is_binary { clause | BINARY } else { clause };
    watches[first.index()].push(Watch { clause, blocker: second });
    watches[second.index()].push(Watch { clause, blocker: first });
}
