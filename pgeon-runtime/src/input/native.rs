//! Problems in the calculus's own syntax and notation: core problem files, and sequents from the command line.

use super::cursor::{Cursor, Parsed};
use super::elaborate::{Declarations, Elaborator, Located, sequent};
use super::expr::{Expr, Head};
use super::{Assembly, Fault, InputError};
use crate::calculus::Signature;
use crate::deep;
use crate::term::{Form, Kind, Piece, Sort, Sym, is_name_char};
use std::path::Path;

struct Parser<'t> {
    cursor: Cursor<'t>,
    signature: &'t Signature,
    /// Names that the file has declared for itself.
    declarations: Declarations,
    scope: rustc_hash::FxHashMap<String, usize>,
}

pub(super) fn read_file(assembly: &mut Assembly, text: &str, path: &Path) -> Parsed<()> {
    let name = path.display().to_string();
    let mut parser = Parser::new(text, &name, assembly.signature);
    let mut formulas = Vec::new();
    while !parser.cursor.is_done() {
        assembly.budget.tick()?;
        match Form::starts(parser.cursor.rest(), "function") {
            Some(length) => parser.declaration(length)?,
            None => formulas.push(parser.expression(0)?),
        }
        parser.cursor.eat(";");
    }
    if formulas.is_empty() {
        return Err(InputError::new(Fault::Input, format!("{name}: the file is empty: it holds no formula")));
    }
    let main = assembly.signature.main;
    let mut elaborator = Elaborator::new(assembly, Some(&parser.declarations));
    let terms = formulas.iter().map(|formula| elaborator.term(formula, main)).collect::<Result<_, _>>();
    let loose = elaborator.loose;
    assembly.problem.formulas = terms.map_err(|error| parser.locate(error))?;
    if let Some((at, first)) = loose.first() {
        let others =
            if loose.len() > 1 { format!(" (and so do {} more names)", loose.len() - 1) } else { String::new() };
        let place = parser.cursor.place(*at);
        assembly
            .problem
            .warnings
            .push(format!("{place}: `{first}` takes its type from this place, not from a declaration{others}"));
    }
    Ok(())
}

pub(super) fn read_sequent(assembly: &mut Assembly, text: &str) -> Parsed<()> {
    let mut parser = Parser::new(text, "formula", assembly.signature);
    let mut premises = Vec::new();
    while parser.turnstile().is_none() && (premises.is_empty() || parser.cursor.eat(",") || parser.cursor.eat(";")) {
        premises.push(parser.expression(0)?);
    }
    let turnstile = parser.turnstile();
    let conjecture = match turnstile {
        Some(length) => {
            parser.cursor.advance(length);
            if parser.cursor.is_done() && !premises.is_empty() { None } else { Some(parser.expression(0)?) }
        }
        None if premises.len() == 1 => premises.pop(),
        None => None,
    };
    if !parser.cursor.is_done() {
        return Err(parser.cursor.expected("an operator of this calculus or the end of the formula"));
    }
    sequent(assembly, &premises, conjecture.as_ref(), turnstile.is_some()).map_err(|error| parser.locate(error))
}

impl<'t> Parser<'t> {
    fn new(text: &'t str, name: &'t str, signature: &'t Signature) -> Self {
        Parser {
            cursor: Cursor::new(text, name, "//"),
            signature,
            declarations: Default::default(),
            scope: Default::default(),
        }
    }

    fn locate(&self, (at, error): Located) -> InputError {
        self.cursor.error(error.fault, at, &error.message)
    }

    fn turnstile(&self) -> Option<usize> {
        ["|-", "⊢"].into_iter().find(|sign| self.cursor.rest().starts_with(sign)).map(str::len)
    }

    fn at_word(&self) -> bool {
        self.cursor.peek().is_ascii_alphabetic() || self.cursor.peek() == b'_'
    }

