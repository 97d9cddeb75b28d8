//! One way to write an operator, and what it means.

use crate::formulas::words::first_token;
use pgeon_core::calculus::{Input, Operator, Signature};
use pgeon_core::term::{Associativity, Form, Kind, Piece, Sym};
use std::sync::Arc;

/// A function or a relation of the problem that stands between two terms.
#[derive(Clone, Copy)]
pub(super) struct Plain {
    pub name: &'static str,
    pub is_function: bool,
    /// It stands for that name with the arguments swapped, as `>` does for `<`.
    pub is_flipped: bool,
    /// It denies the relation, as `∉` does, with this negation.
    pub denial: Option<Sym>,
}

#[derive(Clone)]
pub(super) enum Meaning {
    Symbol(Sym),
    Abbreviation(Arc<Operator>),
    Plain(Plain),
    /// The calculus has nothing for it. It is a usual sign for this input, or one that the dialect rules out.
    Lacking(Option<Input>),
}

impl Meaning {
    pub fn of(operator: Operator) -> Self {
        operator.symbol().map_or_else(|| Meaning::Abbreviation(Arc::new(operator)), Meaning::Symbol)
    }

    pub fn symbol(&self) -> Option<Sym> {
        if let Meaning::Symbol(sym) = self { Some(*sym) } else { None }
    }
}

/// Where a spelling comes from. Of two with the same sign, the one that is later here counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    Usual,
    /// The lines of a dialect that hold for every problem.
    Shared,
    Own,
    /// The dialect that was chosen.
    Chosen,
}

#[derive(Clone)]
pub(super) struct Spelling {
    /// Its pieces and precedence. The symbol in it means nothing.
    pub form: Form,
    pub meaning: Meaning,
    pub rank: Rank,
    /// How it binds where no dialect is chosen.
    pub default_binding: (u32, Associativity),
}

impl Spelling {
    pub fn new(pieces: Vec<Piece>, binding: (u32, Associativity), meaning: Meaning, rank: Rank) -> Self {
        let form = Form { sym: Sym(0), pieces, precedence: binding.0, associativity: binding.1, latex: None };
        Spelling { form, meaning, rank, default_binding: binding }
    }

    pub fn sign(&self) -> &str {
        first_token(&self.form)
    }

    /// Whether it could be an atom too.
    pub fn is_word(&self) -> bool {
        self.sign().starts_with(|c: char| c.is_ascii_alphabetic())
    }

    pub fn is_lacking(&self) -> bool {
        matches!(self.meaning, Meaning::Lacking(_))
    }

    pub fn binds(&self, signature: &Signature) -> bool {
        self.meaning.symbol().is_some_and(|sym| matches!(signature.symbols[sym.0 as usize].kind, Kind::Binder(_)))
    }
}
