//! The engines and helpers that a plan can name. The streams, which are the meaning of a strategy, are always there.

#[cfg(feature = "clausal")]
mod clausal;
#[cfg(feature = "learning")]
mod learning;
#[cfg(feature = "search")]
mod search;
#[cfg(feature = "unification")]
mod unification;

#[cfg(feature = "clausal")]
pub use clausal::{FINITE_MODELS, SATURATION};
#[cfg(feature = "learning")]
pub use learning::{LEARNING, LEARNING_IN_SCOPES, LEARNING_WITH_EVENTUALITIES, LEARNING_WITH_INSTANCES};
#[cfg(feature = "search")]
pub use search::SEARCH;
#[cfg(feature = "unification")]
pub use unification::UNIFICATION;

use crate::plan::{Code, Linked};

/// It stands beside [`LEARNING_WITH_EVENTUALITIES`] where fixpoints alternate. A proof by induction is still a proof,
/// but an open answer needs a model.
pub const ALTERNATION: Linked = Linked {
    name: "ALTERNATION",
    code: Code::Doubt("the spec's fixpoints alternate, which no engine follows: see `pgeon check`"),
};

/// What a part links if it does not say.
pub(crate) const ALL_ENGINES: &[Linked] = &[
    #[cfg(feature = "learning")]
    LEARNING_WITH_INSTANCES,
    #[cfg(feature = "search")]
    SEARCH,
    #[cfg(feature = "unification")]
    UNIFICATION,
];
