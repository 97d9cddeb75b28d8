//! The learning engine.
//!
//! "This formula is on the branch" is a Boolean variable, and an instance of a branch rule is a clause: its premises
//! imply one of its conclusions. Every clause, given or learned, is therefore a derived rule of the calculus, and
//! holds on every branch. A model of the clauses is a saturated branch. A jump from it is a sub-call: if that closes,
//! the formulas that it used give a new clause, and if not, its saturated branch answers for all its subsets.

mod countermodel;
mod covers;
pub(super) mod encoding;
pub(super) mod eventualities;
mod jumps;
mod labels;
mod purity;
mod repeats;
mod reuse;
pub(super) mod scopes;
mod splice;
mod successors;
mod wide;
mod withheld;

use crate::branch::{Branch, Workspace, WorldId, Worlds};
use crate::found::Found;
use crate::options::Optimisation;
use crate::plan::Part;
use covers::Covers;
use encoding::Encoding;
use jumps::Jumps;
use labels::Labelling;
use pgeon_core::deep;
use pgeon_core::evidence::Proof;
use pgeon_core::limits::Stop;
use pgeon_core::rules::RuleId;
use pgeon_sat::{Call, Core, Event, Var};
use purity::Purity;
use repeats::Repeats;

/// A source of the rule instances that are too many to make them all.
pub(super) trait Instances {
    /// Adds clauses that a saturated branch may violate, and says whether there were any. The solver is at rest.
    fn extend(&mut self, ws: &mut Workspace, encoding: &mut Encoding, branch: &[Var]) -> Result<bool, Stop>;

    /// May add clauses for the matches that wait, just after a formula has been on a branch for the first time.
    fn follow(&mut self, _: &mut Workspace, _: &mut Encoding) -> Result<(), Stop> {
        Ok(())
    }

    /// The rules whose witnesses it makes too.
    fn witnesses(&self) -> &[RuleId];
}

enum Verdict {
    Closed(Core),
    /// With a saturated branch that answers for the formulas.
    Open(WorldId),
    /// It takes more than the effort that was allowed.
    Unknown,
}

/// How far a sub-call goes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Effort {
    Full,
    /// It saturates its branch, and tries no jump.
    Shallow,
    /// It gives up at the first conflict.
    Hopeful,
    /// It sees only the first few formulas and the first jump of each branch, so its "open" means nothing.
    Narrow,
}

/// The formulas that a narrow sub-call starts from, and the literals that it propagates.
const NARROW: (usize, usize) = (24, 200);

struct Learning<'w, 'c> {
    ws: &'w mut Workspace<'c>,
    part: &'w Part,
    encoding: Encoding,
    jumps: Jumps,
    worlds: Worlds<Covers>,
    instances: Option<&'w mut dyn Instances>,
    repeats: Option<Repeats>,
    effort: Effort,
    root: Vec<Var>,
    /// The formulas of all saturated branches so far.
    visited: usize,
    /// The sub-calls that the narrow search may still make, once it has begun.
    allowance: Option<usize>,
    /// Which formulas are pure, once the search has grown wide enough to ask.
    purity: Option<Option<Purity>>,
    /// Why the search is being unwound, if no limit was met.
    early: Option<Found>,
    /// Without this, it cannot tell that a branch with an eventuality is open.
    follows_eventualities: bool,
}

/// Decides whether the star over a part's moves can close `root`.
pub(super) fn search<'w>(
    ws: &'w mut Workspace,
    part: &'w Part,
    root: &Branch,
    instances: Option<&'w mut dyn Instances>,
) -> Result<Found, Stop> {
    let mut learning = Learning::new(ws, part, root, instances)?;
    learning.answer().or_else(|stop| {
        let outgrown = learning.encoding.withheld.is_some_and(|withheld| withheld.outgrown);
        learning.early.or(outgrown.then_some(Found::Undecided)).ok_or(stop)
    })
}

