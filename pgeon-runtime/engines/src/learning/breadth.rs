//! How large a search has grown beside its problem, which decides when the measures for large ones begin.

use crate::settings::learning::{
    NARROW_FORMULAS_PER_TERM, NARROW_LEAST_FORMULAS, WIDE_FORMULAS_PER_TERM, WIDE_LEAST_FORMULAS,
};
use pgeon_core::term::Terms;
use pgeon_sat::Var;

#[derive(Default)]
pub(super) struct Breadth {
    /// The formulas of all saturated branches so far.
    formulas: usize,
    /// The sub-calls that the narrow search may still make, once it has begun.
    narrow_calls: Option<usize>,
}

impl Breadth {
    pub fn count(&mut self, saturated: &[Var]) {
        self.formulas += saturated.len();
    }

    /// Whether the worlds so far have had many times more formulas than there are terms, so that it pays to look for
    /// ways to have fewer.
    #[inline]
    pub fn is_wide(&self, terms: &Terms) -> bool {
        self.formulas > WIDE_LEAST_FORMULAS + WIDE_FORMULAS_PER_TERM * terms.count()
    }

    /// Whether it is time for the one narrow search.
    #[inline]
    pub fn is_narrow_due(&self, terms: &Terms) -> bool {
        self.narrow_calls.is_none() && self.formulas >= NARROW_LEAST_FORMULAS + NARROW_FORMULAS_PER_TERM * terms.count()
    }

    /// Allows that search one sub-call for each term.
    pub fn begin_narrow(&mut self, terms: &Terms) {
        self.narrow_calls = Some(terms.count());
    }

    /// Uses one of those up, and says whether one was left.
    pub fn take_narrow_call(&mut self) -> bool {
        match &mut self.narrow_calls {
            None | Some(0) => false,
            Some(left) => {
                *left -= 1;
                true
            }
        }
    }
}
