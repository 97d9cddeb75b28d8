//! What a proof takes on trust, beyond the rules of the main strategy.

use crate::verdict::{Judged, require};
use pgeon_core::calculus::Calculus;
use pgeon_core::rules::Extern;
use std::collections::BTreeSet;

/// What a proof takes on trust, beyond the rules of the main strategy.
#[derive(Default)]
pub struct Trust {
    /// Each goes on the sentence "The proof relies on".
    pub phrases: BTreeSet<String>,
}

impl Trust {
    /// A claim of the calculus's author.
    pub fn claim(&mut self, claim: &str) {
        self.phrases.insert(format!("the claim `{claim}`"));
    }

    /// The claim that extra or kept formulas never harm. It is a fault if the author has not made it.
    pub fn monotone(&mut self, calculus: &Calculus) -> Judged<()> {
        require(calculus.monotone, "this step needs the claim `monotone`")?;
        self.claim("monotone");
        Ok(())
    }

    /// A Rust function, which the kernel cannot run.
    pub fn function(&mut self, function: &Extern) {
        self.phrases.insert(format!("the Rust function `{}`", function.path));
    }
}
