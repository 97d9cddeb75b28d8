//! Learning for a spec that does not claim `monotone`, or that has free variables.
//!
//! Clauses keep every formula, where `==>` removes its premise. So such a premise is withheld from every rule that
//! needs it together with another formula, and a proof is then one in any order. Rules with generators are withheld
//! altogether, unless labels are worlds. An open branch is open in any order too, unless a withheld instance applies
//! to it. Then the engine gives the problem up to another.

use crate::branch::{Instance, Workspace};
use crate::plan::Choice;
use crate::program::Rule;
use pgeon_core::limits::Stop;
use pgeon_core::rules::Effect;
use pgeon_sat::Var;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// Rules that make more formulas than this for each term of the problem may never stop, and need a fair search.
const GROWTH: usize = 32;
const LEAST_ROOM: usize = 10_000;

pub(crate) struct Withheld {
    replacing: Vec<usize>,
    /// The premises of each withheld instance, under the first of them.
    instances: FxHashMap<Var, Vec<SmallVec<[Var; 4]>>>,
    room: usize,
    /// The search was stopped because another engine must take over.
    pub outgrown: bool,
}

impl Withheld {
    /// `None` where the engine has a free hand.
    pub fn new(ws: &Workspace, moves: &Choice) -> Option<Self> {
        let rules = moves.moves().into_iter().map(|it| it.rule.0);
        let needed = !ws.calculus.monotone || rules.clone().any(|rule| ws.calculus.rules[rule].unifies());
        needed.then(|| Withheld {
            replacing: rules.filter(|&rule| ws.calculus.rules[rule].effect == Effect::Replace).collect(),
            instances: FxHashMap::default(),
            room: LEAST_ROOM + GROWTH * ws.terms.count(),
            outgrown: false,
        })
    }

    /// Whether the instance needs a formula that another rule may have replaced by then.
    pub fn forbids(&self, ws: &mut Workspace, instance: &Instance) -> bool {
        let (rules, formulas) = (ws.program.rules(), || instance.premises.iter().chain(&instance.required));
        let mut replaces = |rule: &Rule, formula| rule.match_premise(&mut ws.terms, 0, formula).is_some();
        match rules[instance.rule.0].effect {
            Effect::Replace | Effect::Keep if formulas().count() == 1 => false,
            _ => formulas().any(|&formula| self.replacing.iter().any(|&rule| replaces(&rules[rule], formula))),
        }
    }

    pub fn withhold(&mut self, premises: SmallVec<[Var; 4]>) {
        self.instances.entry(premises[0]).or_default().push(premises);
    }

    /// Whether a withheld instance applies to the branch.
    pub fn apply_to(&self, branch: &[Var]) -> bool {
        let mut instances = branch.iter().filter_map(|var| self.instances.get(var)).flatten().peekable();
        let on_branch: FxHashSet<Var> = branch.iter().copied().take_while(|_| instances.peek().is_some()).collect();
        instances.any(|premises| premises.iter().all(|var| on_branch.contains(var)))
    }

    pub fn check_growth(&mut self, formulas: usize) -> Result<(), Stop> {
        self.outgrown |= formulas > self.room;
        if self.outgrown { Err(Stop::Cancelled) } else { Ok(()) }
    }
}
