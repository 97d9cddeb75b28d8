//! Adds to a structure what its frame conditions ask for.
//!
//! A Horn condition, such as transitivity or persistence, has one least way to be met. Where a condition leaves a
//! choice, its last alternative is taken, and where it asks for an element, one that it speaks of already. A
//! condition on subformulas is left to [`unrolling`](super::unrolling).

use crate::settings::models::TUPLE_WORK;
use pgeon_core::calculus::{Condition, Semantics};
use pgeon_core::evidence::{Structure, Tuple};
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::semantics::{Evaluator, Scope, Subject, atoms};
use pgeon_core::term::Terms;

struct Completion<'a> {
    semantics: &'a Semantics,
    terms: &'a Terms,
    model: &'a mut Structure,
    budget: &'a mut Budget,
    changed: bool,
}

/// Adds tuples and facts until no frame condition asks for more.
pub(super) fn complete(
    semantics: &Semantics,
    terms: &Terms,
    model: &mut Structure,
    budget: &mut Budget,
) -> Result<(), Stop> {
    let mut completion = Completion { semantics, terms, model, budget, changed: true };
    while std::mem::take(&mut completion.changed) {
        for (_, condition) in &semantics.frame {
            if !can_grow(condition) || condition.reads_subformulas() {
                continue;
            }
            for subject in atoms(semantics, terms, &completion.model.sizes, condition) {
                let mut scope = Scope::new(semantics, subject, 0);
                let mut latest = vec![0; semantics.domains.len()];
                completion.meet(condition, &mut scope, &mut latest)?;
            }
        }
    }
    Ok(())
}

/// Whether further tuples or facts can make it true.
fn can_grow(condition: &Condition) -> bool {
    match condition {
        Condition::Related(holds, ..) => *holds,
        Condition::Same(..) => false,
        Condition::Has(_, _, values, _) => values & 1 == 0,
        Condition::And(parts) | Condition::Or(parts) => parts.iter().any(can_grow),
        Condition::Forall(_, _, body) | Condition::Exists(_, _, body) => can_grow(body),
    }
}

/// Whether adding tuples meets it, with no choice to make and no elements to merge.
pub(super) fn is_horn(condition: &Condition) -> bool {
    if condition.reads_subformulas() {
        return false;
    }
    let is_beyond_horn = |part: &Condition| match part {
        Condition::Or(alternatives) => alternatives.iter().filter(|alternative| can_grow(alternative)).count() > 1,
        Condition::Same(holds, ..) => *holds,
        _ => false,
    };
    !condition.walk().into_iter().any(is_beyond_horn)
}

impl Completion<'_> {
    fn evaluator(&mut self) -> Evaluator<'_> {
        Evaluator::new(self.semantics, self.terms, self.model, self.budget)
    }

    /// `latest` has, for each domain, the value of the innermost variable.
    fn meet(&mut self, condition: &Condition, scope: &mut Scope, latest: &mut Vec<u32>) -> Result<(), Stop> {
        match condition {
            Condition::Related(true, relation, args) => {
                let tuple = self.evaluator().elements(args, scope)?;
                self.changed |= self.model.relations[*relation].insert(&tuple);
                self.budget.afford(self.model.relations[*relation].bytes())?;
                self.budget.spend(TUPLE_WORK)?;
            }
            Condition::Has(world, _, values, _) if can_grow(condition) => {
                let world = self.evaluator().element(*world, scope)?;
                let Subject::Frame(Some((sym, args))) = &scope.subject else { return Ok(()) };
                let tuple: Tuple = args.iter().copied().chain([world]).collect();
                let old = self.model.get(*sym, &tuple);
                let count = self.semantics.count(self.terms.symbol(*sym).sort);
                let new = (old..count).find(|value| values >> value & 1 == 1).unwrap_or(old);
                self.model.set(*sym, &tuple, new);
                self.changed |= new != old;
            }
            Condition::And(parts) => parts.iter().try_for_each(|part| self.meet(part, scope, latest))?,
            Condition::Or(parts) => {
                let Some(last) = parts.iter().rposition(can_grow) else { return Ok(()) };
                for part in parts[..last].iter().chain(&parts[last + 1..]) {
                    if self.evaluator().meets(part, scope)? {
                        return Ok(());
                    }
                }
                self.meet(&parts[last], scope, latest)?;
            }
            Condition::Forall(variable, domain, body) => {
                let outer = latest[*domain];
                for candidate in self.evaluator().candidates(*variable, *domain, body, false, scope)?.iter() {
                    scope.variables[*variable] = candidate;
                    latest[*domain] = candidate;
                    self.budget.tick()?;
                    self.meet(body, scope, latest)?;
                }
                latest[*domain] = outer;
            }
            Condition::Exists(variable, domain, body) if !self.evaluator().meets(condition, scope)? => {
                scope.variables[*variable] = latest[*domain];
                self.meet(body, scope, latest)?;
            }
            _ => {}
        }
        Ok(())
    }
}
