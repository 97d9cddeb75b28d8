//! The two sides of a rule: matching its premises and tails, and building its conclusions.

use crate::fault::{Judged, reject, require};
use crate::terms::{Assignment, Store, Unifier};
use pgeon_core::rules::{Item, Rule, Tail};
use pgeon_core::term::Term;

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

/// The same for a step which says that they are.
pub fn require_premises(store: &mut Store, rule: &Rule, formulas: &[Term]) -> Judged<Assignment> {
    match match_premises(store, rule, formulas)? {
        Some(assignment) => Ok(assignment),
        None => reject(format!("the premises are not those of the rule `{}`", rule.name)),
    }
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

/// The formulas of each branch of the right side, before rewriting. `members` has those of each tail.
pub fn build_conclusions(
    store: &mut Store,
    rule: &Rule,
    mut assignment: Assignment,
    members: &[Vec<Term>],
    unifiers: &[Unifier],
) -> Judged<Vec<Vec<Term>>> {
    for fold in &rule.folds {
        let mut joined = assignment.build(store, &fold.last)?;
        for &member in members[fold.tail].iter().rev() {
            joined = store.terms.app(fold.sym, &[member, joined]);
        }
        assignment[fold.slot] = Some(joined);
    }
    let right_side = RightSide { rule, unifiers };
    let mut branches = Vec::new();
    for (number, items) in rule.right.iter().enumerate() {
        match &rule.spread {
            // With `each`, every member of the tail has a branch of its own, on which the tail is the other members.
            Some(spread) if spread.branch == number => {
                require(!members[spread.tail].is_empty(), "`each` needs a member")?;
                for place in 0..members[spread.tail].len() {
                    let mut others = members.to_vec();
                    let member = others[spread.tail].remove(place);
                    let mut own = assignment.clone();
                    require(own.matches(store, &spread.member, member)?, "a member does not fit")?;
                    branches.push(right_side.branch(store, items, &mut own, &others)?);
                }
            }
            _ => branches.push(right_side.branch(store, items, &mut assignment, members)?),
        }
    }
    Ok(branches)
}

struct RightSide<'a> {
    rule: &'a Rule,
    unifiers: &'a [Unifier],
}

impl RightSide<'_> {
    fn branch(
        &self,
        store: &mut Store,
        items: &[Item],
        assignment: &mut Assignment,
        members: &[Vec<Term>],
    ) -> Judged<Vec<Term>> {
        store.spend(members.iter().map(Vec::len).sum())?;
        let mut formulas = Vec::new();
        for item in items {
            match item {
                Item::Formula(pattern) => formulas.push(assignment.build(store, pattern)?),
                Item::Tail(tail, numbers, pattern) => {
                    let slot = self.rule.tails()[*tail].slot;
                    for &member in &members[*tail] {
                        assignment[slot] = Some(Unifier::apply_each(store, self.unifiers, numbers, member)?);
                        formulas.push(assignment.build(store, pattern)?);
                    }
                }
            }
        }
        Ok(formulas)
    }
}
