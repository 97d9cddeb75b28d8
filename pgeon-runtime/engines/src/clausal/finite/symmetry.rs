//! Clauses that rule out most renamings of a model.
//!
//! Elements can be renamed so that the nth term of a class is one of its first n, and no constant skips one. The terms
//! are the class's constants, and then its own functions on the elements that have had their turn.

use super::flatten::{ClassId, TableId};
use super::layout::Layout;
use pgeon_sat::Var;
use rustc_hash::FxHashMap;

/// Calls `add` with the premises and the conclusions of each clause.
pub(super) fn break_symmetry(layout: &Layout, mut add: impl FnMut(&[Var], &[Var])) {
    for (class, tables) in functions_by_class(layout) {
        let size = layout.size(class) as usize;
        let arity = |table: TableId| layout.problem.table(table).places.len() - 1;
        let (constants, functions): (Vec<TableId>, Vec<TableId>) =
            tables.into_iter().partition(|&table| arity(table) == 0);
        // A term is given by the entries for its values.
        let mut terms: Vec<Vec<Var>> = constants.iter().map(|&constant| layout.values(constant, &[])).collect();
        for element in 0..size as u32 {
            for &function in &functions {
                if terms.len() < size {
                    terms.push(layout.values(function, &vec![element; arity(function)]));
                }
            }
        }
        // Without a constant, element 0 stands for one.
        let unnamed = usize::from(constants.is_empty());
        for (place, values) in terms.iter().enumerate() {
            for &too_large in values.iter().skip(unnamed + place + 1) {
                add(&[too_large], &[]);
            }
            if place < constants.len() {
                // The first constant is element 0, so element 1 skips none.
                for element in 2..size.min(place + 1) {
                    let predecessor: Vec<Var> = terms[..place].iter().map(|earlier| earlier[element - 1]).collect();
                    add(&[values[element]], &predecessor);
                }
            }
        }
    }
}

/// The functions whose arguments and value are all of one class.
fn functions_by_class(layout: &Layout) -> FxHashMap<ClassId, Vec<TableId>> {
    let mut by_class = FxHashMap::<ClassId, Vec<TableId>>::default();
    for id in layout.problem.table_ids() {
        let table = layout.problem.table(id);
        if table.is_function() && table.places.iter().all(|&class| class == table.places[0]) {
            by_class.entry(table.places[0]).or_default().push(id);
        }
    }
    by_class
}
