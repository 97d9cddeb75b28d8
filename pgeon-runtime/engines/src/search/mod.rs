//! The search engine for branches without free variables. Each branch is solved on its own: committed moves change
//! one board in place, and every other move starts branches that are cached. Bounds that widen from round to round
//! keep the search fair.

mod board;
mod verdicts;

use crate::branch::{Application, Branch, Instance, Matches, Surroundings, Triggers, Used, Workspace};
use crate::found::Found;
use crate::options::Optimisation;
use crate::plan::{Choice, Move};
use crate::program::Env;
use board::Board;
use pgeon_core::evidence::{Edge, OpenBranch, Proof, Step, StepId};
use pgeon_core::limits::Stop;
use pgeon_core::rules::{Effect, RuleId};
use pgeon_core::term::Term;
use pgeon_core::{Poll, deep};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use verdicts::{Verdict, Verdicts};

/// The most open branches that are kept only to check the answer.
const MOST_UNASKED: usize = 2000;

/// What the strategy allows on a branch.
enum Allowed {
    /// A committed application, with the entries of its premises and its note for the loop check.
    Commit(Box<Application>, SmallVec<[u32; 4]>, Option<Used>),
    /// Moves to try in turn, if any; and whether a bound hides others.
    Attempts(Vec<Move>, bool),
}

enum Outcome {
    Closed(StepId),
    Open { cut: bool, branch: OpenBranch },
}

struct Search<'w, 'c> {
    ws: &'w mut Workspace<'c>,
    moves: &'w Choice,
    triggers: Triggers,
    cache: Verdicts,
    /// The saturated branch of each open visit, when a countermodel is wanted.
    open: FxHashMap<usize, OpenBranch>,
    round: usize,
    /// How often each rule has been applied on the way to the current branch.
    steps: Vec<usize>,
    /// The size of the largest formula of the problem, and of all of them together.
    largest: usize,
    total: usize,
}

/// Decides whether the star over `moves` can close `root`.
pub(crate) fn search(ws: &mut Workspace, moves: &Choice, root: Branch) -> Result<Found, Stop> {
    let on_board = |it: &Move| it.commit && ws.rule(it.rule).effect != Effect::Tree;
    let queued: Vec<RuleId> = moves.moves().into_iter().filter(on_board).map(|it| it.rule).collect();
    let sizes = root.formulas.iter().map(|&formula| ws.terms.size(formula) as usize);
    let mut search = Search {
        triggers: Triggers::new(ws.program, &queued),
        steps: vec![0; ws.calculus.rules.len()],
        largest: sizes.clone().max().unwrap_or(0),
        total: sizes.sum(),
        ws,
        moves,
        cache: Verdicts::default(),
        open: FxHashMap::default(),
        round: 0,
    };
    loop {
        match search.start(&root)? {
            Verdict::Closed(_) if !search.ws.options.proof => return Ok(Found::Closed(Proof::default())),
            Verdict::Closed(node) => return Ok(Found::Closed(Proof::Tableau(search.ws.recorder.tree(node)))),
            Verdict::Open { cut: false, .. } if !search.ws.keeps_open => return Ok(Found::Open(Vec::new())),
            Verdict::Open { cut: false, visit } => return Ok(Found::Open(OpenBranch::reachable(visit, search.open))),
            Verdict::Open { cut: true, .. } => {
                search.round += 1;
                search.cache.next_round();
                search.ws.trace(&format!("round {}", search.round + 1), &[]);
            }
        }
    }
}

impl Search<'_, '_> {
    /// A bound that doubles with each round.
    fn widened(&self, bound: usize) -> usize {
        bound.saturating_mul(1 << self.round.min(40))
    }

    fn start(&mut self, branch: &Branch) -> Result<Verdict, Stop> {
        self.ws.budget.spend(branch.formulas.len())?;
        if self.ws.budget.take_pressure() {
            self.ws.statistics.cache_drops += 1;
            self.cache.shrink();
        }
        let key = branch.sorted();
        if let Some(verdict) = self.cache.lookup(&key) {
            self.ws.statistics.cache_hits += 1;
            return Ok(verdict);
        }
        self.ws.statistics.branches += 1;
        let visit = self.cache.enter(key);
        let mut board = Board::new(self.ws, &self.triggers, branch);
        let remember = self.ws.options.uses(Optimisation::Cache);
        Ok(match deep(|| self.close(&mut board))? {
            Outcome::Closed(step) => {
                self.cache.leave_closed(visit, self.ws.recorder.start(&branch.formulas, step), remember)
            }
            Outcome::Open { cut, branch } => {
                self.ws.keeps_open &= self.ws.options.countermodel || self.open.len() < MOST_UNASKED;
                self.open.extend(self.ws.keeps_open.then_some((visit.world.id as usize, branch)));
                self.cache.leave_open(visit, cut, remember || self.ws.keeps_open)
            }
        })
    }

