//! A refutation of the clauses as a proof by the calculus's own rules.
//!
//! Each clause becomes a derived rule with free variables: its negative literals are premises, and the others
//! conclusions. An inference takes instances of its parents and chains them, through the rule that replaces equals by
//! equals if it uses an equation. A calculus need not turn `s = t` into `t = s`, so a derived rule may have both where
//! the clause has one.

use super::rewrite::Rewriter;
use super::shapes::{Reason, Variables};
use super::store::{ClauseId, EQUALS, Literal, Origin, Place, Role, Store, VARIABLES, is_variable};
use super::subsume::{Matcher, Subsumption};
use super::translate::Translation;
use super::unify::{Bank, Unifier};
use crate::branch::Workspace;
use pgeon_core::evidence::{Refutation, StepId};
use pgeon_core::term::{Sort, Term};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// A derived rule.
#[derive(Clone, Default)]
struct Lemma {
    /// There is none if it only says that a formula of the first branch is there.
    step: Option<StepId>,
    /// Its premises from the first branch.
    roots: Vec<Term>,
    literals: Vec<Literal>,
}

struct Replay<'a, 'c> {
    ws: &'a mut Workspace<'c>,
    translation: &'a mut Translation,
    variables: &'a mut Variables,
    rewriter: &'a Rewriter,
    steps: FxHashMap<usize, StepId>,
    lemmas: FxHashMap<ClauseId, Lemma>,
}

/// The proof that ends in the empty clause `last`. `translation` has the store of the search.
pub(super) fn replay(
    ws: &mut Workspace,
    (translation, variables): (&mut Translation, &mut Variables),
    rewriter: &Rewriter,
    last: ClauseId,
) -> Option<Refutation> {
    let needed = needed(&mut translation.store, rewriter, last);
    let (steps, lemmas) = Default::default();
    let mut replay = Replay { ws, translation, variables, rewriter, steps, lemmas };
    for clause in needed {
        let lemma = replay.lemma(clause)?;
        let lemma = replay.without_trivial(lemma)?;
        replay.lemmas.insert(clause, lemma);
    }
    Some(replay.ws.recorder.refutation(replay.lemmas[&last].step?, &[]))
}

/// The clauses that one rests on. The given ones come first, each witness before its uses.
fn needed(store: &mut Store, rewriter: &Rewriter, last: ClauseId) -> BTreeSet<ClauseId> {
    let (mut needed, mut stack) = (BTreeSet::new(), vec![last]);
    while let Some(clause) = stack.pop() {
        let origin = store.clauses[clause as usize].origin;
        if needed.insert(clause) {
            stack.extend(origin.parents());
            let Origin::Rewriting(parent, epoch) = origin else { continue };
            for literal in store.literals(parent).to_vec() {
                stack.extend(rewriter.steps(store, literal.atom, epoch).into_iter().map(|step| step.0.clause));
            }
        }
    }
    needed
}

impl Replay<'_, '_> {
    fn store(&mut self) -> &mut Store {
        &mut self.translation.store
    }

    fn term(&mut self, term: Term, sort: Sort) -> Term {
        let store = &self.translation.store;
        let Role::Function(sym) = store.roles[store.terms.head(term).0 as usize] else {
            return self.variables.get(self.ws, sort, term.index());
        };
        let args = self.arguments(term);
        self.ws.terms.app(sym, &args)
    }

    fn arguments(&mut self, term: Term) -> Vec<Term> {
        let terms = &self.translation.store.terms;
        let args: Vec<(Term, Sort)> =
            terms.args(term).iter().copied().zip(terms.symbol(terms.head(term)).args.clone()).collect();
        args.into_iter().map(|(arg, sort)| self.term(arg, sort)).collect()
    }

