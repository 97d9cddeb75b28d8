//! A calculus: its language, what the language means, and its rules and strategies.

mod dialects;
mod extensions;
mod readings;
mod semantics;
mod signature;
mod strategy;
mod whole;

pub use dialects::{Convention, Dialects, Keyword, Operator};
pub use extensions::Attachment;
pub use readings::{Frame, Reading};
pub use semantics::{Condition, Domain, Element, Fixpoint, Meaning, SUBFORMULA, Semantics, TRUE, Values, WORLDS};
pub use signature::{Input, Signature, Template};
pub use strategy::{Named, Strategy};
pub use whole::{Calculus, Findings};
