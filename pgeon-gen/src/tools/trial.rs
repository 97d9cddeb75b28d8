//! Tests a prover's answers against the spec's semantics, on random problems.
//!
//! A problem is wrongly closed if it has a small countermodel. It is wrongly left open if its open branches give no
//! model, and there is no small one. Where they give none and there is one, the calculus has come close to a mistake,
//! so the problems near that one are tried too.

use super::compare::{Answers, Effort, Reply, in_notation};
use super::limits;
use super::random::{Language, Sequent};
use crate::calculus::Spec;
use crate::error::Error;
use pgeon_runtime::calculus::{Semantics, Signature};
use pgeon_runtime::clock::Instant;
use pgeon_runtime::models::Question;
use pgeon_runtime::proof::render::model_text;
use pgeon_runtime::semantics::Claim;
use pgeon_runtime::term::Term;
use pgeon_runtime::{Limits, Problem};
use std::time::Duration;

/// Problems for one run of the prover, and the time for each of them.
const BATCH: usize = 25;
const EACH: Duration = Duration::from_millis(20);
/// After each so many problems, they may have one more connective.
const GROWTH: usize = 100;
/// The largest models that are held against a closed and an open answer, and the work for one.
const LARGEST: (u32, u32) = (3, 5);
const WORK: usize = 1 << 21;
/// Once the rules are known to be sound, closed answers are seldom wrong. Only this many are checked, and
/// the others do not count.
const CLOSED: usize = 500;
/// A near miss with a longer text is not varied, so that the problems stay small.
const LONGEST_NEAR_MISS: usize = 300;
const SHRINKING: Duration = Duration::from_secs(2);

/// How hard `pgeon test` looks, unless it is told otherwise.
pub const TRIAL: Effort = Effort { problems: 30_000, size: 7, time: Duration::from_secs(4), seed: 0 };

/// What a trial found.
pub struct Findings {
    /// The problems that the prover decided.
    pub decided: usize,
    /// A smallest problem with a wrong answer, and what is wrong, written out.
    pub mistake: Option<String>,
}

/// What became of the problems of a trial.
#[derive(Default)]
pub(super) struct Tally {
    pub tried: usize,
    /// The prover did not take them, or met its limit.
    pub refused: usize,
    pub undecided: usize,
    /// Their answers were held against the semantics, and are right; or that could not be told.
    pub checked: usize,
    pub unconfirmed: usize,
    /// The symbols that no checked problem has.
    pub unused_symbols: Vec<String>,
    pub mistake: Option<String>,
}

/// What the semantics says of an answer.
enum Judgement {
    Right,
    Wrong(String),
    Unknown,
}

/// The result of looking for a countermodel.
enum SmallModel {
    /// It is written out.
    Found(String),
    None,
    Unknown,
}

struct Trial<'a> {
    spec: &'a Spec,
    semantics: &'a Semantics,
    prover: &'a dyn Answers,
    limits: Limits,
    tally: Tally,
    closed: usize,
    near_misses: Vec<Sequent>,
}

/// Runs the prover on problems of growing size, until an answer is wrong.
pub fn run(spec: &Spec, semantics: &Semantics, prover: &dyn Answers, effort: &Effort) -> Result<Findings, Error> {
    let tally = run_within(spec, semantics, prover, effort, &Limits::default())?;
    Ok(Findings { decided: tally.tried - tally.refused - tally.undecided, mistake: tally.mistake })
}

/// The same, but nothing is checked after the deadline. The prover must keep that too.
pub(super) fn run_within(
    spec: &Spec,
    semantics: &Semantics,
    prover: &dyn Answers,
    effort: &Effort,
    limits: &Limits,
) -> Result<Tally, Error> {
    let language = Language::shared(&[spec]);
    let mut rng = fastrand::Rng::with_seed(effort.seed);
    let started = Instant::now();
    let tally =
        Tally { unused_symbols: language.symbols().into_iter().map(String::from).collect(), ..Tally::default() };
    let mut trial =
        Trial { spec, semantics, prover, limits: limits.clone(), tally, closed: 0, near_misses: Vec::new() };
    for done in (0..effort.problems).step_by(BATCH).take_while(|_| started.elapsed() < effort.time) {
        let size = rng.usize(2..=(2 + done / GROWTH).min(effort.size).max(2));
        let narrow = language.about_indices(&mut rng);
        let problem = |number: usize| match rng.choice(&trial.near_misses).filter(|_| rng.bool()) {
            Some(near) => language.vary(&mut rng, near),
            None => narrow.as_ref().filter(|_| number % 2 == 1).unwrap_or(&language).problem(&mut rng, size),
        };
        let problems: Vec<Sequent> = (0..BATCH.min(effort.problems - done)).map(problem).collect();
        let Some(found) = trial.first_mistake(&problems)? else { continue };
        let tally = std::mem::take(&mut trial.tally);
        trial.limits = limits::for_step(limits, SHRINKING);
        let (problem, mistake) = language.smallest(found, |smaller| {
            trial.closed = 0;
            trial.first_mistake(smaller)
        })?;
        return Ok(Tally { mistake: Some(format!("{}\n{mistake}", in_notation(spec, &problem))), ..tally });
    }
    Ok(trial.tally)
}

