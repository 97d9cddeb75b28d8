//! A rule that replaces equals by equals, applied only where a chain of replacements closes the branch.

use super::clauses::Clausifier;
use super::congruence::{Graph, NodeId};
use crate::branch::{Instance, Workspace};
use crate::learning::encoding::{Encoding, replaces_subterms};
use crate::plan::Choice;
use pgeon_core::limits::Stop;
use pgeon_core::rules::{Generator, Pattern, RuleId};
use pgeon_core::term::{Sort, Term, Terms};
use pgeon_sat::Var;
use rustc_hash::FxHashSet;
use std::convert::Infallible;

/// The most closures that one round explains.
const CLOSURES: usize = 8;

pub(crate) struct Equality {
    rule: RuleId,
    /// Which of its two premises is the equation.
    equation: usize,
    sides: [Pattern; 2],
    /// Each replacement so far: the equation, and the formula before and after it.
    made: FxHashSet<[Term; 3]>,
}

impl Equality {
    /// `None` if the moves have no such rule.
    pub fn of(ws: &Workspace, moves: &Choice) -> Option<Self> {
        let rule = moves.moves().into_iter().map(|it| it.rule).find(|it| replaces_subterms(ws.rule(*it)))?;
        let compiled = ws.rule(rule);
        let equation = compiled.premises().iter().position(|premise| premise.head.is_some())?;
        let Generator::Replace(parts, _) = compiled.generated().next()?.generator else { return None };
        let [_, left, right] = (**parts).clone();
        Some(Equality { rule, equation, sides: [left, right], made: FxHashSet::default() })
    }

    /// The two sides of a formula that is an equation.
    pub fn sides(&self, ws: &mut Workspace, formula: Term) -> Option<[Term; 2]> {
        let rule = ws.rule(self.rule);
        let env = rule.match_premise(&mut ws.terms, self.equation, formula)?;
        Some([rule.build(&mut ws.terms, &self.sides[0], &env)?, rule.build(&mut ws.terms, &self.sides[1], &env)?])
    }

    pub(super) fn merge(&self, ws: &mut Workspace, encoding: &Encoding, graph: &mut Graph, leaves: &[Var]) {
        for formula in leaves.iter().map(|&var| encoding.formulas[var as usize]) {
            if let Some([left, right]) = self.sides(ws, formula) {
                graph.merge(left, right, formula);
            }
        }
    }

    /// Adds the replacements that lead from leaves to a closure, or to a formula that a rewrite rule changes, and says
    /// whether any is new.
    pub(super) fn close(
        &mut self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        clausifier: &mut Clausifier,
        graph: &Graph,
        leaves: &[Var],
    ) -> Result<bool, Stop> {
        let formulas: Vec<Term> = leaves.iter().map(|&var| encoding.formulas[var as usize]).collect();
        let Some([side, _]) = formulas.iter().find_map(|&formula| self.sides(ws, formula)) else { return Ok(false) };
        let sort = ws.terms.sort(side);
        let mut closures = 0;
        for (&var, &formula) in leaves.iter().zip(&formulas) {
            let aligned = align(&mut ws.terms, graph, formula, sort, &mut Vec::new());
            let is_changed =
                aligned != formula && (clausifier.closes_alone(ws, aligned) || ws.normalize(aligned)? != aligned);
            let mut goals = Vec::from_iter(is_changed.then_some((var, aligned)));
            for &partner in clausifier.partners(ws, formula).iter() {
                let equal = graph.evaluate(&ws.terms, partner).and_then(|class| graph.node(class).leaf);
                // An equation cannot rewrite itself; its partner is rewritten when its own turn comes.
                let equal = equal.filter(|&other| self.sides(ws, encoding.formulas[other as usize]).is_none());
                goals.extend(equal.map(|other| (other, partner)));
            }
            for (source, target) in goals {
                if self.rewrite(ws, encoding, graph, (source, target), sort)? {
                    closures += 1;
                    break;
                }
            }
            if closures == CLOSURES {
                break;
            }
        }
        Ok(closures > 0)
    }

    /// Adds the replacements that turn a leaf into an equal formula, and says whether any is new.
    fn rewrite(
        &mut self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        graph: &Graph,
        (source, target): (Var, Term),
        sort: Sort,
    ) -> Result<bool, Stop> {
        encoding.generation = encoding.generations[source as usize];
        let mut current = encoding.formulas[source as usize];
        let before = self.made.len();
        for (equation, next) in graph.explain(ws, current, target, sort)? {
            if equation != current
                && let Some(matched) = self.matched(ws, equation, current)
                && self.made.insert([equation, current, next])
            {
                encoding.instantiate(ws, matched, &[next], false)?;
            }
            current = next;
        }
        Ok(self.made.len() > before)
    }

    /// The rule's match with an equation and any formula.
    pub fn matched(&self, ws: &mut Workspace, equation: Term, formula: Term) -> Option<Instance> {
        Instance::matched(ws, self.rule, &if self.equation == 0 { [equation, formula] } else { [formula, equation] })
    }
}

/// `term`, with each outermost subterm of the type replaced by the first in it that is equal.
fn align(terms: &mut Terms, graph: &Graph, term: Term, sort: Sort, firsts: &mut Vec<(NodeId, Term)>) -> Term {
    match graph.class_of(term) {
        Some(class) if terms.sort(term) == sort && terms.is_closed(term) => {
            firsts.push((class, term));
            firsts.iter().find(|first| first.0 == class).map_or(term, |first| first.1)
        }
        _ => {
            let Ok(term) = terms.map_args::<Infallible>(term, |terms, arg| Ok(align(terms, graph, arg, sort, firsts)));
            term
        }
    }
}
