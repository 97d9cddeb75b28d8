//! Lists the calculi that are built into `pgeon`. The folder `bundled` links to them, so that a package holds them.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let examples = env::current_dir()?.join("bundled/examples");
    println!("cargo::rerun-if-changed=bundled/examples");
    let mut rows = Vec::new();
    for folder in ["", "parts/"] {
        for entry in fs::read_dir(examples.join(folder))? {
            let path = entry?.path();
            if let Some(name) = path.file_name().and_then(|name| name.to_str()).filter(|name| name.ends_with(".pg")) {
                rows.push(format!("(\"{folder}{name}\", include_str!({path:?})),"));
            }
        }
    }
    rows.sort();
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("OUT_DIR is not set"))?);
    fs::write(out.join("library.rs"), format!("&[{}]", rows.concat()))
}
