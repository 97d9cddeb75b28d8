//! One mutable branch, with a trail to undo changes and a queue of matches for each rule.

use crate::branch::{Branch, Instance, Joined, Joins, Surroundings, Triggers, Used, Workspace};
use pgeon_core::evidence::Conclusion;
use pgeon_core::rules::RuleId;
use pgeon_core::term::Term;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::ops::Range;

/// One occurrence of a formula.
struct Entry {
    formula: Term,
    /// Unset once a rule has replaced the formula.
    is_present: bool,
}

/// The places in [`Board::entries`] of the premises of a match.
pub(super) type Entries = SmallVec<[u32; 4]>;

/// What [`Board::rewind`] must undo.
enum Change {
    /// The last entry was added.
    Added,
    /// The entry at this place was removed.
    Removed(u32),
    /// A match joined the end of this rule's queue.
    Queued(RuleId),
    /// The first match of this rule's queue was given up.
    Skipped(RuleId),
    /// The loop check noted this application.
    Used(Used),
}

/// The matches of one rule's premises, oldest first.
#[derive(Clone, Default)]
struct Queue {
    matches: Vec<Joined>,
    /// The matches before this one will never apply.
    first: usize,
}

/// A state of a board, by the length of its trail.
#[derive(Clone, Copy)]
pub(super) struct Mark(usize);

/// The branch that committed rules change in place.
pub(super) struct Board {
    /// Every formula that the branch has had, oldest first.
    entries: Vec<Entry>,
    /// For each formula, the number of its entries that are present.
    copies: FxHashMap<Term, u32>,
    joins: Joins,
    /// One for each rule of the calculus.
    queues: Vec<Queue>,
    used: FxHashSet<Used>,
    trail: Vec<Change>,
}

impl Surroundings for Board {
    fn contains(&self, formula: Term) -> bool {
        self.copies.get(&formula).is_some_and(|&copies| copies > 0)
    }

    fn formulas(&self) -> Vec<Term> {
        self.entries.iter().filter(|entry| entry.is_present).map(|entry| entry.formula).collect()
    }
}

impl Board {
    /// A board with the formulas of a branch. It queues the matches of the rules that `triggers` has.
    pub fn new(ws: &mut Workspace, triggers: &Triggers, branch: &Branch) -> Self {
        let mut board = Board {
            entries: Vec::new(),
            copies: FxHashMap::default(),
            joins: Joins::default(),
            queues: vec![Queue::default(); ws.calculus.rules.len()],
            used: branch.used.iter().cloned().collect(),
            trail: Vec::new(),
        };
        for &formula in &branch.formulas {
            board.add(ws, triggers, formula);
        }
        board
    }

    /// A copy of the branch as it is now.
    pub fn branch(&self) -> Branch {
        let mut used: Vec<Used> = self.used.iter().cloned().collect();
        used.sort();
        Branch { formulas: self.formulas(), used }
    }

    /// Puts conclusions on the branch, and queues the matches that they complete.
    pub fn extend(&mut self, ws: &mut Workspace, triggers: &Triggers, conclusions: &[Conclusion]) {
        for conclusion in conclusions {
            self.add(ws, triggers, conclusion.formula);
        }
    }

    fn add(&mut self, ws: &mut Workspace, triggers: &Triggers, formula: Term) {
        let copies = self.copies.entry(formula).or_default();
        if *copies > 0 && !ws.calculus.multiset {
            return;
        }
        *copies += 1;
        let mut found = Vec::new();
        self.joins.insert(ws, triggers, formula, self.entries.len() as u32, &mut found);
        self.entries.push(Entry { formula, is_present: true });
        self.trail.push(Change::Added);
        for joined in found {
            self.trail.push(Change::Queued(joined.rule));
            self.queues[joined.rule.0].matches.push(joined);
        }
    }

    /// Takes an entry off the branch. Its matches stay in the queues, until [`Board::candidate`] finds them stale.
    pub fn remove(&mut self, id: u32) {
        let entry = &mut self.entries[id as usize];
        debug_assert!(entry.is_present, "a formula was replaced twice");
        entry.is_present = false;
        *self.copies.entry(entry.formula).or_default() -= 1;
        self.trail.push(Change::Removed(id));
    }

    /// Whether an application has been made on this branch.
    pub fn has_used(&self, application: &Used) -> bool {
        self.used.contains(application)
    }

    /// Notes an application that may not be made again.
    pub fn mark_used(&mut self, application: Used) {
        let is_new = self.used.insert(application.clone());
        debug_assert!(is_new, "undoing this note would also undo the earlier one");
        self.trail.push(Change::Used(application));
    }

    /// The places in the rule's queue that may still apply.
    pub fn candidates(&self, rule: RuleId) -> Range<usize> {
        let queue = &self.queues[rule.0];
        queue.first..queue.matches.len()
    }

    /// A queued match and the entries of its premises, if they are all still on the branch.
    pub fn candidate(&self, rule: RuleId, place: usize) -> Option<(Instance, Entries)> {
        let joined = &self.queues[rule.0].matches[place];
        let mut premises = SmallVec::<[Term; 4]>::new();
        for &id in &joined.ids {
            let entry = &self.entries[id as usize];
            if !entry.is_present {
                return None;
            }
            premises.push(entry.formula);
        }
        Some((Instance::new(rule, joined.env.clone(), &premises), joined.ids.clone()))
    }

    /// Notes that the match at `place` will never apply. Only the first of a queue is forgotten.
    pub fn skip(&mut self, rule: RuleId, place: usize) {
        let queue = &mut self.queues[rule.0];
        if queue.first == place {
            queue.first += 1;
            self.trail.push(Change::Skipped(rule));
        }
    }

    /// The present state, to rewind to.
    pub fn mark(&self) -> Mark {
        Mark(self.trail.len())
    }

    /// Undoes all changes since a mark, the latest first.
    pub fn rewind(&mut self, Mark(length): Mark) {
        debug_assert!(length <= self.trail.len(), "the board was rewound beyond this mark before");
        for change in self.trail.drain(length..).rev() {
            match change {
                Change::Added => {
                    let entry = self.entries.pop().expect("each addition on the trail has its entry");
                    debug_assert!(entry.is_present, "a removal is undone before the addition");
                    *self.copies.entry(entry.formula).or_default() -= 1;
                }
                Change::Removed(id) => {
                    let entry = &mut self.entries[id as usize];
                    entry.is_present = true;
                    *self.copies.entry(entry.formula).or_default() += 1;
                }
                Change::Queued(rule) => {
                    let queue = &mut self.queues[rule.0];
                    queue.matches.pop();
                    debug_assert!(queue.first <= queue.matches.len(), "a skip is undone before its match goes");
                }
                Change::Skipped(rule) => self.queues[rule.0].first -= 1,
                Change::Used(application) => {
                    self.used.remove(&application);
                }
            }
        }
        self.joins.rewind(self.entries.len() as u32);
    }
}
