//! Flat clauses at one choice of sizes, as a problem for the SAT solver.

use super::flatten::{Atom, Flat, Flattened, Meaning, TableId};
use super::layout::{GIVEN, Layout};
use super::symmetry::break_symmetry;
use super::triggers::{Trigger, Triggers};
use crate::clausal::clause::{BySign, ShapeId};
use crate::scheduler::Meter;
use crate::settings::finite_models::{LITERALS_PER_WORK, VALUES_PER_WORK};
use pgeon_core::evidence::{Recorder, Tuple, tuples};
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::term::Sym;
use pgeon_sat::{Call, Event, Heuristics, Solver, Var};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The values of a function, or 1 where a predicate holds.
pub(super) struct Values {
    bounds: Tuple,
    table: FxHashMap<Tuple, u32>,
}

impl Values {
    /// An element that a class lacks is a copy of its first.
    pub fn at(&self, args: &[u32]) -> u32 {
        let own: Tuple =
            args.iter().zip(&self.bounds).map(|(&arg, &bound)| if arg < bound { arg } else { 0 }).collect();
        self.table.get(&own).copied().unwrap_or(0)
    }
}

/// A model of the clauses.
#[derive(Default)]
pub(super) struct Model {
    pub functions: FxHashMap<Sym, Values>,
    pub predicates: FxHashMap<ShapeId, Values>,
}

/// What a turn has shown.
pub(super) enum Verdict {
    Model(Model),
    NoModel,
    Undecided,
}

/// The solver, and what it has been given.
struct GroundClauses {
    solver: Solver,
    literals: usize,
    is_refuted: bool,
}

impl GroundClauses {
    fn add(&mut self, premises: &[Var], conclusions: &[Var]) {
        self.literals += premises.len() + conclusions.len();
        match (premises, conclusions) {
            ([], []) => self.is_refuted = true,
            ([], _) => self.solver.add(&[GIVEN], conclusions, 0, 0),
            _ => self.solver.add(premises, conclusions, 0, 0),
        }
    }
}

/// The search for a model of given sizes.
pub(super) struct Grounding<'a> {
    layout: Layout<'a>,
    triggers: &'a Triggers<'a>,
    clauses: GroundClauses,
    /// The solver's search, between two turns.
    call: Option<Call>,
    /// The values of the variables of the clause that is being instantiated.
    elements: Vec<u32>,
}

impl<'a> Grounding<'a> {
    /// `sizes` has the size of each class.
    pub fn new(
        problem: &'a Flattened,
        triggers: &'a Triggers<'a>,
        sizes: Vec<u32>,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let layout = Layout::new(problem, sizes);
        let mut solver = Solver::new(Recorder::new(false), Heuristics { activity: true, phases: true });
        let given = solver.new_var();
        debug_assert_eq!(given, GIVEN);
        for table in problem.table_ids() {
            let entries = layout.entries(table);
            budget.spend(entries as usize)?;
            for _ in 0..entries {
                solver.new_var();
            }
        }
        let mut clauses = GroundClauses { solver, literals: 0, is_refuted: false };
        break_symmetry(&layout, |premises, conclusions| clauses.add(premises, conclusions));
        let mut grounding = Grounding { layout, triggers, clauses, call: None, elements: Vec::new() };
        for function in problem.table_ids().filter(|&table| problem.table(table).is_function()) {
            grounding.make_total(function, budget)?;
        }
        for trigger in &triggers.at_start {
            grounding.fire(trigger, GIVEN, &[], budget)?;
        }
        Ok(grounding)
    }

    /// How many literals the solver has been given.
    pub fn literals(&self) -> usize {
        self.clauses.literals
    }

    /// Goes on looking for a model, until the turn is over.
    pub fn search(&mut self, meter: Meter, budget: &mut Budget) -> Result<Verdict, Stop> {
        let mut call = self.call.take().unwrap_or_else(|| self.clauses.solver.enter(vec![GIVEN]));
        while !self.clauses.is_refuted && !meter.is_over(budget) {
            match self.clauses.solver.run(&mut call, budget)? {
                Event::Activated(GIVEN) | Event::Conflict(_) => {}
                Event::Activated(entry) => {
                    let (table, args) = self.layout.locate(entry);
                    for trigger in self.triggers.of(table) {
                        self.fire(trigger, entry, &args, budget)?;
                    }
                }
                Event::Refuted(_) => self.clauses.is_refuted = true,
                Event::Satisfied => {
                    let entries = self.clauses.solver.model(&mut call, false);
                    return Ok(Verdict::Model(self.model(&entries)));
                }
            }
        }
        self.call = Some(call);
        Ok(if self.clauses.is_refuted { Verdict::NoModel } else { Verdict::Undecided })
    }

