//! The report of `pgeon test`, and its random problems.

use crate::spec;
use pgeon_gen::tools::compare::Effort;
use pgeon_gen::tools::random::Language;
use pgeon_gen::tools::testing::test_within;
use pgeon_gen::{Error, Spec};
use pgeon_runtime::{Limits, Problem};
use std::time::Duration;

fn report_within(spec: &Spec, problems: usize, limits: &Limits) -> (Result<bool, Error>, String) {
    let effort = Effort { problems, size: 3, time: Duration::MAX, seed: 0 };
    let mut text = String::new();
    let result = test_within(spec, &effort, limits, &mut |piece| {
        text += piece;
        Ok(())
    });
    (result, text)
}

fn report(text: &str, problems: usize) -> (bool, String) {
    let (result, text) = report_within(&spec(text), problems, &Limits::default());
    (result.unwrap(), text)
}

#[test]
fn a_spec_without_examples_and_semantics_does_not_pass() {
    let (passes, text) = report("import \"kt.pg\"", 10);
    assert!(!passes && text.starts_with("Nothing was tested.\nThe rules are not tested"), "{text}");
    let (passes, text) = report("import \"kt.pg\" example closed \"[]p -> p\"", 10);
    assert!(passes && text.starts_with("The rules are not tested") && text.ends_with("1 passed, 0 failed\n"), "{text}");
}

#[test]
fn what_has_no_meaning_is_named_first() {
    let (passes, text) = report(
        "import \"parts/classical.pg\" import \"parts/truth.pg\" function odd : formula -> formula
        rule strip : odd(A) ==> A main strategy prove : (boolean || strip)* claim complete",
        100,
    );
    assert!(passes && text.starts_with("The rule `strip` is not tested: `odd` has no meaning.\n"), "{text}");
    let untested = text.split("0 passed").next().unwrap();
    assert!(untested.contains("neither confirmed nor refuted") && untested.contains("tested has `odd`"), "{text}");
}

#[test]
fn undecided_problems_are_no_passes() {
    let (passes, text) = report(
        "main type formula function not : formula -> formula semantics { not(A) iff not A }
        rule grow : A ==> not(not(A)) main strategy prove : grow* claim complete",
        5,
    );
    assert!(!passes && text.starts_with("5 of 5 random problems are not tested"), "{text}");
    assert!(!text.contains("No wrong answer"), "{text}");
}

#[test]
fn a_deadline_that_leaves_tests_undone_is_an_error() {
    let (result, text) = report_within(&pgeon_gen::load("k").unwrap(), 100, &Limits::time(Duration::ZERO));
    assert!(result.unwrap_err().to_string().contains("time limit"));
    assert!(text.starts_with("Nothing was tested.\nThe time limit left no time for"), "{text}");
}

#[test]
fn a_missing_rule_for_a_compound_index_is_found() {
    let (passes, text) = report(
        "import \"parts/agents.pg\" function idle : agent -> agent
        semantics { R(idle(I), w, v) iff w = v }
        rule box_idle : [idle(_)]A ==> A
        main strategy prove : (local || box_idle || K)* claim complete",
        3000,
    );
    assert!(!passes && text.contains("It is left open") && text.contains("⟨idle("), "{text}");
}

#[test]
fn problems_have_every_symbol_and_are_well_formed() {
    for (name, special) in [("pdl", "test"), ("multimodal", "euclidean"), ("ctl", "not"), ("hybrid", "named")] {
        let spec = pgeon_gen::load(name).unwrap();
        let language = Language::shared(&[&spec]);
        let mut unused = language.symbols();
        assert!(unused.contains(&special), "{name}: {unused:?}");
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let text = language.problem(&mut rng, 5).to_string();
            assert!(Problem::sequent(&spec.signature, &text).is_ok(), "{name}: {text}");
            unused.retain(|symbol| !text.contains(symbol));
        }
        assert!(unused.is_empty(), "{name}: {unused:?}");
    }
}

#[test]
fn a_problem_is_judged_at_the_moment_that_its_marker_names() {
    for name in ["pltl", "pltlf"] {
        let (result, text) = report_within(&pgeon_gen::load(name).unwrap(), 200, &Limits::default());
        assert!(result.unwrap() && text.contains("No wrong answer") && !text.contains("is not tested"), "{text}");
    }
    let (passes, text) =
        report("import \"pltl.pg\" rule no_yesterday : at_start ; Y ⊥ ==X claim complete semantics {}", 200);
    assert!(!passes && text.contains("It is left open"), "{text}");
}
