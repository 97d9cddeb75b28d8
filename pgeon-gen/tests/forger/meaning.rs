//! What accepted clauses claim, held against a model.
//!
//! A clause is true if one of its conclusions holds at the first world, or one of its premises does not. With
//! `schemata` that must be so for all values of its variables. The clauses of a proof are true *together*, once the new
//! symbols are read in the right way:
//!
//! - a witness is some element that makes the step true which introduces it;
//! - the atom of an induction holds, at each world, just where none of its hypotheses has all its other premises.
//!
//! A witness is chosen for the first world alone. So a jump that rests on it at another world shows as a false clause.

use crate::clauses::{Forged, Step};
use crate::counts::Counts;
use crate::language::Language;
use crate::models::{table, tuples};
use pgeon_runtime::calculus::WORLDS;
use pgeon_runtime::semantics::{Structure, value};
use pgeon_runtime::term::{Kind, Sort, Sym, Term};

/// A clause with more variables than this has too many instances to go through.
const MOST_VARIABLES: usize = 6;

/// A place in the table of a symbol.
type Cell = (Sym, Vec<u32>);

struct Reading<'a> {
    language: &'a Language<'a>,
    forged: &'a Forged,
    model: Structure,
}

/// The error shows a clause that is false in the model.
pub fn hold(language: &Language, forged: &Forged, model: Structure, counts: &mut Counts) -> Result<(), String> {
    let mut reading = Reading { language, forged, model };
    // A step that chooses a witness or defines an atom cannot be passed over, since later ones may rest on it.
    let defines = |step: &Step| !step.witnesses.is_empty() || step.keyword == "hypothesis";
    if forged.steps.iter().any(|step| defines(step) && !reading.has_meaning(step)) {
        counts.clauses_without_meaning += forged.steps.len();
        return Ok(());
    }
    reading.define_atoms();
    for step in forged.steps.iter().filter(|step| !step.witnesses.is_empty()) {
        reading.choose_witnesses(step);
    }
    for (number, step) in forged.steps.iter().enumerate() {
        if !reading.has_meaning(step) {
            counts.clauses_without_meaning += 1;
            continue;
        }
        if !reading.is_always_true(step) {
            let (premises, conclusions) = (language.show(&reading.premises(step)), language.show(&step.conclusions));
            return Err(format!(
                "Step {number}, `{}` from `{premises}` to `{conclusions}`, is false in\n{:?}\n\n{}",
                step.keyword, reading.model, forged.text
            ));
        }
        counts.clauses_held += 1;
    }
    Ok(())
}

