//! Puts one problem to every engine and helper that can run a spec, and checks all their evidence.

use crate::tally::Tally;
use fastrand::Rng;
use pgeon_gen::Spec;
use pgeon_runtime::calculus::Effect;
use pgeon_runtime::{Calculus, Countermodel, Engine, Format, Limits, Optimisation, Options, Outcome, Problem, Status};
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

const TIME: Duration = Duration::from_millis(10);
const TIME_TO_DRAW: Duration = Duration::from_millis(50);
const OPTIMISATIONS: [Optimisation; 6] = [
    Optimisation::Cache,
    Optimisation::Cores,
    Optimisation::Activity,
    Optimisation::Phases,
    Optimisation::Trimming,
    Optimisation::Guidance,
];
const FORMATS: [Format; 5] = [Format::Text, Format::Latex, Format::Dot, Format::Html, Format::Json];

/// What is asked for an answer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Searcher {
    Default,
    Engine(Engine),
    Helper(&'static str),
}

/// An answer, with the name of what gave it.
pub struct Opinion {
    pub name: String,
    pub closes: bool,
    pub is_oracle: bool,
}

pub struct Judge {
    pub spec: Spec,
    calculus: Calculus,
    constructs: Vec<&'static str>,
    /// How often in a row each searcher has had no answer. One that keeps running out of time is asked less often.
    misses: BTreeMap<String, u32>,
}

fn name(engine: Engine) -> &'static str {
    match engine {
        Engine::Reference => "reference",
        Engine::Streams => "streams",
        Engine::Search => "search",
        Engine::Unification => "search with unification",
        Engine::Learning => "learning",
    }
}

impl Judge {
    pub fn new(spec: Spec, constructs: Vec<&'static str>) -> Judge {
        let calculus = pgeon_gen::interpret::calculus(&spec).unwrap();
        Judge { spec, calculus, constructs, misses: BTreeMap::new() }
    }

    /// Whether the problem closes, if that was found out. `known` is the answer of another calculus for the same logic.
    pub fn decide(
        &mut self,
        rng: &mut Rng,
        text: &str,
        known: Option<Opinion>,
        tally: &mut Tally,
    ) -> Result<Option<bool>, String> {
        // Which searchers are asked depends on the clock, and later problems should not.
        let rng = &mut rng.fork();
        let problem = self.read(text)?;
        let engines = [Engine::Learning, Engine::Search, Engine::Streams, Engine::Reference].map(Searcher::Engine);
        let helpers = self.calculus.helpers(&problem, &Options::default()).unwrap().into_iter().map(Searcher::Helper);
        let mut opinions = Vec::from_iter(known);
        for searcher in [Searcher::Default].into_iter().chain(engines).chain(helpers) {
            let key = format!("{searcher:?}");
            let misses = self.misses.get(&key).copied().unwrap_or(0);
            if rng.u32(..=2 * misses) > 1 {
                continue;
            }
            let asked = catch_unwind(AssertUnwindSafe(|| self.ask(rng, &problem, searcher, tally)));
            let asked = asked.unwrap_or_else(|_| Err("A panic, shown above".to_string()));
            let opinion = asked.map_err(|fault| format!("{key} on {text}\n{fault}"))?;
            self.misses.insert(key, if opinion.is_some() { 0 } else { misses + 1 });
            opinions.extend(opinion);
        }
        tally.problems += 1;
        // A rule with a generator may have a match for ever, and starve those after `||`. The literal stream then never
        // ends, and an engine may close the problem all the same. Only the streams that visit each state once say "open".
        let says =
            |name: &str, closes: bool| opinions.iter().any(|opinion| opinion.name == name && opinion.closes == closes);
        if self.may_starve() && !says("reference", false) && opinions.iter().any(|opinion| opinion.closes) {
            opinions.retain(|opinion| opinion.closes || opinion.name != "streams");
        }
        if opinions.iter().any(|opinion| opinion.closes != opinions[0].closes) {
            let said: Vec<String> = opinions.iter().map(Opinion::to_string).collect();
            return Err(format!("The answers differ on {text}\n{}", said.join(", ")));
        }
        if let Some(oracle) = opinions.iter().position(|opinion| opinion.is_oracle) {
            let oracle = opinions.remove(oracle);
            for opinion in opinions.iter().filter(|opinion| opinion.name != oracle.name) {
                *tally.confirmed.entry(opinion.to_string()).or_default() += 1;
                self.constructs.iter().for_each(|construct| *tally.constructs.entry(construct).or_default() += 1);
            }
            return Ok(Some(oracle.closes));
        }
        Ok(opinions.first().map(|opinion| opinion.closes))
    }

