//! The main loop of a search in rounds: saturate a branch, follow what is owed through it, and try its jumps.

use super::model::{Node, Successor};
use super::state::{Debt, Outcome, Rounds, Stage};
use crate::branch::{Branch, Workspace, WorldId};
use crate::found::Found;
use crate::learning::covers::covering;
use crate::learning::halt::Halt;
use crate::learning::jumps::{Carried, Jump};
use crate::learning::saturation::Saturation;
use crate::learning::search::search as search_plainly;
use crate::learning::state::{Learning, report};
use crate::plan::Part;
use crate::settings::eventualities::CARRIED_PENALTY;
use crate::settings::learning::LOOKED_UP_PER_WORK;
use pgeon_core::deep;
use pgeon_core::limits::Stop;
use pgeon_sat::Var;
use std::cmp::Reverse;

/// The world of an "open" in a probe, which is in no model.
const UNRECORDED: WorldId = 0;

/// Decides whether the star over a part's moves, with induction, can close `root`.
pub(crate) fn search(ws: &mut Workspace, part: &Part, root: &Branch) -> Result<Found, Stop> {
    // Plain learning is faster, and gives up when it meets an eventuality.
    match search_plainly(ws, part, root, None)? {
        Found::Undecided => report(Rounds::new(ws, part, root).and_then(Rounds::answer)),
        found => Ok(found),
    }
}

/// Whether a formula is owed, once the threads have been followed through its branch.
fn is_owed(debt: &Debt, var: Var) -> bool {
    debt.owed.binary_search(&var).is_ok()
}

fn has_owed_premise(debt: &Debt, jump: &Jump) -> bool {
    jump.premises.iter().any(|&premise| is_owed(debt, premise))
}

impl Rounds<'_, '_> {
    fn answer(mut self) -> Result<Found, Halt> {
        let outcome = self.visit(self.learning.root.clone(), Debt::default())?;
        debug_assert!(self.probes.is_empty());
        debug_assert_eq!(self.learning.worlds.provisional().len(), 0, "the root's world settles all others");
        let Learning { ws, encoding, .. } = &mut self.learning;
        Ok(match outcome {
            Outcome::Closed(core) => self.learning.closed(&core),
            Outcome::Open(world) if ws.keeps_open => {
                (ws.found_open)(&ws.terms, &mut ws.budget);
                Found::Open(self.model.open_branches(&mut ws.terms, encoding, &mut self.threads.contents, world))
            }
            Outcome::Open(_) => Found::Open(Vec::new()),
        })
    }

    /// Decides the branch that a jump starts, from the index if it can.
    fn visit(&mut self, formulas: Vec<Var>, debt: Debt) -> Result<Outcome, Halt> {
        self.learning.ws.budget.spend(1 + formulas.len() / LOOKED_UP_PER_WORK)?;
        if !self.probes.is_empty() {
            // A probe asks only whether lemmas close the branch, and they speak of deadlines.
            if !debt.owed.iter().any(|&var| self.has_deadline(var)) {
                return Ok(Outcome::Open(UNRECORDED));
            }
            return deep(|| self.decide(formulas, debt, Stage::Within));
        }
        let key = self.key(&formulas, &debt)?;
        if let Some(world) = covering(&mut self.learning.worlds, &self.learning.encoding, &key) {
            return Ok(Outcome::Open(self.learning.reuse(world)));
        }
        if debt.owed.is_empty() {
            deep(|| self.decide(formulas, debt, Stage::Start))
        } else {
            self.decide_within_round(formulas, debt, key)
        }
    }

    /// What a world must have in the index to answer for some formulas with a debt.
    fn key(&mut self, formulas: &[Var], debt: &Debt) -> Result<Vec<Var>, Halt> {
        let Learning { ws, encoding, .. } = &mut self.learning;
        let mut key = formulas.to_vec();
        if debt.owed.is_empty() {
            key.push(self.start);
        }
        for &var in &debt.owed {
            let marker = ws.terms.app(self.owes, &[encoding.formula(var)]);
            key.push(encoding.var(ws, marker)?);
        }
        Ok(key)
    }

    /// A world within a round enters the index when it is done, so that no loop stays within one round. Until then a
    /// world without formulas collects what it relies on.
    fn decide_within_round(&mut self, formulas: Vec<Var>, debt: Debt, mut key: Vec<Var>) -> Result<Outcome, Halt> {
        let unseen = self.learning.worlds.enter(Vec::new());
        let outcome = deep(|| self.decide(formulas, debt, Stage::Within))?;
        let worlds = &mut self.learning.worlds;
        let Outcome::Open(world) = outcome else {
            worlds.withdraw(unseen);
            return Ok(outcome);
        };
        key.extend(self.model.branch(world));
        let done = worlds.enter(self.learning.jumps.distinct(key.into_iter()));
        self.model.set(done.id, Node { refined: Some(world), ..Node::default() });
        worlds.rely_on(unseen.id);
        worlds.leave_open(done, true);
        worlds.leave_open(unseen, true);
        Ok(outcome)
    }

