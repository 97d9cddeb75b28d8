//! Forgeries, each of which leans on one thing that a certificate must not be free to choose.

use crate::calculi::{LABELLED, parse};
use crate::written::Written;
use pgeon_gen::load;
use pgeon_runtime::term::Kind;

#[test]
fn a_whole_formula_is_no_label() {
    let spec = load("lk").unwrap();
    let lines = ["clauses", r#"rule "absurd" 0 | {false} | |"#, "rename 1 | {rain} | | 0 | {false} {rain}"];
    Written::new(&spec, &["rain formula"], &["rain"]).assert_rejected(&lines, "only labels can be renamed");
}

#[test]
fn a_label_can_be_renamed() {
    let spec = parse("labelled", LABELLED);
    Written::new(&spec, &[], &["at(root, false)"]).with(Kind::New, &["w world"]).assert_accepted(&[
        "clauses",
        r#"rule "absurd" 0 | {at(w, false)} | |"#,
        "rename 1 | {at(root, false)} | | 0 | {w} {root}",
    ]);
}

/// Ann never acts, so she does not act sooner or later. That says nothing of a time at which Bob never acts.
#[test]
fn the_hypothesis_of_an_induction_is_about_its_own_formulas() {
    let spec = parse(
        "idle",
        "main type formula type agent
        function next eventually : formula -> formula
        function acts idle : agent -> formula
        rule clash : acts(I) ; idle(I) ==X
        rule sometime : eventually(A) ==> A | next(eventually(A))
        rule step : next(...X) ; idle(...I) ; ...Z --> ...X ; idle(...I)
        main strategy prove : (clash || sometime || step)*
        claim eventuality(sometime)",
    );
    let written = Written::new(&spec, &["ann agent", "bob agent"], &["eventually(acts(ann))", "idle(bob)"]);
    let lines = [
        "clauses",
        "hypothesis 0 | {idle(ann)} {sooner} |",
        "rename 1 | {idle(bob)} {sooner} | | 0 | {ann} {bob}",
        r#"rule "clash" 2 | {acts(ann)} {idle(ann)} | |"#,
        r#"jump "step" 3 | {next(sooner)} {idle(ann)} | | 0"#,
        r#"induction "sometime" 4 | {eventually(acts(ann))} | {sooner} | 0 2 3"#,
        "derive 5 | {eventually(acts(ann))} {idle(bob)} | | 4 1 |",
    ];
    written.with(Kind::New, &["sooner formula"]).assert_rejected(&lines, "only labels can be renamed");
}

/// Ann knows that it rains, and yet that is not common knowledge: the second agent cannot tell the two worlds apart.
const TWO_AGENTS: [&str; 8] = [
    "model",
    r#"domain "agent" 2"#,
    r#"domain "world" 2"#,
    r#"relation "R" 0 0 | 0"#,
    r#"relation "R" 0 1 | 1"#,
    r#"relation "R" 1 0 | 0 1"#,
    r#"relation "R" 1 1 | 0 1"#,
    "value {&rain} | 0 | 1",
];

#[test]
fn a_model_has_only_the_agents_of_its_problem() {
    let spec = load("ck").unwrap();
    let branch = ["box(ann, rain)", "not(common(rain))"];
    Written::new(&spec, &["rain formula", "ann agent"], &branch).assert_rejected(&TWO_AGENTS, "does not name");

    let mut with_bob = Written::new(&spec, &["rain formula", "ann agent", "bob agent"], &branch);
    with_bob.assert_rejected(&TWO_AGENTS, "does not name");
    with_bob.assert_accepted(&[&TWO_AGENTS[..], &["value {&bob} | | 1"]].concat());
}

#[test]
fn a_proof_may_not_overlook_an_agent_that_has_no_name_of_its_own() {
    let spec = load("ck").unwrap();
    let symbols = ["rain formula", "ann agent", "boss agent agent"];
    let mut written =
        Written::new(&spec, &symbols, &["box(ann, rain)", "someone(not(rain))", "box(boss(ann), dia(ann, true))"]);
    written.assert_accepted(&[&TWO_AGENTS[..], &["value {&boss} | 0 | 1"]].concat());
    let proof =
        ["tableau", r#"apply "someone" 0 | {someone(not(rain))} | {ann}"#, r#"apply "dual" 0 | {box(ann, rain)} |"#];
    written.assert_rejected(&proof, "these are not the problem's names");
}

/// A calculus that closes a branch on which two different things have `p`.
const COUNTING: &str = "main type formula type term
    binder all : term. formula
    function p : term -> formula
    rule any : all x. A --> B where { B = A[x <- @term()] }
    rule two : p(S) ; p(T) ==X";

#[test]
fn to_mention_a_constant_does_not_put_it_on_the_branch() {
    let spec = parse("counting", &format!("{COUNTING} main strategy prove : (two || any)*"));
    let lines = [
        "clauses",
        r#"rule "two" 0 | {p(a)} {p(c)} | |"#,
        r#"rule "any" 1 | {all(p(#0))} | {p(c)} | {c}"#,
        "derive 2 | {p(a)} {all(p(#0))} | | 1 0 |",
    ];
    let written = Written::new(&spec, &["a term"], &["p(a)", "all(p(#0))"]);
    written.with(Kind::New, &["c term"]).assert_rejected(&lines, "neither the problem nor a rule");
}

#[test]
fn one_term_cannot_make_up_two_constants() {
    let rules = "function q : term -> formula
        function pair : term term -> term
        rule differ : q(pair(S, T)) ==X where { S != T }
        main strategy prove : (differ || any)*";
    let spec = parse("counting", &format!("{COUNTING} {rules}"));
    let lines =
        ["tableau", r#"apply "any" 0 | {all(q(#0))} | {pair(c, d)}"#, r#"apply "differ" 0 | {q(pair(c, d))} |"#];
    let written = Written::new(&spec, &[], &["all(q(#0))"]);
    written.with(Kind::New, &["c term", "d term"]).assert_rejected(&lines, "neither the problem nor a rule");
}

/// Several things have `p`, so beside each thing there is another that has it. Which one that is depends on the first.
#[test]
fn a_witness_takes_the_variables_of_each_premise_that_it_depends_on() {
    let spec = parse(
        "others",
        "main type formula type term
        binder all several : term. formula
        function marked p : term -> formula
        function beside : term formula -> formula
        rule any : all x. A --> B where { B = A[x <- @fresh()] }
        rule other : marked(S) ; several x. A --> beside(S, B) where { B = A[x <- @skolem()] }
        tree rule same : (beside(S, p(T)) ; ...G) | ...R --> ...U where { ...U = (...R)[mgu(S, T)] }
        main strategy prove : (same &| other &| any)*",
    );
    let lines = [
        "tableau",
        r#"apply "any" 0 | {all(marked(#0))} | {X}"#,
        r#"apply "other" 0 | {marked(X)} {several(p(#0))} | {c}"#,
        r#"apply "same" 0 | {beside(X, p(c))} | | {X} {c}"#,
    ];
    let written = Written::new(&spec, &[], &["all(marked(#0))", "several(p(#0))"]).with(Kind::Variable, &["X term"]);
    written.with(Kind::New, &["c term"]).assert_rejected(&lines, "does not take the free variables");
}

/// The rule's tail holds one formula, however often the step lists it.
#[test]
fn a_jump_meets_each_formula_once() {
    let spec = parse(
        "twice",
        "main type formula
        function seen more : formula -> formula
        rule others : seen(...Y) ; ...Z --> each A from ...Y : A ; more(...Y)
        rule again : A ; more(A) ==X
        main strategy prove : (again || others)*
        claim monotone",
    );
    let lines =
        ["clauses", r#"rule "again" 0 | {p} {more(p)} | |"#, r#"jump "others" 1 | {seen(p)} {seen(p)} | | 0 0"#];
    Written::new(&spec, &["p formula"], &["seen(p)"]).assert_rejected(&lines, "needs a step that closes it");
}

/// The rule wants two different terms, so its instance with two variables does not hold for all their values.
#[test]
fn a_replacement_does_not_excuse_the_rest_of_its_rule() {
    let spec = parse(
        "apart",
        "main type formula type term
        binder all : term. formula
        function r : term term -> formula
        function bad : formula -> formula
        rule any : all x. A --> B where { B = A[x <- @term()] }
        rule apart : r(S, T) --> bad(B) where { A = r(S, T)  B = A[S <- T]  S != T }
        rule close : bad(_) ==X
        main strategy prove : (close || apart || any)*
        claim monotone",
    );
    let lines = [
        "schemata",
        r#"rule "apart" 0 | {r(X, Y)} | {bad(r(Y, Y))} | {r(Y, Y)}"#,
        "instance 1 | {r(a, a)} | {bad(r(a, a))} | 0 | {X} {a} {Y} {a}",
        r#"rule "close" 2 | {bad(r(a, a))} | |"#,
        "derive 3 | {r(a, a)} | | 1 2 |",
    ];
    let written = Written::new(&spec, &["a term"], &["r(a, a)"]);
    written.with(Kind::Variable, &["X term", "Y term"]).assert_rejected(&lines, "tells terms apart");
}

#[test]
fn a_term_is_replaced_by_itself_only_where_it_occurs() {
    let spec = parse(
        "inside",
        "main type formula type term
        function r : term term -> formula
        function p : term -> formula
        rule inside : r(S, T) ; p(U) ==X where { _V = U[S <- T] }
        main strategy prove : inside",
    );
    let lines = ["tableau", r#"apply "inside" 0 | {r(a, a)} {p(b)} | {b}"#];
    Written::new(&spec, &["a term", "b term"], &["r(a, a)", "p(b)"]).assert_rejected(&lines, "no replacement");
}

#[test]
fn a_jump_is_no_step_with_free_variables() {
    let spec = load("k").unwrap();
    let lines = ["schemata", r#"rule "K" 0 | {dia(p)} | {p} |"#];
    Written::new(&spec, &["p formula"], &["dia(p)"]).assert_rejected(&lines, "has tails");
}

#[test]
fn a_bound_variable_has_the_type_of_its_binder() {
    let spec = load("lk").unwrap();
    let mut written = Written::new(&spec, &["p term formula"], &["false"]);
    let closure = r#"rule "absurd" 0 | {false} | |"#;
    written.assert_accepted(&["clauses", "context 0 | {all(ex(and(p(#0), not(p(#1)))))}", closure]);
    let ill_typed = "context 0 | {all(ex(and(p(#0), not(#1))))}";
    written.assert_rejected(&["clauses", ill_typed, closure], "another type than its binder");
}

#[test]
fn a_symbol_has_types_that_the_calculus_has() {
    let spec = load("lk").unwrap();
    let lines = ["clauses", r#"new "c" 1 | 7 |"#, r#"rule "absurd" 0 | {false} | |"#];
    Written::new(&spec, &[], &["false"]).assert_rejected(&lines, "no such type");
}

/// The rule wants two formulas, and a value for `X` makes one of them.
#[test]
fn a_unifier_does_not_excuse_two_premises_of_one_shape() {
    let spec = parse(
        "two",
        "main type formula type term
        binder all : term. formula
        function r : term term -> formula
        tree rule two : (r(S, _) ; r(T, _) ; ...G) | ...B --> ...U where { ...U = (...B)[mgu(S, T)] }
        main strategy prove : two",
    );
    let lines = ["schemata", r#"rule "two" 0 | {r(a, a)} {r(a, X)} | |"#, "instance 1 | {r(a, a)} | | 0 | {X} {a}"];
    let written = Written::new(&spec, &["a term"], &["r(a, a)"]);
    written.with(Kind::Variable, &["X term"]).assert_rejected(&lines, "joins two formulas of one shape");
}

/// The rewrite rules put labels inside formulas, so `A != B` compares labels although it mentions none.
#[test]
fn a_label_inside_a_formula_can_be_told_apart() {
    let spec = parse(
        "leaking",
        "main type labelled type formula type world
        function at : world formula -> labelled
        function name : world -> formula
        function here there : -> formula
        function soon from to : formula -> formula
        rewrite here : at(W, here) ==> at(W, from(name(W)))
        rewrite there : at(W, there) ==> at(W, to(name(W)))
        rule soon : at(W, soon(A)) --> at(W, A)
        rule apart : at(_, from(A)) ; at(_, to(B)) ==X where { A != B }
        rule grow : at(_, to(A)) --> at(V, A) where { V = @constant() }
        main strategy prove : (apart || soon || grow)*",
    );
    let lines = [
        "clauses",
        r#"rule "soon" 0 | {at(u, soon(here))} | {at(u, from(name(u)))} |"#,
        r#"rule "soon" 1 | {at(v, soon(there))} | {at(v, to(name(v)))} |"#,
        r#"rule "apart" 2 | {at(u, from(name(u)))} {at(v, to(name(v)))} | |"#,
        "derive 3 | {at(u, soon(here))} {at(v, soon(there))} | | 0 1 2 |",
        "rename 4 | {at(u, soon(here))} {at(u, soon(there))} | | 3 | {v} {u}",
    ];
    let written = Written::new(&spec, &["u world"], &["at(u, soon(here))", "at(u, soon(there))"]);
    written.with(Kind::New, &["v world"]).assert_rejected(&lines, "`apart` tests or defines a label");
}
