//! Rules that take terms from the branch, and rules that replace equals by equals.
//!
//! They have too many instances to make them all. The engine first saturates a branch without them, and then adds
//! the few that bear on that branch: those that close it modulo its equations, else those that its formulas suggest,
//! else the next in a fair enumeration. If none is left, the branch is saturated.

mod chains;
mod clauses;
mod congruence;
mod equality;
mod matching;
mod worlds;

use super::learning::Instances;
use super::learning::encoding::{Encoding, is_deferred};
use crate::branch::{Instance, Workspace};
use crate::options::Optimisation;
use crate::plan::Choice;
use clauses::{Clausifier, Universal};
use congruence::Graph;
pub(super) use equality::Equality;
use matching::{Candidate, Candidates};
use pgeon_core::limits::Stop;
use pgeon_core::rules::{Generated, Generator, RuleId};
use pgeon_core::term::{Substitution, Term};
use pgeon_sat::Var;
use rustc_hash::{FxHashMap, FxHashSet};
use worlds::Worlds;

/// A round that finds one instance for more universal formulas than this has been mostly wasted.
const SPARSE: usize = 64;
/// After each so many rounds, labels of one more generation are made whatever the instances do.
const PATIENCE: u32 = 64;

pub(super) struct Instantiation {
    equality: Option<Equality>,
    /// The congruence closure of the last round.
    graph: Graph,
    clausifier: Clausifier,
    universals: FxHashMap<Var, Universal>,
    /// Formulas inside a universal one, whose clauses are among that one's.
    covered: FxHashSet<Term>,
    /// The rule, premises and terms of each instance made.
    made: FxHashSet<(RuleId, Vec<Term>)>,
    worlds: Worlds,
    rounds: u32,
    /// The latest generation that an instance has had. Labels up to it are made at once.
    reach: u32,
}

impl Instantiation {
    /// `None` if the moves have no such rule.
    pub fn new(ws: &Workspace, moves: &Choice) -> Option<Self> {
        let rules: Vec<RuleId> = moves.moves().into_iter().map(|it| it.rule).collect();
        let compiled = |rule: &RuleId| ws.rule(*rule);
        let equality = Equality::of(ws, moves);
        (equality.is_some() || rules.iter().any(|rule| is_deferred(compiled(rule)))).then(|| Instantiation {
            equality,
            graph: Graph::default(),
            clausifier: Clausifier::new(ws, &rules),
            universals: FxHashMap::default(),
            covered: FxHashSet::default(),
            made: FxHashSet::default(),
            worlds: Worlds::new(ws, &rules),
            rounds: 0,
            reach: 0,
        })
    }
}

impl Instances for Instantiation {
    fn witnesses(&self) -> &[RuleId] {
        &self.worlds.rules
    }

    fn extend(&mut self, ws: &mut Workspace, encoding: &mut Encoding, branch: &[Var]) -> Result<bool, Stop> {
        let mut on_branch = vec![false; encoding.formulas.len()];
        branch.iter().for_each(|&var| on_branch[var as usize] = true);
        let holds = |number: &usize| encoding.deferred[*number].ids.iter().all(|&var| on_branch[var as usize]);
        let makes_label = |number: &usize| self.worlds.rules.contains(&encoding.deferred[*number].rule);
        let (labels, matches): (Vec<usize>, Vec<usize>) =
            (0..encoding.deferred.len()).filter(holds).partition(makes_label);
        if self.worlds.extend(ws, encoding, &labels, Some(self.reach + self.rounds / PATIENCE))? {
            return Ok(true);
        }
        self.rounds += 1;
        let leaves: Vec<Var> = branch.iter().copied().filter(|&var| encoding.leaves[var as usize]).collect();
        let mut graph = std::mem::take(&mut self.graph);
        let new = graph.update(ws, encoding, &leaves)?;
        if let Some(equality) = &self.equality {
            equality.merge(ws, encoding, &mut graph, &new);
        }
        graph.finish(&ws.terms);
        let equality = self.equality.as_mut();
        let any = equality.map_or(Ok(false), |it| it.close(ws, encoding, &mut self.clausifier, &graph, &leaves))?
            || ws.options.uses(Optimisation::Guidance) && self.guided(ws, encoding, &graph, &matches)?
            || self.worlds.extend(ws, encoding, &labels, None)?
                | self.enumerated(ws, encoding, &graph, &matches, branch)?;
        self.graph = graph;
        Ok(any)
    }
}

