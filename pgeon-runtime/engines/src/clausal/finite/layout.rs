//! Numbers the entries of all tables, at one choice of sizes, as variables of the SAT solver.

use super::flatten::{ClassId, Flattened, TableId};
use pgeon_core::evidence::Tuple;
use pgeon_sat::Var;

/// The solver's one assumption, which is the premise of every clause that has no other. The entries follow it.
pub(super) const GIVEN: Var = 0;

/// The tables lie one after the other, each with its entries in lexicographic order.
pub(super) struct Layout<'a> {
    pub problem: &'a Flattened,
    /// The size of each class.
    sizes: Vec<u32>,
    /// The variable of each table's first entry.
    starts: Vec<Var>,
}

impl<'a> Layout<'a> {
    pub fn new(problem: &'a Flattened, sizes: Vec<u32>) -> Self {
        debug_assert!(sizes.len() == problem.classes.len() && !sizes.contains(&0));
        let mut layout = Layout { problem, sizes, starts: Vec::new() };
        let mut next = GIVEN + 1;
        for table in problem.table_ids() {
            layout.starts.push(next);
            next += layout.entries(table);
        }
        layout
    }

    #[inline]
    pub fn size(&self, class: ClassId) -> u32 {
        self.sizes[class.index()]
    }

    /// The size of each place of a table.
    pub fn bounds(&self, table: TableId) -> Tuple {
        self.problem.table(table).places.iter().map(|&class| self.size(class)).collect()
    }

    /// The number of a table's entries.
    pub fn entries(&self, table: TableId) -> u32 {
        self.bounds(table).iter().product()
    }

    #[inline]
    pub fn entry(&self, table: TableId, elements: impl IntoIterator<Item = u32>) -> Var {
        let mut offset = 0;
        for (&class, element) in self.problem.table(table).places.iter().zip(elements) {
            debug_assert!(element < self.size(class));
            offset = offset * self.size(class) + element;
        }
        self.starts[table.index()] + offset
    }

    /// The table and the elements of an entry.
    pub fn locate(&self, entry: Var) -> (TableId, Tuple) {
        let table = TableId::at(self.starts.partition_point(|&start| start <= entry) - 1);
        let mut offset = entry - self.starts[table.index()];
        let mut elements = self.bounds(table);
        for element in elements.iter_mut().rev() {
            let size = *element;
            *element = offset % size;
            offset /= size;
        }
        debug_assert_eq!(offset, 0, "the entry lies beyond the last table");
        (table, elements)
    }

    /// The entries for the values of a function at some arguments.
    pub fn values(&self, function: TableId, args: &[u32]) -> Vec<Var> {
        let size = self.problem.table(function).places.last().map_or(0, |&class| self.size(class));
        (0..size).map(|value| self.entry(function, args.iter().copied().chain([value]))).collect()
    }
}
