//! Finding problem files, and writing a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

/// Whether writing to `path` would lose a file that Pgeon did not write: one without any of `marks` near its start.
pub fn is_foreign(path: &Path, marks: &[&str]) -> bool {
    let mut start = Vec::new();
    if !path.is_file()
        || File::open(path).and_then(|file| file.take(1024).read_to_end(&mut start)).is_ok_and(|it| it == 0)
    {
        return false;
    }
    !marks.iter().any(|mark| String::from_utf8_lossy(&start).contains(mark))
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

/// The file at `path`, or the problem files below a folder, in the order of their names. In a folder, a problem is a
/// file whose name ends in `.p`, `.tptp`, `.fof`, `.cnf`, `.tff`, `.qmf`, `.pgp` or `.problem`.
pub fn problem_files(path: &Path) -> Result<Vec<PathBuf>, String> {
    const ENDINGS: [&str; 8] = ["p", "tptp", "fof", "cnf", "tff", "qmf", "pgp", "problem"];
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
                false
                    if path
                        .extension()
                        .is_some_and(|ending| ENDINGS.iter().any(|it| ending.eq_ignore_ascii_case(it))) =>
                {
                    files.push(path)
                }
                false => {}
            }
        }
    }
    files.sort();
    if files.is_empty() {
        return Err(format!("{} holds no problem: no file below it ends in .{}", path.display(), ENDINGS.join(", .")));
    }
    Ok(files)
}
