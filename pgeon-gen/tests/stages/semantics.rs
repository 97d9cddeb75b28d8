//! `semantics` blocks: what they are refused for, and when they count.

const BASE: &str = "import \"parts/modal.pg\" main strategy prove : (local || K)*";

fn messages(text: &str) -> String {
    match pgeon_gen::parse("test", text) {
        Ok(spec) => spec.report.render(false),
        Err(error) => error.to_string(),
    }
}

#[test]
fn a_slip_is_named() {
    for (block, message) in [
        ("w ⊩ □A iff for all v: S(w, v) implies v ⊩ A", "there is no relation `S`"),
        ("relation R(world, world) □A iff for all v: R(w, v) implies v ⊩ A", "the variable `w` is unbound"),
        ("relation R(world, world) frame loop : R(w)", "`R` has 2 place(s), but is given 1"),
        ("relation R(world, place)", "there is no sort `place`"),
        (
            "sort set relation N(world, set) frame odd : N(w, w)",
            "`w` is of the sort `world`, but this place takes `set`",
        ),
        ("w ⊩ □A iff w ⊩ B", "`B` is no formula among the symbol's arguments"),
        ("w ⊩ □¬A iff true", "a metavariable of its own"),
        ("A ∧ A iff A", "a metavariable of its own"),
        ("w ⊩ P iff true", "starts with a symbol"),
        ("¬A iff not A  ¬B iff B", "`not` is declared twice"),
        ("¬A iff A is 1", "there is no truth value `1`"),
        ("values 0, 1", "no value is designated"),
        ("values 0, 0", "different values"),
        ("values 0, 1 designated 1 table A ∧ B { 0 0 ; 0 }", "needs 4 value(s), in rows of 2"),
        ("values 0, 1 designated 1 ¬A iff not A", "give it a `table`"),
        ("frame two : w ⊩ P implies w ⊩ Q", "one atom"),
        ("frame other : for all P in subformulas: w ⊩ Q", "can speak only of `P`"),
        ("frame inner : w = v or for all P in subformulas: w ⊩ P", "only a frame condition can start with"),
        ("frame some : for some P in subformulas: w ⊩ P", "only a frame condition can start with"),
        ("¬A names some v: true", "names nothing"),
        ("¬A iff least Z: not Z", "its own negation"),
        ("relation R(world, world) R(¬A, w, v) iff w = v", "no index of that relation"),
        ("¬A iff not", "expected"),
        ("¬A iff not A", "the semantics gives `and` no meaning"),
    ] {
        let found = messages(&format!("{BASE} semantics {{ {block} }}"));
        assert!(found.contains(message), "{block}: {found}");
    }
    let deep = format!("{BASE} semantics {{ ¬A iff {}A{} }}", "(A iff ".repeat(40), ")".repeat(40));
    assert!(messages(&deep).contains("too large"));
    assert!(messages(&format!("{BASE} semantics {{ ¬A iff {} A }}", "not ".repeat(10_000))).contains("nested"));
}

#[test]
fn the_semantics_of_an_imported_calculus_counts_only_if_asked_for() {
    let frame = |text: &str| pgeon_gen::parse("test", text).unwrap().signature.semantics.map(|it| it.frame.len());
    assert_eq!(frame("import \"s4.pg\""), None);
    assert_eq!(frame("import \"s4.pg\" semantics {}"), Some(2));
    assert_eq!(
        frame("import \"s4.pg\" semantics { frame reflexive : true  frame dense : R(w, v) implies R(v, v) }"),
        Some(3)
    );
    assert_eq!(frame(&format!("{BASE} import \"parts/kripke.pg\"")), Some(0));
    assert_eq!(frame(&format!("{BASE} strategy semantics : K function frame table : -> formula")), None);
}

#[test]
fn subformulas_is_a_name_like_any_other() {
    let reads_subformulas = |block: &str| {
        let spec = pgeon_gen::parse("test", &format!("{BASE} semantics {{ {block} }}")).unwrap();
        spec.signature.semantics.unwrap().reads_subformulas()
    };
    assert!(reads_subformulas("frame alike : for all P in subformulas: w ⊩ P implies v ⊩ P"));
    assert!(!reads_subformulas("frame alike : w ⊩ P implies v ⊩ P"));
    assert!(!reads_subformulas(
        "sort subformulas relation N(world, subformulas) frame full : for all s in subformulas: N(w, s)"
    ));
}

#[test]
fn slips_that_cost_answers_get_a_warning() {
    let labels = "main type s type f type w function at : w f -> s function R : w w -> s function d e : f -> f";
    for (rules, warning) in [
        ("rule r : at(W, d(A)) ==> at(V, A) where { V = @fresh() }", "no rule unifies"),
        (
            "rule r : at(W, A) --> R(W, W) where { not on branch R(W, U) not on branch at(U, A) }",
            "`U` is another variable",
        ),
        (
            "rule a : at(W, d(A)) ; ...Z --> at(W, A) rule b : at(W, e(A)) ; ...Z --> at(W, A) strategy r : a || b",
            "write `(a &| b)`",
        ),
    ] {
        assert!(
            messages(&format!("{labels} {rules} main strategy prove : r* claim complete")).contains(warning),
            "{rules}"
        );
    }
}

#[test]
fn a_rule_that_brings_its_premise_back_needs_a_claim() {
    let wolper = |more: &str| {
        let rules = "import \"parts/classical.pg\" function X F : formula -> formula rule later : F(A) ==> A | X(F(A))
            rule step : X(...Y) ; ...Z --> ...Y main strategy prove : (boolean || later || step)* claim complete";
        messages(&format!("{rules} {more}"))
    };
    for (more, message) in [
        ("", "write `claim eventuality(later)` if it must end"),
        (", eventuality(latr)", "later"),
        (", eventuality", "about a rule"),
        (", eventuality(both)", "does not bring its premise back"),
        (", eventuality(later), invariant(later)", "an eventuality and an invariant"),
        (", eventuality(later) rewrite odd : X(A) ==> A where { A is atom }", "beside `odd`"),
    ] {
        assert!(wolper(more).contains(message), "{more}: {}", wolper(more));
    }
    assert!(!wolper(", eventuality(later)").contains("back") && !wolper(", invariant(later)").contains("back"));
}
