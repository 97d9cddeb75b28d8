//! All the spellings that one text may use: the calculus's own, those of its dialect, and the usual other ones.

use super::dialect::Dialect;
use super::spelling::{Meaning, Rank, Spelling};
use super::{latex, usual};
use crate::formulas::words::first_token;
use pgeon_core::calculus::{Keyword, Signature};
use pgeon_core::term::{Associativity, Form, Piece};

pub(super) struct Spellings {
    all: Vec<Spelling>,
    /// For each byte, the spellings whose sign starts with it: the longest sign first, and then the one that counts.
    by_first_byte: Vec<Vec<usize>>,
    /// The signs that take their first argument as a subscript.
    pub subscripted: Vec<(String, Meaning)>,
}

/// The pieces of a text with `#1`, `#2`, ... for its holes, if it has them in order, and with signs between them.
fn numbered_pieces(text: &str, holes: usize) -> Option<Vec<Piece>> {
    let (mut pieces, mut rest) = (Vec::new(), text);
    for number in 1..=holes {
        let (token, after) = rest.split_once(&format!("#{number}"))?;
        if !token.trim().is_empty() {
            pieces.push(Piece::Token(token.to_string()));
        } else if number > 1 {
            return None;
        }
        pieces.push(Piece::Hole);
        rest = after;
    }
    if !rest.trim().is_empty() {
        pieces.push(Piece::Token(rest.to_string()));
    }
    pieces.iter().any(|piece| *piece != Piece::Hole).then_some(pieces)
}

impl Spellings {
    pub fn new(signature: &Signature, dialect: Dialect, is_latex: bool) -> Self {
        let mut spellings = Spellings {
            all: usual::spellings(signature),
            by_first_byte: vec![Vec::new(); 256],
            subscripted: Vec::new(),
        };
        // The turnstile is for output only.
        for form in signature.notation.forms.iter().filter(|form| first_token(form) != "⊢") {
            let binding = (form.precedence, form.associativity);
            spellings.all.push(Spelling::new(form.pieces.clone(), binding, Meaning::Symbol(form.sym), Rank::Own));
            if is_latex {
                spellings.add_latex(signature, form);
            }
        }
        spellings.add_dialect(signature, dialect);
        let Spellings { all, by_first_byte, .. } = &mut spellings;
        for (place, spelling) in all.iter().enumerate() {
            if let Some(first) = spelling.sign().bytes().next() {
                by_first_byte[usize::from(first)].push(place);
            }
        }
        for places in by_first_byte {
            places.sort_by_key(|&place| std::cmp::Reverse((all[place].sign().len(), all[place].rank, place)));
        }
        spellings
    }

    fn add_latex(&mut self, signature: &Signature, form: &Form) {
        let Some(written) = &form.latex else { return };
        let (text, meaning) = (latex::spelling(&signature.notation, written), Meaning::Symbol(form.sym));
        let holes = form.pieces.iter().filter(|piece| **piece == Piece::Hole).count();
        let subscripted = text.trim().strip_suffix("#2").and_then(|start| start.trim_end().strip_suffix("_#1"));
        if let Some(sign) = subscripted {
            self.subscripted.push((sign.trim().to_string(), meaning));
        } else if let Some(pieces) = numbered_pieces(&text, holes) {
            self.all.push(Spelling::new(pieces, (form.precedence, form.associativity), meaning, Rank::Shared));
        }
    }

    fn add_dialect(&mut self, signature: &Signature, dialect: Dialect) {
        for line in dialect.lines(Keyword::Notation) {
            let Some(meaning) = dialect.operator(signature, line, 0).map(Meaning::of) else { continue };
            let rank = if line.dialect.is_empty() { Rank::Shared } else { Rank::Chosen };
            let binding = (line.precedence, line.associativity);
            for text in &line.signs {
                self.all.push(Spelling::new(Form::pieces(text), binding, meaning.clone(), rank));
            }
            if let Some(sym) = meaning.symbol().filter(|_| line.signs.is_empty()) {
                for spelling in self.all.iter_mut().filter(|spelling| spelling.meaning.symbol() == Some(sym)) {
                    (spelling.form.precedence, spelling.form.associativity) = binding;
                }
            }
        }
        for line in dialect.lines(Keyword::Subscript) {
            let Some(meaning) = dialect.operator(signature, line, 0).map(Meaning::of) else { continue };
            self.subscripted.extend(line.signs.iter().map(|sign| (sign.clone(), meaning.clone())));
        }
        for word in dialect.signs(Keyword::Names) {
            self.all.retain(|spelling| spelling.sign() != word);
            self.subscripted.retain(|(sign, _)| sign != word);
        }
        for sign in dialect.signs(Keyword::Lacks) {
            let pieces = vec![Piece::Token(sign.to_string()), Piece::Hole];
            self.all.push(Spelling::new(pieces, (0, Associativity::Left), Meaning::Lacking(None), Rank::Usual));
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Spelling> {
        self.all.iter()
    }

    /// The infix or other spellings that `text` starts with, the longest first.
    pub fn starting<'s>(&'s self, text: &str, infix: bool) -> impl Iterator<Item = &'s Spelling> {
        let places = text.bytes().next().map_or(&[][..], |first| &self.by_first_byte[usize::from(first)]);
        let spellings = places.iter().map(|&place| &self.all[place]);
        spellings
            .filter(move |spelling| spelling.form.is_infix() == infix && Form::starts(text, spelling.sign()).is_some())
    }

    /// The longest usual spelling that `text` starts with.
    pub fn usual(&self, text: &str, infix: bool) -> Option<&Spelling> {
        self.starting(text, infix).find(|spelling| spelling.rank == Rank::Usual)
    }

    /// The spelling that has the pieces of `spelling` before this place, and there a token that `text` starts with.
    pub fn continuing<'s>(&'s self, spelling: &'s Spelling, place: usize, text: &str) -> &'s Spelling {
        let fits = |other: &&Spelling| {
            matches!(other.form.pieces.get(place), Some(Piece::Token(token)) if Form::starts(text, token).is_some())
                && other.form.pieces[..place] == spelling.form.pieces[..place]
        };
        [spelling].into_iter().chain(&self.all).find(fits).unwrap_or(spelling)
    }
}
