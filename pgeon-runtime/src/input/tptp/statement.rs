//! The statements of a TPTP file: annotated formulas, type declarations, the logic and includes.

use super::formula::{Parser, in_word};
use super::tree::{Role, Statement, Tree};
use super::{LANGUAGES, logic};
use crate::input::cursor::{Cursor, Parsed};
use crate::input::{Fault, read_text};
use crate::limits::Budget;
use std::path::{Path, PathBuf};
use std::rc::Rc;

const MAX_INCLUDE_DEPTH: usize = 64;

/// Adds a file's statements to the tree. `including` lists the files that it is read on behalf of.
pub(super) fn read_file(
    tree: &mut Tree,
    budget: &mut Budget,
    text: Rc<str>,
    path: &Path,
    including: &mut Vec<PathBuf>,
) -> Parsed<()> {
    let (file, name): (usize, Rc<str>) = (tree.files.len(), path.display().to_string().into());
    tree.files.push((name.clone(), text.clone()));
    including.push(path.to_path_buf());
    let mut parser = Parser { cursor: Cursor::new(&text, &name, "%"), tree, budget };
    while !parser.cursor.is_done() {
        parser.budget.tick()?;
        let start = parser.cursor.clone();
        let language = parser.cursor.take(in_word);
        if !LANGUAGES.contains(&language) {
            return Err(start.expected("a statement such as `fof(...)`"));
        }
        parser.cursor.expect("(")?;
        match language {
            "thf" => return Err(parser.unsupported(start.at, "higher-order logic (`thf`)")),
            "tpi" => return Err(parser.unsupported(start.at, "a process instruction (`tpi`)")),
            "include" => parser.include(including)?,
            _ => parser.annotated(language, file)?,
        }
        if !parser.cursor.eat(")") {
            return Err(parser.cursor.expected("a connective or `)`"));
        }
        parser.cursor.expect(".")?;
    }
    including.pop();
    Ok(())
}

