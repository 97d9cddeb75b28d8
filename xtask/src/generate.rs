//! `cargo xtask gen`: the crate in `provers/NAME`, and the binary in `provers/bin/NAME`.

use crate::root;
use pgeon_gen::project::{Builder, check_writable, install, write_crate};
use pgeon_gen::{Error, Spec, emit};
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Arguments {
    /// Paths of specs, or names of files in examples/
    #[arg(value_name = "SPEC", required_unless_present = "all")]
    specs: Vec<PathBuf>,
    /// Every calculus in examples/
    #[arg(long)]
    all: bool,
    /// Write into a folder that Pgeon did not make, and over files that were edited
    #[arg(long)]
    force: bool,
    /// Without its command line, let a crate compile no reader of problems and no renderer of proofs
    #[arg(long)]
    bare: bool,
}

/// The spec at a path, or else the one with that name in `examples/`.
pub fn load(path: &Path) -> Result<Spec, Error> {
    let example = root().join("examples").join(path);
    let candidates = [path.to_path_buf(), example.clone(), example.with_extension("pg")];
    pgeon_gen::load(candidates.iter().find(|candidate| candidate.is_file()).map_or(path, PathBuf::as_path))
}

pub fn builder() -> Builder {
    Builder {
        cache: std::env::var_os("PGEON_CACHE").map_or_else(|| root().join("target/provers"), PathBuf::from),
        static_for: None,
    }
}

pub fn run(mut arguments: Arguments) -> Result<(), Error> {
    if arguments.all {
        let examples = root().join("examples");
        let files =
            std::fs::read_dir(&examples).map_err(Error::file("read", &examples))?.flatten().map(|entry| entry.path());
        arguments.specs.extend(files.filter(|path| path.extension().is_some_and(|ending| ending == "pg")));
        arguments.specs.sort();
    }
    for path in &arguments.specs {
        let spec = load(path)?;
        eprint!("{}", spec.report.render(std::io::stderr().is_terminal()));
        if spec.name == "bin" {
            return Err(Error::new("provers/bin holds the binaries: give the spec another name"));
        }
        let generated = if arguments.bare { emit::bare(&spec)? } else { emit::standalone(&spec)? };
        let folder = root().join("provers").join(&spec.name);
        if !arguments.force {
            check_writable(&generated, &folder)?;
        }
        let built = builder().build(&generated)?;
        write_crate(&generated, &folder, arguments.force)?;
        let binary = format!("provers/bin/{}{}", spec.name, std::env::consts::EXE_SUFFIX);
        install(&built, &root().join(&binary))?;
        eprintln!("built {binary}");
    }
    Ok(())
}
