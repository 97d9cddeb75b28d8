//! Rules that make labels, in a calculus that also has quantifiers.
//!
//! They can go on for ever with no instance between them, as `□◇p` does along a transitive relation. So they wait for a
//! round as instances do, and a formula's label costs the more, the more labels that formula has had.

use crate::branch::{Instance, Workspace};
use crate::learning::encoding::Encoding;
use crate::program::Rule;
use pgeon_core::limits::Stop;
use pgeon_core::rules::RuleId;
use pgeon_core::term::{Kind, Sort, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// What each earlier label of a formula adds to the cost of the next.
const AGAIN: u32 = 2;

#[derive(Default)]
pub(super) struct Worlds {
    pub rules: Vec<RuleId>,
    labels: Vec<Sort>,
    /// The matches that have had their label, and how many each formula has had, by its parts that are no labels.
    made: FxHashSet<usize>,
    counts: FxHashMap<Vec<Term>, u32>,
}

impl Worlds {
    pub fn new(ws: &Workspace, rules: &[RuleId]) -> Self {
        let binds = |sort: Option<Sort>| {
            ws.calculus
                .signature
                .symbols
                .iter()
                .any(|it| matches!(it.kind, Kind::Binder(own) if sort.is_none_or(|sort| sort == own)))
        };
        let labels = |rule: &Rule| {
            let sorts = rule.generated().filter(|it| it.generator.makes_witnesses()).filter_map(|it| it.individuals());
            sorts.filter(|&sort| binds(None) && !binds(Some(sort))).collect::<Vec<Sort>>()
        };
        let rules: Vec<RuleId> = rules.iter().copied().filter(|it| !labels(ws.rule(*it)).is_empty()).collect();
        Worlds { labels: rules.iter().flat_map(|it| labels(ws.rule(*it))).collect(), rules, ..Worlds::default() }
    }

    fn key(&self, ws: &Workspace, matched: &Instance) -> Vec<Term> {
        let parts = matched.premises.iter().flat_map(|&premise| ws.terms.args(premise));
        parts.copied().filter(|&part| !self.labels.contains(&ws.terms.sort(part))).collect()
    }

    fn cost(&self, ws: &Workspace, encoding: &Encoding, number: usize) -> u32 {
        let joined = &encoding.deferred[number];
        let earlier = self.counts.get(&self.key(ws, &encoding.instance(joined))).copied().unwrap_or(0);
        encoding.generations[joined.ids[0] as usize] + AGAIN * earlier
    }

    /// Makes the labels that cost no more than `reach`, or without that the cheapest, and says whether there were any.
    pub fn extend(
        &mut self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        matches: &[usize],
        reach: Option<u32>,
    ) -> Result<bool, Stop> {
        let waiting: Vec<usize> = matches.iter().copied().filter(|number| !self.made.contains(number)).collect();
        ws.budget.spend(waiting.len())?;
        let (reach, before) =
            (reach.or_else(|| waiting.iter().map(|&it| self.cost(ws, encoding, it)).min()), self.made.len());
        for number in waiting {
            let (cost, matched) = (self.cost(ws, encoding, number), encoding.instance(&encoding.deferred[number]));
            if Some(cost) <= reach {
                self.made.insert(number);
                *self.counts.entry(self.key(ws, &matched)).or_default() += 1;
                encoding.generation = cost;
                encoding.instantiate(ws, matched, &[], false)?;
            }
        }
        Ok(self.made.len() > before)
    }
}
