//! Draws a proof that is a list of clauses.
//!
//! The rule instances that a refutation uses close the first branch by themselves, so a plain tableau search over
//! just those gives a textbook proof. That can be exponentially larger than the refutation. If it is too large, each
//! learned clause becomes a lemma with a tableau of its own. Even those can be too large: a tableau cannot
//! reason backwards along a rule, as unit propagation does.

use super::picture::{Inference, Label, LineId, Outlet, Sketch};
use pgeon_core::calculus::Calculus;
use pgeon_core::deep;
use pgeon_core::evidence::{Derived, Reason, Refutation};
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::term::{Kind, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many inferences, beyond one for each step, a tableau without lemmas may cost.
const TEXTBOOK_EFFORT: usize = 20_000;
/// The same with lemmas: this many, and so many for each hint.
const LEMMA_EFFORT: (usize, usize) = (1_000_000, 20);
/// How many splits are compared for each choice.
const LOOKAHEAD: usize = 64;

/// A branch, and the steps that may be applied to it.
#[derive(Default)]
struct Scope {
    /// The steps that have a formula as a premise, and how many premises each step still misses.
    users: FxHashMap<Term, Vec<usize>>,
    missing: FxHashMap<usize, usize>,
    lines: FxHashMap<Term, Vec<LineId>>,
    trail: Vec<Term>,
    /// The applicable steps with no conclusion, with one, and the others.
    ready: [Vec<usize>; 3],
    goals: Vec<Term>,
}

struct Unfolding<'a> {
    terms: &'a Terms,
    refutation: &'a Refutation,
    sketch: Sketch,
    cited: Vec<bool>,
    with_lemmas: bool,
    /// The inferences still allowed.
    effort: usize,
    budget: &'a mut Budget,
    /// Why the attempt has failed.
    stop: Stop,
    lemmas: Vec<usize>,
    numbers: FxHashMap<usize, usize>,
    /// For each witness, the step that introduces it.
    witnesses: FxHashMap<Term, usize>,
}

/// The tableau that a proof by derived rules unfolds to, on the branch `root`.
pub fn sketch(
    calculus: &Calculus,
    terms: &mut Terms,
    root: &[Term],
    refutation: &Refutation,
    budget: &mut Budget,
) -> Result<Sketch, Stop> {
    let expanded = super::expand::expanded(calculus, terms, refutation, TEXTBOOK_EFFORT);
    let (terms, refutation) = (&*terms, expanded.as_ref().unwrap_or(refutation));
    let mut witnesses = FxHashMap::default();
    for (number, step) in refutation.steps.iter().enumerate() {
        if let Reason::Rule { rule, values } = &step.reason
            && calculus.rules[rule.0].makes_witnesses()
        {
            witnesses.extend(values.iter().map(|&value| (value, number)));
        }
    }
    let mut attempt = |with_lemmas: bool, effort: usize| {
        let (sketch, witnesses, stop) = (Sketch::default(), witnesses.clone(), Stop::Memory);
        let mut unfolding = Unfolding {
            terms,
            refutation,
            sketch,
            cited: Default::default(),
            with_lemmas,
            effort,
            budget,
            stop,
            lemmas: Default::default(),
            numbers: Default::default(),
            witnesses,
        };
        unfolding.sections(root).ok_or(unfolding.stop).map(|()| unfolding.sketch)
    };
    let hints = |step: &Derived| if let Reason::Lemma { hints, .. } = &step.reason { hints.len() } else { 1 };
    let hints: usize = refutation.steps.iter().map(hints).sum();
    attempt(false, TEXTBOOK_EFFORT + refutation.steps.len())
        .or_else(|_| attempt(true, LEMMA_EFFORT.0 + LEMMA_EFFORT.1 * hints))
}

