//! Operands that start with a name, a number or a quotation.

use super::{Doubt, Parser};
use crate::Fault;
use crate::cursor::Parsed;
use crate::formulas::expr::{Expr, Head};
use crate::formulas::words::{has_terms, subscript};
use crate::native::Layout;
use crate::native::dialect::Choice;
use crate::native::usual::{lacking, tightest};
use pgeon_core::calculus::Input;
use pgeon_core::term::{Kind, is_name_char};

const MODAL_INPUTS: [Input; 5] = [Input::Global, Input::Box, Input::Dia, Input::IndexedBox, Input::IndexedDia];

impl<'t> Parser<'t> {
    pub(super) fn atom(&mut self, word: &'t str) -> Parsed<Expr> {
        let (at, rest) = (self.cursor.at, self.cursor.rest());
        if rest.starts_with(['\'', '"']) {
            return self.quoted();
        }
        let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
        if digits > 0 && !rest[digits..].starts_with(is_name_char) {
            self.cursor.advance(digits);
            let numeral = rest[..digits - 1].trim_start_matches('0').to_string() + &rest[digits - 1..digits];
            return Ok(Expr::new(Head::Term(numeral), Vec::new(), at));
        }
        let length = self.path_length(rest);
        if length > word.len() {
            self.cursor.advance(length);
            return Ok(Expr::new(Head::Name(rest[..length].to_string()), Vec::new(), at));
        }
        match self.lettered_quantifier(word)? {
            Some(quantified) => Ok(quantified),
            None => self.named(word),
        }
    }

    /// In a calculus for requirements, a name goes on after a dot and with an index, as `door.locks[2]` does.
    pub(super) fn path_length(&self, text: &str) -> usize {
        let length = self.names.at(text).len();
        if self.signature.is_glued && !has_terms(self.signature) { self.names.path(text).len() } else { length }
    }

    fn quoted(&mut self) -> Parsed<Expr> {
        let (at, is_double) = (self.cursor.at, self.cursor.peek() == b'"');
        let name = self.cursor.quoted()?;
        // The tools that have such atoms take them as they are. Whoever names none of them means the comparison.
        if is_double
            && self.dialect.choice == Choice::Open
            && let Some((comparison, length)) = self.comparisons.at(&name, &self.names, &|_| false)
            && name[length..].trim().is_empty()
        {
            return self.comparisons.expr(self.signature, comparison, at).map_err(|error| self.locate(error));
        }
        let args = self.arguments()?.unwrap_or_default();
        Ok(self.application(Head::Quoted(name), args, at))
    }

    /// The comparison at the cursor, if there is one.
    pub(super) fn comparison(&mut self) -> Parsed<Option<Expr>> {
        let (at, rest) = (self.cursor.at, self.cursor.rest());
        if !self.comparisons.may_occur {
            return Ok(None);
        }
        let is_sign = |word: &str| {
            let spelling = self.declared(word, false).or(self.declared(word, true));
            spelling.is_some_and(|spelling| spelling.form.pieces.len() > 1)
        };
        let Some((comparison, length)) = self.comparisons.at(rest, &self.names, &is_sign) else { return Ok(None) };
        // A dialect may have its own meaning for the sign, as for `=` in `a=1`.
        if self.declared(&rest[comparison.sign_at..], true).is_some() {
            return Ok(None);
        }
        let (written, next) = rest.split_at(length);
        if written.ends_with(|c: char| c.is_ascii_digit())
            && next.strip_prefix(',').is_some_and(|next| next.starts_with(|c: char| c.is_ascii_digit()))
        {
            return Err(self.cursor.error(Fault::Syntax, at + length, "a number has no comma: write `1000`, or `0.5`"));
        }
        self.cursor.advance(length);
        self.comparisons.expr(self.signature, comparison, at).map(Some).map_err(|error| self.locate(error))
    }

    /// The formula at the cursor, if it starts like `K_a p` or `□₁p`.
    pub(super) fn subscripted(&mut self) -> Parsed<Option<Expr>> {
        let (at, rest) = (self.cursor.at, self.cursor.rest());
        for (sign, meaning) in self.spellings.subscripted.iter().rev() {
            let Some((index, length)) = rest.strip_prefix(sign.as_str()).and_then(subscript) else { continue };
            let (written, next) = (&rest[..sign.len() + length], self.after(sign.len() + length));
            if self.declarations.contains_key(written) {
                continue;
            }
            if !self.starts_formula(next) || self.has_lines && self.starts_line(next) {
                self.warn(Doubt::Subscript, at, || {
                    format!("`{written}` is one atom: for the operator, put a space or a bracket after its subscript")
                });
                continue;
            }
            self.cursor.advance(written.len());
            let index = Expr::new(Head::Quoted(self.names.usual(&index)), Vec::new(), at);
            let operand = self.expression(tightest(self.signature))?;
            return Ok(Some(self.applied(meaning, vec![index, operand], at)));
        }
        Ok(None)
    }

