//! Formulas in the calculus's notation, and as textbooks and other tools write them. This file has the operators and
//! their precedence; the others each have one kind of operand.

mod atoms;
mod bounds;
mod glued;
mod grouping;
mod quantifiers;
mod statements;

use super::Layout;
use super::comparisons::Comparisons;
use super::dialect::Dialect;
use super::names::Names;
use super::source::Source;
use super::spelling::{Meaning, Rank, Spelling};
use super::spellings::Spellings;
use super::usual::{lacking, turnstile};
use crate::cursor::{Cursor, Parsed};
use crate::formulas::elaborate::{Declarations, Located};
use crate::formulas::expr::{Expr, Head};
use crate::formulas::words::subscript;
use crate::{Fault, InputError};
use pgeon_core::calculus::{Input, Keyword, Signature};
use pgeon_core::deep;
use pgeon_core::term::{Piece, Sym, is_name_char};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;

const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];

pub(super) struct Parser<'t> {
    pub cursor: Cursor<'t>,
    pub signature: &'t Signature,
    pub dialect: Dialect,
    spellings: &'t Spellings,
    pub names: Names,
    layout: Layout,
    /// A file has a formula on each line, or on several.
    pub has_lines: bool,
    is_latex: bool,
    /// The symbols for `C(a)` and `r(a, b)`, if the calculus has individuals.
    pub assertions: Option<[Sym; 2]>,
    /// Names that the file has declared for itself.
    pub declarations: Declarations,
    pub comparisons: Comparisons,
    /// For each name, the number of binders around the cursor that bind it.
    scope: FxHashMap<String, usize>,
    /// The words and letters that the text could use as variables.
    mentioned: OnceCell<FxHashSet<String>>,
    /// The infix spelling on top of the last formula, unless that was in brackets.
    outer: Option<&'t Spelling>,
    /// The first warning of each kind, with its offset.
    pub warnings: Vec<(Doubt, usize, String)>,
}

/// The kinds of warning that the parser gives once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Doubt {
    /// Another dialect has another meaning for the sign that starts with this byte.
    Sign(u8),
    Grouping,
    TakenApart,
    KeptWhole,
    Subscript,
}

impl<'t> Parser<'t> {
    pub fn new(
        source: &'t Source,
        name: &'t str,
        signature: &'t Signature,
        spellings: &'t Spellings,
        layout: Layout,
    ) -> Self {
        let dialect = source.dialect;
        let assertions = dialect.lines(Keyword::Individuals).next_back().and_then(|line| {
            let symbol = |place: usize| dialect.operator(signature, line, place)?.symbol();
            Some([symbol(0)?, symbol(1)?])
        });
        Parser {
            cursor: source.cursor(name),
            signature,
            dialect,
            spellings,
            names: Names::new(spellings, source.text()),
            layout,
            has_lines: layout == Layout::File && (signature.is_glued || dialect.has(Keyword::Lines)),
            is_latex: source.is_latex,
            assertions,
            declarations: Declarations::default(),
            comparisons: Comparisons::new(signature, source.text()),
            scope: FxHashMap::default(),
            mentioned: OnceCell::new(),
            outer: None,
            warnings: Vec::new(),
        }
    }

    pub fn locate(&self, (at, error): Located) -> InputError {
        self.cursor.error(error.fault, at, &error.message)
    }

    fn warn(&mut self, doubt: Doubt, at: usize, message: impl FnOnce() -> String) {
        if self.warnings.iter().all(|earlier| earlier.0 != doubt) {
            self.warnings.push((doubt, at, message()));
        }
    }

    fn turnstile(&self) -> Option<usize> {
        turnstile(self.signature, self.cursor.rest())
    }

