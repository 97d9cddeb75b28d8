//! Definitions and assertions in `alc`.

use crate::formula::{assert_both, random};
use crate::prover::Prover;
use crate::reading::{assert_alike, refusal};
use crate::seeded;

#[test]
fn each_way_to_write_a_statement_reads_the_same() {
    let cases = [
        ("A ≡ B ⊓ C, (B ≐ Thing) |- (A ≡ B) ⊔ owl:Nothing", "⊤ ⊑ (A ↔ B ⊓ C), ⊤ ⊑ (B ↔ ⊤) |- (A ↔ B) ⊔ ⊥"),
        (
            "Owl(olga), ¬∃eats.Mouse(olga), (A ⊔ B)(x) |- Thing(y)",
            "olga : Owl, olga : ¬∃eats.Mouse, x : A ⊔ B |- y : ⊤",
        ),
        ("eats(a, b), (b, a) : fears |- A(a) ≡ A(b)", "⟨a, b⟩ : eats, ⟨b, a⟩ : fears |- (a : A) ↔ (b : A)"),
        ("A ⊑ B\n(∃r.A)(a)\nr(a, b)\n", "A ⊑ B, a : ∃r.A, ⟨a, b⟩ : r |-"),
    ];
    for (typed, plain) in cases {
        assert_alike("alc", None, typed, plain);
    }
    for mixed in ["A ⊓ B(a)", "∃r.(a : A)", "A(a) ⊑ B", "∃r.s(a, b)", "global(A(a)) |-"] {
        assert!(refusal("alc", None, mixed).message.contains("assertion"), "{mixed}");
    }
}

#[test]
fn a_knowledge_base_answers_queries() {
    let alc = Prover::new("alc");
    // Jocasta has a child who is a patricide, and has a child who is none, though which child is not known.
    let oedipus =
        "child(jo, oed), child(jo, poly), child(oed, poly), child(poly, ther), Patricide(oed), ¬Patricide(ther)";
    assert!(alc.closes(&format!("{oedipus} |- ∃child.(Patricide ⊓ ∃child.¬Patricide)(jo)")));
    assert!(!alc.closes(&format!("{oedipus} |- Patricide(poly)")));
    assert!(alc.closes("Cyclist ≡ Human ⊓ ∃rides.Bike |- Cyclist ⊑ Human"));
    assert!(alc.closes("Thing ⊑ ∀owns.Pet, owns(al, rex) |- Pet(rex)"));
    assert!(alc.closes("r(a, b) |- r(a, b)") && !alc.closes("r(a, b) |- r(b, a)"));
}

/// Hybrid logic says the same with nominals, and has other rules.
#[test]
fn assertions_agree_with_hybrid_logic() {
    let (alc, hybrid, mut rng, mut answers) = (Prover::new("alc"), Prover::new("hybrid"), seeded(3), Vec::new());
    for _ in 0..120 {
        let concept = |rng: &mut fastrand::Rng, size| random(rng, size, 2, &["~", "[]", "<>"]).to_string();
        let individual = |rng: &mut fastrand::Rng| ["i", "j", "k"][rng.usize(..3)];
        let axiom = concept(&mut rng, 2);
        let (mut described, mut named) = (vec![format!("true [= {axiom}")], vec![format!("[U]({axiom})")]);
        for _ in 0..2 {
            let (from, to, of, what) =
                (individual(&mut rng), individual(&mut rng), individual(&mut rng), concept(&mut rng, 3));
            described.extend([format!("r({from}, {to})"), format!("({what})({of})")]);
            named.extend([format!("@{from}.<>#{to}"), format!("@{of}.({what})")]);
        }
        let described = described.join(", ").replace("[]", "[r]").replace("<>", "<r>") + " |-";
        let closes = alc.closes(&described);
        if let Some(expected) = hybrid.attempt(&(named.join(", ") + " |-"), None) {
            assert_eq!(closes, expected, "{described}");
            answers.push(closes);
        }
    }
    assert!(answers.len() > 20);
    assert_both(&answers);
}

#[test]
fn a_spec_that_builds_on_alc_keeps_its_names_and_signs() {
    let spec = r#"import "alc.pg"
        type individual
        function member : individual formula -> formula
        notation member "_ : _" 5
        main strategy prove : (boolean || axiom || here || (successor &| exception))*"#;
    let calculus = pgeon_gen::interpret::calculus(&pgeon_gen::parse("own", spec).unwrap()).unwrap();
    let problem = pgeon_runtime::Problem::sequent(&calculus.signature, "a : C, P(b) |- (a : C) & P(b)").unwrap();
    assert_eq!(calculus.prove(problem, &Default::default()).unwrap().status(), pgeon_runtime::Status::Theorem);
}
