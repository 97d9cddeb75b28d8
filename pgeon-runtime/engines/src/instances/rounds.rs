//! One round of instances for a saturated branch.

use super::candidates::Candidates;
use super::chains::follow_chains;
use super::clauses::Clausifier;
use super::congruence::{Graph, Leaf};
use super::enumeration::enumerate;
use super::equality::Equality;
use super::labels::NewLabels;
use super::ledger::Ledger;
use super::matching::collect;
use super::replacements::Replacements;
use super::universals::Universals;
use crate::branch::Workspace;
use crate::learning::encoding::{Encoding, is_deferred};
use crate::learning::{Halt, Instances};
use crate::options::Optimisation;
use crate::plan::Choice;
use crate::settings::instances::{ROUNDS_PER_LABEL_GENERATION, SPARSE};
use pgeon_core::limits::Stop;
use pgeon_core::rules::RuleId;
use pgeon_sat::Var;

/// The source of instances that chooses them by the branch at hand.
pub(crate) struct Instantiation {
    /// The congruence closure of the last round.
    graph: Graph,
    clausifier: Clausifier,
    replacements: Option<Replacements>,
    universals: Universals,
    labels: NewLabels,
    ledger: Ledger,
    rounds: u32,
    /// The latest generation that an instance has had. Labels up to it are made at once.
    reach: u32,
}

/// The deferred matches whose premises are on a branch, by their places among all.
#[derive(Default)]
struct Waiting {
    /// Those that make a label.
    for_labels: Vec<usize>,
    /// Those that take a term.
    for_terms: Vec<usize>,
}

impl Instances for Instantiation {
    fn witnesses(&self) -> &[RuleId] {
        self.labels.rules()
    }

    fn extend(&mut self, ws: &mut Workspace, encoding: &mut Encoding, branch: &[Var]) -> Result<bool, Halt> {
        let Waiting { for_labels, for_terms } = self.waiting_on(encoding, branch);
        let reach = self.reach + self.rounds / ROUNDS_PER_LABEL_GENERATION;
        if self.labels.make_within(ws, encoding, &for_labels, reach)? {
            return Ok(true);
        }
        self.rounds += 1;
        let leaves: Vec<Var> = branch.iter().copied().filter(|&var| encoding.is_leaf(var)).collect();
        self.update_graph(ws, encoding, &leaves)?;
        if let Some(replacements) = &mut self.replacements
            && replacements.close(ws, encoding, &mut self.clausifier, &self.graph, &leaves)?
        {
            return Ok(true);
        }
        if ws.options.uses(Optimisation::Guidance) && self.make_suggested(ws, encoding, &for_terms)? {
            return Ok(true);
        }
        let has_new_labels = self.labels.make_cheapest(ws, encoding, &for_labels)?;
        let has_new_instances = enumerate(ws, encoding, &mut self.ledger, &self.graph, &for_terms, branch)?;
        Ok(has_new_labels || has_new_instances)
    }
}

impl Instantiation {
    /// `None` if the moves have no rule that takes terms or replaces them.
    pub fn new(ws: &Workspace, moves: &Choice) -> Option<Self> {
        let rules: Vec<RuleId> = moves.moves().into_iter().map(|by| by.rule).collect();
        let equality = Equality::of(ws, moves);
        if equality.is_none() && !rules.iter().any(|&rule| is_deferred(ws.rule(rule))) {
            return None;
        }
        Some(Instantiation {
            graph: Graph::default(),
            clausifier: Clausifier::new(ws, &rules),
            replacements: equality.map(Replacements::new),
            universals: Universals::default(),
            labels: NewLabels::new(ws, &rules),
            ledger: Ledger::default(),
            rounds: 0,
            reach: 0,
        })
    }

    fn waiting_on(&self, encoding: &Encoding, branch: &[Var]) -> Waiting {
        let mut on_branch = vec![false; encoding.count()];
        for &var in branch {
            on_branch[var as usize] = true;
        }
        let mut waiting = Waiting::default();
        for (place, joined) in encoding.deferred().iter().enumerate() {
            if !joined.ids.iter().all(|&var| on_branch[var as usize]) {
                continue;
            }
            if self.labels.rules().contains(&joined.rule) {
                waiting.for_labels.push(place);
            } else {
                waiting.for_terms.push(place);
            }
        }
        waiting
    }

    /// Makes the congruence closure that of these leaves, and of the equations among them.
    fn update_graph(&mut self, ws: &mut Workspace, encoding: &Encoding, leaves: &[Var]) -> Result<(), Stop> {
        let describe = |var: Var| Leaf { formula: encoding.formula(var), generation: encoding.generation(var) };
        let new = self.graph.update(&ws.terms, leaves, describe);
        ws.budget.spend(self.graph.size())?;
        if let Some(replacements) = &self.replacements {
            for formula in encoding.formulas(&new) {
                if let Some([left, right]) = replacements.equality().sides(ws, formula) {
                    self.graph.merge(left, right, formula);
                }
            }
        }
        self.graph.finish(&ws.terms);
        Ok(())
    }

    /// Makes the best of the instances that the branch suggests, and says whether there were any.
    fn make_suggested(&mut self, ws: &mut Workspace, encoding: &mut Encoding, matches: &[usize]) -> Result<bool, Halt> {
        let equality = self.replacements.as_ref().map(Replacements::equality);
        let mut candidates = Candidates::new(self.rounds, &self.graph);
        for &place in matches {
            let [var] = encoding.deferred()[place].ids[..] else { continue };
            let formula = encoding.formula(var);
            if let Some(universal) = self.universals.clausify(ws, &mut self.clausifier, equality, var, formula)? {
                collect(ws, &self.graph, &mut candidates, var, universal, encoding.generation(var))?;
            }
        }
        let chosen = candidates.best();
        if chosen.is_empty() {
            return Ok(false);
        }
        for candidate in &chosen {
            self.universals.realise(ws, encoding, &mut self.ledger, candidate)?;
            self.reach = self.reach.max(candidate.generation);
        }
        if chosen.len() * SPARSE < matches.len() {
            let formulas: Vec<Var> = matches.iter().map(|&place| encoding.deferred()[place].ids[0]).collect();
            follow_chains(ws, encoding, &mut self.universals, &mut self.ledger, &formulas, chosen)?;
        }
        Ok(true)
    }
}
