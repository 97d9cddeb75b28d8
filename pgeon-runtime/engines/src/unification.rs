//! The search engine for calculi with free variables. Branches are closed from left to right under one substitution,
//! which lives on a trail: a closure that binds something is a choice that a later branch can refute. The number of
//! free variables on a branch is deepened step by step, as in Beckert and Posegga's leanTAP.

use crate::branch::{Branch, Instance, Joined, Surroundings, Workspace, join_list};
use crate::found::Found;
use crate::plan::Choice;
use crate::program::Env;
use pgeon_core::deep;
use pgeon_core::evidence::{Conclusion, Derivation, OpenBranch, Proof};
use pgeon_core::limits::Stop;
use pgeon_core::rules::{Clause, Effect, Generator, RuleId};
use pgeon_core::term::{Sort, Substitution, Term};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::ops::ControlFlow::{self, Break, Continue};

/// A formula of the tableau, by its place in [`Search::lines`].
type LineId = usize;

struct Line {
    formula: Term,
    /// The expansion that made it.
    origin: Option<usize>,
    used: bool,
}

/// A rule application on the way to the current branch, or to a closed one.
struct Applied {
    instance: Instance,
    results: Vec<Vec<Conclusion>>,
    premise: Option<LineId>,
    bindings: Vec<(Term, Term)>,
    /// Whether the proof depends on it.
    needed: bool,
}

/// An open branch.
#[derive(Clone, Default)]
struct Goal {
    lines: Vec<LineId>,
    /// Formulas whose closures have not been tried.
    unchecked: Vec<LineId>,
    /// Expansions that do not branch, those that do, and those that can be repeated.
    plain: Vec<(LineId, RuleId)>,
    splits: Vec<(LineId, RuleId)>,
    repeatable: VecDeque<(LineId, RuleId)>,
    variables: usize,
}

/// What remains to do once the current branch is closed: the later branches of a split, and so on outwards.
struct Siblings<'a> {
    goal: &'a Goal,
    step: usize,
    /// The branch in progress, and how many lines, bindings and new symbols there were before it.
    branch: usize,
    before: Mark,
    outer: Option<&'a Siblings<'a>>,
}

#[derive(Clone, Copy)]
struct Mark {
    lines: usize,
    steps: usize,
    bindings: usize,
    uses: usize,
    made: usize,
}

enum Exit {
    Proved,
    /// A branch is saturated, and no variable has had a part in it.
    Saturated(Vec<Term>),
    Stop(Stop),
    /// No other way to close the branch that began at this line can help those after it.
    Abandon(LineId),
}

impl From<Stop> for Exit {
    fn from(stop: Stop) -> Exit {
        Exit::Stop(stop)
    }
}

/// New variables and Skolem terms, reused after backtracking so that the store of terms stays small.
#[derive(Default)]
struct Pool {
    made: usize,
    terms: FxHashMap<(usize, Sort, Option<Vec<Sort>>), Term>,
    ages: FxHashMap<Term, usize>,
}

impl Surroundings for Pool {
    fn contains(&self, _: Term) -> bool {
        false
    }

    fn formulas(&self) -> Vec<Term> {
        Vec::new()
    }

    fn supply(&mut self, ws: &mut Workspace, sort: Sort, generator: &Generator, instance: &Instance) -> Option<Term> {
        let args = match generator {
            Generator::Fresh => None,
            Generator::Skolem(body) => Some(instance.skolem_arguments(ws, *body)),
            Generator::Applied(args) => Some(ws.rule(instance.rule).build_all(&mut ws.terms, args, &instance.env)?),
            Generator::Constant => Some(Vec::new()),
            _ => return None,
        };
        let sorts = args.as_ref().map(|args| args.iter().map(|&arg| ws.terms.sort(arg)).collect());
        let term = *self.terms.entry((self.made, sort, sorts)).or_insert_with(|| match &args {
            Some(args) => ws.terms.fresh_symbol(sort, args),
            None => ws.terms.fresh_variable(sort),
        });
        self.ages.insert(term, self.made);
        self.made += 1;
        Some(args.map_or(term, |args| ws.terms.app(ws.terms.head(term), &args)))
    }
}

