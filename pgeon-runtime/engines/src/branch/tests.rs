//! The index of premises and the join over a list, each against trying every tuple of formulas.

use super::instance::Instance;
use super::join::{Joined, join_list};
use super::join_index::Joins;
use super::triggers::Triggers;
use super::workspace::Workspace;
use crate::options::Options;
use crate::program::{Env, Program};
use crate::settings::branch::MOST_PARTNERS;
use pgeon_core::calculus::{Calculus, Signature};
use pgeon_core::evidence::tuples;
use pgeon_core::rules::{Branch, Effect, Meta, Pattern, Rule, RuleId};
use pgeon_core::term::{Kind, Sort, Sym, Symbol, Term, Terms};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

const FORMULA: Sort = Sort(0);
const NOT: Sym = Sym(0);
const IMPLIES: Sym = Sym(1);

/// A match, as its rule and the ids of its formulas, with the values of its metavariables.
type Match = (RuleId, Vec<u32>, Vec<Option<Term>>);

const METAS: usize = 3;

/// A rule for each way in which premises can share metavariables.
fn program() -> Program {
    let a = || Pattern::Meta(0, None);
    let b = || Pattern::Meta(1, None);
    let c = || Pattern::Meta(2, None);
    let not = |inner| Pattern::App(NOT, vec![inner]);
    let implies = |left, right| Pattern::App(IMPLIES, vec![left, right]);
    let rules = [
        ("one premise", vec![not(not(a()))]),
        ("a premise without a head", vec![a(), not(a())]),
        ("nothing shared", vec![not(a()), implies(b(), Pattern::Wild)]),
        ("equal premises", vec![not(a()), not(a())]),
        ("two shared", vec![implies(a(), b()), implies(b(), a())]),
        ("a repeated metavariable", vec![implies(a(), a()), not(a())]),
        ("a chain", vec![not(a()), implies(a(), b()), not(b())]),
        ("a triangle", vec![implies(a(), b()), implies(b(), c()), implies(a(), c())]),
        ("a bystander", vec![a(), not(a()), implies(b(), c())]),
    ];
    let mut signature = Signature::new(&["formula"], FORMULA);
    signature.function("not", &[FORMULA], FORMULA);
    signature.function("implies", &[FORMULA, FORMULA], FORMULA);
    let mut calculus = Calculus::new("joins", signature);
    for (name, premises) in rules {
        calculus.rules.push(Rule {
            metas: vec![Meta { name: String::new(), sort: FORMULA }; METAS],
            left: vec![Branch { premises, tails: Vec::new() }],
            ..Rule::new(name, "", Effect::Close)
        });
    }
    Program::interpreted(calculus)
}

fn workspace<'c>(program: &'c Program, options: &'c Options) -> Workspace<'c> {
    Workspace::new(program, options, Terms::new(&program.calculus().signature.symbols))
}

fn atom(terms: &mut Terms) -> Term {
    let sym = terms.declare(Symbol { name: "p".into(), kind: Kind::Problem, args: Vec::new(), sort: FORMULA });
    terms.app(sym, &[])
}

/// So few formulas that a random branch has many matches.
fn small_formulas(terms: &mut Terms) -> Vec<Term> {
    let atoms = [atom(terms), atom(terms), atom(terms)];
    let mut formulas = Vec::new();
    for left in atoms {
        let negation = terms.app(NOT, &[left]);
        formulas.extend([left, negation, terms.app(NOT, &[negation])]);
        formulas.extend(atoms.map(|right| terms.app(IMPLIES, &[left, right])));
    }
    formulas
}

fn values(env: &Env) -> Vec<Option<Term>> {
    (0..METAS).map(|slot| env.get(slot)).collect()
}

fn listed(found: &[Joined]) -> Vec<Match> {
    found.iter().map(|joined| (joined.rule, joined.ids.to_vec(), values(&joined.env))).collect()
}

fn sorted(found: &[Joined]) -> Vec<Match> {
    let mut matches = listed(found);
    matches.sort();
    matches
}

