//! How long the turns are.

use pgeon_core::limits::STRIDE;
use std::time::Duration;

/// The time that an entrant runs for each of its shares. It is long against a switch of threads, and short against
/// what a user notices.
pub const SLICE: Duration = Duration::from_millis(1);

/// An entrant's turns grow to their full length in this many steps, so that all entrants soon have had one.
pub const SHORT_TURNS: u32 = 4;

/// Helpers start this much later, so that an easy problem gets the same proof on any number of cores.
pub const HEAD_START: Duration = Duration::from_millis(3);

/// Without threads, the time for each share in the first round. An entrant starts afresh in each round, so a shorter
/// one would mostly go on setting up.
pub const FIRST_ROUND: Duration = Duration::from_millis(4);

/// Each round is this many times as long as the last. The rounds that were cut off then add half to the last one.
pub const ROUND_GROWTH: u32 = 3;

/// The work that an attempt has at its first turn, if it must start afresh at each. It is small, because a first
/// phase may yield very many states, and each gets this much.
pub const FIRST_ALLOWANCE: usize = 8 * STRIDE;

/// The allowance of such an attempt grows by this factor, so that the turns that were cut off take no more work than
/// the last one.
pub const ALLOWANCE_GROWTH: usize = 2;
