//! Quantifiers as textbooks print them: `∀x. A`, `∀xFx`, `∀xy`, `(∀x)`, `(x)`, `(Ex)` and `Ex`.

use super::Parser;
use crate::cursor::Parsed;
use crate::formulas::expr::{Expr, Head};
use crate::formulas::words::{letters, predicate_and_letters};
use crate::native::usual::tightest;
use pgeon_core::calculus::Input;
use pgeon_core::term::{Kind, Sym};
use rustc_hash::FxHashSet;

/// The letters that are variables by custom.
const VARIABLE_LETTERS: std::ops::RangeInclusive<char> = 'u'..='z';

/// The capitals that stand for the quantifiers where their signs cannot be typed.
const CAPITALS: [(char, Input); 2] = [('A', Input::Forall), ('E', Input::Exists)];

/// The text from its opening bracket to the one that closes it; nothing if it starts with none.
fn bracket_group(text: &str) -> &str {
    let mut depth = 0;
    for (place, c) in text.char_indices() {
        depth += i32::from(c == '(') - i32::from(c == ')');
        if depth == 0 {
            return &text[..place];
        }
    }
    text
}

impl<'t> Parser<'t> {
    pub(super) fn is_bound(&self, name: &str) -> bool {
        self.scope.get(name).is_some_and(|&binders| binders > 0)
    }

    /// Whether the text has this name without arguments, alone or among the letters of `Rxy`. The word after a
    /// quantifier does not count.
    fn is_mentioned(&self, name: &str) -> bool {
        let mentioned = self.mentioned.get_or_init(|| {
            let binders = self.spellings.iter().filter(|spelling| spelling.binds(self.signature));
            let signs: Vec<&str> = binders.map(|spelling| spelling.sign()).filter(|&sign| sign != "!").collect();
            let mut found = FxHashSet::default();
            let (text, mut at) = (self.cursor.text, 0);
            while let Some(first) = text[at..].chars().next() {
                let word = self.names.at(&text[at..]);
                let before = &text[..at];
                at += word.len().max(first.len_utf8());
                if word.is_empty() {
                    continue;
                }
                let follows_quantifier = signs.iter().any(|sign| {
                    let start = before.trim_end_matches(' ').strip_suffix(sign);
                    start.is_some_and(|start| !sign.is_ascii() || !start.ends_with(char::is_alphanumeric))
                });
                if !follows_quantifier && !text[at..].starts_with('(') {
                    found.insert(word);
                }
                let from_capital = word.rfind(char::is_uppercase).map_or("", |place| &word[place..]);
                let glued =
                    predicate_and_letters(word).filter(|_| !follows_quantifier).or(predicate_and_letters(from_capital));
                found.extend(glued.into_iter().flat_map(|(_, letters)| letters));
            }
            found.into_iter().map(str::to_string).collect()
        });
        mentioned.contains(name)
    }

