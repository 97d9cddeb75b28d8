//! Runs a calculus on a problem.

mod by_hand;
mod countermodel;
mod drawing;
mod job;
mod outcome;
mod portfolio;
mod verdict;

pub use by_hand::{ByHand, Offer, Pick};
pub use countermodel::Countermodel;
pub use outcome::{Answer, Outcome, Status};

use crate::branch::{Branch, Workspace};
use crate::calculus::{Calculus, Engine, Named, Part};
use crate::engines::{self, streams};
use crate::input::Problem;
use crate::limits::{Budget, Pause, Stop};
use crate::options::{Optimisation, Options};
use crate::term::{Printer, Style, Term};
use job::{Finished, Job, Task};
use portfolio::{Entrant, race};
use std::fmt;

/// Options that do not fit the calculus.
#[derive(Clone, Debug)]
pub struct UsageError(pub String);

impl fmt::Display for UsageError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for UsageError {}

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

/// Puts a part's simpler form in its place, if the problem allows.
fn simplify((part, engine): &mut (Part, Engine), Problem { terms, formulas, .. }: &Problem) {
    let Some((symbols, simpler)) = part.simpler.take() else { return };
    if terms.subterms(formulas, |_| true).into_iter().all(|term| !symbols.contains(&terms.head(term))) {
        (*engine, *part) = (simpler.engines[0], Part { complete: part.complete, ..*simpler });
    }
}

/// The parts with their engines, and then the helpers of the first that has any.
fn jobs<'p>(parts: &'p [(Part, Engine)], options: &Options) -> Vec<Job<'p>> {
    let job = |(place, (part, engine)): (usize, &'p (Part, Engine))| Job { place, part, engine: *engine, helper: None };
    let mut jobs: Vec<Job> = parts.iter().enumerate().map(job).collect();
    if options.engine.is_none()
        && options.uses(Optimisation::Guidance)
        && let Some(&helped) = jobs.iter().find(|job| engines::helpers(job.part).next().is_some())
    {
        for helper in engines::helpers(helped.part) {
            jobs.push(Job { engine: Engine::Learning, helper: Some(helper), ..helped });
        }
    }
    jobs
}

/// Each job's share of the time. The parts after one that has helpers can do little that those cannot, and get little.
fn entrants(jobs: &[Job]) -> Vec<Entrant> {
    let helped = jobs.iter().find(|job| job.helper.is_some()).map(|job| job.place);
    let entrant = |job: &Job| match job.helper {
        Some(helper) => Entrant { share: helper.share, is_helper: true },
        None if helped.is_some_and(|helped| job.place > helped) => Entrant { share: 1, is_helper: false },
        None => Entrant { share: engines::SHARE, is_helper: false },
    };
    jobs.iter().map(entrant).collect()
}

