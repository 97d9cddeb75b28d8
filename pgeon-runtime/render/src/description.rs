//! A checked structure in the form that people read: worlds with facts, few edges, and tables.

use pgeon_core::calculus::{Calculus, Domain, Frame, Input, Semantics, WORLDS};
use pgeon_core::evidence::{HOLE, Kripke, Relation, Structure, Table, Tuple, World, tuples};
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::semantics::Evaluator;
use pgeon_core::term::{Kind, Sort, Sym, Symbol, Term, Terms};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A function with more entries has only those listed that differ from its first value.
const MOST_ENTRIES: u64 = 1000;

struct Describer<'a> {
    calculus: &'a Calculus,
    semantics: &'a Semantics,
    model: &'a Structure,
    terms: &'a mut Terms,
    /// What the elements and the truth values are called.
    elements: FxHashMap<(Domain, u32), Term>,
    words: FxHashMap<(String, usize), Sym>,
}

/// `formulas` are those of the problem.
pub fn describe(
    (calculus, semantics): (&Calculus, &Semantics),
    (terms, formulas): (&mut Terms, &[Term]),
    model: &Structure,
    budget: &mut Budget,
) -> Result<Kripke, Stop> {
    budget.afford(model.bytes_when_listed())?;
    budget.spend(model.weight())?;
    let is_named = |domain: Domain| calculus.signature.names_all_of(semantics, domain);
    let is_named: Vec<bool> = (0..model.sizes.len()).map(is_named).collect();
    let (parts, mut elements) = (terms.subterms(formulas, |_| true), FxHashMap::default());
    let mut evaluator = Evaluator::new(semantics, terms, model, budget);
    for &term in parts.iter().filter(|&&term| terms.is_closed(term) && semantics.is_tabulated(terms, terms.head(term)))
    {
        if let Some(domain) = semantics.domain(terms.sort(term)).filter(|&domain| is_named[domain]) {
            elements.entry((domain, evaluator.value(term, 0)?)).or_insert(term);
        }
    }
    let mut symbols: Vec<Sym> = parts.iter().map(|&term| terms.head(term)).collect();
    symbols.retain(|&sym| semantics.is_tabulated(terms, sym));
    symbols.sort_unstable();
    symbols.dedup();
    let mut describer = Describer { calculus, semantics, model, terms, elements, words: FxHashMap::default() };
    let mut kripke = Kripke { worlds: describer.worlds(&symbols), is_checked: true, ..Kripke::default() };
    for domain in (1..model.sizes.len()).filter(|&domain| !is_named[domain]) {
        let entries = (0..model.sizes[domain]).map(|element| (describer.element(domain, element), None)).collect();
        kripke.tables.push(Table { title: format!("domain of {}", semantics.domains[domain]), entries });
    }
    kripke.tables.extend(symbols.into_iter().filter_map(|sym| describer.table(sym)));
    describer.relations(&mut kripke, budget)?;
    Ok(kripke)
}

