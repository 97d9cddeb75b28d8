//! When and how the instances of a flat clause are listed.
//!
//! An instance matters only once each of its negative atoms has been true, and most entries of a table never are. So
//! an entry that is true for the first time triggers the instances that it completes.

use super::flatten::{Atom, Flat, Flattened};

/// The instances of a clause in which one atom is a given entry.
pub(super) struct Trigger {
    pub clause: usize,
    /// A clause without negative entries has none, and all its instances are there from the start.
    pub atom: Option<usize>,
    /// The other variables, in the order in which they get their values.
    pub variables: Vec<usize>,
    /// For each number of those, the atoms that can then first rule an instance out.
    pub tests: Vec<Vec<usize>>,
}

pub(super) struct Triggers {
    pub at_start: Vec<Trigger>,
    pub by_table: Vec<Vec<Trigger>>,
}

impl Triggers {
    pub fn new(problem: &Flattened) -> Self {
        let mut this = Triggers { at_start: Vec::new(), by_table: problem.tables.iter().map(|_| Vec::new()).collect() };
        for (number, clause) in problem.clauses.iter().enumerate() {
            let premise = |(place, atom): (usize, &Atom)| Some((place, atom.table.filter(|_| !atom.is_positive)?));
            let premises: Vec<(usize, usize)> = clause.atoms.iter().enumerate().filter_map(premise).collect();
            this.at_start.extend(premises.is_empty().then(|| Trigger::new(number, clause, None)));
            for (atom, table) in premises {
                this.by_table[table].push(Trigger::new(number, clause, Some(atom)));
            }
        }
        this
    }
}

impl Trigger {
    /// The next variable is one of the test that lacks the fewest.
    fn new(number: usize, clause: &Flat, atom: Option<usize>) -> Self {
        let mut is_bound = vec![false; clause.variables.len()];
        atom.iter().flat_map(|&atom| &clause.atoms[atom].variables).for_each(|&it| is_bound[it] = true);
        let is_test = |&place: &usize| clause.atoms[place].table.is_none() || !clause.atoms[place].is_positive;
        let mut waiting: Vec<usize> = (0..clause.atoms.len()).filter(is_test).collect();
        let mut this = Trigger { clause: number, atom, variables: Vec::new(), tests: Vec::new() };
        loop {
            let lacking = |place: usize| clause.atoms[place].variables.iter().copied().filter(|&it| !is_bound[it]);
            this.tests.push(waiting.extract_if(.., |place| lacking(*place).next().is_none()).collect());
            let nearest = waiting.iter().min_by_key(|&&place| lacking(place).count());
            let next = nearest.and_then(|&place| lacking(place).next());
            let Some(next) = next.or_else(|| is_bound.iter().position(|it| !it)) else { return this };
            is_bound[next] = true;
            this.variables.push(next);
        }
    }
}
