//! Reusing witnesses: where a rule asks for a new label, old ones are tried first.
//!
//! If the branch then saturates, every derivation with new labels maps into it, because no rule tells labels apart.
//! So the problem is open, and this is the loop check for labelled rules that are no jumps. The guess is a clause
//! with the old labels as alternatives beside the new one. That is a weakening of the rule's instance, so a proof stays
//! one. Once the new label has been needed, the instance itself is added.

use super::encoding::Encoding;
use crate::branch::{Workspace, terms_on};
use crate::plan::Labels;
use pgeon_core::limits::Stop;
use pgeon_core::term::Term;
use pgeon_sat::Var;
use rustc_hash::FxHashSet;

/// The most old labels that one instance tries.
const GUESSES: usize = 8;

impl Encoding {
    /// Makes the clauses of the witness rules that wait on a saturated branch, and says whether there were any.
    pub(super) fn reuse_witnesses(&mut self, ws: &mut Workspace, rules: &Labels, branch: &[Var]) -> Result<bool, Stop> {
        let waiting: Vec<_> = branch.iter().filter_map(|var| self.witnesses.remove(var)).flatten().collect();
        if waiting.is_empty() {
            return Ok(false);
        }
        let formulas: Vec<Term> = branch.iter().map(|&var| self.formulas[var as usize]).collect();
        let labels: Vec<Term> = terms_on(ws, rules.sort, &formulas).into_iter().map(|found| found.0).collect();
        let on_branch: FxHashSet<Term> = formulas.into_iter().collect();
        for joined in &waiting {
            let (matched, witness) = (self.instance(joined), ws.terms.fresh_symbol(rules.sort, &[]));
            let Some((instance, new)) = matched.with_witness(ws, witness)? else { continue };
            let mut alternatives = Vec::new();
            for &label in &labels {
                if alternatives.len() == GUESSES {
                    break;
                }
                // An old label is worth a try if it has some of what the new one would get.
                let old = matched.with_witness(ws, label)?.map(|it| it.1);
                let old = old.filter(|old| old.len() == 1 || old.iter().any(|it| on_branch.contains(&it.formula)));
                alternatives.extend(old.map(|old| self.group(ws, &old)));
                ws.budget.tick()?;
            }
            alternatives.push(self.group(ws, &new));
            ws.applied(instance.rule, &instance.premises);
            let own = instance.record(self.solver.recorder(), &alternatives[alternatives.len() - 1..]);
            let guess = self.solver.recorder().chain(&instance.premises, &alternatives, &[own]);
            let vars = alternatives.into_iter().map(|it| self.var(ws, it)).collect::<Result<Vec<Var>, Stop>>()?;
            self.solver.add(&joined.ids, &vars, guess, instance.rule.0);
            self.unconfirmed.insert(vars[vars.len() - 1], (joined.ids[0], own));
        }
        Ok(true)
    }
}
