//! Tells the terms of a formula from its logical form, and puts variables in their place.

use crate::branch::Workspace;
use crate::plan::Choice;
use crate::schematic::Variables;
use pgeon_core::deep;
use pgeon_core::limits::Stop;
use pgeon_core::term::{Kind, Sort, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// The types of individuals: those that binders bind or that some rules generate.
pub(super) fn individuals(ws: &Workspace, moves: &Choice) -> Vec<Sort> {
    let generated = moves.moves().into_iter().flat_map(|step| ws.rule(step.rule).generated());
    let mut sorts: Vec<Sort> = generated.filter_map(|generated| generated.individuals()).collect();
    sorts.extend(bound_sorts(ws));
    sorts.sort_unstable();
    sorts.dedup();
    sorts
}

fn bound_sorts(ws: &Workspace) -> Vec<Sort> {
    let symbols = ws.calculus.signature.symbols.iter();
    symbols.filter_map(|symbol| if let Kind::Binder(sort) = symbol.kind { Some(sort) } else { None }).collect()
}

/// What gives way to numbered variables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Abstraction {
    /// The formula's own free variables.
    Variables,
    /// Those, and its labels.
    Labels,
    /// Each occurrence of a term.
    Terms,
}

/// How many atoms a formula has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum AtomCount {
    Zero,
    One,
    /// It has several, or a binder.
    Many,
}

/// A formula with numbered variables, and the values that make it the formula that it came from.
pub(super) struct Generalisation {
    pub formula: Term,
    pub values: Vec<Term>,
}

/// The state of one generalisation.
struct Walk<'v> {
    variables: &'v mut Variables,
    values: Vec<Term>,
    done: FxHashMap<Term, Term>,
}

impl Walk<'_> {
    /// The next variable, which stands for this term.
    fn abstract_over(&mut self, ws: &mut Workspace, term: Term) -> Term {
        self.values.push(term);
        self.variables.get(ws, ws.terms.sort(term), self.values.len() - 1)
    }
}

/// Knows which types are those of terms and labels.
pub(super) struct Generaliser {
    individuals: Vec<Sort>,
    /// The types of individuals that no binder has.
    labels: Vec<Sort>,
    /// The formulas that are known to have no variable and no label.
    plain: FxHashSet<Term>,
    erased: FxHashMap<Term, Term>,
}

impl Generaliser {
    pub fn new(ws: &Workspace, moves: &Choice) -> Self {
        let individuals = individuals(ws, moves);
        let bound = bound_sorts(ws);
        let labels = individuals.iter().copied().filter(|sort| !bound.contains(sort)).collect();
        Generaliser { individuals, labels, plain: FxHashSet::default(), erased: FxHashMap::default() }
    }

    pub fn is_label(&self, ws: &Workspace, term: Term) -> bool {
        self.labels.contains(&ws.terms.sort(term))
    }

    fn is_individual(&self, ws: &Workspace, term: Term) -> bool {
        ws.terms.is_closed(term) && self.individuals.contains(&ws.terms.sort(term))
    }

    pub fn atoms_in(&self, ws: &Workspace, formula: Term) -> AtomCount {
        let mut count = AtomCount::Zero;
        let mut stack = vec![formula];
        while let Some(part) = stack.pop() {
            match ws.terms.kind(part) {
                _ if self.is_individual(ws, part) => {}
                Kind::Connective => stack.extend(ws.terms.args(part)),
                Kind::Binder(_) => return AtomCount::Many,
                _ if count == AtomCount::One => return AtomCount::Many,
                _ => count = AtomCount::One,
            }
        }
        count
    }

    /// A formula with variables that are numbered from left to right.
    pub fn generalise(
        &mut self,
        ws: &mut Workspace,
        variables: &mut Variables,
        formula: Term,
        abstraction: Abstraction,
    ) -> Result<Generalisation, Stop> {
        let mut walk = Walk { variables, values: Vec::new(), done: FxHashMap::default() };
        let formula = self.visit(ws, &mut walk, formula, abstraction)?;
        Ok(Generalisation { formula, values: walk.values })
    }

    fn visit(
        &mut self,
        ws: &mut Workspace,
        walk: &mut Walk,
        term: Term,
        abstraction: Abstraction,
    ) -> Result<Term, Stop> {
        let is_ground = !ws.terms.has_variable(term);
        match abstraction {
            Abstraction::Terms if self.is_individual(ws, term) => return Ok(walk.abstract_over(ws, term)),
            Abstraction::Labels if self.is_individual(ws, term) && self.is_label(ws, term) => {
                return Ok(walk.abstract_over(ws, term));
            }
            Abstraction::Labels if is_ground && self.plain.contains(&term) => return Ok(term),
            Abstraction::Variables if is_ground => return Ok(term),
            _ => {}
        }
        if abstraction != Abstraction::Terms
            && let Some(&known) = walk.done.get(&term)
        {
            return Ok(known);
        }
        ws.budget.tick()?;
        let general = if ws.terms.kind(term) == Kind::Variable {
            walk.abstract_over(ws, term)
        } else {
            // A label inside a term, such as an argument of a witness, is part of that term.
            let is_inside_term = abstraction == Abstraction::Labels && self.individuals.contains(&ws.terms.sort(term));
            let below = if is_inside_term { Abstraction::Variables } else { abstraction };
            let mut args = ws.terms.args(term).to_vec();
            for arg in &mut args {
                *arg = deep(|| self.visit(ws, walk, *arg, below))?;
            }
            ws.terms.app(ws.terms.head(term), &args)
        };
        if abstraction == Abstraction::Labels && !ws.terms.has_variable(general) {
            self.plain.insert(term);
        }
        walk.done.insert(term, general);
        Ok(general)
    }

    /// A formula with one constant for all the terms of each type.
    pub fn erase(&mut self, ws: &mut Workspace, term: Term) -> Term {
        if self.is_individual(ws, term) {
            return ws.inhabitant(ws.terms.sort(term));
        }
        if let Some(&known) = self.erased.get(&term) {
            return known;
        }
        let mut args = ws.terms.args(term).to_vec();
        for arg in &mut args {
            *arg = deep(|| self.erase(ws, *arg));
        }
        let erased = ws.terms.app(ws.terms.head(term), &args);
        self.erased.insert(term, erased);
        erased
    }
}