    /// Tries to close the board. The caller rewinds it.
    fn close(&mut self, board: &mut Board) -> Result<Outcome, Stop> {
        let (mut rules, mut steps) = (Vec::new(), Vec::new());
        let outcome = loop {
            let (application, entries, used) = match self.allowed(board, self.moves)? {
                Allowed::Commit(application, entries, used) => (application, entries, used),
                Allowed::Attempts(moves, cut) => break self.attempt(board, &moves, cut)?,
            };
            let rule = application.instance.rule;
            self.ws.applied(rule, &application.instance.premises);
            self.steps[rule.0] += 1;
            rules.push(rule);
            if self.ws.rule(rule).effect == Effect::Replace {
                entries.iter().for_each(|&entry| board.remove(entry));
            }
            used.into_iter().for_each(|used| board.mark_used(used));
            let [only] = &application.results[..] else { break self.split(board, &application)? };
            only.iter().for_each(|conclusion| board.add(self.ws, &self.triggers, conclusion.formula));
            steps.extend(self.ws.options.proof.then(|| application.step()));
        };
        rules.iter().for_each(|rule| self.steps[rule.0] -= 1);
        Ok(match outcome {
            Outcome::Closed(last) => Outcome::Closed(
                steps.into_iter().rev().fold(last, |node, step| self.ws.recorder.apply(|| step, &[node])),
            ),
            open => open,
        })
    }

    fn split(&mut self, board: &mut Board, application: &Application) -> Result<Outcome, Stop> {
        let mut children = Vec::new();
        for conclusions in &application.results {
            let mark = board.mark();
            conclusions.iter().for_each(|conclusion| board.add(self.ws, &self.triggers, conclusion.formula));
            match deep(|| self.close(board))? {
                Outcome::Closed(node) => children.push(node),
                open => return Ok(open),
            }
            board.rewind(mark);
        }
        Ok(Outcome::Closed(self.recorded(application, None, children)))
    }

    fn recorded(&mut self, application: &Application, weakening: Option<RuleId>, children: Vec<StepId>) -> StepId {
        let last = self.ws.recorder.apply(|| application.step(), &children);
        let weaken = |later: StepId, (rule, &formula): (RuleId, &Term)| {
            let step = || Step { weakens: true, ..Instance::new(rule, Env::new(0), &[formula]).step(vec![Vec::new()]) };
            self.ws.recorder.apply(step, &[later])
        };
        weakening.into_iter().cycle().zip(&application.weakened).fold(last, weaken)
    }

    fn allowed(&mut self, board: &mut Board, choice: &Choice) -> Result<Allowed, Stop> {
        let parts = match choice {
            Choice::Move(only) => return self.allowed_by(board, *only),
            Choice::First(parts) | Choice::Any(parts) => parts,
        };
        let (mut moves, mut cut) = (Vec::new(), false);
        for part in parts {
            match self.allowed(board, part)? {
                Allowed::Attempts(more, hidden) => {
                    moves.extend(more);
                    cut |= hidden;
                }
                commit => return Ok(commit),
            }
            if matches!(choice, Choice::First(_)) && (cut || !moves.is_empty()) {
                break;
            }
        }
        Ok(Allowed::Attempts(moves, cut))
    }

    fn allowed_by(&mut self, board: &mut Board, by: Move) -> Result<Allowed, Stop> {
        if !by.commit || self.ws.rule(by.rule).effect == Effect::Tree {
            let branch = board.branch();
            let mut matches = self.matches(by, &branch)?;
            let any = self.next(&mut matches, &branch)?.is_some();
            return Ok(Allowed::Attempts(any.then_some(by).into_iter().collect(), matches.cut && !any));
        }
        let rule = self.ws.rule(by.rule);
        let repeats = rule.effect == Effect::Keep && rule.invents();
        let mut level = 0;
        loop {
            let mut more = false;
            for place in board.candidates(by.rule) {
                self.ws.budget.tick()?;
                let Some((instance, entries)) = board.candidate(by.rule, place) else {
                    board.skip(by.rule, place);
                    continue;
                };
                // A rule that keeps its premises and makes new symbols applies once for each level.
                let turn = (by.rule, instance.premises.iter().copied().chain([Term::at(level as u32)]).collect());
                let mut instances = Vec::new();
                if !(repeats && board.has_used(&turn)) {
                    more |=
                        instance.solve(self.ws, board, if rule.enumerates() { level } else { 0 }, &mut instances)?;
                }
                more |= repeats;
                let mut spent = !rule.reads_branch() && !repeats;
                for instance in instances {
                    let values = instance.premises.iter().chain(&instance.values).copied();
                    let note = if repeats { turn.clone() } else { (by.rule, values.collect()) };
                    let used = (rule.effect == Effect::Keep).then_some(note);
                    if used.as_ref().is_some_and(|used| board.has_used(used)) {
                        continue;
                    }
                    match self.application(board, instance)? {
                        None => spent = false,
                        Some(_) if self.steps[by.rule.0] >= self.widened(self.total.saturating_mul(8) + 64) => {
                            return Ok(Allowed::Attempts(Vec::new(), true));
                        }
                        Some(application) => return Ok(Allowed::Commit(application, entries, used)),
                    }
                }
                if spent {
                    board.skip(by.rule, place);
                }
            }
            if !more || level >= self.round {
                return Ok(Allowed::Attempts(Vec::new(), more));
            }
            level += 1;
        }
    }

