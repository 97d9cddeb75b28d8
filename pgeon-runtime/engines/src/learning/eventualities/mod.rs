//! Learning where a loop is a model only if it fulfils its eventualities.
//!
//! The search goes in rounds, as in the breakpoint construction of Miyano and Hayashi. A round owes all that its first
//! world puts off, and follows those formulas down until each is fulfilled. Only between two rounds may a loop close.
//! An eventuality that is still owed gets a deadline, which `deadlines.rs` extends until it is met or never can be.

mod deadlines;
mod threads;

use super::jumps::Jump;
use super::{Learning, Verdict, covers};
use crate::branch::{Branch, Workspace};
use crate::found::Found;
use crate::plan::Part;
use deadlines::Deadlines;
use pgeon_core::deep;
use pgeon_core::evidence::{Edge, OpenBranch};
use pgeon_core::limits::Stop;
use pgeon_core::term::{Kind, Sort, Sym, Symbol};
use pgeon_sat::{Core, Var};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use threads::Threads;

/// The node of a branch's model, or the formulas that close it.
type Outcome = Result<usize, Core>;

/// What a round still owes at a world.
#[derive(Clone, Default)]
struct Debt {
    /// The formulas whose descendants are followed.
    owed: Vec<Var>,
    /// The eventualities and deadlines that have been unfolded at this world.
    unfolded: Vec<Var>,
    /// The steps since the last deadline. After more than there are formulas, no eventuality is still to come.
    age: usize,
    /// What is being unfolded is not owed, and so neither is what it brings. A round could never end if it were.
    is_extra: bool,
}

/// A world of the model, or one that may become so.
#[derive(Default)]
struct Node {
    branch: Vec<Var>,
    edges: Vec<(Rc<Jump>, usize)>,
    /// The same world, after an eventuality has been unfolded in it.
    refined: Option<usize>,
}

struct Rounds<'w, 'c> {
    learning: Learning<'w, 'c>,
    threads: Threads,
    deadlines: Deadlines,
    /// By their worlds' numbers.
    nodes: Vec<Node>,
    /// In the index of worlds, `owes(A)` says that a world answers for the debt `A`, and `start` that it starts a round.
    owes: Sym,
    start: Var,
}

/// Decides whether the star over a part's moves, with induction, can close `root`.
pub(crate) fn search(ws: &mut Workspace, part: &Part, root: &Branch) -> Result<Found, Stop> {
    // Plain learning is faster, and gives up when it meets an eventuality.
    match super::search(ws, part, root, None)? {
        Found::Undecided => {}
        found => return Ok(found),
    }
    let mut marker =
        |args: Vec<Sort>| ws.terms.declare(Symbol { name: String::new(), kind: Kind::Group, args, sort: Sort::OPAQUE });
    let (owes, start) = (marker(vec![Sort::OPAQUE]), marker(Vec::new()));
    let (start, threads) = (ws.terms.app(start, &[]), Threads::new(ws.calculus));
    let mut learning = Learning::new(ws, part, root, None)?;
    learning.follows_eventualities = true;
    let start = learning.encoding.var(learning.ws, start)?;
    let mut rounds = Rounds { learning, threads, deadlines: Deadlines::default(), nodes: Vec::new(), owes, start };
    Ok(match rounds.visit(rounds.learning.root.clone(), Debt::default())? {
        Ok(node) => Found::Open(rounds.countermodel(node)),
        Err(core) => rounds.learning.closed(&core),
    })
}

