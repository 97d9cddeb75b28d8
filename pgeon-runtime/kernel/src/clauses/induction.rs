//! Inductions on eventualities. An eventuality such as `F A` is the least fixpoint of its rule, `F A ==> A | X F A`.

use super::proof::Proof;
use super::steps::{Step, StepId};
use crate::certificate::Line;
use crate::rules::{Checker, Choices, Novelty};
use crate::terms::{Branch, Replacement, Store};
use crate::verdict::{Judged, reject, require};
use pgeon_core::rules::Rule;
use pgeon_core::term::{Kind, Sym, Term, Terms};
use rustc_hash::FxHashMap;

/// The atoms that a proof defines.
#[derive(Default)]
pub struct Inductions {
    definitions: FxHashMap<Sym, Definition>,
}

#[derive(Default)]
struct Definition {
    /// They are in ascending order.
    hypotheses: Vec<StepId>,
    /// The new symbols in the other premises of those.
    mentions: Vec<Sym>,
    /// An induction has gone through the hypotheses, so there can be no more.
    is_complete: bool,
}

impl Inductions {
    /// `hypothesis STEP`: the new atom in the last premise closes a branch together with the other premises.
    ///
    /// The atom is defined to hold at just those worlds where no hypothesis has all its other premises true. So each
    /// hypothesis is true by definition. [`Inductions::finish`] checks that the definitions are not circular.
    pub fn hypothesis(&mut self, proof: &mut Proof, premises: &[Term]) -> Judged<()> {
        let store = &proof.checker.store;
        let terms = &store.terms;
        let (&last, others) = premises.split_last().ok_or("a hypothesis needs a premise")?;
        let definition = self.definitions.entry(terms.head(new_atom(terms, last)?)).or_default();
        require(!definition.is_complete, "a hypothesis comes after its induction")?;
        definition.hypotheses.push(proof.steps.next_id());
        for part in store.parts(others) {
            if terms.kind(part) == Kind::New {
                definition.mentions.push(terms.head(part));
            }
        }
        proof.witnesses.has_transfers = true;
        Ok(())
    }

    /// `induction "name" STEP | CASES`: an eventuality implies a defined atom.
    ///
    /// This is Park induction. Put the atom in the place of the eventuality on the right side of the rule. If each
    /// branch then closes beside the other premises of each hypothesis, each branch implies the atom, by its
    /// definition. So the atom is a prefixed point of the rule. The author claims that the eventuality is the least
    /// one.
    ///
    /// `CASES` has each hypothesis, and after it one step for each branch of the rule.
    pub fn induction(&mut self, proof: &mut Proof, line: &Line, step: &Step) -> Judged<()> {
        let rule = proof.rule_of(line, step, &[])?;
        let checker = &mut *proof.checker;
        let cases = StepId::all(line.list(3)?);
        let eventuality = step.premises[0];
        let conclusion = step.conclusions[0];
        let branches = unfold(checker, rule, eventuality, conclusion)?;

        let store = &mut checker.store;
        let atom = store.terms.head(new_atom(&store.terms, conclusion)?);
        let definition = self.definitions.get_mut(&atom).ok_or("the atom has no hypothesis")?;
        let cases = cases.chunks_exact(1 + branches.len());
        let mut listed: Vec<StepId> = cases.clone().map(|case| case[0]).collect();
        listed.sort_unstable();
        require(listed == definition.hypotheses, "the induction does not have one case for each hypothesis")?;
        definition.is_complete = true;

        for case in cases {
            let hypothesis = proof.steps.closed_by(case[0])?;
            let invariant = hypothesis.strip_suffix(&[conclusion]).ok_or("a hypothesis is about another formula")?;
            for (formulas, &lemma) in branches.iter().zip(&case[1..]) {
                store.spend(invariant.len() + formulas.len())?;
                let mut branch = Branch::new(store.calculus, invariant);
                branch.add_all(formulas);
                if !branch.contains_all(proof.steps.closed_by(lemma)?) {
                    return reject(format!("step {} does not close its case of the induction", lemma.0));
                }
            }
        }
        checker.trust.claim(&format!("eventuality({})", rule.name));
        proof.witnesses.has_transfers = true;
        Ok(())
    }

    /// Each atom must have had its induction, and the atoms must have an order in which each mentions only earlier
    /// ones.
    pub fn finish(self, store: &mut Store) -> Judged<()> {
        let mut unfounded = self.definitions;
        require(unfounded.values().all(|definition| definition.is_complete), "a hypothesis has no induction")?;
        while !unfounded.is_empty() {
            let mut founded = Vec::new();
            for (&atom, definition) in &unfounded {
                store.spend(1 + definition.mentions.len())?;
                if !definition.mentions.iter().any(|sym| unfounded.contains_key(sym)) {
                    founded.push(atom);
                }
            }
            require(!founded.is_empty(), "the hypotheses of an atom mention that atom")?;
            for atom in founded {
                unfounded.remove(&atom);
            }
        }
        Ok(())
    }
}

/// The new atom under a formula's signs, which are symbols with one argument.
fn new_atom(terms: &Terms, mut formula: Term) -> Judged<Term> {
    while terms.kind(formula) != Kind::New {
        let &[inside] = terms.args(formula) else { return reject("an induction needs a new atom") };
        formula = inside;
    }
    Ok(formula)
}

/// The branches that the rule makes of the eventuality, with the atom of `goal` wherever the eventuality comes back.
fn unfold<'c>(checker: &mut Checker<'c>, rule: &'c Rule, eventuality: Term, goal: Term) -> Judged<Vec<Vec<Term>>> {
    let recurrence = rule.recurrence.filter(|recurrence| recurrence.is_eventuality);
    let recurrence = recurrence.ok_or("the rule is not claimed to be an eventuality's")?;
    let choices = Choices { premises: &[eventuality], values: &[], bindings: &[], novelty: Novelty::Unmentioned };
    let instance = checker.instance(rule, &Branch::new(checker.store.calculus, &[eventuality]), &choices)?;
    let store = &mut checker.store;
    let atom = new_atom(&store.terms, goal)?;
    let mut unsigned = eventuality;
    for _ in 0..recurrence.signs {
        unsigned = store.terms.args(unsigned)[0];
    }
    let mut replacement = Replacement::new(&store.terms, &[(unsigned, atom)]);
    require(replacement.apply(store, eventuality)? == goal, "the atom has other signs than the eventuality")?;

    // The atom goes in before rewriting, which could hide the eventuality or make another of it.
    let mut branches = instance.conclusions(store, &[])?;
    for formula in branches.iter_mut().flatten() {
        let replaced = replacement.apply(&mut checker.store, *formula)?;
        *formula = checker.normalize(replaced)?;
    }
    Ok(branches)
}
