//! What the values on level 1 rest on: some of the call's assumptions, and a local lemma.

use crate::clauses::ClauseRef;
use crate::literal::{Lit, Var};
use crate::support::Support;
use crate::trail::{NO_REASON, Trail};
use pgeon_core::deep;
use pgeon_core::evidence::StepId;

/// The step of an assumption, which needs none.
const NO_STEP: StepId = StepId::MAX;

/// What the value of one variable rests on.
#[derive(Clone, Copy, Default)]
pub(crate) struct Ground {
    pub support: Support,
    step: StepId,
    /// The ground is valid while this is [`Grounds::epoch`].
    epoch: u32,
}

impl Ground {
    /// The local lemma that gives the value, unless it is assumed.
    #[inline]
    pub fn step(&self) -> Option<StepId> {
        if self.step == NO_STEP { None } else { Some(self.step) }
    }
}

#[derive(Default)]
pub(crate) struct Grounds {
    /// For each variable, its ground as last worked out.
    known: Vec<Ground>,
    /// For each assumption, its place among them.
    places: Vec<u32>,
    /// How often level 1 has been started.
    epoch: u32,
}

impl Grounds {
    /// Notes the assumptions that level 1 is about to start from.
    pub fn begin(&mut self, trail: &Trail, assumptions: &[Var]) {
        self.epoch += 1;
        self.places.resize(trail.variable_count(), 0);
        for (place, &var) in assumptions.iter().enumerate() {
            self.places[var as usize] = place as u32;
        }
    }

    /// The ground of a variable on level 1.
    #[inline]
    pub fn of(&mut self, trail: &mut Trail, var: Var) -> Ground {
        debug_assert_eq!(trail.level_of(Lit::on(var)), 1);
        let reason = trail.reason(var);
        if reason == NO_REASON {
            let support = Support::of(self.places[var as usize] as usize);
            return Ground { support, step: NO_STEP, epoch: self.epoch };
        }
        self.of_implied(trail, var, reason)
    }

    fn of_implied(&mut self, trail: &mut Trail, var: Var, reason: ClauseRef) -> Ground {
        self.known.resize(trail.variable_count(), Ground::default());
        if self.known[var as usize].epoch == self.epoch {
            return self.known[var as usize];
        }
        let mut support = trail.clauses.merit(reason).map_or(Support::default(), |merit| merit.support);
        let mut hints = Vec::new();
        for place in 0..trail.clauses.len(reason) {
            let lit = trail.clauses.lit(reason, place);
            if trail.level_of(lit) == 0 {
                hints.push(trail.proof_of(lit.var()));
            } else if lit.var() != var {
                let ground = deep(|| self.of(trail, lit.var()));
                support.add(ground.support);
                hints.extend(ground.step());
            }
        }
        hints.push(trail.clauses.step(reason));
        let lit = if trail.holds(var) { Lit::on(var) } else { Lit::off(var) };
        let step = trail.recorder.learned(trail.context(), [lit.code()].into_iter(), &hints);
        self.known[var as usize] = Ground { support, step, epoch: self.epoch };
        self.known[var as usize]
    }
}
