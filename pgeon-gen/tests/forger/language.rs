//! The symbols of one round, and random terms and problems over them.

use fastrand::Rng;
use pgeon_gen::Spec;
use pgeon_gen::calculus::Rule;
use pgeon_runtime::Problem;
use pgeon_runtime::calculus::{Input, Semantics, Template};
use pgeon_runtime::term::{Kind, Printer, Sort, Style, Sym, Symbol, Term, Terms};

/// Terms are small, so that they often coincide.
pub const DEPTH: usize = 2;

/// What the checker allows can depend on the rules that a proof has used, so some proofs keep to this many.
pub const FEW_RULES: usize = 2;

pub struct Language<'s> {
    pub spec: &'s Spec,
    pub semantics: &'s Semantics,
    /// The rules that the forger uses.
    pub rules: Vec<&'s Rule>,
    pub terms: Terms,
    pub rng: Rng,
    /// The symbols that random terms are made of.
    stock: Vec<Sym>,
    /// Whether a bound variable may now and then stand where another type is wanted.
    is_careless: bool,
}

impl<'s> Language<'s> {
    pub fn new(spec: &'s Spec, rng: Rng) -> Self {
        let symbols = &spec.signature.symbols;
        let mut language = Language {
            spec,
            semantics: spec.signature.semantics.as_deref().expect("each calculus has a semantics"),
            rules: spec.own_rules().into_keys().map(|number| &spec.rules[number]).collect(),
            terms: Terms::new(symbols),
            rng,
            stock: (0..symbols.len() as u32).map(Sym).collect(),
            is_careless: false,
        };
        language.declare_problem_symbols();
        language
    }

