//! Either form of proof as a list of implications.

use crate::picture::{Inference, Label, LineId, Sketch};
use pgeon_core::calculus::Calculus;
use pgeon_core::deep;
use pgeon_core::evidence::{Derived, Reason, Refutation};
use pgeon_core::rules::RuleId;
use pgeon_core::term::Term;
use rustc_hash::FxHashSet;

/// Why a step holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ground {
    /// It is an instance of a rule. If the rule starts new branches, its parents close them.
    Rule(RuleId),
    /// It follows from its parents by propositional reasoning.
    Propagation,
    /// It is its parent with terms for variables.
    Instantiation,
    /// It is its parent with other labels.
    Renaming,
    /// It is a part of the induction that shows that a rule's eventuality is put off for ever.
    Induction(RuleId),
}

impl Ground {
    /// The name of the inference.
    pub fn name(self, calculus: &Calculus) -> &str {
        match self {
            Ground::Rule(rule) | Ground::Induction(rule) => &calculus.rules[rule.0].name,
            Ground::Propagation => "propagation",
            Ground::Instantiation => "instantiation",
            Ground::Renaming => "renaming",
        }
    }
}

/// A branch with the premises has all the formulas of one of the alternatives.
pub(super) struct Step {
    pub premises: Vec<Term>,
    pub alternatives: Vec<Vec<Term>>,
    pub ground: Ground,
    pub parents: Vec<usize>,
    /// Further premises, which it shares with other steps.
    pub context: Option<usize>,
}

impl Step {
    /// Its premises and conclusions.
    pub fn formulas(&self) -> Vec<Term> {
        self.premises.iter().chain(self.alternatives.iter().flatten()).copied().collect()
    }
}

pub(super) fn of_refutation(refutation: &Refutation) -> Vec<Step> {
    refutation.steps.iter().map(of_derived).collect()
}

fn of_derived(derived: &Derived) -> Step {
    let (ground, parents): (Ground, &[u32]) = match &derived.reason {
        Reason::Rule { rule, .. } => (Ground::Rule(*rule), &[]),
        Reason::Jump { rule, closed, .. } => (Ground::Rule(*rule), closed),
        Reason::Part => (Ground::Propagation, &[]),
        Reason::Lemma { hints, .. } => (Ground::Propagation, hints),
        Reason::Instance { general, .. } => (Ground::Instantiation, std::slice::from_ref(general)),
        Reason::Rename { closed, .. } => (Ground::Renaming, std::slice::from_ref(closed)),
        Reason::Hypothesis { rule } => (Ground::Induction(*rule), &[]),
        Reason::Induction { rule, cases } => (Ground::Induction(*rule), cases),
    };
    Step {
        premises: derived.premises.clone(),
        alternatives: derived.conclusions.iter().map(|&formula| vec![formula]).collect(),
        ground,
        parents: parents.iter().map(|&parent| parent as usize).collect(),
        context: if let Reason::Lemma { context, .. } = derived.reason { context } else { None },
    }
}

struct Flattening<'a> {
    calculus: &'a Calculus,
    sketch: &'a Sketch,
    steps: Vec<Step>,
    /// For each lemma, the step that states it.
    lemmas: Vec<usize>,
}

/// Each inference is a step. One more says, of each branch that starts afresh, that those below it close it.
pub(super) fn of_sketch(calculus: &Calculus, sketch: &Sketch) -> Vec<Step> {
    let mut flattening = Flattening { calculus, sketch, steps: Vec::new(), lemmas: Vec::new() };
    for &(_, first) in sketch.sections.iter().skip(1).chain(sketch.sections.first()) {
        let closed = flattening.close(first, 0);
        flattening.lemmas.push(closed);
    }
    flattening.steps
}

impl Flattening<'_> {
    fn formulas(&self, lines: impl IntoIterator<Item = LineId>) -> Vec<Term> {
        let mut seen = FxHashSet::default();
        lines.into_iter().map(|line| self.sketch.lines[line].formula).filter(|&formula| seen.insert(formula)).collect()
    }

    fn push(
        &mut self,
        premises: Vec<Term>,
        alternatives: Vec<Vec<Term>>,
        ground: Ground,
        parents: Vec<usize>,
    ) -> usize {
        self.steps.push(Step { premises, alternatives, ground, parents, context: None });
        self.steps.len() - 1
    }

    fn close(&mut self, inference: usize, outlet: usize) -> usize {
        let start = &self.sketch.inferences[inference].outlets[outlet];
        let mut below = Vec::from_iter(start.next);
        let mut parents = Vec::new();
        while let Some(number) = below.pop() {
            let Inference { by, restarts, outlets, .. } = &self.sketch.inferences[number];
            if !restarts {
                below.extend(outlets.iter().rev().filter_map(|outlet| outlet.next));
            }
            match *by {
                Label::Lemma(lemma) => parents.extend(self.lemmas.get(lemma - 1)),
                Label::Rule(rule) | Label::Merged(rule) => parents.push(self.apply(rule, number)),
                _ => {}
            }
        }
        self.push(self.formulas(start.lines.iter().copied()), Vec::new(), Ground::Propagation, parents)
    }

    fn apply(&mut self, rule: RuleId, number: usize) -> usize {
        let sketch = self.sketch;
        let Inference { premises, restarts, outlets, .. } = &sketch.inferences[number];
        let carried = outlets.iter().flat_map(|outlet| &outlet.lines).filter_map(|&line| sketch.lines[line].source);
        let premises = self.formulas(premises.iter().copied().chain(carried));
        let alternatives = outlets.iter().map(|outlet| self.formulas(outlet.lines.iter().copied())).collect();
        if !restarts {
            return self.push(premises, alternatives, Ground::Rule(rule), Vec::new());
        }
        // A sequent rule that only copies its context extends the branch, so that its witness can be Skolemized.
        let extension = (self.calculus.findings.in_context(rule).is_some()
            && self.calculus.rules[rule.0].makes_witnesses())
        .then(|| self.push(premises.clone(), alternatives, Ground::Rule(rule), Vec::new()));
        let closures = (0..outlets.len()).map(|outlet| deep(|| self.close(number, outlet)));
        let parents = extension.into_iter().chain(closures).collect();
        let ground = if extension.is_some() { Ground::Propagation } else { Ground::Rule(rule) };
        self.push(premises, Vec::new(), ground, parents)
    }
}
