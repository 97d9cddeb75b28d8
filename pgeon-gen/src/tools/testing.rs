//! `pgeon test`: the examples, and then the rules and the prover against the semantics.

use super::compare::{Answers, Effort, InProcess};
use super::soundness::{self, LARGEST, Verdict};
use super::{limits, trial};
use crate::calculus::Spec;
use crate::error::Error;
use pgeon_runtime::calculus::Semantics;
use pgeon_runtime::{Limits, Stop};
use std::time::Duration;

/// An example fails if it takes longer.
const EXAMPLE: Duration = Duration::from_secs(10);

/// Hears the report, piece by piece.
type Say<'a> = &'a mut dyn FnMut(&str) -> Result<(), Error>;

/// What the tests have to say. It is printed at the end, so that what was not tested can come first.
#[derive(Default)]
struct Report {
    untested: Vec<String>,
    findings: Vec<String>,
    /// The examples, rules and answers that were tested and found right.
    passed: usize,
    has_failed: bool,
    /// The time limit kept a test from being made.
    is_cut_short: bool,
}

/// Says whether something was tested, and all of that is well.
pub fn test(spec: &Spec, effort: &Effort, say: Say) -> Result<bool, Error> {
    test_within(spec, effort, &Limits::default(), say)
}

/// The same within limits. The random problems take the time that the other tests leave. It is an error if the deadline
/// keeps a test from being made, unless another has failed.
pub fn test_within(spec: &Spec, effort: &Effort, limits: &Limits, say: Say) -> Result<bool, Error> {
    let prover = InProcess::new(spec, limits)?;
    let mut report = Report::default();
    report.examples(spec, &prover, limits)?;
    if let Some(semantics) = &spec.signature.semantics {
        report.rules(spec, semantics, limits);
        report.answers(spec, semantics, &prover, effort, limits)?;
    } else {
        report.untested.push(
            "The rules are not tested: the spec has no `semantics` block. \
             An empty one takes over the semantics of an imported calculus.\n"
                .to_string(),
        );
    }
    let is_empty = report.passed == 0 && !report.has_failed;
    if is_empty {
        say("Nothing was tested.\n")?;
    }
    for text in report.untested.iter().chain(&report.findings) {
        say(text)?;
    }
    if report.is_cut_short && !report.has_failed {
        return Err(limits::reached(Stop::Time));
    }
    Ok(!is_empty && !report.has_failed)
}

impl Report {
    fn fail(&mut self, finding: String) {
        self.findings.push(finding);
        self.has_failed = true;
    }

    fn cut_short(&mut self, what: &str) {
        self.untested.push(format!("The time limit left no time for {what}.\n"));
        self.is_cut_short = true;
    }

    fn examples(&mut self, spec: &Spec, prover: &InProcess, limits: &Limits) -> Result<(), Error> {
        let word = |closes: bool| if closes { "closed" } else { "open" };
        let (mut passed, mut failed, mut late) = (0, 0, 0);
        for example in &spec.examples {
            for reply in prover.ask(std::slice::from_ref(&example.problem), EXAMPLE)? {
                if reply.closes == Some(example.closed) {
                    passed += 1;
                } else if reply.closes.is_none() && limits::is_over(limits) {
                    late += 1;
                } else {
                    failed += 1;
                    let found = reply.closes.map(word).unwrap_or(&reply.status);
                    self.fail(format!("{}: expected {}, got {found}\n", example.problem, word(example.closed)));
                }
            }
        }
        if late > 0 {
            self.cut_short(&format!("{late} example(s)"));
        }
        self.passed += passed;
        self.findings.push(format!("{passed} passed, {failed} failed\n"));
        Ok(())
    }

    fn rules(&mut self, spec: &Spec, semantics: &Semantics, limits: &Limits) {
        let (mut sound, mut late) = (0, 0);
        for (rule, verdict) in soundness::test_within(spec, semantics, limits) {
            let (name, place) = (&rule.name, spec.report.place(rule.span));
            match verdict {
                Some(Verdict::Sound) => sound += 1,
                Some(Verdict::Unsound(why)) => self.fail(format!("The rule `{name}` ({place}) is unsound: {why}")),
                Some(Verdict::Untested(why)) => {
                    self.untested.push(format!("The rule `{name}` is not tested: {why}.\n"))
                }
                None => late += 1,
            }
        }
        if late > 0 {
            self.cut_short(&format!("{late} rule(s)"));
        }
        if sound > 0 {
            self.passed += sound;
            self.findings.push(format!("{sound} rules hold in all models with up to {LARGEST} elements of a sort.\n"));
        }
    }

    fn answers(
        &mut self,
        spec: &Spec,
        semantics: &Semantics,
        prover: &InProcess,
        effort: &Effort,
        limits: &Limits,
    ) -> Result<(), Error> {
        if effort.problems == 0 || effort.time.is_zero() {
            self.untested.push("No random problem is tested, as none was asked for.\n".to_string());
            return Ok(());
        }
        let tally = trial::run_within(spec, semantics, prover, &effort.within(limits), limits)?;
        if let Some(mistake) = &tally.mistake {
            self.fail(format!("A wrong answer: {mistake}"));
            return Ok(());
        }
        if tally.checked == 0 && limits::is_over(limits) || tally.tried == 0 {
            self.cut_short("random problems");
            return Ok(());
        }
        for (count, reason) in [
            (tally.undecided, "the prover did not decide them in time"),
            (tally.refused, "the prover did not take them"),
            (tally.unconfirmed, "their answers could be neither confirmed nor refuted"),
        ] {
            if count > 0 {
                self.untested.push(format!("{count} of {} random problems are not tested: {reason}.\n", tally.tried));
            }
        }
        if tally.checked == 0 {
            self.fail("No answer to a random problem could be tested.\n".to_string());
            return Ok(());
        }
        if !tally.unused_symbols.is_empty() {
            let symbols = tally.unused_symbols.join("`, `");
            self.untested.push(format!("No random problem that was tested has `{symbols}`.\n"));
        }
        self.passed += tally.checked;
        self.findings.push(format!("No wrong answer on {} random problems.\n", tally.checked));
        Ok(())
    }
}
