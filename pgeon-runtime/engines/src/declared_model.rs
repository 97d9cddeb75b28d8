//! The countermodel that a spec's `model` declarations read off open branches.

use crate::branch::{Joined, join_list};
use crate::program::{Env, Program, Rule};
use pgeon_core::calculus::{Calculus, Reading};
use pgeon_core::evidence::{Kripke, OpenBranch, World};
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::rules::RuleId;
use pgeon_core::term::{Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

/// The model that the spec's readings give.
pub fn read(
    program: &Program,
    terms: &mut Terms,
    branches: &[OpenBranch],
    budget: &mut Budget,
) -> Result<Kripke, Stop> {
    let worlds = (0..branches.len()).map(|branch| World { branch, label: None, facts: Vec::new() }).collect();
    let mut model = Kripke { worlds, frame: program.calculus().frame.clone(), ..Kripke::default() };
    let mut labelled = FxHashMap::default();
    for (number, branch) in branches.iter().enumerate() {
        for edge in &branch.edges {
            model.edges.push((number, edge.target, edge.premises.first().copied()));
        }
        for (reading, rule) in &program.readings {
            for env in matches(terms, rule, &branch.formulas, budget)? {
                // The conclusions are the fact, if there is one, and then the labels.
                let conclusions = rule.formulas.iter().flatten();
                let built: Vec<Term> = conclusions.filter_map(|formula| formula.build(terms, &env)).collect();
                let mut built = built.into_iter();
                let fact = if matches!(reading, Reading::Holds(_)) { built.next() } else { None };
                let mut world = |has_label: bool| {
                    let label = if has_label { built.next() } else { None };
                    if label.is_none() {
                        return number;
                    }
                    *labelled.entry((number, label)).or_insert_with(|| {
                        model.worlds.push(World { branch: number, label, facts: Vec::new() });
                        model.worlds.len() - 1
                    })
                };
                match *reading {
                    Reading::Edge(from, to) => model.edges.push((world(from), world(to), None)),
                    Reading::Holds(at) => {
                        let at = world(at);
                        model.worlds[at].facts.extend(fact);
                    }
                }
            }
        }
    }
    let mut seen = FxHashSet::default();
    model.edges.retain(|&edge| seen.insert(edge));
    for world in &mut model.worlds {
        world.facts.sort_unstable();
        world.facts.dedup();
    }
    Ok(model)
}

/// Where every formula has a label, the branch is no world, and the problem's label is the first.
pub fn root_at_label(model: &mut Kripke, calculus: &Calculus, terms: &Terms, root: &[Term]) {
    let is_labelled = |reading: &Reading| matches!(reading, Reading::Holds(true) | Reading::Edge(true, true));
    let has_branches = model.worlds.iter().any(|world| world.branch > 0);
    if has_branches || !calculus.readings.iter().all(|(reading, _)| is_labelled(reading)) {
        return;
    }
    let labels = || model.worlds.iter().flat_map(|world| world.label);
    let is_label = |&term: &Term| labels().any(|label| terms.sort(label) == terms.sort(term));
    let label = terms.subterms(root, |_| true).into_iter().find(is_label);
    match model.worlds.iter().position(|world| world.label == label) {
        None | Some(0) => model.worlds[0].label = label,
        Some(first) => {
            model.worlds[0] = model.worlds.remove(first);
            for world in model.edges.iter_mut().flat_map(|(from, to, _)| [from, to]) {
                if *world == first {
                    *world = 0;
                } else if *world > first {
                    *world -= 1;
                }
            }
        }
    }
}

/// The matches of a reading's premises with different formulas that meet its conditions.
fn matches(terms: &mut Terms, rule: &Rule, formulas: &[Term], budget: &mut Budget) -> Result<Vec<Env>, Stop> {
    // A reading is no rule of the calculus, and its number is not looked at.
    let start = Joined::new(RuleId(0), rule.premises().len(), rule.env());
    let fits =
        |&formula: &Term| rule.premises().iter().any(|premise| premise.extend(terms, formula, &start.env).is_some());
    let candidates: Vec<Term> = formulas.iter().copied().filter(fits).collect();
    let mut envs = Vec::new();
    for mut joined in join_list(terms, budget, rule.premises(), &candidates, start)? {
        if rule.clauses.iter().all(|clause| rule.meets(terms, clause, &mut joined.env)) {
            envs.push(joined.env);
        }
    }
    Ok(envs)
}
