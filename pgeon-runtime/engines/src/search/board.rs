//! One mutable branch, with a trail to undo changes and a queue of matches for each rule.

use crate::branch::{Branch, Instance, Joined, Joins, Surroundings, Triggers, Used, Workspace};
use pgeon_core::rules::RuleId;
use pgeon_core::term::Term;
use rustc_hash::{FxHashMap, FxHashSet};

enum Change {
    Added,
    Removed(u32),
    Queued(RuleId),
    Skipped(RuleId),
    Used(Used),
}

#[derive(Clone, Default)]
struct Queue {
    matches: Vec<Joined>,
    /// The matches before this one will never apply.
    first: usize,
}

pub(super) struct Board {
    /// Every formula that the branch has had, and whether it still has it.
    entries: Vec<(Term, bool)>,
    copies: FxHashMap<Term, u32>,
    joins: Joins,
    queues: Vec<Queue>,
    used: FxHashSet<Used>,
    trail: Vec<Change>,
}

impl Surroundings for Board {
    fn contains(&self, formula: Term) -> bool {
        self.copies.get(&formula).is_some_and(|&copies| copies > 0)
    }

    fn formulas(&self) -> Vec<Term> {
        self.entries.iter().filter(|entry| entry.1).map(|entry| entry.0).collect()
    }
}

impl Board {
    pub fn new(ws: &mut Workspace, triggers: &Triggers, branch: &Branch) -> Self {
        let mut board = Board {
            entries: Vec::new(),
            copies: FxHashMap::default(),
            joins: Joins::default(),
            queues: vec![Queue::default(); ws.calculus.rules.len()],
            used: branch.used.iter().cloned().collect(),
            trail: Vec::new(),
        };
        branch.formulas.iter().for_each(|&formula| board.add(ws, triggers, formula));
        board
    }

    pub fn branch(&self) -> Branch {
        let mut used: Vec<Used> = self.used.iter().cloned().collect();
        used.sort();
        Branch { formulas: self.formulas(), used }
    }

    pub fn add(&mut self, ws: &mut Workspace, triggers: &Triggers, formula: Term) {
        let copies = self.copies.entry(formula).or_default();
        if *copies > 0 && !ws.calculus.multiset {
            return;
        }
        *copies += 1;
        let mut found = Vec::new();
        self.joins.insert(ws, triggers, formula, self.entries.len() as u32, &mut found);
        self.entries.push((formula, true));
        self.trail.push(Change::Added);
        for joined in found {
            self.trail.push(Change::Queued(joined.rule));
            self.queues[joined.rule.0].matches.push(joined);
        }
    }

    pub fn remove(&mut self, id: u32) {
        self.entries[id as usize].1 = false;
        *self.copies.entry(self.entries[id as usize].0).or_default() -= 1;
        self.trail.push(Change::Removed(id));
    }

    pub fn has_used(&self, entry: &Used) -> bool {
        self.used.contains(entry)
    }

    pub fn mark_used(&mut self, entry: Used) {
        self.used.insert(entry.clone());
        self.trail.push(Change::Used(entry));
    }

    /// The places in the rule's queue that may still apply.
    pub fn candidates(&self, rule: RuleId) -> std::ops::Range<usize> {
        self.queues[rule.0].first..self.queues[rule.0].matches.len()
    }

    /// A queued match and the entries of its premises, if they are all still on the branch.
    pub fn candidate(&self, rule: RuleId, place: usize) -> Option<(Instance, smallvec::SmallVec<[u32; 4]>)> {
        let joined = &self.queues[rule.0].matches[place];
        let alive = |&id: &u32| Some(self.entries[id as usize]).filter(|entry| entry.1).map(|entry| entry.0);
        let premises: smallvec::SmallVec<[Term; 4]> = joined.ids.iter().map(alive).collect::<Option<_>>()?;
        Some((Instance::new(rule, joined.env.clone(), &premises), joined.ids.clone()))
    }

    /// Notes that the match at `place` will never apply. Only the first of a queue is forgotten.
    pub fn skip(&mut self, rule: RuleId, place: usize) {
        if self.queues[rule.0].first == place {
            self.queues[rule.0].first += 1;
            self.trail.push(Change::Skipped(rule));
        }
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn rewind(&mut self, mark: usize) {
        for change in self.trail.drain(mark..).rev() {
            match change {
                Change::Added => {
                    self.entries.pop().into_iter().for_each(|entry| *self.copies.entry(entry.0).or_default() -= 1);
                }
                Change::Removed(id) => {
                    self.entries[id as usize].1 = true;
                    *self.copies.entry(self.entries[id as usize].0).or_default() += 1;
                }
                Change::Queued(rule) => drop(self.queues[rule.0].matches.pop()),
                Change::Skipped(rule) => self.queues[rule.0].first -= 1,
                Change::Used(entry) => drop(self.used.remove(&entry)),
            }
        }
        self.joins.rewind(self.entries.len() as u32);
    }
}
