//! Follows implications from one new leaf to the next, without a round for each.
//!
//! A round looks at the whole branch and at every clause. Where a long chain of implications gives it only the next
//! link each time, the rounds together take the square of its length.

use super::candidates::Candidate;
use super::clauses::{Fact, Literal, Shape};
use super::ledger::Ledger;
use super::universals::Universals;
use crate::branch::Workspace;
use crate::learning::Halt;
use crate::learning::encoding::Encoding;
use pgeon_core::term::{Kind, Sym, Term, Terms};
use pgeon_sat::Var;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// A clause of two literals, with the one that closes against a leaf and the shape of that leaf.
struct Link {
    universal: Var,
    clause: usize,
    variables: usize,
    literal: usize,
    partner: Shape,
}

impl Link {
    /// The values of the clause's variables under which its literal closes against a formula.
    fn values_for(&self, terms: &Terms, formula: Term) -> Option<Vec<Term>> {
        let mut values = vec![None; self.variables];
        if matches(terms, &self.partner, formula, &mut values) { values.into_iter().collect() } else { None }
    }
}

/// An instance whose leaves have yet to be followed.
struct Made {
    candidate: Candidate,
    /// The literal that closes against the leaf before it in the chain.
    closed: Option<usize>,
}

impl Made {
    /// The shapes of the leaves that it brings.
    fn leaves(&self, universals: &Universals) -> Vec<Shape> {
        let literals = &universals.clauses(self.candidate.universal)[self.candidate.clause].literals;
        let open = (0..literals.len()).filter(|&place| Some(place) != self.closed);
        open.filter_map(|place| flat_leaf(&literals[place]).cloned()).collect()
    }
}

/// Makes the instances that follow from the chosen ones link by link, up to one for each of the universal `formulas`.
pub(super) fn follow_chains(
    ws: &mut Workspace,
    encoding: &mut Encoding,
    universals: &mut Universals,
    ledger: &mut Ledger,
    formulas: &[Var],
    chosen: Vec<Candidate>,
) -> Result<(), Halt> {
    let links = links_by_predicate(&ws.terms, universals, formulas);
    let mut queue: VecDeque<Made> = chosen.into_iter().map(|candidate| Made { candidate, closed: None }).collect();
    let mut followed = FxHashSet::default();
    let mut left = formulas.len();
    while let Some(made) = queue.pop_front() {
        for shape in made.leaves(universals) {
            let leaf = build(&mut ws.terms, &shape, &made.candidate.values);
            let Some(links) = links.get(&predicate(&ws.terms, &shape)) else { continue };
            if !followed.insert(leaf) {
                continue;
            }
            for link in links {
                ws.budget.tick()?;
                if left > 0
                    && let Some(values) = link.values_for(&ws.terms, leaf)
                {
                    let generation = made.candidate.generation;
                    let candidate = Candidate { generation, universal: link.universal, clause: link.clause, values };
                    universals.realise(ws, encoding, ledger, &candidate)?;
                    queue.push_back(Made { candidate, closed: Some(link.literal) });
                    left -= 1;
                }
            }
        }
    }
    Ok(())
}

/// The links among the clauses of some universal formulas, by the predicates of the leaves that they close against.
fn links_by_predicate(terms: &Terms, universals: &Universals, formulas: &[Var]) -> FxHashMap<Option<Sym>, Vec<Link>> {
    let mut links: FxHashMap<_, Vec<Link>> = FxHashMap::default();
    for &universal in formulas {
        for (number, clause) in universals.clauses(universal).iter().enumerate() {
            let [first, second] = &clause.literals[..] else { continue };
            for (literal, closing, other) in [(0, first, second), (1, second, first)] {
                if flat_leaf(other).is_none() {
                    continue;
                }
                for partner in &closing.partners {
                    let Fact::Leaf(partner) = partner else { continue };
                    let variables = clause.sorts.len();
                    let link = Link { universal, clause: number, variables, literal, partner: partner.clone() };
                    links.entry(predicate(terms, partner)).or_default().push(link);
                }
            }
        }
    }
    links
}

/// A literal's leaf, if its instances have no terms but the values of its variables.
fn flat_leaf(literal: &Literal) -> Option<&Shape> {
    match &literal.fact {
        Some(Fact::Leaf(shape)) if literal.subterms.is_empty() => Some(shape),
        _ => None,
    }
}

fn build(terms: &mut Terms, shape: &Shape, values: &[Term]) -> Term {
    match shape {
        Shape::Variable(number) => values[*number],
        Shape::App(sym, args, _) => {
            let args: Vec<Term> = args.iter().map(|arg| build(terms, arg, values)).collect();
            terms.app(*sym, &args)
        }
    }
}

/// Whether a term has a shape as it is written, without equations.
fn matches(terms: &Terms, shape: &Shape, term: Term, values: &mut [Option<Term>]) -> bool {
    match shape {
        Shape::Variable(number) => *values[*number].get_or_insert(term) == term,
        Shape::App(sym, shapes, _) => {
            terms.head(term) == *sym
                && shapes.iter().zip(terms.args(term)).all(|(shape, &arg)| matches(terms, shape, arg, values))
        }
    }
}

/// The problem's outermost symbol in a shape.
fn predicate(terms: &Terms, shape: &Shape) -> Option<Sym> {
    match shape {
        Shape::Variable(_) => None,
        Shape::App(sym, ..) if terms.symbol(*sym).kind == Kind::Problem => Some(*sym),
        Shape::App(_, args, _) => args.iter().find_map(|arg| predicate(terms, arg)),
    }
}
