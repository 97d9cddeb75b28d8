//! The ways to run a [`Prover`] on a problem.

use super::job::{Finished, Job, Task};
use super::outcome::{Answer, Outcome, Status};
use super::schedule::{Schedule, chosen_strategy, entrants};
use super::verdict;
use super::whole::{Prover, UsageError};
use crate::strategy::streams;
use pgeon_core::limits::{Budget, Pause, Stop};
use pgeon_core::term::Terms;
use pgeon_engines::branch::{Branch, Workspace};
use pgeon_engines::countermodel::Countermodel;
use pgeon_engines::options::Options;
use pgeon_engines::plan::Engine;
use pgeon_engines::scheduler::race;
use pgeon_formats::Problem;

/// The work that the search engine may put into a second opinion, before a calculus is called incomplete.
const SECOND_OPINION: usize = 1 << 17;

/// What is known of a problem's status before its evidence is gathered.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command line listens"))]
pub(crate) enum Early {
    /// Nothing can change it.
    Final(Status),
    /// A model that fails its check, or another search, may still change it.
    Likely(Status),
}

impl Prover {
    /// Whether the options name a strategy that exists, and an engine that can run it.
    pub fn validate(&self, options: &Options) -> Result<(), UsageError> {
        Schedule::new(self, options).map(drop)
    }

    /// Searches for a closed tableau.
    pub fn prove(&self, problem: Problem, options: &Options) -> Result<Outcome<'static>, UsageError> {
        self.prove_and_tell(problem, options, &|_| ())
    }

    /// The same. If a search ends before the evidence is gathered, `tell` hears the status then, perhaps more than once.
    pub(crate) fn prove_and_tell(
        &self,
        mut problem: Problem,
        options: &Options,
        tell: &(dyn Fn(Early) + Sync),
    ) -> Result<Outcome<'static>, UsageError> {
        let schedule = Schedule::for_problem(self, &problem, options)?;
        let jobs = schedule.jobs(options);
        let terms = terms_for_search(&mut problem, options);
        let task = Task { program: &self.program, problem: &problem, options };
        let on_open = |job: Job| {
            let is_conclusive = job.part.complete && problem.lost.is_none() && job.part.doubt().is_none();
            let status = Status::open(is_conclusive, problem.has_conjecture);
            if jobs.len() == 1 && self.signature().semantics.is_none() {
                tell(Early::Final(status));
            } else if job.part.complete || !schedule.is_portfolio() {
                tell(Early::Likely(status));
            }
        };
        let mut searches = run_side_by_side(&jobs, task, terms, &on_open);
        let second = searches.iter().find_map(|first| second_opinion(first, task));
        searches.extend(second);
        let outcome = verdict::settle(searches, schedule.strategy.complete);
        Ok(Outcome { problem, ..outcome })
    }

    /// The names of the helpers that [`Prover::prove`] would run beside the engine on this problem.
    pub fn helpers(&self, problem: &Problem, options: &Options) -> Result<Vec<&'static str>, UsageError> {
        let schedule = Schedule::for_problem(self, problem, options)?;
        Ok(schedule.jobs(options).iter().filter_map(|job| job.helper).map(|helper| helper.name).collect())
    }

    /// Runs one of those alone, to test or to measure it. Where it has no answer, it is [`Stop::Cancelled`].
    pub fn prove_by_helper(
        &self,
        name: &str,
        mut problem: Problem,
        options: &Options,
    ) -> Result<Outcome<'static>, UsageError> {
        let schedule = Schedule::for_problem(self, &problem, options)?;
        let job = schedule.jobs(options).into_iter().find(|job| job.helper.is_some_and(|helper| helper.name == name));
        let job = job.ok_or_else(|| UsageError(format!("no helper named `{name}` works on this problem")))?;
        let terms = std::mem::take(&mut problem.terms);
        let task = Task { program: &self.program, problem: &problem, options };
        let outcome = job.run(task, terms, Budget::new(options.limits.clone()), &|| ()).outcome;
        Ok(Outcome { problem, ..outcome })
    }

    /// Hands the states of the strategy's stream to `visit`, in the paper's order, until it answers `false`. A state
    /// is a list of branches, each a list of formulas. The result says whether the stream ended.
    pub fn enumerate(
        &self,
        problem: Problem,
        options: &Options,
        mut visit: impl FnMut(Vec<Vec<String>>) -> bool,
    ) -> Result<Result<bool, Stop>, UsageError> {
        let calculus = self.calculus();
        let strategy = &calculus.strategies[chosen_strategy(self, options)?].strategy;
        let mut ws = Workspace::new(&self.program, options, problem.terms);
        let root = match ws.start_from(&problem.formulas) {
            Ok(formulas) => Branch::new(formulas, calculus.multiset),
            Err(stop) => return Ok(Err(stop)),
        };
        Ok(streams::enumerate(&mut ws, strategy, root, |ws, branches| {
            visit(branches.iter().map(|branch| ws.show_all(branch)).collect())
        }))
    }
}

/// Takes the terms out of a problem, without what no evidence that was asked for could show.
fn terms_for_search(problem: &mut Problem, options: &Options) -> Terms {
    let mut terms = std::mem::take(&mut problem.terms);
    if !options.proof {
        // Only a TSTP derivation quotes the problem's text.
        terms.files.clear();
    }
    if !options.proof && !options.countermodel && !options.trace {
        std::sync::Arc::make_mut(&mut terms.wording).is_frozen = true;
    }
    terms
}

/// Runs the jobs until one settles the question, or all have ended.
fn run_side_by_side<'p>(
    jobs: &[Job<'p>],
    task: Task,
    terms: Terms,
    on_open: &(dyn Fn(Job) + Sync),
) -> Vec<Finished<'p>> {
    let new_budget = || Budget::new(task.options.limits.clone());
    if let [job] = *jobs {
        return vec![job.run(task, terms, new_budget(), &|| on_open(job))];
    }
    let run = |number: usize, pause: Pause| {
        let mut budget = new_budget();
        budget.pause = Some(pause);
        jobs[number].run(task, terms.clone(), budget, &|| on_open(jobs[number]))
    };
    let settles = |Finished { outcome, .. }: &Finished| {
        outcome.answer == Answer::Closed || outcome.answer == Answer::Open && outcome.complete
    };
    let cores = match task.options.threads {
        0 => std::thread::available_parallelism().map_or(1, usize::from),
        threads => threads,
    };
    race(&entrants(jobs), cores, run, settles)
}

/// An open branch that gives no model makes the calculus look incomplete. If the search engine closes the problem,
/// though, the fault is the learning engine's.
fn second_opinion<'p>(first: &Finished<'p>, task: Task) -> Option<Finished<'p>> {
    let is_suspect = first.says_open
        && first.outcome.engine == Engine::Learning
        && matches!(first.outcome.model, Countermodel::Failed(_));
    if !is_suspect || !first.job.part.engines.contains(&Engine::Search) || first.job.helper.is_some() {
        return None;
    }
    let mut budget = Budget::new(task.options.limits.clone());
    budget.allow(SECOND_OPINION);
    let second = Job { engine: Engine::Search, ..first.job }.run(task, first.outcome.terms.clone(), budget, &|| ());
    (second.outcome.answer == Answer::Closed).then_some(second)
}
