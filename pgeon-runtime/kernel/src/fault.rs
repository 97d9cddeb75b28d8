//! Why a check ends early.

use pgeon_core::limits::Stop;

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

impl From<String> for Fault {
    fn from(reason: String) -> Self {
        Fault::Wrong(reason)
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