impl Rounds<'_, '_> {
    /// Decides the branch that a jump starts, from the index if it can.
    fn visit(&mut self, formulas: Vec<Var>, debt: Debt) -> Result<Outcome, Stop> {
        let Learning { ws, encoding, .. } = &mut self.learning;
        ws.budget.spend(1 + formulas.len() / 8)?;
        if self.deadlines.is_probing() {
            let has_deadline =
                debt.owed.iter().any(|&var| self.threads.has_deadline(&ws.terms, encoding.formulas[var as usize]));
            return if has_deadline { deep(|| self.decide(formulas, debt, false)) } else { Ok(Ok(0)) };
        }
        let (mut key, starts_round) = (formulas.clone(), debt.owed.is_empty());
        key.extend(starts_round.then_some(self.start));
        for &var in &debt.owed {
            let marker = ws.terms.app(self.owes, &[encoding.formulas[var as usize]]);
            key.push(encoding.var(ws, marker)?);
        }
        if let Some(world) = covers::covering(&mut self.learning.worlds, &self.learning.encoding, &key) {
            return Ok(Ok(self.learning.reuse(world) as usize));
        }
        if starts_round {
            return deep(|| self.decide(formulas, debt, true));
        }
        // A world within a round enters the index when it is done, so that no loop stays within one round.
        let unseen = self.learning.worlds.enter(Vec::new());
        let outcome = deep(|| self.decide(formulas, debt, false))?;
        let worlds = &mut self.learning.worlds;
        let Ok(node) = outcome else {
            worlds.withdraw(unseen);
            return Ok(outcome);
        };
        key.extend(&self.nodes[node].branch);
        let done = worlds.enter(self.learning.jumps.distinct(key.into_iter()));
        let number = done.id as usize;
        worlds.rely_on(unseen.id);
        worlds.leave_open(done, true);
        worlds.leave_open(unseen, true);
        self.set(number, Node { refined: Some(node), ..Node::default() });
        Ok(outcome)
    }

    fn set(&mut self, number: usize, node: Node) {
        self.nodes.resize_with(self.nodes.len().max(number + 1), Node::default);
        self.nodes[number] = node;
    }

    fn decide(&mut self, formulas: Vec<Var>, debt: Debt, starts_round: bool) -> Result<Outcome, Stop> {
        if !starts_round && let Some(outcome) = self.unfold_first(&formulas, &debt)? {
            return Ok(outcome);
        }
        self.learning.ws.statistics.branches += 1;
        let mut call = self.learning.encoding.solver.enter(formulas);
        let outcome = loop {
            self.learning.relieve();
            let branch = match self.learning.saturate(&mut call)? {
                Ok(branch) => branch,
                Err(Verdict::Closed(core)) => break Err(core),
                Err(_) => return Err(Stop::Cancelled),
            };
            let key = if starts_round { [&branch[..], &[self.start]].concat() } else { Vec::new() };
            let visit = self.learning.worlds.enter(key);
            let Some(node) = self.expand(branch, &debt, starts_round)? else {
                self.learning.worlds.withdraw(visit);
                continue;
            };
            let number = visit.id as usize;
            self.set(number, node);
            match self.deadlines.is_probing() {
                true => self.learning.worlds.withdraw(visit),
                false => self.learning.worlds.leave_open(visit, true),
            }
            break Ok(number);
        };
        self.learning.encoding.solver.leave(call);
        Ok(outcome)
    }

    /// The node of a saturated branch. If there is none, a new clause rules the branch out.
    fn expand(&mut self, branch: Vec<Var>, debt: &Debt, starts_round: bool) -> Result<Option<Node>, Stop> {
        let Learning { ws, encoding, .. } = &mut self.learning;
        let roots = if starts_round { &branch } else { &debt.owed };
        let debt =
            Debt { owed: self.threads.follow(&ws.terms, encoding, &branch, roots, &debt.unfolded), ..debt.clone() };
        match self.unfold_later(&branch, (roots, &debt), starts_round)? {
            Some(Ok(node)) => return Ok(Some(Node { branch, edges: Vec::new(), refined: Some(node) })),
            Some(Err(core)) => {
                self.learn(&core);
                return Ok(None);
            }
            None => {}
        }
        let Learning { ws, encoding, jumps, part, .. } = &mut self.learning;
        let (mut jumps, mut edges) = (jumps.from(ws, encoding, &part.moves, &branch)?.0, Vec::new());
        // A jump with a formula that is owed may answer for the others.
        let is_owed = |jump: &Jump| jump.premises.iter().any(|var| debt.owed.binary_search(var).is_ok());
        jumps.sort_by_key(|jump| (std::cmp::Reverse(jump.urgency.get()), !is_owed(jump)));
        for jump in jumps {
            let Some(target) = self.follow(&jump, &branch, &debt)? else { return Ok(None) };
            edges.push((jump, target));
        }
        Ok(Some(Node { branch, edges, refined: None }))
    }

