//! The right side of a rule instance as clauses of formulas, each with its step.

use crate::branch::{Instance, Workspace};
use pgeon_core::evidence::{Conclusion, Recorder, StepId};
use pgeon_core::limits::Stop;
use pgeon_core::term::Term;
use smallvec::{SmallVec, smallvec};

/// A clause whose premises are those of the instance at hand.
pub(super) struct Clause {
    pub conclusions: SmallVec<[Term; 4]>,
    /// The step that proves it.
    pub step: StepId,
}

/// What an instance concludes.
pub(super) enum Concluded {
    /// One clause for each formula if it has one branch, and else one for all branches.
    Clauses(Vec<Clause>),
    /// Some branch gains nothing, so the instance holds wherever its premises do.
    Nothing,
    /// A formula cannot be built, so the rule does not apply.
    Unbuildable,
}

pub(super) fn conclude(ws: &mut Workspace, recorder: &mut Recorder, instance: &Instance) -> Result<Concluded, Stop> {
    let branches = ws.rule(instance.rule).right.len();
    let is_new = |formula: &Term| !instance.premises.contains(formula) && !instance.required.contains(formula);
    let mut record = |conclusions: SmallVec<[Term; 4]>| {
        let step = instance.record(recorder, &conclusions);
        Clause { conclusions, step }
    };
    let mut alternatives = SmallVec::new();
    let mut gained = Vec::new();
    for branch in 0..branches {
        gained.clear();
        if !instance.conclude(ws, branch, &[], &mut gained)? {
            return Ok(Concluded::Unbuildable);
        }
        gained.retain(|conclusion| is_new(&conclusion.formula));
        match gained[..] {
            [] => return Ok(Concluded::Nothing),
            _ if branches == 1 => {
                let clauses = gained.iter().map(|conclusion| record(smallvec![conclusion.formula]));
                return Ok(Concluded::Clauses(clauses.collect()));
            }
            [only] => alternatives.push(only.formula),
            _ => alternatives.push(group(ws, &gained)),
        }
    }
    Ok(Concluded::Clauses(vec![record(alternatives)]))
}

/// The formulas of one branch, as one term.
pub(super) fn group(ws: &mut Workspace, conclusions: &[Conclusion]) -> Term {
    let members: SmallVec<[Term; 4]> = conclusions.iter().map(|conclusion| conclusion.formula).collect();
    ws.group(&members)
}
