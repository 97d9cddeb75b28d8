//! The parts of a search in rounds, and what a round owes.

use super::goals::{GoalId, Goals};
use super::model::Model;
use super::probes::Probes;
use super::threads::Threads;
use crate::branch::{Branch, Workspace, WorldId};
use crate::learning::halt::Halt;
use crate::learning::state::{Eventualities, Learning};
use crate::plan::Part;
use pgeon_core::term::{Kind, Sort, Sym, Symbol, Term, Terms};
use pgeon_sat::{Core, Var};

/// How the search of a branch ends.
pub(super) enum Outcome {
    /// With the world of its model.
    Open(WorldId),
    Closed(Core),
}

/// Where in its round a world is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    /// It starts the round, which owes all that it puts off.
    Start,
    Within,
}

/// What a round still owes at a world.
#[derive(Clone, Default)]
pub(super) struct Debt {
    /// The formulas whose descendants are followed.
    pub owed: Vec<Var>,
    /// The eventualities and deadlines that have been unfolded at this world.
    pub unfolded: Vec<Var>,
    /// The steps since the last deadline. After more than there are formulas, no eventuality is still to come.
    pub age: usize,
    /// What is being unfolded is not owed, and so neither is what it brings. A round could never end if it were.
    pub is_extra: bool,
}

impl Debt {
    /// What has been unfolded, and one more formula.
    pub fn unfolded_and(&self, var: Var) -> Vec<Var> {
        [&self.unfolded[..], &[var]].concat()
    }
}

pub(super) struct Rounds<'w, 'c> {
    pub learning: Learning<'w, 'c>,
    pub threads: Threads,
    pub goals: Goals,
    pub probes: Probes,
    pub model: Model,
    /// In the index of worlds, `owes(A)` says that a world answers for the debt `A`, and `start` that it starts a round.
    pub owes: Sym,
    pub start: Var,
}

/// A symbol for the index of worlds, which no rule matches.
fn marker(terms: &mut Terms, args: Vec<Sort>) -> Sym {
    terms.declare(Symbol { name: String::new(), kind: Kind::Group, args, sort: Sort::OPAQUE })
}

impl<'w, 'c> Rounds<'w, 'c> {
    pub fn new(ws: &'w mut Workspace<'c>, part: &'w Part, root: &Branch) -> Result<Self, Halt> {
        let owes = marker(&mut ws.terms, vec![Sort::OPAQUE]);
        let start = marker(&mut ws.terms, Vec::new());
        let start = ws.terms.app(start, &[]);
        let threads = Threads::new(ws.calculus);
        let mut learning = Learning::new(ws, part, root, None)?;
        learning.eventualities = Eventualities::Followed;
        let start = learning.encoding.var(learning.ws, start)?;
        Ok(Rounds {
            learning,
            threads,
            goals: Goals::default(),
            probes: Probes::default(),
            model: Model::default(),
            owes,
            start,
        })
    }

    pub fn formula(&self, var: Var) -> Term {
        self.learning.encoding.formula(var)
    }

    pub fn has_deadline(&mut self, var: Var) -> bool {
        self.threads.contents.has_deadline(&self.learning.ws.terms, self.learning.encoding.formula(var))
    }

    /// Whether a thread through this formula may still put an eventuality off.
    pub fn goes_on(&mut self, var: Var) -> bool {
        self.threads.goes_on(&self.learning.ws.terms, &self.learning.encoding, var)
    }

    /// The formulas of a branch on the threads from `owed`, in ascending order. A thread ends at what is `unfolded`.
    pub fn follow_threads(&mut self, branch: &[Var], owed: &[Var], unfolded: &[Var]) -> Vec<Var> {
        self.threads.follow(&self.learning.ws.terms, &self.learning.encoding, branch, owed, unfolded)
    }

    /// The atom of a goal for a deadline.
    pub fn within(&mut self, goal: GoalId, deadline: usize) -> Result<Var, Halt> {
        self.goals.within(self.learning.ws, &mut self.learning.encoding, &mut self.threads.contents, goal, deadline)
    }
}
