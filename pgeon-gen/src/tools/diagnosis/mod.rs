//! Finds out why a spec's default engine and its streams give different answers.
//!
//! The engine takes the author's word for `==>` and for the claims. It is the author's fault only where evidence shows
//! one of those to be false. What nothing in the spec explains is a fault in Pgeon.

mod promises;

use super::limits;
use crate::calculus::Spec;
use crate::error::Error;
use crate::verify::verify;
use pgeon_runtime::{Answer, Countermodel, Engine, Limits, Options, Outcome, Problem, Prover};
use promises::Audit;
use std::fmt;
use std::time::Duration;

/// The time for the whole diagnosis. The problem is small, and each side has decided it in far less.
const TIME: Duration = Duration::from_secs(10);

/// Whose fault a difference is. Each case has the evidence, in sentences.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// Something that the spec says is false.
    Spec(String),
    /// Nothing in the spec explains it.
    Pgeon(String),
    /// It could not be found out.
    Unknown(String),
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Cause::Spec(evidence) => f.write_str(evidence),
            Cause::Pgeon(evidence) => write!(f, "{evidence}\nThis is a fault in Pgeon, and not in your spec."),
            Cause::Unknown(reason) => write!(f, "{reason}\nThe fault may be in your spec, or in Pgeon."),
        }
    }
}

struct Case<'a> {
    spec: &'a Spec,
    prover: &'a Prover,
    problem: Problem,
    limits: Limits,
}

/// Why the default engine of a spec's calculus and its streams differ on a problem, which is written as for `-e`.
pub fn diagnose(spec: &Spec, prover: &Prover, problem: &str, limits: &Limits) -> Result<Cause, Error> {
    let problem = Problem::sequent(prover.signature(), problem).map_err(|error| Error::new(error.message))?;
    let case = Case { spec, prover, problem, limits: limits::for_step(limits, TIME) };
    crate::on_large_stack(|| case.cause())
}

impl Case<'_> {
    fn prove<'c>(&self, prover: &'c Prover, engine: Option<Engine>) -> Result<Outcome<'c>, Error> {
        let options =
            Options { limits: self.limits.clone(), engine, proof: true, countermodel: true, ..Options::default() };
        prover.prove(self.problem.clone(), &options).map_err(|error| Error::new(error.0))
    }

    fn cause(&self) -> Result<Cause, Error> {
        let default = self.prove(self.prover, None)?;
        let streams = self.prove(self.prover, Some(Engine::Streams))?;
        let (closed, open, closer) = match (default.answer, streams.answer) {
            (Answer::Closed, Answer::Open) => (&default, &streams, "the default engine"),
            (Answer::Open, Answer::Closed) => (&streams, &default, "the streams"),
            (Answer::Stopped(_), _) | (_, Answer::Stopped(_)) => {
                return Ok(Cause::Unknown("A limit came before the cause was found.".to_string()));
            }
            _ => return Ok(Cause::Unknown("Asked again, and for evidence, they agree.".to_string())),
        };
        let relies_on = match self.check_proof(closed) {
            Ok(relies_on) => relies_on,
            Err(reason) => return Ok(Cause::Pgeon(format!("The proof of {closer} does not verify: {reason}."))),
        };
        if matches!(open.model(), Countermodel::Checked { .. }) {
            let or_claim = if relies_on.is_empty() { String::new() } else { format!(", or {relies_on} is false") };
            return Ok(Cause::Spec(format!(
                "The proof of {closer} verifies, and yet the problem has a countermodel. So a rule is unsound{or_claim}: \
                 see `pgeon test`."
            )));
        }
        if default.answer == Answer::Closed { self.extra_proof(&relies_on) } else { self.lost_proof() }
    }

    /// What the outcome's proof takes on trust, in words, or why it is rejected.
    fn check_proof(&self, outcome: &Outcome) -> Result<String, String> {
        let mut certificate = Vec::new();
        outcome.write_certificate(&mut certificate).map_err(|error| error.to_string())?;
        let verified = verify(self.spec, self.problem.clone(), &String::from_utf8_lossy(&certificate));
        let mut relies_on = verified.map_err(|rejected| rejected.reason)?.relies_on;
        // The streams count copies too.
        relies_on.retain(|claim| !claim.contains("`multiset`"));
        Ok(Vec::from_iter(relies_on).join(" and "))
    }

    /// Whether the spec claims `monotone`, and its default engine gives this answer without that claim.
    fn answers_unclaimed(&self, answer: Answer) -> Result<bool, Error> {
        if !self.spec.monotone {
            return Ok(false);
        }
        let prover = crate::interpret::prover(&Spec { monotone: false, ..self.spec.clone() })?;
        Ok(self.prove(&prover, None)?.answer == answer)
    }

    /// The default engine has a correct proof that the streams lack.
    fn extra_proof(&self, relies_on: &str) -> Result<Cause, Error> {
        if !relies_on.is_empty() {
            return Ok(Cause::Spec(format!(
                "The proof of the default engine relies on {relies_on}. The streams rely on no claim, and find no \
                 proof. So that claim is false, or the strategy is not complete."
            )));
        }
        let missed = "The proof of the default engine verifies by the rules alone, and the streams miss it.";
        Ok(if self.prove(self.prover, Some(Engine::Reference))?.answer == Answer::Closed {
            Cause::Pgeon(format!("{missed} The strategy, run literally, has it."))
        } else if self.spec.strategies[self.spec.main].complete {
            Cause::Spec(format!("{missed} So the claim `complete` is false: `||` may hide a rule that `&|` would try."))
        } else if self.answers_unclaimed(Answer::Open)? {
            Cause::Spec(format!("{missed} The engine goes beyond the strategy only because of the claim `monotone`."))
        } else {
            Cause::Pgeon(format!("{missed} No claim allows the engine to go beyond the strategy."))
        })
    }

    /// The streams have a correct proof that the default engine lacks.
    fn lost_proof(&self) -> Result<Cause, Error> {
        let lost = "The proof of the streams verifies, and the default engine misses it.";
        Ok(match promises::audit(self.spec, self.prover, &self.problem, &self.limits) {
            Audit::Broken(evidence) => Cause::Spec(evidence),
            _ if self.answers_unclaimed(Answer::Closed)? => Cause::Unknown(format!(
                "{lost} Without the claim `monotone` it does not, but no branch was found that refutes the claim."
            )),
            Audit::Kept => Cause::Pgeon(format!("{lost} No rule written with `==>` loses it, and no claim does.")),
            Audit::Unfinished => Cause::Unknown(format!(
                "{lost} No rule written with `==>` was seen to lose it, but not all were tried."
            )),
        })
    }
}
