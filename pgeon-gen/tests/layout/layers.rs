//! The modules of the generator use only those of lower layers.

use crate::{checkout, sources};
use std::fs;
use std::path::Path;

const GENERATOR: [&[&str]; 12] = [
    &["diagnostics"],
    &["error", "syntax"],
    &["calculus"],
    &["facts"],
    &["check", "present"],
    &["plan"],
    &["lower"],
    &["emit", "verify"],
    &["interpret"],
    &["project", "tools"],
    &["editor"],
    &["bin"],
];

/// Each use of a module, or of what `lib.rs` takes from one, by a module that is not above it.
fn faults(folder: &Path, layers: &[&[&str]]) -> Vec<String> {
    let layer = |module: &str| layers.iter().position(|modules| modules.contains(&module));
    let root = fs::read_to_string(folder.join("lib.rs")).unwrap();
    let words =
        |text: &str| text.split(|c: char| !c.is_alphanumeric() && c != '_').map(str::to_string).collect::<Vec<_>>();
    let exports: Vec<Vec<String>> = root.lines().filter_map(|line| line.strip_prefix("pub use ")).map(words).collect();
    let mut faults = Vec::new();
    for path in sources(folder).into_iter().filter(|path| *path != folder.join("lib.rs")) {
        let own = path.strip_prefix(folder).unwrap().iter().next().unwrap().to_str().unwrap().trim_end_matches(".rs");
        let own_layer = layer(own).unwrap_or_else(|| panic!("`{own}` has no layer"));
        let text = fs::read_to_string(&path).unwrap();
        let code: String = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
        for rest in code.split("crate::").skip(1) {
            let names =
                if rest.starts_with('{') { words(rest.split('}').next().unwrap()) } else { words(rest)[..1].to_vec() };
            for name in names.iter().filter(|name| !name.is_empty()) {
                let module = exports.iter().find(|export| export.contains(name)).map_or(name, |export| &export[0]);
                let is_wrong = module != own && layer(module).is_some_and(|used| used >= own_layer);
                if is_wrong {
                    faults.push(format!("{} uses {name}", path.display()));
                }
            }
        }
    }
    faults
}

#[test]
fn modules_use_only_lower_layers() {
    let folder = checkout().join("pgeon-gen/src");
    assert_eq!(faults(&folder, &GENERATOR), Vec::<String>::new());
    let mut upside_down = GENERATOR;
    upside_down.reverse();
    assert!(faults(&folder, &upside_down).len() > 50);
}
