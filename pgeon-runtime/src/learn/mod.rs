//! The learning engine.
//!
//! "This formula is on the branch" is a Boolean variable, and an instance of a branch rule is a clause: its premises
//! imply one of its conclusions. Every clause, given or learned, is therefore a derived rule of the calculus, and
//! holds on every branch. A model of the clauses is a saturated branch. A jump from it is a sub-call: if that closes,
//! the formulas that it used give a new clause, and if not, its saturated branch answers for all its subsets.

mod analysis;
mod caution;
mod countermodel;
mod encoding;
mod ground;
mod jumps;
mod log;
mod models;
mod order;
mod saturate;
mod solver;
mod worlds;

pub(crate) use worlds::search;
