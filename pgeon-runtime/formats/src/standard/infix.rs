//! Propositional modal formulas with the usual precedence, which several formats spell in their own ways.

use super::lexer::{Kind, Lexer};
use crate::Fault;
use crate::cursor::Parsed;
use crate::neutral::{Name, Neutral, NodeId, Op, Role, Statement};
use pgeon_core::calculus::Input;
use pgeon_core::deep;
use pgeon_core::limits::Budget;
use rustc_hash::FxHashMap;
use std::borrow::Cow;

/// How a format spells its formulas.
pub(super) struct Dialect {
    /// The connectives, modalities without brackets among them.
    pub spellings: &'static [(&'static str, Input)],
    /// Names, and the spellings in small letters, may be written in either case.
    pub ignores_case: bool,
    pub opening: &'static [&'static str],
    pub closing: &'static [&'static str],
    pub arrows: Arrows,
    /// The name of an atom or a relation, or else what unsupported thing the word is.
    pub name: fn(&str) -> Result<Cow<'_, str>, &'static str>,
    /// Reads a modality that is a word, up to its operand, and gives its relation.
    pub modal_word: fn(&mut Parser) -> Parsed<Option<Name>>,
}

/// How `->` and `<->` group without brackets.
pub(super) enum Arrows {
    /// Each to the right. The format's provers disagree on which of the two binds tighter, so a mix needs brackets.
    ToTheRight,
    /// Each to the left. `<->` is the loosest, then comes `->`, and then `<-`, which has these spellings.
    ToTheLeft { backward: &'static [&'static str] },
}

impl Dialect {
    pub const USUAL: Dialect = Dialect {
        spellings: &[],
        ignores_case: false,
        opening: &["("],
        closing: &[")"],
        arrows: Arrows::ToTheRight,
        name: |word| Ok(word.into()),
        modal_word: |parser| {
            parser.lexer.advance();
            if parser.lexer.kind == Kind::Number { parser.name().map(Some) } else { Ok(None) }
        },
    };

    /// Whether a token is this spelling.
    pub fn spells(&self, spelling: &str, token: &str) -> bool {
        if spelling.len() != token.len() {
            return false;
        }
        spelling == token
            || self.ignores_case && token.bytes().map(|byte| byte.to_ascii_lowercase()).eq(spelling.bytes())
    }

    pub fn sign(&self, token: &str) -> Option<Input> {
        self.spellings.iter().find(|entry| self.spells(entry.0, token)).map(|entry| entry.1)
    }

    pub fn is_backward_arrow(&self, token: &str) -> bool {
        match self.arrows {
            Arrows::ToTheRight => false,
            Arrows::ToTheLeft { backward } => backward.iter().any(|spelling| self.spells(spelling, token)),
        }
    }
}

pub(super) struct Parser<'a, 't> {
    pub lexer: Lexer<'t>,
    pub neutral: &'a mut Neutral,
    pub budget: &'a mut Budget,
    dialect: &'a Dialect,
    /// How each name was first written, if case is ignored.
    first_spellings: FxHashMap<Name, &'t str>,
}

impl<'a, 't> Parser<'a, 't> {
    pub fn new(lexer: Lexer<'t>, neutral: &'a mut Neutral, budget: &'a mut Budget, dialect: &'a Dialect) -> Self {
        Parser { lexer, neutral, budget, dialect, first_spellings: FxHashMap::default() }
    }

    /// Reads a formula as the next statement.
    pub fn statement(&mut self, role: Role) -> Parsed<()> {
        let (formula, name) = (self.formula()?, format!("formula_{}", self.neutral.statements.len() + 1));
        self.neutral.statements.push(Statement { name, role, formula });
        Ok(())
    }

    fn sign(&self) -> Option<Input> {
        self.dialect.sign(self.lexer.token)
    }

    fn formula(&mut self) -> Parsed<NodeId> {
        match self.dialect.arrows {
            Arrows::ToTheRight => self.arrows_to_the_right(),
            Arrows::ToTheLeft { .. } => self.chain(Input::Iff),
        }
    }

    fn arrows_to_the_right(&mut self) -> Parsed<NodeId> {
        let (mut earlier, mut last) = (Vec::new(), self.chain(Input::Or)?);
        while let Some(arrow @ (Input::Implies | Input::Iff)) = self.sign() {
            if earlier.first().is_some_and(|&(_, first, _)| first != arrow) {
                return Err(self.lexer.error(Fault::Syntax, "provers group `->` and `<->` differently: add brackets"));
            }
            earlier.push((last, arrow, self.lexer.place()));
            self.lexer.advance();
            last = self.chain(Input::Or)?;
        }
        let join = |right, (left, arrow, place)| self.neutral.connective(arrow, &[left, right], place);
        Ok(earlier.into_iter().rev().fold(last, join))
    }

