//! `cargo xtask playground`: a static site that runs Pgeon in a browser.

use crate::root;
use pgeon_gen::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const TARGET: &str = "wasm32-unknown-unknown";
const MODULE: &str = "pgeon.wasm";
const LICENCES: &str = "licences.txt";

#[derive(clap::Args)]
pub struct Arguments {
    /// The site's folder
    out: PathBuf,
    /// Replace files in a folder that holds no playground
    #[arg(long)]
    force: bool,
}

fn call(command: &mut Command, need: &str) -> Result<(), Error> {
    let program = command.get_program().display().to_string();
    match command.status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(Error::new(format!("{program} failed ({status})"))),
        Err(error) => Err(Error::new(format!("cannot run {program}: {error}; the playground needs {need}"))),
    }
}

/// The first `rustc` on the path that can compile to WebAssembly.
fn compiler() -> Result<PathBuf, Error> {
    let has_target = |rustc: &PathBuf| {
        let output = Command::new(rustc).args(["--print", "target-libdir", "--target", TARGET]).output();
        output.is_ok_and(|output| Path::new(String::from_utf8_lossy(&output.stdout).trim()).is_dir())
    };
    let folders = env::var_os("PATH").unwrap_or_default();
    let mut all = env::var_os("RUSTC")
        .map(PathBuf::from)
        .into_iter()
        .chain(env::split_paths(&folders).map(|it| it.join("rustc")));
    all.find(has_target).ok_or_else(|| {
        Error::new(format!("no rustc on the path can compile to WebAssembly: run `rustup target add {TARGET}`"))
    })
}

fn module() -> Result<PathBuf, Error> {
    let (folder, mut cargo) =
        (root().join("target/playground"), Command::new(env::var_os("CARGO").unwrap_or("cargo".into())));
    // Messages of panics name source files, and a published site should not name this machine's.
    let home = env::var_os("CARGO_HOME").map(PathBuf::from).or(env::home_dir().map(|home| home.join(".cargo")));
    let registries =
        home.iter().flat_map(|home| fs::read_dir(home.join("registry/src"))).flatten().flatten().map(|it| it.path());
    let hidden = [root().to_path_buf()]
        .into_iter()
        .chain(registries)
        .map(|path| format!("--remap-path-prefix={}=.", path.display()));
    // The linker pads every address to five bytes, unless it is told not to.
    let linker = ["-zstack-size=16777216", "--compress-relocations"].map(|flag| format!("-Clink-arg={flag}"));
    let flags: Vec<String> = hidden.chain(linker).collect();
    cargo.current_dir(root()).env("RUSTC", compiler()?).env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f"));
    cargo
        .args([
            "build",
            "--locked",
            "--package",
            "pgeon-playground",
            "--profile",
            "web",
            "--target",
            TARGET,
            "--target-dir",
        ])
        .arg(&folder);
    call(&mut cargo, "Rust").map(|()| folder.join(TARGET).join("web/pgeon_playground.wasm"))
}

pub fn run(Arguments { out, force }: Arguments) -> Result<(), Error> {
    let is_foreign =
        !out.join(MODULE).is_file() && fs::read_dir(&out).map_or(out.exists(), |mut files| files.next().is_some());
    if is_foreign && !force {
        return Err(Error::new(format!(
            "{} is not empty and holds no playground: choose another folder, or pass --force",
            out.display()
        )));
    }
    let (module, source, failure) = (module()?, root().join("pgeon-gen/playground"), Error::file("write", &out));
    let (npm, site) = (if cfg!(windows) { "npm.cmd" } else { "npm" }, std::path::absolute(&out).map_err(&failure)?);
    call(
        Command::new(npm).args(["ci", "--no-audit", "--no-fund", "--loglevel=error"]).current_dir(&source),
        "Node.js",
    )?;
    fs::create_dir_all(&site).and_then(|()| fs::write(site.join(MODULE), fs::read(module)?)).map_err(&failure)?;
    let runtime = serde_json::Value::from_iter(pgeon_runtime::SOURCE.iter().copied());
    fs::write(site.join("runtime.json"), runtime.to_string()).map_err(&failure)?;
    call(Command::new("node").arg("build.js").arg(&site).current_dir(&source), "Node.js")?;
    let (others, own) = (fs::read_to_string(site.join(LICENCES)).map_err(&failure)?, pgeon_gen::emit::LICENCES[1].1);
    fs::write(site.join(LICENCES), format!("Pgeon\n\n{own}\n\n{others}")).map_err(&failure)?;
    eprintln!("wrote {0}; to try it: python3 -m http.server --bind 127.0.0.1 --directory {0}", out.display());
    Ok(())
}
