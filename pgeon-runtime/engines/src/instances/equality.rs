//! The rule of a calculus that replaces equals by equals, and the equations that it reads.

use crate::branch::{Instance, Workspace};
use crate::learning::encoding::replaces_subterms;
use crate::plan::Choice;
use pgeon_core::rules::{Generator, Pattern, RuleId};
use pgeon_core::term::Term;

/// A rule of the form `S = T ; A --> A[S <-> T]`.
pub(crate) struct Equality {
    rule: RuleId,
    /// Which of its two premises is the equation.
    equation: usize,
    left: Pattern,
    right: Pattern,
}

impl Equality {
    /// `None` if the moves have no such rule.
    pub fn of(ws: &Workspace, moves: &Choice) -> Option<Self> {
        let id = moves.moves().into_iter().map(|by| by.rule).find(|&rule| replaces_subterms(ws.rule(rule)))?;
        let rule = ws.rule(id);
        let equation = rule.premises().iter().position(|premise| premise.head.is_some())?;
        let Generator::Replace(parts, _) = rule.generated().next()?.generator else { return None };
        let [_, left, right] = (**parts).clone();
        Some(Equality { rule: id, equation, left, right })
    }

    /// The two sides of a formula that is an equation.
    pub fn sides(&self, ws: &mut Workspace, formula: Term) -> Option<[Term; 2]> {
        let rule = ws.rule(self.rule);
        let env = rule.match_premise(&mut ws.terms, self.equation, formula)?;
        let left = rule.build(&mut ws.terms, &self.left, &env)?;
        let right = rule.build(&mut ws.terms, &self.right, &env)?;
        Some([left, right])
    }

    /// The rule's match with an equation and any formula.
    pub fn matched(&self, ws: &mut Workspace, equation: Term, formula: Term) -> Option<Instance> {
        let premises = if self.equation == 0 { [equation, formula] } else { [formula, equation] };
        Instance::matched(ws, self.rule, &premises)
    }
}
