//! Steps that make up a symbol, as Skolemizations.
//!
//! The step `? [X] : p(X) => p(sk1)` is no theorem. But `? [W] : (? [X] : p(X) => p(W))` is one, and Skolemizing that
//! gives the step. A Skolem symbol must be new, so the step is written before the first other one that mentions it,
//! which with free variables may be long before the tableau gets there.

use super::document::{EntryId, Inference, Role, Status};
use super::logic::{has_modalities, is_local};
use super::state::{Derivation, Introduction, Progress, Stated, Witnesses};
use super::steps::{Ground, Step};
use pgeon_core::deep;
use pgeon_core::limits::Stop;
use pgeon_core::term::{Kind, Symbol, Term};
use rustc_hash::FxHashSet;

impl Derivation<'_> {
    /// Finds the steps that make witnesses, and which of them are Skolemizations.
    pub(super) fn find_witnesses(&mut self) -> Result<(), Stop> {
        for (number, step) in self.steps.iter().enumerate() {
            let Ground::Rule(rule) = step.ground else { continue };
            if !self.calculus.rules[rule.0].makes_witnesses() {
                continue;
            }
            let witnesses = self.new_terms(step)?;
            // A rule that starts branches has its witnesses on those.
            if !witnesses.is_empty() || !step.parents.is_empty() {
                self.witnesses.makers.insert(number);
            }
            if !witnesses.is_empty() {
                self.note(number, witnesses);
            }
        }
        for place in 0..self.witnesses.introductions.len() {
            if self.is_skolemization(&self.witnesses.introductions[place]) {
                self.name_constants(place);
            } else {
                self.witnesses.introductions[place].progress = Progress::Declined;
            }
        }
        Ok(())
    }

    /// The terms with a new symbol that a step's conclusions have and its premises lack.
    fn new_terms(&mut self, step: &Step) -> Result<Vec<Term>, Stop> {
        let old: FxHashSet<Term> = self.terms.subterms(&step.premises, |_| true).into_iter().collect();
        let mut new = self.terms.subterms(&step.alternatives.concat(), |term| !old.contains(&term));
        self.writer.budget.spend(old.len() + new.len())?;
        new.retain(|&term| self.terms.kind(term) == Kind::New);
        Ok(new)
    }

    /// Adds a step to the introduction of its witnesses. A symbol that two applications make is new to neither.
    fn note(&mut self, number: usize, witnesses: Vec<Term>) {
        let Witnesses { introductions, places, .. } = &mut self.witnesses;
        let known = witnesses.iter().find_map(|&witness| places.get(&self.terms.head(witness)).copied());
        let place = known.unwrap_or_else(|| {
            introductions.push(Introduction { steps: Vec::new(), witnesses: Vec::new(), progress: Progress::Waiting });
            introductions.len() - 1
        });
        introductions[place].steps.push(number);
        let (first, step) = (&self.steps[introductions[place].steps[0]], &self.steps[number]);
        if first.ground != step.ground || first.premises != step.premises {
            introductions[place].progress = Progress::Declined;
        }
        for witness in witnesses {
            if introductions[place].witnesses.contains(&witness) {
                continue;
            }
            introductions[place].witnesses.push(witness);
            if let Some(other) = places.insert(self.terms.head(witness), place) {
                introductions[other].progress = Progress::Declined;
                introductions[place].progress = Progress::Declined;
            }
        }
    }

    /// The variables that a witness is a function of. One that has none is a constant, whatever its arguments.
    fn parameters(&self, witness: Term) -> &[Term] {
        if self.writer.is_schematic && self.terms.has_variable(witness) { self.terms.args(witness) } else { &[] }
    }

    /// Whether the witnesses are individuals, and functions of the same distinct variables. Under a modality none is
    /// a Skolem term, since it would have to depend on the world as well.
    fn is_skolemization(&self, introduction: &Introduction) -> bool {
        let is_by_local_rule = match self.steps[introduction.steps[0]].ground {
            Ground::Rule(rule) => is_local(&self.calculus.rules[rule.0]),
            _ => false,
        };
        let parameters = self.parameters(introduction.witnesses[0]);
        let fits = |&witness: &Term| {
            self.parameters(witness) == parameters
                && self.terms.is_closed(witness)
                && !self.writer.names.is_formula(self.terms.sort(witness))
        };
        introduction.progress == Progress::Waiting
            && is_by_local_rule
            && !has_modalities(&self.calculus.signature)
            && self.terms.variables(parameters) == parameters
            && introduction.witnesses.iter().all(fits)
    }

    /// Gives a constant to each witness whose arguments a unifier has fixed, so that `sk1(f(a))` is written as `sk1`.
    fn name_constants(&mut self, place: usize) {
        for &witness in &self.witnesses.introductions[place].witnesses {
            if self.parameters(witness).len() < self.terms.args(witness).len() {
                let constant = Symbol { args: Vec::new(), ..self.terms.symbol(self.terms.head(witness)).clone() };
                let name = self.writer.names.add(&constant);
                self.writer.aliases.insert(witness, name);
            }
        }
    }

    /// The places of the introductions whose witnesses some formulas mention.
    fn mentioned(&mut self, formulas: &[Term]) -> Result<Vec<usize>, Stop> {
        if self.witnesses.places.is_empty() {
            return Ok(Vec::new());
        }
        let subterms = self.terms.subterms(formulas, |_| true);
        self.writer.budget.spend(subterms.len())?;
        Ok(subterms.into_iter().filter_map(|term| self.witnesses.places.get(&self.terms.head(term)).copied()).collect())
    }

    /// Writes the Skolemizations that must come before some formulas, unless they are there.
    pub(super) fn introduce_witnesses_in(&mut self, formulas: &[Term]) -> Result<(), Stop> {
        for place in self.mentioned(formulas)? {
            self.introduce(place)?;
        }
        Ok(())
    }

    fn introduce(&mut self, place: usize) -> Result<(), Stop> {
        if self.witnesses.introductions[place].progress != Progress::Waiting {
            return Ok(());
        }
        self.witnesses.introductions[place].progress = Progress::Started;
        let numbers = self.witnesses.introductions[place].steps.clone();
        let formulas: Vec<Term> = numbers.iter().flat_map(|&number| self.steps[number].formulas()).collect();
        for other in self.mentioned(&formulas)? {
            // Of two witnesses that are each chosen with regard to the other, only one can be new.
            if other != place && self.witnesses.introductions[other].progress == Progress::Started {
                self.witnesses.introductions[place].progress = Progress::Declined;
                return Ok(());
            }
            deep(|| self.introduce(other))?;
        }
        let witnesses = self.witnesses.introductions[place].witnesses.clone();
        let conditions = self.facts.lacking(&self.steps[numbers[0]].premises);
        let all = self.skolemize(&numbers, &conditions, &witnesses)?;
        for &number in &numbers {
            let entry = if numbers.len() == 1 { all } else { self.conjunct(number, &conditions, all)? };
            self.record(number, Stated { entry, conditions: conditions.clone(), context: None });
        }
        self.witnesses.introductions[place].progress = Progress::Done;
        Ok(())
    }

    /// Writes that there are values that make some steps hold, and Skolemizes one after the other.
    fn skolemize(&mut self, numbers: &[usize], conditions: &[Term], witnesses: &[Term]) -> Result<EntryId, Stop> {
        let step = &self.steps[numbers[0]];
        self.write_existence(numbers, conditions, witnesses, 0)?;
        let formula = self.writer.finish();
        let parents = self.facts.entries(&step.premises);
        let status = self.is_faithful(&formula, &parents).then_some(Status::Theorem);
        let inference = Inference::new(step.ground.name(self.calculus), status, parents);
        let mut entry = self.document.infer(Role::PLAIN, formula, inference);
        for (place, &witness) in witnesses.iter().enumerate() {
            self.writer.formula(witness)?;
            let term = self.writer.finish().text;
            let symbol = term.split('(').next().unwrap_or_default();
            let mut inference = Inference::new("skolemize", Some(Status::Equisatisfiable), vec![entry]);
            inference.details = vec![format!("new_symbols(skolem,[{symbol}])"), format!("skolemize(W{place},{term})")];
            self.write_existence(numbers, conditions, witnesses, place + 1)?;
            entry = self.document.infer(Role::PLAIN, self.writer.finish(), inference);
        }
        Ok(entry)
    }

    /// Writes the conjunction of some steps, with an existential variable for each witness but the first `named`.
    fn write_existence(
        &mut self,
        numbers: &[usize],
        conditions: &[Term],
        witnesses: &[Term],
        named: usize,
    ) -> Result<(), Stop> {
        let steps = self.steps;
        let parameters = self.parameters(witnesses[0]).to_vec();
        self.writer.quantify(&parameters);
        let mut hidden = Vec::new();
        for (place, &witness) in witnesses.iter().enumerate().skip(named) {
            let variable = format!("W{place}");
            let typed = self.writer.names.typed(&variable, self.terms.sort(witness));
            self.writer.write(&format!("? [{typed}] : "));
            hidden.push((witness, self.writer.aliases.insert(witness, variable)));
        }
        let formulas: Vec<Term> = numbers.iter().flat_map(|&number| steps[number].formulas()).collect();
        let mut others = self.terms.variables(&formulas);
        others.retain(|variable| !parameters.contains(variable));
        self.writer.quantify(&others);
        self.writer.chain(numbers, [" & ", "$true"], |writer, &number| {
            writer.implication(None, conditions, &steps[number].alternatives)
        })?;
        for (witness, constant) in hidden {
            match constant {
                Some(constant) => self.writer.aliases.insert(witness, constant),
                None => self.writer.aliases.remove(&witness),
            };
        }
        Ok(())
    }

    /// One of the steps that the entry `all` joins.
    fn conjunct(&mut self, number: usize, conditions: &[Term], all: EntryId) -> Result<EntryId, Stop> {
        let step = &self.steps[number];
        self.writer.quantify(&self.terms.variables(&step.formulas()));
        self.writer.implication(None, conditions, &step.alternatives)?;
        let inference = Inference::new("conjunct", Some(Status::Theorem), vec![all]);
        Ok(self.document.infer(Role::PLAIN, self.writer.finish(), inference))
    }
}
