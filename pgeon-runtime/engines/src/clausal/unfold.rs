//! Finds the shapes of a problem, by [applying the rules](crate::schematic) to them until no new one comes.
//!
//! A rule that takes any term gets a new variable, and one that makes a witness gets a Skolem term. Clauses that are
//! left out cost proofs, and never give a wrong answer.

use super::clause::ShapeId;
use super::generalise::{Abstraction, AtomCount, Generalisation, Generaliser};
use super::shapes::{Atom, Reason, Shape, Source};
use crate::branch::{Instance, Joined, Joins, Triggers, Workspace};
use crate::learning::encoding::replaces_subterms;
use crate::plan::Choice;
use crate::schematic::{Expansion, Variables};
use crate::settings::saturation::{LARGEST_FLAT, LEAST_SHAPES, RULE_WORK, SHAPES_PER_TERM};
use pgeon_core::limits::Stop;
use pgeon_core::rules::{Effect, RuleId};
use pgeon_core::term::{Kind, Substitution, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// The shapes that the rules make of a first branch, and the sources of the clauses among them.
pub(super) fn unfold(
    ws: &mut Workspace,
    moves: &Choice,
    root: &[Term],
    variables: &mut Variables,
) -> Result<(Vec<Shape>, Vec<Source>), Stop> {
    let mut unfolding = Unfolding::new(ws, moves, variables);
    let room = LEAST_SHAPES + SHAPES_PER_TERM * ws.terms.count();
    let goals: FxHashSet<Term> = ws.goals.iter().copied().collect();
    for &formula in root {
        unfolding.add_source(ws, Reason::Root, Vec::new(), vec![formula], goals.contains(&formula))?;
    }
    while unfolding.shapes.len() < room {
        if let Some(shape) = unfolding.to_replace.pop_front() {
            unfolding.replace(ws, shape)?;
        } else if let Some(shape) = unfolding.to_join.pop_front() {
            unfolding.join(ws, shape)?;
        } else {
            break;
        }
    }
    unfolding.drop_idle_sources(ws);
    Ok((unfolding.shapes, unfolding.sources))
}

struct Unfolding<'v> {
    shapes: Vec<Shape>,
    sources: Vec<Source>,
    variables: &'v mut Variables,
    generaliser: Generaliser,
    /// The rules that replace their only premise.
    replacing_rules: Triggers,
    other_rules: Triggers,
    by_formula: FxHashMap<Term, ShapeId>,
    /// The shapes that a rule replaces, and has not yet been applied to.
    to_replace: VecDeque<ShapeId>,
    /// The shapes that stay on a branch, and have not yet met the other rules.
    to_join: VecDeque<ShapeId>,
    joins: Joins,
    /// The rules that have been applied, with their premises.
    applied: FxHashSet<(RuleId, Vec<Term>)>,
}

/// One of the two entries of a shape among the premises that wait. Two instances of one shape may meet in a rule.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Filed {
    shape: ShapeId,
    is_second: bool,
}

impl Filed {
    fn number(self) -> u32 {
        2 * self.shape.index() as u32 + u32::from(self.is_second)
    }

    fn with_number(number: u32) -> Self {
        Filed { shape: ShapeId::at(number as usize / 2), is_second: number % 2 == 1 }
    }
}

impl<'v> Unfolding<'v> {
    fn new(ws: &Workspace, moves: &Choice, variables: &'v mut Variables) -> Self {
        let rules: Vec<RuleId> = moves.moves().into_iter().map(|step| step.rule).collect();
        let some_rule_unifies = rules.iter().any(|&id| ws.rule(id).unifies());
        let mut replacing = Vec::new();
        let mut others = Vec::new();
        for id in rules {
            let rule = ws.rule(id);
            // With free variables, only a rule that unifies can be relied on to see that two terms are one.
            let is_blind = some_rule_unifies && !rule.unifies() && rule.premises().len() > 1;
            if is_blind || replaces_subterms(rule) {
                continue;
            }
            if rule.effect == Effect::Replace && rule.premises().len() == 1 {
                replacing.push(id);
            } else {
                others.push(id);
            }
        }
        Unfolding {
            shapes: Vec::new(),
            sources: Vec::new(),
            variables,
            generaliser: Generaliser::new(ws, moves),
            replacing_rules: Triggers::new(ws.program, &replacing),
            other_rules: Triggers::new(ws.program, &others),
            by_formula: FxHashMap::default(),
            to_replace: VecDeque::new(),
            to_join: VecDeque::new(),
            joins: Joins::default(),
            applied: FxHashSet::default(),
        }
    }

