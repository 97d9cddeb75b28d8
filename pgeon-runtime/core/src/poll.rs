//! Work in bounded steps.

/// A stream's answer to one request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Poll<T> {
    /// The next item.
    Item(T),
    /// Nothing yet. Each request does a bounded amount of work, so that others get their turn.
    Working,
    /// No more items.
    End,
}
