//! A problem while its formulas arrive.

use crate::problem::Problem;
use pgeon_core::calculus::{Input, Signature};
use pgeon_core::given::Given;
use pgeon_core::limits::{Budget, Limits};
use pgeon_core::term::{Kind, Sort, Sym, Symbol, Term, Terms};
use rustc_hash::FxHashMap;

/// A problem while it is read.
pub(crate) struct Assembly<'s> {
    pub signature: &'s Signature,
    pub problem: Problem,
    pub limits: Limits,
    pub budget: Budget,
    pub symbols: FxHashMap<Box<str>, Vec<Sym>>,
    /// A term need not denote something that exists where it is read.
    pub has_global_terms: bool,
    /// The formulas that went on the first branch as they were written, and not by the input mapping.
    pub unmapped: Vec<Term>,
}

impl<'s> Assembly<'s> {
    pub fn new(signature: &'s Signature, limits: &Limits) -> Self {
        let problem = Problem { terms: Terms::new(&signature.symbols), ..Problem::default() };
        Assembly {
            signature,
            problem,
            limits: limits.clone(),
            budget: Budget::new(limits.clone()),
            symbols: FxHashMap::default(),
            has_global_terms: false,
            unmapped: Vec::new(),
        }
    }

    /// An empty one for the same calculus, within the same limits.
    pub fn anew(&self) -> Self {
        Assembly::new(self.signature, &self.limits)
    }

    /// The problem's own symbol with this name and type, applied. No symbol of the calculus is ever meant.
    pub fn atom(&mut self, name: &str, args: &[Term], sorts: &[Sort], sort: Sort) -> Term {
        let terms = &mut self.problem.terms;
        let fits = |&&sym: &&Sym| terms.symbol(sym).sort == sort && terms.symbol(sym).args == sorts;
        let sym = self.symbols.get(name).and_then(|known| known.iter().find(fits)).copied().unwrap_or_else(|| {
            let sym = terms.declare(Symbol { name: name.to_string(), kind: Kind::Problem, args: sorts.to_vec(), sort });
            self.symbols.entry(name.into()).or_default().push(sym);
            sym
        });
        terms.app(sym, args)
    }

    /// What the spec maps a connective to, if it does.
    pub fn mapped(&mut self, input: Input, args: &[Term]) -> Option<Term> {
        Some(self.signature.mapping(input)?.1.first()?.fill(&mut self.problem.terms, args))
    }

    /// Puts a formula on the first branch as its role asks, and says whether the spec maps that role.
    pub fn enter(&mut self, role: Input, formula: Term, givens: impl IntoIterator<Item = Given>) -> bool {
        let Some((_, templates)) = self.signature.mapping(role) else { return false };
        let formulas = templates.iter().map(|template| template.fill(&mut self.problem.terms, &[formula]));
        let formulas: smallvec::SmallVec<[Term; 2]> = formulas.collect();
        self.put(formulas, givens);
        self.problem.has_conjecture |= role == Input::Conjecture;
        true
    }

    pub fn put(&mut self, formulas: impl IntoIterator<Item = Term>, givens: impl IntoIterator<Item = Given>) {
        let start = self.problem.formulas.len();
        self.problem.formulas.extend(formulas);
        let entries = start..self.problem.formulas.len();
        self.problem.givens.extend(givens.into_iter().map(|given| Given { entries: entries.clone(), ..given }));
    }
}
