//! The search engine for branches without free variables.
//!
//! Each branch is solved on its own. A *committed* move changes one board in place and is never undone. Every other
//! move is an *attempt*: it starts new branches, whose verdicts are cached, and the next attempt follows if one of them
//! stays open. Bounds that widen from round to round keep the search fair.

mod allowed;
mod attempts;
mod board;
mod bounds;
mod engine;
mod verdicts;

pub(crate) use engine::search;
