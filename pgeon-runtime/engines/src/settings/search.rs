//! The settings of the two engines that backtrack.

/// The most open branches that are kept when nobody has asked for a countermodel. They then serve only to check the
/// answer, which is not worth the memory of a large search.
pub(crate) const MOST_UNASKED_BRANCHES: usize = 2000;

/// The bounds of a round double at most this often. By then they are beyond what any memory holds.
pub(crate) const MOST_DOUBLINGS: usize = 40;

/// In the first round, a committed rule may apply this often on one branch for each symbol of the problem. A rule that
/// takes formulas apart stays well below that, so the bound stops only rules that might go on for ever.
pub(crate) const COMMITS_PER_SYMBOL: usize = 8;

/// The committed applications that the first round allows on top of those, so that a tiny problem has room too.
pub(crate) const SPARE_COMMITS: usize = 64;

/// In the first round, a choice may build a formula with this many symbols more than the problem's largest. That is
/// room for a negation and a sign, while the formulas within the bound stay few.
pub(crate) const SPARE_SYMBOLS: usize = 2;

/// In the first round, a multiset may have this many formulas more than the problem has symbols. Only a rule that
/// copies formulas gets that far, and every further copy multiplies the choices.
pub(crate) const SPARE_FORMULAS: usize = 2;

/// With free variables, looking for a copy of a new formula costs one unit of work for this many lines of the branch.
/// Each line takes one unification, which mostly fails at once.
pub(crate) const COMPARED_LINES_PER_WORK: usize = 4;

/// Looking for closures costs one unit of work for this many lines. It is dearer than looking for a copy, since each
/// line is tried for each premise of each closing rule.
pub(crate) const PARTNER_LINES_PER_WORK: usize = 2;
