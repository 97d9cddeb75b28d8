//! The parts of one search, and how its end becomes an answer.

use super::breadth::Breadth;
use super::covers::Covers;
use super::encoding::Encoding;
use super::halt::Halt;
use super::jumps::{Jumps, Labelling, Matched};
use super::purity::Purity;
use super::repeats::Repeats;
use super::source::Instances;
use crate::branch::{Branch, Workspace, WorldId, Worlds};
use crate::found::Found;
use crate::options::Optimisation;
use crate::plan::Part;
use pgeon_core::evidence::Proof;
use pgeon_core::limits::Stop;
use pgeon_sat::{Core, Var};

/// How a sub-call ends.
pub(super) enum Verdict {
    Closed(Core),
    /// With a saturated branch that answers for the formulas.
    Open(WorldId),
    /// It takes more than the effort that was allowed.
    Unknown,
}

/// How far a sub-call goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Effort {
    Full,
    /// It saturates its branch, and tries no jump.
    Shallow,
    /// It gives up at the first conflict.
    Hopeful,
    /// It sees only the first few formulas and the first jump of each branch, so its "open" means nothing.
    Narrow,
}

/// What is known of which formulas are pure.
pub(super) enum Pruning {
    /// The search has not grown wide enough to ask.
    Unasked,
    /// The analysis has given up.
    Unavailable,
    Known(Purity),
}

/// What a search does about a saturated branch once it has met an eventuality.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Eventualities {
    /// It halts, since it cannot tell that such a branch is open.
    Halt,
    /// Its caller follows them.
    Followed,
}

pub(super) struct Learning<'w, 'c> {
    pub ws: &'w mut Workspace<'c>,
    pub part: &'w Part,
    pub root: Vec<Var>,

    // What makes clauses.
    pub encoding: Encoding,
    pub jumps: Jumps,
    pub instances: Option<&'w mut dyn Instances>,
    pub repeats: Option<Repeats>,

    // What saves sub-calls.
    pub worlds: Worlds<Covers>,
    pub breadth: Breadth,
    pub pruning: Pruning,

    // How the sub-call at hand searches.
    pub effort: Effort,
    pub eventualities: Eventualities,
}

impl<'w, 'c> Learning<'w, 'c> {
    pub fn new(
        ws: &'w mut Workspace<'c>,
        part: &'w Part,
        root: &Branch,
        instances: Option<&'w mut dyn Instances>,
    ) -> Result<Self, Halt> {
        let labelling = match &part.presentation.labels {
            Some(labels) if labels.are_worlds => Labelling::new(ws, labels, &root.formulas),
            _ => None,
        };
        // Where labels are worlds, the one label is the only term that a rule can take.
        let instances = if labelling.is_some() { None } else { instances };
        let mut encoding = Encoding::new(ws, part, labelling.as_ref().map(Labelling::here));
        if let Some(instances) = &instances {
            encoding.leave_to_source(instances.witnesses());
        }
        let jumps = Jumps::new(ws, &mut encoding, &part.moves, labelling)?;
        let root = encoding.vars(ws, &root.formulas)?;
        // Beside jumps no branch with such rules is taken to be open, and where labels are alike no rule counts them.
        let may_count = !jumps.are_possible() && !encoding.withholds() && part.presentation.labels.is_none();
        let repeats = if may_count { Repeats::new(ws, &part.moves) } else { None };
        Ok(Learning {
            ws,
            part,
            root,
            encoding,
            jumps,
            instances,
            repeats,
            worlds: Worlds::default(),
            breadth: Breadth::default(),
            pruning: Pruning::Unasked,
            effort: Effort::Full,
            eventualities: Eventualities::Halt,
        })
    }

    /// The answer for a core of the root.
    pub fn closed(&mut self, core: &Core) -> Found {
        if self.repeats.as_ref().is_some_and(Repeats::has_added) {
            return Found::Undecided;
        }
        if !self.ws.options.proof {
            return Found::Closed(Proof::default());
        }
        let mut refutation = self.encoding.refutation(core);
        if let Some(labelling) = self.jumps.labelling() {
            labelling.complete(&self.ws.terms, &mut refutation);
        }
        Found::Closed(Proof::Clauses(refutation))
    }

    /// The jumps from a saturated branch.
    pub fn jumps_from(&mut self, branch: &[Var]) -> Result<Matched, Halt> {
        self.jumps.matching(self.ws, &mut self.encoding, &self.part.moves, branch)
    }

    /// Whether it pays to look for ways to have fewer worlds.
    pub fn is_wide(&self) -> bool {
        self.breadth.is_wide(&self.ws.terms)
            && self.effort != Effort::Narrow
            && self.ws.options.uses(Optimisation::Cache)
    }

    /// Takes a known world's answer for that of a successor.
    pub fn reuse(&mut self, world: WorldId) -> WorldId {
        self.ws.statistics.cache_hits += 1;
        self.worlds.rely_on(world);
        world
    }

    /// Drops what is only remembered, if memory is short.
    pub fn relieve(&mut self) {
        if self.ws.budget.take_pressure() || self.encoding.solver().is_forgetting() {
            self.ws.statistics.cache_drops += 1;
            self.encoding.solver_mut().forget();
            self.worlds.shrink();
        }
    }
}

/// What the engine tells its caller. Any halt but a limit leaves the problem to another engine.
pub(super) fn report(result: Result<Found, Halt>) -> Result<Found, Stop> {
    match result {
        Ok(found) => Ok(found),
        Err(Halt::Limit(stop)) => Err(stop),
        Err(Halt::Outgrown | Halt::Eventuality | Halt::HiddenJump | Halt::WithheldInstance | Halt::NoDeadline) => {
            Ok(Found::Undecided)
        }
        Err(Halt::Proved(_)) => unreachable!("the search that tries a narrow one takes its proof"),
    }
}
