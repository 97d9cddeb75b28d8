//! Finding problem files, and writing a file whole or not at all.

use crate::standard::is_benchmark;
use crate::{ProblemFile, decode};
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

/// The first kilobyte of a file.
fn start(path: &Path) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    File::open(path)?.take(1024).read_to_end(&mut start).map(|_| start)
}

/// Whether writing to `path` would lose a file that Pgeon did not write: one without any of `marks` near its start.
pub fn is_foreign(path: &Path, marks: &[&str]) -> bool {
    let is_ours =
        |start: Vec<u8>| start.is_empty() || marks.iter().any(|mark| String::from_utf8_lossy(&start).contains(mark));
    path.is_file() && !start(path).is_ok_and(is_ours)
}

/// Replaces a file by what `write` produces. If that fails, the old file stays. A device or pipe is written in place.
pub fn write_atomically(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let fill = |target: &Path| {
        let mut out = BufWriter::with_capacity(1 << 16, File::create(target)?);
        write(&mut out)?;
        out.flush()
    };
    if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
        return fill(path);
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.to_path_buf());
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let draft = path.with_file_name(format!(".{name}.{}.tmp", std::process::id()));
    fill(&draft).and_then(|()| fs::rename(&draft, &path)).inspect_err(|_| drop(fs::remove_file(&draft)))
}

/// How the names of problem files end.
const ENDINGS: [&str; 17] = [
    "p", "tptp", "fof", "cnf", "tff", "qmf", "pgp", "problem", "intohylo", "ksp", "dimacs", "lwb", "ltl", "ltlf",
    "pltl", "pltlf", "ctl",
];

/// The Logics Workbench's benchmarks end in `.txt` and Prover9's inputs in `.in`. So do many other files, so those go by
/// their content.
fn is_problem(path: &Path) -> bool {
    let ends = |ending: &str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending));
    let is_benchmark = |start: Vec<u8>| decode(start).is_ok_and(|text| is_benchmark(&text));
    if ends("txt") {
        start(path).is_ok_and(is_benchmark)
    } else if ends("in") || ends("p9") {
        ProblemFile::open(path).is_ok_and(|file| file.is_prover9())
    } else {
        ENDINGS.into_iter().any(ends)
    }
}

/// The file at `path`, or the problem files below a folder, in the order of their names.
pub fn problem_files(path: &Path) -> Result<Vec<PathBuf>, String> {
    if !path.is_dir() {
        return Ok(vec![path.to_path_buf()]);
    }
    let (mut folders, mut files) = (vec![path.to_path_buf()], Vec::new());
    while let Some(folder) = folders.pop() {
        let failure = |error: io::Error| format!("cannot read {}: {error}", folder.display());
        for entry in fs::read_dir(&folder).map_err(failure)? {
            let entry = entry.map_err(failure)?;
            let path = entry.path();
            match entry.file_type().map_err(failure)?.is_dir() {
                _ if entry.file_name().to_string_lossy().starts_with('.') => {}
                true => folders.push(path),
                false => files.extend(Some(path).filter(|path| is_problem(path))),
            }
        }
    }
    files.sort();
    if files.is_empty() {
        return Err(format!(
            "{} holds no problem: no file below it ends in .{}, or is Prover9's .in or the Logics Workbench's .txt",
            path.display(),
            ENDINGS.join(", .")
        ));
    }
    Ok(files)
}
