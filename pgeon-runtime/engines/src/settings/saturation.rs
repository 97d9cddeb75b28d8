//! Clauses: how they are made from the rules, and how they are saturated.

// Turns

/// The helper's share of the cores. It is large, since the engine has soon found the proofs that it will find.
pub const SHARE: u32 = 16;

/// The work that one tactic does before the next has its turn. Easy problems end within the first turn, before the
/// other tactics have made their clauses.
pub const TURN: usize = 1 << 17;

/// A tactic that has made more terms than this is given up. They take about a gigabyte.
pub const MOST_TERMS: usize = 1 << 23;

// Tactics

/// The choices that make one saturation differ from another. No one choice is good for most problems.
#[derive(Clone, Copy)]
pub struct Tactic {
    /// How terms are compared.
    pub measure: Measure,
    /// How symbols are compared.
    pub precedence: Precedence,
    /// Which literals take part in inferences.
    pub selection: Selection,
    /// Which clause is given next.
    pub picks: Picks,
    /// What a symbol of the goal costs, against [`VARIABLE_COST`] and [`SYMBOL_COST`].
    pub goal_cost: u32,
    /// Among many axioms, those that are further from the goal than this are left out.
    pub reach: Option<u32>,
}

/// The term order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// Knuth and Bendix's order, where all symbols weigh the same.
    Size,
    /// Knuth and Bendix's order, where a function weighs the more, the greater it is.
    Rank,
    /// The lexicographic path order, which unfolds definitions.
    Paths,
}

/// What makes one symbol greater than another, before it counts which is the rarer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Precedence {
    /// A function is greater than a constant.
    Functions,
    /// The symbol with more arguments is greater.
    Arity,
    /// Only rarity counts.
    Rarity,
}

/// When a clause waits for one of its negative literals to be resolved away.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Selection {
    /// Whenever it has one, which reasons forwards from facts.
    Always,
    /// Only if one is maximal, which reasons backwards from goals where terms grow.
    Maximal,
    /// Also if several literals are maximal, so that a clause never works on two fronts.
    Rivals,
}

/// How many given clauses of a round come from each queue.
#[derive(Clone, Copy)]
pub struct Picks {
    /// By age, which keeps the search fair.
    pub oldest: usize,
    /// By the number of symbols.
    pub smallest: usize,
    /// By cost, in which the symbols of the goal count less.
    pub cheapest: usize,
    /// By cost, among the descendants of the goal.
    pub goals: usize,
}

const EVEN_HANDED: Tactic = Tactic {
    measure: Measure::Size,
    precedence: Precedence::Functions,
    selection: Selection::Rivals,
    picks: Picks { oldest: 1, smallest: 3, cheapest: 3, goals: 3 },
    goal_cost: 2,
    reach: None,
};

const FORWARDS_AMONG_GOAL_SYMBOLS: Tactic = Tactic {
    measure: Measure::Paths,
    precedence: Precedence::Rarity,
    selection: Selection::Always,
    picks: Picks { oldest: 1, smallest: 0, cheapest: 12, goals: 4 },
    goal_cost: 1,
    reach: None,
};

const BACKWARDS_FROM_GOAL: Tactic = Tactic {
    measure: Measure::Rank,
    selection: Selection::Maximal,
    picks: Picks { oldest: 1, smallest: 0, cheapest: 2, goals: 12 },
    goal_cost: 1,
    ..EVEN_HANDED
};

const UNFOLDING_DEFINITIONS: Tactic =
    Tactic { measure: Measure::Paths, precedence: Precedence::Arity, selection: Selection::Maximal, ..EVEN_HANDED };

const FEW_AXIOMS: Tactic = Tactic { reach: Some(2), ..EVEN_HANDED };

/// The tactics that take turns. They differ in all that they can, so that each proves what the others miss.
pub const TACTICS: [Tactic; 5] =
    [EVEN_HANDED, FORWARDS_AMONG_GOAL_SYMBOLS, BACKWARDS_FROM_GOAL, UNFOLDING_DEFINITIONS, FEW_AXIOMS];

/// The weight of a variable in Knuth and Bendix's order, and the least of any symbol. The order is well founded only
/// if no constant weighs less than a variable.
pub const LEAST_WEIGHT: u32 = 2;

/// What a symbol adds to the cost of a clause, unless the goal has it.
pub const SYMBOL_COST: u32 = 4;

/// A variable costs less than a symbol, which prefers general clauses.
pub const VARIABLE_COST: u32 = 2;

/// The sign of equality costs least, since an equation has two terms to pay for already.
pub const EQUALITY_COST: u32 = 1;

/// How many times more the rest of a clause counts than its guards, which are no part of what it says.
pub const UNGUARDED_FACTOR: u32 = 4;

