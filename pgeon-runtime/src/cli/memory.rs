//! What a prover does when the system refuses it memory: it reports `MemoryOut`, where Rust would abort.

// An allocator is the one place that hears of a failed allocation, and its trait is unsafe to implement.
#![allow(unsafe_code)]

use super::console;
use std::alloc::{GlobalAlloc, Layout, System};
use std::io;

/// The system's allocator, but a failed allocation ends the process with a status for each problem at hand.
pub struct Allocator;

#[inline]
fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() { console::out_of_memory() } else { block }
}

// SAFETY: each method hands its arguments to `System`, whose contract is the same, and returns what that returns.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        checked(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

/// Stacks do not come from the allocator: failing to get one, for a recursion or for a thread, is a panic.
pub(super) fn watch_panics() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let cause = io::Error::last_os_error().kind();
        let is_ours = panic.location().is_some_and(|place| place.file().contains("pgeon"));
        let is_spawn = panic.payload().downcast_ref::<String>().is_some_and(|text| text.contains("spawn thread"));
        if is_spawn || cause == io::ErrorKind::OutOfMemory && !is_ours {
            console::out_of_memory();
        }
        usual(panic);
    }));
}

/// The memory limit in megabytes that comes nearest to the wanted one and can still be kept. The system counts addresses,
/// of which a growing table uses only half. With the limit at a third of those, work stops by itself.
pub fn possible_limit(wanted_mb: u64) -> u64 {
    wanted_mb.min((allowance().unwrap_or(u64::MAX) / 3) >> 20).max(1)
}

/// The bytes that `ulimit -v` or `ulimit -d` allow the process, where the system tells.
pub(super) fn allowance() -> Option<u64> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    let soft = |line: &str| {
        let values = line.strip_prefix("Max address space").or(line.strip_prefix("Max data size"))?;
        values.split_whitespace().next()?.parse().ok()
    };
    limits.lines().filter_map(soft).min()
}
