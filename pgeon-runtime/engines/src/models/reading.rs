//! The structure that open branches describe.
//!
//! Each formula on a branch is to hold. Its truth condition is followed for as long as it leaves no choice, since the
//! rules have put their choices on the branch too. That ends at relations, equations and the values of atoms. A branch
//! or a label is a world, a term is an element, and a jump is the witness that its premise asks for.

use crate::settings::models::LARGEST_UNREMEMBERED;
use pgeon_core::calculus::{Condition, Domain, Element, Meaning, Semantics, Signature, TRUE, Values, WORLDS};
use pgeon_core::deep;
use pgeon_core::evidence::{OpenBranch, Structure, Tuple, tuples};
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::term::{Sym, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// A branch, or a label on one.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub branch: usize,
    pub label: Option<Term>,
}

/// What is known of a model beside its open branches.
#[derive(Clone, Copy)]
pub(super) struct Hints<'a> {
    /// The label of the first world.
    pub label: Option<Term>,
    /// The edges that the spec's `model` declarations read.
    pub edges: &'a [[Place; 2]],
    /// Terms with their values.
    pub values: &'a [(Term, Term)],
}

/// A world or a term, before equations make some of them one element. The branches have the first numbers.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Node(u32);

impl Node {
    fn at(index: usize) -> Self {
        Node(index as u32)
    }

    fn index(self) -> usize {
        self.0 as usize
    }
}

type Nodes = SmallVec<[Node; 4]>;

/// A truth condition at work.
struct Scope {
    formula: Term,
    /// The nodes for the condition's variables.
    variables: SmallVec<[Node; 6]>,
}

/// Collects what the formulas of open branches say of a structure.
pub(super) struct Reader<'a> {
    semantics: &'a Semantics,
    terms: &'a Terms,
    budget: &'a mut Budget,
    /// The domain of each node.
    domains: Vec<Domain>,
    /// A union-find forest of the nodes that are equal. A parent is never younger than its child.
    parents: Vec<Node>,
    named: FxHashMap<Term, Node>,
    /// Functions, each with arguments and its value there.
    functions: Vec<(Sym, Nodes, Node)>,
    /// Relations, each with a tuple that it has.
    relations: Vec<(usize, Nodes)>,
    /// Predicates, each with arguments and a world, and the truth values that it may have there.
    atoms: Vec<(Sym, Nodes, Values)>,
    assumed: FxHashSet<(Term, Node, Values)>,
}

/// Where every formula on a branch carries a label, the problem's first: the branch is then no world of its own.
pub(super) fn root_label(signature: &Signature, semantics: &Semantics, terms: &Terms, root: &[Term]) -> Option<Term> {
    let reads_own_world = |meaning: &Option<Meaning>| match meaning {
        Some(Meaning::Truth(condition)) => condition.elements().contains(&Element::Variable(0)),
        _ => false,
    };
    let mut meanings = signature.symbols.iter().zip(&semantics.meanings);
    if !semantics.sorts.contains(&Some(WORLDS))
        || meanings.any(|(symbol, meaning)| symbol.sort == signature.main && reads_own_world(meaning))
    {
        return None;
    }
    let is_label = |&term: &Term| terms.is_closed(term) && semantics.domain(terms.sort(term)) == Some(WORLDS);
    terms.subterms(root, |_| true).into_iter().find(is_label)
}

impl<'a> Reader<'a> {
    pub fn new(semantics: &'a Semantics, terms: &'a Terms, budget: &'a mut Budget) -> Self {
        Reader {
            semantics,
            terms,
            budget,
            domains: Vec::new(),
            parents: Vec::new(),
            named: FxHashMap::default(),
            functions: Vec::new(),
            relations: Vec::new(),
            atoms: Vec::new(),
            assumed: FxHashSet::default(),
        }
    }

    /// The structure, and the world of each branch.
    pub fn read(mut self, branches: &[OpenBranch], hints: Hints) -> Result<(Structure, Vec<u32>), Stop> {
        let first_world = Node::at(0);
        let has_worlds = self.semantics.has_worlds();
        for _ in branches {
            let world = self.new_node(WORLDS);
            if !has_worlds {
                self.unite(first_world, world);
            }
        }
        if let Some(label) = hints.label {
            let label = self.node(label);
            self.unite(first_world, label);
        }
        for &(term, value) in hints.values {
            let value = self.node(value);
            let term = self.node(term);
            self.unite(value, term);
        }
        let accessibility = self.accessibility();
        for (number, branch) in branches.iter().enumerate() {
            self.read_branch(branch, Node::at(number), accessibility)?;
        }
        if let Some(relation) = accessibility {
            for edge in hints.edges {
                let ends = edge.iter().map(|&place| self.world_at(place)).collect();
                self.relations.push((relation, ends));
            }
        }
        self.close_under_congruence()?;
        Ok(self.structure(branches.len()))
    }

