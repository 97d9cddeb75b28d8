//! Chooses the searches to run for a problem: the parts of a strategy, an engine for each, and the helpers.

use super::job::Job;
use super::whole::{Prover, UsageError};
use pgeon_core::calculus::Named;
use pgeon_engines::options::{Optimisation, Options};
use pgeon_engines::plan::{Engine, Part};
use pgeon_engines::scheduler::Entrant;
use pgeon_formats::Problem;

/// An engine's share of the time. Those of the helpers are relative to it.
const ENGINE_SHARE: u32 = 8;
/// The share of a part that comes after one with helpers. It can do little that those cannot.
const LATE_SHARE: u32 = 1;

/// The parts of the chosen strategy, each with its engine.
pub(super) struct Schedule<'p> {
    pub strategy: &'p Named,
    parts: Vec<(Part, Engine)>,
}

impl<'p> Schedule<'p> {
    pub fn new(prover: &'p Prover, options: &Options) -> Result<Self, UsageError> {
        let place = chosen_strategy(prover, options)?;
        let strategy = &prover.calculus().strategies[place];
        let plan = prover.plan(place);
        if options.engine == Some(Engine::Reference) {
            let mut whole = plan[0].clone();
            whole.strategy = strategy.strategy.clone();
            whole.complete = strategy.complete;
            return Ok(Schedule { strategy, parts: vec![(whole, Engine::Reference)] });
        }
        let mut parts = Vec::new();
        for part in plan {
            let Some(engine) = engine_for(part, options.engine) else {
                let name = &strategy.name;
                return Err(UsageError(format!(
                    "that engine cannot run the strategy `{name}`; `pgeon explain` says why"
                )));
            };
            parts.push((part.clone(), engine));
        }
        Ok(Schedule { strategy, parts })
    }

    /// The same, with each part in its simpler form if the problem allows that and no engine is asked for.
    pub fn for_problem(prover: &'p Prover, problem: &Problem, options: &Options) -> Result<Self, UsageError> {
        let mut schedule = Schedule::new(prover, options)?;
        if options.engine.is_some() {
            return Ok(schedule);
        }
        let terms = &problem.terms;
        for (part, engine) in &mut schedule.parts {
            let Some((symbols, mut simpler)) = part.simpler.take() else { continue };
            let subterms = terms.subterms(&problem.formulas, |_| true);
            if subterms.into_iter().all(|term| !symbols.contains(&terms.head(term))) {
                simpler.complete = part.complete;
                *engine = simpler.engines[0];
                *part = *simpler;
            }
        }
        Ok(schedule)
    }

    /// Whether the strategy runs as several parts.
    pub fn is_portfolio(&self) -> bool {
        self.parts.len() > 1
    }

    /// The parts with their engines, and then the helpers of the first that has any.
    pub fn jobs(&self, options: &Options) -> Vec<Job<'_>> {
        let mut jobs = Vec::new();
        for (place, (part, engine)) in self.parts.iter().enumerate() {
            jobs.push(Job { place, part, engine: *engine, helper: None });
        }
        if options.engine.is_none()
            && options.uses(Optimisation::Guidance)
            && let Some(&helped) = jobs.iter().find(|job| job.part.helpers().next().is_some())
        {
            for helper in helped.part.helpers() {
                jobs.push(Job { engine: Engine::Learning, helper: Some(helper), ..helped });
            }
        }
        jobs
    }
}

/// The place of the strategy that the options name, or else of the main one.
pub(super) fn chosen_strategy(prover: &Prover, options: &Options) -> Result<usize, UsageError> {
    let calculus = prover.calculus();
    let Some(name) = &options.strategy else { return Ok(calculus.main) };
    calculus.strategies.iter().position(|named| named.name == *name).ok_or_else(|| {
        let names: Vec<&str> = calculus.strategies.iter().map(|named| named.name.as_str()).collect();
        UsageError(format!("there is no strategy `{name}`; this prover has {}", names.join(", ")))
    })
}

/// The engine that runs a part, unless the one that is `asked` for cannot.
fn engine_for(part: &Part, asked: Option<Engine>) -> Option<Engine> {
    match asked {
        None => Some(part.engines.first().copied().unwrap_or(Engine::Streams)),
        Some(Engine::Search) if part.engines.contains(&Engine::Unification) => Some(Engine::Unification),
        Some(engine) if engine == Engine::Streams || part.engines.contains(&engine) => Some(engine),
        Some(_) => None,
    }
}

/// Each job's share of the time.
pub(super) fn entrants(jobs: &[Job]) -> Vec<Entrant> {
    let helped = jobs.iter().find(|job| job.helper.is_some()).map(|job| job.place);
    let entrant = |job: &Job| match job.helper {
        Some(helper) => Entrant { share: helper.share, is_helper: true },
        None if helped.is_some_and(|helped| job.place > helped) => Entrant { share: LATE_SHARE, is_helper: false },
        None => Entrant { share: ENGINE_SHARE, is_helper: false },
    };
    jobs.iter().map(entrant).collect()
}