impl Trial<'_> {
    fn first_mistake(&mut self, problems: &[Sequent]) -> Result<Option<(Sequent, String)>, Error> {
        if limits::is_over(&self.limits) {
            return Ok(None);
        }
        let texts: Vec<String> = problems.iter().map(Sequent::to_string).collect();
        for ((problem, text), reply) in problems.iter().zip(&texts).zip(self.prover.ask(&texts, EACH)?) {
            self.tally.tried += 1;
            let judgement = match reply.closes {
                None if reply.is_refusal() => {
                    self.tally.refused += 1;
                    continue;
                }
                None => {
                    self.tally.undecided += 1;
                    continue;
                }
                Some(true) if self.closed == CLOSED => continue,
                Some(true) => {
                    self.closed += 1;
                    self.judge_closed(text)
                }
                Some(false) => self.judge_open(text, &reply),
            };
            match judgement {
                Judgement::Wrong(mistake) => return Ok(Some((problem.clone(), mistake))),
                Judgement::Unknown => self.tally.unconfirmed += 1,
                Judgement::Right => {
                    self.tally.checked += 1;
                    self.tally.unused_symbols.retain(|symbol| !problem.has(symbol));
                }
            }
            if reply.model == "searched" && text.len() < LONGEST_NEAR_MISS {
                self.near_misses.push(problem.clone());
            }
        }
        Ok(None)
    }

    fn judge_closed(&self, text: &str) -> Judgement {
        match self.countermodel(text, LARGEST.0) {
            SmallModel::Found(model) => Judgement::Wrong(format!("It is closed, and has this countermodel:\n{model}")),
            SmallModel::None => Judgement::Right,
            SmallModel::Unknown => Judgement::Unknown,
        }
    }

    fn judge_open(&self, text: &str, reply: &Reply) -> Judgement {
        if reply.model == "checked" || reply.model == "searched" {
            return Judgement::Right;
        }
        // A strategy that is not claimed to be complete may leave a theorem open.
        if reply.model.is_empty() || !self.spec.strategies[self.spec.main].complete {
            return Judgement::Unknown;
        }
        let has_failed = reply.model == "failed";
        match self.countermodel(text, LARGEST.1) {
            SmallModel::Found(_) => Judgement::Right,
            // Where the open branches have not failed, the search must have run to its end.
            SmallModel::Unknown if !has_failed || limits::is_over(&self.limits) => Judgement::Unknown,
            SmallModel::Unknown | SmallModel::None => {
                let reason = reply.caveat.as_ref().filter(|_| has_failed).map(|caveat| format!(", so {caveat}"));
                let reason = reason.unwrap_or_default();
                Judgement::Wrong(format!("It is left open, and has no small countermodel{reason}.\n"))
            }
        }
    }

    /// A countermodel by the user's own statements, whatever the input mapping makes of them. It only says where they
    /// are read.
    fn countermodel(&self, text: &str, largest: u32) -> SmallModel {
        let (signature, semantics) = (&self.spec.signature, self.semantics);
        let Ok(mut problem) = Problem::sequent(signature, text) else { return SmallModel::Unknown };
        let formulas: Vec<_> = problem.givens.iter().map(|given| given.formula).collect();
        if limits::is_over(&self.limits) || semantics.meaningless(&problem.terms, &formulas).is_some() {
            return SmallModel::Unknown;
        }
        let mut claims = Claim::of_givens(&problem.givens);
        claims.push(Claim::Here(landmarks(signature, semantics, &problem)));
        match (Question { signature, semantics, terms: &problem.terms, claims: &claims }).small_model(1..=largest, WORK)
        {
            Ok(Some(model)) => SmallModel::Found(model_text(signature, &mut problem.terms, &formulas, &model)),
            Ok(None) => SmallModel::None,
            Err(_) => SmallModel::Unknown,
        }
    }
}

/// The markers on the first branch that have a meaning and no arguments, such as one for the first moment.
fn landmarks(signature: &Signature, semantics: &Semantics, problem: &Problem) -> Vec<Term> {
    let is_landmark = |&formula: &Term| {
        let head = problem.terms.head(formula);
        let is_marker = signature.markers.iter().any(|(marker, _)| *marker == head);
        is_marker && problem.terms.args(formula).is_empty() && semantics.meaning(head).is_some()
    };
    problem.formulas.iter().copied().filter(is_landmark).collect()
}
