//! Runs a calculus on a problem.

mod by_hand;
mod certificate;
#[cfg(any(feature = "cli", not(feature = "bare")))]
mod drawing;
mod job;
mod outcome;
mod proving;
mod schedule;
mod verdict;
mod whole;

pub use by_hand::{ByHand, Offer, Pick};
pub use outcome::{Answer, Outcome, Status};
#[cfg(feature = "cli")]
pub(crate) use proving::Early;
pub use whole::{Prover, UsageError};
