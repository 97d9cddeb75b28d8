//! The literal meaning of a calculus with eventualities: a game on branches, played out in full.
//!
//! The builder saturates a branch, with one branch of each rule instance, and keeps every formula. The refuter picks a
//! jump, and the builder one of its branches. The refuter also watches one formula: he follows it to a conclusion
//! that is made of it, or turns to another. He wins if a branch closes, or if in the end he never turns away and sees the rule of an eventuality
//! again and again. This is the focus game of Lange and Stirling.

use crate::branch::{Branch, Instance, Joined, Workspace, join_list};
use crate::plan::Part;
use pgeon_core::deep;
use pgeon_core::evidence::Conclusion;
use pgeon_core::limits::Stop;
use pgeon_core::rules::{Clause, Effect, Item, RuleId};
use pgeon_core::term::Term;
use rustc_hash::{FxHashMap, FxHashSet};

/// The formulas that a branch starts from, in ascending order, and the one that is watched.
type Position = (Vec<Term>, Option<Term>);

/// What happens to the watched formula in one step.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Sight {
    Plain,
    Eventuality,
    TurnedAway,
}

/// For each branch of a jump, the positions that the refuter can go on to.
type Jump = Vec<Vec<(Sight, usize)>>;

/// For each way to saturate a branch, its jumps.
type Step = Vec<Vec<Jump>>;

#[derive(Clone, Default)]
struct Saturation {
    formulas: Vec<Term>,
    applied: Vec<Instance>,
    /// The steps of threads that those instances make, by the branches that were chosen for them.
    links: Vec<Link>,
}

/// A premise, and a conclusion that is made of it.
#[derive(Clone, Copy)]
struct Link {
    premise: Term,
    conclusion: Term,
    is_eventuality: bool,
}

struct Game<'w, 'c> {
    ws: &'w mut Workspace<'c>,
    rules: Vec<RuleId>,
    numbers: FxHashMap<Position, usize>,
    positions: Vec<Position>,
}

/// Whether the refuter wins.
pub(super) fn closes(ws: &mut Workspace, part: &Part, root: &Branch) -> Result<bool, Stop> {
    let rules = part.moves.moves().into_iter().map(|it| it.rule).collect();
    let (mut game, mut steps) = (Game { ws, rules, numbers: FxHashMap::default(), positions: Vec::new() }, Vec::new());
    game.number(root.formulas.clone(), None);
    while let Some((formulas, watched)) = game.positions.get(steps.len()).cloned() {
        let mut step = Step::new();
        game.saturate(Saturation { formulas, ..Saturation::default() }, watched, &mut step)?;
        steps.push(step);
    }
    // The builder wins by turns again and again, or by no eventuality after some time: three nested fixpoints.
    let all = |value: bool| vec![value; steps.len()];
    let won = fixpoint(all(true), |turned| {
        fixpoint(all(false), |seen| {
            fixpoint(all(true), |plain| {
                game.ws.budget.spend(steps.len())?;
                let wins = |&(sight, next): &(Sight, usize)| [plain, seen, turned][sight as usize][next];
                let survives = |jumps: &Vec<Jump>| jumps.iter().all(|jump| jump.iter().any(|it| it.iter().all(wins)));
                Ok(steps.iter().map(|step| step.iter().any(survives)).collect())
            })
        })
    })?;
    Ok(!won[0])
}

fn fixpoint(mut set: Vec<bool>, mut next: impl FnMut(&[bool]) -> Result<Vec<bool>, Stop>) -> Result<Vec<bool>, Stop> {
    loop {
        let new = next(&set)?;
        if new == set {
            return Ok(set);
        }
        set = new;
    }
}

impl Saturation {
    /// The formulas that one leads to, each with what is seen on the way.
    fn thread(&self, start: Term) -> FxHashSet<(Term, Sight)> {
        let (mut reached, mut waiting) = (FxHashSet::default(), vec![(start, Sight::Plain)]);
        while let Some((formula, sight)) = waiting.pop() {
            if reached.insert((formula, sight)) {
                for link in self.links.iter().filter(|link| link.premise == formula) {
                    waiting.push((link.conclusion, if link.is_eventuality { Sight::Eventuality } else { sight }));
                }
            }
        }
        reached
    }
}

/// Whether a conclusion, by its branch and its place there, goes on with the thread of a premise. It does unless it is
/// made only of other things: of the other premises, or of a generator's values, as a cut formula is.
fn is_made_of(ws: &mut Workspace, instance: &Instance, (branch, item): (usize, usize), premise: usize) -> bool {
    let (rule, terms) = (ws.rule(instance.rule), &mut ws.terms);
    let Item::Formula(_) = rule.right[branch][item] else { return true };
    let conclusion = &rule.formulas[branch][item];
    let empty = rule.env();
    let Some(own) = rule.premises()[premise].extend(terms, instance.premises[premise], &empty) else { return true };
    let is_defined =
        |slot: usize| rule.clauses.iter().any(|clause| matches!(clause, Clause::Let(at, _) if *at == slot));
    let mut others = empty.clone();
    for slot in (0..rule.metas.len()).filter(|&slot| own.get(slot).is_none() && !is_defined(slot)) {
        if let Some(value) = instance.env.get(slot) {
            others.set(slot, value);
        }
    }
    for clause in &rule.clauses {
        if let Clause::Let(slot, pattern) = clause
            && let Some(value) = rule.build(terms, pattern, &others)
        {
            others.set(*slot, value);
        }
    }
    conclusion.build(terms, &others).is_none() || conclusion.build(terms, &empty).is_some()
}

