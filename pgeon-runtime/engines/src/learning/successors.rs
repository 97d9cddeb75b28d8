//! The sub-calls for the jumps from a saturated branch, and what is learned from those that close.

use super::jumps::{Carried, Jump};
use super::{Effort, Learning, Verdict};
use crate::branch::{Instance, WorldId};
use crate::found::Found;
use pgeon_core::limits::Stop;
use pgeon_core::term::Term;
use pgeon_sat::{Core, Var};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::hash_map::Entry;
use std::rc::Rc;

/// After one jump has closed, others are looked at briefly, until this many in a row have taught nothing.
const PATIENCE: usize = 4;

/// What the jumps with the same tails take along from one branch.
#[derive(Default)]
pub(super) struct Load {
    carried: Vec<Carried>,
    /// For some blocks of known worlds, those that hold all of it.
    holders: FxHashMap<u32, u64>,
}

pub(super) type Loads = FxHashMap<usize, Load>;

/// One world for all the jumps with these tails that are not [`Jump::alone`].
pub(super) struct Merged {
    pub tails: usize,
    pub formulas: Vec<Var>,
    pub world: WorldId,
}

pub(super) enum Followed {
    /// With a core for each branch, and what those use of the formulas that went along.
    Closed(Vec<Core>, Vec<Carried>),
    /// With whether the cache knew.
    Open(bool),
    Unknown,
}

impl Learning<'_, '_> {
    /// Whether no jump closes a saturated branch, if the effort allows to tell. If one does, a new clause rules the
    /// branch out.
    ///
    /// The loop check lets this branch answer for its subsets, where a jump that `||` hides here may be the first
    /// with a match. So the hidden jumps must stay open too. If one closes, the strategy may or may not get to it.
    pub(super) fn stays_open(&mut self, branch: &[Var]) -> Result<Option<bool>, Stop> {
        let (mut jumps, allowed) = self.jumps.from(self.ws, &mut self.encoding, &self.part.moves, branch)?;
        let (effort, mut loads, mut most) = (self.effort, Loads::default(), 0);
        if effort == Effort::Shallow && !jumps.is_empty() {
            return Ok(None);
        }
        jumps.truncate(if effort == Effort::Narrow { allowed.min(1) } else { usize::MAX });
        let allowed = allowed.min(jumps.len());
        jumps[..allowed].sort_by_key(|jump| Reverse(jump.urgency.get()));
        let is_new = |jump: &&Rc<Jump>| effort == Effort::Full && jump.world.get().is_none();
        let new: Vec<Rc<Jump>> = jumps[..allowed].iter().skip(1).filter(is_new).cloned().collect();
        if effort == Effort::Full && self.glean(&new, branch, &mut loads)? {
            return Ok(Some(false));
        }
        self.merge(&jumps[..allowed], branch, &mut loads)?;
        for (place, jump) in jumps.iter().enumerate() {
            let before = self.ws.statistics.branches;
            match self.follow(jump, branch, &mut loads)? {
                // A jump that was much work goes first next time: its worlds may answer for the others.
                Followed::Open(_) => {
                    let work = self.ws.statistics.branches - before;
                    most = most.max(work);
                    if work > 8 && 4 * work > most {
                        jump.urgency.set(self.ws.statistics.branches);
                    }
                }
                Followed::Unknown => return Ok(None),
                Followed::Closed(..) if place >= allowed => return self.hand_over(),
                Followed::Closed(cores, used) => {
                    self.learn(jump, &used, &cores)?;
                    if effort == Effort::Full {
                        self.glean(&jumps[place + 1..allowed], branch, &mut loads)?;
                    }
                    return Ok((effort != Effort::Hopeful).then_some(false));
                }
            }
        }
        let is_withheld =
            effort != Effort::Narrow && self.encoding.withheld.as_ref().is_some_and(|it| it.apply_to(branch));
        if is_withheld { self.hand_over() } else { Ok(Some(true)) }
    }

    fn hand_over(&mut self) -> Result<Option<bool>, Stop> {
        if self.effort == Effort::Full { self.end(Found::Undecided) } else { Ok(None) }
    }

    /// Learns what is plainly wrong with a branch, without going deeper, and says whether anything is.
    fn glean(&mut self, jumps: &[Rc<Jump>], branch: &[Var], loads: &mut Loads) -> Result<bool, Stop> {
        self.effort = Effort::Shallow;
        let (mut idle, mut any) = (0, false);
        for jump in jumps {
            match self.follow(jump, branch, loads)? {
                Followed::Closed(cores, used) => {
                    self.learn(jump, &used, &cores)?;
                    (idle, any) = (0, true);
                }
                Followed::Open(true) => {}
                _ if idle == PATIENCE => break,
                _ => idle += 1,
            }
        }
        self.effort = Effort::Full;
        Ok(any)
    }

