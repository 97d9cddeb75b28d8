//! From shapes and sources to first-order clauses, with as few predicates as are worth having.

use super::clause::{ClauseId, Literal, Literals, Origin, ShapeId, SourceId};
use super::eliminate::{Coincidence, eliminate};
use super::flows;
use super::shapes::{Atom, Shape, Source};
use super::store::{EQUALS, Role, Store, is_variable};
use super::unfold::unfold;
use crate::branch::Workspace;
use crate::instances::Equality;
use crate::plan::Choice;
use crate::schematic::Variables;
use crate::settings::saturation::{LARGEST_ATOM, PREPROCESSING_ROUNDS, RULE_WORK, VARIABLES};
use pgeon_core::limits::Stop;
use pgeon_core::term::{Kind, Sort, Sym, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;

/// The predicates that speak of labels and have no atom, each with which of its places hold labels.
pub(super) type Guards = FxHashMap<Sym, Vec<bool>>;

/// What the clauses are for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Refutation,
    /// They have to keep their finite models, in which different terms can have one value.
    FiniteModel,
}

/// How a calculus says that terms are equal, and that they are not.
pub(super) struct Equations {
    pub rule: Equality,
    pub sort: Sort,
    /// The shape of equations.
    pub equal: ShapeId,
    pub unequal: Option<Disequations>,
}

/// How a calculus says that terms differ.
#[derive(Clone, Copy)]
pub(super) struct Disequations {
    /// The shape that closes a branch beside an equation.
    pub shape: ShapeId,
    /// The source by which it closes a branch alone, when its terms are the same.
    pub reflexivity: SourceId,
}

impl Equations {
    /// `None` if there are no equations, or if superposition cannot stand in for the rules that use them.
    fn find(ws: &mut Workspace, moves: &Choice, shapes: &[Shape], sources: &[Source]) -> Option<Equations> {
        let rule = Equality::of(ws, moves)?;
        let is_equation =
            |shape: &Shape| rule.sides(ws, shape.formula).is_some_and(|sides| sides[..] == shape.variables);
        let equal = ShapeId::at(shapes.iter().position(is_equation)?);
        let unequal = Disequations::find(sources, equal);
        let is_premise = sources.iter().flat_map(Source::premise_atoms).any(|atom| atom.shape == equal);
        if is_premise && unequal.is_none() {
            return None;
        }
        Some(Equations { rule, sort: ws.terms.sort(shapes[equal].variables[0]), equal, unequal })
    }

    /// Whether the instances of a shape are positive or negative equations, if they are either.
    fn sign_of(&self, shape: ShapeId) -> Option<bool> {
        let is_unequal = self.unequal.is_some_and(|unequal| unequal.shape == shape);
        (shape == self.equal || is_unequal).then_some(shape == self.equal)
    }
}

impl Disequations {
    fn find(sources: &[Source], equal: ShapeId) -> Option<Disequations> {
        let closures = || sources.iter().enumerate().filter(|(_, source)| source.conclusions.is_empty());
        let clashes_with_equation = |shape: ShapeId| {
            closures().any(|(_, source)| {
                let [one, other] = &source.atoms[..] else { return false };
                one.args == other.args && [(shape, equal), (equal, shape)].contains(&(one.shape, other.shape))
            })
        };
        closures().find_map(|(number, source)| {
            let [Atom { shape, args }] = &source.atoms[..] else { return None };
            let is_reflexive = matches!(args[..], [left, right] if left == right);
            (is_reflexive && clashes_with_equation(*shape))
                .then_some(Disequations { shape: *shape, reflexivity: SourceId::at(number) })
        })
    }
}

/// A source as a clause.
pub(super) struct Imported {
    pub literals: Literals,
    /// The source's variables, in the order of the clause's.
    pub variables: Vec<Term>,
}

