//! Every calculus of the library, and those that only the tests use, as a Rust module.

/// A calculus.
pub struct Entry {
    /// The stem of its spec.
    pub name: &'static str,
    /// The path of its spec.
    pub spec: &'static str,
    /// Its compiled form.
    pub calculus: fn() -> pgeon_runtime::Calculus,
}

include!(concat!(env!("OUT_DIR"), "/all.rs"));