    /// Says that a function has a value at all arguments, and only one if that matters.
    fn make_total(&mut self, function: TableId, budget: &mut Budget) -> Result<(), Stop> {
        let mut argument_bounds = self.layout.bounds(function);
        argument_bounds.pop();
        for args in tuples(argument_bounds) {
            let values = self.layout.values(function, &args);
            budget.spend(values.len())?;
            self.clauses.add(&[], &values);
            if self.layout.problem.table(function).is_unique {
                for (place, &value) in values.iter().enumerate() {
                    for &smaller in &values[..place] {
                        self.clauses.add(&[value, smaller], &[]);
                    }
                }
            }
        }
        Ok(())
    }

    /// Adds the instances that an entry, which has these arguments, completes.
    fn fire(&mut self, trigger: &Trigger, entry: Var, args: &[u32], budget: &mut Budget) -> Result<(), Stop> {
        self.elements.resize(trigger.clause.variables.len(), 0);
        if let Some(atom) = trigger.atom {
            for (&variable, &element) in trigger.clause.atoms[atom].variables.iter().zip(args) {
                self.elements[variable] = element;
            }
        }
        self.extend(trigger, entry, 0, budget)
    }

    /// Goes on from the values of the trigger's first `bound` variables.
    fn extend(&mut self, trigger: &Trigger, entry: Var, bound: usize, budget: &mut Budget) -> Result<(), Stop> {
        if !trigger.tests[bound].iter().all(|&place| self.passes(trigger, entry, place)) {
            return Ok(());
        }
        let Some(&variable) = trigger.variables.get(bound) else { return self.add_instance(trigger.clause, budget) };
        let size = self.layout.size(trigger.clause.variables[variable]);
        budget.spend(1 + size as usize / VALUES_PER_WORK)?;
        for element in 0..size {
            self.elements[variable] = element;
            self.extend(trigger, entry, bound + 1, budget)?;
        }
        Ok(())
    }

    /// Whether the atom at a place leaves the instance to be added now, when `fired` is true for the first time.
    #[inline]
    fn passes(&self, trigger: &Trigger, fired: Var, place: usize) -> bool {
        let atom = &trigger.clause.atoms[place];
        match self.entry_of(atom) {
            None => (self.elements[atom.variables[0]] == self.elements[atom.variables[1]]) != atom.is_positive,
            Some(entry) if Some(place) == trigger.atom => entry == fired,
            // An instance that has the entry twice is the first atom's.
            Some(entry) => self.clauses.solver.is_known(entry) && (entry != fired || Some(place) > trigger.atom),
        }
    }

    /// The entry that an atom is at the current values, unless it is an equation.
    #[inline]
    fn entry_of(&self, atom: &Atom) -> Option<Var> {
        Some(self.layout.entry(atom.table?, atom.variables.iter().map(|&variable| self.elements[variable])))
    }

    /// Adds the instance of a clause at the current values, unless it is a tautology.
    fn add_instance(&mut self, clause: &Flat, budget: &mut Budget) -> Result<(), Stop> {
        let mut entries = BySign::<SmallVec<[Var; 8]>>::default();
        for atom in &clause.atoms {
            let Some(entry) = self.entry_of(atom) else { continue };
            if entries.of(!atom.is_positive).contains(&entry) {
                return Ok(());
            }
            let alike = entries.of(atom.is_positive);
            if !alike.contains(&entry) {
                alike.push(entry);
            }
        }
        self.clauses.add(&entries.negative, &entries.positive);
        budget.spend(1 + clause.atoms.len() / LITERALS_PER_WORK)
    }

    /// The model in which just these entries are true. Where a function has several values, any will do.
    fn model(&self, entries: &[Var]) -> Model {
        let problem = self.layout.problem;
        let empty = |table: TableId| Values { bounds: self.layout.bounds(table), table: FxHashMap::default() };
        let mut all: Vec<Values> = problem.table_ids().map(empty).collect();
        for &entry in entries.iter().filter(|&&entry| entry != GIVEN) {
            let (table, mut args) = self.layout.locate(entry);
            let value = if problem.table(table).is_function() { args.pop().unwrap_or(0) } else { 1 };
            let least = all[table.index()].table.entry(args).or_insert(value);
            *least = value.min(*least);
        }
        let mut model = Model::default();
        for (table, values) in problem.tables.iter().zip(all) {
            match table.meaning {
                Meaning::Function(sym) => model.functions.insert(sym, values),
                Meaning::Shape(shape) => model.predicates.insert(shape, values),
                Meaning::Auxiliary => None,
            };
        }
        model
    }
}
