//! A proof as a TSTP derivation: the statements that it uses, what rewriting makes of them, its steps, and last `$false`.
//!
//! | Module | Job |
//! | --- | --- |
//! | `steps` | makes either form of proof a list of implications |
//! | `state` | holds all that is known while the derivation is written |
//! | `leaves` | leads from the problem's statements to the formulas of the first branch |
//! | `facts` | knows which premises a step can cite, and need not repeat |
//! | `witnesses` | makes a step with a new symbol a Skolemization |
//! | `logic` | says which steps TPTP's logic can vouch for |
//! | `formula`, `names` | write formulas, and name and declare their symbols |
//! | `document` | puts the annotated formulas together |

mod document;
mod facts;
mod formula;
mod interpretation;
mod leaves;
mod logic;
mod names;
mod state;
mod steps;
mod witnesses;

pub use interpretation::interpretation;

use super::Sources;
use super::picture::Sketch;
use document::{Document, EntryId, Inference, Role, Status};
use facts::{Fact, Facts};
use formula::{Formula, Writer};
use logic::Logic;
use pgeon_core::calculus::Calculus;
use pgeon_core::evidence::Refutation;
use pgeon_core::limits::{Budget, Stop};
use pgeon_core::term::Terms;
use pgeon_formats::Transcript;
use state::{Derivation, Leaves, Stated, Witnesses};
use steps::{Ground, Step};