/// The matches among all tuples of different places on a branch, in ascending order.
fn brute_force(ws: &mut Workspace, rules: &[RuleId], branch: &[Term]) -> Vec<Match> {
    let mut matches = Vec::new();
    if branch.is_empty() {
        return matches;
    }
    for &rule in rules {
        for ids in tuples(ws.rule(rule).premises().iter().map(|_| branch.len() as u32).collect()) {
            if (1..ids.len()).any(|place| ids[..place].contains(&ids[place])) {
                continue;
            }
            let formulas: Vec<Term> = ids.iter().map(|&id| branch[id as usize]).collect();
            if let Some(instance) = Instance::matched(ws, rule, &formulas) {
                matches.push((rule, ids.to_vec(), values(&instance.env)));
            }
        }
    }
    matches
}

fn by_list(ws: &mut Workspace, rules: &[RuleId], branch: &[Term]) -> Vec<Match> {
    let mut found = Vec::new();
    for &id in rules {
        let rule = ws.rule(id);
        let start = Joined::new(id, rule.premises().len(), rule.env());
        found.extend(join_list(&mut ws.terms, &mut ws.budget, rule.premises(), branch, start).unwrap());
    }
    listed(&found)
}

/// Something that happens to a branch.
#[derive(Clone, Debug)]
enum Change {
    Add(prop::sample::Index),
    Rewind(prop::sample::Index),
}

#[test]
fn the_index_and_the_list_find_each_match_once_while_a_branch_grows_and_shrinks() {
    let program = program();
    let options = Options::default();
    let rules: Vec<RuleId> = (0..program.rules().len()).map(RuleId).collect();
    let triggers = Triggers::new(&program, &rules);
    let change = prop_oneof![
        7 => any::<prop::sample::Index>().prop_map(Change::Add),
        1 => any::<prop::sample::Index>().prop_map(Change::Rewind),
    ];
    let config = Config { cases: 60, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let outcome = runner.run(&prop::collection::vec(change, 0..30), |changes| {
        let mut ws = workspace(&program, &options);
        let formulas = small_formulas(&mut ws.terms);
        let mut joins = Joins::default();
        let mut branch = Vec::new();
        let mut found: Vec<Joined> = Vec::new();
        for change in changes {
            match change {
                Change::Add(choice) => {
                    let formula = *choice.get(&formulas);
                    joins.insert(&mut ws, &triggers, formula, branch.len() as u32, &mut found);
                    branch.push(formula);
                }
                Change::Rewind(choice) => {
                    branch.truncate(choice.index(branch.len() + 1));
                    let length = branch.len() as u32;
                    joins.rewind(length);
                    found.retain(|joined| joined.ids.iter().all(|&id| id < length));
                }
            }
            let expected = brute_force(&mut ws, &rules, &branch);
            prop_assert_eq!(&sorted(&found), &expected);
            // The order of the join over a list is part of a strategy's meaning.
            prop_assert_eq!(&by_list(&mut ws, &rules, &branch), &expected);
        }
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn matches_that_were_put_off_all_come_in_the_end() {
    let program = program();
    let options = Options::default();
    let mut ws = workspace(&program, &options);
    let has_two_premises = |&rule: &RuleId| program.rule(rule).premises().len() == 2;
    let rules: Vec<RuleId> = (0..program.rules().len()).map(RuleId).filter(has_two_premises).collect();
    let triggers = Triggers::new(&program, &rules);
    let mut joins = Joins::postponing();
    let mut branch = Vec::new();
    let mut found = Vec::new();
    for _ in 0..MOST_PARTNERS + 10 {
        let atom = atom(&mut ws.terms);
        for formula in [ws.terms.app(NOT, &[atom]), ws.terms.app(IMPLIES, &[atom, atom])] {
            joins.insert(&mut ws, &triggers, formula, branch.len() as u32, &mut found);
            branch.push(formula);
        }
    }
    let expected = brute_force(&mut ws, &rules, &branch);
    assert!(found.len() < expected.len(), "nothing was put off");

    while joins.catch_up(&mut ws, &mut found) {}
    assert_eq!(sorted(&found), expected);

    // An index that has caught up puts nothing off again.
    joins.insert(&mut ws, &triggers, branch[0], branch.len() as u32, &mut found);
    branch.push(branch[0]);
    assert_eq!(sorted(&found), brute_force(&mut ws, &rules, &branch));
}
