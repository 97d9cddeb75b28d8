//! Clauses as derived rules of the calculus, and the steps that instantiate and chain those.

use crate::branch::Workspace;
use crate::clausal::clause::{ClauseId, Literal, ShapeId, SourceId};
use crate::clausal::shapes::Reason;
use crate::clausal::store::{Role, Store};
use crate::clausal::translate::{Imported, Translation};
use crate::schematic::Variables;
use pgeon_core::evidence::StepId;
use pgeon_core::term::{Sort, Term};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// A derived rule.
#[derive(Clone, Default)]
pub(super) struct Lemma {
    /// There is none if it only says that a formula of the first branch is there.
    pub step: Option<StepId>,
    /// Its premises from the first branch.
    pub roots: Vec<Term>,
    pub literals: Vec<Literal>,
}

/// What a derived rule says, in the calculus's formulas.
pub(super) struct Sequent {
    pub premises: Vec<Term>,
    pub conclusions: Vec<Term>,
}

/// Where a literal stands in a sequent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    Premise,
    Conclusion,
}

/// The proof that is being recorded.
pub(super) struct Replay<'a, 'c> {
    pub ws: &'a mut Workspace<'c>,
    pub translation: &'a mut Translation,
    pub variables: &'a mut Variables,
    /// The lemma of each clause that has been replayed.
    pub lemmas: FxHashMap<ClauseId, Lemma>,
    /// The rule instances that have been recorded. A witness must be introduced only once.
    pub recorded: FxHashMap<SourceId, StepId>,
}

impl Replay<'_, '_> {
    pub fn store(&mut self) -> &mut Store {
        &mut self.translation.store
    }

    /// A term of the store as one of the problem. `sort` is its type, which a variable of the store does not know.
    pub fn export(&mut self, term: Term, sort: Sort) -> Term {
        let store = &self.translation.store;
        let Role::Function(sym) = store.role(store.terms.head(term)) else {
            return self.variables.get(self.ws, sort, term.index());
        };
        let args = self.export_arguments(term);
        self.ws.terms.app(sym, &args)
    }

    pub fn export_arguments(&mut self, term: Term) -> Vec<Term> {
        let terms = &self.translation.store.terms;
        let args = terms.args(term).to_vec();
        let sorts = terms.symbol(terms.head(term)).args.clone();
        args.into_iter().zip(sorts).map(|(arg, sort)| self.export(arg, sort)).collect()
    }

    /// A literal's shape, and where it stands. A disequation is a formula of its own, and so a conclusion.
    pub fn shape_of(&self, literal: Literal) -> Option<(ShapeId, Position)> {
        let Translation { store, equations, .. } = &*self.translation;
        Some(match store.role(store.terms.head(literal.atom)) {
            Role::Predicate(shape) if literal.is_positive => (shape, Position::Conclusion),
            Role::Predicate(shape) => (shape, Position::Premise),
            _ if literal.is_positive => (equations.as_ref()?.equal, Position::Conclusion),
            _ => (equations.as_ref()?.unequal?.shape, Position::Conclusion),
        })
    }

    /// The instance of a shape with these terms of the problem for its variables.
    pub fn formula(&mut self, shape: ShapeId, args: &[Term]) -> Term {
        let shape = &self.translation.shapes[shape];
        debug_assert_eq!(shape.variables.len(), args.len());
        let bindings: Vec<(Term, Term)> = shape.variables.iter().copied().zip(args.iter().copied()).collect();
        self.ws.terms.instantiate(shape.formula, &bindings)
    }

    /// The sequent of some literals, with these formulas of the first branch as further premises.
    pub fn sequent(&mut self, roots: &[Term], literals: &[Literal]) -> Option<Sequent> {
        let mut sequent = Sequent { premises: roots.to_vec(), conclusions: Vec::new() };
        for &literal in literals {
            let (shape, position) = self.shape_of(literal)?;
            let args = self.export_arguments(literal.atom);
            let formula = self.formula(shape, &args);
            let formulas = match position {
                Position::Premise => &mut sequent.premises,
                Position::Conclusion => &mut sequent.conclusions,
            };
            if !formulas.contains(&formula) {
                formulas.push(formula);
            }
        }
        Some(sequent)
    }

