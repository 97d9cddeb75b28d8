//! Labels as worlds.
//!
//! The rules are schematic in their labels, so every world is searched under the one label of the problem, and what is
//! learned there holds for all. A rule that makes a new label is a jump. It takes along what flows over the new edge.
//!
//! Over a transitive edge, or by a rule that branches, a formula keeps acting on the next world. That world then gets
//! an edge from an *ancestor*: a label that stands for whichever world had the formula. The formula at that label is
//! in the background of every clause with the edge, and has no part in the search.

use crate::branch::{Instance, Joins, Triggers, Workspace};
use crate::learning::encoding::Encoding;
use crate::learning::halt::Halt;
use crate::plan::Labels;
use pgeon_core::limits::Stop;
use pgeon_core::rules::RuleId;
use pgeon_core::term::{Sort, Term, Terms};
use pgeon_sat::Var;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

pub(in crate::learning) struct Labelling {
    rules: Labels,
    /// The label of the world at hand, and that of the next.
    here: Term,
    next: Term,
    /// The rules that [`Labelling::consequences`] applies, for each [`Reach`].
    along_an_edge: Triggers,
    along_paths: Triggers,
    /// Whether each flow just puts formulas at the end of its edge.
    is_simple: bool,
    /// For a formula here and an edge to the next world, the edge from their ancestor.
    inherited: FxHashMap<(Term, Term), Var>,
    /// For each ancestor, its formula.
    ancestors: FxHashMap<Term, Term>,
}

/// How far formulas are followed.
#[derive(Clone, Copy)]
pub(in crate::learning) enum Reach {
    OneEdge,
    /// Also over the edges that transitivity gives.
    Paths,
}

/// A formula, with the instance that gave it unless it was there from the start.
pub(in crate::learning) struct Derived {
    pub formula: Term,
    pub instance: Option<Instance>,
}

/// Some formulas about the next world.
#[derive(Default)]
pub(super) struct Arrival {
    /// The edges to it.
    pub edges: Vec<Term>,
    /// The others, as that world sees them.
    pub formulas: Vec<Term>,
}

/// The problem's label, if it has just one, and only where the rules expect one.
fn only_label(terms: &Terms, rules: &Labels, root: &[Term]) -> Option<Term> {
    let mut all = terms.subterms(root, |_| true);
    // Arguments are older than their terms.
    all.sort_unstable();
    let mut labels = Vec::new();
    let mut labelled = FxHashSet::default();
    for term in all {
        for (place, arg) in terms.args(term).iter().enumerate() {
            if labelled.contains(arg) {
                if !rules.spine.contains(&(terms.head(term), place)) {
                    return None;
                }
                labelled.insert(term);
            }
        }
        if terms.sort(term) == rules.sort {
            labelled.insert(term);
            labels.push(term);
        }
    }
    match labels[..] {
        [label] if terms.args(label).is_empty() => Some(label),
        _ => None,
    }
}

/// Whether a formula matches one premise of a rule.
fn fits(ws: &mut Workspace, rule: RuleId, premise: usize, formula: Term) -> bool {
    ws.rule(rule).match_premise(&mut ws.terms, premise, formula).is_some()
}

impl Labelling {
    /// `None` unless the problem has one label, and only where the rules expect one.
    pub fn new(ws: &mut Workspace, rules: &Labels, root: &[Term]) -> Option<Self> {
        let here = only_label(&ws.terms, rules, root)?;
        let mut along_an_edge = rules.inclusions.clone();
        let mut is_simple = true;
        for &(flow, _) in &rules.flows {
            if ws.rule(flow).premises().len() == 2 && ws.rule(flow).right.len() == 1 {
                along_an_edge.push(flow);
            } else {
                is_simple = false;
            }
        }
        Some(Labelling {
            rules: rules.clone(),
            here,
            next: ws.terms.fresh_symbol(rules.sort, &[]),
            along_an_edge: Triggers::new(ws.program, &along_an_edge),
            along_paths: Triggers::new(ws.program, &[&along_an_edge[..], &rules.chains].concat()),
            is_simple,
            inherited: FxHashMap::default(),
            ancestors: FxHashMap::default(),
        })
    }

