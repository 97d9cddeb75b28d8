//! Certificates and specs that would keep the checker busy for ever, and the limits that a caller sets.

use crate::calculi::parse;
use crate::written::Written;
use pgeon_gen::verify::{Unverified, verify, verify_within};
use pgeon_gen::{Spec, load};
use pgeon_runtime::{Limits, Problem, Stop};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

/// A term with this many levels, each of which has the one below twice, is too large to write out.
const LEVELS: u32 = 80;

/// The lines that declare such a term from the symbol `join` and the term `first`, which is the last so far.
fn doubling(join: u32, first: u32) -> String {
    (first..first + LEVELS).map(|below| format!("term {} | {join} | {below} {below}\n", below + 1)).collect()
}

fn reason(spec: &Spec, problem: &str, certificate: &str) -> String {
    verify(spec, Problem::sequent(&spec.signature, problem).unwrap(), certificate).unwrap_err().reason
}

#[test]
fn an_induction_visits_a_shared_part_once() {
    let spec = parse(
        "beside",
        "main type formula
        function next : formula -> formula
        function both until : formula formula -> formula
        rule until : until(A, B) ==> B | both(A, A) ; next(until(A, B))
        main strategy prove : until*
        claim eventuality(until)",
    );
    let (shared, eventuality) = (1 + LEVELS, 2 + LEVELS);
    let certificate = format!(
        "pgeon-certificate 3\natom \"p\" 0 | 0 |\nconnective \"both\" 1\nconnective \"until\" 2\nnew \"z\" 3 | 0 |\n\
        term 0 | 3 |\nterm 1 | 0 |\nproblem 1\nclauses\n{}term {eventuality} | 2 | {shared} 1\n\
        hypothesis 0 | 0 |\ninduction \"until\" 1 | {eventuality} | 0 | 0 0 0\nqed",
        doubling(1, 1)
    );
    assert!(reason(&spec, "p |-", &certificate).contains("does not close its case"));
}

#[test]
fn a_renaming_visits_a_shared_part_once() {
    let spec = parse(
        "nested",
        "main type formula type world
        function at : world -> formula
        function both : formula formula -> formula
        function stop : -> formula
        rule stop : stop ==X
        rule grow : both(at(W), at(W)) --> both(both(at(V), at(V)), both(at(V), at(W))) where { V = @constant() }
        main strategy prove : (stop || grow)*",
    );
    let shared = 2 + LEVELS;
    let certificate = format!(
        "pgeon-certificate 2\nconnective \"stop\" 0\nconnective \"both\" 1\nconnective \"at\" 2\nnew \"w\" 3 | 1 |\n\
        term 0 | 0 |\nproblem 0\nclauses\nterm 1 | 3 |\nterm 2 | 2 | 1\n{}\
        rule \"stop\" 0 | 0 {shared} | |\nrename 1 | 0 {shared} | | 0 | 1 1\nqed",
        doubling(1, 2)
    );
    assert!(reason(&spec, "stop |-", &certificate).contains("the last step does not close"));
}

#[test]
fn a_rewrite_rule_that_loops_is_named() {
    for loops in ["f(A) ==> f(f(A))", "f(A) ==> f(g(tidy(A)))", "f(A) ==> g(f(g(A)))", "f(A) ==> tidy(f(A))"] {
        let text = format!(
            "main type formula function f g tidy : formula -> formula
            rewrite tidy : tidy(A) ==> A
            rewrite endless : {loops}
            main strategy prove : id"
        );
        let spec = parse("looping", &text);
        Written::new(&spec, &["p formula"], &["f(p)"]).assert_rejected(&["tableau"], "`endless` still applies");
    }
}

#[test]
fn a_long_chain_of_rewrites_is_no_loop() {
    let spec = parse(
        "deep",
        "main type formula function f g : formula -> formula function end : -> formula
        rewrite sink : f(g(A)) ==> f(A)
        rule close : f(end) ==X
        main strategy prove : close",
    );
    let depth = 60_000;
    let problem = format!("f({}end{}) |-", "g(".repeat(depth), ")".repeat(depth));
    let certificate = "pgeon-certificate 1\nconnective \"end\" 0\nconnective \"f\" 1\nterm 0 | 0 |\nterm 1 | 1 | 0\n\
        problem 1\ntableau\napply \"close\" 0 | 1 |\nqed";
    verify(&spec, Problem::sequent(&spec.signature, &problem).unwrap(), certificate).unwrap();
}

fn stop(spec: &Spec, written: &mut Written, lines: &[&str], limits: &Limits) -> Stop {
    let certificate = written.certificate(lines);
    match verify_within(spec, written.problem.clone(), &certificate, limits) {
        Err(Unverified::Stopped { stop, .. }) => stop,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_limit_is_no_rejection() {
    let spec = load("prop").unwrap();
    let mut written = Written::new(&spec, &[], &["false"]);
    let proof = ["tableau", r#"apply "absurd" 0 | {false} |"#];
    written.assert_accepted(&proof);
    assert_eq!(stop(&spec, &mut written, &proof, &Limits::time(Duration::ZERO)), Stop::Time);
    let cancelled = Limits { cancel: Some(Arc::new(AtomicBool::new(true))), ..Limits::default() };
    assert_eq!(stop(&spec, &mut written, &proof, &cancelled), Stop::Cancelled);

    let wrong = written.certificate(&["tableau"]);
    let ample = Limits::time(Duration::from_secs(3600));
    assert!(matches!(verify_within(&spec, written.problem.clone(), &wrong, &ample), Err(Unverified::Rejected(_))));
}

#[test]
fn a_model_that_does_not_fit_the_memory_limit_is_not_evaluated() {
    let spec = load("ltl").unwrap();
    let mut written = Written::new(&spec, &["p formula"], &["eventually(p)"]);
    let limits = Limits { memory_mb: Some(1000), ..Limits::default() };
    assert_eq!(stop(&spec, &mut written, &["model", r#"domain "world" 90000000"#], &limits), Stop::Memory);
}
