//! A calculus under test. Every proof and every model that it finds is verified.

use pgeon_gen::Spec;
use pgeon_runtime::{Answer, Countermodel, Engine, Limits, Options, Outcome, Problem};
use std::time::Duration;

pub struct Prover {
    pub calculus: pgeon_runtime::Prover,
    pub spec: Spec,
}

impl Prover {
    pub fn new(name: &str) -> Self {
        let entry = pgeon_library::ALL.iter().find(|entry| entry.name == name).unwrap();
        let spec = pgeon_gen::load(entry.spec).unwrap();
        let calculus = match entry.compiled {
            Some(compiled) => (compiled.prover)(),
            None => pgeon_gen::interpret::prover(&spec).unwrap(),
        };
        Prover { calculus, spec }
    }

    pub fn problem(&self, text: &str) -> Problem {
        Problem::sequent(self.calculus.signature(), text).unwrap()
    }

    pub fn certificate(outcome: &Outcome) -> String {
        let mut bytes = Vec::new();
        outcome.write_certificate(&mut bytes).unwrap();
        String::from_utf8(bytes).unwrap()
    }

    pub fn run(&self, problem: Problem, label: &str, options: Options) -> Outcome<'_> {
        let options = Options { proof: true, countermodel: true, ..options };
        let mut outcome = self.calculus.prove(problem.clone(), &options).unwrap();
        let is_closed = outcome.answer == Answer::Closed;
        assert!(!matches!(outcome.model(), Countermodel::Failed(_)), "{} on {label}", self.spec.name);
        if is_closed || matches!(outcome.model(), Countermodel::Checked { .. }) {
            let certificate = Self::certificate(&outcome);
            match pgeon_gen::verify::verify(&self.spec, problem, &certificate) {
                Ok(verified) => assert_eq!(verified.model.is_none(), is_closed),
                Err(rejected) => {
                    panic!("{} {:?} on {label}: {rejected:?}\n{certificate}", self.spec.name, outcome.engine)
                }
            }
            assert!(!is_closed || outcome.tableau().unwrap().rows() > 0, "{} on {label}", self.spec.name);
        }
        outcome
    }

    pub fn outcome(&self, text: &str, engine: Option<Engine>, millis: u64) -> Outcome<'_> {
        self.run(
            self.problem(text),
            text,
            Options { engine, limits: Limits::time(Duration::from_millis(millis)), ..Options::default() },
        )
    }

    /// Whether the problem closes, if the engine decides it in a moment.
    pub fn attempt(&self, text: &str, engine: Option<Engine>) -> Option<bool> {
        match self.outcome(text, engine, 25).answer {
            Answer::Stopped(_) => None,
            answer => Some(answer == Answer::Closed),
        }
    }

    pub fn closes(&self, text: &str) -> bool {
        let answer = self.outcome(text, None, 60_000).answer;
        assert!(!matches!(answer, Answer::Stopped(_)), "{} does not decide {text}", self.spec.name);
        answer == Answer::Closed
    }
}
