//! The formulas of TPTP and QMLTP.

use super::tree::{Name, NodeId, Op, Tree};
use crate::calculus::Input;
use crate::deep;
use crate::input::cursor::{Cursor, Parsed};
use crate::input::{Fault, InputError};
use crate::limits::Budget;
use smallvec::SmallVec;

pub(super) struct Parser<'a, 't> {
    pub cursor: Cursor<'t>,
    pub tree: &'a mut Tree,
    pub budget: &'a mut Budget,
}

pub(super) fn in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

impl Parser<'_, '_> {
    pub fn unsupported(&self, at: usize, what: &str) -> InputError {
        self.cursor.error(Fault::Inappropriate, at, &format!("{what} is not supported"))
    }

    /// A word, quoted or not, or one that starts with `$`. Quotes keep a `$` from having its meaning.
    pub fn word(&mut self, what: &str) -> Parsed<Name> {
        match self.cursor.peek() {
            b'\'' => {
                let text = self.cursor.quoted()?;
                Ok(self.tree.name(&if text.starts_with(['$', '"']) { format!("'{text}'") } else { text }))
            }
            byte if byte.is_ascii_alphabetic() || byte == b'$' => {
                let text = self.cursor.take(|byte| in_word(byte) || byte == b'$');
                Ok(self.tree.name(text))
            }
            _ => Err(self.cursor.expected(what)),
        }
    }

    pub fn sort(&mut self) -> Parsed<Name> {
        let at = self.cursor.at;
        match self.cursor.peek() {
            b'!' | b'A'..=b'Z' => return Err(self.unsupported(at, "polymorphism")),
            b'[' => return Err(self.unsupported(at, "a tuple type")),
            _ => {}
        }
        let sort = self.word("a type")?;
        match &*self.tree.names[sort as usize] {
            _ if self.cursor.peek() == b'(' => Err(self.unsupported(at, "polymorphism")),
            "$int" | "$rat" | "$real" => Err(self.unsupported(at, "arithmetic")),
            "$oType" => Ok(self.tree.name("$o")),
            "$iType" => Ok(self.tree.name("$i")),
            _ => Ok(sort),
        }
    }

    fn mapped(&mut self, input: Input, args: &[NodeId], at: usize) -> NodeId {
        self.tree.add(Op::Mapped(input), args, at)
    }

