//! The literal meaning of a calculus with eventualities: a game on branches, played out in full.
//!
//! The builder saturates a branch, with one branch of each rule instance, and keeps every formula. The refuter picks a
//! jump, and the builder one of its branches. The refuter also watches one formula: he follows it to a conclusion that
//! is made of it, or turns to another. He wins if a branch closes, or if in the end he never turns away and sees the
//! rule of an eventuality again and again. This is the focus game of Lange and Stirling.

use crate::branch::{Branch, Instance, Joined, Workspace, join_list};
use crate::plan::Part;
use crate::program::{Env, Rule};
use pgeon_core::deep;
use pgeon_core::evidence::Conclusion;
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::rules::{Clause, Effect, Item, RuleId, Slot};
use pgeon_core::term::{Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

/// Where a turn of the game begins.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Position {
    /// The formulas that the branch starts from, in ascending order.
    formulas: Vec<Term>,
    watched: Option<Term>,
}

/// What happens to the watched formula in one turn.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Sight {
    /// The refuter follows it, through no rule of an eventuality.
    Plain,
    /// He follows it through such a rule.
    Eventuality,
    /// He turns to another formula.
    TurnedAway,
}

/// A formula that the watched one leads to within a branch, and what is seen on the way.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Reached {
    formula: Term,
    sight: Sight,
}

/// The last choice of a turn: the refuter says what he watches next.
struct Watch {
    sight: Sight,
    /// The number of the position that follows.
    next: usize,
}

/// A jump that the refuter can pick. The builder picks one of its branches, each of which has its watches.
struct Jump {
    branches: Vec<Vec<Watch>>,
}

/// One way to saturate a branch, by the jumps that it allows.
struct World {
    jumps: Vec<Jump>,
}

/// The worlds that the builder can make of a position. If there are none, every branch closes.
type Turn = Vec<World>;

/// A branch that the builder is saturating.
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
    /// The rules that saturate a branch.
    branch_rules: Vec<RuleId>,
    /// The rules that leave it for others.
    jump_rules: Vec<RuleId>,
    /// The positions that have been met, by their numbers.
    positions: Vec<Position>,
    numbers: FxHashMap<Position, usize>,
}

/// Whether the refuter wins.
pub(super) fn closes(ws: &mut Workspace, part: &Part, root: &Branch) -> Result<bool, Stop> {
    let rules = part.moves.moves().into_iter().map(|by| by.rule);
    let (jump_rules, branch_rules) = rules.partition(|&rule| ws.rule(rule).effect == Effect::Tree);
    let mut game = Game { ws, branch_rules, jump_rules, positions: Vec::new(), numbers: FxHashMap::default() };
    let start = game.number(root.formulas.clone(), None);
    let turns = game.explore()?;
    let builder_wins = solve(&mut game.ws.budget, &turns)?;
    Ok(!builder_wins[start])
}

/// For each position, whether the builder wins: if the refuter turns away again and again, or if he sees no
/// eventuality after some time. That is a parity condition with three priorities, and so three nested fixpoints.
fn solve(budget: &mut Budget, turns: &[Turn]) -> Result<Vec<bool>, Stop> {
    let everywhere = || vec![true; turns.len()];
    let nowhere = || vec![false; turns.len()];
    fixpoint(everywhere(), |after_turning_away| {
        fixpoint(nowhere(), |after_eventuality| {
            fixpoint(everywhere(), |after_plain| {
                budget.spend(turns.len())?;
                let is_won = |watch: &Watch| match watch.sight {
                    Sight::Plain => after_plain[watch.next],
                    Sight::Eventuality => after_eventuality[watch.next],
                    Sight::TurnedAway => after_turning_away[watch.next],
                };
                let has_answer = |jump: &Jump| jump.branches.iter().any(|watches| watches.iter().all(is_won));
                let survives = |world: &World| world.jumps.iter().all(has_answer);
                Ok(turns.iter().map(|worlds| worlds.iter().any(survives)).collect())
            })
        })
    })
}

/// Applies a monotone function to a set of positions until nothing changes.
fn fixpoint(mut set: Vec<bool>, mut next: impl FnMut(&[bool]) -> Result<Vec<bool>, Stop>) -> Result<Vec<bool>, Stop> {
    loop {
        let new = next(&set)?;
        debug_assert_eq!(new.len(), set.len(), "a set has one flag for each position");
        if new == set {
            return Ok(set);
        }
        set = new;
    }
}

