//! A proof as a tableau: rules are applied to a list of open branches, until none is left.

use crate::certificate::{Declarations, Line, Reader};
use crate::rules::{Checker, Choices, Form, Instance, Novelty, Origins, check_skolem_dependencies, member_of};
use crate::terms::{Branch, Store, Unifier};
use crate::verdict::{Judged, require};
use pgeon_core::rules::{Effect, Rest, Rule};
use pgeon_core::term::Term;
use std::collections::VecDeque;

/// Every `apply` has lists of branches, premises and values. Those for tails and unifiers come after them.
const FIXED_LISTS: usize = 3;

/// What a stretch of steps closes.
#[derive(Clone, Copy, PartialEq)]
enum Goal {
    Lemma,
    Problem,
}

struct Tableau {
    goal: Goal,
    open: VecDeque<Branch>,
}

/// Checks the lemmas and then the tableau itself, starting at `line`. Returns the number of steps.
pub fn check<'t>(checker: &mut Checker, reader: &mut Reader<'t>, root: &[Term], mut line: Line<'t>) -> Judged<usize> {
    let mut lemmas: Vec<Branch> = Vec::new();
    let mut steps = 0;
    loop {
        let (goal, formulas) = if line.keyword == "lemma" && line.number(0)? as usize == lemmas.len() {
            (Goal::Lemma, reader.declared.formulas(&checker.store, line.list(1)?)?)
        } else {
            require(line.keyword == "tableau", "expected the next `lemma`, or `tableau`")?;
            (Goal::Problem, root.to_vec())
        };
        checker.generators.origins = Origins::starting_from(&checker.store, &formulas);
        let first = Branch::new(checker.store.calculus, &formulas);
        let mut tableau = Tableau { goal, open: VecDeque::from([first.clone()]) };
        loop {
            line = reader.next(&mut checker.store)?;
            match line.keyword {
                "apply" => tableau.apply(checker, &reader.declared, &line)?,
                "reuse" => tableau.reuse(&lemmas, &line)?,
                _ => break,
            }
            steps += 1;
        }
        tableau.qed()?;
        if goal == Goal::Problem {
            require(line.keyword == "qed", "expected `qed`")?;
            return Ok(steps);
        }
        lemmas.push(first);
    }
}

impl Tableau {
    /// `apply "rule" BRANCHES | PREMISES | VALUES | ...`: one application of a rule.
    ///
    /// This is the definition of a derivation, and needs no claim. The step says where the rule matches and what it
    /// chooses. The kernel checks that the branches have those formulas, and computes the new branches itself.
    fn apply(&mut self, checker: &mut Checker, declared: &Declarations, line: &Line) -> Judged<()> {
        let form = if line.lists.len() > FIXED_LISTS { Form::AsWritten } else { Form::WithoutContexts };
        let rule = checker.rulebook.find(&line.name, form, &mut checker.trust)?;
        require(self.goal == Goal::Problem || rule.is_local(), "a lemma can use only rules that concern one branch")?;
        let places = line.list(0)?;
        let mut matched = self.take_branches(rule, places)?;

        let premises = declared.terms(line.list(1)?)?;
        let values = declared.terms(line.list(2)?)?;
        let mut lists = Vec::new();
        for list in &line.lists[FIXED_LISTS..] {
            lists.push(declared.terms(list)?);
        }
        let listed: usize = rule.left.iter().map(|pattern| listed_among(rule, pattern.tails.len())).sum();
        let (shares, bindings) = lists.split_at(listed.min(lists.len()));
        let choices = Choices { premises: &premises, values: &values, bindings, novelty: Novelty::Unmentioned };

        let nothing = Branch::new(checker.store.calculus, &[]);
        let instance = checker.instance(rule, matched.first().unwrap_or(&nothing), &choices)?;
        let members = take_formulas(&mut checker.store, &instance, &mut matched, &premises, shares)?;
        self.update_others(&mut checker.store, &rule.rest, &instance.unifiers)?;
        let conclusions = checker.conclusions(instance, &members)?;
        check_skolem_dependencies(&checker.store, rule, &choices, &conclusions)?;

        let mut kept = matched.into_iter().next().unwrap_or(nothing);
        if rule.effect == Effect::Keep {
            kept.add_all(&premises);
        }
        let first_place = places.iter().min().map_or(0, |&place| place as usize);
        self.insert(first_place.min(self.open.len()), kept, &conclusions);
        Ok(())
    }

