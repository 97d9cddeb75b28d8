//! Indexes of problems and tables of results.

use pgeon_gen::Error;
use std::path::Path;

pub(super) const COLUMNS: [&str; 5] = ["prover", "problem", "status", "seconds", "outcome"];

#[derive(Clone)]
pub(super) struct Run {
    pub prover: String,
    pub problem: String,
    pub status: String,
    pub seconds: f64,
    /// `solved`, `verified`, `unsolved`, or `fault:` and the cause.
    pub outcome: String,
}

impl Run {
    pub fn is_solved(&self) -> bool {
        self.outcome == "solved" || self.outcome == "verified"
    }
}

/// These columns of each row. The first `required` must be there; the others are empty if they are not.
pub(super) fn read<const N: usize>(
    path: &Path,
    columns: [&str; N],
    required: usize,
) -> Result<Vec<[String; N]>, Error> {
    let text = pgeon_runtime::input::read_text(path).map_err(Error::new)?;
    let failure = |error: csv::Error| Error::new(format!("{}: {error}", path.display()));
    let delimiter = text.bytes().find(|byte| b"\t;,".contains(byte)).unwrap_or(b',');
    let mut reader =
        csv::ReaderBuilder::new().delimiter(delimiter).flexible(true).trim(csv::Trim::All).from_reader(text.as_bytes());
    let header = reader.headers().map_err(failure)?;
    let places = columns.map(|column| header.iter().position(|name| name.eq_ignore_ascii_case(column)));
    if let Some(missing) = places[..required].iter().position(Option::is_none) {
        return Err(Error::new(format!("{}: the first line names no column `{}`", path.display(), columns[missing])));
    }
    let row = |record: csv::StringRecord| {
        places.map(|place| place.and_then(|place| record.get(place)).unwrap_or_default().to_string())
    };
    let rows = reader.records().map(|record| record.map(row).map_err(failure));
    rows.filter(|row| !row.as_ref().is_ok_and(|row| row.iter().all(String::is_empty))).collect()
}

pub(super) fn results(path: &Path) -> Result<Vec<Run>, Error> {
    let run = |[prover, problem, status, seconds, outcome]: [String; 5]| {
        let number = seconds.parse().ok().filter(|seconds: &f64| seconds.is_finite());
        let seconds = number.ok_or_else(|| {
            Error::new(format!("{}: the row for {problem} has `{seconds}` as its seconds", path.display()))
        })?;
        Ok(Run { prover, problem, status, seconds, outcome })
    };
    read(path, COLUMNS, COLUMNS.len())?.into_iter().map(run).collect()
}
