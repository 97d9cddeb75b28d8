//! Maps a neutral problem into a calculus by the spec's `input` declarations.

use super::modalities::{self, Modalities};
use super::translator::{Translator, Value};
use super::{Name, Neutral, NodeId, Op, Place, Role, sorts};
use crate::cursor::Parsed;
use crate::{Assembly, Fault, Given, InputError, Origin};
use pgeon_core::calculus::Input;
use pgeon_core::deep;
use pgeon_core::term::{Sort, Term, is_name_char};
use smallvec::{SmallVec, smallvec};

/// The most distinct objects in one problem or `$distinct`: each pair gives an axiom.
const MAX_DISTINCT: usize = 2000;

pub(crate) fn translate(assembly: &mut Assembly, neutral: &Neutral) -> Parsed<()> {
    if neutral.statements.is_empty() {
        let message = format!("{}: the file is empty: it holds no formula", neutral.files[0].0);
        return Err(InputError::new(Fault::Input, message));
    }
    assembly.problem.warnings.extend(neutral.warnings.iter().cloned());
    if neutral.is_tptp {
        assembly.problem.terms.files = neutral.files.clone();
    }
    let (signature, relations) = (assembly.signature, modalities::relations(neutral));
    let axioms = modalities::check_logic(assembly, neutral, &relations)?;
    let mut translator = Translator {
        assembly,
        neutral,
        guarded: sorts::guarded(neutral),
        modalities: Modalities::new(signature, neutral, &relations)?,
        variables: vec![Value::default(); neutral.variables.len()],
        constants: vec![Value::default(); neutral.definitions.len()],
        depth: 0,
        place: Place::default(),
        functions: Vec::new(),
        objects: Vec::new(),
        atoms: vec![None; neutral.names.len()],
        term_sort: signature.term_sort(),
    };
    for (relation, sym) in axioms {
        let (symbol, name) = (&signature.symbols[sym.0 as usize], translator.relation_name(relation));
        let index = translator.assembly.atom(name, &[], &[], symbol.args[0]);
        let axiom = translator.assembly.problem.terms.app(sym, &[index]);
        translator.assume(format!("{name}_is_{}", symbol.name), axiom)?;
    }
    translator.statements(!relations.is_empty())
}

fn pairs<T: Copy>(items: &[T]) -> impl Iterator<Item = (T, T)> {
    items.iter().enumerate().flat_map(|(place, &right)| items[..place].iter().map(move |&left| (left, right)))
}

