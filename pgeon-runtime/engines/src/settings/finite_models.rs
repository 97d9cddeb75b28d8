//! The search for finite models of clauses.

/// The helper's share of the cores. It is a quarter of saturation's, since a finite model is mostly small or absent.
pub const SHARE: u32 = 4;

/// The work that one choice of sizes does before another may have its turn. It is short, because one hard refutation
/// of small sizes must not hold up an easy model of larger ones.
pub const TURN: usize = 1 << 15;

/// The solvers together get no more literals than this, which take about a gigabyte.
pub const MOST_LITERALS: usize = 1 << 25;

/// The most entries in the tables of one choice of sizes. An entry takes as much memory as eight literals.
pub const MOST_ENTRIES: usize = MOST_LITERALS / 8;

/// Sizes start as if they had had this much work for each entry, and for each literal of all their instances. Large
/// sizes then wait until the small ones have had about what it costs to set the large ones up.
pub const HANDICAP: u64 = 16;

/// Up to this size every one is tried, since small models are the common ones and the easiest to read.
pub const EVERY_SIZE_UP_TO: u32 = 8;

/// Beyond it a size grows by this fraction of itself, where a model can always be made larger.
pub const GROWTH_DIVISOR: u32 = 4;

/// Trying this many values for a variable counts as one unit of work, as most fail their first test.
pub const VALUES_PER_WORK: usize = 4;

/// Giving the solver this many literals counts as one unit of work.
pub const LITERALS_PER_WORK: usize = 2;
