//! Boolean gates over the SAT solver.

use pgeon_core::evidence::Recorder;
use pgeon_core::limits::{Budget, Stop};
use pgeon_sat::{Event, Heuristics, Solver, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Not;

/// A variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Wire {
    var: Var,
    is_positive: bool,
}

/// The solver's one assumption, which is a premise of every clause that has no other.
pub(super) const ON: Wire = Wire { var: 0, is_positive: true };
pub(super) const OFF: Wire = Wire { var: 0, is_positive: false };

impl Not for Wire {
    type Output = Wire;

    fn not(self) -> Wire {
        Wire { is_positive: !self.is_positive, ..self }
    }
}

/// Inputs, and gates of which no two are alike.
pub(super) struct Circuit {
    solver: Solver,
    gates: FxHashMap<Vec<Wire>, Wire>,
    /// The clauses, which the solver gets when all its variables are there.
    clauses: Vec<Vec<Wire>>,
}

impl Circuit {
    pub fn new() -> Self {
        let mut solver = Solver::new(Recorder::new(false), Heuristics { activity: true, phases: true });
        let assumption = solver.new_var();
        debug_assert_eq!(assumption, ON.var);
        Circuit { solver, gates: FxHashMap::default(), clauses: Vec::new() }
    }

    pub fn input(&mut self) -> Wire {
        Wire { var: self.solver.new_var(), is_positive: true }
    }

    /// Wires of which exactly one is on. The first is preferred.
    pub fn one_of(&mut self, count: u32) -> Vec<Wire> {
        debug_assert!(count > 0);
        let mut wires: Vec<Wire> = (1..count).map(|_| self.input()).collect();
        for (place, &one) in wires.iter().enumerate() {
            self.clauses.extend(wires[..place].iter().map(|&other| vec![!one, !other]));
        }
        let none = !self.or(wires.clone());
        wires.insert(0, none);
        wires
    }

    pub fn and(&mut self, mut wires: Vec<Wire>) -> Wire {
        wires.retain(|&wire| wire != ON);
        wires.sort_unstable();
        wires.dedup();
        match wires[..] {
            [] => ON,
            [only] => only,
            _ if wires[0] == OFF || wires.windows(2).any(|pair| pair[0] == !pair[1]) => OFF,
            _ => self.gate(wires),
        }
    }

    /// The conjunction of several wires that are in order, by Tseitin's clauses.
    fn gate(&mut self, wires: Vec<Wire>) -> Wire {
        if let Some(&known) = self.gates.get(&wires) {
            return known;
        }
        let gate = self.input();
        self.clauses.extend(wires.iter().map(|&wire| vec![!gate, wire]));
        self.clauses.push(wires.iter().map(|&wire| !wire).chain([gate]).collect());
        self.gates.insert(wires, gate);
        gate
    }

    pub fn or(&mut self, wires: Vec<Wire>) -> Wire {
        !self.and(wires.into_iter().map(Wire::not).collect())
    }

    /// A test for the wires that are on in some setting of the inputs that switches `goal` on.
    pub fn solve(mut self, goal: Wire, budget: &mut Budget) -> Result<Option<impl Fn(Wire) -> bool + use<>>, Stop> {
        if goal == OFF {
            return Ok(None);
        }
        if goal != ON {
            self.clauses.push(vec![!ON, goal]);
        }
        for clause in &self.clauses {
            let with_sign = |is_positive: bool| -> Vec<Var> {
                clause.iter().filter(|wire| wire.is_positive == is_positive).map(|wire| wire.var).collect()
            };
            let mut premises = with_sign(false);
            if premises.is_empty() {
                premises.push(ON.var);
            }
            self.solver.add(&premises, &with_sign(true), 0, 0);
        }
        let mut call = self.solver.enter(vec![ON.var]);
        loop {
            match self.solver.run(&mut call, budget)? {
                Event::Activated(_) | Event::Conflict(_) => {}
                Event::Refuted(_) => return Ok(None),
                Event::Satisfied => {
                    let on: FxHashSet<Var> = self.solver.model(&mut call, true).into_iter().collect();
                    return Ok(Some(move |wire: Wire| on.contains(&wire.var) == wire.is_positive));
                }
            }
        }
    }
}
