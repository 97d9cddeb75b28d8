//! New variables and Skolem terms, reused after backtracking so that the store of terms stays small.

use crate::branch::{Instance, Surroundings, Workspace};
use pgeon_core::rules::Generator;
use pgeon_core::term::{Sort, Term};
use rustc_hash::FxHashMap;

/// What a request must have in common with an earlier one to get the same symbol.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    /// The number of symbols that were in use at the time. No two symbols of one tableau have the same.
    age: usize,
    sort: Sort,
    /// The types of a Skolem symbol's arguments. A variable has no such list.
    args: Option<Vec<Sort>>,
}

/// The source of new symbols for the rules' generators.
#[derive(Default)]
pub(super) struct Pool {
    /// The number of symbols that the tableau uses. Lowering it frees the youngest.
    pub in_use: usize,
    /// The term that was made when each key was first asked for.
    terms: FxHashMap<Key, Term>,
    ages: FxHashMap<Term, usize>,
}

impl Pool {
    /// Whether a variable was handed out after the first `count` symbols. The problem's own variables were not.
    pub fn is_younger(&self, variable: Term, count: usize) -> bool {
        self.ages.get(&variable).is_some_and(|&age| age >= count)
    }

    fn take(&mut self, sort: Sort, args: Option<Vec<Sort>>, make: impl FnOnce() -> Term) -> Term {
        let age = self.in_use;
        let term = *self.terms.entry(Key { age, sort, args }).or_insert_with(make);
        self.ages.insert(term, age);
        self.in_use += 1;
        term
    }

    fn variable(&mut self, ws: &mut Workspace, sort: Sort) -> Term {
        self.take(sort, None, || ws.terms.fresh_variable(sort))
    }

    fn skolem_term(&mut self, ws: &mut Workspace, sort: Sort, args: &[Term]) -> Term {
        let sorts = args.iter().map(|&arg| ws.terms.sort(arg)).collect();
        // The symbol may have had other arguments when it was made.
        let first_use = self.take(sort, Some(sorts), || ws.terms.fresh_symbol(sort, args));
        ws.terms.app(ws.terms.head(first_use), args)
    }
}

/// The rules of this engine never read the branch, so the pool stands for an empty one.
impl Surroundings for Pool {
    fn contains(&self, _: Term) -> bool {
        false
    }

    fn formulas(&self) -> Vec<Term> {
        Vec::new()
    }

    fn supply(&mut self, ws: &mut Workspace, sort: Sort, generator: &Generator, instance: &Instance) -> Option<Term> {
        let args = match generator {
            Generator::Fresh => return Some(self.variable(ws, sort)),
            Generator::Skolem(body) => instance.skolem_arguments(ws, *body),
            Generator::Applied(args) => ws.rule(instance.rule).build_all(&mut ws.terms, args, &instance.env)?,
            Generator::Constant => Vec::new(),
            _ => return None,
        };
        Some(self.skolem_term(ws, sort, &args))
    }
}
