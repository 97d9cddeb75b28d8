//! Nested conjunctions and disjunctions as flat clauses.
//!
//! Where one invertible rule gives a formula that another takes apart at once, the formula between them needs no
//! variable. The two steps become one derived rule. A formula that comes up a second time gets its variable after
//! all, and its own parts are spliced once more for that. So nothing is copied often.

use super::encoding::Encoding;
use crate::branch::{Instance, Workspace};
use pgeon_core::evidence::StepId;
use pgeon_core::limits::Stop;
use pgeon_core::term::{Kind, Term};
use smallvec::{SmallVec, smallvec};

const MOST_COPIES: u8 = 3;

/// The conclusions of a clause, and the step that proves it.
pub(super) type Clause = (SmallVec<[Term; 4]>, StepId);

impl Encoding {
    /// The clauses of the invertible rule that would replace a formula, if it needs no variable. With `whole`, there
    /// must be just one. `own` is how often the premise of the clause at hand has been spliced.
    fn inner(&mut self, ws: &mut Workspace, formula: Term, own: u8, whole: bool) -> Result<Option<Vec<Clause>>, Stop> {
        if self.known(formula).is_some()
            || ws.terms.kind(formula) == Kind::Group
            || self.spliced.get(&formula).is_some_and(|&copies| copies > own)
        {
            return Ok(None);
        }
        let matched = self.replacing.of(ws, formula).iter().find_map(|&(id, _)| {
            let rule = ws.rule(id);
            Some(Instance::new(id, rule.match_premise(&mut ws.terms, 0, formula)?, &[formula]))
        });
        let Some(instance) = matched.filter(|instance| self.invertible[instance.rule.0]) else { return Ok(None) };
        let right = &ws.rule(instance.rule).right;
        if whole && matches!(&right[..], [only] if only.len() > 1) {
            return Ok(None);
        }
        let clauses = self.clauses(ws, &instance)?.filter(|clauses| !clauses.is_empty());
        if clauses.is_some() {
            ws.applied(instance.rule, &instance.premises);
            *self.spliced.entry(formula).or_default() += 1;
        }
        Ok(clauses)
    }

    /// Clauses with the same premises as `clauses` and no conclusions that can be spliced, in the same order.
    pub(super) fn splice(
        &mut self,
        ws: &mut Workspace,
        premises: &[Term],
        mut clauses: Vec<Clause>,
    ) -> Result<Vec<Clause>, Stop> {
        let (mut flat, own) =
            (Vec::new(), self.spliced.get(&premises[0]).map_or(0, |&copies| copies.min(MOST_COPIES - 1)));
        clauses.reverse();
        while let Some((mut rest, step)) = clauses.pop() {
            ws.budget.tick()?;
            if let [only] = rest[..]
                && let Some(inner) = self.inner(ws, only, own, false)?
            {
                for (conclusions, next) in inner.into_iter().rev() {
                    let step = self.solver.recorder().chain(premises, &conclusions, &[step, next]);
                    clauses.push((conclusions, step));
                }
                continue;
            }
            let (mut conclusions, mut hints): (SmallVec<_>, SmallVec<[StepId; 8]>) = (SmallVec::new(), smallvec![step]);
            rest.reverse();
            while let Some(formula) = rest.pop() {
                ws.budget.tick()?;
                match self.inner(ws, formula, own, true)?.and_then(|mut inner| inner.pop()) {
                    Some((inner, step)) => {
                        rest.extend(inner.into_iter().rev());
                        hints.push(step);
                    }
                    None => conclusions.push(formula),
                }
            }
            hints.reverse();
            let step =
                if hints.len() > 1 { self.solver.recorder().chain(premises, &conclusions, &hints) } else { step };
            flat.push((conclusions, step));
        }
        Ok(flat)
    }
}
