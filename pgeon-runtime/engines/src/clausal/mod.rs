//! Two helpers that work beside the engine of a calculus with quantifiers, on the first-order clauses that its rules
//! amount to. One saturates them, and replays a refutation by those rules. The other looks for a finite model of them,
//! which the rules then confirm. Neither can give the other's answer.
//!
//! Start to read at [`refute()`] or at [`find_model`].

// Each module uses only those above it. First come clauses and the operations on their terms.
mod clause;
mod store;

mod index;
mod order;
mod subsume;
mod unify;

// From a problem and the rules to clauses.
mod shapes;

mod generalise;

mod unfold;

mod eliminate;
mod flows;

mod translate;

// Saturation.
mod laws;
mod passive;
mod precedence;
mod relevance;
mod rewrite;
mod selection;

mod simplify;

mod saturate;

mod replay;

// The two helpers.
mod finite;
mod refute;

#[cfg(test)]
mod tests;

pub(crate) use finite::find_model;
pub(crate) use refute::refute;
