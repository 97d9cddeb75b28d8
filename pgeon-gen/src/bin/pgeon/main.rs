//! The `pgeon` command.

mod arguments;
mod authoring;
mod comparing;
mod limits;
mod proving;

use arguments::{Arguments, Command, Original, Typesetting};
use clap::{CommandFactory, Parser};
use pgeon_gen::tools::compare::{COMPARISON, Effort};
use pgeon_gen::tools::{derive, typeset};
use pgeon_gen::{Error, Spec};
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: pgeon_runtime::cli::Allocator = pgeon_runtime::cli::Allocator;

/// The exit code, unless the command failed.
type Outcome = Result<u8, Error>;

/// The exit code of a command that failed: for its input, its usage or a limit.
const NO_RESULT: u8 = 2;

fn colour() -> bool {
    io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none()
}

fn complain(text: &str) {
    // There is nowhere left to report a failure to write to standard error.
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Prints text. A reader that has gone away is no error.
fn say(text: &str) -> Outcome {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(0),
    }
}

/// Loads a spec and shows its warnings.
fn load(path: &Path) -> Result<Spec, Error> {
    pgeon_gen::load(path).inspect(|spec| complain(&spec.report.render(colour())))
}

fn run(command: Command) -> Result<ExitCode, Error> {
    let outcome = match command {
        Command::New { name } => authoring::new(&name),
        Command::Check { specs } => authoring::check(&specs),
        Command::Explain { spec, strategy } => authoring::explain(&load(&spec)?, strategy.as_deref()),
        Command::Run { interpret, spec, arguments } => {
            return proving::run(&pgeon_gen::load(&spec)?, interpret, &arguments);
        }
        Command::Test { spec, problems, limits, seed } => authoring::test(&spec, problems, seed, limits),
        Command::Derive { spec, limits } => {
            limits.enforce()?;
            say(&derive::derive(&pgeon_gen::load_logic(&spec)?)?)
        }
        Command::Build { spec, out, force } => proving::build(&load(&spec)?, out, force),
        Command::Gen { spec, out, force, bare } => proving::generate(&load(&spec)?, out, force, bare),
        Command::Verify { spec, problem, certificate, formula, dialect, limits } => {
            let limits = limits.enforce()?;
            let spec = pgeon_gen::load(&spec)?;
            let problem = proving::read(&spec, &problem, formula, dialect.as_deref(), &limits)?;
            proving::verify(&spec, problem, &certificate, &limits)
        }
        Command::Compare { spec, other, problems, size, limits, seed } => {
            let time = limits.time_limit.unwrap_or(COMPARISON.time);
            let effort = Effort { problems, size: size.into(), time, seed };
            let limits = limits.enforce()?;
            comparing::compare(&load(&spec)?, other.as_deref().map(load).transpose()?.as_ref(), &effort, &limits)
        }
        Command::Doc { spec, format: Typesetting::Latex } => say(&typeset::latex(&load(&spec)?)),
        Command::Doc { spec, format: Typesetting::Html } => say(&typeset::html(&load(&spec)?)),
        Command::Library { name } => authoring::library(name.as_deref()),
        Command::Lsp { .. } => pgeon_gen::editor::serve().map(|is_orderly| u8::from(!is_orderly)),
    };
    outcome.map(ExitCode::from)
}

/// Whether the arguments are in the original's form: they start with one of its flags, or with a spec.
fn is_original() -> bool {
    let Some(first) = std::env::args_os().nth(1) else { return false };
    let text = first.to_string_lossy();
    let flag = ["--focused", "--branch-obligations", "--phase-scheduling", "--log-level"]
        .iter()
        .any(|flag| text.starts_with(flag));
    flag || Arguments::command().find_subcommand(&first).is_none()
        && (text.contains(['.', '/']) || Path::new(&first).is_file())
}

fn main() -> ExitCode {
    let outcome = match is_original() {
        true => proving::original(&Original::parse()).map(ExitCode::from),
        false => run(Arguments::parse().command),
    };
    outcome.unwrap_or_else(|error| {
        complain(&error.render(colour()));
        ExitCode::from(NO_RESULT)
    })
}
