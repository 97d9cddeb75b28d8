//! The eventualities that have had a deadline, and the atoms that stand for them with one.

use super::contents::Contents;
use super::lemmas::Lemmas;
use crate::branch::Workspace;
use crate::learning::encoding::{Encoding, Recurring};
use crate::learning::halt::Halt;
use pgeon_core::rules::{Item, RuleId};
use pgeon_core::term::Term;
use pgeon_sat::Var;
use rustc_hash::FxHashMap;
use std::ops::{Index, IndexMut};
use std::rc::Rc;

/// A goal, by the order in which they were set.
#[derive(Clone, Copy)]
pub(super) struct GoalId(usize);

/// An eventuality that has had a deadline.
pub(super) struct Goal {
    pub var: Var,
    pub rule: RuleId,
    pub lemmas: Lemmas,
    /// What its rule brings back.
    part: Term,
    /// The atom for each deadline, under the eventuality's signs.
    atoms: Vec<Var>,
}

/// A branch of an eventuality's rule, with an atom in the place of what comes back.
pub(super) struct Alternative {
    /// Its place in the rule.
    pub place: usize,
    pub vars: Vec<Var>,
}

/// An eventuality with a deadline.
pub(super) struct Atom {
    pub goal: GoalId,
    pub deadline: usize,
    /// The branches of the rule with this atom in them, the ones that fulfil first.
    pub alternatives: Rc<[Alternative]>,
}

#[derive(Default)]
pub(super) struct Goals {
    goals: Vec<Goal>,
    by_eventuality: FxHashMap<Var, GoalId>,
    atoms: FxHashMap<Var, Atom>,
}

impl Index<GoalId> for Goals {
    type Output = Goal;

    fn index(&self, GoalId(place): GoalId) -> &Goal {
        &self.goals[place]
    }
}

impl IndexMut<GoalId> for Goals {
    fn index_mut(&mut self, GoalId(place): GoalId) -> &mut Goal {
        &mut self.goals[place]
    }
}

impl Goals {
    /// The goal of an eventuality, which is set if there is none.
    pub fn of(&mut self, var: Var, recurring: Recurring) -> GoalId {
        debug_assert!(recurring.is_eventuality);
        *self.by_eventuality.entry(var).or_insert_with(|| {
            let Recurring { rule, part, .. } = recurring;
            self.goals.push(Goal { var, rule, lemmas: Lemmas::new(), part, atoms: Vec::new() });
            GoalId(self.goals.len() - 1)
        })
    }

    /// Whether a formula is an eventuality with a deadline.
    pub fn is_atom(&self, var: Var) -> bool {
        self.atoms.contains_key(&var)
    }

    /// What such a formula stands for.
    pub fn atom(&self, var: Var) -> &Atom {
        &self.atoms[&var]
    }

    /// The atom of a goal for a deadline. Those of the earlier deadlines are made with it.
    pub fn within(
        &mut self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        contents: &mut Contents,
        goal: GoalId,
        deadline: usize,
    ) -> Result<Var, Halt> {
        for next in self[goal].atoms.len()..=deadline {
            let atom = self.new_atom(ws, encoding, contents, goal, next)?;
            self[goal].atoms.push(atom);
        }
        Ok(self[goal].atoms[deadline])
    }

    /// An atom for a goal that is in no clause yet.
    pub fn new_atom(
        &mut self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        contents: &mut Contents,
        goal: GoalId,
        deadline: usize,
    ) -> Result<Var, Halt> {
        let Goal { var, rule, part, .. } = self[goal];
        let eventuality = encoding.formula(var);
        let rule = ws.rule(rule);
        let env = rule.match_premise(&mut ws.terms, 0, eventuality).ok_or(Halt::NoDeadline)?;
        let sooner = contents.new_deadline(&mut ws.terms, part);
        let mut alternatives = Vec::new();
        for (place, items) in rule.right.iter().enumerate() {
            let mut vars = Vec::new();
            for (item, template) in items.iter().zip(&rule.formulas[place]) {
                if matches!(item, Item::Formula(_)) {
                    let formula = template.build(&mut ws.terms, &env).ok_or(Halt::NoDeadline)?;
                    let formula = ws.terms.replace_all(formula, part, sooner);
                    let formula = ws.normalize(formula)?;
                    vars.push(encoding.var(ws, formula)?);
                }
            }
            alternatives.push(Alternative { place, vars });
        }
        let atom = ws.terms.replace_all(eventuality, part, sooner);
        let atom = encoding.var(ws, atom)?;
        // A branch that fulfils the eventuality lacks the atom, and so has the smaller formulas.
        let size = |&var: &Var| ws.terms.size(encoding.formula(var));
        alternatives.sort_by_key(|alternative| alternative.vars.iter().map(size).max());
        self.atoms.insert(atom, Atom { goal, deadline, alternatives: alternatives.into() });
        Ok(atom)
    }
}
