//! Clauses without nested terms, each with few variables, and the sorts that their variables turn out to have.

use crate::clausal::clause::{ClauseId, Literal, ShapeId};
use crate::clausal::store::{Role, Store, is_variable};
use pgeon_core::term::{Sort, Sym, Term};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

/// A [`Class`] of a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct ClassId(usize);

impl ClassId {
    #[inline]
    pub fn index(self) -> usize {
        self.0
    }
}

/// A [`Table`] of a problem.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct TableId(usize);

impl TableId {
    pub fn at(index: usize) -> Self {
        TableId(index)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0
    }
}

/// Places that share variables, and so need the same elements. It is a part of one of the calculus's types.
pub(super) struct Class {
    pub sort: Sort,
    /// Some clause can be true by two of its elements being one. If not, a model stays one when an element is copied.
    pub is_counted: bool,
}

/// What a table stands for.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    /// The graph of this symbol of the problem, whose value is the last place.
    Function(Sym),
    Shape(ShapeId),
    /// A predicate that flattening has made up.
    Auxiliary,
}

/// A relation among elements, with a Boolean variable for each entry.
pub(super) struct Table {
    pub meaning: Meaning,
    pub places: Vec<ClassId>,
    /// Some clause can be true by its value, so it must have only one.
    pub is_unique: bool,
}

impl Table {
    pub fn is_function(&self) -> bool {
        matches!(self.meaning, Meaning::Function(_))
    }
}

/// The variables of an atom, by their places among those of its clause.
type Arguments = SmallVec<[usize; 4]>;

/// A table, or else equality, with a variable in each place.
#[derive(Clone)]
pub(super) struct Atom {
    pub table: Option<TableId>,
    pub variables: Arguments,
    pub is_positive: bool,
}

/// A clause whose atoms have only variables as arguments.
#[derive(Default)]
pub(super) struct Flat {
    /// The class of each variable.
    pub variables: Vec<ClassId>,
    pub atoms: Vec<Atom>,
}

/// A problem as flat clauses.
#[derive(Default)]
pub(super) struct Flattened {
    pub tables: Vec<Table>,
    pub clauses: Vec<Flat>,
    pub classes: Vec<Class>,
}

impl Flattened {
    pub fn new(store: &Store, clauses: &[ClauseId]) -> Self {
        let mut flattener = Flattener {
            store,
            problem: Flattened::default(),
            parents: Vec::new(),
            symbol_tables: FxHashMap::default(),
            value_tables: FxHashMap::default(),
        };
        for &clause in clauses {
            let mut draft = Draft::default();
            for &literal in store.literals(clause) {
                flattener.add_literal(literal, &mut draft);
            }
            flattener.split(draft.flat);
        }
        flattener.finish()
    }

    #[inline]
    pub fn table(&self, id: TableId) -> &Table {
        &self.tables[id.index()]
    }

    pub fn table_ids(&self) -> impl Iterator<Item = TableId> + use<> {
        (0..self.tables.len()).map(TableId)
    }
}

/// One clause while it is flattened.
#[derive(Default)]
struct Draft {
    flat: Flat,
    /// The variable that has the value of each term.
    names: FxHashMap<Term, usize>,
}

struct Flattener<'a> {
    store: &'a Store,
    problem: Flattened,
    /// A union-find forest of the classes. Each place and each variable starts with a class of its own.
    parents: Vec<ClassId>,
    symbol_tables: FxHashMap<Sym, TableId>,
    /// For each compound term without variables, a predicate that holds of its value.
    value_tables: FxHashMap<Term, TableId>,
}