impl Unfolding<'_> {
    fn sections(&mut self, root: &[Term]) -> Option<()> {
        self.section(Label::Given, root, self.refutation.steps.len().checked_sub(1)?)?;
        let mut done = 0;
        while let Some(&step) = self.lemmas.get(done) {
            done += 1;
            self.section(Label::Lemma(done), &self.premises(step), step)?;
        }
        self.sketch.prune();
        Some(())
    }

    /// A step's premises, with those of its context.
    fn premises(&self, step: usize) -> Vec<Term> {
        let step = &self.refutation.steps[step];
        let context = match step.reason {
            Reason::Lemma { context: Some(context), .. } => &self.refutation.contexts[context][..],
            _ => &[],
        };
        let mut seen = FxHashSet::default();
        step.premises.iter().chain(context).copied().filter(|&formula| seen.insert(formula)).collect()
    }

    /// The steps that prove `goal`: its hints, or without lemmas all the rule instances behind them.
    fn scope(&mut self, goal: usize) -> Option<Scope> {
        let mut scope = Scope { goals: self.refutation.steps[goal].conclusions.clone(), ..Scope::default() };
        let (mut stack, mut seen) = (vec![goal], FxHashSet::default());
        while let Some(step) = stack.pop() {
            match &self.refutation.steps[step].reason {
                Reason::Lemma { hints, .. } if step == goal || !self.with_lemmas => {
                    stack.extend(hints.iter().map(|&hint| hint as usize).filter(|&hint| seen.insert(hint)));
                }
                _ => {
                    let premises = self.premises(step);
                    scope.missing.insert(step, premises.len());
                    premises.into_iter().for_each(|premise| scope.users.entry(premise).or_default().push(step));
                }
            }
        }
        scope.users.values_mut().for_each(|steps| steps.sort_unstable());
        self.spend(seen.len() / 16)?;
        Some(scope)
    }

    fn spend(&mut self, work: usize) -> Option<()> {
        self.effort = self.effort.checked_sub(work)?;
        self.sketch.spend(self.budget, 4 * work).map_err(|stop| self.stop = stop).ok()
    }

    fn section(&mut self, title: Label, formulas: &[Term], goal: usize) -> Option<()> {
        let mut scope = self.scope(goal)?;
        let lines = formulas.iter().flat_map(|&formula| self.put(&mut scope, formula)).collect();
        let first = self.sketch.begin(title, lines);
        self.close(&mut scope, (first, 0), [0, 0])
    }

    /// Puts a formula or a group on the branch, and returns its new lines.
    fn put(&mut self, scope: &mut Scope, formula: Term) -> Vec<LineId> {
        if scope.lines.contains_key(&formula) {
            return Vec::new();
        }
        let (new, all) = if self.terms.kind(formula) == Kind::Group {
            let members = self.terms.args(formula);
            let new = members.iter().flat_map(|&member| self.put(scope, member)).collect();
            (new, members.iter().flat_map(|member| scope.lines[member].clone()).collect())
        } else {
            self.cited.push(false);
            let line = self.sketch.line(formula, None);
            (vec![line], vec![line])
        };
        scope.lines.insert(formula, all);
        scope.trail.push(formula);
        for step in scope.users.get(&formula).into_iter().flatten() {
            let missing = scope.missing.entry(*step).or_default();
            *missing -= 1;
            if *missing == 0 {
                let unit = self.refutation.steps[*step].conclusions.len().min(2);
                let kind = if unit == 1 && self.is_early(&scope.lines, *step) { 2 } else { unit };
                scope.ready[kind].push(*step);
            }
        }
        new
    }

    /// Whether a step uses a witness that the branch has not met yet.
    fn is_early(&self, lines: &FxHashMap<Term, Vec<LineId>>, step: usize) -> bool {
        let Reason::Rule { values, .. } = &self.refutation.steps[step].reason else { return false };
        let makers = self.terms.subterms(values, |_| true).into_iter().filter_map(|term| self.witnesses.get(&term));
        makers
            .filter(|&&maker| maker != step)
            .any(|&maker| !self.refutation.steps[maker].conclusions.iter().any(|formula| lines.contains_key(formula)))
    }

    /// The next step: a closure, else one with a single conclusion, else the split with the fewest branches that do
    /// not close at once. `done` counts the steps of the last two kinds that the branch already satisfies.
    fn choose(&self, scope: &Scope, done: &mut [usize; 2]) -> Option<usize> {
        let conclusions = |step: usize| &self.refutation.steps[step].conclusions;
        let open = |&step: &usize| !conclusions(step).iter().any(|formula| scope.lines.contains_key(formula));
        for (done, ready) in done.iter_mut().zip(&scope.ready[1..]) {
            *done += ready[*done..].iter().take_while(|step| !open(step)).count();
        }
        let closes = |formula: &Term| {
            let mut users = scope.users.get(formula).into_iter().flatten();
            scope.goals.contains(formula) || users.any(|step| scope.missing[step] == 1 && conclusions(*step).is_empty())
        };
        let badness = |&step: &usize| {
            (self.is_early(&scope.lines, step), conclusions(step).iter().filter(|formula| !closes(formula)).count())
        };
        let cheapest = scope.ready[0]
            .iter()
            .min_by_key(|&&step| !matches!(self.refutation.steps[step].reason, Reason::Rule { .. }));
        let split = || scope.ready[2][done[1]..].iter().copied().filter(open).take(LOOKAHEAD).min_by_key(badness);
        cheapest.or(scope.ready[1].get(done[0])).copied().or_else(split)
    }

    fn cite(&mut self, lines: &[LineId]) {
        lines.iter().for_each(|&line| self.cited[line] = true);
    }

    fn label(&mut self, step: usize) -> Label {
        match self.refutation.steps[step].reason {
            Reason::Rule { rule, .. } | Reason::Jump { rule, .. } | Reason::Hypothesis { rule } => Label::Rule(rule),
            // Its cases are lemmas of their own.
            Reason::Induction { rule, ref cases } => {
                let steps = &self.refutation.steps;
                for &case in
                    cases.iter().filter(|&&case| !matches!(steps[case as usize].reason, Reason::Hypothesis { .. }))
                {
                    self.lemma(case as usize);
                }
                Label::Rule(rule)
            }
            Reason::Instance { general, .. }
                if matches!(self.refutation.steps[general as usize].reason, Reason::Rule { .. }) =>
            {
                self.label(general as usize)
            }
            Reason::Rename { closed: earlier, .. } | Reason::Instance { general: earlier, .. } => {
                self.lemma(earlier as usize)
            }
            Reason::Part | Reason::Lemma { .. } => self.lemma(step),
        }
    }

    fn lemma(&mut self, step: usize) -> Label {
        Label::Lemma(*self.numbers.entry(step).or_insert_with(|| {
            self.lemmas.push(step);
            self.lemmas.len()
        }))
    }

    fn close(&mut self, scope: &mut Scope, above: (usize, usize), mut done: [usize; 2]) -> Option<()> {
        self.spend(1)?;
        if let Some(premises) = scope.goals.iter().find_map(|goal| scope.lines.get(goal)).cloned() {
            self.cite(&premises);
            self.sketch.infer(
                Some(above),
                Inference { by: Label::Conclusion, premises, restarts: false, outlets: Vec::new() },
            );
            return Some(());
        }
        let number = self.choose(scope, &mut done)?;
        let step = &self.refutation.steps[number];
        let premises: Vec<LineId> =
            self.premises(number).iter().flat_map(|premise| scope.lines[premise].clone()).collect();
        let restarts = matches!(step.reason, Reason::Jump { .. });
        let inference = Inference { by: self.label(number), premises: premises.clone(), restarts, outlets: Vec::new() };
        let id = self.sketch.infer(Some(above), inference);
        if let Reason::Jump { closed, .. } = &step.reason {
            closed.iter().try_for_each(|&lemma| self.jump(id, lemma as usize))?;
        }
        for (outlet, &conclusion) in step.conclusions.iter().enumerate() {
            let (trail, ready) = (scope.trail.len(), scope.ready.each_ref().map(Vec::len));
            let lines = self.put(scope, conclusion);
            self.sketch.inferences[id].outlets.push(Outlet { lines: lines.clone(), next: None });
            deep(|| self.close(scope, (id, outlet), done))?;
            for formula in scope.trail.drain(trail..) {
                scope.lines.remove(&formula);
                scope
                    .users
                    .get(&formula)
                    .into_iter()
                    .flatten()
                    .for_each(|step| *scope.missing.entry(*step).or_default() += 1);
            }
            scope.ready.iter_mut().zip(ready).for_each(|(steps, length)| steps.truncate(length));
            // A branch that closed without its new lines makes the step needless, and pruning will remove it.
            if !lines.iter().any(|&line| self.cited[line]) {
                return Some(());
            }
        }
        self.cite(&premises);
        Some(())
    }

    /// Adds the branch that a jump starts and that the step `closed` closes.
    fn jump(&mut self, inference: usize, closed: usize) -> Option<()> {
        let cites = self.with_lemmas && matches!(self.refutation.steps[closed].reason, Reason::Lemma { .. });
        let mut scope = if cites { Scope::default() } else { self.scope(closed)? };
        let lines: Vec<LineId> =
            self.premises(closed).into_iter().flat_map(|formula| self.put(&mut scope, formula)).collect();
        let outlets = &mut self.sketch.inferences[inference].outlets;
        outlets.push(Outlet { lines: lines.clone(), next: None });
        let above = (inference, outlets.len() - 1);
        if !cites {
            return deep(|| self.close(&mut scope, above, [0, 0]));
        }
        let by = self.label(closed);
        self.sketch.infer(Some(above), Inference { by, premises: lines, restarts: false, outlets: Vec::new() });
        Some(())
    }
}
