//! What a proof takes on trust, beyond the rules of the main strategy.

use crate::fault::{Judged, require};
use pgeon_core::calculus::Calculus;
use pgeon_core::rules::Extern;
use std::collections::BTreeSet;

/// Each entry goes on the sentence "The proof relies on".
#[derive(Default)]
pub struct Trust(BTreeSet<String>);

impl Trust {
    /// A claim of the calculus's author.
    pub fn claim(&mut self, claim: &str) {
        self.0.insert(format!("the claim `{claim}`"));
    }

    /// The claim that extra or kept formulas never harm. It is a fault if the author has not made it.
    pub fn monotone(&mut self, calculus: &Calculus) -> Judged<()> {
        require(calculus.monotone, "this step needs the claim `monotone`")?;
        self.claim("monotone");
        Ok(())
    }

    /// A Rust function, which the kernel cannot run.
    pub fn function(&mut self, function: &Extern) {
        self.0.insert(format!("the Rust function `{}`", function.path));
    }

    /// A rule that only another strategy than the main one uses.
    pub fn rule(&mut self, rule: &str, strategy: &str) {
        self.0.insert(format!("the rule `{rule}`, which `{strategy}` uses and the main strategy does not"));
    }

    /// A symbol that `@term()` gave, and that may have come from a step which the proof left out.
    pub fn stranger(&mut self) {
        self.0.insert("a symbol that none of its steps introduces".to_string());
    }

    pub fn into_phrases(self) -> BTreeSet<String> {
        self.0
    }
}