    /// In a wide search, looks for one world that serves several jumps. Jumps that have been
    /// in such an attempt in vain stay out of later ones.
    pub(super) fn merge(&mut self, jumps: &[Rc<Jump>], branch: &[Var], loads: &mut Loads) -> Result<Vec<Merged>, Stop> {
        let mut merged = Vec::new();
        if !self.is_wide() {
            return Ok(merged);
        }
        let mut sociable: Vec<&Rc<Jump>> = jumps.iter().filter(|it| it.fixed.len() == 1 && !it.alone.get()).collect();
        sociable.sort_by_key(|jump| jump.tails);
        for group in sociable.chunk_by(|one, other| one.tails == other.tails).filter(|group| group.len() > 1) {
            let carried = self.load(group[0], branch, loads)?.carried.iter().map(|it| it.var);
            let formulas = self.jumps.distinct(group.iter().flat_map(|jump| &jump.fixed[0]).copied().chain(carried));
            let outer = std::mem::replace(&mut self.effort, Effort::Hopeful);
            let verdict = self.visit(formulas.clone())?;
            self.effort = outer;
            match verdict {
                Verdict::Open(world) => merged.push(Merged { tails: group[0].tails, formulas, world }),
                _ => group.iter().for_each(|jump| jump.alone.set(true)),
            }
        }
        Ok(merged)
    }

    fn load<'l>(&mut self, jump: &Jump, branch: &[Var], loads: &'l mut Loads) -> Result<&'l mut Load, Stop> {
        Ok(match loads.entry(jump.tails) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let carried = self.jumps.carried(self.ws, &mut self.encoding, jump.tails, branch)?;
                new.insert(Load { carried, ..Load::default() })
            }
        })
    }

    /// A world near the one that answered for this jump last time, if it does now.
    fn recall(&mut self, jump: &Jump, load: &mut Load) -> Option<WorldId> {
        let ([fixed], block) = (&jump.fixed[..], jump.world.get()? / 64) else { return None };
        let (covers, encoding) = (&mut self.worlds.index, &self.encoding);
        let all = load.carried.iter().map(|it| it.var);
        let holders = *load.holders.entry(block).or_insert_with(|| covers.holders(encoding, all, block, u64::MAX));
        let holders = covers.holders(encoding, fixed.iter().copied(), block, holders);
        holders.checked_ilog2().map(|place| block * 64 + place)
    }

    fn follow(&mut self, jump: &Jump, branch: &[Var], loads: &mut Loads) -> Result<Followed, Stop> {
        let (load, known) = (self.load(jump, branch, loads)?, self.ws.statistics.branches);
        self.ws.applied(jump.instance.rule, &jump.instance.premises);
        self.ws.budget.tick()?;
        if jump.fixed.is_empty() {
            return self.follow_wide(jump, &load.carried, &mut Vec::new());
        }
        let mut cores = Vec::new();
        for number in 0..jump.fixed.len() {
            let verdict = match self.recall(jump, load) {
                Some(world) => Some(Verdict::Open(self.reuse(world))),
                None => {
                    let formulas = self.jumps.start(jump, number, &load.carried, self.effort == Effort::Narrow);
                    // A branch without formulas stays open: every rule that could close it has a premise.
                    (!formulas.is_empty()).then(|| self.visit(formulas)).transpose()?
                }
            };
            match verdict {
                Some(Verdict::Closed(core)) => cores.push(core),
                Some(Verdict::Unknown) => return Ok(Followed::Unknown),
                Some(Verdict::Open(_)) | None => {
                    jump.world.set(if let Some(Verdict::Open(world)) = verdict { Some(world) } else { None });
                    self.ws.backtracked(jump.instance.rule);
                    return Ok(Followed::Open(self.ws.statistics.branches == known));
                }
            }
        }
        let used = jump.used(&load.carried, &cores);
        Ok(Followed::Closed(cores, used))
    }

    /// Adds the clause that a jump's premises, with the sources of its cores, close a branch.
    pub(super) fn learn(&mut self, jump: &Jump, used: &[Carried], cores: &[Core]) -> Result<(), Stop> {
        jump.urgency.set(self.ws.statistics.branches);
        let vars = self.jumps.distinct(jump.premises.iter().copied().chain(used.iter().map(|it: &Carried| it.source)));
        let step = match &mut self.jumps.labelling {
            _ if !self.ws.options.proof => 0,
            Some(labelling) => labelling.record(self.ws, &mut self.encoding, jump, used, &cores[0])?,
            None => {
                let sources = vars[jump.premises.len()..].iter().map(|&var| self.encoding.formulas[var as usize]);
                let (sources, closed): (Vec<Term>, Vec<_>) =
                    (sources.collect(), cores.iter().map(|it| it.step).collect());
                let Instance { rule, premises, values, .. } = &jump.instance;
                self.encoding.solver.recorder().jump(*rule, [premises, &sources, values], &closed)
            }
        };
        self.encoding.solver.add(&vars, &[], step, jump.instance.rule.0);
        Ok(())
    }
}
