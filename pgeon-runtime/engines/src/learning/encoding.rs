//! Formulas as variables and rule instances as clauses, made when they are first needed.

use super::labels::Labelling;
use super::splice::Clause;
use super::withheld::Withheld;
use crate::branch::{Instance, Joined, Joins, Supposed, Triggers, Workspace};
use crate::options::Optimisation;
use crate::plan::Part;
use crate::program::Rule;
use pgeon_core::evidence::{Conclusion, Recorder, StepId};
use pgeon_core::limits::Stop;
use pgeon_core::rules::{Effect, Generator, Recurrence, RuleId};
use pgeon_core::term::{Kind, Term};
use pgeon_sat::{Heuristics, Solver, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};
use std::mem::swap;

const NONE: Var = Var::MAX;

/// What a formula's rule brings back.
#[derive(Clone, Copy)]
pub(super) struct Recurring {
    pub rule: RuleId,
    pub part: Term,
    pub is_eventuality: bool,
    /// One of the rule's conclusions is the formula itself, which its clauses leave out.
    pub is_immediate: bool,
}

pub(crate) struct Encoding {
    pub solver: Solver,
    /// Each variable's formula.
    pub formulas: Vec<Term>,
    vars: Vec<Var>,
    /// For each variable, whether it is a leaf: it has been on a branch, and no rule replaces it or instantiates its
    /// quantifier. A rule that keeps a formula leaves it to the other rules, with all its terms.
    pub leaves: Vec<bool>,
    /// For each variable, whether an invertible rule replaces it, so that it says no more than its clauses.
    pub replaced: Vec<bool>,
    /// The pairs of a rule that replaces its only premise and one that the strategy then keeps from that formula.
    hiding: FxHashSet<(RuleId, RuleId)>,
    /// For each formula that is hidden from a rule with several premises, the rule that has replaced it.
    taken: FxHashMap<Var, RuleId>,
    hides_joins: bool,
    /// For each rule, whether the search commits to it; and whether it also replaces its only premise, with no condition.
    committed: Vec<bool>,
    pub(super) invertible: Vec<bool>,
    /// The rules that replace their only premise, and how often they have taken each formula apart without a variable.
    pub(super) replacing: Triggers,
    pub(super) spliced: FxHashMap<Term, u8>,
    /// Closure rules are instantiated as soon as their formulas have variables, so that they propagate.
    eager: (Triggers, Joins),
    lazy: (Triggers, Joins),
    /// The matches of rules that take terms from the branch. They wait until a branch is otherwise saturated.
    pub deferred: Vec<Joined>,
    /// Those of these rules, which make witnesses, wait there too.
    pub(super) waiting: Vec<RuleId>,
    /// The premises of each instance of a closure rule.
    pub closures: Vec<SmallVec<[Var; 4]>>,
    /// For each variable, how far from the problem the instantiations that first led to it went.
    pub generations: Vec<u32>,
    /// The generation of the variables made next.
    pub generation: u32,
    pub(super) withheld: Option<Withheld>,
    /// The one label, where labels are worlds.
    here: Option<Term>,
    /// The rules that make labels. They wait until a branch is otherwise saturated.
    witness_rules: Vec<RuleId>,
    /// For a new label's formulas, the premise and the step that bring them, while old labels are tried instead.
    pub(super) unconfirmed: FxHashMap<Var, (Var, StepId)>,
    /// The matches of the witness rules, by their premises, and the formulas that count as true without being on a branch.
    pub(super) witnesses: FxHashMap<Var, Vec<Joined>>,
    background: FxHashSet<Term>,
    /// The formulas so far whose rules bring them back, and whether one is an eventuality.
    pub(super) recurring: FxHashMap<Var, Recurring>,
    pub(super) has_eventuality: bool,
}

/// Whether a rule's instances depend on the terms of a saturated branch.
pub(crate) fn is_deferred(rule: &Rule) -> bool {
    rule.generated().any(|generated| matches!(generated.generator, Generator::Term | Generator::Branch))
}

