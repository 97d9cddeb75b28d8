//! Maps a TPTP problem into a calculus by the spec's `input` declarations.
//!
//! With more than one sort, each quantifier is restricted to a predicate for its sort, and axioms say that sorts
//! are not empty and that functions respect them. Both theorems and non-theorems stay so.

use super::same_logic;
use super::tree::{Name, NodeId, Op, Role, Statement, Tree};
use crate::calculus::Input;
use crate::deep;
use crate::input::cursor::Parsed;
use crate::input::{Assembly, Fault, InputError};
use crate::term::{Sort, Term};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

/// A sort of the problem; `None` is `$i`.
type Type = Option<Name>;

/// The most distinct objects in one problem or `$distinct`: each pair gives an axiom.
const MAX_DISTINCT: usize = 2000;

struct Translator<'a, 's> {
    assembly: &'a mut Assembly<'s>,
    tree: &'a Tree,
    declarations: FxHashMap<Name, (&'a [Name], Name)>,
    /// The sorts that are quantified over, if there is more than one in the problem.
    guarded: Vec<Type>,
    scope: FxHashMap<Name, Vec<(u32, Type)>>,
    depth: u32,
    /// The file and offset that errors point at.
    place: (usize, usize),
    /// Each function with its number of arguments, and each distinct object, in order of first use.
    functions: Vec<(Name, usize)>,
    objects: Vec<(Term, Type)>,
    atoms: Vec<Option<Term>>,
    term_sort: Sort,
}

pub(super) fn translate(assembly: &mut Assembly, tree: &Tree) -> Parsed<()> {
    let signature = assembly.signature;
    if tree.statements.is_empty() {
        return Err(InputError::new(
            Fault::Input,
            format!("{}: the file is empty: it holds no formula", tree.files[0].0),
        ));
    }
    if let Some((wanted, file, at)) = &tree.logic
        && !signature.logic.as_ref().is_some_and(|own| same_logic(own, wanted))
    {
        let own = signature
            .logic
            .as_ref()
            .map_or("its spec has no `input logic`".to_string(), |own| format!("it is for {own}"));
        let message = format!("the problem is in the logic {wanted}, and this prover is not: {own}");
        return Err(tree.error(Fault::Inappropriate, *file, *at, &message));
    }
    let mut translator = Translator {
        assembly,
        tree,
        declarations: tree.declarations.iter().map(|(name, args, result)| (*name, (&args[..], *result))).collect(),
        guarded: Vec::new(),
        scope: FxHashMap::default(),
        depth: 0,
        place: (0, 0),
        functions: Vec::new(),
        objects: Vec::new(),
        atoms: vec![None; tree.names.len()],
        term_sort: signature.term_sort(),
    };
    translator.find_sorts();
    let modal = tree.logic.is_some() || signature.mapping(Input::Global).is_some();
    let mut conjecture = None;
    for statement in &tree.statements {
        let formula = translator.statement(statement)?;
        match statement.role {
            Role::Conjecture => conjecture = Some(translator.joined(Input::And, conjecture, formula)?),
            Role::Axiom | Role::Global
                if modal && (signature.mapping(Input::Global).is_some() || signature.mapping(Input::Box).is_some()) =>
            {
                translator.enter(Input::Global, formula)?;
            }
            _ => translator.enter(Input::Axiom, formula)?,
        }
    }
    translator.sort_axioms()?;
    for (left, right) in pairs(&std::mem::take(&mut translator.objects)).filter(|(left, right)| left.1 == right.1) {
        let differ = translator.differ(left.0, right.0)?;
        translator.enter(Input::Axiom, differ)?;
    }
    conjecture.map_or(Ok(()), |conjecture| translator.enter(Input::Conjecture, conjecture))
}

fn pairs<T: Copy>(items: &[T]) -> impl Iterator<Item = (T, T)> {
    items.iter().enumerate().flat_map(|(place, &right)| items[..place].iter().map(move |&left| (left, right)))
}

impl Translator<'_, '_> {
    fn error(&self, fault: Fault, message: &str) -> InputError {
        self.tree.error(fault, self.place.0, self.place.1, message)
    }

