//! The structure that open branches describe.
//!
//! Each formula on a branch is to hold. Its truth condition is followed for as long as it leaves no choice, since the
//! rules have put their choices on the branch too. That ends at relations, equations and the values of atoms. A branch
//! or a label is a world, a term is an element, and a jump is the witness that its premise asks for.

use pgeon_core::calculus::{Condition, Domain, Element, Meaning, Semantics, Signature, TRUE, Values, WORLDS};
use pgeon_core::deep;
use pgeon_core::evidence::{OpenBranch, Structure, Tuple, tuples};
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::term::{Sym, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// A branch, or a label on one.
pub(crate) type Place = (usize, Option<Term>);

/// What is known of a model beside its open branches.
#[derive(Clone, Copy)]
pub(crate) struct Hints<'a> {
    /// The label of the first world.
    pub label: Option<Term>,
    /// The edges that the spec's `model` declarations read.
    pub edges: &'a [(Place, Place)],
    /// Terms with their values.
    pub values: &'a [(Term, Term)],
}

/// A world or a term, before equations make some of them one element.
type Node = u32;

/// A truth condition at work: the formula, and the nodes for its variables.
type Scope = (Term, SmallVec<[Node; 6]>);

pub(super) struct Reader<'a> {
    semantics: &'a Semantics,
    terms: &'a Terms,
    budget: &'a mut Budget,
    /// Each node's domain, and a node that it equals. The branches come first.
    nodes: Vec<(Domain, Node)>,
    named: FxHashMap<Term, Node>,
    functions: Vec<(Sym, Tuple, Node)>,
    relations: Vec<(usize, Tuple)>,
    atoms: Vec<(Sym, Tuple, Values)>,
    seen: FxHashSet<(Term, Node, Values)>,
}

/// Where every formula on a branch carries a label, the problem's first: the branch is then no world of its own.
pub(crate) fn root_label(signature: &Signature, semantics: &Semantics, terms: &Terms, root: &[Term]) -> Option<Term> {
    let reads_here = |meaning: &Option<Meaning>| matches!(meaning, Some(Meaning::Truth(it)) if it.elements().contains(&Element::Variable(0)));
    let mut own = signature.symbols.iter().zip(&semantics.meanings).filter(|it| it.0.sort == signature.main);
    let is_labelled = semantics.sorts.contains(&Some(WORLDS)) && !own.any(|it| reads_here(it.1));
    let is_label = |&term: &Term| terms.is_closed(term) && semantics.domain(terms.sort(term)) == Some(WORLDS);
    is_labelled.then(|| terms.subterms(root, |_| true).into_iter().find(is_label)).flatten()
}

impl<'a> Reader<'a> {
    pub fn new(semantics: &'a Semantics, terms: &'a Terms, budget: &'a mut Budget) -> Self {
        let (nodes, named, functions, relations, atoms, seen) = Default::default();
        Reader { semantics, terms, budget, nodes, named, functions, relations, atoms, seen }
    }

    /// The structure, and the world of each branch.
    pub fn read(
        mut self,
        branches: &[OpenBranch],
        Hints { label, edges, values }: Hints,
    ) -> Result<(Structure, Vec<u32>), Stop> {
        let has_worlds = self.semantics.has_worlds();
        self.nodes.extend((0..branches.len() as Node).map(|node| (WORLDS, if has_worlds { node } else { 0 })));
        if let Some(label) = label {
            let node = self.node(label);
            self.unite(0, node);
        }
        for &(term, value) in values {
            let (value, term) = (self.node(value), self.node(term));
            self.unite(value, term);
        }
        let is_plain = |relation: &usize| self.semantics.relations[*relation].1 == [WORLDS, WORLDS];
        let mut plain = (0..self.semantics.relations.len()).filter(is_plain);
        let only = plain.next().filter(|_| plain.next().is_none());
        for (branch, world) in branches.iter().zip(0..) {
            for &formula in &branch.formulas {
                self.assume(formula, world, self.semantics.holding(self.terms.sort(formula)))?;
            }
            for edge in &branch.edges {
                let target = edge.target as Node;
                let is_witness = edge
                    .premises
                    .iter()
                    .try_fold(false, |any, &it| Ok(any || self.witness(it, world, true, target)?))?;
                self.relations.extend(only.filter(|_| !is_witness).map(|it| (it, Tuple::from_slice(&[world, target]))));
            }
        }
        for (relation, &(from, to)) in only.into_iter().cycle().zip(edges) {
            let ends = [from, to].map(|(branch, label)| label.map_or(branch as Node, |label| self.node(label)));
            self.relations.push((relation, Tuple::from_slice(&ends)));
        }
        self.close()?;
        Ok(self.structure(branches.len()))
    }

