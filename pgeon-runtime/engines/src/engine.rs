//! The engines by name.

/// A way to search. All of them share the compiled rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Engine {
    /// The paper's streams, in the paper's order.
    Reference,
    /// Streams in which a star visits each state once.
    Streams,
    /// Backtracking on one branch at a time.
    Search,
    /// Backtracking with free variables, which closure binds across branches.
    Unification,
    /// Rule instances as clauses, with conflict-driven learning.
    Learning,
}
