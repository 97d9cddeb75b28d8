//! The premises and conclusions of a problem, before they have types.

use super::expr::Expr;

/// A premise or a conclusion.
pub(crate) struct Statement {
    /// It is empty if the text gives none.
    pub name: String,
    pub expr: Expr,
}

#[derive(Default)]
pub(crate) struct Statements {
    pub premises: Vec<Statement>,
    pub conclusions: Vec<Statement>,
    pub has_turnstile: bool,
}

impl Statements {
    /// A sequent whose formulas have no names.
    pub fn new(premises: impl Iterator<Item = Expr>, conclusion: Option<Expr>) -> Self {
        let unnamed = |expr: Expr| Statement { name: String::new(), expr };
        Statements {
            premises: premises.map(unnamed).collect(),
            conclusions: conclusion.into_iter().map(unnamed).collect(),
            has_turnstile: true,
        }
    }

    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        self.premises.iter().chain(&self.conclusions).map(|statement| &statement.expr)
    }

    pub fn exprs_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        self.premises.iter_mut().chain(&mut self.conclusions).map(|statement| &mut statement.expr)
    }
}
