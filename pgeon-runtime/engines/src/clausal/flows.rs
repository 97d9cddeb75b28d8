//! Takes out the clauses that carry a formula along edges for nothing.
//!
//! A flow is `P(w), R(w, v) ⇒ P(v)`, as persistence and transitivity give for nearly every subformula. It keeps `P` from
//! being eliminated, and has each instance of `P` derived once more at each label.

use super::store::{ClauseId, Literal, Origin, Store, is_variable};
use super::subsume::{Matcher, Subsumption};
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::term::{Sym, Term};
use rustc_hash::FxHashMap;

/// An edge, by its predicate and the places of its start and its end; and the place of the label in what flows.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Flow {
    edge: (Sym, usize, usize),
    label: usize,
}

fn is_general(args: &[Term]) -> bool {
    args.iter().enumerate().all(|(place, arg)| is_variable(*arg) && !args[..place].contains(arg))
}

/// The predicate that a clause is a flow of.
fn as_flow(store: &Store, clause: ClauseId) -> Option<(Sym, Flow)> {
    let (literals, terms) = (store.literals(clause), &store.terms);
    let after = literals.iter().find(|it| it.is_positive).filter(|_| literals.len() == 3)?.atom;
    let premise = |is_same: bool| {
        literals.iter().find(|it| !it.is_positive && (terms.head(it.atom) == terms.head(after)) == is_same)
    };
    let (before, edge) = (terms.args(premise(true)?.atom), premise(false)?.atom);
    let mut changes = (0..before.len()).filter(|&place| before[place] != terms.args(after)[place]);
    let label =
        changes.next().filter(|_| changes.next().is_none() && is_general(before) && is_general(terms.args(after)))?;
    let end = |variable: Term| {
        terms.args(edge).iter().position(|&arg| arg == variable).filter(|_| terms.args(edge).len() == 2)
    };
    Some((
        terms.head(after),
        Flow { edge: (terms.head(edge), end(before[label])?, end(terms.args(after)[label])?), label },
    ))
}

struct Flows {
    flows: FxHashMap<Sym, (Flow, ClauseId)>,
    /// For each predicate, the other clauses that have it as a premise, and as a conclusion.
    uses: FxHashMap<(Sym, bool), Vec<ClauseId>>,
}

/// The clauses without those that add nothing.
pub(super) fn prune(store: &mut Store, clauses: &[ClauseId], budget: &mut Budget) -> Result<Vec<ClauseId>, Stop> {
    let mut all = Flows { flows: FxHashMap::default(), uses: FxHashMap::default() };
    for &clause in clauses {
        budget.tick()?;
        match as_flow(store, clause).filter(|flow| !all.flows.contains_key(&flow.0)) {
            Some((predicate, flow)) => drop(all.flows.insert(predicate, (flow, clause))),
            None => store
                .literals(clause)
                .iter()
                .for_each(|it| all.uses.entry((store.terms.head(it.atom), it.is_positive)).or_default().push(clause)),
        }
    }
    let mut needless: Vec<ClauseId> = Vec::new();
    for &clause in clauses.iter().filter(|_| !all.flows.is_empty()) {
        needless.extend(all.is_detour(store, clause, budget)?.then_some(clause));
    }
    for (&predicate, &(flow, clause)) in &all.flows {
        let uses = |is_positive: bool| all.uses.get(&(predicate, is_positive)).into_iter().flatten().copied();
        let is_empty =
            uses(false).any(|it| matches!(store.literals(it), [only] if is_general(store.terms.args(only.atom))));
        let is_inherited =
            uses(true).filter(|it| needless.binary_search(it).is_err()).all(|it| all.persists(store, it, flow));
        budget.spend(uses(true).count())?;
        if is_empty || is_inherited {
            needless.insert(needless.partition_point(|&it| it < clause), clause);
        }
    }
    Ok(clauses.iter().copied().filter(|clause| needless.binary_search(clause).is_err()).collect())
}

impl Flows {
    /// The label of an atom whose predicate flows along this edge.
    fn label(&self, store: &Store, atom: Term, edge: (Sym, usize, usize)) -> Option<usize> {
        self.flows.get(&store.terms.head(atom)).filter(|flow| flow.0.edge == edge).map(|flow| flow.0.label)
    }

    /// Whether a clause has one conclusion, at the label of all its premises, which all flow. It then applies again at
    /// each later label, so the conclusion need not flow.
    fn persists(&self, store: &Store, clause: ClauseId, flow: Flow) -> bool {
        let (literals, terms) = (store.literals(clause), &store.terms);
        let mut conclusions = literals.iter().filter(|literal| literal.is_positive);
        let (Some(only), None) = (conclusions.next(), conclusions.next()) else { return false };
        let label = terms.args(only.atom)[flow.label];
        let is_at_label = |literal: &Literal| {
            let (args, bit) = (terms.args(literal.atom), store.summary(label).variables);
            let count = args.iter().filter(|&&arg| store.summary(arg).variables & bit != 0).count();
            self.label(store, literal.atom, flow.edge).is_some_and(|place| args[place] == label && count == 1)
        };
        is_variable(label) && literals.iter().all(is_at_label)
    }

    /// Whether a clause takes a premise along an edge, where a flow and another clause do the same in two steps.
    fn is_detour(&self, store: &mut Store, clause: ClauseId, budget: &mut Budget) -> Result<bool, Stop> {
        let literals = store.literals(clause).to_vec();
        for (place, premise) in literals.iter().enumerate().filter(|(_, literal)| !literal.is_positive) {
            let (predicate, mut args) = (store.terms.head(premise.atom), store.terms.args(premise.atom).to_vec());
            let Some(&(Flow { edge: (relation, start, end), label }, own)) = self.flows.get(&predicate) else {
                continue;
            };
            let is_edge = |it: &&Literal| {
                !it.is_positive
                    && store.terms.head(it.atom) == relation
                    && store.terms.args(it.atom)[start] == args[label]
            };
            let Some(edge) = literals.iter().find(is_edge).filter(|_| own != clause) else { continue };
            args[label] = store.terms.args(edge.atom)[end];
            let mut moved = literals.clone();
            moved[place].atom = store.app(predicate, &args);
            moved.retain(|literal| literal != edge);
            let Some(goal) = store.add(&moved, Origin::Given(0)) else { continue };
            let (others, mut matcher) = (&self.uses[&(predicate, false)], Matcher::default());
            let is_covered = others.iter().any(|&it| matcher.subsumes(store, it, goal) == Some(Subsumption::Whole));
            store.rewind(goal);
            budget.spend(others.len())?;
            if is_covered {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
