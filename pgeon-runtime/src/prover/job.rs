//! One search: a part of the strategy under its engine, or under a helper.

use super::countermodel::Examiner;
use super::{Answer, Countermodel, Outcome, normal_forms};
use crate::branch::{Branch, Workspace};
use crate::calculus::{Calculus, Engine, Input, Part};
use crate::engines::{self, Helper};
use crate::evidence::Found;
use crate::input::Problem;
use crate::limits::{Budget, Stop};
use crate::options::Options;
use crate::term::{Term, Terms};
use std::borrow::Cow;
use std::cell::RefCell;

/// The stack of a helper. Its terms are bounded, so that it need not check at each level.
const HELPER_STACK: usize = 32 << 20;

/// What all searches for one problem have in common.
#[derive(Clone, Copy)]
pub(super) struct Task<'t, 'c> {
    pub calculus: &'c Calculus,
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
pub(super) struct Finished<'p, 'c> {
    pub job: Job<'p>,
    pub outcome: Outcome<'c>,
    /// The search ran to its end, and says that the part's stream holds no closed state.
    pub says_open: bool,
}

impl Finished<'_, '_> {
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

impl<'p> Job<'p> {
    /// Searches. `on_open` is called if the answer is "open" before the open branches are read off.
    pub fn run<'c>(self, task: Task<'_, 'c>, terms: Terms, budget: Budget, on_open: &dyn Fn()) -> Finished<'p, 'c> {
        let Task { calculus, problem, options } = task;
        let examiner = RefCell::new(Examiner::new(calculus, problem, options.countermodel));
        let found_open = |terms: &Terms, budget: &mut Budget| {
            on_open();
            examiner.borrow_mut().as_mut().map_or(usize::MAX, |examiner| examiner.prepare(terms, budget))
        };
        let (seen, engine) = self.presented(calculus, &terms, &problem.formulas);
        let mut ws = Workspace::new(&seen, options, terms);
        ws.keeps_open |= examiner.borrow().is_some();
        ws.found_open = &found_open;
        ws.budget = budget;
        let mut finished = Job { engine, ..self }.search(task, ws, &examiner);
        finished.outcome.calculus = seen;
        finished
    }

    /// The calculus as the engine is to see it. If the problem is not of the form that the plan takes for granted,
    /// only the streams can run.
    fn presented<'c>(&self, calculus: &'c Calculus, terms: &Terms, formulas: &[Term]) -> (Cow<'c, Calculus>, Engine) {
        let (heads, contexts) = (self.part.presentation.heads, self.part.presentation.contexts);
        if matches!(self.engine, Engine::Streams | Engine::Reference) {
            (Cow::Borrowed(calculus), self.engine)
        } else if !heads.is_empty() && formulas.iter().any(|&formula| !heads.contains(&terms.head(formula))) {
            (Cow::Borrowed(calculus), Engine::Streams)
        } else if contexts.is_empty() {
            (Cow::Borrowed(calculus), self.engine)
        } else {
            (Cow::Owned(calculus.without_contexts(contexts)), self.engine)
        }
    }

    /// Decides the first branch. An engine that hands it to another changes `self.engine`.
    fn decide(&mut self, ws: &mut Workspace, root: Branch) -> Result<Found, Stop> {
        let Some(helper) = self.helper else { return engines::run(ws, self.part, &mut self.engine, root) };
        if self.engine != Engine::Learning {
            return Err(Stop::Cancelled);
        }
        match crate::with_stack(HELPER_STACK, || (helper.search)(ws, self.part, root))? {
            Found::Undecided => Err(Stop::Cancelled),
            found => Ok(found),
        }
    }

    fn search<'c>(
        mut self,
        Task { calculus, problem, options }: Task<'_, 'c>,
        mut ws: Workspace,
        examiner: &RefCell<Option<Examiner>>,
    ) -> Finished<'p, 'c> {
        let mut normal = Vec::new();
        let mut root = Vec::new();
        let found = normal_forms(&mut ws, &problem.formulas).and_then(|formulas| {
            let branch = Branch::new(formulas.clone(), calculus.multiset);
            normal = formulas;
            root = branch.formulas.clone();
            let conjectures = problem.givens.iter().filter(|given| given.role == Input::Conjecture);
            let goals = conjectures.flat_map(|given| given.entries.clone()).chain(problem.hypotheses.iter().copied());
            ws.goals = goals.filter_map(|place| normal.get(place).copied()).collect();
            self.decide(&mut ws, branch)
        });
        let found_open = matches!(found, Ok(Found::Open(_) | Found::Unread(_)));
        let mut doubt = found.as_ref().ok().and_then(doubt).or(engines::doubt(self.part).filter(|_| found_open));
        let says_open = found_open && doubt.is_none();
        let unread = if let Ok(Found::Unread(stop)) = found { Some(stop) } else { None };
        let (answer, proof, mut branches) = match found {
            Ok(Found::Closed(proof)) => (Answer::Closed, options.proof.then_some(proof), Vec::new()),
            Ok(Found::Open(branches)) => (Answer::Open, None, branches),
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
            answer,
            engine: self.engine,
            statistics: ws.statistics,
            terms: ws.terms,
            complete: is_shown || is_claimed && doubt.is_none(),
            doubt: if is_shown { None } else { doubt },
            internal_error: None,
            warning: None,
            calculus: Cow::Borrowed(calculus),
            problem: Problem::default(),
            normal,
            root,
            proof,
            branches,
            unread,
            model,
        };
        Finished { job: self, outcome, says_open }
    }
}
