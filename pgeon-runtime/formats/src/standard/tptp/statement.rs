//! The statements of a file: their names, roles and annotations.

use super::{LANGUAGES, Parser, Shared, comments};
use crate::Fault;
use crate::cursor::Parsed;
use crate::neutral::{Neutral, Role, Statement};
use crate::standard::lexer::Kind;

/// What a statement is for.
enum Purpose {
    Formula(Role),
    Type,
    Logic,
}

impl Parser<'_, '_> {
    pub(super) fn statements(&mut self) -> Parsed<()> {
        while !self.lexer.cursor.is_done() {
            self.budget.tick()?;
            if self.lexer.token == "#" {
                comments::skip_line(&mut self.lexer);
                continue;
            }
            if !LANGUAGES.contains(&self.lexer.token) {
                return Err(self.lexer.expected("a statement such as `fof(...)`"));
            }
            let start = self.lexer.clone();
            self.language = self.lexer.advance();
            self.lexer.expect("(")?;
            if self.language == "include" {
                self.include()?;
            } else {
                let name = self.statement_name()?;
                self.lexer.expect(",")?;
                match self.language {
                    _ if !self.shared.selects(&name) => self.pass_over()?,
                    "thf" => return Err(start.unsupported("higher-order logic (`thf`)")),
                    "tpi" => return Err(start.unsupported("a process instruction (`tpi`)")),
                    _ => self.annotated(name)?,
                }
            }
            if !self.lexer.eat(")") {
                return Err(self.lexer.expected("a connective or `)`"));
            }
            self.lexer.expect(".")?;
        }
        Ok(())
    }

    pub(super) fn statement_name(&mut self) -> Parsed<String> {
        if self.lexer.kind == Kind::Quoted {
            return Ok(self.unquoted());
        }
        let (mut name, mut complete) = (String::new(), false);
        while matches!(self.lexer.token, "+" | "-") || !complete && matches!(self.lexer.kind, Kind::Word | Kind::Number)
        {
            complete = self.lexer.kind != Kind::Sign;
            name += self.lexer.advance();
        }
        if name.is_empty() { Err(self.lexer.expected("the formula's name")) } else { Ok(name) }
    }

    fn annotated(&mut self, name: String) -> Parsed<()> {
        let written_role = self.lexer.token;
        let is_hypothesis = matches!(written_role, "hypothesis" | "negated_conjecture");
        match self.purpose()? {
            Purpose::Type => {
                let declaration = self.declaration()?;
                self.declare(declaration)?;
            }
            Purpose::Logic => self.logic()?,
            Purpose::Formula(role) => {
                let from_formula = self.lexer.cursor.rest();
                let formula = self.closed_formula()?;
                if let Some(reading) = &mut self.shared.second_reading {
                    let length = from_formula.len() - self.lexer.cursor.rest().len();
                    reading.quote(self.language, written_role, &from_formula[..length]);
                }
                self.neutral.has_clauses |= matches!(self.language, "cnf" | "tcf");
                if is_hypothesis {
                    self.neutral.hypotheses.push(self.neutral.statements.len());
                }
                self.neutral.statements.push(Statement { name, role, formula });
            }
        }
        if self.lexer.eat(",") { self.lexer.skip_arguments(self.budget) } else { Ok(()) }
    }

    /// The role, its subrole, and the comma after them.
    fn purpose(&mut self) -> Parsed<Purpose> {
        let mut purpose = match self.lexer.token {
            "type" => Purpose::Type,
            "logic" => Purpose::Logic,
            "conjecture" | "question" => Purpose::Formula(Role::Conjecture),
            "hypothesis" | "negated_conjecture" => Purpose::Formula(Role::Local),
            "axiom" | "definition" | "assumption" | "lemma" | "theorem" | "corollary" | "plain" => {
                Purpose::Formula(if self.language == "qmf" { Role::Local } else { Role::Axiom })
            }
            role @ ("interpretation" | "fi_domain" | "fi_functors" | "fi_predicates" | "unknown") => {
                return Err(self.lexer.unsupported(&format!("the role `{role}`")));
            }
            _ => return Err(self.lexer.expected("a role such as `axiom`, `hypothesis` or `conjecture`")),
        };
        self.lexer.advance();
        if self.lexer.eat("-") {
            let (place, subrole) = (self.lexer.place(), self.unquoted());
            match (&mut purpose, subrole.as_str()) {
                (Purpose::Formula(Role::Conjecture), "local") => {}
                (Purpose::Formula(Role::Conjecture), "global") => self.shared.global_conjecture = Some(place),
                (Purpose::Formula(role), "local") => *role = Role::Local,
                (Purpose::Formula(role), "global") => *role = Role::Global,
                (_, "" | ",") => return Err(self.neutral.error(Fault::Syntax, place, "expected `local` or `global`")),
                _ => return Err(self.neutral.unsupported(place, &format!("the subrole `{subrole}`"))),
            }
        }
        self.lexer.expect(",").map(|()| purpose)
    }
}

impl Shared {
    /// What follows from global premises at one world follows at all. With a local premise, that is not so.
    pub(super) fn check_conjectures(&self, neutral: &Neutral) -> Parsed<()> {
        let local_axioms = neutral.logic.as_ref().is_some_and(|(logic, _)| logic.local_axioms);
        let is_local =
            |statement: &Statement| statement.role == Role::Local || statement.role == Role::Axiom && local_axioms;
        let refused = self.global_conjecture.filter(|_| neutral.statements.iter().any(is_local));
        refused.map_or(Ok(()), |place| Err(neutral.unsupported(place, "a global conjecture beside a local premise")))
    }
}
