//! The steps of a rule's `where` block.

use super::built_in::BuiltIn;
use super::pattern::{Pattern, Slot};
use crate::term::Sym;

/// A source of values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Generator {
    /// `@fresh()`.
    Fresh,
    /// `@skolem()`, with the body whose free variables it takes, if that is one metavariable.
    Skolem(Option<Slot>),
    /// `@skolem(A, B)`.
    Applied(Vec<Pattern>),
    /// `@subformula()`, or with a term `@subformula(A)`.
    Subformula(Option<Pattern>),
    /// `@names(f, A)`.
    Names(Sym, Pattern),
    /// `@constant()`.
    Constant,
    /// `@term()`.
    Term,
    /// `@branch()`.
    Branch,
    /// `A[S <- T]`, or with the flag `A[S <-> T]`.
    Replace(Box<[Pattern; 3]>, bool),
    /// A user's function, by its place among the externs.
    Extern(usize, Vec<Pattern>),
}

impl Generator {
    /// Whether its one value occurs nowhere yet.
    pub fn invents(&self) -> bool {
        matches!(self, Generator::Fresh | Generator::Skolem(_) | Generator::Applied(_) | Generator::Constant)
    }

    /// Whether its one value is a new symbol.
    pub fn makes_witnesses(&self) -> bool {
        self.invents() && *self != Generator::Fresh
    }

    /// Whether its values are finitely many, and known from the problem and the premises.
    pub fn is_analytic(&self) -> bool {
        matches!(self, Generator::Subformula(_) | Generator::Names(..))
    }
}

/// One step of a `where` block. A flag says whether the condition must hold or fail.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Clause {
    /// Defines a metavariable.
    Let(Slot, Pattern),
    /// Two terms are equal.
    Same(Pattern, Pattern, bool),
    /// A term's head is no symbol of the calculus.
    Atom(Pattern, bool),
    /// A term matches a pattern.
    Matches(Pattern, Pattern, bool),
    /// A term can be built: the bound variables that it loses do not occur in it.
    Scoped(Pattern),
    /// A condition holds of these terms. The number is its place among the spec's externs, or that of a [`BuiltIn`].
    Extern(usize, Vec<Pattern>),
    /// Gives a metavariable each value of a generator.
    Generate(Slot, Generator),
    /// A formula is on the branch.
    OnBranch(Pattern, bool),
    /// Nothing on the branch matches.
    Unmatched(Pattern),
    /// No formulas on the branch match these patterns together and then meet these clauses.
    Excluded(Vec<Pattern>, Vec<Clause>),
    /// A metavariable's value matches a pattern, whose own metavariables are then bound.
    Bind(Slot, Pattern),
    /// Computes the rule's next substitution, with `mgu` or a user's unifier.
    Unify(Pattern, Pattern, Option<usize>),
    /// Defines a metavariable as a term under the substitution with this number.
    Apply(Slot, Pattern, usize),
}

impl Clause {
    /// The patterns in it.
    pub fn patterns(&self) -> Vec<&Pattern> {
        match self {
            Clause::Let(_, one) | Clause::Atom(one, _) | Clause::Scoped(one) | Clause::OnBranch(one, _) => vec![one],
            Clause::Unmatched(one) | Clause::Apply(_, one, _) | Clause::Bind(_, one) => vec![one],
            Clause::Excluded(all, clauses) => all.iter().chain(clauses.iter().flat_map(Clause::patterns)).collect(),
            Clause::Generate(_, Generator::Names(_, none)) => vec![none],
            Clause::Generate(_, Generator::Subformula(whole)) => whole.iter().collect(),
            Clause::Same(one, two, _) | Clause::Matches(one, two, _) | Clause::Unify(one, two, _) => vec![one, two],
            Clause::Extern(_, args) | Clause::Generate(_, Generator::Extern(_, args) | Generator::Applied(args)) => {
                args.iter().collect()
            }
            Clause::Generate(_, Generator::Replace(parts, _)) => parts.iter().collect(),
            Clause::Generate(..) => Vec::new(),
        }
    }

    /// The metavariable that it defines.
    pub fn defines(&self) -> Option<Slot> {
        match self {
            Clause::Let(slot, _) | Clause::Generate(slot, _) | Clause::Apply(slot, ..) => Some(*slot),
            _ => None,
        }
    }

    /// Whether it asks that something is not on the branch.
    pub fn asks_absence(&self) -> bool {
        matches!(self, Clause::OnBranch(_, false) | Clause::Unmatched(_) | Clause::Excluded(..))
    }

    /// Whether it looks at the branch, and not only at the premises.
    pub fn reads_branch(&self) -> bool {
        self.asks_absence()
            || matches!(self, Clause::OnBranch(..) | Clause::Generate(_, Generator::Branch | Generator::Term))
    }

    /// Whether it calls a Rust function of the user's.
    pub fn calls_rust(&self) -> bool {
        match self {
            Clause::Extern(number, _) => BuiltIn::numbered(*number).is_none(),
            Clause::Generate(_, Generator::Extern(..)) | Clause::Unify(_, _, Some(_)) => true,
            Clause::Excluded(_, clauses) => clauses.iter().any(Clause::calls_rust),
            _ => false,
        }
    }

    /// Whether it always succeeds, in exactly one way.
    pub fn is_certain(&self) -> bool {
        matches!(self, Clause::Let(..)) || matches!(self, Clause::Generate(_, generator) if generator.invents())
    }
}
