//! One problem, from its source to its output.

use super::arguments::Arguments;
use super::console::Console;
use super::{BAD_INPUT, LIMIT};
use crate::files::{is_foreign, problem_files, write_atomically};
use crate::input::Fault;
use crate::proof::CERTIFICATE_HEADER;
use crate::proof::render::{SIGNATURE, json_string};
use crate::{Answer, Calculus, InputError, Options, Outcome, Problem, Status};
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::Instant;

enum Source {
    File(PathBuf),
    Formula(String),
}

pub(super) struct Job {
    name: String,
    source: Source,
}

/// The problems that the arguments name. They go by their file stems if those differ, and else by their paths.
pub(super) fn jobs(arguments: &Arguments) -> Result<Vec<Job>, String> {
    let mut files = Vec::new();
    arguments.files.iter().try_for_each(|path| problem_files(path).map(|found| files.extend(found)))?;
    let stem = |path: &Path| match path.file_stem() {
        _ if path == Path::new("-") => "stdin".to_string(),
        stem => stem.unwrap_or(path.as_os_str()).to_string_lossy().into_owned(),
    };
    let distinct = files.iter().map(|path| stem(path)).collect::<HashSet<_>>().len() == files.len();
    let file = |path: PathBuf| Job {
        name: if distinct { stem(&path) } else { path.display().to_string() },
        source: Source::File(path),
    };
    let formula = |(place, text): (usize, &String)| {
        let name = if arguments.formulas.len() == 1 { "formula".to_string() } else { format!("formula{}", place + 1) };
        Job { name, source: Source::Formula(text.clone()) }
    };
    let jobs: Vec<Job> =
        files.into_iter().map(file).chain(arguments.formulas.iter().enumerate().map(formula)).collect();
    for path in arguments.certificate.iter().chain(&arguments.output) {
        if jobs.len() > 1 {
            return Err(format!(
                "{} can hold the evidence for one problem, but {} are given",
                path.display(),
                jobs.len()
            ));
        }
        if !arguments.force && is_foreign(path, &[CERTIFICATE_HEADER, SIGNATURE, "% SZS output start"]) {
            return Err(format!(
                "{} exists and no prover wrote it; choose another name, or pass --force",
                path.display()
            ));
        }
    }
    if arguments.certificate.is_some() && arguments.certificate == arguments.output {
        return Err("--certificate and --output name the same file".to_string());
    }
    if arguments.json && arguments.proof.is_some() && arguments.output.is_none() {
        return Err(
            "--json keeps standard output to one line for each problem: give --proof an --output file".to_string()
        );
    }
    Ok(jobs)
}

impl Job {
    /// Returns the exit code that it asks for.
    pub fn run(&self, calculus: &Calculus, arguments: &Arguments, console: &Console) -> u8 {
        console.start(&self.name);
        let (started, options) = (Instant::now(), arguments.options());
        let problem = match &self.source {
            Source::File(path) => Problem::read(&calculus.signature, path, &options.limits),
            Source::Formula(text) => Problem::sequent(&calculus.signature, text),
        };
        let usage = |error: crate::UsageError| InputError::new(Fault::Input, error.0);
        let outcome = problem.and_then(|problem| {
            problem.warnings.iter().for_each(|warning| console.complain(&format!("warning: {warning}")));
            match arguments.enumerate {
                Some(count) => self.enumerate(calculus, problem, &options, count, console).map(|()| None),
                None => calculus.prove(problem, &options).map(Some).map_err(usage),
            }
        });
        let seconds = ("seconds", format!("{:.6}", started.elapsed().as_secs_f64()));
        match outcome {
            Ok(Some(outcome)) => self.report(outcome, seconds, arguments, console),
            Ok(None) => {
                console.finish(&self.name, "");
                0
            }
            Err(error) => {
                let limit = matches!(error.fault, Fault::Limit(_));
                if !limit {
                    console.complain(&format!("error: {error}"));
                }
                let fields = [seconds, ("message", json_string(&error.message))];
                console.finish(&self.name, &console.verdict(&self.name, error.fault.into(), &fields));
                if limit { LIMIT } else { BAD_INPUT }
            }
        }
    }

