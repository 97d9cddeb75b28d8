//! Terms as text and as LaTeX, in the calculus's notation.

use super::notation::is_name_char;
use super::wording::{is_numeral, is_plain_infix};
use super::{Form, Kind, Notation, Piece, Symbol, Term, Terms, latex_math, latex_name};
use crate::deep;
use rustc_hash::FxHashSet;
use std::ops::Range;

/// What a [`Printer`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Text that the problem reader takes back.
    Text,
    /// LaTeX for math mode.
    Latex,
}

/// A shared term can be exponentially long when written out; a printer stops after this many bytes.
const LONGEST: usize = 4 << 20;

/// Beyond this many nested binders, a variable is named by its depth alone. Choosing a name looks at all those around it.
const DEEPEST_NAMED: usize = 64;

type Marks = Vec<(Range<usize>, Term)>;

/// Writes the terms of one store.
pub struct Printer<'a> {
    terms: &'a Terms,
    notation: &'a Notation,
    style: Style,
    limit: usize,
    depth: std::cell::Cell<usize>,
    /// Names that a problem's symbol needs quotes for.
    reserved: FxHashSet<&'a str>,
    /// Names that a bound variable must not take.
    taken: FxHashSet<&'a str>,
    /// Names for the bound variables, by depth, in place of the printer's own.
    variables: Vec<String>,
    /// Every compound argument of an operator stands in brackets.
    is_bracketed: bool,
    /// While they are wanted, the parts of the text at hand, each with its term.
    marks: std::cell::RefCell<Option<Marks>>,
}

/// Whether a character can continue a name in a problem, where letters of any script, subscripts and primes can too.
pub fn continues_name(c: char) -> bool {
    is_name_char(c) || c.is_alphabetic() || matches!(c, '₀'..='₉' | '′')
}

impl<'a> Printer<'a> {
    /// A printer for the terms that `terms` holds now.
    pub fn new(terms: &'a Terms, notation: &'a Notation, style: Style) -> Self {
        let own = |symbol: &&Symbol| matches!(symbol.kind, Kind::Connective | Kind::Binder(_));
        let mut reserved: FxHashSet<&str> = terms.symbols().iter().filter(own).map(|s| s.name.as_str()).collect();
        for piece in notation.forms.iter().flat_map(|form| &form.pieces) {
            if let Piece::Token(token) = piece {
                reserved.insert(token.trim());
            }
        }
        let taken = terms.symbols().iter().map(|symbol| symbol.name.as_str()).collect();
        Printer {
            terms,
            notation,
            style,
            limit: LONGEST,
            depth: Default::default(),
            reserved,
            taken,
            variables: Vec::new(),
            is_bracketed: false,
            marks: Default::default(),
        }
    }

    /// Puts every operator in brackets with its arguments, so that no precedence is needed to read the text.
    pub fn bracketed(self) -> Self {
        Printer { is_bracketed: true, ..self }
    }

    /// Gives the variables of nested binders these names, outermost first.
    pub fn naming(self, variables: Vec<String>) -> Self {
        Printer { variables, ..self }
    }

    /// Ends a term with an ellipsis after about this many bytes.
    pub fn abbreviate(self, limit: usize) -> Self {
        Printer { limit, ..self }
    }

    /// The term, written out.
    pub fn show(&self, term: Term) -> String {
        let mut out = String::new();
        self.write(term, 0, None, &mut Vec::new(), &mut out);
        out
    }

    /// The same, and where each subterm stands in it, the outer ones first.
    #[doc(hidden)]
    pub fn marked(&self, term: Term) -> (String, Vec<(Range<usize>, Term)>) {
        self.marks.replace(Some(Vec::new()));
        let (text, mut marks) = (self.show(term), self.marks.take().unwrap_or_default());
        marks.sort_by_key(|(range, _)| (range.start, std::cmp::Reverse(range.end)));
        (text, marks)
    }

