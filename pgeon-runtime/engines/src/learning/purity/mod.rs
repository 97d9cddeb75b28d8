//! Pure formulas: those that can have no part in closing a branch, given what else is on it.
//!
//! This is the pure-literal rule, read off the rules. A formula is pure if nothing that can come of it starts a jump,
//! serves a rule beside another formula, or closes a branch with something that can come of the others. Leaving such
//! formulas out makes worlds equal that differ only in them.

mod descent;
mod futures;

pub(super) use descent::Descent;
pub(super) use futures::Purity;
