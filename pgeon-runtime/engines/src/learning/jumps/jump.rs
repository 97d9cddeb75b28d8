//! One jump, and the formulas that it takes along.

use crate::branch::{Instance, WorldId};
use pgeon_core::term::Term;
use pgeon_sat::{Core, Var};
use rustc_hash::FxHashSet;
use std::cell::{Cell, OnceCell};

/// In the place of a branch's number: the formula is in the branch that a wide jump has for its source.
pub(in crate::learning) const OWN: u32 = u32::MAX;

/// A formula that a jump takes along.
#[derive(Clone, Copy)]
pub(in crate::learning) struct Carried {
    /// The formula of the old branch that it comes from.
    pub source: Var,
    /// The number of the new branch that gets it, or [`OWN`].
    pub branch: u32,
    pub var: Var,
}

/// What takes formulas to the new branches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Vehicle {
    /// The rule's tails.
    Tails,
    /// The edges to the label that the rule makes.
    Edges,
}

/// A jump rule with its premises matched.
pub(in crate::learning) struct Jump {
    pub instance: Instance,
    pub premises: Vec<Var>,
    /// For each of its branches, the formulas that do not come from tails. A wide jump has no such list.
    pub fixed: Vec<Vec<Var>>,
    /// Jumps with the same number here take the same formulas along.
    pub tails: usize,
    vehicle: Vehicle,
    /// When it last closed a branch or was much work, counted in sub-calls.
    pub urgency: Cell<u64>,
    /// The world that last answered for it.
    pub world: Cell<Option<WorldId>>,
    /// It has failed to share a world with other jumps.
    pub is_alone: Cell<bool>,
    /// The label that it makes, in a proof.
    pub(super) witness: OnceCell<Term>,
}

impl Jump {
    pub(super) fn new(
        instance: Instance,
        premises: Vec<Var>,
        fixed: Vec<Vec<Var>>,
        tails: usize,
        vehicle: Vehicle,
    ) -> Self {
        Jump {
            instance,
            premises,
            fixed,
            tails,
            vehicle,
            urgency: Cell::new(0),
            world: Cell::new(None),
            is_alone: Cell::new(false),
            witness: OnceCell::new(),
        }
    }

    /// Whether it has a branch for each member of a tail.
    pub fn is_wide(&self) -> bool {
        self.fixed.is_empty()
    }

    /// Whether one world may serve it together with other jumps.
    pub fn may_share_a_world(&self) -> bool {
        self.fixed.len() == 1 && !self.is_alone.get()
    }

    /// Whether one of its branches gets a formula. A tail takes no premise of its own rule, but an edge does not mind.
    #[inline]
    pub fn takes(&self, carried: &Carried, branch: usize) -> bool {
        carried.branch as usize == branch
            && (self.vehicle == Vehicle::Edges || !self.premises.contains(&carried.source))
    }

    /// What the cores of its branches use of the formulas that went along.
    pub fn used(&self, load: &[Carried], cores: &[Core]) -> Vec<Carried> {
        debug_assert_eq!(cores.len(), self.fixed.len());
        let mut used = Vec::new();
        for (branch, core) in cores.iter().enumerate() {
            let mut missing: FxHashSet<Var> =
                core.vars.iter().copied().filter(|var| !self.fixed[branch].contains(var)).collect();
            for carried in load {
                if self.takes(carried, branch) && missing.remove(&carried.var) {
                    used.push(*carried);
                }
            }
            debug_assert!(missing.is_empty(), "a core has only formulas that its branch started from");
        }
        used
    }
}
