//! The search for countermodels under a spec's semantics. Work is in the steps of the evaluator.

/// The work that a look for a small model may take before the open branches are read. Those can be exponentially many
/// where a small model exists.
pub const GLANCE_WORK: usize = 1 << 20;

/// The largest domains that this look tries. Larger ones seldom fit into its work.
pub const GLANCE_SIZE: u32 = 3;

/// The work that one size may take, when the open branches have given no model and one is needed.
pub const SEARCH_WORK: usize = 1 << 22;

/// The sizes of domains that are then tried. The large ones grow by a factor of √2, which doubles a binary relation.
pub const SIZES: [u32; 12] = [1, 2, 3, 4, 5, 6, 8, 11, 16, 23, 32, 45];

/// Sizes up to this one are always tried. Larger ones are for logics whose models cannot be read off open branches.
pub const SMALL_SIZE: u32 = 6;

/// If no evidence is asked for, reading and checking a model may each take this much work, which no user notices.
pub const UNASKED_WORK: usize = 1 << 15;

/// They may also take this fraction of the work that the answer took, so that the check never dominates a run.
pub const UNASKED_DIVISOR: usize = 8;

/// One size of a search that nobody asked for may take this fraction of that allowance, as several sizes are tried.
pub const UNASKED_SIZE_DIVISOR: usize = 4;

/// A message abbreviates a formula beyond this length, so that it stays a few lines long.
pub const LONGEST_QUOTE: usize = 200;

/// A gate counts as this many steps, since it is hashed and becomes several clauses.
pub const GATE_WORK: usize = 8;

/// A tuple that a frame condition adds counts as this many steps: its elements are evaluated, and it is stored.
pub const TUPLE_WORK: usize = 4;

/// A formula up to this size, such as a negated atom, is read again sooner than it is looked up.
pub const LARGEST_UNREMEMBERED: u32 = 2;

/// The work that each way to make a model smaller may take. The model is already good, so this is only a courtesy.
pub const MINIMISE_WORK: usize = 1 << 21;

/// Merging bisimilar worlds may take more, since it is the only way that works on large models.
pub const QUOTIENT_WORK: usize = 4 * MINIMISE_WORK;

/// The largest size at which a smaller model is searched for. The circuit of a larger one outgrows the work.
pub const MINIMISE_SIZE: u32 = 6;

/// Tuples and facts are taken out one by one where there are no more than this. Each costs a whole evaluation.
pub const MOST_THINNED: usize = 200;

/// Loops are unrolled into this many times as many copies at each try, so that the tries that fail cost no more than
/// the last.
pub const UNROLLING_GROWTH: usize = 2;