    /// The application of a branch rule's instance, unless it would give back the same branch.
    fn application(&mut self, board: &Board, instance: Instance) -> Result<Option<Box<Application>>, Stop> {
        let Some(results) = instance.conclusions(self.ws, &[])? else { return Ok(None) };
        let replaces = self.ws.rule(instance.rule).effect == Effect::Replace;
        for conclusions in &results {
            let mut added: Vec<Term> = conclusions.iter().map(|conclusion| conclusion.formula).collect();
            let mut removed = if replaces { instance.premises.to_vec() } else { Vec::new() };
            let same = if self.ws.calculus.multiset {
                added.sort_unstable();
                removed.sort_unstable();
                added == removed
            } else {
                removed.iter().all(|premise| added.contains(premise)) && added.iter().all(|&new| board.contains(new))
            };
            if same {
                return Ok(None);
            }
        }
        let (tails, weakened) = (Vec::new(), Vec::new());
        Ok(Some(Box::new(Application { instance, branches: vec![0], tails, weakened, discards: false, results })))
    }

    fn matches(&mut self, by: Move, branch: &Branch) -> Result<Matches, Stop> {
        let mut matches = Matches::new(self.ws, by.rule, &[&branch.formulas], by.greedy, by.weakening.is_some())?;
        matches.bound = self.round;
        Ok(matches)
    }

    fn next(&mut self, matches: &mut Matches, branch: &Branch) -> Result<Option<(Application, Vec<Branch>)>, Stop> {
        loop {
            match matches.poll(self.ws, &[&branch.formulas])? {
                Poll::Item(application) => {
                    if let Some(results) = branch.after(self.ws, &application, true) {
                        return Ok(Some((application, results)));
                    }
                }
                Poll::Working => {}
                Poll::End => return Ok(None),
            }
        }
    }

    /// Whether an application grows the branch beyond this round's bounds. Within them, branches are finitely many.
    fn exceeds(&self, application: &Application, results: &[Branch]) -> bool {
        let rule = application.instance.rule;
        let built = application.results.iter().flatten().filter(|conclusion| conclusion.source.is_none());
        let premises = application.instance.premises.iter().map(|&premise| self.ws.terms.size(premise) as usize);
        let largest = premises.max().unwrap_or(0).max(self.largest + self.widened(2));
        built.into_iter().any(|conclusion| self.ws.terms.size(conclusion.formula) as usize > largest)
            || self.ws.calculus.multiset && results.iter().any(|it| it.formulas.len() > self.total + self.widened(2))
            || self.ws.rule(rule).invents() && self.steps[rule.0] > self.round
    }

    fn attempt(&mut self, board: &Board, moves: &[Move], mut cut: bool) -> Result<Outcome, Stop> {
        let branch = if moves.is_empty() && !self.ws.keeps_open { Branch::default() } else { board.branch() };
        let mut edges = Vec::new();
        for &by in moves {
            let mut matches = self.matches(by, &branch)?;
            while let Some((application, results)) = self.next(&mut matches, &branch)? {
                if self.exceeds(&application, &results) {
                    cut = true;
                    continue;
                }
                self.ws.applied(by.rule, &application.instance.premises);
                self.steps[by.rule.0] += 1;
                let mut children = Vec::new();
                let mut failure = None;
                for result in &results {
                    match self.start(result)? {
                        Verdict::Closed(node) => children.push(node),
                        Verdict::Open { visit, cut } => {
                            failure = Some((visit, cut));
                            break;
                        }
                    }
                }
                self.steps[by.rule.0] -= 1;
                let Some((target, was_cut)) = failure else {
                    return Ok(Outcome::Closed(self.recorded(&application, by.weakening, children)));
                };
                self.ws.backtracked(by.rule);
                cut |= was_cut;
                if self.ws.keeps_open {
                    edges.push(Edge { rule: by.rule, premises: application.instance.premises.to_vec(), target });
                }
                if by.commit {
                    return Ok(Outcome::Open { cut, branch: OpenBranch { formulas: branch.formulas, edges } });
                }
            }
            cut |= matches.cut;
        }
        Ok(Outcome::Open { cut, branch: OpenBranch { formulas: branch.formulas, edges } })
    }
}
