//! What a rule's `where` block may ask of a branch. Each engine keeps its branches in its own way.

use super::instance::Instance;
use super::workspace::Workspace;
use pgeon_core::rules::Generator;
use pgeon_core::term::{Sort, Term};

/// The branch on which a `where` block is evaluated.
pub trait Surroundings {
    /// Whether a formula is on the branch.
    fn contains(&self, formula: Term) -> bool;

    /// The formulas of the branch, oldest first.
    fn formulas(&self) -> Vec<Term>;

    /// A value of the engine's own choosing for the next generator of an instance. Without one, the generator runs.
    fn supply(&mut self, _: &mut Workspace, _: Sort, _: &Generator, _: &Instance) -> Option<Term> {
        None
    }
}

impl Surroundings for &[Term] {
    fn contains(&self, formula: Term) -> bool {
        <[Term]>::contains(self, &formula)
    }

    fn formulas(&self) -> Vec<Term> {
        self.to_vec()
    }
}

/// A branch that has every formula that a rule asks for, with these values for the generators. The formulas that the
/// rule asks for end up in [`Instance::required`].
pub(crate) struct Supposed<'v>(pub &'v [Term]);

impl Surroundings for Supposed<'_> {
    fn contains(&self, _: Term) -> bool {
        true
    }

    fn formulas(&self) -> Vec<Term> {
        Vec::new()
    }

    fn supply(&mut self, _: &mut Workspace, _: Sort, _: &Generator, instance: &Instance) -> Option<Term> {
        let Supposed(values) = self;
        values.get(instance.values.len()).copied()
    }
}