struct Search<'w, 'c> {
    ws: &'w mut Workspace<'c>,
    closures: Vec<RuleId>,
    expansions: Vec<RuleId>,
    substitution: Substitution,
    lines: Vec<Line>,
    steps: Vec<Applied>,
    /// The lines marked as used, in order.
    uses: Vec<LineId>,
    pool: Pool,
    bound: usize,
    cut: bool,
}

/// Decides whether the star over `moves` can close `root`.
pub(crate) fn search(ws: &mut Workspace, moves: &Choice, root: Branch) -> Result<Found, Stop> {
    let rules = moves.moves().into_iter().map(|it| it.rule);
    let (closures, expansions) = rules.partition(|rule| ws.rule(*rule).right.is_empty());
    let mut search = Search {
        ws,
        closures,
        expansions,
        substitution: Substitution::default(),
        lines: Vec::new(),
        steps: Vec::new(),
        uses: Vec::new(),
        pool: Pool::default(),
        bound: 0,
        cut: false,
    };
    let formulas: Vec<Conclusion> = root.formulas.iter().map(|&formula| Conclusion { formula, source: None }).collect();
    let start = search.mark();
    loop {
        let mut goal = Goal::default();
        search.cut = false;
        match search.extend(&mut goal, &formulas, None).and_then(|()| search.close(goal, None)) {
            Err(Exit::Proved) => return Ok(Found::Closed(search.proof())),
            Err(Exit::Saturated(formulas)) => return Ok(Found::Open(vec![OpenBranch { formulas, edges: Vec::new() }])),
            Err(Exit::Stop(stop)) => return Err(stop),
            Ok(()) | Err(Exit::Abandon(_)) => search.rewind(start),
        }
        if !search.cut {
            return Ok(Found::Exhausted);
        }
        search.bound += 1;
        search.ws.trace(&format!("allow {} free variables on a branch", search.bound), &[]);
    }
}

impl Search<'_, '_> {
    fn mark(&self) -> Mark {
        let bindings = self.substitution.bindings().len();
        Mark { lines: self.lines.len(), steps: self.steps.len(), bindings, uses: self.uses.len(), made: self.pool.made }
    }

    fn rewind(&mut self, mark: Mark) {
        self.uses.drain(mark.uses..).for_each(|line| self.lines[line].used = false);
        self.lines.truncate(mark.lines);
        self.steps.truncate(mark.steps);
        self.substitution.rewind(mark.bindings);
        self.pool.made = mark.made;
    }

    fn formula(&mut self, line: LineId) -> Term {
        self.substitution.apply(&mut self.ws.terms, self.lines[line].formula)
    }

    /// The lines of `goal` that are this formula under the substitution.
    fn copies(&mut self, goal: &Goal, formula: Term) -> Vec<LineId> {
        let mark = self.substitution.bindings().len();
        let mut found = goal.lines.clone();
        found.retain(|&line| {
            let same = self.substitution.unify(&self.ws.terms, formula, self.lines[line].formula)
                && self.substitution.bindings().len() == mark;
            self.substitution.rewind(mark);
            same
        });
        found
    }

