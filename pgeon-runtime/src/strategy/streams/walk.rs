//! Takes the states of a strategy's stream one at a time, within the limits.

use super::meaning::{Context, Stars, States};
use crate::stream::{Poll, Stream};
use pgeon_core::calculus::Strategy;
use pgeon_core::evidence::{Derivation, OpenBranch, Proof};
use pgeon_core::limits::Stop;
use pgeon_core::term::Term;
use pgeon_engines::Found;
use pgeon_engines::branch::{Branch, State, Workspace};
use std::cell::{Cell, RefCell, RefMut};
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

/// Companions join in after this much work, so that small problems never meet them.
const HEAD_START: u64 = 20_000;
/// After that they get one part in this many: a problem that either order solves then takes at most twice as long.
const PARTS_OF_WORK: u64 = 2;
/// The work of a poll apart from its rules. It passes through a closure for each operator on its way.
const WORK_PER_POLL: usize = 16;

/// A literal stream that runs beside the main one. Its order may meet a closed state far sooner.
struct Companion<'w> {
    states: States<'w>,
    /// Whether its open states are of no use.
    only_closed: bool,
}

/// The states of a strategy's stream, one poll at a time.
pub(in crate::strategy) struct Walk<'w, 'c> {
    context: Rc<Context<'w, 'c>>,
    start: State,
    states: States<'w>,
    /// In the order of their turns.
    companions: VecDeque<Companion<'w>>,
    work_of_companions: u64,
}

impl<'w, 'c> Walk<'w, 'c> {
    /// With `literal`, stars keep the paper's order and repetitions.
    pub fn new(ws: &'w mut Workspace<'c>, strategy: &Arc<Strategy>, root: Branch, literal: bool) -> Self {
        let start = State::new(root);
        let furthest = RefCell::new(start.clone());
        let context = Rc::new(Context { ws: RefCell::new(ws), stop: Cell::new(None), furthest });
        let stars = if literal { Stars::Literal } else { Stars::EachOnce };
        let states = context.run(strategy, start.clone(), stars);
        Walk { context, start, states, companions: VecDeque::new(), work_of_companions: 0 }
    }

    /// Unless the user has chosen the engine, adds this strategy's literal stream as a companion.
    pub fn beside(mut self, strategy: &Arc<Strategy>, only_closed: bool) -> Self {
        if self.workspace().options.engine.is_none() {
            let context = self.context.clone();
            let strategy = strategy.clone();
            let start = self.start.clone();
            let states = Stream::defer(move || context.run(&strategy, start, Stars::Literal));
            self.companions.push_back(Companion { states, only_closed });
        }
        self
    }

    /// The workspace, which must be given back before the next poll.
    pub fn workspace(&self) -> RefMut<'_, &'w mut Workspace<'c>> {
        self.context.ws.borrow_mut()
    }

    /// Does a bounded amount of work on the stream whose turn it is. Only the main stream can end the walk.
    pub fn poll(&mut self) -> Result<Poll<State>, Stop> {
        let before = self.workspace().budget.spent();
        if self.workspace().budget.take_pressure() {
            self.companions.clear();
        }
        if before > HEAD_START + PARTS_OF_WORK * self.work_of_companions
            && let Some(companion) = self.companions.pop_front()
        {
            let answer = self.poll_companion(companion);
            self.pay_for(&answer)?;
            let after = self.workspace().budget.spent();
            self.work_of_companions += after - before;
            return Ok(answer);
        }
        let answer = self.states.poll();
        self.pay_for(&answer)?;
        Ok(answer)
    }

    fn poll_companion(&mut self, mut companion: Companion<'w>) -> Poll<State> {
        let answer = match companion.states.poll() {
            Poll::Item(state) if state.branches.is_empty() || !companion.only_closed => Poll::Item(state),
            Poll::Item(_) | Poll::Working => Poll::Working,
            Poll::End => return Poll::Working,
        };
        self.companions.push_back(companion);
        answer
    }

    /// Counts the work of a poll, and fails if that or the poll itself has met a limit.
    fn pay_for(&self, answer: &Poll<State>) -> Result<(), Stop> {
        if let Some(stop) = self.context.stop.get() {
            return Err(stop);
        }
        // A state is copied and compared as a whole.
        let size = match answer {
            Poll::Item(state) => state.branches.iter().map(|branch| branch.formulas.len()).sum(),
            Poll::Working | Poll::End => 0,
        };
        self.workspace().budget.spend(WORK_PER_POLL + size)
    }
}

/// Looks for a closed state in the strategy's stream. Without one, the furthest state gives the open branch.
pub(crate) fn search(ws: &mut Workspace, strategy: &Arc<Strategy>, root: Branch, literal: bool) -> Result<Found, Stop> {
    let mut walk = Walk::new(ws, strategy, root, literal).beside(strategy, true);
    loop {
        match walk.poll()? {
            Poll::Item(state) if state.branches.is_empty() => {
                let main = walk.workspace().recorder.sequence(state.last);
                return Ok(Found::Closed(Proof::Tableau(Derivation { lemmas: Vec::new(), main })));
            }
            Poll::Item(_) | Poll::Working => {}
            Poll::End => {
                let formulas = walk.context.furthest.borrow().branches.first().map(|branch| branch.formulas.clone());
                return Ok(Found::Open(vec![OpenBranch { formulas: formulas.unwrap_or_default(), edges: Vec::new() }]));
            }
        }
    }
}

/// Hands the branches of each state in the strategy's stream to `visit`, until it answers `false`. Says whether the
/// stream ended.
pub(crate) fn enumerate(
    ws: &mut Workspace,
    strategy: &Arc<Strategy>,
    root: Branch,
    mut visit: impl FnMut(&Workspace, &[&[Term]]) -> bool,
) -> Result<bool, Stop> {
    let mut walk = Walk::new(ws, strategy, root, true);
    loop {
        match walk.poll()? {
            Poll::Item(state) if !visit(&walk.workspace(), &state.formulas()) => return Ok(false),
            Poll::Item(_) | Poll::Working => {}
            Poll::End => return Ok(true),
        }
    }
}
