//! Flat clauses at one choice of sizes, as a problem for the SAT solver.

use super::flatten::{Atom, Class, Flat, Flattened, Table};
use super::triggers::{Trigger, Triggers};
use pgeon_core::evidence::{Recorder, Tuple, tuples};
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::term::Sym;
use pgeon_sat::{Call, Event, Heuristics, Solver, Var};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The one assumption, which is the premise of every clause that has no other.
const GIVEN: Var = 0;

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
    /// By the numbers of their shapes.
    pub predicates: FxHashMap<usize, Values>,
}

/// What a spell of work has shown.
pub(super) enum Verdict {
    Model(Model),
    NoModel,
    Undecided,
}

pub(super) struct Grounding<'a> {
    problem: &'a Flattened,
    triggers: &'a Triggers,
    /// The size of each class.
    sizes: Vec<u32>,
    /// The variable of each table's first entry.
    starts: Vec<Var>,
    solver: Solver,
    call: Option<Call>,
    is_refuted: bool,
    /// The values of the variables of the clause that is being instantiated.
    elements: Vec<u32>,
    /// How many literals the solver has been given.
    pub literals: usize,
}

impl<'a> Grounding<'a> {
    pub fn new(
        problem: &'a Flattened,
        triggers: &'a Triggers,
        sizes: Vec<u32>,
        budget: &mut Budget,
    ) -> Result<Self, Stop> {
        let solver = Solver::new(Recorder::new(false), Heuristics { activity: true, phases: true });
        let (starts, call, is_refuted, elements, literals) = Default::default();
        let mut this = Grounding { problem, triggers, sizes, starts, solver, call, is_refuted, elements, literals };
        let mut last = this.solver.new_var();
        for table in &problem.tables {
            let entries: u32 = this.bounds(&table.places).iter().product();
            budget.spend(entries as usize)?;
            this.starts.push(last + 1);
            (0..entries).for_each(|_| last = this.solver.new_var());
        }
        this.break_symmetry();
        (0..problem.tables.len()).try_for_each(|table| this.make_total(table, budget))?;
        triggers.at_start.iter().try_for_each(|trigger| this.fire(trigger, (GIVEN, &[]), budget))?;
        Ok(this)
    }

    /// Goes on looking for a model, until the budget has counted up to `end`.
    pub fn search(&mut self, end: u64, budget: &mut Budget) -> Result<Verdict, Stop> {
        let mut call = self.call.take().unwrap_or_else(|| self.solver.enter(vec![GIVEN]));
        while !self.is_refuted && budget.spent() < end {
            match self.solver.run(&mut call, budget)? {
                Event::Activated(GIVEN) | Event::Conflict(_) => {}
                Event::Activated(var) => {
                    let (table, args) = self.locate(var);
                    self.triggers.by_table[table].iter().try_for_each(|it| self.fire(it, (var, &args), budget))?;
                }
                Event::Refuted(_) => self.is_refuted = true,
                Event::Satisfied => {
                    let entries = self.solver.model(&mut call, false);
                    return Ok(Verdict::Model(self.model(&entries)));
                }
            }
        }
        self.call = Some(call);
        Ok(if self.is_refuted { Verdict::NoModel } else { Verdict::Undecided })
    }

    fn bounds(&self, classes: &[Class]) -> Tuple {
        classes.iter().map(|&class| self.sizes[class]).collect()
    }

    fn entry(&self, table: usize, elements: impl IntoIterator<Item = u32>) -> Var {
        let places = self.problem.tables[table].places.iter().zip(elements);
        self.starts[table] + places.fold(0, |offset, (&class, element)| offset * self.sizes[class] + element)
    }

    /// The table and the elements of an entry.
    fn locate(&self, var: Var) -> (usize, Tuple) {
        let table = self.starts.partition_point(|&start| start <= var) - 1;
        let (mut offset, mut elements) = (var - self.starts[table], self.bounds(&self.problem.tables[table].places));
        elements.iter_mut().rev().for_each(|it| (*it, offset) = (offset % *it, offset / *it));
        (table, elements)
    }

    /// The variables for the values of a function at some arguments.
    fn values(&self, table: usize, args: &[u32]) -> Vec<Var> {
        let size = self.problem.tables[table].places.last().map_or(0, |&class| self.sizes[class]);
        (0..size).map(|value| self.entry(table, args.iter().copied().chain([value]))).collect()
    }

    fn arguments(&self, table: &Table) -> impl Iterator<Item = Tuple> + use<> {
        table.function.map(|_| tuples(self.bounds(&table.places[..table.places.len() - 1]))).into_iter().flatten()
    }

    fn add(&mut self, premises: &[Var], conclusions: &[Var]) {
        self.literals += premises.len() + conclusions.len();
        match (premises, conclusions) {
            ([], []) => self.is_refuted = true,
            ([], _) => self.solver.add(&[GIVEN], conclusions, 0, 0),
            _ => self.solver.add(premises, conclusions, 0, 0),
        }
    }

