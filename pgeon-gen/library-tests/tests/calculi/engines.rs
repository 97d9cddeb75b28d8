//! The engines against each other, on the library and on random specs.

use crate::prover::Prover;
use crate::seeded;
use pgeon_gen::tools::random::Language;
use pgeon_runtime::{Answer, Engine, Optimisation, Options};

/// Whether random problems make sense for a calculus. The others are made to test one thing each.
pub fn is_random_tested(name: &str) -> bool {
    let others = "features fairness replacing endless phases everything forgetful conditions shadowed on-the-library";
    !others.split(' ').any(|it| name.starts_with(it))
}

/// Whether a search may well not end in a calculus.
pub fn is_quantified(spec: &pgeon_gen::Spec) -> bool {
    spec.signature.mapping(pgeon_runtime::calculus::Input::Forall).is_some()
}

#[test]
#[ignore = "slow"]
fn engines_agree_on_every_calculus() {
    let (mut compared, mut closed) = (0, 0);
    for entry in pgeon_library::ALL.iter().filter(|entry| is_random_tested(entry.name)) {
        let (prover, mut rng) = (Prover::new(entry.name), seeded(7));
        let language = Language::shared(&[&prover.spec]);
        let runs = |engine: &Engine| {
            prover.calculus.validate(&Options { engine: Some(*engine), ..Options::default() }).is_ok()
        };
        let engines: Vec<Engine> =
            [Engine::Learning, Engine::Search, Engine::Streams, Engine::Reference].into_iter().filter(runs).collect();
        let is_slow = is_quantified(&prover.spec) || ["g3c", "hybrid", "biint", "multimodal"].contains(&entry.name);
        for round in 0..if is_slow { 12 } else { 60 } {
            let text = language.problem(&mut rng, 3 + round % 6).to_string();
            let slow = |engine: &&Engine| **engine == Engine::Reference && round % 6 > 0;
            let answers: Vec<bool> = engines
                .iter()
                .filter(|it| !slow(it))
                .filter_map(|&engine| prover.attempt(&text, Some(engine)))
                .collect();
            assert!(
                answers.iter().all(|&answer| answer == answers[0]),
                "{} on {text}: {engines:?} say {answers:?}",
                entry.name
            );
            compared += usize::from(answers.len() > 1);
            closed += usize::from(answers.len() > 1 && answers[0]);
        }
    }
    assert!(compared > 1500 && closed > 200, "{closed} closed of {compared}");
}

/// These specs claim nothing, and their `==>` rules are not even invertible.
#[test]
fn without_a_claim_learning_follows_the_streams_or_hands_over() {
    let (mut answers, mut handed_over) = (Vec::new(), 0);
    for entry in pgeon_library::ALL.iter().filter(|entry| entry.name.starts_with("replacing")) {
        let (prover, mut rng) = (Prover::new(entry.name), seeded(13));
        let language = Language::shared(&[&prover.spec]);
        for round in 0..300 {
            let text = language.problem(&mut rng, 3 + round % 5).to_string();
            let outcome = prover.outcome(&text, Some(Engine::Learning), 60_000);
            if outcome.engine == Engine::Search {
                handed_over += 1;
            } else if let Some(closed) = prover.attempt(&text, Some(Engine::Streams)) {
                assert_eq!(outcome.answer == Answer::Closed, closed, "{} on {text}", entry.name);
                answers.push(closed);
            }
        }
    }
    crate::formula::assert_both(&answers);
    assert!(handed_over > 0);
}

#[test]
fn without_a_claim_rules_that_never_stop_do_not_starve_the_others() {
    let prover = Prover::new("endless");
    let outcome = prover.outcome("count(p), or(or(q, r), or(r, q)), not(q), not(r) |-", None, 60_000);
    assert_eq!((outcome.answer, outcome.engine), (Answer::Closed, Engine::Search));
}

/// Larger problems, where caches, loops and learned clauses come into play.
#[test]
#[ignore = "slow"]
fn learning_agrees_with_search_with_and_without_each_optimisation() {
    let switches = [
        Optimisation::Cache,
        Optimisation::Cores,
        Optimisation::Activity,
        Optimisation::Phases,
        Optimisation::Trimming,
    ];
    for name in ["k", "kd4", "s4", "ktb", "gl", "k5"] {
        let (prover, mut rng) = (Prover::new(name), seeded(8));
        let mut compared = 0;
        for round in 0..150 {
            let mut formula = |size: usize| crate::formula::random(&mut rng, size, 3, &["~", "[]", "<>"]);
            let text = format!("global({}), global({}), {}, {} |-", formula(6), formula(8), formula(20), formula(20));
            let closed = prover.closes(&text);
            if let Some(by_search) = prover.attempt(&text, Some(Engine::Search)) {
                assert_eq!(by_search, closed, "{name}: {text}");
                compared += 1;
            }
            let options = Options { without: vec![switches[round % 5]], ..Options::default() };
            assert_eq!(
                prover.calculus.prove(prover.problem(&text), &options).unwrap().answer == Answer::Closed,
                closed,
                "{name}: {text}"
            );
        }
        assert!(compared >= 50, "{name}: the search engine decided only {compared} problems");
    }
}

/// Enough conflicts for restarts and for deleting clauses, inside a sub-call.
#[test]
fn pigeons_do_not_fit_in_fewer_holes() {
    let prover = Prover::new("k");
    for (pigeons, holes) in [(8, 7), (7, 7)] {
        let nests =
            (0..pigeons).map(|it| (0..holes).map(|hole| format!("p{it}_{hole}")).collect::<Vec<_>>().join(" | "));
        let pairs = (0..holes).flat_map(|hole| {
            (0..pigeons).flat_map(move |a| (0..a).map(move |b| format!("~p{a}_{hole} | ~p{b}_{hole}")))
        });
        let clauses: Vec<String> = pairs.chain(nests).map(|clause| format!("[]({clause})")).collect();
        assert_eq!(prover.closes(&format!("<>q, {} |-", clauses.join(", "))), pigeons > holes);
    }
}

#[test]
fn an_endless_first_phase_does_not_starve_its_early_states() {
    let prover = Prover::new("phases");
    let outcome = prover.outcome(&prover.spec.examples[0].problem, None, 60_000);
    let instances = outcome.statistics.rules.iter().find(|rule| rule.name == "gamma").unwrap().applications;
    assert!(outcome.answer == Answer::Closed && instances < 5000, "{instances}");
}
