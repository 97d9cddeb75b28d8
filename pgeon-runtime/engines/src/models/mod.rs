//! Countermodels for a spec with a semantics: read off the open branches, or else searched for, and then made small.
//! None of this is trusted. Each structure goes through the evaluator before it counts.
//!
//! Start to read at [`Examiner`].

// Each module uses only those of the groups above its own.
mod circuit;
mod completion;
mod question;
mod reading;

mod finder;
mod unrolling;

mod readout;
mod search;

mod minimise;

mod examiner;

pub use examiner::Examiner;
pub use question::Question;

/// What programs may use of this module.
pub mod public {
    pub use super::question::Question;
}
