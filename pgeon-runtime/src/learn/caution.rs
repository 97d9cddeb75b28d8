//! Learning for a spec that does not claim `monotone`, or that has free variables.
//!
//! Clauses keep every formula, where `==>` removes its premise. So such a premise is withheld from all other rules,
//! and a proof is then one in any order. Rules with generators are withheld altogether. An open branch is open in any
//! order too, unless a withheld instance applies to it. Then the engine gives the problem up to another.

use super::solver::Var;
use crate::calculus::{Choice, Effect, Env, Rule};
use crate::limits::Stop;
use crate::tableau::Instance;
use crate::workspace::Workspace;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// Rules that make more formulas than this for each term of the problem may never stop, and need a fair search.
const GROWTH: usize = 32;
const LEAST_ROOM: usize = 10_000;

pub(super) struct Caution {
    replacing: Vec<usize>,
    /// The premises of each withheld instance, under the first of them.
    withheld: FxHashMap<Var, Vec<SmallVec<[Var; 4]>>>,
    room: usize,
    /// The search was stopped because another engine must take over.
    pub gave_up: bool,
}

impl Caution {
    /// `None` where the engine has a free hand.
    pub fn new(ws: &Workspace, moves: &Choice) -> Option<Self> {
        let rules = moves.moves().into_iter().map(|it| it.rule.0);
        let needed = !ws.calculus.monotone || rules.clone().any(|rule| ws.calculus.rules[rule].unifies());
        needed.then(|| Caution {
            replacing: rules.filter(|&rule| ws.calculus.rules[rule].effect == Effect::Replace).collect(),
            withheld: FxHashMap::default(),
            room: LEAST_ROOM + GROWTH * ws.terms.count(),
            gave_up: false,
        })
    }

    /// Whether the instance has a generator, or uses a formula that another rule replaces.
    pub fn forbids(&self, ws: &mut Workspace, instance: &Instance) -> bool {
        let rules = &ws.calculus.rules;
        let mut replaces =
            |rule: &Rule, formula| rule.premises()[0].extend(&mut ws.terms, formula, &Env::new(rule.slots)).is_some();
        rules[instance.rule.0].generators().next().is_some()
            || rules[instance.rule.0].effect != Effect::Replace
                && instance
                    .premises
                    .iter()
                    .any(|&formula| self.replacing.iter().any(|&rule| replaces(&rules[rule], formula)))
    }

    pub fn withhold(&mut self, premises: SmallVec<[Var; 4]>) {
        self.withheld.entry(premises[0]).or_default().push(premises);
    }

    pub fn check_open(&mut self, branch: &[Var]) -> Result<(), Stop> {
        let on_branch: FxHashSet<Var> = branch.iter().copied().collect();
        let mut instances = branch.iter().filter_map(|var| self.withheld.get(var)).flatten();
        let applies = instances.any(|premises| premises.iter().all(|var| on_branch.contains(var)));
        self.give_up_if(applies)
    }

    pub fn check_growth(&mut self, formulas: usize) -> Result<(), Stop> {
        self.give_up_if(formulas > self.room)
    }

    fn give_up_if(&mut self, reason: bool) -> Result<(), Stop> {
        self.gave_up |= reason;
        if reason { Err(Stop::Cancelled) } else { Ok(()) }
    }
}