// Relevance

/// With fewer formulas than this, all are taken to matter: a filter would save little, and may lose the proof.
pub const MANY_AXIOMS: usize = 48;

/// An axiom is about the symbols that are at most this common, in percent of its rarest. Some tolerance keeps a lemma
/// that links two rare symbols within reach of both.
pub const TOLERANCE_PERCENT: usize = 150;

// From rules to clauses

/// Rules that make more shapes than this, and [`SHAPES_PER_TERM`], may never stop.
pub const LEAST_SHAPES: usize = 2000;

/// Rules that take formulas apart make a few shapes of each subformula: with a sign, a label or both.
pub const SHAPES_PER_TERM: usize = 8;

/// The largest formula in which every term gets a variable of its own. That unfolds shared subterms.
pub const LARGEST_FLAT: u32 = 1 << 12;

/// Dropping flows and eliminating predicates make room for each other. Each round reads all clauses, so few are made.
pub const PREPROCESSING_ROUNDS: usize = 4;

/// Each predicate is tried this often, since eliminating a later one can make an earlier one cheap.
pub const ELIMINATION_PASSES: usize = 2;

/// A predicate stays if it has more pairs of occurrences than this, unless one side has a single one. Its resolvents
/// would only be made to be thrown away.
pub const MOST_PAIRS: usize = 64;

/// The resolvents on a predicate may be this many times as large as its clauses, as a name is shorter than its meaning.
pub const ELIMINATION_GROWTH: u32 = 2;

/// Its clauses count as this much larger than they are, so that small definitions always go.
pub const ELIMINATION_SLACK: u32 = 20;

// The clauses that guide the instances of a universal formula

/// The most clauses of one formula. Distribution makes exponentially many, and each is matched in every round.
pub const MOST_GUIDING_CLAUSES: usize = 256;

/// The most rule applications spent on one formula, since rules need not make formulas smaller.
pub const MOST_GUIDING_STEPS: usize = 20_000;

/// The largest leaf that is matched against a branch. This bounds the recursion of matching.
pub const LARGEST_GUIDING_LEAF: u32 = 256;

// Bounds on single operations. What exceeds one is left out, which can cost a proof but not give a wrong one.

/// The most variables of a clause. Substitutions are arrays of this length.
pub const VARIABLES: usize = 256;

/// The largest atom, which bounds every recursion on terms.
pub const LARGEST_ATOM: u32 = 4096;

/// The most literals of a clause. Finding repeated ones takes quadratic time.
pub const LONGEST_CLAUSE: usize = 4096;

/// The most steps for one inference. Shared terms can make a unifier exponentially large.
pub const UNIFICATION_FUEL: u32 = 1 << 15;

/// The most steps for one comparison in the path order, which can take exponentially many without a memo.
pub const PATH_ORDER_FUEL: u32 = 4000;

/// The most pairs of literals that one test of subsumption tries. The problem is NP-complete.
pub const SUBSUMPTION_FUEL: u32 = 2000;

/// The most rewrite steps for one atom. Rewriting ends, but a normal form can be very far away.
pub const REWRITING_FUEL: u32 = 2000;

/// The symbols of a term that an index tells apart. Deeper ones rule out few candidates, and cost a node each.
pub const INDEX_DEPTH: usize = 20;

/// The rewriter's table of terms grows by this many beyond need, so that it is not resized for each new term.
pub const REWRITING_HEADROOM: usize = 1024;

/// A new clause has its disequations `x ≠ t` solved at once only if it is shorter than this. Each gives another clause,
/// and a long clause is seldom given.
pub const EAGERLY_SOLVED_BELOW: usize = 8;

/// The size of an equation between two products of three variables. Those are kept, and all else that associativity
/// and commutativity give follows from them.
pub const PERMUTATION_SIZE: u32 = 11;

// What counts as work. The aim is that a unit takes about the same time everywhere, so that turns are fair.

/// Unifying the premises of one match of a rule, or turning one rule instance into a clause.
pub const RULE_WORK: usize = 4;

/// One inference, without the simplification of its conclusion.
pub const INFERENCE_WORK: usize = 2;

/// This many steps of the simplifier, or symbols of resolvents, are one unit of work.
pub const STEPS_PER_WORK: usize = 4;

/// Looking at the outlines of this many candidates from an index is one step of the simplifier.
pub const CANDIDATES_PER_STEP: usize = 8;

/// Scanning the outlines of this many active clauses, which lie side by side, is one step.
pub const OUTLINES_PER_STEP: usize = 16;

/// The steps of a test whether the given clause subsumes an active one.
pub const BACKWARD_SUBSUMPTION_STEPS: usize = 2;
