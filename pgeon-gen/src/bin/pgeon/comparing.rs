//! `pgeon compare`.

use crate::{Outcome, say};
use pgeon_gen::tools::compare::{self, Effort, InProcess};
use pgeon_gen::tools::diagnosis::diagnose;
use pgeon_gen::tools::random::Language;
use pgeon_gen::{Error, Spec};
use pgeon_runtime::{Engine, Limits, Prover};

/// Compares two specs, or else the default engine of one with its streams.
pub fn compare(spec: &Spec, other: Option<&Spec>, effort: &Effort, limits: &Limits) -> Outcome {
    let language = Language::shared(&[spec, other.unwrap_or(spec)]);
    if language.symbols().is_empty() {
        return Err(Error::new("the specs share no symbol: one must have the same `input`, name or sign in both"));
    }
    let first = InProcess::new(spec, limits)?;
    let (second, names) = match other {
        Some(other) => (InProcess::new(other, limits)?, [spec.name.as_str(), &other.name]),
        None => {
            let mut streams = first.clone();
            streams.engine = Some(Engine::Streams);
            (streams, ["the default engine", "the streams"])
        }
    };
    if other.is_none() && runs_on_streams(&first.prover) {
        say("The default engine is the streams themselves, so agreement shows nothing: see `pgeon explain`.\n")?;
    }
    if !language.left_out().is_empty() {
        say(&format!("Not tried, as the other spec has nothing like them: {}.\n", language.left_out().join(", ")))?;
    }
    let found = compare::compare(&language, &[first.clone(), second], &effort.within(limits))?;
    let (decided, undecided) = (found.decided, found.undecided);
    let Some((problem, first_closes)) = found.difference else {
        if decided == 0 {
            return Err(Error::new(format!(
                "nothing was compared, as none of {undecided} problems was decided by both in time: \
                 try a smaller --size, or a larger --time-limit"
            )));
        }
        let symbols = language.symbols().join(", ");
        return say(&format!(
            "No difference on {decided} problems over {symbols}; {undecided} more ran out of time.\n"
        ));
    };
    say(&format!("They differ on: {}\n", compare::in_notation(spec, &problem)))?;
    for (name, closes) in names.into_iter().zip([first_closes, !first_closes]) {
        say(&format!("  {name}: {}\n", if closes { "closed" } else { "open" }))?;
    }
    if other.is_none() {
        say(&format!("{}\n", diagnose(spec, &first.prover, &problem.to_string(), limits)?))?;
    }
    Ok(1)
}

fn runs_on_streams(prover: &Prover) -> bool {
    let parts = prover.plan(prover.calculus().main);
    parts.iter().all(|part| part.engines.first().is_none_or(|&engine| engine == Engine::Streams))
}
