//! The stream of each operator of the strategy language.

use super::exhaust::Exhaustion;
use crate::stream::{Poll, Stream};
use pgeon_core::calculus::Strategy;
use pgeon_core::limits::Stop;
use pgeon_core::rules::RuleId;
use pgeon_engines::branch::{Branch, Matches, State, Workspace};
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

pub(super) type States<'w> = Stream<'w, State>;

/// How a star goes through the states that it reaches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stars {
    /// In the paper's order, and with the paper's repetitions.
    Literal,
    /// It visits each state once.
    EachOnce,
}

/// What all the streams of one search share.
pub(super) struct Context<'w, 'c> {
    pub ws: RefCell<&'w mut Workspace<'c>>,
    /// Set when a limit is met inside a stream, which then stays silent.
    pub stop: Cell<Option<Stop>>,
    /// The state with the longest derivation so far.
    pub furthest: RefCell<State>,
}

impl<'w, 'c> Context<'w, 'c> {
    /// The states that a strategy leads to from `state`.
    pub fn run(self: &Rc<Self>, strategy: &Arc<Strategy>, state: State, stars: Stars) -> States<'w> {
        let later = |strategy: &Arc<Strategy>| {
            let context = self.clone();
            let strategy = strategy.clone();
            move |state: State| context.run(&strategy, state, stars)
        };
        pgeon_core::deep(|| match &**strategy {
            Strategy::Id => Stream::of([state]),
            Strategy::Fail => Stream::empty(),
            Strategy::Rule(rule) => self.rule(*rule, state),
            Strategy::Exhaust(rules) => {
                let mut exhaustion = Exhaustion::new(self.ws.borrow().calculus, rules, state);
                self.limited(move |ws| exhaustion.poll(ws))
            }
            Strategy::Call(number) => {
                let named = &self.ws.borrow().calculus.strategies[*number];
                self.ws.borrow().trace(&format!("enter {}", named.name), &[]);
                let run = later(&named.strategy);
                Stream::defer(move || run(state))
            }
            Strategy::Then(first, second) => self.run(first, state, stars).bind(later(second)),
            Strategy::FairThen(first, second) => self.run(first, state, stars).fair_bind(later(second)),
            Strategy::OrElse(first, second) => {
                let run = later(second);
                self.run(first, state.clone(), stars).or_else(move || run(state))
            }
            Strategy::FairOr(first, second) => {
                self.run(first, state.clone(), stars).fair_or(self.run(second, state, stars))
            }
            Strategy::Star(body) if stars == Stars::Literal => Stream::star(state, Rc::new(later(body))),
            Strategy::Star(body) => Stream::reach(state, later(body), |state| {
                state.branches.iter().map(|branch| branch.sorted()).collect::<Vec<Branch>>()
            }),
        })
    }

    /// The state after each application of a rule. No premise is matched before the first poll.
    fn rule(self: &Rc<Self>, rule: RuleId, state: State) -> States<'w> {
        let mut cursor = None;
        self.limited(move |ws| {
            let branches = state.formulas();
            let matches = match &mut cursor {
                Some(matches) => matches,
                None => cursor.insert(Matches::new(ws, rule, &branches, false, false)?),
            };
            Ok(match matches.poll(ws, &branches)? {
                Poll::Item(application) => state.after(ws, &application).map_or(Poll::Working, Poll::Item),
                Poll::Working => Poll::Working,
                Poll::End => Poll::End,
            })
        })
    }

    /// A stream whose work can meet a limit.
    fn limited(
        self: &Rc<Self>,
        mut work: impl FnMut(&mut Workspace<'c>) -> Result<Poll<State>, Stop> + 'w,
    ) -> States<'w> {
        let context = self.clone();
        Stream::new(move || {
            let answer = work(&mut context.ws.borrow_mut()).unwrap_or_else(|stop| {
                context.stop.set(Some(stop));
                Poll::Working
            });
            if let Poll::Item(state) = &answer
                && state.depth > context.furthest.borrow().depth
            {
                context.furthest.replace(state.clone());
            }
            answer
        })
    }
}