impl Game<'_, '_> {
    /// The number of a position, which is added if it is new.
    fn number(&mut self, mut formulas: Vec<Term>, watched: Option<Term>) -> usize {
        formulas.sort_unstable();
        formulas.dedup();
        debug_assert!(
            watched.is_none_or(|watched| formulas.contains(&watched)),
            "the watched formula is on the branch"
        );
        *self.numbers.entry(Position { formulas, watched }).or_insert_with_key(|position| {
            self.positions.push(position.clone());
            self.positions.len() - 1
        })
    }

    /// The turn of each position that can be reached, by its number.
    fn explore(&mut self) -> Result<Vec<Turn>, Stop> {
        let mut turns = Vec::new();
        while let Some(Position { formulas, watched }) = self.positions.get(turns.len()).cloned() {
            let mut turn = Turn::new();
            self.saturate(Saturation { formulas, ..Saturation::default() }, watched, &mut turn)?;
            turns.push(turn);
        }
        Ok(turns)
    }

    /// Adds to `turn` each way to saturate a branch.
    fn saturate(&mut self, so_far: Saturation, watched: Option<Term>, turn: &mut Turn) -> Result<(), Stop> {
        self.ws.budget.spend(so_far.formulas.len())?;
        let mut new = instances(self.ws, &self.branch_rules, &so_far.formulas)?;
        new.retain(|instance| !so_far.has_applied(instance));
        // Closures come first and splits last, which keeps the tree of choices small.
        let Some(instance) = new.into_iter().min_by_key(|instance| self.ws.rule(instance.rule).right.len()) else {
            if !so_far.has_circular_eventuality() {
                turn.push(self.world(&so_far, watched)?);
            }
            return Ok(());
        };
        // An instance whose conclusions cannot be built adds nothing, but counts as applied.
        let branches = instance.conclusions(self.ws, &[])?.unwrap_or_else(|| vec![Vec::new()]);
        for (branch, conclusions) in branches.iter().enumerate() {
            let mut next = so_far.clone();
            next.apply(self.ws, &instance, branch, conclusions);
            deep(|| self.saturate(next, watched, turn))?;
        }
        Ok(())
    }

    /// The jumps from a saturated branch.
    fn world(&mut self, saturation: &Saturation, watched: Option<Term>) -> Result<World, Stop> {
        let thread = watched.map(|formula| saturation.thread(formula)).unwrap_or_default();
        let mut jumps = Vec::new();
        for instance in instances(self.ws, &self.jump_rules, &saturation.formulas)? {
            let tails = carried_over(self.ws, &instance, &saturation.formulas);
            if let Some(results) = instance.conclusions(self.ws, &tails)? {
                let branches = results.iter().map(|branch| self.watches(&instance, branch, &thread)).collect();
                jumps.push(Jump { branches });
            }
        }
        Ok(World { jumps })
    }

    /// What the refuter can watch on a branch that a jump starts.
    fn watches(&mut self, jump: &Instance, branch: &[Conclusion], thread: &FxHashSet<Reached>) -> Vec<Watch> {
        let formulas: Vec<Term> = branch.iter().map(|conclusion| conclusion.formula).collect();
        let mut watches = Vec::new();
        for conclusion in branch {
            let next = self.number(formulas.clone(), Some(conclusion.formula));
            for &Reached { formula, sight } in thread {
                let leads_here = match conclusion.source {
                    Some(source) => source == formula,
                    None => jump.premises.contains(&formula),
                };
                if leads_here {
                    watches.push(Watch { sight, next });
                }
            }
            watches.push(Watch { sight: Sight::TurnedAway, next });
        }
        watches
    }
}

impl Saturation {
    fn has_applied(&self, instance: &Instance) -> bool {
        self.applied.iter().any(|earlier| {
            earlier.rule == instance.rule && earlier.premises == instance.premises && earlier.values == instance.values
        })
    }

