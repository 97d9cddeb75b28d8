//! Every calculus of the library, and those that only the tests use.

/// A calculus.
pub struct Entry {
    /// The stem of its spec.
    pub name: &'static str,
    /// The path of its spec.
    pub spec: &'static str,
    /// Its Rust module, if it has been compiled.
    pub compiled: Option<Compiled>,
}

/// The two forms that a generated module has.
#[derive(Clone, Copy)]
pub struct Compiled {
    /// With its rules as data too.
    pub prover: fn() -> pgeon_runtime::Prover,
    /// As Rust functions alone.
    pub calculus: fn() -> pgeon_runtime::Calculus,
}

include!(concat!(env!("OUT_DIR"), "/all.rs"));
