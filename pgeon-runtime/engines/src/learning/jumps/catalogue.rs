//! The jumps that have matched so far, by their premises, and those of them that a strategy allows on a branch.

use super::jump::{Carried, Jump, Vehicle};
use super::labels::{Arrival, Labelling};
use super::marks::Marks;
use super::tails::{Key, Tails};
use crate::branch::{Instance, Joined, Workspace};
use crate::learning::encoding::Encoding;
use crate::learning::halt::Halt;
use crate::learning::matcher::Matcher;
use crate::plan::Choice;
use crate::settings::learning::NARROW_OLDEST;
use pgeon_core::evidence::Conclusion;
use pgeon_core::limits::Stop;
use pgeon_core::rules::{Effect, RuleId};
use pgeon_core::term::{Kind, Term};
use pgeon_sat::Var;
use std::rc::Rc;

/// The jumps that match a saturated branch.
#[derive(Default)]
pub(in crate::learning) struct Matched {
    pub jumps: Vec<Rc<Jump>>,
    /// How many of them, from the first, the strategy allows. `||` hides the others.
    pub allowed: usize,
}

impl Matched {
    pub fn into_allowed(mut self) -> Vec<Rc<Jump>> {
        self.jumps.truncate(self.allowed);
        self.jumps
    }
}

/// A jump whose formulas have no variables yet.
struct Draft {
    instance: Instance,
    key: Key,
    branches: Vec<Vec<Term>>,
}

pub(in crate::learning) struct Jumps {
    rules: Vec<RuleId>,
    matcher: Matcher,
    /// For each variable that has been on a saturated branch, the jumps whose last premise to appear it was.
    by_premise: Vec<Option<Vec<Rc<Jump>>>>,
    /// The jumps without premises.
    unconditional: Vec<Rc<Jump>>,
    tails: Tails,
    marks: Marks,
    /// Where labels are worlds, the rules that make labels are the jumps.
    labelling: Option<Labelling>,
}

impl Jumps {
    pub fn new(
        ws: &mut Workspace,
        encoding: &mut Encoding,
        moves: &Choice,
        labelling: Option<Labelling>,
    ) -> Result<Self, Halt> {
        let mut rules: Vec<RuleId> = moves.moves().into_iter().map(|by| by.rule).collect();
        // Without free variables, a plain closure does all that a unifying one would.
        rules.retain(|&rule| ws.rule(rule).effect == Effect::Tree && !ws.rule(rule).unifies());
        let mut jumps = Jumps {
            matcher: Matcher::new(ws, &rules),
            rules: rules.clone(),
            by_premise: Vec::new(),
            unconditional: Vec::new(),
            tails: Tails::default(),
            marks: Marks::default(),
            labelling,
        };
        for rule in rules {
            if ws.rule(rule).premises().is_empty() {
                let jump = jumps.make(ws, encoding, &Joined::new(rule, 0, ws.rule(rule).env()))?;
                jumps.unconditional.extend(jump);
            }
        }
        Ok(jumps)
    }

    /// Whether any rule jumps.
    #[inline]
    pub fn are_possible(&self) -> bool {
        !self.rules.is_empty() || self.labelling.is_some()
    }

    /// Whether every jump has exactly one premise.
    pub fn have_one_premise(&self, ws: &Workspace) -> bool {
        self.rules.iter().all(|&rule| ws.rule(rule).premises().len() == 1)
    }

    #[inline]
    pub fn labelling(&self) -> Option<&Labelling> {
        self.labelling.as_ref()
    }

    /// The jumps from a saturated branch.
    pub fn matching(
        &mut self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        moves: &Choice,
        branch: &[Var],
    ) -> Result<Matched, Halt> {
        if !self.are_possible() {
            return Ok(Matched::default());
        }
        self.by_premise.resize(encoding.count(), None);
        for &var in branch {
            self.marks.insert(var);
            if self.by_premise[var as usize].is_none() && encoding.solver().is_known(var) {
                self.by_premise[var as usize] = Some(self.completed_by(ws, encoding, var)?);
            }
        }
        let known = branch.iter().flat_map(|&var| self.by_premise[var as usize].iter().flatten());
        let matched = known.filter(|jump| jump.premises.iter().all(|&var| self.marks.contains(var)));
        let jumps: Vec<Rc<Jump>> = matched.chain(&self.unconditional).cloned().collect();
        self.marks.remove_all(branch);
        // Witness rules take nothing from a branch, so each gets its turn.
        if self.labelling.is_some() || jumps.iter().all(|jump| jump.instance.rule == jumps[0].instance.rule) {
            return Ok(Matched { allowed: jumps.len(), jumps });
        }
        Ok(allowed_first(moves, jumps))
    }

    /// The jumps whose last premise to appear is this one.
    fn completed_by(&mut self, ws: &mut Workspace, encoding: &mut Encoding, var: Var) -> Result<Vec<Rc<Jump>>, Halt> {
        let formula = encoding.formula(var);
        let mut found = encoding.take_label_matches(var);
        if ws.terms.kind(formula) != Kind::Group {
            self.matcher.insert(ws, formula, var, &mut found);
        }
        let mut jumps = Vec::new();
        for joined in &found {
            jumps.extend(self.make(ws, encoding, joined)?);
        }
        if !jumps.is_empty() {
            encoding.solver_mut().mark_costly(var);
        }
        Ok(jumps)
    }

