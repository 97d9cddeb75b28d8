//! Takes out the clauses that carry a formula along edges for nothing.
//!
//! A flow is `P(w), R(w, v) ⇒ P(v)`, as persistence and transitivity give for nearly every subformula. It keeps `P`
//! from being eliminated, and has each instance of `P` derived once more at each label.

use super::clause::{BySign, ClauseId, Literal, Origin};
use super::store::{Store, are_distinct_variables, is_variable};
use super::subsume::{Matcher, Subsumption};
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::term::{Sym, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// The clauses without those that add nothing.
pub(super) fn prune(store: &mut Store, clauses: &[ClauseId], budget: &mut Budget) -> Result<Vec<ClauseId>, Stop> {
    let flows = Flows::among(store, clauses, budget)?;
    if flows.by_predicate.is_empty() {
        return Ok(clauses.to_vec());
    }
    let mut needless = FxHashSet::default();
    for &clause in clauses {
        if flows.is_detour(store, clause, budget)? {
            needless.insert(clause);
        }
    }
    for (&predicate, flow) in &flows.by_predicate {
        let uses = flows.uses.get(&predicate);
        let as_premise = uses.map_or(&[][..], |uses| &uses.negative);
        let as_conclusion = uses.map_or(&[][..], |uses| &uses.positive);
        let never_holds = as_premise.iter().any(
            |&clause| matches!(store.literals(clause), [only] if are_distinct_variables(store.terms.args(only.atom))),
        );
        let is_inherited =
            as_conclusion.iter().all(|&clause| needless.contains(&clause) || flows.persists(store, clause, flow));
        budget.spend(as_conclusion.len())?;
        if never_holds || is_inherited {
            needless.insert(flow.clause);
        }
    }
    Ok(clauses.iter().copied().filter(|clause| !needless.contains(clause)).collect())
}

/// A binary predicate in one direction.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Edge {
    relation: Sym,
    /// The places of its start and its end among the arguments.
    start: usize,
    end: usize,
}

#[derive(Clone, Copy)]
struct Flow {
    clause: ClauseId,
    /// The predicate that flows.
    predicate: Sym,
    /// The place of the label among that predicate's arguments.
    label: usize,
    edge: Edge,
}

impl Flow {
    fn of(store: &Store, clause: ClauseId) -> Option<Flow> {
        let terms = &store.terms;
        let literals @ [_, _, _] = store.literals(clause) else { return None };
        let conclusion = literals.iter().find(|literal| literal.is_positive)?.atom;
        let predicate = terms.head(conclusion);
        let premises = || literals.iter().filter(|literal| !literal.is_positive).map(|literal| literal.atom);
        let before = terms.args(premises().find(|&atom| terms.head(atom) == predicate)?);
        let after = terms.args(conclusion);
        let edge = premises().find(|&atom| terms.head(atom) != predicate)?;
        let ends @ [_, _] = terms.args(edge) else { return None };

        let mut changes = (0..before.len()).filter(|&place| before[place] != after[place]);
        let label = changes.next()?;
        if changes.next().is_some() || !are_distinct_variables(before) || !are_distinct_variables(after) {
            return None;
        }
        let start = ends.iter().position(|&arg| arg == before[label])?;
        let end = ends.iter().position(|&arg| arg == after[label])?;
        Some(Flow { clause, predicate, label, edge: Edge { relation: terms.head(edge), start, end } })
    }
}

#[derive(Default)]
struct Flows {
    /// The first flow of each predicate.
    by_predicate: FxHashMap<Sym, Flow>,
    /// For each predicate, the other clauses that have it.
    uses: FxHashMap<Sym, BySign<Vec<ClauseId>>>,
}

impl Flows {
    fn among(store: &Store, clauses: &[ClauseId], budget: &mut Budget) -> Result<Flows, Stop> {
        let mut flows = Flows::default();
        for &clause in clauses {
            budget.tick()?;
            if let Some(flow) = Flow::of(store, clause)
                && !flows.by_predicate.contains_key(&flow.predicate)
            {
                flows.by_predicate.insert(flow.predicate, flow);
                continue;
            }
            for literal in store.literals(clause) {
                flows.uses.entry(store.terms.head(literal.atom)).or_default().of(literal.is_positive).push(clause);
            }
        }
        Ok(flows)
    }

    /// Whether a clause has one conclusion, at the label of all its premises, which all flow. It then applies again at
    /// each later label, so the conclusion need not flow.
    fn persists(&self, store: &Store, clause: ClauseId, flow: &Flow) -> bool {
        let literals = store.literals(clause);
        let mut conclusions = literals.iter().filter(|literal| literal.is_positive);
        let (Some(only), None) = (conclusions.next(), conclusions.next()) else { return false };
        let label = store.terms.args(only.atom)[flow.label];
        is_variable(label) && literals.iter().all(|literal| self.flows_from(store, literal.atom, label, flow.edge))
    }

    /// Whether an atom flows along an edge from this label, and has the label nowhere else.
    fn flows_from(&self, store: &Store, atom: Term, label: Term, edge: Edge) -> bool {
        let Some(flow) = self.by_predicate.get(&store.terms.head(atom)) else { return false };
        let args = store.terms.args(atom);
        let may_have_label = |arg: &&Term| store.summary(**arg).variables & store.summary(label).variables != 0;
        flow.edge == edge && args[flow.label] == label && args.iter().filter(may_have_label).count() == 1
    }

    /// Whether a clause takes a premise along an edge, where a flow and another clause do the same in two steps.
    fn is_detour(&self, store: &mut Store, clause: ClauseId, budget: &mut Budget) -> Result<bool, Stop> {
        for place in store.places(clause) {
            if !store.at(place).is_positive
                && let Some(flow) = self.by_predicate.get(&store.predicate(place))
                && flow.clause != clause
                && let Some(literals) = with_premise_moved(store, clause, place.literal.into(), flow)
                && let Some(second_step) = store.add(&literals, Origin::Query)
            {
                let others = &self.uses[&flow.predicate].negative;
                let mut matcher = Matcher::default();
                let is_covered =
                    others.iter().any(|&other| matcher.subsumes(store, other, second_step) == Some(Subsumption::Whole));
                store.rewind(second_step);
                budget.spend(others.len())?;
                if is_covered {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

/// If a clause has an edge that a premise flows along: its literals without that edge, and with the premise at its end.
fn with_premise_moved(store: &mut Store, clause: ClauseId, premise: usize, flow: &Flow) -> Option<Vec<Literal>> {
    let mut literals = store.literals(clause).to_vec();
    let mut args = store.terms.args(literals[premise].atom).to_vec();
    let edge = *literals.iter().find(|literal| {
        !literal.is_positive
            && store.terms.head(literal.atom) == flow.edge.relation
            && store.terms.args(literal.atom)[flow.edge.start] == args[flow.label]
    })?;
    args[flow.label] = store.terms.args(edge.atom)[flow.edge.end];
    literals[premise].atom = store.app(flow.predicate, &args);
    literals.retain(|&literal| literal != edge);
    Some(literals)
}
