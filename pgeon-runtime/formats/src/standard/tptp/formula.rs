//! Formulas and terms. Each variable and each name of a `$let` is tied to its binder as it is read.

use super::Parser;
use crate::Fault;
use crate::cursor::Parsed;
use crate::neutral::{BOOLEAN, Definition, INDIVIDUAL, Name, NodeId, Op, Place, VariableId};
use crate::standard::lexer::Kind;
use pgeon_core::calculus::Input;
use smallvec::SmallVec;

const CONNECTIVES: [&str; 8] = ["&", "|", "<=>", "<~>", "=>", "<=", "~|", "~&"];

impl Parser<'_, '_> {
    /// The formula of a statement. The free variables of a clause are universal.
    pub(super) fn closed_formula(&mut self) -> Parsed<NodeId> {
        self.front = self.lexer.cursor.at;
        let body = self.formula()?;
        let free = std::mem::take(&mut self.free);
        Ok(self.quantify(Input::Forall, &free, body))
    }

    fn is_clause(&self) -> bool {
        matches!(self.language, "cnf" | "tcf")
    }

    fn formula(&mut self) -> Parsed<NodeId> {
        let mut left = self.unit()?;
        let mut previous = None;
        while !matches!(self.lexer.token, ")" | ",") && CONNECTIVES.contains(&self.lexer.token) {
            let (sign, place) = (self.lexer.token, self.lexer.place());
            if let Some(previous) =
                previous.replace(sign).filter(|&earlier| earlier != sign || !matches!(sign, "&" | "|"))
            {
                let message = format!("TPTP gives `{previous}` and `{sign}` no precedence: add brackets");
                return Err(self.lexer.error(Fault::Syntax, &message));
            }
            self.lexer.advance();
            let right = self.unit()?;
            left = match sign {
                "&" | "~&" => self.neutral.connective(Input::And, &[left, right], place),
                "|" | "~|" => self.neutral.connective(Input::Or, &[left, right], place),
                "=>" => self.neutral.connective(Input::Implies, &[left, right], place),
                "<=" => self.neutral.connective(Input::Implies, &[right, left], place),
                _ => self.neutral.connective(Input::Iff, &[left, right], place),
            };
            if sign.contains('~') {
                left = self.neutral.connective(Input::Not, &[left], place);
            }
        }
        match self.lexer.token {
            "==" => Err(self.lexer.unsupported("a definition with `==`")),
            _ => Ok(left),
        }
    }

    pub(super) fn unit(&mut self) -> Parsed<NodeId> {
        self.nested(|this| {
            let place = this.lexer.place();
            if let Some(modality) = this.modality()? {
                let operand = this.unit()?;
                return Ok(this.neutral.add(modality, &[operand], place));
            }
            match this.lexer.token {
                "~" => {
                    this.lexer.advance();
                    let operand = this.unit()?;
                    Ok(this.neutral.connective(Input::Not, &[operand], place))
                }
                "!" => this.quantified(Input::Forall),
                "?" => this.quantified(Input::Exists),
                _ => {
                    let left = this.term()?;
                    this.equation(left)
                }
            }
        })
    }

    /// Moves past a sign, and notes if the front of the formula has moved with it.
    fn advance_front(&mut self) {
        let at_front = self.front == self.lexer.cursor.at;
        self.lexer.advance();
        self.front = if at_front { self.lexer.cursor.at } else { self.front };
    }

    fn equation(&mut self, left: NodeId) -> Parsed<NodeId> {
        if !matches!(self.lexer.token, "=" | "!=") {
            return Ok(left);
        }
        let (place, sign) = (self.lexer.place(), self.lexer.advance());
        let right = self.term()?;
        // QMLTP has no logic of equality: a problem that needs one lists its axioms.
        let op = if self.language == "qmf" { Op::Symbol(self.neutral.name("=")) } else { Op::Mapped(Input::Equal) };
        let equation = self.neutral.add(op, &[left, right], place);
        Ok(if sign == "=" { equation } else { self.neutral.connective(Input::Not, &[equation], place) })
    }

