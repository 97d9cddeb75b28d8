//! The sub-calls for the jumps from a saturated branch, and what is learned from those that close.

use super::covers::{WHOLE_BLOCK, block_of, newest_of};
use super::halt::Halt;
use super::jumps::{Carried, Jump, Matched};
use super::state::{Effort, Learning, Verdict};
use crate::branch::{Instance, WorldId};
use crate::settings::learning::{GLEANING_PATIENCE, MUCH_WORK, MUCH_WORK_SHARE};
use pgeon_core::evidence::StepId;
use pgeon_core::limits::Stop;
use pgeon_core::rules::RuleId;
use pgeon_sat::{Core, Var};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::hash_map::Entry;
use std::rc::Rc;

/// What the jumps with the same tails take along from one branch.
pub(super) struct Load {
    carried: Vec<Carried>,
    /// For some blocks of known worlds, those that hold all of it.
    holders: FxHashMap<u32, u64>,
}

/// The loads from one branch, by their tails.
pub(super) type Loads = FxHashMap<usize, Load>;

/// One world for all the jumps with these tails that [may share one](Jump::may_share_a_world).
pub(super) struct Merged {
    pub tails: usize,
    pub formulas: Vec<Var>,
    pub world: WorldId,
}

/// What its jumps say of a saturated branch.
pub(super) enum Standing {
    /// None closes it.
    Open,
    /// One does, and a new clause rules the branch out.
    RuledOut,
    /// It takes more than the effort that was allowed.
    Unknown,
}

/// What comes of one jump.
pub(super) enum Followed {
    /// With a core for each branch, and what those use of the formulas that went along.
    Closed {
        cores: Vec<Core>,
        used: Vec<Carried>,
    },
    Open,
    Unknown,
}

impl Learning<'_, '_> {
    /// Tries the jumps from a saturated branch, until one closes it.
    ///
    /// The loop check lets this branch answer for its subsets, where a jump that `||` hides here may be the first
    /// with a match. So the hidden jumps must stay open too. If one closes, the strategy may or may not get to it.
    pub(super) fn try_jumps(&mut self, branch: &[Var]) -> Result<Standing, Halt> {
        let matched = self.jumps_from(branch)?;
        if self.effort == Effort::Shallow && !matched.jumps.is_empty() {
            return Ok(Standing::Unknown);
        }
        let Matched { jumps, allowed } = self.in_order(matched);
        let mut loads = Loads::default();
        // The most urgent jump is tried in full at once. The others that no world has answered for may fail plainly.
        let untried = jumps[..allowed].iter().skip(1).filter(|jump| jump.world.get().is_none());
        if self.effort == Effort::Full && self.glean(&Vec::from_iter(untried.cloned()), branch, &mut loads)? {
            return Ok(Standing::RuledOut);
        }
        self.merge(&jumps[..allowed], branch, &mut loads)?;
        let mut most_work = 0;
        for (place, jump) in jumps.iter().enumerate() {
            let calls_before = self.ws.statistics.branches;
            match self.follow(jump, branch, &mut loads)? {
                Followed::Open => {
                    let work = self.ws.statistics.branches - calls_before;
                    most_work = most_work.max(work);
                    // A jump that was much work goes first next time: its worlds may answer for the others.
                    if work > MUCH_WORK && MUCH_WORK_SHARE * work > most_work {
                        jump.urgency.set(self.ws.statistics.branches);
                    }
                }
                Followed::Unknown => return Ok(Standing::Unknown),
                Followed::Closed { .. } if place >= allowed => return self.hand_over(Halt::HiddenJump),
                Followed::Closed { cores, used } => {
                    self.learn(jump, &used, &cores)?;
                    if self.effort == Effort::Full {
                        self.glean(&jumps[place + 1..allowed], branch, &mut loads)?;
                    }
                    return Ok(if self.effort == Effort::Hopeful { Standing::Unknown } else { Standing::RuledOut });
                }
            }
        }
        if self.effort != Effort::Narrow && self.encoding.withholds_from(branch) {
            return self.hand_over(Halt::WithheldInstance);
        }
        Ok(Standing::Open)
    }

    /// The jumps to try, the most urgent first.
    fn in_order(&self, Matched { mut jumps, mut allowed }: Matched) -> Matched {
        if self.effort == Effort::Narrow {
            allowed = allowed.min(1);
            jumps.truncate(allowed);
        }
        jumps[..allowed].sort_by_key(|jump| Reverse(jump.urgency.get()));
        Matched { jumps, allowed }
    }

    /// Leaves the problem to another engine, unless this sub-call is only an attempt.
    fn hand_over(&self, reason: Halt) -> Result<Standing, Halt> {
        if self.effort == Effort::Full { Err(reason) } else { Ok(Standing::Unknown) }
    }

    /// Learns what is plainly wrong with a branch, without going deeper, and says whether anything is.
    fn glean(&mut self, jumps: &[Rc<Jump>], branch: &[Var], loads: &mut Loads) -> Result<bool, Halt> {
        debug_assert_eq!(self.effort, Effort::Full);
        self.effort = Effort::Shallow;
        let mut wasted = 0;
        let mut has_learned = false;
        for jump in jumps {
            let calls_before = self.ws.statistics.branches;
            match self.follow(jump, branch, loads)? {
                Followed::Closed { cores, used } => {
                    self.learn(jump, &used, &cores)?;
                    wasted = 0;
                    has_learned = true;
                }
                // An answer from the cache has cost next to nothing.
                Followed::Open if self.ws.statistics.branches == calls_before => {}
                Followed::Open | Followed::Unknown if wasted == GLEANING_PATIENCE => break,
                Followed::Open | Followed::Unknown => wasted += 1,
            }
        }
        self.effort = Effort::Full;
        Ok(has_learned)
    }

