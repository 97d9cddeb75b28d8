//! Expressions, in the core syntax and in the notation declared so far.

use super::ast::{Expr, ExprKind, Name};
use super::token::{File, MAX_DEPTH, Parsed, expected, is_context, too_deep, word};
use nom::Parser;
use nom::branch::alt;
use nom::combinator::{cut, opt, verify};
use nom::sequence::{preceded, terminated};
use pgeon_runtime::term::{Form, Piece};

/// The signs of the language itself, which end an expression whatever the notation.
const ENDINGS: [&str; 4] = ["==>", "==X", "-->", "..."];

impl<'s> File<'s> {
    /// An expression outside brackets, where `|` separates branches.
    pub fn expression(&self, input: &'s str) -> Parsed<'s, Expr> {
        self.binding(input, 0, false)
    }

    /// An expression between brackets, where `|` and `;` may be notation.
    pub fn enclosed(&self, input: &'s str) -> Parsed<'s, Expr> {
        self.binding(input, 0, true)
    }

    /// `...B` or `Γ`.
    pub fn tail(&self, input: &'s str) -> Parsed<'s, Name> {
        let greek = verify(self.name("a tail"), |name: &Name| is_context(&name.text));
        alt((preceded(self.sign("..."), cut(self.name("the tail's name"))), greek)).parse(input)
    }

    /// `(E, E)`.
    pub fn arguments(&self, input: &'s str) -> Parsed<'s, Vec<Expr>> {
        let (input, ()) = self.sign("(")(input)?;
        if let Ok((rest, ())) = self.sign(")")(input) {
            return Ok((rest, Vec::new()));
        }
        cut(terminated(self.list(",", |input| self.enclosed(input)), self.sign(")"))).parse(input)
    }

    fn node(&self, start: &'s str, rest: &'s str, kind: ExprKind) -> Parsed<'s, Expr> {
        let depth = match &kind {
            ExprKind::Call(_, args) => args.iter().map(|arg| arg.depth).max().unwrap_or(0) + 1,
            ExprKind::Bind(_, _, body) => body.depth + 1,
            ExprKind::Name(_) | ExprKind::Tail(_) => 1,
        };
        if depth > MAX_DEPTH {
            too_deep(start, MAX_DEPTH)
        } else {
            Ok((rest, Expr { kind, span: self.span(start, rest), depth }))
        }
    }

    fn form(&self, input: &str, infix: bool, enclosed: bool) -> Option<&'s Form> {
        let form = self.notation.at(input, infix).filter(|_| !ENDINGS.iter().any(|sign| input.starts_with(sign)))?;
        // In `PATTERN = @generator()`, the `=` is the language's own even where it is also notation.
        let generator = input.strip_prefix('=').map(str::trim_start).filter(|rest| rest.starts_with('@'));
        if generator.is_some_and(|generator| self.notation.at(generator, false).is_none()) {
            return None;
        }
        let bar = matches!(&form.pieces[usize::from(infix)], Piece::Token(token) if token.trim() == "|" || token.trim().starts_with(';'));
        (enclosed || !bar).then_some(form)
    }

    fn binding(&self, start: &'s str, least: u32, enclosed: bool) -> Parsed<'s, Expr> {
        self.nested(start, |start| {
            let (mut rest, mut left) = self.operand(start, enclosed)?;
            while let Some(form) = self.form(rest, true, enclosed).filter(|form| form.precedence >= least) {
                (rest, left) = self.spelling(start, rest, form, vec![left], enclosed)?;
            }
            Ok((rest, left))
        })
    }

    fn spelling(
        &self,
        start: &'s str,
        mut rest: &'s str,
        mut form: &'s Form,
        mut args: Vec<Expr>,
        enclosed: bool,
    ) -> Parsed<'s, Expr> {
        let binds = &self.spelled[form.sym.0 as usize].1;
        let (mut symbol, mut variable) = (None, None);
        for place in args.len().. {
            if place > 1 && matches!(form.pieces.get(place), Some(Piece::Token(_))) {
                form = self.notation.continuing(form, place, rest);
            }
            let Some(piece) = form.pieces.get(place) else { break };
            match piece {
                Piece::Token(token) => {
                    let Some(length) = Form::starts(rest, token) else {
                        return cut(|input| expected(input, format!("`{}`", token.trim()))).parse(rest);
                    };
                    let after = self.after(rest, length);
                    symbol = symbol.or(Some(self.span(rest, after)));
                    rest = after;
                }
                Piece::Hole if *binds && variable.is_none() => {
                    let (after, name) = cut(self.name("a variable")).parse(rest)?;
                    (rest, variable) = (after, Some(name));
                }
                Piece::Hole => {
                    let inner = enclosed || place + 1 < form.pieces.len();
                    let (after, arg) = cut(|input| self.binding(input, form.binding(place), inner)).parse(rest)?;
                    args.push(arg);
                    rest = after;
                }
            }
        }
        let symbol = Name { text: self.spelled[form.sym.0 as usize].0.clone(), span: symbol.unwrap_or_default() };
        let kind = match variable.and_then(|variable| Some((variable, args.pop()?))) {
            Some((variable, body)) => ExprKind::Bind(symbol, variable, Box::new(body)),
            None => ExprKind::Call(symbol, args),
        };
        self.node(start, rest, kind)
    }

    fn operand(&self, start: &'s str, enclosed: bool) -> Parsed<'s, Expr> {
        if let (rest, Some(name)) = opt(preceded(self.sign("..."), cut(self.name("the tail's name")))).parse(start)? {
            return self.node(start, rest, ExprKind::Tail(name));
        }
        let called =
            word(start).is_ok_and(|(rest, word)| rest.starts_with('(') && self.spelled.iter().any(|it| it.0 == word));
        if let Some(form) = self.form(start, false, enclosed).filter(|_| !called) {
            return self.spelling(start, start, form, Vec::new(), enclosed);
        }
        if let Ok((inside, ())) = self.sign("(")(start) {
            return cut(terminated(|input| self.enclosed(input), self.sign(")"))).parse(inside);
        }
        let (rest, name) = self.name("a formula")(start)?;
        if rest.starts_with('(') {
            let (rest, args) = self.arguments(rest)?;
            return self.node(start, rest, ExprKind::Call(name, args));
        }
        if let Ok((dot, variable)) = self.name("a variable")(rest)
            && dot.starts_with('.')
            && !dot.starts_with("...")
        {
            let (rest, body) = cut(|input| self.binding(input, 0, enclosed)).parse(self.after(dot, 1))?;
            return self.node(start, rest, ExprKind::Bind(name, variable, Box::new(body)));
        }
        self.node(start, rest, if is_context(&name.text) { ExprKind::Tail(name) } else { ExprKind::Name(name.text) })
    }
}
