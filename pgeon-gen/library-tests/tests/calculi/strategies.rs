//! The order of states, as the language fixes it.

use crate::prover::Prover;
use pgeon_runtime::{Answer, Engine, Limits, Options, Stop};
use std::time::Duration;

fn states(name: &str, strategy: &str, problem: &str, count: usize) -> Vec<String> {
    let (prover, mut states) = (Prover::new(name), Vec::new());
    let options = Options { strategy: Some(strategy.to_string()), ..Options::default() };
    let visit = |state: Vec<Vec<String>>| {
        states.push(state.iter().map(|branch| branch.join("; ")).collect::<Vec<_>>().join(" | "));
        states.len() < count
    };
    prover.calculus.enumerate(prover.problem(problem), &options, visit).unwrap().unwrap();
    states
}

#[test]
fn a_rule_yields_one_state_for_each_match_oldest_first() {
    assert_eq!(states("lk", "beta", "a | b, c | d |-", 9), ["c ∨ d; a | c ∨ d; b", "a ∨ b; c | a ∨ b; d"]);
}

#[test]
fn bang_exhausts_a_rule_or_applies_it_once_to_each_match() {
    let wide = |a: &str, b: &str| format!("wide({a}, p, p, p, p, p, p, {b})");
    assert_eq!(
        states("features", "two", &format!("{}, {}", wide("a", "b"), wide("c", "d")), 9),
        ["a; c | a; d | b; c | b; d"]
    );
    assert_eq!(states("features", "two", "p |-", 9), [""; 0]);
    assert_eq!(
        states("features", "once", "for x. Some(x), Some(none)", 9),
        ["for x. Some(x); Some(none); Some(import)"]
    );
    assert_eq!(states("features", "joined", &wide("a", "crate(a)"), 9), [""]);
}

#[test]
fn a_rule_applies_again_after_a_jump_has_unwrapped_the_branch() {
    assert_eq!(states("unwrapping", "twice", "box(p), box(box(p))", 9), ["p; box(p); mark; box(mark)"]);
}

#[test]
fn terms_come_smallest_first() {
    let last: Vec<String> = states("features", "terms", "for x. r(x, x) |-", 5)
        .iter()
        .map(|it| it.rsplit("; ").next().unwrap().to_string())
        .collect();
    assert_eq!(last[..3], ["r(none, none)", "r(import, import)", "r(s(none), s(none))"]);
}

#[test]
fn binders_are_compared_up_to_renaming_and_never_capture() {
    assert_eq!(states("features", "rest", "for x. Some(x), input y. Some(y)", 9), [""]);
    assert_eq!(
        states("features", "rest", "for x. for y. Ok(Some(x), Some(y)) |-", 9),
        ["for x. for y. Ok(Some(y), Some(x))"]
    );
    assert_eq!(states("features", "rest", "input x. for y. Some(y) |-", 9), ["for y. Some(y)"]);
    assert_eq!(states("features", "rest", "input x. Some(x) |-", 9), [""; 0]);
}

#[test]
fn the_fair_strategy_closes_where_the_depth_first_one_runs_on() {
    let prover = Prover::new("fairness");
    for (strategy, millis, expected) in
        [("fair", 60_000, Answer::Closed), ("depth_first", 200, Answer::Stopped(Stop::Time))]
    {
        let limits = Limits::time(Duration::from_millis(millis));
        let options = Options {
            engine: Some(Engine::Reference),
            strategy: Some(strategy.to_string()),
            limits,
            ..Options::default()
        };
        assert_eq!(prover.run(prover.problem(&prover.spec.examples[0].problem), strategy, options).answer, expected);
    }
}

#[test]
fn conditions_and_wide_rules_yield_what_they_say() {
    let yields = |strategy: &str, problem: &str| states("conditions", strategy, problem, 20);
    assert_eq!(yields("parts", "mark(both(wrap(p), wrap(wrap(q)))), wrap(r)").len(), 3);
    assert_eq!(yields("of_problem", "done, wrap(both(p, q))"), ["wrap(both(p, q)); p"]);
    assert_eq!(
        yields("lonely", "node(a), node(b), edge(a, b), edge(b, b)"),
        ["node(a); edge(a, b); edge(b, b); found(b)"]
    );
    assert_eq!(yields("inside", "mark(p), wrap(q), wrap(both(q, p))"), ["wrap(q); done"]);
    assert!(yields("witness", "edge(a, b)")[0].ends_with("(a))"));
    assert_eq!(yields("join", "done, mark(p), mark(q)"), ["both(p, both(q, done))"]);
    assert_eq!(yields("spread", "done, mark(p), mark(q)"), ["p; wrap(q) | q; wrap(p) | done"]);
    assert_eq!(yields("spread", "done |-"), [""; 0]);
}