    fn node(&mut self, term: Term) -> Node {
        if let Some(&known) = self.named.get(&term) {
            return known;
        }
        let (terms, sym) = (self.terms, self.terms.head(term));
        let args = (self.semantics.is_tabulated(terms, sym))
            .then(|| terms.args(term).iter().map(|&arg| deep(|| self.node(arg))).collect());
        let node = self.nodes.len() as Node;
        self.nodes.push((self.semantics.domain(terms.sort(term)).unwrap_or(WORLDS), node));
        self.functions.extend(args.map(|args| (sym, args, node)));
        self.named.insert(term, node);
        node
    }

    fn find(&mut self, mut node: Node) -> Node {
        while self.nodes[node as usize].1 != node {
            self.nodes[node as usize].1 = self.nodes[self.nodes[node as usize].1 as usize].1;
            node = self.nodes[node as usize].1;
        }
        node
    }

    /// Says whether they differed. The older node stands for both.
    fn unite(&mut self, one: Node, other: Node) -> bool {
        let (one, other) = (self.find(one), self.find(other));
        self.nodes[one.max(other) as usize].1 = one.min(other);
        one != other
    }

    fn element(&mut self, element: Element, scope: &Scope) -> Node {
        match element {
            Element::Variable(variable) => scope.1[variable],
            Element::Argument(place) => self.node(self.terms.args(scope.0)[place]),
        }
    }

    /// Notes what follows if a formula has one of some values at a world.
    fn assume(&mut self, formula: Term, world: Node, values: Values) -> Result<(), Stop> {
        let (semantics, terms) = (self.semantics, self.terms);
        let (sym, args) = (terms.head(formula), terms.args(formula));
        self.budget.tick()?;
        if terms.size(formula) > 2 && !self.seen.insert((formula, world, values)) {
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
                let scope = (formula, SmallVec::from_elem(world, semantics.variables));
                deep(|| self.impose(condition, values & TRUE == TRUE, &scope))?;
            }
            Some(Meaning::Table(table)) => {
                let rows = || tuples(Tuple::from_elem(semantics.values.len() as u32, args.len())).zip(table);
                for (place, &arg) in args.iter().enumerate() {
                    let possible =
                        rows().filter(|row| values >> row.1 & 1 == 1).fold(0, |all, row| all | 1 << row.0[place]);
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

    fn impose(&mut self, condition: &Condition, wanted: bool, scope: &Scope) -> Result<(), Stop> {
        match (condition, wanted) {
            (Condition::Related(holds, relation, args), _) => {
                let tuple = args.iter().map(|&arg| self.element(arg, scope)).collect();
                self.relations.extend((*holds == wanted).then_some((*relation, tuple)));
            }
            (Condition::Same(holds, left, right), _) => {
                let (left, right) = (self.element(*left, scope), self.element(*right, scope));
                self.unite(left, if *holds == wanted { right } else { left });
            }
            (Condition::Has(world, place, values, None), _) => {
                let world = self.element(*world, scope);
                self.assume(self.terms.args(scope.0)[*place], world, if wanted { *values } else { !values })?;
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
        let mut scope = (formula, SmallVec::from_elem(world, self.semantics.variables));
        match (condition, wanted) {
            (Condition::Has(at, place, values, None), _) => {
                let (at, argument) = (self.element(*at, &scope), self.terms.args(formula)[*place]);
                deep(|| self.witness(argument, at, (values & TRUE == TRUE) == wanted, target))
            }
            (Condition::Exists(variable, WORLDS, body), true) | (Condition::Forall(variable, WORLDS, body), false) => {
                scope.1[*variable] = target;
                self.impose(body, wanted, &scope).map(|()| true)
            }
            _ => Ok(false),
        }
    }

    /// Makes a function's values equal where its arguments are.
    fn close(&mut self) -> Result<(), Stop> {
        loop {
            self.budget.spend(self.functions.len())?;
            let (mut values, mut changed) = (FxHashMap::<(Sym, Tuple), Node>::default(), false);
            for (sym, args, node) in self.functions.clone() {
                let key = (sym, args.iter().map(|&arg| self.find(arg)).collect());
                changed |= self.unite(*values.entry(key).or_insert(node), node);
            }
            if !changed {
                return Ok(());
            }
        }
    }

    fn structure(mut self, branches: usize) -> (Structure, Vec<u32>) {
        let (mut sizes, mut numbers) = (vec![0; self.semantics.domains.len()], Vec::<u32>::new());
        for node in 0..self.nodes.len() {
            let (first, size) = (self.find(node as Node) as usize, &mut sizes[self.nodes[node].0]);
            numbers.push(if first == node { std::mem::replace(size, *size + 1) } else { numbers[first] });
        }
        let number = |nodes: &Tuple| nodes.iter().map(|&node| numbers[node as usize]).collect::<Tuple>();
        let mut model = Structure::new(self.semantics, sizes.into_iter().map(|size| size.max(1)).collect());
        for (relation, nodes) in &self.relations {
            model.relations[*relation].insert(&number(nodes));
        }
        self.functions.iter().for_each(|(sym, args, node)| model.set(*sym, &number(args), numbers[*node as usize]));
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
