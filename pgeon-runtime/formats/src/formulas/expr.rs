//! Formulas with names in place of symbols: what the reader of the calculus's own syntax and the typed constructors
//! of a generated crate both produce.

use pgeon_core::calculus::Operator;
use pgeon_core::term::Sym;
use std::marker::PhantomData;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) enum Head {
    /// A symbol of the calculus.
    Symbol(Sym),
    /// A name that the calculus has for this symbol. It may yet turn out to be one of the problem's own.
    Word(Sym),
    /// What a dialect defines.
    Abbreviation(Arc<Operator>),
    /// An operator with a range or a count.
    Bounded(Arc<Bounded>),
    /// A binder of the calculus, and its variable's name.
    Binder(Sym, String),
    /// A bound variable or else a symbol of the problem.
    Name(String),
    /// The same in quotes, so that it is meant whatever it looks like.
    Quoted(String),
    /// A symbol of the problem that can be no formula: a numeral, or a sign such as `+`.
    Term(String),
    /// `global(A)` in a modal calculus that has no symbol of that name.
    Global,
}

impl Head {
    /// Its name, if it is the problem's own.
    pub fn name(&self) -> Option<&str> {
        match self {
            Head::Name(name) | Head::Quoted(name) | Head::Term(name) => Some(name),
            _ => None,
        }
    }

    /// The calculus's function that it is, or may be.
    pub fn symbol(&self) -> Option<Sym> {
        match self {
            Head::Symbol(sym) | Head::Word(sym) => Some(*sym),
            _ => None,
        }
    }
}

/// `F[2,3] A` is `X X (A ∨ X A)`: a delay of two steps, and a window of one more.
#[derive(Debug)]
pub(crate) struct Bounded {
    pub step: Operator,
    pub delay: u32,
    /// What joins the moments of the window, and the number of steps in it.
    pub window: Option<(Operator, u32)>,
    /// The operator that applies after the delay, if the range has no end.
    pub endless: Option<Operator>,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub head: Head,
    pub args: Vec<Expr>,
    /// Its offset in the text, if there is one.
    pub at: usize,
}

impl Drop for Node {
    fn drop(&mut self) {
        pgeon_core::deep(|| self.args.clear());
    }
}

/// An expression of any type. Cloning one is cheap.
#[derive(Clone, Debug)]
pub struct Expr(pub(crate) Arc<Node>);

impl Expr {
    pub(crate) fn new(head: Head, args: Vec<Expr>, at: usize) -> Self {
        Expr(Arc::new(Node { head, args, at }))
    }
}

/// An expression of the calculus's type `S`. A generated crate has a constructor for each symbol.
#[derive(Debug)]
pub struct Typed<S>(Expr, PhantomData<fn() -> S>);

impl<S> Clone for Typed<S> {
    fn clone(&self) -> Self {
        Typed(self.expr(), PhantomData)
    }
}

impl<S> Typed<S> {
    /// An atom or constant of the problem; or the variable of a binder around it that has this name.
    pub fn atom(name: &str) -> Self {
        Typed(Expr::new(Head::Name(name.to_string()), Vec::new(), 0), PhantomData)
    }

    /// A predicate or function of the problem, applied.
    pub fn apply<A>(name: &str, args: &[Typed<A>]) -> Self {
        Typed(Expr::new(Head::Name(name.to_string()), args.iter().map(Typed::expr).collect(), 0), PhantomData)
    }

    /// A function of the calculus, applied. The types are checked when a problem is made of it.
    pub fn function(sym: Sym, args: Vec<Expr>) -> Self {
        Typed(Expr::new(Head::Symbol(sym), args, 0), PhantomData)
    }

    /// A binder of the calculus, applied.
    pub fn binder(sym: Sym, variable: &str, body: Expr) -> Self {
        Typed(Expr::new(Head::Binder(sym, variable.to_string()), vec![body], 0), PhantomData)
    }

    /// The expression without its type.
    pub fn expr(&self) -> Expr {
        self.0.clone()
    }
}
