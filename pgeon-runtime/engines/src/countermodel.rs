//! What an open answer has to show for itself.

use pgeon_core::evidence::Structure;

/// What became of the model of an open answer.
#[derive(Clone, Debug, Default)]
pub enum Countermodel {
    /// There is no open answer, or no semantics.
    #[default]
    None,
    /// The problem is false in this structure.
    Checked {
        /// The model.
        model: Structure,
        /// The open branches gave none, so that it was searched for.
        is_searched: bool,
    },
    /// The open branches give no model, and no other was found. The text says where theirs goes wrong.
    Failed(String),
    /// Nothing is known, for this reason.
    Unchecked(String),
}

impl Countermodel {
    /// `checked`, `searched`, `failed` or `unchecked`.
    pub fn word(&self) -> Option<&'static str> {
        match self {
            Countermodel::None => None,
            Countermodel::Checked { is_searched, .. } => Some(if *is_searched { "searched" } else { "checked" }),
            Countermodel::Failed(_) => Some("failed"),
            Countermodel::Unchecked(_) => Some("unchecked"),
        }
    }
}
