//! The checker of certificates. It decides whether a text is a proof of a problem by the rules of a calculus, or a
//! model of that problem by its semantics. It does no search.
//!
//! ```
//! use pgeon_core::calculus::{Calculus, Named, Signature, Strategy};
//! use pgeon_core::given::{Given, Stated};
//! use pgeon_core::limits::Limits;
//! use pgeon_core::rules::{Effect, Pattern, Rule, RuleId};
//! use pgeon_core::term::{Sort, Sym, Term, Terms};
//!
//! // A calculus with one rule: `false` closes a branch.
//! let mut signature = Signature::new(&["formula"], Sort(0));
//! signature.function("false", &[], Sort(0));
//! let mut absurd = Rule::new("absurd", "rule absurd : false ==X", Effect::Close);
//! absurd.left[0].premises.push(Pattern::App(Sym(0), vec![]));
//! let mut calculus = Calculus::new("tiny", signature);
//! calculus.rules.push(absurd);
//! calculus.strategies.push(Named::new("prove", Strategy::Rule(RuleId(0)).into()));
//!
//! struct Problem([Term; 1]);
//! impl Stated for Problem {
//!     fn formulas(&self) -> &[Term] { &self.0 }
//!     fn givens(&self) -> &[Given] { &[] }
//!     fn lost(&self) -> Option<&'static str> { None }
//! }
//! let mut terms = Terms::new(&calculus.signature.symbols);
//! let problem = Problem([terms.app(Sym(0), &[])]);
//!
//! let certificate = r#"
//!     pgeon-certificate 1
//!     connective "false" 0
//!     term 0 | 0 |
//!     problem 0
//!     tableau
//!     apply "absurd" 0 | 0 |
//!     qed"#;
//! let verified = pgeon_kernel::verify(&calculus, terms, &problem, certificate, &Limits::default());
//! assert_eq!(verified.unwrap().steps, 1);
//! ```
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
//! Some inferences are sound only for rules of a certain form. The folder `analysis` tests those forms. It shares no code
//! with the planner, which chooses a prover's engines, and nothing here reads `Calculus::findings`. So one wrong analysis
//! cannot mislead both the prover and the kernel.
//!
//! # What is trusted
//!
//! - The [`Calculus`](pgeon_core::calculus::Calculus) and the problem are what their author meant. A proof shows that the
//!   rules close the problem. It does not show that the rules are sound for any logic.
//! - The store of terms in `pgeon-core` gives two terms the same id just if they are equal.
//! - The evaluator in `pgeon-core` tells what is true in a model. No search uses it.
//! - Whatever [`Verified::relies_on`] names: the author's claims, Rust functions, and rules beyond the main strategy.

// Each module uses only those of the groups above its own.
mod fault;
mod verdict;

mod analysis;
mod terms;

mod certificate;
mod rules;

mod clauses;
mod model;
mod tableau;

mod applier;
mod check;

pub use applier::Applier;
pub use check::verify;
pub use terms::{Assignment, Unifier};
pub use verdict::{Rejected, Unverified, Verified};