/// An open branch that gives no model makes the calculus look incomplete. If the search engine closes the problem,
/// though, the fault is the learning engine's.
fn second_opinion<'p, 'c>(first: &Finished<'p, 'c>, task: Task<'_, 'c>) -> Option<Finished<'p, 'c>> {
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

impl Calculus {
    fn chosen(&self, options: &Options) -> Result<&Named, UsageError> {
        let Some(name) = &options.strategy else { return Ok(&self.strategies[self.main]) };
        self.strategies.iter().find(|named| named.name == name).ok_or_else(|| {
            let names: Vec<&str> = self.strategies.iter().map(|named| named.name).collect();
            UsageError(format!("there is no strategy `{name}`; this prover has {}", names.join(", ")))
        })
    }

    /// The parts to run and the engine for each.
    fn schedule(&self, options: &Options) -> Result<Vec<(Part, Engine)>, UsageError> {
        let named = self.chosen(options)?;
        if options.engine == Some(Engine::Reference) {
            let whole = Part { strategy: named.strategy.clone(), complete: named.complete, ..named.plan[0].clone() };
            return Ok(vec![(whole, Engine::Reference)]);
        }
        let engine = |part: &Part| match options.engine {
            None => Some(part.engines.first().copied().unwrap_or(Engine::Streams)),
            Some(Engine::Search) if part.engines.contains(&Engine::Unification) => Some(Engine::Unification),
            Some(engine) => Some(engine).filter(|engine| *engine == Engine::Streams || part.engines.contains(engine)),
        };
        let parts: Option<Vec<_>> = named.plan.iter().map(|part| Some((part.clone(), engine(part)?))).collect();
        parts.ok_or_else(|| {
            UsageError(format!("that engine cannot run the strategy `{}`; `pgeon explain` says why", named.name))
        })
    }

    /// Whether the options name a strategy that exists, and an engine that can run it.
    pub fn validate(&self, options: &Options) -> Result<(), UsageError> {
        self.schedule(options).map(drop)
    }

    /// The parts to run on this problem.
    fn schedule_for(&self, problem: &Problem, options: &Options) -> Result<Vec<(Part, Engine)>, UsageError> {
        let mut parts = self.schedule(options)?;
        if options.engine.is_none() {
            parts.iter_mut().for_each(|part| simplify(part, problem));
        }
        Ok(parts)
    }

    /// Searches for a closed tableau.
    pub fn prove(&self, problem: Problem, options: &Options) -> Result<Outcome<'_>, UsageError> {
        self.prove_and_tell(problem, options, &|_| ())
    }

    /// The same. If a search ends before the evidence is gathered, `tell` hears the status then, perhaps more than once.
    pub(crate) fn prove_and_tell(
        &self,
        mut problem: Problem,
        options: &Options,
        tell: &(dyn Fn(Early) + Sync),
    ) -> Result<Outcome<'_>, UsageError> {
        let parts = self.schedule_for(&problem, options)?;
        let jobs = jobs(&parts, options);
        let mut terms = std::mem::take(&mut problem.terms);
        if !options.proof {
            // Only a TSTP derivation quotes the problem's text.
            terms.files.clear();
        }
        if !options.proof && !options.countermodel && !options.trace {
            std::sync::Arc::make_mut(&mut terms.wording).is_frozen = true;
        }
        let task = Task { calculus: self, problem: &problem, options };
        let on_open = |job: Job| {
            let is_conclusive = job.part.complete && problem.lost.is_none() && engines::doubt(job.part).is_none();
            let status = Status::open(is_conclusive, problem.has_conjecture);
            if jobs.len() == 1 && self.signature.semantics.is_none() {
                tell(Early::Final(status));
            } else if job.part.complete || parts.len() == 1 {
                tell(Early::Likely(status));
            }
        };
        let mut searches = if let [job] = jobs[..] {
            vec![job.run(task, terms, Budget::new(options.limits.clone()), &|| on_open(job))]
        } else {
            let run = |number: usize, pause: Pause| {
                let mut budget = Budget::new(options.limits.clone());
                budget.pause = Some(pause);
                jobs[number].run(task, terms.clone(), budget, &|| on_open(jobs[number]))
            };
            let settles = |Finished { outcome, .. }: &Finished| {
                outcome.answer == Answer::Closed || outcome.answer == Answer::Open && outcome.complete
            };
            let cores = match options.threads {
                0 => std::thread::available_parallelism().map_or(1, usize::from),
                threads => threads,
            };
            race(&entrants(&jobs), cores, run, settles)
        };
        let second = searches.iter().find_map(|first| second_opinion(first, task));
        searches.extend(second);
        let outcome = verdict::settle(searches, self.chosen(options)?.complete);
        Ok(Outcome { problem, ..outcome })
    }

    /// The names of the helpers that [`Calculus::prove`] would run beside the engine on this problem.
    pub fn helpers(&self, problem: &Problem, options: &Options) -> Result<Vec<&'static str>, UsageError> {
        let parts = self.schedule_for(problem, options)?;
        Ok(jobs(&parts, options).iter().filter_map(|job| job.helper).map(|helper| helper.name).collect())
    }

    /// Runs one of those alone, to test or to measure it. Where it has no answer, it is [`Stop::Cancelled`].
    pub fn prove_by_helper(
        &self,
        name: &str,
        mut problem: Problem,
        options: &Options,
    ) -> Result<Outcome<'_>, UsageError> {
        let parts = self.schedule_for(&problem, options)?;
        let job = jobs(&parts, options).into_iter().find(|job| job.helper.is_some_and(|helper| helper.name == name));
        let job = job.ok_or_else(|| UsageError(format!("no helper named `{name}` works on this problem")))?;
        let terms = std::mem::take(&mut problem.terms);
        let task = Task { calculus: self, problem: &problem, options };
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
        let strategy = &self.chosen(options)?.strategy;
        let mut ws = Workspace::new(self, options, problem.terms);
        Ok(normal_forms(&mut ws, &problem.formulas).and_then(|root| {
            streams::enumerate(&mut ws, strategy, Branch::new(root, self.multiset), |ws, branches| {
                let printer = Printer::new(&ws.terms, &self.signature.notation, Style::Text);
                visit(
                    branches
                        .iter()
                        .map(|branch| branch.iter().map(|&formula| printer.show(formula)).collect())
                        .collect(),
                )
            })
        }))
    }
}

fn normal_forms(ws: &mut Workspace, formulas: &[Term]) -> Result<Vec<Term>, Stop> {
    ws.given = formulas.to_vec();
    ws.root = formulas.iter().map(|&formula| ws.normalize(formula)).collect::<Result<_, Stop>>()?;
    Ok(ws.root.clone())
}
