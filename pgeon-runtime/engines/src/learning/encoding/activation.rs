//! What happens when a formula is on a branch for the first time: each match that it completes gets its clauses, or
//! waits, or is hidden.

use super::agenda::Unconfirmed;
use super::recurrences::Recurring;
use super::roles::is_deferred;
use super::state::{Encoding, NO_RULE};
use crate::branch::{Joined, Workspace};
use crate::learning::halt::Halt;
use crate::settings::eventualities::PUT_OFF_PENALTY;
use pgeon_core::limits::Stop;
use pgeon_core::rules::{Effect, Recurrence, RuleId};
use pgeon_core::term::{Kind, Term};
use pgeon_sat::Var;
use smallvec::SmallVec;

/// A formula that is being activated, and what its matches so far have done with it.
struct Activation {
    var: Var,
    /// The rules that replace it.
    replacers: SmallVec<[RuleId; 1]>,
    /// Whether some rule makes further formulas of it.
    is_expanded: bool,
    /// Whether some rule waits to give its bound variable a value.
    is_quantifier: bool,
}

impl Encoding {
    /// Makes the clauses of a formula that is on a branch for the first time.
    pub(in crate::learning) fn activate(&mut self, ws: &mut Workspace, var: Var) -> Result<(), Halt> {
        debug_assert!(self.solver.is_known(var) && !self.is_leaf(var) && !self.is_replaced(var));
        let formula = self.formula(var);
        self.set_next_generation(self.generation(var));
        if ws.terms.kind(formula) == Kind::Group {
            return self.activate_group(ws, var, formula);
        }
        let mut found = Vec::new();
        self.lazy.insert(ws, formula, var, &mut found);
        ws.budget.spend(1 + found.len())?;
        let mut activation = Activation { var, replacers: SmallVec::new(), is_expanded: false, is_quantifier: false };
        for joined in found {
            if !self.is_hidden(ws, &activation, &joined) {
                self.take_up(ws, &mut activation, joined)?;
            }
        }
        let is_gone = activation.replacers.iter().any(|&rule| self.commitments.is_committed(rule));
        if !is_gone && !activation.is_quantifier {
            self.variables.mark_leaf(var);
        }
        if activation.is_expanded {
            self.solver.mark_costly(var);
        } else {
            self.solver.mark_cheap(var);
        }
        Ok(())
    }

    /// Makes the clauses that were put off, and says whether there were any. The solver is at rest.
    pub(in crate::learning) fn catch_up(&mut self, ws: &mut Workspace) -> Result<bool, Halt> {
        let mut found = Vec::new();
        let mut was_behind = false;
        while self.lazy.catch_up(ws, &mut found) {
            was_behind = true;
            ws.budget.spend(1 + found.len())?;
            for joined in found.drain(..) {
                if !self.hiding.hides_match(&joined) {
                    self.instantiate(ws, self.instance(&joined), &[])?;
                }
            }
        }
        Ok(was_behind)
    }

    /// A group puts each of its members on the branch.
    fn activate_group(&mut self, ws: &mut Workspace, var: Var, group: Term) -> Result<(), Halt> {
        for member in ws.terms.args(group).to_vec() {
            let step = self.solver.recorder().part(group, member);
            let member = self.var(ws, member)?;
            self.solver.add(&[var], &[member], step, NO_RULE);
        }
        if !self.withholds() {
            self.variables.mark_replaced(var);
        }
        if let Some(Unconfirmed { premise, step }) = self.agenda.take_unconfirmed(var) {
            self.solver.add(&[premise], &[var], step, NO_RULE);
        }
        Ok(())
    }

    /// Whether the strategy has replaced a formula of the match before it gets to the match's rule.
    fn is_hidden(&self, ws: &Workspace, activation: &Activation, joined: &Joined) -> bool {
        let is_expansion = joined.ids.len() == 1 && ws.rule(joined.rule).effect != Effect::Close;
        let goes_first =
            |&first: &RuleId| self.commitments.is_committed(first) || self.hiding.hides(first, joined.rule);
        is_expansion && activation.replacers.iter().any(goes_first) || self.hiding.hides_match(joined)
    }

    /// Gives a match its clauses, or puts it on the agenda.
    fn take_up(&mut self, ws: &mut Workspace, activation: &mut Activation, joined: Joined) -> Result<(), Halt> {
        let id = joined.rule;
        let rule = ws.rule(id);
        let is_alone = joined.ids.len() == 1;
        let mut replaces = rule.effect == Effect::Replace && is_alone;
        if self.agenda.makes_label(id) {
            self.agenda.add_label_match(activation.var, joined);
        } else if is_deferred(rule) && self.here.is_none() || self.agenda.is_left_to_source(id) {
            replaces &= rule.invents();
            let mut values = (0..rule.metas.len()).filter_map(|slot| joined.env.get(slot));
            activation.is_quantifier |= is_alone && values.any(|value| !ws.terms.is_closed(value));
            activation.is_expanded = true;
            self.agenda.defer(joined);
        } else if self.apply(ws, activation.var, &joined)? {
            replaces &= !rule.reads_branch();
            activation.is_expanded |= rule.effect != Effect::Close && is_alone;
        } else {
            replaces = false;
        }
        if replaces {
            activation.replacers.push(id);
            self.hiding.note_replaced(activation.var, id);
        }
        Ok(())
    }

    /// Adds the clauses of a match that `var` has completed, and says whether the rule applies.
    fn apply(&mut self, ws: &mut Workspace, var: Var, joined: &Joined) -> Result<bool, Halt> {
        let is_invertible = self.commitments.is_invertible(joined.rule);
        let clauses_before = if is_invertible { self.solver.consequences(var).count() } else { 0 };
        let here = self.here;
        if !self.instantiate(ws, self.instance(joined), here.as_slice())? {
            return Ok(false);
        }
        if is_invertible && self.solver.consequences(var).count() > clauses_before {
            self.variables.mark_replaced(var);
        }
        if let Some(recurrence) = ws.rule(joined.rule).recurrence {
            self.note_recurrence(ws, joined, recurrence)?;
        }
        Ok(true)
    }

    /// Notes what the rule of a match brings back.
    fn note_recurrence(&mut self, ws: &mut Workspace, joined: &Joined, recurrence: Recurrence) -> Result<(), Stop> {
        let var = joined.ids[0];
        let formula = self.formula(var);
        let part = (0..recurrence.signs).fold(formula, |signed, _| ws.terms.args(signed)[0]);
        let is_eventuality = recurrence.is_eventuality;
        let mut is_immediate = false;
        if is_eventuality {
            let branches = self.instance(joined).conclusions(ws, &[])?.unwrap_or_default();
            is_immediate = branches.iter().flatten().any(|conclusion| conclusion.formula == formula);
            self.discourage_putting_off(ws, var, part);
        }
        self.recurrences.add(var, Recurring { rule: joined.rule, part, is_eventuality, is_immediate });
        Ok(())
    }

    /// Makes decisions avoid the conclusions of an eventuality that are large enough to have it inside.
    fn discourage_putting_off(&mut self, ws: &Workspace, var: Var, part: Term) {
        let puts_off = |&conclusion: &Var| ws.terms.size(self.formula(conclusion)) > ws.terms.size(part);
        let later: Vec<Var> = self.solver.consequences(var).flatten().copied().filter(puts_off).collect();
        for conclusion in later {
            self.solver.penalise(conclusion, PUT_OFF_PENALTY);
        }
    }
}