    /// The error for what stands at the cursor. An operator that the calculus lacks is named as such.
    fn expected(&self, what: &str) -> InputError {
        let rest = self.cursor.rest();
        let refusal = |message: &str| self.cursor.error(Fault::Inappropriate, self.cursor.at, message);
        let starting = || [true, false].into_iter().flat_map(|infix| self.spellings.starting(rest, infix));
        let is_owned = starting().any(|spelling| spelling.rank != Rank::Usual);
        let longest = starting().max_by_key(|spelling| (spelling.sign().len(), spelling.is_lacking()));
        let lacked = longest.filter(|spelling| spelling.is_lacking() && !spelling.is_word() && !is_owned);
        if let Some(lacked) = lacked.filter(|_| self.turnstile().is_none()) {
            return refusal(&lacking(self.signature, lacked));
        }
        let word = self.names.at(rest);
        let command = rest.strip_prefix('\\').map_or("", |name| self.names.at(name));
        let syntax_error = |message: String| self.cursor.error(Fault::Syntax, self.cursor.at, &message);
        match (self.foreign_operator(word), longest) {
            (Some(message), _) if self.starts_formula(self.after(word.len())) => refusal(&message),
            (_, Some(spelling)) if !rest.is_empty() && !spelling.sign().is_ascii() => {
                syntax_error(format!("expected {what}, found `{}`", spelling.sign()))
            }
            (_, None) if !command.is_empty() => syntax_error(format!("`\\{command}` is no sign of this calculus")),
            _ => self.cursor.expected(what),
        }
    }

    /// The refusal of a word that is an operator in other calculi, and not in this one.
    pub fn foreign_operator(&self, word: &str) -> Option<String> {
        let calculi = self.dialect.all.calculi_with(word)?;
        let starts_own = |spelling: &Spelling| spelling.rank != Rank::Usual && self.names.at(spelling.sign()) == word;
        let is_own =
            self.spellings.iter().any(starts_own) || self.spellings.subscripted.iter().any(|(sign, _)| sign == word);
        (!is_own).then(|| format!("this calculus has no operator `{word}`; the library has it in {calculi}"))
    }

    fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.cursor.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    /// Whether `rest`, an end of the text, starts a line.
    fn starts_line(&self, rest: &str) -> bool {
        let before = &self.cursor.text[..self.cursor.text.len() - rest.len()];
        before.trim_end_matches(|c: char| c != '\n' && c.is_whitespace()).ends_with('\n')
    }

    /// Whether the next formula of a file could start at `rest`, an end of the text.
    fn may_start_next(&self, rest: &str) -> bool {
        self.layout == Layout::File && (!self.has_lines || self.starts_line(rest))
    }

    fn word(&mut self, what: &str) -> Parsed<String> {
        let word = self.names.at(self.cursor.rest());
        if word.is_empty() {
            return Err(self.expected(what));
        }
        self.cursor.advance(word.len());
        Ok(self.names.usual(word))
    }

    fn symbol(&self, name: &str) -> Option<Sym> {
        self.signature.symbols.iter().position(|symbol| symbol.name == name).map(|place| Sym(place as u32))
    }

