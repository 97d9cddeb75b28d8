//! The instances that have been made, so that none is made twice.

use crate::branch::{Instance, Workspace};
use crate::learning::Halt;
use crate::learning::encoding::Encoding;
use pgeon_core::rules::RuleId;
use pgeon_core::term::Term;
use rustc_hash::FxHashSet;

#[derive(Default)]
pub(super) struct Ledger {
    /// The rule of each, with its premises and then its term.
    made: FxHashSet<(RuleId, Vec<Term>)>,
}

impl Ledger {
    /// Adds the clauses of a match whose generator gives `value`, and says whether that instance is new.
    pub fn make(
        &mut self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        matched: Instance,
        value: Term,
    ) -> Result<bool, Halt> {
        let terms = matched.premises.iter().chain(&matched.required).copied().chain([value]).collect();
        let is_new = self.made.insert((matched.rule, terms));
        if is_new {
            encoding.instantiate(ws, matched, &[value])?;
        }
        Ok(is_new)
    }
}
