//! The value of a formula at a world, by the truth conditions. Only what decides it is read, and nothing twice.

use super::{Claim, Flaw};
use crate::calculus::{Condition, Domain, Element, Fixpoint, Meaning, Semantics, WORLDS};
use crate::deep;
use crate::evidence::{HOLE, Set, Structure, Tuple, tuples};
use crate::limits::{Budget, Stop};
use crate::term::{Kind, Sym, Term, Terms};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Solving a fixpoint keeps a flag for each world or pair of worlds, and two lists of those that may still change.
const BYTES_PER_PLACE: usize = size_of::<bool>() + 2 * size_of::<usize>();

/// What a condition is about.
#[derive(Clone)]
pub enum Subject {
    /// The term whose head it is the meaning of, or the subformula that a frame condition is read of.
    Term(Term),
    /// For a frame condition, an atom with its arguments, if it needs one.
    Frame(Option<(Sym, Tuple)>),
}

/// A subject, and the values of a condition's variables.
pub struct Scope {
    /// What the condition is about.
    pub subject: Subject,
    /// The element that each variable stands for. The first is the world.
    pub variables: SmallVec<[u32; 6]>,
    /// The places and worlds at which open arguments were read last, with their values.
    recent: [Option<(usize, u32, u32)>; 2],
}

impl Scope {
    /// The scope of a condition that is read at this world.
    pub fn new(semantics: &Semantics, subject: Subject, world: u32) -> Self {
        Scope { subject, variables: SmallVec::from_elem(world, semantics.variables), recent: [None; 2] }
    }
}

/// What a frame condition is to be read of, in a model of some claims.
pub fn subjects(
    semantics: &Semantics,
    terms: &Terms,
    sizes: &[u32],
    claims: &[Claim],
    condition: &Condition,
) -> Box<dyn Iterator<Item = Subject>> {
    if condition.reads_subformulas() {
        Box::new(subformulas(semantics, terms, claims).into_iter().map(Subject::Term))
    } else {
        Box::new(atoms(semantics, terms, sizes, condition))
    }
}

/// The closed formulas in some claims, at any depth. Where a logic has its own values, those that take them.
fn subformulas(semantics: &Semantics, terms: &Terms, claims: &[Claim]) -> Vec<Term> {
    let roots: Vec<Term> = claims.iter().flat_map(Claim::terms).collect();
    let mut found = terms.subterms(&roots, |_| true);
    found.retain(|&term| terms.is_closed(term) && semantics.domain(terms.sort(term)).is_none());
    if !semantics.valued.is_empty() {
        found.retain(|&formula| semantics.valued.contains(&terms.sort(formula)));
    }
    found
}

/// What any other frame condition is to be read of: each atom with each choice of arguments, or nothing in particular.
pub fn atoms(
    semantics: &Semantics,
    terms: &Terms,
    sizes: &[u32],
    condition: &Condition,
) -> impl Iterator<Item = Subject> + use<> {
    let is_atom = |&sym: &Sym| semantics.is_tabulated(terms, sym) && semantics.domain(terms.symbol(sym).sort).is_none();
    let bounds = |sym: Sym| {
        terms.symbol(sym).args.iter().flat_map(|&sort| semantics.domain(sort)).map(|domain| sizes[domain]).collect()
    };
    let count = if condition.reads_formulas() { terms.symbols().len() as u32 } else { 0 };
    let symbols: Vec<(Sym, Tuple)> = (0..count).map(Sym).filter(is_atom).map(|sym| (sym, bounds(sym))).collect();
    let atoms = symbols.into_iter().flat_map(|(sym, bounds)| tuples(bounds).map(move |args| Some((sym, args))));
    atoms.chain((!condition.reads_formulas()).then_some(None)).map(Subject::Frame)
}

/// Reads formulas in a structure, top down. It remembers the value of each subformula at each world.
pub struct Evaluator<'a> {
    semantics: &'a Semantics,
    terms: &'a Terms,
    model: &'a Structure,
    budget: &'a mut Budget,
    known: FxHashMap<(Term, u32), u32>,
    /// For a term with a recursive meaning, where it holds as far as that is known: at each world, or each pair.
    solutions: FxHashMap<(Term, Tuple), Vec<bool>>,
    /// The values of the bound variables, innermost last.
    bound: Vec<u32>,
}