pub(crate) fn replaces_subterms(rule: &Rule) -> bool {
    rule.generated().any(|generated| matches!(generated.generator, Generator::Replace(..)))
}

impl Encoding {
    pub(super) fn new(ws: &Workspace, part: &Part, labelling: Option<&Labelling>) -> Self {
        let moves = &part.moves;
        let compiled = |rule: &RuleId| ws.rule(*rule);
        let rules = moves.moves().into_iter().map(|it| it.rule);
        let (eager, lazy): (Vec<RuleId>, Vec<RuleId>) = rules
            .filter(|rule| compiled(rule).effect != Effect::Tree && !replaces_subterms(compiled(rule)))
            .partition(|rule| compiled(rule).effect == Effect::Close && !compiled(rule).reads_branch());
        let replaces_one =
            |rule: &&RuleId| compiled(rule).effect == Effect::Replace && compiled(rule).premises().len() == 1;
        let replacing: Vec<RuleId> = lazy.iter().filter(replaces_one).copied().collect();
        let is_shown = part.presentation.monotone;
        let (withheld, mut invertible) =
            (Withheld::new(ws, moves).filter(|_| !is_shown), vec![false; ws.calculus.rules.len()]);
        for it in moves.moves().into_iter().filter(|it| it.commit && replacing.contains(&it.rule)) {
            invertible[it.rule.0] =
                withheld.is_none() && compiled(&it.rule).clauses.is_empty() && compiled(&it.rule).recurrence.is_none();
        }
        let postpones =
            lazy.iter().all(|rule| compiled(rule).generated().all(|generated| generated.generator.is_analytic()));
        let witness_rules = part.presentation.labels.as_ref().filter(|_| labelling.is_some() || withheld.is_none());
        let is_join = |rule: &Rule| rule.effect == Effect::Keep && rule.premises().len() > 1 && labelling.is_none();
        let pairs = moves.preferences().into_iter().map(|pair| (pair.0.rule, pair.1.rule));
        let mut hiding: FxHashSet<(RuleId, RuleId)> = pairs.filter(|pair| replacing.contains(&pair.0)).collect();
        hiding.retain(|(_, later)| {
            is_join(compiled(later)) || compiled(later).premises().len() == 1 && compiled(later).effect != Effect::Close
        });
        let hides_joins = hiding.iter().any(|(_, later)| is_join(compiled(later)));
        let mut committed = vec![false; ws.calculus.rules.len()];
        for by in moves.moves() {
            committed[by.rule.0] |= by.commit;
        }
        let [activity, phases] = [Optimisation::Activity, Optimisation::Phases].map(|it| ws.options.uses(it));
        Encoding {
            solver: Solver::new(Recorder::new(ws.options.proof), Heuristics { activity, phases }),
            formulas: Vec::new(),
            vars: Vec::new(),
            leaves: Vec::new(),
            replaced: Vec::new(),
            hiding,
            taken: FxHashMap::default(),
            hides_joins,
            committed,
            invertible,
            replacing: Triggers::new(ws.program, &replacing),
            spliced: FxHashMap::default(),
            eager: (Triggers::new(ws.program, &eager), Joins::default()),
            lazy: (Triggers::new(ws.program, &lazy), if postpones { Joins::postponing() } else { Joins::default() }),
            deferred: Vec::new(),
            waiting: Vec::new(),
            closures: Vec::new(),
            generations: Vec::new(),
            generation: 0,
            withheld,
            here: labelling.map(|labelling| labelling.here),
            witness_rules: witness_rules.map_or(Vec::new(), |labels| labels.witnesses.clone()),
            unconfirmed: FxHashMap::default(),
            witnesses: FxHashMap::default(),
            background: FxHashSet::default(),
            recurring: FxHashMap::default(),
            has_eventuality: false,
        }
    }