    /// A literal's shape, and whether it is a premise. A disequation is a formula of its own.
    fn shape(&self, literal: Literal) -> Option<(usize, bool)> {
        let Translation { store, equations, .. } = &*self.translation;
        match store.roles[store.terms.head(literal.atom).0 as usize] {
            Role::Predicate(shape) => Some((shape, !literal.is_positive)),
            _ if literal.is_positive => Some((equations.as_ref()?.equal, false)),
            _ => Some((equations.as_ref()?.unequal?.0, false)),
        }
    }

    fn filled(&mut self, shape: usize, args: &[Term]) -> Term {
        let shape = &self.translation.shapes[shape];
        self.ws
            .terms
            .instantiate(shape.formula, &shape.variables.iter().copied().zip(args.iter().copied()).collect::<Vec<_>>())
    }

    /// The premises and the conclusions of a lemma.
    fn formulas(&mut self, lemma: &Lemma) -> Option<[Vec<Term>; 2]> {
        let mut sides = [lemma.roots.clone(), Vec::new()];
        for &literal in &lemma.literals {
            let ((shape, is_premise), args) = (self.shape(literal)?, self.arguments(literal.atom));
            let (formula, side) = (self.filled(shape, &args), &mut sides[usize::from(!is_premise)]);
            side.extend((!side.contains(&formula)).then_some(formula));
        }
        Some(sides)
    }

    /// A lemma with these literals, which follows from `hints` and has the roots of `parents`.
    fn derive(&mut self, mut literals: Vec<Literal>, parents: &[&Lemma], hints: &[StepId]) -> Option<Lemma> {
        let roots = BTreeSet::from_iter(parents.iter().flat_map(|parent| &parent.roots).copied());
        literals.sort_unstable();
        literals.dedup();
        let mut lemma = Lemma { step: None, roots: roots.into_iter().collect(), literals };
        let ([premises, conclusions], parents) = (self.formulas(&lemma)?, parents.iter().filter_map(|it| it.step));
        lemma.step = Some(self.ws.recorder.chain(&premises, &conclusions, &[hints, &Vec::from_iter(parents)].concat()));
        Some(lemma)
    }

    /// A step with terms for its variables.
    fn substituted(&mut self, step: StepId, sides: [&[Term]; 2], pairs: &[(Term, Term)]) -> StepId {
        let pairs: Vec<(Term, Term)> = pairs.iter().copied().filter(|pair| pair.0 != pair.1).collect();
        let [premises, conclusions] =
            sides.map(|side| side.iter().map(|&it| self.ws.terms.instantiate(it, &pairs)).collect::<Vec<_>>());
        let pairs: Vec<Term> = pairs.into_iter().flat_map(<[Term; 2]>::from).collect();
        if pairs.is_empty() { step } else { self.ws.recorder.instance(step, [&premises, &conclusions], &pairs) }
    }

    /// The lemma of a clause under a substitution.
    fn instance(&mut self, clause: ClauseId, mut apply: impl FnMut(&mut Store, Term) -> Option<Term>) -> Option<Lemma> {
        let (mut lemma, mut variables) = (self.lemmas.get(&clause)?.clone(), BTreeSet::new());
        for literal in &lemma.literals {
            self.store().each_variable(literal.atom, &mut |variable, sort| variables.extend([(variable, sort)]));
        }
        let ([premises, conclusions], mut pairs) = (self.formulas(&lemma)?, Vec::new());
        for (variable, sort) in variables {
            let value = apply(self.store(), variable)?;
            pairs.push((self.term(variable, sort), self.term(value, sort)));
        }
        lemma.step = lemma.step.map(|step| self.substituted(step, [&premises, &conclusions], &pairs));
        for literal in &mut lemma.literals {
            literal.atom = apply(self.store(), literal.atom)?;
        }
        Some(lemma)
    }

