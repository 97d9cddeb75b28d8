//! A short and random search for clauses that close a branch. Jumps and inductions need such clauses, which steps
//! that are made up one by one would seldom give.

use crate::clauses::{Clauses, Step};
use crate::instances::Instance;
use pgeon_gen::calculus::{Item, Rule};
use pgeon_runtime::calculus::Effect;
use pgeon_runtime::term::{Kind, Term};

/// The rule instances that one search may still try.
pub struct Fuel(usize);

impl Fuel {
    pub fn full() -> Self {
        Fuel(12)
    }

    pub fn burn(&mut self) -> Option<()> {
        self.0 = self.0.checked_sub(1)?;
        Some(())
    }
}

/// Whether a rule starts new branches, as against one whose tails only stay where they are.
pub fn is_jump(rule: &Rule) -> bool {
    let keeps_all_tails = |items: &Vec<Item>| {
        let mut tails = rule.tails().into_iter().enumerate();
        tails.all(|(number, tail)| items.contains(&Item::Tail(number, Vec::new(), tail.pattern.clone())))
    };
    rule.effect == Effect::Tree && !rule.right.iter().all(keeps_all_tails)
}

impl Clauses<'_, '_> {
    /// The number of a step that closes a branch with these formulas, if one is found.
    pub fn refute(&mut self, formulas: &[Term]) -> Option<u32> {
        self.close(formulas, &mut Fuel::full())
    }

    fn close(&mut self, formulas: &[Term], fuel: &mut Fuel) -> Option<u32> {
        if let Some(lemma) = self.lemma_within(formulas) {
            return Some(lemma);
        }
        let mut instances = self.applicable(formulas);
        instances.sort_by_key(|instance| is_jump(instance.rule));
        for instance in instances {
            if !is_jump(instance.rule) && !self.adds_something(&instance, formulas) {
                continue;
            }
            fuel.burn()?;
            let is_eventuality = instance.rule.recurrence.is_some_and(|recurrence| recurrence.is_eventuality);
            let closing = if is_jump(instance.rule) {
                self.jump(&instance, fuel)
            } else if is_eventuality && !self.has_new_atom(&instance.premises) && self.language.rng.bool() {
                let others: Vec<Term> =
                    formulas.iter().copied().filter(|formula| *formula != instance.premises[0]).collect();
                self.induction(&instance, &others, fuel)
            } else if let Some(step) = self.rule(&instance) {
                return self.split(step, formulas, fuel);
            } else {
                None
            };
            if closing.is_some() {
                return closing;
            }
        }
        None
    }

    /// Where no step is found that closes the branch, another lemma is passed off as one.
    fn close_or_bluff(&mut self, formulas: &[Term], fuel: &mut Fuel) -> Option<u32> {
        self.close(formulas, fuel).or_else(|| self.any_lemma())
    }

    fn adds_something(&mut self, instance: &Instance, formulas: &[Term]) -> bool {
        let mut branches = instance.branches.iter();
        branches.all(|branch| self.language.normal_forms(branch).iter().any(|formula| !formulas.contains(formula)))
    }

    fn has_new_atom(&self, formulas: &[Term]) -> bool {
        self.language.parts(formulas).into_iter().any(|part| self.language.terms.kind(part) == Kind::New)
    }

    /// Closes the branch under each conclusion of a step, and derives that it closes.
    fn split(&mut self, step: u32, formulas: &[Term], fuel: &mut Fuel) -> Option<u32> {
        let conclusions = self.steps[step as usize].conclusions.clone();
        if conclusions.is_empty() {
            return Some(step);
        }
        let mut hints = vec![step];
        for conclusion in conclusions {
            let is_group = self.language.terms.kind(conclusion) == Kind::Group;
            let members = if is_group { self.language.terms.args(conclusion).to_vec() } else { vec![conclusion] };
            let mut branch = formulas.to_vec();
            branch.extend(members.iter().filter(|member| !formulas.contains(member)));
            let mut closing = self.close(&branch, fuel)?;
            if is_group {
                let mut earlier = vec![closing];
                for member in members {
                    earlier.push(self.part(conclusion, member)?);
                }
                closing = self.derive(&[formulas, &[conclusion]].concat(), earlier)?;
            }
            hints.push(closing);
        }
        self.derive(formulas, hints)
    }

