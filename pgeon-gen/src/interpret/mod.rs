//! The other last stage: the runtime's calculus straight from a checked spec, with no compiler in between. The engines
//! and the plan are those of a generated prover. Only the patterns are walked, where that has Rust for each.
//!
//! ```
//! let spec = pgeon_gen::load("s4")?;
//! let calculus = pgeon_gen::interpret::calculus(&spec)?;
//! let problem = pgeon_runtime::Problem::sequent(&calculus.signature, "[]p -> [][]p")?;
//! assert_eq!(calculus.prove(problem, &Default::default())?.status(), pgeon_runtime::Status::Theorem);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod code;
mod rules;
mod strategy;

use crate::calculus::{Rule, Spec};
use crate::emit::about;
use crate::error::Error;
use crate::present::contexts;
use code::Code;
use pgeon_runtime::Calculus;
use pgeon_runtime::calculus::{Rewrite, RuleId, Signature};
use rules::Lowering;
use strategy::Numbering;

fn kept<T>(items: Vec<T>) -> &'static [T] {
    items.leak()
}

fn text(text: &str) -> &'static str {
    text.to_string().leak()
}

/// The calculus of a spec. Its names and patterns are never freed, as those of a compiled one are not.
pub fn calculus(spec: &Spec) -> Result<Calculus, Error> {
    if let Some(function) = spec.externs.first() {
        let help = "add it to that crate with `pgeon_gen::compile` in build.rs";
        return Err(Error::new(format!(
            "the spec calls `{}`, a function of your own crate, so it needs compiling: {help}",
            function.path
        )));
    }
    let refusal = || {
        Error::new(format!("the rules have more than {} different patterns, so the spec needs compiling", Code::MOST))
    };
    crate::on_large_stack(|| lower(spec)).ok_or_else(refusal)
}

/// The rules of that calculus that its main strategy uses.
pub fn main_rules(spec: &Spec) -> Vec<RuleId> {
    let used = spec.used_rules();
    spec.rules_of(&spec.strategies[spec.main].body).into_iter().map(|rule| Numbering(&used).id(rule)).collect()
}

fn lower(spec: &Spec) -> Option<Calculus> {
    let (used, heads, mut code) = (spec.used_rules(), contexts::heads(spec), Code::default());
    let mut lowered = |rule: &Rule| Lowering { spec, code: &mut code, rule }.rule(heads.as_deref());
    let rules = used.iter().map(|&rule| lowered(&spec.rules[rule])).collect::<Option<_>>()?;
    let readings =
        spec.readings.iter().map(|reading| Some((reading.0, lowered(&reading.1)?))).collect::<Option<_>>()?;
    let heads = spec
        .rewrites
        .iter()
        .filter_map(|rule| rule.premises()[0].head().filter(|head| code.add_rewrite(head.0 as usize, rule)));
    let rewrites = heads.map(|head| Rewrite { head, apply: code::rewrite }).collect();
    let about = if spec.doc.is_empty() { "" } else { text(&about(spec)) };
    let mut signature = Signature { about, ..spec.signature.clone() };
    signature.set_patterns(Box::leak(Box::new(code)));
    Some(Calculus {
        name: text(&spec.name),
        signature,
        rules,
        rewrites,
        strategies: spec.strategies.iter().map(|named| Numbering(&used).named(spec, named)).collect(),
        main: spec.main,
        multiset: spec.multiset,
        monotone: spec.monotone,
        readings,
        frame: spec.frame.clone(),
    })
}
