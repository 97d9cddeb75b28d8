//! The search itself. A branch that closes does not return: it goes on with the branches to its right, and only their
//! failure comes back to it. So `Ok(())` always means "no proof this way", and a proof leaves through [`Exit`].

use super::closures::{Closure, closures};
use super::goal::{Expansion, Goal, Task};
use super::tableau::{AppliedId, LineId, Mark, Tableau};
use crate::branch::{Branch, Instance, Workspace};
use crate::found::Found;
use crate::plan::Choice;
use crate::settings::search::COMPARED_LINES_PER_WORK;
use pgeon_core::deep;
use pgeon_core::evidence::{Conclusion, OpenBranch};
use pgeon_core::limits::Stop;
use pgeon_core::rules::{Effect, RuleId};
use pgeon_core::term::Term;

/// What remains to do once the current branch is closed: the later branches of a split, and so on outwards.
struct Siblings<'a> {
    /// The branch that was split.
    goal: &'a Goal,
    /// The step that split it.
    step: AppliedId,
    /// The place of the branch in progress among those of the step.
    branch: usize,
    /// The tableau before that branch began.
    before: Mark,
    outer: Option<&'a Siblings<'a>>,
}

/// Why the search passes over the alternatives that it has not tried.
enum Exit {
    /// The last branch has closed.
    Proved,
    /// A branch with these formulas is saturated, and no variable has had a part in it.
    Saturated(Vec<Term>),
    /// A limit was met.
    Stop(Stop),
    /// No other way to close the branch that began at this line can help those after it.
    Abandon(LineId),
}

impl From<Stop> for Exit {
    fn from(stop: Stop) -> Exit {
        Exit::Stop(stop)
    }
}

/// What is left to try on a branch after the closures with one line have led to no proof.
#[derive(PartialEq, Eq)]
enum Alternatives {
    /// Another closure may bind the variables in a way that suits the later branches.
    Remain,
    /// The branch closed without binding anything, and no closure can do better.
    Useless,
}

struct Search<'w, 'c> {
    ws: &'w mut Workspace<'c>,
    closing_rules: Vec<RuleId>,
    expanding_rules: Vec<RuleId>,
    tableau: Tableau,
    /// The free variables that this round allows on a branch.
    most_variables: usize,
    /// Whether some branch of this round could have used more.
    is_cut: bool,
}

/// Decides whether the star over `moves` can close `root`.
pub(crate) fn search(ws: &mut Workspace, moves: &Choice, root: Branch) -> Result<Found, Stop> {
    let problem: Vec<Conclusion> = root.formulas.iter().map(|&formula| Conclusion { formula, source: None }).collect();
    let mut search = Search::new(ws, moves);
    let empty = search.tableau.mark();
    loop {
        match search.round(&problem) {
            Err(Exit::Proved) => return Ok(Found::Closed(search.tableau.proof(search.ws))),
            Err(Exit::Saturated(formulas)) => return Ok(Found::Open(vec![OpenBranch { formulas, edges: Vec::new() }])),
            Err(Exit::Stop(stop)) => return Err(stop),
            Ok(()) | Err(Exit::Abandon(_)) => search.tableau.rewind(empty),
        }
        if !search.is_cut {
            return Ok(Found::Exhausted);
        }
        search.most_variables += 1;
        search.ws.trace(&format!("allow {} free variables on a branch", search.most_variables), &[]);
    }
}

impl<'w, 'c> Search<'w, 'c> {
    fn new(ws: &'w mut Workspace<'c>, moves: &Choice) -> Self {
        let rules = moves.moves().into_iter().map(|by| by.rule);
        let (closing_rules, expanding_rules) = rules.partition(|&rule| ws.rule(rule).right.is_empty());
        Search { ws, closing_rules, expanding_rules, tableau: Tableau::default(), most_variables: 0, is_cut: false }
    }

    /// Tries every tableau within the bound on free variables.
    fn round(&mut self, problem: &[Conclusion]) -> Result<(), Exit> {
        self.is_cut = false;
        let mut goal = Goal::default();
        self.extend(&mut goal, problem, None)?;
        self.close(goal, None)
    }

    /// Tries to close `goal`, and then all that `siblings` holds.
    fn close(&mut self, mut goal: Goal, siblings: Option<&Siblings>) -> Result<(), Exit> {
        loop {
            while let Some(line) = goal.unchecked.pop() {
                if self.try_closures(&goal, line, siblings)? == Alternatives::Useless {
                    return Ok(());
                }
            }
            let expansion = match goal.next_task(self.most_variables) {
                Task::Expand(expansion) => expansion,
                Task::Saturated => return self.leave_saturated(&goal),
                Task::OutOfVariables => {
                    self.is_cut = true;
                    return Ok(());
                }
            };
            let Some(step) = self.expand(&mut goal, expansion)? else { continue };
            let [conclusions] = self.tableau.results(step) else {
                return deep(|| self.split(&goal, step, 0, siblings));
            };
            let conclusions = conclusions.clone();
            self.extend(&mut goal, &conclusions, Some(step))?;
        }
    }

