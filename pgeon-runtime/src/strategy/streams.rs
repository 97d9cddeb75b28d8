//! The literal meaning of a strategy: a function from a state to a stream of states.

use crate::stream::{Poll, Stream};
use pgeon_core::calculus::Strategy;
use pgeon_core::evidence::{Derivation, OpenBranch, Proof};
use pgeon_core::limits::Stop;
use pgeon_core::rules::{Effect, Generator, RuleId};
use pgeon_core::term::{Sort, Term};
use pgeon_engines::Found;
use pgeon_engines::branch::{Application, Branch, Instance, Matches, State, Surroundings, Workspace};
use std::cell::{Cell, RefCell, RefMut};
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

struct Context<'w, 'c> {
    ws: RefCell<&'w mut Workspace<'c>>,
    /// Set when a limit is met inside a stream, which then stays silent.
    stop: Cell<Option<Stop>>,
    /// The state with the longest derivation so far.
    furthest: RefCell<State>,
}

type States<'w> = Stream<'w, State>;

impl<'w, 'c> Context<'w, 'c> {
    /// With `literal`, stars keep the paper's order and repetitions.
    fn run(self: &Rc<Self>, strategy: &Arc<Strategy>, state: State, literal: bool) -> States<'w> {
        let later = |strategy: &Arc<Strategy>| {
            let (context, strategy) = (self.clone(), strategy.clone());
            move |state: State| context.run(&strategy, state, literal)
        };
        pgeon_core::deep(|| match &**strategy {
            Strategy::Id => Stream::of([state]),
            Strategy::Fail => Stream::empty(),
            Strategy::Rule(rule) => self.rule(*rule, state),
            Strategy::Exhaust(rules) => self.exhaust(rules.clone(), state),
            Strategy::Call(number) => {
                let named = &self.ws.borrow().calculus.strategies[*number];
                self.ws.borrow().trace(&format!("enter {}", named.name), &[]);
                let run = later(&named.strategy);
                Stream::defer(move || run(state))
            }
            Strategy::Then(first, second) => self.run(first, state, literal).bind(later(second)),
            Strategy::FairThen(first, second) => self.run(first, state, literal).fair_bind(later(second)),
            Strategy::OrElse(first, second) => {
                let run = later(second);
                self.run(first, state.clone(), literal).or_else(move || run(state))
            }
            Strategy::FairOr(first, second) => {
                self.run(first, state.clone(), literal).fair_or(self.run(second, state, literal))
            }
            Strategy::Star(body) if literal => Stream::star(state, Rc::new(later(body))),
            Strategy::Star(body) => Stream::reach(state, later(body), |state| {
                state.branches.iter().map(|branch| branch.sorted()).collect::<Vec<Branch>>()
            }),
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

    /// Premise-keeping rules go once over the matches that the state has now, and then the others until none is left.
    fn exhaust(self: &Rc<Self>, rules: Vec<RuleId>, state: State) -> States<'w> {
        let calculus = self.ws.borrow().calculus;
        let (keeping, others): (Vec<RuleId>, _) =
            rules.into_iter().partition(|rule| calculus.rules[rule.0].effect == Effect::Keep);
        let (start, mut keeping, mut current) = (state.depth, Some(keeping), Some(state));
        self.limited(move |ws| {
            let Some(state) = &mut current else { return Ok(Poll::End) };
            if let Some(keeping) = keeping.take() {
                *state = apply_to_each(ws, &keeping, state)?;
            }
            for &rule in &others {
                let branches = state.formulas();
                let matches = Matches::new(ws, rule, &branches, false, false)?;
                if let Some((_, next)) = first_application(ws, matches, state)? {
                    *state = next;
                    return Ok(Poll::Working);
                }
            }
            Ok(current.take().filter(|state| state.depth > start).map_or(Poll::End, Poll::Item))
        })
    }
}

/// Literal streams join in after this much work, so that small problems never meet them.
const HEAD_START: u64 = 20_000;

/// The states of a strategy's stream, one poll at a time.
pub(super) struct Walk<'w, 'c> {
    context: Rc<Context<'w, 'c>>,
    start: State,
    states: States<'w>,
    /// Literal streams that get half of the work, in turns. The flag says that only a closed state counts.
    companions: VecDeque<(States<'w>, bool)>,
    their_work: u64,
}

impl<'w, 'c> Walk<'w, 'c> {
    pub fn new(ws: &'w mut Workspace<'c>, strategy: &Arc<Strategy>, root: Branch, literal: bool) -> Self {
        let start = State::new(root);
        let furthest = RefCell::new(start.clone());
        let context = Rc::new(Context { ws: RefCell::new(ws), stop: Cell::new(None), furthest });
        Walk {
            states: context.run(strategy, start.clone(), literal),
            context,
            start,
            companions: VecDeque::new(),
            their_work: 0,
        }
    }

    /// Unless the user has chosen the engine, takes states from this strategy's literal stream too: all, or only a
    /// closed one. Its order may meet one far sooner than any other.
    pub fn beside(mut self, strategy: &Arc<Strategy>, only_closed: bool) -> Self {
        let is_free = self.workspace().options.engine.is_none();
        let (context, strategy, start) = (self.context.clone(), strategy.clone(), self.start.clone());
        self.companions
            .extend(is_free.then(|| (Stream::defer(move || context.run(&strategy, start, true)), only_closed)));
        self
    }

    pub fn workspace(&self) -> RefMut<'_, &'w mut Workspace<'c>> {
        self.context.ws.borrow_mut()
    }

