//! Runs a rule's `where` block on a match of its premises, clause by clause. A generator or a unifier is a choice, so
//! that one match can have many instances.
//!
//! With `@term()` it has infinitely many. They come in finite *levels*: level `n` has the instances whose latest term
//! is the `n`-th of the enumeration. A rule without `@term()` has all its instances on level 0.

use super::generators::{Origin, Value, generate};
use super::instance::Instance;
use super::join::{Joined, join_list};
use super::surroundings::{Supposed, Surroundings};
use super::workspace::Workspace;
use crate::program::Premise;
use pgeon_core::evidence::Conclusion;
use pgeon_core::limits::Stop;
use pgeon_core::rules::{Clause, Generator};
use pgeon_core::term::{Sort, Term};

/// The level whose instances are being collected.
struct Level<'o> {
    number: usize,
    /// Whether some generator had a term with that number. If none had, all later levels are empty.
    is_inhabited: bool,
    out: &'o mut Vec<Instance>,
}

/// The level that an instance is on, by the values that it has so far.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    /// An earlier one. Unless a later generator gives it the latest term, it has been found before.
    Earlier,
    /// The one that is being collected.
    OnLevel,
}

impl Level<'_> {
    /// The values of `@term()`. An instance of this level needs the latest term: from an earlier generator, or from
    /// this one, or from one of the `later` clauses.
    fn ground_terms(
        &mut self,
        ws: &mut Workspace,
        sort: Sort,
        branch: &dyn Surroundings,
        standing: Standing,
        later: &[Clause],
    ) -> Vec<Value> {
        let is_last_chance = !later.iter().any(|clause| matches!(clause, Clause::Generate(_, Generator::Term)));
        let first = if is_last_chance && standing == Standing::Earlier { self.number } else { 0 };
        let formulas = branch.formulas();
        let mut values = Vec::new();
        for number in first..=self.number {
            let Some(term) = ws.ground_term(sort, number, &formulas) else { break };
            if number == self.number {
                self.is_inhabited = true;
                values.push(Value { term, origin: Origin::Latest });
            } else {
                values.push(Value::plain(term));
            }
        }
        values
    }
}

impl Instance {
    /// Adds to `out` the ways to meet the `where` block on this level, and says whether later levels may have more.
    pub fn solve(
        self,
        ws: &mut Workspace,
        branch: &mut dyn Surroundings,
        level: usize,
        out: &mut Vec<Instance>,
    ) -> Result<bool, Stop> {
        let standing = if level == 0 { Standing::OnLevel } else { Standing::Earlier };
        let mut level = Level { number: level, is_inhabited: false, out };
        let clauses = &ws.rule(self.rule).clauses;
        self.solve_from(clauses, standing, ws, branch, &mut level)?;
        Ok(level.is_inhabited)
    }

    /// The first way to meet the `where` block with these values for the generators, supposing that the branch has
    /// every formula that the block asks for.
    pub fn suppose(self, ws: &mut Workspace, values: &[Term]) -> Result<Option<Instance>, Stop> {
        if ws.rule(self.rule).clauses.is_empty() {
            return Ok(Some(self));
        }
        let mut instances = Vec::new();
        self.solve(ws, &mut Supposed(values), 0, &mut instances)?;
        Ok(instances.into_iter().next())
    }

    /// A match of a rule with one generator and one branch, completed with this value; and that branch.
    pub(crate) fn with_witness(
        &self,
        ws: &mut Workspace,
        witness: Term,
    ) -> Result<Option<(Instance, Vec<Conclusion>)>, Stop> {
        let Some(instance) = self.clone().suppose(ws, &[witness])? else { return Ok(None) };
        let Some(mut branches) = instance.conclusions(ws, &[])? else { return Ok(None) };
        Ok(branches.pop().map(|branch| (instance, branch)))
    }