    /// The relation between two worlds, if there is just one. It gets the edges that no formula asks for.
    fn accessibility(&self) -> Option<usize> {
        let relations = self.semantics.relations.iter().enumerate();
        let mut binary = relations.filter(|(_, (_, domains))| *domains == [WORLDS, WORLDS]);
        let (relation, _) = binary.next()?;
        binary.next().is_none().then_some(relation)
    }

    fn read_branch(&mut self, branch: &OpenBranch, world: Node, accessibility: Option<usize>) -> Result<(), Stop> {
        for &formula in &branch.formulas {
            self.assume(formula, world, self.semantics.holding(self.terms.sort(formula)))?;
        }
        for edge in &branch.edges {
            let target = Node::at(edge.target);
            let mut is_witness = false;
            for &premise in &edge.premises {
                is_witness = is_witness || self.witness(premise, world, true, target)?;
            }
            if !is_witness && let Some(relation) = accessibility {
                self.relations.push((relation, Nodes::from_slice(&[world, target])));
            }
        }
        Ok(())
    }

    fn world_at(&mut self, Place { branch, label }: Place) -> Node {
        label.map_or(Node::at(branch), |label| self.node(label))
    }

    fn new_node(&mut self, domain: Domain) -> Node {
        let node = Node::at(self.parents.len());
        self.domains.push(domain);
        self.parents.push(node);
        node
    }

    fn node(&mut self, term: Term) -> Node {
        if let Some(&known) = self.named.get(&term) {
            return known;
        }
        let terms = self.terms;
        let sym = terms.head(term);
        let is_tabulated = self.semantics.is_tabulated(terms, sym);
        let args = is_tabulated.then(|| terms.args(term).iter().map(|&arg| deep(|| self.node(arg))).collect());
        let node = self.new_node(self.semantics.domain(terms.sort(term)).unwrap_or(WORLDS));
        if let Some(args) = args {
            self.functions.push((sym, args, node));
        }
        self.named.insert(term, node);
        node
    }

    /// The oldest node that equals this one.
    fn find(&mut self, mut node: Node) -> Node {
        while self.parents[node.index()] != node {
            let grandparent = self.parents[self.parents[node.index()].index()];
            debug_assert!(grandparent < node);
            self.parents[node.index()] = grandparent;
            node = grandparent;
        }
        node
    }

    /// Makes two nodes equal, and says whether they differed.
    fn unite(&mut self, one: Node, other: Node) -> bool {
        let one = self.find(one);
        let other = self.find(other);
        self.parents[one.max(other).index()] = one.min(other);
        one != other
    }

    /// The scope of a formula's truth condition at a world.
    fn scope(&self, formula: Term, world: Node) -> Scope {
        Scope { formula, variables: SmallVec::from_elem(world, self.semantics.variables) }
    }

    fn element(&mut self, element: Element, scope: &Scope) -> Node {
        match element {
            Element::Variable(variable) => scope.variables[variable],
            Element::Argument(place) => self.node(self.terms.args(scope.formula)[place]),
        }
    }

    /// Notes what follows if a formula has one of some values at a world.
    fn assume(&mut self, formula: Term, world: Node, values: Values) -> Result<(), Stop> {
        let Reader { semantics, terms, .. } = *self;
        let sym = terms.head(formula);
        let args = terms.args(formula);
        self.budget.tick()?;
        if terms.size(formula) > LARGEST_UNREMEMBERED && !self.assumed.insert((formula, world, values)) {
            return Ok(());
        }
        match semantics.meaning(sym) {
            Some(Meaning::Truth(condition)) if (values & 1 == 1) != (values & TRUE == TRUE) => {
                // An index is an element of its own, even if its relation has no edge.
                let is_index = |arg: Term| {
                    semantics.domain(terms.sort(arg)).is_some()
                        && !matches!(semantics.meaning(terms.head(arg)), Some(Meaning::Path(..)))
                };
                for &index in args.iter().filter(|&&arg| is_index(arg)) {
                    self.node(index);
                }
                let scope = self.scope(formula, world);
                deep(|| self.impose(condition, values & TRUE == TRUE, &scope))?;
            }
            Some(Meaning::Table(table)) => {
                let rows = || tuples(Tuple::from_elem(semantics.values.len() as u32, args.len())).zip(table);
                for (place, &arg) in args.iter().enumerate() {
                    let fitting = rows().filter(|&(_, value)| values >> value & 1 == 1);
                    let possible = fitting.fold(0, |possible, (row, _)| possible | 1 << row[place]);
                    deep(|| self.assume(arg, world, possible))?;
                }
            }
            None if semantics.is_tabulated(terms, sym) => {
                let tuple = args.iter().map(|&arg| self.node(arg)).chain([world]).collect();
                self.atoms.push((sym, tuple, values));
            }
            _ => {}
        }
        Ok(())
    }

