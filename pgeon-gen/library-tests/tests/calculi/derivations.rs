//! What a proof says of the problem's axioms, and evidence within limits.

use crate::prover::Prover;
use pgeon_runtime::{Engine, Format, Limits, Options, Outcome, Problem};
use std::path::Path;

fn solved<'p>(prover: &'p Prover, text: &str, engine: Option<Engine>) -> Outcome<'p> {
    let problem = Problem::parse(&prover.spec.signature, text, Path::new("it's.p"), &Limits::default()).unwrap();
    prover.run(problem, text, Options { engine, ..Options::default() })
}

#[test]
fn a_proof_names_the_axioms_that_it_used() {
    let text = "fof(rain, axiom, r). fof(idle, axiom, s | t). fof('<wet>', axiom, r => w). fof(goal, conjecture, w).";
    let prover = Prover::new("prop");
    for engine in [Engine::Learning, Engine::Search] {
        let mut outcome = solved(&prover, text, Some(engine));
        let shown = outcome.render(Format::Text, "x");
        assert!(shown.contains("[given: rain]") && shown.contains("Axioms used: rain, <wet>.\n"), "{shown}");
        let json: serde_json::Value = serde_json::from_str(&outcome.render(Format::Json, "x")).unwrap();
        assert_eq!(json["axioms"], serde_json::json!(["rain", "<wet>"]));
        assert!(outcome.render(Format::Html, "x").contains("Axioms used: rain, &lt;wet&gt;."));
        assert!(!outcome.tstp("x", &Limits::default()).contains("idle"));
    }
}

#[test]
fn evidence_beyond_the_limits_gives_way_to_a_note() {
    let atoms = || (0..3000).map(|number| format!("p{number}"));
    let chain: Vec<String> = atoms().zip(atoms().skip(1)).map(|(one, next)| format!("{one} -> {next}")).collect();
    let prover = Prover::new("prop");
    let small = Limits { memory_mb: Some(1), ..Limits::default() };
    let late = Limits::time(std::time::Duration::ZERO);
    for (goal, status) in [("p2999", "Theorem"), ("q", "CounterSatisfiable")] {
        let mut outcome = prover.outcome(&format!("p0, {} |- {goal}", chain.join(", ")), None, 60_000);
        assert!(outcome.render(Format::Text, "x").contains("SZS output end"));
        for limits in [&late, &small].into_iter().take(if goal == "q" { 1 } else { 2 }) {
            let text = outcome.render_within(Format::Text, "x", limits);
            assert!(
                text.starts_with(&format!("% SZS status {status} for x\n% The ")) && text.lines().count() == 2,
                "{text}"
            );
            let json: serde_json::Value =
                serde_json::from_str(&outcome.render_within(Format::Json, "x", limits)).unwrap();
            assert!(json["status"] == status && json["note"].as_str().unwrap().contains("cannot be shown"));
        }
    }
}

/// The search has fewer steps than pass between two looks at the clock, and reading the model off has more.
#[test]
fn a_limit_that_falls_while_a_model_is_read_leaves_the_answer() {
    let (prover, mut kept) = (Prover::new("k"), 0);
    for width in (4..120).step_by(4) {
        let diamonds: Vec<String> = (0..width).map(|number| format!("<>p{number}")).collect();
        let text = format!("{} |-", diamonds.join(", "));
        let run = |countermodel: bool| {
            let options =
                Options { limits: Limits::time(std::time::Duration::ZERO), countermodel, ..Options::default() };
            prover.calculus.prove(prover.problem(&text), &options).unwrap()
        };
        let mut with_model = run(true);
        assert_eq!(with_model.status(), run(false).status(), "{width}");
        kept += usize::from(with_model.render(Format::Text, "x").contains("the time limit came first"));
    }
    assert!(kept > 0);
}
