//! The contract between generated code and the runtime: a calculus as Rust functions and constant tables.
//!
//! A program may also fill these types in by hand. They have been released with all their fields and variants, and so
//! can get no more.

mod description;
mod linking;
mod opaque;
mod plan;
mod rule;

pub use description::{Description, describe};
pub use linking::{Code, Data};
pub use plan::{Labels, Named, Part, Presentation};
pub use rule::{Clause, Fold, Generator, Item, Pattern, Premise, Rest, Rewrite, Rule, Spread};
