//! `cargo xtask mutate`: how many of an author's slips `pgeon test` catches, without the help of examples.

use crate::generate::load;
use pgeon_gen::tools::compare::{Effort, InProcess, compare, in_notation};
use pgeon_gen::tools::mutants;
use pgeon_gen::tools::random::Language;
use pgeon_gen::tools::soundness::{self, Verdict};
use pgeon_gen::tools::trial::{self, TRIAL};
use pgeon_gen::{Error, Spec};
use pgeon_runtime::Limits;
use std::collections::HashSet;
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// How hard to look for a problem on which a mutant that passed differs from its original.
const SECOND_LOOK: Effort = Effort { problems: 60_000, size: 9, time: Duration::from_secs(6), seed: 1 };

#[derive(clap::Args)]
pub struct Arguments {
    /// Paths of specs, or names of files in examples/. A rule that several import with a strategy is changed in the first
    #[arg(value_name = "SPEC", required = true)]
    specs: Vec<PathBuf>,
}

#[derive(Default)]
struct Counts {
    unsound: usize,
    wrong: usize,
    missed: usize,
    alike: usize,
    slowest: Duration,
}

pub fn run(arguments: Arguments) -> Result<(), Error> {
    let (mut seen, mut counts) = (HashSet::new(), Counts::default());
    for path in &arguments.specs {
        let original = load(path)?;
        for mutant in mutants::all(&original) {
            // A mutant that the checker refuses, or one that an earlier spec had, says nothing new.
            let Ok(spec) = pgeon_gen::parse(&original.name, &mutant.text) else { continue };
            let strategy = &original.strategies[original.main].source;
            let is_named = strategy.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == mutant.rule);
            let rule = original.rules.iter().find(|rule| rule.name == mutant.rule).map(|rule| rule.source.clone());
            if seen.insert((rule, mutant.change.clone(), is_named.then(|| original.name.clone()))) {
                let verdict = judge(&original, &spec, &mut counts)?;
                println!("{}\t{}\t{}\t{verdict}", original.name, mutant.kind, mutant.change);
            }
        }
    }
    let Counts { unsound, wrong, missed, alike, slowest } = counts;
    println!("Caught: {unsound} by a rule's model, {wrong} by a wrong answer, the slowest in {slowest:.1?}.");
    println!("Passed: {missed} that differ from their original, and {alike} on which no difference was found.");
    if missed == 0 { Ok(()) } else { Err(Error::new(format!("{missed} mutant(s) that change the logic were missed"))) }
}

fn judge(original: &Spec, spec: &Spec, counts: &mut Counts) -> Result<String, Error> {
    let semantics =
        spec.signature.semantics.as_ref().ok_or_else(|| Error::new(format!("{} has no semantics", spec.name)))?;
    let started = Instant::now();
    let (count, verdict) = if soundness::test(spec, semantics).iter().any(|it| matches!(it.1, Verdict::Unsound(_))) {
        (&mut counts.unsound, "unsound".to_string())
    } else if let Some(mistake) =
        trial::run(spec, semantics, &InProcess::new(spec, &Limits::default())?, &TRIAL)?.mistake
    {
        (&mut counts.wrong, format!("wrong on {}", mistake.lines().next().unwrap_or_default()))
    } else {
        let (language, provers) = (
            Language::shared(&[original, spec]),
            [InProcess::new(original, &Limits::default())?, InProcess::new(spec, &Limits::default())?],
        );
        let difference = compare(&language, &provers, &SECOND_LOOK)?.difference;
        *if difference.is_some() { &mut counts.missed } else { &mut counts.alike } += 1;
        return Ok(difference.map_or("no difference".to_string(), |it| format!("MISSED: {}", in_notation(spec, &it.0))));
    };
    *count += 1;
    counts.slowest = counts.slowest.max(started.elapsed());
    Ok(verdict)
}
