//! The numbers that tune the learning engine.

// The encoding.

/// How often a formula may be spliced into clauses before it gets a variable. Copies save a variable each, but copies of
/// copies would grow exponentially.
pub const MOST_COPIES: u8 = 3;

/// Up to this many formulas of a clause are searched for repetitions one by one, which beats making a hash table.
pub const SHORT_CLAUSE: usize = 8;

/// The most old labels that a witness rule tries before a new one. Each is one more branch to close in a proof.
pub const MOST_REUSED_LABELS: usize = 8;

/// Without the claim `monotone`, rules that make more formulas than this for each term of the problem may never stop,
/// and need a fair search.
pub const WITHHELD_ROOM_PER_TERM: usize = 32;

/// They may make this many more, so that a small problem is not given up early.
pub const WITHHELD_LEAST_ROOM: usize = 10_000;

// The order of jumps.

/// After one jump has closed, others are looked at briefly, until more than this many have taught nothing since.
pub const GLEANING_PATIENCE: usize = 4;

/// A jump that took more sub-calls than this was much work, and goes first next time. Cheaper ones keep their order.
pub const MUCH_WORK: u64 = 8;

/// It must also have taken more than one in this many of the sub-calls of the branch's hardest jump so far.
pub const MUCH_WORK_SHARE: u64 = 4;

// The index of worlds.

/// The fewest blocks of worlds that a lookup sees. The newest may have only just been started.
pub const NEAR_BLOCKS: usize = 2;

/// A lookup goes this many times as far back as recent hits were, so that the reach can grow.
pub const REACH_FACTOR: usize = 2;

/// What is left of that distance after each lookup, so that one far hit is forgotten after a few hundred.
pub const REACH_DECAY: f32 = 0.99;

/// One lookup in every 4ⁿ goes 2ⁿ times as far back, so the far ones together cost no more than the near ones. This is
/// the base-2 logarithm of that 4.
pub const FAR_LOOKUP_RARITY: u32 = 2;

/// The largest such `n`, which keeps the reach from overflowing.
pub const MOST_REACH_DOUBLINGS: u32 = 20;

// Wide searches, which look for pure formulas and merge jumps.

/// A search is not wide before its saturated branches have had this many formulas. A small one ends sooner than those
/// analyses would pay.
pub const WIDE_LEAST_FORMULAS: usize = 10_000;

/// They must have had this many more for each term, since the analyses take time in proportion to the terms.
pub const WIDE_FORMULAS_PER_TERM: usize = 16;

/// The analysis of purity gives up beyond this many new formulas for each term, since rules may make them for ever.
pub const PURITY_ROOM_PER_TERM: usize = 4;

/// It also gives up beyond this many pairs of a formula and a kind of tails for each formula that it has room for, since
/// it looks at every pair.
pub const PURITY_PAIRS_PER_FORMULA: usize = 64;

/// The 64-bit words in a set of closing formulas. Each formula has two such sets. With fewer words, fewer look pure.
pub const PURITY_SET_WORDS: usize = 8;

// The narrow search.

/// The narrow search is not tried before the saturated branches have had this many formulas, as most searches end first.
pub const NARROW_LEAST_FORMULAS: usize = 10_000;

/// They must have had this many more for each term: only then do many branches each hold much of the problem.
pub const NARROW_FORMULAS_PER_TERM: usize = 4;

/// The formulas that a narrow sub-call starts from. A fixed number keeps its cost apart from the size of the problem.
pub const NARROW_START: usize = 24;

/// The literals that it propagates, for the same reason.
pub const NARROW_HORIZON: usize = 200;

/// This many of the oldest formulas come before the rest of a jump's own, so that the cut leaves some of both.
pub const NARROW_OLDEST: usize = 8;

// The budget. These say how many formulas count as one unit of work, so that units take similar times.

/// In the lookup of a world, which takes a few operations on words for each formula.
pub const LOOKED_UP_PER_WORK: usize = 8;

/// In reading a saturated branch off the solver, which visits each formula's clauses.
pub const SATURATED_PER_WORK: usize = 4;

/// In starting a world of a scope, which sorts and hashes its formulas.
pub const SCOPED_PER_WORK: usize = 4;

/// The units of work for one entry of a finite model's tables, which builds a term.
pub const WORK_PER_MODEL_ENTRY: usize = 4;

// The portfolio.

/// The share of the time for learning in scopes, beside the engine that it helps.
pub const SCOPES_SHARE: u32 = 32;