    fn enumerate(
        &self,
        calculus: &Calculus,
        problem: Problem,
        options: &Options,
        count: usize,
        console: &Console,
    ) -> Result<(), InputError> {
        let mut shown = 0;
        let visit = |state: Vec<Vec<String>>| {
            let branches: Vec<String> = state.iter().map(|branch| format!("({})", branch.join(" ; "))).collect();
            if shown < count {
                shown += 1;
                console.print(&format!(
                    "{shown}: {}\n",
                    if state.is_empty() { "closed".to_string() } else { branches.join(" | ") }
                ));
            }
            shown < count
        };
        if calculus.enumerate(problem, options, visit).map_err(|error| InputError::new(Fault::Input, error.0))?? {
            console.print("% the stream ends here\n");
        }
        Ok(())
    }

    fn report(&self, mut outcome: Outcome, seconds: (&str, String), arguments: &Arguments, console: &Console) -> u8 {
        let mut code = if matches!(outcome.answer, Answer::Stopped(_)) { LIMIT } else { 0 };
        let mut save = |path: &Path, write: &mut dyn FnMut(&mut dyn std::io::Write) -> std::io::Result<()>| {
            if let Err(error) = write_atomically(path, write) {
                console.complain(&format!("error: cannot write {}: {error}", path.display()));
                code = BAD_INPUT;
            }
        };
        match &arguments.certificate {
            Some(path) if outcome.answer == Answer::Closed => save(path, &mut |out| outcome.write_certificate(out)),
            Some(path) => console.complain(&format!("note: there is no proof, so {} is not written", path.display())),
            None => {}
        }
        let mut document = arguments.proof.map(|format| outcome.render(format, &self.name));
        if let Some((path, document)) = arguments.output.as_ref().and_then(|path| Some((path, document.take()?))) {
            save(path, &mut |out| out.write_all(document.as_bytes()));
        }
        let answer = match outcome.answer {
            Answer::Closed => "\"closed\"",
            Answer::Open => "\"open\"",
            Answer::Stopped(_) => "null",
        };
        let mut fields = vec![
            ("answer", answer.to_string()),
            seconds,
            ("engine", format!("\"{:?}\"", outcome.engine).to_lowercase()),
        ];
        fields.extend(outcome.caveat().map(|caveat| ("message", json_string(caveat))));
        fields.extend(arguments.stats.then(|| ("stats", statistics_json(&outcome))));
        let comments = document.is_none() && !arguments.json;
        let mut text = document.unwrap_or_else(|| console.verdict(&self.name, outcome.status(), &fields));
        if let Some(caveat) = outcome.caveat().filter(|_| comments && outcome.status() == Status::GaveUp) {
            text += &format!("% The answer is \"open\", but {caveat}.\n");
        }
        match arguments.stats && !arguments.json {
            true if comments => text += &statistics_table(&outcome),
            true => console.complain(statistics_table(&outcome).trim_end()),
            false => {}
        }
        console.finish(&self.name, &text);
        code
    }
}

fn totals(outcome: &Outcome) -> [(&'static str, u64); 5] {
    let counts = &outcome.statistics;
    [
        ("branches", counts.branches),
        ("cache_hits", counts.cache_hits),
        ("conflicts", counts.conflicts),
        ("cache_drops", counts.cache_drops),
        ("terms", outcome.terms.count() as u64),
    ]
}

fn statistics_table(outcome: &Outcome) -> String {
    let width = outcome.statistics.rules.iter().map(|rule| rule.name.len()).max().unwrap_or(0).max(4);
    let mut table = format!("% {:width$} {:>12} {:>12} {:>12}\n", "rule", "tries", "applications", "backtracks");
    for rule in &outcome.statistics.rules {
        table +=
            &format!("% {:width$} {:>12} {:>12} {:>12}\n", rule.name, rule.tries, rule.applications, rule.backtracks);
    }
    let totals: String =
        totals(outcome).iter().map(|(name, count)| format!(", {} {count}", name.replace('_', " "))).collect();
    table + &format!("% engine {:?}{totals}\n", outcome.engine).to_lowercase()
}

fn statistics_json(outcome: &Outcome) -> String {
    let rules = outcome.statistics.rules.iter().map(|rule| {
        let (name, tries, applications, backtracks) =
            (json_string(rule.name), rule.tries, rule.applications, rule.backtracks);
        format!("{name}:{{\"tries\":{tries},\"applications\":{applications},\"backtracks\":{backtracks}}}")
    });
    let totals: String = totals(outcome).iter().map(|(name, count)| format!("\"{name}\":{count},")).collect();
    format!("{{{totals}\"rules\":{{{}}}}}", rules.collect::<Vec<_>>().join(","))
}