    fn unmapped(&self, input: Input) -> InputError {
        self.error(
            Fault::Inappropriate,
            &format!("this prover's calculus has no `input {}`, which this needs", input.name()),
        )
    }

    fn enter(&mut self, role: Input, formula: Term) -> Parsed<()> {
        if self.assembly.enter(role, formula) { Ok(()) } else { Err(self.unmapped(role)) }
    }

    fn type_of(&self, sort: Name) -> Type {
        Some(sort).filter(|&sort| &*self.tree.names[sort as usize] != "$i")
    }

    fn type_name(&self, sort: Type) -> &str {
        sort.map_or("$i", |sort| &self.tree.names[sort as usize])
    }

    fn find_sorts(&mut self) {
        for node in &self.tree.nodes {
            if let Op::Quantifier(_, _, sort) = node.op {
                let sort = sort.and_then(|sort| self.type_of(sort));
                self.guarded.extend(Some(sort).filter(|sort| !self.guarded.contains(sort)));
            }
        }
        let results =
            self.tree.declarations.iter().flat_map(|it| it.1.iter().chain([&it.2])).map(|&sort| self.type_of(sort));
        let mut sorts: Vec<Type> =
            results.filter(|&sort| self.type_name(sort) != "$o").chain(self.guarded.clone()).collect();
        // An undeclared function has the sort `$i`, and so has the variable of an untyped clause.
        let clauses = self.tree.statements.iter().any(|statement| statement.clause);
        self.guarded.extend(Some(None).filter(|sort| clauses && !self.guarded.contains(sort)));
        let undeclared = |id: NodeId| match self.tree.nodes[id as usize].op {
            Op::Symbol(name) | Op::Object(name) => !self.declarations.contains_key(&name),
            _ => false,
        };
        let takes_terms = |id: &NodeId| {
            matches!(self.tree.nodes[*id as usize].op, Op::Symbol(_) | Op::Distinct | Op::Mapped(Input::Equal))
        };
        let mut arguments = (0..self.tree.nodes.len() as NodeId).filter(takes_terms).flat_map(|id| self.tree.args(id));
        sorts.extend((clauses || arguments.any(|&id| undeclared(id))).then_some(None));
        if sorts.iter().all(|&sort| sort == sorts[0]) {
            self.guarded.clear();
        }
    }