/// The clauses of a problem, with all that is needed to get back to its formulas.
pub(super) struct Translation {
    pub shapes: Vec<Shape>,
    sources: Vec<Source>,
    pub equations: Option<Equations>,
    pub store: Store,
    /// The clauses that are left when needless predicates have gone.
    pub clauses: Vec<ClauseId>,
    /// The store's symbol for each of the problem's.
    functions: FxHashMap<Sym, Sym>,
    /// The store's symbol for each shape that a clause has.
    predicates: Vec<Option<Sym>>,
}

impl Translation {
    pub fn new(
        ws: &mut Workspace,
        moves: &Choice,
        root: &[Term],
        variables: &mut Variables,
        purpose: Purpose,
    ) -> Result<Self, Stop> {
        let (shapes, sources) = unfold(ws, moves, root, variables)?;
        let equations = Equations::find(ws, moves, &shapes, &sources);
        let mut translation = Translation {
            store: Store::new(equations.as_ref().map_or(Sort::OPAQUE, |equations| equations.sort)),
            clauses: Vec::new(),
            functions: FxHashMap::default(),
            predicates: vec![None; shapes.len()],
            shapes,
            sources,
            equations,
        };
        translation.add_clauses(ws)?;
        translation.preprocess(ws, purpose)?;
        Ok(translation)
    }

    pub fn source(&self, id: SourceId) -> &Source {
        &self.sources[id.index()]
    }

    fn add_clauses(&mut self, ws: &mut Workspace) -> Result<(), Stop> {
        let mut seen = FxHashSet::default();
        for source in (0..self.sources.len()).map(SourceId::at) {
            ws.budget.spend(RULE_WORK)?;
            if let Some(Imported { literals, .. }) = self.import(ws, source)
                && seen.insert(literals.clone())
                && let Some(clause) = self.store.add(&literals, Origin::Given(source))
            {
                if self.source(source).is_goal {
                    self.store.mark_as_goal(clause);
                }
                self.clauses.push(clause);
            }
        }
        Ok(())
    }

    /// Drops flows and eliminates predicates in turn, since each makes room for the other.
    fn preprocess(&mut self, ws: &mut Workspace, purpose: Purpose) -> Result<(), Stop> {
        let order = self.elimination_order(ws);
        let is_free = purpose == Purpose::Refutation && self.equations.is_none();
        let coincidence = if is_free { Coincidence::Impossible } else { Coincidence::Possible };
        for round in 0..PREPROCESSING_ROUNDS {
            let pruned = flows::prune(&mut self.store, &self.clauses, &mut ws.budget)?;
            if round > 0 && pruned.len() == self.clauses.len() {
                break;
            }
            self.clauses = eliminate(&mut self.store, &pruned, &order, coincidence, &mut ws.budget)?;
        }
        Ok(())
    }

    /// The names of subformulas come first, and then the flat shapes, from large to small. So of two flat shapes that
    /// close a branch together, the one with more signs becomes the negation of the other.
    fn elimination_order(&self, ws: &Workspace) -> Vec<Sym> {
        let mut numbers: Vec<usize> = (0..self.shapes.len()).collect();
        numbers.sort_by_cached_key(|&number| {
            let Shape { formula, is_flat, .. } = self.shapes[number];
            is_flat.then(|| {
                let subterms = ws.terms.subterms(&[formula], |_| true);
                let heads: Vec<Sym> = subterms.into_iter().map(|term| ws.terms.head(term)).collect();
                Reverse((ws.terms.size(formula), heads))
            })
        });
        numbers.into_iter().filter_map(|number| self.predicates[number]).collect()
    }

