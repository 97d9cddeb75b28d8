//! Problems that need saturation or the finder of finite models. Their evidence is verified, and is rejected once changed.

use crate::prover::Prover;
use crate::seeded;
use pgeon_gen::verify::verify;
use pgeon_runtime::{Answer, Countermodel};

const GROUP: &str = "all x. all y. all z. m(m(x, y), z) = m(x, m(y, z)), all x. m(e, x) = x, all x. m(i(x), x) = e";

fn certificate(prover: &Prover, problem: &str) -> Vec<String> {
    Prover::certificate(&prover.outcome(problem, None, 60_000)).lines().map(str::to_string).collect()
}

#[test]
fn laws_of_groups_are_proved_in_each_calculus_with_equality() {
    for prover in ["fol", "qk-constant", "qs5-constant"].map(Prover::new) {
        for law in ["i(m(a, b)) = m(i(b), i(a))", "i(i(a)) = a", "(all x. m(x, x) = e) -> m(a, b) = m(b, a)"] {
            assert!(prover.closes(&format!("{GROUP} |- {law}")), "{}: {law}", prover.spec.name);
        }
    }
}

#[test]
fn the_smallest_group_that_is_not_abelian_has_six_elements() {
    let (fol, problem) = (Prover::new("fol"), format!("{GROUP} |- m(a, b) = m(b, a)"));
    let outcome = fol.outcome(&problem, None, 60_000);
    assert!(matches!(outcome.model(), Countermodel::Checked { .. }));
    assert!(Prover::certificate(&outcome).contains("domain \"term\" 6"));
}

/// A word over `f` and `g` is a map of the domain to itself, and equations between words are decided here by trying all
/// pairs of maps on up to three elements.
#[test]
fn no_equation_between_words_is_proved_that_small_maps_refute() {
    let (fol, mut rng, mut answers) = (Prover::new("fol"), seeded(41), Vec::new());
    for _ in 0..150 {
        let words: [Vec<usize>; 6] = std::array::from_fn(|_| (0..rng.usize(..5)).map(|_| rng.usize(..2)).collect());
        let term =
            |word: &[usize]| word.iter().fold("x".to_string(), |inner, &it| format!("{}({inner})", ["f", "g"][it]));
        let [one, other, goal] =
            [0, 2, 4].map(|it| format!("(all x. {} = {})", term(&words[it]), term(&words[it + 1])));
        let text = format!("{one}, {other} |- {goal}");
        let Some(closed) = fol.attempt(&text, None) else { continue };
        let holds = |maps: usize, it: usize| {
            let value =
                |word: &[usize], x: usize| word.iter().fold(x, |x, &it| maps / 3usize.pow((3 * it + x) as u32) % 3);
            (0..3).all(|x| value(&words[it], x) == value(&words[it + 1], x))
        };
        assert!(!closed || (0..729).all(|maps| !holds(maps, 0) || !holds(maps, 2) || holds(maps, 4)), "{text}");
        answers.push(closed);
    }
    crate::formula::assert_both(&answers);
}

#[test]
fn a_step_with_free_variables_is_only_used_at_the_values_that_it_names() {
    let (fol, problem) = (Prover::new("fol"), format!("{GROUP} |- i(m(a, b)) = m(i(b), i(a))"));
    let good = certificate(&fol, &problem);
    let check = |lines: &[String]| verify(&fol.spec, fol.problem(&problem), &lines.join("\n"));
    assert!(good[0] == "pgeon-certificate 4" && check(&good).is_ok());
    assert!(check(&[&["pgeon-certificate 3".to_string()], &good[1..]].concat()).is_err());

    let instances: Vec<usize> = (0..good.len()).filter(|&it| good[it].starts_with("instance")).collect();
    assert!(instances.len() > 10);
    for &place in instances.iter().take(30) {
        let (step, pairs) = good[place].rsplit_once('|').unwrap();
        let backwards: Vec<&str> = pairs.split_whitespace().rev().collect();
        let mut bad = good.clone();
        bad[place] = format!("{step}|");
        assert!(check(&bad).is_err(), "{}", bad[place]);
        bad[place] = format!("{step}| {}", backwards.join(" "));
        assert!(backwards.len() > 2 || check(&bad).is_err(), "{}", bad[place]);
    }
}

/// "Everyone has someone" beside "nobody is had by everyone" closes only if the witness forgets whose it is.
#[test]
fn a_witness_beside_a_free_variable_must_take_it() {
    let (fol, problem) = (Prover::new("fol"), "all x. ex y. r(x, y) |-");
    let start = "pgeon-certificate 4\nbound 0 | 1\nterm 0 | 0 |\nbound 1 | 0\nterm 1 | 1 |\natom \"r\" 2 | 0 | 1 1\nterm 2 | 2 | 0 1\n\
        connective \"ex\" 3\nterm 3 | 3 | 2\nconnective \"all\" 4\nterm 4 | 4 | 3\nproblem 4\nschemata\nvariable \"X\" 5 | 1 |\nterm 5 | 5 |\n\
        term 6 | 2 | 5 1\nterm 7 | 3 | 6\nrule \"instance\" 0 | 4 | 7 | 5\n";
    let forgetful =
        format!("{start}new \"c\" 6 | 1 |\nterm 8 | 6 |\nterm 9 | 2 | 5 8\nrule \"witness\" 1 | 7 | 9 | 8\nqed");
    let rejected = verify(&fol.spec, fol.problem(problem), &forgetful).unwrap_err();
    assert!(rejected.line == 22 && rejected.reason.contains("free variables"), "{rejected:?}");
}

#[test]
fn a_goal_is_found_among_many_axioms_that_have_nothing_to_do_with_it() {
    let noise = (0..200).map(|it| format!("all x. all y. n{it}(x) & n{it}(y) -> n{it}(h{it}(x, y)), n{it}(c{it})"));
    let problem = format!("{}, {GROUP} |- i(i(a)) = a", noise.collect::<Vec<_>>().join(", "));
    assert_eq!(Prover::new("fol").outcome(&problem, None, 60_000).answer, Answer::Closed);
}
