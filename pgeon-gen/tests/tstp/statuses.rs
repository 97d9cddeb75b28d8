//! Each step has the status that it claims, and in classical and modal logic each claims one.

use crate::Prover;
use pgeon_runtime::{Engine, Problem, Status};

const WITH_WITNESSES: [&str; 4] = [
    "fof(c, conjecture, ?[X]: (drinks(X) => ![Y]: drinks(Y))).",
    "fof(a, axiom, ![X]: ?[Y]: less(X, Y)). fof(b, axiom, ![X, Y]: (less(X, Y) => big(Y))). fof(c, conjecture, ?[X]: big(X)).",
    "fof(c, conjecture, (?[X]: ![Y]: r(X, Y)) => ![Y]: ?[X]: r(X, Y)).",
    "fof(a, axiom, (?[X]: (p(X) & q(X))) | ?[X]: (p(X) & r(X))). fof(c, conjecture, ?[X]: p(X)).",
];

#[test]
fn a_witness_comes_from_a_skolemization_before_its_first_use() {
    let judge = Prover::new("fol");
    // The streams copy a sequent's context at each step, and take long over the first two problems.
    let cases = [("fol", None, 0), ("lk", None, 0), ("g3c", None, 0), ("g3c", Some(Engine::Streams), 2)];
    for (name, engine, first) in cases {
        let prover = Prover::new(name);
        for problem in &WITH_WITNESSES[first..] {
            let derivation = prover.derive(prover.read(problem), engine);
            assert!(derivation.unclaimed().is_empty(), "{name}\n{}", derivation.text);
            assert!(!derivation.by_rule("skolemize").is_empty(), "{name}\n{}", derivation.text);
            assert!(derivation.check(&judge) > 3);
        }
    }
}

/// Saturation finds this proof first, and its steps have free variables.
#[test]
fn a_skolem_function_takes_the_variables_of_its_step() {
    let fol = Prover::new("fol");
    let derivation = fol.refute(
        "fof(associative, axiom, ![X, Y, Z]: m(m(X, Y), Z) = m(X, m(Y, Z))). fof(unit, axiom, ![X]: m(e, X) = X).
         fof(inverse, axiom, ![X]: ?[Y]: m(Y, X) = e). fof(c, conjecture, ![X]: ?[Y]: m(X, Y) = e).",
    );
    assert!(derivation.unclaimed().is_empty(), "{}", derivation.text);
    let has_function = derivation.by_rule("skolemize").iter().any(|line| line.formula.starts_with("! [V"));
    assert!(has_function && derivation.check(&fol) > 10, "{}", derivation.text);
}

const TWO_WITNESSES: &str = r#"
    import "parts/classical.pg"
    import "parts/structures.pg"
    rewrite not_ex : ¬∃x. A ==> ∀x. ¬A
    rule pair : (∃x. A) ∧ (∃x. B) ==> C ; D where { C = A[x <- @constant()]  D = B[x <- @constant()] }
    rule instance : ∀x. A --> B where { B = A[x <- @term()] }
    main strategy prove : (pair || boolean || instance)*
"#;

#[test]
fn two_witnesses_of_one_step_are_skolemized_in_turn() {
    let prover = Prover::of(&pgeon_gen::parse("pairs", TWO_WITNESSES).unwrap());
    let derivation =
        prover.refute("fof(a, axiom, (?[X]: p(X)) & ?[X]: q(X)). fof(c, conjecture, ?[X, Y]: (p(X) & q(Y))).");
    assert_eq!(derivation.by_rule("skolemize").len(), 2, "{}", derivation.text);
    assert!(derivation.check(&Prover::new("fol")) > 5 && derivation.unclaimed().is_empty(), "{}", derivation.text);
}

#[test]
fn a_propositional_refutation_follows_step_by_step_from_every_engine() {
    let clauses = "cnf(1, axiom, a | b). cnf(2, axiom, ~a | c). cnf(3, axiom, ~b | c). cnf(4, axiom, ~c | d | e).
                   cnf(5, axiom, ~d | e). cnf(6, axiom, ~e | d). cnf(s1, axiom, ~d | ~e).";
    let prop = Prover::new("prop");
    for engine in [Engine::Learning, Engine::Search, Engine::Streams] {
        let derivation = prop.derive(prop.read(clauses), Some(engine));
        assert!(derivation.check(&prop) > 5 && derivation.unclaimed().is_empty(), "{}", derivation.text);
    }
}

#[test]
fn a_global_premise_is_an_axiom_that_steps_cite() {
    for (name, system) in [("k", "K"), ("s4", "S4"), ("s4-theta", "S4")] {
        let prover = Prover::new(name);
        let problem = format!(
            "tff(l, logic, $modal == [$modalities == $modal_system_{system}]).
             tff(a, axiom, p => q). tff(h, hypothesis, [.] [.] p). tff(c, conjecture, [.] [.] q)."
        );
        let judge = Prover::new(if system == "K" { "k" } else { "s4" });
        for engine in [None, Some(Engine::Search)] {
            let derivation = prover.derive(prover.read(&problem), engine);
            assert_eq!([&derivation.line("a").role, &derivation.line("h").role], ["axiom", "hypothesis"]);
            assert!(!derivation.text.contains("global") && derivation.unclaimed().is_empty(), "{}", derivation.text);
            assert!(derivation.check(&judge) > 4);
            assert_eq!(judge.status(&derivation.text), Status::Theorem);
        }
    }
}

#[test]
fn a_rule_of_another_logic_claims_nothing() {
    let boxed = "tff(c, conjecture, ([.] ![X]: p(X)) => ![X]: [.] p(X)).";
    for (name, problem) in [
        ("g4ip", "fof(c, conjecture, ~ ~ (p | ~p))."),
        ("ifol", "fof(c, conjecture, (?[X]: ~p(X)) => ~ ![X]: p(X))."),
        ("l3", "fof(c, conjecture, p => (q => p))."),
        ("qk-constant", boxed),
    ] {
        let prover = Prover::new(name);
        let derivation = prover.refute(problem);
        let rules: Vec<&str> = prover.0.rules.iter().map(|rule| rule.name).chain(["rewriting"]).collect();
        for line in derivation.lines.iter().filter(|line| line.status().is_some()) {
            assert!(!rules.contains(&line.rule.as_deref().unwrap().trim_matches('\'')), "{name}: {line:?}");
        }
        assert!(derivation.text.contains("% An inference without a status"), "{}", derivation.text);
    }
}

#[test]
fn every_claim_holds_in_the_examples_of_every_calculus() {
    let classical = Prover::new("fol");
    let modal = Prover::new("k");
    let (mut checked, mut calculi) = (0, 0);
    for (file, _) in pgeon_gen::syntax::LIBRARY.iter().filter(|(file, _)| !file.contains('/')) {
        let spec = pgeon_gen::load(file).unwrap();
        let prover = Prover::of(&spec);
        calculi += 1;
        for example in spec.examples.iter().filter(|example| example.closed) {
            let derivation = prover.derive(Problem::sequent(&prover.0.signature, &example.problem).unwrap(), None);
            let is_modal = derivation.text.contains("{$");
            let has_logic = derivation.text.contains(",logic,");
            if derivation.nests_formulas() || is_modal != has_logic {
                continue;
            }
            // A step's parents are global premises, which the sequent calculus for K does not take.
            let judge = match spec.name.as_str() {
                _ if !is_modal => &classical,
                "g3k" => &modal,
                _ => &prover,
            };
            checked += derivation.check(judge);
        }
    }
    assert!(calculi > 60 && checked > 350, "{checked} steps in {calculi} calculi");
}