impl<'t> Parser<'_, 't> {
    fn statement_name(&mut self) -> Parsed<String> {
        if self.cursor.peek() == b'\'' {
            return self.cursor.quoted();
        }
        let name = self.cursor.take(|byte| in_word(byte) || byte == b'+' || byte == b'-');
        if name.is_empty() { Err(self.cursor.expected("the formula's name")) } else { Ok(name.to_string()) }
    }

    fn annotated(&mut self, language: &str, file: usize) -> Parsed<()> {
        let name = self.statement_name()?;
        self.cursor.expect(",")?;
        let at = self.cursor.at;
        let word = self.cursor.take(in_word);
        let subrole = if self.cursor.eat("-") { self.skip(true)? } else { "" };
        self.cursor.expect(",")?;
        let role = match (word, subrole.trim()) {
            ("type", _) => {
                self.declaration()?;
                None
            }
            ("logic", _) => {
                self.tree.logic = Some((logic::named_by(self.skip(true)?), file, at));
                None
            }
            ("conjecture" | "question", "global") => return Err(self.unsupported(at, "a global conjecture")),
            ("conjecture" | "question", _) => Some(Role::Conjecture),
            (
                "axiom" | "definition" | "assumption" | "lemma" | "theorem" | "corollary" | "plain" | "hypothesis"
                | "negated_conjecture",
                _,
            ) => Some(match subrole.trim() {
                "global" => Role::Global,
                "local" => Role::Local,
                _ if language == "qmf" || matches!(word, "hypothesis" | "negated_conjecture") => Role::Local,
                _ => Role::Axiom,
            }),
            ("interpretation" | "fi_domain" | "fi_functors" | "fi_predicates" | "unknown", _) => {
                return Err(self.unsupported(at, &format!("the role `{word}`")));
            }
            _ => {
                let message =
                    format!("`{word}` is no role: expected one such as `axiom`, `hypothesis` or `conjecture`");
                return Err(self.cursor.error(Fault::Syntax, at, &message));
            }
        };
        if let Some(role) = role {
            let formula = self.formula()?;
            self.tree.statements.push(Statement {
                name,
                role,
                formula,
                clause: matches!(language, "cnf" | "tcf"),
                file,
            });
        }
        if self.cursor.eat(",") {
            self.skip(false)?;
        }
        Ok(())
    }

    /// Passes over balanced text, up to a closing bracket or, if asked, a comma. Returns that text.
    fn skip(&mut self, to_comma: bool) -> Parsed<&'t str> {
        let (start, mut depth) = (self.cursor.at, 0usize);
        loop {
            match self.cursor.peek() {
                b')' | b']' | b',' if depth == 0 && (to_comma || self.cursor.peek() != b',') => {
                    return Ok(&self.cursor.text[start..self.cursor.at]);
                }
                b'\'' | b'"' => drop(self.cursor.quoted()?),
                byte => {
                    let Some(c) = self.cursor.rest().chars().next() else { return Err(self.cursor.expected("`)`")) };
                    depth = depth + usize::from(matches!(byte, b'(' | b'[')) - usize::from(matches!(byte, b')' | b']'));
                    self.cursor.advance(c.len_utf8());
                }
            }
        }
    }

    /// `name: result`, `name: arg > result` or `name: (arg * arg) > result`, with any brackets around its parts.
    fn declaration(&mut self) -> Parsed<()> {
        let mut open = 0;
        let mut brackets = |cursor: &mut Cursor, sign: &str| {
            while (sign == "(" || open > 0) && cursor.eat(sign) {
                open += if sign == "(" { 1 } else { -1 };
            }
        };
        brackets(&mut self.cursor, "(");
        let at = self.cursor.at;
        let name = match self.cursor.peek() {
            b'"' => format!("\"{}\"", self.cursor.quoted()?),
            _ => self.word("the name to declare").map(|name| self.tree.names[name as usize].to_string())?,
        };
        if self.cursor.rest().starts_with("<<") {
            return Err(self.unsupported(at, "a subtype"));
        }
        self.cursor.expect(":")?;
        let mut sorts = Vec::new();
        while sorts.is_empty() || self.cursor.eat("*") || self.cursor.eat(">") {
            brackets(&mut self.cursor, "(");
            sorts.push(self.sort()?);
            brackets(&mut self.cursor, ")");
        }
        let (name, result) = (self.tree.name(&name), sorts.pop().unwrap_or_default());
        let among = |names: &[u32], text: &str| self.tree.known(text).is_some_and(|it| names.contains(&it));
        if among(&sorts, "$tType") {
            return Err(self.unsupported(at, "polymorphism"));
        }
        if among(&sorts, "$o") {
            return Err(self.unsupported(at, "a formula as an argument"));
        }
        if !among(&[result], "$tType") {
            self.tree.declarations.push((name, sorts, result));
        }
        Ok(())
    }

    fn include(&mut self, including: &mut Vec<PathBuf>) -> Parsed<()> {
        let at = self.cursor.at;
        if self.cursor.peek() != b'\'' {
            return Err(self.cursor.expected("a file name in single quotes"));
        }
        let name = self.cursor.quoted()?;
        let mut selection = None;
        if self.cursor.eat(",") && !self.cursor.eat("*") {
            self.cursor.expect("[")?;
            let names = selection.insert(Vec::new());
            while !self.cursor.eat("]") {
                if !names.is_empty() {
                    self.cursor.expect(",")?;
                }
                names.push(self.statement_name()?);
            }
        }
        if self.cursor.eat(",") {
            self.skip(false)?;
        }
        let cursor = self.cursor.clone();
        let fail = |message: String| cursor.error(Fault::Input, at, &message);
        let beside = including.iter().rev().filter_map(|file| file.parent()).map(Path::to_path_buf);
        let folders: Vec<PathBuf> =
            beside.chain(std::env::var_os("TPTP").map(PathBuf::from)).chain([".".into()]).collect();
        let path = folders.iter().map(|folder| folder.join(&name)).find(|path| path.is_file()).ok_or_else(|| {
            fail(format!("cannot find the included file `{name}` beside this one or under the folder that $TPTP names"))
        })?;
        let same = |other: &PathBuf| other.canonicalize().ok() == path.canonicalize().ok();
        if let Some(first) = including.iter().position(same) {
            let cycle: Vec<String> =
                including[first..].iter().chain([&path]).map(|it| it.display().to_string()).collect();
            return Err(fail(format!("the includes form a cycle: {}", cycle.join(" -> "))));
        }
        if including.len() > MAX_INCLUDE_DEPTH {
            return Err(fail(format!("includes are nested more than {MAX_INCLUDE_DEPTH} deep")));
        }
        let first = self.tree.statements.len();
        read_file(self.tree, self.budget, read_text(&path).map_err(fail)?.into(), &path, including)?;
        if let Some(names) = selection {
            let included = self.tree.statements.split_off(first);
            let text = &self.tree.files[included.first().map_or(self.tree.files.len() - 1, |it| it.file)].1;
            // A selection may also name type declarations, which are always read.
            let declares = |wanted: &str| text.contains(&format!("tff({wanted},"));
            if let Some(missing) =
                names.iter().find(|wanted| included.iter().all(|it| it.name != **wanted) && !declares(wanted))
            {
                return Err(fail(format!("`{name}` has no formula named `{missing}`")));
            }
            self.tree.statements.extend(included.into_iter().filter(|statement| names.contains(&statement.name)));
        }
        Ok(())
    }
}
