//! Hash-consed terms. Equal terms have equal ids, and bound variables are de Bruijn indices, so
//! equality up to renaming is a comparison of two integers.

mod enumerate;
mod latex;
mod notation;
mod print;
mod substitute;
mod wording;

pub use enumerate::Herbrand;
pub use latex::signs_of;
pub use latex::{latex_math, latex_name, latex_text, sign_name};
pub use notation::{Associativity, Form, Notation, Piece, is_name_char};
pub use print::{Printer, Style};
pub use print::{continues_name, quote};
pub use substitute::Substitution;
pub use wording::{PLAIN_FUNCTIONS, PLAIN_RELATIONS, Wording};

use hashbrown::HashTable;
use rustc_hash::{FxHashMap, FxHashSet, FxHasher};
use std::any::Any;
use std::hash::Hasher;
use std::sync::Arc;

/// A term or formula in a [`Terms`] store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

/// A symbol. The calculus's own come first, in the order of their declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Sym(pub u32);

/// A type of the calculus, by its place among the declared types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Sort(pub u32);

impl Term {
    /// No term of any store.
    #[doc(hidden)]
    pub const NONE: Term = Term(u32::MAX);

    /// The term with this place in its store.
    #[doc(hidden)]
    #[inline]
    pub const fn at(index: u32) -> Term {
        Term(index)
    }

    /// Its place in its store.
    #[doc(hidden)]
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Sort {
    /// The type of things that no rule can mention, such as the arguments of atoms in a calculus without terms.
    pub const OPAQUE: Sort = Sort(u32::MAX);
}

/// Where a symbol comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// A `function` of the calculus.
    Connective,
    /// A `binder` of the calculus, with the type of its variable.
    Binder(Sort),
    /// An atom, predicate or function of the problem.
    Problem,
    /// A Skolem symbol or fresh constant.
    New,
    /// A free variable, which unification may bind.
    Variable,
    /// A bound variable: the number of binders between it and its own.
    Bound(u32),
    /// Several formulas that enter a branch together; the learning engine's name for an alternative.
    Group,
}

/// A symbol's declaration.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Symbol {
    /// The name as the user wrote it.
    pub name: String,
    /// Where it comes from.
    pub kind: Kind,
    /// The types of its arguments.
    pub args: Vec<Sort>,
    /// The type of its result.
    pub sort: Sort,
}

#[derive(Clone, Copy)]
struct Node {
    sym: Sym,
    start: u32,
    arity: u32,
    size: u32,
    /// One more than the largest index of a bound variable whose binder is outside the term.
    loose: u32,
    has_variable: bool,
}

/// The store of all symbols and terms of one problem.
#[derive(Clone, Default)]
pub struct Terms {
    symbols: Vec<Symbol>,
    nodes: Vec<Node>,
    args: Vec<Term>,
    table: HashTable<(u32, Term)>,
    bound: FxHashMap<u32, Term>,
    made: u32,
    /// The name and text of each TPTP file that the terms were read from, for a derivation to quote.
    #[doc(hidden)]
    pub files: Vec<(Arc<str>, Arc<str>)>,
    /// How the problem was worded, for printing it the same way.
    #[doc(hidden)]
    pub wording: Arc<Wording>,
    /// Nothing in Pgeon reads this. While a calculus runs, it has what a program has put in its signature's `code`.
    #[doc(hidden)]
    pub code: Option<&'static (dyn Any + Send + Sync)>,
}

fn hash(sym: Sym, args: &[Term]) -> u32 {
    let mut hasher = FxHasher::default();
    hasher.write_u32(sym.0);
    args.iter().for_each(|arg| hasher.write_u32(arg.0));
    hasher.finish() as u32
}

