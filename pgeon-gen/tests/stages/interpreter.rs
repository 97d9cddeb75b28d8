//! Provers whose rules are walked as data.

use crate::parse;
use pgeon_gen::interpret::{calculus, prover};
use pgeon_runtime::calculus::Clause;
use pgeon_runtime::{Answer, Options, Problem};

#[test]
fn a_spec_may_have_any_number_of_patterns() {
    let names: Vec<String> = (0..50).map(|number| format!("f{number}")).collect();
    let rule = |pair: &[String]| {
        let others: String = (0..25).map(|other| format!(" ; nec(f{other}({}(A)))", pair[0])).collect();
        format!("rule to_{1} : {0}(A) ==> {1}(A){others}\n", pair[0], pair[1])
    };
    let text = format!(
        "function {} : formula -> formula\n{}rule clash : f49(A) ; neg(A) ==X\nmain strategy s : (clash || to_{})*",
        names.join(" "),
        names.windows(2).map(rule).collect::<String>(),
        names[1..].join(" || to_")
    );
    let prover = prover(&parse(&text).unwrap()).unwrap();
    let answer =
        |text| prover.prove(Problem::sequent(prover.signature(), text).unwrap(), &Options::default()).unwrap().answer;
    assert_eq!([answer("f0(p), neg(p) |-"), answer("f0(p), neg(q) |-")], [Answer::Closed, Answer::Open]);
}

#[test]
fn a_prover_has_the_specs_own_patterns() {
    let spec = pgeon_gen::load("lk").unwrap();
    let rules: Vec<_> = spec.used_rules().into_iter().map(|rule| spec.rules[rule].without_syntax()).collect();
    assert_eq!(prover(&spec).unwrap().calculus().rules, rules);
    assert_eq!(calculus(&spec).unwrap().prover().unwrap().calculus().rules, rules);
}

#[test]
fn equal_specs_share_what_is_never_freed() {
    let [one, other] = [(); 2].map(|()| calculus(&pgeon_gen::load("ltl").unwrap()).unwrap());
    assert!(std::ptr::eq(one.rules[0].source, other.rules[0].source));
    assert!(std::ptr::addr_eq(one.signature.code.unwrap(), other.signature.code.unwrap()));
}

#[test]
fn a_part_that_is_added_to_an_interpreted_rule_is_refused() {
    let mut calculus = calculus(&pgeon_gen::load("lk").unwrap()).unwrap();
    calculus.rules[0].clauses.push(Clause::Test(|_, _| None));
    assert!(calculus.validate(&Options::default()).unwrap_err().0.contains("`clash` has been changed"));
}
