//! Runs cargo as the user would in the current folder, and takes the binary's path from its messages.

use crate::error::Error;
use std::ffi::OsString;
use std::io::{ErrorKind, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::{env, fs};

pub(super) struct Cargo {
    /// All that can make the binary of one crate differ: configuration files, the environment and the target.
    pub settings: Vec<String>,
    static_for: Option<String>,
    /// A target may be configured, and must not count.
    for_host: bool,
}

fn is_setting(name: &str) -> bool {
    let is_idle = ["_JOBS", "TARGET_DIR", "TARGET_TMPDIR", "BUILD_DIR"].iter().any(|ending| name.ends_with(ending));
    let starts = ["CARGO_BUILD_", "CARGO_PROFILE_RELEASE_", "CARGO_TARGET_", "CARGO_ENCODED_RUSTFLAGS", "RUSTFLAGS"];
    !is_idle && starts.iter().any(|start| name.starts_with(start))
}

fn program() -> OsString {
    env::var_os("CARGO").unwrap_or(OsString::from("cargo"))
}

/// Whether there is a cargo to build with.
pub fn has_cargo() -> bool {
    let (program, folders) = (PathBuf::from(program()), env::var_os("PATH").unwrap_or_default());
    let exists = |path: PathBuf| path.is_file() || path.with_extension(env::consts::EXE_EXTENSION).is_file();
    if program.components().count() > 1 {
        exists(program)
    } else {
        env::split_paths(&folders).any(|it| exists(it.join(&program)))
    }
}

fn run(arguments: impl FnOnce(&mut Command) -> &mut Command) -> Result<Output, Error> {
    let program = program();
    arguments(Command::new(&program).stdin(Stdio::null())).output().map_err(|error| match error.kind() {
        ErrorKind::NotFound => Error::new(format!(
            "building a prover needs cargo, and `{}` was not found: install Rust with rustup",
            program.display()
        )),
        _ => Error::new(format!("cannot run cargo: {error}")),
    })
}

/// The triple that cargo builds for by default.
pub fn host() -> Result<String, Error> {
    let output = run(|cargo| cargo.arg("-vV"))?;
    let version = String::from_utf8_lossy(&output.stdout);
    let host = version.lines().find_map(|line| line.strip_prefix("host: ").map(str::to_string));
    host.ok_or_else(|| {
        let complaint = String::from_utf8_lossy(&output.stderr);
        Error::new(format!("cargo does not name its host\n{complaint}").trim_end())
    })
}

impl Cargo {
    pub fn new(static_for: Option<String>) -> Self {
        let here = env::current_dir().unwrap_or_default();
        let home = env::var_os("CARGO_HOME").map(PathBuf::from).or(env::home_dir().map(|home| home.join(".cargo")));
        let mut folders: Vec<PathBuf> = here.ancestors().map(|folder| folder.join(".cargo")).collect();
        folders.extend(home.filter(|home| !folders.contains(home)));
        let files = folders.iter().flat_map(|folder| ["config", "config.toml"].map(|name| folder.join(name)));
        let mut settings: Vec<String> = env::vars_os()
            .filter(|(name, _)| name.to_str().is_some_and(is_setting))
            .map(|(name, value)| format!("{}={}", name.display(), value.display()))
            .collect();
        settings.sort();
        settings.extend(files.filter_map(|file| fs::read_to_string(file).ok()).chain(static_for.clone()));
        Cargo { settings, static_for, for_host: false }
    }

    pub fn for_host(mut self) -> Self {
        self.for_host = self.settings.iter().any(|setting| setting.to_lowercase().contains("target"));
        self.settings.extend(self.for_host.then(|| "host".to_string()));
        self
    }

    /// Builds the crate in the folder `work`, and returns the path of its binary.
    pub fn build(&self, work: &Path, binary: &str) -> Result<PathBuf, Error> {
        let target = self.static_for.clone().map(Ok).or_else(|| self.for_host.then(host)).transpose()?;
        let output = run(|cargo| {
            cargo.args(["build", "--release", "--message-format=json-render-diagnostics", "--manifest-path"]);
            cargo.arg(work.join("Cargo.toml")).arg("--target-dir").arg(work.join("target"));
            cargo.args(target.iter().flat_map(|target| ["--target", target]));
            if self.static_for.is_some() {
                let own = env::var("RUSTFLAGS").unwrap_or_default();
                let flags = own.split_whitespace().chain(["-Ctarget-feature=+crt-static", "-Cstrip=symbols"]);
                cargo.env("CARGO_ENCODED_RUSTFLAGS", flags.collect::<Vec<_>>().join("\x1f"));
            }
            // The first build compiles the runtime and takes a while, so a person gets to watch it.
            if std::io::stderr().is_terminal() && !work.join("target").exists() {
                cargo.stderr(Stdio::inherit());
            }
            cargo
        })?;
        if !output.status.success() {
            let (work, errors) = (work.display(), String::from_utf8_lossy(&output.stderr));
            return Err(Error::new(format!("cargo could not build the prover in {work}:\n{errors}")));
        }
        let executable = |line: &str| {
            let message: serde_json::Value = serde_json::from_str(line).ok()?;
            message["executable"].as_str().filter(|_| message["target"]["name"] == binary).map(PathBuf::from)
        };
        match &String::from_utf8_lossy(&output.stdout).lines().filter_map(executable).collect::<Vec<_>>()[..] {
            [only] => Ok(only.clone()),
            [] => Err(Error::new(format!("cargo built {} but reported no binary `{binary}`", work.display()))),
            _ => Err(Error::new("cargo is configured for several targets: choose one with CARGO_BUILD_TARGET")),
        }
    }
}