    /// In a wide search, looks for one world that serves several jumps. Jumps that have been in such an attempt in
    /// vain stay out of later ones.
    pub(super) fn merge(&mut self, jumps: &[Rc<Jump>], branch: &[Var], loads: &mut Loads) -> Result<Vec<Merged>, Halt> {
        let mut merged = Vec::new();
        if !self.is_wide() {
            return Ok(merged);
        }
        let mut sociable: Vec<&Rc<Jump>> = jumps.iter().filter(|jump| jump.may_share_a_world()).collect();
        sociable.sort_by_key(|jump| jump.tails);
        for group in sociable.chunk_by(|one, other| one.tails == other.tails).filter(|group| group.len() > 1) {
            let carried = self.load(group[0], branch, loads)?.carried.iter().map(|carried| carried.var);
            let formulas = self.jumps.distinct(group.iter().flat_map(|jump| &jump.fixed[0]).copied().chain(carried));
            let effort = std::mem::replace(&mut self.effort, Effort::Hopeful);
            let verdict = self.visit(formulas.clone())?;
            self.effort = effort;
            if let Verdict::Open(world) = verdict {
                merged.push(Merged { tails: group[0].tails, formulas, world });
            } else {
                for jump in group {
                    jump.is_alone.set(true);
                }
            }
        }
        Ok(merged)
    }

    fn load<'l>(&mut self, jump: &Jump, branch: &[Var], loads: &'l mut Loads) -> Result<&'l mut Load, Halt> {
        Ok(match loads.entry(jump.tails) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let carried = self.jumps.carried(self.ws, &mut self.encoding, jump.tails, branch)?;
                new.insert(Load { carried, holders: FxHashMap::default() })
            }
        })
    }

    /// A world near the one that answered for this jump last time, if it does now.
    fn recall(&mut self, jump: &Jump, load: &mut Load) -> Option<WorldId> {
        let [fixed] = &jump.fixed[..] else { return None };
        let block = block_of(jump.world.get()?);
        let covers = &mut self.worlds.index;
        let carried = load.carried.iter().map(|carried| carried.var);
        let holders =
            load.holders.entry(block).or_insert_with(|| covers.holders(&self.encoding, carried, block, WHOLE_BLOCK));
        newest_of(block, covers.holders(&self.encoding, fixed.iter().copied(), block, *holders))
    }

    /// Decides the branches of a jump, until one stays open.
    fn follow(&mut self, jump: &Jump, branch: &[Var], loads: &mut Loads) -> Result<Followed, Halt> {
        let load = self.load(jump, branch, loads)?;
        self.ws.applied(jump.instance.rule, &jump.instance.premises);
        self.ws.budget.tick()?;
        if jump.is_wide() {
            return self.follow_wide(jump, &load.carried, &mut Vec::new());
        }
        let mut cores = Vec::new();
        for number in 0..jump.fixed.len() {
            if let Some(world) = self.recall(jump, load) {
                self.reuse(world);
                return Ok(self.left_open(jump, Some(world)));
            }
            let formulas = match self.effort {
                Effort::Narrow => self.jumps.start_narrowly(jump, number, &load.carried),
                _ => self.jumps.start(jump, number, &load.carried),
            };
            // A branch without formulas stays open: every rule that could close it has a premise.
            if formulas.is_empty() {
                return Ok(self.left_open(jump, None));
            }
            match self.visit(formulas)? {
                Verdict::Closed(core) => cores.push(core),
                Verdict::Open(world) => return Ok(self.left_open(jump, Some(world))),
                Verdict::Unknown => return Ok(Followed::Unknown),
            }
        }
        let used = jump.used(&load.carried, &cores);
        Ok(Followed::Closed { cores, used })
    }

    /// Notes that a jump has a branch that stays open, and the world that answers for it.
    fn left_open(&mut self, jump: &Jump, world: Option<WorldId>) -> Followed {
        jump.world.set(world);
        self.ws.backtracked(jump.instance.rule);
        Followed::Open
    }

    /// Adds the clause that a jump's premises, with the sources of its cores, close a branch.
    pub(super) fn learn(&mut self, jump: &Jump, used: &[Carried], cores: &[Core]) -> Result<(), Stop> {
        jump.urgency.set(self.ws.statistics.branches);
        let sources = used.iter().map(|carried| carried.source);
        let vars = self.jumps.distinct(jump.premises.iter().copied().chain(sources));
        let step = match self.jumps.labelling() {
            _ if !self.ws.options.proof => 0,
            Some(labelling) => labelling.record(self.ws, &mut self.encoding, jump, used, &cores[0])?,
            None => {
                let sources = self.encoding.formulas(&vars[jump.premises.len()..]);
                let closed: Vec<StepId> = cores.iter().map(|core| core.step).collect();
                let Instance { rule, premises, values, .. } = &jump.instance;
                self.encoding.recorder().jump(*rule, [premises, &sources, values], &closed)
            }
        };
        let RuleId(tag) = jump.instance.rule;
        self.encoding.solver_mut().add(&vars, &[], step, tag);
        Ok(())
    }
}