    /// Operands with one connective between them, grouped to the left.
    fn chain(&mut self, connective: Input) -> Parsed<NodeId> {
        let mut left = self.operand(connective)?;
        let mut is_first = true;
        while self.lexer.token != ")" && self.sign() == Some(connective) {
            let place = self.lexer.place();
            if connective == Input::Implies && !is_first {
                let message = "this format groups `p -> q -> r` as `(p -> q) -> r`: add brackets to show what you mean";
                self.neutral.warn_once("arrows", place, message);
            }
            is_first = false;
            self.lexer.advance();
            let right = self.operand(connective)?;
            left = self.neutral.connective(connective, &[left, right], place);
        }
        Ok(left)
    }

    /// A formula that binds tighter than the connective.
    fn operand(&mut self, connective: Input) -> Parsed<NodeId> {
        match connective {
            Input::Iff => self.chain(Input::Implies),
            Input::Implies => self.backward_arrows(),
            Input::Or => self.chain(Input::And),
            _ => self.unit(),
        }
    }

    fn backward_arrows(&mut self) -> Parsed<NodeId> {
        let mut consequent = self.chain(Input::Or)?;
        while self.dialect.is_backward_arrow(self.lexer.token) {
            let place = self.lexer.place();
            self.lexer.advance();
            let antecedent = self.chain(Input::Or)?;
            consequent = self.neutral.connective(Input::Implies, &[antecedent, consequent], place);
        }
        Ok(consequent)
    }

    fn unit(&mut self) -> Parsed<NodeId> {
        self.budget.tick()?;
        self.lexer.cursor.descend()?;
        let unit = deep(|| self.unit_inside())?;
        self.lexer.cursor.ascend();
        Ok(unit)
    }

    fn unit_inside(&mut self) -> Parsed<NodeId> {
        let place = self.lexer.place();
        if self.dialect.opening.contains(&self.lexer.token) {
            self.lexer.advance();
            let inner = self.formula()?;
            if !self.dialect.closing.contains(&self.lexer.token) {
                return Err(self.lexer.expected("a connective or `)`"));
            }
            self.lexer.advance();
            return Ok(inner);
        }
        let op = match (self.lexer.token, self.sign()) {
            ("[", _) => Op::Modal(Input::Box, self.relation("]")?),
            ("<", _) => Op::Modal(Input::Dia, self.relation(">")?),
            (_, Some(input @ (Input::Box | Input::Dia))) => Op::Modal(input, (self.dialect.modal_word)(self)?),
            (_, Some(Input::Not)) => {
                self.lexer.advance();
                Op::Mapped(Input::Not)
            }
            (_, Some(constant @ (Input::True | Input::False))) => {
                self.lexer.advance();
                return Ok(self.neutral.connective(constant, &[], place));
            }
            (word, None) if self.lexer.kind == Kind::Word && !self.dialect.is_backward_arrow(word) => {
                let name = self.name()?;
                return Ok(self.neutral.add(Op::Symbol(name), &[], place));
            }
            ("@", _) => return Err(self.lexer.unsupported("the hybrid operator `@`")),
            _ => return Err(self.lexer.expected("a formula")),
        };
        let operand = self.unit()?;
        Ok(self.neutral.add(op, &[operand], place))
    }

    /// Reads the name of an atom or a relation, or a relation's number.
    pub fn name(&mut self) -> Parsed<Name> {
        let token = self.lexer.token;
        let text = match self.lexer.kind {
            Kind::Number => token.trim_start_matches('0').into(),
            _ => (self.dialect.name)(token).map_err(|what| self.lexer.unsupported(&format!("{what} `{token}`")))?,
        };
        let name = self.neutral.name(if text.is_empty() { "0" } else { &text });
        if self.dialect.ignores_case {
            let first = *self.first_spellings.entry(name).or_insert(token);
            if first != token {
                let message = format!("`{token}` is read as the same name as `{first}`");
                self.neutral.warn_once("case", self.lexer.place(), &message);
            }
        }
        self.lexer.advance();
        Ok(name)
    }

    /// What stands between the brackets of a modality.
    fn relation(&mut self, end: &str) -> Parsed<Option<Name>> {
        self.lexer.advance();
        let relation = match self.lexer.kind {
            Kind::Word | Kind::Number => Some(self.name()?),
            _ if self.lexer.token == "-" => return Err(self.lexer.unsupported("the converse of a relation")),
            _ => None,
        };
        self.lexer.expect(end).map(|()| relation)
    }
}
