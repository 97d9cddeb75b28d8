//! When a world unfolds a deadline, and when it sets one for an eventuality.

use super::state::{Debt, Outcome, Rounds, Stage};
use super::threads::{Due, Fate};
use crate::learning::halt::Halt;
use crate::learning::state::Learning;
use pgeon_core::term::Kind;
use pgeon_sat::{Core, Var};
use std::cmp::Reverse;

/// What the atoms with a deadline among some formulas call for.
enum Atoms {
    /// A lemma about one of them closes the branch.
    Blocked(Core),
    /// This one has yet to be unfolded.
    Folded(Var),
    Done,
}

fn without(formulas: &[Var], gone: Var) -> Vec<Var> {
    formulas.iter().copied().filter(|&var| var != gone).collect()
}

impl Rounds<'_, '_> {
    /// Before saturation: goes on with a deadline, or sets one for an eventuality that is owed.
    pub(super) fn unfold_first(&mut self, formulas: &[Var], debt: &Debt) -> Result<Option<Outcome>, Halt> {
        match self.examine_atoms(formulas, debt) {
            Atoms::Blocked(core) => return Ok(Some(Outcome::Closed(core))),
            Atoms::Folded(atom) => return Ok(Some(self.go_on_with(atom, &without(formulas, atom), debt)?)),
            Atoms::Done => {}
        }
        // One deadline runs at a time, but for those of eventualities that it has led to.
        let inner: Vec<Var> = debt.owed.iter().copied().filter(|&var| self.has_deadline(var)).collect();
        let candidates = if inner.is_empty() { &debt.owed } else { &inner };
        let Some(&due) = self.due(candidates, debt).first() else { return Ok(None) };
        Ok(Some(self.fulfil(due, &without(formulas, due.var), debt)?))
    }

    /// The same for what has turned up on a saturated branch, and for an eventuality that has no reason but itself.
    /// `debt` has the threads from `roots`.
    pub(super) fn unfold_later(
        &mut self,
        branch: &[Var],
        roots: &[Var],
        debt: &Debt,
        stage: Stage,
    ) -> Result<Option<Outcome>, Halt> {
        match self.examine_atoms(branch, debt) {
            Atoms::Blocked(core) => return Ok(Some(Outcome::Closed(core))),
            Atoms::Folded(atom) => return Ok(Some(self.go_on_with(atom, &self.beside(atom, branch, debt), debt)?)),
            Atoms::Done => {}
        }
        let is_idle = stage == Stage::Within && !debt.owed.iter().any(|&var| self.has_deadline(var));
        for due in self.due(branch, debt) {
            let fate = self.threads.fate(&self.learning.ws.terms, &self.learning.encoding, due, &debt.unfolded);
            let is_owed = debt.owed.binary_search(&due.var).is_ok();
            let has_its_turn = is_owed && (is_idle && fate == Fate::PutOff || self.has_deadline(due.var));
            if fate == Fate::Circular || has_its_turn {
                // The deadline takes over the threads through the eventuality.
                let owed = self.follow_threads(branch, roots, &debt.unfolded_and(due.var));
                let rest = self.beside(due.var, branch, debt);
                return Ok(Some(self.fulfil(due, &rest, &Debt { owed, is_extra: !is_owed, ..debt.clone() })?));
            }
        }
        Ok(None)
    }

    fn examine_atoms(&mut self, formulas: &[Var], debt: &Debt) -> Atoms {
        let atoms: Vec<Var> = formulas.iter().copied().filter(|&var| self.goals.is_atom(var)).collect();
        if let Some(core) = atoms.iter().find_map(|&atom| self.blocked(atom, formulas)) {
            return Atoms::Blocked(core);
        }
        match atoms.into_iter().find(|&atom| !debt.unfolded.contains(&atom) && !self.probes.has_atom(atom)) {
            Some(atom) => Atoms::Folded(atom),
            None => Atoms::Done,
        }
    }

    /// Decides `rest` beside an atom that an earlier world has passed on.
    fn go_on_with(&mut self, atom: Var, rest: &[Var], debt: &Debt) -> Result<Outcome, Halt> {
        self.advance(atom, rest, &Debt { is_extra: !debt.owed.contains(&atom), ..debt.clone() })
    }

    /// The formulas of a saturated branch beside one, without those that say no more than others on it.
    fn beside(&self, own: Var, branch: &[Var], debt: &Debt) -> Vec<Var> {
        let Learning { ws, encoding, .. } = &self.learning;
        let is_expanded = |var: Var| encoding.is_replaced(var) || ws.terms.kind(encoding.formula(var)) == Kind::Group;
        branch.iter().copied().filter(|&var| var != own && !is_expanded(var) && !debt.unfolded.contains(&var)).collect()
    }

    /// The eventualities that have yet to be unfolded at this world. The largest come first: while one is put off, it
    /// may bring smaller ones again and again.
    fn due(&self, formulas: &[Var], debt: &Debt) -> Vec<Due> {
        let mut all = Vec::new();
        for &var in formulas {
            if let Some(recurring) = self.learning.encoding.recurring(var)
                && recurring.is_eventuality
                && !debt.unfolded.contains(&var)
                && !self.probes.has_eventuality(var)
            {
                all.push(Due { var, recurring });
            }
        }
        all.sort_by_key(|due| Reverse(self.learning.ws.terms.size(self.formula(due.var))));
        all
    }
}
