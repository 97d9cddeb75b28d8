//! Deadlines for eventualities, and induction when none is enough.
//!
//! An eventuality with the deadline `n` is an atom. It unfolds by the eventuality's rule, with the deadline `n - 1` in the
//! place of what comes back; the deadline 0 closes any branch. So each closed branch gives a lemma: beside these
//! formulas, that deadline cannot be met. As in Bradley's IC3, lemmas are pushed to later deadlines until those of
//! some deadline imply themselves for the next. They are then an invariant, and are proved once more for an atom of
//! which nothing else is known. That is the induction in a certificate, which has no deadlines.

use super::threads::Fate;
use super::{Debt, Learning, Outcome, Rounds};
use crate::branch::Instance;
use pgeon_core::evidence::StepId;
use pgeon_core::limits::Stop;
use pgeon_core::rules::{Item, RuleId};
use pgeon_core::term::{Kind, Term};
use pgeon_sat::{Core, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// Beside these formulas, in ascending order, this deadline cannot be met.
#[derive(Clone)]
struct Lemma {
    formulas: Rc<[Var]>,
    deadline: usize,
    /// The number of lemmas so far, when it last could not be pushed.
    tried: usize,
}

/// The formulas that close all branches of a rule, and the cores of those in the rule's order.
type Failure = (Rc<[Var]>, Vec<Core>);

struct Goal {
    var: Var,
    rule: RuleId,
    part: Term,
    /// The atom for each deadline, under the eventuality's signs.
    atoms: Vec<Var>,
    lemmas: Vec<Lemma>,
    /// For each deadline, the number of lemmas so far when the last one came that holds for it.
    news: Vec<usize>,
    count: usize,
}

struct Atom {
    goal: usize,
    deadline: usize,
    /// The branches of the rule with this atom in them, the ones that fulfil first, each with its place in the rule.
    branches: Rc<[(usize, Vec<Var>)]>,
}

/// An atom that is not unfolded, while it is asked what follows from its lemmas alone.
struct Probe {
    atom: Var,
    /// In an induction, the lemmas that may be assumed and those that have been.
    candidates: Option<Vec<Lemma>>,
    assumed: Vec<(Rc<[Var]>, StepId)>,
}

/// A lemma of an induction, with its proof.
struct Case {
    formulas: Rc<[Var]>,
    /// The other atoms with a deadline that it speaks of.
    deadlines: FxHashSet<Term>,
    hypothesis: StepId,
    /// The steps that close the branches of the eventuality's rule.
    closed: Vec<StepId>,
}

#[derive(Default)]
pub(super) struct Deadlines {
    goals: Vec<Goal>,
    numbers: FxHashMap<Var, usize>,
    atoms: FxHashMap<Var, Atom>,
    probes: Vec<Probe>,
}

impl Deadlines {
    pub fn is_probing(&self) -> bool {
        !self.probes.is_empty()
    }

    fn is_probed(&self, eventuality: Var) -> bool {
        self.probes.iter().any(|probe| self.goals[self.atoms[&probe.atom].goal].var == eventuality)
    }
}

impl Goal {
    fn add(&mut self, formulas: Rc<[Var]>, deadline: usize) {
        let implies = |other: &Lemma| formulas.iter().all(|var| other.formulas.binary_search(var).is_ok());
        self.lemmas.retain(|other| other.deadline > deadline || !implies(other));
        self.count += 1;
        self.lemmas.push(Lemma { formulas, deadline, tried: 0 });
        self.news.resize(self.news.len().max(deadline + 1), 0);
        self.news[..=deadline].fill(self.count);
    }
}

fn without(formulas: &[Var], gone: Var) -> Vec<Var> {
    formulas.iter().copied().filter(|&var| var != gone).collect()
}

impl Rounds<'_, '_> {
    fn formula(&self, var: Var) -> Term {
        self.learning.encoding.formulas[var as usize]
    }

    fn has_deadline(&mut self, var: Var) -> bool {
        self.threads.has_deadline(&self.learning.ws.terms, self.learning.encoding.formulas[var as usize])
    }

    /// The atoms with a deadline in an eventuality and in the formulas beside it.
    fn deadlines_in(&mut self, eventuality: Var, beside: &[Var]) -> FxHashSet<Term> {
        let formulas = beside.iter().chain([&eventuality]).map(|&var| self.formula(var)).collect();
        self.threads.deadlines_in(&self.learning.ws.terms, formulas)
    }

    /// The eventualities that have yet to be unfolded at this world. The largest come first: while one is put off, it
    /// may bring smaller ones again and again.
    fn due(&self, formulas: &[Var], debt: &Debt) -> Vec<Var> {
        let Learning { ws, encoding, .. } = &self.learning;
        let is_eventuality = |var: &Var| encoding.recurring.get(var).is_some_and(|it| it.is_eventuality);
        let mut due: Vec<Var> = formulas.iter().copied().filter(is_eventuality).collect();
        due.retain(|&var| !debt.unfolded.contains(&var) && !self.deadlines.is_probed(var));
        due.sort_by_key(|&var| std::cmp::Reverse(ws.terms.size(self.formula(var))));
        due
    }

    /// Unfolds a deadline among the formulas, if there is one, beside the others that `rest` gives.
    fn unfold_deadline(
        &mut self,
        formulas: &[Var],
        debt: &Debt,
        rest: impl Fn(&Self) -> Vec<Var>,
    ) -> Result<Option<Outcome>, Stop> {
        let atoms: Vec<Var> = formulas.iter().copied().filter(|var| self.deadlines.atoms.contains_key(var)).collect();
        if let Some(core) = atoms.iter().find_map(|&atom| self.blocked(atom, formulas)) {
            return Ok(Some(Err(core)));
        }
        let is_new =
            |atom: &Var| !debt.unfolded.contains(atom) && self.deadlines.probes.iter().all(|probe| probe.atom != *atom);
        atoms
            .into_iter()
            .find(is_new)
            .map(|atom| {
                self.advance(
                    atom,
                    &without(&rest(self), atom),
                    &Debt { is_extra: !debt.owed.contains(&atom), ..debt.clone() },
                )
            })
            .transpose()
    }

    /// Before saturation: goes on with a deadline, or sets one for an eventuality that is owed.
    pub(super) fn unfold_first(&mut self, formulas: &[Var], debt: &Debt) -> Result<Option<Outcome>, Stop> {
        if let Some(outcome) = self.unfold_deadline(formulas, debt, |_| formulas.to_vec())? {
            return Ok(Some(outcome));
        }
        // One deadline runs at a time, but for those of eventualities that it has led to.
        let inner: Vec<Var> = debt.owed.iter().copied().filter(|&var| self.has_deadline(var)).collect();
        let due = self.due(if inner.is_empty() { &debt.owed } else { &inner }, debt).first().copied();
        due.map(|var| self.fulfil(var, &without(formulas, var), debt)).transpose()
    }

    /// The same for what has turned up on a saturated branch, and for an eventuality that has no reason but itself.
    /// `debt` has the threads from `roots`.
    pub(super) fn unfold_later(
        &mut self,
        branch: &[Var],
        (roots, debt): (&[Var], &Debt),
        starts_round: bool,
    ) -> Result<Option<Outcome>, Stop> {
        let rest = |this: &Self| {
            let Learning { ws, encoding, .. } = &this.learning;
            let is_expanded =
                |var: Var| encoding.replaced[var as usize] || ws.terms.kind(this.formula(var)) == Kind::Group;
            branch
                .iter()
                .copied()
                .filter(|&var| !is_expanded(var) && !debt.unfolded.contains(&var))
                .collect::<Vec<Var>>()
        };
        if let Some(outcome) = self.unfold_deadline(branch, debt, rest)? {
            return Ok(Some(outcome));
        }
        let is_idle = !starts_round && !debt.owed.iter().any(|&var| self.has_deadline(var));
        for var in self.due(branch, debt) {
            let Learning { ws, encoding, .. } = &self.learning;
            let fate = self.threads.fate(&ws.terms, encoding, var, &debt.unfolded);
            let is_owed = debt.owed.binary_search(&var).is_ok();
            if fate == Fate::Circular || is_owed && (is_idle && fate == Fate::PutOff || self.has_deadline(var)) {
                // The deadline takes over the threads through the eventuality.
                let Learning { ws, encoding, .. } = &self.learning;
                let owed =
                    self.threads.follow(&ws.terms, encoding, branch, roots, &[&debt.unfolded[..], &[var]].concat());
                return self
                    .fulfil(var, &without(&rest(self), var), &Debt { owed, is_extra: !is_owed, ..debt.clone() })
                    .map(Some);
            }
        }
        Ok(None)
    }

    /// The core by which a lemma closes a branch with an atom.
    fn blocked(&mut self, atom: Var, formulas: &[Var]) -> Option<Core> {
        let (Atom { goal, deadline, .. }, here) =
            (&self.deadlines.atoms[&atom], formulas.iter().collect::<FxHashSet<&Var>>());
        let (goal, probe) =
            (&self.deadlines.goals[*goal], self.deadlines.probes.iter_mut().find(|probe| probe.atom == atom));
        let fits = |formulas: &[Var]| formulas.iter().rev().all(|var| here.contains(var));
        let core = |formulas: &[Var], step: StepId| Core { vars: [formulas, &[atom]].concat(), step };
        let Some(Probe { candidates: Some(candidates), assumed, .. }) = probe else {
            let mut lemmas = goal.lemmas.iter().rev().filter(|lemma| lemma.deadline >= *deadline);
            return lemmas.find(|lemma| fits(&lemma.formulas)).map(|lemma| core(&lemma.formulas, 0));
        };
        if let Some((formulas, step)) = assumed.iter().find(|it| fits(&it.0)) {
            return Some(core(formulas, *step));
        }
        let formulas = candidates.iter().find(|lemma| fits(&lemma.formulas))?.formulas.clone();
        let encoding = &mut self.learning.encoding;
        let premises: Vec<Term> = formulas.iter().chain([&atom]).map(|&var| encoding.formulas[var as usize]).collect();
        let step = encoding.solver.recorder().hypothesis(goal.rule, &premises);
        assumed.push((formulas.clone(), step));
        Some(core(&formulas, step))
    }

    /// A new atom for a goal.
    fn atom(&mut self, goal: usize, deadline: usize) -> Result<Var, Stop> {
        let (Goal { var, rule, part, .. }, Learning { ws, encoding, .. }) =
            (&self.deadlines.goals[goal], &mut self.learning);
        let (eventuality, compiled) = (encoding.formulas[*var as usize], ws.rule(*rule));
        let env = compiled.match_premise(&mut ws.terms, 0, eventuality);
        let instance = Instance::new(*rule, env.ok_or(Stop::Cancelled)?, &[eventuality]);
        let (new, mut branches) = (self.threads.deadline(&mut ws.terms, *part), Vec::new());
        for (place, items) in compiled.right.iter().enumerate() {
            let mut vars = Vec::new();
            for (item, template) in items.iter().zip(&compiled.formulas[place]) {
                if !matches!(item, Item::Formula(_)) {
                    continue;
                }
                let formula = template.build(&mut ws.terms, &instance.env).ok_or(Stop::Cancelled)?;
                let formula = ws.terms.replace_all(formula, *part, new);
                let formula = ws.normalize(formula)?;
                vars.push(encoding.var(ws, formula)?);
            }
            branches.push((place, vars));
        }
        let atom = ws.terms.replace_all(eventuality, *part, new);
        let atom = encoding.var(ws, atom)?;
        branches.sort_by_key(|branch: &(usize, Vec<Var>)| {
            branch.1.iter().map(|&var| ws.terms.size(encoding.formulas[var as usize])).max()
        });
        self.deadlines.atoms.insert(atom, Atom { goal, deadline, branches: branches.into() });
        Ok(atom)
    }

    fn within(&mut self, goal: usize, deadline: usize) -> Result<Var, Stop> {
        for next in self.deadlines.goals[goal].atoms.len()..=deadline {
            let atom = self.atom(goal, next)?;
            self.deadlines.goals[goal].atoms.push(atom);
        }
        Ok(self.deadlines.goals[goal].atoms[deadline])
    }

    /// Tries the branches of the rule that have `atom` in them, each beside `rest`.
    fn unfold(&mut self, atom: Var, rest: &[Var], debt: &Debt) -> Result<Result<usize, Failure>, Stop> {
        let Atom { goal, branches, .. } = &self.deadlines.atoms[&atom];
        let (goal, branches) = (&self.deadlines.goals[*goal], branches.clone());
        self.learning.ws.applied(goal.rule, &[self.learning.encoding.formulas[goal.var as usize]]);
        let (unfolded, here) =
            ([&debt.unfolded[..], &[goal.var]].concat(), rest.iter().copied().collect::<FxHashSet<Var>>());
        let (mut cores, mut needed) = (Vec::new(), Vec::<Var>::new());
        for (place, own) in branches.iter() {
            let Learning { ws, encoding, jumps, .. } = &mut self.learning;
            let owed = jumps.distinct(
                own.iter().filter(|_| !debt.is_extra).chain(debt.owed.iter().filter(|var| here.contains(var))).copied(),
            );
            let owed = owed.into_iter().filter(|&var| self.threads.goes_on(&ws.terms, encoding, var)).collect();
            let formulas = jumps.distinct(own.iter().chain(rest).copied());
            let core = match pgeon_core::deep(|| {
                self.decide(formulas, Debt { owed, unfolded: unfolded.clone(), ..Debt::default() }, false)
            })? {
                Ok(node) => return Ok(Ok(node)),
                Err(core) => core,
            };
            if !core.vars.iter().any(|var| own.contains(var)) {
                (needed, cores) = (core.vars.clone(), vec![(0, core); branches.len()]);
                break;
            }
            needed.extend(core.vars.iter().filter(|var| !own.contains(var)));
            cores.push((*place, core));
        }
        needed.sort_unstable();
        needed.dedup();
        cores.sort_by_key(|core| core.0);
        Ok(Err((needed.into(), cores.into_iter().map(|core| core.1).collect())))
    }

    /// Decides `rest` beside an atom that no lemma blocks.
    fn advance(&mut self, atom: Var, rest: &[Var], debt: &Debt) -> Result<Outcome, Stop> {
        let Atom { goal, deadline, .. } = self.deadlines.atoms[&atom];
        let debt = Debt { unfolded: [&debt.unfolded[..], &[atom]].concat(), ..debt.clone() };
        let earlier = self.within(goal, deadline - 1)?;
        Ok(self.unfold(earlier, rest, &debt)?.map_err(|(needed, mut cores)| {
            if cores[0].vars.iter().all(|var| needed.binary_search(var).is_ok()) {
                return cores.swap_remove(0);
            }
            self.deadlines.goals[goal].add(needed.clone(), deadline);
            Core { vars: [&needed[..], &[atom]].concat(), step: 0 }
        }))
    }

    /// Decides `rest` beside an eventuality, with later and later deadlines.
    fn fulfil(&mut self, var: Var, rest: &[Var], debt: &Debt) -> Result<Outcome, Stop> {
        let Deadlines { goals, numbers, .. } = &mut self.deadlines;
        let goal = *numbers.entry(var).or_insert_with(|| {
            let (recurring, (atoms, lemmas, news, count)) =
                (self.learning.encoding.recurring[&var], Default::default());
            goals.push(Goal { var, rule: recurring.rule, part: recurring.part, atoms, lemmas, news, count });
            goals.last_mut().into_iter().for_each(|goal| goal.add([].into(), 0));
            goals.len() - 1
        });
        let mut deadline = 1;
        loop {
            self.learning.ws.budget.spend(rest.len())?;
            let atom = self.within(goal, deadline)?;
            match self.blocked(atom, rest).map_or_else(|| self.advance(atom, rest, debt), |core| Ok(Err(core)))? {
                Err(core) if core.vars.contains(&atom) => {}
                outcome => return Ok(outcome),
            }
            if let Some(core) = self.converge(goal, deadline, rest)? {
                return Ok(Err(core));
            }
            deadline += 1 + deadline / 4;
        }
    }

    /// Pushes the lemmas of the earlier deadlines. If one is left with none, the others close `rest` by induction.
    fn converge(&mut self, goal: usize, last: usize, rest: &[Var]) -> Result<Option<Core>, Stop> {
        let mut by_deadline: Vec<Vec<Lemma>> = vec![Vec::new(); last + 1];
        for lemma in self.deadlines.goals[goal].lemmas.iter().filter(|lemma| lemma.deadline < last) {
            by_deadline[lemma.deadline].push(lemma.clone());
        }
        for deadline in 1..last {
            let mut is_left = false;
            for lemma in std::mem::take(&mut by_deadline[deadline]) {
                let is_this = |other: &Lemma| Rc::ptr_eq(&other.formulas, &lemma.formulas);
                let own = &mut self.deadlines.goals[goal];
                let Some(place) = own.lemmas.iter().position(is_this) else { continue };
                if std::mem::replace(&mut own.lemmas[place].tried, own.count) >= own.news[deadline] {
                    is_left = true;
                    continue;
                }
                let atom = self.within(goal, deadline)?;
                self.deadlines.probes.push(Probe { atom, candidates: None, assumed: Vec::new() });
                let pushed = self.unfold(atom, &lemma.formulas, &Debt::default())?;
                self.deadlines.probes.pop();
                is_left |= pushed.is_ok();
                if let Err((formulas, _)) = pushed {
                    self.deadlines.goals[goal].add(formulas.clone(), deadline + 1);
                    by_deadline[deadline + 1].push(Lemma { formulas, ..lemma });
                }
            }
            if !is_left && let Some(core) = self.induction(goal, deadline + 1, rest)? {
                return Ok(Some(core));
            }
        }
        Ok(None)
    }

    /// Proves the lemma that blocks `rest`, and each that it needs, from those lemmas for a new atom.
    fn induction(&mut self, goal: usize, deadline: usize, rest: &[Var]) -> Result<Option<Core>, Stop> {
        let atom = self.atom(goal, deadline)?;
        let Goal { var, rule, ref lemmas, .. } = self.deadlines.goals[goal];
        let candidates = Some(lemmas.iter().filter(|lemma| lemma.deadline >= deadline).cloned().collect());
        let (place, mut cases) = (self.deadlines.probes.len(), Vec::new());
        self.deadlines.probes.push(Probe { atom, candidates, assumed: Vec::new() });
        self.blocked(atom, rest);
        while let Some((formulas, hypothesis)) = self.deadlines.probes[place].assumed.get(cases.len()).cloned() {
            let Err((_, cores)) = self.unfold(atom, &formulas, &Debt::default())? else { break };
            let (deadlines, closed) = (self.deadlines_in(var, &formulas), cores.iter().map(|core| core.step).collect());
            cases.push(Case { formulas, deadlines, hypothesis, closed });
        }
        let assumed = self.deadlines.probes.swap_remove(place).assumed;
        if cases.is_empty() || cases.len() < assumed.len() {
            return Ok(None);
        }
        // A case with a deadline of another eventuality may rest on lemmas about that, which have no steps. So it must
        // reach a certificate through no clause that lacks the deadline. The first case does not need one that has more
        // deadlines than itself: that was assumed while those were tried, and an induction has taken their place.
        let deadlines = cases[0].deadlines.clone();
        cases.retain(|case| case.deadlines.is_subset(&deadlines));
        let mut steps = Vec::new();
        for case in &cases {
            steps.push(case.hypothesis);
            steps.extend(&case.closed);
        }
        let (eventuality, sooner) = (self.formula(var), self.formula(atom));
        let (induction, mut first) =
            (self.learning.encoding.solver.recorder().induction(rule, [eventuality, sooner], &steps), None);
        for case in cases.iter().filter(|case| case.deadlines == deadlines) {
            let vars = self.learning.jumps.distinct([var].into_iter().chain(case.formulas.iter().copied()));
            let premises: Vec<Term> = vars.iter().map(|&var| self.formula(var)).collect();
            let step = self.learning.encoding.solver.recorder().chain(&premises, &[], &[induction, case.hypothesis]);
            let core = Core { vars, step };
            self.learn(&core);
            first = first.or(Some(core));
        }
        Ok(first)
    }
}
