//! The commands of `pgeon`.

use crate::Desk;
use pgeon_gen::tools::STARTER;

#[test]
#[ignore = "builds an optimised prover"]
fn a_new_spec_works_and_replaces_nothing() {
    let desk = Desk::new("new");
    desk.expect("pgeon new mine && pgeon check mine.pg", 0, "no errors, 0 warning(s)");
    desk.expect("pgeon new mine", 2, "cannot create mine.pg");
    desk.expect(
        "pgeon test mine.pg --problems 300 & pgeon run mine.pg -e 'p | ~p' && wait $!",
        0,
        "2 passed, 0 failed",
    );
    desk.expect("pgeon build mine.pg --out mine.pg", 2, "exists and is no prover");
    desk.expect("pgeon build mine.pg && pgeon build mine.pg && ./mine -e p", 0, "CounterSatisfiable");
}

#[test]
fn compare_finds_a_missing_rule_and_a_rule_that_is_not_invertible() {
    let desk = Desk::new("compare");
    desk.write("mine.pg", STARTER);
    desk.write("missing.pg", &STARTER.replace(" || not_not", ""));
    let found = desk.expect("pgeon compare mine.pg missing.pg", 1, "mine: closed\n  missing: open");
    assert!(
        found.lines().any(|line| line.starts_with("They differ on") && line.contains('¬') && line.len() < 45),
        "{found}"
    );

    let halves = "rule left : A ∧ B ==> A rule right : A ∧ B ==> B strategy both : left &| right";
    desk.write("wrong.pg", &STARTER.replace("rule both : A ∧ B ==> A ; B", halves).replace(", monotone", ""));
    desk.expect("pgeon compare wrong.pg", 1, "a rule written with `==>` is not invertible");
    desk.expect("pgeon compare mine.pg --problems 200 --size 4", 0, "No difference");
}

#[test]
fn test_names_an_unsound_rule_and_a_theorem_that_stays_open() {
    let desk = Desk::new("test");
    desk.write("unsound.pg", &STARTER.replace("¬(A ∧ B) ==> ¬A | ¬B", "¬(A ∧ B) ==> ¬A ; ¬B"));
    let found = desk.expect("pgeon test unsound.pg", 1, "The rule `not_both` (unsound.pg:");
    assert!(found.contains("2 passed") && found.contains("w0 {") && found.contains("It is closed, and has"), "{found}");
    desk.write("incomplete.pg", &STARTER.replace("A ∧ B ==> A ; B", "A ∧ B ==> A"));
    desk.expect("pgeon test incomplete.pg", 1, "It is left open");
    desk.expect("pgeon run --interpret incomplete.pg -e 'p & q |- q'", 0, "GaveUp");
}

#[test]
fn compare_matches_symbols_by_their_use_and_names_the_rest() {
    let desk = Desk::new("symbols");
    let base = "import \"parts/classical.pg\" claim complete, monotone";
    let modal = |name: &str, more: &str| {
        format!(
            "{base} function {name} only_{name} : formula -> formula input box(A) = {name}(A)
            rule jump : ¬{name}(A) ; {name}(...X) ; ...Z --> ¬A ; ...X  rule T : {name}(A) --> A
            main strategy prove : (boolean || {more} jump)*"
        )
    };
    desk.write("one.pg", &modal("nec", ""));
    desk.write("other.pg", &modal("must", "T ||"));
    let found = desk.expect("pgeon compare one.pg other.pg", 1, "`only_nec` of one, `only_must` of other");
    assert!(found.contains("They differ on: ") && found.contains("other: closed"), "{found}");
}

#[test]
#[ignore = "builds an optimised prover"]
fn the_original_command_line_prints_two_lines() {
    let desk = Desk::new("original");
    desk.write("mine.pg", STARTER);
    desk.write("closed", "function p : -> formula\nand(p, not(p));");
    desk.write("open", "function p : -> formula\nor(p, not(p))");
    for (arguments, answer) in [
        ("mine.pg closed", "Close"),
        ("--focused --branch-obligations --phase-scheduling --log-level off mine.pg open", "Open"),
    ] {
        let text = desk.expect(&format!("pgeon {arguments}"), 0, "");
        let seconds = text.strip_prefix(&format!("{answer}\nTime:")).and_then(|rest| rest.strip_suffix('\n'));
        assert!(seconds.is_some_and(|seconds| seconds.parse::<f64>().is_ok()), "{text}");
    }
}

#[test]
fn without_cargo_a_spec_is_interpreted_unless_it_calls_rust() {
    let (desk, pgeon) = (Desk::new("no-cargo"), "env -u CARGO PATH= PGEON_CACHE=cache \"$(which pgeon)\"");
    desk.expect(&format!("{pgeon} run s4 -e '[]p -> [][]p' --certificate proof"), 0, "SZS status Theorem");
    desk.expect(&format!("{pgeon} verify s4 -e '[]p -> [][]p' proof"), 0, "Verified");
    desk.expect(&format!("{pgeon} test k"), 0, "No wrong answer");
    desk.expect(&format!("{pgeon} compare k kt"), 1, "");
    desk.expect("PGEON_CACHE=cache pgeon run --interpret k -e '[]p -> p' && test ! -e cache", 0, "CounterSatisfiable");
    let hooks = crate::checkout().join("examples/embed/hooks.pg");
    desk.expect(&format!("pgeon run --interpret '{}' -e p", hooks.display()), 2, "needs compiling");
}

#[test]
fn what_is_missing_is_named() {
    let desk = Desk::new("missing");
    desk.expect("env -u CARGO PATH= PGEON_CACHE=cache \"$(which pgeon)\" build k", 2, "needs cargo");
    desk.expect("pgeon check gone.pg", 2, "cannot read gone.pg");
    desk.expect("touch empty && pgeon verify k -e p empty", 1, "this is no certificate");
}

#[test]
#[ignore = "builds the runtime's dependencies once more"]
fn a_moved_crate_passes_clippy_and_its_own_tests() {
    let desk = Desk::new("moved");
    let specs = crate::checkout().join("pgeon-gen/library-tests/specs");
    for spec in ["fol".to_string(), format!("'{}/features.pg'", specs.display())] {
        let script = format!(
            "rm -rf there && pgeon gen {spec} --out here && mv here there && cd there && export CARGO_TARGET_DIR=../../moved-target
            cargo clippy --all-targets -- -D warnings && cargo test"
        );
        desk.expect(&script, 0, "test examples::example_1 ... ok");
    }
}
