//! Quantifiers beside jumps: a search for proofs that takes one more jump in a row each time.
//!
//! A witness must be new on its branch, and a jump may bring an earlier one along. So the worlds at each distance from
//! the root are a scope, with variables, witnesses and instances of its own. Its witnesses never reach a nearer scope,
//! so all that it learns holds for each of its worlds. A world may need a term that only a later one shows, which is
//! why no branch is taken to be open.

use super::encoding::Encoding;
use super::halt::Halt;
use super::jumps::{Carried, Jump, Jumps};
use super::saturation::Saturation;
use super::source::Instances;
use super::state::{Learning, report};
use crate::branch::{Branch, Workspace};
use crate::found::Found;
use crate::plan::{Choice, Part};
use crate::settings::learning::SCOPED_PER_WORK;
use pgeon_core::deep;
use pgeon_core::limits::Stop;
use pgeon_core::term::Term;
use pgeon_sat::{Call, Core, Var};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::mem::swap;
use std::rc::Rc;

/// Makes the source of instances for one scope.
pub(crate) type Source = fn(&Workspace, &Choice) -> Option<Box<dyn Instances>>;

/// A scope other than the one at hand. Its encoding has no solver.
struct Scope {
    encoding: Encoding,
    jumps: Jumps,
}

struct Deepening<'w, 'c> {
    /// It has the encoding and the jumps of the scope at hand.
    learning: Learning<'w, 'c>,
    /// The other scopes, in their order.
    others: Vec<Scope>,
    source: Source,
    /// The source of instances of each scope.
    instances: Vec<Option<Box<dyn Instances>>>,
    /// The saturated branches that lead to the world at hand.
    path: Vec<FxHashSet<Term>>,
    /// The most jumps in a row in this turn.
    bound: usize,
    /// Whether another turn could do more than this one.
    is_cut: bool,
    /// The worlds that have not closed in this turn, each in ascending order.
    failed: FxHashSet<Vec<Var>>,
}

/// Looks for a proof that the star over a part's moves closes `root`.
pub(crate) fn refute(ws: &mut Workspace, part: &Part, root: &Branch, source: Source) -> Result<Found, Stop> {
    report(Learning::new(ws, part, root, None).and_then(|learning| Deepening::new(learning, source).run(root)))
}

impl<'w, 'c> Deepening<'w, 'c> {
    fn new(learning: Learning<'w, 'c>, source: Source) -> Self {
        Deepening {
            learning,
            others: Vec::new(),
            source,
            instances: Vec::new(),
            path: Vec::new(),
            bound: 0,
            is_cut: true,
            failed: FxHashSet::default(),
        }
    }

    fn run(mut self, root: &Branch) -> Result<Found, Halt> {
        while self.is_cut {
            debug_assert!(self.path.is_empty());
            self.is_cut = false;
            self.bound += 1;
            self.failed.clear();
            if let Some(core) = self.close_world(&root.formulas)? {
                return Ok(self.learning.closed(&core));
            }
        }
        Ok(Found::Undecided)
    }

    /// Moves between the scope at the end of the path and the next, in either direction.
    fn cross(&mut self) -> Result<(), Halt> {
        let Learning { ws, part, encoding, jumps, .. } = &mut self.learning;
        let depth = self.path.len() - 1;
        if self.others.len() == depth {
            let mut next = Encoding::new(ws, part, None);
            encoding.share(&mut next);
            let jumps = Jumps::new(ws, &mut next, &part.moves, None)?;
            encoding.share(&mut next);
            self.others.push(Scope { encoding: next, jumps });
        }
        let other = &mut self.others[depth];
        debug_assert_eq!(other.encoding.count(), 0, "only the scope at hand has the solver");
        encoding.share(&mut other.encoding);
        swap(encoding, &mut other.encoding);
        swap(jumps, &mut other.jumps);
        Ok(())
    }

