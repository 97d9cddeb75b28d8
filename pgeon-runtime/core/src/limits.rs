//! Limits on a search, and the clock that enforces them.

use crate::clock::Instant;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// What a search may use. The default sets no limit.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    /// When to stop.
    pub deadline: Option<Instant>,
    /// The most memory that the whole process may hold, in megabytes.
    pub memory_mb: Option<u64>,
    /// Setting this flag, from any thread, stops the search.
    pub cancel: Option<Arc<AtomicBool>>,
}

impl Limits {
    /// A deadline this far from now.
    pub fn time(limit: Duration) -> Self {
        Limits { deadline: Instant::now().checked_add(limit), ..Limits::default() }
    }
}

/// Why a search ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The deadline passed.
    Time,
    /// The memory limit was reached.
    Memory,
    /// The cancel flag was set.
    Cancelled,
}

/// Units of work between two looks at the clock. A look costs about as much as a few units.
#[doc(hidden)]
pub const STRIDE: usize = 512;
/// No one drawing or text may take more, whatever the limit.
const LARGEST_MB: u64 = 4096;
/// The time between two measurements of memory, each of which is a call to the system.
const MEMORY_INTERVAL: Duration = Duration::from_millis(4);
/// Memory is short when less than this fraction of the limit is free. Caches then go while there is room to go on.
const RESERVE_DIVISOR: u64 = 4;
/// They are asked to go again only when use has grown by this fraction of the limit, as freed memory is used first.
const REGROWTH_DIVISOR: u64 = 32;
const MEGABYTE: u64 = 1 << 20;

/// The bytes that the process holds, or 0 where the system does not tell.
pub fn memory_in_use() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// It may keep a search waiting, or stop it.
pub type Pause = Box<dyn FnMut() -> Result<(), Stop> + Send>;

/// Counts work, and now and then compares the time and memory used with the limits.
#[doc(hidden)]
pub struct Budget {
    limits: Limits,
    /// The work that is left until the next look at the clock.
    credit: i64,
    /// The work up to the last look at the clock.
    counted: u64,
    /// When memory was last measured.
    measured: Instant,
    /// The memory in use when caches were last asked to go.
    relieved_at: u64,
    pressure: bool,
    /// Called at each look at the clock. A portfolio makes its parts take turns here.
    pub pause: Option<Pause>,
    /// The strides of work that are left to an attempt, which is then cancelled.
    pub quota: Option<usize>,
}

impl Budget {
    /// A budget of which nothing is spent.
    pub fn new(limits: Limits) -> Self {
        Budget {
            limits,
            credit: STRIDE as i64,
            counted: 0,
            measured: Instant::now(),
            relieved_at: 0,
            pressure: false,
            pause: None,
            quota: None,
        }
    }

    /// Counts one unit of work.
    #[inline]
    pub fn tick(&mut self) -> Result<(), Stop> {
        self.spend(1)
    }

    /// Counts some work, and fails if a limit is found to be reached.
    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Stop> {
        self.credit -= work as i64;
        if self.credit > 0 { Ok(()) } else { self.check() }
    }

    /// Cancels what takes more than this much further work.
    pub fn allow(&mut self, work: usize) {
        self.quota = Some(strides_for(work));
    }

    /// The result of an attempt, unless it takes more than this much work.
    pub fn within<T>(
        &mut self,
        work: usize,
        attempt: impl FnOnce(&mut Budget) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let outer = self.begin(work);
        let result = attempt(self);
        self.end(outer, result)
    }

    /// Starts such an attempt, for a caller that holds the budget. The result is for [`Budget::end`].
    pub fn begin(&mut self, work: usize) -> Option<usize> {
        self.begin_strides(strides_for(work))
    }

    /// Starts an attempt that is cancelled after this many strides, or when an enclosing attempt is. The result is what
    /// the enclosing attempt has left beyond that.
    pub fn begin_strides(&mut self, strides: usize) -> Option<usize> {
        let enclosing = self.quota;
        let own = enclosing.map_or(strides, |enclosing| enclosing.min(strides));
        self.quota = Some(own);
        enclosing.map(|enclosing| enclosing - own)
    }

    /// Ends an attempt. Its result is `None` if it has used up its own allowance, and an enclosing attempt can go on.
    pub fn end<T>(&mut self, reserve: Option<usize>, result: Result<T, Stop>) -> Result<Option<T>, Stop> {
        let left = self.quota.unwrap_or(0);
        self.quota = reserve.map(|reserve| reserve + left);
        match result {
            Err(Stop::Cancelled) if left == 0 && reserve != Some(0) => Ok(None),
            _ => result.map(Some),
        }
    }

    /// The work so far.
    pub fn spent(&self) -> u64 {
        self.counted + (STRIDE as i64 - self.credit) as u64
    }

    /// Fails if something of this many bytes is too large to be made at all.
    pub fn afford(&self, bytes: usize) -> Result<(), Stop> {
        let limit = self.limits.memory_mb.unwrap_or(LARGEST_MB).min(LARGEST_MB);
        if bytes as u64 > limit * MEGABYTE { Err(Stop::Memory) } else { Ok(()) }
    }

    /// Whether memory has run short since the last call. The caller then drops its caches.
    pub fn take_pressure(&mut self) -> bool {
        std::mem::take(&mut self.pressure)
    }

    #[cold]
    fn check(&mut self) -> Result<(), Stop> {
        if let Some(pause) = &mut self.pause {
            pause()?;
        }
        let now = Instant::now();
        if self.limits.deadline.is_some_and(|deadline| now >= deadline) {
            return Err(Stop::Time);
        }
        if self.limits.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Stop::Cancelled);
        }
        self.check_memory(now)?;
        self.start_stride()
    }

    /// The limit on memory stops a search only after its caches have been asked to go.
    fn check_memory(&mut self, now: Instant) -> Result<(), Stop> {
        let Some(megabytes) = self.limits.memory_mb else { return Ok(()) };
        if now - self.measured < MEMORY_INTERVAL {
            return Ok(());
        }
        let limit = megabytes.saturating_mul(MEGABYTE);
        let used = memory_in_use();
        if used > limit && self.relieved_at > 0 {
            return Err(Stop::Memory);
        }
        self.measured = now;
        if used < limit - limit / RESERVE_DIVISOR {
            self.relieved_at = 0;
        } else if used > self.relieved_at + limit / REGROWTH_DIVISOR {
            self.relieved_at = used;
            self.pressure = true;
        }
        Ok(())
    }

    /// Takes the strides since the last look at the clock off the quota.
    fn start_stride(&mut self) -> Result<(), Stop> {
        debug_assert!(self.credit <= 0, "the last stride is not over");
        let strides = 1 + self.credit.unsigned_abs() as usize / STRIDE;
        self.counted = self.spent();
        self.credit = STRIDE as i64;
        self.quota = self.quota.map(|quota| quota.saturating_sub(strides));
        if self.quota == Some(0) { Err(Stop::Cancelled) } else { Ok(()) }
    }
}

/// The strides that have room for this much work, when the current one may be nearly over.
fn strides_for(work: usize) -> usize {
    1 + work.div_ceil(STRIDE)
}
