//! The certificate checker. It interprets the spec's rules, and shares no code for matching, substitution, rewriting
//! or search with the provers. A model goes through the runtime's evaluator, which no search uses. It does share the
//! spec's parser and `check`, the problem readers and the store of terms.

mod binders;
mod clauses;
mod generators;
mod induction;
pub(crate) mod interpret;
mod model;
mod named;
mod read;
mod renaming;
mod rewriting;
mod schemata;
mod scopes;
mod tableau;
mod trust;

use crate::calculus::Spec;
use interpret::Interpreter;
use named::Named;
use pgeon_runtime::input::Origin;
use pgeon_runtime::term::Term;
use pgeon_runtime::{Limits, Problem, Stop};
use read::Reader;
use std::collections::BTreeSet;

/// Why a step is wrong.
type Judged<T> = Result<T, String>;

fn require(holds: bool, fault: &str) -> Judged<()> {
    if holds { Ok(()) } else { Err(fault.to_string()) }
}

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
        let Some(sizes) = &self.model else {
            let trusted = Vec::from_iter(self.relies_on.iter().map(String::as_str)).join(" and ");
            let trusted = if trusted.is_empty() { "none of the author's claims" } else { &trusted };
            return format!(
                "Verified: {} steps by the rules of {}. The proof relies on {trusted}.",
                self.steps, spec.name
            );
        };
        let names = spec.signature.semantics.iter().flat_map(|semantics| &semantics.domains);
        let count = |(name, size): (&String, &u32)| format!("{size} {name}(s)");
        let sizes: Vec<String> = names.zip(sizes).filter(|it| !it.0.is_empty() && *it.1 > 1).map(count).collect();
        let with = if sizes.is_empty() { String::new() } else { format!(" with {}", sizes.join(" and ")) };
        format!("Verified: a model{with}, by the semantics of {}. The problem is open.", spec.name)
    }
}

/// The first thing that is wrong with a certificate.
#[derive(Debug)]
pub struct Rejected {
    /// Its line, counted from 1.
    pub line: usize,
    /// What is wrong.
    pub reason: String,
}

/// Why a check within limits did not accept a certificate.
#[derive(Debug)]
pub enum Unverified {
    /// The certificate is wrong.
    Rejected(Rejected),
    /// A limit came before the verdict, so the certificate may be right or wrong.
    Stopped {
        /// The limit.
        stop: Stop,
        /// The line that was being checked, counted from 1.
        line: usize,
    },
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
    let mut reader = Reader::new(certificate, &problem.terms);
    let mut interpreter = Interpreter::within(spec, std::mem::take(&mut problem.terms), limits);
    let verdict = check(&mut interpreter, &mut reader, &problem);
    let line = reader.line_number;
    match interpreter.stopped {
        Some(stop) => Err(Unverified::Stopped { stop, line }),
        None => verdict.map_err(|reason| Unverified::Rejected(Rejected { line, reason })),
    }
}

fn check(interpreter: &mut Interpreter, reader: &mut Reader, problem: &Problem) -> Judged<Verified> {
    reader.header()?;
    let line = reader.next(interpreter)?;
    require(line.keyword == "problem", "expected the `problem` line")?;
    let root = reader.formulas(interpreter, line.list(0)?)?;
    interpreter.given.clone_from(&problem.formulas);
    interpreter.named = Named::all(interpreter, &problem.formulas);
    if reader.take("model") {
        let model = Some(model::check(interpreter, reader, &root, problem)?);
        return Ok(Verified { steps: 0, relies_on: BTreeSet::new(), model });
    }
    let steps = proof(interpreter, reader, &root, problem)?;
    Ok(Verified { steps, relies_on: interpreter.trust.finish(), model: None })
}

fn proof(interpreter: &mut Interpreter, reader: &mut Reader, root: &[Term], problem: &Problem) -> Judged<usize> {
    // The flag marks the formulas that the problem's format takes for granted. A proof may start without them.
    let mut formulas: Vec<(Term, bool)> = problem.formulas.iter().map(|&formula| (formula, false)).collect();
    let implicit = problem.givens.iter().filter(|given| given.origin == Origin::Implicit);
    implicit.flat_map(|given| given.entries.clone()).for_each(|place| formulas[place].1 = true);
    let (start, mut own) = (interpreter.branch(root), Vec::new());
    for (formula, is_implicit) in formulas {
        let formula = interpreter.normalize(formula)?;
        own.extend(Some(formula).filter(|formula| !is_implicit || start.contains_key(formula)));
    }
    require(start == interpreter.branch(&own), "the proof does not start from this problem")?;
    interpreter.parts.extend(interpreter.terms.subterms(root, |_| true));
    interpreter.trust.start(&root.iter().map(|&formula| interpreter.terms.head(formula)).collect::<Vec<_>>());
    let line = reader.next(interpreter)?;
    let steps = match line.keyword {
        "clauses" | "schemata" => {
            interpreter.is_schematic = line.keyword == "schemata";
            clauses::check(interpreter, reader, root)?
        }
        _ => tableau::check(interpreter, reader, root, line)?,
    };
    reader.end().map(|()| steps)
}