    /// Decides a branch by a sub-call.
    pub(super) fn decide(&mut self, formulas: Vec<Var>, debt: Debt, stage: Stage) -> Result<Outcome, Halt> {
        if stage == Stage::Within
            && let Some(outcome) = self.unfold_first(&formulas, &debt)?
        {
            return Ok(outcome);
        }
        self.learning.ws.statistics.branches += 1;
        let mut call = self.learning.encoding.solver_mut().enter(formulas);
        let outcome = loop {
            self.learning.relieve();
            let branch = match self.learning.saturate(&mut call)? {
                Saturation::Branch(branch) => branch,
                Saturation::Closed(core) => break Outcome::Closed(core),
                Saturation::GaveUp => unreachable!("a search in rounds makes no hopeful sub-call"),
            };
            // A loop may close only at the start of a round.
            let key = if stage == Stage::Start { [&branch[..], &[self.start]].concat() } else { Vec::new() };
            let visit = self.learning.worlds.enter(key);
            let Some(node) = self.expand(branch, &debt, stage)? else {
                self.learning.worlds.withdraw(visit);
                continue;
            };
            let world = visit.id;
            self.model.set(world, node);
            // A probe leaves successors out, so its worlds must answer for no others.
            if self.probes.is_empty() {
                self.learning.worlds.leave_open(visit, true);
            } else {
                self.learning.worlds.withdraw(visit);
            }
            break Outcome::Open(world);
        };
        self.learning.encoding.solver_mut().leave(call);
        Ok(outcome)
    }

    /// The node of a saturated branch. If there is none, a new clause rules the branch out.
    fn expand(&mut self, branch: Vec<Var>, debt: &Debt, stage: Stage) -> Result<Option<Node>, Halt> {
        let roots = if stage == Stage::Start { &branch } else { &debt.owed };
        let debt = Debt { owed: self.follow_threads(&branch, roots, &debt.unfolded), ..debt.clone() };
        match self.unfold_later(&branch, roots, &debt, stage)? {
            Some(Outcome::Open(world)) => Ok(Some(Node { branch, successors: Vec::new(), refined: Some(world) })),
            Some(Outcome::Closed(core)) => {
                self.learning.encoding.rule_out(&core);
                Ok(None)
            }
            None => self.try_jumps(branch, &debt),
        }
    }

    /// The same for a branch with nothing left to unfold.
    fn try_jumps(&mut self, branch: Vec<Var>, debt: &Debt) -> Result<Option<Node>, Halt> {
        debug_assert!(debt.owed.is_sorted());
        let mut jumps = self.learning.jumps_from(&branch)?.jumps;
        // A jump with a formula that is owed may answer for the others.
        jumps.sort_by_key(|jump| (Reverse(jump.urgency.get()), !has_owed_premise(debt, jump)));
        let mut successors = Vec::new();
        for jump in jumps {
            let Some(target) = self.follow(&jump, &branch, debt)? else { return Ok(None) };
            successors.push(Successor { jump, target });
        }
        Ok(Some(Node { branch, successors, refined: None }))
    }

    /// The world of the first branch of a jump that stays open. If none does, a new clause says so.
    fn follow(&mut self, jump: &Jump, branch: &[Var], debt: &Debt) -> Result<Option<WorldId>, Halt> {
        debug_assert!(!jump.is_wide(), "no plan has wide jumps beside eventualities");
        let Learning { ws, encoding, jumps, .. } = &mut self.learning;
        let load = jumps.carried(ws, encoding, jump.tails, branch)?;
        ws.applied(jump.instance.rule, &jump.instance.premises);
        for duty in load.iter().map(|carried| carried.source).chain(jump.premises.iter().copied()) {
            encoding.solver_mut().penalise(duty, CARRIED_PENALTY);
        }
        let mut cores = Vec::new();
        for number in 0..jump.fixed.len() {
            let next = self.pass_on(debt, jump, number, &load);
            let start = self.learning.jumps.start(jump, number, &load);
            let formulas = self.learning.jumps.distinct(next.owed.iter().copied().chain(start));
            match self.visit(formulas, next)? {
                Outcome::Open(world) => return Ok(Some(world)),
                Outcome::Closed(core) => cores.push(core),
            }
        }
        self.learning.learn(jump, &jump.used(&load, &cores), &cores)?;
        Ok(None)
    }

    /// The debt of one branch of a jump: what comes of formulas that are owed, unless they go along unchanged.
    fn pass_on(&mut self, debt: &Debt, jump: &Jump, number: usize, load: &[Carried]) -> Debt {
        if debt.age > self.learning.encoding.count() {
            return Debt::default();
        }
        let own = if has_owed_premise(debt, jump) { &jump.fixed[number][..] } else { &[] };
        let is_owed_there = |carried: &&Carried| {
            jump.takes(carried, number) && carried.var != carried.source && is_owed(debt, carried.source)
        };
        let taken = load.iter().filter(is_owed_there).map(|carried| carried.var);
        let mut owed = self.learning.jumps.distinct(own.iter().copied().chain(taken));
        owed.retain(|&var| self.goes_on(var));
        let age = if owed.is_empty() { 0 } else { debt.age + 1 };
        Debt { owed, age, ..Debt::default() }
    }
}
