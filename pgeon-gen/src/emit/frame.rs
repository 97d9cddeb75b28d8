//! The files of a standalone crate: the generated modules, the frame from templates, and the runtime's source.

use super::names::{Case, doc_lines, is_keyword, markdown, styled};
use super::runtime::{Needs, Readers, Source, fill};
use super::{about, modules, print, root, sources};
use crate::calculus::Spec;
use crate::error::Error;
use crate::lower::Lowered;
use quote::{format_ident, quote};
use std::collections::BTreeMap;

const TEMPLATES: [(&str, &str); 3] = [
    ("Cargo.toml", bundled!("templates/Cargo.toml.tera")),
    ("README.md", bundled!("templates/README.md.tera")),
    ("src/main.rs", bundled!("templates/main.rs.tera")),
];

/// Names that cargo refuses for a package or a binary, or that the crate needs for something else.
const TAKEN: [&str; 16] = [
    "std",
    "core",
    "alloc",
    "test",
    "proc_macro",
    "pgeon_core",
    "pgeon_engines",
    "pgeon_formats",
    "pgeon_render",
    "pgeon_runtime",
    "pgeon_sat",
    "build",
    "deps",
    "examples",
    "incremental",
    "runtime",
];

/// A generated crate.
pub struct Crate {
    /// The name of its binary: the spec's stem, as far as cargo allows.
    pub binary: String,
    /// The text of each file, by its path in the crate.
    pub files: BTreeMap<String, String>,
}

/// The crate for a spec.
pub fn standalone(spec: &Spec) -> Result<Crate, Error> {
    standalone_with(spec, pgeon_runtime::SOURCE)
}

/// The same for a caller that has `pgeon_runtime::SOURCE` from elsewhere, and so need not link it.
#[doc(hidden)]
pub fn standalone_with(spec: &Spec, source: Source) -> Result<Crate, Error> {
    whole(spec, Readers::Always, source)
}

/// The same, but without its command line it compiles no reader and no renderer. A program then builds problems with
/// the typed constructors, and gets answers and certificates.
pub fn bare(spec: &Spec) -> Result<Crate, Error> {
    whole(spec, Readers::WithCommandLine, pgeon_runtime::SOURCE)
}

fn whole(spec: &Spec, readers: Readers, source: Source) -> Result<Crate, Error> {
    if let Some(function) = spec.externs.first() {
        let help = "compile it into that crate with `pgeon_gen::compile` in build.rs";
        return Err(Error::new(format!(
            "the spec calls `{}`, a function of your own crate, so it cannot stand alone: {help}",
            function.path
        )));
    }
    let free = |name: String| if TAKEN.contains(&name.as_str()) { name + "_prover" } else { name };
    let library = Some(styled(&spec.name, Case::Snake))
        .map(|name| if is_keyword(&name) { name + "_prover" } else { free(name) })
        .unwrap_or_default();
    let plain = spec.name.replace(|c: char| !c.is_ascii_alphanumeric() && c != '-', "_");
    let binary = if plain.starts_with(|c: char| c.is_ascii_alphanumeric()) { free(plain) } else { library.clone() };
    let mut context = tera::Context::new();
    context.insert("library", &library);
    context.insert("binary", &binary);
    context.insert("about", &markdown(&about(spec)));
    context.insert("about_toml", &serde_json::Value::from(about(spec)).to_string());
    let mut files = BTreeMap::new();
    for (path, template) in TEMPLATES {
        files.insert(path.to_string(), fill(path, template, &context)?);
    }
    crate::on_large_stack(|| {
        let lowered = Lowered::new(spec);
        files.extend(Needs::of(&lowered, readers).files(&library, source)?);
        let mut names = Vec::new();
        for (name, doc, items) in modules(spec, &lowered) {
            files.insert(format!("src/{name}.rs"), print(quote!(#![doc = #doc] #items))?);
            names.push(format_ident!("{name}"));
        }
        let (doc, root) = (
            doc_lines(&if spec.doc.is_empty() { vec![about(spec)] } else { spec.doc.clone() }, ""),
            root(spec, readers),
        );
        files.insert("src/lib.rs".to_string(), print(quote!(#(#![doc = #doc])* #(pub mod #names;)* #root))?);
        Ok::<(), Error>(())
    })?;
    files.extend(
        sources::local(spec, &format!("{binary}.pg")).into_iter().map(|(path, text)| (format!("spec/{path}"), text)),
    );
    files.insert(".gitignore".to_string(), "/target\n".to_string());
    Ok(Crate { binary, files })
}
