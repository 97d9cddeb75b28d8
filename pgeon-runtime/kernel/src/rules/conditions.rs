//! The side conditions of a rule: those clauses of its `where` block that leave nothing to choose.

use super::built_in;
use super::trust::Trust;
use crate::terms::{Assignment, Branch, Rewriter, Store};
use crate::verdict::{Judged, if_buildable};
use pgeon_core::rules::{BuiltIn, Clause, Pattern};
use pgeon_core::term::Term;

/// Evaluates conditions on one branch.
pub struct Conditions<'a, 'c> {
    /// The terms.
    pub store: &'a mut Store<'c>,
    /// A formula is looked for in its normal form.
    pub rewriter: &'a mut Rewriter,
    /// What the proof has relied on so far.
    pub trust: &'a mut Trust,
    /// The branch that the rule is applied to.
    pub branch: &'a Branch,
}

impl Conditions<'_, '_> {
    /// Whether a clause holds. A definition gives its metavariable a value.
    pub fn holds(&mut self, clause: &Clause, assignment: &mut Assignment) -> Judged<bool> {
        match clause {
            Clause::Extern(number, args) => self.extern_holds(*number, args, assignment),
            Clause::OnBranch(pattern, is_wanted) => {
                let formula = assignment.build(self.store, pattern)?;
                let formula = self.rewriter.normalize(self.store, formula)?;
                Ok(self.branch.contains(formula) == *is_wanted)
            }
            Clause::Unmatched(pattern) => Ok(!self.has_match(std::slice::from_ref(pattern), &[], assignment, &[])?),
            Clause::Excluded(patterns, clauses) => Ok(!self.has_match(patterns, clauses, assignment, &[])?),
            _ => assignment.satisfies(self.store, clause),
        }
    }

    /// A condition with `@`. The kernel evaluates a built-in one. It cannot run a user's Rust function, so there it takes
    /// the step's word, and the verdict says so.
    fn extern_holds(&mut self, number: usize, args: &[Pattern], assignment: &Assignment) -> Judged<bool> {
        let Some(condition) = BuiltIn::numbered(number) else {
            self.trust.function(&self.store.calculus.externs[number]);
            return Ok(true);
        };
        let args: Vec<Term> = args.iter().map(|arg| assignment.build(self.store, arg)).collect::<Judged<_>>()?;
        built_in::holds(self.store, condition, &args)
    }

    /// Whether formulas of the branch, beside those `taken`, match what is `wanted` and then pass the `tests`.
    fn has_match(&mut self, wanted: &[Pattern], tests: &[Clause], so_far: &Assignment, taken: &[Term]) -> Judged<bool> {
        self.store.spend(self.branch.counted().len())?;
        let Some((pattern, later)) = wanted.split_first() else {
            return self.all_hold(tests, so_far.clone());
        };
        for (formula, copies) in self.branch.counted() {
            let copies_taken = taken.iter().filter(|&&other| other == formula).count();
            let mut extended = so_far.clone();
            if copies_taken < copies
                && extended.matches(self.store, pattern, formula)?
                && self.has_match(later, tests, &extended, &[taken, &[formula]].concat())?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn all_hold(&mut self, clauses: &[Clause], mut assignment: Assignment) -> Judged<bool> {
        for clause in clauses {
            if if_buildable(self.holds(clause, &mut assignment))? != Some(true) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
