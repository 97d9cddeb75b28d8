//! Looks for a model of a given size. The tables and relations are the inputs of a circuit, the truth conditions its
//! gates, and the SAT solver does the rest.

use super::circuit::{Circuit, OFF, ON, Wire};
use crate::settings::models::GATE_WORK;
use pgeon_core::calculus::{Condition, Element, Fixpoint, Meaning, Semantics, WORLDS};
use pgeon_core::deep;
use pgeon_core::evidence::{Structure, Tuple, tuples};
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::semantics::{Claim, Scope, Subject, subjects};
use pgeon_core::term::{Kind, Sym, Term, Terms};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A wire for each value that something can have, of which exactly one is on.
type Value = Rc<[Wire]>;

struct Finder<'a> {
    semantics: &'a Semantics,
    terms: &'a Terms,
    sizes: &'a [u32],
    budget: &'a mut Budget,
    circuit: Circuit,
    relations: FxHashMap<(usize, Tuple), Wire>,
    tables: FxHashMap<(Sym, Tuple), Value>,
    /// By a term, a world, and the values of the bound variables that may occur in the term.
    known: FxHashMap<(Term, u32, Tuple), Value>,
    /// For a term with a recursive meaning, its latest approximation at each world, or at each pair.
    solutions: FxHashMap<(Term, Tuple), Vec<Wire>>,
    /// The values of the bound variables, the innermost last.
    bound: Vec<u32>,
}

/// A structure with domains of these sizes that meets the frame conditions and the claims, if there is one.
pub(super) fn find(
    semantics: &Semantics,
    terms: &Terms,
    claims: &[Claim],
    sizes: &[u32],
    budget: &mut Budget,
) -> Result<Option<Structure>, Stop> {
    debug_assert_eq!(sizes.len(), semantics.domains.len());
    let mut finder = Finder {
        semantics,
        terms,
        sizes,
        budget,
        circuit: Circuit::new(),
        relations: FxHashMap::default(),
        tables: FxHashMap::default(),
        known: FxHashMap::default(),
        solutions: FxHashMap::default(),
        bound: Vec::new(),
    };
    let mut goals = claims.iter().map(|claim| finder.claim(claim)).collect::<Result<Vec<Wire>, Stop>>()?;
    for (_, condition) in &semantics.frame {
        for subject in subjects(semantics, terms, sizes, claims, condition) {
            goals.push(finder.condition(condition, &mut Scope::new(semantics, subject, 0))?);
        }
    }
    let goal = finder.circuit.and(goals);
    let Some(is_on) = finder.circuit.solve(goal, finder.budget)? else { return Ok(None) };
    let mut model = Structure::new(semantics, sizes.to_vec());
    for ((relation, tuple), &wire) in &finder.relations {
        if is_on(wire) {
            model.relations[*relation].insert(tuple);
        }
    }
    for ((sym, args), value) in &finder.tables {
        model.set(*sym, args, value.iter().position(|&wire| is_on(wire)).unwrap_or(0) as u32);
    }
    Ok(Some(model))
}

/// The truth value of a formula that holds when a wire is on.
fn truth(wire: Wire) -> Value {
    [!wire, wire].into()
}

/// A value that is known.
fn fixed(element: u32) -> Value {
    (0..=element).map(|other| if other == element { ON } else { OFF }).collect()
}