    /// The label under which every world is searched.
    pub fn here(&self) -> Term {
        self.here
    }

    /// The type of labels.
    pub fn sort(&self) -> Sort {
        self.rules.sort
    }

    /// The labels of a formula, each once.
    fn labels(&self, terms: &Terms, formula: Term) -> SmallVec<[Term; 2]> {
        let mut labels = SmallVec::new();
        let mut waiting: SmallVec<[Term; 4]> = smallvec![formula];
        while let Some(term) = waiting.pop() {
            if terms.sort(term) == self.rules.sort && !labels.contains(&term) {
                labels.push(term);
            }
            for &(head, place) in &self.rules.spine {
                if head == terms.head(term) {
                    waiting.push(terms.args(term)[place]);
                }
            }
        }
        labels
    }

    /// The formula with each old label of `pairs` replaced by its new one.
    pub fn rename(&self, terms: &mut Terms, formula: Term, pairs: &[(Term, Term)]) -> Term {
        let renamed = |label: Term| pairs.iter().find(|&&(old, _)| old == label).map(|&(_, new)| new);
        terms.rename(formula, &self.rules.spine, &renamed)
    }

    /// The edge between two labels that is like one from here to the next world.
    pub fn edge(&self, terms: &mut Terms, edge: Term, from: Term, to: Term) -> Term {
        self.rename(terms, edge, &[(self.here, from), (self.next, to)])
    }

    /// The ancestor that an edge starts from.
    pub fn ancestor(&self, terms: &Terms, formula: Term) -> Option<Term> {
        self.labels(terms, formula).into_iter().find(|label| self.ancestors.contains_key(label))
    }

    /// Some formulas, and what is in their background.
    pub(super) fn with_background(&self, terms: &Terms, mut formulas: Vec<Term>) -> Vec<Term> {
        let ancestors: Vec<Term> = formulas.iter().filter_map(|&formula| self.ancestor(terms, formula)).collect();
        formulas.extend(ancestors.iter().map(|ancestor| self.ancestors[ancestor]));
        formulas
    }

    /// Some formulas and all that follows from them by the rules that do not branch, in the order of derivation. With a
    /// `label`, only what is about that one follows.
    pub fn consequences(
        &self,
        ws: &mut Workspace,
        formulas: &[Term],
        reach: Reach,
        label: Option<Term>,
    ) -> Result<Vec<Derived>, Stop> {
        let triggers = match reach {
            Reach::OneEdge => &self.along_an_edge,
            Reach::Paths => &self.along_paths,
        };
        let mut seen = FxHashSet::default();
        let mut derived = Vec::new();
        for &formula in formulas {
            if seen.insert(formula) {
                derived.push(Derived { formula, instance: None });
            }
        }
        let mut joins = Joins::default();
        let mut number = 0;
        while let Some(&Derived { formula, .. }) = derived.get(number) {
            let mut found = Vec::new();
            joins.insert(ws, triggers, formula, number as u32, &mut found);
            number += 1;
            ws.budget.spend(1 + found.len())?;
            for joined in found {
                let premises: SmallVec<[Term; 2]> = joined.ids.iter().map(|&id| derived[id as usize].formula).collect();
                let matched = Instance::new(joined.rule, joined.env, &premises);
                let Some(instance) = matched.suppose(ws, &[])? else { continue };
                for conclusion in instance.conclusions(ws, &[])?.into_iter().flatten().flatten() {
                    let formula = conclusion.formula;
                    let is_wanted = label.is_none_or(|label| self.labels(&ws.terms, formula).contains(&label));
                    if is_wanted && seen.insert(formula) {
                        derived.push(Derived { formula, instance: Some(instance.clone()) });
                    }
                }
            }
        }
        Ok(derived)
    }

