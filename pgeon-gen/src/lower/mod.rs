//! The one step from a checked spec to the data that the interpreter, the emitter and the kernel all read.
//!
//! The rules are data already, and only lose their syntax trees. The strategies lose their places in the source, and the
//! rules that none of them uses are left out.

mod plan;
mod strategy;

pub(crate) use strategy::Numbering;

use crate::calculus::{Rule, Spec};
use crate::present::contexts;
use pgeon_core::calculus::{Calculus, Named};
use pgeon_engines::plan::{Part, spine};

/// The calculus of a spec, with nothing that the planner has found.
pub(crate) fn calculus(spec: &Spec) -> Calculus {
    let numbering = Numbering::new(spec);
    let mut calculus = Calculus::new(&spec.name, spec.signature.clone());
    if !spec.doc.is_empty() {
        calculus.about = spec.about();
    }
    for (place, rule) in spec.rules.iter().enumerate() {
        if numbering.is_used(place) {
            calculus.rules.push(rule.without_syntax());
        } else {
            calculus.unused_rules.push(rule.name.clone());
        }
    }
    calculus.rewrites = spec.rewrites.iter().map(Rule::without_syntax).collect();
    calculus.readings = spec.readings.iter().map(|(kind, rule)| (*kind, rule.without_syntax())).collect();
    for named in &spec.strategies {
        let mut strategy = Named::new(&named.name, numbering.strategy(&named.body).into());
        strategy.complete = named.complete;
        strategy.is_imported = named.span.file != 0;
        calculus.strategies.push(strategy);
    }
    calculus.main = spec.main;
    calculus.multiset = spec.multiset;
    calculus.monotone = spec.monotone;
    calculus.frame.clone_from(&spec.frame);
    calculus.externs.clone_from(&spec.externs);
    calculus
}

/// A calculus with all that the planner has found.
pub(crate) struct Lowered {
    pub calculus: Calculus,
    /// The parts of each strategy.
    pub plans: Vec<Vec<Part>>,
}

impl Lowered {
    pub fn new(spec: &Spec) -> Self {
        let numbering = Numbering::new(spec);
        let mut calculus = calculus(spec);
        let mut plans = Vec::new();
        for named in &spec.strategies {
            let parts = crate::plan::plan(spec, named);
            plans.push(parts.iter().map(|part| plan::part(spec, &numbering, part)).collect());
        }
        let heads = contexts::heads(spec);
        for &place in numbering.used() {
            let form = contexts::branch_form(spec, &spec.rules[place], heads.as_deref());
            if let Some(form) = form.filter(contexts::is_lossless) {
                calculus.findings.contexts.push((numbering.id(place), form.effect));
            }
        }
        calculus.findings.spine = spine(&plans);
        Lowered { calculus, plans }
    }
}
