//! Terms for the metavariables of a rule. The first attempts have an atom of its own for each, and later ones are random.

use super::subject::Subject;
use crate::calculus::{Pattern, Spec};
use crate::tools::applier::Applier;
use fastrand::Rng;
use pgeon_kernel::parts::Assignment;
use pgeon_runtime::calculus::{Input, Semantics, WORLDS};
use pgeon_runtime::term::{Kind, Sort, Substitution, Sym, Symbol, Term, Terms};

/// The attempts before the first random one.
const PLAIN_ATTEMPTS: usize = 6;

pub(super) struct Values<'s> {
    spec: &'s Spec,
    semantics: &'s Semantics,
    pub applier: Applier<'s>,
    pub rng: Rng,
    pub attempt: usize,
    /// The types whose terms may be free variables in this attempt.
    variable_sorts: &'s [Sort],
    /// The closed values so far.
    values: Vec<Term>,
}

impl<'s> Values<'s> {
    pub fn new(subject: &Subject<'s>, attempt: usize, variable_sorts: &'s [Sort]) -> Self {
        Values {
            spec: subject.spec,
            semantics: subject.semantics,
            applier: Applier::new(subject.calculus, Terms::new(&subject.spec.signature.symbols)),
            rng: Rng::with_seed(attempt as u64),
            attempt,
            variable_sorts,
            values: Vec::new(),
        }
    }

    fn variable(&mut self, sort: Sort) -> Term {
        let variable = self.applier.terms_mut().fresh_variable(sort);
        self.values.push(variable);
        variable
    }

    /// A term that unifies with this one: each of its free variables has become a constant, or another variable.
    pub fn variant(&mut self, term: Term) -> Term {
        let mut substitution = Substitution::default();
        for variable in self.applier.terms().variables(&[term]) {
            let sort = self.applier.terms().sort(variable);
            let value = if self.sometimes(2) { self.variable(sort) } else { self.atom(sort, &[]) };
            substitution.bind(variable, value);
        }
        substitution.apply(self.applier.terms_mut(), term)
    }

    /// In the first attempts never, and later once in so many times.
    pub fn sometimes(&mut self, times: usize) -> bool {
        self.attempt >= PLAIN_ATTEMPTS && self.rng.usize(..times) == 0
    }

    pub fn atom(&mut self, sort: Sort, args: &[(Term, Sort)]) -> Term {
        let letters = match self.semantics.domain(sort) {
            None => "pqrst",
            Some(WORLDS) => "uvxyz",
            Some(_) => "abcde",
        };
        let terms = self.applier.terms_mut();
        let mut names =
            (0..).flat_map(|primes| letters.chars().map(move |letter| format!("{letter}{}", "'".repeat(primes))));
        let name = names.find(|name| terms.symbols().iter().all(|symbol| symbol.name != *name)).unwrap_or_default();
        let (args, sorts): (Vec<Term>, Vec<Sort>) = args.iter().copied().unzip();
        let sym = terms.declare(Symbol { name, kind: Kind::Problem, args: sorts, sort });
        terms.app(sym, &args)
    }

    /// A term of a type, under binders of these types.
    pub fn value(&mut self, sort: Sort, binders: &[Sort], depth: usize) -> Term {
        let (signature, is_formula) = (&self.spec.signature, self.semantics.domain(sort).is_none());
        let earlier = |this: &Self, sort: Sort| {
            this.values.iter().copied().filter(|&it| this.applier.terms().sort(it) == sort).collect::<Vec<_>>()
        };
        if self.variable_sorts.contains(&sort) && !self.sometimes(2) {
            return self.variable(sort);
        }
        if self.sometimes(4)
            && let Some(earlier) = self.rng.choice(earlier(self, sort))
        {
            return earlier;
        }
        let has_atoms =
            !is_formula || sort == signature.mapping(Input::Atom).map_or(signature.formula_sort(), |it| it.0[0]);
        let fits = |&sym: &Sym| {
            signature.symbols[sym.0 as usize].sort == sort
                && self.semantics.meaning(sym).is_some()
                && signature.marker(sym).is_none()
        };
        let symbols: Vec<Sym> = (0..signature.symbols.len() as u32).map(Sym).filter(fits).collect();
        let is_compound =
            is_formula && !symbols.is_empty() && depth < 4 && (!has_atoms || depth < 2 && self.sometimes(5));
        let value = if is_compound {
            // The first attempts take each sign in turn.
            let sym = symbols[if self.attempt >= PLAIN_ATTEMPTS {
                self.rng.usize(..symbols.len())
            } else {
                self.attempt % symbols.len()
            }];
            let shape = Pattern::App(sym, vec![Pattern::Wild; signature.symbols[sym.0 as usize].args.len()]);
            self.fill(&shape, sort, (binders, depth + 1), &mut Assignment::default())
        } else {
            let mut args = Vec::new();
            for (index, &bound) in binders.iter().rev().enumerate().rev() {
                args.extend((!self.sometimes(2)).then(|| (self.applier.terms_mut().bound(index as u32), bound)));
            }
            if is_formula && self.variable_sorts.contains(&signature.term_sort()) {
                args.push((self.value(signature.term_sort(), &[], depth), signature.term_sort()));
            }
            let term =
                self.rng.choice(earlier(self, signature.term_sort())).filter(|_| is_formula && self.sometimes(2));
            args.extend(term.map(|term| (term, signature.term_sort())));
            self.atom(sort, &args)
        };
        self.values.extend(self.applier.terms().is_closed(value).then_some(value));
        value
    }

    /// A term that should match a pattern. Metavariables without a value get one.
    pub fn fill(
        &mut self,
        pattern: &Pattern,
        sort: Sort,
        (binders, depth): (&[Sort], usize),
        env: &mut Assignment,
    ) -> Term {
        match pattern {
            Pattern::Wild => self.value(sort, binders, depth),
            Pattern::Bound(index) => self.applier.terms_mut().bound(*index),
            Pattern::Meta(slot, _) => {
                let value = env[*slot].unwrap_or_else(|| self.value(sort, binders, depth));
                *env[*slot].insert(value)
            }
            Pattern::App(sym, args) => {
                let symbol = &self.spec.signature.symbols[sym.0 as usize];
                let bound = if let Kind::Binder(bound) = symbol.kind { Some(bound) } else { None };
                let binders = [binders, bound.as_slice()].concat();
                let args: Vec<Term> = args
                    .iter()
                    .zip(&symbol.args)
                    .map(|(arg, &sort)| self.fill(arg, sort, (&binders, depth), env))
                    .collect();
                self.applier.terms_mut().app(*sym, &args)
            }
        }
    }
}