    fn add_source(
        &mut self,
        ws: &mut Workspace,
        reason: Reason,
        premises: Vec<Term>,
        conclusions: Vec<Term>,
        is_goal: bool,
    ) -> Result<(), Stop> {
        let formulas = premises.iter().chain(&conclusions);
        let atoms = formulas.map(|&formula| self.atom(ws, formula, is_goal)).collect::<Result<_, Stop>>()?;
        self.sources.push(Source { reason, premises, conclusions, atoms, is_goal });
        Ok(())
    }

    /// A formula as an instance of a shape, which is made if it is new.
    ///
    /// A formula that is replaced keeps its terms, so that its witnesses depend on no more than they must. One that
    /// stays may come again under other labels, so it is made general in those.
    fn atom(&mut self, ws: &mut Workspace, formula: Term, is_goal: bool) -> Result<Atom, Stop> {
        let abstraction = if ws.terms.kind(formula) == Kind::Group || self.replacer(ws, formula)?.is_some() {
            Abstraction::Variables
        } else if ws.terms.size(formula) <= LARGEST_FLAT && self.generaliser.atoms_in(ws, formula) != AtomCount::Many {
            Abstraction::Terms
        } else {
            Abstraction::Labels
        };
        let Generalisation { formula: general, values } =
            self.generaliser.generalise(ws, self.variables, formula, abstraction)?;
        if let Some(&shape) = self.by_formula.get(&general) {
            return Ok(Atom { shape, args: values });
        }
        let numbered = values.iter().enumerate();
        let variables = numbered.map(|(number, &value)| self.variables.get(ws, ws.terms.sort(value), number)).collect();
        let is_flat = abstraction == Abstraction::Terms;
        let labels: Vec<bool> = values.iter().map(|&value| self.generaliser.is_label(ws, value)).collect();
        let is_guard = is_flat && labels.contains(&true) && self.generaliser.atoms_in(ws, formula) == AtomCount::Zero;
        let shape = ShapeId::at(self.shapes.len());
        self.shapes.push(Shape {
            formula: general,
            variables,
            is_flat,
            guard: is_guard.then_some(labels),
            is_goal: is_goal && !is_flat,
        });
        self.by_formula.insert(general, shape);
        match abstraction {
            Abstraction::Variables => self.to_replace.push_back(shape),
            Abstraction::Labels | Abstraction::Terms => self.to_join.push_back(shape),
        }
        Ok(Atom { shape, args: values })
    }

    /// The match of the first rule that replaces a formula.
    fn replacer(&mut self, ws: &mut Workspace, formula: Term) -> Result<Option<Instance>, Stop> {
        for &(id, _) in self.replacing_rules.of(ws, formula) {
            let Some(matched) = Instance::matched(ws, id, &[formula]) else { continue };
            let values = self.variables.of_generators(ws, ws.rule(id));
            if matched.clone().suppose(ws, &values)?.is_some() {
                return Ok(Some(matched));
            }
        }
        Ok(None)
    }

    /// Applies the rule that replaces a shape, or takes a group apart.
    fn replace(&mut self, ws: &mut Workspace, shape: ShapeId) -> Result<(), Stop> {
        let Shape { formula, is_goal, .. } = self.shapes[shape];
        if let Some(matched) = self.replacer(ws, formula)? {
            return self.apply(ws, matched, is_goal);
        }
        for member in ws.terms.args(formula).to_vec() {
            self.add_source(ws, Reason::Part, vec![formula], vec![member], is_goal)?;
        }
        Ok(())
    }

