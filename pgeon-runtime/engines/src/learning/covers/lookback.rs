//! How many blocks of worlds a lookup sees. Most hits are recent worlds, and a miss would have to see them all.

use crate::settings::learning::{FAR_LOOKUP_RARITY, MOST_REACH_DOUBLINGS, NEAR_BLOCKS, REACH_DECAY, REACH_FACTOR};

#[derive(Default)]
pub(super) struct Lookback {
    lookups: usize,
    /// How many blocks back recent lookups have had to go.
    recent: f32,
}

impl Lookback {
    /// The number of blocks for the next lookup. One in every 4ⁿ goes 2ⁿ times as far back as usual.
    pub fn next_reach(&mut self) -> usize {
        self.lookups += 1;
        self.recent *= REACH_DECAY;
        let usual = NEAR_BLOCKS + REACH_FACTOR * self.recent as usize;
        usual << (self.lookups.trailing_zeros() / FAR_LOOKUP_RARITY).min(MOST_REACH_DOUBLINGS)
    }

    /// Notes that a lookup has found a world this many blocks back.
    pub fn note_hit(&mut self, distance: usize) {
        self.recent = self.recent.max(distance as f32);
    }
}