impl Reading<'_> {
    fn premises(&self, step: &Step) -> Vec<Term> {
        let context = step.context.map_or(&[][..], |number| &self.forged.contexts[number as usize]);
        [&step.premises, context].concat()
    }

    /// The formulas of a step, with the members of groups in their place.
    fn formulas(&self, step: &Step) -> Vec<Term> {
        let all = [self.premises(step), step.conclusions.clone()].concat();
        all.into_iter().flat_map(|formula| self.members(formula)).collect()
    }

    fn members(&self, formula: Term) -> Vec<Term> {
        let terms = &self.language.terms;
        if terms.kind(formula) == Kind::Group { terms.args(formula).to_vec() } else { vec![formula] }
    }

    fn has_meaning(&self, step: &Step) -> bool {
        let all = [self.formulas(step), step.witnesses.clone()].concat();
        self.language.semantics.meaningless(&self.language.terms, &all).is_none()
            && self.variables(step).len() <= MOST_VARIABLES
            && all.iter().all(|&term| self.is_well_typed(term, self.language.terms.sort(term), &[]))
    }

    fn is_well_typed(&self, term: Term, sort: Sort, binders: &[Sort]) -> bool {
        let terms = &self.language.terms;
        if let Kind::Bound(index) = terms.kind(term) {
            return binders.iter().rev().nth(index as usize) == Some(&sort);
        }
        let symbol = terms.symbol(terms.head(term));
        let binders = crate::language::binders_under(symbol, binders);
        terms.args(term).iter().zip(&symbol.args).all(|(&arg, &sort)| self.is_well_typed(arg, sort, &binders))
    }

    fn value(&self, term: Term, world: u32) -> u32 {
        value(self.language.semantics, &self.language.terms, &self.model, term, world).expect("the model is small")
    }

    fn holds(&self, formula: Term, world: u32) -> bool {
        self.members(formula).into_iter().all(|member| {
            let designated = self.language.semantics.holding(self.language.terms.sort(member));
            designated >> self.value(member, world) & 1 == 1
        })
    }

    fn is_true(&self, step: &Step) -> bool {
        self.premises(step).into_iter().any(|premise| !self.holds(premise, 0))
            || step.conclusions.iter().any(|&conclusion| self.holds(conclusion, 0))
    }

    /// The variables of a step that stand for all elements.
    fn variables(&self, step: &Step) -> Vec<Cell> {
        if !self.forged.is_schematic {
            return Vec::new();
        }
        let terms = &self.language.terms;
        let mut variables = terms.variables(&self.formulas(step));
        variables.retain(|&variable| self.language.semantics.domain(terms.sort(variable)).is_some());
        variables.into_iter().map(|variable| (terms.head(variable), Vec::new())).collect()
    }

    /// Each way to fill these cells.
    fn choices(&self, cells: &[Cell]) -> Vec<Vec<u32>> {
        let counts: Vec<u32> = cells.iter().map(|(sym, _)| table(self.language, &self.model, *sym).1).collect();
        tuples(&counts)
    }

    fn fill(&mut self, cells: &[Cell], choice: &[u32]) {
        for ((sym, row), &value) in cells.iter().zip(choice) {
            self.model.set(*sym, row, value);
        }
    }

    fn is_always_true(&mut self, step: &Step) -> bool {
        let variables = self.variables(step);
        self.choices(&variables).into_iter().all(|choice| {
            self.fill(&variables, &choice);
            self.is_true(step)
        })
    }

    /// Wherever the step is false, looks for witnesses that make it true. If they are not new, that may well make an
    /// earlier step false, which is then found.
    fn choose_witnesses(&mut self, step: &Step) {
        let terms = &self.language.terms;
        let variables = self.variables(step);
        for assignment in self.choices(&variables) {
            self.fill(&variables, &assignment);
            let witnesses = step.witnesses.iter().filter(|&&witness| terms.kind(witness) == Kind::New);
            let row = |witness: Term| terms.args(witness).iter().map(|&arg| self.value(arg, 0)).collect();
            let cells: Vec<Cell> = witnesses.map(|&witness| (terms.head(witness), row(witness))).collect();
            for choice in self.choices(&cells) {
                if self.is_true(step) {
                    break;
                }
                self.fill(&cells, &choice);
            }
        }
    }

    /// Gives each atom of an induction its meaning. One atom may be defined through another, so each pass settles
    /// at least one more.
    fn define_atoms(&mut self) {
        let hypotheses: Vec<&Step> = self.forged.steps.iter().filter(|step| step.keyword == "hypothesis").collect();
        for _ in &hypotheses {
            for hypothesis in &hypotheses {
                let signed = *hypothesis.premises.last().expect("a hypothesis has a premise");
                let sets = hypotheses.iter().filter_map(|other| other.premises.strip_suffix(&[signed]));
                self.define_atom(signed, &sets.collect::<Vec<_>>());
            }
        }
    }

    fn define_atom(&mut self, signed: Term, sets: &[&[Term]]) {
        let terms = &self.language.terms;
        let mut parts = self.language.parts(&[signed]).into_iter();
        let Some(atom) = parts.find(|&part| terms.kind(part) == Kind::New) else { return };
        for world in 0..self.model.sizes[WORLDS] {
            let wanted = !sets.iter().any(|set| set.iter().all(|&formula| self.holds(formula, world)));
            let mut row: Vec<u32> = terms.args(atom).iter().map(|&arg| self.value(arg, world)).collect();
            row.push(world);
            for truth_value in 0..self.language.semantics.count(terms.sort(atom)) {
                self.model.set(terms.head(atom), &row, truth_value);
                if self.holds(signed, world) == wanted {
                    break;
                }
            }
        }
    }
}