    /// In `tcf`, the quantifiers at the front reach over the whole clause. Elsewhere a quantifier binds tightly.
    fn quantified(&mut self, input: Input) -> Parsed<NodeId> {
        let leads = self.language == "tcf" && input == Input::Forall && self.front == self.lexer.cursor.at;
        if self.is_clause() && !leads {
            let message = "a clause has no such quantifier: write `fof` or `tff` for this statement";
            return Err(self.lexer.error(Fault::Syntax, message));
        }
        self.lexer.advance();
        self.lexer.expect("[")?;
        let variables: Vec<(Name, Place)> = self.list("]", |this| {
            let (place, name) = (this.lexer.place(), this.variable_name()?);
            let sort = if this.lexer.eat(":") { this.sort()? } else { INDIVIDUAL };
            match this.neutral.text(sort) {
                "$tType" => return Err(this.neutral.unsupported(place, "polymorphism")),
                _ if sort == BOOLEAN => return Err(this.neutral.unsupported(place, "a quantifier over formulas")),
                _ => this.bind(name, sort),
            };
            Ok((name, place))
        })?;
        self.lexer.expect(":")?;
        self.front = if leads { self.lexer.cursor.at } else { self.front };
        let body = if leads { self.formula()? } else { self.unit()? };
        Ok(self.quantify(input, &variables, body))
    }

    fn variable_name(&mut self) -> Parsed<Name> {
        if !self.at_variable() {
            return Err(self.lexer.expected("a variable, which starts with a capital"));
        }
        self.word("a variable")
    }

    fn bind(&mut self, name: Name, sort: Name) -> VariableId {
        let variable = self.neutral.variable(name, sort);
        self.variables.entry(name).or_default().push(variable);
        variable
    }

    fn unbind(&mut self, name: Name) -> VariableId {
        self.variables.get_mut(&name).and_then(Vec::pop).unwrap_or_default()
    }

    /// Ends the scope of the variables.
    fn quantify(&mut self, input: Input, variables: &[(Name, Place)], body: NodeId) -> NodeId {
        variables.iter().rev().fold(body, |body, &(name, place)| {
            let variable = self.unbind(name);
            self.neutral.add(Op::Quantifier(input, variable), &[body], place)
        })
    }

    fn variable(&mut self) -> Parsed<NodeId> {
        let (place, name) = (self.lexer.place(), self.variable_name()?);
        let variable = match self.variables.get(&name).and_then(|bound| bound.last()) {
            Some(&variable) => variable,
            None if self.is_clause() || self.neutral.closes_formulas => {
                if !self.is_clause() {
                    let message = format!(
                        "the variable `{}` has no quantifier, and is read as universal",
                        self.neutral.text(name)
                    );
                    self.neutral.warn(place, &message);
                }
                self.free.push((name, place));
                self.bind(name, INDIVIDUAL)
            }
            None => {
                let message = format!("the variable `{}` has no quantifier", self.neutral.text(name));
                return Err(self.neutral.error(Fault::Input, place, &message));
            }
        };
        Ok(self.neutral.add(Op::Variable(variable), &[], place))
    }

    /// A term, an atomic formula, or any formula in brackets.
    fn term(&mut self) -> Parsed<NodeId> {
        let place = self.lexer.place();
        let op = match (self.lexer.kind, self.lexer.token) {
            (_, "(") => {
                self.advance_front();
                let inner = self.formula()?;
                return if self.lexer.eat(")") { Ok(inner) } else { Err(self.lexer.expected("a connective or `)`")) };
            }
            _ if self.at_variable() => return self.variable(),
            (Kind::Word, word) if word.starts_with('$') => return self.defined(),
            (Kind::Word | Kind::Quoted, _) => {
                let name = self.word("a formula or term")?;
                let defined = self.definitions.get(&name).and_then(|numbers| numbers.last());
                defined.map_or(Op::Symbol(name), |&number| Op::Defined(number))
            }
            (Kind::Text, _) => {
                let name = self.word("an object")?;
                return Ok(self.neutral.add(Op::Object(name), &[], place));
            }
            (Kind::Number, _) => return Err(self.lexer.unsupported("arithmetic (a number used as a term)")),
            (_, "+" | "-") if self.lexer.ahead().kind == Kind::Number => {
                return Err(self.lexer.unsupported("arithmetic (a number used as a term)"));
            }
            (_, "[") => return Err(self.lexer.unsupported("a tuple or sequent")),
            (_, "!>" | "?*") => return Err(self.lexer.unsupported("polymorphism")),
            (_, "^" | "@") => return Err(self.lexer.unsupported("higher-order logic")),
            _ => return Err(self.lexer.expected("a formula or term")),
        };
        let args = self.arguments()?;
        Ok(self.neutral.add(op, &args, place))
    }

    fn arguments(&mut self) -> Parsed<SmallVec<[NodeId; 4]>> {
        if self.lexer.eat("(") { self.list(")", Self::formula) } else { Ok(SmallVec::new()) }
    }