    /// Hands the solver, with all that is filed by its variables, to an encoding that has other variables for the same formulas.
    pub(super) fn share(&mut self, other: &mut Encoding) {
        swap(&mut self.solver, &mut other.solver);
        swap(&mut self.formulas, &mut other.formulas);
        swap(&mut self.leaves, &mut other.leaves);
        swap(&mut self.replaced, &mut other.replaced);
        swap(&mut self.generations, &mut other.generations);
    }

    /// The formula's variable, if it has one.
    pub fn known(&self, formula: Term) -> Option<Var> {
        self.vars.get(formula.index()).copied().filter(|&var| var != NONE)
    }

    pub fn var(&mut self, ws: &mut Workspace, formula: Term) -> Result<Var, Stop> {
        if let Some(var) = self.known(formula) {
            return Ok(var);
        }
        self.withheld.as_mut().map_or(Ok(()), |withheld| withheld.check_growth(self.formulas.len()))?;
        let var = self.solver.new_var();
        self.vars.resize(ws.terms.count(), NONE);
        self.vars[formula.index()] = var;
        self.formulas.push(formula);
        self.replaced.push(false);
        self.leaves.push(false);
        self.generations.push(self.generation);
        if ws.terms.kind(formula) != Kind::Group {
            let mut found = Vec::new();
            self.eager.1.insert(ws, &self.eager.0, formula, var, &mut found);
            // A formula that closes a branch alone is refuted for good, before another clause gives it a value for now.
            found.sort_by_key(|joined| joined.ids.len());
            for joined in found {
                self.instantiate(ws, self.instance(&joined), &[], true)?;
            }
        }
        Ok(var)
    }

    /// Lets a new formula complete the premises of rules, though it is on no branch.
    pub(super) fn put_in_background(&mut self, ws: &mut Workspace, formula: Term) -> Result<(), Stop> {
        self.background.insert(formula);
        let var = self.var(ws, formula)?;
        self.lazy.1.insert(ws, &self.lazy.0, formula, var, &mut Vec::new());
        Ok(())
    }

    pub fn instance(&self, joined: &Joined) -> Instance {
        let premises: SmallVec<[Term; 4]> = joined.ids.iter().map(|&var| self.formulas[var as usize]).collect();
        Instance::new(joined.rule, joined.env.clone(), &premises)
    }

    /// Makes the clauses of a formula that is on a branch for the first time.
    pub fn activate(&mut self, ws: &mut Workspace, var: Var) -> Result<(), Stop> {
        let formula = self.formulas[var as usize];
        self.generation = self.generations[var as usize];
        if ws.terms.kind(formula) == Kind::Group {
            for member in ws.terms.args(formula).to_vec() {
                let (step, member) = (self.solver.recorder().part(formula, member), self.var(ws, member)?);
                self.solver.add(&[var], &[member], step, ws.calculus.rules.len());
            }
            self.replaced[var as usize] = self.withheld.is_none();
            if let Some((premise, step)) = self.unconfirmed.remove(&var) {
                self.solver.add(&[premise], &[var], step, ws.calculus.rules.len());
            }
            return Ok(());
        }
        let mut found = Vec::new();
        self.lazy.1.insert(ws, &self.lazy.0, formula, var, &mut found);
        ws.budget.spend(1 + found.len())?;
        // The rules that replace the formula, and whether any rule does something with it alone.
        let mut replacers: SmallVec<[RuleId; 1]> = SmallVec::new();
        let mut expanded = false;
        let mut is_quantifier = false;
        for joined in found {
            let rule = ws.rule(joined.rule);
            let (id, is_alone) = (joined.rule, joined.ids.len() == 1);
            let hides = |first: &RuleId| self.committed[first.0] || self.hiding.contains(&(*first, id));
            if is_alone && rule.effect != Effect::Close && replacers.iter().any(hides) || self.is_hidden(&joined) {
                continue;
            }
            let mut replaces = rule.effect == Effect::Replace && is_alone;
            let before = self.invertible[id.0].then(|| self.solver.consequences(var).count());
            if self.witness_rules.contains(&id) {
                self.witnesses.entry(var).or_default().push(joined);
            } else if is_deferred(rule) && self.here.is_none() || self.waiting.contains(&id) {
                replaces &= rule.invents();
                let mut values = (0..rule.metas.len()).filter_map(|slot| joined.env.get(slot));
                is_quantifier |= is_alone && values.any(|value| !ws.terms.is_closed(value));
                self.deferred.push(joined);
                expanded = true;
            } else if self.instantiate(ws, self.instance(&joined), { self.here }.as_slice(), false)? {
                replaces &= !rule.reads_branch();
                expanded |= rule.effect != Effect::Close && is_alone;
                self.replaced[var as usize] |= before.is_some_and(|it| self.solver.consequences(var).count() > it);
                if let Some(recurrence) = rule.recurrence {
                    self.recur(ws, &joined, recurrence)?;
                }
            } else {
                continue;
            }
            if replaces {
                replacers.push(id);
                if self.hides_joins {
                    self.taken.entry(var).or_insert(id);
                }
            }
        }
        self.leaves[var as usize] = !is_quantifier && !replacers.iter().any(|rule| self.committed[rule.0]);
        self.solver.set_cheap(var, !expanded);
        Ok(())
    }

