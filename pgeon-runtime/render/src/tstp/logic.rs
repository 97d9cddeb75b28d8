//! The logic that a derivation is read in, and whether that is the calculus's.
//!
//! A status such as `thm` is a claim in TPTP's semantics: classical, or modal under a `logic` statement. A step of a
//! calculus for any other logic has no status, since TPTP has none that says "by a rule of this calculus".

use pgeon_core::calculus::{Input, Semantics, Signature, Template};
use pgeon_core::rules::{Rest, Rule};

/// What a calculus's formulas mean, as far as TPTP can say it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Logic {
    /// The spec's semantics has two values and one world.
    Classical,
    /// The spec names a modal system, and has no quantifiers.
    Modal,
    /// Anything else, and a spec that does not say.
    Other,
}

impl Logic {
    pub fn of(signature: &Signature) -> Logic {
        // Where the conjecture enters as it is, a branch is a disjunction to prove, and no set of formulas that hold.
        let is_refuting = !matches!(signature.mapping(Input::Conjecture), Some((_, [Template::Hole(_), ..])));
        if !is_refuting {
            Logic::Other
        } else if modal_system(signature).is_some() && !maps_any(signature, &[Input::Forall, Input::Exists]) {
            Logic::Modal
        } else if signature.semantics.as_deref().is_some_and(is_classical) && !has_modalities(signature) {
            Logic::Classical
        } else {
            Logic::Other
        }
    }
}

pub(super) fn is_classical(semantics: &Semantics) -> bool {
    !semantics.has_worlds() && semantics.values.is_empty() && semantics.relations.is_empty()
}

/// The system that the spec's `input logic` names, if a `logic` statement can hold that name.
pub(super) fn modal_system(signature: &Signature) -> Option<&str> {
    let is_word = |name: &str| name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let mut words = signature.logic.as_deref()?.split_whitespace();
    words.find(|word| word.strip_prefix("$modal_system_").is_some_and(is_word))
}

pub(super) fn has_modalities(signature: &Signature) -> bool {
    maps_any(signature, &[Input::Box, Input::Dia, Input::IndexedBox, Input::IndexedDia])
}

fn maps_any(signature: &Signature, inputs: &[Input]) -> bool {
    inputs.iter().any(|&input| signature.mapping(input).is_some())
}

/// Whether a rule is about one branch. One that merges or drops branches is sound only for a tableau as a whole.
pub(super) fn is_local(rule: &Rule) -> bool {
    rule.left.len() == 1 && rule.rest != Rest::Dropped
}
