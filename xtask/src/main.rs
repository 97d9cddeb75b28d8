//! The tasks of a checkout: `cargo xtask gen`, `bench`, `mutate`, `dist` and `playground`.

mod bench;
mod dist;
mod generate;
mod mutate;
mod playground;

use clap::Parser;
use std::io::IsTerminal;
use std::path::Path;
use std::process::ExitCode;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Turn specs into crates in provers/ and optimised binaries in provers/bin/
    Gen(generate::Arguments),
    /// Run provers on problems, and write a table, a summary and a cactus plot
    Bench(bench::Arguments),
    /// Put one slip at a time into calculi, and count those that `pgeon test` catches
    Mutate(mutate::Arguments),
    /// Pack a static prover with its spec, licences, manual page and completions into dist/
    Dist(dist::Arguments),
    /// Write a static site that runs Pgeon in a browser
    Playground(playground::Arguments),
    /// Does nothing, and stays for the scripts that run it before `cargo package`
    #[command(hide = true)]
    Bundle,
}

/// The top of the checkout.
fn root() -> &'static Path {
    let own = Path::new(env!("CARGO_MANIFEST_DIR"));
    own.parent().unwrap_or(own)
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Gen(arguments) => generate::run(arguments),
        Task::Bench(arguments) => bench::run(arguments),
        Task::Mutate(arguments) => mutate::run(arguments),
        Task::Dist(arguments) => dist::run(arguments),
        Task::Playground(arguments) => playground::run(arguments),
        Task::Bundle => Ok(()),
    };
    outcome.map_or_else(
        |error| {
            eprint!("{}", error.render(std::io::stderr().is_terminal()));
            ExitCode::from(2)
        },
        |()| ExitCode::SUCCESS,
    )
}
