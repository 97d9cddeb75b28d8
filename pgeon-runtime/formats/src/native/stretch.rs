//! The parts of a text that hold no formula.

use std::ops::Range;

/// A part of a text that holds no formula.
pub(super) struct Stretch {
    pub range: Range<usize>,
    /// It is a comment that only a dialect knows, and not a quotation or a comment of the language itself.
    pub is_foreign_comment: bool,
}

/// Whether an offset lies in none of the stretches.
pub(super) fn is_plain(stretches: &[Stretch], at: usize) -> bool {
    let next = stretches.partition_point(|stretch| stretch.range.end <= at);
    stretches.get(next).is_none_or(|stretch| at < stretch.range.start)
}
