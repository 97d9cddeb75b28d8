//! What the kernel says of a certificate, and of each step on the way.

use pgeon_core::limits::Stop;
use std::collections::BTreeSet;

/// A proof or a model that the kernel accepted.
#[derive(Debug)]
#[non_exhaustive]
pub struct Verified {
    /// The number of its steps.
    pub steps: usize,
    /// What it takes on trust: the author's claims, Rust functions, and rules beyond the main strategy.
    pub relies_on: BTreeSet<String>,
    /// If it is a model, the size of each domain of the semantics.
    pub model: Option<Vec<u32>>,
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

/// Why a check ends early.
pub enum Fault {
    /// The certificate is wrong, for this reason.
    Wrong(String),
    /// A pattern has no instance, because a bound variable would leave its binder.
    Unbuildable,
    /// A limit was met, so there is no verdict.
    Limit(Stop),
}

pub type Judged<T> = Result<T, Fault>;

impl From<&str> for Fault {
    fn from(reason: &str) -> Self {
        Fault::Wrong(reason.to_string())
    }
}

impl From<Stop> for Fault {
    fn from(stop: Stop) -> Self {
        Fault::Limit(stop)
    }
}

pub fn reject<T>(reason: impl Into<String>) -> Judged<T> {
    Err(Fault::Wrong(reason.into()))
}

pub fn require(holds: bool, reason: &str) -> Judged<()> {
    if holds { Ok(()) } else { reject(reason) }
}

/// For a caller to which a pattern without an instance is an answer, and no fault.
pub fn if_buildable<T>(result: Judged<T>) -> Judged<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(Fault::Unbuildable) => Ok(None),
        Err(fault) => Err(fault),
    }
}