    /// A source as a step, with these terms for its variables. There is none for a formula of the first branch.
    fn source(&mut self, number: usize, pairs: &[(Term, Term)]) -> Option<StepId> {
        let (source, recorder) = (&self.translation.sources[number], &mut self.ws.recorder);
        let step = match &source.reason {
            Reason::Root => return None,
            Reason::Part => recorder.part(source.premises[0], source.conclusions[0]),
            Reason::Rule(it) => *self.steps.entry(number).or_insert_with(|| it.record(recorder, &source.conclusions)),
        };
        let (premises, conclusions) = (source.premises.clone(), source.conclusions.clone());
        Some(self.substituted(step, [&premises, &conclusions], pairs))
    }

    fn lemma(&mut self, clause: ClauseId) -> Option<Lemma> {
        let (origin, mut unifier) = (self.store().clauses[clause as usize].origin, Unifier::default());
        if unifier.prepare(self.store(), origin) {
            unifier.conclusion(self.store(), origin)?;
        }
        let mut parent = |this: &mut Self, clause: ClauseId, bank: Bank| {
            this.instance(clause, |store, it| unifier.apply(store, it, bank))
        };
        match origin {
            Origin::Given(number) => self.given(number as usize),
            Origin::Factoring(place, _) | Origin::Reflexivity(place) => parent(self, place.clause, 0),
            Origin::Resolution(one, other) => {
                let (first, second, literal) =
                    (parent(self, one.clause, 0)?, parent(self, other.clause, 1)?, self.store().at(one));
                let atom = unifier.apply(self.store(), literal.atom, 0)?;
                self.resolve(&first, &second, Literal { atom, ..literal })
            }
            Origin::Superposition(from, into, subterm) => {
                let (side, main, [left, right]) =
                    (parent(self, from.clause, 0)?, parent(self, into, 1)?, self.store().directed(from)?);
                let atoms = self.lemmas.get(&into)?.literals.clone().into_iter();
                let atoms: Vec<Term> =
                    atoms.map(|it| unifier.replace(self.store(), it.atom, [subterm, right])).collect::<Option<_>>()?;
                let sides = [unifier.apply(self.store(), left, 0)?, unifier.apply(self.store(), right, 0)?];
                self.rewrite(&main, &atoms, &side, sides)
            }
            Origin::Cut(clause, by) => {
                let mut matcher = Matcher::default();
                let Subsumption::Cut(place) = matcher.subsumes(self.store(), by, clause)? else { return None };
                let (side, literal) =
                    (self.instance(by, |store, it| matcher.apply(store, it))?, self.store().literals(clause)[place]);
                self.resolve(&self.lemmas.get(&clause)?.clone(), &side, literal)
            }
            Origin::Rewriting(clause, epoch) => self.normalise(clause, epoch),
        }
    }

    fn given(&mut self, number: usize) -> Option<Lemma> {
        let (literals, variables) = self.translation.literals(self.ws, number)?;
        let numbered = |(number, it): (usize, Term)| (it, self.variables.get(self.ws, self.ws.terms.sort(it), number));
        let pairs: Vec<(Term, Term)> = variables.into_iter().enumerate().map(numbered).collect();
        let step = self.source(number, &pairs);
        let roots = if step.is_none() { self.translation.sources[number].conclusions.clone() } else { Vec::new() };
        Some(Lemma { step, roots, literals: literals.into_vec() })
    }

    fn without_trivial(&mut self, lemma: Lemma) -> Option<Lemma> {
        let side =
            |store: &Store, it: &Literal| store.sides(it.atom).filter(|sides| !it.is_positive && sides[0] == sides[1]);
        let (trivial, rest): (Vec<Literal>, Vec<Literal>) =
            lemma.literals.iter().partition(|it| side(&self.translation.store, it).is_some());
        let mut hints = Vec::new();
        for literal in &trivial {
            let number = self.translation.equations.as_ref()?.unequal?.1;
            let pair = (self.translation.sources[number].atoms[0].1[0], self.arguments(literal.atom)[0]);
            hints.push(self.source(number, &[pair])?);
        }
        if trivial.is_empty() { Some(lemma) } else { self.derive(rest, &[&lemma], &hints) }
    }

