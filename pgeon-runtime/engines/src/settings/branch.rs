//! The settings of the parts that all engines share.

/// A join over a plain list pays one unit of work for this many formulas. Most formulas fail on their outermost
/// symbol, which costs far less than a rule application.
pub(crate) const JOIN_FORMULAS_PER_WORK: usize = 8;

/// Sharing formulas out among a rule's tails costs one unit of work for this many. Each is only copied to a list.
pub(crate) const SHARED_FORMULAS_PER_WORK: usize = 4;

/// A postponing index puts matches off when a formula has more partners than this. Meeting all of them makes the number
/// of instances quadratic in the size of the branch, which is harmless only while the lists are short.
pub(crate) const MOST_PARTNERS: u32 = 64;

/// The number of partners that such a formula still meets at once. They are the newest ones, since a proof most often
/// goes on from what it has just derived.
pub(crate) const PARTNERS_MET_AT_ONCE: usize = 4;

/// A trace abbreviates formulas beyond about this many bytes. A term that shares its subterms can be exponentially
/// long in print.
pub(crate) const TRACED_BYTES: usize = 200;

const _: () = assert!(PARTNERS_MET_AT_ONCE <= MOST_PARTNERS as usize, "a crowd must leave partners for later");
