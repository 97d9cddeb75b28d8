//! Modal, intuitionistic and description logics. "Open" must come with a true countermodel, and "closed" must hold
//! in all small models.

use crate::formula::{Formula, assert_both, random};
use crate::kripke::Model;
use crate::prover::Prover;
use crate::seeded;
use pgeon_runtime::{Answer, Limits, Options, Problem};
use std::path::Path;

const MODAL: [&str; 3] = ["~", "[]", "<>"];
const LOGICS: [(&str, &str); 18] = [
    ("k", ""),
    ("kd", "D"),
    ("kt", "T"),
    ("kb", "B"),
    ("k4", "4"),
    ("k5", "5"),
    ("kdb", "DB"),
    ("ktb", "TB"),
    ("kd4", "D4"),
    ("kd5", "D5"),
    ("k45", "45"),
    ("kb4", "B4"),
    ("kd45", "D45"),
    ("s4", "T4"),
    ("s5", "T5"),
    ("gl", "I4"),
    ("s43", "T4L"),
    ("grz", "T4A"),
];

#[test]
fn modal_logics_agree_with_kripke_models() {
    for (name, frame) in LOGICS {
        let (prover, models, mut rng, mut answers) = (Prover::new(name), Model::small(frame), seeded(1), Vec::new());
        for round in 0..300 {
            let global = if round % 3 == 0 { random(&mut rng, 4, 2, &MODAL) } else { Formula::Constant(true) };
            let (premise, goal) = (random(&mut rng, 6, 2, &MODAL), random(&mut rng, 2 + round % 12, 2, &MODAL));
            let text = format!("global({global}), {premise} |- {goal}");
            let refutes =
                |model: &Model| model.holds(0, &premise) && !model.holds(0, &goal) && model.everywhere(&global);
            let mut outcome = prover.outcome(&text, None, 60_000);
            answers.push(outcome.answer == Answer::Closed);
            if outcome.answer == Answer::Closed {
                assert!(!models.iter().step_by(1 + models.len() / 1500).any(refutes), "{name} proves {text}");
            } else {
                let model = Model::of(&mut outcome);
                assert!(model.has(frame) && refutes(&model), "{name} has a wrong countermodel for {text}");
            }
        }
        assert_both(&answers);
    }
}

#[test]
fn two_calculi_for_one_logic_agree() {
    for (one, other) in [("s4", "s4-theta"), ("k", "g3k"), ("s4", "g3s4"), ("k", "emcn"), ("s5", "labelled")] {
        let (one, other, mut rng) = (Prover::new(one), Prover::new(other), seeded(2));
        let answers: Vec<bool> = (0..400)
            .map(|_| format!("{} |- {}", random(&mut rng, 5, 2, &MODAL), random(&mut rng, 6, 2, &MODAL)))
            .map(|text| Some(one.closes(&text)).filter(|&closed| closed == other.closes(&text)).expect(&text))
            .collect();
        assert_both(&answers);
    }
}

/// Gödel's translation into S4.
fn boxed(formula: &Formula) -> Formula {
    let necessary = |inner: Formula| Formula::Unary("[]", inner.into());
    match formula {
        Formula::Atom(_) | Formula::Constant(_) => necessary(formula.clone()),
        Formula::Unary(sign, inner) => necessary(Formula::Unary(sign, boxed(inner).into())),
        Formula::Binary(sign, left, right) => necessary(Formula::Binary(sign, boxed(left).into(), boxed(right).into())),
    }
}

#[test]
fn intuitionistic_calculi_agree_with_s4_and_with_their_countermodels() {
    let (ipc, g4ip, s4, mut rng, mut answers) =
        (Prover::new("ipc"), Prover::new("g4ip"), Prover::new("s4"), seeded(3), Vec::new());
    for round in 0..600 {
        let formula = random(&mut rng, 2 + round % 12, 3, &["~"]);
        let (text, valid) = (formula.to_string(), s4.closes(&boxed(&formula).to_string()));
        assert_eq!((ipc.closes(&text), g4ip.closes(&text)), (valid, valid), "{text}");
        assert_eq!(ipc.closes(&format!("{text} |-")), g4ip.closes(&format!("{text} |-")), "{text}");
        if !valid {
            let model = Model::of(&mut ipc.outcome(&text, None, 60_000));
            assert!(model.has("T4") && !model.holds(0, &boxed(&formula)), "{text}");
        }
        answers.push(valid);
    }
    assert_both(&answers);
}

