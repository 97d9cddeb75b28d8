//! What the rules would make of a problem, found by applying them to formulas with free variables.
//!
//! A shape is such a formula. It becomes a predicate of its variables, "this instance is on the branch", and each
//! rule instance on shapes becomes a clause. A rule that takes any term gets a new variable, and one that makes a
//! witness gets a Skolem term. Clauses that are left out cost proofs, and never give a wrong answer.

use crate::branch::{Instance, Joined, Joins, Triggers, Workspace};
use crate::learning::encoding::replaces_subterms;
use crate::plan::Choice;
use crate::program::Rule;
use pgeon_core::deep;
use pgeon_core::limits::Stop;
use pgeon_core::rules::{Effect, RuleId};
use pgeon_core::term::{Kind, Sort, Substitution, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// Rules that make more shapes than this, and so many for each term of the problem, may never stop.
const MOST_SHAPES: (usize, usize) = (2000, 8);
/// The variables of a rule's premises and values are this far apart.
const APART: usize = 1 << 16;
/// The largest formula in which every term gets a variable of its own.
const SMALL: u32 = 1 << 12;

pub(super) struct Shape {
    pub formula: Term,
    pub variables: Vec<Term>,
    /// It has no binder and at most one atom, and a variable for each term.
    pub is_flat: bool,
    /// If it speaks of labels and has no atom, as an edge does: for each variable, whether it is a label.
    pub guard: Option<Vec<bool>>,
    /// It comes from what is to be proved.
    pub is_goal: bool,
}

/// Why a clause holds.
pub(super) enum Reason {
    /// Its conclusion is on the first branch.
    Root,
    /// Its premise is a group.
    Part,
    Rule(Instance),
}

/// A clause, as formulas.
pub(super) struct Source {
    pub reason: Reason,
    pub premises: Vec<Term>,
    pub conclusions: Vec<Term>,
    /// For each premise and then each conclusion, its shape and the values of that one's variables.
    pub atoms: Vec<(usize, Vec<Term>)>,
    pub is_goal: bool,
}

/// The free variables, by their types and numbers.
#[derive(Default)]
pub(super) struct Variables(FxHashMap<(Sort, usize), Term>);

impl Variables {
    pub fn get(&mut self, ws: &mut Workspace, sort: Sort, number: usize) -> Term {
        *self.0.entry((sort, number)).or_insert_with(|| ws.terms.fresh_variable(sort))
    }
}

pub(super) struct Shapes<'v> {
    pub shapes: Vec<Shape>,
    pub sources: Vec<Source>,
    variables: &'v mut Variables,
    /// The types that rules take or make terms of, and those of them that no binder has.
    individuals: Vec<Sort>,
    labels: Vec<Sort>,
    /// The rules that replace their only premise, and the others.
    replacing: Triggers,
    others: Triggers,
    numbers: FxHashMap<Term, usize>,
    /// The shapes whose rules are yet to be applied: those that are replaced, and the others.
    queues: [VecDeque<usize>; 2],
    joins: Joins,
    erased: FxHashMap<Term, Term>,
    /// The closed formulas that are known to have no label.
    plain: FxHashSet<Term>,
    made: FxHashSet<(RuleId, Vec<Term>)>,
}

/// The types that binders bind or that some rules generate.
pub(super) fn individuals(ws: &Workspace, moves: &Choice) -> Vec<Sort> {
    let rules = moves.moves().into_iter().map(|it| ws.rule(it.rule));
    let mut sorts: Vec<Sort> =
        rules.flat_map(|rule| rule.generated()).filter_map(|it| it.individuals()).chain(bound(ws)).collect();
    sorts.sort_unstable();
    sorts.dedup();
    sorts
}

fn bound(ws: &Workspace) -> Vec<Sort> {
    let symbols = ws.calculus.signature.symbols.iter();
    symbols.filter_map(|symbol| if let Kind::Binder(sort) = symbol.kind { Some(sort) } else { None }).collect()
}

