//! Models as certificates, rules against their semantics, and calculi that are derived from one.

use crate::formula::{assert_both, random};
use crate::kripke::Model;
use crate::prover::Prover;
use crate::seeded;
use pgeon_gen::tools::soundness::{self, Verdict};
use pgeon_gen::tools::{mutants, random::Language};
use pgeon_gen::verify::verify;
use pgeon_runtime::models::Question;
use pgeon_runtime::semantics::Claim;
use pgeon_runtime::{Answer, Countermodel, Format, Options, Status};

const MODAL: [&str; 3] = ["~", "[]", "<>"];

fn library() -> impl Iterator<Item = Prover> {
    let is_own = |name: &str| pgeon_gen::syntax::LIBRARY.iter().any(|entry| entry.0 == format!("{name}.pg"));
    pgeon_library::ALL.iter().filter(move |entry| is_own(entry.name)).map(|entry| Prover::new(entry.name))
}

fn unsound(spec: &pgeon_gen::Spec) -> Vec<(String, Verdict)> {
    let verdicts = soundness::test(spec, spec.signature.semantics.as_ref().unwrap()).into_iter();
    verdicts.filter(|it| it.1 != Verdict::Sound).map(|it| (it.0.name.clone(), it.1)).collect()
}

#[test]
fn every_rule_of_the_library_is_sound() {
    for prover in library() {
        match prover.spec.signature.semantics {
            Some(_) => assert_eq!(unsound(&prover.spec), [], "{}", prover.spec.name),
            None => assert!(["mall", "fairness"].contains(&prover.spec.name.as_str()), "{}", prover.spec.name),
        }
    }
}

/// Without a request for evidence, no small model is looked for first, so this tests the reading of open branches.
#[test]
fn the_open_branches_of_the_library_are_models() {
    for prover in library().filter(|it| {
        it.spec.signature.semantics.is_some()
            && !crate::engines::is_quantified(&it.spec)
            && !["g3c", "lc", "s43", "e", "hybrid"].contains(&it.spec.name.as_str())
    }) {
        let (language, mut rng, mut count) = (Language::shared(&[&prover.spec]), seeded(31), 0);
        for round in 0..150 {
            let text = language.problem(&mut rng, 2 + round % 7).to_string();
            let outcome = prover.calculus.prove(prover.problem(&text), &Options::default()).unwrap();
            let is_checked = matches!(outcome.model(), Countermodel::Checked { is_searched: false, .. });
            let is_fine = is_checked || matches!(outcome.model(), Countermodel::None | Countermodel::Unchecked(_));
            assert!(is_fine, "{} on {text}: {:?}", prover.spec.name, outcome.explanation());
            count += usize::from(matches!(outcome.model(), Countermodel::Checked { .. }));
        }
        assert!(count > 30, "{}: {count}", prover.spec.name);
    }
}

#[test]
fn the_finder_agrees_with_brute_force() {
    for (name, frame) in [("k", ""), ("kd45", "D45"), ("gl", "I4"), ("ktb", "TB")] {
        let (prover, models, mut rng, mut answers) = (Prover::new(name), Model::small(frame), seeded(32), Vec::new());
        for _ in 0..60 {
            let formulas = [0; 3].map(|_| random(&mut rng, 5, 1, &MODAL));
            let (problem, signature) = (
                prover.problem(&format!("{}, {}, {} |-", formulas[0], formulas[1], formulas[2])),
                &prover.spec.signature,
            );
            let (semantics, claims) = (signature.semantics.as_ref().unwrap(), Claim::of_problem(&problem));
            let found =
                Question { signature, semantics, terms: &problem.terms, claims: &claims }.small_model(1..=3, 1 << 24);
            let smallest = models.iter().find(|model| formulas.iter().all(|formula| model.holds(0, formula)));
            assert_eq!(
                found.unwrap().map(|it| it.sizes[0] as usize),
                smallest.map(|it| it.sees.len()),
                "{name}: {}",
                problem.text.unwrap()
            );
            answers.push(smallest.is_some());
        }
        assert_both(&answers);
    }
}

