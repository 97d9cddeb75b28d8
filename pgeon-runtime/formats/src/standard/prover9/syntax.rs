//! Terms, by the precedence of their operators. At this stage a formula is a term like any other.

use super::operators::{Grouping, Operator, Position, QUANTIFIER, is_special};
use super::parser::{Parser, Tree, TreeId};
use crate::cursor::Parsed;
use crate::neutral::Place;
use crate::standard::lexer::Kind;
use crate::{Fault, InputError};
use pgeon_core::calculus::Input;
use pgeon_core::deep;

/// A term that has been read, with the operator at its root unless brackets hide that.
struct Operand<'t> {
    tree: TreeId,
    root: Option<(&'t str, Operator)>,
}

impl<'t> Parser<'_, 't> {
    pub(super) fn term(&mut self) -> Parsed<TreeId> {
        self.operand_of(None)
    }

    /// The token, or the whole sign that it starts.
    fn symbol(&self) -> &'t str {
        match self.lexer.kind {
            Kind::Sign => self.operators.sign_at(self.lexer.cursor.rest()).unwrap_or(self.lexer.token),
            _ => self.lexer.token,
        }
    }

    fn pass(&mut self, symbol: &str) {
        self.lexer.seek(self.lexer.cursor.at + symbol.len());
    }

    fn add(&mut self, symbol: &'t str, args: Vec<TreeId>, place: Place) -> TreeId {
        self.file.trees.push(Tree { symbol, quantifier: None, args, place });
        TreeId(self.file.trees.len() - 1)
    }

    /// The longest term that can stand to the right of an operator, or anywhere if there is none.
    fn operand_of(&mut self, outer: Option<(&'t str, Operator)>) -> Parsed<TreeId> {
        self.budget.tick()?;
        self.lexer.cursor.descend()?;
        let tree = deep(|| {
            let first = self.first_operand(outer)?;
            self.operators_after(first, outer)
        })?;
        self.lexer.cursor.ascend();
        Ok(tree)
    }

    fn operators_after(&mut self, mut left: Operand<'t>, outer: Option<(&'t str, Operator)>) -> Parsed<TreeId> {
        loop {
            self.budget.tick()?;
            let (symbol, place) = (self.symbol(), self.lexer.place());
            let Some(operator) = self.operators.get(symbol).filter(|next| next.position != Position::Prefix) else {
                return Ok(left.tree);
            };
            if let Some((outer_symbol, outer)) = outer {
                if !outer.takes(Grouping::Right, operator.precedence) {
                    return Ok(left.tree);
                }
                if operator.takes(Grouping::Left, outer.precedence) {
                    return Err(self.needs_brackets(outer_symbol, symbol));
                }
            }
            if let Some((inner_symbol, inner)) = left.root
                && !operator.takes(Grouping::Left, inner.precedence)
            {
                return Err(self.needs_brackets(inner_symbol, symbol));
            }
            self.pass(symbol);
            let mut args = vec![left.tree];
            if operator.position == Position::Infix {
                args.push(self.operand_of(Some((symbol, operator)))?);
            }
            left = Operand { tree: self.add(symbol, args, place), root: Some((symbol, operator)) };
        }
    }

    fn needs_brackets(&self, first: &str, second: &str) -> InputError {
        self.lexer.error(Fault::Syntax, &format!("Prover9 does not group `{second}` after `{first}`: add brackets"))
    }

    /// A term up to the first infix or postfix operator that may take it as its left operand.
    fn first_operand(&mut self, outer: Option<(&'t str, Operator)>) -> Parsed<Operand<'t>> {
        let (symbol, place) = (self.symbol(), self.lexer.place());
        if matches!(symbol, "all" | "exists") && self.lexer.ahead().kind == Kind::Word {
            return self.quantified();
        }
        if self.lexer.eat("(") {
            let tree = self.term()?;
            self.close(")", "an operator or `)`")?;
            return Ok(Operand { tree, root: None });
        }
        if self.lexer.token == "[" {
            return Ok(Operand { tree: self.list_term()?, root: None });
        }
        if !matches!(self.lexer.kind, Kind::Word | Kind::Text) && !is_special(&self.lexer.cursor.peek()) {
            return Err(self.lexer.expected("a formula or term"));
        }
        self.pass(symbol);
        if let Some(operator) = self.operators.get(symbol).filter(|operator| operator.position == Position::Prefix) {
            match outer {
                Some((outer_symbol, outer)) if !outer.takes(Grouping::Right, operator.precedence) => {
                    if self.lexer.token != "(" {
                        return Err(self.needs_brackets(outer_symbol, symbol));
                    }
                }
                _ => {
                    let operand = self.operand_of(Some((symbol, operator)))?;
                    return Ok(Operand {
                        tree: self.add(symbol, vec![operand], place),
                        root: Some((symbol, operator)),
                    });
                }
            }
        }
        let mut args = Vec::new();
        if self.lexer.eat("(") {
            args = self.terms()?;
            self.close(")", "an operator, `,` or `)`")?;
        } else if matches!(symbol, "~" | "!")
            && self.lexer.kind == Kind::Word
            && self.operators.get(self.lexer.token).is_none()
        {
            return Err(self.neutral.error(
                Fault::Syntax,
                place,
                &format!("Prover9's negation is `-`, not `{symbol}`"),
            ));
        }
        Ok(Operand { tree: self.add(symbol, args, place), root: None })
    }

    /// Prover9 wants brackets in `-(all x P(x))`. Without them it can mean nothing else, so that is read too.
    fn quantified(&mut self) -> Parsed<Operand<'t>> {
        let (place, word) = (self.lexer.place(), self.lexer.advance());
        let variable = self.lexer.advance();
        let body = self.operand_of(Some((word, QUANTIFIER)))?;
        let tree = self.add(variable, vec![body], place);
        self.file.trees[tree.0].quantifier = Some(if word == "all" { Input::Forall } else { Input::Exists });
        Ok(Operand { tree, root: Some((word, QUANTIFIER)) })
    }

    /// One or more terms with commas between them.
    pub(super) fn terms(&mut self) -> Parsed<Vec<TreeId>> {
        let mut terms = vec![self.term()?];
        while self.lexer.eat(",") {
            terms.push(self.term()?);
        }
        Ok(terms)
    }

    /// `[a, b : rest]` is `$cons(a, $cons(b, rest))`, and `[]` is `$nil`.
    fn list_term(&mut self) -> Parsed<TreeId> {
        let place = self.lexer.place();
        self.lexer.advance();
        let items = if self.lexer.token == "]" { Vec::new() } else { self.terms()? };
        let mut list = if self.lexer.eat(":") { self.term()? } else { self.add("$nil", Vec::new(), place) };
        self.close("]", "an operator, `,`, `:` or `]`")?;
        for item in items.into_iter().rev() {
            list = self.add("$cons", vec![item, list], place);
        }
        Ok(list)
    }

    /// Takes the sign that ends a term.
    pub(super) fn close(&mut self, end: &str, expected: &str) -> Parsed<()> {
        if self.lexer.eat(end) { Ok(()) } else { Err(self.lexer.expected(expected)) }
    }
}
