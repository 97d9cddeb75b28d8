//! Rules as data. The spec's checker makes them, and the planner, the emitter, the engines and the kernel read them.
//!
//! The rule `rule split : A ∨ B ==> A | B` is
//!
//! ```
//! use pgeon_core::rules::{Branch, Effect, Item, Meta, Pattern, Rule};
//! use pgeon_core::term::{Sort, Sym};
//!
//! let (formula, or) = (Sort(0), Sym(0));
//! let (a, b) = (Pattern::Meta(0, None), Pattern::Meta(1, None));
//! let split = Rule {
//!     metas: vec![Meta { name: "A".into(), sort: formula }, Meta { name: "B".into(), sort: formula }],
//!     left: vec![Branch { premises: vec![Pattern::App(or, vec![a.clone(), b.clone()])], tails: vec![] }],
//!     right: vec![vec![Item::Formula(a)], vec![Item::Formula(b)]],
//!     ..Rule::new("split", "rule split : A ∨ B ==> A | B", Effect::Replace)
//! };
//! assert_eq!(split.premises()[0].head(), Some(or));
//! ```

mod built_in;
mod clause;
mod externs;
mod pattern;
mod rule;
mod sides;

pub use built_in::{BuiltIn, Usage};
pub use clause::{Clause, Generator};
pub use externs::Extern;
pub use pattern::{Pattern, Rebind, Slot};
pub use rule::{Effect, Generated, Meta, Recurrence, Rule, RuleId, Span};
pub use sides::{Branch, Fold, Item, Rest, Spread, Tail};
