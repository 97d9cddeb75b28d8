//! When and how the instances of a flat clause are listed.
//!
//! An instance matters only once each of its negative atoms has been true, and most entries of a table never are. So
//! an entry that is true for the first time triggers the instances that it completes.

use super::flatten::{Atom, Flat, Flattened, TableId};

/// The instances of a clause in which one atom is a given entry.
pub(super) struct Trigger<'a> {
    pub clause: &'a Flat,
    /// The place of that atom. A clause without negative entries has none, and its instances are there from the start.
    pub atom: Option<usize>,
    /// The other variables, in the order in which they get their values.
    pub variables: Vec<usize>,
    /// For each number of those, the atoms that can then first rule an instance out.
    pub tests: Vec<Vec<usize>>,
}

/// The triggers of all clauses of a problem.
pub(super) struct Triggers<'a> {
    pub at_start: Vec<Trigger<'a>>,
    by_table: Vec<Vec<Trigger<'a>>>,
}

impl<'a> Triggers<'a> {
    pub fn new(problem: &'a Flattened) -> Self {
        let mut at_start = Vec::new();
        let mut by_table: Vec<Vec<Trigger>> = problem.tables.iter().map(|_| Vec::new()).collect();
        for clause in &problem.clauses {
            let mut has_premise = false;
            for (place, atom) in clause.atoms.iter().enumerate() {
                if let Atom { table: Some(table), is_positive: false, .. } = atom {
                    by_table[table.index()].push(Trigger::new(clause, Some(place)));
                    has_premise = true;
                }
            }
            if !has_premise {
                at_start.push(Trigger::new(clause, None));
            }
        }
        Triggers { at_start, by_table }
    }

    pub fn of(&self, table: TableId) -> &[Trigger<'a>] {
        &self.by_table[table.index()]
    }
}

impl<'a> Trigger<'a> {
    /// The next variable is always one of the test that lacks the fewest, so that instances are ruled out early.
    fn new(clause: &'a Flat, atom: Option<usize>) -> Self {
        let mut is_bound = vec![false; clause.variables.len()];
        if let Some(atom) = atom {
            for &variable in &clause.atoms[atom].variables {
                is_bound[variable] = true;
            }
        }
        let is_test = |&place: &usize| clause.atoms[place].table.is_none() || !clause.atoms[place].is_positive;
        let mut waiting: Vec<usize> = (0..clause.atoms.len()).filter(is_test).collect();
        let mut trigger = Trigger { clause, atom, variables: Vec::new(), tests: Vec::new() };
        loop {
            let lacking =
                |place: usize| clause.atoms[place].variables.iter().copied().filter(|&variable| !is_bound[variable]);
            trigger.tests.push(waiting.extract_if(.., |place| lacking(*place).next().is_none()).collect());
            let next = match waiting.iter().min_by_key(|&&place| lacking(place).count()) {
                Some(&nearest) => lacking(nearest).next(),
                None => is_bound.iter().position(|is_bound| !is_bound),
            };
            let Some(next) = next else { return trigger };
            is_bound[next] = true;
            trigger.variables.push(next);
        }
    }
}
