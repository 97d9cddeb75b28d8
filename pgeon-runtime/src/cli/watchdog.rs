//! The last guard of the limits.
//!
//! Reading, searching and drawing count their work, and stop by themselves. A step that fails to do so, such as one
//! huge allocation or a read that blocks, would still overrun a limit. This thread then ends the process, with a status
//! for each problem at hand. It leaves a batch alone while problems are waiting, since they would get no status.

use super::console::Console;
use crate::Status;
use crate::limits::memory_in_use;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

/// The time between two looks.
const INTERVAL: Duration = Duration::from_millis(25);
/// The time that a search has beyond its limit, to stop by itself and to free its memory.
const GRACE: Duration = Duration::from_millis(750);
/// The memory that it has beyond its limit, as a table that grows is briefly there twice: this many megabytes, or a
/// quarter of the limit if that is more.
const MARGIN_MB: u64 = 64;
const STACK: usize = 128 << 10;

/// It watches until it is dropped.
pub(super) struct Watchdog {
    _alive: Sender<()>,
}

impl Watchdog {
    pub fn start(console: Console, memory_mb: u64) -> Watchdog {
        let most_bytes = memory_mb.saturating_add(MARGIN_MB.max(memory_mb / 4)).saturating_mul(1 << 20);
        let (alive, dropped) = mpsc::channel();
        let watch = move || {
            while dropped.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                if memory_in_use() > most_bytes {
                    console.end_if_all(Status::MemoryOut, |_| true);
                }
                let is_overdue = |deadline: Instant| deadline.elapsed() > GRACE;
                console.end_if_all(Status::Timeout, |deadline| deadline.is_some_and(is_overdue));
            }
        };
        // Without the thread, the limits are still kept in all the usual ways.
        let _ = std::thread::Builder::new().stack_size(STACK).spawn(watch);
        Watchdog { _alive: alive }
    }
}
