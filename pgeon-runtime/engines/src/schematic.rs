//! Applies the calculus's rules to formulas with free variables, off any branch.
//!
//! This is how the engines learn what a quantified formula means without knowing any connective. Side conditions are
//! supposed to hold, and the caller gives the generators their values: a variable where a rule takes any term.
//!
//! Two modules make clauses of what the rules give. `instances::clauses` multiplies one formula out, into clauses of
//! leaves that can be matched with a branch. `clausal::unfold` names each formula instead, and has a clause for each
//! expansion, which can be replayed as a step of a proof.

use crate::branch::{Instance, Workspace};
use crate::program::Rule;
use pgeon_core::limits::Stop;
use pgeon_core::rules::RuleId;
use pgeon_core::term::{Sort, Term};
use rustc_hash::FxHashMap;

/// A rule instance, and what it would put on a branch.
pub(crate) struct Expansion {
    pub instance: Instance,
    /// The formulas of each branch that it makes. A rule that closes makes none.
    pub branches: Vec<Vec<Term>>,
}

impl Expansion {
    /// Completes a match with these values for its generators. `None` if the rule does not apply with them.
    pub fn of_match(ws: &mut Workspace, matched: Instance, values: &[Term]) -> Result<Option<Self>, Stop> {
        match matched.suppose(ws, values)? {
            Some(instance) => Expansion::of_instance(ws, instance),
            None => Ok(None),
        }
    }

    /// `None` if a conclusion cannot be built.
    pub fn of_instance(ws: &mut Workspace, instance: Instance) -> Result<Option<Self>, Stop> {
        let Some(conclusions) = instance.conclusions(ws, &[])? else { return Ok(None) };
        let branches = conclusions.iter().map(|branch| branch.iter().map(|conclusion| conclusion.formula).collect());
        Ok(Some(Expansion { instance, branches: branches.collect() }))
    }
}

/// The match of the first of some rules that fits a formula. Each has one premise.
pub(crate) fn first_match(ws: &mut Workspace, rules: &[RuleId], formula: Term) -> Option<Instance> {
    debug_assert!(rules.iter().all(|&rule| ws.rule(rule).premises().len() == 1));
    rules.iter().find_map(|&rule| Instance::matched(ws, rule, &[formula]))
}

/// Free variables by their types and numbers, so that formulas that differ only in their variables can be made equal.
#[derive(Default)]
pub(crate) struct Variables {
    known: FxHashMap<(Sort, usize), Term>,
}

impl Variables {
    /// The variables of a rule's premises and of its generators are this far apart. No premise has as many.
    const APART: usize = 1 << 16;

    pub fn get(&mut self, ws: &mut Workspace, sort: Sort, number: usize) -> Term {
        *self.known.entry((sort, number)).or_insert_with(|| ws.terms.fresh_variable(sort))
    }

    /// A variable of one premise, which no other premise of the rule has.
    pub fn of_premise(&mut self, ws: &mut Workspace, sort: Sort, premise: usize, number: usize) -> Term {
        self.get(ws, sort, premise * Self::APART + number)
    }

    /// A variable for each of a rule's generators, which none of its premises has.
    pub fn of_generators(&mut self, ws: &mut Workspace, rule: &Rule) -> Vec<Term> {
        let sorts = rule.generated().filter_map(|generated| generated.individuals());
        sorts.enumerate().map(|(number, sort)| self.of_premise(ws, sort, rule.premises().len(), number)).collect()
    }
}
