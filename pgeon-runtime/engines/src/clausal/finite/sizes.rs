//! Which sizes of domains are worth trying, and what each costs.

use super::flatten::{ClassId, Flattened};
use crate::settings::finite_models::{EVERY_SIZE_UP_TO, GROWTH_DIVISOR};
use pgeon_core::term::Sort;

/// A size for each type of individuals.
pub(super) type Sizes = Vec<u32>;

const UNBOUNDED: u32 = u32::MAX;

/// How large the ground problem is at some sizes.
pub(super) struct Bulk {
    /// The entries of all tables.
    pub entries: usize,
    /// The literals of all instances of all clauses.
    pub literals: usize,
}

/// What a problem's clauses tell about the sizes of its models.
pub(super) struct Sizing<'a> {
    problem: &'a Flattened,
    sorts: Vec<Sort>,
    /// For each class, the most elements that it can need.
    class_bounds: Vec<u32>,
    /// The same for each type.
    sort_bounds: Sizes,
}

impl<'a> Sizing<'a> {
    /// A class that no function leads into needs an element for each constant, and no more.
    pub fn new(problem: &'a Flattened, sorts: Vec<Sort>) -> Self {
        let mut class_bounds: Vec<u32> =
            problem.classes.iter().map(|class| if class.is_counted { UNBOUNDED } else { 0 }).collect();
        for table in problem.tables.iter().filter(|table| table.is_function()) {
            let Some((range, args)) = table.places.split_last() else { continue };
            let bound = &mut class_bounds[range.index()];
            *bound = if args.is_empty() { bound.saturating_add(1) } else { UNBOUNDED };
        }
        let bound_of = |&sort: &Sort| {
            let own = problem.classes.iter().zip(&class_bounds).filter(|(class, _)| class.sort == sort);
            own.map(|(_, &bound)| bound).fold(1, u32::max)
        };
        let sort_bounds = sorts.iter().map(bound_of).collect();
        Sizing { problem, sorts, class_bounds, sort_bounds }
    }

    pub fn smallest(&self) -> Sizes {
        vec![1; self.sorts.len()]
    }

    /// Lets the types grow beyond what the clauses need.
    pub fn lift_bounds(&mut self) {
        self.sort_bounds.fill(UNBOUNDED);
    }

    pub fn with_sorts(&self, sizes: &[u32]) -> Vec<(Sort, u32)> {
        self.sorts.iter().copied().zip(sizes.iter().copied()).collect()
    }

    /// The size of each class, given that of each type.
    pub fn of_classes(&self, sizes: &[u32]) -> Vec<u32> {
        debug_assert_eq!(sizes.len(), self.sorts.len());
        let size_of = |sort: Sort| self.sorts.iter().position(|&other| other == sort).map_or(1, |place| sizes[place]);
        let classes = self.problem.classes.iter().zip(&self.class_bounds);
        classes.map(|(class, &bound)| size_of(class.sort).min(bound.max(1))).collect()
    }

    pub fn bulk(&self, sizes: &[u32]) -> Bulk {
        let sizes = self.of_classes(sizes);
        let tuples = |classes: &[ClassId]| {
            classes.iter().map(|class| sizes[class.index()] as usize).fold(1, usize::saturating_mul)
        };
        let entries = self.problem.tables.iter().map(|table| tuples(&table.places));
        let literals =
            self.problem.clauses.iter().map(|clause| tuples(&clause.variables).saturating_mul(clause.atoms.len()));
        Bulk { entries: entries.fold(0, usize::saturating_add), literals: literals.fold(0, usize::saturating_add) }
    }

    /// The sizes in which one type is a step larger.
    pub fn larger(&self, sizes: &[u32]) -> Vec<Sizes> {
        let mut all = Vec::new();
        for (place, (&sort, &size)) in self.sorts.iter().zip(sizes).enumerate() {
            // Where clauses count elements, a model may have just one size.
            let is_counted = self.problem.classes.iter().any(|class| class.sort == sort && class.is_counted);
            let step = if is_counted || size < EVERY_SIZE_UP_TO { 1 } else { size / GROWTH_DIVISOR };
            let mut larger = sizes.to_vec();
            larger[place] = self.sort_bounds[place].min(size + step);
            if larger != sizes {
                all.push(larger);
            }
        }
        all
    }
}