    /// The core of a world of the scope at hand, if it closes in this turn.
    fn close_world(&mut self, formulas: &[Term]) -> Result<Option<Core>, Halt> {
        let Learning { ws, part, encoding, .. } = &mut self.learning;
        ws.budget.spend(1 + formulas.len() / SCOPED_PER_WORK)?;
        let vars = encoding.vars(ws, formulas)?;
        let mut key = vars.clone();
        key.sort_unstable();
        if self.failed.contains(&key) {
            return Ok(None);
        }
        ws.statistics.branches += 1;
        if self.instances.len() == self.path.len() {
            self.instances.push((self.source)(ws, &part.moves));
        }
        let mut call = encoding.solver_mut().enter(vars);
        let core = self.close_branches(&mut call)?;
        self.learning.encoding.solver_mut().leave(call);
        if core.is_none() {
            self.failed.insert(key);
        }
        Ok(core)
    }

    /// Gives each branch one more round of instances, and then tries its jumps.
    fn close_branches(&mut self, call: &mut Call) -> Result<Option<Core>, Halt> {
        let mut is_round_due = true;
        loop {
            self.learning.relieve();
            let branch = match self.learning.saturate(call)? {
                Saturation::Branch(branch) => branch,
                Saturation::Closed(core) => return Ok(Some(core)),
                Saturation::GaveUp => return Ok(None),
            };
            if is_round_due && self.add_instances(&branch)? {
                is_round_due = false;
                self.is_cut = true;
            } else if self.close_by_jump(&branch)? {
                is_round_due = true;
            } else {
                return Ok(None);
            }
        }
    }

    /// One round of the instances of the scope at hand. It says whether there were any.
    fn add_instances(&mut self, branch: &[Var]) -> Result<bool, Halt> {
        match &mut self.instances[self.path.len()] {
            Some(instances) => instances.extend(self.learning.ws, &mut self.learning.encoding, branch),
            None => Ok(false),
        }
    }

    /// Whether a jump closes a branch. A new clause then rules that out.
    fn close_by_jump(&mut self, branch: &[Var]) -> Result<bool, Halt> {
        let mut jumps = self.learning.jumps_from(branch)?.into_allowed();
        if self.path.len() == self.bound {
            self.is_cut |= !jumps.is_empty();
            return Ok(false);
        }
        jumps.sort_by_key(|jump| Reverse(jump.urgency.get()));
        self.path.push(branch.iter().map(|&var| self.learning.encoding.formula(var)).collect());
        let is_closed = self.follow_until_closed(&jumps, branch)?;
        self.path.pop();
        Ok(is_closed)
    }

    fn follow_until_closed(&mut self, candidates: &[Rc<Jump>], branch: &[Var]) -> Result<bool, Halt> {
        for jump in candidates {
            let Learning { ws, encoding, jumps, .. } = &mut self.learning;
            ws.applied(jump.instance.rule, &jump.instance.premises);
            let load = jumps.carried(ws, encoding, jump.tails, branch)?;
            if let Some(cores) = self.follow(jump, &load)? {
                self.learning.learn(jump, &jump.used(&load, &cores), &cores)?;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A core for each branch of a jump, if all close.
    fn follow(&mut self, jump: &Jump, load: &[Carried]) -> Result<Option<Vec<Core>>, Halt> {
        debug_assert!(!jump.is_wide(), "no plan has wide jumps in scopes");
        let mut cores = Vec::new();
        for number in 0..jump.fixed.len() {
            let start = self.learning.jumps.start(jump, number, load);
            let formulas = self.learning.encoding.formulas(&start);
            // What closes a part of an earlier branch closes that with fewer jumps.
            if self.path.iter().any(|branch| formulas.iter().all(|formula| branch.contains(formula))) {
                return Ok(None);
            }
            self.cross()?;
            let core = deep(|| self.close_world(&formulas))?;
            self.cross()?;
            let Some(Core { vars, step }) = core else { return Ok(None) };
            // The core has the next scope's variables for its formulas.
            let encoding = &self.learning.encoding;
            let vars = vars.into_iter().filter_map(|var| encoding.known(encoding.formula(var))).collect();
            cores.push(Core { vars, step });
        }
        Ok(Some(cores))
    }
}
