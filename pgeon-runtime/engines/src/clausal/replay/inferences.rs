//! Makes each inference of a refutation again, on lemmas in place of clauses.

use super::lemmas::{Lemma, Replay};
use crate::branch::Workspace;
use crate::clausal::clause::{ClauseId, Epoch, Literal, Origin, Place};
use crate::clausal::rewrite::{Rewriter, Step};
use crate::clausal::store::{EQUALS, Store};
use crate::clausal::subsume::{Matcher, Subsumption};
use crate::clausal::translate::Translation;
use crate::clausal::unify::{Bank, Unifier};
use crate::schematic::Variables;
use pgeon_core::evidence::Refutation;
use pgeon_core::term::Term;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// The proof that ends in the empty clause. `translation` has the store of the search.
pub(in crate::clausal) fn replay(
    ws: &mut Workspace,
    translation: &mut Translation,
    variables: &mut Variables,
    rewriter: &Rewriter,
    empty_clause: ClauseId,
) -> Option<Refutation> {
    let ancestors = ancestors(&mut translation.store, rewriter, empty_clause);
    let mut replay =
        Replay { ws, translation, variables, lemmas: FxHashMap::default(), recorded: FxHashMap::default() };
    for clause in ancestors {
        let lemma = replay.lemma(rewriter, clause)?;
        let lemma = replay.without_trivial_literals(lemma)?;
        replay.lemmas.insert(clause, lemma);
    }
    let last = &replay.lemmas[&empty_clause];
    debug_assert!(last.literals.is_empty(), "the replay has ended in another clause than the search");
    Some(replay.ws.recorder.refutation(last.step?, &[]))
}

/// The clauses that one rests on, and itself. In their order each comes after its parents, and each witness before its
/// uses.
fn ancestors(store: &mut Store, rewriter: &Rewriter, last: ClauseId) -> BTreeSet<ClauseId> {
    let mut ancestors = BTreeSet::new();
    let mut stack = vec![last];
    while let Some(clause) = stack.pop() {
        if !ancestors.insert(clause) {
            continue;
        }
        let origin = store.origin(clause);
        debug_assert!(origin.parents().all(|parent| parent < clause));
        stack.extend(origin.parents());
        if let Origin::Rewriting(parent, epoch) = origin {
            for literal in store.literals(parent).to_vec() {
                stack.extend(rewriter.steps(store, literal.atom, epoch).iter().map(|step| step.by.clause));
            }
        }
    }
    ancestors
}

impl Replay<'_, '_> {
    /// The lemma of a clause whose parents have theirs.
    fn lemma(&mut self, rewriter: &Rewriter, clause: ClauseId) -> Option<Lemma> {
        let origin = self.store().origin(clause);
        // Making the conclusion again gives its variables the names that they have in the clause.
        let mut unifier = Unifier::default();
        if unifier.prepare(self.store(), origin) {
            unifier.conclusion(self.store(), origin)?;
        }
        match origin {
            Origin::Given(source) => self.given(source),
            Origin::Factoring(place, _) | Origin::Reflexivity(place) => {
                self.parent(&mut unifier, place.clause, Bank::First)
            }
            Origin::Resolution(one, other) => self.resolution(&mut unifier, one, other),
            Origin::Superposition { from, into, subterm } => self.superposition(&mut unifier, from, into, subterm),
            Origin::Cut { clause, by } => self.cut(clause, by),
            Origin::Rewriting(clause, epoch) => self.rewriting(rewriter, clause, epoch),
            Origin::Query => None,
        }
    }

    fn parent(&mut self, unifier: &mut Unifier, clause: ClauseId, bank: Bank) -> Option<Lemma> {
        self.instance(clause, |store, term| unifier.apply(store, term, bank))
    }

    fn resolution(&mut self, unifier: &mut Unifier, one: Place, other: Place) -> Option<Lemma> {
        let first = self.parent(unifier, one.clause, Bank::First)?;
        let second = self.parent(unifier, other.clause, Bank::Second)?;
        let pivot = unifier.apply_at(self.store(), one, Bank::First)?;
        self.resolve(&first, &second, pivot)
    }

    fn superposition(&mut self, unifier: &mut Unifier, from: Place, into: ClauseId, subterm: Term) -> Option<Lemma> {
        let side = self.parent(unifier, from.clause, Bank::First)?;
        let main = self.parent(unifier, into, Bank::Second)?;
        let [left, right] = self.store().directed(from)?;
        let mut atoms = Vec::new();
        for literal in &self.lemmas.get(&into)?.literals {
            atoms.push(unifier.replace(&mut self.translation.store, literal.atom, subterm, right)?);
        }
        let left = unifier.apply(self.store(), left, Bank::First)?;
        let right = unifier.apply(self.store(), right, Bank::First)?;
        self.rewrite(&main, &atoms, &side, [left, right])
    }

    fn cut(&mut self, clause: ClauseId, by: ClauseId) -> Option<Lemma> {
        let mut matcher = Matcher::default();
        let Subsumption::Cut(place) = matcher.subsumes(self.store(), by, clause)? else { return None };
        let side = self.instance(by, |store, term| matcher.apply(store, term))?;
        let main = self.lemmas.get(&clause)?.clone();
        let pivot = self.store().literals(clause)[place];
        self.resolve(&main, &side, pivot)
    }

    fn rewriting(&mut self, rewriter: &Rewriter, clause: ClauseId, epoch: Epoch) -> Option<Lemma> {
        let mut lemma = self.lemmas.get(&clause)?.clone();
        for Literal { mut atom, .. } in lemma.literals.clone() {
            for step in rewriter.steps(self.store(), atom, epoch) {
                lemma = self.rewrite_step(&lemma, atom, &step)?;
                atom = step.result;
            }
        }
        Some(lemma)
    }

    /// A lemma after one step on one of its atoms.
    fn rewrite_step(&mut self, main: &Lemma, atom: Term, step: &Step) -> Option<Lemma> {
        let after_step = |literal: &Literal| if literal.atom == atom { step.result } else { literal.atom };
        let atoms: Vec<Term> = main.literals.iter().map(after_step).collect();
        let mut matcher = Matcher::default();
        let sides = self.store().directed(step.by)?;
        let contractum = matcher.rewrite(self.store(), sides, step.redex)?;
        let side = self.instance(step.by.clause, |store, term| matcher.apply(store, term))?;
        self.rewrite(main, &atoms, &side, [step.redex, contractum])
    }

    /// Chains a lemma that has `pivot` with one that has its negation.
    fn resolve(&mut self, one: &Lemma, other: &Lemma, pivot: Literal) -> Option<Lemma> {
        let Some([left, right]) = self.store().sides(pivot.atom) else {
            let of_one = one.literals.iter().filter(|&&literal| literal != pivot);
            let of_other = other.literals.iter().filter(|&&literal| literal != pivot.negated());
            return self.derive(of_one.chain(of_other).copied().collect(), &[one, other], &[]);
        };
        // An equation turns its negation, either way round, into `t ≠ t`.
        let (side, main) = if pivot.is_positive { (one, other) } else { (other, one) };
        let forms = [pivot.atom, self.store().mirrored(pivot.atom)];
        let trivial = self.store().app(EQUALS, &[right, right]);
        let rewritten = |literal: &Literal| {
            if !literal.is_positive && forms.contains(&literal.atom) { trivial } else { literal.atom }
        };
        let atoms: Vec<Term> = main.literals.iter().map(rewritten).collect();
        self.rewrite(main, &atoms, side, [left, right])
    }
}
