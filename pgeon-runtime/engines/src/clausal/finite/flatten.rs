//! Clauses without nested terms, each with few variables, and the sorts that their variables turn out to have.

use crate::clausal::store::{ClauseId, EQUALS, Literal, Role, Store, is_variable};
use pgeon_core::term::{Sort, Sym, Term};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

/// A class of places that share variables. It is a part of one of the calculus's types.
pub(super) type Class = usize;

/// A predicate, or the graph of a function, whose value is its last place.
#[derive(Default)]
pub(super) struct Table {
    /// The calculus's symbol, if it is a function.
    pub function: Option<Sym>,
    /// The shape, if it is the predicate of one.
    pub shape: Option<usize>,
    pub places: Vec<Class>,
    /// Some clause can be true by its value, so it must have only one.
    pub is_unique: bool,
}

/// A table, or else equality, with a variable in each place.
#[derive(Clone)]
pub(super) struct Atom {
    pub table: Option<usize>,
    pub variables: SmallVec<[usize; 4]>,
    pub is_positive: bool,
}

#[derive(Default)]
pub(super) struct Flat {
    pub variables: Vec<Class>,
    pub atoms: Vec<Atom>,
}

#[derive(Default)]
pub(super) struct Flattened {
    pub tables: Vec<Table>,
    pub clauses: Vec<Flat>,
    /// Each class's type, and whether some clause can be true by two of its elements being one. If not, a model stays
    /// one when an element is copied.
    pub classes: Vec<(Sort, bool)>,
    parents: Vec<Class>,
    numbers: FxHashMap<Sym, usize>,
    /// For each compound term without variables, a predicate that holds of its value.
    values: FxHashMap<Term, usize>,
}

/// One clause while it is flattened.
#[derive(Default)]
struct Draft {
    flat: Flat,
    names: FxHashMap<Term, usize>,
}

impl Flattened {
    pub fn new(store: &Store, clauses: &[ClauseId]) -> Self {
        let mut this = Flattened::default();
        for &clause in clauses {
            let mut draft = Draft::default();
            store.literals(clause).iter().for_each(|&literal| this.literal(store, literal, &mut draft));
            this.split(draft.flat);
        }
        let roots: Vec<Class> = (0..this.parents.len()).map(|class| this.root(class)).collect();
        (0..roots.len()).for_each(|class| this.classes[roots[class]].1 |= this.classes[class].1);
        let places = this.tables.iter_mut().flat_map(|table| &mut table.places);
        places
            .chain(this.clauses.iter_mut().flat_map(|flat| &mut flat.variables))
            .for_each(|class| *class = roots[*class]);
        this
    }

    fn class(&mut self, sort: Sort) -> Class {
        self.classes.push((sort, false));
        self.parents.push(self.parents.len());
        self.parents.len() - 1
    }

    fn root(&mut self, mut class: Class) -> Class {
        while self.parents[class] != class {
            self.parents[class] = self.parents[self.parents[class]];
            class = self.parents[class];
        }
        class
    }

    fn unite(&mut self, one: Class, other: Class) {
        let (one, other) = (self.root(one), self.root(other));
        self.parents[one.max(other)] = one.min(other);
    }

    fn literal(&mut self, store: &Store, Literal { atom, is_positive }: Literal, draft: &mut Draft) {
        // A variable has a lower number than any other term, so it is on the right.
        let Some([left, right]) = store.sides(atom) else { return self.apply(store, atom, None, is_positive, draft) };
        let sort = store.terms.symbol(EQUALS).args[0];
        let value = self.variable(store, right, sort, draft);
        self.classes[draft.flat.variables[value]].1 |= is_positive && is_variable(right);
        if !is_variable(left) {
            return self.apply(store, left, Some(value), is_positive, draft);
        }
        let variables = SmallVec::from_slice(&[self.variable(store, left, sort, draft), value]);
        self.unite(draft.flat.variables[variables[0]], draft.flat.variables[value]);
        draft.flat.atoms.push(Atom { table: None, variables, is_positive });
    }

