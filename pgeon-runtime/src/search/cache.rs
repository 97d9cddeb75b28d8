//! The verdicts on branches that a choice has started, and the loop check.
//!
//! A branch that is open because it ran into an ancestor is open only if that ancestor turns out so. Such verdicts
//! wait on a stack, as in Tarjan's algorithm for strongly connected components, until the oldest branch that they
//! depend on is settled.

use crate::tableau::Branch;
use rustc_hash::FxHashMap;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    /// With its node in the record.
    Closed(usize),
    /// With the number of the visit that found it so. `cut` says that a bound kept the search from finishing.
    Open { visit: usize, cut: bool },
}

#[derive(Default)]
pub(super) struct Cache {
    /// Each verdict, and whether it is provisional.
    verdicts: FxHashMap<Rc<Branch>, (Verdict, bool)>,
    provisional: Vec<Rc<Branch>>,
    visits: usize,
    /// The oldest provisional visit that the current one has relied on.
    oldest: usize,
    /// Whether a bound has cut anything during the current visit.
    pub cut: bool,
}

/// A visit in progress.
pub(super) struct Visit {
    pub number: usize,
    height: usize,
    outer: (usize, bool),
}

impl Cache {
    pub fn lookup(&mut self, key: &Branch) -> Option<Verdict> {
        let &(verdict, provisional) = self.verdicts.get(key)?;
        if let Verdict::Open { visit, cut } = verdict {
            self.cut |= cut;
            self.oldest = if provisional { self.oldest.min(visit) } else { self.oldest };
        }
        Some(verdict)
    }

    pub fn enter(&mut self, key: Branch) -> Visit {
        let visit = Visit { number: self.visits, height: self.provisional.len(), outer: (self.oldest, self.cut) };
        let key = Rc::new(key);
        self.verdicts.insert(key.clone(), (Verdict::Open { visit: visit.number, cut: false }, true));
        self.provisional.push(key);
        (self.visits, self.oldest, self.cut) = (self.visits + 1, visit.number, false);
        visit
    }

    /// Ends a visit. Unless `remember` is set, only the loop check is kept up.
    pub fn leave(&mut self, visit: Visit, verdict: Verdict, remember: bool) {
        let key = self.provisional[visit.height].clone();
        let closed = matches!(verdict, Verdict::Closed(_));
        let settled = closed || self.oldest >= visit.number;
        if settled {
            for waiting in self.provisional.drain(visit.height..) {
                match self.verdicts.get_mut(&waiting) {
                    Some((Verdict::Open { cut, .. }, provisional)) if remember && !closed => {
                        (*cut, *provisional) = (self.cut, false);
                    }
                    _ => drop(self.verdicts.remove(&waiting)),
                }
            }
        }
        if remember || !settled {
            self.verdicts.insert(key, (verdict, !settled));
        }
        self.oldest = if settled { visit.outer.0 } else { visit.outer.0.min(self.oldest) };
        self.cut = visit.outer.1 || self.cut && !closed;
    }

    /// Forgets what a bound has cut short, before a round with wider bounds.
    pub fn next_round(&mut self) {
        self.verdicts.retain(|_, (verdict, _)| !matches!(verdict, Verdict::Open { cut: true, .. }));
        self.cut = false;
    }

    /// Forgets all that the loop check does not need.
    pub fn shrink(&mut self) {
        self.verdicts.retain(|_, (_, provisional)| *provisional);
        self.verdicts.shrink_to_fit();
    }
}
