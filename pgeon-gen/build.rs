//! Puts the library's calculi, the templates and the licences where the crate can include them.
//!
//! In a checkout they lie beside this folder. A package can hold only what lies within it, so it has them through the
//! links in `packaged`, which `cargo package` follows.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// Each folder, with how the names of the wanted files end.
const FOLDERS: [(&str, &str); 4] =
    [("examples", ".pg"), ("examples/parts", ".pg"), ("templates", ""), ("templates/runtime", "")];

/// The paths of the files below `root`, in order.
fn names(root: &Path) -> io::Result<Vec<String>> {
    let mut names = vec!["LICENSE-APACHE".to_string(), "LICENSE-MIT".to_string()];
    for (folder, ending) in FOLDERS {
        println!("cargo::rerun-if-changed={}", root.join(folder).display());
        for entry in fs::read_dir(root.join(folder))? {
            let entry = entry?;
            let name = entry.file_name().to_string_lossy().into_owned();
            if name.ends_with(ending) && !name.starts_with('.') && entry.path().is_file() {
                names.push(format!("{folder}/{name}"));
            }
        }
    }
    names.sort();
    Ok(names)
}

fn main() -> io::Result<()> {
    // Cargo keeps the manifest as it was written beside the one that it makes for a package.
    let is_packaged = Path::new("Cargo.toml.orig").exists() || !Path::new("../templates/new.pg").exists();
    let root = Path::new(if is_packaged { "packaged" } else { ".." });
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("OUT_DIR is not set"))?);
    let mut library = String::new();
    let mut bundle = String::new();
    for name in names(root)? {
        println!("cargo::rerun-if-changed={}", root.join(&name).display());
        let text = fs::read_to_string(root.join(&name))?.replace("\r\n", "\n");
        let path = out.join(&name);
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        fs::write(&path, &text)?;
        bundle += &format!("\n==== {name}\n{text}");
        if let Some(name) = name.strip_prefix("examples/") {
            library += &format!("({name:?}, include_str!({path:?})),");
        }
    }
    fs::write(out.join("bundle.txt"), bundle)?;
    fs::write(out.join("library.rs"), format!("&[{library}]"))
}
