//! The solver against brute force.

use crate::call::{Core, Event};
use crate::literal::Var;
use crate::solver::{Heuristics, Solver};
use pgeon_core::evidence::Recorder;
use pgeon_core::limits::{Budget, Limits};

type Clause = (Vec<Var>, Vec<Var>);

const VARIABLES: Var = 11;

fn satisfies(clauses: &[Clause], holds: impl Fn(&Var) -> bool) -> bool {
    clauses.iter().all(|(premises, conclusions)| !premises.iter().all(&holds) || conclusions.iter().any(&holds))
}

fn has_model(clauses: &[Clause], assumptions: &[Var]) -> bool {
    (0..1u32 << VARIABLES).any(|model| {
        let holds = |var: &Var| model >> var & 1 == 1;
        assumptions.iter().all(holds) && satisfies(clauses, holds)
    })
}

#[derive(Debug, PartialEq)]
enum Answer {
    Model(Vec<Var>),
    Core(Vec<Var>),
}

/// A solver that is given each clause when the last of its premises is true for the first time.
struct Lazy {
    solver: Solver,
    waiting: Vec<Clause>,
    activated: Vec<Var>,
}

impl Lazy {
    fn new(variables: Var, clauses: &[Clause], heuristics: Heuristics) -> Self {
        let mut solver = Solver::new(Recorder::new(true), heuristics);
        for var in 0..variables {
            assert_eq!(solver.new_var(), var);
        }
        Lazy { solver, waiting: clauses.to_vec(), activated: Vec::new() }
    }

    fn solve(&mut self, assumptions: &[Var]) -> Answer {
        let mut call = self.solver.enter(assumptions.to_vec());
        let answer = loop {
            match self.solver.run(&mut call, &mut Budget::new(Limits::default())).unwrap() {
                Event::Activated(var) => {
                    self.activated.push(var);
                    let is_due =
                        |(premises, _): &mut Clause| premises.iter().all(|premise| self.activated.contains(premise));
                    for (premises, conclusions) in self.waiting.extract_if(.., is_due) {
                        self.solver.add(&premises, &conclusions, 0, 0);
                    }
                }
                Event::Conflict(_) => {}
                Event::Satisfied => break Answer::Model(self.solver.model(&mut call, true)),
                Event::Refuted(Core { vars, .. }) => break Answer::Core(vars),
            }
        };
        self.solver.leave(call);
        answer
    }
}

/// A seeded xorshift generator. This file travels with every generated crate, so it uses no other package.
struct Random {
    state: u64,
}

impl Random {
    fn below(&mut self, bound: u32) -> u32 {
        self.state ^= self.state << 13;
        self.state ^= self.state >> 7;
        self.state ^= self.state << 17;
        (self.state >> 32) as u32 % bound
    }

    fn variables(&mut self, count: u32) -> Vec<Var> {
        let mut left: Vec<Var> = (0..VARIABLES).collect();
        (0..count).map(|_| left.swap_remove(self.below(left.len() as u32) as usize)).collect()
    }

    fn clause(&mut self) -> Clause {
        let length = 2 + self.below(4);
        let mut premises = self.variables(length);
        let conclusions = premises.split_off(1 + self.below(2) as usize);
        (premises, conclusions)
    }
}

#[test]
fn models_and_cores_are_right_over_a_series_of_calls() {
    let mut random = Random { state: 0x9E37_79B9_7F4A_7C15 };
    let mut models = 0;
    let mut cores = 0;
    for round in 0..400 {
        let clauses: Vec<Clause> = (0..20 + round % 90).map(|_| random.clause()).collect();
        let mut lazy = Lazy::new(VARIABLES, &clauses, Heuristics { activity: true, phases: round % 2 == 0 });
        for call in 0..6 {
            let assumptions = random.variables(1 + call % 4);
            match lazy.solve(&assumptions) {
                Answer::Model(model) => {
                    models += 1;
                    assert!(assumptions.iter().all(|var| model.contains(var)), "round {round}");
                    assert!(satisfies(&clauses, |var| model.contains(var)), "round {round}");
                }
                Answer::Core(core) => {
                    cores += 1;
                    assert!(core.iter().all(|var| assumptions.contains(var)), "round {round}");
                    assert!(!has_model(&clauses, &core), "round {round}");
                }
            }
            if random.below(4) == 0 {
                lazy.solver.forget();
            }
        }
    }
    assert!(models > 300 && cores > 300, "{models} models, {cores} cores");
}

/// Enough conflicts for both ways to decide, for restarts and for deleting clauses.
#[test]
fn the_core_of_the_pigeons_is_all_of_them_and_nothing_else() {
    let pigeons = 9;
    let holes = 8;
    let nest = |pigeon: Var, hole: Var| pigeons + 1 + pigeon * holes + hole;
    let mut clauses: Vec<Clause> =
        (0..pigeons).map(|pigeon| (vec![pigeon], (0..holes).map(|hole| nest(pigeon, hole)).collect())).collect();
    for (hole, one) in (0..holes).flat_map(|hole| (0..pigeons).map(move |one| (hole, one))) {
        clauses.extend((0..one).map(|other| (vec![nest(one, hole), nest(other, hole)], Vec::new())));
    }
    let mut lazy = Lazy::new(nest(pigeons, 0), &clauses, Heuristics { activity: true, phases: true });
    let all: Vec<Var> = (0..=pigeons).collect();
    assert_eq!(lazy.solve(&all), Answer::Core(all[..pigeons as usize].to_vec()));
    let Answer::Model(model) = lazy.solve(&all[1..]) else { panic!("one pigeon fewer fits") };
    assert!(satisfies(&clauses, |var| model.contains(var)));
}