    fn learn(&mut self, core: &Core) {
        self.learning.encoding.solver.add(&core.vars, &[], core.step, self.learning.ws.calculus.rules.len());
    }

    /// The node of the first branch of a jump that stays open. If none does, a new clause says so.
    fn follow(&mut self, jump: &Jump, branch: &[Var], debt: &Debt) -> Result<Option<usize>, Stop> {
        let Learning { ws, encoding, jumps, .. } = &mut self.learning;
        let (carried, mut cores) = (jumps.carried(ws, encoding, jump.tails, branch)?, Vec::new());
        ws.applied(jump.instance.rule, &jump.instance.premises);
        // Saved phases would keep each duty for ever, and a loop is found sooner with fewer.
        carried
            .iter()
            .map(|it| it.source)
            .chain(jump.premises.iter().copied())
            .for_each(|var| encoding.solver.penalise(var, 1));
        let is_owed = |var: &Var| debt.owed.binary_search(var).is_ok();
        for number in 0..jump.fixed.len() {
            let Learning { ws, encoding, jumps, .. } = &mut self.learning;
            let own = jump.fixed[number].iter().copied().filter(|_| jump.premises.iter().any(is_owed));
            let taken =
                carried.iter().filter(|it| jump.takes(it, number) && it.var != it.source && is_owed(&it.source));
            let mut owed = jumps.distinct(own.chain(taken.map(|it| it.var)));
            owed.retain(|&var| debt.age <= encoding.formulas.len() && self.threads.goes_on(&ws.terms, encoding, var));
            let formulas = jumps.start(jump, number, &carried, false);
            let formulas = jumps.distinct(owed.iter().copied().chain(formulas));
            let age = if owed.is_empty() { 0 } else { debt.age + 1 };
            match self.visit(formulas, Debt { owed, age, ..Debt::default() })? {
                Ok(node) => return Ok(Some(node)),
                Err(core) => cores.push(core),
            }
        }
        self.learning.learn(jump, &jump.used(&carried, &cores), &cores).map(|()| None)
    }

    fn countermodel(&mut self, root: usize) -> Vec<OpenBranch> {
        let Learning { ws, encoding, .. } = &mut self.learning;
        if !ws.keeps_open {
            return Vec::new();
        }
        (ws.found_open)(&ws.terms, &mut ws.budget);
        let last = |node: usize| std::iter::successors(Some(node), |&it| self.nodes[it].refined).last().unwrap_or(node);
        let (mut branches, mut waiting) = (FxHashMap::default(), vec![last(root)]);
        while let Some(number) = waiting.pop() {
            if branches.contains_key(&number) {
                continue;
            }
            let formulas = self.nodes[number].branch.iter().map(|&var| encoding.formulas[var as usize]);
            let formulas = formulas.filter(|&it| ws.terms.kind(it) != Kind::Group).collect::<Vec<_>>();
            let mut plain = |terms: &[_]| {
                terms.iter().map(|&it| self.threads.without_deadlines(&mut ws.terms, it)).collect::<Vec<_>>()
            };
            let edge = |(jump, target): &(Rc<Jump>, usize)| Edge {
                rule: jump.instance.rule,
                premises: plain(&jump.instance.premises),
                target: last(*target),
            };
            let edges: Vec<Edge> = self.nodes[number].edges.iter().map(edge).collect();
            waiting.extend(edges.iter().map(|edge| edge.target));
            let (mut formulas, mut seen) = (plain(&formulas), rustc_hash::FxHashSet::default());
            formulas.retain(|&formula| seen.insert(formula));
            branches.insert(number, OpenBranch { formulas, edges });
        }
        OpenBranch::reachable(last(root), branches)
    }
}
