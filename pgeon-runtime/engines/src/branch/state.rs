//! Immutable proof states, and the effect of one rule application on them.

use super::application::Application;
use super::instance::{Instance, Used};
use super::workspace::Workspace;
use pgeon_core::evidence::{Conclusion, StepId};
use pgeon_core::rules::{Effect, Rest};
use pgeon_core::term::Term;
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// How much of a tableau a rule concerns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    /// It matches one branch, and leaves the others as they are.
    OneBranch,
    /// It matches several branches, or changes the others. The loop check then compares whole states.
    Tableau,
}

/// An open branch.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Branch {
    /// Its formulas, oldest first.
    pub formulas: Vec<Term>,
    /// The applications that may not be made on it again, in ascending order.
    pub(crate) used: Vec<Used>,
}

impl Branch {
    /// A branch to which no rule has been applied. Unless it is a multiset, it has each formula once.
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
    pub(crate) fn after(&self, ws: &Workspace, application: &Application, scope: Scope) -> Option<Vec<Branch>> {
        debug_assert!(self.used.is_sorted(), "the loop check searches the used applications by bisection");
        let mut used = self.used.clone();
        if let Some(entry) = application.instance.once_per_branch(ws) {
            let Err(place) = used.binary_search(&entry) else { return None };
            used.insert(place, entry);
        }
        let mut branches = Vec::new();
        for conclusions in &application.results {
            let kept = self.kept_by(ws, &application.instance, conclusions);
            let added = conclusions.iter().map(|conclusion| conclusion.formula);
            let mut branch = Branch::new(kept.into_iter().chain(added), ws.calculus.multiset);
            if scope == Scope::OneBranch && branch.same_formulas(self) {
                return None;
            }
            // A branch that has lost a formula may need an earlier application again, to get the formula back.
            if !branch.has_lost_a_formula(ws, application, conclusions, scope) {
                branch.used = used.clone();
            }
            branches.push(branch);
        }
        Some(branches)
    }

    /// The formulas that stay in their places when an instance adds these conclusions.
    fn kept_by(&self, ws: &Workspace, instance: &Instance, conclusions: &[Conclusion]) -> Vec<Term> {
        match ws.rule(instance.rule).effect {
            Effect::Tree => Vec::new(),
            Effect::Keep | Effect::Close => self.formulas.clone(),
            Effect::Replace => {
                let mut kept = self.formulas.clone();
                for &premise in &instance.premises {
                    // In a set, a premise that is also a conclusion keeps its age.
                    if !ws.calculus.multiset && conclusions.iter().any(|conclusion| conclusion.formula == premise) {
                        continue;
                    }
                    if let Some(place) = kept.iter().position(|&formula| formula == premise) {
                        kept.remove(place);
                    }
                }
                kept
            }
        }
    }

    /// Whether a tree rule, which has made this branch of these conclusions, has left out a formula of the old branch.
    fn has_lost_a_formula(
        &self,
        ws: &Workspace,
        application: &Application,
        conclusions: &[Conclusion],
        scope: Scope,
    ) -> bool {
        let rule = ws.rule(application.instance.rule);
        if rule.effect != Effect::Tree || rule.in_context.is_some() {
            return false;
        }
        let is_lost = |formula: Term| !self.formulas.contains(&formula);
        // A tail that unwraps a formula, as `□Γ` does on the way to `Γ`, discards the wrapped one.
        let has_lost_its_source = |conclusion: &Conclusion| {
            conclusion.source.is_some_and(|source| source != conclusion.formula && is_lost(source))
        };
        application.discards
            || !application.weakened.is_empty()
            || application.instance.premises.iter().copied().any(is_lost)
            || (scope == Scope::OneBranch && conclusions.iter().any(has_lost_its_source))
    }

    /// The branch under those substitutions of an instance that have these numbers.
    fn substituted(&self, ws: &mut Workspace, instance: &Instance, unifiers: &[usize]) -> Branch {
        let multiset = ws.calculus.multiset;
        let mut substitute = |&term: &Term| instance.substitute(ws, unifiers, term);
        let mut branch = Branch::new(self.formulas.iter().map(&mut substitute), multiset);
        for Used { rule, terms } in &self.used {
            branch.used.push(Used { rule: *rule, terms: terms.iter().map(&mut substitute).collect() });
        }
        branch.used.sort();
        branch.used.dedup();
        branch
    }
}

/// The open branches of a tableau.
#[derive(Clone)]
pub struct State {
    /// From left to right. A closed tableau has none.
    pub branches: Vec<Rc<Branch>>,
    /// The number of steps that led to it.
    pub depth: usize,
    /// The last of those steps.
    pub last: Option<StepId>,
}

impl State {
    /// The tableau that consists of this branch.
    pub fn new(branch: Branch) -> Self {
        State { branches: vec![Rc::new(branch)], depth: 0, last: None }
    }

    /// The formulas of each branch.
    pub fn formulas(&self) -> Vec<&[Term]> {
        self.branches.iter().map(|branch| branch.formulas.as_slice()).collect()
    }

    /// The state after an application, or `None` if the loop check forbids it.
    pub fn after(&self, ws: &mut Workspace, application: &Application) -> Option<State> {
        let instance = &application.instance;
        let rule = ws.rule(instance.rule);
        debug_assert_eq!(application.branches.len(), rule.left.len(), "each pattern matches one branch");
        let is_local = rule.left.len() == 1 && rule.rest == Rest::Kept(Vec::new());
        let scope = if is_local { Scope::OneBranch } else { Scope::Tableau };
        let new = match application.branches.first() {
            Some(&number) => self.branches[number].after(ws, application, scope)?,
            None => Branch::default().after(ws, application, scope)?,
        };

        // The new branches take the place of the leftmost that the rule matched.
        let mut branches = self.other_branches(ws, application);
        let leftmost = application.branches.iter().copied().min().unwrap_or(0);
        let place = leftmost.min(branches.len());
        branches.splice(place..place, new.into_iter().map(Rc::new));
        if scope == Scope::Tableau && self.same_formulas(&branches) {
            return None;
        }

        ws.applied(instance.rule, &instance.premises);
        let last = ws.recorder.apply(|| application.step(), self.last.as_slice());
        Some(State { branches, depth: self.depth + 1, last: Some(last) })
    }

    /// What an application makes of the branches that it did not match.
    fn other_branches(&self, ws: &mut Workspace, application: &Application) -> Vec<Rc<Branch>> {
        let Rest::Kept(unifiers) = &ws.rule(application.instance.rule).rest else { return Vec::new() };
        let mut others = Vec::new();
        for (number, branch) in self.branches.iter().enumerate() {
            if application.branches.contains(&number) {
                continue;
            }
            if unifiers.is_empty() {
                others.push(branch.clone());
            } else {
                others.push(Rc::new(branch.substituted(ws, &application.instance, unifiers)));
            }
        }
        others
    }

    fn same_formulas(&self, branches: &[Rc<Branch>]) -> bool {
        branches.len() == self.branches.len()
            && branches.iter().zip(&self.branches).all(|(new, old)| new.same_formulas(old))
    }
}
