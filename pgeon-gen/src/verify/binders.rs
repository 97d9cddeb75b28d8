//! The types of bound variables. A certificate declares one by its index alone, and it takes the type of whichever binder
//! comes to stand above it. So it can be checked only once a term is closed.

use super::interpret::Interpreter;
use super::{Judged, require};
use pgeon_runtime::deep;
use pgeon_runtime::term::{Kind, Sort, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// Stands for a list of the types of binders. Equal lists have the same number, and the empty one has 0.
type Context = usize;

#[derive(Default)]
struct Walk {
    /// The types of the binders above the term at hand, innermost last.
    binders: Vec<Sort>,
    /// What each context becomes under one more binder.
    contexts: FxHashMap<(Context, Sort), Context>,
    visited: FxHashSet<(Term, Context)>,
}

/// Checks that each bound variable of a closed term stands where the type of its binder is wanted. The closed parts of
/// the term have been checked before.
pub(super) fn check(interpreter: &mut Interpreter, term: Term) -> Judged<()> {
    if matches!(interpreter.terms.kind(term), Kind::Binder(_)) {
        Walk::default().visit(interpreter, term, 0)?;
    }
    Ok(())
}

impl Walk {
    fn visit(&mut self, interpreter: &mut Interpreter, term: Term, mut context: Context) -> Judged<()> {
        interpreter.spend(1)?;
        let depth = self.binders.len();
        if let Kind::Binder(sort) = interpreter.terms.kind(term) {
            let unused = self.contexts.len() + 1;
            context = *self.contexts.entry((context, sort)).or_insert(unused);
            self.binders.push(sort);
        }
        for place in 0..interpreter.terms.args(term).len() {
            let terms = &interpreter.terms;
            let arg = terms.args(term)[place];
            if let Kind::Bound(index) = terms.kind(arg) {
                let wanted = terms.symbol(terms.head(term)).args.get(place);
                let bound = self.binders.iter().nth_back(index as usize);
                require(bound == wanted, "the term is ill-typed: a bound variable has another type than its binder")?;
            } else if !terms.is_closed(arg) && self.visited.insert((arg, context)) {
                deep(|| self.visit(interpreter, arg, context))?;
            }
        }
        self.binders.truncate(depth);
        Ok(())
    }
}