    /// Derives that those of the formulas that the hints need close a branch.
    fn derive(&mut self, formulas: &[Term], hints: Vec<u32>) -> Option<u32> {
        let is_needed = |formula: &Term| hints.iter().any(|&hint| self.steps[hint as usize].premises.contains(formula));
        let premises = formulas.iter().copied().filter(is_needed).collect();
        self.offer(Step { keyword: "derive", premises, earlier: hints, ..Step::default() })
    }

    pub fn jump(&mut self, instance: &Instance, fuel: &mut Fuel) -> Option<u32> {
        let mut earlier = Vec::new();
        for branch in &instance.branches {
            let branch = self.language.normal_forms(branch);
            earlier.push(self.close_or_bluff(&branch, fuel)?);
        }
        let mut premises = instance.premises.clone();
        for (number, _) in instance.rule.carried() {
            premises.extend(&instance.tails[number]);
        }
        let rule = Some(instance.rule.name.clone());
        self.offer(Step {
            keyword: "jump",
            rule,
            premises,
            earlier,
            values: instance.generated.clone(),
            ..Step::default()
        })
    }

    /// Shows by induction that the premise of an instance closes a branch beside the invariant.
    pub fn induction(&mut self, instance: &Instance, invariant: &[Term], fuel: &mut Fuel) -> Option<u32> {
        let count = self.steps.len();
        let closing = self.try_induction(instance, invariant, fuel);
        // A hypothesis without its induction would cost the round all later steps.
        if closing.is_none() {
            self.take_back(count);
        }
        closing
    }

    fn try_induction(&mut self, instance: &Instance, invariant: &[Term], fuel: &mut Fuel) -> Option<u32> {
        let premise = instance.premises[0];
        let terms = &mut self.language.terms;
        let eventuality = (0..instance.rule.recurrence?.signs).fold(premise, |signed, _| terms.args(signed)[0]);
        let sort = terms.sort(eventuality);
        let mut atom = terms.fresh_symbol(sort, &[]);
        if self.language.one_in(8) {
            let known = self.known_formula();
            atom = self.language.part(&[invariant, &[known]].concat(), sort)?;
        }
        let sooner = self.language.replace(premise, eventuality, atom);
        let mut invariant = invariant.to_vec();
        // An atom that is defined through itself, and a hypothesis that has no case, must both be noticed.
        if self.language.one_in(6) {
            let formula = self.known_formula();
            let part = self.language.part(&[formula], sort)?;
            invariant.push(self.language.replace(formula, part, atom));
        }
        if self.language.one_in(6) {
            let premises = vec![self.known_formula(), sooner];
            self.offer(Step { keyword: "hypothesis", premises, ..Step::default() })?;
        }
        let invariant = &invariant[..];
        let premises = [invariant, &[sooner]].concat();
        let hypothesis = self.offer(Step { keyword: "hypothesis", premises, ..Step::default() })?;
        let mut cases = vec![hypothesis];
        for branch in &instance.branches {
            let changed: Vec<Term> =
                branch.iter().map(|&formula| self.language.replace(formula, eventuality, atom)).collect();
            let formulas = [invariant, &self.language.normal_forms(&changed)].concat();
            cases.push(self.close_or_bluff(&formulas, fuel)?);
        }
        let induction = self.offer(Step {
            keyword: "induction",
            rule: Some(instance.rule.name.clone()),
            premises: vec![premise],
            conclusions: vec![sooner],
            earlier: cases,
            ..Step::default()
        })?;
        self.derive(&[invariant, &[premise]].concat(), vec![induction, hypothesis])
    }
}