    /// What starts with a `$`.
    fn defined(&mut self) -> Parsed<NodeId> {
        let (place, word) = (self.lexer.place(), self.lexer.advance());
        let (op, arity) = match word {
            "$true" => (Op::Mapped(Input::True), 0..=0),
            "$false" => (Op::Mapped(Input::False), 0..=0),
            "$distinct" => (Op::Distinct, 1..=usize::MAX),
            "$ite" | "$ite_f" | "$ite_t" => (Op::Conditional, 3..=3),
            "$let" => return self.definitions(place),
            _ if word.starts_with("$let_") => {
                return Err(self.neutral.unsupported(place, &format!("the retired `{word}`")));
            }
            _ => {
                let what = format!("`{word}`, like all arithmetic and system symbols,");
                return Err(self.neutral.unsupported(place, &what));
            }
        };
        let args = self.arguments()?;
        if !arity.contains(&args.len()) {
            return Err(self.neutral.error(
                Fault::Syntax,
                place,
                &format!("`{word}` cannot take {} argument(s)", args.len()),
            ));
        }
        Ok(self.neutral.add(op, &args, place))
    }

    /// One item, or a list of them in square brackets.
    fn several<T>(&mut self, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        if self.lexer.eat("[") { self.list("]", item) } else { item(self).map(|only| vec![only]) }
    }

    /// `$let(TYPES, DEFINITIONS, BODY)`. The definitions are simultaneous: only the body sees them.
    fn definitions(&mut self, place: Place) -> Parsed<NodeId> {
        self.lexer.expect("(")?;
        let first = self.neutral.definitions.len() as u32;
        for declaration in self.several(Self::declaration)? {
            let Some(declared) = declaration.declared else {
                return Err(self.neutral.unsupported(declaration.place, "a sort that a `$let` defines"));
            };
            self.neutral.definitions.push(Definition { name: declaration.name, declared, node: NodeId::MAX });
        }
        let numbers = first..self.neutral.definitions.len() as u32;
        self.lexer.expect(",")?;
        let mut args = self.several(|this| this.definition(numbers.clone()))?;
        self.lexer.expect(",")?;
        for number in numbers.clone() {
            let Definition { name, node, .. } = self.neutral.definitions[number as usize];
            if node == NodeId::MAX {
                let message = format!("this `$let` declares `{}` and does not define it", self.neutral.text(name));
                return Err(self.neutral.error(Fault::Input, place, &message));
            }
            self.definitions.entry(name).or_default().push(number);
        }
        args.push(self.formula()?);
        self.lexer.expect(")")?;
        for number in numbers {
            self.definitions.get_mut(&self.neutral.definitions[number as usize].name).and_then(Vec::pop);
        }
        Ok(self.neutral.add(Op::Let, &args, place))
    }

    /// `NAME(VARIABLES) := BODY`, for one of the definitions with these numbers.
    fn definition(&mut self, mut numbers: std::ops::Range<u32>) -> Parsed<NodeId> {
        if self.lexer.token == "[" {
            return Err(self.lexer.unsupported("a tuple"));
        }
        let (place, name) = (self.lexer.place(), self.word("the name to define")?);
        let parameters: Vec<Name> = if self.lexer.eat("(") { self.list(")", Self::variable_name)? } else { Vec::new() };
        let fail = |message: &str| Err(self.neutral.error(Fault::Input, place, message));
        let Some(number) = numbers.find(|&number| self.neutral.definitions[number as usize].name == name) else {
            return fail("this `$let` gives no type for this name");
        };
        let definition = &self.neutral.definitions[number as usize];
        let sorts = definition.declared.args.clone();
        if definition.node != NodeId::MAX {
            return fail("this `$let` defines this name twice");
        }
        if parameters.len() != sorts.len()
            || (1..parameters.len()).any(|place| parameters[..place].contains(&parameters[place]))
        {
            return fail(&format!("by its type, this needs {} different variable(s)", sorts.len()));
        }
        self.lexer.expect(":=")?;
        let mut args = Vec::new();
        for (&parameter, sort) in parameters.iter().zip(sorts) {
            let variable = self.bind(parameter, sort);
            args.push(self.neutral.add(Op::Variable(variable), &[], place));
        }
        args.push(self.formula()?);
        for parameter in parameters {
            self.unbind(parameter);
        }
        let node = self.neutral.add(Op::Definition(number), &args, place);
        self.neutral.definitions[number as usize].node = node;
        Ok(node)
    }
}
