//! A call, which asks for a model of some assumptions, and what comes of it.

use crate::literal::{Lit, Var};
use crate::pacing::Spells;
use crate::support::Support;
use pgeon_core::evidence::StepId;

/// Assumptions that have no model.
#[derive(Clone)]
pub struct Core {
    /// Some of the call's assumptions, in their order.
    pub vars: Vec<Var>,
    /// The step that shows that they have no model.
    pub step: StepId,
}

/// Why [`Solver::run`](crate::Solver::run) has returned.
pub enum Event {
    /// A variable is true for the first time. Add its clauses, and run again.
    Activated(Var),
    /// The given clause with this tag, or a learned one, has failed. Run again.
    Conflict(Option<usize>),
    /// [`Solver::model`](crate::Solver::model) has a model.
    Satisfied,
    /// There is none. The call is at rest.
    Refuted(Core),
}

/// A learned clause of one literal. It has no watches, so its call asserts it again at each start.
#[derive(Clone, Copy)]
pub(crate) struct Unit {
    pub lit: Lit,
    pub step: StepId,
    pub support: Support,
    /// Whether it holds only in the call that learned it.
    pub is_local: bool,
}

/// What a call keeps while it rests and others use the solver.
pub struct Call {
    pub(crate) assumptions: Vec<Var>,
    pub(crate) horizon: usize,
    /// The number that marks the clauses which hold only in this call.
    pub(crate) context: u32,
    pub(crate) units: Vec<Unit>,
    pub(crate) spells: Spells,
    /// Whether its assumptions are on the trail.
    pub(crate) is_running: bool,
}

impl Call {
    pub(crate) fn new(assumptions: Vec<Var>, context: u32) -> Self {
        Call {
            assumptions,
            horizon: usize::MAX,
            context,
            units: Vec::new(),
            spells: Spells::default(),
            is_running: false,
        }
    }

    /// The variables that the call takes to be true.
    #[inline]
    pub fn assumptions(&self) -> &[Var] {
        &self.assumptions
    }

    /// Makes the call end as if it had a model once it has put this many literals on the trail.
    #[inline]
    pub fn set_horizon(&mut self, literals: usize) {
        self.horizon = literals;
    }
}