    fn may_starve(&self) -> bool {
        self.spec.rules.iter().any(|rule| rule.effect == Effect::Keep && !rule.generators().is_empty())
    }

    pub fn read(&self, text: &str) -> Result<Problem, String> {
        Problem::sequent(&self.spec.signature, text).map_err(|error| format!("{text} is refused: {error}"))
    }

    /// One searcher's answer, if it has one in time.
    pub fn ask(
        &self,
        rng: &mut Rng,
        problem: &Problem,
        searcher: Searcher,
        tally: &mut Tally,
    ) -> Result<Option<Opinion>, String> {
        // With a proof, the reference for eventualities would ask the learning engine.
        let wants_evidence = searcher != Searcher::Engine(Engine::Reference) || !self.spec.has_eventualities();
        let mut options = Options {
            limits: Limits::time(TIME),
            threads: 1,
            proof: wants_evidence && rng.u8(..8) > 0,
            countermodel: wants_evidence && rng.u8(..4) == 0,
            ..Options::default()
        };
        if let Searcher::Engine(engine) = searcher {
            options.engine = Some(engine);
            options.without = OPTIMISATIONS.into_iter().filter(|_| rng.u8(..6) == 0).collect();
        }
        let outcome = match searcher {
            Searcher::Helper(helper) => self.calculus.prove_by_helper(helper, problem.clone(), &options),
            _ => self.calculus.prove(problem.clone(), &options),
        };
        let Ok(mut outcome) = outcome else { return Ok(None) };
        self.check_evidence(&mut outcome, problem, rng, tally)
            .map_err(|fault| format!("{fault}\nwithout {:?}", options.without))?;
        let closes = match outcome.status() {
            Status::Theorem | Status::Unsatisfiable => true,
            Status::CounterSatisfiable | Status::Satisfiable => false,
            _ => {
                tally.undecided += 1;
                return Ok(None);
            }
        };
        let name = if let Searcher::Helper(helper) = searcher { helper } else { name(outcome.engine) };
        let is_oracle = matches!(outcome.engine, Engine::Reference | Engine::Streams) && searcher != Searcher::Default;
        Ok(Some(Opinion { name: name.to_string(), closes, is_oracle }))
    }

    fn check_evidence(
        &self,
        outcome: &mut Outcome,
        problem: &Problem,
        rng: &mut Rng,
        tally: &mut Tally,
    ) -> Result<(), String> {
        if let Some(fault) = outcome.internal_error().or(outcome.warning()) {
            return Err(fault.to_string());
        }
        if let Countermodel::Failed(flaw) = outcome.model()
            && outcome.caveat() == Some("the calculus is incomplete")
        {
            return Err(format!("The calculus is complete, and yet {flaw}"));
        }
        // Only the changes to the library have rules that look inside an eventuality.
        if self.spec.name == "invented" && outcome.caveat().is_some_and(|caveat| caveat.contains("no induction")) {
            return Err("The game closes it, and the learning engine does not".to_string());
        }
        if outcome.lack_of_certificate().is_none() {
            let mut bytes = Vec::new();
            outcome.write_certificate(&mut bytes).unwrap();
            let certificate = String::from_utf8(bytes).unwrap();
            match pgeon_gen::verify::verify(&self.spec, problem.clone(), &certificate) {
                Ok(verified) if verified.model.is_some() => tally.models += 1,
                Ok(_) => tally.proofs += 1,
                Err(rejected) => {
                    let line = certificate.lines().nth(rejected.line.saturating_sub(1)).unwrap_or_default();
                    return Err(format!("Its certificate is rejected: {}\n  {line}", rejected.reason));
                }
            }
        }
        if rng.u8(..8) == 0 {
            let format = FORMATS[rng.usize(..FORMATS.len())];
            let document = outcome.render_within(format, "problem", &Limits::time(TIME_TO_DRAW));
            if !document.contains(&outcome.status().to_string()) {
                return Err(format!("Its {format:?} document lacks the status"));
            }
        }
        Ok(())
    }
}

impl std::fmt::Display for Opinion {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}: {}", self.name, if self.closes { "closed" } else { "open" })
    }
}