impl Finder<'_> {
    /// The conjunction of a wire for each item. Those after one that is off are not made.
    fn all<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut wire: impl FnMut(&mut Self, T) -> Result<Wire, Stop>,
    ) -> Result<Wire, Stop> {
        let mut wires = Vec::new();
        for item in items {
            self.budget.spend(GATE_WORK)?;
            match wire(self, item)? {
                OFF => return Ok(OFF),
                wire => wires.push(wire),
            }
        }
        Ok(self.circuit.and(wires))
    }

    fn any<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut wire: impl FnMut(&mut Self, T) -> Result<Wire, Stop>,
    ) -> Result<Wire, Stop> {
        Ok(!self.all(items, |this, item| Ok(!wire(this, item)?))?)
    }

    /// Whether `wire` is on for the values that some things have.
    fn by_cases(
        &mut self,
        values: &[Value],
        mut wire: impl FnMut(&mut Self, &Tuple) -> Result<Wire, Stop>,
    ) -> Result<Wire, Stop> {
        let candidates = |value: &Value| (0..value.len() as u32).filter(|&case| value[case as usize] != OFF).collect();
        let possible: Vec<Tuple> = values.iter().map(candidates).collect();
        self.any(tuples(possible.iter().map(|cases| cases.len() as u32).collect()), |this, picks| {
            let case: Tuple = picks.iter().zip(&possible).map(|(&pick, cases)| cases[pick as usize]).collect();
            let mut wires: Vec<Wire> = case.iter().zip(values).map(|(&own, value)| value[own as usize]).collect();
            wires.push(wire(this, &case)?);
            Ok(this.circuit.and(wires))
        })
    }

    /// Whether a value is in a set, which is given as bits.
    fn is_among(&mut self, value: &Value, values: u32) -> Wire {
        self.circuit.or((0..value.len()).filter(|case| values >> case & 1 == 1).map(|case| value[case]).collect())
    }

    fn agree(&mut self, left: Value, right: Value) -> Wire {
        let both = left.iter().zip(right.iter()).map(|(&left, &right)| self.circuit.and(vec![left, right])).collect();
        self.circuit.or(both)
    }

    fn hold(&mut self, formulas: &[Term], world: u32) -> Result<Wire, Stop> {
        self.all(formulas, |this, &formula| {
            let value = this.value(formula, world)?;
            Ok(this.is_among(&value, this.semantics.holding(this.terms.sort(formula))))
        })
    }

    fn claim(&mut self, claim: &Claim) -> Result<Wire, Stop> {
        let worlds = 0..self.sizes[WORLDS];
        match claim {
            Claim::Here(formulas) => self.hold(formulas, 0),
            Claim::Somewhere(formulas) => self.any(worlds, |this, world| this.hold(formulas, world)),
            Claim::Everywhere(formula) => self.all(worlds, |this, world| this.hold(&[*formula], world)),
            Claim::Agree(left, right) => {
                let left = self.value(*left, 0)?;
                let right = self.value(*right, 0)?;
                Ok(self.agree(left, right))
            }
            Claim::Denotes(term, element) => Ok(self.value(*term, 0)?.get(*element as usize).copied().unwrap_or(OFF)),
            Claim::Not(claim) => Ok(!self.claim(claim)?),
        }
    }

    /// The number of values that a symbol can have.
    fn count(&self, sym: Sym) -> u32 {
        let sort = self.terms.symbol(sym).sort;
        self.semantics.domain(sort).map_or(self.semantics.count(sort), |domain| self.sizes[domain])
    }

    /// The inputs for one entry of a symbol's table. Only that of a formula depends on the world.
    fn entry(&mut self, sym: Sym, args: &[u32], world: u32) -> Value {
        let mut key = Tuple::from_slice(args);
        if self.semantics.domain(self.terms.symbol(sym).sort).is_none() {
            key.push(world);
        }
        let count = self.count(sym);
        self.tables.entry((sym, key)).or_insert_with(|| self.circuit.one_of(count).into()).clone()
    }

    /// The values of the bound variables that may occur in a term.
    fn context(&self, term: Term) -> Tuple {
        Tuple::from_slice(&self.bound[self.bound.len() - self.terms.loose(term) as usize..])
    }

    fn value(&mut self, term: Term, world: u32) -> Result<Value, Stop> {
        if let Kind::Bound(index) = self.terms.kind(term) {
            return Ok(fixed(self.bound[self.bound.len() - 1 - index as usize]));
        }
        if let Some(Meaning::Recursive(fixpoint, condition)) = self.semantics.meaning(self.terms.head(term)) {
            return deep(|| self.solution(term, Some(*fixpoint), condition, &[world])).map(truth);
        }
        let key = (term, world, self.context(term));
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        let value = deep(|| self.compute(term, world))?;
        self.known.insert(key, value.clone());
        Ok(value)
    }

    fn compute(&mut self, term: Term, world: u32) -> Result<Value, Stop> {
        let sym = self.terms.head(term);
        let mut scope = Scope::new(self.semantics, Subject::Term(term), world);
        match self.semantics.meaning(sym) {
            Some(Meaning::Truth(condition)) => self.condition(condition, &mut scope).map(truth),
            Some(Meaning::Choice(condition)) => self.choice(condition, &mut scope, self.count(sym)),
            Some(Meaning::Recursive(..) | Meaning::Path(..)) => Ok(fixed(0)),
            Some(Meaning::Table(table)) => {
                let count = self.count(sym);
                self.application(term, world, |_, args, value| {
                    let row = args.iter().fold(0, |row, arg| row * count + arg);
                    if table[row as usize] == value { ON } else { OFF }
                })
            }
            None => self.application(term, world, |this, args, value| this.entry(sym, args, world)[value as usize]),
        }
    }

    /// The first of `count` elements that meets a condition, or element 0 if none does.
    fn choice(&mut self, condition: &Condition, scope: &mut Scope, count: u32) -> Result<Value, Stop> {
        let mut wires = Vec::new();
        let mut earlier_fits = OFF;
        for element in 0..count {
            scope.variables[1] = element;
            let fits = self.condition(condition, scope)?;
            wires.push(self.circuit.and(vec![fits, !earlier_fits]));
            earlier_fits = self.circuit.or(vec![fits, earlier_fits]);
        }
        wires[0] = self.circuit.or(vec![wires[0], !earlier_fits]);
        Ok(wires.into())
    }

    /// The value of a term, by a wire for whether its symbol `gives` a value at some values of the arguments.
    fn application(
        &mut self,
        term: Term,
        world: u32,
        gives: impl Fn(&mut Self, &Tuple, u32) -> Wire,
    ) -> Result<Value, Stop> {
        let terms = self.terms;
        let args = terms.args(term).iter().map(|&arg| self.value(arg, world)).collect::<Result<Vec<Value>, Stop>>()?;
        let mut wires = Vec::new();
        for value in 1..self.count(terms.head(term)) {
            wires.push(self.by_cases(&args, |this, case| Ok(gives(this, case, value)))?);
        }
        let has_no_other = !self.circuit.or(wires.clone());
        wires.insert(0, has_no_other);
        Ok(wires.into())
    }

    /// A condition at a world, or between two. If it is recursive, it is unrolled once for each of those.
    fn solution(
        &mut self,
        term: Term,
        fixpoint: Option<Fixpoint>,
        condition: &Condition,
        at: &[u32],
    ) -> Result<Wire, Stop> {
        let size = self.sizes[WORLDS];
        let start = if fixpoint == Some(Fixpoint::Greatest) { ON } else { OFF };
        let key = (term, self.context(term));
        if !self.solutions.contains_key(&key) {
            let count = size.pow(at.len() as u32);
            self.solutions.insert(key.clone(), vec![start; count as usize]);
            let rounds = if fixpoint.is_some() { count } else { 1 };
            for _ in 0..rounds {
                for place in 0..count {
                    let mut scope = Scope::new(self.semantics, Subject::Term(term), place % size);
                    scope.variables[1] = place / size;
                    let wire = self.condition(condition, &mut scope)?;
                    self.solutions.entry(key.clone()).or_default()[place as usize] = wire;
                }
            }
        }
        Ok(self.solutions[&key][at.iter().rfold(0, |place, world| place * size + world) as usize])
    }

    fn element(&mut self, element: Element, scope: &Scope) -> Result<Value, Stop> {
        match (element, &scope.subject) {
            (Element::Variable(variable), _) => Ok(fixed(scope.variables[variable])),
            (Element::Argument(place), Subject::Term(term)) => {
                self.value(self.terms.args(*term).get(place).copied().unwrap_or(*term), scope.variables[0])
            }
            (Element::Argument(_), Subject::Frame(_)) => Ok(fixed(0)),
        }
    }

    fn condition(&mut self, condition: &Condition, scope: &mut Scope) -> Result<Wire, Stop> {
        let signed = |wire: Wire, holds: bool| if holds { wire } else { !wire };
        let mut instance = |this: &mut Self, variable: usize, element: u32, body: &Condition| {
            scope.variables[variable] = element;
            this.condition(body, scope)
        };
        match condition {
            Condition::Forall(variable, domain, body) => {
                self.all(0..self.sizes[*domain], |this, element| instance(this, *variable, element, body))
            }
            Condition::Exists(variable, domain, body) => {
                self.any(0..self.sizes[*domain], |this, element| instance(this, *variable, element, body))
            }
            Condition::And(parts) => self.all(parts, |this, part| this.condition(part, scope)),
            Condition::Or(parts) => self.any(parts, |this, part| this.condition(part, scope)),
            Condition::Related(holds, relation, args) => {
                let path = match scope.subject {
                    Subject::Term(subject) => self.semantics.path(self.terms, subject, *relation, args[0]),
                    Subject::Frame(_) => None,
                };
                let args = args.iter().map(|&arg| self.element(arg, scope)).collect::<Result<Vec<Value>, Stop>>()?;
                let wire = self.by_cases(&args, |this, case| {
                    if let Some((index, fixpoint, condition)) = path {
                        return deep(|| this.solution(index, fixpoint, condition, &case[1..]));
                    }
                    Ok(*this.relations.entry((*relation, case.clone())).or_insert_with(|| this.circuit.input()))
                });
                Ok(signed(wire?, *holds))
            }
            Condition::Same(holds, left, right) => {
                let left = self.element(*left, scope)?;
                let right = self.element(*right, scope)?;
                Ok(signed(self.agree(left, right), *holds))
            }
            Condition::Has(world, place, values, bound) => {
                let world = self.element(*world, scope)?;
                let depth = self.bound.len();
                self.bound.extend(bound.map(|variable| scope.variables[variable]));
                let wire = self.by_cases(&[world], |this, case| {
                    let value = match &scope.subject {
                        Subject::Term(term) => {
                            this.value(this.terms.args(*term).get(*place).copied().unwrap_or(*term), case[0])?
                        }
                        Subject::Frame(Some((sym, args))) => this.entry(*sym, args, case[0]),
                        Subject::Frame(None) => fixed(0),
                    };
                    Ok(this.is_among(&value, *values))
                });
                self.bound.truncate(depth);
                wire
            }
        }
    }
}
