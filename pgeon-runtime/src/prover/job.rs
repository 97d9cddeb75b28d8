//! One search: a part of the strategy under its engine, or under a helper.

use super::outcome::{Answer, Outcome};
use crate::strategy;
use pgeon_core::calculus::Input;
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::term::{Term, Terms};
use pgeon_engines::Found;
use pgeon_engines::branch::{Branch, Workspace};
use pgeon_engines::countermodel::Countermodel;
use pgeon_engines::models::Examiner;
use pgeon_engines::options::Options;
use pgeon_engines::plan::{Engine, Helper, Part};
use pgeon_engines::program::Program;
use pgeon_formats::Problem;
use std::cell::RefCell;
use std::sync::Arc;

/// The stack of a helper. Its terms are bounded, so that it need not check at each level.
const HELPER_STACK: usize = 32 << 20;

/// What all searches for one problem have in common.
#[derive(Clone, Copy)]
pub(super) struct Task<'t> {
    pub program: &'t Arc<Program>,
    pub problem: &'t Problem,
    pub options: &'t Options,
}

/// A part, and what runs it.
#[derive(Clone, Copy)]
pub(super) struct Job<'p> {
    /// The part's place in its portfolio.
    pub place: usize,
    pub part: &'p Part,
    pub engine: Engine,
    pub helper: Option<Helper>,
}

/// How a job ended.
pub(super) struct Finished<'p> {
    pub job: Job<'p>,
    pub outcome: Outcome<'static>,
    /// The search ran to its end, and says that the part's stream holds no closed state.
    pub says_open: bool,
}

impl Finished<'_> {
    /// What searched, for a message.
    pub fn searcher(&self) -> &'static str {
        match (self.job.helper, self.outcome.engine) {
            (Some(helper), _) => helper.name,
            (None, Engine::Learning) => "the learning engine",
            (None, Engine::Search | Engine::Unification) => "the search engine",
            (None, Engine::Streams | Engine::Reference) => "the stream engine",
        }
    }
}

/// Why an open answer shows nothing, if the way in which the search ended says so.
fn doubt(found: &Found) -> Option<&'static str> {
    match found {
        Found::Exhausted | Found::Undecided => Some("the search ended with free variables on an open branch"),
        Found::Looping => Some("only the learning engine follows eventualities: see `pgeon explain`"),
        Found::Hidden => Some("the rules close it, and `||` hides one that the proof needs: write `&|`"),
        Found::Unconfirmed => Some("the game closes it by a loop that no induction confirms"),
        Found::Closed(_) | Found::Open(_) | Found::Unread(_) => None,
    }
}

/// Of the problem's formulas after rewriting, those that say what is to be proved.
fn goals(problem: &Problem, normal: &[Term]) -> Vec<Term> {
    let conjectures = problem.givens.iter().filter(|given| given.role == Input::Conjecture);
    let places = conjectures.flat_map(|given| given.entries.clone()).chain(problem.hypotheses.iter().copied());
    places.filter_map(|place| normal.get(place).copied()).collect()
}

