//! The numbers that tune the search with eventualities.

/// How much decisions avoid a formula that a jump takes along. Saved phases would keep each duty for ever, and a loop is
/// found sooner with fewer.
pub const CARRIED_PENALTY: u8 = 1;

/// How much they avoid a conclusion that puts an eventuality off. That is worse, since it needs a deadline later.
pub const PUT_OFF_PENALTY: u8 = 2;

/// A deadline that cannot be met grows by one step, and one more for every this many that it has. A far one is then
/// reached in few attempts, and is not overshot by much.
pub const STEPS_PER_EXTRA_STEP: usize = 4;
