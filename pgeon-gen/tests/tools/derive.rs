//! Calculi that are derived from a semantics.

use crate::{PATIENCE, derived, logic, status};
use pgeon_gen::Spec;
use pgeon_gen::tools::derive::derive;
use pgeon_gen::tools::soundness::{self, Verdict};
use pgeon_runtime::{Limits, Options, Problem, Status};
use std::path::Path;

const KRIPKE: &str = "main type formula import \"parts/kripke.pg\"";

fn modal(semantics: &str) -> Spec {
    derived(&logic(&format!("{KRIPKE} semantics {{ {semantics} }}"))).0
}

#[track_caller]
fn assert_sound(spec: &Spec) {
    for (rule, verdict) in soundness::test(spec, spec.signature.semantics.as_ref().unwrap()) {
        assert_eq!(verdict, Verdict::Sound, "{}", rule.source);
    }
}

#[test]
fn guards_that_are_one_formula_change_the_first_premise_too() {
    let (spec, text) = derived(&logic(
        "import \"parts/truth.pg\" main type formula type agent function both : agent agent formula -> formula
        semantics {
          relation R(agent, world, world)
          w ⊩ both(I, J, A) iff for all v: R(I, w, v) and R(J, w, v) implies v ⊩ A
        }",
    ));
    assert!(text.contains("W : T both(A, A, C) ; R(A, W, V) --> V : T C"), "{text}");
    assert_sound(&spec);
    assert_eq!(status(&spec, "both(a, a, p) |- both(a, b, p)"), "Theorem");
    assert_eq!(status(&spec, "both(a, b, p) |- both(a, a, p)"), "CounterSatisfiable");
}

#[test]
fn a_witness_may_depend_on_two_guards() {
    let spec = modal("frame meet : R(x, y) and R(x, z) implies for some u: R(y, u) and R(z, u)");
    assert_sound(&spec);
    assert_eq!(status(&spec, "<>[]p -> []<>p"), "Theorem");
    assert_eq!(status(&spec, "[]<>$true"), "Theorem");
}

#[test]
fn a_long_chain_of_guards_takes_a_rule_for_each_link() {
    let links: Vec<String> = (0..10).map(|link| format!("R(x{link}, x{})", link + 1)).collect();
    let spec = modal(&format!("frame far : {} implies R(x0, x10)", links.join(" and ")));
    assert!(spec.rules.iter().filter(|rule| rule.name.starts_with("far")).count() < 20);
    assert_eq!(status(&spec, &format!("[]p -> {}p", "[]".repeat(10))), "Theorem");
    assert_eq!(status(&spec, &format!("[]p -> {}p", "[]".repeat(9))), "CounterSatisfiable");
}

#[test]
fn a_world_without_formulas_meets_the_frame_conditions() {
    let spec = modal(
        "relation S(world, world)
        frame serial : for some v: S(w, v)
        frame skip : S(w, v) and S(v, u) implies R(w, u)",
    );
    assert_eq!(status(&spec, "<>$true"), "Theorem");
}

#[test]
fn a_frame_condition_about_atoms_applies_to_each() {
    assert_eq!(status(&modal("frame told : R(w, v) implies v ⊩ P"), "[]p & []q"), "Theorem");
    assert_eq!(status(&modal("frame loops : w ⊩ P and v ⊩ P implies R(w, v)"), "p -> <>p"), "Theorem");
}

#[test]
fn a_binder_may_range_over_the_objects_of_later_worlds() {
    let (spec, _) = derived(&logic(&format!(
        "{KRIPKE} type term binder each : term. formula
        semantics {{
          relation D(world, term)
          w ⊩ each x. A iff for all v, x: R(w, v) and D(v, x) implies v ⊩ A
        }}"
    )));
    assert_eq!(status(&spec, "(each x. p(x) & q) -> (each x. p(x))"), "Theorem");
}

