//! The input of Prover9 and Mace4.

use super::{expect_warnings, read};
use crate::problems::expect;
use pgeon_runtime::Status::*;

fn assumptions(formulas: &str) -> String {
    format!("formulas(assumptions).\n{formulas}\nend_of_list.\n")
}

fn goals(formulas: &str) -> String {
    format!("formulas(goals).\n{formulas}\nend_of_list.\n")
}

#[test]
fn operators_group_as_they_are_declared() {
    let declarations = r#"op(400, infix_left, [*, "**"]). op(450, infix_right, to). op(600, prefix, ~).
        op(ordinary, ^). op(200, postfix_paren, !)."#;
    let pairs = [
        ("p | q & -r -> s", "(p | (q & (-r))) -> s"),
        ("p & q & r", "p & (q & r)"),
        ("p <- q", "q -> p"),
        ("all x P(x) & exists a -Q(a)", "(all y P(y)) & (exists z (-(Q(z))))"),
        ("-all x P(x) | p", "(-(all x P(x))) | p"),
        ("R(x, y1) | -P(x)", "all x all y (R(x, y) | -P(x))"),
        ("-a'=-b", "=(-('(a)), -(b))"),
        ("a + b != c", "-(=(+(a, b), c))"),
        ("all v (v v a <= v)", "all x <=(v(x, a), x)"),
        ("P(a * b ** c to d to e)", "P(to(**(*(a, b), c), to(d, e)))"),
        ("P(~a + b!)", "P(~(+(a, !(b))))"),
        ("P([a, b : [c]])", "P($cons(a, $cons(b, $cons(c, $nil))))"),
        ("p # label(one) # answer([])", "p"),
        ("p %BEGIN & q.\n END% % & r\n", "p"),
    ];
    for (written, meant) in pairs {
        let problem = read("fol", &format!("{declarations}{}", assumptions(&format!("{written}.\n{meant}."))));
        assert_eq!(problem.givens[0].formula, problem.givens[1].formula, "{written}");
    }
}

#[test]
fn files_get_the_answers_of_prover9() {
    let birds = assumptions("all x (swan(x) -> bird(x)).\nswan(Odette).");
    let prolog = "set(prolog_style_variables).";
    let only_mace4 = format!("if(Mace4). if(Prover9). end_if. set(arithmetic). {} end_if.", assumptions("p."));
    let skipped = "lex([a, *, ']). list(weights). weight(_) = 2. end_of_list. formulas(hints). p. end_of_list.";
    let distinct = "list(distinct). [a, b, c]. end_of_list.";
    expect(&[
        (
            "fol",
            &format!("% NLTK\nassign(max_seconds, 60).\nclear(auto_denials).\n{birds}{}", goals("bird(Odette).")),
            Theorem,
            "",
        ),
        ("fol", &format!("set(auto). {birds}{}", goals("bird(x).")), CounterSatisfiable, ""),
        ("fol", &birds, Satisfiable, ""),
        ("fol", "clauses(sos). P(x). end_of_list. formulas(usable). -P(a) | $F. end_of_list.", Unsatisfiable, ""),
        ("fol", &format!("{}{}{prolog}", assumptions("p(X)."), goals("p(a).")), Theorem, ""),
        ("fol", &format!("{prolog}{}{}", assumptions("p(x)."), goals("p(a).")), CounterSatisfiable, ""),
        ("prop", &format!("{}{}", assumptions("p | q."), goals("p. q.")), Theorem, ""),
        ("fol", &format!("{}{}", assumptions("P(x) | Q(x)."), goals("P(x). Q(x).")), CounterSatisfiable, ""),
        ("fol", &goals("0 != 1."), CounterSatisfiable, ""),
        ("fol", &goals(r#""a" != "b"."#), CounterSatisfiable, ""),
        ("fol", &goals(r#"P("x. 5%\") -> P(a)."#), CounterSatisfiable, ""),
        ("prop", &format!("{only_mace4} {skipped} {}", goals("p.")), CounterSatisfiable, ""),
        ("prop", &format!("if(Prover9). {} end_if. {}", assumptions("p."), goals("p & $T.")), Theorem, ""),
        ("fol", &format!("{distinct} {}", goals("a != c.")), Theorem, ""),
    ]);
    let labelled = read("fol", &assumptions("p # answer(a) # label(first). q."));
    assert_eq!([&labelled.givens[0].name, &labelled.givens[1].name], ["first", "formula_2"]);
}

#[test]
fn what_is_not_followed_is_named() {
    let after = |command: &str| format!("{command}\n{}", goals("p."));
    expect(&[
        ("fol", &after("set(arithmetic)."), Inappropriate, "set(arithmetic)"),
        ("fol", &after("set(production)."), Inappropriate, "set(production)"),
        ("fol", &after("redeclare(negation, ~)."), Inappropriate, "redeclare"),
        ("fol", &after("assoc_comm(+)."), Inappropriate, "assoc_comm"),
        ("fol", &after("set(prolog_style_variable)."), InputError, "is `prolog_style_variables` meant"),
        ("fol", &after("op(1000, infix, +)."), SyntaxError, "precedence"),
        ("fol", &after("if(Prover9)."), SyntaxError, "end_if"),
        ("fol", &after("formulas(hints). q."), SyntaxError, "2:1: expected a formula or `end_of_list.`"),
        ("fol", &goals("p -> q -> r."), SyntaxError, "2:8: Prover9 does not group `->` after `->`"),
        ("fol", &goals("a * b + c = d."), SyntaxError, "add brackets"),
        ("fol", &format!("op(790, infix_left, +). {}", goals("p | a + b.")), SyntaxError, "add brackets"),
        ("fol", &goals("~p."), SyntaxError, "negation is `-`"),
        ("fol", &goals("p. %BEGIN"), SyntaxError, "never ends"),
        ("fol", &goals("wet."), InputError, "`wet` is a variable"),
        ("fol", &goals("P(a) -> P(a, b)."), InputError, "2 argument(s) here"),
        ("fol", &goals("P(all x Q(x))."), Inappropriate, "inside a term"),
    ]);
}

#[test]
fn a_reading_that_may_surprise_gets_one_warning() {
    expect_warnings(
        "fol",
        &[
            (&goals("p. q. r."), "disjunction"),
            (&goals("god(zeus)."), "`zeus` stands for everything"),
            (&goals("all x P(x) -> Q(x)."), "outside its quantifier"),
            (&goals("~(p)."), "ordinary predicate"),
            (&goals("0 = 1."), "Mace4"),
            ("formulas(goal). p. end_of_list.", "are assumptions"),
            (&goals("(all x P(x)) -> (exists x P(x)) & R(0, y1)."), ""),
        ],
    );
}

#[test]
#[ignore = "slow"]
fn deep_formulas_do_not_overflow_the_stack() {
    let depth = 100_000;
    for formula in [
        format!("{}p{}.", "-(".repeat(depth), ")".repeat(depth)),
        format!("{}p.", "q & ".repeat(depth)),
        format!("P(a{}).", "'".repeat(depth)),
        format!("P([{}a]).", "a, ".repeat(depth)),
    ] {
        read("fol", &goals(&formula));
    }
    expect(&[("fol", &goals(&"(".repeat(600_000)), InputError, "nested more than")]);
}