impl<'a> Evaluator<'a> {
    /// An evaluator that knows no value yet.
    pub fn new(semantics: &'a Semantics, terms: &'a Terms, model: &'a Structure, budget: &'a mut Budget) -> Self {
        Evaluator {
            semantics,
            terms,
            model,
            budget,
            known: FxHashMap::default(),
            solutions: FxHashMap::default(),
            bound: Vec::new(),
        }
    }

    /// The first claim that is false in the structure, or frame condition that it does not meet.
    pub fn flaw(&mut self, claims: &[Claim]) -> Result<Option<Flaw>, Stop> {
        match self.claim_flaw(claims)? {
            Some(flaw) => Ok(Some(flaw)),
            None => self.frame_flaw(claims),
        }
    }

    /// The first claim that is false.
    pub fn claim_flaw(&mut self, claims: &[Claim]) -> Result<Option<Flaw>, Stop> {
        for (number, claim) in claims.iter().enumerate() {
            if !self.is_true(claim)? {
                return Ok(Some(Flaw::Claim(number)));
            }
        }
        Ok(None)
    }

    /// The first frame condition that fails. The claims need not be true: they only say which subformulas there are.
    pub fn frame_flaw(&mut self, claims: &[Claim]) -> Result<Option<Flaw>, Stop> {
        for (number, (_, condition)) in self.semantics.frame.iter().enumerate() {
            for subject in subjects(self.semantics, self.terms, &self.model.sizes, claims, condition) {
                if !self.meets(condition, &mut Scope::new(self.semantics, subject, 0))? {
                    return Ok(Some(Flaw::Frame(number)));
                }
            }
        }
        Ok(None)
    }

    fn is_true(&mut self, claim: &Claim) -> Result<bool, Stop> {
        let worlds = 0..self.model.sizes[WORLDS];
        match claim {
            Claim::Here(formulas) => self.all_hold(formulas, 0),
            Claim::Somewhere(formulas) => any(worlds, true, |world| self.all_hold(formulas, world)),
            Claim::Everywhere(formula) => Ok(!any(worlds, false, |world| self.holds(*formula, world))?),
            Claim::Agree(left, right) => Ok(self.value(*left, 0)? == self.value(*right, 0)?),
            Claim::Denotes(term, element) => Ok(self.value(*term, 0)? == *element),
            Claim::Not(claim) => Ok(!self.is_true(claim)?),
        }
    }

    /// Whether each of these formulas holds at a world.
    pub fn all_hold(&mut self, formulas: &[Term], world: u32) -> Result<bool, Stop> {
        Ok(!any(formulas, false, |&formula| self.holds(formula, world))?)
    }

    /// Whether a formula has a designated value at a world.
    pub fn holds(&mut self, formula: Term, world: u32) -> Result<bool, Stop> {
        Ok(self.semantics.holding(self.terms.sort(formula)) >> self.value(formula, world)? & 1 == 1)
    }

    /// A formula's truth value, or the element that a term denotes.
    pub fn value(&mut self, term: Term, world: u32) -> Result<u32, Stop> {
        self.budget.tick()?;
        let (semantics, terms) = (self.semantics, self.terms);
        if let Kind::Bound(index) = terms.kind(term) {
            return Ok(self.bound[self.bound.len() - 1 - index as usize]);
        }
        let is_worth_keeping = terms.size(term) > 2
            && terms.is_closed(term)
            && !matches!(semantics.meaning(terms.head(term)), Some(Meaning::Recursive(..)));
        if let Some(&known) = is_worth_keeping.then(|| self.known.get(&(term, world))).flatten() {
            return Ok(known);
        }
        let value = deep(|| self.compute(term, world, semantics.meaning(terms.head(term))))?;
        if is_worth_keeping {
            self.known.insert((term, world), value);
        }
        Ok(value)
    }

