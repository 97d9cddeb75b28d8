//! Clauses that come from a jump: a rule that leaves its branch behind and starts new ones, as the modal rule K does.

use super::proof::Proof;
use super::steps::{Step, StepId};
use crate::certificate::Line;
use crate::rules::{Choices, Instance, Novelty, member_of};
use crate::terms::{Branch, Store};
use crate::verdict::{Judged, reject, require};
use pgeon_core::rules::Generator;
use pgeon_core::term::Term;
use rustc_hash::FxHashSet;

/// `jump "name" STEP | LEMMAS | CONSTANTS`: earlier steps close each branch that the rule starts.
///
/// On the branch of just the step's premises, the rule is applied as it is written. If all the branches that it starts
/// close, so does that one. A larger branch closes too, if its other formulas cannot block the rule, or can be removed,
/// or the author claims `monotone`. The jump's constants need only be new to the premises: no other formula is used.
pub fn jump(proof: &mut Proof, line: &Line, step: &Step, constants: &[Term]) -> Judged<()> {
    let rule = proof.rule_of(line, step, constants)?;
    let checker = &mut *proof.checker;
    let (premises, others) = step.premises.split_at(rule.premises().len());
    let makes_only_constants = rule.generated().all(|generated| *generated.generator == Generator::Constant);
    require(makes_only_constants, "a jump can only make constants")?;
    proof.witnesses.add_jump(&checker.store, constants, &step.premises)?;

    let branch = Branch::new(checker.store.calculus, &step.premises);
    let choices = Choices { premises, values: constants, bindings: &[], novelty: Novelty::Established };
    let instance = checker.instance(rule, &branch, &choices)?;
    let members = share_out(&mut checker.store, &instance, premises, others)?;
    let started = checker.conclusions(instance, &members)?;

    let lemmas = StepId::all(line.list(3)?);
    let closes_all = step.conclusions.is_empty() && lemmas.len() == started.len();
    require(closes_all, "each branch of the jump needs a step that closes it")?;
    for (formulas, lemma) in started.iter().zip(lemmas) {
        if !proof.steps.get(lemma)?.closes(&Branch::new(checker.store.calculus, formulas)) {
            return reject(format!("step {} does not close the branch that `{}` starts", lemma.0, rule.name));
        }
        proof.witnesses.check_lemma(&checker.store, &proof.steps, lemma)?;
    }
    Ok(())
}

/// The members of each tail. Each of the `others` goes to the first tail that takes it and reaches the right side.
fn share_out(store: &mut Store, instance: &Instance, premises: &[Term], others: &[Term]) -> Judged<Vec<Vec<Term>>> {
    const FITS_NO_TAIL: &str = "a formula fits no tail that is carried over";
    let carried = instance.rule.carried();
    let mut members = vec![Vec::new(); instance.rule.tails().len()];
    let mut seen = FxHashSet::default();
    'formulas: for &formula in others {
        require(!premises.contains(&formula), FITS_NO_TAIL)?;
        // A branch is a set, so `each` and `@fold` meet a formula once, however often the step lists it.
        if !seen.insert(formula) {
            continue;
        }
        for &(number, tail) in &carried {
            if let Some(member) = member_of(store, tail, formula, &instance.assignment)? {
                members[number].push(member);
                continue 'formulas;
            }
        }
        return reject(FITS_NO_TAIL);
    }
    Ok(members)
}