    /// Whether `||` keeps a rule from one of the formulas of a match.
    fn is_hidden(&self, joined: &Joined) -> bool {
        let mut replacers = joined.ids.iter().filter_map(|var| self.taken.get(var));
        replacers.any(|&first| self.hiding.contains(&(first, joined.rule)))
    }

    /// Notes what the rule of a match brings back.
    fn recur(&mut self, ws: &mut Workspace, joined: &Joined, recurrence: Recurrence) -> Result<(), Stop> {
        let (var, is_eventuality) = (joined.ids[0], recurrence.is_eventuality);
        let formula = self.formulas[var as usize];
        let part = (0..recurrence.signs).fold(formula, |formula, _| ws.terms.args(formula)[0]);
        let branches = if is_eventuality { self.instance(joined).conclusions(ws, &[])? } else { None };
        let is_immediate = branches.iter().flatten().flatten().any(|conclusion| conclusion.formula == formula);
        self.recurring.insert(var, Recurring { rule: joined.rule, part, is_eventuality, is_immediate });
        self.has_eventuality |= recurrence.is_eventuality;
        let puts_off =
            |it: &Var| recurrence.is_eventuality && ws.terms.size(self.formulas[*it as usize]) > ws.terms.size(part);
        let later: Vec<Var> = self.solver.consequences(var).flatten().copied().filter(puts_off).collect();
        later.into_iter().for_each(|it| self.solver.penalise(it, 2));
        Ok(())
    }

    /// Makes the clauses that were put off, and says whether there were any. The solver is at rest.
    pub(super) fn catch_up(&mut self, ws: &mut Workspace) -> Result<bool, Stop> {
        let (mut found, mut any) = (Vec::new(), false);
        while self.lazy.1.catch_up(ws, &mut found) {
            any = true;
            ws.budget.spend(1 + found.len())?;
            found.retain(|joined| !self.is_hidden(joined));
            found
                .drain(..)
                .try_for_each(|joined| self.instantiate(ws, self.instance(&joined), &[], false).map(drop))?;
        }
        Ok(any)
    }

    /// Adds the clauses of a match whose generators give `values`, and says whether the rule applies.
    /// `new` promises that one of its premises has only just got its variable.
    pub fn instantiate(
        &mut self,
        ws: &mut Workspace,
        matched: Instance,
        values: &[Term],
        new: bool,
    ) -> Result<bool, Stop> {
        if ws.rule(matched.rule).clauses.is_empty() {
            return self.add_instance(ws, &matched, new);
        }
        let mut instances = Vec::new();
        matched.solve(ws, &mut Supposed(values), 0, &mut instances)?;
        instances.iter().try_fold(false, |any, instance| Ok(self.add_instance(ws, instance, new)? || any))
    }

