//! The command line for a [`Calculus`].

use super::compiled::Calculus;
use crate::cli::exit::BAD_INPUT;
use crate::cli::run_prover;
use std::ffi::OsString;
use std::process::ExitCode;

/// Runs a compiled calculus on the arguments of this process.
pub fn main(calculus: &Calculus, about: &str) -> ExitCode {
    run(calculus, about, std::env::args_os())
}

/// The same on these arguments, of which the first is the program's name.
pub fn run(calculus: &Calculus, about: &str, words: impl IntoIterator<Item = OsString>) -> ExitCode {
    match calculus.prover() {
        Ok(prover) => run_prover(&prover, about, words),
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(BAD_INPUT)
        }
    }
}