    /// Chains a lemma that has a literal with one that has its negation.
    fn resolve(&mut self, one: &Lemma, other: &Lemma, literal: Literal) -> Option<Lemma> {
        let Some([left, right]) = self.store().sides(literal.atom) else {
            let negation = Literal { is_positive: !literal.is_positive, ..literal };
            let rest = one
                .literals
                .iter()
                .filter(|&&it| it != literal)
                .chain(other.literals.iter().filter(|&&it| it != negation));
            return self.derive(rest.copied().collect(), &[one, other], &[]);
        };
        let (side, main) = if literal.is_positive { (one, other) } else { (other, one) };
        let (both, trivial) =
            ([literal.atom, self.store().mirrored(literal.atom)], self.store().app(EQUALS, &[right, right]));
        let atoms =
            main.literals.iter().map(|it| if !it.is_positive && both.contains(&it.atom) { trivial } else { it.atom });
        self.rewrite(main, &atoms.collect::<Vec<Term>>(), side, [left, right])
    }

    fn normalise(&mut self, clause: ClauseId, epoch: u32) -> Option<Lemma> {
        let mut lemma = self.lemmas.get(&clause)?.clone();
        for Literal { mut atom, .. } in lemma.literals.clone() {
            for (by, subterm, next) in self.rewriter.steps(&mut self.translation.store, atom, epoch) {
                let atoms: Vec<Term> =
                    lemma.literals.iter().map(|it| if it.atom == atom { next } else { it.atom }).collect();
                (lemma, atom) = (self.step(&lemma, &atoms, by, subterm)?, next);
            }
        }
        Some(lemma)
    }

    fn step(&mut self, main: &Lemma, atoms: &[Term], by: Place, subterm: Term) -> Option<Lemma> {
        let (mut matcher, [left, right]) = (Matcher::default(), self.store().directed(by)?);
        let new = matcher.matches(self.store(), left, subterm).then(|| matcher.apply(self.store(), right))??;
        let side = self.instance(by.clause, |store, it| matcher.apply(store, it))?;
        self.rewrite(main, atoms, &side, [subterm, new])
    }

    /// `main` with these atoms in place of its own, by an equation that `side` concludes.
    fn rewrite(&mut self, main: &Lemma, atoms: &[Term], side: &Lemma, [left, right]: [Term; 2]) -> Option<Lemma> {
        let forms = [[left, right], [right, left]]
            .map(|sides| Literal { atom: self.store().app(EQUALS, &sides), is_positive: true });
        let new = main.literals.iter().zip(atoms).map(|(literal, &atom)| Literal { atom, ..*literal });
        let literals: Vec<Literal> =
            new.chain(side.literals.iter().copied().filter(|it| !forms.contains(it))).collect();
        let mut cases = Vec::new();
        for equation in forms.into_iter().filter(|form| side.literals.contains(form)) {
            let mut hints = Vec::new();
            for (&literal, &atom) in main.literals.iter().zip(atoms) {
                self.replacements(equation.atom, literal, atom, &mut hints)?;
            }
            cases.push((equation, hints));
        }
        let [(first, earlier), (_, hints)] = &cases[..] else {
            return self.derive(literals, &[main, side], &cases.first()?.1);
        };
        // The first form is taken as a premise, and the second is then all that `side` can give.
        let [mut premises, conclusions] =
            self.formulas(&Lemma { step: None, roots: main.roots.clone(), literals: literals.clone() })?;
        premises.extend(self.formulas(&Lemma { literals: vec![*first], ..Lemma::default() })?[1].pop());
        let case = self.ws.recorder.chain(&premises, &conclusions, &[earlier, main.step.as_slice()].concat());
        self.derive(literals, &[main, side], &[&[case], &hints[..]].concat())
    }

