//! The command line of `pgeon`.

use crate::limits::LimitFlags;
use clap::{Parser, Subcommand, ValueEnum};
use pgeon_gen::tools::compare::COMPARISON;
use pgeon_gen::tools::trial::TRIAL;
use std::ffi::OsString;
use std::path::PathBuf;

/// Generates provers from tableau and sequent calculi.
///
/// A SPEC is a file, or the name of a calculus in the library.
#[derive(Parser)]
#[command(
    name = "pgeon",
    version,
    after_help = "`pgeon [FLAGS] SPEC PROBLEM` is the original Pgeon's command line: it prints Close or Open, and the time."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Start a spec that works, in NAME.pg
    New { name: PathBuf },
    /// Report the errors and the likely mistakes in specs
    Check {
        #[arg(required = true, value_name = "SPEC")]
        specs: Vec<PathBuf>,
    },
    /// Say which engine runs a strategy, and why
    Explain {
        spec: PathBuf,
        /// A strategy other than the main one
        #[arg(short, long, value_name = "NAME")]
        strategy: Option<String>,
    },
    /// Build the prover, unless it is cached, and run it; `pgeon run SPEC --help` lists its flags
    #[command(disable_help_flag = true)]
    Run {
        /// Build nothing, and run the spec as it is. This is the default where there is no cargo
        #[arg(long)]
        interpret: bool,
        spec: PathBuf,
        #[arg(trailing_var_arg = true, allow_hyphen_values = true, value_name = "PROBLEM")]
        arguments: Vec<OsString>,
    },
    /// Run the spec's examples, and test its rules and answers against its semantics. Exit 1 if anything is wrong
    ///
    /// The random problems take 4 s, or the time that --time-limit leaves. It exits 1 too if nothing can be tested.
    Test {
        spec: PathBuf,
        /// The most random problems to try
        #[arg(long, value_name = "N", default_value_t = TRIAL.problems)]
        problems: usize,
        #[command(flatten)]
        limits: LimitFlags,
        /// The same seed gives the same problems
        #[arg(long, default_value_t = 0)]
        seed: u64,
    },
    /// Write a calculus for the spec's semantics, on standard output
    Derive {
        spec: PathBuf,
        #[command(flatten)]
        limits: LimitFlags,
    },
    /// Build the prover's binary
    Build {
        spec: PathBuf,
        /// Where to put it [default: the spec's stem, in this folder]
        #[arg(short, long, value_name = "FILE")]
        out: Option<PathBuf>,
        /// Replace a file that is no prover
        #[arg(long)]
        force: bool,
    },
    /// Write the prover as a standalone crate
    Gen {
        spec: PathBuf,
        /// The crate's folder [default: the spec's stem and "-prover"]
        #[arg(short, long, value_name = "DIR")]
        out: Option<PathBuf>,
        /// Write into a folder that Pgeon did not make, and over files that were edited
        #[arg(long)]
        force: bool,
        /// Without its command line, let the crate compile no reader of problems and no renderer of proofs
        #[arg(long)]
        bare: bool,
    },
    /// Check a certificate: exit 0 if it is a proof or a countermodel for the problem, and 1 if not
    Verify {
        spec: PathBuf,
        /// The problem's file, or with -e the problem itself
        #[arg(allow_hyphen_values = true)]
        problem: OsString,
        certificate: PathBuf,
        /// Take PROBLEM as a formula in the calculus's notation
        #[arg(short = 'e', long)]
        formula: bool,
        /// Read the problem as this tool does, as the prover did with the same flag
        #[arg(long, value_name = "NAME")]
        dialect: Option<String>,
        #[command(flatten)]
        limits: LimitFlags,
    },
    /// Search for a problem on which two specs differ; or one spec's default engine and its streams. Exit 1 if found
    ///
    /// The search takes at most 20 s, or the time that --time-limit allows.
    Compare {
        spec: PathBuf,
        other: Option<PathBuf>,
        /// The most problems to try
        #[arg(long, value_name = "N", default_value_t = COMPARISON.problems)]
        problems: usize,
        /// The most connectives in a formula
        #[arg(long, value_name = "N", default_value_t = COMPARISON.size as u16, value_parser = clap::value_parser!(u16).range(1..=200))]
        size: u16,
        #[command(flatten)]
        limits: LimitFlags,
        /// The same seed gives the same problems
        #[arg(long, default_value_t = 0)]
        seed: u64,
    },
    /// Typeset the calculus as inference rules, on standard output
    Doc {
        spec: PathBuf,
        #[arg(short, long, default_value = "latex")]
        format: Typesetting,
    },
    /// List the calculi that are built in, or print one
    Library { name: Option<String> },
    /// Serve an editor by the Language Server Protocol, on standard input and output
    Lsp {
        /// Some editors pass this, which is the only way there is
        #[arg(long, hide = true)]
        stdio: bool,
    },
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Typesetting {
    Latex,
    Html,
}

/// The original Pgeon's command line. Its flags choose among searches that the plan now chooses from by itself.
#[derive(Parser)]
#[command(name = "pgeon")]
pub struct Original {
    #[arg(long)]
    focused: bool,
    #[arg(long)]
    branch_obligations: bool,
    #[arg(long)]
    phase_scheduling: bool,
    #[arg(long, value_name = "L")]
    log_level: Option<String>,
    pub spec: PathBuf,
    pub problem: PathBuf,
}