    /// Runs some work with only a few of the rules.
    pub fn with_few_rules<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let few = self.rng.choose_multiple(self.rules.iter().copied(), FEW_RULES);
        let all = std::mem::replace(&mut self.rules, few);
        let result = work(self);
        self.rules = all;
        result
    }

    fn declare_problem_symbols(&mut self) {
        let formula = self.spec.signature.formula_sort();
        self.declare(Kind::Problem, &[], formula);
        self.declare(Kind::Problem, &[], formula);
        for sort in self.sorts_of_terms() {
            for _ in 0..self.rng.usize(1..=2) {
                self.declare(Kind::Problem, &[], sort);
            }
            if self.one_in(4) {
                self.declare(Kind::Problem, &[sort], sort);
            }
            if self.spec.signature.symbols.iter().any(|symbol| symbol.kind == Kind::Binder(sort)) {
                self.declare(Kind::Problem, &[sort], formula);
                self.declare(Kind::Problem, &[sort, sort], formula);
            }
        }
    }

    /// What only a certificate can have: new symbols and variables, some of them of any type at all.
    fn declare_certificate_symbols(&mut self) {
        for sort in self.sorts_of_terms() {
            self.declare(Kind::New, &[], sort);
            self.declare(Kind::Variable, &[], sort);
        }
        let kind = if self.one_in(2) { Kind::New } else { Kind::Variable };
        let sort = self.any_sort();
        self.declare(kind, &[], sort);
        if self.one_in(3) {
            let (argument, result) = (self.any_sort(), self.any_sort());
            self.declare(Kind::New, &[argument], result);
        }
        self.is_careless = true;
    }

    fn declare(&mut self, kind: Kind, args: &[Sort], sort: Sort) {
        let name = format!("s{}", self.terms.symbols().len());
        let sym = self.terms.declare(Symbol { name, kind, args: args.to_vec(), sort });
        self.stock.push(sym);
    }

    /// The types whose terms denote elements, and not truth values.
    fn sorts_of_terms(&self) -> Vec<Sort> {
        let all = (0..self.spec.signature.sorts.len() as u32).map(Sort);
        all.filter(|&sort| self.semantics.domain(sort).is_some()).collect()
    }

    pub fn any_sort(&mut self) -> Sort {
        Sort(self.rng.u32(..self.spec.signature.sorts.len() as u32))
    }

    pub fn has_binders(&self) -> bool {
        self.spec.signature.symbols.iter().any(|symbol| matches!(symbol.kind, Kind::Binder(_)))
    }

    pub fn one_in(&mut self, count: u32) -> bool {
        self.rng.u32(..count) == 0
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        self.rng.choice(items).cloned()
    }

    pub fn parts(&self, terms: &[Term]) -> Vec<Term> {
        self.terms.subterms(terms, |_| true)
    }

    /// One of the closed parts of these terms that has this type.
    pub fn part(&mut self, terms: &[Term], sort: Sort) -> Option<Term> {
        let mut parts = self.parts(terms);
        parts.retain(|&part| self.terms.sort(part) == sort && self.terms.is_closed(part));
        self.pick(&parts)
    }

    /// A term that may have the variables of `binders`, of which the innermost is the last.
    pub fn term(&mut self, sort: Sort, binders: &[Sort], depth: usize) -> Term {
        let ignores_types = self.is_careless && self.one_in(40);
        let indices: Vec<usize> =
            (0..binders.len()).filter(|index| ignores_types || binders[binders.len() - 1 - index] == sort).collect();
        if let Some(index) = self.pick(&indices)
            && !self.one_in(4)
        {
            return self.terms.bound(index as u32);
        }
        let mut candidates = self.stock.clone();
        candidates.retain(|&sym| self.terms.symbol(sym).sort == sort);
        let mut leaves = candidates.clone();
        leaves.retain(|&sym| self.is_leaf(sym));
        let is_term = self.semantics.domain(sort).is_some();
        let stops = !leaves.is_empty() && (depth == 0 || self.one_in(if is_term { 2 } else { 5 }));
        let sym = self.pick(if stops { &leaves } else { &candidates }).expect("each type has a symbol");

        // A sign or a label takes nothing from the depth of the formula under it.
        let depth = if leaves.is_empty() { depth } else { depth.saturating_sub(1) };
        let symbol = self.terms.symbol(sym).clone();
        let binders = binders_under(&symbol, binders);
        let args: Vec<Term> = symbol.args.iter().map(|&sort| self.term(sort, &binders, depth)).collect();
        self.terms.app(sym, &args)
    }

    /// Whether a symbol is a constant, or a predicate of the problem.
    fn is_leaf(&self, sym: Sym) -> bool {
        let symbol = self.terms.symbol(sym);
        symbol.args.is_empty() || symbol.kind == Kind::Problem && self.semantics.domain(symbol.sort).is_none()
    }

    /// Something that can stand on a branch, after rewriting.
    pub fn formula(&mut self) -> Term {
        let formula = self.term(self.spec.signature.main, &[], DEPTH);
        self.normal_form(formula)
    }

    /// The same formula with one of its closed parts changed.
    fn variant(&mut self, formula: Term) -> Term {
        let sort = if self.one_in(2) { self.terms.sort(formula) } else { self.any_sort() };
        let Some(old) = self.part(&[formula], sort) else { return formula };
        let new = self.term(sort, &[], 1);
        self.replace(formula, old, new)
    }

    pub fn replace(&mut self, term: Term, old: Term, new: Term) -> Term {
        if term == old {
            return new;
        }
        let args = self.terms.args(term).to_vec();
        let args: Vec<Term> = args.into_iter().map(|arg| self.replace(arg, old, new)).collect();
        self.terms.app(self.terms.head(term), &args)
    }

    /// What a formula becomes as a premise or as a conjecture.
    fn entries(&mut self, role: Input, formula: Term) -> Vec<Term> {
        let (_, templates) = self.spec.signature.mapping(role).expect("each calculus maps both roles");
        templates.iter().map(|template| self.fill(template, formula)).collect()
    }

    fn fill(&mut self, template: &Template, formula: Term) -> Term {
        let Template::App(sym, args) = template else { return formula };
        let args: Vec<Term> = args.iter().map(|arg| self.fill(arg, formula)).collect();
        self.terms.app(*sym, &args)
    }

    /// A branch that closes or nearly does: a formula beside the denial of itself, or of a variant.
    pub fn near_contradiction(&mut self) -> Vec<Term> {
        let premise = self.term(self.spec.signature.formula_sort(), &[], DEPTH);
        let conjecture = if self.one_in(2) { premise } else { self.variant(premise) };
        [self.entries(Input::Axiom, premise), self.entries(Input::Conjecture, conjecture)].concat()
    }

    /// The problem of the round. From then on, terms may have symbols that no problem has.
    pub fn problem(&mut self) -> Problem {
        let mut formulas = self.near_contradiction();
        if self.one_in(3) {
            formulas.remove(self.rng.usize(..formulas.len()));
        }
        if self.one_in(2) {
            formulas.push(self.term(self.spec.signature.main, &[], DEPTH));
        }
        let problem = Problem { terms: self.terms.clone(), formulas, ..Problem::default() };
        self.declare_certificate_symbols();
        problem
    }

    pub fn show(&self, terms: &[Term]) -> String {
        let printer = Printer::new(&self.terms, &self.spec.signature.notation, Style::Text);
        terms.iter().map(|&term| printer.show(term)).collect::<Vec<String>>().join(" ; ")
    }
}

/// The binders around the arguments of a symbol.
pub fn binders_under(symbol: &Symbol, binders: &[Sort]) -> Vec<Sort> {
    let mut binders = binders.to_vec();
    if let Kind::Binder(sort) = symbol.kind {
        binders.push(sort);
    }
    binders
}
