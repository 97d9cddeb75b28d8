//! A calculus together with the plans for its strategies.

use pgeon_core::calculus::{Calculus, Signature};
use pgeon_engines::plan::Part;
use pgeon_engines::program::Program;
use std::fmt;
use std::sync::Arc;

/// A calculus with its strategies, ready to prove with. A clone shares all that it holds.
///
/// A generated crate has one as `prover()`, and `pgeon_gen::interpret::prover` makes one from a spec.
#[derive(Clone)]
pub struct Prover {
    pub(super) program: Arc<Program>,
    /// The parts of each strategy.
    plans: Arc<[Vec<Part>]>,
}

impl Prover {
    /// A prover for these rules. `plans` has the parts of each of their strategies.
    pub(crate) fn new(program: Program, plans: Vec<Vec<Part>>) -> Self {
        debug_assert_eq!(program.calculus().strategies.len(), plans.len());
        Prover { program: Arc::new(program), plans: plans.into() }
    }

    /// A prover that walks the patterns of a calculus. The generator makes the plans, one for each strategy.
    #[doc(hidden)]
    pub fn interpreted(calculus: Calculus, plans: Vec<Vec<Part>>) -> Self {
        Prover::new(Program::interpreted(calculus), plans)
    }

    /// Its rules and strategies as data.
    pub fn calculus(&self) -> &Calculus {
        self.program.calculus()
    }

    /// Its language, which a problem is read in.
    pub fn signature(&self) -> &Signature {
        &self.calculus().signature
    }

    /// The parts of the strategy with this place, each with its moves and engines.
    #[doc(hidden)]
    pub fn plan(&self, strategy: usize) -> &[Part] {
        &self.plans[strategy]
    }
}

/// Options that do not fit the calculus.
#[derive(Clone, Debug)]
pub struct UsageError(pub String);

impl fmt::Display for UsageError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for UsageError {}
