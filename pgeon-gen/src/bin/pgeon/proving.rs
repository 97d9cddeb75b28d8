//! The commands that make provers, run them, and check their proofs.

use crate::arguments::Original;
use crate::{Outcome, complain, say};
use pgeon_gen::diagnostics::Report;
use pgeon_gen::emit::{about, standalone};
use pgeon_gen::project::{Builder, has_cargo, install, write_crate};
use pgeon_gen::tools::limits::reached;
use pgeon_gen::verify::{Unverified, verify_within};
use pgeon_gen::{Error, Spec};
use pgeon_runtime::input::{Fault, Reader, read_text};
use pgeon_runtime::{InputError, Limits, Problem};
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};

/// Runs the spec's prover: interpreted if that is asked for or there is no cargo, and else from the user's cache.
pub fn run(spec: &Spec, is_interpreted: bool, arguments: &[OsString]) -> Result<ExitCode, Error> {
    let slips = Report { diagnostics: pgeon_gen::check::slips(spec), ..spec.report.clone() };
    complain(&slips.render(crate::colour()));
    if is_interpreted || !has_cargo() {
        let words = [OsString::from(&spec.name)].into_iter().chain(arguments.iter().cloned());
        return Ok(pgeon_runtime::cli::run_prover(&pgeon_gen::interpret::prover(spec)?, &about(spec), words));
    }
    let generated = standalone(spec)?;
    let binary =
        Builder::of_user().and_then(|builder| builder.build_to_run(&generated)).map_err(|error| match error {
            Error::Other(cause) => {
                Error::new(format!("{}\n`pgeon run --interpret` runs the spec without building it.", cause.trim_end()))
            }
            error => error,
        })?;
    let mut command = Command::new(&binary);
    command.args(arguments);
    // The prover takes this process's place, so that signals reach it.
    #[cfg(unix)]
    return Err(Error::file("run", &binary)(std::os::unix::process::CommandExt::exec(&mut command)));
    #[cfg(not(unix))]
    Ok(ExitCode::from(command.status().map_err(Error::file("run", &binary))?.code().unwrap_or(1) as u8))
}

pub fn original(arguments: &Original) -> Outcome {
    // A spec with errors is reported here, and a slip by the process that runs it.
    pgeon_gen::load(&arguments.spec)?;
    let own = std::env::current_exe().map_err(Error::file("find", Path::new("pgeon")))?;
    let mut command = Command::new(&own);
    command.args(["run", "--"]).arg(&arguments.spec).args(["--json", "--"]).arg(&arguments.problem);
    let output = command.stdin(Stdio::inherit()).stderr(Stdio::inherit()).output().map_err(Error::file("run", &own))?;
    let line: serde_json::Value = serde_json::from_slice(&output.stdout)
        .map_err(|_| Error::new(format!("the prover gave no answer ({})", output.status)))?;
    let word = match (line["answer"].as_str(), line["status"].as_str().unwrap_or_default()) {
        (Some(answer), _) => {
            if answer == "closed" {
                "Close"
            } else {
                "Open"
            }
        }
        (None, "SyntaxError" | "InputError" | "Inappropriate") => return Ok(2),
        (None, status) => {
            complain(&format!("error: the search ended without an answer: {status}\n"));
            return Ok(1);
        }
    };
    say(&format!("{word}\nTime:{:.6}\n", line["seconds"].as_f64().unwrap_or_default()))
}

pub fn build(spec: &Spec, out: Option<PathBuf>, force: bool) -> Outcome {
    let file = format!("{}{}", spec.name, std::env::consts::EXE_SUFFIX);
    let out = out.map_or(Path::new(".").join(&file), |out| if out.is_dir() { out.join(&file) } else { out });
    let is_prover = |bytes: Vec<u8>| {
        let has = |mark: &[u8]| bytes.windows(mark.len()).any(|window| window == mark);
        bytes.contains(&0) && has(b"Search the strategy's stream literally")
    };
    if !force && out.exists() && !std::fs::read(&out).is_ok_and(is_prover) {
        return Err(Error::new(format!(
            "{} exists and is no prover: choose another place with --out, or pass --force",
            out.display()
        )));
    }
    install(&Builder::of_user()?.build(&standalone(spec)?)?, &out)?;
    say(&format!("{}\n", out.display()))
}

pub fn generate(spec: &Spec, out: Option<PathBuf>, force: bool, is_bare: bool) -> Outcome {
    let generated = if is_bare { pgeon_gen::emit::bare(spec)? } else { standalone(spec)? };
    let out = out.unwrap_or_else(|| format!("{}-prover", spec.name).into());
    write_crate(&generated, &out, force)?;
    say(&format!("{}\n", out.display()))
}

/// The problem in a file, or with `is_formula` the text itself.
pub fn read(
    spec: &Spec,
    source: &OsStr,
    is_formula: bool,
    dialect: Option<&str>,
    limits: &Limits,
) -> Result<Problem, Error> {
    let refusal = |error: InputError| match error.fault {
        Fault::Limit(stop) => reached(stop),
        _ => Error::new(error.message),
    };
    let mut reader = Reader::new(&spec.signature).within(limits);
    if let Some(name) = dialect {
        reader = reader.in_dialect(name).map_err(refusal)?;
    }
    if is_formula { reader.sequent(&source.to_string_lossy()) } else { reader.read(Path::new(source)) }.map_err(refusal)
}

pub fn verify(spec: &Spec, problem: Problem, certificate: &Path, limits: &Limits) -> Outcome {
    let text = read_text(certificate).map_err(Error::new)?;
    problem.warnings.iter().for_each(|warning| complain(&format!("warning: {warning}\n")));
    match verify_within(spec, problem, &text, limits) {
        Ok(verified) => say(&format!("{}\n", verified.describe(spec))),
        Err(Unverified::Stopped { stop, .. }) => Err(reached(stop)),
        Err(Unverified::Rejected(rejected)) => {
            let step: String =
                text.lines().nth(rejected.line.saturating_sub(1)).unwrap_or_default().chars().take(200).collect();
            complain(&format!(
                "Rejected: {}:{}: {}\n  | {}\n",
                certificate.display(),
                rejected.line,
                rejected.reason,
                step.replace(char::is_control, " ")
            ));
            Ok(1)
        }
    }
}
