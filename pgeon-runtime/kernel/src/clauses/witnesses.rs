//! The new symbols of a proof by clauses, and where the steps that introduce them hold.
//!
//! A step that introduces a witness gives it a meaning on one branch, and holds nowhere else. So the steps that close a
//! jump's branch may rest on it only if that branch does not start with the witness. The jump then rests on it no more.

use super::steps::{StepId, Steps};
use crate::rules::{Choices, Novelty};
use crate::terms::Store;
use crate::verdict::{Judged, reject, require};
use pgeon_core::rules::Rule;
use pgeon_core::term::{Sym, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Witnesses<'c> {
    introductions: FxHashSet<Introduction<'c>>,
    /// For each witness, the steps that introduce it.
    makers: FxHashMap<Sym, Vec<StepId>>,
    has_jumps: bool,
    has_constants_of_jumps: bool,
    /// Some step carries a lemma to another branch, and is no jump: a renaming, or a part of an induction.
    pub has_transfers: bool,
}

/// An instance of a rule that makes witnesses.
#[derive(PartialEq, Eq, Hash)]
struct Introduction<'c> {
    rule: &'c str,
    premises: Vec<Term>,
    values: Vec<Term>,
}

impl<'c> Witnesses<'c> {
    /// Notes the witnesses of a `rule` step, if it has any.
    ///
    /// Several steps may state one instance, each with other conclusions. The witnesses had to be new at the first, and
    /// the others say nothing more of them.
    pub fn introduce(&mut self, terms: &Terms, step: StepId, rule: &'c Rule, choices: &Choices) -> Novelty {
        if !rule.invents() {
            return Novelty::Unmentioned;
        }
        for (generated, &value) in rule.generated().zip(choices.values) {
            if generated.generator.invents() {
                self.makers.entry(terms.head(value)).or_default().push(step);
            }
        }
        let introduction =
            Introduction { rule: &rule.name, premises: choices.premises.to_vec(), values: choices.values.to_vec() };
        let is_first = self.introductions.insert(introduction);
        if is_first { Novelty::Unmentioned } else { Novelty::Established }
    }

    pub fn contains(&self, sym: Sym) -> bool {
        self.makers.contains_key(&sym)
    }

    /// Notes a jump. The constants that it makes must differ from each other, and from all on its branch.
    pub fn add_jump(&mut self, store: &Store, constants: &[Term], branch: &[Term]) -> Judged<()> {
        self.has_jumps = true;
        if constants.is_empty() {
            return Ok(());
        }
        self.has_constants_of_jumps = true;
        let mut known: FxHashSet<Term> = store.parts(branch).into_iter().collect();
        for &constant in constants {
            require(known.insert(constant), "the constant is not new")?;
        }
        Ok(())
    }

    /// [`Witnesses::check_lemma`] follows only the hints of `derive`. So where it is needed, no step may rest on
    /// another in a further way.
    pub fn check_mixture(&self) -> Judged<()> {
        let has_symbols = self.has_constants_of_jumps || !self.makers.is_empty();
        let is_mixed = self.has_jumps && has_symbols && self.has_transfers;
        require(!is_mixed, "a proof with jumps and new symbols can have no renaming or induction")
    }

    /// Checks that the step which closes a jump's branch does not rest on the introduction of a witness in its
    /// premises.
    pub fn check_lemma(&self, store: &Store, steps: &Steps, lemma: StepId) -> Judged<()> {
        if self.makers.is_empty() {
            return Ok(());
        }
        let mut banned: FxHashSet<StepId> = FxHashSet::default();
        for part in store.parts(&steps.get(lemma)?.premises) {
            if let Some(makers) = self.makers.get(&store.terms.head(part)) {
                banned.extend(makers);
            }
        }
        // A step rests only on earlier ones, so the search can stop at the first that is banned.
        let Some(&earliest) = banned.iter().min() else { return Ok(()) };
        let mut waiting = vec![lemma];
        let mut seen = FxHashSet::default();
        while let Some(step) = waiting.pop() {
            if banned.contains(&step) {
                return reject(format!("the witness of step {} is not new on the jump's branch", step.0));
            }
            for &hint in &steps.get(step)?.hints {
                if hint >= earliest && seen.insert(hint) {
                    waiting.push(hint);
                }
            }
        }
        Ok(())
    }
}
