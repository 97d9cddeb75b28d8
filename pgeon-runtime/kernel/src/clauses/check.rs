//! Reads the steps of a proof by clauses, and gives each to its inference.

use super::derive::derive;
use super::induction::Inductions;
use super::jump::jump;
use super::proof::Proof;
use super::renaming::Renaming;
use super::rule::{part, rule};
use super::schemata::Schemata;
use super::steps::{Step, StepId};
use crate::certificate::{Declarations, Line, Reader};
use crate::fault::{Judged, reject, require};
use crate::rules::{Checker, Origins, Variables};
use crate::terms::Branch;
use pgeon_core::term::{Kind, Term};

/// The first version of the format that has `schemata`.
const SCHEMATA_VERSION: u32 = 4;

const NEEDS_SETS: &str = "a proof by clauses needs sets as branches";

/// The proof so far, and what single inferences remember of it.
#[derive(Default)]
struct Check<'c> {
    proof: Proof<'c>,
    renaming: Renaming<'c>,
    inductions: Inductions,
}

/// Checks the lines after `clauses`, and returns the number of steps.
pub fn check_ground(checker: &mut Checker, reader: &mut Reader, root: &[Term]) -> Judged<usize> {
    require(!checker.store.calculus.multiset, NEEDS_SETS)?;
    Check::default().run(checker, reader, root)
}

/// Checks the lines after `schemata`, and returns the number of steps.
pub fn check_schematic(checker: &mut Checker, reader: &mut Reader, root: &[Term]) -> Judged<usize> {
    require(!checker.store.calculus.multiset, NEEDS_SETS)?;
    require(reader.version >= SCHEMATA_VERSION, "free variables need a later version")?;
    checker.generators.variables = Variables::Universal;
    let mut check = Check::default();
    check.proof.schemata = Some(Schemata::new(checker.store.calculus)?);
    check.run(checker, reader, root)
}

impl<'c> Check<'c> {
    fn run(mut self, checker: &mut Checker<'c>, reader: &mut Reader, root: &[Term]) -> Judged<usize> {
        checker.generators.origins = Origins::starting_from(&checker.store, root);
        loop {
            let line = reader.next(&mut checker.store)?;
            if line.keyword == "qed" {
                return self.qed(checker, root);
            }
            let number = line.number(0)?;
            let formulas = reader.declared.formulas(&checker.store, line.list(1)?)?;
            if line.keyword == "context" {
                self.proof.steps.add_context(number, &formulas)?;
                continue;
            }
            let expected = self.proof.steps.next_id();
            if StepId(number) != expected {
                return reject(format!("step {expected} is missing"));
            }
            let mut step = Step::new(formulas, reader.declared.formulas(&checker.store, line.list(2)?)?);
            // A witness must be new to the premises of the step that introduces it, and stands in its conclusions.
            checker.generators.origins.mention(&checker.store, &step.premises);
            self.infer(checker, &reader.declared, &line, &mut step)?;
            self.proof.witnesses.check_mixture()?;
            checker.generators.origins.mention(&checker.store, &step.conclusions);
            self.proof.steps.push(step);
        }
    }

    /// Checks a step by the inference that its line names. The lists from the fourth on are that inference's own.
    fn infer(
        &mut self,
        checker: &mut Checker<'c>,
        declared: &Declarations,
        line: &Line,
        step: &mut Step,
    ) -> Judged<()> {
        let proof = &mut self.proof;
        match (line.keyword, &step.premises[..], &step.conclusions[..]) {
            ("part", &[group], &[member]) if checker.store.terms.kind(group) == Kind::Group => {
                part(&checker.store.terms, group, member)
            }
            ("rule", ..) => rule(checker, proof, &line.name, step, &declared.terms(line.list(3)?)?),
            ("derive", ..) => {
                step.context = proof.steps.context_id(line.list(4)?)?;
                step.hints = StepId::all(line.list(3)?);
                derive(&mut checker.store, &proof.steps, step)
            }
            ("instance", ..) => {
                let general = StepId(line.number(3)?);
                let pairs = declared.terms(line.list(4)?)?;
                let schemata = proof.schemata.as_ref().ok_or("this is no proof with free variables")?;
                schemata.instance(&mut checker.store, proof.steps.get(general)?, &pairs, step)
            }
            _ if proof.schemata.is_some() => reject("this is no step of a proof with free variables"),
            ("jump", ..) => {
                let constants = declared.terms(line.list(4).unwrap_or_default())?;
                jump(checker, proof, &line.name, step, &StepId::all(line.list(3)?), &constants)
            }
            ("rename", premises, []) => {
                let earlier = StepId(line.number(3)?);
                self.renaming.rename(checker, proof, earlier, &declared.terms(line.list(4)?)?, premises)
            }
            ("hypothesis", premises, []) => self.inductions.hypothesis(&checker.store, proof, premises),
            ("induction", [_], [_]) => {
                self.inductions.induction(checker, proof, &line.name, step, &StepId::all(line.list(3)?))
            }
            _ => reject("this is no step of a proof by clauses"),
        }
    }

    /// `qed`: the last step closes a branch with some formulas of the problem, and so the problem's branch.
    ///
    /// The conditions that only the whole proof can meet are checked here too.
    fn qed(self, checker: &mut Checker, root: &[Term]) -> Judged<usize> {
        let last = self.proof.steps.last().ok_or("the proof has no step")?;
        self.inductions.finish(&mut checker.store)?;
        if let Some(schemata) = &self.proof.schemata {
            schemata.finish(checker)?;
        }
        let root = Branch::new(checker.store.calculus, root);
        require(last.closes(&root), "the last step does not close the problem's branch")?;
        Ok(self.proof.steps.count())
    }
}
