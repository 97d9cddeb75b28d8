//! Labels as worlds.
//!
//! The rules are schematic in their labels, so every world is searched under the one label of the problem, and what is
//! learned there holds for all. A rule that makes a new label is a jump. It takes along what flows over the new edge.
//!
//! Over a transitive edge, or by a rule that branches, a formula keeps acting on the next world. That world then gets
//! an edge from an *ancestor*: a label that stands for whichever world had the formula. The formula at that label is
//! in the background of every clause with the edge, and has no part in the search.

use super::encoding::Encoding;
use super::jumps::{Carried, Jump};
use crate::branch::{Instance, Joins, Triggers, Workspace};
use crate::plan::Labels;
use pgeon_core::evidence::{Reason, Refutation, StepId};
use pgeon_core::limits::Stop;
use pgeon_core::rules::RuleId;
use pgeon_core::term::{Term, Terms};
use pgeon_sat::{Core, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

pub(super) struct Labelling {
    pub rules: Labels,
    /// The label of the world at hand, and that of the next.
    pub here: Term,
    next: Term,
    /// The rules that [`Labelling::consequences`] applies to one edge, and those that it applies to all.
    along_an_edge: Triggers,
    along_paths: Triggers,
    /// Whether each flow just puts formulas at the end of its edge.
    is_simple: bool,
    /// For a formula here and an edge to the next world, the edge from their ancestor.
    inherited: FxHashMap<(Term, Term), Var>,
    /// For each ancestor, its formula.
    ancestors: FxHashMap<Term, Term>,
}

/// Formulas in the order in which they were derived, each with the instance that gave it.
type Derived = Vec<(Term, Option<Instance>)>;

impl Labelling {
    /// `None` unless the problem has one label, and only where the rules expect one.
    pub fn new(ws: &mut Workspace, rules: Labels, root: &[Term]) -> Option<Self> {
        let (program, terms) = (ws.program, &ws.terms);
        let (mut labels, mut all) = (Vec::new(), terms.subterms(root, |_| true));
        // Arguments are older than their terms.
        all.sort_unstable();
        let mut labelled = FxHashSet::default();
        for term in all {
            let mut places =
                (0..terms.args(term).len()).filter(|&it| labelled.contains(&terms.args(term)[it])).peekable();
            let has_labels = places.peek().is_some() || terms.sort(term) == rules.sort;
            places.all(|place| rules.spine.contains(&(terms.head(term), place))).then_some(())?;
            labelled.extend(has_labels.then_some(term));
            labels.extend((terms.sort(term) == rules.sort).then_some(term));
        }
        let &[here] = &labels[..] else { return None };
        let is_simple =
            |rule: &RuleId| matches!((program.rule(*rule).premises(), &program.rule(*rule).right[..]), ([_, _], [_]));
        let flows = || rules.flows.iter().map(|flow| flow.0);
        let along_an_edge: Vec<RuleId> = rules.inclusions.iter().copied().chain(flows().filter(is_simple)).collect();
        let is_simple = flows().all(|rule| is_simple(&rule));
        ws.terms.args(here).is_empty().then(|| Labelling {
            here,
            next: ws.terms.fresh_symbol(rules.sort, &[]),
            along_paths: Triggers::new(program, &[&along_an_edge[..], &rules.chains].concat()),
            along_an_edge: Triggers::new(program, &along_an_edge),
            is_simple,
            inherited: FxHashMap::default(),
            ancestors: FxHashMap::default(),
            rules,
        })
    }

    pub fn labels(&self, terms: &Terms, formula: Term) -> SmallVec<[Term; 2]> {
        let (mut labels, mut stack) = (SmallVec::new(), SmallVec::<[Term; 4]>::from_slice(&[formula]));
        while let Some(term) = stack.pop() {
            if terms.sort(term) == self.rules.sort && !labels.contains(&term) {
                labels.push(term);
            }
            let places = self.rules.spine.iter().filter(|entry| entry.0 == terms.head(term));
            stack.extend(places.map(|entry| terms.args(term)[entry.1]));
        }
        labels
    }

    /// The formula with each old label of `pairs` replaced by its new one.
    pub fn rename(&self, terms: &mut Terms, formula: Term, pairs: &[(Term, Term)]) -> Term {
        terms.rename(formula, &self.rules.spine, &|label| pairs.iter().find(|pair| pair.0 == label).map(|pair| pair.1))
    }

    /// The ancestor that an edge starts from.
    pub fn ancestor(&self, terms: &Terms, formula: Term) -> Option<Term> {
        self.labels(terms, formula).into_iter().find(|label| self.ancestors.contains_key(label))
    }

    /// Some formulas and all that follows from them about `label`, by the rules that do not branch.
    pub fn consequences(
        &self,
        ws: &mut Workspace,
        formulas: &[Term],
        paths: bool,
        label: Option<Term>,
    ) -> Result<Derived, Stop> {
        let mut seen = FxHashSet::default();
        let mut derived: Derived = formulas.iter().filter(|&&it| seen.insert(it)).map(|&it| (it, None)).collect();
        let (mut joins, triggers) = (Joins::default(), if paths { &self.along_paths } else { &self.along_an_edge });
        for number in 0.. {
            let (Some(&(formula, _)), mut found) = (derived.get(number), Vec::new()) else { break };
            joins.insert(ws, triggers, formula, number as u32, &mut found);
            ws.budget.spend(1 + found.len())?;
            for joined in found {
                let premises: SmallVec<[Term; 2]> = joined.ids.iter().map(|&id| derived[id as usize].0).collect();
                let Some(instance) = Instance::new(joined.rule, joined.env, &premises).suppose(ws, &[])? else {
                    continue;
                };
                for conclusion in instance.conclusions(ws, &[])?.into_iter().flatten().flatten().map(|it| it.formula) {
                    let is_wanted = label.is_none_or(|label| self.labels(&ws.terms, conclusion).contains(&label));
                    derived
                        .extend((is_wanted && seen.insert(conclusion)).then(|| (conclusion, Some(instance.clone()))));
                }
            }
        }
        Ok(derived)
    }

    /// Of some formulas about the next world, the edges to it; and the others as that world sees them.
    fn arrive(&self, terms: &mut Terms, derived: Derived) -> (Vec<Term>, Vec<Term>) {
        let about_next = derived.into_iter().map(|it| it.0).filter(|&it| self.labels(terms, it).contains(&self.next));
        let (edges, own): (Vec<Term>, Vec<Term>) = about_next.partition(|&it| self.labels(terms, it).len() > 1);
        (edges, own.into_iter().map(|it| self.rename(terms, it, &[(self.next, self.here)])).collect())
    }

    /// The edges that a witness rule makes to the next world, and the formulas that it puts there.
    pub fn witness(&self, ws: &mut Workspace, matched: &Instance) -> Result<(Vec<Term>, Vec<Term>), Stop> {
        let conclusions: Vec<Term> =
            matched.with_witness(ws, self.next)?.iter().flat_map(|it| &it.1).map(|it| it.formula).collect();
        let derived = self.consequences(ws, &conclusions, false, Some(self.next))?;
        Ok(self.arrive(&mut ws.terms, derived))
    }

    /// The edge from here to `label` that is like one to the next world.
    pub fn edge(&self, terms: &mut Terms, edge: Term, from: Term, to: Term) -> Term {
        self.rename(terms, edge, &[(self.here, from), (self.next, to)])
    }

    fn matches(ws: &mut Workspace, (rule, premise): (RuleId, usize), formula: Term) -> bool {
        let rule = ws.rule(rule);
        rule.match_premise(&mut ws.terms, premise, formula).is_some()
    }

    /// What the next world gets of a formula over these edges.
    pub fn carry(
        &mut self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        formula: Term,
        edges: &[Term],
    ) -> Result<Vec<Var>, Stop> {
        let is_transitive =
            |ws: &mut Workspace, edge| self.rules.chains.iter().any(|&it| Self::matches(ws, (it, 0), edge));
        if let Some(ancestor) = self.ancestor(&ws.terms, formula) {
            let edge = self.rename(&mut ws.terms, formula, &[(ancestor, self.here), (self.here, self.next)]);
            let inherited = self.rename(&mut ws.terms, self.ancestors[&ancestor], &[(ancestor, self.here)]);
            let goes_on = edges.contains(&edge) && is_transitive(ws, edge);
            return goes_on.then(|| self.inherit(ws, encoding, inherited, edge)).into_iter().collect();
        }
        if self.labels(&ws.terms, formula).is_empty() {
            return Ok(encoding.known(formula).into_iter().collect());
        }
        if !self.rules.flows.iter().any(|&flow| Self::matches(ws, flow, formula)) {
            return Ok(Vec::new());
        }
        let (lasting, mut direct): (Vec<Term>, Vec<Term>) =
            edges.iter().partition(|&&it| !self.is_simple || is_transitive(ws, it));
        direct.push(formula);
        let mut derived = self.consequences(ws, &direct, false, Some(self.next))?;
        derived.retain(|(_, instance)| instance.as_ref().is_some_and(|it| it.premises.contains(&formula)));
        let mut vars = self
            .arrive(&mut ws.terms, derived)
            .1
            .into_iter()
            .map(|it| encoding.var(ws, it))
            .collect::<Result<Vec<Var>, Stop>>()?;
        for edge in lasting {
            vars.push(self.inherit(ws, encoding, formula, edge)?);
        }
        Ok(vars)
    }

    fn inherit(&mut self, ws: &mut Workspace, encoding: &mut Encoding, formula: Term, edge: Term) -> Result<Var, Stop> {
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

    /// Some formulas, and what is in their background.
    fn with_background(&self, terms: &Terms, mut formulas: Vec<Term>) -> Vec<Term> {
        let ancestors: Vec<Term> = formulas.iter().filter_map(|&formula| self.ancestor(terms, formula)).collect();
        formulas.extend(ancestors.iter().map(|ancestor| self.ancestors[ancestor]));
        formulas
    }

    /// Records, in the author's rules, that a witness rule's premise and the sources of a core close a branch.
    pub fn record(
        &self,
        ws: &mut Workspace,
        encoding: &mut Encoding,
        jump: &Jump,
        used: &[Carried],
        core: &Core,
    ) -> Result<StepId, Stop> {
        let witness = *jump.witness.get_or_init(|| ws.terms.fresh_symbol(self.rules.sort, &[]));
        let (instance, conclusions) =
            jump.instance.with_witness(ws, witness)?.unwrap_or((jump.instance.clone(), Vec::new()));
        let conclusions: Vec<Term> = conclusions.iter().map(|it| it.formula).collect();
        let formula = |var: Var| encoding.formulas[var as usize];
        let mut pairs = vec![(self.here, witness)];
        for carried in used {
            let source = self.ancestor(&ws.terms, formula(carried.source)).unwrap_or(self.here);
            pairs.extend(self.ancestor(&ws.terms, formula(carried.var)).map(|ancestor| (ancestor, source)));
        }
        let closing = self.with_background(&ws.terms, core.vars.iter().map(|&var| formula(var)).collect());
        let closing: Vec<Term> = closing.into_iter().map(|it| self.rename(&mut ws.terms, it, &pairs)).collect();
        let premises: Vec<Term> =
            instance.premises.iter().copied().chain(used.iter().map(|it| formula(it.source))).collect();
        let given = self.with_background(&ws.terms, [&conclusions[..], &premises].concat());
        let derived = self.consequences(ws, &given, true, Some(witness))?;
        let recorder = encoding.solver.recorder();
        let mut hints: Vec<StepId> = conclusions.iter().map(|&it| instance.record(recorder, &[it])).collect();
        let (mut needed, mut steps): (FxHashSet<Term>, _) = (closing.iter().copied().collect(), Vec::new());
        for (formula, instance) in derived.iter().rev().filter_map(|(formula, it)| Some((formula, it.as_ref()?))) {
            if needed.contains(formula) {
                needed.extend(&instance.premises);
                steps.push(instance.record(recorder, &[*formula]));
            }
        }
        hints.extend(steps.into_iter().rev());
        let pairs: Vec<Term> = pairs.into_iter().flat_map(<[Term; 2]>::from).collect();
        hints.push(recorder.rename(core.step, &closing, &pairs));
        Ok(recorder.chain(&premises, &[], &hints))
    }

    /// Gives the learned steps of a proof the background that they take for granted.
    pub fn complete(&self, terms: &Terms, refutation: &mut Refutation) {
        let steps = refutation.steps.iter_mut().filter(|step| matches!(step.reason, Reason::Lemma { .. }));
        for formulas in steps.map(|step| &mut step.premises).chain(&mut refutation.contexts) {
            *formulas = self.with_background(terms, std::mem::take(formulas));
        }
    }
}
