//! What a spec's `model` declarations say.

/// What a `model` declaration says of each match. The worlds and the fact are its rule's conclusions, in the order
/// written; `true` stands for a world that a label names, and `false` for the branch itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reading {
    /// A fact holds at a world.
    Holds(bool),
    /// One world sees another.
    Edge(bool, bool),
}

/// A way to complete a relation between worlds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Frame {
    /// Every world sees itself.
    Reflexive,
    /// Every edge goes both ways.
    Symmetric,
    /// Every path is an edge.
    Transitive,
    /// A world that sees none sees itself.
    Serial,
}
