//! Provers that are asked about many small problems.

use super::limits;
use crate::calculus::Spec;
use crate::error::Error;
use pgeon_runtime::{Answer, Calculus, Countermodel, Engine, Limits, Options, Problem, Prover, Status};
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

/// What a prover says of one problem.
pub struct Reply {
    /// Its status, in the words of SZS.
    pub status: String,
    /// Whether the problem closes, if it is decided.
    pub closes: Option<bool>,
    /// What became of its model, as [`Countermodel::word`] has it.
    pub model: String,
    /// Why an open answer shows nothing, if so.
    pub caveat: Option<String>,
}

impl Reply {
    /// Whether the prover did not take the problem at all.
    pub(super) fn is_refusal(&self) -> bool {
        [Status::SyntaxError, Status::InputError, Status::Inappropriate]
            .iter()
            .any(|own| own.to_string() == self.status)
    }
}

/// A prover.
pub trait Answers {
    /// A reply for each problem, which is written as for `-e`.
    fn ask(&self, problems: &[String], each: Duration) -> Result<Vec<Reply>, Error>;
}

/// A built prover, and the flags to run it with.
pub struct Contender {
    /// Its binary.
    pub binary: PathBuf,
    /// Further arguments.
    pub flags: &'static [&'static str],
}

impl Answers for Contender {
    fn ask(&self, problems: &[String], each: Duration) -> Result<Vec<Reply>, Error> {
        let mut command = Command::new(&self.binary);
        command.args(["--json", "--time-limit", &each.as_secs_f64().to_string()]).args(self.flags);
        let output = command.args(problems.iter().map(|it| format!("--formula={it}"))).output();
        let output = output.map_err(Error::file("run", &self.binary))?;
        let reply = |line: &str| {
            let line: serde_json::Value = serde_json::from_str(line).ok()?;
            let [status, answer, model, caveat] =
                ["status", "answer", "model", "message"].map(|it| line[it].as_str().map(str::to_string));
            Some(Reply {
                status: status?,
                closes: answer.map(|it| it == "closed"),
                model: model.unwrap_or_default(),
                caveat,
            })
        };
        let replies: Option<Vec<Reply>> = String::from_utf8_lossy(&output.stdout).lines().map(reply).collect();
        replies.filter(|replies| replies.len() == problems.len()).ok_or_else(|| {
            Error::new(format!("{} failed: {}", self.binary.display(), String::from_utf8_lossy(&output.stderr)))
        })
    }
}

/// An interpreted prover, with the engine to run it on and the limits over all that it is asked.
#[derive(Clone)]
#[non_exhaustive]
pub struct InProcess {
    /// The prover.
    pub prover: Prover,
    /// By default the fastest engine.
    pub engine: Option<Engine>,
    /// After their deadline it decides nothing.
    pub limits: Limits,
}

impl InProcess {
    /// A spec with its fastest engine.
    pub fn new(spec: &Spec, limits: &Limits) -> Result<Self, Error> {
        Ok(InProcess { prover: crate::interpret::prover(spec)?, engine: None, limits: limits.clone() })
    }
}

/// An interpreted calculus, and the engine to run it with. New programs use [`InProcess`], which frees its rules.
pub struct Interpreted(pub Calculus, pub Option<Engine>);

impl Interpreted {
    /// A spec with its fastest engine.
    pub fn new(spec: &Spec) -> Result<Self, Error> {
        Ok(Interpreted(crate::interpret::calculus(spec)?, None))
    }
}

impl Answers for Interpreted {
    fn ask(&self, problems: &[String], each: Duration) -> Result<Vec<Reply>, Error> {
        let prover = self.0.prover().map_err(|error| Error::new(error.0))?;
        InProcess { prover, engine: self.1, limits: Limits::default() }.ask(problems, each)
    }
}

impl Answers for InProcess {
    fn ask(&self, problems: &[String], each: Duration) -> Result<Vec<Reply>, Error> {
        crate::on_large_stack(|| problems.iter().map(|text| self.reply(text, each)).collect())
    }
}

impl InProcess {
    fn reply(&self, text: &str, time: Duration) -> Result<Reply, Error> {
        let undecided =
            |status: Status| Reply { status: status.to_string(), closes: None, model: String::new(), caveat: None };
        if limits::is_over(&self.limits) {
            return Ok(undecided(Status::Timeout));
        }
        let options =
            Options { limits: limits::for_step(&self.limits, time), engine: self.engine, ..Options::default() };
        let outcome = match Problem::sequent(self.prover.signature(), text) {
            Ok(problem) => self.prover.prove(problem, &options).map_err(|error| Error::new(error.0))?,
            Err(error) => return Ok(undecided(error.fault.into())),
        };
        let closes = match outcome.answer {
            Answer::Closed => Some(true),
            Answer::Open => Some(false),
            Answer::Stopped(_) => None,
        };
        Ok(Reply {
            status: outcome.status().to_string(),
            closes,
            model: Countermodel::word(outcome.model()).unwrap_or_default().to_string(),
            caveat: outcome.explanation(),
        })
    }
}
