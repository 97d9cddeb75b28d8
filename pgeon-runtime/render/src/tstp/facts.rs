//! The formulas that are known to hold on every branch.
//!
//! A step that has such a premise cites the entry that states it, and is `q` where it would else be `p => q`.

use super::document::EntryId;
use pgeon_core::term::Term;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy)]
pub(super) enum Fact {
    /// This entry has the formula, alone or as a conjunct.
    Stated(EntryId),
    /// It is the conjunction of two others, and is not written itself.
    Conjunction([Term; 2]),
}

#[derive(Default)]
pub(super) struct Facts(FxHashMap<Term, Fact>);

impl Facts {
    pub fn add(&mut self, formula: Term, fact: Fact) {
        self.0.entry(formula).or_insert(fact);
    }

    pub fn has(&self, formula: Term) -> bool {
        self.0.contains_key(&formula)
    }

    pub fn has_all(&self, formulas: &[Term]) -> bool {
        formulas.iter().all(|&formula| self.has(formula))
    }

    /// Those of some formulas that are no facts.
    pub fn lacking(&self, formulas: &[Term]) -> Vec<Term> {
        formulas.iter().copied().filter(|&formula| !self.has(formula)).collect()
    }

    /// The entries that state the others.
    pub fn entries(&self, formulas: &[Term]) -> Vec<EntryId> {
        let mut stack: Vec<Term> = formulas.iter().rev().copied().collect();
        let mut opened = FxHashSet::default();
        let mut entries = Vec::new();
        while let Some(formula) = stack.pop() {
            match self.0.get(&formula) {
                Some(&Fact::Stated(entry)) => entries.push(entry),
                Some(&Fact::Conjunction([left, right])) if opened.insert(formula) => stack.extend([right, left]),
                _ => {}
            }
        }
        entries
    }
}