/// The proof to write.
pub enum Source<'a> {
    /// A proof by derived rules.
    Clauses(&'a Refutation),
    /// A closed tableau.
    Tableau(&'a Sketch),
}

/// The lines between `SZS output start` and `SZS output end`.
pub fn derivation(
    calculus: &Calculus,
    terms: &Terms,
    source: Source,
    sources: &Sources,
    budget: &mut Budget,
) -> Result<String, Stop> {
    let (steps, contexts) = match source {
        Source::Clauses(refutation) => (steps::of_refutation(refutation), &refutation.contexts[..]),
        Source::Tableau(sketch) => (steps::of_sketch(calculus, sketch), &[][..]),
    };
    let transcript = Transcript::read(&terms.files, budget)?;
    let mut writer = Writer::new(&calculus.signature, terms, budget);
    writer.is_schematic = matches!(source, Source::Clauses(_));
    let mut derivation = Derivation {
        calculus,
        terms,
        logic: Logic::of(&calculus.signature),
        steps: &steps,
        contexts,
        writer,
        document: Document::default(),
        leaves: Leaves::new(sources, transcript.as_ref()),
        witnesses: Witnesses::default(),
        facts: Facts::default(),
        stated: vec![None; steps.len()],
        definitions: vec![None; contexts.len()],
    };
    let root = derivation.refute()?;
    Ok(derivation.document.text(root, calculus, &derivation.writer))
}

impl Derivation<'_> {
    /// Writes all entries, and returns the one that is `$false`.
    fn refute(&mut self) -> Result<EntryId, Stop> {
        let first_branch = self.steps.last().map_or(&[][..], |last| &last.premises);
        self.declare_types(first_branch)?;
        let starts = self.start(first_branch)?;
        self.find_witnesses()?;
        for number in 0..self.steps.len() {
            self.step(number)?;
        }
        let mut parents = Vec::new();
        if let Some(Some(last)) = self.stated.last() {
            if last.is_unconditional() {
                return Ok(last.entry);
            }
            parents.extend(last.conditions.iter().map(|formula| starts[formula]));
            parents.push(last.entry);
        }
        self.writer.write("$false");
        let inference = Inference::new("propagation", Some(Status::Theorem), parents);
        Ok(self.document.infer(Role::PLAIN, self.writer.finish(), inference))
    }

    fn step(&mut self, number: usize) -> Result<(), Stop> {
        let step = &self.steps[number];
        self.writer.budget.spend(1 + step.premises.len())?;
        if step.alternatives.iter().any(|conclusions| self.facts.has_all(conclusions)) {
            return Ok(());
        }
        self.introduce_witnesses_in(&step.formulas())?;
        if self.stated[number].is_some() {
            return Ok(());
        }
        let context = step.context.filter(|&context| !self.facts.has_all(&self.contexts[context]));
        let definition = context.map(|context| self.definition(context)).transpose()?;
        let (atom, definition) = definition.unzip();
        let mut parents = self.parents(step)?;
        parents.extend(definition);
        let conditions = self.facts.lacking(&step.premises);
        self.writer.quantify(&self.terms.variables(&step.formulas()));
        self.writer.implication(atom.as_deref(), &conditions, &step.alternatives)?;
        let formula = self.writer.finish();
        let status = self.is_theorem(number, &formula, &parents).then_some(Status::Theorem);
        let entry = self.document.repeated(&formula, &parents).unwrap_or_else(|| {
            self.document.infer(Role::PLAIN, formula, Inference::new(step.ground.name(self.calculus), status, parents))
        });
        self.record(number, Stated { entry, conditions, context });
        Ok(())
    }

    /// The earlier steps that a step rests on, and the facts and definitions that it needs to use them.
    fn parents(&mut self, step: &Step) -> Result<Vec<EntryId>, Stop> {
        // Propagation uses a premise only to meet a condition of a parent.
        let cites_premises = step.ground != Ground::Propagation || step.parents.is_empty();
        let mut parents = if cites_premises { self.facts.entries(&step.premises) } else { Vec::new() };
        for &parent in &step.parents {
            let Some(stated) = &self.stated[parent] else { continue };
            parents.extend(self.facts.entries(&stated.conditions));
            parents.push(stated.entry);
            if let Some(context) = stated.context {
                parents.extend(self.facts.entries(&self.contexts[context]));
                parents.push(self.definition(context)?.1);
            }
        }
        self.writer.budget.spend(parents.len())?;
        Ok(parents)
    }

    /// Notes that a step is written. If it has no conditions and does not branch, its conclusions are facts from now on.
    fn record(&mut self, number: usize, stated: Stated) {
        if let [conclusions] = &self.steps[number].alternatives[..]
            && stated.is_unconditional()
            && self.logic != Logic::Other
        {
            for &conclusion in conclusions {
                if !(self.writer.is_schematic && self.terms.has_variable(conclusion)) {
                    self.facts.add(conclusion, Fact::Stated(stated.entry));
                }
            }
        }
        self.stated[number] = Some(stated);
    }

    /// The atom for the premises of a context, and the entry that defines it.
    fn definition(&mut self, context: usize) -> Result<(String, EntryId), Stop> {
        if let Some(known) = &self.definitions[context] {
            return Ok(known.clone());
        }
        let formulas = &self.contexts[context];
        self.introduce_witnesses_in(formulas)?;
        let atom = self.writer.names.unused(&format!("context{}", context + 1));
        self.writer.write(&format!("({atom} <=> "));
        self.writer.conjunction(formulas)?;
        self.writer.write(")");
        let entry = self.document.define(&atom, self.writer.finish());
        self.definitions[context] = Some((atom.clone(), entry));
        Ok((atom, entry))
    }

    /// Whether a step, written as `formula`, follows from `parents` in the logic that the derivation is read in.
    fn is_theorem(&self, number: usize, formula: &Formula, parents: &[EntryId]) -> bool {
        let step = &self.steps[number];
        match step.ground {
            Ground::Propagation => true,
            // Where domains vary from world to world, a term need not denote what a quantifier ranges over.
            Ground::Instantiation => !logic::has_modalities(&self.calculus.signature),
            Ground::Renaming | Ground::Induction(_) => false,
            Ground::Rule(rule) => {
                let is_local = logic::is_local(&self.calculus.rules[rule.0]);
                is_local && !self.witnesses.are_made_by(number) && self.is_faithful(formula, parents)
            }
        }
    }

    /// Whether TPTP gives a formula and its parents the meaning that the calculus does. Then what a sound rule infers
    /// is a theorem.
    fn is_faithful(&self, formula: &Formula, parents: &[EntryId]) -> bool {
        let mut formulas = parents.iter().map(|&parent| self.document.formula(parent)).chain([formula]);
        self.logic != Logic::Other && formulas.all(|formula| !formula.has_foreign_symbol)
    }
}
