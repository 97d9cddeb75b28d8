//! What stands around formulas: their names and separators, the turnstile, and a file's declarations.

use super::Parser;
use crate::Fault;
use crate::cursor::{Parsed, quotation, unquote};
use crate::formulas::statements::{Statement, Statements};
use crate::native::spelling::Meaning;
use pgeon_core::calculus::Keyword;
use pgeon_core::limits::Budget;
use pgeon_core::term::{Form, Sort, continues_name};
use rustc_hash::FxHashSet;

impl Parser<'_> {
    /// `C`, `A, B |- C` or `A, B |-`.
    pub fn sequent(&mut self) -> Parsed<Statements> {
        let mut all = Statements::default();
        let mut names = FxHashSet::default();
        while self.turnstile().is_none() && (all.premises.is_empty() || self.cursor.eat(",") || self.cursor.eat(";")) {
            all.premises.push(self.statement(&mut names)?);
        }
        self.conclusions(&mut all, &mut names)?;
        if !all.has_turnstile && all.premises.len() == 1 {
            all.conclusions = std::mem::take(&mut all.premises);
        }
        self.finish().map(|()| all)
    }

    /// Declarations and formulas, and then perhaps a turnstile and a conjecture.
    pub fn file(&mut self, budget: &mut Budget) -> Parsed<Statements> {
        let mut all = Statements::default();
        let mut names = FxHashSet::default();
        while !self.cursor.is_done() && self.turnstile().is_none() {
            budget.tick()?;
            self.refuse_inference_line()?;
            match Form::starts(self.cursor.rest(), "function") {
                Some(length) => self.declaration(length)?,
                None => all.premises.push(self.statement(&mut names)?),
            }
            let is_separated = self.cursor.eat(";") || self.cursor.eat(",");
            let is_ended = is_separated || self.cursor.is_done() || self.turnstile().is_some();
            if self.signature.is_glued && !is_ended && !self.starts_line(self.cursor.rest()) {
                return Err(self.expected("an operator of this calculus or the end of the line"));
            }
        }
        self.conclusions(&mut all, &mut names)?;
        self.cursor.eat(";");
        self.finish().map(|()| all)
    }

    /// A row of dashes would be read as negations of what follows it.
    fn refuse_inference_line(&self) -> Parsed<()> {
        let next = self.cursor.rest().strip_prefix("---").map(|rest| rest.trim_start_matches(['-', ' ', '\r']));
        if next.is_some_and(|next| next.starts_with('\n')) {
            let message = "a row of dashes is no formula: write `|-` before a conjecture, or `//` before a comment";
            return Err(self.cursor.error(Fault::Syntax, self.cursor.at, message));
        }
        Ok(())
    }

    fn finish(&self) -> Parsed<()> {
        match self.cursor.is_done() {
            true => Ok(()),
            false => Err(self.expected("an operator of this calculus or the end of the formula")),
        }
    }

    /// The turnstile at the cursor, if there is one, and what follows it.
    fn conclusions(&mut self, all: &mut Statements, names: &mut FxHashSet<String>) -> Parsed<()> {
        let Some(length) = self.turnstile() else { return Ok(()) };
        self.cursor.advance(length);
        all.has_turnstile = true;
        if self.cursor.is_done() && !all.premises.is_empty() {
            return Ok(());
        }
        let mut last = self.statement(names)?;
        while self.cursor.rest().starts_with(',') {
            let at = self.cursor.at;
            let line = self.dialect.lines(Keyword::Conclusions).next_back();
            let join = line.and_then(|line| self.dialect.operator(self.signature, line, 0));
            if join.is_none() && !self.signature.has_many_conclusions {
                return Err(self.cursor.error(Fault::Syntax, at, "a sequent of this calculus has one conclusion"));
            }
            self.cursor.advance(1);
            let next = self.statement(names)?;
            match join.filter(|_| !self.signature.has_many_conclusions) {
                Some(join) => last.expr = self.applied(&Meaning::of(join), vec![last.expr, next.expr], at),
                None => all.conclusions.push(std::mem::replace(&mut last, next)),
            }
        }
        all.conclusions.push(last);
        Ok(())
    }

    fn statement(&mut self, names: &mut FxHashSet<String>) -> Parsed<Statement> {
        let has_heading = self.heading();
        let at = self.cursor.at;
        // Formulas in a file need no separators, so a name in the middle of a line is more likely another format.
        let is_separated = self.cursor.text[..at].trim_end().chars().next_back().is_none_or(|c| !continues_name(c));
        let may_have_name = has_heading || is_separated || self.starts_line(self.cursor.rest());
        let name = if may_have_name { self.label(has_heading).unwrap_or_default() } else { String::new() };
        if !name.is_empty() && !names.insert(name.clone()) {
            return Err(self.cursor.error(Fault::Input, at, &format!("an earlier formula has the name `{name}` too")));
        }
        if !has_heading && !name.is_empty() {
            self.heading();
        }
        Ok(Statement { name, expr: self.formula()? })
    }

    /// Passes a word such as `SPEC`, if a formula follows it.
    fn heading(&mut self) -> bool {
        let word = self.names.at(self.cursor.rest());
        let is_heading = self.dialect.signs(Keyword::Heading).any(|heading| heading == word)
            && self.starts_formula(self.after(word.len()));
        if is_heading {
            self.cursor.advance(word.len());
        }
        is_heading
    }

    /// Takes `safe:`, or after a heading `NAME safe :=`. A calculus that has `:` as a sign has no such names.
    fn label(&mut self, has_heading: bool) -> Option<String> {
        let mut ahead = self.cursor.clone();
        let has_keyword = has_heading && Form::starts(ahead.rest(), "NAME").is_some() && ahead.eat("NAME");
        let rest = ahead.rest();
        let (name, length) = if rest.starts_with(['\'', '"']) {
            let length = quotation(rest)?;
            (unquote(&rest[..length]), length)
        } else {
            let length = rest.find(|c| !continues_name(c) && c != '-' && c != '.').unwrap_or(rest.len());
            (rest[..length].to_string(), length)
        };
        ahead.advance(length);
        let is_sign = self.spellings.starting(ahead.rest(), true).next().is_some();
        if !rest.starts_with(|c: char| c.is_alphanumeric() || "_'\"".contains(c)) || is_sign {
            return None;
        }
        let is_label = if has_keyword { ahead.eat(":=") } else { !ahead.rest().starts_with(":=") && ahead.eat(":") };
        if is_label {
            self.cursor = ahead;
        }
        is_label.then_some(name)
    }

    fn sort(&mut self) -> Parsed<Option<Sort>> {
        let name = self.word("a type")?;
        Ok(self.signature.sorts.iter().position(|sort| *sort == name).map(|place| Sort(place as u32)))
    }

    fn declaration(&mut self, keyword: usize) -> Parsed<()> {
        self.cursor.advance(keyword);
        let (mut names, mut args) = (vec![self.word("a name")?], Vec::new());
        while !self.cursor.eat(":") {
            names.push(self.word("a name or `:`")?);
        }
        while !self.names.at(self.cursor.rest()).is_empty() {
            args.push(self.sort()?);
        }
        self.cursor.expect("->")?;
        let result = self.sort()?;
        self.declarations.extend(names.into_iter().map(|name| (name, (args.clone(), result))));
        Ok(())
    }
}
