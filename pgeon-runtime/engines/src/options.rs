//! How to run a search, and what it counts.

use crate::engine::Engine;
use crate::program::Program;
use pgeon_core::limits::Limits;

/// The choices that a caller has for one search.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Time, memory and cancellation.
    pub limits: Limits,
    /// The strategy's name; the main strategy by default.
    pub strategy: Option<String>,
    /// The engine; by default the fastest whose conditions the strategy meets.
    pub engine: Option<Engine>,
    /// How many parts of a portfolio run at once; 0 means one for each core.
    pub threads: usize,
    /// Record a proof if the answer is "closed".
    pub proof: bool,
    /// Record the open branches if the answer is "open".
    pub countermodel: bool,
    /// Report each step on standard error.
    pub trace: bool,
    /// Optimisations to switch off, to measure what they are worth.
    pub without: Vec<Optimisation>,
}

impl Options {
    /// Whether an optimisation is switched on.
    pub fn uses(&self, optimisation: Optimisation) -> bool {
        !self.without.contains(&optimisation)
    }
}

/// Something that makes an engine faster and leaves its answers alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
pub enum Optimisation {
    /// Remember open branches.
    Cache,
    /// Learn from the formulas that a sub-call used, not from all that it was given.
    Cores,
    /// Branch on the formulas of recent conflicts, with restarts.
    Activity,
    /// Repeat earlier branching decisions.
    Phases,
    /// Drop the formulas that a saturated branch does not need before jumping from it.
    Trimming,
    /// Choose instances by the formulas on the branch.
    Guidance,
}

/// The work done for one rule.
#[derive(Clone, Debug, Default)]
pub struct RuleCount {
    /// The rule's name.
    pub name: &'static str,
    /// Formulas compared with one of its premises.
    pub tries: u64,
    /// Applications; in the learning engine, instances made.
    pub applications: u64,
    /// Applications undone; in the learning engine, conflicts at one of its instances and sub-calls left open.
    pub backtracks: u64,
}

/// The work done by one search.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    /// The counts for each rule.
    pub rules: Vec<RuleCount>,
    /// Branches started by a choice or a jump.
    pub branches: u64,
    /// Branches answered by the cache or the loop check.
    pub cache_hits: u64,
    /// Conflicts of the learning engine.
    pub conflicts: u64,
    /// Times that caches were dropped for lack of memory.
    pub cache_drops: u64,
}

impl Statistics {
    pub(crate) fn new(program: &Program) -> Self {
        let rules =
            program.rules.iter().map(|rule| RuleCount { name: rule.lasting_name, ..RuleCount::default() }).collect();
        Statistics { rules, ..Statistics::default() }
    }
}
