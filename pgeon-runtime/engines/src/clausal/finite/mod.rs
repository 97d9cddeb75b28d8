//! Finite models of the clauses, by growing sizes, after Claessen and Sörensson's Paradox.

mod confirm;
mod flatten;
mod ground;
mod triggers;

use super::shapes::{Variables, individuals};
use super::translate::Translation;
use crate::branch::{Branch, Workspace};
use crate::found::Found;
use crate::plan::Part;
use flatten::{Class, Flattened};
use ground::{Grounding, Verdict};
use pgeon_core::limits::Stop;
use pgeon_core::term::Sort;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use triggers::Triggers;

/// The work that one choice of sizes does before another may have its turn.
const TURN: u64 = 1 << 15;
/// The solvers together get no more literals than this, which take about a gigabyte.
const MOST_LITERALS: usize = 1 << 25;
/// An entry of a table takes as much memory as this many literals.
const ENTRY: usize = 8;
/// Sizes start as if they had had this much work for each entry and each literal of all their instances.
const HANDICAP: u64 = 16;
/// Up to this size every one is tried. Beyond it they grow by a quarter, where a model can always be made larger.
const SMALL: u32 = 8;

struct Sizes {
    problem: Flattened,
    sorts: Vec<Sort>,
    /// For each class, the most elements that it can need.
    limits: Vec<u32>,
}

impl Sizes {
    /// A class that no function leads into needs an element for each constant, and no more.
    fn new(problem: Flattened, sorts: Vec<Sort>) -> Self {
        let mut limits: Vec<u32> = problem.classes.iter().map(|class| if class.1 { u32::MAX } else { 0 }).collect();
        for table in problem.tables.iter().filter(|table| table.function.is_some()) {
            let limit = &mut limits[table.places[table.places.len() - 1]];
            *limit = if table.places.len() == 1 { limit.saturating_add(1) } else { u32::MAX };
        }
        Sizes { problem, sorts, limits }
    }

    /// The most elements that each type can need.
    fn most(&self) -> Vec<u32> {
        let classes = || self.problem.classes.iter().zip(&self.limits);
        self.sorts.iter().map(|&sort| classes().filter(|it| it.0.0 == sort).map(|it| *it.1).fold(1, u32::max)).collect()
    }

    /// The size of each class, given that of each type.
    fn of_classes(&self, sizes: &[u32]) -> Vec<u32> {
        let size = |sort: Sort| self.sorts.iter().position(|&it| it == sort).map_or(1, |place| sizes[place]);
        self.problem.classes.iter().zip(&self.limits).map(|(class, &limit)| size(class.0).min(limit.max(1))).collect()
    }

    /// The number of entries in all tables, and of literals in all instances.
    fn measure(&self, sizes: &[u32]) -> (usize, usize) {
        let sizes = self.of_classes(sizes);
        let count = |classes: &[Class], each: usize| {
            classes.iter().fold(each, |all, &it| all.saturating_mul(sizes[it] as usize))
        };
        let entries = self.problem.tables.iter().map(|table| count(&table.places, 1));
        let literals = self.problem.clauses.iter().map(|clause| count(&clause.variables, clause.atoms.len()));
        (entries.fold(0, usize::saturating_add), literals.fold(0, usize::saturating_add))
    }

    /// The sizes in which one type is larger, up to `most`.
    fn larger(&self, sizes: &[u32], most: &[u32]) -> Vec<Vec<u32>> {
        let grown = |place: usize| {
            let is_exact = self.problem.classes.contains(&(self.sorts[place], true)) || sizes[place] < SMALL;
            let mut sizes = sizes.to_vec();
            sizes[place] = most[place].min(sizes[place] + if is_exact { 1 } else { sizes[place] / 4 });
            sizes
        };
        (0..sizes.len()).map(grown).filter(|larger| larger != sizes).collect()
    }
}

/// Looks for an open branch over finitely many elements. The turn goes to the sizes that have had the least work, where
/// large ones start with a handicap.
pub(crate) fn find_model(ws: &mut Workspace, part: &Part, root: Branch) -> Result<Found, Stop> {
    let translation = Translation::new(ws, &part.moves, &root.formulas, &mut Variables::default(), true)?;
    let all = Sizes::new(Flattened::new(&translation.store, &translation.clauses), individuals(ws, &part.moves));
    let (triggers, mut most) = (Triggers::new(&all.problem), all.most());
    let mut begun = FxHashMap::<Vec<u32>, Grounding>::default();
    let (mut agenda, mut seen, mut new) = (BinaryHeap::new(), FxHashSet::default(), vec![vec![1; all.sorts.len()]]);
    loop {
        for sizes in new.into_iter().filter(|sizes| seen.insert(sizes.clone())) {
            let (entries, literals) = all.measure(&sizes);
            let handicap = HANDICAP.saturating_mul(entries.saturating_add(literals) as u64);
            agenda.extend((entries <= MOST_LITERALS / ENTRY).then_some(Reverse((handicap, sizes))));
        }
        let Some(Reverse((work, sizes))) = agenda.pop().filter(|_| !ws.budget.take_pressure()) else {
            return Ok(Found::Undecided);
        };
        let start = ws.budget.spent();
        let mut grounding = match begun.remove(&sizes) {
            Some(grounding) => grounding,
            None => Grounding::new(&all.problem, &triggers, all.of_classes(&sizes), &mut ws.budget)?,
        };
        match grounding.search(ws.budget.spent() + TURN, &mut ws.budget)? {
            Verdict::Undecided
                if begun.values().chain([&grounding]).map(|it| it.literals).sum::<usize>() < MOST_LITERALS =>
            {
                agenda.push(Reverse((work.saturating_add(ws.budget.spent() - start), sizes.clone())));
                begun.insert(sizes.clone(), grounding);
            }
            Verdict::Undecided | Verdict::NoModel => {}
            Verdict::Model(model) => {
                let sizes: Vec<(Sort, u32)> = all.sorts.iter().copied().zip(sizes.iter().copied()).collect();
                if let Some(found) = confirm::confirm(ws, (part, &root), &sizes, (&model, &translation.shapes))? {
                    return Ok(found);
                }
                // The clauses have left something out, so they do not tell how many elements are enough.
                most.fill(u32::MAX);
            }
        }
        new = all.larger(&sizes, &most);
    }
}
