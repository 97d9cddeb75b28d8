//! Replacing equals by equals, only where a chain of replacements closes the branch.

use super::clauses::Clausifier;
use super::congruence::{Explainer, Graph, NodeId, Replacement};
use super::equality::Equality;
use crate::branch::Workspace;
use crate::learning::Halt;
use crate::learning::encoding::Encoding;
use crate::settings::instances::MOST_CLOSURES;
use pgeon_core::limits::Stop;
use pgeon_core::term::{Sort, Term, Terms};
use pgeon_sat::Var;
use rustc_hash::FxHashSet;
use std::convert::Infallible;

pub(super) struct Replacements {
    equality: Equality,
    /// Each replacement so far: the equation, and the formula before and after it.
    made: FxHashSet<[Term; 3]>,
}

/// A leaf, and an equal formula that would close the branch or be rewritten.
struct Goal {
    leaf: Var,
    target: Term,
}

/// The classes of one round, and the type that its equations are between.
#[derive(Clone, Copy)]
struct Classes<'g> {
    graph: &'g Graph,
    sort: Sort,
}

impl Replacements {
    pub fn new(equality: Equality) -> Self {
        Replacements { equality, made: FxHashSet::default() }
    }

    pub fn equality(&self) -> &Equality {
        &self.equality
    }

    /// Adds the replacements that lead from leaves to a closure, or to a formula that a rewrite rule changes, and says
    /// whether any is new.
    pub fn close(
        &mut self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        clausifier: &mut Clausifier,
        graph: &Graph,
        leaves: &[Var],
    ) -> Result<bool, Halt> {
        let first_equation = leaves.iter().find_map(|&leaf| self.equality.sides(ws, encoding.formula(leaf)));
        let Some([side, _]) = first_equation else { return Ok(false) };
        let classes = Classes { graph, sort: ws.terms.sort(side) };
        let mut closures = 0;
        for &leaf in leaves {
            for goal in self.goals(ws, encoding, clausifier, classes, leaf)? {
                if self.rewrite(ws, encoding, classes, goal)? {
                    closures += 1;
                    break;
                }
            }
            if closures == MOST_CLOSURES {
                break;
            }
        }
        Ok(closures > 0)
    }

    /// The ways in which replacements would close a leaf, alone or against another.
    fn goals(
        &self,
        ws: &mut Workspace,
        encoding: &Encoding,
        clausifier: &mut Clausifier,
        classes: Classes,
        leaf: Var,
    ) -> Result<Vec<Goal>, Stop> {
        let formula = encoding.formula(leaf);
        let mut goals = Vec::new();
        let aligned = classes.align(&mut ws.terms, formula, &mut Vec::new());
        if aligned != formula && (clausifier.closes_alone(ws, aligned) || ws.normalize(aligned)? != aligned) {
            goals.push(Goal { leaf, target: aligned });
        }
        for &partner in clausifier.partners(ws, formula).iter() {
            let Some(class) = classes.graph.evaluate(&ws.terms, partner) else { continue };
            // An equation cannot rewrite itself; its partner is rewritten when its own turn comes.
            if let Some(equal) = classes.graph.node(class).leaf
                && self.equality.sides(ws, encoding.formula(equal)).is_none()
            {
                goals.push(Goal { leaf: equal, target: partner });
            }
        }
        Ok(goals)
    }

    /// Adds the replacements that turn a leaf into an equal formula, and says whether any is new.
    fn rewrite(
        &mut self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        classes: Classes,
        goal: Goal,
    ) -> Result<bool, Halt> {
        encoding.set_next_generation(encoding.generation(goal.leaf));
        let mut current = encoding.formula(goal.leaf);
        let mut explainer = Explainer::new(classes.graph, classes.sort, &mut ws.terms, &mut ws.budget);
        let mut has_made = false;
        for Replacement { equation, result } in explainer.explain(current, goal.target)? {
            if equation != current
                && let Some(matched) = self.equality.matched(ws, equation, current)
                && self.made.insert([equation, current, result])
            {
                encoding.instantiate(ws, matched, &[result])?;
                has_made = true;
            }
            current = result;
        }
        Ok(has_made)
    }
}

impl Classes<'_> {
    /// `term`, with each outermost subterm of the type replaced by the first in it that is equal. `firsts` has those
    /// that have been met, with their classes.
    fn align(self, terms: &mut Terms, term: Term, firsts: &mut Vec<(NodeId, Term)>) -> Term {
        if let Some(class) = self.graph.class_of(term)
            && terms.sort(term) == self.sort
            && terms.is_closed(term)
        {
            if let Some(&(_, first)) = firsts.iter().find(|&&(other, _)| other == class) {
                return first;
            }
            firsts.push((class, term));
            return term;
        }
        let Ok(aligned) = terms.map_args::<Infallible>(term, |terms, arg| Ok(self.align(terms, arg, firsts)));
        aligned
    }
}
