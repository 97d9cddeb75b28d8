//! The verdicts on branches that a choice has started. Only an equal branch answers for another.

use crate::branch::{self, Branch, Index, WorldId, Worlds};
use pgeon_core::evidence::StepId;
use rustc_hash::FxHashMap;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Closed(StepId),
    /// With the world that was found so. `cut` says that a bound kept the search from finishing.
    Open {
        visit: usize,
        cut: bool,
    },
}

#[derive(Default)]
struct Equal(FxHashMap<Rc<Branch>, WorldId>);

impl Index for Equal {
    type Key = Rc<Branch>;

    fn insert(&mut self, id: WorldId, key: &Rc<Branch>) {
        self.0.insert(key.clone(), id);
    }

    fn remove(&mut self, _: WorldId, key: &Rc<Branch>) {
        self.0.remove(key);
    }

    fn clear(&mut self) {
        *self = Equal::default();
    }
}

#[derive(Default)]
pub(super) struct Verdicts {
    open: Worlds<Equal>,
    closed: FxHashMap<Rc<Branch>, StepId>,
    /// For each world, whether a bound has cut its search; and the same for the current one.
    cuts: Vec<bool>,
    cut: bool,
}

pub(super) struct Visit {
    pub world: branch::Visit,
    key: Rc<Branch>,
    outer_cut: bool,
}

impl Verdicts {
    pub fn lookup(&mut self, key: &Branch) -> Option<Verdict> {
        let Some(&world) = self.open.index.0.get(key) else {
            return self.closed.get(key).copied().map(Verdict::Closed);
        };
        self.open.rely_on(world);
        self.cut |= self.cuts[world as usize];
        Some(Verdict::Open { visit: world as usize, cut: self.cuts[world as usize] })
    }

    pub fn enter(&mut self, key: Branch) -> Visit {
        let key = Rc::new(key);
        let world = self.open.enter(key.clone());
        self.cuts.truncate(world.id as usize);
        self.cuts.push(false);
        Visit { world, key, outer_cut: std::mem::take(&mut self.cut) }
    }

    pub fn leave_closed(&mut self, visit: Visit, step: StepId, remember: bool) -> Verdict {
        self.open.withdraw(visit.world);
        self.closed.extend(remember.then_some((visit.key, step)));
        self.cut = visit.outer_cut;
        Verdict::Closed(step)
    }

    pub fn leave_open(&mut self, visit: Visit, cut: bool, remember: bool) -> Verdict {
        let id = visit.world.id;
        self.cut |= cut;
        self.cuts[id as usize] = cut;
        if self.open.settles(&visit.world) {
            // Worlds that relied on each other are as incomplete as any of them.
            let settled = self.open.provisional().rev().take_while(|&world| world >= id);
            settled.for_each(|world| self.cuts[world as usize] = self.cut);
        }
        self.open.leave_open(visit.world, remember);
        self.cut |= visit.outer_cut;
        Verdict::Open { visit: id as usize, cut }
    }

    /// Forgets what a bound has cut short, before a round with wider bounds.
    pub fn next_round(&mut self) {
        self.open.index.0.retain(|_, world| !self.cuts[*world as usize]);
        self.cut = false;
    }

    /// Forgets all that the loop check does not need.
    pub fn shrink(&mut self) {
        self.open.shrink();
        self.closed = FxHashMap::default();
    }
}
