//! Tests each rule and rewrite rule against the spec's semantics.
//!
//! A rule is unsound if a model has the premises of an instance true at a world, and has no world with all formulas of
//! one of its branches, whatever its new symbols name. The SAT solver looks for such a model among the small ones.
//!
//! A tableau with free variables says that some branch is true, for all values of those. So a witness must serve for
//! all values of the variables that it does not take as arguments. And a rule may take its premises under a unifier
//! only if the other branches get that unifier too.

mod branches;
mod instances;
mod refutation;
mod subject;
mod values;

use super::limits::is_over;
use crate::calculus::{Rule, Spec};
use instances::Sampler;
use pgeon_runtime::Limits;
use pgeon_runtime::calculus::Semantics;
use pgeon_runtime::models::Question;
use pgeon_runtime::term::{Printer, Sort, Style, Terms};
use refutation::refute;
use subject::{Subject, WORK};

/// The largest domain in a model. The first and most general instance of a rule is tried with one more element.
pub const LARGEST: u32 = 3;
/// The instances of each rule, and the attempts to find them.
const INSTANCES: usize = 12;
const ATTEMPTS: usize = 600;

/// What the test says of one rule.
#[derive(Debug, PartialEq, Eq)]
pub enum Verdict {
    /// No small model speaks against it.
    Sound,
    /// An instance and a model, written out.
    Unsound(String),
    /// It cannot be tested, for this reason.
    Untested(String),
}

/// The verdict on each rewrite rule, and on each rule that the main strategy or one of the spec's own can reach.
pub fn test<'s>(spec: &'s Spec, semantics: &Semantics) -> Vec<(&'s Rule, Verdict)> {
    let verdicts = test_within(spec, semantics, &Limits::default());
    verdicts.into_iter().filter_map(|(rule, verdict)| Some((rule, verdict?))).collect()
}

/// The same, but a rule has no verdict if the deadline comes first.
pub fn test_within<'s>(spec: &'s Spec, semantics: &Semantics, limits: &Limits) -> Vec<(&'s Rule, Option<Verdict>)> {
    let numbers: Vec<usize> = spec.own_rules().into_keys().collect();
    let rules: Vec<&Rule> = numbers.iter().map(|&number| &spec.rules[number]).collect();
    let single_heads = &branches::single_heads(spec, &rules);
    let variables = branches::FreeVariables::of(spec);
    let calculus = &crate::lower::calculus(spec);
    let has_models = has_small_model(spec, semantics);
    let judge = |rule: &'s Rule, is_rewrite: bool, variable_sorts: Vec<Sort>| {
        let verdict = if has_models {
            let rule = rule.without_syntax();
            Subject { spec, calculus, semantics, rule, is_rewrite, single_heads, variable_sorts }.verdict(limits)
        } else {
            Some(Verdict::Untested("no small model meets the frame conditions".to_string()))
        };
        (rule, verdict)
    };
    let rewrites = spec.rewrites.iter().map(|rule| judge(rule, true, Vec::new()));
    let inferences = numbers.iter().map(|&number| judge(&spec.rules[number], false, variables.met_by(number)));
    rewrites.chain(inferences).collect()
}

/// Without one, every rule would hold in all small models.
fn has_small_model(spec: &Spec, semantics: &Semantics) -> bool {
    let terms = &Terms::new(&spec.signature.symbols);
    let question = Question { signature: &spec.signature, semantics, terms, claims: &[] };
    !matches!(question.small_model(1..=LARGEST, WORK), Ok(None))
}

impl Subject<'_> {
    fn verdict(&self, limits: &Limits) -> Option<Verdict> {
        if let Some(reason) = instances::obstacle(self) {
            return Some(Verdict::Untested(reason.to_string()));
        }
        let mut tried = Vec::new();
        let mut is_any_settled = false;
        for attempt in 0..ATTEMPTS {
            let Some((instance, mut terms)) = Sampler::new(self, attempt).instance() else { continue };
            if let Some(sym) = self.semantics.meaningless(&terms, &instance.formulas()) {
                return Some(Verdict::Untested(format!("`{}` has no meaning", terms.symbol(sym).name)));
            }
            let text = instance.show(&Printer::new(&terms, &self.spec.signature.notation, Style::Text));
            if tried.contains(&text) {
                continue;
            }
            let mut is_settled = true;
            for size in 1..=LARGEST + u32::from(tried.is_empty()) {
                if is_over(limits) {
                    return None;
                }
                match refute(self, &mut terms, &instance, size) {
                    Ok(Some(model)) => return Some(Verdict::Unsound(format!("{text}\n{model}"))),
                    Err(_) if size <= LARGEST => is_settled = false,
                    Ok(None) | Err(_) => {}
                }
            }
            is_any_settled |= is_settled;
            tried.push(text);
            if tried.len() == INSTANCES {
                break;
            }
        }
        Some(if tried.is_empty() {
            Verdict::Untested("no instance meets its conditions".to_string())
        } else if is_any_settled {
            Verdict::Sound
        } else {
            Verdict::Untested("the search for a model takes too long".to_string())
        })
    }
}
