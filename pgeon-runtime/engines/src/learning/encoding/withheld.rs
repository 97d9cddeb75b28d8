//! Learning for a spec that does not claim `monotone`, or that has free variables.
//!
//! Clauses keep every formula, where `==>` removes its premise. So such a premise is withheld from every rule that
//! needs it together with another formula, and a proof is then one in any order. Rules with generators are withheld
//! altogether, unless labels are worlds. An open branch is open in any order too, unless a withheld instance applies
//! to it. Then the engine gives the problem up to another.

use crate::branch::{Instance, Workspace};
use crate::plan::Part;
use crate::settings::learning::{WITHHELD_LEAST_ROOM, WITHHELD_ROOM_PER_TERM};
use pgeon_core::rules::{Effect, RuleId};
use pgeon_core::term::Term;
use pgeon_sat::Var;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

pub(super) struct Withheld {
    replacing: Vec<RuleId>,
    /// The premises of each withheld instance, under the first of them.
    instances: FxHashMap<Var, Vec<SmallVec<[Var; 4]>>>,
    /// The most formulas before another engine takes over.
    room: usize,
}

impl Withheld {
    /// `None` where the engine has a free hand.
    pub fn new(ws: &Workspace, part: &Part) -> Option<Self> {
        let rules = part.moves.moves().into_iter().map(|by| by.rule);
        let has_free_variables = rules.clone().any(|rule| ws.rule(rule).unifies());
        if part.presentation.monotone || ws.calculus.monotone && !has_free_variables {
            return None;
        }
        Some(Withheld {
            replacing: rules.filter(|&rule| ws.rule(rule).effect == Effect::Replace).collect(),
            instances: FxHashMap::default(),
            room: WITHHELD_LEAST_ROOM + WITHHELD_ROOM_PER_TERM * ws.terms.count(),
        })
    }

    /// Whether the instance needs a formula that another rule may have replaced by then.
    pub fn forbids(&self, ws: &mut Workspace, instance: &Instance) -> bool {
        let is_expansion = matches!(ws.rule(instance.rule).effect, Effect::Replace | Effect::Keep);
        if is_expansion && instance.premises.len() + instance.required.len() == 1 {
            return false;
        }
        instance.premises.iter().chain(&instance.required).any(|&formula| self.may_be_replaced(ws, formula))
    }

    fn may_be_replaced(&self, ws: &mut Workspace, formula: Term) -> bool {
        self.replacing.iter().any(|&rule| ws.rule(rule).match_premise(&mut ws.terms, 0, formula).is_some())
    }

    pub fn withhold(&mut self, premises: SmallVec<[Var; 4]>) {
        self.instances.entry(premises[0]).or_default().push(premises);
    }

    /// Whether a withheld instance applies to the branch.
    pub fn apply_to(&self, branch: &[Var]) -> bool {
        let mut instances = branch.iter().filter_map(|var| self.instances.get(var)).flatten().peekable();
        if instances.peek().is_none() {
            return false;
        }
        let on_branch: FxHashSet<Var> = branch.iter().copied().collect();
        instances.any(|premises| premises.iter().all(|var| on_branch.contains(var)))
    }

    /// Whether this many formulas are more than rules that stop would make.
    pub fn is_outgrown_by(&self, formulas: usize) -> bool {
        formulas > self.room
    }
}