    /// Notes what follows, without a choice, if a condition has the `wanted` truth value.
    fn impose(&mut self, condition: &Condition, wanted: bool, scope: &Scope) -> Result<(), Stop> {
        match (condition, wanted) {
            (Condition::Related(holds, relation, args), _) => {
                let tuple = args.iter().map(|&arg| self.element(arg, scope)).collect();
                if *holds == wanted {
                    self.relations.push((*relation, tuple));
                }
            }
            (Condition::Same(holds, left, right), _) => {
                let left = self.element(*left, scope);
                let right = self.element(*right, scope);
                if *holds == wanted {
                    self.unite(left, right);
                }
            }
            (Condition::Has(world, place, values, None), _) => {
                let world = self.element(*world, scope);
                self.assume(self.terms.args(scope.formula)[*place], world, if wanted { *values } else { !values })?;
            }
            (Condition::And(parts), true) | (Condition::Or(parts), false) => {
                parts.iter().try_for_each(|part| self.impose(part, wanted, scope))?;
            }
            _ => {}
        }
        Ok(())
    }

    /// If a formula, under its signs and negations, asks for some world, takes `target` for it and says so.
    fn witness(&mut self, formula: Term, world: Node, wanted: bool, target: Node) -> Result<bool, Stop> {
        let Some(Meaning::Truth(condition)) = self.semantics.meaning(self.terms.head(formula)) else {
            return Ok(false);
        };
        let mut scope = self.scope(formula, world);
        match (condition, wanted) {
            (Condition::Has(at, place, values, None), _) => {
                let at = self.element(*at, &scope);
                let argument = self.terms.args(formula)[*place];
                deep(|| self.witness(argument, at, (values & TRUE == TRUE) == wanted, target))
            }
            (Condition::Exists(variable, WORLDS, body), true) | (Condition::Forall(variable, WORLDS, body), false) => {
                scope.variables[*variable] = target;
                self.impose(body, wanted, &scope).map(|()| true)
            }
            _ => Ok(false),
        }
    }

    /// Makes a function's values equal where its arguments are.
    fn close_under_congruence(&mut self) -> Result<(), Stop> {
        loop {
            self.budget.spend(self.functions.len())?;
            let mut values = FxHashMap::<(Sym, Nodes), Node>::default();
            let mut changed = false;
            for (sym, args, node) in self.functions.clone() {
                let key = (sym, args.iter().map(|&arg| self.find(arg)).collect());
                changed |= self.unite(*values.entry(key).or_insert(node), node);
            }
            if !changed {
                return Ok(());
            }
        }
    }

    /// The structure with an element for each class of nodes, and the worlds of this many branches.
    fn structure(mut self, branches: usize) -> (Structure, Vec<u32>) {
        let mut sizes = vec![0; self.semantics.domains.len()];
        let mut numbers = Vec::<u32>::new();
        for index in 0..self.parents.len() {
            let oldest = self.find(Node::at(index)).index();
            if oldest == index {
                let size = &mut sizes[self.domains[index]];
                numbers.push(*size);
                *size += 1;
            } else {
                numbers.push(numbers[oldest]);
            }
        }
        let number = |nodes: &Nodes| nodes.iter().map(|node| numbers[node.index()]).collect::<Tuple>();
        let mut model = Structure::new(self.semantics, sizes.into_iter().map(|size| size.max(1)).collect());
        for (relation, nodes) in &self.relations {
            model.relations[*relation].insert(&number(nodes));
        }
        for (sym, args, value) in &self.functions {
            model.set(*sym, &number(args), numbers[value.index()]);
        }
        let mut possible = FxHashMap::<(Sym, Tuple), Values>::default();
        for (sym, nodes, values) in &self.atoms {
            *possible.entry((*sym, number(nodes))).or_insert(Values::MAX) &= values;
        }
        for ((sym, args), values) in possible {
            let count = self.semantics.count(self.terms.symbol(sym).sort);
            model.set(sym, &args, (0..count).find(|value| values >> value & 1 == 1).unwrap_or(0));
        }
        numbers.truncate(branches);
        (model, numbers)
    }
}
