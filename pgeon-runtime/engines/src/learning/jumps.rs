//! The jumps from a saturated branch: rules that start new branches from a part of it.

use super::encoding::Encoding;
use super::labels::Labelling;
use crate::branch::{Instance, Joined, Joins, Triggers, Workspace, WorldId};
use crate::plan::Choice;
use crate::program::Rule;
use pgeon_core::limits::Stop;
use pgeon_core::rules::{Effect, Item, RuleId};
use pgeon_core::term::{Kind, Term};
use pgeon_sat::{Core, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::{Cell, OnceCell};
use std::rc::Rc;

/// A jump rule with its premises matched.
pub(super) struct Jump {
    pub instance: Instance,
    pub premises: Vec<Var>,
    /// For each of its branches, the formulas that do not come from tails. A wide jump has none.
    pub fixed: Vec<Vec<Var>>,
    /// Jumps with the same number here take the same formulas along.
    pub tails: usize,
    /// It makes a label, and has no tails.
    over_edges: bool,
    /// When it last closed a branch or was much work, and the world that last answered for it.
    pub urgency: Cell<u64>,
    pub world: Cell<Option<WorldId>>,
    /// It has failed to share a world with other jumps.
    pub alone: Cell<bool>,
    /// The label that it makes, in a proof.
    pub witness: OnceCell<Term>,
}

/// In the place of a branch's number: the formula is in the branch that a wide jump has for its source.
pub(super) const OWN: u32 = u32::MAX;

/// A formula that a jump takes along.
#[derive(Clone, Copy)]
pub(super) struct Carried {
    pub source: Var,
    pub branch: u32,
    pub var: Var,
}

impl Jump {
    /// A tail takes no premise of its own rule, but an edge does not mind.
    pub fn takes(&self, carried: &Carried, branch: usize) -> bool {
        carried.branch as usize == branch && (self.over_edges || !self.premises.contains(&carried.source))
    }

    /// What the cores of its branches use of the formulas that went along.
    pub fn used(&self, carried: &[Carried], cores: &[Core]) -> Vec<Carried> {
        let mut used = Vec::new();
        for (number, core) in cores.iter().enumerate() {
            let mut missing: FxHashSet<Var> =
                core.vars.iter().copied().filter(|it| !self.fixed[number].contains(it)).collect();
            used.extend(carried.iter().filter(|it| self.takes(it, number) && missing.remove(&it.var)));
        }
        used
    }
}

/// What decides which formulas go along: a rule with values for what its tails read, or the edges to a new label.
struct Tails {
    instance: Instance,
    edges: Vec<Term>,
    /// For each variable met so far, where its entries in [`Jumps::carried`] start and end.
    known: FxHashMap<Var, (u32, u32)>,
}

pub(super) struct Jumps {
    triggers: Triggers,
    joins: Joins,
    /// For each variable that has been on a saturated branch, the jumps whose last premise to appear it was.
    by_premise: Vec<Option<Vec<Rc<Jump>>>>,
    /// The jumps without premises.
    unconditional: Vec<Rc<Jump>>,
    tails: Vec<Tails>,
    numbers: FxHashMap<(Option<RuleId>, Vec<Option<Term>>), usize>,
    carried: Vec<Carried>,
    marks: Vec<bool>,
    /// Whether there is any jump rule, and any that has not exactly one premise.
    pub any: bool,
    joins_premises: bool,
    pub labelling: Option<Labelling>,
}

impl Jumps {
    pub fn new(
        ws: &mut Workspace,
        encoding: &mut Encoding,
        moves: &Choice,
        labelling: Option<Labelling>,
    ) -> Result<Self, Stop> {
        let rules = moves.moves().into_iter().map(|it| it.rule);
        // Without free variables, a plain closure does all that a unifying one would.
        let is_jump = |rule: &Rule| rule.effect == Effect::Tree && !rule.unifies();
        let rules: Vec<RuleId> = rules.filter(|rule| is_jump(ws.rule(*rule))).collect();
        let (triggers, any) = (Triggers::new(ws.program, &rules), !rules.is_empty() || labelling.is_some());
        let (joins, by_premise, unconditional, tails, numbers, carried, marks) = Default::default();
        let mut jumps = Jumps {
            triggers,
            joins,
            by_premise,
            unconditional,
            tails,
            numbers,
            carried,
            marks,
            any,
            joins_premises: rules.iter().any(|rule| ws.rule(*rule).premises().len() != 1),
            labelling,
        };
        for rule in rules.into_iter().filter(|rule| ws.program.rule(*rule).premises().is_empty()) {
            let jump = jumps.jump(ws, encoding, &Joined::new(rule, 0, ws.rule(rule).env()))?;
            jumps.unconditional.extend(jump);
        }
        Ok(jumps)
    }

    fn jump(&mut self, ws: &mut Workspace, encoding: &mut Encoding, joined: &Joined) -> Result<Option<Rc<Jump>>, Stop> {
        let mut instance = encoding.instance(joined);
        let (key, edges, branches) = if let Some(labelling) = &self.labelling {
            let (edges, formulas) = labelling.witness(ws, &instance)?;
            ((None, edges.iter().copied().map(Some).collect()), edges, vec![formulas])
        } else if ws.rule(joined.rule).spread.is_some() {
            let Some(solved) = instance.suppose(ws, &[])? else { return Ok(None) };
            instance = solved;
            ((Some(joined.rule), instance.premises.iter().copied().map(Some).collect()), Vec::new(), Vec::new())
        } else {
            let Some(solved) = instance.suppose(ws, &[])? else { return Ok(None) };
            let Some(branches) = solved.conclusions(ws, &[])? else { return Ok(None) };
            instance = solved;
            let read = ws.rule(joined.rule).tails().flat_map(|tail| &tail.slots[1..]);
            let branches = branches.into_iter().map(|branch| branch.into_iter().map(|it| it.formula).collect());
            ((Some(joined.rule), read.map(|&slot| instance.env.get(slot)).collect()), Vec::new(), branches.collect())
        };
        let vars = |branch: Vec<Term>| branch.into_iter().map(|formula| encoding.var(ws, formula)).collect();
        let fixed = branches.into_iter().map(vars).collect::<Result<_, Stop>>()?;
        let tails = *self.numbers.entry(key).or_insert_with(|| {
            self.tails.push(Tails { instance: instance.clone(), edges, known: FxHashMap::default() });
            self.tails.len() - 1
        });
        let (urgency, world, alone, witness) = Default::default();
        let (premises, over_edges) = (joined.ids.to_vec(), self.labelling.is_some());
        Ok(Some(Rc::new(Jump { instance, premises, fixed, tails, over_edges, urgency, world, alone, witness })))
    }

    /// The jumps that match a saturated branch, and how many of them, from the first, the strategy allows.
    pub fn from(
        &mut self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        moves: &Choice,
        branch: &[Var],
    ) -> Result<(Vec<Rc<Jump>>, usize), Stop> {
        if !self.any {
            return Ok((Vec::new(), 0));
        }
        self.by_premise.resize(encoding.formulas.len(), None);
        self.marks.resize(encoding.formulas.len(), false);
        for &var in branch {
            self.marks[var as usize] = true;
            if self.by_premise[var as usize].is_none() && encoding.solver.is_known(var) {
                let (formula, mut jumps) = (encoding.formulas[var as usize], Vec::new());
                let mut found = encoding.witnesses.remove(&var).unwrap_or_default();
                if ws.terms.kind(formula) != Kind::Group {
                    self.joins.insert(ws, &self.triggers, formula, var, &mut found);
                }
                for joined in &found {
                    jumps.extend(self.jump(ws, encoding, joined)?);
                }
                if !jumps.is_empty() {
                    encoding.solver.set_cheap(var, false);
                }
                self.by_premise[var as usize] = Some(jumps);
            }
        }
        let known = branch.iter().flat_map(|&var| self.by_premise[var as usize].iter().flatten());
        let matched = known.filter(|jump| jump.premises.iter().all(|&var| self.marks[var as usize]));
        let mut jumps: Vec<Rc<Jump>> = matched.chain(&self.unconditional).cloned().collect();
        branch.iter().for_each(|&var| self.marks[var as usize] = false);
        // Witness rules take nothing from a branch, so each gets its turn.
        if self.labelling.is_some() || jumps.iter().all(|jump| jump.instance.rule == jumps[0].instance.rule) {
            let allowed = jumps.len();
            return Ok((jumps, allowed));
        }
        let rules = allowed(moves, &|rule| jumps.iter().any(|jump| jump.instance.rule == rule));
        let is_hidden = |jump: &Rc<Jump>| !rules.contains(&jump.instance.rule);
        jumps.sort_by_key(is_hidden);
        let allowed = jumps.partition_point(|jump| !is_hidden(jump));
        Ok((jumps, allowed))
    }

    /// The jumps that have this premise, if every jump has just one.
    pub fn of(
        &mut self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        moves: &Choice,
        var: Var,
    ) -> Result<Option<Vec<Rc<Jump>>>, Stop> {
        if self.joins_premises { Ok(None) } else { self.from(ws, encoding, moves, &[var]).map(|found| Some(found.0)) }
    }

    /// The number of the values that [`Jump::tails`] has had.
    pub fn kinds_of_tails(&self) -> usize {
        self.tails.len()
    }

    /// The edges that a jump makes to its new label.
    pub fn edges(&self, jump: &Jump) -> &[Term] {
        &self.tails[jump.tails].edges
    }

    /// What the jumps with these tails take along from a branch.
    pub fn carried(
        &mut self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        tails: usize,
        branch: &[Var],
    ) -> Result<Vec<Carried>, Stop> {
        let mut all = Vec::new();
        for &source in branch {
            let (start, end) = match self.tails[tails].known.get(&source) {
                Some(&range) => range,
                None => {
                    let start = self.carried.len() as u32;
                    self.carry(ws, encoding, tails, source)?;
                    if self.carried.len() > start as usize {
                        encoding.solver.set_cheap(source, false);
                    }
                    *self.tails[tails].known.entry(source).or_insert((start, self.carried.len() as u32))
                }
            };
            all.extend(&self.carried[start as usize..end as usize]);
        }
        Ok(all)
    }

    fn carry(&mut self, ws: &mut Workspace, encoding: &mut Encoding, tails: usize, source: Var) -> Result<(), Stop> {
        let (Tails { instance, edges, .. }, formula) = (&self.tails[tails], encoding.formulas[source as usize]);
        if ws.terms.kind(formula) == Kind::Group {
            return Ok(());
        }
        if let Some(labelling) = &mut self.labelling {
            let vars = labelling.carry(ws, encoding, formula, edges)?;
            self.carried.extend(vars.into_iter().map(|var| Carried { source, branch: 0, var }));
            return Ok(());
        }
        let rule = ws.rule(instance.rule);
        let mut carrying = rule.tails().enumerate().filter(|(tail, _)| rule.carries(*tail));
        let taken = carrying.find_map(|(tail, it)| Some((tail, it.take(&mut ws.terms, formula, &instance.env)?)));
        let Some((tail, member)) = taken else { return Ok(()) };
        let mut members = vec![Vec::new(); tail + 1];
        members[tail].push((formula, member));
        let mut branches = instance.conclusions(ws, &members)?.unwrap_or_default();
        if rule.spread.is_some() {
            for own in branches.drain(..).flatten() {
                self.carried.push(Carried { source, branch: OWN, var: encoding.var(ws, own.formula)? });
            }
            branches.push(Vec::new());
            for (place, item) in rule.right[0].iter().enumerate() {
                if matches!(item, Item::Tail(..))
                    && !instance.conclude_item(ws, 0, place, &members, &mut branches[0])?
                {
                    break;
                }
            }
        }
        for (branch, conclusions) in (0..).zip(&branches) {
            for conclusion in conclusions.iter().filter(|conclusion| conclusion.source.is_some()) {
                self.carried.push(Carried { source, branch, var: encoding.var(ws, conclusion.formula)? });
            }
        }
        Ok(())
    }

    /// The formulas that one branch of a jump starts from. The jump's own come first; with `oldest_first`, all but
    /// one of them come after the first few that it takes along.
    pub fn start(&mut self, jump: &Jump, branch: usize, carried: &[Carried], oldest_first: bool) -> Vec<Var> {
        let (fixed, carried) =
            (&jump.fixed[branch], carried.iter().filter(|it| jump.takes(it, branch)).map(|it| it.var));
        let early = fixed.iter().copied().take(1).chain(carried.clone()).take(if oldest_first { 8 } else { 0 });
        self.distinct(early.chain(fixed.iter().copied()).chain(carried))
    }

    /// Each variable once.
    pub fn distinct(&mut self, vars: impl Iterator<Item = Var>) -> Vec<Var> {
        let is_new = |&var: &Var| {
            self.marks.resize(self.marks.len().max(var as usize + 1), false);
            !std::mem::replace(&mut self.marks[var as usize], true)
        };
        let vars: Vec<Var> = vars.filter(is_new).collect();
        vars.iter().for_each(|&var| self.marks[var as usize] = false);
        vars
    }
}

/// The rules that `||` lets through, given which have a match.
fn allowed(choice: &Choice, matches: &dyn Fn(RuleId) -> bool) -> Vec<RuleId> {
    match choice {
        Choice::Move(only) => Some(only.rule).filter(|&rule| matches(rule)).into_iter().collect(),
        Choice::First(parts) => {
            parts.iter().map(|part| allowed(part, matches)).find(|it| !it.is_empty()).unwrap_or_default()
        }
        Choice::Any(parts) => parts.iter().flat_map(|part| allowed(part, matches)).collect(),
    }
}
