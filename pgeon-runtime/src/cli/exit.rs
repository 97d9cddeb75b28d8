//! The exit codes of a prover that has no answer.

/// A limit came first.
pub(super) const LIMIT: u8 = 1;
/// The problem or the flags are wrong.
pub(crate) const BAD_INPUT: u8 = 2;
/// Pgeon has a fault.
pub(super) const INTERNAL_ERROR: u8 = 3;