    fn word(&mut self, what: &str) -> Parsed<&'t str> {
        if self.at_word() {
            Ok(self.cursor.take(|byte| is_name_char(byte.into())))
        } else {
            Err(self.cursor.expected(what))
        }
    }

    fn symbol(&self, name: &str) -> Option<Sym> {
        self.signature.symbols.iter().position(|symbol| symbol.name == name).map(|place| Sym(place as u32))
    }

    fn sort(&mut self) -> Parsed<Option<Sort>> {
        let name = self.word("a type")?;
        Ok(self.signature.sorts.iter().position(|sort| sort == name).map(|place| Sort(place as u32)))
    }

    fn declaration(&mut self, keyword: usize) -> Parsed<()> {
        self.cursor.advance(keyword);
        let (mut names, mut args) = (vec![self.word("a name")?], Vec::new());
        while !self.cursor.eat(":") {
            names.push(self.word("a name or `:`")?);
        }
        while self.at_word() {
            args.push(self.sort()?);
        }
        self.cursor.expect("->")?;
        let result = self.sort()?;
        self.declarations.extend(names.into_iter().map(|name| (name.to_string(), (args.clone(), result))));
        Ok(())
    }

    fn expression(&mut self, least: u32) -> Parsed<Expr> {
        self.cursor.descend()?;
        let mut left = deep(|| self.operand())?;
        while let Some(form) = self.signature.notation.at(self.cursor.rest(), true) {
            if form.precedence < least || self.turnstile().is_some() {
                break;
            }
            left = deep(|| self.spelled(form, vec![left]))?;
        }
        self.cursor.ascend();
        Ok(left)
    }

    /// The rest of a spelling, after the arguments that are already read.
    fn spelled(&mut self, form: &Form, mut args: Vec<Expr>) -> Parsed<Expr> {
        let binds = matches!(self.signature.symbols[form.sym.0 as usize].kind, Kind::Binder(_));
        let (at, mut variable) = (self.cursor.at, None);
        for (place, piece) in form.pieces.iter().enumerate().skip(args.len()) {
            match (piece, &variable) {
                (Piece::Token(token), _) => self.cursor.expect(token.trim())?,
                (Piece::Hole, None) if binds => variable = Some(self.word("a variable")?.to_string()),
                (Piece::Hole, None) => args.push(self.expression(form.binding(place))?),
                (Piece::Hole, Some(variable)) => args.push(self.body(variable, form.binding(place))?),
            }
        }
        Ok(Expr::new(variable.map_or(Head::Symbol(form.sym), |variable| Head::Binder(form.sym, variable)), args, at))
    }

    fn body(&mut self, variable: &str, least: u32) -> Parsed<Expr> {
        *self.scope.entry(variable.to_string()).or_default() += 1;
        let body = self.expression(least)?;
        *self.scope.entry(variable.to_string()).or_default() -= 1;
        Ok(body)
    }

    fn operand(&mut self) -> Parsed<Expr> {
        let (at, rest) = (self.cursor.at, self.cursor.rest());
        let word = &rest[..rest.find(|c| !is_name_char(c)).unwrap_or(rest.len())];
        let called = self.symbol(word).is_some() && rest[word.len()..].starts_with('(');
        if let Some(form) = self.signature.notation.at(rest, false).filter(|_| !called) {
            return self.spelled(form, Vec::new());
        }
        if self.cursor.eat("(") {
            let inner = self.expression(0)?;
            return self.cursor.expect(")").map(|()| inner);
        }
        let quoted = self.cursor.peek() == b'\'';
        let name = if quoted { self.cursor.quoted()? } else { self.word("a formula")?.to_string() };
        let sym = self.symbol(&name).filter(|_| !quoted);
        let symbol = sym.map(|sym| &self.signature.symbols[sym.0 as usize]);
        let bound = self.scope.get(&name).is_some_and(|&binders| binders > 0);
        if let Some(sym) =
            sym.filter(|_| !bound && self.at_word() && symbol.is_some_and(|it| it.kind != Kind::Connective))
        {
            let variable = self.word("a variable")?;
            self.cursor.expect(".")?;
            return Ok(Expr::new(Head::Binder(sym, variable.to_string()), vec![self.body(variable, 0)?], at));
        }
        let (applied, mut args) = (self.cursor.eat("("), Vec::new());
        while applied && !self.cursor.eat(")") {
            if !args.is_empty() && !self.cursor.eat(",") {
                return Err(self.cursor.expected("`,` or `)`"));
            }
            args.push(self.expression(0)?);
        }
        // A file that declares a name for itself means its own symbol, unless it only repeats the calculus's.
        let own =
            self.declarations.get(&name).zip(symbol).is_some_and(|(declared, symbol)| {
                declared.0.len() != symbol.args.len() && declared.0.len() == args.len()
            });
        let head = sym.filter(|_| !own && (applied || !bound)).map_or(Head::Name(name), Head::Symbol);
        Ok(Expr::new(head, args, at))
    }
}