    fn compute(&mut self, term: Term, world: u32, meaning: Option<&Meaning>) -> Result<u32, Stop> {
        let (semantics, terms) = (self.semantics, self.terms);
        let (args, domain) = (terms.args(term), semantics.domain(terms.sort(term)));
        let scope = || Scope::new(semantics, Subject::Term(term), world);
        match meaning {
            Some(Meaning::Truth(condition)) => Ok(self.meets(condition, &mut scope())?.into()),
            Some(Meaning::Recursive(fixpoint, condition)) => {
                Ok(self.solution(term, *fixpoint, condition, &[world])?.into())
            }
            Some(Meaning::Path(..)) => Ok(0),
            Some(Meaning::Table(table)) => {
                let count = semantics.values.len();
                let row = args.iter().try_fold(0, |row, &arg| Ok(row * count + self.value(arg, world)? as usize));
                Ok(table[row?])
            }
            Some(Meaning::Choice(condition)) => {
                Ok(self.first(1, domain.unwrap_or(WORLDS), condition, true, &mut scope())?.unwrap_or(0))
            }
            None => {
                let mut tuple = args.iter().map(|&arg| self.value(arg, world)).collect::<Result<Tuple, Stop>>()?;
                if domain.is_none() {
                    tuple.push(world);
                }
                Ok(self.model.get(terms.head(term), &tuple))
            }
        }
    }

    /// Whether a recursive condition holds at a world, or between two. All are solved at once, by sweeps there and back.
    fn solution(&mut self, term: Term, fixpoint: Fixpoint, condition: &Condition, at: &[u32]) -> Result<bool, Stop> {
        let (size, start) = (self.model.sizes[WORLDS] as usize, fixpoint == Fixpoint::Greatest);
        let key = (term, Tuple::from_slice(&self.bound[self.bound.len() - self.terms.loose(term) as usize..]));
        if !self.solutions.contains_key(&key) {
            let places = size.saturating_pow(at.len() as u32);
            self.budget.spend(places)?;
            self.budget.afford(places.saturating_mul(BYTES_PER_PLACE))?;
            let mut open: Vec<usize> = (0..places).collect();
            self.solutions.insert(key.clone(), vec![start; open.len()]);
            loop {
                let mut left = Vec::new();
                for &place in open.iter().rev() {
                    let mut scope = Scope::new(self.semantics, Subject::Term(term), (place % size) as u32);
                    scope.variables[1] = (place / size) as u32;
                    match self.meets(condition, &mut scope)? == start {
                        true => left.push(place),
                        false => self.solutions.entry(key.clone()).or_default()[place] = !start,
                    }
                }
                if std::mem::replace(&mut open, left).len() == open.len() {
                    break;
                }
            }
        }
        Ok(self.solutions[&key][at.iter().rfold(0, |place, &world| place * size + world as usize)])
    }

    fn path(
        &self,
        relation: usize,
        args: &[Element],
        scope: &Scope,
    ) -> Option<(Term, Option<Fixpoint>, &'a Condition)> {
        let Subject::Term(subject) = scope.subject else { return None };
        self.semantics.path(self.terms, subject, relation, args[0])
    }

    /// The number of the element that a condition speaks of.
    pub fn element(&mut self, element: Element, scope: &Scope) -> Result<u32, Stop> {
        match (element, &scope.subject) {
            (Element::Variable(variable), _) => Ok(scope.variables[variable]),
            (Element::Argument(place), Subject::Term(term)) => {
                self.value(self.terms.args(*term).get(place).copied().unwrap_or(*term), scope.variables[0])
            }
            (Element::Argument(_), Subject::Frame(_)) => Ok(0),
        }
    }

    /// The same for several.
    pub fn elements(&mut self, elements: &[Element], scope: &Scope) -> Result<Tuple, Stop> {
        elements.iter().map(|&element| self.element(element, scope)).collect()
    }