impl<'v> Shapes<'v> {
    pub fn new(ws: &mut Workspace, moves: &Choice, root: &[Term], variables: &'v mut Variables) -> Result<Self, Stop> {
        let compiled = |rule: &RuleId| ws.rule(*rule);
        // With free variables, only a rule that unifies can be relied on to see that two terms are one.
        let unifies = moves.moves().iter().any(|it| compiled(&it.rule).unifies());
        let is_left_out =
            |rule: &Rule| replaces_subterms(rule) || unifies && !rule.unifies() && rule.premises().len() > 1;
        let rules = moves.moves().into_iter().map(|it| it.rule).filter(|rule| !is_left_out(compiled(rule)));
        let (replacing, others): (Vec<RuleId>, Vec<RuleId>) =
            rules.partition(|rule| compiled(rule).effect == Effect::Replace && compiled(rule).premises().len() == 1);
        let (individuals, bound) = (individuals(ws, moves), bound(ws));
        let (shapes, sources, numbers, queues, joins, erased, plain, made) = Default::default();
        let mut this = Shapes {
            shapes,
            sources,
            variables,
            labels: individuals.iter().copied().filter(|sort| !bound.contains(sort)).collect(),
            individuals,
            replacing: Triggers::new(ws.program, &replacing),
            others: Triggers::new(ws.program, &others),
            numbers,
            queues,
            joins,
            erased,
            plain,
            made,
        };
        let (room, goals) = (MOST_SHAPES.0 + MOST_SHAPES.1 * ws.terms.count(), FxHashSet::from_iter(ws.goals.clone()));
        for &formula in root {
            this.add(ws, Reason::Root, Vec::new(), vec![formula], goals.contains(&formula))?;
        }
        while this.shapes.len() < room {
            match this.queues[0].pop_front() {
                Some(number) => this.replace(ws, number)?,
                None => match this.queues[1].pop_front() {
                    Some(number) => this.join(ws, number)?,
                    None => break,
                },
            }
        }
        this.drop_idle(ws);
        Ok(this)
    }

    /// A rule such as `W : A --> R(W, W)` says the same for every formula. Only those that have a use for it keep it.
    fn drop_idle(&mut self, ws: &Workspace) {
        let premises = self.sources.iter().map(|source| &source.atoms[..source.premises.len()]);
        let partners: FxHashSet<(usize, usize)> =
            premises.flat_map(|all| all.iter().flat_map(|one| all.iter().map(|other| (one.0, other.0)))).collect();
        let mut sources = std::mem::take(&mut self.sources);
        sources.retain(|source| {
            let (Reason::Rule(instance), [given], [concluded]) =
                (&source.reason, &source.premises[..], &source.conclusions[..])
            else {
                return true;
            };
            let is_bare = |formula: Term| {
                let is_witness = |arg: &Term| instance.values.contains(arg) && ws.terms.kind(*arg) == Kind::New;
                let (args, is_label) =
                    (ws.terms.args(formula), |arg: &Term| self.labels.contains(&ws.terms.sort(*arg)));
                args.iter().any(is_label) && args.iter().all(|arg| is_label(arg) || is_witness(arg))
            };
            ws.rule(instance.rule).effect != Effect::Keep
                || !is_bare(*concluded)
                || self.atoms_in(ws, *given) == 0
                || partners.contains(&(source.atoms[0].0, source.atoms[1].0))
        });
        self.sources = sources;
    }

    fn is_individual(&self, ws: &Workspace, term: Term) -> bool {
        ws.terms.is_closed(term) && self.individuals.contains(&ws.terms.sort(term))
    }