impl Instantiation {
    fn guided(
        &mut self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        graph: &Graph,
        matches: &[usize],
    ) -> Result<bool, Stop> {
        let mut candidates = Candidates::new(self.rounds, graph);
        for &number in matches {
            let joined = &encoding.deferred[number];
            let (var, formula) = (joined.ids[0], encoding.formulas[joined.ids[0] as usize]);
            if joined.ids.len() > 1 || !self.universals.contains_key(&var) && self.covered.contains(&formula) {
                continue;
            }
            if !self.universals.contains_key(&var) {
                self.universals.insert(var, self.clausifier.universal(ws, self.equality.as_ref(), formula)?);
            }
            candidates.collect(ws, var, &self.universals[&var], encoding.generations[var as usize])?;
        }
        let chosen = candidates.best();
        chosen.iter().try_for_each(|candidate| self.realise(ws, encoding, candidate))?;
        let any = !chosen.is_empty();
        self.reach = chosen.iter().map(|candidate| candidate.generation).fold(self.reach, u32::max);
        if any && chosen.len() * SPARSE < matches.len() {
            let universals: Vec<Var> = matches.iter().map(|&number| encoding.deferred[number].ids[0]).collect();
            self.follow_chains(ws, encoding, &universals, chosen)?;
        }
        Ok(any)
    }

    /// Makes the instances on the way from a universal formula down to one of its clauses.
    fn realise(&mut self, ws: &mut Workspace, encoding: &mut Encoding, candidate: &Candidate) -> Result<(), Stop> {
        let Some(universal) = self.universals.get_mut(&candidate.universal) else { return Ok(()) };
        universal.clauses[candidate.clause].made.push(candidate.values.clone());
        let path = &universal.clauses[candidate.clause].path;
        let mut substitution = Substitution::default();
        for (&number, &value) in path.iter().zip(&candidate.values) {
            substitution.bind(universal.quantifiers[number].variable, value);
        }
        let mut instances = Vec::new();
        for (number, quantifier) in universal.quantifiers.iter().enumerate() {
            if quantifier.outer.is_none_or(|outer| path.contains(&outer)) {
                let formula = substitution.apply(&mut ws.terms, quantifier.formula);
                let formula = ws.normalize(formula)?;
                self.covered.extend((universal.whole && quantifier.outer.is_some()).then_some(formula));
                let value = path.iter().position(|&on_path| on_path == number).map(|place| candidate.values[place]);
                instances.extend(value.map(|value| (quantifier.rule, formula, value)));
            }
        }
        encoding.generation = candidate.generation;
        for (id, formula, value) in instances {
            if let Some(matched) = Instance::matched(ws, id, &[formula]) {
                self.make(ws, encoding, matched, &[value])?;
            }
        }
        Ok(())
    }

    fn make(
        &mut self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        matched: Instance,
        values: &[Term],
    ) -> Result<bool, Stop> {
        let key = matched.premises.iter().chain(&matched.required).chain(values).copied().collect();
        let new = self.made.insert((matched.rule, key));
        if new {
            encoding.instantiate(ws, matched, values, false)?;
        }
        Ok(new)
    }

    /// Gives each match the first terms of the branch that it has not had.
    fn enumerated(
        &mut self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        graph: &Graph,
        matches: &[usize],
        branch: &[Var],
    ) -> Result<bool, Stop> {
        let formulas: Vec<Term> = branch.iter().map(|&var| encoding.formulas[var as usize]).collect();
        let mut on_branch = FxHashMap::default();
        let mut any = false;
        for &number in matches {
            let matched = encoding.instance(&encoding.deferred[number]);
            encoding.generation = encoding.generations[encoding.deferred[number].ids[0] as usize] + 1;
            let rule = ws.rule(matched.rule);
            // Each value comes with the formula that holds it, where the rule asks for one.
            let values: Vec<(Term, Option<Term>)> = match rule.generated().next() {
                Some(Generated { sort, generator: Generator::Term, .. }) => {
                    let terms: Vec<_> =
                        graph.of_sort(sort).iter().map(|&class| (graph.node(class).representative, None)).collect();
                    if terms.is_empty() { vec![(ws.inhabitant(sort), None)] } else { terms }
                }
                Some(Generated { sort, generator: Generator::Branch, .. }) => {
                    let found = on_branch.entry(sort).or_insert_with(|| crate::branch::terms_on(ws, sort, &formulas));
                    found.iter().map(|&(term, formula)| (term, Some(formula))).collect()
                }
                _ => Vec::new(),
            };
            ws.budget.spend(values.len())?;
            for (value, witness) in values {
                let mut matched = matched.clone();
                matched.required.extend(witness);
                if self.make(ws, encoding, matched, &[value])? {
                    any = true;
                    if witness.is_none() {
                        break;
                    }
                }
            }
        }
        Ok(any)
    }
}
