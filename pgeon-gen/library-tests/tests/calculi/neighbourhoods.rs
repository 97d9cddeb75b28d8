//! The non-normal logics, against a search for valuations of their boxes.

use crate::formula::{Formula, assert_both, random};
use crate::prover::Prover;
use crate::seeded;

fn not(formula: &Formula) -> Formula {
    Formula::Unary("~", formula.clone().into())
}

fn and(left: Formula, right: Formula) -> Formula {
    Formula::Binary("&", left.into(), right.into())
}

/// The value of a formula, where `leaf` gives that of an atom or a box.
fn value(formula: &Formula, leaf: &mut dyn FnMut(&Formula) -> bool) -> bool {
    match formula {
        Formula::Constant(value) => *value,
        Formula::Unary("~", inner) => !value(inner, leaf),
        Formula::Binary(sign, left, right) => match (*sign, value(left, leaf), value(right, leaf)) {
            ("&", a, b) => a && b,
            ("|", a, b) => a || b,
            ("->", a, b) => !a || b,
            (_, a, b) => a == b,
        },
        _ => leaf(formula),
    }
}

/// A valuation will do unless a false box follows from true ones by the axioms.
fn is_satisfiable(formula: &Formula, axioms: &str) -> bool {
    let mut leaves: Vec<Formula> = Vec::new();
    value(formula, &mut |leaf| {
        leaves.extend((!leaves.contains(leaf)).then(|| leaf.clone()));
        true
    });
    (0..1usize << leaves.len()).any(|row| {
        let is_true = |leaf: &Formula| row >> leaves.iter().position(|it| it == leaf).unwrap() & 1 == 1;
        let boxes = |wanted: bool| -> Vec<Formula> {
            let body = |leaf: &Formula| if let Formula::Unary(_, body) = leaf { Some((**body).clone()) } else { None };
            leaves.iter().filter(|leaf| is_true(leaf) == wanted).filter_map(body).collect()
        };
        let held = boxes(true);
        let is_allowed =
            |set: &usize| [axioms.contains('n'), true, axioms.contains('c')][set.count_ones().min(2) as usize];
        value(formula, &mut |leaf| is_true(leaf))
            && (0..1usize << held.len()).filter(is_allowed).all(|set| {
                let members = held.iter().enumerate().filter(|it| set >> it.0 & 1 == 1);
                let meet = members.fold(Formula::Constant(true), |all, it| and(all, it.1.clone()));
                boxes(false).into_iter().all(|failed| {
                    is_satisfiable(&and(meet.clone(), not(&failed)), axioms)
                        || !axioms.contains('m') && is_satisfiable(&and(not(&meet), failed), axioms)
                })
            })
    })
}

#[test]
fn each_combination_of_axioms_has_its_theorems() {
    for name in ["e", "em", "ec", "en", "emcn"] {
        let (prover, mut rng, mut answers) = (Prover::new(name), seeded(41), Vec::new());
        for round in 0..200 {
            let [a, b, c] = [0; 3].map(|_| Formula::Unary("[]", random(&mut rng, round % 4, 2, &["~", "[]"]).into()));
            let valid = !is_satisfiable(&and(and(a.clone(), b.clone()), not(&c)), name);
            assert_eq!(prover.closes(&format!("{a}, {b} |- {c}")), valid, "{name}: {a}, {b} |- {c}");
            answers.push(valid);
        }
        assert_both(&answers);
        for (axiom, text) in [('m', "[](p & q) |- []p"), ('c', "[]p, []q, []r |- [](p & r & q)"), ('n', "[](p -> p)")] {
            assert_eq!(prover.closes(text), name.contains(axiom), "{name}: {text}");
        }
    }
}
