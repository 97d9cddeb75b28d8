//! Reusing witnesses: where a rule asks for a new label, old ones are tried first.
//!
//! If the branch then saturates, every derivation with new labels maps into it, because no rule tells labels apart.
//! So the problem is open, and this is the loop check for labelled rules that are no jumps. The guess is a clause
//! with the old labels as alternatives beside the new one. That is a weakening of the rule's instance, so a proof stays
//! one. Once the new label has been needed, the instance itself is added.

use super::agenda::Unconfirmed;
use super::conclusions::group;
use super::state::Encoding;
use crate::branch::{Instance, Joined, Workspace, terms_on};
use crate::learning::halt::Halt;
use crate::settings::learning::MOST_REUSED_LABELS;
use pgeon_core::limits::Stop;
use pgeon_core::rules::RuleId;
use pgeon_core::term::{Sort, Term};
use pgeon_sat::Var;
use rustc_hash::FxHashSet;

/// The labels of a saturated branch, and its formulas.
struct OldLabels {
    sort: Sort,
    labels: Vec<Term>,
    on_branch: FxHashSet<Term>,
}

impl OldLabels {
    fn of(ws: &Workspace, sort: Sort, formulas: Vec<Term>) -> Self {
        let labels = terms_on(ws, sort, &formulas).into_iter().map(|(label, _)| label).collect();
        OldLabels { sort, labels, on_branch: formulas.into_iter().collect() }
    }

    /// The conclusions of a match at each label that is worth a try, as groups.
    fn guesses(&self, ws: &mut Workspace, matched: &Instance) -> Result<Vec<Term>, Stop> {
        let mut guesses = Vec::new();
        for &label in &self.labels {
            if guesses.len() == MOST_REUSED_LABELS {
                break;
            }
            if let Some((_, conclusions)) = matched.with_witness(ws, label)? {
                // An old label is worth a try if it has some of what the new one would get.
                let has_some = conclusions.iter().any(|conclusion| self.on_branch.contains(&conclusion.formula));
                if conclusions.len() == 1 || has_some {
                    guesses.push(group(ws, &conclusions));
                }
            }
            ws.budget.tick()?;
        }
        Ok(guesses)
    }
}

impl Encoding {
    /// Makes the clauses of the witness rules that wait on a saturated branch, and says whether there were any. `sort`
    /// is the type of labels.
    pub(in crate::learning) fn reuse_witnesses(
        &mut self,
        ws: &mut Workspace,
        sort: Sort,
        branch: &[Var],
    ) -> Result<bool, Halt> {
        let waiting: Vec<Joined> = branch.iter().flat_map(|&var| self.agenda.take_label_matches(var)).collect();
        if waiting.is_empty() {
            return Ok(false);
        }
        let old = OldLabels::of(ws, sort, self.formulas(branch));
        for joined in &waiting {
            self.guess_witness(ws, joined, &old)?;
        }
        Ok(true)
    }

    /// Adds the clause that a match has its conclusions at an old label, or else at a new one.
    fn guess_witness(&mut self, ws: &mut Workspace, joined: &Joined, old: &OldLabels) -> Result<(), Halt> {
        let matched = self.instance(joined);
        let witness = ws.terms.fresh_symbol(old.sort, &[]);
        let Some((instance, conclusions)) = matched.with_witness(ws, witness)? else { return Ok(()) };
        let mut alternatives = old.guesses(ws, &matched)?;
        let new = group(ws, &conclusions);
        alternatives.push(new);
        ws.applied(instance.rule, &instance.premises);
        let step = instance.record(self.solver.recorder(), &[new]);
        let weakened = self.solver.recorder().chain(&instance.premises, &alternatives, &[step]);
        let vars = self.vars(ws, &alternatives)?;
        let RuleId(tag) = instance.rule;
        self.solver.add(&joined.ids, &vars, weakened, tag);
        self.agenda.add_unconfirmed(vars[vars.len() - 1], Unconfirmed { premise: joined.ids[0], step });
        Ok(())
    }
}
