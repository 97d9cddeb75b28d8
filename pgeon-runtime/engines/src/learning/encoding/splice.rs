//! Nested conjunctions and disjunctions as flat clauses.
//!
//! Where one invertible rule gives a formula that another takes apart at once, the formula between them needs no
//! variable. The two steps become one derived rule. A formula that comes up a second time gets its variable after
//! all, and its own parts are spliced once more for that. So nothing is copied often.

use super::conclusions::{Clause, Concluded, conclude};
use super::roles::Commitments;
use super::variables::Variables;
use crate::branch::{Instance, Triggers, Workspace};
use crate::settings::learning::MOST_COPIES;
use pgeon_core::evidence::{Recorder, StepId};
use pgeon_core::limits::Stop;
use pgeon_core::rules::RuleId;
use pgeon_core::term::{Kind, Term};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

pub(super) struct Splicer {
    /// The rules that replace their only premise.
    replacing: Triggers,
    /// How often they have taken each formula apart without a variable.
    copies: FxHashMap<Term, u8>,
}

/// The splicing of one instance.
pub(super) struct Splice<'a> {
    splicer: &'a mut Splicer,
    variables: &'a Variables,
    commitments: &'a Commitments,
    recorder: &'a mut Recorder,
    premises: &'a [Term],
    /// How often its own premise has been spliced. A part that has been so more often gets a variable.
    own_copies: u8,
}

/// Where a formula stands in its clause.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    /// It is the only conclusion, so the clause may become several.
    Alone,
    /// It is one alternative, so only a single clause can take its place.
    Alternative,
}

impl Splicer {
    pub fn new(ws: &Workspace, replacing: &[RuleId]) -> Self {
        Splicer { replacing: Triggers::new(ws.program, replacing), copies: FxHashMap::default() }
    }

    /// Prepares to splice an instance of an invertible rule with these premises.
    pub fn start<'a>(
        &'a mut self,
        variables: &'a Variables,
        commitments: &'a Commitments,
        recorder: &'a mut Recorder,
        premises: &'a [Term],
    ) -> Splice<'a> {
        let own_copies = self.copies.get(&premises[0]).map_or(0, |&copies| copies.min(MOST_COPIES - 1));
        Splice { splicer: self, variables, commitments, recorder, premises, own_copies }
    }

    /// The match of the first rule that would replace a formula.
    fn replacement(&self, ws: &mut Workspace, formula: Term) -> Option<Instance> {
        self.replacing.of(ws, formula).iter().find_map(|&(rule, _)| {
            let env = ws.rule(rule).match_premise(&mut ws.terms, 0, formula)?;
            Some(Instance::new(rule, env, &[formula]))
        })
    }
}

impl Splice<'_> {
    /// Clauses with the same premises as `clauses` and no conclusions that can be spliced, in the same order.
    pub fn flatten(&mut self, ws: &mut Workspace, mut clauses: Vec<Clause>) -> Result<Vec<Clause>, Stop> {
        let mut flat = Vec::new();
        clauses.reverse();
        while let Some(clause) = clauses.pop() {
            ws.budget.tick()?;
            if let [only] = clause.conclusions[..]
                && let Some(inner) = self.take_apart(ws, only, Place::Alone)?
            {
                for Clause { conclusions, step } in inner.into_iter().rev() {
                    let step = self.recorder.chain(self.premises, &conclusions, &[clause.step, step]);
                    clauses.push(Clause { conclusions, step });
                }
            } else {
                flat.push(self.flatten_alternatives(ws, clause)?);
            }
        }
        Ok(flat)
    }

    /// The clause with each conclusion that branches replaced by its own alternatives.
    fn flatten_alternatives(&mut self, ws: &mut Workspace, clause: Clause) -> Result<Clause, Stop> {
        let Clause { conclusions: mut waiting, mut step } = clause;
        let mut conclusions = SmallVec::new();
        let mut hints: SmallVec<[StepId; 8]> = smallvec![step];
        waiting.reverse();
        while let Some(formula) = waiting.pop() {
            ws.budget.tick()?;
            match self.take_apart(ws, formula, Place::Alternative)?.and_then(|mut inner| inner.pop()) {
                Some(inner) => {
                    waiting.extend(inner.conclusions.into_iter().rev());
                    hints.push(inner.step);
                }
                None => conclusions.push(formula),
            }
        }
        if hints.len() > 1 {
            hints.reverse();
            step = self.recorder.chain(self.premises, &conclusions, &hints);
        }
        Ok(Clause { conclusions, step })
    }

    /// The clauses of the invertible rule that would replace a formula, if it needs no variable.
    fn take_apart(&mut self, ws: &mut Workspace, formula: Term, place: Place) -> Result<Option<Vec<Clause>>, Stop> {
        if self.variables.of(formula).is_some()
            || ws.terms.kind(formula) == Kind::Group
            || self.splicer.copies.get(&formula).is_some_and(|&copies| copies > self.own_copies)
        {
            return Ok(None);
        }
        let Some(instance) = self.splicer.replacement(ws, formula) else { return Ok(None) };
        let is_conjunction = matches!(&ws.rule(instance.rule).right[..], [only] if only.len() > 1);
        if !self.commitments.is_invertible(instance.rule) || place == Place::Alternative && is_conjunction {
            return Ok(None);
        }
        let Concluded::Clauses(clauses) = conclude(ws, self.recorder, &instance)? else { return Ok(None) };
        ws.applied(instance.rule, &instance.premises);
        *self.splicer.copies.entry(formula).or_default() += 1;
        Ok(Some(clauses))
    }
}
