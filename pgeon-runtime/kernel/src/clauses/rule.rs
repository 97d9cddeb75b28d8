//! Clauses that come straight from a rule.

use super::proof::{Application, Proof, Target};
use super::steps::Step;
use crate::fault::{Judged, reject, require};
use crate::rules::{Checker, Choices};
use crate::terms::Branch;
use pgeon_core::term::{Kind, Term, Terms};

/// `rule "name" STEP | VALUES`: an instance of a rule, with one conclusion from each of its branches.
///
/// The rule applies on every branch that has the step's premises, since its conditions ask for nothing to be absent.
/// Each branch that it makes has all of the rule's formulas for that branch, and so the one that the step has picked.
pub fn rule<'c>(
    checker: &mut Checker<'c>,
    proof: &mut Proof<'c>,
    name: &str,
    step: &Step,
    values: &[Term],
) -> Judged<()> {
    let Application { rule, premises } = proof.application(checker, name, Target::SameBranch, step, values)?;
    if let Some(schemata) = &mut proof.schemata {
        schemata.admit(rule, &step.premises)?;
    }
    let novelty = proof.witnesses.introduce(&checker.store.terms, proof.steps.next_id(), rule, premises, values);
    // A clause binds no variable. If its rule unifies two terms, they must be equal already.
    let bindings: &[Vec<Term>] = if rule.unifies() { &[Vec::new()] } else { &[] };
    let branch = Branch::new(checker.store.calculus, &step.premises);
    let instance = checker.instance(rule, &branch, &Choices { premises, values, bindings, novelty })?;
    let branches = checker.conclusions(instance, &[])?;

    let terms = &checker.store.terms;
    if let Some(schemata) = &proof.schemata {
        schemata.check_witnesses(terms, rule, values, &branches)?;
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
/// A group is the conjunction of its members: it counts as on a branch just if they all are. No rule applies to a group,
/// so no step can read it in another way.
pub fn part(terms: &Terms, group: Term, member: Term) -> Judged<()> {
    require(terms.args(group).contains(&member), "the formula is not in the group")
}
