//! Each calculus as the interpreter builds it, against its compiled form.

use crate::prover::Prover;
use crate::seeded;
use pgeon_gen::tools::random::Language;
use pgeon_runtime::Engine;

#[test]
fn an_interpreted_calculus_answers_as_the_compiled_one() {
    let (mut compared, mut closed) = (0, 0);
    for entry in pgeon_library::ALL {
        let (compiled, mut rng) = (Prover::new(entry.name), seeded(42));
        let calculus = pgeon_gen::interpret::calculus(&compiled.spec).unwrap();
        let interpreted = Prover { calculus, spec: pgeon_gen::load(entry.spec).unwrap() };
        let names = |prover: &Prover| prover.calculus.rules.iter().map(|rule| rule.name).collect::<Vec<_>>();
        assert_eq!(names(&interpreted), names(&compiled));
        for example in &compiled.spec.examples {
            assert_eq!(interpreted.closes(&example.problem), example.closed, "{}: {}", entry.name, example.problem);
        }
        let language = Language::shared(&[&compiled.spec]);
        for round in 0..if crate::engines::is_random_tested(entry.name) { 24 } else { 0 } {
            let (text, engine) =
                (language.problem(&mut rng, 3 + round % 6).to_string(), (round % 8 == 0).then_some(Engine::Streams));
            if let (Some(one), Some(other)) = (compiled.attempt(&text, engine), interpreted.attempt(&text, engine)) {
                assert_eq!(one, other, "{} on {text}", entry.name);
                (compared, closed) = (compared + 1, closed + usize::from(one));
            }
        }
    }
    assert!(compared > 1500 && closed > 150, "{closed} closed of {compared}");
}