impl Describer<'_> {
    /// A name of our own, applied.
    fn word(&mut self, name: &str, args: &[Term]) -> Term {
        let symbol = || Symbol {
            name: name.to_string(),
            kind: Kind::New,
            args: vec![Sort::OPAQUE; args.len()],
            sort: Sort::OPAQUE,
        };
        let sym = *self.words.entry((name.to_string(), args.len())).or_insert_with(|| self.terms.declare(symbol()));
        self.terms.app(sym, args)
    }

    fn element(&mut self, domain: Domain, element: u32) -> Term {
        if let Some(&known) = self.elements.get(&(domain, element)) {
            return known;
        }
        let earlier: u32 = self.model.sizes[1..domain.max(1)].iter().sum();
        let mut name = if domain == WORLDS { format!("w{element}") } else { format!("d{}", earlier + element + 1) };
        while domain != WORLDS && self.terms.symbols().iter().any(|symbol| symbol.name == name) {
            name.push('\'');
        }
        let term = self.word(&name, &[]);
        *self.elements.entry((domain, element)).or_insert(term)
    }

    fn domains(&self, sym: Sym) -> Vec<Domain> {
        self.terms.symbol(sym).args.iter().flat_map(|&sort| self.semantics.domain(sort)).collect()
    }

    fn named(&mut self, domains: &[Domain], tuple: &[u32]) -> Vec<Term> {
        domains.iter().zip(tuple).map(|(&domain, &element)| self.element(domain, element)).collect()
    }

    fn applied(&mut self, sym: Sym, args: &[u32]) -> Term {
        let args = self.named(&self.domains(sym), args);
        self.terms.app(sym, &args)
    }

    /// Each world with the atoms that hold there. Where there are more than two values, negations count as facts too.
    fn worlds(&mut self, symbols: &[Sym]) -> Vec<World> {
        let (semantics, model) = (self.semantics, self.model);
        let mut worlds = vec![World { branch: 0, label: None, facts: Vec::new() }; model.sizes[WORLDS] as usize];
        let negation = self.calculus.signature.symbol_of(Input::Not);
        let negation = negation.and_then(|sym| Some((sym, semantics.meaning(sym)?.table()?)));
        let mut entries: Vec<(Sym, Tuple, u32)> =
            model.entries().into_iter().map(|(sym, args, value)| (sym, args.clone(), value)).collect();
        entries.retain(|entry| symbols.binary_search(&entry.0).is_ok());
        for &sym in symbols.iter().filter(|&&sym| semantics.valued.contains(&self.terms.symbol(sym).sort)) {
            let all = tuples(self.domains(sym).into_iter().chain([WORLDS]).map(|domain| model.sizes[domain]).collect());
            entries.extend(
                all.take(MOST_ENTRIES as usize).filter(|args| model.get(sym, args) == 0).map(|args| (sym, args, 0)),
            );
        }
        for (sym, args, value) in entries {
            let sort = self.terms.symbol(sym).sort;
            let (None, Some((&world, args))) = (semantics.domain(sort), args.split_last()) else { continue };
            let (atom, holds) = (self.applied(sym, args), |value: u32| semantics.holding(sort) >> value & 1 == 1);
            let negation =
                negation.filter(|(_, table)| semantics.valued.contains(&sort) && holds(table[value as usize]));
            let facts =
                holds(value).then_some(atom).into_iter().chain(negation.map(|(not, _)| self.terms.app(not, &[atom])));
            worlds[world as usize].facts.extend(facts);
        }
        let is_label = |&&sym: &&Sym| {
            self.terms.symbol(sym).args.is_empty() && semantics.domain(self.terms.symbol(sym).sort) == Some(WORLDS)
        };
        for sym in symbols.iter().filter(is_label).copied().collect::<Vec<Sym>>() {
            worlds[model.get(sym, &[]) as usize].label.get_or_insert(self.terms.app(sym, &[]));
        }
        worlds
    }

    /// The values of a function, or of an atom that has more than two. An entry that says nothing is left out.
    fn table(&mut self, sym: Sym) -> Option<Table> {
        let (semantics, model, sort) = (self.semantics, self.model, self.terms.symbol(sym).sort);
        let result = semantics.domain(sort);
        if result.is_none() && !semantics.valued.contains(&sort) {
            return None;
        }
        let bounds: Tuple = self
            .domains(sym)
            .into_iter()
            .chain(result.is_none().then_some(WORLDS))
            .map(|domain| model.sizes[domain])
            .collect();
        let is_whole = bounds.iter().fold(1u64, |all, &size| all.saturating_mul(size.into())) <= MOST_ENTRIES;
        let listed =
            || model.entries().into_iter().filter(|entry| entry.0 == sym).map(|entry| entry.1.clone()).collect();
        let rows: Vec<Tuple> = if is_whole { tuples(bounds).collect() } else { listed() };
        let value = |this: &mut Self, value: u32| match result {
            Some(domain) => this.element(domain, value),
            None => this.word(&semantics.values[value as usize], &[]),
        };
        let mut entries = Vec::new();
        for row in rows {
            let (mut left, right) = (self.applied(sym, &row), value(self, model.get(sym, &row)));
            if let Some(world) = row.last().filter(|_| result.is_none() && semantics.has_worlds()) {
                left = self.word(&format!("w{world}"), &[left]);
            }
            let name = |term: Term| &self.terms.symbol(self.terms.head(term)).name;
            entries.extend(
                (left != right && (result.is_none() || name(left) != name(right))).then_some((left, Some(right))),
            );
        }
        if !is_whole {
            entries.push((self.word("otherwise", &[]), Some(value(self, 0))));
        }
        (!entries.is_empty()).then(|| Table { title: String::new(), entries })
    }

    /// A relation between two worlds is drawn as edges, and any other is a table.
    fn relations(&mut self, kripke: &mut Kripke, budget: &mut Budget) -> Result<(), Stop> {
        let (semantics, mut graphs) = (self.semantics, BTreeMap::<Term, Relation>::new());
        let ends =
            |domains: &[Domain]| (0..domains.len()).filter(|&place| domains[place] == WORLDS).collect::<Vec<usize>>();
        let is_alone = semantics.relations.iter().filter(|relation| ends(&relation.1).len() == 2).count() == 1;
        for ((name, domains), relation) in semantics.relations.iter().zip(&self.model.relations) {
            let &[from, to] = &ends(domains)[..] else {
                let entry = |tuple: Tuple| {
                    let args = self.named(domains, &tuple);
                    (self.word(name, &args), None)
                };
                kripke
                    .tables
                    .push(Table { title: name.clone(), entries: relation.tuples().into_iter().map(entry).collect() });
                continue;
            };
            kripke.only_relation = (is_alone && domains.len() == 2).then(|| self.word(name, &[]));
            for tuple in relation.tuples() {
                let others = (0..domains.len()).filter(|&place| domains[place] != WORLDS);
                let others: Vec<Term> = others.map(|place| self.element(domains[place], tuple[place])).collect();
                let name = if is_alone && others.len() == 1 { others[0] } else { self.word(name, &others) };
                graphs.entry(name).or_default().insert(&[tuple[from], tuple[to]]);
            }
        }
        let size = self.model.sizes[WORLDS];
        let is_stated = |frame: &Frame| self.calculus.frame.contains(frame);
        let is_worth = |frame: &Frame| {
            !semantics.frame.is_empty() && !graphs.is_empty() && *frame == Frame::Transitive && size > 3
        };
        let properties = [Frame::Reflexive, Frame::Symmetric, Frame::Transitive]
            .into_iter()
            .filter(|frame| is_stated(frame) || is_worth(frame));
        let holds = |&it: &Frame| {
            (it != Frame::Reflexive || !graphs.is_empty()) && graphs.values().all(|graph| has(graph, size, it))
        };
        kripke.frame = properties.filter(holds).collect();
        for (&name, graph) in &graphs {
            budget.spend(graph.count())?;
            for (from, to) in generators(graph, size, &kripke.frame) {
                kripke.edges.push((from as usize, to as usize, Some(name)));
            }
        }
        Ok(())
    }
}

