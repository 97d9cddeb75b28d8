//! From shapes to clauses, and from literals back to formulas.

use super::eliminate::eliminate;
use super::flows;
use super::shapes::{Shape, Shapes, Source, Variables};
use super::store::{ClauseId, EQUALS, LARGEST, Literal, Literals, Origin, Role, Store, VARIABLES, is_variable};
use crate::branch::Workspace;
use crate::instances::Equality;
use crate::plan::Choice;
use pgeon_core::limits::Stop;
use pgeon_core::term::{Kind, Sort, Sym, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// Dropping flows and eliminating predicates make room for each other. They take this many turns at most.
const ROUNDS: usize = 4;

/// How a calculus says that terms are equal, and that they are not.
pub(super) struct Equations {
    pub rule: Equality,
    pub sort: Sort,
    /// The shape of equations.
    pub equal: usize,
    /// The shape that closes a branch beside an equation, and the source by which it closes one with equal terms.
    pub unequal: Option<(usize, usize)>,
}

pub(super) struct Translation {
    pub shapes: Vec<Shape>,
    pub sources: Vec<Source>,
    pub equations: Option<Equations>,
    pub store: Store,
    /// The clauses that are left when needless predicates have gone.
    pub clauses: Vec<ClauseId>,
    symbols: FxHashMap<Sym, Sym>,
    predicates: Vec<Option<Sym>>,
}

fn equations(ws: &mut Workspace, moves: &Choice, shapes: &[Shape], sources: &[Source]) -> Option<Equations> {
    let rule = Equality::of(ws, moves)?;
    let equal =
        shapes.iter().position(|it| rule.sides(ws, it.formula).is_some_and(|sides| sides[..] == it.variables))?;
    let closures = || sources.iter().enumerate().filter(|(_, source)| source.conclusions.is_empty());
    let clashes = |shape: usize| {
        closures().any(|(_, it)| match &it.atoms[..] {
            [one, other] => one.1 == other.1 && [(shape, equal), (equal, shape)].contains(&(one.0, other.0)),
            _ => false,
        })
    };
    let unequal = closures().find_map(|(number, source)| match &source.atoms[..] {
        [(shape, args)] if args.len() == 2 && args[0] == args[1] && clashes(*shape) => Some((*shape, number)),
        _ => None,
    });
    let is_premise = sources.iter().any(|it| it.atoms[..it.premises.len()].iter().any(|atom| atom.0 == equal));
    let sort = ws.terms.sort(shapes[equal].variables[0]);
    (unequal.is_some() || !is_premise).then_some(Equations { rule, sort, equal, unequal })
}

impl Translation {
    /// `is_finite` keeps the clauses' finite models, in which different terms can have one value.
    pub fn new(
        ws: &mut Workspace,
        moves: &Choice,
        root: &[Term],
        variables: &mut Variables,
        is_finite: bool,
    ) -> Result<Self, Stop> {
        let Shapes { shapes, sources, .. } = Shapes::new(ws, moves, root, variables)?;
        let equations = equations(ws, moves, &shapes, &sources);
        let store = Store::new(equations.as_ref().map_or(Sort::OPAQUE, |it| it.sort));
        let (clauses, symbols, predicates) = (Vec::new(), FxHashMap::default(), vec![None; shapes.len()]);
        let mut this = Translation { shapes, sources, equations, store, clauses, symbols, predicates };
        let mut seen = FxHashSet::default();
        for number in 0..this.sources.len() {
            ws.budget.spend(4)?;
            let literals = this.literals(ws, number).filter(|literals| seen.insert(literals.0.clone()));
            if let Some(clause) = literals.and_then(|it| this.store.add(&it.0, Origin::Given(number as u32))) {
                this.store.clauses[clause as usize].is_goal = this.sources[number].is_goal;
                this.clauses.push(clause);
            }
        }
        // Of two flat shapes that close a branch together, the one with more signs is to become a negation.
        let formula = |number: usize| this.shapes[number].formula;
        let mut order: Vec<usize> = (0..this.shapes.len()).collect();
        order.sort_by_cached_key(|&number| {
            let heads = || ws.terms.subterms(&[formula(number)], |_| true).into_iter().map(|it| ws.terms.head(it));
            this.shapes[number]
                .is_flat
                .then(|| std::cmp::Reverse((ws.terms.size(formula(number)), Vec::from_iter(heads()))))
        });
        let order: Vec<Sym> = order.into_iter().filter_map(|number| this.predicates[number]).collect();
        for round in 0..ROUNDS {
            let pruned = flows::prune(&mut this.store, &this.clauses, &mut ws.budget)?;
            if round > 0 && pruned.len() == this.clauses.len() {
                break;
            }
            this.clauses =
                eliminate(&mut this.store, &pruned, &order, is_finite || this.equations.is_some(), &mut ws.budget)?;
        }
        Ok(this)
    }

    /// A source's literals, and the variables that they number. There are none if it is too large, or asks for an
    /// equation: what follows from those is for superposition to find.
    pub fn literals(&mut self, ws: &Workspace, number: usize) -> Option<(Literals, Vec<Term>)> {
        let (atoms, premises) = (self.sources[number].atoms.clone(), self.sources[number].premises.len());
        let (mut literals, mut variables) = (Literals::new(), Vec::new());
        for (place, (shape, args)) in atoms.into_iter().enumerate() {
            let sign = self.equations.as_ref().and_then(|it| {
                [(Some(it.equal), true), (it.unequal.map(|it| it.0), false)].into_iter().find(|it| it.0 == Some(shape))
            });
            if sign.is_some() && place < premises || args.iter().any(|&arg| ws.terms.size(arg) > LARGEST) {
                return None;
            }
            let args: Vec<Term> =
                args.iter().map(|&arg| self.import(ws, arg, &mut variables)).collect::<Option<_>>()?;
            let sym = if sign.is_some() { EQUALS } else { self.predicate(ws, shape) };
            literals.push(Literal {
                atom: self.store.app(sym, &args),
                is_positive: sign.map_or(place >= premises, |it| it.1),
            });
        }
        Some((literals, variables))
    }

    fn predicate(&mut self, ws: &Workspace, shape: usize) -> Sym {
        let sorts = || self.shapes[shape].variables.iter().map(|&variable| ws.terms.sort(variable)).collect();
        *self.predicates[shape].get_or_insert_with(|| self.store.declare(Role::Predicate(shape), sorts(), Sort::OPAQUE))
    }

    fn import(&mut self, ws: &Workspace, term: Term, variables: &mut Vec<Term>) -> Option<Term> {
        let (sym, symbol) = (ws.terms.head(term), ws.terms.symbol(ws.terms.head(term)));
        match symbol.kind {
            Kind::Variable => {
                variables.extend((!variables.contains(&term)).then_some(term));
                variables.iter().position(|&it| it == term).filter(|&it| it < VARIABLES).map(|it| Term::at(it as u32))
            }
            Kind::Binder(_) => None,
            _ => {
                let args = ws.terms.args(term).iter().map(|&arg| self.import(ws, arg, variables));
                let args: Vec<Term> = args.collect::<Option<_>>()?;
                let declare = || self.store.declare(Role::Function(sym), symbol.args.clone(), symbol.sort);
                let sym = *self.symbols.entry(sym).or_insert_with(declare);
                Some(self.store.app(sym, &args))
            }
        }
    }

    /// The guards, each with which of its places hold labels.
    pub fn guards(&self) -> FxHashMap<Sym, Vec<bool>> {
        self.predicates.iter().zip(&self.shapes).filter_map(|(sym, shape)| sym.zip(shape.guard.clone())).collect()
    }

    /// The symbols that speak of what is to be proved.
    pub fn goal_symbols(&self, ws: &Workspace) -> FxHashSet<Sym> {
        let own: FxHashSet<Sym> =
            ws.terms.subterms(&ws.goals, |_| true).into_iter().map(|it| ws.terms.head(it)).collect();
        let is_own = |it: Term| ws.terms.kind(it) == Kind::Problem && own.contains(&ws.terms.head(it));
        let is_goal = |shape: &Shape| {
            shape.is_goal || shape.is_flat && ws.terms.subterms(&[shape.formula], |_| true).into_iter().any(is_own)
        };
        let goals = self.clauses.iter().filter(|&&clause| self.store.clauses[clause as usize].is_goal);
        let atoms: Vec<Term> = goals.flat_map(|&clause| self.store.literals(clause)).map(|it| it.atom).collect();
        let inner =
            self.store.terms.subterms(&atoms, |it| !is_variable(it)).into_iter().map(|it| self.store.terms.head(it));
        let predicates = self.shapes.iter().zip(&self.predicates).filter(|it| is_goal(it.0)).filter_map(|it| *it.1);
        inner.chain(predicates).collect()
    }
}