    /// Puts formulas on the branch and sorts each to its rules.
    fn extend(&mut self, goal: &mut Goal, conclusions: &[Conclusion], origin: Option<usize>) -> Result<(), Exit> {
        for conclusion in conclusions {
            self.ws.budget.spend(1 + goal.lines.len() / 4)?;
            let formula = self.substitution.apply(&mut self.ws.terms, conclusion.formula);
            if !self.copies(goal, formula).is_empty() {
                continue;
            }
            let line = self.lines.len();
            self.lines.push(Line { formula, origin, used: false });
            goal.lines.push(line);
            goal.unchecked.push(line);
            for &id in &self.expansions {
                let rule = self.ws.rule(id);
                self.ws.statistics.rules[id.0].tries += 1;
                if rule.match_premise(&mut self.ws.terms, 0, formula).is_none() {
                    continue;
                }
                match rule.effect {
                    Effect::Keep if rule.invents() => goal.repeatable.push_front((line, id)),
                    _ if rule.right.len() > 1 => goal.splits.push((line, id)),
                    _ => goal.plain.push((line, id)),
                }
                if rule.effect == Effect::Replace {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Tries to close `goal` and then all that `siblings` holds. Success leaves through [`Exit::Proved`].
    fn close(&mut self, mut goal: Goal, siblings: Option<&Siblings>) -> Result<(), Exit> {
        loop {
            while let Some(line) = goal.unchecked.pop() {
                if self.try_closures(&goal, line, siblings)?.is_break() {
                    return Ok(());
                }
            }
            let (line, id) = match goal.plain.pop().or_else(|| goal.splits.pop()) {
                Some(next) => next,
                None if goal.repeatable.is_empty() => {
                    let formulas: Vec<Term> = goal.lines.iter().map(|&line| self.lines[line].formula).collect();
                    if self.substitution.bindings().is_empty() && self.ws.terms.variables(&formulas).is_empty() {
                        return Err(Exit::Saturated(formulas));
                    }
                    return Ok(());
                }
                None if goal.variables >= self.bound => {
                    self.cut = true;
                    return Ok(());
                }
                None => {
                    goal.variables += 1;
                    goal.repeatable.rotate_left(1);
                    goal.repeatable[goal.repeatable.len() - 1]
                }
            };
            let Some(step) = self.expand(&mut goal, line, id)? else { continue };
            if self.steps[step].results.len() > 1 {
                return deep(|| self.split(&goal, step, 0, siblings));
            }
            let conclusions = self.steps[step].results[0].clone();
            self.extend(&mut goal, &conclusions, Some(step))?;
        }
    }

    /// Records the rule's application to a line, and takes the line off the branch if the rule replaces it.
    fn expand(&mut self, goal: &mut Goal, line: LineId, id: RuleId) -> Result<Option<usize>, Stop> {
        let rule = self.ws.rule(id);
        let formula = self.formula(line);
        let env = rule.match_premise(&mut self.ws.terms, 0, formula);
        let Some(env) = env.filter(|_| goal.lines.contains(&line)) else { return Ok(None) };
        let mut instances = Vec::new();
        Instance::new(id, env, &[formula]).solve(self.ws, &mut self.pool, 0, &mut instances)?;
        let Some(instance) = instances.pop() else { return Ok(None) };
        let Some(results) = instance.conclusions(self.ws, &[])? else { return Ok(None) };
        if rule.effect == Effect::Replace {
            let copies = self.copies(goal, formula);
            goal.lines.retain(|line| !copies.contains(line));
        }
        self.ws.applied(id, &[formula]);
        self.steps.push(Applied { instance, results, premise: Some(line), bindings: Vec::new(), needed: false });
        Ok(Some(self.steps.len() - 1))
    }

    fn split(&mut self, goal: &Goal, step: usize, branch: usize, outer: Option<&Siblings>) -> Result<(), Exit> {
        let Some(conclusions) = self.steps[step].results.get(branch).cloned() else { return self.resume(outer) };
        let siblings = Siblings { goal, step, branch, before: self.mark(), outer };
        let mut child = goal.clone();
        self.extend(&mut child, &conclusions, Some(step))?;
        match self.close(child, Some(&siblings)) {
            Err(Exit::Abandon(line)) if line == siblings.before.lines => Ok(()),
            other => other,
        }
    }

    /// Goes on after a branch has closed.
    fn resume(&mut self, siblings: Option<&Siblings>) -> Result<(), Exit> {
        let Some(siblings) = siblings else { return Err(Exit::Proved) };
        let before = siblings.before;
        let mut own = self.lines[before.lines..].iter().take_while(|line| line.origin == Some(siblings.step));
        // A first branch that closed without its own formulas shows that the split was not needed.
        if siblings.branch == 0 && !own.any(|line| line.used) {
            return deep(|| self.resume(siblings.outer));
        }
        let new = |variable: &Term| self.pool.ages.get(variable).is_some_and(|&age| age >= before.made);
        let independent = self.substitution.bindings()[before.bindings..].iter().all(|binding| new(&binding.0));
        deep(|| self.split(siblings.goal, siblings.step, siblings.branch + 1, siblings.outer))?;
        if independent && self.lines.len() > before.lines { Err(Exit::Abandon(before.lines)) } else { Ok(()) }
    }

    /// Tries each closure that has `line` as a premise. One that binds nothing is the only one worth trying.
    fn try_closures(
        &mut self,
        goal: &Goal,
        line: LineId,
        siblings: Option<&Siblings>,
    ) -> Result<ControlFlow<()>, Exit> {
        self.ws.budget.spend(1 + goal.lines.len() / 2)?;
        let mut found = Vec::new();
        for number in 0..self.closures.len() {
            let id = self.closures[number];
            let rule = self.ws.rule(id);
            for place in 0..rule.premises().len() {
                let formula = self.formula(line);
                self.ws.statistics.rules[id.0].tries += 1;
                let Some(env) = rule.match_premise(&mut self.ws.terms, place, formula) else {
                    continue;
                };
                // The line itself comes first, and then its partners, the newest first.
                let partners = goal.lines.iter().rev().filter(|&it| *it != line && !goal.unchecked.contains(it));
                let partners = partners.take_while(|_| rule.premises().len() > 1);
                let lines: Vec<LineId> = [line].into_iter().chain(partners.copied()).collect();
                let unifies = rule.unifies();
                let formula = |&line: &LineId| if unifies { self.lines[line].formula } else { self.formula(line) };
                let (formulas, mut start): (Vec<Term>, _) =
                    (lines.iter().map(formula).collect(), Joined::new(id, rule.premises().len(), env));
                start.ids[place] = 0;
                for joined in join_list(&mut self.ws.terms, &mut self.ws.budget, rule.premises(), &formulas, start)? {
                    let premises: Vec<LineId> = joined.ids.iter().map(|&it| lines[it as usize]).collect();
                    found.extend(self.closure(id, joined.env, &premises));
                }
            }
        }
        let certain = found.iter().position(|(applied, _)| applied.bindings.is_empty());
        if let Some(place) = certain {
            found = vec![found.swap_remove(place)];
        }
        for (applied, premises) in found {
            let (mark, rule) = (self.mark(), applied.instance.rule);
            applied.bindings.iter().for_each(|&(variable, value)| self.substitution.bind(variable, value));
            self.ws.applied(rule, &applied.instance.premises);
            self.steps.push(applied);
            premises.into_iter().for_each(|line| self.mark_used(line));
            self.resume(siblings)?;
            self.ws.backtracked(rule);
            self.rewind(mark);
        }
        Ok(if certain.is_some() { Break(()) } else { Continue(()) })
    }

    /// A closure's instance and the bindings that it needs, if it applies.
    fn closure(&mut self, id: RuleId, env: Env, lines: &[LineId]) -> Option<(Applied, Vec<LineId>)> {
        let mark = self.substitution.bindings().len();
        let rule = self.ws.rule(id);
        if let [Clause::Unify(left, right, _)] = &rule.clauses[..] {
            let left = rule.build(&mut self.ws.terms, left, &env)?;
            let right = rule.build(&mut self.ws.terms, right, &env)?;
            self.substitution.unify(&self.ws.terms, left, right).then_some(())?;
        }
        let bindings = self.substitution.bindings()[mark..].to_vec();
        self.substitution.rewind(mark);
        let premises: Vec<Term> = lines.iter().map(|&line| self.formula(line)).collect();
        let instance = Instance::new(id, env, &premises);
        let applied = Applied { instance, results: Vec::new(), premise: None, bindings, needed: true };
        (premises.len() < 2 || premises[0] != premises[1]).then(|| (applied, lines.to_vec()))
    }

    fn mark_used(&mut self, start: LineId) {
        let mut next = Some(start);
        while let Some(line) = next.filter(|&line| !self.lines[line].used) {
            self.lines[line].used = true;
            self.uses.push(line);
            next = self.lines[line].origin.and_then(|step| self.steps[step].premise);
        }
    }

    fn proof(&mut self) -> Proof {
        for step in self.uses.iter().filter_map(|&line| self.lines[line].origin) {
            self.steps[step].needed = true;
        }
        // Each step states its bindings under those before it.
        let (mut earlier, mut last) = (Substitution::default(), None);
        for applied in self.steps.iter().filter(|applied| applied.needed) {
            let mut step = applied.instance.step(applied.results.clone());
            if self.ws.rule(step.rule).unifies() {
                let resolved = |&(variable, value): &(Term, Term)| (variable, earlier.apply(&mut self.ws.terms, value));
                step.unifiers = vec![applied.bindings.iter().map(resolved).collect()];
            }
            applied.bindings.iter().for_each(|&(variable, value)| earlier.bind(variable, value));
            last = Some(self.ws.recorder.apply(|| step, last.as_slice()));
        }
        Proof::Tableau(Derivation { lemmas: Vec::new(), main: self.ws.recorder.sequence(last) })
    }
}
