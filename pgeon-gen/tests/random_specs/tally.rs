//! What has been compared. A search that ran out of time counts for nothing.

use std::collections::BTreeMap;
use std::fmt;

/// The searchers that each run must hold against an oracle, on closed problems and on open ones.
const SEARCHERS: [&str; 7] = [
    "learning: closed",
    "learning: open",
    "search: closed",
    "search: open",
    "search with unification: closed",
    "saturation: closed",
    "the search for finite models: open",
];

#[derive(Default)]
pub struct Tally {
    pub specs: usize,
    pub problems: usize,
    pub proofs: usize,
    pub models: usize,
    pub undecided: usize,
    /// For each searcher and answer, how often an oracle has confirmed it.
    pub confirmed: BTreeMap<String, usize>,
    /// For each construct, the comparisons made on specs that have it.
    pub constructs: BTreeMap<&'static str, usize>,
}

impl Tally {
    pub fn comparisons(&self) -> usize {
        self.confirmed.values().sum()
    }

    /// The searchers and constructs that have been in no comparison.
    pub fn missing(&self, constructs: &[&'static str]) -> Vec<&'static str> {
        let searchers = SEARCHERS.into_iter().filter(|searcher| !self.confirmed.contains_key(*searcher));
        searchers.chain(constructs.iter().copied().filter(|name| !self.constructs.contains_key(name))).collect()
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{} specs, {} problems", self.specs, self.problems)?;
        writeln!(f, "{} comparisons; {} searches had no answer", self.comparisons(), self.undecided)?;
        writeln!(f, "{} proofs and {} models verified", self.proofs, self.models)?;
        for (searcher, count) in &self.confirmed {
            writeln!(f, "{count:>9}  {searcher}")?;
        }
        let constructs: Vec<String> = self.constructs.iter().map(|(name, count)| format!("{name} {count}")).collect();
        write!(f, "Comparisons by construct: {}", constructs.join(", "))
    }
}
