//! `pgeon derive`, `pgeon test` and `pgeon compare`. They interpret specs, so nothing here builds a prover.

mod command;
mod derive;
mod diagnosis;
mod random_semantics;
mod soundness;
mod testing;

use pgeon_gen::Spec;
use pgeon_gen::tools::compare::{Answers, Interpreted};
use std::time::Duration;

/// No problem that is meant to be decided comes near this.
const PATIENCE: Duration = Duration::from_secs(60);

#[track_caller]
fn spec(text: &str) -> Spec {
    pgeon_gen::parse("sample", text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// A spec that has only symbols and a semantics.
#[track_caller]
fn logic(text: &str) -> Spec {
    spec(&format!("{text}\nmain strategy none : fail"))
}

/// The calculus that is derived from a logic, and its text.
#[track_caller]
fn derived(logic: &Spec) -> (Spec, String) {
    let source = &logic.report.sources[0].text;
    let text = pgeon_gen::tools::derive::derive(logic).unwrap_or_else(|error| panic!("{error}\n{source}"));
    (spec(&text), text)
}

fn status(spec: &Spec, problem: &str) -> String {
    let replies = Interpreted::new(spec).unwrap().ask(&[problem.to_string()], PATIENCE).unwrap();
    replies[0].status.clone()
}
