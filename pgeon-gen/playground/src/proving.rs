//! An answer with its evidence, found by the engines or by the visitor.

use pgeon_gen::interpret::{main_rules, prover};
use pgeon_gen::{Error, Spec};
use pgeon_runtime::{Answer, ByHand, Format, Limits, Offer, Options, Outcome, Pick, Problem};
use serde_json::{Value, json};
use std::time::Duration;

/// The time for each document. The search has no limit but the visitor's patience.
const DRAWING: Duration = Duration::from_secs(5);

fn read(spec: &Spec, text: &str) -> Result<Problem, Error> {
    Problem::sequent(&spec.signature, text).map_err(|error| Error::new(error.message))
}

fn options() -> Options {
    Options { proof: true, countermodel: true, ..Options::default() }
}

/// What the independent checker says of the answer's certificate, and whether it accepts that.
fn verdict(spec: &Spec, problem: Problem, outcome: &Outcome) -> (String, bool) {
    let mut certificate = Vec::new();
    if outcome.write_certificate(&mut certificate).is_err() {
        let lack = match &spec.signature.semantics {
            None if outcome.answer == Answer::Open => "the spec has no `semantics` to check a model by".to_string(),
            _ => outcome.lack_of_certificate().unwrap_or_default(),
        };
        return (format!("Not verified: {lack}."), false);
    }
    match pgeon_gen::verify::verify(spec, problem, &String::from_utf8_lossy(&certificate)) {
        Ok(verified) => (verified.describe(spec), true),
        Err(rejected) => (format!("Rejected by the checker: {}.", rejected.reason), false),
    }
}

fn evidence(spec: &Spec, problem: Problem, mut outcome: Outcome) -> Value {
    let (warnings, (verdict, is_verified)) = (problem.warnings.clone(), verdict(spec, problem, &outcome));
    let [page, latex] =
        [Format::Html, Format::Latex].map(|it| outcome.render_within(it, "problem", &Limits::time(DRAWING)));
    json!({
        "status": outcome.status().to_string(),
        "caveat": outcome.explanation(),
        "warnings": warnings,
        "verdict": verdict,
        "isVerified": is_verified,
        "page": page,
        "latex": latex,
    })
}

pub fn prove(spec: &Spec, text: &str) -> Result<Value, Error> {
    let (prover, problem) = (prover(spec)?, read(spec, text)?);
    let outcome = prover.prove(problem.clone(), &options()).map_err(|error| Error::new(error.0))?;
    Ok(evidence(spec, problem, outcome))
}

pub fn by_hand(spec: &Spec, text: &str, picks: &[Pick]) -> Result<Value, Error> {
    let (prover, problem) = (prover(spec)?, read(spec, text)?);
    let offer = |Offer { pick, rule, branch, premises, results }| json!({ "pick": pick, "rule": rule, "branch": branch, "premises": premises, "results": results });
    match prover.by_hand(problem.clone(), &main_rules(spec), picks, &options()) {
        Ok(ByHand::Closed(outcome)) => Ok(evidence(spec, problem, *outcome)),
        Ok(ByHand::Open(branches, offers)) => {
            Ok(json!({ "branches": branches, "offers": Vec::from_iter(offers.into_iter().map(offer)) }))
        }
        Err(_) => Err(Error::new("the steps were stopped")),
    }
}
