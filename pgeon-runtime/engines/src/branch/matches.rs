//! All applications of a rule to a list of branches, found lazily and in the order that the language fixes.

use super::application::Application;
use super::instance::Instance;
use super::join::{Joined, join_list};
use super::sharing::{Policy, PremiseMatch, Sharing};
use super::workspace::Workspace;
use crate::program::Premise;
use pgeon_core::Poll;
use pgeon_core::limits::Stop;
use pgeon_core::rules::{Rest, RuleId};
use pgeon_core::term::Term;
use std::collections::VecDeque;

/// A match of the premises whose `where` block may have more instances.
#[derive(Clone)]
struct Pending {
    found: PremiseMatch,
    /// The next level of `@term()` to try.
    level: usize,
}

/// A cursor over the applications of one rule.
///
/// A match moves through three stages: it is pending, its `where` block is solved, and its tails share out the rest of
/// the branch. A match with further levels goes back to the end of the queue, so that each has its turn.
pub struct Matches {
    policy: Policy,
    pending: VecDeque<Pending>,
    solved: VecDeque<PremiseMatch>,
    sharing: Option<Sharing>,
    /// The highest level that `@term()` may reach.
    pub(crate) last_level: usize,
    /// Whether that bound has hidden a level.
    pub(crate) is_cut: bool,
}

impl Matches {
    /// Matches the premises of a rule. With `greedy`, its tails carry over as much as they can. With `weaken`, a
    /// formula that no tail takes is weakened away, and does not keep the rule from applying.
    pub fn new(ws: &mut Workspace, id: RuleId, branches: &[&[Term]], greedy: bool, weaken: bool) -> Result<Self, Stop> {
        let rule = ws.rule(id);
        let mut matches = Vec::new();
        if rule.rest != Rest::Forbidden || branches.len() == rule.left.len() {
            let instance = Instance::new(id, rule.env(), &[]);
            matches.push(PremiseMatch { branches: Vec::new(), places: Vec::new(), instance });
        }
        for pattern in &rule.patterns {
            let mut longer = Vec::new();
            for so_far in &matches {
                match_another_branch(ws, so_far, &pattern.premises, branches, &mut longer)?;
            }
            matches = longer;
        }
        Ok(Matches {
            policy: Policy { is_greedy: greedy, weakens: weaken },
            pending: matches.into_iter().map(|found| Pending { found, level: 0 }).collect(),
            solved: VecDeque::new(),
            sharing: None,
            last_level: usize::MAX,
            is_cut: false,
        })
    }

    /// One cursor for each match of the premises, in place of a cursor that has not been polled.
    pub fn split(self) -> Vec<Matches> {
        debug_assert!(self.solved.is_empty() && self.sharing.is_none(), "applications in progress would be lost");
        let mut cursors = Vec::new();
        for pending in self.pending {
            cursors.push(Matches {
                pending: VecDeque::from([pending]),
                solved: VecDeque::new(),
                sharing: None,
                ..self
            });
        }
        cursors
    }

    /// Does a bounded amount of work towards the next application. `branches` are those given to [`Matches::new`].
    pub fn poll(&mut self, ws: &mut Workspace, branches: &[&[Term]]) -> Result<Poll<Application>, Stop> {
        ws.budget.tick()?;
        if self.sharing.is_none() && self.solved.is_empty() {
            let Some(pending) = self.pending.pop_front() else { return Ok(Poll::End) };
            self.solve(ws, pending, branches)?;
        }
        if self.sharing.is_none()
            && let Some(found) = self.solved.pop_front()
        {
            self.sharing = Sharing::first(ws, found, branches, self.policy);
        }
        let Some(sharing) = &mut self.sharing else { return Ok(Poll::Working) };
        let application = sharing.application(ws)?;
        if !sharing.advance() {
            self.sharing = None;
        }
        Ok(application.map_or(Poll::Working, Poll::Item))
    }

    /// Runs the `where` block of a match on its next level. The block sees the first branch that the rule matched.
    fn solve(&mut self, ws: &mut Workspace, pending: Pending, branches: &[&[Term]]) -> Result<(), Stop> {
        let Pending { found, level } = pending;
        let mut branch: &[Term] = found.branches.first().map_or(&[], |&number| branches[number]);
        let mut instances = Vec::new();
        let has_more_levels = found.instance.clone().solve(ws, &mut branch, level, &mut instances)?;
        for instance in instances {
            self.solved.push_back(PremiseMatch {
                branches: found.branches.clone(),
                places: found.places.clone(),
                instance,
            });
        }
        if has_more_levels && level < self.last_level {
            self.pending.push_back(Pending { found, level: level + 1 });
        } else if has_more_levels {
            self.is_cut = true;
        }
        Ok(())
    }
}

/// Adds to `out` each way to extend a match by the premises of one more pattern, on a branch that it has not used.
fn match_another_branch(
    ws: &mut Workspace,
    so_far: &PremiseMatch,
    premises: &[Premise],
    branches: &[&[Term]],
    out: &mut Vec<PremiseMatch>,
) -> Result<(), Stop> {
    let rule = so_far.instance.rule;
    for (number, formulas) in branches.iter().enumerate() {
        if so_far.branches.contains(&number) {
            continue;
        }
        ws.tried(rule, formulas.len());
        let start = Joined::new(rule, premises.len(), so_far.instance.env.clone());
        for joined in join_list(&mut ws.terms, &mut ws.budget, premises, formulas, start)? {
            let places: Vec<usize> = joined.ids.iter().map(|&place| place as usize).collect();
            let mut longer = so_far.clone();
            longer.instance.env = joined.env;
            longer.instance.premises.extend(places.iter().map(|&place| formulas[place]));
            longer.branches.push(number);
            longer.places.push(places);
            out.push(longer);
        }
    }
    Ok(())
}
