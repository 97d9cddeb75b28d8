//! The last guard of the limits.
//!
//! Reading, searching and drawing count their work, and stop by themselves. A step that fails to do so, such as one
//! huge allocation or a read that blocks, would still overrun a limit. So a thread looks on, and can end the process.

use pgeon_core::limits::{Stop, memory_in_use};
use std::io;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

/// The time between two looks. Little memory can be filled in it.
const INTERVAL: Duration = Duration::from_millis(10);
const STACK: usize = 256 << 10;

/// A thread that watches until this is dropped.
pub struct Watchdog {
    _alive: Sender<()>,
}

impl Watchdog {
    /// The time that work has beyond its deadline, to stop in order and to free its memory.
    pub const GRACE: Duration = Duration::from_millis(500);

    /// Calls `end` whenever the process holds more than `memory_mb` megabytes, or `is_overdue` says so.
    pub fn start(
        memory_mb: u64,
        is_overdue: impl Fn() -> bool + Send + 'static,
        end: impl Fn(Stop) + Send + 'static,
    ) -> io::Result<Watchdog> {
        let (alive, dropped) = mpsc::channel();
        let watch = move || {
            while dropped.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                if memory_in_use() > memory_mb.saturating_mul(1 << 20) {
                    end(Stop::Memory);
                }
                if is_overdue() {
                    end(Stop::Time);
                }
            }
        };
        std::thread::Builder::new().stack_size(STACK).spawn(watch)?;
        Ok(Watchdog { _alive: alive })
    }
}
