//! The queue in which the threads of a race wait for a core.

use crate::settings::scheduler::{HEAD_START, SHORT_TURNS, SLICE};
use pgeon_core::clock::Instant;
use pgeon_core::limits::Stop;
use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

struct Queue {
    free_cores: usize,
    /// The entrants that want a core, by their numbers.
    waiting: VecDeque<usize>,
    is_over: bool,
}

/// The cores that a race may use.
pub(super) struct Cores {
    queue: Mutex<Queue>,
    changed: Condvar,
}

impl Cores {
    /// `waiting` are the entrants that start at once, in their order.
    pub fn new(count: usize, waiting: VecDeque<usize>) -> Self {
        debug_assert!(count > 0, "no entrant would ever run");
        let queue = Queue { free_cores: count, waiting, is_over: false };
        Cores { queue: Mutex::new(queue), changed: Condvar::new() }
    }

    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Puts an entrant into the queue once the others have had their head start.
    pub fn join_late(&self, entrant: usize) {
        let waited = self.changed.wait_timeout_while(self.lock(), HEAD_START, |queue| !queue.is_over);
        let (mut queue, _) = waited.unwrap_or_else(PoisonError::into_inner);
        queue.waiting.push_back(entrant);
    }

    /// Stops every entrant at its next pause.
    pub fn end_race(&self) {
        self.lock().is_over = true;
        self.changed.notify_all();
    }
}

/// One entrant's right to a share of the cores. Dropping it gives its core back.
pub(super) struct Ticket {
    cores: Arc<Cores>,
    entrant: usize,
    share: u32,
    /// The turns that it has had, counted until they have their full length.
    turns: u32,
    running_since: Option<Instant>,
}

impl Ticket {
    /// A ticket for an entrant that is in the queue.
    pub fn new(cores: Arc<Cores>, entrant: usize, share: u32) -> Self {
        Ticket { cores, entrant, share, turns: 0, running_since: None }
    }

    fn turn_length(&self) -> Duration {
        SLICE * self.share * SHORT_TURNS.min(self.turns + 1) / SHORT_TURNS
    }

    /// Lets another entrant run if this one has had its turn, and returns when it has a core. Fails once the race is
    /// over.
    pub fn pause(&mut self) -> Result<(), Stop> {
        let mut queue = self.cores.lock();
        if let Some(since) = self.running_since
            && !queue.waiting.is_empty()
            && since.elapsed() >= self.turn_length()
        {
            debug_assert!(!queue.waiting.contains(&self.entrant), "an entrant both runs and waits");
            self.running_since = None;
            self.turns = SHORT_TURNS.min(self.turns + 1);
            queue.free_cores += 1;
            queue.waiting.push_back(self.entrant);
            self.cores.changed.notify_all();
        }
        while !queue.is_over && self.running_since.is_none() {
            if queue.free_cores > 0 && queue.waiting.front() == Some(&self.entrant) {
                queue.waiting.pop_front();
                queue.free_cores -= 1;
                self.running_since = Some(Instant::now());
                self.cores.changed.notify_all();
            } else {
                queue = self.cores.changed.wait(queue).unwrap_or_else(PoisonError::into_inner);
            }
        }
        if queue.is_over { Err(Stop::Cancelled) } else { Ok(()) }
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        let mut queue = self.cores.lock();
        if self.running_since.is_some() {
            queue.free_cores += 1;
        }
        queue.waiting.retain(|&entrant| entrant != self.entrant);
        self.cores.changed.notify_all();
    }
}
