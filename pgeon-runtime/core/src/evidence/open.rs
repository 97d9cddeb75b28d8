//! The branches that a search leaves open.

use crate::rules::RuleId;
use crate::term::Term;
use rustc_hash::FxHashMap;

/// A saturated branch that stays open.
#[derive(Clone, Debug, Default)]
pub struct OpenBranch {
    /// Its formulas.
    pub formulas: Vec<Term>,
    /// The open branches that choices and jumps start from it.
    pub edges: Vec<Edge>,
}

/// A rule application that leads from one open branch to another.
#[derive(Clone, Debug)]
pub struct Edge {
    /// The rule.
    pub rule: RuleId,
    /// Its premises.
    pub premises: Vec<Term>,
    /// The other branch's place in the list. A loop leads back to an earlier place.
    pub target: usize,
}

impl OpenBranch {
    /// The branches that edges lead to from `root`, renumbered in the order found.
    #[doc(hidden)]
    pub fn reachable(root: usize, mut all: FxHashMap<usize, OpenBranch>) -> Vec<OpenBranch> {
        let (mut order, mut numbers) = (vec![root], FxHashMap::from_iter([(root, 0)]));
        let mut branches = Vec::new();
        while let Some(old) = order.get(branches.len()) {
            let mut branch = all.remove(old).unwrap_or_default();
            for edge in &mut branch.edges {
                edge.target = *numbers.entry(edge.target).or_insert_with(|| {
                    order.push(edge.target);
                    order.len() - 1
                });
            }
            branches.push(branch);
        }
        branches
    }
}
