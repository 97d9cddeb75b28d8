//! Calculi that are derived from random semantics, held against those.

use crate::{derived, logic};
use fastrand::Rng;
use pgeon_gen::tools::compare::{Effort, Interpreted};
use pgeon_gen::tools::soundness::{self, Verdict};
use pgeon_gen::tools::trial;
use std::time::Duration;

/// The number of logics of each kind. `PGEON_LOGICS` asks for more.
fn rounds(usual: u64) -> u64 {
    std::env::var("PGEON_LOGICS").map_or(usual, |count| count.parse().unwrap())
}

struct Conditions {
    rng: Rng,
    /// The formulas that a condition may speak of.
    formulas: &'static [&'static str],
}

impl Conditions {
    fn world(&mut self, worlds: usize) -> String {
        format!("w{}", self.rng.usize(..worlds))
    }

    fn relation(&mut self, from: &str, to: &str) -> String {
        format!("{}({from}, {to})", ["R", "R", "S"][self.rng.usize(..3)])
    }

    fn edge(&mut self, worlds: usize) -> String {
        let (from, to) = (self.world(worlds), self.world(worlds));
        self.relation(&from, &to)
    }

    /// A condition on the first so many worlds.
    fn condition(&mut self, worlds: usize, depth: usize) -> String {
        if depth == 0 {
            return match (self.rng.usize(..12), self.rng.choice(self.formulas)) {
                (0, _) => format!("{} = {}", self.world(worlds), self.world(worlds)),
                (1..4, _) | (_, None) => self.edge(worlds),
                (_, Some(formula)) => {
                    format!("w{} ⊩ {formula}", self.rng.usize(..worlds).max(self.rng.usize(..worlds)))
                }
            };
        }
        let choice = self.rng.usize(..8);
        if choice < 4 {
            let word = ["and", "or", "implies", "iff"][choice];
            return format!("({} {word} {})", self.condition(worlds, depth - 1), self.condition(worlds, 0));
        }
        if choice == 4 {
            return format!("(not {})", self.condition(worlds, depth - 1));
        }
        let new = format!("w{worlds}");
        let mut guards = Vec::new();
        for _ in 0..self.rng.usize(1..3) {
            let old = self.world(worlds);
            guards.push(if self.rng.usize(..5) > 0 { self.relation(&old, &new) } else { self.relation(&new, &old) });
        }
        let (quantifier, word) = if self.rng.bool() { ("all", "implies") } else { ("some", "and") };
        let body = self.condition(worlds + 1, depth - 1);
        format!("(for {quantifier} {new} in world: {} {word} {body})", guards.join(" and "))
    }

    /// Its conclusion is made of positive literals, so that every frame condition holds in a world that sees itself.
    fn frame(&mut self) -> String {
        let worlds = self.rng.usize(1..5);
        let mut guards: Vec<String> = (0..self.rng.usize(..=worlds)).map(|_| self.edge(worlds)).collect();
        let conclusion = match self.rng.usize(..6) {
            0 => format!("{} or {}", self.edge(worlds), self.edge(worlds)),
            1 => format!("for some w{worlds}: {} and {}", self.edge(worlds + 1), self.edge(worlds + 1)),
            2 => {
                guards.push(format!("{} ⊩ P", self.world(worlds)));
                format!("{} ⊩ P", self.world(worlds))
            }
            _ => self.edge(worlds),
        };
        guards.push("true".to_string());
        format!("{} implies {conclusion}", guards.join(" and "))
    }
}

fn kripke_logic(seed: u64) -> String {
    let mut conditions = Conditions { rng: Rng::with_seed(seed), formulas: &["A"] };
    let unary = conditions.condition(1, 3);
    conditions.formulas = &["A", "B"];
    let binary = conditions.condition(1, 2);
    let frames: String = (0..seed % 3).map(|number| format!("frame f{number} : {}\n", conditions.frame())).collect();
    format!(
        "main type formula function not nec one : formula -> formula function two : formula formula -> formula
        semantics {{
          relation R(world, world) relation S(world, world)
          {frames}
          not(A) iff not A
          w ⊩ nec(A) iff for all v: R(w, v) implies v ⊩ A
          w0 ⊩ one(A) iff {unary}
          w0 ⊩ two(A, B) iff {binary}
        }}"
    )
}

fn table_logic(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let count = rng.usize(2..7);
    let values: Vec<String> = (0..count).map(|value| format!("v{value}")).collect();
    let designated = values[..rng.usize(1..count)].join(", ");
    let mut row =
        |length: usize| (0..length).map(|_| values[rng.usize(..count)].as_str()).collect::<Vec<_>>().join(" ");
    let (constant, unary) = (row(1), row(count));
    let binary: Vec<String> = (0..count).map(|_| row(count)).collect();
    format!(
        "main type formula function zero : -> formula function one : formula -> formula
        function two : formula formula -> formula
        semantics {{
          values {} designated {designated}
          table zero {{ {constant} }} table one(A) {{ {unary} }} table two(A, B) {{ {} }}
        }}",
        values.join(", "),
        binary.join(" ; ")
    )
}

/// Holds each rule and some answers against the semantics, and returns the number of problems that were decided.
fn decided(text: &str, problems: usize, seed: u64) -> usize {
    let (spec, derived_text) = derived(&logic(text));
    let semantics = spec.signature.semantics.as_ref().unwrap();
    for (rule, verdict) in soundness::test(&spec, semantics) {
        assert_eq!(verdict, Verdict::Sound, "{} in\n{derived_text}", rule.name);
    }
    let effort = Effort { problems, size: 4, time: Duration::MAX, seed };
    let findings = trial::run(&spec, semantics, &Interpreted::new(&spec).unwrap(), &effort).unwrap();
    assert_eq!(findings.mistake, None, "seed {seed}:\n{derived_text}");
    findings.decided
}

#[test]
fn calculi_for_random_truth_conditions_and_frames_give_no_wrong_answer() {
    const PROBLEMS: usize = 25;
    let logics = rounds(24);
    let total: usize = (0..logics).map(|seed| decided(&kripke_logic(seed), PROBLEMS, seed)).sum();
    // A derived prover need not end on a problem that is open.
    assert!(total > logics as usize * PROBLEMS / 3, "{total}");
}

#[test]
fn calculi_for_random_tables_give_no_wrong_answer() {
    const PROBLEMS: usize = 100;
    for seed in 0..rounds(8) {
        assert!(decided(&table_logic(seed), PROBLEMS, seed) > PROBLEMS / 2, "{seed}");
    }
}
