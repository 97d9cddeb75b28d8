//! Calculi in the syntax of sequents, and one with blocking conditions.

use crate::formula::{assert_both, random};
use crate::prover::Prover;
use crate::seeded;
use pgeon_runtime::Format;

#[test]
fn they_agree_with_the_library() {
    for (one, other, unary) in [("g4", "ipc", &["~"][..]), ("blocking", "s4", &["~", "[]", "<>"])] {
        let (one, other, mut rng, mut answers) = (Prover::new(one), Prover::new(other), seeded(44), Vec::new());
        for round in 0..200 {
            let (premise, goal) = (random(&mut rng, 3, 2, unary), random(&mut rng, 4, 2, unary));
            let text = if round % 5 == 0 { format!("{premise}, {goal} |-") } else { format!("{premise} |- {goal}") };
            if let Some(closed) = one.attempt(&text, None) {
                assert_eq!(closed, other.closes(&text), "{}: {text}", one.spec.name);
                answers.push(closed);
            }
        }
        assert!(answers.len() > 100, "{}", one.spec.name);
        assert_both(&answers);
    }
    assert!(!Prover::new("blocking").closes("[]<>p |- q"));
}

#[test]
fn several_conclusions_are_alternatives() {
    let prover = Prover::new("g3k");
    assert!(prover.closes("p | q |- q, p") && !prover.closes("[](p | q) |- []p, []q"));
}

#[test]
fn a_proof_is_drawn_with_its_root_at_the_bottom() {
    let prover = Prover::new("g3k");
    let mut outcome = prover.outcome("[](p & q) |- []p", None, 60_000);
    let text = outcome.render(Format::Text, "x");
    let sequents: Vec<&str> = text.lines().filter(|line| line.contains('⊢')).map(str::trim).collect();
    assert_eq!(sequents, ["p, q ⊢ p", "p ∧ q ⊢ p", "□(p ∧ q) ⊢ □p"]);
    assert_eq!(outcome.render(Format::Latex, "x").matches("\\vdash").count(), 3);
    assert!(outcome.render(Format::Html, "x").contains("p ∧ q ⊢ p"));
}