/// The table takes its tags from a hash's high bits and its slots from the low ones.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Terms {
    /// A store that knows these symbols and no terms.
    pub fn new(symbols: &[Symbol]) -> Self {
        Terms { symbols: symbols.to_vec(), ..Terms::default() }
    }

    /// Adds a symbol that differs from all others, whatever its name.
    pub fn declare(&mut self, symbol: Symbol) -> Sym {
        self.symbols.push(symbol);
        Sym(self.symbols.len() as u32 - 1)
    }

    /// The declaration of a symbol.
    #[inline]
    pub fn symbol(&self, sym: Sym) -> &Symbol {
        &self.symbols[sym.0 as usize]
    }

    /// All symbols so far.
    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    /// The number of terms so far.
    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    /// The term `sym(args)`.
    pub fn app(&mut self, sym: Sym, args: &[Term]) -> Term {
        let code = hash(sym, args);
        let same = |&(other, term): &(u32, Term)| other == code && self.head(term) == sym && self.args(term) == args;
        if let Some(&(_, term)) = self.table.find(spread(code), same) {
            return term;
        }
        let (start, arity) = (self.args.len() as u32, args.len() as u32);
        let mut node = Node { sym, start, arity, size: 1, loose: 0, has_variable: false };
        for arg in args {
            let inner = self.nodes[arg.index()];
            node.size = node.size.saturating_add(inner.size);
            node.loose = node.loose.max(inner.loose);
            node.has_variable |= inner.has_variable;
        }
        match self.symbol(sym).kind {
            Kind::Binder(_) => node.loose = node.loose.saturating_sub(1),
            Kind::Bound(index) => node.loose = index.saturating_add(1),
            Kind::Variable => node.has_variable = true,
            _ => {}
        }
        let term = Term(self.nodes.len() as u32);
        self.nodes.push(node);
        self.args.extend_from_slice(args);
        self.table.insert_unique(spread(code), (code, term), |entry| spread(entry.0));
        term
    }

    /// The bound variable whose binder is `index` binders further out.
    pub fn bound(&mut self, index: u32) -> Term {
        if let Some(&term) = self.bound.get(&index) {
            return term;
        }
        let kind = Kind::Bound(index);
        let sym = self.declare(Symbol { name: String::new(), kind, args: Vec::new(), sort: Sort::OPAQUE });
        let term = self.app(sym, &[]);
        self.bound.insert(index, term);
        term
    }

    /// A free variable that occurs nowhere yet.
    pub fn fresh_variable(&mut self, sort: Sort) -> Term {
        self.made += 1;
        let name = format!("X{}", self.made);
        let sym = self.declare(Symbol { name, kind: Kind::Variable, args: Vec::new(), sort });
        self.app(sym, &[])
    }

    /// A symbol that occurs nowhere yet, applied to `args`.
    pub fn fresh_symbol(&mut self, sort: Sort, args: &[Term]) -> Term {
        self.made += 1;
        let sorts = args.iter().map(|&arg| self.sort(arg)).collect();
        let sym = self.declare(Symbol { name: format!("sk{}", self.made), kind: Kind::New, args: sorts, sort });
        self.app(sym, args)
    }

    /// The problem's constants of a type, in the order in which it mentions them.
    pub fn names(&mut self, sort: Sort) -> Vec<Term> {
        let is_name = |symbol: &Symbol| symbol.kind == Kind::Problem && symbol.sort == sort && symbol.args.is_empty();
        let symbols: Vec<u32> =
            (0..).zip(self.symbols()).filter(|(_, symbol)| is_name(symbol)).map(|(sym, _)| sym).collect();
        symbols.into_iter().map(|sym| self.app(Sym(sym), &[])).collect()
    }

    /// What `@names` joins: those constants, and then the problem's own compound terms of the type, such as `boss(a)`.
    pub fn names_in(&mut self, sort: Sort, problem: &[Term]) -> Vec<Term> {
        let mut compound = self.subterms(problem, |_| true);
        compound.retain(|&term| {
            self.kind(term) == Kind::Problem
                && self.sort(term) == sort
                && self.is_closed(term)
                && !self.args(term).is_empty()
        });
        [self.names(sort), compound].concat()
    }

    /// The outermost symbol.
    #[inline]
    pub fn head(&self, term: Term) -> Sym {
        self.nodes[term.index()].sym
    }

    /// The arguments; a binder has one, its body.
    #[inline]
    pub fn args(&self, term: Term) -> &[Term] {
        let node = &self.nodes[term.index()];
        &self.args[node.start as usize..][..node.arity as usize]
    }

    /// The arguments of `term`, if its head is `sym`.
    #[inline]
    pub fn split<const N: usize>(&self, term: Term, sym: Sym) -> Option<[Term; N]> {
        if self.head(term) == sym { self.args(term).try_into().ok() } else { None }
    }

    /// Where the outermost symbol comes from.
    #[inline]
    pub fn kind(&self, term: Term) -> Kind {
        self.symbol(self.head(term)).kind
    }

    /// The term's type.
    pub fn sort(&self, term: Term) -> Sort {
        self.symbol(self.head(term)).sort
    }

    /// The number of symbols in the term when written out, or `u32::MAX` if there are more.
    pub fn size(&self, term: Term) -> u32 {
        self.nodes[term.index()].size
    }

    /// Whether every bound variable in the term has its binder in the term.
    pub fn is_closed(&self, term: Term) -> bool {
        self.loose(term) == 0
    }

    /// The number of binders outside the term that its variables reach.
    #[doc(hidden)]
    pub fn loose(&self, term: Term) -> u32 {
        self.nodes[term.index()].loose
    }

    /// Whether a free variable occurs in the term.
    #[inline]
    pub fn has_variable(&self, term: Term) -> bool {
        self.nodes[term.index()].has_variable
    }

    /// Whether the outermost symbol is none of the calculus's own.
    pub fn is_atom(&self, term: Term) -> bool {
        !matches!(self.kind(term), Kind::Connective | Kind::Binder(_))
    }

    /// The different subterms of `roots`, each before its arguments, without entering those that `enter` refuses.
    pub fn subterms(&self, roots: &[Term], enter: impl Fn(Term) -> bool) -> Vec<Term> {
        let mut stack: Vec<Term> = roots.iter().rev().copied().collect();
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        while let Some(term) = stack.pop() {
            if enter(term) && seen.insert(term) {
                found.push(term);
                stack.extend(self.args(term).iter().rev());
            }
        }
        found
    }

    /// The free variables of `roots`, from left to right.
    pub fn variables(&self, roots: &[Term]) -> Vec<Term> {
        let mut found = self.subterms(roots, |term| self.has_variable(term));
        found.retain(|&term| self.kind(term) == Kind::Variable);
        found
    }

    /// `term` with `change` applied to each of its arguments.
    #[doc(hidden)]
    pub fn map_args<E>(
        &mut self,
        term: Term,
        mut change: impl FnMut(&mut Terms, Term) -> Result<Term, E>,
    ) -> Result<Term, E> {
        let mut args: smallvec::SmallVec<[Term; 4]> = smallvec::SmallVec::from_slice(self.args(term));
        for arg in &mut args {
            *arg = crate::deep(|| change(self, *arg))?;
        }
        if self.args(term) == &args[..] {
            return Ok(term);
        }
        let changed = self.app(self.head(term), &args);
        self.keep_variable_name(term, changed);
        Ok(changed)
    }
}
