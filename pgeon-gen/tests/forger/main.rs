//! A forger of certificates, which looks for a false proof or a false model that the checker accepts.
//!
//! Each round takes a calculus and makes up a problem. It then writes a certificate line by line, with terms, types
//! and new symbols of its own choice, and keeps the steps that the checker accepts. Two things must never happen:
//!
//! - an accepted clause is false in a small model, however the witnesses and the atoms of inductions are read;
//! - a proof and a model of the same problem both verify.
//!
//! `SEED=N` gives another seed, and `FORGER_SECONDS=N` goes on for that long. `--nocapture` shows the counts.

mod calculi;
mod clauses;
mod counts;
mod draft;
mod frames;
mod holes;
mod instances;
mod language;
mod limits;
mod meaning;
mod models;
mod refuter;
mod tableau;
mod written;

use counts::Counts;
use draft::Draft;
use fastrand::Rng;
use frames::Frames;
use language::Language;
use pgeon_gen::Spec;
use std::time::{Duration, Instant};

/// Without `FORGER_SECONDS`, each calculus gets this many rounds.
const ROUNDS_FOR_EACH_CALCULUS: usize = 7;

fn number_from_environment(name: &str) -> Option<u64> {
    let text = std::env::var(name).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("{name} must be a number, and is `{text}`")))
}

/// Forges for one problem. The error describes what the checker should not have accepted.
fn round(spec: &Spec, frames: &mut Frames, rng: Rng, counts: &mut Counts) -> Result<(), String> {
    let mut language = Language::new(spec, rng);
    let problem = language.problem();
    if !calculi::is_in_reach(spec, &problem) {
        return Ok(());
    }
    let draft = Draft::new(spec, &problem);
    let with_all_rules = clauses::forge(&mut language, draft.clone(), counts);
    let with_few_rules = language.with_few_rules(|language| clauses::forge(language, draft.clone(), counts));
    let tableau = tableau::forge(&mut language, draft.clone(), counts);
    let found = models::forge(&mut language, frames, &draft, counts);

    let proof = with_all_rules.proof.as_ref().or(with_few_rules.proof.as_ref()).or(tableau.as_ref());
    if let (Some(proof), Some(model)) = (proof, &found.certificate) {
        return Err(format!("Both of these verify:\n\n{proof}\n{model}"));
    }
    if calculi::has_local_rules(spec) {
        for model in found.structures {
            meaning::hold(&language, &with_all_rules, model.clone(), counts)?;
            meaning::hold(&language, &with_few_rules, model, counts)?;
        }
    }
    Ok(())
}

#[test]
fn nothing_false_is_accepted() {
    let seed = number_from_environment("SEED").unwrap_or(1);
    let duration = number_from_environment("FORGER_SECONDS").map(Duration::from_secs);
    let specs = calculi::all();
    let least_rounds = ROUNDS_FOR_EACH_CALCULUS * specs.len();
    let start = Instant::now();
    let mut rng = Rng::with_seed(seed);
    let mut counts = Counts::default();
    let mut frames: Vec<Frames> = specs.iter().map(|_| Frames::default()).collect();
    for (place, spec) in specs.iter().enumerate().cycle() {
        if counts.rounds >= least_rounds && duration.is_none_or(|duration| start.elapsed() >= duration) {
            break;
        }
        counts.rounds += 1;
        if let Err(finding) = round(spec, &mut frames[place], rng.fork(), &mut counts) {
            let (round, tried) = (counts.rounds, counts.steps_tried());
            panic!("SEED={seed}, round {round}, after {tried} steps tried, in `{}`. {finding}", spec.name);
        }
    }
    println!("SEED={seed}, {} calculi\n{counts}", specs.len());
    counts.assert_floors();
}
