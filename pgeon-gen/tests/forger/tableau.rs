//! Forges a tableau. It keeps its own list of the open branches, to know what to offer next.

use crate::counts::Counts;
use crate::draft::Draft;
use crate::instances::{Instance, Source};
use crate::language::Language;
use crate::refuter::Fuel;
use pgeon_gen::calculus::Rest;
use pgeon_runtime::calculus::Effect;
use pgeon_runtime::term::Term;

/// One in this many lists of a step is damaged.
const DAMAGED_LISTS: u32 = 30;

struct Tableau<'a, 's> {
    language: &'a mut Language<'s>,
    counts: &'a mut Counts,
    draft: Draft<'a>,
    root: Vec<Term>,
    open: Vec<Vec<Term>>,
}

/// A whole proof that the checker accepts, if one is found.
pub fn forge<'a>(language: &'a mut Language, mut draft: Draft<'a>, counts: &'a mut Counts) -> Option<String> {
    let root = language.normal_forms(&draft.problem.formulas);
    draft.start(&language.terms, &root);
    let mut tableau = Tableau { language, counts, draft, root, open: Vec::new() };
    let has_lemma = tableau.language.one_in(3) && tableau.lemma();
    tableau.draft.line("tableau", None, &[]);
    let is_reused = has_lemma && tableau.offer("reuse", None, &[vec![0]]);
    if !is_reused {
        tableau.close(tableau.root.clone());
    }
    tableau.draft.verdict().ok()?;
    tableau.counts.proofs += 1;
    Some(tableau.draft.finished())
}

impl Tableau<'_, '_> {
    fn offer(&mut self, keyword: &'static str, name: Option<&str>, lists: &[Vec<u32>]) -> bool {
        let mut draft = self.draft.clone();
        draft.line(keyword, name, lists);
        let is_accepted = draft.is_accepted_so_far();
        self.counts.note(keyword, is_accepted);
        if is_accepted {
            self.draft = draft;
        }
        is_accepted
    }

    /// Tries to prove a lemma about the problem's branch, or about one with a formula more. Says whether it did.
    fn lemma(&mut self) -> bool {
        let before = self.draft.clone();
        let mut formulas = self.root.clone();
        if self.language.one_in(3) {
            let more = self.language.near_contradiction();
            formulas.extend(self.language.normal_forms(&more));
        }
        let numbers = self.draft.terms(&self.language.terms, &formulas);
        let is_proved = self.offer("lemma", None, &[vec![0], numbers]) && self.close(formulas);
        if !is_proved {
            self.draft = before;
        }
        is_proved
    }

    /// Applies rules until no branch is left, or no fuel. Says whether all have closed.
    fn close(&mut self, formulas: Vec<Term>) -> bool {
        self.open = vec![as_set(formulas)];
        let mut fuel = Fuel::full();
        while !self.open.is_empty() {
            let place = if self.language.one_in(4) { self.language.rng.usize(..self.open.len()) } else { 0 };
            let source =
                Source { formulas: &self.open[place], may_invent: false, root: &self.root, is_schematic: false };
            let mut instances = self.language.applicable(source);
            instances.sort_by_key(|instance| (!instance.branches.is_empty(), instance.rule.effect != Effect::Replace));
            let Some(instance) = instances.first() else { return false };
            if fuel.burn().is_none() {
                return false;
            }
            if self.apply(instance, place) {
                self.advance(instance, place);
            }
        }
        true
    }

    fn apply(&mut self, instance: &Instance, place: usize) -> bool {
        let mut lists = vec![instance.premises.clone(), instance.generated.clone()];
        let unlisted = usize::from(!instance.rule.is_wide());
        // A rule whose tails are contexts may leave them out.
        if !self.language.one_in(4) {
            lists.extend(instance.tails.iter().take(instance.tails.len().saturating_sub(unlisted)).cloned());
        }
        for unifier in &instance.unifiers {
            lists.push(unifier.bindings().iter().flat_map(|&(variable, value)| [variable, value]).collect());
        }
        let before = self.draft.clone();
        let mut numbers = vec![vec![place as u32]];
        for mut list in lists {
            if self.language.one_in(DAMAGED_LISTS)
                && let Some(last) = list.pop()
            {
                list.push(self.language.term(self.language.terms.sort(last), &[], 1));
            }
            numbers.push(self.draft.terms(&self.language.terms, &list));
        }
        let is_accepted = self.offer("apply", Some(&instance.rule.name), &numbers);
        if !is_accepted {
            self.draft = before;
        }
        is_accepted
    }

    /// Does to the list of open branches what the checker should have done to its own.
    fn advance(&mut self, instance: &Instance, place: usize) {
        let mut kept = self.open.remove(place);
        match instance.rule.effect {
            Effect::Tree => kept.clear(),
            Effect::Replace => kept.retain(|formula| !instance.premises.contains(formula)),
            _ => {}
        }
        if let Rest::Kept(numbers) = &instance.rule.rest {
            for &number in numbers {
                for branch in &mut self.open {
                    let unifier = &instance.unifiers[number];
                    *branch = as_set(
                        branch.iter().map(|&formula| unifier.apply(&mut self.language.terms, formula)).collect(),
                    );
                }
            }
        }
        for branch in instance.branches.iter().rev() {
            let formulas = [kept.clone(), self.language.normal_forms(branch)].concat();
            self.open.insert(place, as_set(formulas));
        }
    }
}

fn as_set(mut formulas: Vec<Term>) -> Vec<Term> {
    formulas.sort_unstable();
    formulas.dedup();
    formulas
}