    /// Those of some formulas that are about the next world.
    fn arrive(&self, terms: &mut Terms, derived: Vec<Derived>) -> Arrival {
        let mut arrival = Arrival::default();
        for Derived { formula, .. } in derived {
            let labels = self.labels(terms, formula);
            if !labels.contains(&self.next) {
                continue;
            }
            if labels.len() > 1 {
                arrival.edges.push(formula);
            } else {
                arrival.formulas.push(self.rename(terms, formula, &[(self.next, self.here)]));
            }
        }
        arrival
    }

    /// The edges that a witness rule makes to the next world, and the formulas that it puts there.
    pub(super) fn witness(&self, ws: &mut Workspace, matched: &Instance) -> Result<Arrival, Stop> {
        let formulas: Vec<Term> = match matched.with_witness(ws, self.next)? {
            Some((_, conclusions)) => conclusions.iter().map(|conclusion| conclusion.formula).collect(),
            None => Vec::new(),
        };
        let derived = self.consequences(ws, &formulas, Reach::OneEdge, Some(self.next))?;
        Ok(self.arrive(&mut ws.terms, derived))
    }

    fn is_transitive(&self, ws: &mut Workspace, edge: Term) -> bool {
        self.rules.chains.iter().any(|&rule| fits(ws, rule, 0, edge))
    }

    /// What the next world gets of a formula over these edges.
    pub(super) fn carry(
        &mut self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        formula: Term,
        edges: &[Term],
    ) -> Result<Vec<Var>, Halt> {
        if let Some(ancestor) = self.ancestor(&ws.terms, formula) {
            // An edge from an ancestor goes on to the next world over a transitive edge like itself.
            let edge = self.rename(&mut ws.terms, formula, &[(ancestor, self.here), (self.here, self.next)]);
            let inherited = self.rename(&mut ws.terms, self.ancestors[&ancestor], &[(ancestor, self.here)]);
            if edges.contains(&edge) && self.is_transitive(ws, edge) {
                return Ok(vec![self.inherit(ws, encoding, inherited, edge)?]);
            }
            return Ok(Vec::new());
        }
        if self.labels(&ws.terms, formula).is_empty() {
            // A formula without a label holds in every world.
            return Ok(Vec::from_iter(encoding.known(formula)));
        }
        if !self.rules.flows.iter().any(|&(rule, premise)| fits(ws, rule, premise, formula)) {
            return Ok(Vec::new());
        }
        self.flow(ws, encoding, formula, edges)
    }

    /// The same for a formula here that acts along edges.
    fn flow(
        &mut self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        formula: Term,
        edges: &[Term],
    ) -> Result<Vec<Var>, Halt> {
        let (lasting, mut direct): (Vec<Term>, Vec<Term>) =
            edges.iter().partition(|&&edge| !self.is_simple || self.is_transitive(ws, edge));
        direct.push(formula);
        let mut derived = self.consequences(ws, &direct, Reach::OneEdge, Some(self.next))?;
        derived
            .retain(|derived| derived.instance.as_ref().is_some_and(|instance| instance.premises.contains(&formula)));
        let arrival = self.arrive(&mut ws.terms, derived);
        let mut vars = encoding.vars(ws, &arrival.formulas)?;
        for edge in lasting {
            vars.push(self.inherit(ws, encoding, formula, edge)?);
        }
        Ok(vars)
    }

    /// The edge from the ancestor that has `formula`, as the world at the end of `edge` sees it.
    fn inherit(&mut self, ws: &mut Workspace, encoding: &mut Encoding, formula: Term, edge: Term) -> Result<Var, Halt> {
        if let Some(&var) = self.inherited.get(&(formula, edge)) {
            return Ok(var);
        }
        let ancestor = ws.terms.fresh_symbol(self.rules.sort, &[]);
        let background = self.rename(&mut ws.terms, formula, &[(self.here, ancestor)]);
        self.ancestors.insert(ancestor, background);
        encoding.put_in_background(ws, background)?;
        let from_ancestor = self.edge(&mut ws.terms, edge, ancestor, self.here);
        let var = encoding.var(ws, from_ancestor)?;
        self.inherited.insert((formula, edge), var);
        Ok(var)
    }
}