fn has(graph: &Relation, size: u32, property: Frame) -> bool {
    let row = |world: u32| graph.row(&[world, HOLE]);
    let is_within = |inner: u32, outer: u32| {
        let mut rest = row(inner).clone();
        rest.narrow(row(outer), false);
        rest.blocks() == 0
    };
    (0..size).all(|world| match property {
        Frame::Reflexive => graph.contains(&[world, world]),
        Frame::Symmetric => row(world).iter().all(|next| graph.contains(&[next, world])),
        Frame::Transitive => row(world).iter().all(|next| is_within(next, world)),
        Frame::Serial => row(world).blocks() > 0,
    })
}

/// Few edges whose closure under these properties is the graph. Worlds that all see each other become a ring.
fn generators(graph: &Relation, size: u32, frame: &[Frame]) -> Vec<(u32, u32)> {
    let row = |world: u32| graph.row(&[world, HOLE]);
    let cluster = |world: u32| row(world).iter().filter(move |&other| graph.contains(&[other, world]));
    let mut edges: Vec<(u32, u32)> = Vec::new();
    if frame.contains(&Frame::Transitive) {
        let firsts: Vec<u32> = (0..size).map(|world| cluster(world).next().unwrap_or(world)).collect();
        for world in 0..size {
            let next = cluster(world).find(|&other| other > world).or(cluster(world).next());
            edges.extend(next.map(|next| (world, next)));
            let mut direct = row(world).clone();
            for later in
                row(world).iter().filter(|&other| firsts[world as usize] == world && firsts[other as usize] != world)
            {
                if firsts[later as usize] == later && direct.contains(later) {
                    direct.narrow(row(later), false);
                    direct.insert(later);
                }
            }
            let is_new =
                |&later: &u32| firsts[world as usize] == world && later != world && firsts[later as usize] == later;
            edges.extend(direct.iter().filter(is_new).map(|later| (world, later)));
        }
    } else {
        edges.extend(graph.tuples().iter().map(|tuple| (tuple[0], tuple[1])));
    }
    edges.retain(|(from, to)| {
        !(from == to && frame.contains(&Frame::Reflexive) || from > to && frame.contains(&Frame::Symmetric))
    });
    edges
}

/// For each closed subformula, its value at each world.
pub fn extensions(
    semantics: &Semantics,
    (terms, formulas): (&Terms, &[Term]),
    model: &Structure,
    budget: &mut Budget,
) -> Result<FxHashMap<Term, Vec<u32>>, Stop> {
    let mut evaluator = Evaluator::new(semantics, terms, model, budget);
    let mut parts = terms.subterms(formulas, |_| true);
    parts.retain(|&part| terms.is_closed(part) && semantics.domain(terms.sort(part)).is_none());
    let values = |part: Term| {
        Ok((part, (0..model.sizes[WORLDS]).map(|world| evaluator.value(part, world)).collect::<Result<_, Stop>>()?))
    };
    parts.into_iter().map(values).collect()
}
