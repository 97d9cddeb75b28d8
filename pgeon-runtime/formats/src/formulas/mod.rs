//! From formulas as trees to a problem. A program builds such trees with typed constructors, and the reader of a
//! calculus's own notation parses them.

pub(crate) mod elaborate;
pub(crate) mod expr;
pub(crate) mod quoting;
pub(crate) mod statements;
pub(crate) mod visit;
pub(crate) mod words;
