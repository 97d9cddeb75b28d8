//! How a calculus writes its symbols.

use super::Sym;

/// Which way a chain of operators of one precedence groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Associativity {
    /// `a - b - c` is `(a - b) - c`.
    Left,
    /// `a -> b -> c` is `a -> (b -> c)`.
    Right,
}

/// A part of a spelling.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    /// The next argument; a binder's first is its variable.
    Hole,
    /// Literal text, with the spaces that surround it in output.
    Token(String),
}

/// One spelling of a symbol, such as `_ ∧ _`.
#[derive(Clone, Debug)]
pub struct Form {
    /// The symbol.
    pub sym: Sym,
    /// Its holes and tokens.
    pub pieces: Vec<Piece>,
    /// Higher binds tighter.
    pub precedence: u32,
    /// How it groups with its equals.
    pub associativity: Associativity,
    /// LaTeX with `#1`, `#2`, ... for the holes.
    pub latex: Option<String>,
}

impl Form {
    /// Splits a spelling at its underscores.
    pub fn pieces(spelling: &str) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for (index, text) in spelling.split('_').enumerate() {
            if index > 0 {
                pieces.push(Piece::Hole);
            }
            if !text.trim().is_empty() {
                pieces.push(Piece::Token(text.to_string()));
            }
        }
        pieces
    }

    /// Whether one `notation` declaration can have both.
    pub fn is_like(&self, other: &Form) -> bool {
        (self.sym, self.precedence, self.associativity, &self.latex)
            == (other.sym, other.precedence, other.associativity, &other.latex)
    }

    /// Whether the spelling starts with an argument.
    pub fn is_infix(&self) -> bool {
        self.pieces.first() == Some(&Piece::Hole)
    }

    /// The least precedence that stands without brackets in the hole at `place` among the pieces.
    pub fn binding(&self, place: usize) -> u32 {
        let right = self.associativity == Associativity::Right;
        if place == 0 {
            self.precedence + u32::from(right)
        } else if place + 1 == self.pieces.len() {
            self.precedence + u32::from(!right && self.is_infix())
        } else {
            0
        }
    }

    /// The length of `token` if `text` starts with it; a token that is a word must end where a word ends.
    pub fn starts(text: &str, token: &str) -> Option<usize> {
        let token = token.trim();
        let rest = text.strip_prefix(token)?;
        (!(token.ends_with(is_name_char) && rest.starts_with(is_name_char))).then_some(token.len())
    }
}

/// All spellings of a calculus. A symbol's first is used in output.
#[derive(Clone, Debug, Default)]
pub struct Notation {
    /// The spellings, in the order of their declaration.
    pub forms: Vec<Form>,
}

impl Notation {
    /// Adds the spellings of a symbol.
    pub fn add(
        &mut self,
        sym: Sym,
        spellings: &[&str],
        precedence: u32,
        associativity: Associativity,
        latex: Option<&str>,
    ) {
        for spelling in spellings {
            let latex = latex.map(str::to_string);
            self.forms.push(Form { sym, pieces: Form::pieces(spelling), precedence, associativity, latex });
        }
    }

    /// The spelling that has the pieces of `form` before this place, and there a token that `text` starts with.
    pub fn continuing<'f>(&'f self, form: &'f Form, place: usize, text: &str) -> &'f Form {
        let fits = |it: &&Form| {
            matches!(it.pieces.get(place), Some(Piece::Token(token)) if Form::starts(text, token).is_some())
                && it.pieces[..place] == form.pieces[..place]
        };
        [form].into_iter().chain(&self.forms).find(fits).unwrap_or(form)
    }

    /// The spelling for output.
    pub fn of(&self, sym: Sym) -> Option<&Form> {
        self.forms.iter().find(|form| form.sym == sym)
    }

    /// The infix or prefix spelling with the longest first token that `text` starts with. The turnstile is
    /// for output only.
    pub fn at(&self, text: &str, infix: bool) -> Option<&Form> {
        let length = |form: &Form| match form.pieces.get(usize::from(infix)) {
            Some(Piece::Token(token)) if form.is_infix() == infix && token.trim() != "⊢" => Form::starts(text, token),
            _ => None,
        };
        self.forms
            .iter()
            .filter_map(|form| Some((length(form)?, form)))
            .max_by_key(|found| found.0)
            .map(|found| found.1)
    }
}

/// Whether a character can continue a name.
pub fn is_name_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '\''
}