    /// Adds the steps by which a literal gives way to one with another atom, one subterm at a time.
    fn replacements(&mut self, equation: Term, literal: Literal, atom: Term, out: &mut Vec<StepId>) -> Option<()> {
        let (shape, is_premise) = self.shape(literal)?;
        let (mut from, to) = if is_premise { (atom, literal.atom) } else { (literal.atom, atom) };
        while from != to {
            let sides = self.store().sides(equation)?;
            let (path, old, new) = difference(self.store(), from, to, sides)?;
            let holed = |this: &mut Self, term: Term| put(this.store(), from, &path, term);
            let (sort, next) = (self.translation.equations.as_ref()?.sort, holed(self, new));
            let values = [old, new].map(|it| self.term(it, sort));
            out.push(self.replacement((shape, from), &path, values, old == sides[0])?);
            from = next;
        }
        Some(())
    }

    /// The step that replaces one subterm of an atom. The rule is applied with variables in place of the terms, so that
    /// no rewrite rule finds two of them equal, and once for each place in the shape.
    fn replacement(
        &mut self,
        (shape, atom): (usize, Term),
        path: &[usize],
        values: [Term; 2],
        is_forward: bool,
    ) -> Option<StepId> {
        let mut pairs = Vec::new();
        let mut fresh = |this: &mut Self, value: Term| {
            pairs.push((this.variables.get(this.ws, this.ws.terms.sort(value), VARIABLES + pairs.len()), value));
            pairs[pairs.len() - 1].0
        };
        let ([old, new], mut args) = (values.map(|value| fresh(self, value)), self.arguments(atom));
        for (place, arg) in args.iter_mut().enumerate() {
            *arg = if place == path[0] { put_term(self.ws, *arg, &path[1..], old) } else { fresh(self, *arg) };
        }
        let equal = self.translation.equations.as_ref()?.equal;
        let (equation, start) =
            (self.filled(equal, &if is_forward { [old, new] } else { [new, old] }), self.filled(shape, &args));
        let (mut current, mut hints) = (start, Vec::new());
        while let Some(&next) = self.ws.terms.replacements(current, old, new).first() {
            let rule = &self.translation.equations.as_ref()?.rule;
            let instance = rule.matched(self.ws, equation, current)?.suppose(self.ws, &[next]).ok()??;
            hints.push(instance.record(&mut self.ws.recorder, &[next]));
            current = next;
        }
        let step =
            if let [only] = hints[..] { only } else { self.ws.recorder.chain(&[equation, start], &[current], &hints) };
        Some(self.substituted(step, [&[equation, start], &[current]], &pairs))
    }
}

/// The way to the first place at which two terms have the two sides, with what each has there.
fn difference(store: &Store, mut one: Term, mut other: Term, sides: [Term; 2]) -> Option<(Vec<usize>, Term, Term)> {
    let mut path = Vec::new();
    while [one, other] != sides && [other, one] != sides {
        let pairs = store.terms.args(one).iter().zip(store.terms.args(other)).enumerate();
        let (place, (&left, &right)) = pairs.filter(|_| !is_variable(one)).find(|(_, pair)| pair.0 != pair.1)?;
        path.push(place);
        (one, other) = (left, right);
    }
    Some((path, one, other))
}

fn put(store: &mut Store, term: Term, path: &[usize], new: Term) -> Term {
    let Some((&place, rest)) = path.split_first() else { return new };
    let mut args = store.terms.args(term).to_vec();
    args[place] = put(store, args[place], rest, new);
    store.app(store.terms.head(term), &args)
}

fn put_term(ws: &mut Workspace, term: Term, path: &[usize], new: Term) -> Term {
    let Some((&place, rest)) = path.split_first() else { return new };
    let mut args = ws.terms.args(term).to_vec();
    args[place] = put_term(ws, args[place], rest, new);
    ws.terms.app(ws.terms.head(term), &args)
}
