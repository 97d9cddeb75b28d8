//! Immutable proof states, and the effect of one rule application on them.

use super::{Application, Instance};
use crate::branch::Workspace;
use pgeon_core::evidence::StepId;
use pgeon_core::rules::{Effect, Rest, RuleId};
use pgeon_core::term::Term;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use std::rc::Rc;

/// A premise-keeping rule with its premises and the values of its generators.
pub type Used = (RuleId, SmallVec<[Term; 4]>);

impl Instance {
    /// What the loop check remembers of an application, if the rule applies only once per branch.
    pub fn once_per_branch(&self, ws: &Workspace) -> Option<Used> {
        let rule = ws.rule(self.rule);
        (rule.in_context.unwrap_or(rule.effect) == Effect::Keep && !rule.invents() && !rule.enumerates())
            .then(|| (self.rule, self.premises.iter().chain(&self.values).copied().collect()))
    }
}

/// An open branch.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Branch {
    /// Oldest first.
    pub formulas: Vec<Term>,
    /// Sorted.
    pub used: Vec<Used>,
}

impl Branch {
    pub fn new(formulas: impl IntoIterator<Item = Term>, multiset: bool) -> Self {
        let mut seen = FxHashSet::default();
        let formulas = formulas.into_iter().filter(|&formula| multiset || seen.insert(formula)).collect();
        Branch { formulas, used: Vec::new() }
    }

    /// The branch with its formulas in an order that equal branches agree on.
    pub fn sorted(&self) -> Branch {
        let mut formulas = self.formulas.clone();
        formulas.sort_unstable();
        Branch { formulas, used: self.used.clone() }
    }

    fn same_formulas(&self, other: &Branch) -> bool {
        self.formulas.len() == other.formulas.len() && self.sorted().formulas == other.sorted().formulas
    }

    /// The branches that replace this one, or `None` if the loop check forbids the application.
    pub fn after(&self, ws: &mut Workspace, application: &Application, alone: bool) -> Option<Vec<Branch>> {
        let instance = &application.instance;
        let effect = ws.rule(instance.rule).effect;
        let multiset = ws.calculus.multiset;
        let mut used = self.used.clone();
        if let Some(entry) = instance.once_per_branch(ws) {
            used.insert(used.binary_search(&entry).err()?, entry);
        }
        let mut branches = Vec::new();
        for conclusions in &application.results {
            let added = conclusions.iter().map(|conclusion| conclusion.formula);
            let mut kept = if effect == Effect::Tree { Vec::new() } else { self.formulas.clone() };
            for premise in instance.premises.iter().filter(|_| effect == Effect::Replace) {
                // A premise that is also a conclusion keeps its age.
                let stays = !multiset && added.clone().any(|formula| formula == *premise);
                if let Some(place) = kept.iter().position(|formula| formula == premise && !stays) {
                    kept.remove(place);
                }
            }
            let mut branch = Branch::new(kept.into_iter().chain(added), multiset);
            if alone && branch.same_formulas(self) {
                return None;
            }
            let discards = effect == Effect::Tree && ws.rule(instance.rule).in_context.is_none() && {
                let lost = |premise: &Term| !branch.formulas.contains(premise);
                // A tail that unwraps a formula discards the wrapped one.
                let mut changed =
                    conclusions.iter().filter_map(|it| it.source.filter(|&source| alone && source != it.formula));
                application.discards
                    || !application.weakened.is_empty()
                    || instance.premises.iter().any(lost)
                    || changed.any(|source| lost(&source))
            };
            if !discards {
                branch.used = used.clone();
            }
            branches.push(branch);
        }
        Some(branches)
    }

    fn substituted(&self, ws: &mut Workspace, instance: &Instance, unifiers: &[usize]) -> Branch {
        let multiset = ws.calculus.multiset;
        let mut branch = Branch::new(self.formulas.iter().map(|&it| instance.substitute(ws, unifiers, it)), multiset);
        for (rule, terms) in &self.used {
            branch.used.push((*rule, terms.iter().map(|&it| instance.substitute(ws, unifiers, it)).collect()));
        }
        branch.used.sort();
        branch.used.dedup();
        branch
    }
}

/// The open branches of a tableau.
#[derive(Clone)]
pub struct State {
    pub branches: Vec<Rc<Branch>>,
    pub depth: usize,
    /// The step that led to it.
    pub last: Option<StepId>,
}

impl State {
    pub fn new(branch: Branch) -> Self {
        State { branches: vec![Rc::new(branch)], depth: 0, last: None }
    }

    pub fn formulas(&self) -> Vec<&[Term]> {
        self.branches.iter().map(|branch| branch.formulas.as_slice()).collect()
    }

    /// The state after an application, or `None` if the loop check forbids it.
    pub fn after(&self, ws: &mut Workspace, application: &Application) -> Option<State> {
        let instance = &application.instance;
        let rule = ws.rule(instance.rule);
        let local = rule.left.len() == 1 && rule.rest == Rest::Kept(Vec::new());
        let first = application.branches.first().map_or_else(Rc::default, |&number| self.branches[number].clone());
        let new = first.after(ws, application, local)?;
        let mut branches = Vec::new();
        for (_, other) in self.branches.iter().enumerate().filter(|(it, _)| !application.branches.contains(it)) {
            match &rule.rest {
                Rest::Kept(unifiers) if unifiers.is_empty() => branches.push(other.clone()),
                Rest::Kept(unifiers) => branches.push(Rc::new(other.substituted(ws, instance, unifiers))),
                Rest::Dropped | Rest::Forbidden => {}
            }
        }
        let place = application.branches.iter().min().map_or(0, |&place| place.min(branches.len()));
        branches.splice(place..place, new.into_iter().map(Rc::new));
        let same = |(new, old): (&Rc<Branch>, &Rc<Branch>)| new.same_formulas(old);
        if !local && branches.len() == self.branches.len() && branches.iter().zip(&self.branches).all(same) {
            return None;
        }
        ws.applied(instance.rule, &instance.premises);
        let last = Some(ws.recorder.apply(|| application.step(), self.last.as_slice()));
        Some(State { branches, depth: self.depth + 1, last })
    }
}
