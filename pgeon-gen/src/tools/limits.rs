//! How the tools keep to the limits of a whole command.

use crate::error::Error;
use pgeon_runtime::clock::Instant;
use pgeon_runtime::{Limits, Stop};
use std::time::Duration;

/// The failure of a command that a limit has ended.
pub fn reached(stop: Stop) -> Error {
    Error::new(match stop {
        Stop::Time => "the time limit ended the command before it had a result: allow more with --time-limit",
        Stop::Memory => "the memory limit ended the command before it had a result: allow more with --memory-limit",
        Stop::Cancelled => "the command was cancelled before it had a result",
    })
}

/// The time until the deadline, if there is one.
pub(super) fn time_left(limits: &Limits) -> Option<Duration> {
    let now = Instant::now();
    limits.deadline.map(|deadline| deadline.max(now) - now)
}

pub(super) fn is_over(limits: &Limits) -> bool {
    time_left(limits) == Some(Duration::ZERO)
}

/// The limits for one step of a command, which may take this long unless the whole must end sooner.
pub(super) fn for_step(whole: &Limits, time: Duration) -> Limits {
    let time = time_left(whole).map_or(time, |left| left.min(time));
    Limits { deadline: Limits::time(time).deadline, ..whole.clone() }
}
