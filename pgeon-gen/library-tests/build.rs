//! Lists the library's calculi, the specs in `specs/` and `released/`, some derived and some random ones. It compiles a
//! sample of them, and the tests interpret the others.

mod presentations;
mod random_specs;

use std::path::PathBuf;
use std::{env, fs};

/// Together these have every construct of the language, and link every engine.
const SAMPLE: &str =
    "alc ck conditions ctl e everything features fol g3c labelled lk ltl mall on-the-library phases s4";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (out, here) = (PathBuf::from(env::var("OUT_DIR")?), env::current_dir()?);
    println!("cargo::rerun-if-changed=specs");
    println!("cargo::rerun-if-changed=released");
    let mut paths = Vec::new();
    for folder in [here.join("../../examples"), here.join("specs"), here.join("released")] {
        paths.extend(
            fs::read_dir(folder)?
                .flatten()
                .map(|entry| entry.path())
                .filter(|path| path.extension().is_some_and(|it| it == "pg")),
        );
    }
    // One of the examples of `fol` needs its rules for finite models.
    let logic = |name: &str| pgeon_gen::load(name).map(|spec| pgeon_gen::Spec { examples: Vec::new(), ..spec });
    let derive = |name: &str| Ok((format!("derived-{name}"), pgeon_gen::tools::derive::derive(&logic(name)?)?));
    let derived: Result<Vec<_>, pgeon_gen::Error> =
        ["k", "kt", "kd", "s4", "k5", "ipc", "alc", "l3", "fol"].into_iter().map(derive).collect();
    for (name, text) in random_specs::all().into_iter().chain(presentations::all()).chain(derived?) {
        let path = out.join(format!("{name}.pg"));
        if fs::read_to_string(&path).ok().as_ref() != Some(&text) {
            fs::write(&path, text)?;
        }
        paths.push(path);
    }
    paths.sort();
    let (mut modules, mut rows) = (String::new(), String::new());
    for path in &paths {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let mut compiled = "None".to_string();
        if cfg!(feature = "every-calculus") || SAMPLE.split(' ').any(|chosen| chosen == name) {
            pgeon_gen::compile(path);
            let module = name.replace('-', "_");
            modules += &format!("pgeon_runtime::calculus!(pub mod {module} = {name:?});\n");
            compiled = format!("Some(Compiled {{ prover: {module}::prover, calculus: {module}::calculus }})");
        }
        rows += &format!("Entry {{ name: {name:?}, spec: {path:?}, compiled: {compiled} }},\n");
    }
    Ok(fs::write(out.join("all.rs"), format!("{modules}/// Every calculus.\npub const ALL: &[Entry] = &[{rows}];\n"))?)
}
