//! The operator that applies some rules as far as they go. Those that keep their premises go once over the matches
//! that the state has at first. The others follow until none applies.

use crate::stream::Poll;
use pgeon_core::calculus::Calculus;
use pgeon_core::limits::Stop;
use pgeon_core::rules::{Effect, Generator, RuleId};
use pgeon_core::term::{Sort, Term};
use pgeon_engines::branch::{Application, Instance, Matches, State, Surroundings, Workspace};

/// One run of the operator. It yields the last state, unless no rule has applied at all.
pub(super) struct Exhaustion {
    /// The rules that keep their premises, until they have had their one pass.
    keeping: Option<Vec<RuleId>>,
    others: Vec<RuleId>,
    /// The state so far, until it has been yielded.
    current: Option<State>,
    first_depth: usize,
}

impl Exhaustion {
    pub fn new(calculus: &Calculus, rules: &[RuleId], state: State) -> Self {
        let (keeping, others) = rules.iter().partition(|rule| calculus.rules[rule.0].effect == Effect::Keep);
        Exhaustion { keeping: Some(keeping), others, first_depth: state.depth, current: Some(state) }
    }

    /// Makes the next application of the first rule that has one.
    pub fn poll(&mut self, ws: &mut Workspace) -> Result<Poll<State>, Stop> {
        let Some(state) = &mut self.current else { return Ok(Poll::End) };
        if let Some(keeping) = self.keeping.take() {
            *state = apply_to_each(ws, &keeping, state)?;
        }
        for &rule in &self.others {
            if let Some(next) = after_first_application(ws, rule, state)? {
                *state = next;
                return Ok(Poll::Working);
            }
        }
        match self.current.take() {
            Some(state) if state.depth > self.first_depth => Ok(Poll::Item(state)),
            _ => Ok(Poll::End),
        }
    }
}

fn next_application(ws: &mut Workspace, matches: &mut Matches, on: &[&[Term]]) -> Result<Option<Application>, Stop> {
    loop {
        match matches.poll(ws, on)? {
            Poll::Item(application) => return Ok(Some(application)),
            Poll::Working => {}
            Poll::End => return Ok(None),
        }
    }
}

fn after_first_application(ws: &mut Workspace, rule: RuleId, state: &State) -> Result<Option<State>, Stop> {
    let branches = state.formulas();
    let mut matches = Matches::new(ws, rule, &branches, false, false)?;
    while let Some(application) = next_application(ws, &mut matches, &branches)? {
        if let Some(next) = state.after(ws, &application) {
            return Ok(Some(next));
        }
    }
    Ok(None)
}

/// Applies each match of premise-keeping rules once, on every branch that its own branch has become by then.
fn apply_to_each(ws: &mut Workspace, rules: &[RuleId], start: &State) -> Result<State, Stop> {
    let branches = start.formulas();
    let mut pass = Pass { state: start.clone(), origins: (0..branches.len()).collect() };
    for &rule in rules {
        let is_endless = ws.rule(rule).enumerates();
        for mut matches in Matches::new(ws, rule, &branches, false, false)?.split() {
            while let Some(application) = next_application(ws, &mut matches, &branches)? {
                let depth = pass.state.depth;
                pass.apply_to_descendants(ws, application)?;
                // Of the infinitely many terms of `@term()`, a match takes the first that gives something new.
                if is_endless && pass.state.depth > depth {
                    break;
                }
            }
        }
    }
    Ok(pass.state)
}

/// The pass of the premise-keeping rules, as far as it has come.
struct Pass {
    state: State,
    /// For each branch of `state`, the branch of the first state that it comes from.
    origins: Vec<usize>,
}

impl Pass {
    /// Makes an application that was found in the first state on each branch that comes from its own.
    fn apply_to_descendants(&mut self, ws: &mut Workspace, mut application: Application) -> Result<(), Stop> {
        let origin = application.branches[0];
        // From right to left, so that a split does not move the branches that are still to come.
        for target in (0..self.origins.len()).rev() {
            if self.origins[target] != origin {
                continue;
            }
            // Each match of a rule that splits can double the branches, and each step copies their list.
            ws.budget.spend(self.origins.len())?;
            application.branches[0] = target;
            if still_applies(ws, &application.instance, &self.state.branches[target].formulas)?
                && let Some(next) = self.state.after(ws, &application)
            {
                self.origins.splice(target..=target, std::iter::repeat_n(origin, application.results.len()));
                self.state = next;
                debug_assert_eq!(self.origins.len(), self.state.branches.len(), "each branch has its origin");
                renew_symbols(ws, &mut application)?;
            }
        }
        Ok(())
    }
}

/// The first way to meet the `where` block of an earlier instance again, in other surroundings.
fn solve_again(ws: &mut Workspace, old: &Instance, branch: &mut dyn Surroundings) -> Result<Option<Instance>, Stop> {
    let mut instances = Vec::new();
    Instance::new(old.rule, old.env.clone(), &old.premises).solve(ws, branch, 0, &mut instances)?;
    Ok(instances.into_iter().next())
}

/// Whether an instance that was found earlier meets its conditions on a branch now. One that asks for a formula to be
/// absent may not.
fn still_applies(ws: &mut Workspace, instance: &Instance, branch: &[Term]) -> Result<bool, Stop> {
    if !ws.rule(instance.rule).asks_absence() {
        return Ok(true);
    }
    Ok(solve_again(ws, instance, &mut Later { values: &instance.values, branch })?.is_some())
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

/// Gives an application new symbols of its own, for use on another branch.
fn renew_symbols(ws: &mut Workspace, application: &mut Application) -> Result<(), Stop> {
    let old = &application.instance;
    if ws.rule(old.rule).invents()
        && let Some(instance) = solve_again(ws, old, &mut Again { old })?
        && let Some(results) = instance.conclusions(ws, &[])?
    {
        application.instance = instance;
        application.results = results;
    }
    Ok(())
}

/// Repeats the choices of an earlier instance, except for its new symbols.
struct Again<'i> {
    old: &'i Instance,
}

impl Surroundings for Again<'_> {
    fn contains(&self, formula: Term) -> bool {
        self.old.required.contains(&formula)
    }

    fn formulas(&self) -> Vec<Term> {
        Vec::new()
    }

    fn supply(&mut self, _: &mut Workspace, _: Sort, generator: &Generator, new: &Instance) -> Option<Term> {
        if generator.invents() { None } else { self.old.values.get(new.values.len()).copied() }
    }
}
