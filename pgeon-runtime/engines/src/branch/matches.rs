//! All applications of a rule to a list of branches, found lazily and in the order that the language fixes.

use super::{Instance, Joined, join_list};
use crate::branch::Workspace;
use pgeon_core::Poll;
use pgeon_core::evidence::{Conclusion, Step};
use pgeon_core::limits::Stop;
use pgeon_core::rules::{Effect, Rest, RuleId};
use pgeon_core::term::Term;
use std::collections::VecDeque;

/// Premises matched: the branch for each pattern, and each premise's place on its branch.
#[derive(Clone)]
pub struct PremiseMatch {
    pub branches: Vec<usize>,
    pub places: Vec<Vec<usize>>,
    pub instance: Instance,
}

/// One way to apply a rule.
#[derive(Clone, Debug)]
pub struct Application {
    pub instance: Instance,
    pub branches: Vec<usize>,
    /// For each tail, the formulas that it took.
    pub tails: Vec<Vec<Term>>,
    /// The formulas that must be weakened away first.
    pub weakened: Vec<Term>,
    /// Whether some formula of the matched branches reaches the right side through no tail.
    pub discards: bool,
    pub results: Vec<Vec<Conclusion>>,
}

impl Application {
    pub fn step(&self) -> Step {
        Step { branches: self.branches.clone(), tails: self.tails.clone(), ..self.instance.step(self.results.clone()) }
    }
}

/// A formula that no premise matched, and the tails that can take it, with what they would bind.
struct Leftover {
    formula: Term,
    takers: Vec<(usize, Term)>,
    chosen: usize,
}

/// The ways in which the tails can share out the leftovers of one instance.
struct Sharing {
    branches: Vec<usize>,
    instance: Instance,
    leftovers: Vec<Leftover>,
    weakened: Vec<Term>,
}

/// A cursor over the applications of one rule.
pub struct Matches {
    rule: RuleId,
    /// Each formula goes to one tail only, one that carries it over if there is any.
    greedy: bool,
    /// A formula that no tail takes is weakened away.
    weaken: bool,
    /// The matches still to solve, each with its next level.
    pending: VecDeque<(PremiseMatch, usize)>,
    solved: VecDeque<PremiseMatch>,
    sharing: Option<Sharing>,
    /// The highest level that `@term()` may reach, and whether that cut anything off.
    pub bound: usize,
    pub cut: bool,
}

impl Matches {
    pub fn new(ws: &mut Workspace, id: RuleId, branches: &[&[Term]], greedy: bool, weaken: bool) -> Result<Self, Stop> {
        let rule = ws.rule(id);
        let instance = Instance::new(id, rule.env(), &[]);
        let mut found = vec![PremiseMatch { branches: Vec::new(), places: Vec::new(), instance }];
        if rule.rest == Rest::Forbidden && branches.len() != rule.left.len() {
            found.clear();
        }
        for pattern in &rule.patterns {
            let mut longer = Vec::new();
            for so_far in &found {
                for (number, formulas) in branches.iter().enumerate().filter(|(it, _)| !so_far.branches.contains(it)) {
                    ws.statistics.rules[id.0].tries += formulas.len() as u64;
                    let start = Joined::new(id, pattern.premises.len(), so_far.instance.env.clone());
                    for Joined { ids, env, .. } in
                        join_list(&mut ws.terms, &mut ws.budget, &pattern.premises, formulas, start)?
                    {
                        let places: Vec<usize> = ids.iter().map(|&place| place as usize).collect();
                        let mut next = so_far.clone();
                        next.instance.env = env;
                        next.instance.premises.extend(places.iter().map(|&place| formulas[place]));
                        next.branches.push(number);
                        next.places.push(places);
                        longer.push(next);
                    }
                }
            }
            found = longer;
        }
        let pending = found.into_iter().map(|found| (found, 0)).collect();
        let solved = VecDeque::new();
        Ok(Matches { rule: id, greedy, weaken, pending, solved, sharing: None, bound: usize::MAX, cut: false })
    }

    /// One cursor for each match of the premises.
    pub fn split(self) -> Vec<Matches> {
        let alone =
            |entry| Matches { pending: VecDeque::from([entry]), solved: VecDeque::new(), sharing: None, ..self };
        self.pending.iter().cloned().map(alone).collect()
    }