    fn add(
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

    /// The match of the first rule that replaces a formula.
    fn replacer(&mut self, ws: &mut Workspace, formula: Term) -> Result<Option<Instance>, Stop> {
        for &(id, _) in self.replacing.of(ws, formula) {
            let rule = ws.rule(id);
            let Some(matched) = Instance::matched(ws, id, &[formula]) else { continue };
            let values = stand_ins(ws, self.variables, rule);
            if matched.clone().suppose(ws, &values)?.is_some() {
                return Ok(Some(matched));
            }
        }
        Ok(None)
    }

    /// The shape that a formula is an instance of, and the values of its variables.
    ///
    /// A formula that is replaced keeps its terms, so that its witnesses depend on no more than they must. One that
    /// stays may come again under other labels, so it is made general in those.
    fn atom(&mut self, ws: &mut Workspace, formula: Term, is_goal: bool) -> Result<(usize, Vec<Term>), Stop> {
        let is_replaced = ws.terms.kind(formula) == Kind::Group || self.replacer(ws, formula)?.is_some();
        let is_flat = !is_replaced && ws.terms.size(formula) <= SMALL && self.atoms_in(ws, formula) <= 1;
        let mut values = Vec::new();
        let general = self.generalise(ws, formula, (is_flat, !is_replaced), &mut values, &mut FxHashMap::default())?;
        let number = *self.numbers.entry(general).or_insert(self.shapes.len());
        if number == self.shapes.len() {
            let variable = |(number, &value): (usize, &Term)| self.variables.get(ws, ws.terms.sort(value), number);
            let variables = values.iter().enumerate().map(variable).collect();
            let labels: Vec<bool> = values.iter().map(|&value| self.labels.contains(&ws.terms.sort(value))).collect();
            let guard = (is_flat && labels.contains(&true) && self.atoms_in(ws, formula) == 0).then_some(labels);
            self.shapes.push(Shape { formula: general, variables, is_flat, guard, is_goal: is_goal && !is_flat });
            self.queues[usize::from(!is_replaced)].push_back(number);
        }
        Ok((number, values))
    }

    /// The number of atoms in a formula, where a binder counts as two; or any number above 1.
    fn atoms_in(&self, ws: &Workspace, formula: Term) -> usize {
        let (mut stack, mut count) = (vec![formula], 0);
        while let Some(part) = stack.pop().filter(|_| count < 2) {
            match ws.terms.kind(part) {
                _ if self.is_individual(ws, part) => {}
                Kind::Binder(_) => count += 2,
                Kind::Connective => stack.extend(ws.terms.args(part)),
                _ => count += 1,
            }
        }
        count
    }

    /// `term` with numbered variables for its own, and for its labels or all its terms if those are wanted.
    fn generalise(
        &mut self,
        ws: &mut Workspace,
        term: Term,
        (all, labels): (bool, bool),
        values: &mut Vec<Term>,
        done: &mut FxHashMap<Term, Term>,
    ) -> Result<Term, Stop> {
        let sort = ws.terms.sort(term);
        if self.is_individual(ws, term) && (all || labels && self.labels.contains(&sort)) {
            values.push(term);
            return Ok(self.variables.get(ws, sort, values.len() - 1));
        }
        if !all && !ws.terms.has_variable(term) && (!labels || self.plain.contains(&term)) {
            return Ok(term);
        }
        if let Some(&known) = done.get(&term).filter(|_| !all) {
            return Ok(known);
        }
        ws.budget.tick()?;
        let wanted = (all, labels && !self.individuals.contains(&sort));
        let general = if ws.terms.kind(term) == Kind::Variable {
            values.push(term);
            self.variables.get(ws, sort, values.len() - 1)
        } else {
            let args = ws.terms.args(term).to_vec().into_iter();
            let args = args.map(|arg| deep(|| self.generalise(ws, arg, wanted, values, done)));
            let args = args.collect::<Result<Vec<Term>, Stop>>()?;
            ws.terms.app(ws.terms.head(term), &args)
        };
        self.plain.extend((labels && !all && !ws.terms.has_variable(general)).then_some(term));
        done.insert(term, general);
        Ok(general)
    }

    /// A formula with one constant for all the terms of each type.
    fn erase(&mut self, ws: &mut Workspace, term: Term) -> Term {
        if self.is_individual(ws, term) {
            return ws.inhabitant(ws.terms.sort(term));
        }
        if let Some(&known) = self.erased.get(&term) {
            return known;
        }
        let args = ws.terms.args(term).to_vec().into_iter().map(|arg| deep(|| self.erase(ws, arg)));
        let args: Vec<Term> = args.collect();
        let erased = ws.terms.app(ws.terms.head(term), &args);
        self.erased.insert(term, erased);
        erased
    }

    fn replace(&mut self, ws: &mut Workspace, number: usize) -> Result<(), Stop> {
        let Shape { formula, is_goal, .. } = self.shapes[number];
        if let Some(matched) = self.replacer(ws, formula)? {
            return self.apply(ws, matched, is_goal);
        }
        let mut members = ws.terms.args(formula).to_vec().into_iter();
        members.try_for_each(|member| self.add(ws, Reason::Part, vec![formula], vec![member], is_goal))
    }

    /// Applies the other rules to a shape and the earlier ones. Their premises are joined without their terms, which are
    /// unified afterwards. A shape is filed twice, since two of its instances may meet.
    fn join(&mut self, ws: &mut Workspace, number: usize) -> Result<(), Stop> {
        let (erased, mut found) = (self.erase(ws, self.shapes[number].formula), Vec::new());
        for copy in 0..2 {
            self.joins.insert(ws, &self.others, erased, 2 * number as u32 + copy, &mut found);
        }
        for Joined { rule, ids, .. } in found {
            ws.budget.spend(4)?;
            let is_needless = |place: usize| ids[place] % 2 == 1 && !ids[..place].contains(&(ids[place] - 1));
            let numbers: Vec<usize> = ids.iter().map(|&id| id as usize / 2).collect();
            if !(0..ids.len()).any(is_needless) {
                for premises in self.unified(ws, rule, &numbers) {
                    let is_goal = numbers.iter().any(|&number| self.shapes[number].is_goal);
                    Instance::matched(ws, rule, &premises)
                        .map_or(Ok(()), |matched| self.apply(ws, matched, is_goal))?;
                }
            }
        }
        Ok(())
    }

    /// The most general instances of some shapes that may be a rule's premises.
    fn unified(&mut self, ws: &mut Workspace, rule: RuleId, numbers: &[usize]) -> Vec<Vec<Term>> {
        let (rule, mut unifier) = (ws.rule(rule), Substitution::default());
        let (mut shared, mut formulas) = (FxHashMap::default(), Vec::new());
        for (place, (premise, &number)) in rule.premises().iter().zip(numbers).enumerate() {
            let shape = &self.shapes[number];
            let apart =
                |(number, &it): (usize, &Term)| (it, self.variables.get(ws, ws.terms.sort(it), place * APART + number));
            let pairs: Vec<(Term, Term)> = shape.variables.iter().enumerate().map(apart).collect();
            let formula = ws.terms.instantiate(shape.formula, &pairs);
            let Some(env) = premise.extend(&mut ws.terms, formula, &rule.env()) else {
                // The premise has a term twice, as `¬(T = T)` does.
                let all = ws.terms.subterms(&[formula], |_| numbers.len() == 1 && shape.is_flat);
                let own: Vec<Term> = all.into_iter().filter(|&it| ws.terms.kind(it) == Kind::Variable).collect();
                let pairs = own.iter().flat_map(|&one| own.iter().map(move |&other| (one, other)));
                let pairs = pairs.filter(|it| it.0 > it.1 && ws.terms.sort(it.0) == ws.terms.sort(it.1));
                return pairs
                    .collect::<Vec<_>>()
                    .into_iter()
                    .map(|it| vec![ws.terms.instantiate(formula, &[it])])
                    .collect();
            };
            for (slot, value) in premise.slots.iter().filter_map(|&slot| Some((slot, env.get(slot)?))) {
                if !unifier.unify(&ws.terms, *shared.entry(slot).or_insert(value), value) {
                    return Vec::new();
                }
            }
            formulas.push(formula);
        }
        vec![formulas.into_iter().map(|formula| unifier.apply(&mut ws.terms, formula)).collect()]
    }

    /// Adds the clauses of a match.
    fn apply(&mut self, ws: &mut Workspace, matched: Instance, is_goal: bool) -> Result<(), Stop> {
        let rule = ws.rule(matched.rule);
        let mut values = stand_ins(ws, self.variables, rule);
        let Some(mut instance) = matched.clone().suppose(ws, &values)? else { return Ok(()) };
        if let Some(unifier) = instance.unifiers.iter().find(|unifier| !unifier.bindings().is_empty()) {
            let premises: Vec<Term> = instance.premises.iter().map(|&it| unifier.apply(&mut ws.terms, it)).collect();
            return Instance::matched(ws, matched.rule, &premises)
                .map_or(Ok(()), |matched| self.apply(ws, matched, is_goal));
        }
        let Some(mut branches) = instance.conclusions(ws, &[])? else { return Ok(()) };
        if !self.made.insert((matched.rule, matched.premises.to_vec())) {
            return Ok(());
        }
        let witnesses = || rule.generated().enumerate().filter(|it| it.1.generator.makes_witnesses()).map(|it| it.0);
        if witnesses().next().is_some() {
            let formulas: Vec<Term> = branches.iter().flatten().map(|it| it.formula).collect();
            let mut args = ws.terms.variables(&formulas);
            args.retain(|&variable| witnesses().all(|place| values[place] != variable));
            witnesses().for_each(|place| values[place] = ws.terms.fresh_symbol(ws.terms.sort(values[place]), &args));
            let Some(skolemised) = matched.suppose(ws, &values)? else { return Ok(()) };
            (branches, instance) = (skolemised.conclusions(ws, &[])?.unwrap_or(branches), skolemised);
        }
        let premises: Vec<Term> = instance.premises.iter().chain(&instance.required).copied().collect();
        let mut branches: Vec<Vec<Term>> = branches.iter().map(|it| it.iter().map(|it| it.formula).collect()).collect();
        branches.iter_mut().for_each(|formulas| formulas.retain(|formula| !premises.contains(formula)));
        let clauses = match &branches[..] {
            _ if branches.iter().any(Vec::is_empty) => Vec::new(),
            [only] => only.iter().map(|&formula| vec![formula]).collect(),
            _ => vec![branches.iter().map(|all| if let [only] = all[..] { only } else { ws.group(all) }).collect()],
        };
        clauses
            .into_iter()
            .try_for_each(|it| self.add(ws, Reason::Rule(instance.clone()), premises.clone(), it, is_goal))
    }
}

/// A variable for each of a rule's generators.
fn stand_ins(ws: &mut Workspace, variables: &mut Variables, rule: &Rule) -> Vec<Term> {
    let sorts = rule.generated().filter_map(|it| it.individuals()).enumerate();
    sorts.map(|(number, sort)| variables.get(ws, sort, rule.premises().len() * APART + number)).collect()
}
