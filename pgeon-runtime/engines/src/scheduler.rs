//! Runs the parts of a portfolio side by side. Each has a thread, and no more of them run at once than there are
//! cores to use; the others wait their turn. Where there are no threads, each starts again with more time.

use pgeon_core::clock::Instant;
use pgeon_core::limits::{Pause, Stop};
use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// The time that a part runs for each of its shares. Its first turns are shorter, so that all soon have had one.
const SLICE: Duration = Duration::from_millis(1);
const SHORT_TURNS: u32 = 4;
/// Helpers start this much later, so that an easy problem gets the same proof on any number of cores.
const HEAD_START: Duration = Duration::from_millis(3);

/// How one part runs.
#[derive(Clone, Copy)]
pub struct Entrant {
    pub share: u32,
    /// It is stopped when the others have ended.
    pub is_helper: bool,
}

struct Queue {
    free: usize,
    waiting: VecDeque<usize>,
    settled: bool,
    /// The parts that have not ended, other than helpers.
    left: usize,
}

struct Schedule {
    queue: Mutex<Queue>,
    changed: Condvar,
}

impl Schedule {
    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// One part's right to a share of the cores.
struct Turn {
    schedule: Arc<Schedule>,
    number: usize,
    share: u32,
    turns: u32,
    running_since: Option<Instant>,
}

impl Turn {
    /// Lets another part run if this one has had its slice. Fails once the portfolio has its answer.
    fn share(&mut self) -> Result<(), Stop> {
        let mut queue = self.schedule.lock();
        let slice = SLICE * self.share * SHORT_TURNS.min(self.turns + 1) / SHORT_TURNS;
        if self.running_since.is_some_and(|since| !queue.waiting.is_empty() && since.elapsed() >= slice) {
            (self.running_since, self.turns) = (None, self.turns.saturating_add(1).min(SHORT_TURNS));
            queue.free += 1;
            queue.waiting.push_back(self.number);
            self.schedule.changed.notify_all();
        }
        while !queue.settled && self.running_since.is_none() {
            if queue.free > 0 && queue.waiting.front() == Some(&self.number) {
                queue.waiting.pop_front();
                queue.free -= 1;
                self.running_since = Some(Instant::now());
                self.schedule.changed.notify_all();
            } else {
                queue = self.schedule.changed.wait(queue).unwrap_or_else(PoisonError::into_inner);
            }
        }
        if queue.settled { Err(Stop::Cancelled) } else { Ok(()) }
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        let mut queue = self.schedule.lock();
        queue.free += usize::from(self.running_since.is_some());
        queue.waiting.retain(|&number| number != self.number);
        self.schedule.changed.notify_all();
    }
}

/// The results of `run` for each part. The first result that `settles` the question stops the others.
pub fn race<T: Send>(
    entrants: &[Entrant],
    cores: usize,
    run: impl Fn(usize, Pause) -> T + Sync,
    settles: impl Fn(&T) -> bool + Sync,
) -> Vec<T> {
    if cfg!(target_family = "wasm") {
        return in_rounds(entrants, run, settles);
    }
    let (parts, waiting) =
        (entrants.len(), VecDeque::from_iter((0..entrants.len()).filter(|&it| !entrants[it].is_helper)));
    let queue = Mutex::new(Queue { free: cores.max(1), left: waiting.len(), waiting, settled: false });
    let schedule = Arc::new(Schedule { queue, changed: Condvar::new() });
    let part = |number: usize| {
        let Entrant { share, is_helper } = entrants[number];
        if is_helper {
            let waited = schedule.changed.wait_timeout_while(schedule.lock(), HEAD_START, |queue| !queue.settled);
            waited.unwrap_or_else(PoisonError::into_inner).0.waiting.push_back(number);
        }
        let mut turn = Turn { schedule: schedule.clone(), number, share, turns: 0, running_since: None };
        // A part that is cancelled here notices at its first look at the clock.
        let _ = turn.share();
        let (result, mut queue) = (run(number, Box::new(move || turn.share())), schedule.lock());
        queue.left -= usize::from(!is_helper);
        queue.settled |= settles(&result) || queue.left == 0;
        schedule.changed.notify_all();
        result
    };
    std::thread::scope(|scope| {
        let others: Vec<_> = (1..parts).map(|number| scope.spawn(move || part(number))).collect();
        let mut results = vec![part(0)];
        results.extend(others.into_iter().map(|other| other.join().unwrap_or_else(|it| std::panic::resume_unwind(it))));
        results
    })
}

/// The same on one thread. A part that has not ended in its time is run again, with three times as much.
fn in_rounds<T>(entrants: &[Entrant], run: impl Fn(usize, Pause) -> T, settles: impl Fn(&T) -> bool) -> Vec<T> {
    let (mut results, mut slice): (Vec<Option<T>>, _) = (entrants.iter().map(|_| None).collect(), SLICE * SHORT_TURNS);
    let is_over = |results: &[Option<T>]| {
        results.iter().flatten().any(&settles)
            || entrants.iter().zip(results).all(|it| it.0.is_helper || it.1.is_some())
    };
    while !is_over(&results) {
        for (number, entrant) in entrants.iter().enumerate() {
            if results[number].is_none() && !is_over(&results) {
                let (end, is_cut) = (Instant::now() + slice * entrant.share, Arc::new(AtomicBool::new(false)));
                let flag = is_cut.clone();
                let pause = move || {
                    flag.store(Instant::now() >= end, Ordering::Relaxed);
                    if flag.load(Ordering::Relaxed) { Err(Stop::Cancelled) } else { Ok(()) }
                };
                results[number] = Some(run(number, Box::new(pause))).filter(|_| !is_cut.load(Ordering::Relaxed));
            }
        }
        slice *= 3;
    }
    let stopped = |number: usize| run(number, Box::new(|| Err(Stop::Cancelled)));
    results.into_iter().enumerate().map(|(number, result)| result.unwrap_or_else(|| stopped(number))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn without_threads_a_part_that_never_ends_holds_up_no_other() {
        let entrants = [false, false, true].map(|is_helper| Entrant { share: 1, is_helper });
        let run = |number: usize, mut pause: Pause| {
            // The second needs more time than its first turn gives it.
            let end = Instant::now() + SLICE * SHORT_TURNS * 2;
            while number != 1 || Instant::now() < end {
                pause()?;
            }
            Ok(number)
        };
        assert_eq!(in_rounds(&entrants, run, Result::is_ok), [Err(Stop::Cancelled), Ok(1), Err(Stop::Cancelled)]);
    }
}
