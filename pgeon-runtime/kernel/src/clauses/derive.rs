//! Clauses that follow from earlier ones by propositional reasoning.

use super::steps::{ContextId, Step, Steps};
use crate::terms::Store;
use crate::verdict::{Judged, require};
use pgeon_core::term::Term;
use rustc_hash::{FxHashMap, FxHashSet};

/// `derive STEP | HINTS | CONTEXT`: reverse unit propagation.
///
/// Suppose that a branch has the step's premises and none of its conclusions. A hint that can hold in only one more way
/// must hold in that way. If this leaves some hint no way to hold, there is no such branch. So the step is a
/// propositional consequence of its hints, with formulas read as atoms.
pub fn derive(store: &mut Store, steps: &Steps, step: &Step) -> Judged<()> {
    let mut hints = step.hints.iter().map(|&hint| steps.get(hint)).collect::<Judged<Vec<&Step>>>()?;
    let mut supposed = Supposition::new(steps, step);
    check_contexts(steps, step, &hints, &supposed)?;
    if step.conclusions.iter().any(|&conclusion| supposed.is_on_branch(conclusion) == Some(true)) {
        return Ok(());
    }
    for &formula in &step.conclusions {
        supposed.add(Literal { formula, is_on_branch: false });
    }
    loop {
        let mut waiting = Vec::new();
        for &hint in &hints {
            store.spend(1 + hint.premises.len() + hint.conclusions.len())?;
            match supposed.ways_to_hold(hint) {
                Ways::None => return Ok(()),
                Ways::One(literal) => supposed.add(literal),
                Ways::Several => waiting.push(hint),
            }
        }
        require(waiting.len() < hints.len(), "the step does not follow from its hints")?;
        hints = waiting;
    }
}

/// Propagation passes over the premises in a hint's context, so those must be premises of the step.
fn check_contexts(steps: &Steps, step: &Step, hints: &[&Step], supposed: &Supposition) -> Judged<()> {
    let contexts: FxHashSet<ContextId> = hints.iter().filter_map(|hint| hint.context).collect();
    for context in contexts {
        let is_listed = |formula: &Term| supposed.listed.contains_key(formula);
        let is_supposed = step.context == Some(context) || steps.context(context).iter().all(is_listed);
        require(is_supposed, "a hint's context is not among the premises")?;
    }
    Ok(())
}

/// That a formula is on the branch, or that it is not.
#[derive(Clone, Copy, PartialEq)]
struct Literal {
    formula: Term,
    is_on_branch: bool,
}

/// The literals of a clause that are not known to be false.
enum Ways {
    None,
    One(Literal),
    Several,
}

/// What is known of the branch that would refute a step.
struct Supposition<'s> {
    /// These formulas are on it.
    context: Option<&'s FxHashSet<Term>>,
    /// Whether each of these is.
    listed: FxHashMap<Term, bool>,
}

impl<'s> Supposition<'s> {
    /// The premises of the step are on the branch.
    fn new(steps: &'s Steps, step: &Step) -> Self {
        Supposition {
            context: step.context.map(|context| steps.context(context)),
            listed: step.premises.iter().map(|&premise| (premise, true)).collect(),
        }
    }

    fn add(&mut self, literal: Literal) {
        self.listed.insert(literal.formula, literal.is_on_branch);
    }

    fn is_on_branch(&self, formula: Term) -> Option<bool> {
        match self.context {
            Some(context) if context.contains(&formula) => Some(true),
            _ => self.listed.get(&formula).copied(),
        }
    }

    /// A clause holds if a premise is off the branch, or a conclusion is on it.
    fn ways_to_hold(&self, clause: &Step) -> Ways {
        let premises = clause.premises.iter().map(|&formula| Literal { formula, is_on_branch: false });
        let conclusions = clause.conclusions.iter().map(|&formula| Literal { formula, is_on_branch: true });
        let mut ways = Ways::None;
        for literal in premises.chain(conclusions) {
            if self.is_on_branch(literal.formula) == Some(!literal.is_on_branch) {
                continue;
            }
            match ways {
                Ways::One(other) if other != literal => return Ways::Several,
                _ => ways = Ways::One(literal),
            }
        }
        ways
    }
}
