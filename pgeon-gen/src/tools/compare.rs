//! Searches for a problem on which two provers differ, and shrinks it.

use super::random::{Language, Sequent};
use crate::calculus::Spec;
use crate::error::Error;
use pgeon_runtime::Problem;
use pgeon_runtime::term::{Printer, Style, Term};
use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

/// Problems for one run of a prover, and the seconds for each of them.
const BATCH: usize = 25;
const SECONDS_EACH: &str = "0.1";

/// A prover, and the flags to run it with.
pub struct Contender {
    /// Its binary.
    pub binary: PathBuf,
    /// Further arguments.
    pub flags: &'static [&'static str],
}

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

/// What a comparison found.
pub struct Comparison {
    /// The problems that both provers decided.
    pub decided: usize,
    /// The others, on which one ran into its limit.
    pub undecided: usize,
    /// A smallest problem with different answers, and whether the first prover is the one that closes it.
    pub difference: Option<(Sequent, bool)>,
}

impl Contender {
    /// For each problem, whether it closed, if it was decided.
    fn answers(&self, problems: &[Sequent]) -> Result<Vec<Option<bool>>, Error> {
        let mut command = Command::new(&self.binary);
        command
            .args(["--json", "--time-limit", SECONDS_EACH])
            .args(self.flags)
            .args(problems.iter().map(|it| format!("--formula={it}")));
        let output = command.output().map_err(Error::file("run", &self.binary))?;
        let lines = String::from_utf8_lossy(&output.stdout)
            .lines()
            .map(serde_json::from_str)
            .collect::<Result<Vec<serde_json::Value>, _>>();
        let lines = lines.ok().filter(|lines| lines.len() == problems.len());
        let lines = lines.ok_or_else(|| {
            Error::new(format!("{} failed: {}", self.binary.display(), String::from_utf8_lossy(&output.stderr)))
        })?;
        Ok(lines.iter().map(|line| line["answer"].as_str().map(|answer| answer == "closed")).collect())
    }
}

/// Runs both provers on random problems of growing size, until they differ.
pub fn compare(language: &Language, provers: &[Contender; 2], effort: &Effort) -> Result<Comparison, Error> {
    let mut comparison = Comparison { decided: 0, undecided: 0, difference: None };
    let first_difference = |problems: &[Sequent], counts: &mut Comparison| {
        let pairs: Vec<_> = provers[0]
            .answers(problems)?
            .into_iter()
            .zip(provers[1].answers(problems)?)
            .map(|(a, b)| a.zip(b))
            .collect();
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
        let Some(mut found) = first_difference(&problems, &mut comparison)? else { continue };
        let mut scratch = Comparison { decided: 0, undecided: 0, difference: None };
        while let Some(smaller) =
            language.shrink(&found.0).chunks(BATCH).find_map(|it| first_difference(it, &mut scratch).transpose())
        {
            found = smaller?;
        }
        comparison.difference = Some(found);
        break;
    }
    Ok(comparison)
}

/// A problem in the spec's notation.
pub fn in_notation(spec: &Spec, problem: &Sequent) -> String {
    let mut signature = spec.signature.clone();
    signature.main = signature.formula_sort();
    signature.inputs.retain(|input| input.0 == pgeon_runtime::calculus::Input::Equal);
    let all: Vec<String> = problem.premises.iter().chain(&problem.conjecture).map(ToString::to_string).collect();
    let Ok(read) = Problem::sequent(&signature, &format!("{} |-", all.join(", "))) else { return problem.to_string() };
    let printer = Printer::new(&read.terms, &signature.notation, Style::Text);
    let show = |formulas: &[Term]| formulas.iter().map(|&formula| printer.show(formula)).collect::<Vec<_>>().join(", ");
    let (premises, conjecture) = read.formulas.split_at(problem.premises.len());
    if premises.is_empty() {
        show(conjecture)
    } else {
        format!("{} |- {}", show(premises), show(conjecture)).trim_end().to_string()
    }
}
