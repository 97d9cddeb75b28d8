//! Searches for a problem on which two provers differ, and shrinks it.

pub use super::contender::{Answers, Contender, InProcess, Interpreted, Reply};

use super::limits;
use super::random::{Language, Sequent};
use crate::calculus::Spec;
use crate::error::Error;
use pgeon_runtime::calculus::Input;
use pgeon_runtime::clock::Instant;
use pgeon_runtime::input::Given;
use pgeon_runtime::term::{Printer, Style};
use pgeon_runtime::{Limits, Problem};
use std::time::Duration;

/// Problems for one run of a prover, and the time for each of them.
const BATCH: usize = 25;
const EACH: Duration = Duration::from_millis(100);
/// The part of the time before a deadline that goes into the search.
const SEARCH_SHARE: f64 = 0.8;

/// How hard `pgeon compare` looks, unless it is told otherwise.
pub const COMPARISON: Effort = Effort { problems: 3000, size: 8, time: Duration::from_secs(20), seed: 0 };

/// How hard to look.
pub struct Effort {
    /// The most problems to try.
    pub problems: usize,
    /// The most connectives in a formula.
    pub size: usize,
    /// The longest time to look, before shrinking.
    pub time: Duration,
    /// The same seed gives the same problems.
    pub seed: u64,
}

impl Effort {
    /// The same, but the search ends early enough to shrink what it finds before the deadline.
    pub fn within(&self, limits: &Limits) -> Effort {
        let for_search = limits::time_left(limits).map(|left| left.mul_f64(SEARCH_SHARE));
        Effort { time: for_search.map_or(self.time, |time| time.min(self.time)), ..*self }
    }
}

/// What a comparison found.
pub struct Comparison {
    /// The problems that both provers decided.
    pub decided: usize,
    /// The others, on which one ran into its limit.
    pub undecided: usize,
    /// A smallest problem with different answers, and whether the first prover is the one that closes it.
    pub difference: Option<(Sequent, bool)>,
}

/// Runs both provers on random problems of growing size, until they differ.
pub fn compare(language: &Language, provers: &[impl Answers; 2], effort: &Effort) -> Result<Comparison, Error> {
    let mut comparison = Comparison { decided: 0, undecided: 0, difference: None };
    let first_difference = |problems: &[Sequent], counts: &mut Comparison| {
        let answers = |side: usize| {
            let texts: Vec<String> = problems.iter().map(|it| language.translate(it, side).to_string()).collect();
            Ok::<_, Error>(provers[side].ask(&texts, EACH)?.into_iter().map(|reply| reply.closes))
        };
        let pairs: Vec<_> = answers(0)?.zip(answers(1)?).map(|(first, second)| first.zip(second)).collect();
        counts.decided += pairs.iter().flatten().count();
        counts.undecided += pairs.iter().filter(|pair| pair.is_none()).count();
        Ok::<_, Error>(
            problems
                .iter()
                .zip(pairs)
                .find_map(|(problem, pair)| pair.filter(|(a, b)| a != b).map(|it| (problem.clone(), it.0))),
        )
    };
    let (mut rng, started) = (fastrand::Rng::with_seed(effort.seed), Instant::now());
    for done in (0..effort.problems).step_by(BATCH).take_while(|_| started.elapsed() < effort.time) {
        let size = (2 + 2 * effort.size * done / effort.problems).min(effort.size);
        let problems: Vec<Sequent> =
            (0..BATCH.min(effort.problems - done)).map(|_| language.problem(&mut rng, size)).collect();
        let Some(found) = first_difference(&problems, &mut comparison)? else { continue };
        let mut scratch = Comparison { decided: 0, undecided: 0, difference: None };
        comparison.difference = Some(language.smallest(found, |it| first_difference(it, &mut scratch))?);
        break;
    }
    Ok(comparison)
}

/// A problem in the spec's notation.
pub fn in_notation(spec: &Spec, problem: &Sequent) -> String {
    let Ok(read) = Problem::sequent(&spec.signature, &problem.to_string()) else { return problem.to_string() };
    let printer = Printer::new(&read.terms, &spec.signature.notation, Style::Text);
    let show = |given: &Given| match given.role {
        Input::Global => format!("global({})", printer.show(given.formula)),
        _ => printer.show(given.formula),
    };
    let (premises, conjecture) = read.givens.split_at(problem.premises.len());
    let [premises, conjecture] =
        [premises, conjecture].map(|givens| givens.iter().map(show).collect::<Vec<_>>().join(", "));
    if premises.is_empty() { conjecture } else { format!("{premises} |- {conjecture}").trim_end().to_string() }
}
