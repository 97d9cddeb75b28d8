//! Reads the steps of a proof by clauses, and gives each to its inference.

use super::derive::derive;
use super::induction::Inductions;
use super::jump::jump;
use super::proof::Proof;
use super::renaming::Renaming;
use super::rule::{part, rule};
use super::schemata::Schemata;
use super::steps::{Step, StepId, Steps};
use super::uses::Uses;
use super::witnesses::Witnesses;
use crate::certificate::{Declarations, Line, Reader};
use crate::rules::{Checker, Origins, Variables};
use crate::terms::Branch;
use crate::verdict::{Judged, reject, require};
use pgeon_core::term::{Kind, Term};

/// The first version of the format that has `schemata`.
const SCHEMATA_VERSION: u32 = 4;

/// The proof so far, and what single inferences remember of it.
struct Check<'a, 'c> {
    proof: Proof<'a, 'c>,
    renaming: Renaming<'c>,
    inductions: Inductions,
}

/// Checks the lines after `clauses` or `schemata`, and returns the number of steps.
pub fn check(checker: &mut Checker, reader: &mut Reader, root: &[Term], variables: Variables) -> Judged<usize> {
    require(!checker.store.calculus.multiset, "a proof by clauses needs sets as branches")?;
    let mut schemata = None;
    if variables == Variables::Universal {
        require(reader.version >= SCHEMATA_VERSION, "free variables need a later version")?;
        schemata = Some(Schemata::new(checker.store.calculus)?);
    }
    checker.generators.variables = variables;
    checker.generators.origins = Origins::starting_from(&checker.store, root);
    let proof = Proof {
        checker,
        steps: Steps::default(),
        rules: Vec::new(),
        uses: Uses::default(),
        witnesses: Witnesses::default(),
        schemata,
    };
    let mut check = Check { proof, renaming: Renaming::default(), inductions: Inductions::default() };
    loop {
        let line = reader.next(&mut check.proof.checker.store)?;
        if line.keyword == "qed" {
            return check.qed(root);
        }
        check.line(&reader.declared, &line)?;
    }
}

impl Check<'_, '_> {
    fn line(&mut self, declared: &Declarations, line: &Line) -> Judged<()> {
        let number = line.number(0)?;
        let premises = declared.formulas(&self.proof.checker.store, line.list(1)?)?;
        if line.keyword == "context" {
            return self.proof.steps.add_context(number, &premises);
        }
        let StepId(expected) = self.proof.steps.next_id();
        if number != expected {
            return reject(format!("step {expected} is missing"));
        }
        let conclusions = declared.formulas(&self.proof.checker.store, line.list(2)?)?;
        let mut step = Step { premises, conclusions, ..Step::default() };
        // A witness must be new to the premises of the step that introduces it, and stands in its conclusions.
        self.proof.checker.generators.origins.mention(&self.proof.checker.store, &step.premises);
        self.infer(declared, line, &mut step)?;
        self.proof.checker.generators.origins.mention(&self.proof.checker.store, &step.conclusions);
        self.proof.steps.push(step);
        self.proof.witnesses.check_mixture()
    }

    /// Checks a step by the inference that its line names. The lists from the fourth on are that inference's own.
    fn infer(&mut self, declared: &Declarations, line: &Line, step: &mut Step) -> Judged<()> {
        let proof = &mut self.proof;
        match (line.keyword, &step.premises[..], &step.conclusions[..]) {
            ("part", &[group], &[member]) if proof.checker.store.terms.kind(group) == Kind::Group => {
                part(&proof.checker.store.terms, group, member)
            }
            ("rule", ..) => rule(proof, line, step, &declared.terms(line.list(3)?)?),
            ("derive", ..) => {
                step.context = proof.steps.context_id(line.list(4)?)?;
                step.hints = StepId::all(line.list(3)?);
                derive(&mut proof.checker.store, &proof.steps, step)
            }
            ("instance", ..) => {
                let general = StepId(line.number(3)?);
                let pairs = declared.terms(line.list(4)?)?;
                let schemata = proof.schemata.as_ref().ok_or("this is no proof with free variables")?;
                schemata.instance(&mut proof.checker.store, proof.steps.get(general)?, &pairs, step)
            }
            _ if proof.schemata.is_some() => reject("this is no step of a proof with free variables"),
            ("jump", ..) => jump(proof, line, step, &declared.terms(line.list(4).unwrap_or_default())?),
            ("rename", premises, []) => {
                let earlier = StepId(line.number(3)?);
                self.renaming.rename(proof, earlier, &declared.terms(line.list(4)?)?, premises)
            }
            ("hypothesis", premises, []) => self.inductions.hypothesis(proof, premises),
            ("induction", [_], [_]) => self.inductions.induction(proof, line, step),
            _ => reject("this is no step of a proof by clauses"),
        }
    }

    /// `qed`: the last step closes a branch with some formulas of the problem, and so the problem's branch.
    ///
    /// The conditions that only the whole proof can meet are checked here too.
    fn qed(self, root: &[Term]) -> Judged<usize> {
        let checker = self.proof.checker;
        let StepId(count) = self.proof.steps.next_id();
        let last = self.proof.steps.get(StepId(count.checked_sub(1).ok_or("the proof has no step")?))?;
        self.inductions.finish(&mut checker.store)?;
        if let Some(schemata) = &self.proof.schemata {
            schemata.finish(checker, &self.proof.rules)?;
        }
        let root = Branch::new(checker.store.calculus, root);
        require(last.closes(&root), "the last step does not close the problem's branch")?;
        Ok(count as usize)
    }
}