    /// The jump of a match, if its rule applies.
    fn make(&mut self, ws: &mut Workspace, encoding: &mut Encoding, joined: &Joined) -> Result<Option<Rc<Jump>>, Halt> {
        let Some(Draft { instance, key, branches }) = self.draft(ws, encoding.instance(joined))? else {
            return Ok(None);
        };
        let fixed = branches.iter().map(|formulas| encoding.vars(ws, formulas)).collect::<Result<_, Halt>>()?;
        let tails = self.tails.number(key, &instance);
        let vehicle = if self.labelling.is_some() { Vehicle::Edges } else { Vehicle::Tails };
        Ok(Some(Rc::new(Jump::new(instance, joined.ids.to_vec(), fixed, tails, vehicle))))
    }

    fn draft(&self, ws: &mut Workspace, matched: Instance) -> Result<Option<Draft>, Stop> {
        if let Some(labelling) = &self.labelling {
            let Arrival { edges, formulas } = labelling.witness(ws, &matched)?;
            return Ok(Some(Draft { instance: matched, key: Key::Edges(edges), branches: vec![formulas] }));
        }
        let rule = ws.rule(matched.rule);
        let Some(instance) = matched.suppose(ws, &[])? else { return Ok(None) };
        if rule.spread.is_some() {
            let key = Key::Premises(instance.rule, instance.premises.to_vec());
            return Ok(Some(Draft { instance, key, branches: Vec::new() }));
        }
        let Some(branches) = instance.conclusions(ws, &[])? else { return Ok(None) };
        let formulas = |branch: Vec<Conclusion>| branch.into_iter().map(|conclusion| conclusion.formula).collect();
        let read = rule.tails().flat_map(|tail| &tail.slots[1..]);
        let key = Key::Values(instance.rule, read.map(|&slot| instance.env.get(slot)).collect());
        Ok(Some(Draft { instance, key, branches: branches.into_iter().map(formulas).collect() }))
    }

    /// The number of the values that [`Jump::tails`] has had.
    pub fn kinds_of_tails(&self) -> usize {
        self.tails.count()
    }

    /// The edges that a jump makes to its new label.
    pub fn edges(&self, jump: &Jump) -> &[Term] {
        self.tails.edges(jump.tails)
    }

    /// What the jumps with these tails take along from a branch.
    pub fn carried(
        &mut self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        tails: usize,
        branch: &[Var],
    ) -> Result<Vec<Carried>, Halt> {
        self.tails.load(ws, encoding, self.labelling.as_mut(), tails, branch)
    }

    /// The formulas that one branch of a jump starts from, the jump's own first.
    pub fn start(&mut self, jump: &Jump, branch: usize, load: &[Carried]) -> Vec<Var> {
        self.distinct(jump.fixed[branch].iter().copied().chain(taken(jump, branch, load)))
    }

    /// The same for a narrow search: all but one of the jump's own come after the first few that it takes along.
    pub fn start_narrowly(&mut self, jump: &Jump, branch: usize, load: &[Carried]) -> Vec<Var> {
        let own = jump.fixed[branch].iter().copied();
        let early = own.clone().take(1).chain(taken(jump, branch, load)).take(NARROW_OLDEST);
        self.distinct(early.chain(own).chain(taken(jump, branch, load)))
    }

    /// Each variable once, where it first occurs.
    pub fn distinct(&mut self, vars: impl Iterator<Item = Var>) -> Vec<Var> {
        self.marks.distinct(vars)
    }
}

/// The formulas of a load that one branch of a jump gets.
fn taken(jump: &Jump, branch: usize, load: &[Carried]) -> impl Iterator<Item = Var> {
    load.iter().filter(move |carried| jump.takes(carried, branch)).map(|carried| carried.var)
}

/// Puts the jumps that `||` hides last.
fn allowed_first(moves: &Choice, mut jumps: Vec<Rc<Jump>>) -> Matched {
    let rules = allowed_rules(moves, &|rule| jumps.iter().any(|jump| jump.instance.rule == rule));
    let is_hidden = |jump: &Rc<Jump>| !rules.contains(&jump.instance.rule);
    jumps.sort_by_key(is_hidden);
    let allowed = jumps.partition_point(|jump| !is_hidden(jump));
    Matched { jumps, allowed }
}

/// The rules that `||` lets through, given which have a match.
fn allowed_rules(choice: &Choice, has_match: &dyn Fn(RuleId) -> bool) -> Vec<RuleId> {
    match choice {
        Choice::Move(only) if has_match(only.rule) => vec![only.rule],
        Choice::Move(_) => Vec::new(),
        Choice::First(parts) => {
            let mut each = parts.iter().map(|part| allowed_rules(part, has_match));
            each.find(|rules| !rules.is_empty()).unwrap_or_default()
        }
        Choice::Any(parts) => parts.iter().flat_map(|part| allowed_rules(part, has_match)).collect(),
    }
}