    /// A lemma with these literals, which follows from `hints` and `parents`, and has the roots of those.
    pub fn derive(&mut self, mut literals: Vec<Literal>, parents: &[&Lemma], hints: &[StepId]) -> Option<Lemma> {
        let roots: BTreeSet<Term> = parents.iter().flat_map(|parent| &parent.roots).copied().collect();
        let roots = Vec::from_iter(roots);
        literals.sort_unstable();
        literals.dedup();
        let Sequent { premises, conclusions } = self.sequent(&roots, &literals)?;
        let mut steps = hints.to_vec();
        steps.extend(parents.iter().filter_map(|parent| parent.step));
        Some(Lemma { step: Some(self.ws.recorder.chain(&premises, &conclusions, &steps)), roots, literals })
    }

    /// The step that proves `sequent`, with terms for its variables.
    pub fn substituted(&mut self, step: StepId, sequent: &Sequent, bindings: &[(Term, Term)]) -> StepId {
        let bindings: Vec<(Term, Term)> =
            bindings.iter().copied().filter(|(variable, value)| variable != value).collect();
        if bindings.is_empty() {
            return step;
        }
        let mut instances = |formulas: &[Term]| -> Vec<Term> {
            formulas.iter().map(|&formula| self.ws.terms.instantiate(formula, &bindings)).collect()
        };
        let premises = instances(&sequent.premises);
        let conclusions = instances(&sequent.conclusions);
        let flat_bindings: Vec<Term> = bindings.into_iter().flat_map(<[Term; 2]>::from).collect();
        self.ws.recorder.instance(step, [&premises, &conclusions], &flat_bindings)
    }

    /// The lemma of a clause under a substitution.
    pub fn instance(
        &mut self,
        clause: ClauseId,
        mut apply: impl FnMut(&mut Store, Term) -> Option<Term>,
    ) -> Option<Lemma> {
        let mut lemma = self.lemmas.get(&clause)?.clone();
        let mut variables = BTreeSet::new();
        for literal in &lemma.literals {
            self.store().each_variable(literal.atom, &mut |variable, sort| {
                variables.insert((variable, sort));
            });
        }
        let sequent = self.sequent(&lemma.roots, &lemma.literals)?;
        let mut bindings = Vec::new();
        for (variable, sort) in variables {
            let value = apply(self.store(), variable)?;
            bindings.push((self.export(variable, sort), self.export(value, sort)));
        }
        lemma.step = lemma.step.map(|step| self.substituted(step, &sequent, &bindings));
        for literal in &mut lemma.literals {
            literal.atom = apply(self.store(), literal.atom)?;
        }
        Some(lemma)
    }

    /// A source as a step, with these terms for its variables. There is none for a formula of the first branch.
    pub fn source_step(&mut self, id: SourceId, bindings: &[(Term, Term)]) -> Option<StepId> {
        let source = self.translation.source(id);
        let recorder = &mut self.ws.recorder;
        let step = match &source.reason {
            Reason::Root => return None,
            Reason::Part => recorder.part(source.premises[0], source.conclusions[0]),
            Reason::Rule(instance) => {
                *self.recorded.entry(id).or_insert_with(|| instance.record(recorder, &source.conclusions))
            }
        };
        let sequent = Sequent { premises: source.premises.clone(), conclusions: source.conclusions.clone() };
        Some(self.substituted(step, &sequent, bindings))
    }

    /// The lemma of a given clause.
    pub fn given(&mut self, source: SourceId) -> Option<Lemma> {
        let Imported { literals, variables } = self.translation.import(self.ws, source)?;
        let mut renaming = Vec::new();
        for (number, variable) in variables.into_iter().enumerate() {
            renaming.push((variable, self.variables.get(self.ws, self.ws.terms.sort(variable), number)));
        }
        let step = self.source_step(source, &renaming);
        let roots = if step.is_none() { self.translation.source(source).conclusions.clone() } else { Vec::new() };
        Some(Lemma { step, roots, literals: literals.into_vec() })
    }
}
