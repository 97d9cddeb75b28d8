//! The rule under test.

use crate::calculus::Spec;
use pgeon_core::calculus::{Calculus, Semantics};
use pgeon_core::term::{Sort, Sym};

/// The work that the search for one model may take.
pub(super) const WORK: usize = 1 << 21;

/// A rule, and what the calculus around it tells of its instances.
pub(super) struct Subject<'s> {
    pub spec: &'s Spec,
    pub calculus: &'s Calculus,
    pub semantics: &'s Semantics,
    pub rule: pgeon_core::rules::Rule,
    pub is_rewrite: bool,
    /// The symbols that at most one formula of a branch has on top.
    pub single_heads: &'s [Sym],
    /// The types of the free variables that the rule can meet.
    pub variable_sorts: Vec<Sort>,
}
