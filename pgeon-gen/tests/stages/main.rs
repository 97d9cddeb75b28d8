//! The generator's stages, from the text of a spec to the files of a crate.

mod answers;
mod built_in;
mod diagnostics;
mod emission;
mod files;
mod interpreter;
mod past;
mod plans;
mod semantics;
mod sequents;
mod traces;

const SIGNATURE: &str = "main type formula
type term
function neg nec : formula -> formula
function conj disj : formula formula -> formula
binder all : term. formula
";

/// A spec with a small signature, and then this text.
fn parse(text: &str) -> Result<pgeon_gen::Spec, pgeon_gen::Error> {
    pgeon_gen::parse("test", &format!("{SIGNATURE}{text}"))
}
