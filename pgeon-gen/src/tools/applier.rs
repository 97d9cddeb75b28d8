//! Applies rules as the kernel reads them, for the tools that test a calculus.

use pgeon_core::calculus::Calculus;
use pgeon_core::limits::Limits;
use pgeon_core::rules::{Clause, Pattern, Rule, Tail};
use pgeon_core::term::{Term, Terms};
use pgeon_kernel::parts::{Assignment, Branch, Rewriter, Store, Unifier};
use pgeon_kernel::parts::{Conditions, Instance, Trust, match_premises, member_of};

/// Applies the rules of a calculus, one part of a rule at a time. The caller makes every choice.
///
/// A method gives `None` or `false` if the part does not apply, if a bound variable would leave its binder, or if the
/// rewrite rules do not terminate.
pub(super) struct Applier<'c> {
    store: Store<'c>,
    rewriter: Rewriter,
}

impl<'c> Applier<'c> {
    /// One that works on the terms of this store.
    pub fn new(calculus: &'c Calculus, terms: Terms) -> Self {
        Applier { store: Store::new(calculus, terms, &Limits::default()), rewriter: Rewriter::default() }
    }

    /// Its store.
    pub fn terms(&self) -> &Terms {
        &self.store.terms
    }

    /// Its store, to make terms in.
    pub fn terms_mut(&mut self) -> &mut Terms {
        &mut self.store.terms
    }

    /// Whether a term matches a pattern. Metavariables without a value get one.
    pub fn matches(&mut self, pattern: &Pattern, term: Term, assignment: &mut Assignment) -> bool {
        assignment.matches(&mut self.store, pattern, term).unwrap_or(false)
    }

    /// The instance of a pattern.
    pub fn build(&mut self, pattern: &Pattern, assignment: &Assignment) -> Option<Term> {
        assignment.build(&mut self.store, pattern).ok()
    }

    /// The normal form of a term under the rewrite rules.
    pub fn normalize(&mut self, term: Term) -> Option<Term> {
        self.rewriter.normalize(&mut self.store, term).ok()
    }

    /// A term under the unifiers with these numbers, one after another.
    pub fn substitute(&mut self, term: Term, unifiers: &[Unifier], numbers: &[usize]) -> Option<Term> {
        Unifier::apply_each(&mut self.store, unifiers, numbers, term).ok()
    }

    /// The values that make these formulas the premises of a rule.
    pub fn premises(&mut self, rule: &Rule, formulas: &[Term]) -> Option<Assignment> {
        match_premises(&mut self.store, rule, formulas).ok()?
    }

    /// Whether a clause holds on a branch. It must be no generator, and may neither compute nor apply a unifier.
    pub fn holds(&mut self, clause: &Clause, assignment: &mut Assignment, branch: &[Term]) -> bool {
        let branch = &Branch::new(self.store.calculus, branch);
        let trust = &mut Trust::default();
        let mut conditions = Conditions { store: &mut self.store, rewriter: &mut self.rewriter, trust, branch };
        conditions.holds(clause, assignment).unwrap_or(false)
    }

    /// What a tail's metavariable stands for in a formula that the tail takes.
    pub fn member(&mut self, tail: &Tail, formula: Term, assignment: &Assignment) -> Option<Term> {
        member_of(&mut self.store, tail, formula, assignment).ok()?
    }

    /// The formulas of each branch of a rule's right side, before rewriting. `members` has those of each tail.
    pub fn conclusions(
        &mut self,
        rule: &Rule,
        assignment: &Assignment,
        members: &[Vec<Term>],
        unifiers: &[Unifier],
    ) -> Option<Vec<Vec<Term>>> {
        let instance = Instance { rule, assignment: assignment.clone(), unifiers: unifiers.to_vec() };
        instance.conclusions(&mut self.store, members).ok()
    }
}
