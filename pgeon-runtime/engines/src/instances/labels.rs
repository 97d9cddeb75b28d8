//! Rules that make labels, in a calculus that also has quantifiers.
//!
//! They can go on for ever with no instance between them, as `□◇p` does along a transitive relation. So they wait for a
//! round as instances do, and a formula's label costs the more, the more labels that formula has had.

use crate::branch::{Instance, Workspace};
use crate::learning::Halt;
use crate::learning::encoding::Encoding;
use crate::settings::instances::REPEATED_LABEL_COST;
use pgeon_core::limits::Stop;
use pgeon_core::rules::RuleId;
use pgeon_core::term::{Kind, Sort, Term};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub(super) struct NewLabels {
    rules: Vec<RuleId>,
    /// The types of labels: those that have witnesses and no quantifier.
    sorts: Vec<Sort>,
    /// The deferred matches that have had their label, by their places.
    made: FxHashSet<usize>,
    /// How many labels each formula has had, by its parts that are no labels.
    counts: FxHashMap<Vec<Term>, u32>,
}

/// The types that some quantifier ranges over.
fn quantified_sorts(ws: &Workspace) -> Vec<Sort> {
    let mut sorts = Vec::new();
    for symbol in ws.calculus.signature.symbols.iter() {
        if let Kind::Binder(sort) = symbol.kind {
            sorts.push(sort);
        }
    }
    sorts
}

impl NewLabels {
    pub fn new(ws: &Workspace, rules: &[RuleId]) -> Self {
        let mut labels = NewLabels::default();
        let quantified = quantified_sorts(ws);
        if quantified.is_empty() {
            return labels;
        }
        for &rule in rules {
            let witnesses = ws.rule(rule).generated().filter(|generated| generated.generator.makes_witnesses());
            let mut sorts: Vec<Sort> = witnesses.filter_map(|generated| generated.individuals()).collect();
            sorts.retain(|sort| !quantified.contains(sort));
            if !sorts.is_empty() {
                labels.rules.push(rule);
                labels.sorts.extend(sorts);
            }
        }
        labels
    }

    /// The rules that make labels.
    pub fn rules(&self) -> &[RuleId] {
        &self.rules
    }

    /// Makes the labels of some deferred matches that cost no more than `reach`, and says whether there were any.
    pub fn make_within(
        &mut self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        matches: &[usize],
        reach: u32,
    ) -> Result<bool, Halt> {
        let waiting = self.without_label(ws, matches)?;
        self.make(ws, encoding, &waiting, reach)
    }

    /// The same for the cheapest, whatever they cost.
    pub fn make_cheapest(
        &mut self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        matches: &[usize],
    ) -> Result<bool, Halt> {
        let waiting = self.without_label(ws, matches)?;
        let Some(least) = waiting.iter().map(|&place| self.cost(ws, encoding, place)).min() else { return Ok(false) };
        self.make(ws, encoding, &waiting, least)
    }

    fn without_label(&self, ws: &mut Workspace, matches: &[usize]) -> Result<Vec<usize>, Stop> {
        let waiting: Vec<usize> = matches.iter().copied().filter(|place| !self.made.contains(place)).collect();
        ws.budget.spend(waiting.len())?;
        Ok(waiting)
    }

    fn make(
        &mut self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        waiting: &[usize],
        reach: u32,
    ) -> Result<bool, Halt> {
        let mut has_made = false;
        for &place in waiting {
            let cost = self.cost(ws, encoding, place);
            if cost > reach {
                continue;
            }
            let matched = encoding.instance(&encoding.deferred()[place]);
            self.made.insert(place);
            *self.counts.entry(self.key(ws, &matched)).or_default() += 1;
            encoding.set_next_generation(cost);
            encoding.instantiate(ws, matched, &[])?;
            has_made = true;
        }
        Ok(has_made)
    }

    /// The parts of a match's premises that are no labels.
    fn key(&self, ws: &Workspace, matched: &Instance) -> Vec<Term> {
        let parts = matched.premises.iter().flat_map(|&premise| ws.terms.args(premise));
        parts.copied().filter(|&part| !self.sorts.contains(&ws.terms.sort(part))).collect()
    }

    fn cost(&self, ws: &Workspace, encoding: &Encoding, place: usize) -> u32 {
        let joined = &encoding.deferred()[place];
        let earlier = self.counts.get(&self.key(ws, &encoding.instance(joined))).copied().unwrap_or(0);
        encoding.generation(joined.ids[0]) + REPEATED_LABEL_COST * earlier
    }
}
