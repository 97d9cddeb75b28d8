//! The numbers that tune the solver. They change how long a call takes, and never whether it has a model.

// Learning.

/// A learned clause with no more level-1 literals than this keeps them, and serves every call. With more it would be
/// too long to propagate often, so it drops them and serves one call.
pub const KEPT_ASSUMED_LITERALS: usize = 2;

/// How far minimisation follows reasons. It recurses, and deeper chains seldom make a literal redundant.
pub const MINIMISE_DEPTH: u32 = 64;

/// The 64-bit words in a set of assumptions. Every learned clause has such a set, so it is small. In a call with more
/// assumptions than bits, cores get larger than they need be.
pub const SUPPORT_WORDS: usize = 4;

// Decisions.

/// What is left of a variable's activity after each conflict, so that the last few dozen conflicts count most.
pub const ACTIVITY_DECAY: f64 = 0.97;

/// Activities are scaled down when the increment passes this, long before an `f64` would overflow.
pub const ACTIVITY_LIMIT: f64 = 1e100;

/// The factor that scales them down, which brings the increment back to about 1.
pub const ACTIVITY_RESCALE: f64 = 1e-100;

/// The conflicts in the first spell of a call. Most calls end within it. Each later spell is twice as long.
pub const FIRST_SPELL: u64 = 100;

/// Spells stop doubling after this many, so that their length cannot overflow.
pub const MOST_DOUBLINGS: u32 = 40;

/// The policy that has learned worse clauses gets spells this many times shorter. It is never dropped, since it may
/// yet be the one that ends the call.
pub const HANDICAP: u64 = 16;

/// Following the conflicts is better more often than not, so its mean glue may be this many times that of following the
/// clauses before it counts as worse.
pub const BENEFIT_OF_THE_DOUBT: f64 = 1.25;

// Restarts.

/// The conflicts over which the recent glue is averaged: few, so that a bad run shows soon.
pub const RECENT_CONFLICTS: f64 = 32.0;

/// The conflicts over which the usual glue is averaged: many, so that a bad run hardly moves it.
pub const USUAL_CONFLICTS: f64 = 4096.0;

/// A restart is due when the recent glue is this many times the usual one. The margin keeps noise from causing one.
pub const RESTART_MARGIN: f64 = 1.25;

/// The fewest conflicts between two restarts, so that the recent glue speaks of the time since the last.
pub const RESTART_INTERVAL: u32 = 50;

// Deleting learned clauses.

/// How many learned clauses are kept at first. Each slows propagation, and most calls need few.
pub const FIRST_ROOM: usize = 800;

/// How many more are kept after each reduction. The room must grow, or a hard call might never end.
pub const ROOM_PER_REDUCTION: usize = 40;

/// One more is kept for this many variables, since a reduction visits every clause of a large problem.
pub const VARIABLES_PER_LEARNED_CLAUSE: usize = 8;

/// A reduction deletes one in this many of the clauses that it may delete, and so leaves those in recent use.
pub const DELETED_ONE_IN: usize = 2;

/// A clause with no more glue than this nearly always serves again, and is deleted only if memory is short.
pub const PERMANENT_GLUE: u32 = 2;

/// A clause with no more glue than this often serves again after a pause.
pub const GOOD_GLUE: u32 = 6;

/// Such a clause therefore counts as having been used this many conflicts later than it was.
pub const GOOD_GLUE_GRACE: u64 = 10_000;

// The budget.

/// The visits to watches that count as one unit of work. A visit is much cheaper than a step of any other engine.
pub const WATCHES_PER_WORK: usize = 16;