impl<'w, 'c> Learning<'w, 'c> {
    fn new(
        ws: &'w mut Workspace<'c>,
        part: &'w Part,
        root: &Branch,
        instances: Option<&'w mut dyn Instances>,
    ) -> Result<Self, Stop> {
        let labels = part.presentation.labels.clone().filter(|labels| labels.are_worlds);
        let labelling = labels.and_then(|labels| Labelling::new(ws, labels, &root.formulas));
        let instances = instances.filter(|_| labelling.is_none());
        let mut encoding = Encoding::new(ws, part, labelling.as_ref());
        encoding.waiting.extend(instances.iter().flat_map(|instances| instances.witnesses()));
        let jumps = Jumps::new(ws, &mut encoding, &part.moves, labelling)?;
        let root = root.formulas.iter().map(|&it| encoding.var(ws, it)).collect::<Result<_, Stop>>()?;
        // Beside jumps no branch with such rules is taken to be open, and where labels are alike no rule counts them.
        let may_count = !jumps.any && encoding.withheld.is_none() && part.presentation.labels.is_none();
        let repeats = Repeats::new(ws, &part.moves).filter(|_| may_count);
        Ok(Learning {
            ws,
            part,
            encoding,
            jumps,
            worlds: Worlds::default(),
            instances,
            repeats,
            effort: Effort::Full,
            root,
            allowance: None,
            visited: 0,
            purity: None,
            early: None,
            follows_eventualities: false,
        })
    }

    fn answer(&mut self) -> Result<Found, Stop> {
        Ok(match self.decide(self.root.clone())? {
            Verdict::Closed(core) => self.closed(&core),
            Verdict::Open(_) if self.encoding.has_eventuality => Found::Undecided,
            Verdict::Open(world) if self.ws.keeps_open => {
                let work = (self.ws.found_open)(&self.ws.terms, &mut self.ws.budget);
                let reserve = self.ws.budget.begin(work);
                let branches = self.countermodel(world);
                let branches = self.ws.budget.end(reserve, branches).and_then(|it| it.ok_or(Stop::Cancelled));
                branches.map_or_else(Found::Unread, Found::Open)
            }
            Verdict::Open(_) => Found::Open(Vec::new()),
            Verdict::Unknown => Found::Undecided,
        })
    }

    fn closed(&mut self, core: &Core) -> Found {
        if self.repeats.as_ref().is_some_and(Repeats::has_added) {
            return Found::Undecided;
        }
        if !self.ws.options.proof {
            return Found::Closed(Proof::default());
        }
        let mut refutation = self.encoding.solver.recorder().refutation(core.step, &self.encoding.formulas);
        self.jumps.labelling.iter().for_each(|labelling| labelling.complete(&self.ws.terms, &mut refutation));
        Found::Closed(Proof::Clauses(refutation))
    }

    /// Ends the whole search with this result.
    fn end<T>(&mut self, found: Found) -> Result<T, Stop> {
        self.early = Some(found);
        Err(Stop::Cancelled)
    }

    /// Decides a branch, from the cache if it can.
    fn visit(&mut self, mut formulas: Vec<Var>) -> Result<Verdict, Stop> {
        self.ws.budget.spend(1 + formulas.len() / 8)?;
        if self.effort == Effort::Narrow {
            let Some(left) = self.allowance.as_mut().filter(|left| **left > 0) else { return Ok(Verdict::Unknown) };
            *left -= 1;
            formulas.truncate(NARROW.0);
        }
        if self.purity.is_none() && self.is_wide() {
            self.purity = Some(self.analyse_purity()?);
        }
        if let Some(Some(purity)) = &self.purity
            && let Some(reach) = purity.reach(&formulas)
        {
            // A world needs a formula, so the first stays if all are pure.
            let first = formulas[0];
            formulas.retain(|&var| !purity.is_pure(var, reach));
            formulas.extend(formulas.is_empty().then_some(first));
        }
        match covers::covering(&mut self.worlds, &self.encoding, &formulas) {
            Some(world) => Ok(Verdict::Open(self.reuse(world))),
            None => deep(|| self.decide(formulas)),
        }
    }

    /// Whether the worlds so far have had many times more formulas than there are terms, so that it pays to look for
    /// ways to have fewer.
    fn is_wide(&self) -> bool {
        let is_wide = self.visited > 10_000 + 16 * self.ws.terms.count();
        is_wide && self.effort != Effort::Narrow && self.ws.options.uses(Optimisation::Cache)
    }

    fn reuse(&mut self, world: WorldId) -> WorldId {
        self.ws.statistics.cache_hits += 1;
        self.worlds.rely_on(world);
        world
    }

