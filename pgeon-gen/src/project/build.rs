//! The cache of provers. All crates are built in one folder of it, so that the runtime is compiled once, and their
//! binaries are kept by the digest of their source and of cargo's settings.

use super::cargo::Cargo;
use super::digest;
use crate::emit::{Crate, with_every_engine};
use crate::error::Error;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// A binary that has not been asked for in this long is removed from the cache.
const KEPT_FOR: Duration = Duration::from_secs(30 * 24 * 3600);

/// A cache of provers.
pub struct Builder {
    /// Its folder.
    pub cache: PathBuf,
    /// Link the binary statically, for this target triple.
    pub static_for: Option<String>,
}

impl Builder {
    /// The cache that `$PGEON_CACHE` names, or else the user's.
    pub fn of_user() -> Result<Self, Error> {
        let folder = |name: &str| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let general =
            folder("XDG_CACHE_HOME").or(folder("LOCALAPPDATA")).or(folder("HOME").map(|home| home.join(".cache")));
        let cache = folder("PGEON_CACHE").or(general.map(|general| general.join("pgeon")));
        Ok(Builder {
            cache: cache.ok_or_else(|| Error::new("there is no home folder for the cache: set PGEON_CACHE"))?,
            static_for: None,
        })
    }

    /// The path of the crate's optimised binary, which is built unless the cache has it. Cargo's configuration for
    /// the current folder applies, so the binary may be for another kind of machine.
    pub fn build(&self, generated: &Crate) -> Result<PathBuf, Error> {
        self.build_with(generated, &Cargo::new(self.static_for.clone()))
    }

    /// The same, but for this machine whatever target is configured.
    pub fn build_to_run(&self, generated: &Crate) -> Result<PathBuf, Error> {
        self.build_with(generated, &Cargo::new(self.static_for.clone()).for_host())
    }

    fn build_with(&self, generated: &Crate, cargo: &Cargo) -> Result<PathBuf, Error> {
        let failure = Error::file("write to the cache", &self.cache);
        let cache = std::path::absolute(&self.cache).map_err(&failure)?;
        let files = with_every_engine(&generated.files)?;
        let compiled = files.iter().filter(|file| !file.0.starts_with("spec/"));
        let parts = compiled.clone().flat_map(|(path, text)| [path, text]).chain(&cargo.settings);
        let file = format!("{}{}", generated.binary, std::env::consts::EXE_SUFFIX);
        let binary = cache.join("provers").join(digest(parts.map(String::as_bytes))).join(&file);
        // The first release builds in `work`, and cannot cope with files of another.
        let work = cache.join("build");
        if !binary.is_file() {
            fs::create_dir_all(&work).map_err(&failure)?;
            let lock = File::create(cache.join("lock")).map_err(&failure)?;
            lock.lock().map_err(&failure)?;
            if !binary.is_file() {
                ["src", "runtime"].iter().try_for_each(|folder| sweep(&work, folder, &files)).map_err(&failure)?;
                for (path, text) in compiled {
                    let path = work.join(path);
                    if fs::read(&path).ok().as_deref() != Some(text.as_bytes()) {
                        path.parent()
                            .map_or(Ok(()), fs::create_dir_all)
                            .and_then(|()| fs::write(&path, text))
                            .map_err(&failure)?;
                    }
                }
                let built = cargo.build(&work, &generated.binary)?;
                prune(&cache.join("provers"));
                install(&built, &binary)?;
            }
        }
        // The time of last use only guides pruning.
        let _ = binary.parent().map(|folder| fs::write(folder.join(".used"), "."));
        Ok(binary)
    }
}

/// Removes the files below a folder of `work` that another crate, or another release, has left there.
fn sweep(work: &Path, folder: &str, files: &BTreeMap<String, String>) -> std::io::Result<()> {
    for entry in fs::read_dir(work.join(folder)).into_iter().flatten().flatten() {
        let path = format!("{folder}/{}", entry.file_name().display());
        if entry.file_type()?.is_dir() {
            sweep(work, &path, files)?;
        } else if !files.contains_key(&path) {
            fs::remove_file(entry.path())?;
        }
    }
    Ok(())
}

fn prune(provers: &Path) {
    for folder in fs::read_dir(provers).into_iter().flatten().flatten().map(|entry| entry.path()) {
        let age = fs::metadata(folder.join(".used"))
            .and_then(|metadata| metadata.modified())
            .ok()
            .and_then(|time| time.elapsed().ok());
        if age.is_some_and(|age| age > KEPT_FOR) {
            // A binary that cannot be removed only takes up room.
            let _ = fs::remove_dir_all(folder);
        }
    }
}

/// Copies a binary into place in one step, even over one that is running.
pub fn install(binary: &Path, target: &Path) -> Result<(), Error> {
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let copy = || {
        fs::create_dir_all(folder)?;
        let draft = tempfile::NamedTempFile::new_in(folder)?.into_temp_path();
        fs::copy(binary, &draft)?;
        draft.persist(target).map_err(|error| error.error)
    };
    copy().map_err(Error::file("write", target))
}