    pub fn poll(&mut self) -> Result<Poll<State>, Stop> {
        let before = self.workspace().budget.spent();
        let is_crowded = self.workspace().budget.take_pressure();
        self.companions.retain(|_| !is_crowded);
        let companion = (before > HEAD_START + 2 * self.their_work).then(|| self.companions.pop_front()).flatten();
        let is_own = companion.is_none();
        let answer = match companion {
            None => self.states.poll(),
            Some((mut states, only_closed)) => {
                let answer = states.poll();
                self.companions.extend((!matches!(answer, Poll::End)).then_some((states, only_closed)));
                match answer {
                    Poll::Item(state) if state.branches.is_empty() || !only_closed => Poll::Item(state),
                    _ => Poll::Working,
                }
            }
        };
        // A state is copied and compared as a whole.
        let size = if let Poll::Item(state) = &answer { state.formulas().iter().map(|it| it.len()).sum() } else { 0 };
        self.context.stop.get().map_or_else(|| self.workspace().budget.spend(16 + size), Err)?;
        self.their_work += if is_own { 0 } else { self.context.ws.borrow().budget.spent() - before };
        Ok(answer)
    }
}

fn first_application(
    ws: &mut Workspace,
    mut matches: Matches,
    state: &State,
) -> Result<Option<(Application, State)>, Stop> {
    let branches = state.formulas();
    loop {
        match matches.poll(ws, &branches)? {
            Poll::Item(application) => {
                if let Some(next) = state.after(ws, &application) {
                    return Ok(Some((application, next)));
                }
            }
            Poll::Working => {}
            Poll::End => return Ok(None),
        }
    }
}

/// Applies each match of premise-keeping rules once, on every branch that its own branch has become by then.
fn apply_to_each(ws: &mut Workspace, rules: &[RuleId], start: &State) -> Result<State, Stop> {
    let mut state = start.clone();
    let branches = start.formulas();
    // For each branch of `state`, the branch of `start` that it comes from.
    let mut origins: Vec<usize> = (0..branches.len()).collect();
    for &rule in rules {
        let endless = ws.rule(rule).enumerates();
        for mut matches in Matches::new(ws, rule, &branches, false, false)?.split() {
            loop {
                let mut application = match matches.poll(ws, &branches)? {
                    Poll::Item(application) => application,
                    Poll::Working => continue,
                    Poll::End => break,
                };
                let (origin, before) = (application.branches[0], state.depth);
                let targets: Vec<usize> = (0..origins.len()).rev().filter(|&it| origins[it] == origin).collect();
                for target in targets {
                    // Each match of a rule that splits can double the branches, and each step copies their list.
                    ws.budget.spend(origins.len())?;
                    application.branches[0] = target;
                    if still_applies(ws, &application.instance, &state.branches[target].formulas)?
                        && let Some(next) = state.after(ws, &application)
                    {
                        origins.splice(target..=target, application.results.iter().map(|_| origin));
                        state = next;
                        application = renewed(ws, application)?;
                    }
                }
                // Of the infinitely many terms of `@term()`, a match takes the first that gives something new.
                if endless && state.depth > before {
                    break;
                }
            }
        }
    }
    Ok(state)
}

/// Whether an instance that was found earlier meets its conditions on a branch now. One that asks for a formula to be
/// absent may not.
fn still_applies(ws: &mut Workspace, instance: &Instance, branch: &[Term]) -> Result<bool, Stop> {
    if !ws.rule(instance.rule).asks_absence() {
        return Ok(true);
    }
    let mut instances = Vec::new();
    let again = Instance::new(instance.rule, instance.env.clone(), &instance.premises);
    again.solve(ws, &mut Later { values: &instance.values, branch }, 0, &mut instances)?;
    Ok(!instances.is_empty())
}

/// A branch, with the values that an instance's generators gave on an earlier form of it.
struct Later<'a> {
    values: &'a [Term],
    branch: &'a [Term],
}

impl Surroundings for Later<'_> {
    fn contains(&self, formula: Term) -> bool {
        self.branch.contains(&formula)
    }

    fn formulas(&self) -> Vec<Term> {
        self.branch.to_vec()
    }

    fn supply(&mut self, _: &mut Workspace, _: Sort, _: &Generator, new: &Instance) -> Option<Term> {
        self.values.get(new.values.len()).copied()
    }
}

/// The same application with new symbols of its own, for use on another branch.
fn renewed(ws: &mut Workspace, mut application: Application) -> Result<Application, Stop> {
    let old = &application.instance;
    if ws.rule(old.rule).invents() {
        let mut instances = Vec::new();
        let again = Instance::new(old.rule, old.env.clone(), &old.premises);
        again.solve(ws, &mut Again(old), 0, &mut instances)?;
        if let Some(instance) = instances.into_iter().next()
            && let Some(results) = instance.conclusions(ws, &[])?
        {
            (application.instance, application.results) = (instance, results);
        }
    }
    Ok(application)
}

/// Repeats the choices of an earlier instance, except for its new symbols.
struct Again<'i>(&'i Instance);

impl Surroundings for Again<'_> {
    fn contains(&self, formula: Term) -> bool {
        self.0.required.contains(&formula)
    }

    fn formulas(&self) -> Vec<Term> {
        Vec::new()
    }

    fn supply(&mut self, _: &mut Workspace, _: Sort, generator: &Generator, new: &Instance) -> Option<Term> {
        self.0.values.get(new.values.len()).copied().filter(|_| !generator.invents())
    }
}

/// Looks for a closed state in the strategy's stream.
pub(super) fn search(ws: &mut Workspace, strategy: &Arc<Strategy>, root: Branch, literal: bool) -> Result<Found, Stop> {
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