#[test]
fn a_model_is_rejected_if_tampered_with_or_taken_elsewhere() {
    let (k, text) = (Prover::new("k"), "<>(p & []false), <>(q & <>p), []~(p & q), ~p, ~q |- <><>q");
    let certificate = Prover::certificate(&k.outcome(text, None, 60_000));
    let reason = |prover: &Prover, text: &str, certificate: &str| {
        verify(&prover.spec, prover.problem(text), certificate).map_err(|it| it.reason)
    };
    assert_eq!(reason(&k, text, &certificate).unwrap().model.unwrap()[0], 3);
    let (head, model) = certificate.split_once("model\n").unwrap();
    for line in model.lines() {
        assert!(
            reason(&k, text, &format!("{head}model\n{}", model.replacen(&format!("{line}\n"), "", 1))).is_err(),
            "{line}"
        );
    }
    for (line, fault) in [
        ("relation \"R\" 0 | 3", "not in its domain"),
        ("relation \"R\" | 0", "wrong number"),
        ("relation \"S\" 0 | 0", "no relation"),
        ("domain \"world\" 9", "one size"),
        ("domain \"\" 0", "empty"),
        ("value 0 | 0 | 1", "says what this symbol means"),
        ("value 2 | 0 | 2", "no such value"),
        ("value 2 | 0 | 1", "`¬p` does not hold"),
        ("apply \"K\" 0", "no line of a model"),
    ] {
        let found = reason(&k, text, &certificate.replace("qed", &format!("{line}\nqed"))).unwrap_err();
        assert!(found.contains(fault), "{line}: {found}");
    }
    assert!(reason(&k, &text.replace("<><>q", "<>q"), &certificate).unwrap_err().contains("another problem"));
    assert!(reason(&Prover::new("kd"), text, &certificate).unwrap_err().contains("`serial`"));
    assert!(reason(&Prover::new("on-the-library"), text, &certificate).unwrap_err().contains("no semantics"));
}

#[test]
fn a_model_that_fails_is_no_answer() {
    let prover = Prover::new("forgetful");
    for countermodel in [false, true] {
        let run = |text: &str| {
            prover.calculus.prove(prover.problem(text), &Options { countermodel, ..Options::default() }).unwrap()
        };
        let outcome = run("<>(p | q), []~p |- <>q");
        assert_eq!(outcome.status(), Status::GaveUp);
        assert_eq!(
            outcome.explanation().unwrap(),
            "the calculus is incomplete: its open branch does not make `p ∨ q` true"
        );
        assert_eq!(run("<>(p | q) |- <>q").status(), Status::CounterSatisfiable);
    }
}

#[test]
fn a_jump_that_is_hidden_makes_no_non_theorem() {
    let prover = Prover::new("shadowed");
    assert_eq!(prover.outcome("red(p), blue(q & ~q) |-", None, 60_000).status(), Status::GaveUp);
    assert_eq!(prover.outcome("red(p), blue(q) |-", None, 60_000).status(), Status::Satisfiable);
}

#[test]
fn a_skolem_term_depends_on_its_label() {
    let prover = Prover::new("free-labels");
    assert!(prover.closes("ex x. []p(x) |- [](ex x. p(x))"));
    assert_ne!(prover.outcome("[](ex x. p(x)) |- ex x. []p(x)", None, 200).answer, Answer::Closed);
}

#[test]
fn models_are_small_and_name_their_parts() {
    let shown = |name: &str, text: &str| Prover::new(name).outcome(text, None, 60_000).render(Format::Text, "x");
    assert!(shown("alc", "[r]false, a, <s>~a |- a [= b").contains("w0 {a} -s-> w1\n  w1 {}\n"));
    assert!(shown("fol", "p(b), ~p(f(b)) |-").contains("domain of term: {d1, d2}\n  b = d"));
    assert!(shown("l3", "p | ~p").contains("p = ½"));
    let tree = (0..30).fold("q".to_string(), |inner, _| format!("(<>p & <>~p & []{inner})"));
    assert_eq!(Prover::new("k").outcome(&format!("{tree} |-"), None, 60_000).countermodel().unwrap().worlds.len(), 2);
}

#[test]
fn the_unsound_mutants_of_a_calculus_are_named() {
    let (mut named, original) = (Vec::new(), Prover::new("ipc").spec);
    for mutant in mutants::all(&original).into_iter().filter(|mutant| mutant.rule == "right_implies") {
        let Ok(spec) = pgeon_gen::parse("mutant", &mutant.text) else { continue };
        for (rule, verdict) in unsound(&spec) {
            assert!(rule == "right_implies" && matches!(verdict, Verdict::Unsound(why) if why.contains("w0 {")));
            named.push(mutant.kind);
        }
    }
    assert!(named.contains(&"swap a sign") && named.contains(&"carry a tail") && !named.contains(&"drop a conclusion"));
}

#[test]
fn derived_calculi_are_sound_and_agree_with_the_library() {
    for entry in pgeon_library::ALL.iter().filter(|entry| entry.name.starts_with("derived-")) {
        let (derived, own) = (Prover::new(entry.name), Prover::new(&entry.name["derived-".len()..]));
        assert_eq!((unsound(&derived.spec), derived.spec.report.diagnostics.len()), (vec![], 0), "{}", entry.name);
        let (language, mut rng, mut answers) = (Language::shared(&[&own.spec, &derived.spec]), seeded(33), Vec::new());
        assert!(language.left_out().is_empty(), "{:?}", language.left_out());
        for round in 0..200 {
            let text = language.problem(&mut rng, 2 + round % 6).to_string();
            if let Some(both) = own.attempt(&text, None).zip(derived.attempt(&text, None)) {
                assert_eq!(both.0, both.1, "{}: {text}", entry.name);
                answers.push(both.0);
            }
        }
        assert!(answers.len() > 100, "{}", entry.name);
        assert_both(&answers);
    }
}