    /// Closes the branch in each way that has `line` as a premise, and goes on to the later branches each time.
    fn try_closures(&mut self, goal: &Goal, line: LineId, siblings: Option<&Siblings>) -> Result<Alternatives, Exit> {
        let mut found = closures(self.ws, &mut self.tableau, &self.closing_rules, goal, line)?;
        let mut alternatives = Alternatives::Remain;
        if let Some(place) = found.iter().position(|closure| closure.bindings.is_empty()) {
            found.swap(0, place);
            found.truncate(1);
            alternatives = Alternatives::Useless;
        }
        for Closure { instance, premises, bindings } in found {
            let mark = self.tableau.mark();
            let rule = instance.rule;
            self.ws.applied(rule, &instance.premises);
            self.tableau.add_closure(instance, &premises, bindings);
            self.resume(siblings)?;
            self.ws.backtracked(rule);
            self.tableau.rewind(mark);
        }
        Ok(alternatives)
    }

    /// Goes on after a branch has closed.
    fn resume(&mut self, siblings: Option<&Siblings>) -> Result<(), Exit> {
        let Some(&Siblings { goal, step, branch, before, outer }) = siblings else { return Err(Exit::Proved) };
        // A first branch that closed without its own formulas shows that the split was not needed.
        if branch == 0 && !self.tableau.uses_conclusion_of(step, before) {
            return deep(|| self.resume(outer));
        }
        // The later branches share only older variables with this one. If it has bound none of those, they have the
        // best chance that they can get.
        let is_independent = self.tableau.binds_only_new_variables_since(before);
        deep(|| self.split(goal, step, branch + 1, outer))?;
        if is_independent && self.tableau.has_grown_since(before) {
            return Err(Exit::Abandon(before.next_line()));
        }
        Ok(())
    }

    /// Tries to close the branches of a split from the place `branch` on, and then all that `outer` holds.
    fn split(&mut self, goal: &Goal, step: AppliedId, branch: usize, outer: Option<&Siblings>) -> Result<(), Exit> {
        let Some(conclusions) = self.tableau.results(step).get(branch).cloned() else { return self.resume(outer) };
        let before = self.tableau.mark();
        let mut child = goal.clone();
        self.extend(&mut child, &conclusions, Some(step))?;
        match self.close(child, Some(&Siblings { goal, step, branch, before, outer })) {
            Err(Exit::Abandon(line)) if line == before.next_line() => Ok(()),
            other => other,
        }
    }

    /// Gives up a branch to which no rule applies. It refutes the problem only if no binding could have closed it.
    fn leave_saturated(&self, goal: &Goal) -> Result<(), Exit> {
        let formulas: Vec<Term> = goal.lines.iter().map(|&line| self.tableau.written(line)).collect();
        if !self.tableau.has_bindings() && self.ws.terms.variables(&formulas).is_empty() {
            return Err(Exit::Saturated(formulas));
        }
        Ok(())
    }

    /// Applies a rule to a line, if it still can, and takes the line off the branch if the rule replaces it.
    fn expand(&mut self, goal: &mut Goal, expansion: Expansion) -> Result<Option<AppliedId>, Stop> {
        let Expansion { line, rule: id } = expansion;
        let rule = self.ws.rule(id);
        let formula = self.tableau.formula(&mut self.ws.terms, line);
        let Some(env) = rule.match_premise(&mut self.ws.terms, 0, formula) else { return Ok(None) };
        if !goal.lines.contains(&line) {
            return Ok(None);
        }
        let mut instances = Vec::new();
        Instance::new(id, env, &[formula]).solve(self.ws, &mut self.tableau.pool, 0, &mut instances)?;
        let Some(instance) = instances.pop() else { return Ok(None) };
        let Some(results) = instance.conclusions(self.ws, &[])? else { return Ok(None) };
        if rule.effect == Effect::Replace {
            // A branch is a set, so the lines that bindings have made equal to the premise go with it.
            goal.lines.retain(|&other| !self.tableau.is_copy(&self.ws.terms, formula, other));
            debug_assert!(!goal.lines.contains(&line), "a line is a copy of its own formula");
        }
        self.ws.applied(id, &[formula]);
        Ok(Some(self.tableau.add_expansion(instance, line, results)))
    }

    /// Puts on a branch those conclusions that it does not have yet.
    fn extend(&mut self, goal: &mut Goal, conclusions: &[Conclusion], origin: Option<AppliedId>) -> Result<(), Stop> {
        for conclusion in conclusions {
            self.ws.budget.spend(1 + goal.lines.len() / COMPARED_LINES_PER_WORK)?;
            let formula = self.tableau.substituted(&mut self.ws.terms, conclusion.formula);
            if goal.lines.iter().any(|&line| self.tableau.is_copy(&self.ws.terms, formula, line)) {
                continue;
            }
            let line = self.tableau.add_line(formula, origin);
            goal.lines.push(line);
            goal.unchecked.push(line);
            self.schedule_expansions(goal, line, formula);
        }
        Ok(())
    }

    /// Notes the rules that match a new line, up to the first that replaces it.
    fn schedule_expansions(&mut self, goal: &mut Goal, line: LineId, formula: Term) {
        for &id in &self.expanding_rules {
            let rule = self.ws.rule(id);
            self.ws.tried(id, 1);
            if rule.match_premise(&mut self.ws.terms, 0, formula).is_some() {
                goal.schedule(Expansion { line, rule: id }, rule);
                if rule.effect == Effect::Replace {
                    break;
                }
            }
        }
    }
}
