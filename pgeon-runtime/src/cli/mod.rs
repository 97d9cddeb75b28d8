//! The command line of a generated prover.

mod arguments;
mod console;
pub(crate) mod exit;
mod job;
mod listing;
mod memory;
mod report;
mod statistics;
mod watchdog;

pub use crate::released::command_line::{main, run};
pub use memory::Allocator;
#[doc(hidden)]
pub use {memory::possible_limit, watchdog::Watchdog};

use crate::prover::Prover;
use arguments::Arguments;
use clap::{CommandFactory, FromArgMatches};
use console::Console;
use exit::BAD_INPUT;
use job::{Job, jobs};
use std::ffi::OsString;
use std::process::ExitCode;
use std::sync::atomic::{AtomicU8, AtomicUsize, Ordering};

/// A search stops by itself at its memory limit, but a table that grows is briefly there twice. So the watchdog allows
/// this many megabytes more, or a quarter of the limit if that is more.
const MARGIN_MB: u64 = 64;

/// The stack that a search starts on. Deeper recursion takes more as it needs it.
const STACK: usize = 64 << 20;

/// The description of the command line, for help texts, manual pages and shell completions.
pub fn command(name: &str, about: &str) -> clap::Command {
    Arguments::command().name(name.to_string()).about(about.to_string()).version(env!("CARGO_PKG_VERSION"))
}

/// Runs a prover on these arguments, of which the first is the program's name. `about` heads the help text.
pub fn run_prover(prover: &Prover, about: &str, words: impl IntoIterator<Item = OsString>) -> ExitCode {
    let matches = command(&prover.calculus().name, about).get_matches_from(words);
    let mut arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let mut console = Console::new(arguments.json);
    memory::watch_panics();
    arguments.memory_limit = memory::possible_limit(arguments.memory_limit);
    let allowance = memory::allowance().unwrap_or(u64::MAX);
    let stack = STACK.min(usize::try_from(allowance / 16).unwrap_or(STACK));
    let checked = prover.validate(&arguments.options(prover)).map_err(|error| error.0);
    let checked =
        checked.and_then(|()| arguments.reader(prover).map_err(|error| error.message)).and_then(|_| jobs(&arguments));
    let jobs = match checked {
        Ok(jobs) => jobs,
        Err(message) => {
            console.complain(&format!("error: {message}"));
            return ExitCode::from(BAD_INPUT);
        }
    };
    let workers =
        if arguments.jobs == 0 { std::thread::available_parallelism().map_or(1, usize::from) } else { arguments.jobs };
    let workers = workers.min(jobs.len());
    console.holds_back = workers > 1 && !arguments.json;
    console.begin(jobs.len());
    // Without the thread, the limits are still kept in all the usual ways.
    let most_mb = arguments.memory_limit.saturating_add(MARGIN_MB.max(arguments.memory_limit / 4));
    let _watchdog = Watchdog::start(most_mb, move || console.is_overdue(), move |stop| console.end_at(stop));
    let (next, worst) = (AtomicUsize::new(0), AtomicU8::new(0));
    let work = || {
        while let Some(job) = jobs.get(next.fetch_add(1, Ordering::Relaxed)) {
            worst.fetch_max(Job::run(job, prover, &arguments, &console), Ordering::Relaxed);
            console.advance();
        }
    };
    std::thread::scope(|scope| {
        for _ in 1..workers {
            // With fewer threads than asked for, the others do their work.
            let _ = std::thread::Builder::new().stack_size(stack).spawn_scoped(scope, work);
        }
        pgeon_core::with_stack(stack, work);
    });
    console.end();
    ExitCode::from(worst.into_inner())
}