    fn make_total(&mut self, table: usize, budget: &mut Budget) -> Result<(), Stop> {
        let is_unique = self.problem.tables[table].is_unique;
        for args in self.arguments(&self.problem.tables[table]) {
            let values = self.values(table, &args);
            budget.spend(values.len())?;
            self.add(&[], &values);
            for place in (0..values.len()).filter(|_| is_unique) {
                values[..place].iter().for_each(|&other| self.add(&[values[place], other], &[]));
            }
        }
        Ok(())
    }

    /// Elements can be renamed so that the nth term of a class is one of its first n, and no constant skips one. The
    /// terms are its constants, and then its own functions on the elements that have had their turn.
    fn break_symmetry(&mut self) {
        let mut by_class = FxHashMap::<Class, Vec<usize>>::default();
        for (number, table) in self.problem.tables.iter().enumerate().filter(|it| it.1.function.is_some()) {
            if table.places.iter().all(|&class| class == table.places[0]) {
                by_class.entry(table.places[0]).or_default().push(number);
            }
        }
        for (class, tables) in by_class {
            let arity = |table: usize| self.problem.tables[table].places.len() - 1;
            let (constants, functions): (Vec<usize>, Vec<usize>) = tables.into_iter().partition(|&it| arity(it) == 0);
            let mut terms: Vec<Vec<Var>> = constants.iter().map(|&constant| self.values(constant, &[])).collect();
            // Without a constant, element 0 stands for one.
            let (size, skipped) = (self.sizes[class] as usize, usize::from(terms.is_empty()));
            for (element, &table) in (0..size as u32).flat_map(|element| functions.iter().map(move |it| (element, it)))
            {
                terms.extend((terms.len() < size).then(|| self.values(table, &vec![element; arity(table)])));
            }
            for (place, values) in terms.iter().enumerate() {
                values.iter().skip(place + skipped + 1).for_each(|&value| self.add(&[value], &[]));
                for value in (2..size.min(place + 1)).filter(|_| place < constants.len()) {
                    self.add(
                        &[values[value]],
                        &terms[..place].iter().map(|earlier| earlier[value - 1]).collect::<Vec<_>>(),
                    );
                }
            }
        }
    }

    fn instance(&self, atom: &Atom) -> Option<Var> {
        Some(self.entry(atom.table?, atom.variables.iter().map(|&variable| self.elements[variable])))
    }

    /// Adds the instances that an entry with these elements completes.
    fn fire(&mut self, trigger: &Trigger, (var, args): (Var, &[u32]), budget: &mut Budget) -> Result<(), Stop> {
        let clause = &self.problem.clauses[trigger.clause];
        self.elements.resize(clause.variables.len(), 0);
        let variables = trigger.atom.iter().flat_map(|&atom| &clause.atoms[atom].variables);
        variables.zip(args).for_each(|(&variable, &element)| self.elements[variable] = element);
        self.extend(trigger, (clause, var), 0, budget)
    }

    /// Goes on from the trigger's first `bound` variables.
    fn extend(
        &mut self,
        trigger: &Trigger,
        (clause, var): (&Flat, Var),
        bound: usize,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let passes = |&place: &usize| {
            let atom = &clause.atoms[place];
            match self.instance(atom) {
                None => (self.elements[atom.variables[0]] == self.elements[atom.variables[1]]) != atom.is_positive,
                Some(entry) if Some(place) == trigger.atom => entry == var,
                // An instance that has the entry twice is the first atom's.
                Some(entry) => self.solver.is_known(entry) && (entry != var || Some(place) > trigger.atom),
            }
        };
        if !trigger.tests[bound].iter().all(passes) {
            return Ok(());
        }
        if let Some(&variable) = trigger.variables.get(bound) {
            let size = self.sizes[clause.variables[variable]];
            budget.spend(1 + size as usize / 4)?;
            return (0..size).try_for_each(|element| {
                self.elements[variable] = element;
                self.extend(trigger, (clause, var), bound + 1, budget)
            });
        }
        let mut sides: [SmallVec<[Var; 8]>; 2] = Default::default();
        for (atom, own) in clause.atoms.iter().map(|atom| (atom, usize::from(atom.is_positive))) {
            match self.instance(atom) {
                Some(var) if sides[1 - own].contains(&var) => return Ok(()),
                Some(var) if !sides[own].contains(&var) => sides[own].push(var),
                _ => {}
            }
        }
        self.add(&sides[0], &sides[1]);
        budget.spend(1 + clause.atoms.len() / 2)
    }

    /// The model in which just these entries are true. Where a function has several values, any will do.
    fn model(&self, entries: &[Var]) -> Model {
        let empty = |table: &Table| Values { bounds: self.bounds(&table.places), table: FxHashMap::default() };
        let (mut all, mut model): (Vec<Values>, _) =
            (self.problem.tables.iter().map(empty).collect(), Model::default());
        for (table, mut args) in entries.iter().filter(|&&var| var != GIVEN).map(|&var| self.locate(var)) {
            let value = self.problem.tables[table].function.and_then(|_| args.pop()).unwrap_or(1);
            all[table].table.entry(args).and_modify(|it| *it = value.min(*it)).or_insert(value);
        }
        for (table, values) in self.problem.tables.iter().zip(all) {
            match table.function {
                Some(sym) => model.functions.extend([(sym, values)]),
                None => model.predicates.extend(table.shape.map(|shape| (shape, values))),
            }
        }
        model
    }
}
