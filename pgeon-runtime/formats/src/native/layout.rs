//! The two kinds of text.

/// What a text holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    /// One formula or sequent.
    Formula,
    /// Declarations and formulas, which need no separators.
    File,
}
