//! What it is to be an instance of a rule. Every form of proof rests on this.

mod built_in;
mod checker;
mod conditions;
mod generators;
mod instance;
mod named;
mod origins;
mod rulebook;
mod skolem;
mod trust;
mod unification;

pub use checker::Checker;
pub use conditions::Conditions;
pub use generators::Variables;
pub use instance::{Choices, Instance, Novelty, match_premises, member_of};
pub use named::Named;
pub use origins::Origins;
pub use rulebook::{Form, Rulebook};
pub use skolem::check_skolem_dependencies;
pub use trust::Trust;
