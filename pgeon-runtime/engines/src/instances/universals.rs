//! The universal formulas that have been on a branch, with their clauses, and the rule instances behind an instance of
//! such a clause.

use super::candidates::Candidate;
use super::clauses::{Clause, Clausifier, Universal};
use super::equality::Equality;
use super::ledger::Ledger;
use crate::branch::{Instance, Workspace};
use crate::learning::Halt;
use crate::learning::encoding::Encoding;
use pgeon_core::limits::Stop;
use pgeon_core::term::{Substitution, Term};
use pgeon_sat::Var;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::hash_map::Entry;

#[derive(Default)]
pub(super) struct Universals {
    by_var: FxHashMap<Var, Universal>,
    /// Formulas inside a universal one, whose clauses are among that one's.
    covered: FxHashSet<Term>,
}

impl Universals {
    /// The clauses of a universal formula, unless they are among another's.
    pub fn clausify(
        &mut self,
        ws: &mut Workspace,
        clausifier: &mut Clausifier,
        equality: Option<&Equality>,
        var: Var,
        formula: Term,
    ) -> Result<Option<&Universal>, Stop> {
        Ok(match self.by_var.entry(var) {
            Entry::Occupied(known) => Some(known.into_mut()),
            Entry::Vacant(_) if self.covered.contains(&formula) => None,
            Entry::Vacant(new) => Some(new.insert(clausifier.universal(ws, equality, formula)?)),
        })
    }

    /// The clauses that a formula has been given.
    pub fn clauses(&self, var: Var) -> &[Clause] {
        self.by_var.get(&var).map_or(&[], |universal| &universal.clauses)
    }

    /// Makes the instances on the way from a universal formula down to one of its clauses.
    pub fn realise(
        &mut self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        ledger: &mut Ledger,
        candidate: &Candidate,
    ) -> Result<(), Halt> {
        let Some(universal) = self.by_var.get_mut(&candidate.universal) else { return Ok(()) };
        universal.clauses[candidate.clause].made.push(candidate.values.clone());
        let path = &universal.clauses[candidate.clause].path;
        debug_assert_eq!(path.len(), candidate.values.len(), "each quantifier over the clause has a value");
        let mut substitution = Substitution::default();
        for (&number, &value) in path.iter().zip(&candidate.values) {
            substitution.bind(universal.quantifiers[number].variable, value);
        }
        let mut instances = Vec::new();
        for (number, quantifier) in universal.quantifiers.iter().enumerate() {
            // A quantifier comes onto the branch only when the one around it has a value.
            if quantifier.outer.is_some_and(|outer| !path.contains(&outer)) {
                continue;
            }
            let formula = substitution.apply(&mut ws.terms, quantifier.formula);
            let formula = ws.normalize(formula)?;
            if universal.whole && quantifier.outer.is_some() {
                self.covered.insert(formula);
            }
            if let Some(place) = path.iter().position(|&on_path| on_path == number) {
                instances.push((quantifier.rule, formula, candidate.values[place]));
            }
        }
        encoding.set_next_generation(candidate.generation);
        for (rule, formula, value) in instances {
            if let Some(matched) = Instance::matched(ws, rule, &[formula]) {
                ledger.make(ws, encoding, matched, value)?;
            }
        }
        Ok(())
    }
}
