//! TPTP's `fof`, `cnf`, monomorphic `tff` and `tcf`, its modal `tff`, and QMLTP's `qmf`.
//!
//! Reading has two passes, because the logic statement and the number of sorts decide what earlier formulas mean:
//! `statement` and `formula` parse files into a flat tree, and `translate` maps that into the calculus.

mod formula;
mod logic;
mod statement;
mod translate;
mod tree;

pub use logic::same_logic;

use super::Assembly;
use super::cursor::{Cursor, Parsed};
use std::path::Path;

const LANGUAGES: [&str; 8] = ["fof", "cnf", "tff", "tcf", "thf", "qmf", "tpi", "include"];

/// Whether a problem's text is TPTP: it starts with a `%` comment or with a statement.
pub(super) fn recognises(text: &str) -> bool {
    let mut cursor = Cursor::new(text, "", "//");
    cursor.peek() == b'%' || LANGUAGES.contains(&cursor.take(|byte| byte.is_ascii_alphanumeric())) && cursor.eat("(")
}

pub(super) fn read(assembly: &mut Assembly, text: &str, path: &Path) -> Parsed<()> {
    let mut tree = tree::Tree::default();
    statement::read_file(&mut tree, &mut assembly.budget, text.into(), path, &mut Vec::new())?;
    translate::translate(assembly, &tree)
}
