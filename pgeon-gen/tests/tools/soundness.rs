//! Rules against their semantics, above all those with free variables, unifiers and several branches.

use crate::spec;
use pgeon_gen::tools::soundness::{self, Verdict};

const FREE_VARIABLES: &str = "import \"parts/classical.pg\" import \"parts/structures.pg\"
    rule variable : ∀x. A --> B where { B = A[x <- @fresh()] }";

/// The verdict on the rule `subject` in a spec.
#[track_caller]
fn verdict_in(text: &str) -> Verdict {
    let spec = spec(text);
    let verdicts = soundness::test(&spec, spec.signature.semantics.as_ref().unwrap());
    verdicts.into_iter().find(|(rule, _)| rule.name == "subject").unwrap().1
}

/// The verdict on a rule that runs beside one that makes free variables.
#[track_caller]
fn verdict(rule: &str) -> Verdict {
    verdict_in(&format!("{FREE_VARIABLES} {rule} main strategy prove : (subject &| variable)*"))
}

#[track_caller]
fn assert_unsound(rule: &str, words: &str) {
    let verdict = verdict(rule);
    assert!(matches!(&verdict, Verdict::Unsound(why) if why.contains(words)), "{rule}: {verdict:?}");
}

fn witness(generator: &str) -> String {
    format!("rule subject : ∃x. A ==> B where {{ B = A[x <- {generator}] }}")
}

#[test]
fn a_witness_must_take_the_free_variables() {
    assert_unsound(&witness("@constant()"), "would have to depend on the free X1");
    assert_eq!(verdict(&witness("@skolem()")), Verdict::Sound);
}

#[test]
fn a_skolem_symbol_must_take_all_of_them() {
    let rule = |arguments: &str| {
        format!(
            "function between : term term term -> formula function apart : term term -> formula
            semantics {{ relation between(term, term, term)  apart(S, T) iff for some x: between(S, x, T) }}
            rule subject : apart(S, T) ==> between(S, U, T) where {{ U = @skolem({arguments}) }}"
        )
    };
    assert_unsound(&rule("S"), "would have to depend on the free X2");
    assert_eq!(verdict(&rule("S, T")), Verdict::Sound);
}

#[test]
fn a_constant_will_do_in_a_search_without_free_variables() {
    let text = format!("{FREE_VARIABLES} {} main strategy prove : subject* &| variable*", witness("@constant()"));
    assert_eq!(verdict_in(&text), Verdict::Sound);
}

#[test]
fn a_unifier_must_reach_the_other_branches() {
    let closure = "tree rule subject : (A ; ¬B ; ...G) | ...T --> ...U where { ...U = (...T)[mgu(A, B)] }";
    assert_eq!(verdict(closure), Verdict::Sound);
    assert_unsound("rule subject : A ; ¬B ==X where { C = A[mgu(A, B)] }", "X1");
    assert_unsound(&closure.replace("¬B", "B"), "its premises hold");
}

#[test]
fn each_of_several_branches_may_be_the_true_one() {
    let merge =
        |conclusion: &str| format!("tree rule subject : (A ; ...G) | (B ; ...H) | ...T --> ({conclusion}) | ...T");
    assert_eq!(verdict(&merge("A ∨ B")), Verdict::Sound);
    assert_unsound(&merge("A"), "`q` holds at w0");
    assert_unsound(&merge("B"), "`p` holds at w0");
    assert_unsound("tree rule subject : (A ; ¬A ; ...G) | ...T --> (A)", "holds at w0");
}

#[test]
fn frames_without_a_small_model_test_no_rule() {
    let verdict = verdict_in(
        "import \"parts/modal.pg\" import \"parts/kripke.pg\"
        semantics { frame onwards : for some v: R(w, v)  frame nowhere : not R(w, v) }
        rule subject : A ==X main strategy prove : subject",
    );
    assert_eq!(verdict, Verdict::Untested("no small model meets the frame conditions".to_string()));
}

#[test]
fn a_witness_may_be_any_element_of_a_type_without_a_binder() {
    let verdict = |frame: &str| {
        verdict_in(&format!(
            "main type formula type place function road : place place -> formula function town : place -> formula
            rule subject : town(X) --> road(X, Y) where {{ Y = @constant() }} main strategy prove : subject*
            semantics {{ relation road(place, place) relation town(place) {frame} }}"
        ))
    };
    assert!(matches!(verdict("frame onward : for some y: road(x, y)"), Verdict::Sound));
    assert!(matches!(verdict("frame back : for some y: road(y, x)"), Verdict::Unsound(_)));
}
