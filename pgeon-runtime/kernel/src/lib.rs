//! The checker of certificates. It decides whether a text is a proof of a problem by the rules of a calculus, or a
//! model of that problem by its semantics. It does no search. Programs call it through `pgeon_gen::verify`.
//!
//! # The inferences
//!
//! Each line of a certificate is checked by the function of its name, and the comment on that function says why the
//! inference is sound. Start reading at `check.rs`. The format is described in Pgeon's `docs/evidence.md`.
//!
//! | Inference | It says | File |
//! | --- | --- | --- |
//! | `problem` | the proof starts from this problem | `check.rs` |
//! | `apply` | a rule turns these open branches into those | `tableau.rs` |
//! | `reuse` | a lemma has closed this very branch | `tableau.rs` |
//! | `qed` | no branch is open; or the last clause closes the first branch | `tableau.rs`, `clauses/check.rs` |
//! | `rule` | the clause is an instance of a rule | `clauses/rule.rs` |
//! | `part` | a group of formulas gives each of its members | `clauses/rule.rs` |
//! | `derive` | the clause follows from earlier ones by unit propagation | `clauses/derive.rs` |
//! | `jump` | a rule starts new branches, and earlier clauses close them | `clauses/jump.rs` |
//! | `instance` | the clause is an earlier one with terms for its variables | `clauses/schemata.rs` |
//! | `rename` | the clause is an earlier one under other labels | `clauses/renaming.rs` |
//! | `hypothesis` | the clause helps to define a new atom | `clauses/induction.rs` |
//! | `induction` | an eventuality implies such an atom | `clauses/induction.rs` |
//! | `@fresh`, `@skolem` and the others | the generator can have this value | `rules/generators.rs` |
//! | `mgu` | these bindings are a most general unifier | `rules/unification.rs` |
//! | `domain`, `relation`, `value`, `qed` | this structure is a model of the problem | `model.rs` |
//!
//! Some inferences are sound only for rules of a certain form. The folder `analysis` tests those forms. It shares no
//! code with the planner, and nothing here reads `Calculus::findings`. So one wrong analysis cannot mislead both.
//!
//! # What is trusted
//!
//! - The calculus and the problem are what their author meant. A proof shows that the rules close the problem. It does
//!   not show that the rules are sound for any logic.
//! - The store of terms in `pgeon-core` gives two terms the same id just if they are equal.
//! - The evaluator in `pgeon-core` tells what is true in a model. No search uses it.
//! - Whatever [`Verified::relies_on`] names: claims, Rust functions, and rules beyond the main strategy.

// Each module uses only those of the groups above its own.
mod verdict;

mod analysis;
mod terms;

mod certificate;
mod rules;

mod clauses;
mod model;
mod tableau;

mod check;

pub use check::verify;
pub use verdict::{Rejected, Unverified, Verified};

/// The kernel's reading of rules, for the generator's tools that test a calculus. No verdict depends on those.
#[doc(hidden)]
pub mod parts {
    pub use crate::rules::{Conditions, Instance, Trust, match_premises, member_of};
    pub use crate::terms::{Assignment, Branch, Rewriter, Store, Unifier};
}
