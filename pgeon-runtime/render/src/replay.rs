//! Draws a proof that is a list of rule applications.

use super::picture::{Inference, Label, LineId, Outlet, Sketch};
use pgeon_core::calculus::Calculus;
use pgeon_core::evidence::{Derivation, Entry, Step};
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::rules::{Effect, Rest};
use pgeon_core::term::{Substitution, Term, Terms};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// An open branch: the outlet that it ends in, and the lines that hold each of its formulas.
#[derive(Clone, Default)]
struct Open {
    end: Option<(usize, usize)>,
    lines: FxHashMap<Term, Vec<LineId>>,
}

struct Replay<'a> {
    calculus: &'a Calculus,
    terms: &'a mut Terms,
    budget: &'a mut Budget,
    /// Formulas are shown under the final substitution.
    substitution: Substitution,
    sketch: Sketch,
}

/// The tableau that some rule applications make of the branch `root`.
pub fn sketch(
    calculus: &Calculus,
    terms: &mut Terms,
    root: &[Term],
    derivation: &Derivation,
    budget: &mut Budget,
) -> Result<Sketch, Stop> {
    let mut replay =
        Replay { calculus, terms, budget, substitution: Substitution::default(), sketch: Sketch::default() };
    replay.block(Label::Given, root, &derivation.main, derivation)?;
    for (number, lemma) in derivation.lemmas.iter().enumerate() {
        replay.block(Label::Lemma(number + 1), &lemma.formulas, &lemma.entries, derivation)?;
    }
    // In a multiset every formula counts, used or not.
    if !calculus.multiset {
        replay.sketch.prune();
    }
    Ok(replay.sketch)
}

impl Replay<'_> {
    fn put(&mut self, open: &mut Open, formula: Term, source: Option<LineId>) -> LineId {
        let formula = self.substitution.apply(self.terms, formula);
        let line = self.sketch.line(formula, source);
        open.lines.entry(formula).or_default().push(line);
        line
    }

    /// The line of a formula. In a multiset, taking it uses that copy up.
    fn find(&mut self, open: &mut Open, formula: Term, take: bool) -> Option<LineId> {
        let lines = open.lines.get_mut(&self.substitution.apply(self.terms, formula))?;
        if take && self.calculus.multiset { lines.pop() } else { lines.first().copied() }
    }

    fn block(
        &mut self,
        title: Label,
        formulas: &[Term],
        entries: &[Entry],
        derivation: &Derivation,
    ) -> Result<(), Stop> {
        for entry in entries {
            let Entry::Apply(step) = entry else { continue };
            step.unifiers.iter().flatten().for_each(|&(variable, value)| {
                // A substitution that a rule applied only in part may disagree with a later one.
                self.substitution.unify(self.terms, variable, value);
            });
        }
        let mut first = Open::default();
        let lines = formulas.iter().map(|&formula| self.put(&mut first, formula, None)).collect();
        first.end = Some((self.sketch.begin(title, lines), 0));
        let mut state = VecDeque::from([first]);
        for entry in entries {
            self.sketch.spend(self.budget, 1 + state.front().map_or(0, |open| open.lines.len() / 16))?;
            match entry {
                Entry::Apply(step) => self.apply(&mut state, step),
                Entry::Reuse(lemma) => {
                    let mut open = state.pop_front().unwrap_or_default();
                    let formulas = derivation.lemmas[*lemma].formulas.iter();
                    let premises = formulas.filter_map(|&formula| self.find(&mut open, formula, true)).collect();
                    self.end(&open, Label::Lemma(lemma + 1), premises);
                }
            }
        }
        Ok(())
    }

    fn end(&mut self, open: &Open, by: Label, premises: Vec<LineId>) {
        self.sketch.infer(open.end, Inference { by, premises, restarts: false, outlets: Vec::new() });
    }

    fn apply(&mut self, state: &mut VecDeque<Open>, step: &Step) {
        let rule = &self.calculus.rules[step.rule.0];
        let mut matched: Vec<Open> = step.branches.iter().map(|&place| std::mem::take(&mut state[place])).collect();
        let mut places = step.branches.clone();
        places.sort_unstable();
        places.iter().rev().for_each(|&place| drop(state.remove(place)));
        if !matches!(rule.rest, Rest::Kept(_)) {
            state.drain(..).for_each(|open| self.end(&open, Label::Rule(step.rule), Vec::new()));
        }
        let owners =
            rule.left.iter().enumerate().flat_map(|(number, pattern)| pattern.premises.iter().map(move |_| number));
        let cited = owners.zip(&step.premises).map(|(owner, &formula)| (owner, formula, rule.effect != Effect::Keep));
        let cited = cited.chain(step.required.iter().map(|&formula| (0, formula, false)));
        let premises =
            cited.filter_map(|(owner, formula, take)| self.find(matched.get_mut(owner)?, formula, take)).collect();
        let restarts = rule.effect == Effect::Tree && !step.weakens;
        let (mut outlets, mut results) = (Vec::new(), Vec::new());
        let end = matched.first().and_then(|open| open.end);
        for (number, conclusions) in step.results.iter().enumerate() {
            let mut open = match matched.first_mut().filter(|_| !restarts) {
                Some(open) if number + 1 == step.results.len() => std::mem::take(open),
                Some(open) => open.clone(),
                None => Open::default(),
            };
            let mut lines = Vec::new();
            for conclusion in conclusions {
                let source = conclusion
                    .source
                    .and_then(|source| matched.iter_mut().find_map(|open| self.find(open, source, false)));
                lines.push(self.put(&mut open, conclusion.formula, source));
            }
            outlets.push(Outlet { lines, next: None });
            open.end = Some((self.sketch.inferences.len(), number));
            results.push(open);
        }
        self.sketch.infer(end, Inference { by: Label::Rule(step.rule), premises, restarts, outlets });
        matched.iter().skip(1).for_each(|open| self.end(open, Label::Merged(step.rule), Vec::new()));
        let place = places.first().map_or(0, |&place| place.min(state.len()));
        results.into_iter().rev().for_each(|open| state.insert(place, open));
    }
}
