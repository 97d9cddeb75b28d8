//! Pgeon turns a tableau or sequent calculus and a search strategy into a prover.
//!
//! A spec passes through five stages, one module each: [`syntax`], [`check`], [`present`], [`plan`] and [`emit`].
//! [`project`] writes and builds the resulting crate, and [`verify`] checks the proofs that it finds.
//! [`interpret`] runs a spec without building anything.
//!
//! ```
//! let spec = pgeon_gen::parse("tiny", "
//!     main type formula
//!     function neg : formula -> formula
//!     rule clash : A ; neg(A) ==X
//!     main strategy prove : clash*
//! ")?;
//! assert!(pgeon_gen::emit::module(&spec)?.contains("pub fn clash()"));
//! # Ok::<(), pgeon_gen::Error>(())
//! ```

/// The text of a template or a licence, which `build.rs` has put in place.
macro_rules! bundled {
    ($path:literal) => {
        include_str!(concat!(env!("OUT_DIR"), "/", $path))
    };
}

pub mod calculus;
pub mod check;
pub mod diagnostics;
#[cfg(feature = "command")]
pub mod editor;
pub mod emit;
mod error;
mod facts;
pub mod interpret;
mod lower;
pub mod plan;
pub mod present;
pub mod project;
pub mod syntax;
pub mod tools;
pub mod verify;

pub use calculus::Spec;
pub use error::Error;

use diagnostics::Source;
use std::path::{Path, PathBuf};

/// The library, the templates and the licences as one text. Nothing in Pgeon reads it, but it has been released.
#[doc(hidden)]
pub const BUNDLE: &str = bundled!("bundle.txt");

/// The size of the largest spec file, in bytes.
const LARGEST_SPEC: usize = 4 << 20;

/// Runs a stage whose recursion, or that of a library, follows the nesting of the spec.
fn on_large_stack<T>(stage: impl FnOnce() -> T) -> T {
    pgeon_runtime::with_stack(256 << 20, stage)
}

/// With `is_logic`, the spec needs no strategy.
fn checked(name: &str, source: Source, is_logic: bool) -> Result<Spec, Error> {
    if source.text.len() > LARGEST_SPEC {
        return Err(Error::new(format!(
            "{} is larger than the limit of {} MB for a spec",
            source.name,
            LARGEST_SPEC >> 20
        )));
    }
    on_large_stack(|| {
        let (mut loaded, report) = syntax::load(source, &Default::default());
        let declarations = &mut loaded.declarations;
        if is_logic && !declarations.iter().any(|it| matches!(it.item, syntax::ast::Item::Strategy { main: true, .. }))
        {
            declarations.push(syntax::ast::Declaration::idle_strategy());
        }
        check::check(name, &loaded, report).map_err(|report| Error::Spec(Box::new(report)))
    })
}

/// Reads and checks the spec in a file; if there is no such file, the library's calculus with that name.
pub fn load(path: impl AsRef<Path>) -> Result<Spec, Error> {
    read(path.as_ref(), false)
}

/// The same for a spec that may have only a language and its semantics.
pub fn load_logic(path: impl AsRef<Path>) -> Result<Spec, Error> {
    read(path.as_ref(), true)
}

fn read(path: &Path, is_logic: bool) -> Result<Spec, Error> {
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let text = pgeon_runtime::input::read_text(path);
    // The file `s4` may well be the prover for the library's `s4`.
    let in_full = syntax::builtin(&path.display().to_string()).filter(|_| !path.is_file());
    if let Some(source) = in_full.or(syntax::builtin(&format!("{}.pg", path.display())).filter(|_| text.is_err())) {
        return checked(&name, source, is_logic);
    }
    let text = text.map_err(Error::new)?;
    checked(&name, Source { name: path.display().to_string(), path: Some(path.to_path_buf()), text }, is_logic)
}

/// Checks the text of a spec. It can import from the library.
pub fn parse(name: &str, text: &str) -> Result<Spec, Error> {
    checked(name, Source { name: format!("{name}.pg"), path: None, text: text.to_string() }, false)
}

/// For `build.rs`: compiles a spec into `$OUT_DIR/STEM.rs`, which `pgeon_runtime::calculus!` makes a module of. If
/// that fails, it prints the errors and ends the build script.
pub fn compile(path: impl AsRef<Path>) {
    let compile = || {
        let spec = load(path)?;
        for file in spec.report.sources.iter().filter_map(|source| source.path.as_ref()) {
            println!("cargo::rerun-if-changed={}", file.display());
        }
        let folder = std::env::var_os("OUT_DIR")
            .ok_or_else(|| Error::new("OUT_DIR is not set: call `compile` from build.rs"))?;
        let out = PathBuf::from(folder).join(format!("{}.rs", spec.name));
        std::fs::write(&out, emit::module(&spec)?).map_err(Error::file("write", &out))
    };
    if let Err(error) = compile() {
        eprintln!("{error}");
        std::process::exit(1);
    }
}
