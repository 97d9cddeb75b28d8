//! The atoms that are not unfolded, while it is asked what follows from their lemmas alone.

use super::lemmas::Lemma;
use pgeon_core::evidence::StepId;
use pgeon_sat::Var;
use std::rc::Rc;

/// A lemma that an induction has assumed.
#[derive(Clone)]
pub(super) struct Hypothesis {
    pub formulas: Rc<[Var]>,
    pub step: StepId,
}

/// The lemmas that an induction may assume, and those that it has.
pub(super) struct Hypotheses {
    pub candidates: Vec<Lemma>,
    pub assumed: Vec<Hypothesis>,
}

/// Why an atom is probed.
pub(super) enum Purpose {
    /// To push a lemma to the next deadline.
    Push,
    Induction(Hypotheses),
}

struct Probe {
    atom: Var,
    /// The eventuality that the atom stands for.
    eventuality: Var,
    purpose: Purpose,
}

/// The probes in progress, outermost first.
#[derive(Default)]
pub(super) struct Probes {
    probes: Vec<Probe>,
}

impl Probes {
    pub fn begin(&mut self, atom: Var, eventuality: Var, purpose: Purpose) {
        self.probes.push(Probe { atom, eventuality, purpose });
    }

    pub fn end(&mut self, atom: Var) {
        let probe = self.probes.pop();
        debug_assert!(probe.is_some_and(|probe| probe.atom == atom), "probes nest");
    }

    pub fn is_empty(&self) -> bool {
        self.probes.is_empty()
    }

    pub fn has_atom(&self, atom: Var) -> bool {
        self.probes.iter().any(|probe| probe.atom == atom)
    }

    pub fn has_eventuality(&self, eventuality: Var) -> bool {
        self.probes.iter().any(|probe| probe.eventuality == eventuality)
    }

    /// The hypotheses of an atom that is probed for an induction.
    pub fn hypotheses(&mut self, atom: Var) -> Option<&mut Hypotheses> {
        match &mut self.probes.iter_mut().find(|probe| probe.atom == atom)?.purpose {
            Purpose::Push => None,
            Purpose::Induction(hypotheses) => Some(hypotheses),
        }
    }
}