    /// Runs some clauses. At the first that makes a choice, a copy of the instance goes on for each alternative.
    fn solve_from(
        mut self,
        clauses: &[Clause],
        standing: Standing,
        ws: &mut Workspace,
        branch: &mut dyn Surroundings,
        level: &mut Level,
    ) -> Result<(), Stop> {
        let rule = ws.rule(self.rule);
        for (place, clause) in clauses.iter().enumerate() {
            let later = &clauses[place + 1..];
            match clause {
                Clause::Unify(left, right, function) => {
                    let Some(left) = rule.build(&mut ws.terms, left, &self.env) else { return Ok(()) };
                    let Some(right) = rule.build(&mut ws.terms, right, &self.env) else { return Ok(()) };
                    for unifier in rule.unifier(*function)(&mut ws.terms, left, right) {
                        let mut next = self.clone();
                        next.unifiers.push(unifier);
                        next.solve_from(later, standing, ws, branch, level)?;
                    }
                    return Ok(());
                }
                Clause::Generate(slot, generator) => {
                    let sort = rule.metas[*slot].sort;
                    let values = match branch.supply(ws, sort, generator, &self) {
                        Some(value) => vec![Value::plain(value)],
                        None if *generator == Generator::Term => level.ground_terms(ws, sort, branch, standing, later),
                        None => generate(ws, &self, sort, generator, branch),
                    };
                    for Value { term, origin } in values {
                        ws.budget.tick()?;
                        let mut next = self.clone();
                        next.env.set(*slot, term);
                        next.values.push(term);
                        if let Origin::Holder(formula) = origin {
                            next.required.push(formula);
                        }
                        let standing = if origin == Origin::Latest { Standing::OnLevel } else { standing };
                        next.solve_from(later, standing, ws, branch, level)?;
                    }
                    return Ok(());
                }
                _ => {
                    if !self.meets(ws, clause, branch)? {
                        return Ok(());
                    }
                }
            }
        }
        if standing == Standing::OnLevel {
            level.out.push(self);
        }
        Ok(())
    }

    /// Runs a clause that makes no choice, and says whether it holds.
    fn meets(&mut self, ws: &mut Workspace, clause: &Clause, branch: &mut dyn Surroundings) -> Result<bool, Stop> {
        let rule = ws.rule(self.rule);
        let terms = &mut ws.terms;
        match clause {
            Clause::Apply(slot, pattern, unifier) => {
                let Some(term) = rule.build(terms, pattern, &self.env) else { return Ok(false) };
                self.env.set(*slot, self.unifiers[*unifier].apply(terms, term));
                Ok(true)
            }
            Clause::OnBranch(pattern, wanted) => {
                let Some(formula) = rule.build(terms, pattern, &self.env) else { return Ok(false) };
                let formula = ws.normalize(formula)?;
                if *wanted {
                    self.required.push(formula);
                }
                Ok(branch.contains(formula) == *wanted)
            }
            Clause::Unmatched(pattern) => {
                let fits = |formula: Term| rule.matches(terms, pattern, formula, &mut self.env.clone());
                Ok(!branch.formulas().into_iter().any(fits))
            }
            Clause::Excluded(patterns, clauses) => {
                let premises: Vec<Premise> = patterns.iter().map(|pattern| rule.as_premise(pattern)).collect();
                Ok(!self.has_match(ws, branch, &premises, clauses)?)
            }
            _ => Ok(rule.meets(terms, clause, &mut self.env)),
        }
    }

    /// Whether formulas of the branch match some premises together, and meet some clauses.
    fn has_match(
        &self,
        ws: &mut Workspace,
        branch: &mut dyn Surroundings,
        premises: &[Premise],
        clauses: &[Clause],
    ) -> Result<bool, Stop> {
        let start = Joined::new(self.rule, premises.len(), self.env.clone());
        let mut found = Vec::new();
        for joined in join_list(&mut ws.terms, &mut ws.budget, premises, &branch.formulas(), start)? {
            let mut level = Level { number: 0, is_inhabited: false, out: &mut found };
            let matched = Instance::new(self.rule, joined.env, &[]);
            matched.solve_from(clauses, Standing::OnLevel, ws, branch, &mut level)?;
            if !found.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