impl Game<'_, '_> {
    fn number(&mut self, mut formulas: Vec<Term>, watched: Option<Term>) -> usize {
        formulas.sort_unstable();
        formulas.dedup();
        *self.numbers.entry((formulas, watched)).or_insert_with_key(|position| {
            self.positions.push(position.clone());
            self.positions.len() - 1
        })
    }

    /// The instances of the jumps, or of the other rules.
    fn instances(&mut self, formulas: &[Term], of_jumps: bool) -> Result<Vec<Instance>, Stop> {
        let (ws, mut instances) = (&mut *self.ws, Vec::new());
        for &id in self.rules.iter().filter(|id| (ws.program.rule(**id).effect == Effect::Tree) == of_jumps) {
            let rule = ws.rule(id);
            let start = Joined::new(id, rule.premises().len(), rule.env());
            for joined in join_list(&mut ws.terms, &mut ws.budget, rule.premises(), formulas, start)? {
                let premises: Vec<Term> = joined.ids.iter().map(|&place| formulas[place as usize]).collect();
                Instance::new(id, joined.env, &premises).solve(ws, &mut { formulas }, 0, &mut instances)?;
            }
        }
        Ok(instances)
    }

    /// Adds each way to saturate a branch to `step`.
    fn saturate(&mut self, so_far: Saturation, watched: Option<Term>, step: &mut Step) -> Result<(), Stop> {
        self.ws.budget.spend(so_far.formulas.len())?;
        let is_same = |one: &Instance, other: &Instance| {
            (one.rule, &one.premises, &one.values) == (other.rule, &other.premises, &other.values)
        };
        let mut new = self.instances(&so_far.formulas, false)?;
        new.retain(|instance| !so_far.applied.iter().any(|earlier| is_same(earlier, instance)));
        let Some(instance) = new.into_iter().min_by_key(|it| self.ws.rule(it.rule).right.len()) else {
            let is_circular = |link: &Link| {
                link.is_eventuality && so_far.thread(link.conclusion).iter().any(|seen| seen.0 == link.premise)
            };
            if !so_far.links.iter().any(is_circular) {
                step.push(self.jumps(&so_far, watched)?);
            }
            return Ok(());
        };
        let branches = instance.conclusions(self.ws, &[])?.unwrap_or_else(|| vec![Vec::new()]);
        let is_eventuality = self.ws.rule(instance.rule).recurrence.is_some_and(|it| it.is_eventuality);
        for (number, chosen) in branches.into_iter().enumerate() {
            let mut next = so_far.clone();
            for (item, Conclusion { formula, .. }) in chosen.into_iter().enumerate() {
                if !next.formulas.contains(&formula) {
                    next.formulas.push(formula);
                }
                for (place, &premise) in instance.premises.iter().enumerate() {
                    if is_made_of(self.ws, &instance, (number, item), place) {
                        next.links.push(Link { premise, conclusion: formula, is_eventuality });
                    }
                }
            }
            next.applied.push(instance.clone());
            deep(|| self.saturate(next, watched, step))?;
        }
        Ok(())
    }

    fn jumps(&mut self, saturation: &Saturation, watched: Option<Term>) -> Result<Vec<Jump>, Stop> {
        let (thread, mut jumps) = (watched.map(|formula| saturation.thread(formula)).unwrap_or_default(), Vec::new());
        for instance in self.instances(&saturation.formulas, true)? {
            let rule = self.ws.rule(instance.rule);
            let mut tails = vec![Vec::new(); rule.tails().count()];
            for &formula in saturation.formulas.iter().filter(|formula| !instance.premises.contains(formula)) {
                let mut carrying = rule.tails().enumerate().filter(|tail| rule.carries(tail.0));
                let taken = carrying
                    .find_map(|(place, tail)| Some((place, tail.take(&mut self.ws.terms, formula, &instance.env)?)));
                taken.into_iter().for_each(|(place, member)| tails[place].push((formula, member)));
            }
            let Some(branches) = instance.conclusions(self.ws, &tails)? else { continue };
            jumps.push(branches.iter().map(|branch| self.moves(&instance, branch, &thread)).collect());
        }
        Ok(jumps)
    }

    /// What the refuter can watch on a branch that a jump starts.
    fn moves(
        &mut self,
        jump: &Instance,
        branch: &[Conclusion],
        thread: &FxHashSet<(Term, Sight)>,
    ) -> Vec<(Sight, usize)> {
        let (formulas, mut moves): (Vec<Term>, _) = (branch.iter().map(|it| it.formula).collect(), Vec::new());
        for conclusion in branch {
            let next = self.number(formulas.clone(), Some(conclusion.formula));
            let leads_here =
                |from: Term| conclusion.source.map_or(jump.premises.contains(&from), |source| source == from);
            moves.extend(
                thread.iter().filter(|it| leads_here(it.0)).map(|it| (it.1, next)).chain([(Sight::TurnedAway, next)]),
            );
        }
        moves
    }
}
