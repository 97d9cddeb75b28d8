//! The premises that a spec adds to a problem: what its input mapping brings along, and for each symbol that its values
//! exist and that it respects equality.

use super::{Assembly, Given, InputError, Origin, Problem};
use pgeon_core::calculus::{Input, Template};
use pgeon_core::limits::Stop;
use pgeon_core::term::{Kind, Sym, Symbol, Term};
use rustc_hash::FxHashSet;

/// Why no further premise of some kind is added.
enum Halt {
    /// The spec does not map a connective that the premise needs.
    Unmapped,
    Limit(Stop),
}

fn has_hole(template: &Template) -> bool {
    match template {
        Template::Hole(_) => true,
        Template::App(_, args) => args.iter().any(has_hole),
    }
}

fn within_limits(added: Result<(), Halt>) -> Result<(), Stop> {
    match added {
        Ok(()) | Err(Halt::Unmapped) => Ok(()),
        Err(Halt::Limit(stop)) => Err(stop),
    }
}

impl Assembly<'_> {
    pub(super) fn finish(mut self) -> Result<Problem, InputError> {
        self.companions();
        let (signature, terms) = (self.signature, &self.problem.terms);
        if signature.existence.is_none() && signature.congruence.is_none() {
            return Ok(self.problem);
        }
        let parts = terms.subterms(&self.problem.formulas, |_| true);
        let heads: Vec<Sym> = parts.into_iter().map(|part| terms.head(part)).collect();
        let has_binder = heads.iter().any(|&sym| matches!(terms.symbol(sym).kind, Kind::Binder(_)));
        let atom = signature.mapping(Input::Atom).map_or(signature.formula_sort(), |(parameters, _)| parameters[0]);
        let is_own = |(_, symbol): &(Sym, Symbol)| {
            symbol.kind == Kind::Problem
                && [atom, signature.term_sort()].contains(&symbol.sort)
                && symbol.args.iter().all(|&arg| arg == signature.term_sort())
        };
        let own: Vec<(Sym, Symbol)> = (0..).map(Sym).zip(terms.symbols().to_vec()).filter(is_own).collect();
        let equal = signature.congruence.filter(|equal| heads.contains(equal));
        if let Some(equal) = equal {
            within_limits(self.congruence(equal, &own))?;
        }
        if let Some(exists) = signature.existence
            && (has_binder || equal.is_some() || heads.contains(&exists))
        {
            within_limits(self.existence(exists, &own))?;
        }
        Ok(self.problem)
    }

    /// A formula that goes on the branch as it is written still gets what `input axiom` puts beside a premise, such as
    /// the `at_start` of `input axiom(A) = A ; at_start`. The rules may rely on that.
    fn companions(&mut self) {
        let Some((_, templates)) = self.signature.mapping(Input::Axiom) else { return };
        if templates.len() < 2 || self.unmapped.is_empty() {
            return;
        }
        let is_premise = templates.contains(&Template::Hole(0));
        let mut on_branch: FxHashSet<Term> = self.problem.formulas.iter().copied().collect();
        for formula in std::mem::take(&mut self.unmapped) {
            for template in templates.iter().filter(|template| is_premise || !has_hole(template)) {
                let companion = template.fill(&mut self.problem.terms, &[formula]);
                if on_branch.insert(companion) {
                    self.put([companion], [Given::new(String::new(), Origin::Implicit, Input::Axiom, companion)]);
                }
            }
        }
    }

    fn variables(&mut self, count: usize) -> Vec<Term> {
        (0..count as u32).rev().map(|index| self.problem.terms.bound(index)).collect()
    }

    fn connect(&mut self, input: Input, args: &[Term]) -> Result<Term, Halt> {
        self.mapped(input, args).ok_or(Halt::Unmapped)
    }

    /// Adds a premise for every world, and for all values of some variables.
    fn grant(&mut self, name: String, variables: usize, body: Term) -> Result<(), Halt> {
        self.budget.spend(1 + variables).map_err(Halt::Limit)?;
        let formula = (0..variables).try_fold(body, |body, _| self.connect(Input::Forall, &[body, body]))?;
        let role = if self.signature.mapping(Input::Global).is_some() { Input::Global } else { Input::Axiom };
        let is_mapped = self.enter(role, formula, [Given::new(name, Origin::Implicit, role, formula)]);
        if is_mapped { Ok(()) } else { Err(Halt::Unmapped) }
    }

    /// Adds a premise for every world, and says whether the spec can take one.
    pub(super) fn take_for_granted(&mut self, name: String, formula: Term) -> Result<bool, Stop> {
        match self.grant(name, 0, formula) {
            Ok(()) => Ok(self.signature.mapping(Input::Global).is_some()),
            Err(Halt::Unmapped) => Ok(false),
            Err(Halt::Limit(stop)) => Err(stop),
        }
    }

    /// Something exists, and so do the values of functions at what exists.
    fn existence(&mut self, exists: Sym, own: &[(Sym, Symbol)]) -> Result<(), Halt> {
        let mut is_inhabited = false;
        for (sym, symbol) in own {
            if self.has_global_terms || symbol.sort != self.signature.term_sort() {
                continue;
            }
            let args = self.variables(symbol.args.len());
            let value = self.problem.terms.app(*sym, &args);
            let body = self.problem.terms.app(exists, &[value]);
            self.grant(format!("{}_exists", symbol.name), args.len(), body)?;
            is_inhabited |= args.is_empty();
        }
        if is_inhabited {
            return Ok(());
        }
        let variable = self.variables(1);
        let body = self.problem.terms.app(exists, &variable);
        let formula = self.connect(Input::Exists, &[body, body])?;
        self.grant("something_exists".to_string(), 0, formula)
    }

    /// Equality is an equivalence, and each symbol respects it in each argument.
    fn congruence(&mut self, equal: Sym, own: &[(Sym, Symbol)]) -> Result<(), Halt> {
        let [x, y, z] = [2, 1, 0].map(|index| self.problem.terms.bound(index));
        let [zz, yz, zy, xy, xz] =
            [[z, z], [y, z], [z, y], [x, y], [x, z]].map(|sides| self.problem.terms.app(equal, &sides));
        let symmetry = self.connect(Input::Implies, &[yz, zy])?;
        let onwards = self.connect(Input::Implies, &[yz, xz])?;
        let transitivity = self.connect(Input::Implies, &[xy, onwards])?;
        self.grant("reflexivity".to_string(), 1, zz)?;
        self.grant("symmetry".to_string(), 2, symmetry)?;
        self.grant("transitivity".to_string(), 3, transitivity)?;
        for (sym, symbol) in own {
            for place in 0..symbol.args.len() {
                self.respects_equality(equal, (*sym, symbol), place)?;
            }
        }
        Ok(())
    }

    fn respects_equality(&mut self, equal: Sym, (sym, symbol): (Sym, &Symbol), place: usize) -> Result<(), Halt> {
        let mut args = self.variables(symbol.args.len() + 1);
        let (other, terms) = (args.remove(0), &mut self.problem.terms);
        let (before, equation) = (terms.app(sym, &args), terms.app(equal, &[args[place], other]));
        args[place] = other;
        let sides = [before, terms.app(sym, &args)];
        let then = if symbol.sort == self.signature.term_sort() {
            terms.app(equal, &sides)
        } else {
            let sides = sides.map(|atom| self.mapped(Input::Atom, &[atom]).unwrap_or(atom));
            self.connect(Input::Implies, &sides)?
        };
        let law = self.connect(Input::Implies, &[equation, then])?;
        self.grant(format!("{}_respects_equality_{}", symbol.name, place + 1), args.len() + 1, law)
    }
}