    /// Applies the other rules to a shape and the earlier ones. Their premises are joined without their terms, which
    /// are unified afterwards.
    fn join(&mut self, ws: &mut Workspace, shape: ShapeId) -> Result<(), Stop> {
        let erased = self.generaliser.erase(ws, self.shapes[shape].formula);
        let mut found = Vec::new();
        for is_second in [false, true] {
            self.joins.insert(ws, &self.other_rules, erased, Filed { shape, is_second }.number(), &mut found);
        }
        for Joined { rule, ids, .. } in found {
            ws.budget.spend(RULE_WORK)?;
            let filed: Vec<Filed> = ids.iter().map(|&number| Filed::with_number(number)).collect();
            // The same match is also found with the first entry of that shape.
            let comes_before_first = |(place, entry): (usize, &Filed)| {
                entry.is_second && !filed[..place].contains(&Filed { is_second: false, ..*entry })
            };
            if filed.iter().enumerate().any(comes_before_first) {
                continue;
            }
            let shapes: Vec<ShapeId> = filed.iter().map(|entry| entry.shape).collect();
            let is_goal = shapes.iter().any(|&shape| self.shapes[shape].is_goal);
            for premises in self.unified(ws, rule, &shapes) {
                self.apply_to(ws, rule, &premises, is_goal)?;
            }
        }
        Ok(())
    }

    /// The most general instances of some shapes that may be a rule's premises.
    fn unified(&mut self, ws: &mut Workspace, rule: RuleId, shapes: &[ShapeId]) -> Vec<Vec<Term>> {
        let rule = ws.rule(rule);
        let mut unifier = Substitution::default();
        let mut first_values = FxHashMap::default();
        let mut formulas = Vec::new();
        for (place, (premise, &shape)) in rule.premises().iter().zip(shapes).enumerate() {
            let formula = self.renamed_apart(ws, shape, place);
            let Some(env) = premise.extend(&mut ws.terms, formula, &rule.env()) else {
                // The premise has a term twice, as `¬(T = T)` does.
                let may_merge = shapes.len() == 1 && self.shapes[shape].is_flat;
                return if may_merge { with_two_variables_merged(ws, formula) } else { Vec::new() };
            };
            for &slot in premise.slots.iter() {
                if let Some(value) = env.get(slot)
                    && !unifier.unify(&ws.terms, *first_values.entry(slot).or_insert(value), value)
                {
                    return Vec::new();
                }
            }
            formulas.push(formula);
        }
        vec![formulas.into_iter().map(|formula| unifier.apply(&mut ws.terms, formula)).collect()]
    }

    /// A shape with the variables of the premise at this place.
    fn renamed_apart(&mut self, ws: &mut Workspace, shape: ShapeId, place: usize) -> Term {
        let shape = &self.shapes[shape];
        let mut renaming = Vec::new();
        for (number, &variable) in shape.variables.iter().enumerate() {
            renaming.push((variable, self.variables.of_premise(ws, ws.terms.sort(variable), place, number)));
        }
        ws.terms.instantiate(shape.formula, &renaming)
    }

    fn apply_to(&mut self, ws: &mut Workspace, rule: RuleId, premises: &[Term], is_goal: bool) -> Result<(), Stop> {
        match Instance::matched(ws, rule, premises) {
            Some(matched) => self.apply(ws, matched, is_goal),
            None => Ok(()),
        }
    }

    /// Adds the sources of a match.
    fn apply(&mut self, ws: &mut Workspace, matched: Instance, is_goal: bool) -> Result<(), Stop> {
        let values = self.variables.of_generators(ws, ws.rule(matched.rule));
        let Some(instance) = matched.clone().suppose(ws, &values)? else { return Ok(()) };
        // A clause cannot bind variables elsewhere, so a rule that unifies is applied to premises that are unified.
        if let Some(unifier) = instance.unifiers.iter().find(|unifier| !unifier.bindings().is_empty()) {
            let premises = instance.premises.iter().map(|&premise| unifier.apply(&mut ws.terms, premise));
            let premises: Vec<Term> = premises.collect();
            return self.apply_to(ws, matched.rule, &premises, is_goal);
        }
        let Some(expansion) = Expansion::of_instance(ws, instance)? else { return Ok(()) };
        if !self.applied.insert((matched.rule, matched.premises.to_vec())) {
            return Ok(());
        }
        let Some(Expansion { instance, branches }) = skolemised(ws, matched, values, expansion)? else { return Ok(()) };
        let premises: Vec<Term> = instance.premises.iter().chain(&instance.required).copied().collect();
        for conclusions in disjunctions(ws, &premises, branches) {
            self.add_source(ws, Reason::Rule(instance.clone()), premises.clone(), conclusions, is_goal)?;
        }
        Ok(())
    }

