//! Finds the ways to close a branch with one of its lines.

use super::goal::Goal;
use super::tableau::{LineId, Tableau};
use crate::branch::{Instance, Joined, Workspace, join_list};
use crate::program::Env;
use crate::settings::search::PARTNER_LINES_PER_WORK;
use pgeon_core::limits::Stop;
use pgeon_core::rules::{Clause, RuleId};
use pgeon_core::term::Term;

/// One way to close a branch.
pub(super) struct Closure {
    pub instance: Instance,
    pub premises: Vec<LineId>,
    /// The variables that it must bind, with their values.
    pub bindings: Vec<(Term, Term)>,
}

/// Each closure by one of `rules` that has `line` as a premise.
pub(super) fn closures(
    ws: &mut Workspace,
    tableau: &mut Tableau,
    rules: &[RuleId],
    goal: &Goal,
    line: LineId,
) -> Result<Vec<Closure>, Stop> {
    ws.budget.spend(1 + goal.lines.len() / PARTNER_LINES_PER_WORK)?;
    let mut found = Vec::new();
    for &id in rules {
        let rule = ws.rule(id);
        let premises = rule.premises();
        for place in 0..premises.len() {
            let formula = tableau.formula(&mut ws.terms, line);
            ws.tried(id, 1);
            let Some(env) = rule.match_premise(&mut ws.terms, place, formula) else { continue };

            // The join numbers formulas by their places in this list, so the line itself has the number 0.
            let mut lines = vec![line];
            if premises.len() > 1 {
                lines.extend(goal.partners(line));
            }
            let formulas = formulas_for(ws, tableau, id, &lines);
            let mut start = Joined::new(id, premises.len(), env);
            start.ids[place] = 0;
            for joined in join_list(&mut ws.terms, &mut ws.budget, premises, &formulas, start)? {
                let matched = joined.ids.iter().map(|&number| lines[number as usize]).collect();
                if let Some(closure) = closure(ws, tableau, id, joined.env, matched) {
                    found.push(closure);
                }
            }
        }
    }
    Ok(found)
}

/// The formulas of some lines, for a rule to match. Unification follows the bindings by itself, so a rule that unifies
/// is spared the cost of substituting.
fn formulas_for(ws: &mut Workspace, tableau: &Tableau, rule: RuleId, lines: &[LineId]) -> Vec<Term> {
    if ws.rule(rule).unifies() {
        lines.iter().map(|&line| tableau.written(line)).collect()
    } else {
        lines.iter().map(|&line| tableau.formula(&mut ws.terms, line)).collect()
    }
}

/// The closure by a match of a rule's premises with some lines, if its terms unify.
fn closure(ws: &mut Workspace, tableau: &mut Tableau, id: RuleId, env: Env, premises: Vec<LineId>) -> Option<Closure> {
    let rule = ws.rule(id);
    let mut bindings = Vec::new();
    if let [Clause::Unify(left, right, _)] = &rule.clauses[..] {
        let left = rule.build(&mut ws.terms, left, &env)?;
        let right = rule.build(&mut ws.terms, right, &env)?;
        bindings = tableau.unifier(&ws.terms, left, right)?;
    }
    let formulas: Vec<Term> = premises.iter().map(|&line| tableau.formula(&mut ws.terms, line)).collect();
    // A branch is a set. Two lines that earlier bindings have made equal are one formula, and not two premises.
    if matches!(formulas[..], [first, second, ..] if first == second) {
        return None;
    }
    Some(Closure { instance: Instance::new(id, env, &formulas), premises, bindings })
}
