//! How far each of many axioms is from the goal, by the symbols that they share: Hoder and Voronkov's SInE.
//!
//! An axiom is taken to be about its rarest symbols. It is one step further than the nearest formula that has one.

use crate::branch::Workspace;
use pgeon_core::limits::Stop;
use pgeon_core::term::{Kind, Sym, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// With fewer formulas than this, all are taken to matter.
const MANY: usize = 48;
/// An axiom is also about the symbols that are at most this many halves as common as its rarest.
const TOLERANCE: usize = 3;

/// The distance of each formula, which is `u32::MAX` if nothing leads to it. There are none if the problem is small,
/// or has no goal.
pub(super) fn distances(ws: &mut Workspace, formulas: &[Term]) -> Result<Vec<u32>, Stop> {
    if formulas.len() < MANY || ws.goals.is_empty() {
        return Ok(Vec::new());
    }
    let (mut symbols, mut counts) = (Vec::new(), FxHashMap::<Sym, usize>::default());
    for &formula in formulas {
        let parts = ws.terms.subterms(&[formula], |_| true);
        ws.budget.spend(parts.len())?;
        let own = parts.into_iter().filter(|&part| ws.terms.kind(part) == Kind::Problem);
        let own: FxHashSet<Sym> = own.map(|part| ws.terms.head(part)).collect();
        own.iter().for_each(|&sym| *counts.entry(sym).or_default() += 1);
        symbols.push(own);
    }
    let (mut about, goals) = (FxHashMap::<Sym, Vec<usize>>::default(), FxHashSet::from_iter(&ws.goals));
    for (number, own) in symbols.iter().enumerate() {
        let rarest = own.iter().map(|sym| counts[sym]).min().unwrap_or(0);
        own.iter()
            .filter(|sym| 2 * counts[sym] <= TOLERANCE * rarest)
            .for_each(|&sym| about.entry(sym).or_default().push(number));
    }
    let mut reached: Vec<usize> =
        (0..formulas.len()).filter(|&it| goals.contains(&formulas[it]) || symbols[it].is_empty()).collect();
    let mut distances = vec![u32::MAX; formulas.len()];
    reached.iter().for_each(|&number| distances[number] = 0);
    for next in 0.. {
        let Some(&from) = reached.get(next) else { break };
        for number in symbols[from].iter().filter_map(|sym| about.remove(sym)).flatten() {
            reached.extend((distances[number] == u32::MAX).then_some(number));
            distances[number] = distances[number].min(distances[from] + 1);
        }
    }
    Ok(distances)
}
