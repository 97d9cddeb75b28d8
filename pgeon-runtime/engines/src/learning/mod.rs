//! The learning engine.
//!
//! "This formula is on the branch" is a Boolean variable, and an instance of a branch rule is a clause: its premises
//! imply one of its conclusions. Every clause, given or learned, is therefore a derived rule of the calculus, and
//! holds on every branch. A model of the clauses is a saturated branch. A jump from it is a sub-call: if that closes,
//! the formulas that it used give a new clause, and if not, its saturated branch answers for all its subsets.
//!
//! The main loop is `Learning::decide`, in `search.rs`.

// Each module uses only those of the groups above its own.
mod halt;
mod matcher;

pub(crate) mod encoding;

mod covers;
mod jumps;
mod repeats;
mod source;

mod breadth;
mod purity;

mod state;

mod saturation;
mod search;
mod successors;

mod countermodel;
mod wide;

pub(crate) mod eventualities;
pub(crate) mod scopes;

pub(crate) use halt::Halt;
pub(crate) use search::search;
pub(crate) use source::Instances;
