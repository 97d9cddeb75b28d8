//! Quantifiers beside jumps: a search for proofs that takes one more jump in a row each time.
//!
//! A witness must be new on its branch, and a jump may bring an earlier one along. So the worlds at each distance from
//! the root are a scope, with variables, witnesses and instances of its own. Its witnesses never reach a nearer scope,
//! so all that it learns holds for each of its worlds. A world may need a term that only a later one shows, which is
//! why no branch is taken to be open.

use super::encoding::Encoding;
use super::jumps::{Carried, Jump, Jumps};
use super::{Instances, Learning, Verdict};
use crate::branch::{Branch, Workspace};
use crate::found::Found;
use crate::plan::{Choice, Part};
use pgeon_core::deep;
use pgeon_core::limits::Stop;
use pgeon_core::term::Term;
use pgeon_sat::{Call, Core, Var};
use rustc_hash::FxHashSet;
use std::mem::swap;

/// Makes the source of instances for one scope.
pub(crate) type Source = fn(&Workspace, &Choice) -> Option<Box<dyn Instances>>;

struct Deepening<'w, 'c> {
    /// It has the encoding and the jumps of the scope at hand.
    learning: Learning<'w, 'c>,
    /// Those of the others, in their order.
    others: Vec<(Encoding, Jumps)>,
    source: Source,
    instances: Vec<Option<Box<dyn Instances>>>,
    /// The saturated branches that lead to the world at hand.
    path: Vec<FxHashSet<Term>>,
    /// The most jumps in a row, whether another turn could do more, and the worlds that have not closed.
    bound: usize,
    is_cut: bool,
    failed: FxHashSet<Vec<Var>>,
}

pub(crate) fn refute(ws: &mut Workspace, part: &Part, root: &Branch, source: Source) -> Result<Found, Stop> {
    let (learning, (others, instances, path, bound, failed)) =
        (Learning::new(ws, part, root, None)?, Default::default());
    let mut search = Deepening { learning, others, source, instances, path, bound, is_cut: true, failed };
    while std::mem::take(&mut search.is_cut) {
        search.bound += 1;
        search.failed.clear();
        if let Some(core) = search.world(&root.formulas)? {
            return Ok(search.learning.closed(&core));
        }
    }
    Ok(Found::Undecided)
}

impl Deepening<'_, '_> {
    /// Moves between the scope at the end of the path and the next, in either direction.
    fn cross(&mut self) -> Result<(), Stop> {
        let (Learning { ws, part, encoding, jumps, .. }, depth) = (&mut self.learning, self.path.len() - 1);
        if self.others.len() == depth {
            let mut next = Encoding::new(ws, part, None);
            encoding.share(&mut next);
            let jumps = Jumps::new(ws, &mut next, &part.moves, None)?;
            encoding.share(&mut next);
            self.others.push((next, jumps));
        }
        let other = &mut self.others[depth];
        encoding.share(&mut other.0);
        swap(encoding, &mut other.0);
        swap(jumps, &mut other.1);
        Ok(())
    }

    fn world(&mut self, formulas: &[Term]) -> Result<Option<Core>, Stop> {
        let Learning { ws, part, encoding, .. } = &mut self.learning;
        ws.budget.spend(1 + formulas.len() / 4)?;
        let vars = formulas.iter().map(|&it| encoding.var(ws, it)).collect::<Result<Vec<Var>, Stop>>()?;
        let mut key = vars.clone();
        key.sort_unstable();
        if self.failed.contains(&key) {
            return Ok(None);
        }
        ws.statistics.branches += 1;
        self.instances.extend((self.instances.len() == self.path.len()).then(|| (self.source)(ws, &part.moves)));
        let mut call = encoding.solver.enter(vars);
        let core = self.close(&mut call)?;
        self.learning.encoding.solver.leave(call);
        self.failed.extend(core.is_none().then_some(key));
        Ok(core)
    }

    /// Gives each branch one more round of instances, and then tries its jumps.
    fn close(&mut self, call: &mut Call) -> Result<Option<Core>, Stop> {
        let (depth, mut is_due) = (self.path.len(), true);
        loop {
            self.learning.relieve();
            let branch = match self.learning.saturate(call)? {
                Ok(branch) => branch,
                Err(Verdict::Closed(core)) => return Ok(Some(core)),
                Err(_) => return Ok(None),
            };
            let Learning { ws, encoding, .. } = &mut self.learning;
            if is_due && self.instances[depth].as_mut().map_or(Ok(false), |it| it.extend(ws, encoding, &branch))? {
                (is_due, self.is_cut) = (false, true);
            } else if self.jumps(&branch)? {
                is_due = true;
            } else {
                return Ok(None);
            }
        }
    }

    /// Whether a jump closes a branch. A new clause then rules that out.
    fn jumps(&mut self, branch: &[Var]) -> Result<bool, Stop> {
        let Learning { ws, part, encoding, jumps, .. } = &mut self.learning;
        let (mut all, allowed) = jumps.from(ws, encoding, &part.moves, branch)?;
        if self.path.len() == self.bound {
            self.is_cut |= allowed > 0;
            return Ok(false);
        }
        all.truncate(allowed);
        all.sort_by_key(|jump| std::cmp::Reverse(jump.urgency.get()));
        self.path.push(branch.iter().map(|&var| encoding.formulas[var as usize]).collect());
        let mut is_closed = false;
        for jump in &all {
            let Learning { ws, encoding, jumps, .. } = &mut self.learning;
            ws.applied(jump.instance.rule, &jump.instance.premises);
            let carried = jumps.carried(ws, encoding, jump.tails, branch)?;
            if let Some(cores) = self.follow(jump, &carried)? {
                self.learning.learn(jump, &jump.used(&carried, &cores), &cores)?;
                is_closed = true;
                break;
            }
        }
        self.path.pop();
        Ok(is_closed)
    }

    /// A core for each branch of a jump, if all close.
    fn follow(&mut self, jump: &Jump, carried: &[Carried]) -> Result<Option<Vec<Core>>, Stop> {
        let mut cores = Vec::new();
        for number in 0..jump.fixed.len() {
            let start = self.learning.jumps.start(jump, number, carried, false);
            let formulas: Vec<Term> = start.iter().map(|&var| self.learning.encoding.formulas[var as usize]).collect();
            // What closes a part of an earlier branch closes that with fewer jumps.
            if self.path.iter().any(|branch| formulas.iter().all(|it| branch.contains(it))) {
                return Ok(None);
            }
            self.cross()?;
            let core = deep(|| self.world(&formulas))?;
            self.cross()?;
            let (Some(Core { vars, step }), encoding) = (core, &self.learning.encoding) else { return Ok(None) };
            let vars = vars.into_iter().filter_map(|var| encoding.known(encoding.formulas[var as usize])).collect();
            cores.push(Core { vars, step });
        }
        Ok(Some(cores))
    }
}
