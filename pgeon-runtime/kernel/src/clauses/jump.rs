//! Clauses that come from a jump: a rule that leaves its branch behind and starts new ones, as the modal rule K does.

use super::proof::{Application, Proof, Target};
use super::steps::{Step, StepId};
use crate::fault::{Judged, reject, require};
use crate::rules::{Checker, Choices, Novelty, member_of};
use crate::terms::{Assignment, Branch, Store};
use pgeon_core::rules::{Generator, Rule};
use pgeon_core::term::Term;
use rustc_hash::FxHashSet;

/// `jump "name" STEP | LEMMAS | CONSTANTS`: earlier steps close each branch that the rule starts.
///
/// On the branch of just the step's premises, the rule is applied as it is written. If all the branches that it starts
/// close, so does that one. A larger branch closes too, if its other formulas cannot block the rule, or can be removed,
/// or the author claims `monotone`. The jump's constants need only be new to the premises: no other formula is used.
pub fn jump<'c>(
    checker: &mut Checker<'c>,
    proof: &mut Proof<'c>,
    name: &str,
    step: &Step,
    lemmas: &[StepId],
    constants: &[Term],
) -> Judged<()> {
    let Application { rule, premises } = proof.application(checker, name, Target::NewBranches, step, constants)?;
    let makes_only_constants = rule.generated().all(|generated| *generated.generator == Generator::Constant);
    require(makes_only_constants, "a jump can only make constants")?;
    proof.witnesses.add_jump(&checker.store, constants, &step.premises)?;

    let branch = Branch::new(checker.store.calculus, &step.premises);
    let choices = Choices { premises, values: constants, bindings: &[], novelty: Novelty::Established };
    let instance = checker.instance(rule, &branch, &choices)?;
    let others = &step.premises[premises.len()..];
    let members = share_out(&mut checker.store, rule, &instance.assignment, premises, others)?;
    let started = checker.conclusions(instance, &members)?;

    let closes_all = step.conclusions.is_empty() && lemmas.len() == started.len();
    require(closes_all, "each branch of the jump needs a step that closes it")?;
    for (formulas, &lemma) in started.iter().zip(lemmas) {
        if !proof.steps.get(lemma)?.closes(&Branch::new(checker.store.calculus, formulas)) {
            return reject(format!("step {lemma} does not close the branch that `{}` starts", rule.name));
        }
        proof.witnesses.check_lemma(&checker.store, &proof.steps, lemma)?;
    }
    Ok(())
}

/// The members of each tail. Each of the `others` goes to the first tail that takes it and reaches the right side.
fn share_out(
    store: &mut Store,
    rule: &Rule,
    assignment: &Assignment,
    premises: &[Term],
    others: &[Term],
) -> Judged<Vec<Vec<Term>>> {
    const FITS_NO_TAIL: &str = "a formula fits no tail that is carried over";
    let carried = rule.carried();
    let mut members = vec![Vec::new(); rule.tails().len()];
    let mut seen = FxHashSet::default();
    'formulas: for &formula in others {
        require(!premises.contains(&formula), FITS_NO_TAIL)?;
        // A branch is a set, so `each` and `@fold` meet a formula once, however often the step lists it.
        if !seen.insert(formula) {
            continue;
        }
        for &(number, tail) in &carried {
            if let Some(member) = member_of(store, tail, formula, assignment)? {
                members[number].push(member);
                continue 'formulas;
            }
        }
        return reject(FITS_NO_TAIL);
    }
    Ok(members)
}
