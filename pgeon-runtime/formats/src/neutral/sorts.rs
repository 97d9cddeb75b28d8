//! Several sorts in a calculus that has one.
//!
//! Each quantifier is restricted to a predicate for its sort, and axioms say that sorts are not empty and that
//! functions respect them. Both theorems and non-theorems stay so.

use super::translator::Translator;
use super::{BOOLEAN, INDIVIDUAL, Name, Neutral, NodeId, Op};
use crate::cursor::Parsed;
use pgeon_core::calculus::Input;
use pgeon_core::term::Term;

/// The sorts that are quantified over, if there is more than one in the problem.
pub(super) fn guarded(neutral: &Neutral) -> Vec<Name> {
    let quantified = quantified(neutral);
    match quantified[..] {
        [only] if is_only_sort(neutral, only) => Vec::new(),
        _ => quantified,
    }
}

/// The sort of all terms and variables of a problem, unless it has several.
pub(crate) fn only_sort(neutral: &Neutral) -> Option<Name> {
    let candidate = match quantified(neutral)[..] {
        [] => declared(neutral).next().unwrap_or(INDIVIDUAL),
        [only] => only,
        _ => return None,
    };
    is_only_sort(neutral, candidate).then_some(candidate)
}

/// The sorts that are quantified over, each once.
fn quantified(neutral: &Neutral) -> Vec<Name> {
    let bound = neutral.nodes.iter().filter_map(|node| match node.op {
        Op::Quantifier(_, variable) => Some(neutral.variables[variable as usize]),
        _ => None,
    });
    let mut seen = rustc_hash::FxHashSet::default();
    bound.chain(neutral.has_clauses.then_some(INDIVIDUAL)).filter(|&sort| seen.insert(sort)).collect()
}

/// The sorts of terms that declarations mention, with repetitions.
fn declared(neutral: &Neutral) -> impl Iterator<Item = Name> {
    let mentioned = neutral.declarations.values().flat_map(|declared| declared.args.iter().chain([&declared.result]));
    mentioned.copied().filter(|&sort| sort != BOOLEAN)
}

/// Whether the problem's symbols take and give terms of no other sort. One without a declaration has individuals.
fn is_only_sort(neutral: &Neutral, sort: Name) -> bool {
    let is_undeclared = |id: &NodeId| match neutral.node(*id).op {
        Op::Symbol(name) | Op::Object(name) => !neutral.declarations.contains_key(&name),
        _ => false,
    };
    let takes_terms = |id: &NodeId| match neutral.node(*id).op {
        Op::Symbol(_) | Op::Distinct | Op::Mapped(Input::Equal) => true,
        // These may hold formulas too, which at worst costs guards that are not needed.
        op => matches!(op, Op::Conditional | Op::Let | Op::Definition(_) | Op::Defined(_)),
    };
    let mut terms = (0..neutral.nodes.len() as NodeId).filter(takes_terms).flat_map(|id| neutral.args(id));
    declared(neutral).all(|other| other == sort) && (sort == INDIVIDUAL || !terms.any(is_undeclared))
}

impl Translator<'_, '_> {
    /// The formula that says that `term` has the sort, if the sort needs one.
    pub(super) fn guard(&mut self, sort: Name, term: Term) -> Option<Term> {
        self.guarded.contains(&sort).then(|| self.predicate(&format!("$is_{}", self.neutral.text(sort)), &[term]))
    }

    pub(super) fn sort_axioms(&mut self) -> Parsed<()> {
        let neutral = self.neutral;
        for sort in self.guarded.clone() {
            let witness = self.function(&format!("$some_{}", neutral.text(sort)), &[]);
            let axiom = self.guard(sort, witness);
            axiom.map_or(Ok(()), |axiom| self.assume(format!("{}_is_inhabited", neutral.text(sort)), axiom))?;
        }
        for (name, arity) in std::mem::take(&mut self.functions) {
            let args: Vec<Term> =
                (0..arity as u32).rev().map(|index| self.assembly.problem.terms.bound(index)).collect();
            let value = self.function(neutral.text(name), &args);
            let Some(mut axiom) = self.guard(self.result_of(name), value) else { continue };
            // Arguments of another sort give a value that no formula asks about, so they need no guard.
            for _ in 0..arity {
                axiom = self.connective(Input::Forall, &[axiom, axiom])?;
            }
            self.assume(format!("sort_of_{}", neutral.text(name)), axiom)?;
        }
        Ok(())
    }

    /// The sort of a function's values.
    pub(super) fn result_of(&self, function: Name) -> Name {
        self.neutral.declarations.get(&function).map_or(INDIVIDUAL, |declared| declared.result)
    }
}