impl<'p> Job<'p> {
    /// Searches. `on_open` is called if the answer is "open" before the open branches are read off.
    pub fn run(mut self, task: Task, terms: Terms, budget: Budget, on_open: &dyn Fn()) -> Finished<'p> {
        let Task { program, problem, options } = task;
        let examiner = RefCell::new(Examiner::new(program, problem, options.countermodel));
        let found_open = |terms: &Terms, budget: &mut Budget| {
            on_open();
            examiner.borrow_mut().as_mut().map_or(usize::MAX, |examiner| examiner.prepare(terms, budget))
        };
        if !self.fits(&terms, &problem.formulas) {
            self.engine = Engine::Streams;
        }
        let contexts = &self.part.presentation.contexts;
        let is_without_contexts = self.is_fast() && !contexts.is_empty();
        let seen = if is_without_contexts { Arc::new(program.without_contexts(contexts)) } else { program.clone() };
        let mut ws = Workspace::new(&seen, options, terms);
        ws.keeps_open |= examiner.borrow().is_some();
        ws.found_open = &found_open;
        ws.budget = budget;
        let mut finished = self.search(task, &seen, ws, &examiner);
        finished.outcome.is_without_contexts = is_without_contexts;
        finished
    }

    fn is_fast(&self) -> bool {
        !matches!(self.engine, Engine::Streams | Engine::Reference)
    }

    /// Whether the problem is of the form that the engine's plan takes for granted.
    fn fits(&self, terms: &Terms, formulas: &[Term]) -> bool {
        let heads = &self.part.presentation.heads;
        !self.is_fast() || heads.is_empty() || formulas.iter().all(|&formula| heads.contains(&terms.head(formula)))
    }

    /// Decides the first branch. An engine that hands it to another changes `self.engine`.
    fn decide(&mut self, ws: &mut Workspace, root: Branch) -> Result<Found, Stop> {
        let Some(helper) = self.helper else { return strategy::run(ws, self.part, &mut self.engine, root) };
        // A helper relies on the plan, which does not hold for a problem that has been left to the streams.
        if !self.is_fast() {
            return Ok(Found::Undecided);
        }
        pgeon_core::with_stack(HELPER_STACK, || (helper.search)(ws, self.part, root))
    }

    fn search(
        mut self,
        Task { problem, options, .. }: Task,
        seen: &Arc<Program>,
        mut ws: Workspace,
        examiner: &RefCell<Option<Examiner>>,
    ) -> Finished<'p> {
        let mut normal = Vec::new();
        let mut root = Vec::new();
        let found = ws.start_from(&problem.formulas).and_then(|formulas| {
            ws.goals = goals(problem, &formulas);
            normal.clone_from(&formulas);
            let branch = Branch::new(formulas, ws.calculus.multiset);
            root.clone_from(&branch.formulas);
            self.decide(&mut ws, branch)
        });
        let found_open = matches!(found, Ok(Found::Open(_) | Found::Unread(_)));
        let mut doubt = found.as_ref().ok().and_then(doubt).or(self.part.doubt().filter(|_| found_open));
        let says_open = found_open && doubt.is_none();
        let unread = if let Ok(Found::Unread(stop)) = found { Some(stop) } else { None };
        let (answer, proof, mut branches) = match found {
            Ok(Found::Closed(proof)) => (Answer::Closed, options.proof.then_some(proof), Vec::new()),
            Ok(Found::Open(branches)) => (Answer::Open, None, branches),
            // `Answer` has no case for a helper that ends without one, and `prove_by_helper` documents this.
            Ok(Found::Undecided) if self.helper.is_some() => (Answer::Stopped(Stop::Cancelled), None, Vec::new()),
            Ok(_) => (Answer::Open, None, Vec::new()),
            Err(stop) => (Answer::Stopped(stop), None, Vec::new()),
        };
        let whole = if matches!(self.engine, Engine::Search | Engine::Learning) { &branches[..] } else { &[] };
        let model = match examiner.take() {
            Some(examiner) if answer == Answer::Open => {
                examiner.with_values(&ws.values).examine(&mut ws.terms, unread.map_or(Ok(whole), Err), &mut ws.budget)
            }
            _ => Countermodel::None,
        };
        // A model settles the matter whatever is claimed, but a strategy that the user picks may be meant to stop short.
        let is_claimed = self.part.complete;
        let is_shown = matches!(model, Countermodel::Checked { .. }) && (is_claimed || options.strategy.is_none());
        if matches!(model, Countermodel::Failed(_)) && is_claimed {
            doubt = doubt.or(Some("the calculus is incomplete"));
        }
        if !options.countermodel {
            branches.clear();
        }
        let outcome = Outcome {
            complete: is_shown || is_claimed && doubt.is_none(),
            doubt: if is_shown { None } else { doubt },
            normal,
            root,
            proof,
            branches,
            unread,
            model,
            ..Outcome::new(answer, self.engine, seen.clone(), ws)
        };
        Finished { job: self, outcome, says_open }
    }
}
