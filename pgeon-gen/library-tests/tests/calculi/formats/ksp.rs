//! KSP's input, by its lexer and grammar.

use super::{expect_warnings, read};
use crate::problems::expect;
use pgeon_runtime::Status::*;

fn list(formulas: &str) -> String {
    format!("sos(formulas).\n{formulas}.\nend_of_list.\n")
}

#[test]
fn every_spelling_and_grouping_is_the_tools() {
    let pairs = [
        ("a ^ b AND c and d", "((a & b) & c) & d"),
        ("a + b Or c v d V e", "(((a | b) | c) | d) | e"),
        ("! - not NEG a", "~~~~a"),
        ("a imp b IMPLY c implies d => e", "(((a -> b) -> c) -> d) -> e"),
        ("a <- b <= c onlyif d", "d -> (c -> (b -> a))"),
        ("a iff b <=> c", "(a <-> b) <-> c"),
        ("a <-> b -> c <- d | e & f", "a <-> (b -> ((d | (e & f)) -> c))"),
        ("a & b | c <- d -> e <-> f", "((d -> ((a & b) | c)) -> e) <-> f"),
        ("{a | $b$} & $true & FALSE", "((a | b) & true) & false"),
        ("BOX a & Diamond b", "([] a) & (<> b)"),
        ("box a b & dia 2 ~c", "([a] b) & (<2> ~c)"),
        ("box a (b) | box a <b> c | box a v b", "(([a] b | [a] <b> c) | [] a) | b"),
        ("a->box-b", "a -> box (~b)"),
        ("a /* & b */ // & c\n % & d\n", "a"),
    ];
    for (written, meant) in pairs {
        let problem = read("kn", &list(&format!("{written}.\n{meant}")));
        assert_eq!(problem.givens[0].formula, problem.givens[1].formula, "{written}");
    }
}

#[test]
fn names_ignore_case_and_keep_their_endings() {
    expect(&[
        ("k", "SOS(Formulas). rain. ~RAIN. END_OF_LIST.", Unsatisfiable, ""),
        ("kn", &list("[Ann] p & <ann> ~p"), Unsatisfiable, ""),
        ("k", &list("p & ~p+ & p++ & ~p- & p--"), Satisfiable, ""),
        ("k", &list("l & m & L p & M ~p"), Unsatisfiable, ""),
        ("k", &list("p & v"), SyntaxError, "2:5"),
        ("k", &list("Start"), Inappropriate, "normal form"),
    ]);
}

#[test]
fn each_word_for_a_box_has_its_own_relation() {
    expect(&[
        ("kn", &list("L p & dia ~p"), Satisfiable, ""),
        ("kn", &list("L p & <l> ~p"), Satisfiable, ""),
        ("kn", &list("[] p & <1> ~p"), Satisfiable, ""),
        ("kn", &list("necessary a p & possible a ~p"), Unsatisfiable, ""),
        ("k", &list("nec p & pos ~p"), Unsatisfiable, ""),
        ("k", &list("L p & dia ~p"), Inappropriate, "relation"),
    ]);
}

#[test]
fn only_options_that_steer_the_search_are_ignored() {
    expect(&[
        ("k", &format!("set(snf++). set(maxproof, 1). set(print_proofs). {}", list("p & ~p")), Unsatisfiable, ""),
        ("k", &format!("usable(formulas). . end_of_list. . {}", list("p")), Satisfiable, ""),
        ("k", &format!("set(global). {}", list("p")), Inappropriate, "`global`"),
        ("k", &format!("set(box, ref). {}", list("p")), Inappropriate, "another logic"),
    ]);
}

#[test]
fn a_reading_that_may_surprise_gets_one_warning() {
    expect_warnings(
        "kn",
        &[
            (&list("a -> b -> c -> d"), "test:2:8: this format groups"),
            (&list("p & P & P"), "`P` is read as the same name as `p`"),
            (&list("L p & box p"), "different relations"),
            (&list("box p+q"), "`p+` is the name of an agent"),
            (&list("(a -> b) -> [1] P & <2> P"), ""),
        ],
    );
}
