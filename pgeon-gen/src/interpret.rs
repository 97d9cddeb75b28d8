//! The other last stage: a prover straight from a checked spec, with no compiler in between. The engines and the plan
//! are those of a generated prover. Only the patterns are walked, where that has Rust for the busiest.
//!
//! ```
//! let spec = pgeon_gen::load("s4")?;
//! let prover = pgeon_gen::interpret::prover(&spec)?;
//! let problem = pgeon_runtime::Problem::sequent(prover.signature(), "[]p -> [][]p")?;
//! assert_eq!(prover.prove(problem, &Default::default())?.status(), pgeon_runtime::Status::Theorem);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use crate::calculus::Spec;
use crate::error::Error;
use crate::lower::{Lowered, Numbering};
use pgeon_runtime::calculus::RuleId;
use pgeon_runtime::{Calculus, Prover};

/// The prover for a spec.
pub fn prover(spec: &Spec) -> Result<Prover, Error> {
    if let Some(function) = spec.externs.first() {
        let help = "add it to that crate with `pgeon_gen::compile` in build.rs";
        return Err(Error::new(format!(
            "the spec calls `{}`, a function of your own crate, so it needs compiling: {help}",
            function.path
        )));
    }
    crate::on_large_stack(|| {
        let Lowered { calculus, plans } = Lowered::new(spec);
        Ok(Prover::interpreted(calculus, plans))
    })
}

/// The same in the form of a compiled calculus. Its rules are never freed, though equal specs share them, and the
/// functions in them must not be called. New programs use [`prover`].
pub fn calculus(spec: &Spec) -> Result<Calculus, Error> {
    let prover = prover(spec)?;
    Ok(crate::on_large_stack(|| Calculus::describing(&prover)))
}

/// The rules of that prover that its main strategy uses.
pub fn main_rules(spec: &Spec) -> Vec<RuleId> {
    let numbering = Numbering::new(spec);
    spec.rules_of(&spec.strategies[spec.main].body).into_iter().map(|rule| numbering.id(rule)).collect()
}
