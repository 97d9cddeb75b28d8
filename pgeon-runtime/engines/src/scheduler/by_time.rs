//! Turns by time, for the searches of a portfolio.
//!
//! Each entrant has a thread, and no more of them run at once than there are cores to use. Where there are no threads,
//! the entrants run in rounds, and each starts afresh with more time.

use super::cores::{Cores, Ticket};
use crate::settings::scheduler::{FIRST_ROUND, ROUND_GROWTH};
use pgeon_core::clock::Instant;
use pgeon_core::limits::{Pause, Stop};
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

/// How one search of a portfolio runs.
#[derive(Clone, Copy)]
pub struct Entrant {
    /// The length of its turns, relative to those of the others.
    pub share: u32,
    /// A helper starts a little later, and is stopped when the others have ended.
    pub is_helper: bool,
}

/// The result of `run` for each entrant. The first result that `settles` the question stops the others.
///
/// `run` gets the entrant's number, and a pause that it must call now and then.
pub fn race<T: Send>(
    entrants: &[Entrant],
    cores: usize,
    run: impl Fn(usize, Pause) -> T + Sync,
    settles: impl Fn(&T) -> bool + Sync,
) -> Vec<T> {
    debug_assert!(entrants.iter().any(|entrant| !entrant.is_helper), "helpers need a search to help");
    if cfg!(target_family = "wasm") {
        return in_rounds(entrants, run, settles);
    }
    on_threads(entrants, cores, run, settles)
}

fn on_threads<T: Send>(
    entrants: &[Entrant],
    cores: usize,
    run: impl Fn(usize, Pause) -> T + Sync,
    settles: impl Fn(&T) -> bool + Sync,
) -> Vec<T> {
    let main_entrants: VecDeque<usize> = (0..entrants.len()).filter(|&number| !entrants[number].is_helper).collect();
    let unfinished = AtomicUsize::new(main_entrants.len());
    let cores = Arc::new(Cores::new(cores.max(1), main_entrants));
    let take_part = |number: usize| {
        let Entrant { share, is_helper } = entrants[number];
        if is_helper {
            cores.join_late(number);
        }
        let mut ticket = Ticket::new(cores.clone(), number, share);
        // An entrant that is stopped here still has to give a result. It notices at its first look at the clock.
        let _ = ticket.pause();
        let result = run(number, Box::new(move || ticket.pause()));
        let is_last = !is_helper && unfinished.fetch_sub(1, Ordering::Relaxed) == 1;
        if settles(&result) || is_last {
            cores.end_race();
        }
        result
    };
    std::thread::scope(|scope| {
        let threads: Vec<_> = (1..entrants.len()).map(|number| scope.spawn(move || take_part(number))).collect();
        let mut results = vec![take_part(0)];
        for thread in threads {
            results.push(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    })
}

fn in_rounds<T>(entrants: &[Entrant], run: impl Fn(usize, Pause) -> T, settles: impl Fn(&T) -> bool) -> Vec<T> {
    let is_over = |results: &[Option<T>]| {
        results.iter().flatten().any(&settles)
            || entrants.iter().zip(results).all(|(entrant, result)| entrant.is_helper || result.is_some())
    };
    let mut results: Vec<Option<T>> = entrants.iter().map(|_| None).collect();
    let mut slice = FIRST_ROUND;
    while !is_over(&results) {
        for (number, entrant) in entrants.iter().enumerate() {
            if results[number].is_none() && !is_over(&results) {
                results[number] = within(slice * entrant.share, |pause| run(number, pause));
            }
        }
        slice *= ROUND_GROWTH;
    }
    let stopped = |number: usize| run(number, Box::new(|| Err(Stop::Cancelled)));
    results.into_iter().enumerate().map(|(number, result)| result.unwrap_or_else(|| stopped(number))).collect()
}

/// The result of a run, unless it is cut off for taking longer than this.
fn within<T>(time: Duration, run: impl FnOnce(Pause) -> T) -> Option<T> {
    let end = Instant::now() + time;
    let was_cut_off = Arc::new(AtomicBool::new(false));
    let flag = was_cut_off.clone();
    let result = run(Box::new(move || {
        if Instant::now() < end {
            return Ok(());
        }
        flag.store(true, Ordering::Relaxed);
        Err(Stop::Cancelled)
    }));
    if was_cut_off.load(Ordering::Relaxed) { None } else { Some(result) }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MAIN: Entrant = Entrant { share: 1, is_helper: false };
    const HELPER: Entrant = Entrant { share: 1, is_helper: true };

    /// Only entrant 1 ends, and it needs more time than its first turn gives it.
    fn run(number: usize, mut pause: Pause) -> Result<usize, Stop> {
        let end = Instant::now() + FIRST_ROUND * 2;
        while number != 1 || Instant::now() < end {
            pause()?;
        }
        Ok(number)
    }

    #[test]
    fn an_entrant_that_never_ends_holds_up_no_other() {
        let expected = [Err(Stop::Cancelled), Ok(1), Err(Stop::Cancelled)];
        assert_eq!(in_rounds(&[MAIN, MAIN, HELPER], run, Result::is_ok), expected);
        assert_eq!(on_threads(&[MAIN, MAIN, HELPER], 1, run, Result::is_ok), expected);
    }

    #[test]
    fn a_helper_is_stopped_when_the_others_have_ended() {
        let expected = [Err(Stop::Cancelled), Ok(1)];
        assert_eq!(in_rounds(&[HELPER, MAIN], run, |_| false), expected);
        assert_eq!(on_threads(&[HELPER, MAIN], 1, run, |_| false), expected);
    }
}
