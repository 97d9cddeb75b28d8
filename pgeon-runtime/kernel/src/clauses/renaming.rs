//! Clauses that are earlier ones under other labels.

use super::proof::Proof;
use super::steps::StepId;
use super::uses::Use;
use super::witnesses::Witnesses;
use crate::analysis::labels::Spine;
use crate::rules::Checker;
use crate::terms::{Branch, Store};
use crate::verdict::{Judged, reject, require};
use pgeon_core::deep;
use pgeon_core::term::{Sort, Term};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Renaming<'c> {
    /// The first renaming of a proof says which type the labels have.
    labels: Option<Labels<'c>>,
    /// How many of the proof's rules are known to treat all labels alike.
    uniform_rules: usize,
}

struct Labels<'c> {
    spine: Spine<'c>,
    /// The terms that are known to have no label inside.
    unlabelled: FxHashSet<Term>,
}

impl<'c> Renaming<'c> {
    /// `rename STEP | EARLIER | PAIRS`: the step's `own` premises close a branch, as they do under other labels.
    ///
    /// This is the substitution lemma of labelled calculi. Every rule so far treats all labels alike, so renaming the
    /// labels throughout the earlier step's derivation gives a derivation again. The earlier step may mention no
    /// witness: the step that introduced it holds of that label alone.
    pub fn rename(&mut self, proof: &mut Proof<'_, 'c>, earlier: StepId, pairs: &[Term], own: &[Term]) -> Judged<()> {
        let checker = &mut *proof.checker;
        let closed = proof.steps.closed_by(earlier)?;
        let first = *pairs.first().ok_or("the step renames nothing")?;
        let labels = match &mut self.labels {
            Some(labels) => labels,
            None => self.labels.insert(Labels::new(checker, checker.store.terms.sort(first))?),
        };
        let store = &mut checker.store;
        let is_label = |&term: &Term| store.terms.sort(term) == labels.spine.sort && store.is_constant(term);
        let are_pairs_of_labels = pairs.len().is_multiple_of(2) && pairs.iter().all(is_label);
        require(are_pairs_of_labels, "only constants of one type can be renamed")?;

        for rule in &proof.rules[self.uniform_rules..] {
            if let Err(objection) = labels.spine.check_uniform(rule) {
                return reject(format!("the rule `{}` {objection}", rule.name));
            }
        }
        self.uniform_rules = proof.rules.len();

        let names = pairs.chunks(2).map(|pair| (pair[0], pair[1])).collect();
        let mut pass = Pass { labels, witnesses: &proof.witnesses, names, done: FxHashMap::default() };
        let branch = Branch::new(store.calculus, own);
        for &formula in closed {
            let renamed = pass.rename(store, formula)?;
            require(branch.contains(renamed), "the premises are not those of the earlier step under the new labels")?;
        }

        proof.witnesses.has_transfers = true;
        if !proof.uses.add(own, Use::Needs) {
            checker.trust.monotone(store.calculus)?;
        }
        Ok(())
    }
}

impl<'c> Labels<'c> {
    /// The calculus says which types are labels: those that a rule makes new terms of, and that stand inside formulas.
    /// The test that a rule treats all labels alike looks only at arguments, and so would miss a whole formula.
    ///
    /// A calculus with eventualities makes no terms. So no lemma is renamed that rests on the hypothesis of an
    /// induction, which holds of its own formulas alone.
    fn new(checker: &Checker<'c>, sort: Sort) -> Judged<Self> {
        let calculus = checker.store.calculus;
        let are_labels = sort != calculus.signature.main && checker.rulebook.invents(sort);
        require(are_labels, "only labels can be renamed, and no rule makes labels of this type")?;
        let spine = Spine::new(calculus, sort);
        require(calculus.rewrites.iter().all(|rewrite| spine.is_blind(rewrite)), "a rewrite rule looks at labels")?;
        Ok(Labels { spine, unlabelled: FxHashSet::default() })
    }

    /// Checks a part of a formula that is off the spine.
    fn check_absent(&mut self, store: &Store, term: Term) -> Judged<()> {
        for part in store.terms.subterms(&[term], |part| !self.unlabelled.contains(&part)) {
            require(store.terms.sort(part) != self.spine.sort, "a label stands where no rule expects one")?;
            self.unlabelled.insert(part);
        }
        Ok(())
    }
}

/// The renaming of one step.
struct Pass<'a, 'c> {
    labels: &'a mut Labels<'c>,
    witnesses: &'a Witnesses<'c>,
    /// The new label for each old one.
    names: FxHashMap<Term, Term>,
    /// The terms that have been renamed, so that a part that is shared is visited once.
    done: FxHashMap<Term, Term>,
}

impl Pass<'_, '_> {
    fn rename(&mut self, store: &mut Store, term: Term) -> Judged<Term> {
        let head = store.terms.head(term);
        if store.terms.sort(term) == self.labels.spine.sort {
            let is_plain = store.terms.args(term).is_empty() && !self.witnesses.contains(head);
            require(is_plain, "the earlier step is about a witness")?;
            return Ok(self.names.get(&term).copied().unwrap_or(term));
        }
        if let Some(&known) = self.done.get(&term) {
            return Ok(known);
        }
        let mut args = store.terms.args(term).to_vec();
        for (place, arg) in args.iter_mut().enumerate() {
            if self.labels.spine.has(head, place) {
                *arg = deep(|| self.rename(store, *arg))?;
            } else {
                self.labels.check_absent(store, *arg)?;
            }
        }
        let renamed = store.terms.app(head, &args);
        self.done.insert(term, renamed);
        Ok(renamed)
    }
}