#[test]
fn a_logic_may_have_thirty_two_values() {
    let values: Vec<String> = (0..32).map(|value| format!("n{value}")).collect();
    let successors = [&values[1..], &values[..1]].concat().join(" ");
    let (spec, _) = derived(&logic(&format!(
        "main type formula function next : formula -> formula
        semantics {{ values {} designated n0 table next(A) {{ {successors} }} }}",
        values.join(", ")
    )));
    let shifted = |steps: usize| format!("p |- {}p{}", "next(".repeat(steps), ")".repeat(steps));
    assert_eq!(status(&spec, &shifted(32)), "Theorem");
    assert_eq!(status(&spec, &shifted(31)), "CounterSatisfiable");
}

#[test]
fn every_input_declaration_is_carried_over() {
    let own = "import \"parts/structures.pg\" main type formula function like : term term -> formula
        input congruence like input closure input glued
        semantics { relation like(term, term) }";
    for original in [pgeon_gen::load("qk-varying").unwrap(), pgeon_gen::load("multimodal").unwrap()]
        .into_iter()
        .chain([logic(&format!("{own} input axiom(A) = A"))])
    {
        let inputs = |spec: &Spec| {
            let signature = &spec.signature;
            let name = |sym: pgeon_runtime::term::Sym| signature.symbols[sym.0 as usize].name.clone();
            let axioms: Vec<_> = signature.axioms.iter().map(|(axiom, sym)| (axiom.clone(), name(*sym))).collect();
            let implicit = [signature.existence, signature.congruence].map(|sym| sym.map(name));
            (signature.logic.clone(), axioms, implicit, signature.closes_formulas, signature.is_glued)
        };
        assert_eq!(inputs(&derived(&original).0), inputs(&original));
    }
}

#[test]
fn a_problem_gives_a_modality_its_axioms_in_a_derived_calculus() {
    let (spec, _) = derived(&pgeon_gen::load("multimodal").unwrap());
    let text = "tff(l, logic, $modal == [$modalities == [{$box(#a)} == $modal_system_T]]).
        tff(c, conjecture, ({$box(#a)} @ (p)) => p).";
    let calculus = pgeon_gen::interpret::calculus(&spec).unwrap();
    let problem = Problem::parse(&calculus.signature, text, Path::new("t.p"), &Limits::default()).unwrap();
    let options = Options { limits: Limits::time(PATIENCE), ..Options::default() };
    assert_eq!(calculus.prove(problem, &options).unwrap().status(), Status::Theorem);
}

#[test]
fn what_no_rule_would_follow_is_refused() {
    let tables = "main type formula semantics { values 0, 1, 2 designated 1 frame sharp : not P is 2 at w }";
    let choice = format!(
        "{KRIPKE} type world function at : world formula -> formula function where_true : formula -> world
        semantics {{ at(W, A) iff W ⊩ A  where_true(A) names some v: v ⊩ A }}"
    );
    let alike = format!("{KRIPKE} semantics {{ frame alike : for all P in subformulas: w ⊩ P implies v ⊩ P }}");
    for (text, reason) in
        [(tables, "`sharp` restricts the values of atoms"), (&choice, "`where_true`"), (&alike, "every subformula")]
    {
        let error = derive(&logic(text)).unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
}

#[test]
fn an_operator_may_be_spelled_as_a_metavariable_of_the_library_is() {
    for letter in ["A", "B"] {
        let (calculus, _) = derived(&logic(&format!(
            r#"main type formula import "parts/truth.pg"
            function believes : formula -> formula  notation believes "{letter} _" 60
            semantics {{ relation R(world, world)  w ⊩ {letter} Q iff for all v: R(w, v) implies v ⊩ Q }}"#
        )));
        assert_eq!(status(&calculus, &format!("{letter}(p & q) -> {letter} p")), "Theorem");
        assert_eq!(status(&calculus, &format!("{letter} p -> p")), "CounterSatisfiable");
    }
}
