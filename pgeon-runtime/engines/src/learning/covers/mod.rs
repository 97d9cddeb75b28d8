//! Saturated branches, indexed to find one that answers for a given set of formulas.
//!
//! A branch answers for the formulas that it has, and for one that an invertible rule would turn into formulas that
//! it answers for. Worlds come in blocks of 64, and each question is put to a whole block at once.

// Each module uses only those of the groups above its own.
mod lookback;
mod reductions;

mod index;

mod lookup;

#[cfg(test)]
mod tests;

pub(super) use index::{Covers, WHOLE_BLOCK, block_of, newest_of};
pub(super) use lookup::covering;
