//! The certificate checker. It interprets the spec's rules, and shares no code for matching, substitution, rewriting
//! or search with the provers: only the problem readers and the store of terms.

mod clauses;
mod interpret;
mod read;
mod tableau;

use crate::calculus::Spec;
use interpret::Interpreter;
use pgeon_runtime::Problem;
use pgeon_runtime::term::Term;
use read::Reader;
use std::collections::BTreeSet;

/// Why a step is wrong.
type Judged<T> = Result<T, String>;

fn require(holds: bool, fault: &str) -> Judged<()> {
    if holds { Ok(()) } else { Err(fault.to_string()) }
}

/// A proof that the checker accepted.
#[derive(Debug)]
pub struct Verified {
    /// The number of its steps.
    pub steps: usize,
    /// What it takes on trust beyond the spec's rules: the author's claims, and Rust functions.
    pub relies_on: BTreeSet<String>,
}

/// The first thing that is wrong with a certificate.
#[derive(Debug)]
pub struct Rejected {
    /// Its line, counted from 1.
    pub line: usize,
    /// What is wrong.
    pub reason: String,
}

/// Checks that `certificate` is a closed tableau for `problem` by the rules of `spec`.
pub fn verify(spec: &Spec, problem: Problem, certificate: &str) -> Result<Verified, Rejected> {
    let mut reader = Reader::new(certificate, &problem.terms);
    let mut interpreter = Interpreter::new(spec, problem.terms);
    let steps = check(&mut interpreter, &mut reader, &problem.formulas);
    let steps = steps.map_err(|reason| Rejected { line: reader.line_number, reason })?;
    interpreter.relies_on.extend(spec.multiset.then(|| "the claim `multiset`".to_string()));
    Ok(Verified { steps, relies_on: interpreter.relies_on })
}

fn check(interpreter: &mut Interpreter, reader: &mut Reader, problem: &[Term]) -> Judged<usize> {
    reader.header()?;
    let line = reader.next(interpreter)?;
    require(line.keyword == "problem", "expected the `problem` line")?;
    let root = reader.formulas(interpreter, line.list(0)?)?;
    let own = problem.iter().map(|&formula| interpreter.normalize(formula)).collect::<Judged<Vec<Term>>>()?;
    require(interpreter.branch(&root) == interpreter.branch(&own), "the proof does not start from this problem")?;
    let line = reader.next(interpreter)?;
    let steps = match line.keyword {
        "clauses" => clauses::check(interpreter, reader, &root)?,
        _ => tableau::check(interpreter, reader, &root, line)?,
    };
    reader.end().map(|()| steps)
}
