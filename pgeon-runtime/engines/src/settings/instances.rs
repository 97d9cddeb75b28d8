//! The numbers that tune the choice of instances.

// What each feature of an instance adds to its cost. The cheapest instances of a round are made.

/// Being one step further from the problem. So old terms come before new ones, which keeps the choice fair.
pub const STEP_COST: u32 = 1;

/// Each open branch after the first, since each must be closed in its turn.
pub const OPEN_COST: u32 = 1;

/// A literal that makes a witness, which brings a term.
pub const WITNESS_COST: u32 = 1;

/// A term that the branch lacks. New terms lead to new matches, so they are what makes rounds go on for ever.
pub const NEW_TERM_COST: u32 = 2;

/// A variable that is bound by matching a subterm, which is weaker evidence than closing a literal.
pub const TRIGGER_COST: u32 = 1;

/// A variable that is bound by nothing at all.
pub const GUESS_COST: u32 = 3;

// The size of a round.

/// The instances that a round takes on a small branch. More would bury the useful ones.
pub const BATCH: usize = 16;

/// It takes one more for this many terms on the branch, since a round costs time in proportion to them.
pub const TERMS_PER_EXTRA_INSTANCE: usize = 8;

/// None of them costs more than this above the cheapest, whose consequences may make the dearer ones needless.
pub const SLACK: u32 = 2;

/// The matching steps that a clause may take in the first round, on a small branch. Matching is exponential in its
/// literals, and one clause must not hold up the others.
pub const MATCHING_STEPS: usize = 2000;

/// It may take this many more for each term on the branch, so that it can look at each a few times.
pub const MATCHING_STEPS_PER_TERM: usize = 4;

/// And this many more in each later round, so that every match is reached in the end.
pub const MATCHING_STEPS_PER_ROUND: usize = 16;

/// The matching steps that count as one unit of the budget's work.
pub const MATCHING_STEPS_PER_WORK: usize = 4;

/// A round that finds one instance for more universal formulas than this has been mostly wasted, and follows chains.
pub const SPARSE: usize = 64;

/// The most closures modulo equations that one round explains. One rules the branch out, and a few more save rounds.
pub const MOST_CLOSURES: usize = 8;

// Labels.

/// What each earlier label of a formula adds to the cost of the next, so that no formula makes labels for ever alone.
pub const REPEATED_LABEL_COST: u32 = 2;

/// After each so many rounds, labels of one more generation are made whatever the instances do, so that none starves.
pub const ROUNDS_PER_LABEL_GENERATION: u32 = 64;
