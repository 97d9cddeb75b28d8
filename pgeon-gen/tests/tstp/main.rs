//! TSTP derivations: their form, and whether each step has the status that it claims.

mod derivation;
mod leaves;
mod statuses;

use derivation::Derivation;
use pgeon_runtime::{Answer, Calculus, Engine, Limits, Options, Problem, Status};
use std::path::Path;
use std::time::Duration;

/// Far more than any problem here needs. To run into it fails a test.
const PATIENCE: Duration = Duration::from_secs(120);

/// On one thread, the same engine finds the same proof each time.
fn options() -> Options {
    Options { limits: Limits::time(PATIENCE), threads: 1, ..Options::default() }
}

/// A calculus, interpreted.
struct Prover(Calculus);

impl Prover {
    fn new(name: &str) -> Prover {
        Prover::of(&pgeon_gen::load(name).unwrap())
    }

    fn of(spec: &pgeon_gen::Spec) -> Prover {
        Prover(pgeon_gen::interpret::calculus(spec).unwrap())
    }

    fn read(&self, text: &str) -> Problem {
        let problem = Problem::parse(&self.0.signature, text, Path::new("it's.p"), &Limits::default());
        problem.unwrap_or_else(|error| panic!("{error}\n{text}"))
    }

    fn status(&self, text: &str) -> Status {
        self.0.prove(self.read(text), &options()).unwrap().status()
    }

    fn derive(&self, problem: Problem, engine: Option<Engine>) -> Derivation {
        let options = Options { engine, proof: true, ..options() };
        let mut outcome = self.0.prove(problem, &options).unwrap();
        assert_eq!(outcome.answer, Answer::Closed);
        Derivation::parse(&outcome.tstp("x", &Limits::default()))
    }

    fn refute(&self, text: &str) -> Derivation {
        self.derive(self.read(text), None)
    }
}