    fn add_instance(&mut self, ws: &mut Workspace, instance: &Instance, new: bool) -> Result<bool, Stop> {
        let mut formulas: SmallVec<[Term; 4]> = instance.premises.iter().chain(&instance.required).copied().collect();
        formulas.retain(|formula| !self.background.contains(formula));
        if formulas.is_empty() {
            return Ok(false);
        }
        let generates = self.here.is_none() && ws.rule(instance.rule).generated().next().is_some();
        if self.withheld.as_ref().is_some_and(|withheld| generates || withheld.forbids(ws, instance)) {
            let premises = self.variables(ws, &formulas)?;
            self.withheld.iter_mut().for_each(|withheld| withheld.withhold(premises.clone()));
            return Ok(false);
        }
        // The steps come before the closures on their conclusions, so that a witness is new where it is introduced.
        let Some(mut clauses) = self.clauses(ws, instance)? else { return Ok(false) };
        if clauses.is_empty() {
            return Ok(true);
        }
        ws.applied(instance.rule, &instance.premises);
        if self.invertible[instance.rule.0] {
            clauses = self.splice(ws, &formulas, clauses)?;
        }
        let premises = self.variables(ws, &formulas)?;
        for (conclusions, step) in clauses {
            let conclusions = self.variables(ws, &conclusions)?;
            match (&premises[..], &conclusions[..]) {
                (&[only], _) if new => self.solver.refute(only, step),
                _ => self.solver.add(&premises, &conclusions, step, instance.rule.0),
            }
            self.closures.extend(conclusions.is_empty().then(|| premises.clone()));
            if let (&[one, other], []) = (&premises[..], &conclusions[..]) {
                self.solver.oppose(one, other);
            }
        }
        Ok(true)
    }

    /// The variable of each formula, once.
    fn variables(&mut self, ws: &mut Workspace, formulas: &[Term]) -> Result<SmallVec<[Var; 4]>, Stop> {
        let mut vars = formulas.iter().map(|&formula| self.var(ws, formula)).collect::<Result<SmallVec<_>, Stop>>()?;
        let mut seen: (SmallVec<[Var; 8]>, FxHashSet<Var>) = Default::default();
        vars.retain(|&mut var| match formulas.len() {
            ..=8 => {
                !seen.0.contains(&var) && {
                    seen.0.push(var);
                    true
                }
            }
            _ => seen.1.insert(var),
        });
        Ok(vars)
    }

    /// What an instance concludes: one clause for each formula if it has one branch, and else one for all branches.
    /// There is none if some branch gains nothing, and `None` if a formula cannot be built.
    pub(super) fn clauses(&mut self, ws: &mut Workspace, instance: &Instance) -> Result<Option<Vec<Clause>>, Stop> {
        let branches = ws.rule(instance.rule).right.len();
        let (mut alternatives, mut formulas): (SmallVec<[Term; 4]>, Vec<Conclusion>) = Default::default();
        for branch in 0..branches {
            formulas.clear();
            if !instance.conclude(ws, branch, &[], &mut formulas)? {
                return Ok(None);
            }
            formulas.retain(|it| !instance.premises.contains(&it.formula) && !instance.required.contains(&it.formula));
            match formulas[..] {
                [] => return Ok(Some(Vec::new())),
                _ if branches == 1 => {}
                [only] => alternatives.push(only.formula),
                _ => alternatives.push(self.group(ws, &formulas)),
            }
        }
        let singles = formulas.iter().filter(|_| branches == 1).map(|it| smallvec![it.formula]);
        let clauses = singles.chain((branches != 1).then_some(alternatives));
        Ok(Some(clauses.map(|it| (it.clone(), instance.record(self.solver.recorder(), &it))).collect()))
    }

    pub fn group(&mut self, ws: &mut Workspace, formulas: &[Conclusion]) -> Term {
        ws.group(&formulas.iter().map(|conclusion| conclusion.formula).collect::<SmallVec<[Term; 4]>>())
    }
}
