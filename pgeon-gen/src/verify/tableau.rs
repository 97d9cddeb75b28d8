//! Replays rule applications on a list of open branches, until none is left.

use super::generators::{Origins, check_skolem_dependencies};
use super::interpret::{Branch, Choices, Interpreter};
use super::read::{Line, Reader};
use super::{Judged, require};
use crate::calculus::Rest;
use pgeon_runtime::calculus::Effect;
use pgeon_runtime::term::Term;
use std::collections::VecDeque;

/// Checks the lemmas and then the tableau itself, starting at `line`. Returns the number of steps.
pub(super) fn check<'t>(
    interpreter: &mut Interpreter,
    reader: &mut Reader<'t>,
    root: &[Term],
    mut line: Line<'t>,
) -> Judged<usize> {
    let (mut lemmas, mut steps): (Vec<Branch>, usize) = (Vec::new(), 0);
    loop {
        let is_lemma = line.keyword == "lemma";
        require(
            is_lemma && line.number(0)? as usize == lemmas.len() || line.keyword == "tableau",
            "expected the next `lemma`, or `tableau`",
        )?;
        let formulas = if is_lemma { reader.formulas(interpreter, line.list(1)?)? } else { root.to_vec() };
        interpreter.origins = Origins::starting_from(&interpreter.terms, &formulas);
        let mut state = VecDeque::from([interpreter.branch(&formulas)]);
        loop {
            line = reader.next(interpreter)?;
            match line.keyword {
                "apply" => apply(interpreter, reader, &mut state, &line, is_lemma)?,
                "reuse" => {
                    let lemma = lemmas.get(line.number(0)? as usize).ok_or("that lemma is not proved yet")?;
                    require(state.pop_front().as_ref() == Some(lemma), "the first branch is not the lemma's")?;
                }
                _ => break,
            }
            steps += 1;
        }
        require(state.is_empty(), "a branch is left open")?;
        if !is_lemma {
            return require(line.keyword == "qed", "expected `qed`").map(|()| steps);
        }
        lemmas.push(interpreter.branch(&formulas));
    }
}

fn remove(branch: &mut Branch, formula: Term) -> Judged<()> {
    match branch.remove(&formula).ok_or("a formula that the step uses is not on the branch")? {
        1 => {}
        copies => drop(branch.insert(formula, copies - 1)),
    }
    Ok(())
}

fn apply(
    interpreter: &mut Interpreter,
    reader: &Reader,
    state: &mut VecDeque<Branch>,
    line: &Line,
    in_lemma: bool,
) -> Judged<()> {
    let rule = &*interpreter.trust.rule(&line.name, line.lists.len() > 3)?;
    require(!in_lemma || rule.is_local(), "a lemma can use only rules that concern one branch")?;
    let places: Vec<usize> = line.list(0)?.iter().map(|&place| place as usize).collect();
    let mut sorted = places.clone();
    sorted.sort_unstable();
    sorted.dedup();
    require(
        sorted.len() == rule.left.len() && places.len() == sorted.len() && sorted.iter().all(|&it| it < state.len()),
        "there is no such branch",
    )?;
    require(rule.rest != Rest::Forbidden || state.len() == places.len(), "the rule allows no other branches")?;
    let mut matched: Vec<Branch> = places.iter().map(|&place| std::mem::take(&mut state[place])).collect();
    sorted.iter().rev().for_each(|&place| drop(state.remove(place)));
    let (premises, values) = (reader.terms(line.list(1)?)?, reader.terms(line.list(2)?)?);
    let mut lists = line.lists[3..].iter().map(|list| reader.terms(list)).collect::<Judged<VecDeque<_>>>()?;
    let listed: usize = rule.left.iter().map(|it| it.tails.len().saturating_sub(usize::from(!rule.is_wide()))).sum();
    let choices = Choices { values, bindings: lists.split_off(listed.min(lists.len())).into(), repeated: false };
    let mut env = interpreter.premises(rule, &premises)?;
    let unifiers =
        interpreter.conditions(rule, &mut env, &premises, matched.first().unwrap_or(&Branch::default()), &choices)?;
    let (mut unplaced, mut tails) = (premises.iter(), Vec::new());
    for (pattern, branch) in rule.left.iter().zip(&mut matched) {
        unplaced.by_ref().take(pattern.premises.len()).try_for_each(|&premise| remove(branch, premise))?;
        for (place, tail) in pattern.tails.iter().enumerate() {
            let left = || branch.iter().flat_map(|(&formula, &copies)| vec![formula; copies]).collect();
            let formulas: Vec<Term> = if place + 1 == pattern.tails.len() && !rule.is_wide() {
                left()
            } else {
                lists.pop_front().ok_or("a tail is missing")?
            };
            formulas.iter().try_for_each(|&formula| remove(branch, formula))?;
            let members =
                formulas.iter().map(|&formula| interpreter.take(tail, formula, &env)).collect::<Option<Vec<Term>>>();
            tails.push(members.ok_or("a formula does not fit its tail")?);
        }
        require(
            rule.effect != Effect::Tree || branch.is_empty(),
            "the branch has more formulas than the rule's pattern",
        )?;
    }
    match &rule.rest {
        Rest::Kept(numbers) if numbers.is_empty() => {}
        Rest::Kept(numbers) => {
            for branch in state.iter_mut() {
                let formulas: Vec<Term> = branch
                    .iter()
                    .flat_map(|(&it, &copies)| vec![interpreter.apply(it, &unifiers, numbers); copies])
                    .collect();
                *branch = interpreter.branch(&formulas);
            }
        }
        Rest::Dropped | Rest::Forbidden => state.clear(),
    }
    let mut kept = matched.into_iter().next().unwrap_or_default();
    premises.iter().filter(|_| rule.effect == Effect::Keep).for_each(|&premise| interpreter.add(&mut kept, premise));
    let place = sorted.first().map_or(0, |&place| place.min(state.len()));
    let branches = interpreter.conclusions(rule, &mut env, &tails, &unifiers)?;
    check_skolem_dependencies(&interpreter.terms, rule, &premises, &choices.values, &branches)?;
    for (number, formulas) in branches.into_iter().enumerate().rev() {
        let mut branch = if number == 0 { std::mem::take(&mut kept) } else { kept.clone() };
        formulas.into_iter().for_each(|formula| interpreter.add(&mut branch, formula));
        state.insert(place, branch);
    }
    Ok(())
}
