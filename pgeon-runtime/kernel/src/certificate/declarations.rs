//! The symbols and terms that a certificate declares, by their numbers.

use super::binders;
use super::line::Line;
use crate::terms::Store;
use crate::verdict::{Fault, Judged, reject, require};
use pgeon_core::calculus::Signature;
use pgeon_core::term::{Kind, Sort, Sym, Symbol, Term, Terms};
use rustc_hash::FxHashMap;

/// No formula has this many binders around a variable, and adding to an index below it cannot overflow.
const MOST_BINDERS: u32 = 1 << 24;
/// A group holds the formulas of one branch of a rule. Its short declaration must not take much memory.
const MOST_MEMBERS: u32 = 1 << 16;

pub struct Declarations {
    /// The symbols of the calculus and of the problem.
    known: FxHashMap<Symbol, Sym>,
    symbols: Vec<Sym>,
    terms: Vec<Term>,
}

impl Declarations {
    pub fn new(terms: &Terms) -> Self {
        let known = terms.symbols().iter().cloned().zip((0..).map(Sym)).collect();
        Declarations { known, symbols: Vec::new(), terms: Vec::new() }
    }

    pub fn symbol(&self, number: u32) -> Judged<Sym> {
        Ok(*self.symbols.get(number as usize).ok_or("the symbol is not declared")?)
    }

    pub fn terms(&self, numbers: &[u32]) -> Judged<Vec<Term>> {
        let term = |&number: &u32| match self.terms.get(number as usize) {
            Some(&term) => Ok(term),
            None => reject(format!("term {number} is not declared")),
        };
        numbers.iter().map(term).collect()
    }

    /// Terms that can stand on a branch.
    pub fn formulas(&self, store: &Store, numbers: &[u32]) -> Judged<Vec<Term>> {
        let formulas = self.terms(numbers)?;
        for &formula in &formulas {
            let has_main_type = store.terms.sort(formula) == store.calculus.signature.main;
            let is_formula = has_main_type || store.terms.kind(formula) == Kind::Group;
            require(is_formula && store.terms.is_closed(formula), "this is no formula")?;
        }
        Ok(formulas)
    }

    /// A connective and an atom must be there already. Any other symbol differs from all that are, whatever its name.
    pub(super) fn add_symbol(&mut self, store: &mut Store, line: &Line) -> Judged<()> {
        require(line.number(0)? as usize == self.symbols.len(), "symbols must be numbered in order")?;
        let signature = &store.calculus.signature;
        let sym = match line.keyword {
            "connective" => {
                let place = signature.symbols.iter().position(|symbol| symbol.name == line.name);
                Sym(place.ok_or_else(|| missing("calculus", line))? as u32)
            }
            "atom" => {
                let symbol = typed(signature, line, Kind::Problem)?;
                *self.known.get(&symbol).ok_or_else(|| missing("problem", line))?
            }
            "new" => store.terms.declare(typed(signature, line, Kind::New)?),
            "variable" => store.terms.declare(Symbol { args: Vec::new(), ..typed(signature, line, Kind::Variable)? }),
            "bound" => {
                let index = line.number(1)?;
                require(index < MOST_BINDERS, "the index of the bound variable is too large")?;
                let bound = store.terms.bound(index);
                store.terms.head(bound)
            }
            _ => store.terms.declare(group(signature, line)?),
        };
        self.symbols.push(sym);
        Ok(())
    }

    pub(super) fn add_term(&mut self, store: &mut Store, line: &Line) -> Judged<()> {
        require(line.number(0)? as usize == self.terms.len(), "terms must be numbered in order")?;
        let sym = self.symbol(line.number(1)?)?;
        let args = self.terms(line.list(2)?)?;
        require(are_arguments_of(&store.terms, sym, &args), "the term is ill-typed")?;
        let count_before = store.terms.count();
        let term = store.terms.app(sym, &args);
        // A term that is there already comes from the problem, or from rules applied to well-typed terms.
        if store.terms.count() > count_before && store.terms.is_closed(term) {
            binders::check(store, term)?;
        }
        self.terms.push(term);
        Ok(())
    }
}

fn missing(owner: &str, line: &Line) -> Fault {
    let name = &line.name;
    Fault::Wrong(format!("the {owner} has no symbol `{name}` of this type, so the certificate is not about it"))
}

/// Reads `"name" N | TYPE | TYPES`.
fn typed(signature: &Signature, line: &Line, kind: Kind) -> Judged<Symbol> {
    let sort = Sort(line.number(1)?);
    let args: Vec<Sort> = line.list(2)?.iter().copied().map(Sort).collect();
    let exists = |sort: &Sort| (sort.0 as usize) < signature.sorts.len() || *sort == Sort::OPAQUE;
    require(exists(&sort) && args.iter().all(exists), "the calculus has no such type")?;
    Ok(Symbol { name: line.name.clone(), kind, sort, args })
}

/// Reads `N | SIZE`. A group has a type that no rule can mention.
fn group(signature: &Signature, line: &Line) -> Judged<Symbol> {
    let size = line.number(1)?;
    require(size <= MOST_MEMBERS, "the group is too large")?;
    let args = vec![signature.main; size as usize];
    Ok(Symbol { name: String::new(), kind: Kind::Group, args, sort: Sort::OPAQUE })
}

/// A bound variable fits anywhere until its binder is known.
fn are_arguments_of(terms: &Terms, sym: Sym, args: &[Term]) -> bool {
    let sorts = &terms.symbol(sym).args;
    let fits = |(&arg, &sort): (&Term, &Sort)| terms.sort(arg) == sort || matches!(terms.kind(arg), Kind::Bound(_));
    args.len() == sorts.len() && args.iter().zip(sorts).all(fits)
}
