//! Each compiled calculus against the interpreter's, and against its Rust functions alone.

use crate::prover::Prover;
use crate::seeded;
use pgeon_gen::tools::random::Language;
use pgeon_runtime::Engine;
use pgeon_runtime::rules::Rule;

fn without_comments(rules: &[Rule]) -> Vec<Rule> {
    rules.iter().map(|rule| Rule { span: Default::default(), doc: Vec::new(), ..rule.clone() }).collect()
}

#[test]
fn a_compiled_calculus_has_its_rules_as_data() {
    let mut count = 0;
    for entry in pgeon_library::ALL.iter().filter(|entry| entry.compiled.is_some()) {
        let compiled = Prover::new(entry.name);
        let interpreted = pgeon_gen::interpret::prover(&compiled.spec).unwrap();
        let (own, other) = (compiled.calculus.calculus(), interpreted.calculus());
        assert_eq!(own.rules, without_comments(&other.rules), "{}", entry.name);
        assert_eq!(own.rewrites, without_comments(&other.rewrites), "{}", entry.name);
        assert_eq!(format!("{:?}", own.findings), format!("{:?}", other.findings), "{}", entry.name);
        assert_eq!(own.signature.dialects(), other.signature.dialects(), "{}", entry.name);
        count += 1;
    }
    assert!(count >= 16);
}

#[test]
fn every_form_of_a_calculus_gives_the_same_answers() {
    let (mut compared, mut closed) = (0, 0);
    for entry in pgeon_library::ALL {
        let Some(module) = entry.compiled else { continue };
        let (compiled, mut rng) = (Prover::new(entry.name), seeded(42));
        let others = [pgeon_gen::interpret::prover(&compiled.spec).unwrap(), (module.calculus)().prover().unwrap()];
        let others = others.map(|calculus| Prover { calculus, spec: compiled.spec.clone() });
        let language = Language::shared(&[&compiled.spec]);
        for other in &others {
            for example in &compiled.spec.examples {
                assert_eq!(other.closes(&example.problem), example.closed, "{}: {}", entry.name, example.problem);
            }
            for round in 0..if crate::engines::is_random_tested(entry.name) { 24 } else { 0 } {
                let text = language.problem(&mut rng, 3 + round % 6).to_string();
                let engine = (round % 8 == 0).then_some(Engine::Streams);
                if let (Some(one), Some(two)) = (compiled.attempt(&text, engine), other.attempt(&text, engine)) {
                    assert_eq!(one, two, "{} on {text}", entry.name);
                    compared += 1;
                    closed += usize::from(one);
                }
            }
        }
    }
    assert!(compared > 250 && closed > 25, "{closed} closed of {compared}");
}
