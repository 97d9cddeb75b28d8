//! A closed tableau as a derivation of sequents.
//!
//! A tableau has only the formulas that a closure needs, and may take a rule's conclusions one at a time. Here each step
//! is a whole instance again, with its contexts.

use super::Label;
use super::picture::{Inference, Sketch};
use pgeon_core::calculus::Calculus;
use pgeon_core::deep;
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::rules::{Effect, RuleId};
use pgeon_core::term::Term;
use rustc_hash::FxHashSet;

/// A larger proof is shown as a tableau, since each step of a derivation repeats its contexts.
const MOST_STEPS: usize = 3000;

/// A sequent, and the step that derives it.
#[derive(Clone)]
pub struct Node {
    /// The formulas of both sides.
    pub formulas: Vec<Term>,
    /// The step.
    pub by: Label,
    /// Its premises.
    pub above: Vec<Node>,
}

/// The derivation, and those of its lemmas, each with its title.
pub type Derivations = Vec<(Label, Node)>;

/// What applies the rules once more, to find the conclusions that a tableau has left out.
pub trait Applier {
    /// The formulas of each branch that a rule makes of these premises, if it applies.
    fn conclusions(&mut self, rule: RuleId, premises: &[Term]) -> Result<Option<Vec<Vec<Term>>>, Stop>;

    /// The budget that it works within.
    fn budget(&mut self) -> &mut Budget;
}

struct Builder<'a> {
    calculus: &'a Calculus,
    applier: &'a mut dyn Applier,
    sketch: &'a Sketch,
    /// For each inference, the formulas that it or a later one on its branch cites, each with what cites it.
    cited: Vec<FxHashSet<(Term, Option<RuleId>)>>,
}

/// The derivations of a proof that starts from `root`, unless it is too large.
pub fn derivations(
    calculus: &Calculus,
    applier: &mut dyn Applier,
    sketch: &Sketch,
    root: &[Term],
) -> Result<Option<Derivations>, Stop> {
    let mut live: Vec<usize> = sketch.sections.iter().map(|section| section.1).collect();
    for place in 0..=MOST_STEPS {
        let Some(&inference) = live.get(place) else { break };
        live.extend(sketch.inferences[inference].outlets.iter().filter_map(|outlet| outlet.next));
    }
    if live.len() > MOST_STEPS {
        return Ok(None);
    }
    let mut builder = Builder { calculus, applier, sketch, cited: vec![FxHashSet::default(); sketch.inferences.len()] };
    for &number in live.iter().rev() {
        let inference = &sketch.inferences[number];
        let rule = if let (Label::Rule(rule), 1) = (inference.by, inference.outlets.len()) { Some(rule) } else { None };
        let sources =
            inference.outlets.iter().flat_map(|outlet| &outlet.lines).filter_map(|&line| sketch.lines[line].source);
        let own = inference.premises.iter().copied().chain(sources).map(|line| (sketch.lines[line].formula, rule));
        let later = inference.outlets.iter().filter_map(|outlet| outlet.next).filter(|_| !inference.restarts);
        builder.cited[number] = own.chain(later.flat_map(|next| builder.cited[next].iter().copied())).collect();
        builder.applier.budget().spend(builder.cited[number].len() / 8)?;
    }
    let section = |&(title, first): &(Label, usize)| {
        let start = &sketch.inferences[first].outlets[0];
        let formulas = if title == Label::Given { root.to_vec() } else { builder.formulas(&start.lines) };
        Ok((title, builder.node(formulas, start.next)?))
    };
    sketch.sections.iter().map(section).collect::<Result<_, Stop>>().map(Some)
}

impl Builder<'_> {
    fn formulas(&self, lines: &[usize]) -> Vec<Term> {
        lines.iter().map(|&line| self.sketch.lines[line].formula).collect()
    }

    /// All that a step concludes, where its premises tell.
    fn conclusions(&mut self, inference: &Inference) -> Result<Vec<Vec<Term>>, Stop> {
        let (Label::Rule(id), premises) = (inference.by, self.formulas(&inference.premises)) else {
            return Ok(Vec::new());
        };
        let rule = &self.calculus.rules[id.0];
        if rule.generated().next().is_some() || rule.unifies() || self.calculus.multiset {
            return Ok(Vec::new());
        }
        let branches = self.applier.conclusions(id, &premises)?;
        Ok(branches.filter(|branches| branches.len() == inference.outlets.len()).unwrap_or_default())
    }

    fn node(&mut self, formulas: Vec<Term>, next: Option<usize>) -> Result<Node, Stop> {
        let (sketch, calculus) = (self.sketch, self.calculus);
        let Some(inference) = next.map(|next| &sketch.inferences[next]) else {
            return Ok(Node { formulas, by: Label::Given, above: Vec::new() });
        };
        self.applier.budget().spend(1 + formulas.len())?;
        if let ([only], false) = (&inference.outlets[..], inference.restarts || calculus.multiset)
            && self.formulas(&only.lines).iter().all(|formula| formulas.contains(formula))
        {
            return deep(|| self.node(formulas, only.next));
        }
        let (whole, mut above) = (self.conclusions(inference)?, Vec::new());
        let rule = if let Label::Rule(rule) = inference.by { Some(rule) } else { None };
        let replaces = rule.map(|rule| &calculus.rules[rule.0]).filter(|rule| rule.effect == Effect::Replace);
        let replaced = self.formulas(
            &inference.premises[..replaces.map_or(0, |rule| rule.premises().len().min(inference.premises.len()))],
        );
        for (number, outlet) in inference.outlets.iter().enumerate() {
            let mut new = if inference.restarts { Vec::new() } else { formulas.clone() };
            for premise in &replaced {
                // Under the claim `monotone`, a proof may use a formula after it has been replaced.
                let is_needed =
                    |next: usize| self.cited[next].iter().any(|&(formula, by)| formula == *premise && by != rule);
                let place = new
                    .iter()
                    .position(|formula| formula == premise)
                    .filter(|_| calculus.multiset || !outlet.next.is_some_and(is_needed));
                place.into_iter().for_each(|place| drop(new.drain(place..=place)));
            }
            for formula in whole.get(number).into_iter().flatten().copied().chain(self.formulas(&outlet.lines)) {
                if calculus.multiset || !new.contains(&formula) {
                    new.push(formula);
                }
            }
            above.push(deep(|| self.node(new, outlet.next))?);
        }
        Ok(Node { formulas, by: inference.by, above })
    }
}