    /// Adds the conclusions of the branch with this number of an instance, and links them to its premises.
    fn apply(&mut self, ws: &mut Workspace, instance: &Instance, branch: usize, conclusions: &[Conclusion]) {
        let is_eventuality = ws.rule(instance.rule).recurrence.is_some_and(|recurrence| recurrence.is_eventuality);
        for (item, &Conclusion { formula, .. }) in conclusions.iter().enumerate() {
            if !self.formulas.contains(&formula) {
                self.formulas.push(formula);
            }
            for (place, &premise) in instance.premises.iter().enumerate() {
                if is_made_of(ws, instance, branch, item, place) {
                    self.links.push(Link { premise, conclusion: formula, is_eventuality });
                }
            }
        }
        self.applied.push(instance.clone());
    }

    /// The formulas that one leads to, each with what is seen on the way.
    fn thread(&self, start: Term) -> FxHashSet<Reached> {
        let mut thread = FxHashSet::default();
        let mut waiting = vec![Reached { formula: start, sight: Sight::Plain }];
        while let Some(reached) = waiting.pop() {
            if !thread.insert(reached) {
                continue;
            }
            for link in self.links.iter().filter(|link| link.premise == reached.formula) {
                let sight = if link.is_eventuality { Sight::Eventuality } else { reached.sight };
                waiting.push(Reached { formula: link.conclusion, sight });
            }
        }
        thread
    }

    /// Whether an eventuality leads back to itself without a jump. The refuter could then follow it for ever.
    fn has_circular_eventuality(&self) -> bool {
        let comes_back =
            |link: &Link| self.thread(link.conclusion).iter().any(|reached| reached.formula == link.premise);
        self.links.iter().any(|link| link.is_eventuality && comes_back(link))
    }
}

/// All instances of some rules on a branch.
fn instances(ws: &mut Workspace, rules: &[RuleId], mut formulas: &[Term]) -> Result<Vec<Instance>, Stop> {
    let mut instances = Vec::new();
    for &id in rules {
        let rule = ws.rule(id);
        let start = Joined::new(id, rule.premises().len(), rule.env());
        for joined in join_list(&mut ws.terms, &mut ws.budget, rule.premises(), formulas, start)? {
            let premises: Vec<Term> = joined.ids.iter().map(|&place| formulas[place as usize]).collect();
            Instance::new(id, joined.env, &premises).solve(ws, &mut formulas, 0, &mut instances)?;
        }
    }
    Ok(instances)
}

/// What each tail of a jump takes from a branch. A formula goes to the first tail that carries it over.
fn carried_over(ws: &mut Workspace, jump: &Instance, formulas: &[Term]) -> Vec<Vec<(Term, Term)>> {
    let rule = ws.rule(jump.rule);
    let mut tails = vec![Vec::new(); rule.tails().count()];
    for &formula in formulas.iter().filter(|formula| !jump.premises.contains(formula)) {
        for (number, tail) in rule.tails().enumerate() {
            if rule.carries(number)
                && let Some(member) = tail.take(&mut ws.terms, formula, &jump.env)
            {
                tails[number].push((formula, member));
                break;
            }
        }
    }
    tails
}

/// Whether a conclusion, by its branch and its place there, goes on with the thread of a premise. It does unless it is
/// made only of other things: of the other premises, or of a generator's values, as a cut formula is.
fn is_made_of(ws: &mut Workspace, instance: &Instance, branch: usize, item: usize, premise: usize) -> bool {
    let rule = ws.rule(instance.rule);
    let terms = &mut ws.terms;
    let Item::Formula(_) = rule.right[branch][item] else { return true };
    let Some(own) = rule.match_premise(terms, premise, instance.premises[premise]) else { return true };
    let others = values_apart_from(terms, rule, &instance.env, &own);
    let conclusion = &rule.formulas[branch][item];
    let needs_the_premise = conclusion.build(terms, &others).is_none();
    // A conclusion without metavariables is not made of anything else either.
    needs_the_premise || conclusion.build(terms, &rule.env()).is_some()
}

/// The values in `all` that owe nothing to those in `own`, not even through a `let`.
fn values_apart_from(terms: &mut Terms, rule: &Rule, all: &Env, own: &Env) -> Env {
    let is_defined =
        |slot: Slot| rule.clauses.iter().any(|clause| matches!(clause, Clause::Let(defined, _) if *defined == slot));
    let mut others = rule.env();
    for slot in 0..rule.metas.len() {
        if own.get(slot).is_none()
            && !is_defined(slot)
            && let Some(value) = all.get(slot)
        {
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
    others
}
