//! The fair choice of instances, for a branch that suggests none: every match gets every term in the end.

use super::congruence::Graph;
use super::ledger::Ledger;
use crate::branch::{Instance, Workspace, terms_on};
use crate::learning::Halt;
use crate::learning::encoding::Encoding;
use pgeon_core::rules::{Generated, Generator};
use pgeon_core::term::{Sort, Term};
use pgeon_sat::Var;
use rustc_hash::FxHashMap;

/// Gives each of some deferred matches the first terms of the branch that it has not had, and says whether any had one
/// left.
pub(super) fn enumerate(
    ws: &mut Workspace,
    encoding: &mut Encoding,
    ledger: &mut Ledger,
    graph: &Graph,
    matches: &[usize],
    branch: &[Var],
) -> Result<bool, Halt> {
    let formulas = encoding.formulas(branch);
    let mut terms_by_sort = FxHashMap::default();
    let mut has_made = false;
    for &place in matches {
        let joined = &encoding.deferred()[place];
        let matched = encoding.instance(joined);
        encoding.set_next_generation(encoding.generation(joined.ids[0]) + 1);
        match ws.rule(matched.rule).generated().next() {
            Some(Generated { sort, generator: Generator::Term, .. }) => {
                has_made |= with_next_class(ws, encoding, ledger, graph, &matched, sort)?;
            }
            Some(Generated { sort, generator: Generator::Branch, .. }) => {
                let terms = terms_by_sort.entry(sort).or_insert_with(|| terms_on(ws, sort, &formulas));
                has_made |= with_each_term(ws, encoding, ledger, &matched, terms)?;
            }
            _ => {}
        }
    }
    Ok(has_made)
}

/// Gives a match of a `@term()` rule the oldest class of terms that it has not had.
fn with_next_class(
    ws: &mut Workspace,
    encoding: &mut Encoding,
    ledger: &mut Ledger,
    graph: &Graph,
    matched: &Instance,
    sort: Sort,
) -> Result<bool, Halt> {
    let mut values: Vec<Term> = graph.of_sort(sort).iter().map(|&class| graph.node(class).representative).collect();
    if values.is_empty() {
        values.push(ws.inhabitant(sort));
    }
    ws.budget.spend(values.len())?;
    for value in values {
        if ledger.make(ws, encoding, matched.clone(), value)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Gives a match of a rule that wants a term of the branch all of them. Each comes with the formula that holds it,
/// which the instance needs.
fn with_each_term(
    ws: &mut Workspace,
    encoding: &mut Encoding,
    ledger: &mut Ledger,
    matched: &Instance,
    terms: &[(Term, Term)],
) -> Result<bool, Halt> {
    ws.budget.spend(terms.len())?;
    let mut has_made = false;
    for &(value, holder) in terms {
        let mut matched = matched.clone();
        matched.required.push(holder);
        has_made |= ledger.make(ws, encoding, matched, value)?;
    }
    Ok(has_made)
}