    /// The variable that has a term's value, unless the clause is true.
    fn variable(&mut self, store: &Store, term: Term, sort: Sort, draft: &mut Draft) -> usize {
        let variable = *draft.names.entry(term).or_insert(draft.flat.variables.len());
        if variable == draft.flat.variables.len() {
            draft.flat.variables.push(self.class(sort));
            if !store.terms.has_variable(term) && !store.terms.args(term).is_empty() {
                let table = self.value(store, term, sort);
                self.unite(self.tables[table].places[0], draft.flat.variables[variable]);
                draft.flat.atoms.push(Atom { table: Some(table), variables: smallvec![variable], is_positive: false });
            } else if !is_variable(term) {
                self.apply(store, term, Some(variable), false, draft);
            }
        }
        variable
    }

    /// The predicate for the value of a term without variables. It stands for all of the term's subterms in a clause.
    fn value(&mut self, store: &Store, term: Term, sort: Sort) -> usize {
        if let Some(&table) = self.values.get(&term) {
            return table;
        }
        let (class, table) = (self.class(sort), self.tables.len());
        self.tables.push(Table { places: vec![class], ..Table::default() });
        self.values.insert(term, table);
        let mut draft = Draft::default();
        draft.flat.variables.push(class);
        self.apply(store, term, Some(0), false, &mut draft);
        draft.flat.atoms.push(Atom { table: Some(table), variables: smallvec![0], is_positive: true });
        self.split(draft.flat);
        table
    }

    fn apply(&mut self, store: &Store, term: Term, value: Option<usize>, is_positive: bool, draft: &mut Draft) {
        let (sym, symbol) = (store.terms.head(term), store.terms.symbol(store.terms.head(term)));
        let table = *self.numbers.entry(sym).or_insert(self.tables.len());
        if table == self.tables.len() {
            let places = symbol.args.iter().chain(value.map(|_| &symbol.sort)).map(|&sort| self.class(sort)).collect();
            let function = if let Role::Function(own) = store.roles[sym.0 as usize] { Some(own) } else { None };
            let shape = if let Role::Predicate(shape) = store.roles[sym.0 as usize] { Some(shape) } else { None };
            self.tables.push(Table { function, shape, places, is_unique: false });
        }
        let args = store.terms.args(term).iter().zip(&symbol.args);
        let variables: SmallVec<[usize; 4]> =
            args.map(|(&arg, &sort)| self.variable(store, arg, sort, draft)).chain(value).collect();
        for (place, &variable) in variables.iter().enumerate() {
            self.unite(self.tables[table].places[place], draft.flat.variables[variable]);
        }
        self.tables[table].is_unique |= is_positive && value.is_some();
        draft.flat.atoms.push(Atom { table: Some(table), variables, is_positive });
    }

    /// A clause has an instance for each choice of values. So while a variable does not meet all others, the atoms that
    /// have it go into a clause of their own, and a new predicate of their other variables links the two.
    fn split(&mut self, Flat { variables, mut atoms }: Flat) {
        let among = |atoms: &mut dyn Iterator<Item = &Atom>| {
            let mut all: Vec<usize> = atoms.flat_map(|atom| atom.variables.iter().copied()).collect();
            all.sort_unstable();
            all.dedup();
            all
        };
        loop {
            let all = among(&mut atoms.iter());
            let near = |variable: &usize| among(&mut atoms.iter().filter(|atom| atom.variables.contains(variable)));
            let Some(least) = all.iter().map(near).min_by_key(Vec::len).filter(|least| least.len() < all.len()) else {
                return self.push(&variables, &all, atoms);
            };
            let mut own: Vec<Atom> =
                atoms.extract_if(.., |atom| atom.variables.iter().all(|it| least.contains(it))).collect();
            let shared: SmallVec<[usize; 4]> =
                among(&mut atoms.iter()).into_iter().filter(|it| least.contains(it)).collect();
            self.tables.push(Table { places: shared.iter().map(|&it| variables[it]).collect(), ..Table::default() });
            let link = Atom { table: Some(self.tables.len() - 1), variables: shared, is_positive: true };
            // Mostly the atoms are negative, so that the link follows from them and the solver need not guess it.
            own.push(link.clone());
            atoms.push(Atom { is_positive: false, ..link });
            self.push(&variables, &least, own);
        }
    }

    fn push(&mut self, classes: &[Class], used: &[usize], mut atoms: Vec<Atom>) {
        let places = atoms.iter_mut().flat_map(|atom| &mut atom.variables);
        places.for_each(|variable| *variable = used.partition_point(|it| it < variable));
        self.clauses.push(Flat { variables: used.iter().map(|&variable| classes[variable]).collect(), atoms });
    }
}
