//! Lists the source files of the runtime's crates, for the `source` feature.
//!
//! In a checkout the other crates lie in this one's folder. A package can hold no other package, so it has their source
//! through the links in `packaged`, which `cargo package` follows.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// The crates that a prover links. The kernel is not one of them.
const CRATES: [&str; 5] = ["core", "engines", "formats", "render", "sat"];

/// Adds a row for each source file below `folder`, whose path in a generated crate's runtime is `name`.
fn collect(folder: &Path, name: &str, rows: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = entry.path();
        let name = format!("{name}/{}", entry.file_name().display());
        if path.is_dir() {
            collect(&path, &name, rows)?;
        } else if path.extension().is_some_and(|kind| kind == "rs" || kind == "css" || kind == "js") {
            rows.push(format!("({name:?}, include_str!({path:?})),"));
        }
    }
    Ok(())
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_FEATURE_SOURCE").is_none() {
        return Ok(());
    }
    let root = env::current_dir()?;
    let mut folders = vec![(root.join("src"), "src".to_string())];
    for name in CRATES {
        let in_checkout = root.join(name).join("src");
        let folder = if in_checkout.is_dir() { in_checkout } else { root.join("packaged").join(name) };
        folders.push((folder, format!("{name}/src")));
    }
    let mut rows = Vec::new();
    for (folder, name) in folders {
        println!("cargo::rerun-if-changed={}", folder.display());
        collect(&folder, &name, &mut rows)?;
    }
    rows.sort();
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("OUT_DIR is not set"))?);
    fs::write(out.join("source.rs"), format!("&[{}]", rows.concat()))
}
