//! The variable of each formula, and what is known of each variable.

use pgeon_core::term::{Term, Terms};
use pgeon_sat::Var;

const NO_VAR: Var = Var::MAX;

/// One entry for each variable of the solver.
#[derive(Default)]
struct Table {
    formulas: Vec<Term>,
    leaves: Vec<bool>,
    replaced: Vec<bool>,
    generations: Vec<u32>,
}

#[derive(Default)]
pub(super) struct Variables {
    table: Table,
    /// For each term, its variable in this scope, or [`NO_VAR`].
    by_formula: Vec<Var>,
    /// The generation of the variables made next.
    next_generation: u32,
}

impl Variables {
    /// Files a variable that the solver has just made.
    pub fn add(&mut self, terms: &Terms, formula: Term, var: Var) {
        debug_assert!(self.of(formula).is_none(), "a formula has one variable");
        self.by_formula.resize(terms.count(), NO_VAR);
        self.by_formula[formula.index()] = var;
        let Table { formulas, leaves, replaced, generations } = &mut self.table;
        debug_assert_eq!([formulas.len(), leaves.len(), replaced.len(), generations.len()], [var as usize; 4]);
        formulas.push(formula);
        leaves.push(false);
        replaced.push(false);
        generations.push(self.next_generation);
    }

    /// Exchanges what is filed by variable with another scope. Each keeps its own variables for its formulas.
    pub fn swap_tables(&mut self, other: &mut Variables) {
        std::mem::swap(&mut self.table, &mut other.table);
    }

    /// The formula's variable, if it has one.
    #[inline]
    pub fn of(&self, formula: Term) -> Option<Var> {
        self.by_formula.get(formula.index()).copied().filter(|&var| var != NO_VAR)
    }

    /// Each variable's formula.
    #[inline]
    pub fn formulas(&self) -> &[Term] {
        &self.table.formulas
    }

    #[inline]
    pub fn is_leaf(&self, var: Var) -> bool {
        self.table.leaves[var as usize]
    }

    pub fn mark_leaf(&mut self, var: Var) {
        self.table.leaves[var as usize] = true;
    }

    #[inline]
    pub fn is_replaced(&self, var: Var) -> bool {
        self.table.replaced[var as usize]
    }

    pub fn mark_replaced(&mut self, var: Var) {
        self.table.replaced[var as usize] = true;
    }

    #[inline]
    pub fn generation(&self, var: Var) -> u32 {
        self.table.generations[var as usize]
    }

    pub fn set_next_generation(&mut self, generation: u32) {
        self.next_generation = generation;
    }
}