    /// `reuse N`: the first branch is that of a lemma.
    ///
    /// The lemma's steps closed a branch with just these formulas, and touched no other branch. So they could be
    /// repeated here, with other names for their new symbols.
    fn reuse(&mut self, lemmas: &[Branch], line: &Line) -> Judged<()> {
        let lemma = lemmas.get(line.number(0)? as usize).ok_or("that lemma is not proved yet")?;
        require(self.open.pop_front().as_ref() == Some(lemma), "the first branch is not the lemma's")
    }

    /// `qed`, or the end of a lemma. A tableau is closed when it has no open branch.
    fn qed(&self) -> Judged<()> {
        require(self.open.is_empty(), "a branch is left open")
    }

    /// Takes one branch for each of the rule's patterns out of the list, in the order of those.
    fn take_branches(&mut self, rule: &Rule, places: &[u32]) -> Judged<Vec<Branch>> {
        let mut ascending: Vec<usize> = places.iter().map(|&place| place as usize).collect();
        ascending.sort_unstable();
        ascending.dedup();
        let are_different = ascending.len() == places.len();
        let exist = ascending.iter().all(|&place| place < self.open.len());
        require(places.len() == rule.left.len() && are_different && exist, "there is no such branch")?;
        require(rule.rest != Rest::Forbidden || self.open.len() == places.len(), "the rule allows no other branches")?;

        let taken = places.iter().map(|&place| self.open[place as usize].take()).collect();
        for &place in ascending.iter().rev() {
            self.open.remove(place);
        }
        Ok(taken)
    }

    /// Does to the branches that the rule has not matched what the rule says.
    fn update_others(&mut self, store: &mut Store, rest: &Rest, unifiers: &[Unifier]) -> Judged<()> {
        match rest {
            Rest::Kept(numbers) if numbers.is_empty() => {}
            Rest::Kept(numbers) => {
                for branch in &mut self.open {
                    for formula in branch.take().formulas() {
                        branch.add(Unifier::apply_each(store, unifiers, numbers, formula)?);
                    }
                }
            }
            Rest::Dropped | Rest::Forbidden => self.open.clear(),
        }
        Ok(())
    }

    /// Puts one branch for each list of conclusions at a place in the list. Each also has the formulas that are `kept`.
    fn insert(&mut self, place: usize, kept: Branch, conclusions: &[Vec<Term>]) {
        let copies = std::iter::repeat_n(kept, conclusions.len());
        for (offset, (mut branch, formulas)) in copies.zip(conclusions).enumerate() {
            branch.add_all(formulas);
            self.open.insert(place + offset, branch);
        }
    }
}

/// The number of tails in a branch pattern whose formulas a step lists. The last tail takes what is left, and is not
/// listed. But with `each` or `@fold` the order of the members matters, and so a step lists them all.
fn listed_among(rule: &Rule, tails: usize) -> usize {
    if rule.is_wide() { tails } else { tails.saturating_sub(1) }
}

/// Takes the premises and the formulas of each tail off the matched branches, and returns the members of each tail.
/// `shares` has the formulas of those tails that the step lists.
fn take_formulas(
    store: &mut Store,
    instance: &Instance,
    matched: &mut [Branch],
    mut premises: &[Term],
    shares: &[Vec<Term>],
) -> Judged<Vec<Vec<Term>>> {
    let rule = instance.rule;
    let mut shares = shares.iter();
    let mut members_of_tails = Vec::new();
    for (pattern, branch) in rule.left.iter().zip(matched) {
        let (own, later) = premises.split_at(pattern.premises.len());
        branch.remove_all(own)?;
        premises = later;
        for (place, tail) in pattern.tails.iter().enumerate() {
            let formulas = if place < listed_among(rule, pattern.tails.len()) {
                shares.next().ok_or("a tail is missing")?.clone()
            } else {
                branch.formulas()
            };
            branch.remove_all(&formulas)?;
            let mut members = Vec::new();
            for formula in formulas {
                let member = member_of(store, tail, formula, &instance.assignment)?;
                members.push(member.ok_or("a formula does not fit its tail")?);
            }
            members_of_tails.push(members);
        }
        let may_leave_formulas = rule.effect != Effect::Tree;
        require(may_leave_formulas || branch.is_empty(), "the branch has more formulas than the rule's pattern")?;
    }
    Ok(members_of_tails)
}