    /// The variables that the word at the cursor starts with. It is one variable, unless the text has no use for that,
    /// and has one for its letters: `xy` is two in `∀xy Rxy`, and `w` is one in `∃wg(u)=w`.
    fn leading_variables(&self) -> Vec<&'t str> {
        let word = self.names.at(self.cursor.rest());
        let all = letters(word);
        let is_capital = |letter: &&str| letter.starts_with(char::is_uppercase);
        // In `∀xF(x)`, the capital starts the body.
        if all.len() > 1 && all[0].starts_with(char::is_lowercase) && is_capital(&all[1]) {
            return vec![all[0]];
        }
        if all.len() < 2 || self.is_mentioned(word) {
            return vec![word];
        }
        let mut variables = Vec::new();
        for &letter in all.iter().take_while(|letter| !is_capital(letter) && self.is_mentioned(letter)) {
            if variables.contains(&letter) {
                break;
            }
            variables.push(letter);
        }
        let next = self.after(word.len());
        let starts_body =
            |letter: &&str| is_capital(letter) || next.starts_with('(') || self.spelling(next, true).is_some();
        if !variables.is_empty() && all.get(variables.len()).is_none_or(starts_body) { variables } else { vec![word] }
    }

    fn take_variables(&mut self, written: &[&str], variables: &mut Vec<String>) {
        self.cursor.advance(written.iter().map(|variable| variable.len()).sum());
        variables.extend(written.iter().map(|variable| self.names.usual(variable)));
    }

    /// A word before a quantifier's dot.
    fn dotted_variables(&mut self, variables: &mut Vec<String>) -> Parsed<()> {
        let leading = self.leading_variables();
        if leading.len() > 1 && leading.concat() == self.names.at(self.cursor.rest()) {
            self.take_variables(&leading, variables);
        } else {
            variables.push(self.word("a variable")?);
        }
        Ok(())
    }

    fn at_variable(&self) -> bool {
        let word = self.names.at(self.cursor.rest());
        !word.is_empty() && self.symbol(word).is_none() && self.spellings.usual(word, false).is_none()
    }

    /// What follows a binder's sign. After a dot the body reaches as far as `least` allows, and without one it is as
    /// short as that of a negation.
    pub(super) fn quantified(&mut self, sym: Sym, at: usize, dot: &str, least: u32) -> Parsed<Expr> {
        let start = self.cursor.clone();
        let mut variables = Vec::new();
        self.dotted_variables(&mut variables)?;
        loop {
            self.cursor.eat(",");
            if !self.at_variable() {
                break;
            }
            variables.push(self.word("a variable")?);
        }
        if self.cursor.eat(dot) || self.signature.notation.at(":", true).is_none() && self.cursor.eat(":") {
            return self.bound(sym, variables, at, least);
        }
        self.cursor = start;
        variables.clear();
        loop {
            let leading = self.leading_variables();
            self.take_variables(&leading, &mut variables);
            if !self.cursor.eat(",") {
                return self.bound(sym, variables, at, tightest(self.signature));
            }
            if !self.leading_variables().iter().all(|variable| self.is_mentioned(variable)) {
                return Err(self.expected("another variable, which the body uses"));
            }
        }
    }

    fn bound(&mut self, sym: Sym, variables: Vec<String>, at: usize, least: u32) -> Parsed<Expr> {
        let mut expr = self.body(&variables, least)?;
        for variable in variables.into_iter().rev() {
            expr = Expr::new(Head::Binder(sym, variable), vec![expr], at);
        }
        Ok(expr)
    }

    pub(super) fn body(&mut self, variables: &[String], least: u32) -> Parsed<Expr> {
        for variable in variables {
            *self.scope.entry(variable.clone()).or_default() += 1;
        }
        let body = self.expression(least)?;
        for variable in variables {
            *self.scope.entry(variable.clone()).or_default() -= 1;
        }
        Ok(body)
    }

    fn quantifier(&self, input: Input) -> Option<Sym> {
        let is_binder = |sym: &Sym| matches!(self.signature.symbols[sym.0 as usize].kind, Kind::Binder(_));
        self.signature.symbol_of(input).filter(is_binder)
    }

    /// The quantifier that a word such as `Ex` starts with.
    fn capital_quantifier(&self, word: &str) -> Option<Sym> {
        self.quantifier(CAPITALS.iter().find(|(capital, _)| word.starts_with(*capital))?.1)
    }

    /// After an opening bracket: `∀x)`, `x)` or `Ex)`, and the body.
    pub(super) fn bracketed_quantifier(&mut self, close: &str) -> Parsed<Option<Expr>> {
        let (at, rest) = (self.cursor.at, self.cursor.rest());
        let signed = self.spelling(rest, false).filter(|spelling| spelling.binds(self.signature));
        let word = self.names.at(rest);
        let (sym, length) = match signed {
            Some(spelling) => (spelling.meaning.symbol(), spelling.sign().len()),
            None if word.starts_with(char::is_lowercase) => (self.quantifier(Input::Forall), 0),
            None => (self.capital_quantifier(word), 1),
        };
        let Some(sym) = sym else { return Ok(None) };
        let inside = self.after(length);
        let variable = self.names.at(inside);
        let end = self.past(inside, variable.len());
        if variable.is_empty() || !end.starts_with(close) {
            return Ok(None);
        }
        // Without its sign, it is a quantifier only where it cannot be a formula in brackets.
        let body = self.past(end, close.len());
        let is_letter = letters(variable).len() == 1 && variable.starts_with(char::is_lowercase);
        let could_end = self.may_start_next(body) && !variable.starts_with(|c| VARIABLE_LETTERS.contains(&c));
        if signed.is_none() && (!is_letter || !self.starts_formula(body) || could_end) {
            return Ok(None);
        }
        self.cursor.advance(length);
        let (leading, mut variables) = (self.leading_variables(), Vec::new());
        self.take_variables(
            if leading.concat() == variable { &leading } else { std::slice::from_ref(&variable) },
            &mut variables,
        );
        self.expect(close)?;
        self.bound(sym, variables, at, tightest(self.signature)).map(Some)
    }

    /// `Ax` or `Ex` at the cursor, and the body, if that has a use for the variable.
    pub(super) fn lettered_quantifier(&mut self, word: &'t str) -> Parsed<Option<Expr>> {
        let (Some(sym), at) = (self.capital_quantifier(word), self.cursor.at) else { return Ok(None) };
        let Some(&variable) = letters(word).get(1) else { return Ok(None) };
        let (remainder, next) = (&word[1 + variable.len()..], self.after(word.len()));
        if !variable.starts_with(|c| VARIABLE_LETTERS.contains(&c))
            || self.is_bound(variable)
            || remainder.starts_with(char::is_lowercase)
            || self.declarations.contains_key(word)
        {
            return Ok(None);
        }
        let mentions = |text: &str| {
            let mut words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
            words.any(|word| {
                let from_capital = word.rfind(char::is_uppercase).map_or("", |place| &word[place..]);
                word == variable || predicate_and_letters(from_capital).is_some_and(|(_, all)| all.contains(&variable))
            })
        };
        // `Ex(x)` is a predicate with its argument.
        let group = bracket_group(next);
        let is_argument = remainder.is_empty() && !group.is_empty() && group[1..].trim() == variable;
        let is_followed = self.starts_operand(next) && !self.may_start_next(next);
        if !(mentions(remainder) || mentions(group) && !is_argument || is_followed) {
            return Ok(None);
        }
        self.cursor.advance(1 + variable.len());
        let variable = self.names.usual(variable);
        self.bound(sym, vec![variable], at, tightest(self.signature)).map(Some)
    }
}
