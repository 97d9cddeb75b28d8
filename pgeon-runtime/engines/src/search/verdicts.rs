//! The verdicts on branches that a choice has started. Only an equal branch answers for another.

use super::bounds::Coverage;
use crate::branch::{self, Branch, Index, WorldId, Worlds};
use pgeon_core::evidence::StepId;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// How the search of a branch ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    /// This step closes it.
    Closed(StepId),
    /// No proof was found when it was visited as this world.
    Open { world: WorldId, coverage: Coverage },
}

/// The open worlds, by their sorted branches.
#[derive(Default)]
struct EqualBranches {
    worlds: FxHashMap<Rc<Branch>, WorldId>,
}

impl Index for EqualBranches {
    type Key = Rc<Branch>;

    fn insert(&mut self, id: WorldId, key: &Rc<Branch>) {
        let earlier = self.worlds.insert(key.clone(), id);
        debug_assert_eq!(earlier, None, "a branch that has a verdict is not visited again");
    }

    fn remove(&mut self, id: WorldId, key: &Rc<Branch>) {
        let removed = self.worlds.remove(key);
        debug_assert_eq!(removed, Some(id), "a provisional world stays in the index");
    }

    fn clear(&mut self) {
        *self = EqualBranches::default();
    }
}

/// The cache and the loop check of the search engine.
#[derive(Default)]
pub(super) struct Verdicts {
    open: Worlds<EqualBranches>,
    closed: FxHashMap<Rc<Branch>, StepId>,
    /// For each world, whether a bound has cut its search.
    coverages: Vec<Coverage>,
    /// The same for all the open worlds that the current one has met so far.
    current: Coverage,
}

/// A branch that is being searched.
pub(super) struct Visit {
    world: branch::Visit,
    key: Rc<Branch>,
    /// What [`Verdicts::current`] was for its parent.
    outer: Coverage,
}

impl Visit {
    pub fn world(&self) -> WorldId {
        self.world.id
    }
}

impl Verdicts {
    /// The verdict on a sorted branch, if there is one. A branch that is still being searched counts as open.
    pub fn lookup(&mut self, key: &Branch) -> Option<Verdict> {
        let Some(&world) = self.open.index.worlds.get(key) else {
            return self.closed.get(key).copied().map(Verdict::Closed);
        };
        self.open.rely_on(world);
        let coverage = self.coverages[world as usize];
        self.current.include(coverage);
        Some(Verdict::Open { world, coverage })
    }

    /// Begins the search of a sorted branch that has no verdict.
    pub fn enter(&mut self, key: Branch) -> Visit {
        debug_assert!(key.formulas.is_sorted(), "equal branches must have equal keys");
        let key = Rc::new(key);
        let world = self.open.enter(key.clone());
        // The id may be that of a world that was withdrawn.
        self.coverages.truncate(world.id as usize);
        debug_assert_eq!(self.coverages.len(), world.id as usize, "each earlier world has its coverage");
        self.coverages.push(Coverage::Complete);
        let outer = std::mem::replace(&mut self.current, Coverage::Complete);
        Visit { world, key, outer }
    }

    /// Ends the search of a branch that `step` closes.
    pub fn leave_closed(&mut self, visit: Visit, step: StepId, remember: bool) -> Verdict {
        self.open.withdraw(visit.world);
        if remember {
            self.closed.insert(visit.key, step);
        }
        self.current = visit.outer;
        Verdict::Closed(step)
    }

    /// Ends the search of a branch that stays open. Unless `remember` is set, only the loop check is kept up.
    pub fn leave_open(&mut self, visit: Visit, coverage: Coverage, remember: bool) -> Verdict {
        let world = visit.world();
        self.current.include(coverage);
        self.coverages[world as usize] = coverage;
        if self.open.settles(&visit.world) {
            // Worlds that relied on each other are as incomplete as any of them.
            for settled in self.open.provisional().rev().take_while(|&other| other >= world) {
                self.coverages[settled as usize] = self.current;
            }
        }
        self.open.leave_open(visit.world, remember);
        self.current.include(visit.outer);
        Verdict::Open { world, coverage }
    }

    /// Forgets what a bound has cut short, before a round with wider bounds.
    pub fn next_round(&mut self) {
        debug_assert_eq!(self.open.provisional().len(), 0, "the root has settled every world");
        self.open.index.worlds.retain(|_, world| self.coverages[*world as usize] == Coverage::Complete);
        self.current = Coverage::Complete;
    }

    /// Forgets all that the loop check does not need.
    pub fn shrink(&mut self) {
        self.open.shrink();
        self.closed = FxHashMap::default();
    }
}
