//! Requirements as engineers write them: with names, comments, structured atoms, bounds and comparisons.

use crate::prover::Prover;
use crate::reading::{assert_alike, read, refusal};
use crate::seeded;
use pgeon_runtime::input::Listing;
use pgeon_runtime::{Options, Status};

fn status(prover: &Prover, text: &str) -> Status {
    prover.run(read(&prover.spec.signature, None, text).unwrap(), text, Options::default()).status()
}

#[test]
fn a_list_has_names_comments_and_headings() {
    let text = "-- the tank\n# and its valve\nsafe: G !leak -- always\nREQ-1.2: F valve.open[2]\n\
        LTLSPEC NAME calm := G(\"alarm on\" ->\n  F quiet);\nINVARSPEC Gate.shut\n|- goal: F !leak\n";
    let plain = "G ¬leak, F 'valve.open[2]', G('alarm on' → F quiet), G 'Gate.shut' |- F ¬leak";
    assert_alike("ltl", Some("nusmv"), text, plain);
    let problem = read(&Prover::new("ltl").spec.signature, None, text).unwrap();
    let names: Vec<&str> = problem.givens.iter().map(|given| given.name.as_str()).collect();
    assert_eq!(names, ["safe", "REQ-1.2", "calm", "", "goal"]);
    assert!(refusal("ltl", None, "one: p\none: q\n").message.starts_with("file:2:1: an earlier formula"));
}

#[test]
fn bounds_count_moments_from_now() {
    let (ltl, ltlf) = (Prover::new("ltl"), Prover::new("ltlf"));
    for (first, last) in [(0, 0), (0, 3), (2, 4)] {
        for moment in 0..6 {
            let is_within = (first..=last).contains(&moment);
            assert_eq!(ltl.closes(&format!("X[{moment}] p |- F[{first},{last}] p")), is_within);
            assert_eq!(ltl.closes(&format!("G[{first}..{last}] p |- X[{moment}] p")), is_within);
        }
    }
    assert!(ltlf.closes("LAST |- G[1,3] false") && ltlf.closes("LAST |- !F[1,3] true"));
}

#[test]
fn open_is_an_answer_only_where_no_comparison_could_change_it() {
    let cases = [
        ("G(mode = park), F(mode != park) |-", Status::Unsatisfiable),
        ("G(mode = park), F(mode = drive) |-", Status::GaveUp),
        ("G(mode = park -> F(level > limit + 2)) |-", Status::Satisfiable),
        ("G(a < b), F(b <= a) |-", Status::Unsatisfiable),
        ("a < b, b < c |- a < c", Status::GaveUp),
        ("G(speed > 40) |- G(\"speed >= 30\")", Status::Theorem),
        ("G('speed > 40') |- G('speed > 30')", Status::CounterSatisfiable),
        ("G(speed > 30) |- F(speed > 40)", Status::CounterSatisfiable),
        ("n > 3, n < 4 |-", Status::GaveUp),
        ("t > 3.0, t < 3.5 |-", Status::Satisfiable),
        ("next(n) > n |-", Status::GaveUp),
        ("a[i] > 0 & i = 1 & a[1] < .5 |-", Status::GaveUp),
        ("on[i] & i = 1 & !on[1] |-", Status::GaveUp),
        ("x' = 1 & X(x = 2) |-", Status::GaveUp),
        ("1 > 2 |-", Status::GaveUp),
        ("G(busy = TRUE) |- F !(busy == FALSE)", Status::Theorem),
        ("busy, busy = 0 |-", Status::GaveUp),
    ];
    let ltl = Prover::new("ltl");
    for (text, expected) in cases {
        assert_eq!(status(&ltl, text), expected, "{text}");
        let signature = &ltl.spec.signature;
        let listed = Listing::of(signature, &read(signature, None, text).unwrap()).to_string();
        assert_eq!(status(&ltl, &listed), expected, "{listed}");
    }
}

#[test]
fn comparisons_with_numbers_agree_with_arithmetic() {
    type Relation = (&'static str, fn(&i32, &i32) -> bool);
    let relations: [Relation; 6] =
        [("<", i32::lt), ("<=", i32::le), (">", i32::gt), (">=", i32::ge), ("=", i32::eq), ("!=", i32::ne)];
    let (ltl, mut rng, mut decided) = (Prover::new("ltl"), seeded(2), [0, 0]);
    for _ in 0..150 {
        let chosen: Vec<(Relation, i32, bool)> =
            (0..3).map(|_| (relations[rng.usize(..6)], rng.i32(-3..=3), rng.bool())).collect();
        let written = |((sign, _), number, is_flipped): &(Relation, i32, bool)| match is_flipped {
            true => format!("{number} {sign} x"),
            false => format!("x {sign} {number}"),
        };
        let text = format!("F({}) |-", chosen.iter().map(written).collect::<Vec<_>>().join(" & "));
        // In halves, so that the ranges between integers count too.
        let fits = |half: &i32| {
            let holds = |((_, relation), number, is_flipped): &(Relation, i32, bool)| match is_flipped {
                true => relation(&(2 * number), half),
                false => relation(half, &(2 * number)),
            };
            chosen.iter().all(holds)
        };
        let solutions: Vec<i32> = (-8..=8).filter(fits).collect();
        match status(&ltl, &text) {
            Status::Unsatisfiable => assert!(solutions.is_empty(), "{text}"),
            Status::Satisfiable => assert!(solutions.iter().any(|half| half % 2 == 0), "{text}"),
            _ => continue,
        }
        decided[usize::from(solutions.is_empty())] += 1;
    }
    assert!(decided.iter().all(|&count| count > 30), "{decided:?}");
}
