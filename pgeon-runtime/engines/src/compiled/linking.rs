//! From compiled rules and plans to those that the engines use.

use super::description::{Originals, is_withheld};
use super::opaque;
use super::plan::{Labels, Part, Presentation};
use super::rule::{Rewrite, Rule};
use crate::plan;
use crate::program::{self, Program, Rewrites};
use pgeon_core::calculus::{Calculus, Reading};
use pgeon_core::rules::{self, RuleId};

/// The compiled rules of a calculus.
#[derive(Clone, Copy)]
pub struct Code<'c> {
    /// The inference rules.
    pub rules: &'c [Rule],
    /// The rewrite rules.
    pub rewrites: &'c [Rewrite],
    /// The readings of a model.
    pub readings: &'c [(Reading, Rule)],
}

/// The rules that some [`Code`] was compiled from.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Data {
    /// The inference rules, in the order of the compiled ones.
    pub rules: Vec<rules::Rule>,
    /// The rewrite rules.
    pub rewrites: Vec<rules::Rule>,
}

impl Data {
    /// The data of these inference rules and rewrite rules.
    pub fn new(rules: Vec<rules::Rule>, rewrites: Vec<rules::Rule>) -> Self {
        Data { rules, rewrites }
    }
}

impl Code<'_> {
    /// The program that runs this code. `calculus` has all but the rules. A rule without `data` is opaque.
    ///
    /// It is an error if a rule is neither code nor the unchanged description of an interpreted one.
    pub fn link(self, mut calculus: Calculus, data: Data) -> Result<Program, String> {
        let originals: Option<&Originals> = calculus.signature.attachment().and_then(|any| any.downcast_ref());
        let linked = |compiled: &Rule, data: Option<rules::Rule>| {
            if let Some(described) = originals.and_then(|originals| originals.find(compiled)) {
                return described;
            }
            match data.filter(|data| !data.calls_rust()) {
                Some(data) => Ok(opaque::with_data(compiled, data)),
                None => Ok(opaque::rule(compiled)),
            }
        };
        let mut rules_data = data.rules.into_iter();
        let mut rules = Vec::new();
        for compiled in self.rules {
            rules.push(linked(compiled, rules_data.next())?);
        }
        let mut readings = Vec::new();
        for (kind, compiled) in self.readings {
            readings.push((*kind, linked(compiled, None)?));
        }
        let mut rewrites = Rewrites::default();
        for rewrite in self.rewrites {
            match originals {
                Some(originals) if is_withheld(rewrite) => originals.add_rewrites(rewrite.head, &mut rewrites),
                _ => rewrites.add(rewrite.head, program::Rewrite::Compiled(rewrite.apply)),
            }
        }
        calculus.rules = rules.iter().map(|rule| rule.data.clone()).collect();
        calculus.readings = readings.iter().map(|(kind, rule)| (*kind, rule.data.clone())).collect();
        calculus.rewrites = data.rewrites;
        for (place, rule) in rules.iter().enumerate() {
            if let Some(effect) = rule.in_context {
                calculus.findings.contexts.push((RuleId(place), effect));
            }
        }
        Ok(Program { calculus, rules, rewrites, readings })
    }
}

impl From<&Part> for plan::Part {
    fn from(part: &Part) -> Self {
        plan::Part {
            strategy: part.strategy.clone(),
            moves: part.moves.clone(),
            first_phase: part.first_phase.clone(),
            engines: part.engines.to_vec(),
            linked: part.linked.to_vec(),
            presentation: part.presentation.into(),
            simpler: part.simpler.as_ref().map(|(symbols, simpler)| (symbols.to_vec(), Box::new((&**simpler).into()))),
            complete: part.complete,
        }
    }
}

impl From<Presentation> for plan::Presentation {
    fn from(presentation: Presentation) -> Self {
        plan::Presentation {
            heads: presentation.heads.to_vec(),
            contexts: presentation.contexts.to_vec(),
            labels: presentation.labels.map(plan::Labels::from),
            monotone: presentation.monotone,
        }
    }
}

impl From<Labels> for plan::Labels {
    fn from(labels: Labels) -> Self {
        plan::Labels {
            sort: labels.sort,
            spine: labels.spine.to_vec(),
            witnesses: labels.witnesses.to_vec(),
            are_worlds: labels.are_worlds,
            flows: labels.flows.to_vec(),
            inclusions: labels.inclusions.to_vec(),
            chains: labels.chains.to_vec(),
        }
    }
}
