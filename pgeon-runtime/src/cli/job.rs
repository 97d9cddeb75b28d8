//! One problem, from its source to its output.

use super::arguments::Arguments;
use super::console::Console;
use super::exit::{BAD_INPUT, LIMIT};
use super::listing;
use super::report::Report;
use crate::{InputError, Options, Problem, Prover};
use pgeon_core::evidence::CERTIFICATE_HEADER;
use pgeon_formats::files::{is_foreign, problem_files};
use pgeon_formats::{Fault, Listing, ProblemFile, Reader};
use pgeon_render::document::{SIGNATURE, json_string};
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
    let stem = |path: &Path| match (path.file_stem(), ProblemFile::label(path)) {
        _ if path == Path::new("-") => "stdin".to_string(),
        (Some(stem), Some(label)) if path.extension().is_some() => format!("{}:{label}", stem.to_string_lossy()),
        (stem, _) => stem.unwrap_or(path.as_os_str()).to_string_lossy().into_owned(),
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
        if !arguments.force
            && is_foreign(path, &[CERTIFICATE_HEADER, SIGNATURE, "% SZS output start", " cannot be shown: "])
        {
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

/// One problem's name and options, and when work on it began.
struct Attempt<'a> {
    report: Report<'a>,
    options: Options,
    started: Instant,
}

impl Job {
    /// Returns the exit code that it asks for.
    pub fn run(&self, prover: &Prover, arguments: &Arguments, console: &Console) -> u8 {
        let attempt = Attempt::new(&self.name, prover, arguments, console);
        let file = match &self.source {
            Source::Formula(text) => {
                return attempt.run(prover, |reader| reader.sequent(text));
            }
            Source::File(path) => match ProblemFile::open(path) {
                Ok(file) => file,
                Err(error) => return attempt.run(prover, |_| Err(error)),
            },
        };
        let labels = file.labels();
        // Evidence goes to one file, so with several problems this is the error that says how to choose one.
        if labels.is_empty() || arguments.certificate.is_some() || arguments.output.is_some() {
            drop(labels);
            return attempt.run(prover, move |reader| reader.problem_of(&file, None));
        }
        console.announce(labels.len());
        console.conclude(&self.name, None, "");
        let run = |label: &&str| {
            let name = format!("{}:{label}", self.name);
            Attempt::new(&name, prover, arguments, console).run(prover, |reader| reader.problem_of(&file, Some(label)))
        };
        labels.iter().map(run).max().unwrap_or(0)
    }
}

impl<'a> Attempt<'a> {
    fn new(problem: &'a str, prover: &Prover, arguments: &'a Arguments, console: &'a Console) -> Self {
        let options = arguments.options(prover);
        console.start(problem, options.limits.deadline);
        Attempt { report: Report { problem, arguments, console }, options, started: Instant::now() }
    }

    fn run(self, prover: &Prover, read: impl FnOnce(Reader) -> Result<Problem, InputError>) -> u8 {
        let Attempt { report, options, started } = &self;
        let (name, console) = (report.problem, report.console);
        let usage = |error: crate::UsageError| InputError::new(Fault::Input, error.0);
        let problem = report.arguments.reader(prover).and_then(|reader| read(reader.within(&options.limits)));
        let outcome = problem.and_then(|problem| {
            console.warn(name, &problem.warnings);
            if report.arguments.parse {
                let listing = Listing::of(prover.signature(), &problem);
                console.print(&match report.arguments.json {
                    true => listing::json(name, &listing, &problem.warnings),
                    false => format!("// {}\n{listing}", name.replace(char::is_control, " ")),
                });
                return Ok(None);
            }
            match report.arguments.enumerate {
                Some(count) => self.enumerate(prover, problem, count).map(|()| None),
                None => prover.prove_and_tell(problem, options, &|early| report.status(early)).map(Some).map_err(usage),
            }
        });
        let seconds = ("seconds", format!("{:.6}", started.elapsed().as_secs_f64()));
        match outcome {
            Ok(Some(outcome)) => report.all(outcome, seconds, &options.limits),
            Ok(None) => {
                console.conclude(name, None, "");
                0
            }
            Err(error) => {
                let limit = matches!(error.fault, Fault::Limit(_));
                if !limit {
                    console.complain(&format!("error: {error}"));
                }
                let fields = [seconds, ("message", json_string(&error.message))];
                let verdict = console.verdict(name, error.fault.into(), &fields);
                console.conclude(name, None, &verdict);
                if limit { LIMIT } else { BAD_INPUT }
            }
        }
    }

    fn enumerate(&self, prover: &Prover, problem: Problem, count: usize) -> Result<(), InputError> {
        let (options, console) = (&self.options, self.report.console);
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
        if prover.enumerate(problem, options, visit).map_err(|error| InputError::new(Fault::Input, error.0))?? {
            console.print("% the stream ends here\n");
        }
        Ok(())
    }
}
