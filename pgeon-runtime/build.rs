//! Lists the crate's source files for the `source` feature.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn collect(folder: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            collect(&path, files)?;
        } else if path.extension().is_some_and(|kind| kind == "rs" || kind == "css" || kind == "js") {
            files.push(path);
        }
    }
    Ok(())
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=src");
    let root = env::current_dir()?;
    let mut files = Vec::new();
    collect(Path::new("src"), &mut files)?;
    let mut rows: Vec<String> = files
        .iter()
        .map(|file| format!("({:?}, include_str!({:?})),", file.to_string_lossy().replace('\\', "/"), root.join(file)))
        .collect();
    rows.sort();
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("OUT_DIR is not set"))?);
    fs::write(out.join("source.rs"), format!("&[{}]", rows.concat()))
}
