//! From a match to its clauses, and from their formulas to variables. A new variable brings its closures at once.

use super::conclusions::{Clause, Concluded, conclude, group};
use super::state::Encoding;
use crate::branch::{Instance, Supposed, Workspace};
use crate::learning::halt::Halt;
use crate::settings::learning::SHORT_CLAUSE;
use pgeon_core::evidence::Conclusion;
use pgeon_core::rules::RuleId;
use pgeon_core::term::{Kind, Term};
use pgeon_sat::Var;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

/// Why an instance is made now.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Occasion {
    /// It is a closure, and one of its premises has only just got its variable.
    NewVariable,
    Other,
}

impl Encoding {
    /// The formula's variable, which is made if there is none.
    pub fn var(&mut self, ws: &mut Workspace, formula: Term) -> Result<Var, Halt> {
        if let Some(var) = self.known(formula) {
            return Ok(var);
        }
        if self.withheld.as_ref().is_some_and(|withheld| withheld.is_outgrown_by(self.count())) {
            return Err(Halt::Outgrown);
        }
        let var = self.solver.new_var();
        self.variables.add(&ws.terms, formula, var);
        if ws.terms.kind(formula) != Kind::Group {
            self.add_closures(ws, formula, var)?;
        }
        Ok(var)
    }

    /// The variable of each formula.
    pub fn vars(&mut self, ws: &mut Workspace, formulas: &[Term]) -> Result<Vec<Var>, Halt> {
        formulas.iter().map(|&formula| self.var(ws, formula)).collect()
    }

    /// The variable that puts some conclusions on a branch together.
    pub fn group_var(&mut self, ws: &mut Workspace, conclusions: &[Conclusion]) -> Result<Var, Halt> {
        let group = group(ws, conclusions);
        self.var(ws, group)
    }

    /// Adds the clauses of a match whose generators give `values`, and says whether the rule applies.
    pub fn instantiate(&mut self, ws: &mut Workspace, matched: Instance, values: &[Term]) -> Result<bool, Halt> {
        self.add_match(ws, matched, values, Occasion::Other)
    }

    /// Lets a new formula complete the premises of rules, though it is on no branch.
    pub(in crate::learning) fn put_in_background(&mut self, ws: &mut Workspace, formula: Term) -> Result<(), Halt> {
        self.background.insert(formula);
        let var = self.var(ws, formula)?;
        self.lazy.insert(ws, formula, var, &mut Vec::new());
        Ok(())
    }

    fn add_closures(&mut self, ws: &mut Workspace, formula: Term, var: Var) -> Result<(), Halt> {
        let mut found = Vec::new();
        self.eager.insert(ws, formula, var, &mut found);
        // A formula that closes a branch alone is refuted for good, before another clause gives it a value for now.
        found.sort_by_key(|joined| joined.ids.len());
        for joined in found {
            self.add_match(ws, self.instance(&joined), &[], Occasion::NewVariable)?;
        }
        Ok(())
    }

    fn add_match(
        &mut self,
        ws: &mut Workspace,
        matched: Instance,
        values: &[Term],
        occasion: Occasion,
    ) -> Result<bool, Halt> {
        if ws.rule(matched.rule).clauses.is_empty() {
            return self.add_instance(ws, &matched, occasion);
        }
        let mut instances = Vec::new();
        matched.solve(ws, &mut Supposed(values), 0, &mut instances)?;
        let mut applies = false;
        for instance in &instances {
            applies |= self.add_instance(ws, instance, occasion)?;
        }
        Ok(applies)
    }

    fn add_instance(&mut self, ws: &mut Workspace, instance: &Instance, occasion: Occasion) -> Result<bool, Halt> {
        let mut needed: SmallVec<[Term; 4]> = instance.premises.iter().chain(&instance.required).copied().collect();
        needed.retain(|formula| !self.background.contains(formula));
        if needed.is_empty() || self.withhold(ws, instance, &needed)? {
            return Ok(false);
        }
        // The steps come before the closures on their conclusions, so that a witness is new where it is introduced.
        let mut clauses = match conclude(ws, self.solver.recorder(), instance)? {
            Concluded::Clauses(clauses) => clauses,
            Concluded::Nothing => return Ok(true),
            Concluded::Unbuildable => return Ok(false),
        };
        ws.applied(instance.rule, &instance.premises);
        if self.commitments.is_invertible(instance.rule) {
            let mut splice = self.splicer.start(&self.variables, &self.commitments, self.solver.recorder(), &needed);
            clauses = splice.flatten(ws, clauses)?;
        }
        let premises = self.distinct_vars(ws, &needed)?;
        for clause in clauses {
            self.add_clause(ws, instance.rule, &premises, clause, occasion)?;
        }
        Ok(true)
    }

    /// Withholds an instance if it must be, and says whether it is.
    fn withhold(&mut self, ws: &mut Workspace, instance: &Instance, needed: &[Term]) -> Result<bool, Halt> {
        let Some(withheld) = &self.withheld else { return Ok(false) };
        let generates = self.here.is_none() && ws.rule(instance.rule).generated().next().is_some();
        if !generates && !withheld.forbids(ws, instance) {
            return Ok(false);
        }
        let premises = self.distinct_vars(ws, needed)?;
        if let Some(withheld) = &mut self.withheld {
            withheld.withhold(premises);
        }
        Ok(true)
    }

    fn add_clause(
        &mut self,
        ws: &mut Workspace,
        RuleId(tag): RuleId,
        premises: &[Var],
        clause: Clause,
        occasion: Occasion,
    ) -> Result<(), Halt> {
        let conclusions = self.distinct_vars(ws, &clause.conclusions)?;
        debug_assert!(occasion == Occasion::Other || conclusions.is_empty(), "only closures are eager");
        match *premises {
            [only] if occasion == Occasion::NewVariable => self.solver.refute(only, clause.step),
            _ => self.solver.add(premises, &conclusions, clause.step, tag),
        }
        if conclusions.is_empty() {
            self.closures.push(SmallVec::from_slice(premises));
            if let [one, other] = *premises {
                self.solver.oppose(one, other);
            }
        }
        Ok(())
    }

    /// The variable of each formula, once.
    fn distinct_vars(&mut self, ws: &mut Workspace, formulas: &[Term]) -> Result<SmallVec<[Var; 4]>, Halt> {
        let mut vars = SmallVec::new();
        let mut seen = FxHashSet::default();
        for &formula in formulas {
            let var = self.var(ws, formula)?;
            let is_new = if formulas.len() <= SHORT_CLAUSE { !vars.contains(&var) } else { seen.insert(var) };
            if is_new {
                vars.push(var);
            }
        }
        Ok(vars)
    }
}
