//! The assumptions that a learned clause rests on.

use crate::settings::SUPPORT_WORDS;

const BITS: usize = u64::BITS as usize;

/// A set of assumptions, by their places modulo the number of its bits. It may hold too many, never too few.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Support {
    words: [u64; SUPPORT_WORDS],
}

impl Support {
    /// The set of the assumption at this place.
    #[inline]
    pub fn of(place: usize) -> Support {
        let mut support = Support::default();
        support.words[place / BITS % SUPPORT_WORDS] = 1 << (place % BITS);
        support
    }

    #[inline]
    pub fn add(&mut self, other: Support) {
        for word in 0..SUPPORT_WORDS {
            self.words[word] |= other.words[word];
        }
    }

    #[inline]
    pub fn has(self, place: usize) -> bool {
        self.words[place / BITS % SUPPORT_WORDS] >> (place % BITS) & 1 == 1
    }
}
