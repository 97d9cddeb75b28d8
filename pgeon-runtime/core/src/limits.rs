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

/// Units of work between two looks at the clock.
const STRIDE: i64 = 512;
/// No one drawing or text may take more, whatever the limit.
const LARGEST_MB: u64 = 4096;
const MEMORY_INTERVAL: Duration = Duration::from_millis(4);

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
    credit: i64,
    /// The work up to the last look at the clock.
    counted: u64,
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
    pub fn new(limits: Limits) -> Self {
        Budget {
            limits,
            credit: STRIDE,
            counted: 0,
            measured: Instant::now(),
            relieved_at: 0,
            pressure: false,
            pause: None,
            quota: None,
        }
    }

    #[inline]
    pub fn tick(&mut self) -> Result<(), Stop> {
        self.spend(1)
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Stop> {
        self.credit -= work as i64;
        if self.credit > 0 { Ok(()) } else { self.check() }
    }

    /// Cancels what takes more than this much further work.
    pub fn allow(&mut self, work: usize) {
        self.quota = Some(1 + work.div_ceil(STRIDE as usize));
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
        let outer = self.quota;
        self.allow(work);
        self.quota = self.quota.min(outer.or(self.quota));
        outer.zip(self.quota).map(|(outer, own)| outer - own)
    }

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
        self.counted + (STRIDE - self.credit) as u64
    }

    /// Fails if something of this many bytes is too large to be made at all.
    pub fn afford(&self, bytes: usize) -> Result<(), Stop> {
        let limit = self.limits.memory_mb.unwrap_or(LARGEST_MB).min(LARGEST_MB);
        if bytes as u64 > limit << 20 { Err(Stop::Memory) } else { Ok(()) }
    }

    /// Whether memory has run short since the last call. The caller then drops its caches.
    pub fn take_pressure(&mut self) -> bool {
        std::mem::take(&mut self.pressure)
    }

    #[cold]
    fn check(&mut self) -> Result<(), Stop> {
        self.pause.as_mut().map_or(Ok(()), |pause| pause())?;
        let now = Instant::now();
        if self.limits.deadline.is_some_and(|deadline| now >= deadline) {
            return Err(Stop::Time);
        }
        if self.limits.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Stop::Cancelled);
        }
        if let Some(limit) = self.limits.memory_mb.filter(|_| now - self.measured >= MEMORY_INTERVAL) {
            let limit = limit.saturating_mul(1 << 20);
            let used = memory_in_use();
            if used > limit && self.relieved_at > 0 {
                return Err(Stop::Memory);
            }
            self.measured = now;
            if used < limit / 4 * 3 {
                self.relieved_at = 0;
            } else if used > self.relieved_at + limit / 32 {
                (self.relieved_at, self.pressure) = (used, true);
            }
        }
        let strides = 1 + (-self.credit / STRIDE) as usize;
        (self.counted, self.credit) = (self.spent(), STRIDE);
        self.quota = self.quota.map(|quota| quota.saturating_sub(strides));
        if self.quota == Some(0) { Err(Stop::Cancelled) } else { Ok(()) }
    }
}