    /// `least` is the precedence that the place asks for, and `next` that of an operator that follows.
    fn write(&self, term: Term, least: u32, next: Option<u32>, scope: &mut Vec<String>, out: &mut String) {
        // Each enclosing term adds some bytes, even if they come after this one.
        if out.len().max(8 * self.depth.get()) > self.limit {
            return out.push_str(if self.style == Style::Text { "…" } else { "\\dots " });
        }
        self.depth.update(|depth| depth + 1);
        let start = out.len();
        self.write_symbol(term, least, next, scope, out);
        self.marks.borrow_mut().iter_mut().for_each(|marks| marks.push((start..out.len(), term)));
        self.depth.update(|depth| depth - 1);
    }

    fn write_symbol(&self, term: Term, least: u32, next: Option<u32>, scope: &mut Vec<String>, out: &mut String) {
        let symbol = self.terms.symbol(self.terms.head(term));
        if let Kind::Bound(index) = symbol.kind {
            let name = scope.iter().rev().nth(index as usize).cloned().unwrap_or_else(|| format!("#{index}"));
            return self.name(&name, false, out);
        }
        let binds = matches!(symbol.kind, Kind::Binder(_));
        if binds {
            scope.push(self.variable(term, scope));
        }
        match self.notation.of(self.terms.head(term)) {
            Some(form) => {
                let open_right = form.pieces.last() == Some(&Piece::Hole);
                let brackets = self.is_bracketed && (open_right || form.is_infix())
                    || form.is_infix() && form.precedence < least
                    || open_right && next.is_some_and(|next| next >= form.binding(form.pieces.len() - 1));
                out.push_str(if brackets { "(" } else { "" });
                self.spell(term, form, binds, next.filter(|_| !brackets), scope, out);
                out.push_str(if brackets { ")" } else { "" });
            }
            None if binds => {
                let brackets = self.is_bracketed || next.is_some();
                out.push_str(if brackets { "(" } else { "" });
                self.name(&symbol.name, false, out);
                out.push_str(if self.style == Style::Text { " " } else { "\\," });
                self.name(&scope[scope.len() - 1], false, out);
                out.push_str(if self.style == Style::Text { ". " } else { ".\\," });
                deep(|| self.write(self.terms.args(term)[0], 0, None, scope, out));
                out.push_str(if brackets { ")" } else { "" });
            }
            None if is_plain_infix(symbol) && !self.reserved.contains(symbol.name.as_str()) => {
                self.write_infix(term, least > 0 || next.is_some(), scope, out);
            }
            None if is_numeral(symbol) && self.is_unquoted(term) && self.style == Style::Text => {
                out.push_str(&symbol.name);
            }
            None if is_numeral(symbol) && self.is_unquoted(term) => out.push_str(&format!("{{{}}}", symbol.name)),
            None => {
                let (wording, sym) = (&self.terms.wording, self.terms.head(term));
                if self.style == Style::Text && wording.comparisons.contains(&sym) {
                    quote(&symbol.name, '"', out);
                } else if self.style == Style::Text && wording.quoted.contains(&sym) {
                    quote(&symbol.name, '\'', out);
                } else {
                    self.name(&symbol.name, symbol.kind == Kind::Problem, out);
                }
                for (place, &arg) in self.terms.args(term).iter().enumerate() {
                    out.push_str(if place == 0 { "(" } else { ", " });
                    deep(|| self.write(arg, 0, None, scope, out));
                }
                out.push_str(if self.terms.args(term).is_empty() { "" } else { ")" });
            }
        }
        if binds {
            scope.pop();
        }
    }

    fn is_unquoted(&self, term: Term) -> bool {
        let sym = self.terms.head(term);
        !self.terms.wording.quoted.contains(&sym) && !self.reserved.contains(self.terms.symbol(sym).name.as_str())
    }

    /// A symbol of the problem that stands between its two arguments, as `+` does.
    fn write_infix(&self, term: Term, is_operand: bool, scope: &mut Vec<String>, out: &mut String) {
        let brackets = is_operand || self.is_bracketed;
        let sign = format!(" {} ", self.terms.symbol(self.terms.head(term)).name);
        let args = self.terms.args(term);
        out.push_str(if brackets { "(" } else { "" });
        deep(|| self.write(args[0], u32::MAX, Some(u32::MAX), scope, out));
        out.push_str(&if self.style == Style::Latex { latex_math(&sign) } else { sign });
        deep(|| self.write(args[1], u32::MAX, Some(u32::MAX), scope, out));
        out.push_str(if brackets { ")" } else { "" });
    }

