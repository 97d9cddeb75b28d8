//! Whose fault it is when the default engine and the streams differ.
//!
//! To stand in for a faulty engine, some tests run the calculus of a spec that says more than the one under diagnosis.

use crate::spec;
use pgeon_gen::Spec;
use pgeon_gen::syntax::ast::Arrow;
use pgeon_gen::tools::diagnosis::{Cause, diagnose};
use pgeon_runtime::Limits;

const BASE: &str = "main type formula function not mark : formula -> formula function pair : formula formula -> formula
    rule clash : A ; not(A) ==X";
const HALVES: &str = "rule left : pair(A, B) ==> A rule right : pair(A, B) ==> B
    main strategy prove : (clash || (left &| right))*";

fn cause(written: &Spec, run: &Spec, problem: &str) -> Cause {
    diagnose(written, &pgeon_gen::interpret::prover(run).unwrap(), problem, &Limits::default()).unwrap()
}

#[test]
fn a_rule_that_is_not_invertible_is_named_with_its_branches() {
    let spec = spec(&format!("{BASE} {HALVES}"));
    let Cause::Spec(evidence) = cause(&spec, &spec, "pair(p, q), not(q) |-") else { panic!() };
    assert!(evidence.contains("not invertible: `left` (sample.pg:2)"), "{evidence}");
    assert!(evidence.contains("stays open: p ; not(q)"), "{evidence}");
}

#[test]
fn an_engine_that_commits_without_a_promise_is_at_fault() {
    let run = spec(&format!("{BASE} {HALVES}"));
    let mut written = run.clone();
    written.rules.iter_mut().for_each(|rule| rule.written.arrow = Arrow::Keep);
    let cause = cause(&written, &run, "pair(p, q), not(q) |-");
    assert!(matches!(cause, Cause::Pgeon(_)) && cause.to_string().contains("a fault in Pgeon"), "{cause}");
}

#[test]
fn a_proof_that_does_not_verify_is_the_fault_of_pgeon() {
    let run = spec(&format!("{BASE} {HALVES}"));
    let written = spec(&format!("{} {HALVES}", BASE.replace("A ; not(A)", "A ; mark(A)")));
    let cause = cause(&written, &run, "pair(p, q), not(q) |-");
    assert!(matches!(&cause, Cause::Pgeon(evidence) if evidence.contains("does not verify")), "{cause}");
}

#[test]
fn a_false_claim_of_monotony_is_shown() {
    let spec = spec(&format!(
        "{BASE} rule alone : pair(A, _) ==X where {{ not on branch A }}
        rule jump : not(A) ; mark(...X) ; ...Z --> A ; ...X
        main strategy prove : (alone || jump)* claim monotone"
    ));
    let cause = cause(&spec, &spec, "not(pair(p, q)), mark(p) |-");
    assert!(matches!(&cause, Cause::Spec(evidence) if evidence.contains("`monotone` is false")), "{cause}");
}

#[test]
fn a_proof_that_needs_a_kept_premise_is_traced_to_the_claim() {
    let spec = spec(&format!(
        "{BASE} rule unmark : mark(A) ==> A  rule both : mark(A) ; A ==X
        main strategy prove : (both || unmark)* claim monotone"
    ));
    let cause = cause(&spec, &spec, "mark(p) |-");
    assert!(matches!(&cause, Cause::Spec(evidence) if evidence.contains("the claim `monotone`")), "{cause}");
}
