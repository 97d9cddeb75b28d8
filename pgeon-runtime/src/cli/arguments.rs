//! The flags of a prover.

use crate::{Engine, Format, InputError, Limits, Optimisation, Options, Prover};
use pgeon_formats::Reader;
use std::path::PathBuf;
use std::time::Duration;

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum EngineName {
    /// Streams in which a star visits each state once
    Streams,
    /// Backtracking, one branch at a time
    Search,
    /// Conflict-driven learning
    Learning,
}

/// What `--proof` can show.
#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Shown {
    /// Plain text
    Text,
    /// A LaTeX document that uses the `forest` package
    Latex,
    /// A Graphviz graph
    Dot,
    /// One self-contained page
    Html,
    /// One JSON object
    Json,
    /// The refutation as a TSTP derivation, or the model as a TPTP interpretation
    Tstp,
}

impl Shown {
    /// The kind of document around it.
    pub fn format(self) -> Format {
        match self {
            Shown::Text | Shown::Tstp => Format::Text,
            Shown::Latex => Format::Latex,
            Shown::Dot => Format::Dot,
            Shown::Html => Format::Html,
            Shown::Json => Format::Json,
        }
    }
}

#[derive(clap::Parser)]
#[command(
    arg_required_else_help = true,
    after_help = "Exit code: 0 for closed or open, 1 for a limit, 2 for bad input or usage, 3 for a fault in Pgeon."
)]
pub(super) struct Arguments {
    /// Problem files (TPTP, QMLTP, Prover9, InToHyLo, KSP, LWB, DIMACS or the calculus's own syntax), folders of them, or - for standard input
    #[arg(value_name = "FILE", required_unless_present = "formulas")]
    pub files: Vec<PathBuf>,

    /// Prove a formula, or `A, B |- C`, written in the calculus's notation
    #[arg(short = 'e', long = "formula", value_name = "FORMULA", allow_hyphen_values = true)]
    pub formulas: Vec<String>,

    /// Read formulas as this tool does, if the spec declares it: spot, black or nusmv for the library's temporal logics
    #[arg(long, value_name = "NAME")]
    pub dialect: Option<String>,

    /// Print each problem as it was read, fully bracketed, and stop
    #[arg(long, conflicts_with_all = ["proof", "certificate", "enumerate"])]
    pub parse: bool,

    /// Give up on a problem after this long; 0 means never
    #[arg(short, long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,

    /// Drop caches as the process nears this much memory, and give up beyond it
    #[arg(short, long, value_name = "MB", default_value_t = 4096, value_parser = clap::value_parser!(u64).range(1..))]
    pub memory_limit: u64,

    /// Run this many parts of a portfolio at once [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub threads: Option<u16>,

    /// Work on this many problems at once; 0 means one for each core
    #[arg(short, long, value_name = "N", default_value_t = 1)]
    pub jobs: usize,

    /// Use this strategy of the spec in place of the main one
    #[arg(short, long, value_name = "NAME")]
    pub strategy: Option<String>,

    /// Search the strategy's stream literally, in the paper's order
    #[arg(long, conflicts_with = "engine")]
    pub reference: bool,

    /// Use this engine in place of the fastest that fits the strategy
    #[arg(long, value_name = "ENGINE")]
    pub engine: Option<EngineName>,

    /// Print the first N states of the strategy's stream in place of searching
    #[arg(long, value_name = "N", conflicts_with_all = ["proof", "certificate", "json", "engine"])]
    pub enumerate: Option<usize>,

    /// Show the closed tableau, or the open branches and the countermodel
    #[arg(short, long, value_name = "FORMAT")]
    pub proof: Option<Shown>,

    /// Write what --proof shows to this file
    #[arg(short, long, value_name = "FILE", requires = "proof")]
    pub output: Option<PathBuf>,

    /// Write a proof or a model that `pgeon verify` can check to this file
    #[arg(short, long, value_name = "FILE")]
    pub certificate: Option<PathBuf>,

    /// Let --output and --certificate replace a file that no prover wrote
    #[arg(long)]
    pub force: bool,

    /// Print one line of JSON for each problem
    #[arg(long)]
    pub json: bool,

    /// Count tries, applications and backtracks for each rule
    #[arg(long)]
    pub stats: bool,

    /// Report each step on standard error
    #[arg(long)]
    pub trace: bool,

    /// Switch an optimisation off, to measure what it is worth
    #[arg(long, value_name = "OPTIMISATION", value_delimiter = ',', hide_short_help = true)]
    pub without: Vec<Optimisation>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds, such as 2 or 0.5")
}

impl Arguments {
    pub fn reader<'c>(&self, prover: &'c Prover) -> Result<Reader<'c>, InputError> {
        let reader = Reader::new(prover.signature());
        match &self.dialect {
            Some(name) => reader.in_dialect(name),
            None => Ok(reader),
        }
    }

    /// The options for a problem that starts now.
    pub fn options(&self, prover: &Prover) -> Options {
        let limits = self.time_limit.filter(|limit| !limit.is_zero()).map(Limits::time).unwrap_or_default();
        let engine = self.engine.map(|name| match name {
            EngineName::Streams => Engine::Streams,
            EngineName::Search => Engine::Search,
            EngineName::Learning => Engine::Learning,
        });
        let has_evidence = self.proof.is_some() || self.certificate.is_some();
        Options {
            limits: Limits { memory_mb: Some(self.memory_limit), ..limits },
            strategy: self.strategy.clone(),
            engine: if self.reference { Some(Engine::Reference) } else { engine },
            threads: self.threads.map_or(0, usize::from),
            proof: has_evidence,
            countermodel: !matches!(self.proof, None | Some(Shown::Tstp))
                || has_evidence && prover.signature().semantics.is_some(),
            trace: self.trace,
            without: self.without.clone(),
        }
    }
}