    fn spell(
        &self,
        term: Term,
        form: &Form,
        binds: bool,
        next: Option<u32>,
        scope: &mut Vec<String>,
        out: &mut String,
    ) {
        let places: Vec<usize> = (0..form.pieces.len()).filter(|&place| form.pieces[place] == Piece::Hole).collect();
        let mut hole = |number: usize, out: &mut String| {
            let Some(&place) = places.get(number) else { return };
            if binds && number == 0 {
                return self.name(&scope[scope.len() - 1], false, out);
            }
            let last = place + 1 == form.pieces.len();
            let next = if place == 0 { Some(form.precedence) } else { next.filter(|_| last) };
            let arg = self.terms.args(term)[number - usize::from(binds)];
            deep(|| self.write(arg, form.binding(place), next, scope, out));
        };
        if let (Style::Latex, Some(latex)) = (self.style, &form.latex) {
            let mut chars = latex.chars().peekable();
            while let Some(c) = chars.next() {
                match chars.next_if(|digit| c == '#' && ('1'..='9').contains(digit)) {
                    Some(digit) => {
                        out.push('{');
                        hole(digit as usize - '1' as usize, out);
                        out.push('}');
                    }
                    None => out.push(c),
                }
            }
            return out.push(' ');
        }
        let mut number = 0;
        for (place, piece) in form.pieces.iter().enumerate() {
            match piece {
                Piece::Hole => {
                    hole(number, out);
                    number += 1;
                }
                Piece::Token(token) if self.style == Style::Latex => out.push_str(&latex_math(token)),
                Piece::Token(token) => {
                    out.push_str(if place > 0 && token.starts_with(is_name_char) { " " } else { "" });
                    out.push_str(token);
                    out.push_str(if place + 1 < form.pieces.len() && token.ends_with(is_name_char) { " " } else { "" });
                }
            }
        }
    }

    /// The name for a binder's variable: the one that the problem's author gave it, where that can be had.
    fn variable(&self, binder: Term, scope: &[String]) -> String {
        let depth = scope.len();
        if let Some(name) = self.variables.get(depth) {
            return name.clone();
        }
        // A name may hide that of a binder further out, if the body cannot mean that one.
        let visible = (self.terms.loose(binder) as usize).min(depth);
        let around = &scope[depth - visible..][..visible.min(DEEPEST_NAMED)];
        let is_free = |name: &str| {
            !self.taken.contains(name) && !self.reserved.contains(name) && around.iter().all(|outer| outer != name)
        };
        if let Some(name) =
            self.terms.wording.variables.get(&binder).filter(|name| depth < DEEPEST_NAMED && is_free(name))
        {
            return name.to_string();
        }
        let mut name = ["x", "y", "z"].get(depth).map_or_else(|| format!("x{depth}"), |name| name.to_string());
        while !is_free(&name) || scope.iter().take(DEEPEST_NAMED).any(|outer| *outer == name) {
            name.push('\'');
        }
        name
    }

    fn is_sign(&self, c: char) -> bool {
        self.reserved.iter().any(|token| token.contains(c))
    }

    fn name(&self, name: &str, of_problem: bool, out: &mut String) {
        let plain = |c: char| is_name_char(c) || matches!(c, 'α'..='ω' | '₀'..='₉') && c != 'ο' && !self.is_sign(c);
        let word = name.starts_with(|c: char| c.is_alphabetic() || c == '_') && name.chars().all(plain);
        if self.style == Style::Latex {
            out.push_str(&latex_name(name));
        } else if !of_problem || word && !self.reserved.contains(name) {
            out.push_str(name);
        } else {
            quote(name, '\'', out);
        }
    }
}

/// Writes a name between two such marks.
pub fn quote(name: &str, mark: char, out: &mut String) {
    out.push(mark);
    for c in name.chars() {
        if c == mark || c == '\\' {
            out.push('\\');
        }
        out.push(if c.is_control() { char::REPLACEMENT_CHARACTER } else { c });
    }
    out.push(mark);
}
