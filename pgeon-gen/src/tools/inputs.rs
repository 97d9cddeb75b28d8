//! Questions about a spec's input mapping.

use pgeon_runtime::calculus::{Input, Template};
use pgeon_runtime::term::Sym;

/// Whether an input says how a whole formula enters the branch, and so is no connective.
pub(super) fn is_role(input: Input) -> bool {
    matches!(input, Input::Axiom | Input::Global | Input::Conjecture)
}

pub(super) fn has_symbol(template: &Template, sym: Sym) -> bool {
    match template {
        Template::Hole(_) => false,
        Template::App(head, args) => *head == sym || args.iter().any(|arg| has_symbol(arg, sym)),
    }
}