    /// Does a bounded amount of work towards the next application. `branches` are those given to [`Matches::new`].
    pub fn poll(&mut self, ws: &mut Workspace, branches: &[&[Term]]) -> Result<Poll<Application>, Stop> {
        ws.budget.tick()?;
        if self.sharing.is_none() && self.solved.is_empty() {
            let Some((found, level)) = self.pending.pop_front() else { return Ok(Poll::End) };
            let mut branch = found.branches.first().map_or(&[][..], |&number| branches[number]);
            let mut instances = Vec::new();
            let more = found.instance.clone().solve(ws, &mut branch, level, &mut instances)?;
            self.solved.extend(instances.into_iter().map(|instance| PremiseMatch { instance, ..found.clone() }));
            if more && level < self.bound {
                self.pending.push_back((found, level + 1));
            } else {
                self.cut |= more;
            }
        }
        if self.sharing.is_none() {
            self.sharing = self.solved.pop_front().and_then(|found| self.share(ws, found, branches));
        }
        Ok(self.next_sharing(ws)?.map_or(Poll::Working, Poll::Item))
    }

    fn share(&self, ws: &mut Workspace, found: PremiseMatch, branches: &[&[Term]]) -> Option<Sharing> {
        let rule = ws.rule(self.rule);
        let (mut leftovers, mut weakened, mut first_tail) = (Vec::new(), Vec::new(), 0);
        for (number, pattern) in rule.patterns.iter().enumerate().filter(|_| rule.effect == Effect::Tree) {
            let formulas = branches[found.branches[number]].iter().enumerate();
            for (_, &formula) in formulas.filter(|(place, _)| !found.places[number].contains(place)) {
                let mut takers = Vec::new();
                for (tail, premise) in pattern.tails.iter().enumerate() {
                    let member = premise.take(&mut ws.terms, formula, &found.instance.env);
                    takers.extend(member.map(|member| (first_tail + tail, member)));
                }
                // Which of several tails drops a formula makes no difference to the result.
                if self.greedy {
                    let is_gain = |tail: usize| rule.carries(tail) && !rule.widens(tail);
                    let dropper = takers.iter().map(|taker| taker.0).find(|&tail| !rule.carries(tail));
                    let dropper = dropper.filter(|_| !takers.iter().any(|taker| is_gain(taker.0)));
                    takers.retain(|&(tail, _)| rule.carries(tail) || Some(tail) == dropper);
                }
                match takers.is_empty() {
                    false => leftovers.push(Leftover { formula, takers, chosen: 0 }),
                    true if self.weaken => weakened.push(formula),
                    true => return None,
                }
            }
            first_tail += pattern.tails.len();
        }
        Some(Sharing { branches: found.branches, instance: found.instance, leftovers, weakened })
    }

    fn next_sharing(&mut self, ws: &mut Workspace) -> Result<Option<Application>, Stop> {
        let Some(sharing) = &mut self.sharing else { return Ok(None) };
        let rule = ws.rule(self.rule);
        ws.budget.spend(sharing.leftovers.len() / 4)?;
        let mut taken = vec![Vec::new(); rule.tails().count()];
        for leftover in &sharing.leftovers {
            let (tail, member) = leftover.takers[leftover.chosen];
            taken[tail].push((leftover.formula, member));
        }
        let mut instance = sharing.instance.clone();
        let widened = taken.iter().enumerate().filter(|tail| rule.widens(tail.0));
        instance.required.extend(widened.flat_map(|tail| tail.1).map(|member| member.0));
        let application = instance.conclusions(ws, &taken)?.map(|results| Application {
            instance,
            branches: sharing.branches.clone(),
            tails: taken.iter().map(|tail| tail.iter().map(|member| member.0).collect()).collect(),
            weakened: sharing.weakened.clone(),
            discards: taken.iter().enumerate().any(|(tail, members)| !members.is_empty() && !rule.carries(tail)),
            results,
        });
        let advanced = sharing.leftovers.iter_mut().rev().any(|leftover| {
            leftover.chosen = (leftover.chosen + 1) % leftover.takers.len();
            leftover.chosen > 0
        });
        if !advanced {
            self.sharing = None;
        }
        Ok(application)
    }
}