    fn decide(&mut self, formulas: Vec<Var>) -> Result<Verdict, Stop> {
        self.ws.statistics.branches += 1;
        let mut call = self.encoding.solver.enter(formulas);
        call.horizon = if self.effort == Effort::Narrow { NARROW.1 } else { usize::MAX };
        let verdict = loop {
            self.relieve();
            let branch = match self.saturate(&mut call)? {
                Ok(branch) => branch,
                Err(verdict) => break verdict,
            };
            self.visited += branch.len();
            self.try_narrow()?;
            let visit = self.worlds.enter(branch.clone());
            let is_open = self.stays_open(&branch)?;
            let (id, options) = (visit.id, self.ws.options);
            if is_open == Some(true) {
                self.worlds.leave_open(visit, options.uses(Optimisation::Cache) || self.ws.keeps_open);
                break Verdict::Open(id);
            }
            self.worlds.withdraw(visit);
            if is_open.is_none() {
                break Verdict::Unknown;
            }
        };
        self.encoding.solver.leave(call);
        Ok(verdict)
    }

    /// Drops what is only remembered, if memory is short.
    fn relieve(&mut self) {
        if self.ws.budget.take_pressure() || self.encoding.solver.is_forgetting() {
            self.ws.statistics.cache_drops += 1;
            self.encoding.solver.forget();
            self.worlds.shrink();
        }
    }

    /// Where each of many nested branches has most of the problem, the work grows with the square of their number.
    /// A proof often needs only a few formulas of each, so one narrow search is tried from the root.
    fn try_narrow(&mut self) -> Result<(), Stop> {
        if self.allowance.is_some() || self.visited < 10_000 + 4 * self.ws.terms.count() || !self.jumps.any {
            return Ok(());
        }
        let outer = (std::mem::replace(&mut self.effort, Effort::Narrow), std::mem::take(&mut self.worlds));
        self.allowance = Some(self.ws.terms.count());
        let verdict = self.decide(self.root.clone())?;
        (self.effort, self.worlds) = outer;
        let Verdict::Closed(core) = verdict else { return Ok(()) };
        let closed = self.closed(&core);
        self.end(closed)
    }

    /// A saturated branch, or the verdict if there is none to be had.
    fn saturate(&mut self, call: &mut Call) -> Result<Result<Vec<Var>, Verdict>, Stop> {
        loop {
            match self.encoding.solver.run(call, &mut self.ws.budget)? {
                Event::Activated(var) => {
                    self.encoding.activate(self.ws, var)?;
                    self.instances.iter_mut().try_for_each(|it| it.follow(self.ws, &mut self.encoding))?;
                }
                Event::Conflict(rule) => {
                    self.ws.statistics.conflicts += 1;
                    rule.filter(|&it| it < self.ws.calculus.rules.len())
                        .into_iter()
                        .for_each(|it| self.ws.backtracked(RuleId(it)));
                    if self.effort == Effort::Hopeful {
                        return Ok(Err(Verdict::Unknown));
                    }
                }
                Event::Refuted(mut core) => {
                    self.ws.statistics.conflicts += 1;
                    if !self.ws.options.uses(Optimisation::Cores) {
                        core.vars = call.assumptions.clone();
                    }
                    self.encoding.solver.add(&core.vars, &[], core.step, self.ws.calculus.rules.len());
                    return Ok(Err(Verdict::Closed(core)));
                }
                Event::Satisfied if self.encoding.has_eventuality && !self.follows_eventualities => {
                    return self.end(Found::Undecided);
                }
                Event::Satisfied => {
                    let trimmed = self.ws.options.uses(Optimisation::Trimming) && self.effort != Effort::Narrow;
                    let branch = self.encoding.solver.model(call, trimmed);
                    self.ws.budget.spend(branch.len() / 4)?;
                    if self.effort == Effort::Narrow || !self.extend(&branch)? {
                        return Ok(Ok(branch));
                    }
                }
            }
        }
    }

    /// Adds the clauses that wait for a branch to be otherwise saturated, and says whether there were any.
    fn extend(&mut self, branch: &[Var]) -> Result<bool, Stop> {
        let (ws, encoding) = (&mut *self.ws, &mut self.encoding);
        let labels = self.part.presentation.labels.as_ref().filter(|_| self.jumps.labelling.is_none());
        let mut any = encoding.catch_up(ws)?;
        if let Some(instances) = &mut self.instances {
            any |= instances.extend(ws, encoding, branch)?;
        }
        if let Some(labels) = labels {
            any |= encoding.reuse_witnesses(ws, labels, branch)?;
        }
        match &mut self.repeats {
            Some(repeats) if !any => repeats.extend(ws, encoding, branch),
            _ => Ok(any),
        }
    }
}
