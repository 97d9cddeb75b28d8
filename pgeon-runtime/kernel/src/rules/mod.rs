//! What it is to be an instance of a rule. Every form of proof rests on this.

mod checker;
mod conditions;
mod generators;
mod named;
mod origins;
mod rulebook;
mod sides;
mod skolem;
mod trust;
mod unification;

pub use checker::{Checker, Choices, Instance};
pub use conditions::Conditions;
pub use generators::{Novelty, Variables};
pub use named::Named;
pub use origins::Origins;
pub use rulebook::{Form, Rulebook};
pub use sides::{build_conclusions, match_premises, member_of, require_premises};
pub use skolem::check_skolem_dependencies;
pub use trust::Trust;
