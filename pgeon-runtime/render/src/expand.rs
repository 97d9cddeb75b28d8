//! Puts the proof of a lemma in the place of each step that uses it under other labels, or with terms for its
//! variables.

use pgeon_core::calculus::Calculus;
use pgeon_core::deep;
use pgeon_core::evidence::{Derived, Reason, Refutation};
use pgeon_core::term::{Sym, Term, Terms};
use rustc_hash::FxHashMap;

struct Expansion<'a> {
    calculus: &'a Calculus,
    spine: &'a [(Sym, usize)],
    terms: &'a mut Terms,
    source: &'a Refutation,
    result: Refutation,
    most_steps: usize,
    /// The instances that have been made, by their premises and conclusions.
    instances: FxHashMap<[Vec<Term>; 2], u32>,
}

/// One use of a lemma: what its labels, witnesses and variables are there, and the steps and contexts copied so far.
#[derive(Default)]
struct Use {
    names: FxHashMap<Term, Term>,
    values: Vec<(Term, Term)>,
    steps: FxHashMap<u32, u32>,
    contexts: FxHashMap<usize, usize>,
}

/// The refutation without [`Reason::Rename`] and [`Reason::Instance`], if it has any such step and does not grow by more
/// than `most_steps`.
pub(super) fn expanded(
    calculus: &Calculus,
    terms: &mut Terms,
    source: &Refutation,
    most_steps: usize,
) -> Option<Refutation> {
    let first =
        source.steps.iter().find(|step| matches!(step.reason, Reason::Rename { .. } | Reason::Instance { .. }))?;
    let spine = if matches!(first.reason, Reason::Rename { .. }) { calculus.findings.spine.as_deref()? } else { &[] };
    let most_steps = most_steps + source.steps.len();
    let mut expansion = Expansion {
        calculus,
        spine,
        terms,
        source,
        result: Refutation::default(),
        most_steps,
        instances: FxHashMap::default(),
    };
    expansion.copy(source.steps.len() as u32 - 1, &mut Use::default()).map(|_| expansion.result)
}

impl Expansion<'_> {
    fn renamed(&mut self, formulas: &[Term], at: &Use) -> Vec<Term> {
        let renamed = |&formula: &Term| match self.spine {
            [] => self.terms.instantiate(formula, &at.values),
            spine => self.terms.rename(formula, spine, &|label| at.names.get(&label).copied()),
        };
        formulas.iter().map(renamed).collect()
    }

    fn copy(&mut self, number: u32, at: &mut Use) -> Option<u32> {
        if let Some(&copied) = at.steps.get(&number) {
            return Some(copied);
        }
        let step = &self.source.steps[number as usize];
        let reason = match &step.reason {
            Reason::Rename { closed, pairs } => {
                let new = self.renamed(&pairs.iter().skip(1).step_by(2).copied().collect::<Vec<Term>>(), at);
                let mut inner = Use { names: pairs.iter().step_by(2).copied().zip(new).collect(), ..Use::default() };
                Reason::Lemma { context: None, hints: vec![deep(|| self.copy(*closed, &mut inner))?] }
            }
            Reason::Instance { general, pairs } => {
                let sides = [&step.premises, &step.conclusions].map(|side| self.renamed(side, at));
                if let Some(&copied) = self.instances.get(&sides) {
                    return Some(copied);
                }
                let mut values: Vec<(Term, Term)> =
                    pairs.chunks(2).map(|pair| (pair[0], self.renamed(&pair[1..], at)[0])).collect();
                values.extend(
                    at.values.iter().filter(|outer| pairs.iter().step_by(2).all(|&variable| variable != outer.0)),
                );
                let copied = deep(|| self.copy(*general, &mut Use { values, ..Use::default() }))?;
                self.instances.insert(sides, copied);
                return Some(copied);
            }
            Reason::Lemma { context, hints } => {
                let hints = hints.iter().map(|&hint| deep(|| self.copy(hint, at))).collect::<Option<_>>()?;
                let context = context.map(|context| {
                    let formulas = self.renamed(&self.source.contexts[context], at);
                    *at.contexts.entry(context).or_insert_with(|| {
                        self.result.contexts.push(formulas);
                        self.result.contexts.len() - 1
                    })
                });
                Reason::Lemma { context, hints }
            }
            Reason::Rule { rule, values } => {
                for &witness in
                    values.iter().filter(|_| !self.spine.is_empty() && self.calculus.rules[rule.0].invents())
                {
                    at.names.entry(witness).or_insert_with(|| self.terms.fresh_symbol(self.terms.sort(witness), &[]));
                }
                Reason::Rule { rule: *rule, values: self.renamed(values, at) }
            }
            other => other.clone(),
        };
        let (premises, conclusions) = (self.renamed(&step.premises, at), self.renamed(&step.conclusions, at));
        self.result.steps.push(Derived { premises, conclusions, reason });
        at.steps.insert(number, self.result.steps.len() as u32 - 1);
        (self.result.steps.len() <= self.most_steps).then(|| self.result.steps.len() as u32 - 1)
    }
}
