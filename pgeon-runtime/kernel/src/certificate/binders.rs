//! The types of bound variables. A certificate declares one by its index alone, and it takes the type of whichever
//! binder comes to stand above it. So it can be checked only once a term is closed.

use crate::terms::Store;
use crate::verdict::{Judged, require};
use pgeon_core::deep;
use pgeon_core::term::{Kind, Sort, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// Stands for a list of the types of binders. Equal lists have the same number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Scope(usize);

const OUTSIDE_ALL_BINDERS: Scope = Scope(0);

#[derive(Default)]
struct Walk {
    /// The types of the binders above the term at hand, innermost last.
    binders: Vec<Sort>,
    /// What each scope becomes under one more binder.
    scopes: FxHashMap<(Scope, Sort), Scope>,
    visited: FxHashSet<(Term, Scope)>,
}

/// Checks that each bound variable of a closed term stands where the type of its binder is wanted. The closed parts of
/// the term have been checked before.
pub(super) fn check(store: &mut Store, term: Term) -> Judged<()> {
    if matches!(store.terms.kind(term), Kind::Binder(_)) {
        Walk::default().visit(store, term, OUTSIDE_ALL_BINDERS)?;
    }
    Ok(())
}

impl Walk {
    fn visit(&mut self, store: &mut Store, term: Term, mut scope: Scope) -> Judged<()> {
        store.spend(1)?;
        let depth = self.binders.len();
        if let Kind::Binder(sort) = store.terms.kind(term) {
            let unused = Scope(self.scopes.len() + 1);
            scope = *self.scopes.entry((scope, sort)).or_insert(unused);
            self.binders.push(sort);
        }
        for place in 0..store.terms.args(term).len() {
            let terms = &store.terms;
            let arg = terms.args(term)[place];
            if let Kind::Bound(index) = terms.kind(arg) {
                let wanted = terms.symbol(terms.head(term)).args.get(place);
                let bound = self.binders.iter().nth_back(index as usize);
                require(bound == wanted, "the term is ill-typed: a bound variable has another type than its binder")?;
            } else if !terms.is_closed(arg) && self.visited.insert((arg, scope)) {
                deep(|| self.visit(store, arg, scope))?;
            }
        }
        self.binders.truncate(depth);
        Ok(())
    }
}