    fn connective(&mut self) -> Option<&'static str> {
        match self.cursor.peek() {
            b')' | b',' => None,
            _ => ["&", "|", "<=>", "<~>", "=>", "<=", "~|", "~&"].into_iter().find(|sign| self.cursor.eat(sign)),
        }
    }

    pub fn formula(&mut self) -> Parsed<NodeId> {
        let mut left = self.unit()?;
        let mut previous = None;
        loop {
            let at = self.cursor.at;
            let Some(sign) = self.connective() else { return Ok(left) };
            if let Some(previous) = previous.replace(sign).filter(|&it| it != sign || !matches!(sign, "&" | "|")) {
                let message = format!("TPTP gives `{previous}` and `{sign}` no precedence: add brackets");
                return Err(self.cursor.error(Fault::Syntax, at, &message));
            }
            let right = self.unit()?;
            left = match sign {
                "&" | "~&" => self.mapped(Input::And, &[left, right], at),
                "|" | "~|" => self.mapped(Input::Or, &[left, right], at),
                "=>" => self.mapped(Input::Implies, &[left, right], at),
                "<=" => self.mapped(Input::Implies, &[right, left], at),
                _ => self.mapped(Input::Iff, &[left, right], at),
            };
            if sign.contains('~') {
                left = self.mapped(Input::Not, &[left], at);
            }
        }
    }

    fn unit(&mut self) -> Parsed<NodeId> {
        self.budget.tick()?;
        self.cursor.descend()?;
        let unit = deep(|| self.unit_inside())?;
        self.cursor.ascend();
        Ok(unit)
    }

    fn prefixed(&mut self, input: Input, index: Option<NodeId>, at: usize) -> Parsed<NodeId> {
        let operand = self.unit()?;
        Ok(match (index, input) {
            (None, _) => self.mapped(input, &[operand], at),
            (Some(index), Input::Box) => self.mapped(Input::IndexedBox, &[index, operand], at),
            (Some(index), _) => self.mapped(Input::IndexedDia, &[index, operand], at),
        })
    }

    fn unit_inside(&mut self) -> Parsed<NodeId> {
        let at = self.cursor.at;
        match self.cursor.peek() {
            b'(' => {
                self.cursor.advance(1);
                let inner = self.formula()?;
                if !self.cursor.eat(")") {
                    return Err(self.cursor.expected("a connective or `)`"));
                }
                self.equation(inner)
            }
            b'~' => {
                self.cursor.advance(1);
                self.prefixed(Input::Not, None, at)
            }
            b'[' | b'<' if matches!(self.cursor.rest().as_bytes().get(1), Some(b'.' | b'#')) => {
                let (input, end) = if self.cursor.peek() == b'[' { (Input::Box, "]") } else { (Input::Dia, ">") };
                self.cursor.advance(1);
                let index = if self.cursor.eat(".") { None } else { Some(self.index()?) };
                self.cursor.expect(end)?;
                self.cursor.eat("@");
                self.prefixed(input, index, at)
            }
            b'[' => Err(self.unsupported(at, "a tuple or sequent")),
            b'{' | b'#' => self.long_modality(),
            b'!' | b'?' => {
                let input = if self.cursor.peek() == b'!' { Input::Forall } else { Input::Exists };
                self.cursor.advance(1);
                self.cursor.expect("[")?;
                self.quantified(input)
            }
            _ => {
                let left = self.term()?;
                self.equation(left)
            }
        }
    }

    fn equation(&mut self, left: NodeId) -> Parsed<NodeId> {
        let at = self.cursor.at;
        let negated = self.cursor.peek() == b'!' && self.cursor.eat("!=");
        if !negated && (self.cursor.peek() != b'=' || self.cursor.rest().starts_with("=>") || !self.cursor.eat("=")) {
            return Ok(left);
        }
        let right = if self.cursor.peek() == b'(' { self.unit()? } else { self.term()? };
        let equation = self.mapped(Input::Equal, &[left, right], at);
        Ok(if negated { self.mapped(Input::Not, &[equation], at) } else { equation })
    }

    fn index(&mut self) -> Parsed<NodeId> {
        let at = self.cursor.at;
        self.cursor.eat("#");
        let name = match self.cursor.peek() {
            b'0'..=b'9' => self.tree.name(self.cursor.take(in_word)),
            _ => self.word("the index of a modality")?,
        };
        Ok(self.tree.add(Op::Symbol(name), &[], at))
    }

    /// `{$box} @ (A)` and `{$box(#i)} @ (A)` in TPTP, `#box : A` and `#box(i) : A` in QMLTP.
    fn long_modality(&mut self) -> Parsed<NodeId> {
        let (at, braces) = (self.cursor.at, self.cursor.peek() == b'{');
        self.cursor.advance(1);
        let input = match self.cursor.take(|byte| in_word(byte) || byte == b'$').trim_start_matches('$') {
            "box" | "necessary" | "obligatory" | "knows" | "believes" => Input::Box,
            "dia" | "possible" | "permissible" | "canKnow" | "canBelieve" => Input::Dia,
            _ => return Err(self.unsupported(at, "this non-classical connective")),
        };
        let mut index = None;
        if self.cursor.eat("(") {
            index = Some(self.index()?);
            self.cursor.expect(")")?;
        }
        self.cursor.expect(if braces { "}" } else { ":" })?;
        self.cursor.eat("@");
        self.prefixed(input, index, at)
    }

    fn quantified(&mut self, input: Input) -> Parsed<NodeId> {
        let mut variables = Vec::new();
        while variables.is_empty() || self.cursor.eat(",") {
            let at = self.cursor.at;
            if !self.cursor.peek().is_ascii_uppercase() {
                return Err(self.cursor.expected("a variable, which starts with a capital"));
            }
            let variable = self.word("a variable")?;
            let sort = if self.cursor.eat(":") { Some(self.sort()?) } else { None };
            match sort.map(|sort| &*self.tree.names[sort as usize]) {
                Some("$tType") => return Err(self.unsupported(at, "polymorphism")),
                Some("$o") => return Err(self.unsupported(at, "a variable that stands for a formula")),
                _ => variables.push((Op::Quantifier(input, variable, sort), at)),
            }
        }
        self.cursor.expect("]")?;
        self.cursor.expect(":")?;
        let body = self.unit()?;
        Ok(variables.into_iter().rev().fold(body, |body, (op, at)| self.tree.add(op, &[body], at)))
    }

    /// A term or an atomic formula.
    fn term(&mut self) -> Parsed<NodeId> {
        let at = self.cursor.at;
        let signed = matches!(self.cursor.rest().as_bytes(), [b'+' | b'-', b'0'..=b'9', ..]);
        let first = self.cursor.peek();
        if signed || first.is_ascii_digit() {
            return Err(self.unsupported(at, "arithmetic (a number used as a term)"));
        }
        if first == b'"' {
            let text = format!("\"{}\"", self.cursor.quoted()?);
            let name = self.tree.name(&text);
            return Ok(self.tree.add(Op::Object(name), &[], at));
        }
        let name = self.word("a formula or term")?;
        let op = match &*self.tree.names[name as usize] {
            _ if first.is_ascii_uppercase() => return Ok(self.tree.add(Op::Variable(name), &[], at)),
            _ if first != b'$' => Op::Symbol(name),
            "$true" => return Ok(self.mapped(Input::True, &[], at)),
            "$false" => return Ok(self.mapped(Input::False, &[], at)),
            "$distinct" => Op::Distinct,
            word @ ("$ite" | "$let") => return Err(self.unsupported(at, &format!("`{word}`"))),
            word => return Err(self.unsupported(at, &format!("`{word}`, like all arithmetic and system symbols,"))),
        };
        let mut args: SmallVec<[NodeId; 4]> = SmallVec::new();
        if self.cursor.eat("(") {
            while args.is_empty() || self.cursor.eat(",") {
                args.push(self.formula()?);
            }
            if !self.cursor.eat(")") {
                return Err(self.cursor.expected("`,` or `)`"));
            }
        }
        Ok(self.tree.add(op, &args, at))
    }
}
