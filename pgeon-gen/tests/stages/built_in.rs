//! The built-in conditions, from the checker to the kernel.

use crate::parse;
use pgeon_gen::Spec;
use pgeon_runtime::{Answer, Engine, Options, Problem};

/// A calculus that closes a branch with `conj(A, B)` if the condition holds.
fn closing_if(condition: &str) -> Spec {
    parse(&format!("rule close : conj(A, B) ==X where {{ {condition} }} main strategy s : close*")).unwrap()
}

/// The certificate, if the formula closes. All engines must agree.
fn proof(spec: &Spec, formula: &str) -> Option<String> {
    let prover = pgeon_gen::interpret::prover(spec).unwrap();
    let proofs = [None, Some(Engine::Search), Some(Engine::Reference)].map(|engine| {
        let problem = Problem::sequent(&spec.signature, &format!("{formula} |-")).unwrap();
        let outcome = prover.prove(problem, &Options { engine, proof: true, ..Options::default() }).unwrap();
        let mut certificate = Vec::new();
        (outcome.answer == Answer::Closed).then(|| {
            outcome.write_certificate(&mut certificate).unwrap();
            String::from_utf8(certificate).unwrap()
        })
    });
    assert!(proofs.iter().all(|proof| proof.is_some() == proofs[0].is_some()), "{formula}");
    proofs[0].clone()
}

/// The provers and the kernel must both find that the condition holds of just the formulas that are marked so.
fn holds_just_of(condition: &str, cases: &[(&str, bool)]) {
    let (guarded, unguarded) = (closing_if(condition), closing_if("A = A"));
    for &(formula, holds) in cases {
        assert_eq!(proof(&guarded, formula).is_some(), holds, "{formula}");
        let problem = Problem::sequent(&guarded.signature, &format!("{formula} |-")).unwrap();
        let verdict = pgeon_gen::verify::verify(&guarded, problem, &proof(&unguarded, formula).unwrap());
        assert_eq!(verdict.is_ok(), holds, "{formula}");
        assert!(verdict.is_err() || verdict.unwrap().relies_on.is_empty());
    }
}

#[test]
fn occurs_holds_of_a_term_and_its_subterms() {
    let cases = [
        ("conj(p, p)", true),
        ("conj(neg(p), disj(q, nec(neg(p))))", true),
        ("conj(p, all x. disj(q(x), p))", true),
        ("conj(neg(p), p)", false),
        ("conj(neg(p), disj(p, neg(q)))", false),
    ];
    holds_just_of("@occurs(A, B)", &cases);
}

#[test]
fn a_specs_own_function_may_have_the_name_of_a_built_in_condition() {
    let text =
        "extern condition occurs : formula = \"crate::mine\" rule r : A ==X where { @occurs(A) } main strategy s : r";
    assert!(parse(text).unwrap().rules[0].calls_rust());
}

#[test]
fn a_wrong_call_is_refused() {
    let error =
        |call: &str| parse(&format!("rule r : A ==X where {{ {call} }} main strategy s : r")).unwrap_err().to_string();
    assert!(error("@occurs(A)").contains("takes 2 argument"), "{}", error("@occurs(A)"));
    assert!(error("@ocurs(A, A)").contains("`occurs`"));
}
