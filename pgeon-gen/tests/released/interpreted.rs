//! A program that reads and edits an interpreted calculus.

use pgeon_gen::tools::compare::{Answers, Interpreted};
use pgeon_runtime::calculus::{Effect, Named, RuleId, Strategy};
use pgeon_runtime::semantics::{Claim, check};
use pgeon_runtime::{ByHand, Calculus, Countermodel, Engine, Options, Problem, Status};

fn load(name: &str) -> Calculus {
    pgeon_gen::interpret::calculus(&pgeon_gen::load(name).unwrap()).unwrap()
}

fn status(calculus: &Calculus, text: &str) -> Status {
    calculus.prove(Problem::sequent(&calculus.signature, text).unwrap(), &Options::default()).unwrap().status()
}

#[test]
fn it_proves_with_evidence() {
    let spec = pgeon_gen::load("s4").unwrap();
    let calculus = pgeon_gen::interpret::calculus(&spec).unwrap();
    let options = Options { proof: true, countermodel: true, ..Options::default() };
    let theorem = Problem::sequent(&calculus.signature, "[]p -> [][]p").unwrap();
    let mut certificate = Vec::new();
    calculus.prove(theorem.clone(), &options).unwrap().write_certificate(&mut certificate).unwrap();
    let verified = pgeon_gen::verify::verify(&spec, theorem, &String::from_utf8(certificate).unwrap()).unwrap();
    let pgeon_gen::verify::Verified { steps, relies_on: _, model } = verified;
    assert!(steps > 0 && model.is_none());

    let other = Box::new(Problem::sequent(&calculus.signature, "p -> []p").unwrap());
    let outcome = calculus.prove((*other).clone(), &options).unwrap();
    let Countermodel::Checked { model, .. } = outcome.model() else { panic!("{:?}", outcome.model()) };
    let semantics = calculus.signature.semantics.as_ref().unwrap();
    assert_eq!(check(semantics, &outcome.terms, model, &Claim::of_problem(&other)), Ok(None));
}

#[test]
fn it_has_the_names_and_shapes_of_its_rules() {
    let calculus = load("lk");
    let name: &'static str = calculus.name;
    let or = calculus.rules.iter().find(|rule| rule.name == "or").unwrap();
    let head = or.left[0].premises[0].head.unwrap();
    assert_eq!((name, or.effect, or.right.len(), or.slots), ("lk", Effect::Replace, 2, 2));
    assert_eq!(calculus.signature.symbols[head.0 as usize].name, "or");
    assert!(or.source.contains("P ∨ Q ==> P | Q") && calculus.signature.about.starts_with("Classical"));
}

#[test]
fn it_takes_other_names_strategies_and_rewrite_rules() {
    let mut calculus = load("prop");
    calculus.rules[0].name = "renamed";
    assert_eq!(status(&calculus, "p | ~p"), Status::Theorem);

    let mut idle = calculus.clone();
    let mut part = idle.strategies[idle.main].plan[0].clone();
    (part.strategy, part.engines, part.linked, part.complete) = (Strategy::Id.into(), &[], &[], false);
    idle.strategies = vec![Named::new("idle", Strategy::Id, vec![part])];
    idle.main = 0;
    idle.signature.semantics = None;
    assert_eq!(status(&idle, "(p -> q) | (q -> p)"), Status::GaveUp);

    calculus.rewrites.clear();
    calculus.signature.semantics = None;
    assert_ne!(status(&calculus, "(p -> q) | (q -> p)"), Status::Theorem);
}

#[test]
fn it_serves_the_tools() {
    let spec = pgeon_gen::load("lk").unwrap();
    let calculus = load("lk");
    let problem = Problem::sequent(&calculus.signature, "p & q |- p").unwrap();
    let rules: Vec<RuleId> = pgeon_gen::interpret::main_rules(&spec);
    let Ok(ByHand::Open(_, offers)) = calculus.by_hand(problem, &rules, &[], &Options::default()) else { panic!() };
    assert_eq!(offers.iter().map(|offer| offer.rule).collect::<Vec<&'static str>>(), ["and"]);

    let replies =
        Interpreted(load("k"), Some(Engine::Search)).ask(&["p -> p".into()], std::time::Duration::from_secs(60));
    assert_eq!(replies.unwrap()[0].closes, Some(true));
}