impl Flattener<'_> {
    /// Puts the root of its tree in the place of each class.
    fn finish(mut self) -> Flattened {
        let roots: Vec<ClassId> = (0..self.parents.len()).map(|index| self.root(ClassId(index))).collect();
        let mut problem = self.problem;
        for (index, root) in roots.iter().enumerate() {
            problem.classes[root.index()].is_counted |= problem.classes[index].is_counted;
        }
        let places = problem.tables.iter_mut().flat_map(|table| &mut table.places);
        let variables = problem.clauses.iter_mut().flat_map(|clause| &mut clause.variables);
        for class in places.chain(variables) {
            *class = roots[class.index()];
        }
        problem
    }

    fn new_class(&mut self, sort: Sort) -> ClassId {
        let class = ClassId(self.parents.len());
        self.problem.classes.push(Class { sort, is_counted: false });
        self.parents.push(class);
        class
    }

    fn root(&mut self, mut class: ClassId) -> ClassId {
        while self.parents[class.index()] != class {
            let grandparent = self.parents[self.parents[class.index()].index()];
            self.parents[class.index()] = grandparent;
            class = grandparent;
        }
        class
    }

    fn unite(&mut self, one: ClassId, other: ClassId) {
        let one = self.root(one);
        let other = self.root(other);
        self.parents[one.max(other).index()] = one.min(other);
    }

    fn new_table(&mut self, meaning: Meaning, places: Vec<ClassId>) -> TableId {
        self.problem.tables.push(Table { meaning, places, is_unique: false });
        TableId(self.problem.tables.len() - 1)
    }

    fn add_literal(&mut self, Literal { atom, is_positive }: Literal, draft: &mut Draft) {
        let Some([left, right]) = self.store.sides(atom) else {
            return self.add_application(atom, None, is_positive, draft);
        };
        debug_assert!(is_variable(right) || !is_variable(left), "the store puts a variable on the right");
        let sort = self.store.equality_sort();
        let value = self.variable(right, sort, draft);
        if is_positive && is_variable(right) {
            self.problem.classes[draft.flat.variables[value].index()].is_counted = true;
        }
        if is_variable(left) {
            let variable = self.variable(left, sort, draft);
            self.unite(draft.flat.variables[variable], draft.flat.variables[value]);
            draft.flat.atoms.push(Atom { table: None, variables: smallvec![variable, value], is_positive });
        } else {
            self.add_application(left, Some(value), is_positive, draft);
        }
    }

    /// The variable that has a term's value, unless the clause is true.
    fn variable(&mut self, term: Term, sort: Sort, draft: &mut Draft) -> usize {
        if let Some(&known) = draft.names.get(&term) {
            return known;
        }
        let variable = draft.flat.variables.len();
        let class = self.new_class(sort);
        draft.names.insert(term, variable);
        draft.flat.variables.push(class);
        if !self.store.terms.has_variable(term) && !self.store.terms.args(term).is_empty() {
            let table = self.value_table(term, sort);
            self.unite(self.problem.table(table).places[0], class);
            draft.flat.atoms.push(Atom { table: Some(table), variables: smallvec![variable], is_positive: false });
        } else if !is_variable(term) {
            self.add_application(term, Some(variable), false, draft);
        }
        variable
    }

    /// The predicate for the value of a term without variables. It stands for all of the term's subterms in a clause.
    fn value_table(&mut self, term: Term, sort: Sort) -> TableId {
        if let Some(&table) = self.value_tables.get(&term) {
            return table;
        }
        let class = self.new_class(sort);
        let table = self.new_table(Meaning::Auxiliary, vec![class]);
        self.value_tables.insert(term, table);
        let mut definition = Draft::default();
        definition.flat.variables.push(class);
        self.add_application(term, Some(0), false, &mut definition);
        definition.flat.atoms.push(Atom { table: Some(table), variables: smallvec![0], is_positive: true });
        self.split(definition.flat);
        table
    }

    fn symbol_table(&mut self, sym: Sym) -> TableId {
        if let Some(&table) = self.symbol_tables.get(&sym) {
            return table;
        }
        let symbol = self.store.terms.symbol(sym);
        let mut places: Vec<ClassId> = symbol.args.iter().map(|&sort| self.new_class(sort)).collect();
        let meaning = match self.store.role(sym) {
            Role::Function(own) => {
                places.push(self.new_class(symbol.sort));
                Meaning::Function(own)
            }
            Role::Predicate(shape) => Meaning::Shape(shape),
            Role::Variable | Role::Equality => unreachable!("variables and equations have no table"),
        };
        let table = self.new_table(meaning, places);
        self.symbol_tables.insert(sym, table);
        table
    }

    /// Adds the atom that says that a predicate holds of its arguments, or that a function has `value` there.
    fn add_application(&mut self, term: Term, value: Option<usize>, is_positive: bool, draft: &mut Draft) {
        let terms = &self.store.terms;
        let table = self.symbol_table(terms.head(term));
        let args = terms.args(term).iter().zip(&terms.symbol(terms.head(term)).args);
        let variables: Arguments = args.map(|(&arg, &sort)| self.variable(arg, sort, draft)).chain(value).collect();
        debug_assert_eq!(variables.len(), self.problem.table(table).places.len());
        for (place, &variable) in variables.iter().enumerate() {
            self.unite(self.problem.table(table).places[place], draft.flat.variables[variable]);
        }
        if is_positive && value.is_some() {
            self.problem.tables[table.index()].is_unique = true;
        }
        draft.flat.atoms.push(Atom { table: Some(table), variables, is_positive });
    }

    /// A clause has an instance for each choice of values. So while a variable does not meet all others, the atoms that
    /// have it go into a clause of their own, and a new predicate of their other variables links the two.
    fn split(&mut self, Flat { variables: classes, mut atoms }: Flat) {
        loop {
            let all = variables_of(&atoms);
            let neighbours = |variable| variables_of(atoms.iter().filter(|atom| atom.variables.contains(variable)));
            let fewest = all.iter().map(neighbours).min_by_key(Vec::len);
            let Some(part) = fewest.filter(|fewest| fewest.len() < all.len()) else {
                return self.add_clause(&classes, &all, atoms);
            };
            let is_in_part = |atom: &mut Atom| atom.variables.iter().all(|variable| part.contains(variable));
            let mut split_off: Vec<Atom> = atoms.extract_if(.., is_in_part).collect();
            let shared: Arguments =
                variables_of(&atoms).into_iter().filter(|variable| part.contains(variable)).collect();
            let table = self.new_table(Meaning::Auxiliary, shared.iter().map(|&variable| classes[variable]).collect());
            let link = Atom { table: Some(table), variables: shared, is_positive: true };
            // Mostly the atoms are negative, so that the link follows from them and the solver need not guess it.
            split_off.push(link.clone());
            atoms.push(Atom { is_positive: false, ..link });
            self.add_clause(&classes, &part, split_off);
        }
    }

    /// Adds a clause, with the variables that it uses numbered from 0.
    fn add_clause(&mut self, classes: &[ClassId], used: &[usize], mut atoms: Vec<Atom>) {
        for variable in atoms.iter_mut().flat_map(|atom| &mut atom.variables) {
            debug_assert!(used.contains(variable));
            *variable = used.partition_point(|other| other < variable);
        }
        self.problem.clauses.push(Flat { variables: used.iter().map(|&variable| classes[variable]).collect(), atoms });
    }
}

/// The different variables of some atoms, in ascending order.
fn variables_of<'a>(atoms: impl IntoIterator<Item = &'a Atom>) -> Vec<usize> {
    let mut variables: Vec<usize> = atoms.into_iter().flat_map(|atom| atom.variables.iter().copied()).collect();
    variables.sort_unstable();
    variables.dedup();
    variables
}
