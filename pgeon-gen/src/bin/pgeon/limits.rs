//! The time and the memory that a whole command may take.
//!
//! The work itself gets the limits, and stops in order where it can, with what it has found so far. A thread watches
//! over all the rest, from loading the spec to printing, and ends the process.

use crate::{NO_RESULT, colour, complain};
use pgeon_gen::Error;
use pgeon_gen::tools::limits::reached;
use pgeon_runtime::cli::allowance;
use pgeon_runtime::clock::Instant;
use pgeon_runtime::{Limits, Stop};
use std::time::Duration;

/// After the deadline, the work has this long to stop in order and to print.
const GRACE: Duration = Duration::from_millis(500);
/// The time between two looks at the clock and the memory. Little memory can be filled in it.
const INTERVAL: Duration = Duration::from_millis(5);
/// `ulimit -v` counts addresses, of which a growing table takes more than it fills. The watch must come first.
const ADDRESSES_PER_BYTE: u64 = 3;

#[derive(clap::Args)]
pub struct LimitFlags {
    /// The longest time for the whole command. Exit 2 if it has no result by then
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
    /// The most memory for the whole command. Exit 2 if it needs more
    #[arg(long, value_name = "MB", default_value_t = 4096, value_parser = clap::value_parser!(u64).range(1..))]
    memory_limit: u64,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    match text.parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
        _ => Err("expected a number of seconds, such as 2 or 0.5"),
    }
}

impl LimitFlags {
    /// Starts the clock and the watch, and returns the limits for the work to keep.
    pub fn enforce(&self) -> Result<Limits, Error> {
        let deadline = |time: Duration| Instant::now().checked_add(time);
        let last_moment = self.time_limit.and_then(|time| deadline(time.saturating_add(GRACE)));
        let allowed_mb = allowance().map_or(u64::MAX, |bytes| (bytes / ADDRESSES_PER_BYTE) >> 20);
        let memory_mb = self.memory_limit.min(allowed_mb).max(1);
        let most_bytes = memory_mb.saturating_mul(1 << 20);
        let watch = move || {
            let stop = wait_for_limit(last_moment, most_bytes);
            complain(&reached(stop).render(colour()));
            std::process::exit(NO_RESULT.into())
        };
        let watcher = std::thread::Builder::new().spawn(watch);
        watcher.map_err(|error| Error::new(format!("cannot start the thread that keeps the limits: {error}")))?;
        let deadline = self.time_limit.and_then(deadline);
        Ok(Limits { deadline, memory_mb: Some(memory_mb), ..Limits::default() })
    }
}

fn wait_for_limit(last_moment: Option<Instant>, most_bytes: u64) -> Stop {
    loop {
        if last_moment.is_some_and(|last_moment| Instant::now() >= last_moment) {
            return Stop::Time;
        }
        if memory_stats::memory_stats().is_some_and(|used| used.physical_mem as u64 > most_bytes) {
            return Stop::Memory;
        }
        std::thread::sleep(INTERVAL);
    }
}
