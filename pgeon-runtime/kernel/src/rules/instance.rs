//! An instance of a rule: what a step chooses of it, how its left side matches, and what its right side is.

use crate::terms::{Assignment, Store, Unifier};
use crate::verdict::{Judged, require};
use pgeon_core::rules::{Item, Rule, Tail};
use pgeon_core::term::Term;

/// All that a step chooses of its rule's instance. The kernel works the rest out.
pub struct Choices<'a> {
    pub premises: &'a [Term],
    /// One for each generator.
    pub values: &'a [Term],
    /// One list for each unifier.
    pub bindings: &'a [Vec<Term>],
    pub novelty: Novelty,
}

/// Who answers for the newness of a step's new symbols.
#[derive(Clone, Copy, PartialEq)]
pub enum Novelty {
    /// The generator does: nothing so far may mention them.
    Unmentioned,
    /// The caller has seen to it in another way.
    Established,
}

/// The values that make these formulas the premises of a rule, in their order.
pub fn match_premises(store: &mut Store, rule: &Rule, formulas: &[Term]) -> Judged<Option<Assignment>> {
    let premises = rule.premises();
    if premises.len() != formulas.len() {
        return Ok(None);
    }
    let mut assignment = Assignment::new(rule);
    for (premise, &formula) in premises.into_iter().zip(formulas) {
        if !assignment.matches(store, premise, formula)? {
            return Ok(None);
        }
    }
    Ok(Some(assignment))
}

/// The member that a formula gives to a tail, if the tail takes it. `□p` gives `p` to `□...X`.
pub fn member_of(store: &mut Store, tail: &Tail, formula: Term, assignment: &Assignment) -> Judged<Option<Term>> {
    let mut assignment = assignment.clone();
    if !assignment.matches(store, &tail.pattern, formula)? {
        return Ok(None);
    }
    let Some(member) = assignment[tail.slot] else { return Ok(None) };
    for (is_wanted, pattern) in &tail.constraints {
        if assignment.clone().matches(store, pattern, member)? != *is_wanted {
            return Ok(None);
        }
    }
    Ok(Some(member))
}

/// A rule with values for its metavariables.
#[derive(Clone)]
pub struct Instance<'r> {
    /// The rule.
    pub rule: &'r Rule,
    /// The values of its metavariables.
    pub assignment: Assignment,
    /// The substitutions that its `where` block has computed.
    pub unifiers: Vec<Unifier>,
}

impl Instance<'_> {
    /// The formulas of each branch of the right side, before rewriting. `members` has those of each tail.
    pub fn conclusions(mut self, store: &mut Store, members: &[Vec<Term>]) -> Judged<Vec<Vec<Term>>> {
        for fold in &self.rule.folds {
            let mut joined = self.assignment.build(store, &fold.last)?;
            for &member in members[fold.tail].iter().rev() {
                joined = store.terms.app(fold.sym, &[member, joined]);
            }
            self.assignment[fold.slot] = Some(joined);
        }
        let mut branches = Vec::new();
        for (number, items) in self.rule.right.iter().enumerate() {
            let Some(spread) = self.rule.spread.as_ref().filter(|spread| spread.branch == number) else {
                branches.push(self.branch(store, items, members)?);
                continue;
            };
            // With `each`, every member of the tail has a branch of its own, on which the tail is the other members.
            require(!members[spread.tail].is_empty(), "`each` needs a member")?;
            for place in 0..members[spread.tail].len() {
                let mut others = members.to_vec();
                let member = others[spread.tail].remove(place);
                let mut own = self.clone();
                require(own.assignment.matches(store, &spread.member, member)?, "a member does not fit")?;
                branches.push(own.branch(store, items, &others)?);
            }
        }
        Ok(branches)
    }

    fn branch(&mut self, store: &mut Store, items: &[Item], members: &[Vec<Term>]) -> Judged<Vec<Term>> {
        store.spend(members.iter().map(Vec::len).sum())?;
        let mut formulas = Vec::new();
        for item in items {
            match item {
                Item::Formula(pattern) => formulas.push(self.assignment.build(store, pattern)?),
                Item::Tail(tail, numbers, pattern) => {
                    let slot = self.rule.tails()[*tail].slot;
                    for &member in &members[*tail] {
                        self.assignment[slot] = Some(Unifier::apply_each(store, &self.unifiers, numbers, member)?);
                        formulas.push(self.assignment.build(store, pattern)?);
                    }
                }
            }
        }
        Ok(formulas)
    }
}
