//! Work that must grow in step with the problem, counted in rule applications and sub-calls.

use crate::formula::{Formula, random};
use crate::kripke::Model;
use crate::prover::Prover;
use crate::seeded;
use pgeon_runtime::{Answer, Optimisation, Options};

fn work(prover: &Prover, text: &str, options: Options) -> u64 {
    let outcome = prover.run(prover.problem(text), "a long problem", options);
    assert_eq!(outcome.answer, Answer::Closed);
    outcome.statistics.rules.iter().map(|rule| rule.tries + rule.applications).sum::<u64>()
        + outcome.statistics.branches
}

#[test]
fn four_times_the_depth_is_about_four_times_the_work() {
    for name in ["k4", "kt", "kb", "gl", "s5"] {
        let text = |depth: usize| format!("{0}(a & b) |- {0}b", "[]".repeat(depth));
        let [small, large] = [300, 1200].map(|depth| work(&Prover::new(name), &text(depth), Options::default()));
        assert!(large < 6 * small, "{name}: {small}, {large}");
    }
}

#[test]
fn a_long_chain_of_universal_implications_takes_few_rounds() {
    let links: Vec<String> = (0..2000).map(|it| format!("all x. q{it}(x) -> q{}(x)", it + 1)).collect();
    let options = Options { strategy: Some("ground".to_string()), ..Options::default() };
    assert!(work(&Prover::new("fol"), &format!("{}, q0(c) |- q2000(c)", links.join(", ")), options) < 100_000);
}

/// Level by level, two diamonds put an atom each into all the leaves below them: 2³⁰ of those, unless worlds are shared.
#[test]
fn formulas_that_cannot_clash_do_not_multiply_the_worlds() {
    let (prover, depth) = (Prover::new("k"), 30);
    let deep = |boxes: usize, formula: &str| format!("{}{formula}", "[]".repeat(boxes));
    let level = |level: usize| {
        let [one, other] = ["a", "b"].map(|atom| deep(depth - level - 1, &format!("{atom}{level}")));
        deep(level, &format!("(<>{one} & <>{other})"))
    };
    let outcome = prover.outcome(&format!("{} |-", (0..depth).map(level).collect::<Vec<_>>().join(", ")), None, 60_000);
    assert!(
        outcome.answer == Answer::Open && outcome.statistics.branches < 5000 && outcome.open_branches().len() < 500
    );
}

/// The padding makes the search wide, which sets off the narrow search, the pure formulas and the shared worlds.
/// Without those it has 2¹³ leaves, so a search that gets through it with fewer worlds has used them.
#[test]
#[ignore = "slow"]
fn the_shortcuts_of_a_wide_search_change_no_answer_and_no_model() {
    let (mut rng, mut answers) = (seeded(17), Vec::new());
    let unary = |sign, inner: Formula| Formula::Unary(sign, inner.into());
    let both = |one: Formula, other: Formula| Formula::Binary("&", one.into(), other.into());
    let under = |boxes: usize, formula: Formula| (0..boxes).fold(formula, |inner, _| unary("[]", inner));
    let level = |level: usize| {
        let [one, other] =
            ["v", "w"].map(|name| unary("<>", under(12 - level, Formula::Atom(format!("{name}{level}")))));
        under(level, both(one, other))
    };
    let padding = (0..13).map(level).reduce(both).unwrap();
    for (name, frame) in [("k", ""), ("kd", "D"), ("labelled-k-1", "")] {
        let (prover, library) = (Prover::new(name), Prover::new(if frame.is_empty() { "k" } else { name }));
        for round in 0..12 {
            let mut formula = || random(&mut rng, 6 + round % 8, 1 + round % 2, &["~", "[]", "<>", "<>"]);
            let own = both(both(formula(), unary("<>", formula())), both(formula(), unary("[]", formula())));
            // Two worlds down, no brief look at the jumps finds its fault before the padding has been searched.
            let whole = both(unary("<>", padding.clone()), unary("<>", unary("<>", own.clone())));
            let options = Options { without: vec![Optimisation::Cache], ..Options::default() };
            let plain = library.calculus.prove(library.problem(&format!("{own} |-")), &options).unwrap().answer;
            let mut outcome = prover.outcome(&format!("{whole} |-"), None, 60_000);
            assert_eq!(outcome.answer, plain, "{name}: {own}");
            let worlds = outcome.statistics.branches;
            assert!(worlds < 1 << 13, "{name}: {worlds} worlds for {own}");
            // With fewer worlds, the problem was closed before the search grew wide.
            if worlds > 1000 {
                answers.push(plain == Answer::Closed);
            }
            if plain == Answer::Open && name == library.spec.name {
                let model = Model::of(&mut outcome);
                assert!(model.has(frame) && model.holds(0, &whole), "{name}: {own}");
            }
        }
    }
    crate::formula::assert_both(&answers);
}
