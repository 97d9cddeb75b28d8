//! How much the forger has checked, so that it cannot pass by checking nothing.

use std::collections::BTreeMap;
use std::fmt;

/// The fewest lines of each kind that the checker must have accepted. Each is well below what any seed reaches.
const FLOORS: [(&str, usize); 16] = [
    ("apply", 100),
    ("lemma", 2),
    ("reuse", 2),
    ("rule", 300),
    ("part", 20),
    ("derive", 100),
    ("context", 20),
    ("jump", 5),
    ("rename", 2),
    ("instance", 10),
    ("hypothesis", 3),
    ("induction", 2),
    ("schemata", 5),
    ("domain", 30),
    ("relation", 30),
    ("value", 100),
];
const LEAST_CLAUSES_HELD: usize = 2000;
const LEAST_PROOFS: usize = 20;
const LEAST_MODELS: usize = 30;

#[derive(Default)]
struct Lines {
    tried: usize,
    accepted: usize,
}

#[derive(Default)]
pub struct Counts {
    pub rounds: usize,
    lines: BTreeMap<&'static str, Lines>,
    /// Pairs of a clause and a model in which it was found true.
    pub clauses_held: usize,
    /// Such pairs where the clause has a symbol or a type that no model can read.
    pub clauses_without_meaning: usize,
    pub proofs: usize,
    pub models: usize,
}

impl Counts {
    pub fn note(&mut self, keyword: &'static str, is_accepted: bool) {
        let lines = self.lines.entry(keyword).or_default();
        lines.tried += 1;
        lines.accepted += usize::from(is_accepted);
    }

    /// The lines of proofs that were offered. Those of models are offered together, and are no steps.
    pub fn steps_tried(&self) -> usize {
        let steps = self.lines.iter().filter(|(keyword, _)| !["domain", "relation", "value"].contains(keyword));
        steps.map(|(_, lines)| lines.tried).sum()
    }

    pub fn assert_floors(&self) {
        for (keyword, floor) in FLOORS {
            let accepted = self.lines.get(keyword).map_or(0, |lines| lines.accepted);
            assert!(accepted >= floor, "only {accepted} lines `{keyword}` were accepted");
        }
        assert!(self.clauses_held >= LEAST_CLAUSES_HELD, "only {} clauses were held", self.clauses_held);
        assert!(self.proofs >= LEAST_PROOFS, "only {} proofs were accepted", self.proofs);
        assert!(self.models >= LEAST_MODELS, "only {} models were accepted", self.models);
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "{} rounds, {} steps tried", self.rounds, self.steps_tried())?;
        for (keyword, lines) in &self.lines {
            writeln!(out, "  {keyword:<10} {:>9} accepted of {:>9}", lines.accepted, lines.tried)?;
        }
        let (held, unread) = (self.clauses_held, self.clauses_without_meaning);
        writeln!(out, "{held} times a clause was held against a model; {unread} times it had no meaning")?;
        write!(out, "{} whole proofs and {} models were accepted", self.proofs, self.models)
    }
}
