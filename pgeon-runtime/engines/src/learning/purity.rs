//! Pure formulas: those that can have no part in closing a branch, given what else is on it.
//!
//! This is the pure-literal rule, read off the rules. A formula is pure if nothing that can come of it starts a jump,
//! serves a rule beside another formula, or closes a branch with something that can come of the others. Leaving such
//! formulas out makes worlds equal that differ only in them.

use super::Learning;
use super::encoding::Encoding;
use pgeon_core::limits::Stop;
use pgeon_sat::Var;

/// The analysis gives up beyond this many formulas for each term that there was.
const GROWTH: usize = 4;

/// A set of formulas that closures use, by their numbers modulo 512. It may hold too many, never too few.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Set([u64; 8]);

impl Set {
    fn insert(&mut self, number: usize) {
        self.0[number / 64 % 8] |= 1 << (number % 64);
    }

    fn union(self, other: Set) -> Set {
        Set(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    fn meets(self, other: Set) -> bool {
        (0..8).any(|word| self.0[word] & other.0[word] != 0)
    }
}

/// What can come of one formula.
#[derive(Clone, Copy, Default, PartialEq)]
struct Future {
    has: Set,
    /// What that closes a branch with.
    fears: Set,
    /// It matters whatever else there is.
    matters: bool,
}

/// The future of each formula that can come of the problem.
pub(super) struct Purity(Vec<Option<Future>>);

impl Purity {
    /// What can come of some formulas, if that is known of all.
    pub fn reach(&self, vars: &[Var]) -> Option<Set> {
        vars.iter().try_fold(Set::default(), |all, &var| Some(all.union(self.0.get(var as usize)?.as_ref()?.has)))
    }

    pub fn is_pure(&self, var: Var, beside: Set) -> bool {
        matches!(self.0.get(var as usize), Some(Some(future)) if !future.matters && !future.fears.meets(beside))
    }

    /// `order` has the formulas, mostly each before those that come of it.
    fn new(encoding: &Encoding, order: &[Var], next: &[Vec<Var>], matters: &[bool]) -> Self {
        let mut futures = vec![None; next.len()];
        order.iter().for_each(|&var| {
            futures[var as usize] = Some(Future { matters: matters[var as usize], ..Future::default() })
        });
        let mut numbers = rustc_hash::FxHashMap::default();
        for closure in
            encoding.closures.iter().filter(|it| it.iter().all(|&var| next[var as usize].first() == Some(&var)))
        {
            for (&var, &other) in closure.iter().flat_map(|var| closure.iter().map(move |other| (var, other))) {
                let (count, future) = (numbers.len(), futures[var as usize].get_or_insert_default());
                let number = *numbers.entry(other).or_insert(count);
                if var == other { &mut future.has } else { &mut future.fears }.insert(number);
                future.matters |= closure.len() == 1;
            }
        }
        let join = |a: Future, b: Future| Future {
            has: a.has.union(b.has),
            fears: a.fears.union(b.fears),
            matters: a.matters | b.matters,
        };
        let mut earlier = vec![Vec::new(); next.len()];
        order.iter().for_each(|&var| next[var as usize].iter().for_each(|&later| earlier[later as usize].push(var)));
        let (mut queue, mut queued) =
            (std::collections::VecDeque::from_iter(order.iter().rev().copied()), vec![true; next.len()]);
        while let Some(var) = queue.pop_front() {
            queued[var as usize] = false;
            let future = next[var as usize].iter().filter_map(|&later| futures[later as usize]).reduce(join);
            if std::mem::replace(&mut futures[var as usize], future) != future {
                queue.extend(
                    earlier[var as usize].iter().filter(|&&it| !std::mem::replace(&mut queued[it as usize], true)),
                );
            }
        }
        Purity(futures)
    }
}

impl Learning<'_, '_> {
    /// Makes the clauses and jumps of every formula that can come of the problem, if those are few enough.
    pub(super) fn analyse_purity(&mut self) -> Result<Option<Purity>, Stop> {
        let room = self.encoding.formulas.len() + GROWTH * self.ws.terms.count();
        if self.encoding.withheld.is_some() {
            return Ok(None);
        }
        // Each formula that has been reached comes first among those that come of it.
        let (mut order, mut next, mut matters) = (Vec::<Var>::new(), Vec::<Vec<Var>>::new(), Vec::new());
        let mut links: Vec<(Var, Var)> = self.root.iter().map(|&var| (var, var)).collect();
        let (mut expanded, mut carried) = (0, Vec::<usize>::new());
        loop {
            next.resize(self.encoding.formulas.len(), Vec::new());
            matters.resize(next.len(), false);
            for (from, to) in links.drain(..) {
                if next[to as usize].is_empty() {
                    order.push(to);
                    next[to as usize].push(to);
                }
                next[from as usize].push(to);
            }
            self.ws.budget.spend(1 + carried.len())?;
            carried.resize(self.jumps.kinds_of_tails(), 0);
            if next.len() > room || carried.len() * order.len() > 64 * room {
                return Ok(None);
            }
            if let Some(&var) = order.get(expanded) {
                expanded += 1;
                if self.encoding.solver.activate(var) {
                    self.encoding.activate(self.ws, var)?;
                }
                // A clause that comes late may have formulas that are done with, so the analysis cannot go on.
                if self.encoding.catch_up(self.ws)? {
                    return Ok(None);
                }
                for (premises, conclusions) in self.encoding.solver.clauses_of(var) {
                    if premises.iter().all(|&it| next.get(it as usize).is_some_and(|next| !next.is_empty())) {
                        premises.iter().for_each(|&it| matters[it as usize] |= premises.len() > 1);
                        links.extend(premises.iter().flat_map(|&from| conclusions.iter().map(move |&to| (from, to))));
                    }
                }
                let Some(jumps) = self.jumps.of(self.ws, &mut self.encoding, &self.part.moves, var)? else {
                    return Ok(None);
                };
                matters[var as usize] |= !jumps.is_empty();
                links.extend(jumps.iter().flat_map(|jump| jump.fixed.iter().flatten().map(|&to| (var, to))));
            } else if let Some(tails) = carried.iter().position(|&done| done < order.len()) {
                let sources = &order[std::mem::replace(&mut carried[tails], order.len())..];
                let taken = self.jumps.carried(self.ws, &mut self.encoding, tails, sources)?;
                links.extend(taken.iter().map(|it| (it.source, it.var)));
            } else {
                return Ok(Some(Purity::new(&self.encoding, &order, &next, &matters)));
            }
        }
    }
}
