//! The shape of the source: what may use what, and how large the parts that people must read may be.

mod imports;
mod layers;

use std::fs;
use std::path::{Path, PathBuf};

fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The Rust files below a folder.
fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|ending| ending == "rs") => vec![path.to_path_buf()],
        Err(_) => Vec::new(),
    }
}

#[test]
fn the_runtime_and_the_kernel_are_small() {
    for folder in ["pgeon-runtime/src", "pgeon-runtime/kernel/src"] {
        let files = sources(&checkout().join(folder));
        let lines: usize = files.iter().map(|file| fs::read_to_string(file).unwrap().lines().count()).sum();
        assert!((1000..=4000).contains(&lines), "{folder} has {lines} lines");
    }
}

#[test]
fn each_crate_of_the_runtime_depends_only_on_those_below_it() {
    let expected: [(&str, &[&str]); 6] = [
        ("core", &[]),
        ("kernel", &["core"]),
        ("sat", &["core"]),
        ("formats", &["core"]),
        ("engines", &["core", "sat"]),
        ("render", &["core", "formats"]),
    ];
    for (name, below) in expected {
        let manifest = fs::read_to_string(checkout().join("pgeon-runtime").join(name).join("Cargo.toml")).unwrap();
        let own = manifest.lines().filter_map(|line| line.strip_prefix("pgeon-")?.split(['.', ' ']).next());
        assert_eq!(own.collect::<Vec<_>>(), below, "{name}");
    }
}

#[test]
fn the_kernel_reads_nothing_that_the_planner_has_found() {
    let files = sources(&checkout().join("pgeon-runtime/kernel/src"));
    assert!(files.len() > 5);
    for file in files {
        let text = fs::read_to_string(&file).unwrap();
        for line in text.lines().filter(|line| !line.trim_start().starts_with("//")) {
            assert!(
                ![".findings", ".subsumes(", ".overlaps("].iter().any(|word| line.contains(word)),
                "{}: {line}",
                file.display()
            );
        }
    }
}

/// A model is checked by the evaluator, so no search may go by it.
#[test]
fn no_engine_uses_the_semantics() {
    let engines = checkout().join("pgeon-runtime/engines/src");
    for file in sources(&engines).iter().filter(|file| !file.starts_with(engines.join("models"))) {
        let text = fs::read_to_string(file).unwrap();
        assert!(!text.contains("pgeon_core::semantics") && !text.contains("crate::models"), "{}", file.display());
    }
}