    /// A rule such as `W : A --> R(W, W)` says the same for every formula. It is kept only for the shapes that are a
    /// premise together with its conclusion.
    fn drop_idle_sources(&mut self, ws: &Workspace) {
        let mut partners = FxHashSet::default();
        for premises in self.sources.iter().map(Source::premise_atoms) {
            for one in premises {
                partners.extend(premises.iter().map(|other| (one.shape, other.shape)));
            }
        }
        self.sources.retain(|source| {
            !only_speaks_of_labels(ws, &self.generaliser, source)
                || partners.contains(&(source.atoms[0].shape, source.atoms[1].shape))
        });
    }
}

/// Whether a source keeps one premise with an atom, and concludes one formula of labels and new witnesses.
fn only_speaks_of_labels(ws: &Workspace, generaliser: &Generaliser, source: &Source) -> bool {
    let Reason::Rule(instance) = &source.reason else { return false };
    let (&[premise], &[conclusion]) = (&source.premises[..], &source.conclusions[..]) else { return false };
    let is_witness = |arg: Term| instance.values.contains(&arg) && ws.terms.kind(arg) == Kind::New;
    let args = ws.terms.args(conclusion);
    ws.rule(instance.rule).effect == Effect::Keep
        && args.iter().any(|&arg| generaliser.is_label(ws, arg))
        && args.iter().all(|&arg| generaliser.is_label(ws, arg) || is_witness(arg))
        && generaliser.atoms_in(ws, premise) != AtomCount::Zero
}

/// Each way to make two variables of a formula one, as the only premise of a rule.
fn with_two_variables_merged(ws: &mut Workspace, formula: Term) -> Vec<Vec<Term>> {
    let mut variables = ws.terms.subterms(&[formula], |_| true);
    variables.retain(|&term| ws.terms.kind(term) == Kind::Variable);
    let mut merged = Vec::new();
    for &newer in &variables {
        for &older in &variables {
            if newer > older && ws.terms.sort(newer) == ws.terms.sort(older) {
                merged.push(vec![ws.terms.instantiate(formula, &[(newer, older)])]);
            }
        }
    }
    merged
}

/// The expansion of a match with Skolem terms for its witnesses, given the one with `values` for its generators. A
/// witness depends on all other variables of the conclusions.
fn skolemised(
    ws: &mut Workspace,
    matched: Instance,
    mut values: Vec<Term>,
    expansion: Expansion,
) -> Result<Option<Expansion>, Stop> {
    let generators = ws.rule(matched.rule).generated().enumerate();
    let witnesses = generators.filter(|(_, generated)| generated.generator.makes_witnesses());
    let places: Vec<usize> = witnesses.map(|(place, _)| place).collect();
    if places.is_empty() {
        return Ok(Some(expansion));
    }
    let mut args = ws.terms.variables(&expansion.branches.concat());
    args.retain(|&variable| places.iter().all(|&place| values[place] != variable));
    for place in places {
        values[place] = ws.terms.fresh_symbol(ws.terms.sort(values[place]), &args);
    }
    Expansion::of_match(ws, matched, &values)
}

/// The conclusions of each clause that an expansion gives. Where it splits, a branch of several formulas is a group.
fn disjunctions(ws: &mut Workspace, premises: &[Term], mut branches: Vec<Vec<Term>>) -> Vec<Vec<Term>> {
    for formulas in &mut branches {
        formulas.retain(|formula| !premises.contains(formula));
    }
    if branches.iter().any(Vec::is_empty) {
        // A branch that adds nothing makes the clause a tautology.
        return Vec::new();
    }
    if let [only] = &branches[..] {
        return only.iter().map(|&formula| vec![formula]).collect();
    }
    vec![branches.iter().map(|formulas| if let [only] = formulas[..] { only } else { ws.group(formulas) }).collect()]
}