    /// A source as a clause. There is none if it is too large, or asks for an equation: what follows from those is for
    /// superposition to find.
    pub fn import(&mut self, ws: &Workspace, source: SourceId) -> Option<Imported> {
        let premises = self.source(source).premises.len();
        let mut literals = Literals::new();
        let mut variables = Vec::new();
        for (place, Atom { shape, args }) in self.source(source).atoms.clone().into_iter().enumerate() {
            let is_premise = place < premises;
            let equation_sign = self.equations.as_ref().and_then(|equations| equations.sign_of(shape));
            if is_premise && equation_sign.is_some() || args.iter().any(|&arg| ws.terms.size(arg) > LARGEST_ATOM) {
                return None;
            }
            let args = self.import_terms(ws, &args, &mut variables)?;
            let sym = if equation_sign.is_some() { EQUALS } else { self.predicate(ws, shape) };
            let is_positive = equation_sign.unwrap_or(!is_premise);
            literals.push(Literal { atom: self.store.app(sym, &args), is_positive });
        }
        Some(Imported { literals, variables })
    }

    fn predicate(&mut self, ws: &Workspace, shape: ShapeId) -> Sym {
        *self.predicates[shape.index()].get_or_insert_with(|| {
            let sorts = self.shapes[shape].variables.iter().map(|&variable| ws.terms.sort(variable)).collect();
            self.store.declare(Role::Predicate(shape), sorts, Sort::OPAQUE)
        })
    }

    fn import_terms(&mut self, ws: &Workspace, terms: &[Term], variables: &mut Vec<Term>) -> Option<Vec<Term>> {
        terms.iter().map(|&term| self.import_term(ws, term, variables)).collect()
    }

    /// A term of the problem in the store, unless it has a binder or the clause has too many variables.
    fn import_term(&mut self, ws: &Workspace, term: Term, variables: &mut Vec<Term>) -> Option<Term> {
        let sym = ws.terms.head(term);
        let symbol = ws.terms.symbol(sym);
        match symbol.kind {
            Kind::Variable => {
                let number = variables.iter().position(|&known| known == term).unwrap_or(variables.len());
                if number == variables.len() {
                    variables.push(term);
                }
                (number < VARIABLES).then_some(Term::at(number as u32))
            }
            Kind::Binder(_) => None,
            _ => {
                let args = self.import_terms(ws, ws.terms.args(term), variables)?;
                let declare = || self.store.declare(Role::Function(sym), symbol.args.clone(), symbol.sort);
                let function = *self.functions.entry(sym).or_insert_with(declare);
                Some(self.store.app(function, &args))
            }
        }
    }

    /// The shapes that have a predicate, each with that.
    fn with_predicates(&self) -> impl Iterator<Item = (&Shape, Sym)> {
        self.shapes.iter().zip(&self.predicates).filter_map(|(shape, &predicate)| Some((shape, predicate?)))
    }

    pub fn guards(&self) -> Guards {
        self.with_predicates().filter_map(|(shape, predicate)| Some((predicate, shape.guard.clone()?))).collect()
    }

    /// The store's symbols that speak of what is to be proved.
    pub fn goal_symbols(&self, ws: &Workspace) -> FxHashSet<Sym> {
        let store = &self.store;
        let goal_clauses = self.clauses.iter().filter(|&&clause| store.is_goal(clause));
        let atoms: Vec<Term> =
            goal_clauses.flat_map(|&clause| store.literals(clause)).map(|literal| literal.atom).collect();
        let subterms = store.terms.subterms(&atoms, |term| !is_variable(term));
        let mut symbols: FxHashSet<Sym> = subterms.into_iter().map(|term| store.terms.head(term)).collect();

        let problem_symbols = |formulas: &[Term]| {
            let subterms = ws.terms.subterms(formulas, |_| true).into_iter();
            subterms.filter(|&term| ws.terms.kind(term) == Kind::Problem).map(|term| ws.terms.head(term))
        };
        let in_goals: FxHashSet<Sym> = problem_symbols(&ws.goals).collect();
        for (shape, predicate) in self.with_predicates() {
            if shape.is_goal || shape.is_flat && problem_symbols(&[shape.formula]).any(|sym| in_goals.contains(&sym)) {
                symbols.insert(predicate);
            }
        }
        symbols
    }
}