    /// Whether a condition holds.
    pub fn meets(&mut self, condition: &Condition, scope: &mut Scope) -> Result<bool, Stop> {
        match condition {
            Condition::Related(holds, relation, args) => {
                self.budget.tick()?;
                if let Some((index, fixpoint, condition)) = self.path(*relation, args, scope) {
                    let ends = self.elements(&args[1..], scope)?;
                    return Ok(
                        deep(|| self.solution(index, fixpoint.unwrap_or(Fixpoint::Least), condition, &ends))? == *holds
                    );
                }
                Ok(self.model.relations[*relation].contains(&self.elements(args, scope)?) == *holds)
            }
            Condition::Same(holds, left, right) => {
                self.budget.tick()?;
                Ok((self.element(*left, scope)? == self.element(*right, scope)?) == *holds)
            }
            Condition::Has(world, place, values, bound) => {
                let world = self.element(*world, scope)?;
                Ok(values >> self.argument(*place, world, *bound, scope)? & 1 == 1)
            }
            Condition::And(parts) => Ok(!any(parts, false, |part| self.meets(part, scope))?),
            Condition::Or(parts) => any(parts, true, |part| self.meets(part, scope)),
            Condition::Forall(variable, domain, body) => {
                Ok(self.first(*variable, *domain, body, false, scope)?.is_none())
            }
            Condition::Exists(variable, domain, body) => {
                Ok(self.first(*variable, *domain, body, true, scope)?.is_some())
            }
        }
    }

    fn argument(&mut self, place: usize, world: u32, bound: Option<usize>, scope: &mut Scope) -> Result<u32, Stop> {
        let argument = match &scope.subject {
            Subject::Term(term) => self.terms.args(*term).get(place).copied().unwrap_or(*term),
            Subject::Frame(atom) => {
                self.budget.tick()?;
                let at = |args: &Tuple| args.iter().copied().chain([world]).collect::<Tuple>();
                return Ok(atom.as_ref().map_or(0, |(sym, args)| self.model.get(*sym, &at(args))));
            }
        };
        if let Some(variable) = bound {
            self.bound.push(scope.variables[variable]);
            let value = self.value(argument, world);
            self.bound.pop();
            return value;
        }
        // The condition of `↔` reads each side twice, which must not double the work at each level.
        let recent = &mut scope.recent[place % 2];
        if let Some((_, _, value)) = recent.filter(|&(own, at, _)| own == place && at == world) {
            return Ok(value);
        }
        Ok(recent.insert((place, world, self.value(argument, world)?)).2)
    }

    /// The first value of a variable at which `body` is as wanted.
    fn first(
        &mut self,
        variable: usize,
        domain: Domain,
        body: &Condition,
        wanted: bool,
        scope: &mut Scope,
    ) -> Result<Option<u32>, Stop> {
        for candidate in self.candidates(variable, domain, body, wanted, scope)?.iter() {
            self.budget.tick()?;
            scope.variables[variable] = candidate;
            if self.meets(body, scope)? == wanted {
                return Ok(Some(candidate));
            }
        }
        Ok(None)
    }

    /// The values of a variable at which the relations do not keep `body` from being as wanted.
    pub fn candidates(
        &mut self,
        variable: usize,
        domain: Domain,
        body: &Condition,
        wanted: bool,
        scope: &mut Scope,
    ) -> Result<Set, Stop> {
        let parts = match (body, wanted) {
            (Condition::And(parts), true) | (Condition::Or(parts), false) => &parts[..],
            _ => std::slice::from_ref(body),
        };
        let (model, mut rows) = (self.model, SmallVec::<[(&Set, bool); 2]>::new());
        scope.variables[variable] = HOLE;
        for part in parts {
            if let Condition::Related(holds, relation, args) = part
                && args.iter().filter(|&&arg| arg == Element::Variable(variable)).count() == 1
                && self.path(*relation, args, scope).is_none()
            {
                rows.push((model.relations[*relation].row(&self.elements(args, scope)?), *holds == wanted));
            }
        }
        let guard = rows.iter().position(|row| row.1).map(|place| rows.remove(place).0.clone());
        let mut candidates = guard.unwrap_or_else(|| Set::all(model.sizes[domain]));
        self.budget.spend(1 + candidates.blocks() / 4)?;
        rows.into_iter().for_each(|(row, inside)| candidates.narrow(row, inside));
        Ok(candidates)
    }
}

/// Whether the test gives `wanted` for some item.
fn any<T>(
    items: impl IntoIterator<Item = T>,
    wanted: bool,
    mut test: impl FnMut(T) -> Result<bool, Stop>,
) -> Result<bool, Stop> {
    for item in items {
        if test(item)? == wanted {
            return Ok(true);
        }
    }
    Ok(false)
}
