//! How far each of many axioms is from the goal, by the symbols that they share: Hoder and Voronkov's SInE.
//!
//! An axiom is taken to be about its rarest symbols. It is one step further than the nearest formula that has one.

use crate::branch::Workspace;
use crate::settings::saturation::{MANY_AXIOMS, TOLERANCE_PERCENT};
use pgeon_core::limits::Stop;
use pgeon_core::term::{Kind, Sym, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// The distance of a formula that nothing leads to.
const UNREACHED: u32 = u32::MAX;

/// The distance of each formula of a problem from its goal.
pub(super) struct Relevance {
    distances: Vec<u32>,
}

impl Relevance {
    /// In a problem that is small or has no goal, all formulas are at distance 0.
    pub fn new(ws: &mut Workspace, formulas: &[Term]) -> Result<Self, Stop> {
        if formulas.len() < MANY_AXIOMS || ws.goals.is_empty() {
            return Ok(Relevance { distances: vec![0; formulas.len()] });
        }
        let symbols = formulas.iter().map(|&formula| symbols_of(ws, formula)).collect::<Result<Vec<_>, Stop>>()?;
        let mut axioms_about = axioms_about(&symbols);
        let goals = FxHashSet::from_iter(&ws.goals);
        let mut distances = vec![UNREACHED; formulas.len()];
        let mut queue = VecDeque::new();
        for (number, formula) in formulas.iter().enumerate() {
            if goals.contains(formula) || symbols[number].is_empty() {
                distances[number] = 0;
                queue.push_back(number);
            }
        }
        while let Some(nearer) = queue.pop_front() {
            for axiom in symbols[nearer].iter().filter_map(|sym| axioms_about.remove(sym)).flatten() {
                if distances[axiom] == UNREACHED {
                    distances[axiom] = distances[nearer] + 1;
                    queue.push_back(axiom);
                }
            }
        }
        Ok(Relevance { distances })
    }

    pub fn has_formula_beyond(&self, reach: u32) -> bool {
        self.distances.iter().any(|&distance| distance > reach)
    }

    /// Those of the problem's formulas that are within reach, or all if there is no bound.
    pub fn within(&self, reach: Option<u32>, formulas: &[Term]) -> Vec<Term> {
        debug_assert_eq!(formulas.len(), self.distances.len());
        let reach = reach.unwrap_or(UNREACHED);
        let near = formulas.iter().zip(&self.distances).filter(|&(_, &distance)| distance <= reach);
        near.map(|(&formula, _)| formula).collect()
    }
}

/// The problem's own symbols in a formula.
fn symbols_of(ws: &mut Workspace, formula: Term) -> Result<FxHashSet<Sym>, Stop> {
    let subterms = ws.terms.subterms(&[formula], |_| true);
    ws.budget.spend(subterms.len())?;
    let own = subterms.into_iter().filter(|&term| ws.terms.kind(term) == Kind::Problem);
    Ok(own.map(|term| ws.terms.head(term)).collect())
}

/// For each symbol, the numbers of the formulas in which it is among the rarest.
fn axioms_about(symbols: &[FxHashSet<Sym>]) -> FxHashMap<Sym, Vec<usize>> {
    let mut counts = FxHashMap::<Sym, usize>::default();
    for &sym in symbols.iter().flatten() {
        *counts.entry(sym).or_default() += 1;
    }
    let mut about = FxHashMap::<Sym, Vec<usize>>::default();
    for (number, own) in symbols.iter().enumerate() {
        let rarest = own.iter().map(|sym| counts[sym]).min().unwrap_or(0);
        for &sym in own {
            if 100 * counts[&sym] <= TOLERANCE_PERCENT * rarest {
                about.entry(sym).or_default().push(number);
            }
        }
    }
    about
}
