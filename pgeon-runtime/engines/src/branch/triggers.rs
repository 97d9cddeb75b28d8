//! Which premises a formula may match, going by its outermost symbol.

use super::workspace::Workspace;
use crate::program::Program;
use pgeon_core::rules::RuleId;
use pgeon_core::term::{Sym, Term};

/// The premises of some rules, sorted by the symbols that they can match.
pub(crate) struct Triggers {
    /// A list for each symbol of the calculus, and a last one for all the symbols of a problem.
    by_head: Vec<Vec<(RuleId, usize)>>,
}

impl Triggers {
    /// Sorts the premises of these rules. A rule that is listed twice counts once.
    pub fn new(program: &Program, rules: &[RuleId]) -> Self {
        let mut by_head = vec![Vec::new(); program.calculus.signature.symbols.len() + 1];
        for &rule in rules {
            for (place, premise) in program.rule(rule).premises().iter().enumerate() {
                let trigger = (rule, place);
                for (head, list) in by_head.iter_mut().enumerate() {
                    let fits = premise.head.is_none_or(|Sym(own)| own as usize == head);
                    if fits && !list.contains(&trigger) {
                        list.push(trigger);
                    }
                }
            }
        }
        Triggers { by_head }
    }

    /// The premises that a formula may match, each as a rule and a place in it.
    pub fn of(&self, ws: &Workspace, formula: Term) -> &[(RuleId, usize)] {
        let Sym(head) = ws.terms.head(formula);
        let last = self.by_head.len() - 1;
        &self.by_head[last.min(head as usize)]
    }
}
