//! However a logic is written, it gets the library's answers from the learning engine, with true evidence.

use crate::formula::{assert_both, random};
use crate::kripke::Model;
use crate::prover::Prover;
use crate::seeded;
use pgeon_runtime::{Answer, Engine, Format, Limits, Problem};

fn presentations() -> impl Iterator<Item = (Prover, Prover)> {
    let logic =
        |name: &'static str| name.strip_prefix("labelled-").or(name.strip_prefix("sequent-"))?.split('-').next();
    pgeon_library::ALL.iter().filter_map(move |it| Some((Prover::new(logic(it.name)?), Prover::new(it.name))))
}

#[test]
fn every_presentation_agrees_with_the_library_and_with_kripke_models() {
    for (library, other) in presentations() {
        let (name, mut rng, mut answers) = (&other.spec.name, seeded(16), Vec::new());
        let frame = [("kt", "T"), ("kd", "D"), ("k4", "4"), ("s4", "T4"), ("kb", "B"), ("s5", "T5")];
        let frame = frame.iter().find(|it| it.0 == library.spec.name).map_or("", |it| it.1);
        for round in 0..150 {
            let [premise, goal] =
                [4 + round % 9, 3 + round % 8].map(|size| random(&mut rng, size, 2, &["~", "[]", "<>", "[]"]));
            let text = format!("{premise} |- {goal}");
            let (closed, mut outcome) = (library.closes(&text), other.outcome(&text, None, 60_000));
            assert_eq!(outcome.answer, if closed { Answer::Closed } else { Answer::Open }, "{name}: {text}");
            answers.push(closed);
            assert_eq!(outcome.engine, Engine::Learning, "{name}: {text}");
            assert!(!outcome.render(Format::Text, "x").contains("cannot be shown"), "{name}: {text}");
            if !closed {
                let model = Model::of(&mut outcome);
                assert!(model.has(frame) && model.holds(0, &premise) && !model.holds(0, &goal), "{name}: {text}");
            }
        }
        assert_both(&answers);
    }
}

/// Each level has two successors, which a search without lemmas about all labels or all contexts would repeat.
#[test]
fn no_presentation_repeats_the_work_of_one_world_in_another() {
    let tree =
        |leaf: &str| (0..24).fold(leaf.to_string(), |inner, level| format!("(<>p{level} & <>~p{level} & []{inner})"));
    for (_, other) in presentations().filter(|(library, _)| library.spec.name == "k") {
        for (leaf, answer) in [("q", Answer::Open), ("(q & ~q)", Answer::Closed)] {
            let outcome = other.outcome(&format!("{} |-", tree(leaf)), None, 60_000);
            assert!(outcome.answer == answer && outcome.statistics.branches < 200, "{}", other.spec.name);
        }
    }
}

#[test]
fn a_problem_that_a_law_does_not_expect_still_gets_its_answer() {
    let answer = |name: &str, text: &str| {
        let prover = Prover::new(name);
        let problem = Problem::parse(&prover.spec.signature, text, "x.pgp".as_ref(), &Limits::default()).unwrap();
        prover.run(problem, text, Default::default()).answer
    };
    // No tail takes `odd`, so no rule with two contexts applies.
    assert_eq!(answer("sequent-k-11", "L(and(p, q)) ; R(p)"), Answer::Closed);
    assert_eq!(answer("sequent-k-11", "L(and(p, q)) ; R(p) ; odd"), Answer::Open);
    assert_eq!(answer("labelled-k-0", "at(u, box(p)) ; no(v, p) ; e(u, v) ; e(v, u)"), Answer::Closed);
    assert_eq!(answer("labelled-k-0", "at(u, box(p)) ; no(v, p) ; no(u, box(q))"), Answer::Open);
    assert_eq!(answer("labelled-k-0", "at(root, box(p(root))) ; no(root, box(p(root)))"), Answer::Closed);
}