    /// A connective, by its own mapping or else by its classical definition from others.
    fn connective(&mut self, input: Input, args: &[Term]) -> Parsed<Term> {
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

    fn joined(&mut self, input: Input, left: Option<Term>, right: Term) -> Parsed<Term> {
        left.map_or(Ok(right), |left| self.connective(input, &[left, right]))
    }

    fn statement(&mut self, statement: &Statement) -> Parsed<Term> {
        self.place = (statement.file, self.tree.nodes[statement.formula as usize].at as usize);
        let (mut free, mut stack): (Vec<Name>, _) = (Vec::new(), vec![statement.formula]);
        while let Some(id) = stack.pop().filter(|_| statement.clause) {
            match self.tree.nodes[id as usize].op {
                Op::Variable(name) if !free.contains(&name) => free.push(name),
                Op::Quantifier(..) => {}
                _ => stack.extend(self.tree.args(id).iter().rev()),
            }
        }
        self.closure(&free, statement.formula)
    }

    fn closure(&mut self, free: &[Name], body: NodeId) -> Parsed<Term> {
        match free.split_first() {
            Some((&variable, rest)) => {
                self.quantify(Input::Forall, variable, None, |this| deep(|| this.closure(rest, body)))
            }
            None => self.formula(body),
        }
    }

    fn quantify(
        &mut self,
        input: Input,
        variable: Name,
        sort: Type,
        body: impl FnOnce(&mut Self) -> Parsed<Term>,
    ) -> Parsed<Term> {
        if self.assembly.signature.mapping(input).is_none() {
            return Err(self.unmapped(input));
        }
        self.scope.entry(variable).or_default().push((self.depth, sort));
        self.depth += 1;
        let body = body(self)?;
        self.depth -= 1;
        self.scope.get_mut(&variable).and_then(Vec::pop);
        let bound = self.assembly.problem.terms.bound(0);
        let guard = self.guard(sort, bound);
        let body = self.joined(if input == Input::Forall { Input::Implies } else { Input::And }, guard, body)?;
        self.connective(input, &[body, body])
    }

    fn guard(&mut self, sort: Type, term: Term) -> Option<Term> {
        let name = format!("$is_{}", self.type_name(sort));
        self.guarded.contains(&sort).then(|| self.predicate(&name, &[term]))
    }

    fn sort_axioms(&mut self) -> Parsed<()> {
        for sort in self.guarded.clone() {
            let witness = self.function(&format!("$some_{}", self.type_name(sort)), &[]);
            self.guard(sort, witness).map_or(Ok(()), |axiom| self.enter(Input::Axiom, axiom))?;
        }
        for (name, arity) in std::mem::take(&mut self.functions) {
            let sort = self.declarations.get(&name).and_then(|declared| self.type_of(declared.1));
            let args: Vec<Term> =
                (0..arity as u32).rev().map(|index| self.assembly.problem.terms.bound(index)).collect();
            let value = self.function(&self.tree.names[name as usize], &args);
            let Some(mut axiom) = self.guard(sort, value) else { continue };
            // Arguments of another sort give a value that no formula asks about, so they need no guard.
            for _ in 0..arity {
                axiom = self.connective(Input::Forall, &[axiom, axiom])?;
            }
            self.enter(Input::Axiom, axiom)?;
        }
        Ok(())
    }

    fn function(&mut self, name: &str, args: &[Term]) -> Term {
        let sorts: SmallVec<[Sort; 4]> = smallvec![self.term_sort; args.len()];
        self.assembly.atom(name, args, &sorts, self.term_sort)
    }

    fn predicate(&mut self, name: &str, args: &[Term]) -> Term {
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

    fn formula(&mut self, id: NodeId) -> Parsed<Term> {
        self.assembly.budget.tick()?;
        let (node, args) = (&self.tree.nodes[id as usize], self.tree.args(id));
        let at = node.at as usize;
        self.place.1 = at;
        match node.op {
            Op::Symbol(name) => {
                if let Some(atom) = self.atoms[name as usize].filter(|_| args.is_empty()) {
                    return Ok(atom);
                }
                let (terms, sort) = self.arguments(id, name)?;
                if sort.is_some_and(|sort| self.type_name(sort) != "$o") {
                    return Err(self.error(Fault::Input, "this is declared as a term, but stands where a formula must"));
                }
                let atom = self.predicate(&self.tree.names[name as usize], &terms);
                self.atoms[name as usize] = self.atoms[name as usize].or(args.is_empty().then_some(atom));
                Ok(atom)
            }
            Op::Variable(_) | Op::Object(_) => Err(self.error(Fault::Syntax, "expected a formula, found a term")),
            Op::Quantifier(input, variable, sort) => {
                let sort = sort.and_then(|sort| self.type_of(sort));
                self.quantify(input, variable, sort, |this| deep(|| this.formula(args[0])))
            }
            Op::Distinct | Op::Mapped(Input::Equal) => {
                let terms: Vec<(Term, Type)> = args.iter().map(|&arg| self.term(arg)).collect::<Parsed<_>>()?;
                self.place.1 = at;
                if terms.iter().any(|term| term.1 != terms[0].1) {
                    return Err(self.error(Fault::Input, "the terms that are compared here have different sorts"));
                }
                if node.op != Op::Distinct {
                    return Ok(self.equal(terms[0].0, terms[1].0));
                }
                self.check_distinct(terms.len())?;
                let all = pairs(&terms).try_fold(None, |all, (left, right)| {
                    let differ = self.differ(left.0, right.0)?;
                    self.joined(Input::And, all, differ).map(Some)
                });
                all?.map_or_else(|| self.connective(Input::True, &[]), Ok)
            }
            Op::Mapped(input) => {
                let mut parts: SmallVec<[Term; 2]> = SmallVec::new();
                let indexed = matches!(input, Input::IndexedBox | Input::IndexedDia);
                if let (true, Op::Symbol(index)) =
                    (indexed, args.first().map_or(node.op, |&it| self.tree.nodes[it as usize].op))
                {
                    let mapping = [Input::IndexedBox, Input::IndexedDia]
                        .into_iter()
                        .find_map(|it| self.assembly.signature.mapping(it));
                    let sort = mapping.ok_or_else(|| self.unmapped(input))?.0[0];
                    parts.push(self.assembly.atom(&self.tree.names[index as usize], &[], &[], sort));
                }
                for &arg in &args[parts.len()..] {
                    parts.push(deep(|| self.formula(arg))?);
                }
                self.place.1 = at;
                self.connective(input, &parts)
            }
        }
    }

    fn check_distinct(&self, count: usize) -> Parsed<()> {
        let refusal = || self.error(Fault::Input, &format!("more than {MAX_DISTINCT} terms are said to be distinct"));
        if count > MAX_DISTINCT { Err(refusal()) } else { Ok(()) }
    }

    /// A symbol's arguments, checked against its declaration, and its declared result.
    fn arguments(&mut self, id: NodeId, name: Name) -> Parsed<(SmallVec<[Term; 4]>, Option<Type>)> {
        let (mut terms, mut sorts): (SmallVec<[Term; 4]>, SmallVec<[Type; 4]>) = Default::default();
        for &arg in self.tree.args(id) {
            let (term, sort) = deep(|| self.term(arg))?;
            terms.push(term);
            sorts.push(sort);
        }
        self.place.1 = self.tree.nodes[id as usize].at as usize;
        let declared = self.declarations.get(&name).copied();
        let wanted: SmallVec<[Type; 4]> =
            declared.map_or(smallvec![None; sorts.len()], |it| it.0.iter().map(|&sort| self.type_of(sort)).collect());
        if wanted != sorts {
            let list = |sorts: &[Type]| sorts.iter().map(|&sort| self.type_name(sort)).collect::<Vec<_>>().join(" * ");
            let message = format!(
                "`{}` takes ({}), but is given ({})",
                self.tree.names[name as usize],
                list(&wanted),
                list(&sorts)
            );
            return Err(self.error(Fault::Input, &message));
        }
        Ok((terms, declared.map(|declared| self.type_of(declared.1))))
    }

    fn term(&mut self, id: NodeId) -> Parsed<(Term, Type)> {
        self.assembly.budget.tick()?;
        let node = &self.tree.nodes[id as usize];
        self.place.1 = node.at as usize;
        let name = match node.op {
            Op::Symbol(name) | Op::Object(name) => name,
            Op::Variable(name) => {
                let unbound = || format!("the variable `{}` has no quantifier", self.tree.names[name as usize]);
                let binder = self.scope.get(&name).and_then(|binders| binders.last());
                let &(depth, sort) = binder.ok_or_else(|| self.error(Fault::Input, &unbound()))?;
                return Ok((self.assembly.problem.terms.bound(self.depth - depth - 1), sort));
            }
            _ => return Err(self.error(Fault::Inappropriate, "a formula in the place of a term is not supported")),
        };
        let (args, sort) = self.arguments(id, name)?;
        if sort.is_some_and(|sort| self.type_name(sort) == "$o") {
            return Err(self.error(Fault::Inappropriate, "a formula in the place of a term is not supported"));
        }
        let known = self.assembly.problem.terms.symbols().len();
        let term = self.function(&self.tree.names[name as usize], &args);
        if self.assembly.problem.terms.symbols().len() > known {
            self.functions.extend((!self.guarded.is_empty()).then_some((name, args.len())));
            self.objects.extend((node.op == Op::Object(name)).then_some((term, sort.flatten())));
            self.check_distinct(self.objects.len())?;
        }
        Ok((term, sort.flatten()))
    }
}