impl<'a> Translator<'a, '_> {
    fn relation_name(&self, relation: Option<Name>) -> &'a str {
        relation.map_or("$relation", |name| self.neutral.text(name))
    }

    fn statements(&mut self, is_modal: bool) -> Parsed<()> {
        let (neutral, mut conjectures) = (self.neutral, Vec::new());
        for (number, statement) in neutral.statements.iter().enumerate() {
            let start = self.assembly.problem.formulas.len();
            let formula = self.formula(statement.formula)?;
            let origin = Origin::File(neutral.files[self.place.file as usize].0.clone());
            let role = modalities::entry(self.assembly, neutral, statement.role, is_modal);
            let given = Given::new(statement.name.clone(), origin, role, formula);
            if statement.role == Role::Conjecture {
                conjectures.push(given)
            } else {
                self.enter(formula, [given])?
            }
            if neutral.hypotheses.binary_search(&number).is_ok() {
                self.assembly.problem.hypotheses.extend(start..self.assembly.problem.formulas.len());
            }
        }
        neutral.objects.iter().try_for_each(|&object| self.term(object).map(drop))?;
        self.sort_axioms()?;
        let objects = std::mem::take(&mut self.objects);
        for (left, right) in pairs(&objects).filter(|(left, right)| left.1 == right.1) {
            let differ = self.differ(left.0, right.0)?;
            self.assume("distinct_objects".to_string(), differ)?;
        }
        if is_modal && (!self.guarded.is_empty() || objects.len() > 1) {
            self.assembly.problem.lost = Some("sorts and distinct objects are stated only of the actual world");
        }
        let all = conjectures
            .iter()
            .try_fold(None, |all, conjecture| self.joined(Input::And, all, conjecture.formula).map(Some))?;
        all.map_or(Ok(()), |all| self.enter(all, conjectures))
    }

    pub(super) fn error(&self, fault: Fault, message: &str) -> InputError {
        self.neutral.error(fault, self.place, message)
    }

    fn unmapped(&self, input: Input) -> InputError {
        let message = format!("this prover's calculus has no `input {}`, which this needs", input.name());
        self.error(Fault::Inappropriate, &message)
    }

    /// Puts a formula on the first branch, for statements that all have the same role.
    fn enter(&mut self, formula: Term, givens: impl AsRef<[Given]> + IntoIterator<Item = Given>) -> Parsed<()> {
        let role = givens.as_ref()[0].role;
        if self.assembly.enter(role, formula, givens) { Ok(()) } else { Err(self.unmapped(role)) }
    }

    /// Adds a premise that the format takes for granted.
    pub(super) fn assume(&mut self, name: String, formula: Term) -> Parsed<()> {
        self.enter(formula, [Given::new(name, Origin::Implicit, Input::Axiom, formula)])
    }

    /// A connective, by its own mapping or else by its classical definition from others.
    pub(super) fn connective(&mut self, input: Input, args: &[Term]) -> Parsed<Term> {
        if let Some(term) = self.assembly.mapped(input, args) {
            return Ok(term);
        }
        let dual = match input {
            Input::Iff => {
                let both =
                    [self.connective(Input::Implies, args)?, self.connective(Input::Implies, &[args[1], args[0]])?];
                return self.connective(Input::And, &both);
            }
            Input::Dia => Input::Box,
            Input::Box => Input::Dia,
            Input::IndexedDia => Input::IndexedBox,
            Input::IndexedBox => Input::IndexedDia,
            _ => return Err(self.unmapped(input)),
        };
        let mut args = args.to_vec();
        let last = args.len() - 1;
        args[last] = self.connective(Input::Not, &args[last..])?;
        let inner = self.assembly.mapped(dual, &args).ok_or_else(|| self.unmapped(input))?;
        self.connective(Input::Not, &[inner])
    }

    pub(super) fn joined(&mut self, input: Input, left: Option<Term>, right: Term) -> Parsed<Term> {
        left.map_or(Ok(right), |left| self.connective(input, &[left, right]))
    }

    pub(super) fn function(&mut self, name: &str, args: &[Term]) -> Term {
        let sorts: SmallVec<[Sort; 4]> = smallvec![self.term_sort; args.len()];
        self.assembly.atom(name, args, &sorts, self.term_sort)
    }

    pub(super) fn predicate(&mut self, name: &str, args: &[Term]) -> Term {
        let signature = self.assembly.signature;
        let sort = signature.mapping(Input::Atom).map_or(signature.formula_sort(), |(parameters, _)| parameters[0]);
        let sorts: SmallVec<[Sort; 4]> = smallvec![self.term_sort; args.len()];
        let atom = self.assembly.atom(name, args, &sorts, sort);
        self.assembly.mapped(Input::Atom, &[atom]).unwrap_or(atom)
    }

    fn equal(&mut self, left: Term, right: Term) -> Term {
        self.assembly.mapped(Input::Equal, &[left, right]).unwrap_or_else(|| {
            self.assembly.problem.lost = Some("the calculus has no equality, and took `=` as an ordinary predicate");
            self.predicate("$equal", &[left, right])
        })
    }

    fn differ(&mut self, left: Term, right: Term) -> Parsed<Term> {
        self.assembly.budget.tick()?;
        let equal = self.equal(left, right);
        self.connective(Input::Not, &[equal])
    }

    fn distinct(&mut self, terms: &[Term]) -> Parsed<Term> {
        self.check_distinct(terms.len())?;
        let all = pairs(terms).try_fold(None, |all, (left, right)| {
            let differ = self.differ(left, right)?;
            self.joined(Input::And, all, differ).map(Some)
        });
        all?.map_or_else(|| self.connective(Input::True, &[]), Ok)
    }

    pub(super) fn check_distinct(&self, count: usize) -> Parsed<()> {
        let refusal = || self.error(Fault::Input, &format!("more than {MAX_DISTINCT} terms are said to be distinct"));
        if count > MAX_DISTINCT { Err(refusal()) } else { Ok(()) }
    }

    pub(super) fn formula(&mut self, id: NodeId) -> Parsed<Term> {
        self.assembly.budget.tick()?;
        let (neutral, node, args) = (self.neutral, self.neutral.node(id), self.neutral.args(id));
        self.place = node.place;
        match node.op {
            Op::Symbol(name) if args.is_empty() => {
                let atom = self.atoms[name as usize].unwrap_or_else(|| self.predicate(neutral.text(name), &[]));
                Ok(*self.atoms[name as usize].insert(atom))
            }
            Op::Symbol(name) => self.atom(id, |this, terms| Ok(this.predicate(neutral.text(name), terms))),
            Op::Mapped(Input::Equal) => self.atom(id, |this, terms| Ok(this.equal(terms[0], terms[1]))),
            Op::Distinct => self.atom(id, Self::distinct),
            Op::Quantifier(input, variable) => self.quantified(input, variable as usize, id),
            Op::Modal(input, relation) => self.modal(input, relation, id),
            Op::Mapped(input) => {
                let parts = args.iter().map(|&arg| deep(|| self.formula(arg)));
                let parts: SmallVec<[Term; 2]> = parts.collect::<Parsed<_>>()?;
                self.place = node.place;
                self.connective(input, &parts)
            }
            _ => self.indirect_formula(id),
        }
    }

    fn modal(&mut self, input: Input, relation: Option<Name>, id: NodeId) -> Parsed<Term> {
        let (signature, Modalities { plain, indexed }) = (self.assembly.signature, self.modalities);
        let mapping = signature.mapping(Input::IndexedBox).or(signature.mapping(Input::IndexedDia));
        let name = self.relation_name(relation);
        let index = mapping.filter(|_| indexed && (relation.is_some() || !plain));
        let index = index.map(|(sorts, _)| self.assembly.atom(name, &[], &[], sorts[0]));
        let body = deep(|| self.formula(self.neutral.args(id)[0]))?;
        self.place = self.neutral.node(id).place;
        match (index, input) {
            (None, _) => self.connective(input, &[body]),
            (Some(index), Input::Box) => self.connective(Input::IndexedBox, &[index, body]),
            (Some(index), _) => self.connective(Input::IndexedDia, &[index, body]),
        }
    }

    fn quantified(&mut self, input: Input, variable: usize, id: NodeId) -> Parsed<Term> {
        if self.assembly.signature.mapping(input).is_none() {
            return Err(self.unmapped(input));
        }
        self.depth += 1;
        let bound = self.assembly.problem.terms.bound(0);
        self.variables[variable] = Value::of(bound, self.depth);
        let body = deep(|| self.formula(self.neutral.args(id)[0]))?;
        self.depth -= 1;
        let guard = self.guard(self.neutral.variables[variable], bound);
        let body = self.joined(if input == Input::Forall { Input::Implies } else { Input::And }, guard, body)?;
        let formula = self.connective(input, &[body, body])?;
        let name = self.neutral.text(self.neutral.variable_names[variable]);
        if name.starts_with(|c: char| c.is_ascii_alphabetic()) && name.chars().all(is_name_char) {
            self.assembly.problem.terms.name_variable(formula, name.into());
        }
        Ok(formula)
    }
}