    /// What starts with a name.
    fn named(&mut self, word: &str) -> Parsed<Expr> {
        let (at, sym, next) = (self.cursor.at, self.symbol(word), self.after(word.len()));
        let is_bound = self.is_bound(word);
        let binder = sym.filter(|sym| matches!(self.signature.symbols[sym.0 as usize].kind, Kind::Binder(_)));
        if let Some(sym) = binder.filter(|_| !is_bound && !self.names.at(next).is_empty()) {
            self.cursor.advance(word.len());
            return self.quantified(sym, at, ".", 0);
        }
        if !word.is_empty() && !is_bound && !self.may_start_next(next) && self.starts_operand(next) {
            match self.spellings.usual(word, false).filter(|usual| usual.sign() == word) {
                Some(usual) if usual.is_lacking() => {
                    return Err(self.cursor.error(Fault::Inappropriate, at, &lacking(self.signature, usual)));
                }
                Some(usual) => return self.spelled(usual, Vec::new()),
                // In `p S q`, it is the second word that is an operator.
                None if self.foreign_operator(self.names.at(next)).is_some()
                    && word.starts_with(char::is_lowercase) => {}
                // In `A SubClassOf B`, the first word is no operator either.
                None if !self.signature.is_glued && next.starts_with(char::is_uppercase) => {}
                None => {
                    if let Some(message) = self.foreign_operator(word) {
                        return Err(self.cursor.error(Fault::Inappropriate, at, &message));
                    }
                }
            }
        }
        // A bracket that starts a line of a file starts a formula, unless the name is known to take arguments.
        let is_known = sym.is_some() || self.declarations.contains_key(word);
        let name = self.word("a formula")?;
        let ends_line = self.layout == Layout::File && !is_known && self.starts_line(self.cursor.rest());
        let args = if ends_line { None } else { self.arguments()? };
        let (is_applied, args) = (args.is_some(), args.unwrap_or_default());
        // A file that declares a name for itself means its own symbol, unless it only repeats the calculus's.
        let declared = self.declarations.get(&name).map(|declared| declared.0.len());
        let arity = sym.map(|sym| self.signature.symbols[sym.0 as usize].args.len());
        let is_own = declared == Some(args.len()) && arity != declared;
        let is_modal = || MODAL_INPUTS.iter().any(|&input| self.signature.mapping(input).is_some());
        let head = match sym.filter(|_| !is_own && (is_applied || !is_bound)) {
            // In a file, `always p` must not pass for two atoms.
            Some(sym) if !is_applied && self.starts_operand(next) && !self.starts_line(next) => Head::Symbol(sym),
            Some(sym) => Head::Word(sym),
            None if name == "global" && args.len() == 1 && !is_own && is_modal() => Head::Global,
            None => Head::Name(name),
        };
        Ok(self.application(head, args, at))
    }

    fn arguments(&mut self) -> Parsed<Option<Vec<Expr>>> {
        if self.has_lines && self.starts_line(self.cursor.rest()) || !self.cursor.eat("(") {
            return Ok(None);
        }
        let mut args = Vec::new();
        while !self.cursor.eat(")") {
            if !args.is_empty() && !self.cursor.eat(",") {
                return Err(self.expected("`,` or `)`"));
            }
            args.push(self.expression(0)?);
        }
        Ok(Some(args))
    }

    /// A name with its arguments. In a calculus with individuals, `C(a)` and `r(a, b)` are assertions.
    fn application(&self, head: Head, mut args: Vec<Expr>, at: usize) -> Expr {
        let is_free = head.name().is_some_and(|name| !self.declarations.contains_key(name));
        let are_names = args.iter().all(|arg| arg.0.args.is_empty());
        let sym = match (self.assertions, args.len()) {
            (Some([concept, _]), 1) if is_free && are_names => concept,
            (Some([_, role]), 2) if is_free && are_names => role,
            _ => return Expr::new(head, args, at),
        };
        args.push(Expr::new(head, Vec::new(), at));
        Expr::new(Head::Symbol(sym), args, at)
    }

    /// `concept`, or the assertion that it holds of the individual that follows in brackets.
    pub(super) fn perhaps_asserted(&mut self, concept: Expr) -> Parsed<Expr> {
        let (Some([sym, _]), at) = (self.assertions, self.cursor.at) else { return Ok(concept) };
        let Some(mut args) = self.arguments()? else { return Ok(concept) };
        if args.len() != 1 {
            return Err(self.cursor.error(Fault::Syntax, at, "a concept holds of one individual"));
        }
        args.push(concept);
        Ok(Expr::new(Head::Symbol(sym), args, at))
    }

    /// The rest of `(a, b) : r`, after its comma.
    pub(super) fn related(&mut self, first: Expr, close: &str) -> Parsed<Expr> {
        let (Some([_, sym]), at) = (self.assertions, first.0.at) else { return Err(self.expected(close)) };
        let second = self.expression(0)?;
        self.expect(close)?;
        self.expect(":")?;
        let role = self.expression(tightest(self.signature))?;
        Ok(Expr::new(Head::Symbol(sym), vec![first, second, role], at))
    }
}