/// A concept as a formula of K: the role `r` leads to the successors that have the atom `r`, and `s` to the others.
fn in_k(formula: &Formula) -> String {
    match formula {
        Formula::Unary("~", inner) => format!("~{}", in_k(inner)),
        Formula::Unary(sign, inner) => {
            let role = if sign.contains('r') { "r" } else { "~r" };
            if sign.starts_with('[') {
                format!("[]({role} -> {})", in_k(inner))
            } else {
                format!("<>({role} & {})", in_k(inner))
            }
        }
        Formula::Binary(sign, left, right) => format!("({} {sign} {})", in_k(left), in_k(right)),
        _ => formula.to_string(),
    }
}

#[test]
fn alc_agrees_with_its_translation_into_k() {
    let (alc, k, mut rng, mut answers) = (Prover::new("alc"), Prover::new("k"), seeded(4), Vec::new());
    for _ in 0..500 {
        let [a, b, c, d] = [2, 4, 6, 5].map(|size| random(&mut rng, size, 2, &["~", "[r]", "<r>", "[s]", "<s>"]));
        let valid = k.closes(&format!("global({} -> {}) |- {} -> {}", in_k(&a), in_k(&b), in_k(&c), in_k(&d)));
        assert_eq!(alc.closes(&format!("{a} [= {b} |- {c} [= {d}")), valid, "{a} [= {b} |- {c} [= {d}");
        answers.push(valid);
    }
    assert_both(&answers);
}

/// A formula of the reader's, before any rewriting.
fn read_back(terms: &pgeon_runtime::term::Terms, term: pgeon_runtime::term::Term) -> Formula {
    let (name, arg) =
        (terms.symbol(terms.head(term)).name.as_str(), |place: usize| read_back(terms, terms.args(term)[place]).into());
    let signs =
        [("not", "~"), ("box", "[]"), ("dia", "<>"), ("and", "&"), ("or", "|"), ("implies", "->"), ("iff", "<->")];
    match (signs.iter().find(|sign| sign.0 == name), terms.args(term).len()) {
        _ if terms.is_atom(term) => Formula::Atom(name.to_string()),
        (Some(sign), 1) => Formula::Unary(sign.1, arg(0)),
        (Some(sign), _) => Formula::Binary(sign.1, arg(0), arg(1)),
        (None, _) => Formula::Constant(name == "true"),
    }
}

/// With `QMLTP` set to a folder of that library's propositional problems, those are checked as well.
#[test]
fn countermodels_of_problem_files_are_true() {
    let own = [Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/problems/mckinsey.p")];
    let more = std::env::var_os("QMLTP").map(|folder| pgeon_runtime::files::problem_files(folder.as_ref()).unwrap());
    let mut checked = 0;
    for (name, frame) in LOGICS {
        let prover = Prover::new(name);
        for path in own.iter().chain(more.iter().flatten()) {
            let problem = Problem::read(&prover.spec.signature, path, &Limits::default()).unwrap();
            let formulas: Vec<Formula> = problem.formulas.iter().map(|&term| read_back(&problem.terms, term)).collect();
            let mut outcome = prover.run(problem, &path.display().to_string(), Options::default());
            if outcome.answer == Answer::Open {
                let model = Model::of(&mut outcome);
                assert!(
                    model.has(frame) && formulas.iter().all(|formula| model.holds(0, formula)),
                    "{name} on {}",
                    path.display()
                );
                checked += 1;
            }
        }
    }
    assert!(checked >= 15);
}
