//! The index of worlds against a scan of all worlds.

use super::index::{Covers, WHOLE_BLOCK, block_of};
use super::lookup::covering;
use super::reductions::Reductions;
use crate::branch::{Visit, WorldId, Worlds};
use pgeon_sat::Var;
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use std::collections::{BTreeMap, BTreeSet};

/// The first variables are leaves, and each later one has clauses whose conclusions come before it.
const LEAVES: Var = 24;
const VARIABLES: Var = 36;

/// The conclusions of each variable's clauses.
struct Rules {
    clauses: Vec<Vec<Vec<Var>>>,
}

impl Reductions for Rules {
    fn count(&self) -> usize {
        self.clauses.len()
    }

    fn is_replaced(&self, var: Var) -> bool {
        var >= LEAVES
    }

    fn consequences(&self, var: Var) -> impl Iterator<Item = &[Var]> {
        self.clauses[var as usize].iter().map(Vec::as_slice)
    }
}

/// The index, and beside it a plain record of what it should hold.
struct Trial {
    random: TestRng,
    rules: Rules,
    worlds: Worlds<Covers>,
    /// The visits in progress, outermost first.
    visits: Vec<Visit>,
    branches: BTreeMap<WorldId, BTreeSet<Var>>,
}

impl Trial {
    fn new(seed: u8) -> Self {
        let mut trial = Trial {
            random: TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]),
            rules: Rules { clauses: vec![Vec::new(); LEAVES as usize] },
            worlds: Worlds::default(),
            visits: Vec::new(),
            branches: BTreeMap::new(),
        };
        for var in LEAVES..VARIABLES {
            let clauses = (0..=trial.below(2)).map(|_| trial.some_vars(2, var)).collect();
            trial.rules.clauses.push(clauses);
        }
        trial
    }

    fn below(&mut self, bound: u32) -> u32 {
        self.random.next_u32() % bound
    }

    /// At least one variable and at most `most`, all below a bound.
    fn some_vars(&mut self, most: u32, bound: Var) -> Vec<Var> {
        (0..=self.below(most)).map(|_| self.below(bound)).collect()
    }

    fn saturated_branch(&mut self) -> BTreeSet<Var> {
        let mut waiting = self.some_vars(4, VARIABLES);
        let mut branch = BTreeSet::new();
        while let Some(var) = waiting.pop() {
            if branch.insert(var) {
                for conclusions in self.rules.clauses[var as usize].clone() {
                    waiting.push(conclusions[self.below(conclusions.len() as u32) as usize]);
                }
            }
        }
        branch
    }

    /// Enters a world, or ends the innermost visit. The first world stays provisional, and falls far behind.
    fn step(&mut self) {
        if self.visits.len() < 2 || self.visits.len() < 5 && self.below(2) == 0 {
            let branch = self.saturated_branch();
            let visit = self.worlds.enter(branch.iter().copied().collect());
            self.branches.insert(visit.id, branch);
            self.visits.push(visit);
            return;
        }
        let visit = self.visits.pop().unwrap();
        if self.below(5) == 0 {
            for world in self.worlds.provisional().filter(|&world| world >= visit.id) {
                self.branches.remove(&world);
            }
            self.worlds.withdraw(visit);
        } else {
            self.worlds.leave_open(visit, true);
        }
    }

    fn shrink(&mut self) {
        self.worlds.shrink();
        self.branches.retain(|&world, _| self.worlds.provisional().any(|other| other == world));
    }

    fn answers(&self, branch: &BTreeSet<Var>, var: Var) -> bool {
        let is_met = |conclusions: &[Var]| conclusions.iter().any(|&conclusion| self.answers(branch, conclusion));
        branch.contains(&var) || self.rules.is_replaced(var) && self.rules.consequences(var).all(is_met)
    }

    /// The worlds that answer for all of `vars`, oldest first.
    fn scan(&self, vars: &[Var]) -> Vec<WorldId> {
        let found = self.branches.iter().filter(|(_, branch)| vars.iter().all(|&var| self.answers(branch, var)));
        found.map(|(&world, _)| world).collect()
    }
}

#[test]
fn the_holders_in_the_blocks_are_the_worlds_that_a_scan_finds() {
    let mut by_reduction = 0;
    for seed in 0..4 {
        let mut trial = Trial::new(seed);
        for step in 0..900 {
            trial.step();
            if step == 200 {
                trial.shrink();
            }
            let vars = trial.some_vars(3, VARIABLES);
            let newest = *trial.branches.keys().last().unwrap();
            let mut found = Vec::new();
            for block in 0..=block_of(newest) + 1 {
                let holders = trial.worlds.index.holders(&trial.rules, vars.iter().copied(), block, WHOLE_BLOCK);
                found.extend((0..64).filter(|place| holders >> place & 1 == 1).map(|place| block * 64 + place));
            }
            assert_eq!(found, trial.scan(&vars), "seed {seed}, step {step}");
            by_reduction += found.iter().filter(|world| !trial.branches[world].contains(&vars[0])).count();
        }
    }
    assert!(by_reduction > 100, "{by_reduction}");
}

#[test]
fn a_lookup_finds_only_worlds_that_answer_and_misses_no_provisional_one() {
    let mut hits = 0;
    let mut misses = 0;
    for seed in 0..2 {
        let mut trial = Trial::new(seed);
        for step in 0..2400 {
            trial.step();
            // Half of the questions are ones that the oldest provisional world answers.
            let vars =
                if step % 2 == 0 { Vec::from_iter(trial.branches[&0].clone()) } else { trial.some_vars(5, VARIABLES) };
            let answering = trial.scan(&vars);
            if let Some(world) = covering(&mut trial.worlds, &trial.rules, &vars) {
                assert!(answering.contains(&world), "seed {seed}, step {step}");
                hits += 1;
            } else {
                assert!(
                    trial.worlds.provisional().all(|world| !answering.contains(&world)),
                    "seed {seed}, step {step}"
                );
                misses += 1;
            }
        }
    }
    assert!(hits > 500 && misses > 100, "{hits} hits, {misses} misses");
}

#[test]
fn the_loop_check_sees_an_ancestor_that_is_out_of_reach() {
    let rules = Trial::new(0).rules;
    let mut worlds = Worlds::<Covers>::default();
    let ancestor = worlds.enter(vec![0, 1]);
    for number in 0..64 * 20 {
        let visit = worlds.enter(vec![number % 2]);
        worlds.leave_open(visit, true);
    }
    assert_eq!(covering(&mut worlds, &rules, &[0, 1]), Some(ancestor.id));
}
