//! What the rules would make of a problem, in the calculus's own formulas.
//!
//! A shape is a formula with free variables. It becomes a predicate of its variables, "this instance is on the branch",
//! and each rule instance on shapes is the source of a clause.

use super::clause::ShapeId;
use crate::branch::Instance;
use pgeon_core::term::Term;
use std::ops::Index;

/// A formula with free variables, which stands for all its instances.
pub(super) struct Shape {
    pub formula: Term,
    pub variables: Vec<Term>,
    /// It has no binder and at most one atom, and a variable for each term.
    pub is_flat: bool,
    /// If it speaks of labels and has no atom, as an edge does: for each variable, whether it is a label.
    pub guard: Option<Vec<bool>>,
    /// It comes from what is to be proved.
    pub is_goal: bool,
}

impl Index<ShapeId> for [Shape] {
    type Output = Shape;

    fn index(&self, id: ShapeId) -> &Shape {
        &self[id.index()]
    }
}

impl Index<ShapeId> for Vec<Shape> {
    type Output = Shape;

    fn index(&self, id: ShapeId) -> &Shape {
        &self[id.index()]
    }
}

/// A formula as an instance of a shape.
#[derive(Clone)]
pub(super) struct Atom {
    pub shape: ShapeId,
    /// The values of the shape's variables.
    pub args: Vec<Term>,
}

/// Why a clause holds.
pub(super) enum Reason {
    /// Its conclusion is on the first branch.
    Root,
    /// Its premise is a group of formulas, and its conclusion one of them.
    Part,
    Rule(Instance),
}

/// A clause, as formulas: a branch with all the premises has one of the conclusions.
pub(super) struct Source {
    pub reason: Reason,
    pub premises: Vec<Term>,
    pub conclusions: Vec<Term>,
    /// An atom for each premise, and then for each conclusion.
    pub atoms: Vec<Atom>,
    pub is_goal: bool,
}

impl Source {
    pub fn premise_atoms(&self) -> &[Atom] {
        &self.atoms[..self.premises.len()]
    }
}
