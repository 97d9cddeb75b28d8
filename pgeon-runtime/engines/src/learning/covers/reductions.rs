//! What the index of worlds needs to know of the rules.

use crate::learning::encoding::Encoding;
use pgeon_sat::Var;

/// The formulas that invertible rules replace, and by what.
pub(in crate::learning) trait Reductions {
    /// The number of variables.
    fn count(&self) -> usize;

    /// Whether a formula says no more than its clauses.
    fn is_replaced(&self, var: Var) -> bool;

    /// The conclusions of each clause that has the formula as its only premise.
    fn consequences(&self, var: Var) -> impl Iterator<Item = &[Var]>;
}

impl Reductions for Encoding {
    #[inline]
    fn count(&self) -> usize {
        Encoding::count(self)
    }

    #[inline]
    fn is_replaced(&self, var: Var) -> bool {
        Encoding::is_replaced(self, var)
    }

    #[inline]
    fn consequences(&self, var: Var) -> impl Iterator<Item = &[Var]> {
        self.solver().consequences(var)
    }
}
