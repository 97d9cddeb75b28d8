//! Clauses that come straight from a rule.

use super::proof::Proof;
use super::steps::Step;
use crate::certificate::Line;
use crate::rules::{Choices, Novelty};
use crate::terms::Branch;
use crate::verdict::{Judged, reject, require};
use pgeon_core::term::{Kind, Term, Terms};

/// `rule "name" STEP | VALUES`: an instance of a rule, with one conclusion from each of its branches.
///
/// The rule applies on every branch that has the step's premises, since its conditions ask for nothing to be absent.
/// Each branch that it makes has all of the rule's formulas for that branch, and so the one that the step has picked.
pub fn rule(proof: &mut Proof, line: &Line, step: &Step, values: &[Term]) -> Judged<()> {
    let rule = proof.rule_of(line, step, values)?;
    let checker = &mut *proof.checker;
    let premises = &step.premises[..rule.premises().len()];
    // A clause binds no variable. If its rule unifies two terms, they must be equal already.
    let bindings: &[Vec<Term>] = if rule.unifies() { &[Vec::new()] } else { &[] };
    let mut choices = Choices { premises, values, bindings, novelty: Novelty::Unmentioned };
    choices.novelty = proof.witnesses.introduce(&checker.store.terms, proof.steps.next_id(), rule, &choices);
    let branch = Branch::new(checker.store.calculus, &step.premises);
    let instance = checker.instance(rule, &branch, &choices)?;
    let branches = checker.conclusions(instance, &[])?;

    let terms = &checker.store.terms;
    if let Some(schemata) = &mut proof.schemata {
        schemata.add_step(terms, rule, step, values, &branches.concat())?;
    }
    let has_one_for_each = branches.len() == step.conclusions.len();
    let mut picks = branches.iter().zip(&step.conclusions);
    if !has_one_for_each || !picks.all(|(formulas, &conclusion)| is_among(terms, conclusion, formulas)) {
        return reject(format!("the conclusions are not those of the rule `{}`", rule.name));
    }
    Ok(())
}

/// Whether a conclusion is one of these formulas, or a group of them.
fn is_among(terms: &Terms, conclusion: Term, formulas: &[Term]) -> bool {
    match terms.kind(conclusion) {
        Kind::Group => terms.args(conclusion).iter().all(|member| formulas.contains(member)),
        _ => formulas.contains(&conclusion),
    }
}

/// `part STEP`: a group gives a member.
///
/// A group is the conjunction of its members: it counts as on a branch just if they all are. No rule applies to a
/// group, so no step can read it in another way.
pub fn part(terms: &Terms, group: Term, member: Term) -> Judged<()> {
    require(terms.args(group).contains(&member), "the formula is not in the group")
}
