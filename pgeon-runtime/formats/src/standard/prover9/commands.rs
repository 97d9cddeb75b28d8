//! The commands and lists of a file, each of which ends in a full stop.

use super::operators::{LOOSEST, Operator, is_special};
use super::parser::{Parser, TreeId};
use super::starts_formulas;
use crate::Fault;
use crate::cursor::Parsed;
use crate::standard::lexer::Kind;

/// The flags that give symbols a meaning. All others, apart from the style of variables, steer the search or the output.
const INTERPRETING_FLAGS: [&str; 5] = ["arithmetic", "integer_ring", "order_domain", "production", "eval_rewrite"];

/// The lists of terms that only steer the search.
const SEARCH_LISTS: [&str; 7] =
    ["weights", "kbo_weights", "actions", "interpretations", "given_selection", "keep", "delete"];

impl<'t> Parser<'_, 't> {
    pub(super) fn commands(&mut self) -> Parsed<()> {
        let mut open_conditions = 0_usize;
        while !self.lexer.cursor.is_done() {
            self.budget.tick()?;
            match self.lexer.token {
                "formulas" | "clauses" => self.formulas()?,
                "list" | "terms" => self.other_list()?,
                "set" | "clear" => self.flag()?,
                "op" => self.declaration()?,
                "assign" | "lex" | "function_order" | "predicate_order" | "skolem" => self.skip_command()?,
                "if" => match self.argument()? {
                    "Prover9" => open_conditions += 1,
                    _ => self.skip_conditional()?,
                },
                "end_if" if open_conditions > 0 => {
                    open_conditions -= 1;
                    self.lexer.advance();
                    self.lexer.expect(".")?;
                }
                command @ ("redeclare" | "assoc_comm" | "commutative") => {
                    return Err(self.lexer.unsupported(&format!("the command `{command}`")));
                }
                _ => return Err(self.lexer.expected("a command, or a list such as `formulas(assumptions).`")),
            }
        }
        if open_conditions > 0 { Err(self.lexer.expected("`end_if.`")) } else { Ok(()) }
    }

    /// Reads `COMMAND(NAME).`, and gives the name.
    fn argument(&mut self) -> Parsed<&'t str> {
        self.lexer.advance();
        self.lexer.expect("(")?;
        if self.lexer.kind != Kind::Word {
            return Err(self.lexer.expected("a name"));
        }
        let name = self.lexer.advance();
        self.end_command()?;
        Ok(name)
    }

    fn end_command(&mut self) -> Parsed<()> {
        self.lexer.expect(")")?;
        self.lexer.expect(".")
    }

    fn flag(&mut self) -> Parsed<()> {
        let (place, is_set) = (self.lexer.place(), self.lexer.token == "set");
        let flag = self.argument()?;
        if is_set && INTERPRETING_FLAGS.contains(&flag) {
            return Err(self.neutral.unsupported(place, &format!("`set({flag})`, which gives symbols a meaning,")));
        }
        if flag == "prolog_style_variables" {
            self.file.has_prolog_variables = is_set;
        } else if flag.starts_with("prolog") {
            let message = format!("there is no flag `{flag}`: is `prolog_style_variables` meant?");
            return Err(self.neutral.error(Fault::Input, place, &message));
        }
        Ok(())
    }

    fn formulas(&mut self) -> Parsed<()> {
        let place = self.lexer.place();
        let list = self.argument()?;
        if list == "hints" {
            return self.entries(Self::skip_entry).map(drop);
        }
        let formulas: Vec<TreeId> = self.entries(Self::term)?;
        match list {
            "goals" => self.file.goals.extend(formulas),
            "assumptions" | "sos" | "usable" | "demodulators" => self.file.premises.extend(formulas),
            _ => {
                let message = format!("Prover9 has no list `{list}`; as in Mace4, its formulas are assumptions");
                self.neutral.warn_once("list", place, &message);
                self.file.premises.extend(formulas);
            }
        }
        Ok(())
    }

    fn other_list(&mut self) -> Parsed<()> {
        let place = self.lexer.place();
        match self.argument()? {
            "distinct" => {
                let entries = self.entries(|parser| {
                    parser.lexer.expect("[")?;
                    let terms = parser.terms()?;
                    parser.close("]", "an operator, `,` or `]`")?;
                    Ok(terms)
                })?;
                self.file.distinct.extend(entries);
                Ok(())
            }
            list if SEARCH_LISTS.contains(&list) => self.entries(Self::skip_entry).map(drop),
            list => Err(self.neutral.unsupported(place, &format!("the list of terms `{list}`"))),
        }
    }

    /// The entries of a list, and its end.
    fn entries<T>(&mut self, entry: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut entries = Vec::new();
        while !self.lexer.eat("end_of_list") {
            if self.lexer.kind == Kind::End || starts_formulas(&self.lexer) {
                return Err(self.lexer.expected("a formula or `end_of_list.`"));
            }
            entries.push(entry(self)?);
            self.close(".", "an operator or `.`")?;
        }
        self.lexer.expect(".")?;
        Ok(entries)
    }

    /// `op(PRECEDENCE, TYPE, SYMBOLS).` or `op(ordinary, SYMBOLS).`
    fn declaration(&mut self) -> Parsed<()> {
        self.lexer.advance();
        self.lexer.expect("(")?;
        let mut operator = None;
        if self.lexer.token != "ordinary" {
            let Some(precedence @ 1..=LOOSEST) = self.lexer.token.parse().ok() else {
                return Err(self.lexer.expected(&format!("a precedence from 1 to {LOOSEST}")));
            };
            self.lexer.advance();
            self.lexer.expect(",")?;
            operator = Operator::new(precedence, self.lexer.token);
            if operator.is_none() && self.lexer.token != "ordinary" {
                return Err(self.lexer.expected("a type such as `infix`, `infix_left`, `prefix` or `postfix`"));
            }
        }
        self.lexer.advance();
        self.lexer.expect(",")?;
        let is_list = self.lexer.eat("[");
        self.declare(operator)?;
        if is_list {
            while self.lexer.eat(",") {
                self.declare(operator)?;
            }
            self.lexer.expect("]")?;
        }
        self.end_command()
    }

    /// Reads a symbol of a declaration. Here its quotes are no part of it.
    fn declare(&mut self, operator: Option<Operator>) -> Parsed<()> {
        let rest = self.lexer.cursor.rest();
        let written = match self.lexer.kind {
            Kind::Word | Kind::Text => self.lexer.token,
            _ => &rest[..rest.bytes().take_while(is_special).count()],
        };
        let symbol = written.trim_matches('"');
        let is_word = symbol.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$'));
        let is_sign = symbol.bytes().all(|byte| is_special(&byte)) && !symbol.starts_with("/*");
        if symbol.is_empty() || !is_word && !is_sign {
            return Err(self.lexer.expected("a word, or a sign such as `+` or `\"==>\"`"));
        }
        self.operators.declare(symbol, operator);
        self.lexer.seek(self.lexer.cursor.at + written.len());
        Ok(())
    }

    fn skip_command(&mut self) -> Parsed<()> {
        self.lexer.advance();
        self.lexer.expect("(")?;
        self.lexer.skip_arguments(self.budget)?;
        self.end_command()
    }

    /// Moves to the next full stop.
    fn skip_entry(&mut self) -> Parsed<()> {
        while self.lexer.token != "." && self.lexer.kind != Kind::End {
            self.budget.tick()?;
            self.lexer.advance();
        }
        Ok(())
    }

    /// Passes over what is meant for another program, and over its `end_if.`
    fn skip_conditional(&mut self) -> Parsed<()> {
        let mut depth = 1_usize;
        while depth > 0 {
            match self.lexer.token {
                "if" => depth += 1,
                "end_if" => depth -= 1,
                "formulas" | "clauses" | "list" => {
                    let message = "this list is left out, as Prover9 leaves out what is meant for another program";
                    self.neutral.warn_once("conditional", self.lexer.place(), message);
                }
                _ => {}
            }
            self.skip_entry()?;
            self.close(".", "`end_if.`")?;
        }
        Ok(())
    }
}
