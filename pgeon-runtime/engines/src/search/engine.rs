//! The search itself: rounds, and within a round a depth-first walk over splits and attempts.

use super::allowed::{Allowed, Commit, allowed, is_made_in_place};
use super::attempts::{Attempt, Attempts};
use super::board::Board;
use super::bounds::{Bounds, Coverage};
use super::verdicts::{Verdict, Verdicts};
use crate::branch::{Application, Branch, Instance, Triggers, Workspace, WorldId};
use crate::found::Found;
use crate::options::Optimisation;
use crate::plan::{Choice, Move};
use crate::program::Env;
use crate::settings::search::MOST_UNASKED_BRANCHES;
use pgeon_core::deep;
use pgeon_core::evidence::{Edge, OpenBranch, Proof, Step, StepId};
use pgeon_core::limits::Stop;
use pgeon_core::rules::{Effect, RuleId};
use pgeon_core::term::Term;
use rustc_hash::FxHashMap;

/// How the work on a board ended.
enum Outcome {
    /// This step closes it.
    Closed(StepId),
    /// It has grown into this branch, which no attempt closes.
    Open { branch: OpenBranch, coverage: Coverage },
}

struct Search<'w, 'c> {
    ws: &'w mut Workspace<'c>,
    moves: &'w Choice,
    /// The premises of the moves that are made in place.
    triggers: Triggers,
    bounds: Bounds,
    verdicts: Verdicts,
    /// The saturated branch of each open world, when a countermodel is wanted.
    open_branches: FxHashMap<usize, OpenBranch>,
}

/// Decides whether the star over `moves` can close `root`.
pub(crate) fn search(ws: &mut Workspace, moves: &Choice, root: Branch) -> Result<Found, Stop> {
    let mut search = Search::new(ws, moves, &root);
    loop {
        match search.decide(&root)? {
            Verdict::Closed(step) => return Ok(Found::Closed(search.proof(step))),
            Verdict::Open { world, coverage: Coverage::Complete } => return Ok(Found::Open(search.reachable(world))),
            Verdict::Open { coverage: Coverage::Cut, .. } => search.next_round(),
        }
    }
}

impl<'w, 'c> Search<'w, 'c> {
    fn new(ws: &'w mut Workspace<'c>, moves: &'w Choice, root: &Branch) -> Self {
        let in_place = moves.moves().into_iter().filter(|&by| is_made_in_place(ws, by));
        let queued_rules: Vec<RuleId> = in_place.map(|by| by.rule).collect();
        Search {
            triggers: Triggers::new(ws.program, &queued_rules),
            bounds: Bounds::new(ws, root),
            verdicts: Verdicts::default(),
            open_branches: FxHashMap::default(),
            ws,
            moves,
        }
    }

    fn next_round(&mut self) {
        self.bounds.widen();
        self.verdicts.next_round();
        self.ws.trace(&format!("round {}", self.bounds.round + 1), &[]);
    }

    /// The verdict on the root or on a branch that an attempt starts: from the cache, or by a search on a new board.
    fn decide(&mut self, branch: &Branch) -> Result<Verdict, Stop> {
        self.ws.budget.spend(branch.formulas.len())?;
        if self.ws.budget.take_pressure() {
            self.ws.statistics.cache_drops += 1;
            self.verdicts.shrink();
        }
        let key = branch.sorted();
        if let Some(verdict) = self.verdicts.lookup(&key) {
            self.ws.statistics.cache_hits += 1;
            return Ok(verdict);
        }

        self.ws.statistics.branches += 1;
        let visit = self.verdicts.enter(key);
        let mut board = Board::new(self.ws, &self.triggers, branch);
        let caches = self.ws.options.uses(Optimisation::Cache);
        match deep(|| self.close(&mut board))? {
            Outcome::Closed(step) => {
                let step = self.ws.recorder.start(&branch.formulas, step);
                Ok(self.verdicts.leave_closed(visit, step, caches))
            }
            Outcome::Open { branch, coverage } => {
                self.keep_open_branch(visit.world(), branch);
                // The edges of a countermodel name worlds, so no other world may get this one's id.
                Ok(self.verdicts.leave_open(visit, coverage, caches || self.ws.keeps_open))
            }
        }
    }

    /// Makes committed applications until one splits the board or none is left. The caller rewinds the board.
    fn close(&mut self, board: &mut Board) -> Result<Outcome, Stop> {
        let mut rules = Vec::new();
        let mut steps = Vec::new();
        let outcome = loop {
            let application = match allowed(self.ws, &self.bounds, board, self.moves)? {
                Allowed::Commit(commit) => self.commit(board, *commit),
                Allowed::Attempts { moves, coverage } => break self.attempt(board, &moves, coverage)?,
            };
            rules.push(application.instance.rule);
            // A rule that closes the branch is a split into no branches.
            let [conclusions] = &application.results[..] else { break self.split(board, &application)? };
            board.extend(self.ws, &self.triggers, conclusions);
            if self.ws.options.proof {
                steps.push(application.step());
            }
        };
        for rule in rules {
            self.bounds.undo_step(rule);
        }
        let Outcome::Closed(mut proof) = outcome else { return Ok(outcome) };
        for step in steps.into_iter().rev() {
            proof = self.ws.recorder.apply(|| step, &[proof]);
        }
        Ok(Outcome::Closed(proof))
    }

