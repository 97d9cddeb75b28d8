//! The matches that a strategy never gets to. In `a || b`, a formula that `a` replaces is gone before `b` sees it.

use crate::branch::{Joined, Workspace};
use crate::plan::Choice;
use pgeon_core::rules::{Effect, RuleId};
use pgeon_core::term::Term;
use pgeon_sat::Var;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) struct Hiding {
    /// The pairs of a rule that replaces its only premise and one that the strategy then keeps from that formula.
    pairs: FxHashSet<(RuleId, RuleId)>,
    /// Whether some rule with several premises is hidden.
    hides_joins: bool,
    /// If so, the first rule that has replaced each formula.
    replacers: FxHashMap<Var, RuleId>,
}

impl Hiding {
    /// Where labels are worlds, `here` is the one label, and no rule with several premises is hidden.
    pub fn new(ws: &Workspace, moves: &Choice, replacing: &[RuleId], here: Option<Term>) -> Self {
        let mut hiding = Hiding { pairs: FxHashSet::default(), hides_joins: false, replacers: FxHashMap::default() };
        for (first, later) in moves.preferences() {
            let rule = ws.rule(later.rule);
            let is_join = rule.effect == Effect::Keep && rule.premises().len() > 1 && here.is_none();
            let is_expansion = rule.premises().len() == 1 && rule.effect != Effect::Close;
            if replacing.contains(&first.rule) && (is_join || is_expansion) {
                hiding.pairs.insert((first.rule, later.rule));
                hiding.hides_joins |= is_join;
            }
        }
        hiding
    }

    /// Whether the strategy keeps `later` from a formula that `first` replaces.
    pub fn hides(&self, first: RuleId, later: RuleId) -> bool {
        self.pairs.contains(&(first, later))
    }

    pub fn note_replaced(&mut self, var: Var, rule: RuleId) {
        if self.hides_joins {
            self.replacers.entry(var).or_insert(rule);
        }
    }

    /// Whether the strategy keeps a rule from one of the formulas of its match.
    pub fn hides_match(&self, joined: &Joined) -> bool {
        let mut replacers = joined.ids.iter().filter_map(|var| self.replacers.get(var));
        replacers.any(|&first| self.hides(first, joined.rule))
    }
}
