//! What an engine finds.

use pgeon_core::evidence::{OpenBranch, Proof};
use pgeon_core::limits::Stop;

/// How an engine's search ended.
pub enum Found {
    /// The stream holds a closed state.
    Closed(Proof),
    /// It holds none. The open branches are there if they were asked for.
    Open(Vec<OpenBranch>),
    /// Open, but a limit came while the branches were read off.
    Unread(Stop),
    /// Nothing is left to try, but the engine cannot vouch that the stream holds no closed state.
    Exhausted,
    /// Only another engine can tell.
    Undecided,
    /// Open, though the rules would close it if `||` let every jump through.
    Hidden,
    /// Open by an engine that knows nothing of eventualities.
    Looping,
    /// The game for eventualities closes it, and no induction does.
    Unconfirmed,
}
