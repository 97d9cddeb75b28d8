//! What the kernel says of a certificate.

use pgeon_core::limits::Stop;
use std::collections::BTreeSet;

/// A proof or a model that the kernel accepted.
#[derive(Debug)]
#[non_exhaustive]
pub struct Verified {
    /// The number of its steps.
    pub steps: usize,
    /// What it takes on trust beyond the rules of the main strategy: the author's claims, Rust functions and other rules.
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
