//! What the parser has read so far.

use super::operators::Operators;
use crate::neutral::{Neutral, Place};
use crate::standard::lexer::Lexer;
use pgeon_core::calculus::Input;
use pgeon_core::limits::Budget;

/// A tree, by its place in the file's list of them. So no depth of nesting troubles a destructor.
#[derive(Clone, Copy)]
pub(super) struct TreeId(pub usize);

pub(super) struct Tree<'t> {
    /// The symbol at its root, or the variable that it binds.
    pub symbol: &'t str,
    pub quantifier: Option<Input>,
    pub args: Vec<TreeId>,
    pub place: Place,
}

/// What a file says, before its symbols have a meaning.
#[derive(Default)]
pub(super) struct File<'t> {
    pub trees: Vec<Tree<'t>>,
    pub premises: Vec<TreeId>,
    pub goals: Vec<TreeId>,
    /// For each entry of Mace4's `list(distinct)`, the terms that differ from each other.
    pub distinct: Vec<Vec<TreeId>>,
    /// Free variables start with a capital, and not with one of `u` to `z`. The last setting holds for the whole file.
    pub has_prolog_variables: bool,
}

pub(super) struct Parser<'a, 't> {
    pub lexer: Lexer<'t>,
    pub neutral: &'a mut Neutral,
    pub budget: &'a mut Budget,
    pub operators: Operators<'t>,
    pub file: File<'t>,
}