    /// Does the part of a committed application that all its branches have in common.
    fn commit(&mut self, board: &mut Board, commit: Commit) -> Application {
        let Commit { application, entries, used } = commit;
        let rule = application.instance.rule;
        self.ws.applied(rule, &application.instance.premises);
        self.bounds.take_step(rule);
        if self.ws.rule(rule).effect == Effect::Replace {
            for entry in entries {
                board.remove(entry);
            }
        }
        if let Some(used) = used {
            board.mark_used(used);
        }
        application
    }

    /// Closes each branch of a committed application in turn, on the same board.
    fn split(&mut self, board: &mut Board, application: &Application) -> Result<Outcome, Stop> {
        let mut proofs = Vec::new();
        for conclusions in &application.results {
            let mark = board.mark();
            board.extend(self.ws, &self.triggers, conclusions);
            match deep(|| self.close(board))? {
                Outcome::Closed(proof) => proofs.push(proof),
                open @ Outcome::Open { .. } => return Ok(open),
            }
            board.rewind(mark);
        }
        Ok(Outcome::Closed(self.ws.recorder.apply(|| application.step(), &proofs)))
    }

    /// Tries the applications of some moves in turn, until all the branches of one close.
    fn attempt(&mut self, board: &Board, moves: &[Move], mut coverage: Coverage) -> Result<Outcome, Stop> {
        let needs_branch = !moves.is_empty() || self.ws.keeps_open;
        let branch = if needs_branch { board.branch() } else { Branch::default() };
        let mut edges = Vec::new();
        'moves: for &by in moves {
            let mut attempts = Attempts::new(self.ws, &self.bounds, by, &branch)?;
            while let Some(attempt) = attempts.next(self.ws)? {
                if !self.bounds.admit_attempt(self.ws, &attempt.application, &attempt.results) {
                    coverage = Coverage::Cut;
                    continue;
                }
                match self.decide_each(by, &attempt)? {
                    Verdict::Closed(proof) => return Ok(Outcome::Closed(proof)),
                    Verdict::Open { world, coverage: below } => {
                        self.ws.backtracked(by.rule);
                        coverage.include(below);
                        if self.ws.keeps_open {
                            let premises = attempt.application.instance.premises.to_vec();
                            edges.push(Edge { rule: by.rule, premises, target: world as usize });
                        }
                    }
                }
                // A committed move loses no proof, so no other can succeed where it has failed.
                if by.commit {
                    break 'moves;
                }
            }
            coverage.include(attempts.coverage());
        }
        Ok(Outcome::Open { branch: OpenBranch { formulas: branch.formulas, edges }, coverage })
    }

    /// The proof that begins with an attempt, or else the verdict on the first of its branches that stays open.
    #[inline]
    fn decide_each(&mut self, by: Move, attempt: &Attempt) -> Result<Verdict, Stop> {
        let Attempt { application, results } = attempt;
        self.ws.applied(by.rule, &application.instance.premises);
        self.bounds.take_step(by.rule);
        let mut proofs = Vec::new();
        for branch in results {
            match self.decide(branch)? {
                Verdict::Closed(proof) => proofs.push(proof),
                open @ Verdict::Open { .. } => {
                    self.bounds.undo_step(by.rule);
                    return Ok(open);
                }
            }
        }
        self.bounds.undo_step(by.rule);
        Ok(Verdict::Closed(self.record_attempt(by, application, &proofs)))
    }

    /// Records an application whose branches `proofs` close, and the weakenings that come before it.
    fn record_attempt(&mut self, by: Move, application: &Application, proofs: &[StepId]) -> StepId {
        debug_assert_eq!(proofs.len(), application.results.len(), "each branch needs a proof");
        debug_assert!(by.weakening.is_some() || application.weakened.is_empty(), "only a rule may drop a formula");
        let mut proof = self.ws.recorder.apply(|| application.step(), proofs);
        if let Some(rule) = by.weakening {
            for &formula in &application.weakened {
                proof = self.ws.recorder.apply(|| weakening(rule, formula), &[proof]);
            }
        }
        proof
    }

    /// Keeps the branch of an open world, unless open branches are not wanted or have become too many.
    fn keep_open_branch(&mut self, world: WorldId, branch: OpenBranch) {
        if !self.ws.options.countermodel && self.open_branches.len() >= MOST_UNASKED_BRANCHES {
            self.ws.keeps_open = false;
        }
        if self.ws.keeps_open {
            self.open_branches.insert(world as usize, branch);
        }
    }

    /// The tableau below a step, if a proof was asked for.
    fn proof(&self, root: StepId) -> Proof {
        if self.ws.options.proof { Proof::Tableau(self.ws.recorder.tree(root)) } else { Proof::default() }
    }

    /// The open branches that a world leads to, if they were kept.
    fn reachable(self, root: WorldId) -> Vec<OpenBranch> {
        if self.ws.keeps_open { OpenBranch::reachable(root as usize, self.open_branches) } else { Vec::new() }
    }
}

/// The step by which a weakening rule removes a formula.
fn weakening(rule: RuleId, formula: Term) -> Step {
    let instance = Instance::new(rule, Env::new(0), &[formula]);
    Step { weakens: true, ..instance.step(vec![Vec::new()]) }
}