    /// The text after a token of this length.
    fn after(&self, length: usize) -> &'t str {
        self.past(self.cursor.rest(), length)
    }

    /// The same for a token that starts `rest`, an end of the text.
    fn past(&self, rest: &str, length: usize) -> &'t str {
        let mut ahead = self.cursor.clone();
        ahead.at = ahead.text.len() - rest.len();
        ahead.advance(length);
        ahead.rest()
    }

    /// The spelling of the spec or of its dialect that `text` starts with. A dialect's word is a name where the
    /// calculus or the file has declared it.
    fn declared(&self, text: &str, infix: bool) -> Option<&'t Spelling> {
        self.spellings.starting(text, infix).find(|spelling| {
            let sign = spelling.sign();
            let is_name = || !infix && (self.symbol(sign).is_some() || self.declarations.contains_key(sign));
            match spelling.rank {
                Rank::Usual => false,
                Rank::Shared if spelling.is_word() && is_name() => false,
                _ => self.names.at(text).len() <= sign.len(),
            }
        })
    }

    /// The spelling that `text`, an end of the whole text, starts with. A declared one goes before a usual one,
    /// unless it is only the start of that, as `&` is of `&&`.
    fn spelling(&self, text: &str, infix: bool) -> Option<&'t Spelling> {
        let declared = self.declared(text, infix);
        let Some(usual) = self.spellings.usual(text, infix).filter(|usual| !usual.is_lacking()) else {
            return declared;
        };
        let length = usual.sign().len();
        let counts = match declared.map(|declared| declared.sign().len()) {
            Some(shorter) => length > shorter && self.declared(&text[shorter..], false).is_none(),
            None if usual.is_word() => infix && !self.may_start_next(text) && self.names.at(text) == usual.sign(),
            None if matches!(usual.meaning, Meaning::Plain(_)) => {
                self.spellings.starting(text, false).next().is_none() && !text[length..].starts_with('=')
            }
            None => infix || self.spellings.starting(text, true).all(|other| other.sign().len() <= length),
        };
        if counts { Some(usual) } else { declared }
    }

    /// Whether a formula that is not in round brackets starts `text`.
    fn starts_operand(&self, text: &str) -> bool {
        let starts_name = text.starts_with(['\'', '"']) || !self.names.at(text).is_empty();
        let mut signs = self.spellings.subscripted.iter();
        let is_subscripted = signs.any(|(sign, _)| text.strip_prefix(sign.as_str()).and_then(subscript).is_some());
        is_subscripted || self.spelling(text, true).is_none() && (self.spelling(text, false).is_some() || starts_name)
    }

    fn starts_formula(&self, text: &str) -> bool {
        self.starts_operand(text) || text.starts_with(['(', '[', '{']) && self.spelling(text, true).is_none()
    }

    /// A whole formula. It ends at a `;`, unless that is a connective of formulas.
    fn formula(&mut self) -> Parsed<Expr> {
        self.expression(self.signature.notation.at(";", true).map_or(0, |form| form.precedence + 1))
    }

    fn expression(&mut self, least: u32) -> Parsed<Expr> {
        self.cursor.descend()?;
        let mut left = deep(|| self.operand())?;
        let mut outer = None;
        while let Some(spelling) = self.spelling(self.cursor.rest(), true).or_else(|| self.glued_infix()) {
            if spelling.form.precedence < least || self.turnstile().is_some() {
                break;
            }
            let (at, before) = (self.cursor.at, outer.replace(spelling));
            self.outer = None;
            left = deep(|| self.spelled(spelling, vec![left]))?;
            self.check_grouping(at, before, spelling, self.outer)?;
        }
        self.outer = outer;
        self.cursor.ascend();
        Ok(left)
    }

    /// The rest of a spelling, after the arguments that are already read.
    fn spelled(&mut self, mut spelling: &'t Spelling, mut args: Vec<Expr>) -> Parsed<Expr> {
        let (binds, at) = (spelling.binds(self.signature), self.cursor.at);
        // `!p(a)` is more likely a negation than a quantifier without its dot.
        if let [Piece::Token(sign), Piece::Hole, Piece::Token(dot), Piece::Hole] = &spelling.form.pieces[..]
            && let Some(sym) = spelling.meaning.symbol().filter(|_| binds)
            && !sign.trim().bytes().all(|byte| byte.is_ascii_punctuation())
        {
            self.cursor.advance(sign.trim().len());
            return self.quantified(sym, at, dot.trim(), spelling.form.binding(3));
        }
        if spelling.rank == Rank::Usual {
            self.doubt_usual(spelling);
        }
        self.refuse_bounds(spelling)?;
        let mut variable = None;
        for place in args.len().. {
            if place > 1 && matches!(spelling.form.pieces.get(place), Some(Piece::Token(_))) {
                spelling = self.spellings.continuing(spelling, place, self.cursor.rest());
            }
            let Some(piece) = spelling.form.pieces.get(place) else { break };
            let least = spelling.form.binding(place);
            match (piece, &variable) {
                (Piece::Token(token), _) => self.expect(token.trim())?,
                (Piece::Hole, None) if binds => variable = Some(self.word("a variable")?),
                (Piece::Hole, None) => args.push(self.expression(least)?),
                (Piece::Hole, Some(variable)) => args.push(self.body(std::slice::from_ref(variable), least)?),
            }
        }
        match (&spelling.meaning, variable) {
            (Meaning::Symbol(sym), Some(variable)) => Ok(Expr::new(Head::Binder(*sym, variable), args, at)),
            (Meaning::Lacking(_), _) => {
                Err(self.cursor.error(Fault::Inappropriate, at, &lacking(self.signature, spelling)))
            }
            (meaning, _) => Ok(self.applied(meaning, args, at)),
        }
    }

    fn applied(&self, meaning: &Meaning, mut args: Vec<Expr>, at: usize) -> Expr {
        let head = match meaning {
            Meaning::Symbol(sym) => Head::Symbol(*sym),
            Meaning::Abbreviation(operator) => Head::Abbreviation(operator.clone()),
            Meaning::Plain(plain) => {
                if plain.is_flipped {
                    args.reverse();
                }
                let name = plain.name.to_string();
                match plain.denial {
                    Some(not) => return Expr::new(Head::Symbol(not), vec![Expr::new(Head::Name(name), args, at)], at),
                    None if plain.is_function => Head::Term(name),
                    None => Head::Name(name),
                }
            }
            Meaning::Lacking(_) => unreachable!("a sign that the calculus lacks is refused before it is applied"),
        };
        Expr::new(head, args, at)
    }

    /// Warns if the usual sign at the cursor may be meant in another way.
    fn doubt_usual(&mut self, spelling: &Spelling) {
        let Some(sym) = spelling.meaning.symbol() else { return };
        let (at, rest) = (self.cursor.at, self.cursor.rest());
        let name = &self.signature.symbols[sym.0 as usize].name;
        let doubt = Doubt::Sign(self.cursor.peek());
        if self.warnings.iter().any(|earlier| earlier.0 == doubt) || spelling.sign().len() > 1 {
            return;
        }
        if let Some(message) = self.dialect.doubt(rest, &format!("`{name}`")) {
            self.warn(doubt, at, || message);
        } else if spelling.sign() == "!" && self.signature.symbol_of(Input::Not).is_none() {
            self.warn(doubt, at, || format!("`!` is read as `{name}`: this calculus has no `!` of its own"));
        }
    }

    fn operand(&mut self) -> Parsed<Expr> {
        let rest = self.cursor.rest();
        let word = self.names.at(rest);
        if let Some(comparison) = self.comparison()? {
            return Ok(comparison);
        }
        if let Some(bounded) = self.bounded()? {
            return Ok(bounded);
        }
        if let Some(subscripted) = self.subscripted()? {
            return Ok(subscripted);
        }
        let is_called = rest[word.len()..].starts_with('(') && self.symbol(word).is_some();
        if let Some(spelling) = self.spelling(rest, false).filter(|_| !is_called)
            && self.has_its_operand(spelling)?
        {
            let expr = self.spelled(spelling, Vec::new())?;
            return if spelling.form.pieces.len() == 1 { self.perhaps_asserted(expr) } else { Ok(expr) };
        }
        if let Some(glued) = self.glued(word)? {
            return Ok(glued);
        }
        let is_lacked = self.spellings.usual(rest, false).is_some_and(Spelling::is_lacking);
        if let Some((_, close)) = BRACKETS.iter().find(|(open, _)| !is_lacked && self.cursor.eat(open)) {
            return self.bracketed(close);
        }
        self.atom(word)
    }

    /// Whether an operator that is a word has something to apply to. If not, a dialect's is a name, and so is a
    /// sign that only the rules use, such as `F` for "false". A connective of the calculus is an error.
    fn has_its_operand(&self, spelling: &Spelling) -> Parsed<bool> {
        let sign = spelling.sign();
        if spelling.form.pieces.len() == 1 || !sign.chars().all(is_name_char) {
            return Ok(true);
        }
        let next = self.after(sign.len());
        let is_lonely =
            next.is_empty() || next.starts_with([',', ')', ';']) || turnstile(self.signature, next).is_some();
        let is_left_operand = self.spelling(next, true).is_some()
            && self.spelling(next, false).is_none()
            && !next.starts_with(is_name_char);
        let is_connective = |sym: Sym| self.signature.symbols[sym.0 as usize].sort == self.signature.formula_sort();
        if (is_lonely || is_left_operand)
            && spelling.rank == Rank::Own
            && spelling.meaning.symbol().is_some_and(is_connective)
        {
            let message =
                format!("`{sign}` is one of this calculus's signs: write `'{sign}'` for an atom of that name");
            return Err(self.cursor.error(Fault::Syntax, self.cursor.at, &message));
        }
        Ok(!is_lonely && !is_left_operand)
    }

    /// What follows an opening bracket.
    fn bracketed(&mut self, close: &str) -> Parsed<Expr> {
        if let Some(quantified) = self.bracketed_quantifier(close)? {
            return Ok(quantified);
        }
        let inner = self.expression(0)?;
        if self.assertions.is_some() && close == "}" && inner.0.head.name().is_some() {
            let message = "this calculus has no nominals: a set of individuals is no concept here";
            return Err(self.cursor.error(Fault::Inappropriate, inner.0.at, message));
        }
        if self.assertions.is_some() && self.cursor.eat(",") {
            return self.related(inner, close);
        }
        self.expect(close)?;
        self.perhaps_asserted(inner)
    }
}
