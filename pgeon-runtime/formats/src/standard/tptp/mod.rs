//! TPTP's `fof`, `cnf`, monomorphic `tff` and `tcf`, its modal `tff`, and QMLTP's `qmf`, after the grammar in
//! TPTPWorld/SyntaxBNF. Whatever else the grammar has is refused by name.

mod comments;
mod formula;
mod include;
mod logic;
mod modality;
mod statement;
mod systems;
mod transcript;
mod types;
mod typing;

pub use systems::same_logic;
pub use transcript::{Quotation, Transcript};

use super::lexer::{Alphabet, Kind, Lexer};
use crate::Fault;
use crate::cursor::{Cursor, Parsed, unquote};
use crate::neutral::{Name, Neutral, Place, VariableId};
use pgeon_core::limits::Budget;
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::{Path, PathBuf};

const LANGUAGES: [&str; 8] = ["fof", "cnf", "tff", "tcf", "thf", "qmf", "tpi", "include"];

const ALPHABET: Alphabet = Alphabet {
    comments: &["%"],
    signs: &["<=>", "<~>", "-->", "=>", "<=", "~|", "~&", "!=", "!>", "?*", ":=", "==", "<<"],
    own_piece: comments::piece,
};

/// Whether a problem's text is TPTP: it starts with a `%` comment or with a statement.
pub(super) fn recognises(text: &str) -> bool {
    let cursor = Cursor::new(text, "", &["//"]);
    cursor.peek() == b'%' || starts_with_statement(cursor.rest())
}

/// Whether a statement follows the first comments. A `#` alone shows nothing, since a calculus may have that sign.
pub(super) fn starts_with_statement(text: &str) -> bool {
    let mut cursor = Cursor::new(text, "", &["%", "#"]);
    LANGUAGES.contains(&cursor.take(|byte| byte.is_ascii_alphanumeric())) && cursor.peek() == b'('
}

pub(super) fn read(neutral: &mut Neutral, budget: &mut Budget, text: &str, path: &Path) -> Parsed<()> {
    let mut shared = Shared { including: vec![path.to_path_buf()], ..Shared::default() };
    let name = path.display().to_string();
    neutral.is_tptp = true;
    Parser::new(Lexer::new(text, &name, 0, &ALPHABET), neutral, budget, &mut shared).statements()?;
    shared.check_modalities(neutral)?;
    shared.check_conjectures(neutral)?;
    typing::check(neutral, budget, &shared)
}

/// What the files of one problem add to.
#[derive(Default)]
struct Shared {
    /// The files that are being read, outermost first.
    including: Vec<PathBuf>,
    /// For each `include` on the way that selects formulas, their names, and whether each has been met.
    selections: Vec<FxHashMap<String, bool>>,
    /// The declarations that a selection has left out.
    unselected: Vec<types::Declaration>,
    sorts: FxHashSet<Name>,
    /// Each mention of a sort.
    mentions: Vec<(Name, Place)>,
    /// The first modality of each family.
    families: Vec<(&'static modality::Family, Place)>,
    /// The family that the logic statement names.
    family: Option<&'static modality::Family>,
    global_conjecture: Option<Place>,
    /// It is there when a problem is read again for its [`Transcript`].
    second_reading: Option<transcript::SecondReading>,
}

/// The reader of one file.
struct Parser<'a, 't> {
    lexer: Lexer<'t>,
    neutral: &'a mut Neutral,
    budget: &'a mut Budget,
    shared: &'a mut Shared,
    /// The language of the statement at hand.
    language: &'t str,
    /// Where its formula starts, after any brackets and quantifiers.
    front: usize,
    /// For each name, the variables and the definitions in scope, innermost last.
    variables: FxHashMap<Name, Vec<VariableId>>,
    definitions: FxHashMap<Name, Vec<u32>>,
    /// The variables of a clause that no quantifier binds.
    free: Vec<(Name, Place)>,
}

impl<'a, 't> Parser<'a, 't> {
    fn new(lexer: Lexer<'t>, neutral: &'a mut Neutral, budget: &'a mut Budget, shared: &'a mut Shared) -> Self {
        Parser {
            lexer,
            neutral,
            budget,
            shared,
            language: "",
            front: 0,
            variables: Default::default(),
            definitions: Default::default(),
            free: Default::default(),
        }
    }

    fn at_variable(&self) -> bool {
        self.lexer.kind == Kind::Word && self.lexer.token.starts_with(|c: char| c.is_ascii_uppercase())
    }

    /// What the token says, without its quotes.
    fn unquoted(&mut self) -> String {
        match self.lexer.advance() {
            token if token.starts_with(['\'', '"']) => unquote(token),
            token => token.trim_start_matches('`').to_string(),
        }
    }

    /// A word, quoted or not, or a distinct object. Quotes keep a `$` or a `"` from having its meaning.
    fn word(&mut self, what: &str) -> Parsed<Name> {
        match self.lexer.kind {
            Kind::Word if !self.lexer.token.starts_with('_') => Ok(self.neutral.name(self.lexer.advance())),
            Kind::Quoted => {
                self.check_escapes()?;
                let text = self.unquoted();
                Ok(self.neutral.plain_name(&text))
            }
            Kind::Text => {
                self.check_escapes()?;
                let text = format!("\"{}\"", self.unquoted());
                Ok(self.neutral.name(&text))
            }
            _ => Err(self.lexer.expected(what)),
        }
    }

    /// TPTP escapes only the quote and the backslash. To drop any other backslash would make `'a\b'` the name `ab`.
    fn check_escapes(&self) -> Parsed<()> {
        let token = self.lexer.token.as_bytes();
        let mut bytes = token.iter();
        while let Some(&byte) = bytes.next() {
            if byte == b'\\' && bytes.next().is_some_and(|&escaped| escaped != b'\\' && escaped != token[0]) {
                return Err(self.lexer.error(Fault::Syntax, "in a quoted name, write `\\\\` for a backslash"));
            }
        }
        Ok(())
    }

    /// One or more items with commas between them, and then the sign `end`.
    fn list<T, C: Default + Extend<T>>(&mut self, end: &str, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<C> {
        let mut items = C::default();
        loop {
            items.extend([item(self)?]);
            if self.lexer.eat(end) {
                return Ok(items);
            }
            if !self.lexer.eat(",") {
                return Err(self.lexer.expected(&format!("`,` or `{end}`")));
            }
        }
    }

    /// Runs a reader one level of nesting deeper.
    #[inline]
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.budget.tick()?;
        self.lexer.cursor.descend()?;
        let result = pgeon_core::deep(|| read(self))?;
        self.lexer.cursor.ascend();
        Ok(result)
    }
}
