//! What a derivation says of the problem's own statements.

use crate::Prover;
use pgeon_runtime::{Limits, Problem, Status};

#[test]
fn a_leaf_keeps_its_language_its_role_and_its_words() {
    let fol = Prover::new("fol");
    let derivation = fol.refute(
        "cnf(1, hypothesis, p(X) | /* or else */ X != a). fof(idle, axiom, s).
         fof('a lemma', lemma, ![X]: (q(X)  % so
             <= p(X))). cnf(s3, negated_conjecture, ~q(Y), file(elsewhere, other)).",
    );
    for leaf in [
        r"cnf(1,hypothesis,p(X) | X != a,file('it\'s.p',1)).",
        r"fof('a lemma',lemma,![X]: (q(X) <= p(X)),file('it\'s.p','a lemma')).",
        r"cnf(s3,negated_conjecture,~q(Y),file('it\'s.p',s3)).",
    ] {
        assert!(derivation.text.lines().any(|line| line == leaf), "{leaf}\n{}", derivation.text);
    }
    assert!(!derivation.text.contains("idle") && derivation.unclaimed().is_empty(), "{}", derivation.text);
    assert!(derivation.check(&fol) > 3);
}

#[test]
fn included_statements_are_quoted_as_they_were_read() {
    let folder = tempfile::tempdir().unwrap();
    let included = folder.path().join("rules.ax");
    std::fs::write(&included, "fof(left_out, axiom, ~p). fof(rule, definition, p <~> ~q).").unwrap();
    let text = "fof(goal, conjecture, q). include('rules.ax', [rule]). fof(rule, axiom, (p)).";
    let prop = Prover::new("prop");
    let problem = Problem::parse(&prop.0.signature, text, &folder.path().join("x.p"), &Limits::default()).unwrap();
    std::fs::write(&included, "fof(rule, axiom, changed).").unwrap();
    let derivation = prop.derive(problem, None);
    let mut leaves: Vec<_> = derivation.lines.iter().filter(|line| line.rule.is_none()).collect();
    leaves.sort_by_key(|leaf| &leaf.role);
    let words: Vec<[&str; 2]> = leaves.iter().map(|leaf| [&*leaf.role, &*leaf.formula]).collect();
    assert_eq!(words, [["axiom", "(p)"], ["conjecture", "q"], ["definition", "p <~> ~q"]]);
    assert!(leaves[2].source.ends_with("rules.ax',rule)"), "{}", derivation.text);
    assert!(derivation.check(&prop) > 2);
}

#[test]
fn conjectures_are_joined_and_then_negated_as_one() {
    let fol = Prover::new("fol");
    let derivation =
        fol.refute("fof(a, axiom, ![X]: p(X)). fof(one, conjecture, p(b) | q). cnf(two, conjecture, p(Y)).");
    let [joined] = derivation.by_rule("join_conjectures")[..] else { panic!("{}", derivation.text) };
    assert_eq!(joined.parents, ["one", "two"]);
    assert_eq!(derivation.by_rule("negate_conjecture")[0].formula, "~ ((p(b) | q) & ! [X0] : p(X0))");
    assert!(derivation.check(&fol) > 3);
}

#[test]
fn odd_names_mean_the_same_in_leaves_and_steps() {
    let fol = Prover::new("fol");
    for problem in [
        r#"fof(a, axiom, ![X]: '$odd'(X, "it's \"so\"")). fof(c, conjecture, '$odd'('É', "it's \"so\""))."#,
        r#"fof(a, axiom, ![X]: X = "one"). fof(c, conjecture, p("two"))."#,
        "fof(a, axiom, ?[X]: p(X)). fof(b, axiom, ~p(sk1) & ~p(sk2)). fof(c, conjecture, ?[X]: (X != sk1 & X != sk2)).",
        "tff(a, axiom, $ite(p, q, r)). tff(c, conjecture, $let(s: $o, s := q | r, s)).",
    ] {
        let derivation = fol.refute(problem);
        assert!(derivation.check(&fol) > 2 && derivation.unclaimed().is_empty(), "{}", derivation.text);
    }
}

const CATS: &str = "tff(cat, type, cat: $tType). tff(likes, type, likes: (cat * cat) > $o).";

#[test]
fn one_sort_is_kept_throughout() {
    let problem = format!(
        "{CATS} tff(a, axiom, ![X: cat]: ?[Y: cat]: likes(X, Y)).
         tff(c, conjecture, ?[X: cat, Y: cat, Z: cat]: (likes(X, Y) & likes(Y, Z)))."
    );
    let fol = Prover::new("fol");
    for name in ["fol", "lk"] {
        let derivation = Prover::new(name).refute(&problem);
        assert_eq!(derivation.line("a").formula, "![X: cat]: ?[Y: cat]: likes(X, Y)");
        assert!(derivation.text.contains("? [W0: cat]") && derivation.unclaimed().is_empty(), "{}", derivation.text);
        assert!(derivation.check(&fol) > 5);
    }
}

#[test]
fn several_sorts_become_predicates_in_a_step_that_claims_nothing() {
    let types =
        format!("{CATS} tff(dog, type, dog: $tType). tff(pet, type, pet: dog > cat). tff(rex, type, rex: dog).");
    let goal = "tff(c, conjecture, likes(pet(rex), pet(rex))).";
    let fol = Prover::new("fol");
    let derivation = fol.refute(&format!("{types} tff(a, axiom, ![X: cat]: likes(X, X)). {goal}"));
    assert_eq!(derivation.line("a").formula, "![X: cat]: likes(X, X)");
    assert_eq!(derivation.unclaimed(), ["sorts_to_predicates"; 2]);
    assert!(derivation.check(&fol) > 3);
    // The whole is well typed.
    assert_eq!(fol.status(&derivation.text), Status::Theorem);

    let ground = fol.refute(&format!("{types} tff(a, axiom, likes(pet(rex), pet(rex)) & p). {goal}"));
    assert!(ground.check(&fol) > 1 && ground.unclaimed().is_empty(), "{}", ground.text);
}
