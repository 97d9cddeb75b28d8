//! Where labels are worlds, a jump that has closed as steps of the author's rules, with a label of its own.

use super::jump::{Carried, Jump};
use super::labels::{Derived, Labelling, Reach};
use crate::branch::Workspace;
use crate::learning::encoding::Encoding;
use pgeon_core::evidence::{Reason, Recorder, Refutation, StepId};
use pgeon_core::limits::Stop;
use pgeon_core::term::{Term, Terms};
use pgeon_sat::Core;
use rustc_hash::FxHashSet;

impl Labelling {
    /// Records, in the author's rules, that a witness rule's premise and the sources of a core close a branch.
    pub fn record(
        &self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        jump: &Jump,
        used: &[Carried],
        core: &Core,
    ) -> Result<StepId, Stop> {
        let witness = *jump.witness.get_or_init(|| ws.terms.fresh_symbol(self.sort(), &[]));
        let (instance, conclusions) =
            jump.instance.with_witness(ws, witness)?.unwrap_or((jump.instance.clone(), Vec::new()));
        let conclusions: Vec<Term> = conclusions.iter().map(|conclusion| conclusion.formula).collect();

        // The core speaks of the next world as that world sees itself.
        let pairs = self.seen_from_here(&ws.terms, encoding, witness, used);
        let mut closing = self.with_background(&ws.terms, encoding.formulas(&core.vars));
        for formula in &mut closing {
            *formula = self.rename(&mut ws.terms, *formula, &pairs);
        }

        let mut premises = instance.premises.to_vec();
        premises.extend(used.iter().map(|carried| encoding.formula(carried.source)));
        let given = self.with_background(&ws.terms, [&conclusions[..], &premises].concat());
        let derived = self.consequences(ws, &given, Reach::Paths, Some(witness))?;

        let recorder = encoding.recorder();
        let mut hints: Vec<StepId> = conclusions.iter().map(|&formula| instance.record(recorder, &[formula])).collect();
        hints.extend(steps_towards(recorder, &derived, &closing));
        let pairs: Vec<Term> = pairs.into_iter().flat_map(|(old, new)| [old, new]).collect();
        hints.push(recorder.rename(core.step, &closing, &pairs));
        Ok(recorder.chain(&premises, &[], &hints))
    }

    /// Each label of the next world's search, with the one that it has here.
    fn seen_from_here(&self, terms: &Terms, encoding: &Encoding, witness: Term, used: &[Carried]) -> Vec<(Term, Term)> {
        let mut pairs = vec![(self.here(), witness)];
        for carried in used {
            if let Some(ancestor) = self.ancestor(terms, encoding.formula(carried.var)) {
                let source = self.ancestor(terms, encoding.formula(carried.source)).unwrap_or(self.here());
                pairs.push((ancestor, source));
            }
        }
        pairs
    }

    /// Gives the learned steps of a proof the background that they take for granted.
    pub fn complete(&self, terms: &Terms, refutation: &mut Refutation) {
        let lemmas = refutation.steps.iter_mut().filter(|step| matches!(step.reason, Reason::Lemma { .. }));
        for formulas in lemmas.map(|step| &mut step.premises).chain(&mut refutation.contexts) {
            *formulas = self.with_background(terms, std::mem::take(formulas));
        }
    }
}

/// Records the instances of a derivation that some goals need, and returns their steps in the derivation's order.
fn steps_towards(recorder: &mut Recorder, derived: &[Derived], goals: &[Term]) -> Vec<StepId> {
    let mut needed: FxHashSet<Term> = goals.iter().copied().collect();
    let mut steps = Vec::new();
    for Derived { formula, instance } in derived.iter().rev() {
        if let Some(instance) = instance
            && needed.contains(formula)
        {
            needed.extend(&instance.premises);
            steps.push(instance.record(recorder, &[*formula]));
        }
    }
    steps.reverse();
    steps
}
