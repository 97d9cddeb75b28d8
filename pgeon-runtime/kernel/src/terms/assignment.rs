//! Values for the metavariables of a rule: how matching finds them, and what is built from them.

use super::store::Store;
use crate::verdict::{Fault, Judged, if_buildable, reject};
use pgeon_core::rules::{Clause, Pattern, Rebind, Rule, Slot};
use pgeon_core::term::{Kind, Term};
use rustc_hash::FxHashMap;
use std::ops::{Index, IndexMut};

/// The values that the metavariables of a rule have so far. It is indexed by their slots.
#[derive(Clone, Debug, Default)]
pub struct Assignment(Vec<Option<Term>>);

impl Index<Slot> for Assignment {
    type Output = Option<Term>;

    fn index(&self, slot: Slot) -> &Option<Term> {
        &self.0[slot]
    }
}

impl IndexMut<Slot> for Assignment {
    fn index_mut(&mut self, slot: Slot) -> &mut Option<Term> {
        &mut self.0[slot]
    }
}

impl Assignment {
    /// No metavariable of the rule has a value yet.
    pub fn new(rule: &Rule) -> Self {
        Assignment(vec![None; rule.metas.len()])
    }

    /// Whether a term is an instance of a pattern. Metavariables without a value get one, even if the answer is no.
    pub fn matches(&mut self, store: &mut Store, pattern: &Pattern, term: Term) -> Judged<bool> {
        match pattern {
            Pattern::Wild => Ok(true),
            Pattern::Bound(index) => Ok(store.terms.kind(term) == Kind::Bound(*index)),
            Pattern::Meta(slot, rebind) => match if_buildable(self.rebind(store, term, rebind))? {
                Some(value) => Ok(*self[*slot].get_or_insert(value) == value),
                None => Ok(false),
            },
            Pattern::App(sym, _) if store.terms.head(term) != *sym => Ok(false),
            Pattern::App(_, patterns) => {
                for (place, pattern) in patterns.iter().enumerate() {
                    let arg = store.terms.args(term)[place];
                    if !self.matches(store, pattern, arg)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
        }
    }

    /// The instance of a pattern.
    pub fn build(&self, store: &mut Store, pattern: &Pattern) -> Judged<Term> {
        match pattern {
            Pattern::Wild => Err(Fault::Unbuildable),
            Pattern::Bound(index) => Ok(store.terms.bound(*index)),
            Pattern::Meta(slot, rebind) => self.rebind(store, self[*slot].ok_or(Fault::Unbuildable)?, rebind),
            Pattern::App(sym, patterns) => {
                let args = self.build_all(store, patterns)?;
                Ok(store.terms.app(*sym, &args))
            }
        }
    }

    /// The instances of several patterns.
    pub fn build_all(&self, store: &mut Store, patterns: &[Pattern]) -> Judged<Vec<Term>> {
        patterns.iter().map(|pattern| self.build(store, pattern)).collect()
    }

    /// Whether a clause holds that speaks of these values alone. One that defines metavariables gives them their
    /// values.
    pub(crate) fn satisfies(&mut self, store: &mut Store, clause: &Clause) -> Judged<bool> {
        match clause {
            Clause::Let(slot, pattern) => {
                let value = self.build(store, pattern)?;
                Ok(self[*slot].replace(value).is_none())
            }
            Clause::Same(left, right, wanted) => {
                let are_same = self.build(store, left)? == self.build(store, right)?;
                Ok(are_same == *wanted)
            }
            Clause::Atom(subject, wanted) => {
                let subject = self.build(store, subject)?;
                Ok(store.terms.is_atom(subject) == *wanted)
            }
            Clause::Matches(subject, pattern, wanted) => {
                let subject = self.build(store, subject)?;
                Ok(self.clone().matches(store, pattern, subject)? == *wanted)
            }
            Clause::Bind(slot, pattern) => match self[*slot] {
                Some(value) => self.matches(store, pattern, value),
                None => Ok(false),
            },
            Clause::Scoped(pattern) => Ok(if_buildable(self.build(store, pattern))?.is_some()),
            _ => reject("a rule has a clause where the kernel cannot check it"),
        }
    }

    /// Moves a term from under some binders to under others.
    fn rebind(&self, store: &mut Store, term: Term, rebind: &Option<Rebind>) -> Judged<Term> {
        let Some(rebind) = rebind else { return Ok(term) };
        let mut targets = Vec::new();
        for target in &rebind.targets {
            targets.push(match target {
                Some(pattern) => if_buildable(self.build(store, pattern))?,
                None => None,
            });
        }
        Move::new(&targets, rebind.depth).apply(store, term, 0)
    }
}

/// Substitution for de Bruijn indices: it takes a term from under some old binders, and puts it under some new ones.
struct Move<'t> {
    /// What the variable of each old binder becomes, innermost first. One without a target must not occur.
    targets: &'t [Option<Term>],
    new_binders: u32,
    /// The result for each part and number of binders above it, so that a part that is shared is visited once.
    done: FxHashMap<(Term, u32), Term>,
}

impl<'t> Move<'t> {
    fn new(targets: &'t [Option<Term>], new_binders: u32) -> Self {
        Move { targets, new_binders, done: FxHashMap::default() }
    }

    /// `term` is a part of what is moved, and stands under `inner` binders that move with it.
    fn apply(&mut self, store: &mut Store, term: Term, inner: u32) -> Judged<Term> {
        if store.terms.is_closed(term) {
            return Ok(term);
        }
        if let Some(&known) = self.done.get(&(term, inner)) {
            return Ok(known);
        }
        let moved = match store.terms.kind(term) {
            Kind::Bound(index) if index >= inner => self.variable(store, index, inner)?,
            Kind::Binder(_) => store.map_args(term, |store, body| self.apply(store, body, inner + 1))?,
            _ => store.map_args(term, |store, arg| self.apply(store, arg, inner))?,
        };
        self.done.insert((term, inner), moved);
        Ok(moved)
    }

    /// What a variable becomes whose binder does not move with it.
    fn variable(&self, store: &mut Store, index: u32, inner: u32) -> Judged<Term> {
        match self.targets.get((index - inner) as usize) {
            // The target comes to stand under the inner binders, which must not capture its variables.
            Some(Some(target)) => Move::new(&[], inner).apply(store, *target, 0),
            Some(None) => Err(Fault::Unbuildable),
            None => Ok(store.terms.bound(index - self.targets.len() as u32 + self.new_binders)),
        }
    }
}
