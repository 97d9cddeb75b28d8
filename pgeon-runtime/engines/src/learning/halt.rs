//! Why a search ends in the middle of its sub-calls.

use pgeon_core::limits::Stop;
use pgeon_sat::Core;

/// What unwinds the whole search.
pub(crate) enum Halt {
    /// The budget has met a limit.
    Limit(Stop),
    /// A narrow search from the root has closed it, by this core.
    Proved(Box<Core>),
    /// Rules that may never stop have made too many formulas, and need a fair search.
    Outgrown,
    /// A formula is an eventuality, and this search does not follow those.
    Eventuality,
    /// A jump that `||` hides closes a branch. The strategy may or may not get to it.
    HiddenJump,
    /// A withheld instance applies to a branch that is otherwise open.
    WithheldInstance,
    /// The rule of an eventuality cannot be applied to it with a deadline.
    NoDeadline,
}

impl From<Stop> for Halt {
    #[inline]
    fn from(stop: Stop) -> Self {
        Halt::Limit(stop)
    }
}
