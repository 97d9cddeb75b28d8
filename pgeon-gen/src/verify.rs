//! The check of certificates, for a spec. The work is done by the crate `pgeon-kernel`.

use crate::calculus::Spec;
use crate::lower;
use pgeon_runtime::{Limits, Problem};
use std::collections::BTreeSet;

pub use pgeon_kernel::{Rejected, Unverified};

/// A proof or a model that the checker accepted.
#[derive(Debug)]
pub struct Verified {
    /// The number of its steps.
    pub steps: usize,
    /// What it takes on trust beyond the rules of the main strategy: the author's claims, Rust functions and other rules.
    pub relies_on: BTreeSet<String>,
    /// If it is a model, the size of each domain of the semantics.
    pub model: Option<Vec<u32>>,
}

impl Verified {
    /// What has been shown, in a sentence or two.
    pub fn describe(&self, spec: &Spec) -> String {
        match &self.model {
            Some(sizes) => describe_model(spec, sizes),
            None => self.describe_proof(spec),
        }
    }

    fn describe_proof(&self, spec: &Spec) -> String {
        let trusted: Vec<&str> = self.relies_on.iter().map(String::as_str).collect();
        let trusted =
            if trusted.is_empty() { "none of the author's claims".to_string() } else { trusted.join(" and ") };
        format!("Verified: {} steps by the rules of {}. The proof relies on {trusted}.", self.steps, spec.name)
    }
}

fn describe_model(spec: &Spec, sizes: &[u32]) -> String {
    let domains = spec.signature.semantics.iter().flat_map(|semantics| &semantics.domains);
    let mut counts = Vec::new();
    for (name, &size) in domains.zip(sizes) {
        if !name.is_empty() && size > 1 {
            counts.push(format!("{size} {name}(s)"));
        }
    }
    let with = if counts.is_empty() { String::new() } else { format!(" with {}", counts.join(" and ")) };
    format!("Verified: a model{with}, by the semantics of {}. The problem is open.", spec.name)
}

/// Checks that `certificate` is a closed tableau for `problem` by the rules of `spec`, or a countermodel by its
/// semantics. [`Verified::model`] tells which.
pub fn verify(spec: &Spec, problem: Problem, certificate: &str) -> Result<Verified, Rejected> {
    verify_within(spec, problem, certificate, &Limits::default()).map_err(|unverified| match unverified {
        Unverified::Rejected(rejected) => rejected,
        // With no limit set, only something that is too large for any machine stops the check.
        Unverified::Stopped { line, .. } => Rejected { line, reason: "this is too large to check".to_string() },
    })
}

/// The same as [`verify`], but it stops at the limits on time and memory, and when it is cancelled.
///
/// ```
/// use pgeon_gen::verify::{Unverified, verify_within};
/// use pgeon_runtime::{Limits, Problem, Stop};
///
/// let spec = pgeon_gen::load("prop")?;
/// let problem = Problem::sequent(&spec.signature, "p |- p")?;
/// let no_time = Limits::time(std::time::Duration::ZERO);
/// let verdict = verify_within(&spec, problem, "pgeon-certificate 1\nproblem", &no_time);
/// assert!(matches!(verdict, Err(Unverified::Stopped { stop: Stop::Time, .. })));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn verify_within(
    spec: &Spec,
    mut problem: Problem,
    certificate: &str,
    limits: &Limits,
) -> Result<Verified, Unverified> {
    let terms = std::mem::take(&mut problem.terms);
    let verified = pgeon_kernel::verify(&lower::calculus(spec), terms, &problem, certificate, limits)?;
    Ok(Verified { steps: verified.steps, relies_on: verified.relies_on, model: verified.model })
}
