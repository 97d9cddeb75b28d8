//! The solver against brute force.

use super::{Core, Event, Heuristics, Solver, Var};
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

/// A solver that is given each clause when the last of its premises is true for the first time.
struct Lazy {
    solver: Solver,
    waiting: Vec<Clause>,
    activated: Vec<Var>,
}

impl Lazy {
    fn new(variables: Var, clauses: &[Clause], heuristics: Heuristics) -> Self {
        let mut solver = Solver::new(Recorder::new(true), heuristics);
        (0..variables).for_each(|var| assert_eq!(solver.new_var(), var));
        Lazy { solver, waiting: clauses.to_vec(), activated: Vec::new() }
    }

    fn solve(&mut self, assumptions: &[Var]) -> Result<Vec<Var>, Core> {
        let mut call = self.solver.enter(assumptions.to_vec());
        let answer = loop {
            match self.solver.run(&mut call, &mut Budget::new(Limits::default())).unwrap() {
                Event::Activated(var) => {
                    self.activated.push(var);
                    let is_due = |clause: &mut Clause| clause.0.iter().all(|it| self.activated.contains(it));
                    for (premises, conclusions) in self.waiting.extract_if(.., is_due) {
                        self.solver.add(&premises, &conclusions, 0, 0);
                    }
                }
                Event::Conflict(_) => {}
                Event::Satisfied => break Ok(self.solver.model(&mut call, true)),
                Event::Refuted(core) => break Err(core),
            }
        };
        self.solver.leave(call);
        answer
    }
}

/// A seeded xorshift generator. This file travels with every generated crate, so it uses no other package.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: u32) -> u32 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 32) as u32 % bound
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
    let (mut random, mut counts) = (Random(0x9E37_79B9_7F4A_7C15), [0, 0]);
    for round in 0..400 {
        let clauses: Vec<Clause> = (0..20 + round % 90).map(|_| random.clause()).collect();
        let mut lazy = Lazy::new(VARIABLES, &clauses, Heuristics { activity: true, phases: round % 2 == 0 });
        for call in 0..6 {
            let assumptions = random.variables(1 + call % 4);
            let answer = lazy.solve(&assumptions);
            counts[usize::from(answer.is_ok())] += 1;
            match answer {
                Ok(model) => {
                    assert!(assumptions.iter().all(|var| model.contains(var)), "round {round}");
                    assert!(satisfies(&clauses, |var| model.contains(var)), "round {round}");
                }
                Err(core) => {
                    assert!(core.vars.iter().all(|var| assumptions.contains(var)), "round {round}");
                    assert!(!has_model(&clauses, &core.vars), "round {round}");
                }
            }
            if random.below(4) == 0 {
                lazy.solver.forget();
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 300), "{counts:?}");
}

/// Enough conflicts for both ways to decide, for restarts and for deleting clauses.
#[test]
fn the_core_of_the_pigeons_is_all_of_them_and_nothing_else() {
    let (pigeons, holes) = (9, 8);
    let nest = |pigeon: Var, hole: Var| pigeons + 1 + pigeon * holes + hole;
    let mut clauses: Vec<Clause> =
        (0..pigeons).map(|it| (vec![it], (0..holes).map(|hole| nest(it, hole)).collect())).collect();
    for (hole, one) in (0..holes).flat_map(|hole| (0..pigeons).map(move |one| (hole, one))) {
        clauses.extend((0..one).map(|other| (vec![nest(one, hole), nest(other, hole)], Vec::new())));
    }
    let mut lazy = Lazy::new(nest(pigeons, 0), &clauses, Heuristics { activity: true, phases: true });
    let all: Vec<Var> = (0..=pigeons).collect();
    assert_eq!(lazy.solve(&all).err().map(|core| core.vars), Some(all[..pigeons as usize].to_vec()));
    assert!(lazy.solve(&all[1..]).is_ok_and(|model| satisfies(&clauses, |var| model.contains(var))));
}
