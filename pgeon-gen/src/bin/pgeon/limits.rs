//! The time and the memory that a whole command may take.
//!
//! The work itself gets the limits, and stops in order where it can, with what it has found so far. A thread watches
//! over all the rest, from loading the spec to printing, and ends the process.

use crate::{NO_RESULT, colour, complain};
use pgeon_gen::Error;
use pgeon_gen::tools::limits::reached;
use pgeon_runtime::Limits;
use pgeon_runtime::cli::{Watchdog, possible_limit};
use pgeon_runtime::clock::Instant;
use std::time::Duration;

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
    /// Starts the clock, and a watch that lasts until the process ends. Returns the limits for the work to keep.
    pub fn enforce(&self) -> Result<Limits, Error> {
        let deadline = self.time_limit.and_then(|time| Instant::now().checked_add(time));
        let memory_mb = possible_limit(self.memory_limit);
        let is_overdue = move || deadline.is_some_and(|deadline| deadline.elapsed() > Watchdog::GRACE);
        let end = |stop| {
            complain(&reached(stop).render(colour()));
            std::process::exit(NO_RESULT.into())
        };
        let watchdog = Watchdog::start(memory_mb, is_overdue, end)
            .map_err(|error| Error::new(format!("cannot start the thread that keeps the limits: {error}")))?;
        std::mem::forget(watchdog);
        Ok(Limits { deadline, memory_mb: Some(memory_mb), ..Limits::default() })
    }
}
