//! From matched premises to a rule's conclusions: the `where` block and the right side.

use super::{Joined, Workspace, join_list};
use crate::calculus::{Clause, Env, Generator, Item, Premise, RuleId};
use crate::evidence::{Conclusion, Recorder, Step, StepId};
use crate::limits::Stop;
use crate::term::{Sort, Substitution, Term};
use smallvec::SmallVec;
use std::borrow::Cow;

/// The branch on which a `where` block is evaluated.
pub(crate) trait Surroundings {
    fn contains(&self, formula: Term) -> bool;

    fn formulas(&self) -> Vec<Term>;

    /// A value of the engine's own choosing, in place of the generator's.
    fn supply(&mut self, _: &mut Workspace, _: &Generator, _: &Instance) -> Option<Term> {
        None
    }
}

impl Surroundings for &[Term] {
    fn contains(&self, formula: Term) -> bool {
        <[Term]>::contains(self, &formula)
    }

    fn formulas(&self) -> Vec<Term> {
        self.to_vec()
    }
}

/// A rule with values for its metavariables.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    pub rule: RuleId,
    pub env: Env,
    pub premises: SmallVec<[Term; 2]>,
    /// The formulas that its side conditions found on the branch.
    pub required: SmallVec<[Term; 2]>,
    /// What its generators gave.
    pub values: SmallVec<[Term; 2]>,
    pub unifiers: Vec<Substitution>,
}

/// A branch on which every condition holds, with these values for the generators. The formulas that a rule asks for
/// end up in [`Instance::required`].
pub(crate) struct Supposed<'v>(pub &'v [Term]);

impl Surroundings for Supposed<'_> {
    fn contains(&self, _: Term) -> bool {
        true
    }

    fn formulas(&self) -> Vec<Term> {
        Vec::new()
    }

    fn supply(&mut self, _: &mut Workspace, _: &Generator, instance: &Instance) -> Option<Term> {
        self.0.get(instance.values.len()).copied()
    }
}

/// Instances come in finite levels, so that `@term()` can give infinitely many. Level `n` has those whose latest
/// term is the `n`-th.
struct Level<'o> {
    number: usize,
    /// Whether some generator had an `n`-th term.
    inhabited: bool,
    out: &'o mut Vec<Instance>,
}

impl Instance {
    pub fn new(rule: RuleId, env: Env, premises: &[Term]) -> Self {
        let (required, values) = (SmallVec::new(), SmallVec::new());
        Instance { rule, env, premises: SmallVec::from_slice(premises), required, values, unifiers: Vec::new() }
    }

    /// The match of a rule's premises with these formulas, in their order.
    pub fn matched(ws: &mut Workspace, id: RuleId, premises: &[Term]) -> Option<Self> {
        let rule = &ws.calculus.rules[id.0];
        let mut pairs = rule.premises().iter().zip(premises);
        let env =
            pairs.try_fold(Env::new(rule.slots), |env, (premise, &it)| premise.extend(&mut ws.terms, it, &env))?;
        Some(Instance::new(id, env, premises))
    }

    /// Its application to the first branch, as a step of a tableau.
    pub fn step(&self, results: Vec<Vec<Conclusion>>) -> Step {
        Step {
            rule: self.rule,
            branches: vec![0],
            premises: self.premises.to_vec(),
            required: self.required.to_vec(),
            values: self.values.to_vec(),
            tails: Vec::new(),
            unifiers: self.unifiers.iter().map(|unifier| unifier.bindings().to_vec()).collect(),
            results,
            weakens: false,
        }
    }

    /// Records it as a derived rule, with one conclusion from each of its branches.
    pub fn record(&self, recorder: &mut Recorder, conclusions: &[Term]) -> StepId {
        recorder.rule(self.rule, [&self.premises, &self.required, &self.values, conclusions])
    }

    /// The first way to meet the `where` block on a [`Supposed`] branch.
    pub fn suppose(self, ws: &mut Workspace, values: &[Term]) -> Result<Option<Instance>, Stop> {
        if ws.calculus.rules[self.rule.0].clauses.is_empty() {
            return Ok(Some(self));
        }
        let mut instances = Vec::new();
        self.solve(ws, &mut Supposed(values), 0, &mut instances)?;
        Ok(instances.into_iter().next())
    }

    /// A match of a rule with one generator and one branch, completed with this value; and that branch.
    pub fn with_witness(&self, ws: &mut Workspace, witness: Term) -> Result<Option<(Instance, Vec<Conclusion>)>, Stop> {
        let Some(instance) = self.clone().suppose(ws, &[witness])? else { return Ok(None) };
        Ok(instance.conclusions(ws, &[])?.and_then(|mut branches| Some((instance, branches.pop()?))))
    }

    /// Adds to `out` the ways to meet the `where` block on this level, and says whether later levels may have more.
    pub fn solve(
        self,
        ws: &mut Workspace,
        branch: &mut dyn Surroundings,
        level: usize,
        out: &mut Vec<Instance>,
    ) -> Result<bool, Stop> {
        let mut level = Level { number: level, inhabited: false, out };
        let reached = level.number == 0;
        let clauses = &ws.calculus.rules[self.rule.0].clauses;
        self.solve_from(clauses, reached, ws, branch, &mut level)?;
        Ok(level.inhabited)
    }

    fn solve_from(
        mut self,
        clauses: &[Clause],
        reached: bool,
        ws: &mut Workspace,
        branch: &mut dyn Surroundings,
        level: &mut Level,
    ) -> Result<(), Stop> {
        for (place, clause) in clauses.iter().enumerate() {
            let (terms, later) = (&mut ws.terms, &clauses[place + 1..]);
            match *clause {
                Clause::Let(slot, build) => match build(terms, &self.env) {
                    Some(term) => self.env.set(slot, term),
                    None => return Ok(()),
                },
                Clause::Apply(slot, build, unifier) => match build(terms, &self.env) {
                    Some(term) => self.env.set(slot, self.unifiers[unifier].apply(terms, term)),
                    None => return Ok(()),
                },
                Clause::Test(test) if test(terms, &self.env).is_none() => return Ok(()),
                Clause::Test(_) => {}
                Clause::Present(build) | Clause::Absent(build) => {
                    let Some(formula) = build(terms, &self.env) else { return Ok(()) };
                    let formula = ws.normalize(formula)?;
                    let wanted = matches!(clause, Clause::Present(_));
                    if branch.contains(formula) != wanted {
                        return Ok(());
                    }
                    self.required.extend(wanted.then_some(formula));
                }
                Clause::Unmatched(matches) => {
                    if branch.formulas().into_iter().any(|it| matches(terms, it, &mut self.env.clone()).is_some()) {
                        return Ok(());
                    }
                }
                Clause::Bind(slot, matches) => {
                    if self.env.get(slot).and_then(|value| matches(terms, value, &mut self.env)).is_none() {
                        return Ok(());
                    }
                }
                Clause::Excluded(premises, inner) => {
                    if self.has_match(ws, branch, premises, inner)? {
                        return Ok(());
                    }
                }
                Clause::Unify([left, right], unify) => {
                    let (Some(left), Some(right)) = (left(terms, &self.env), right(terms, &self.env)) else {
                        return Ok(());
                    };
                    for unifier in unify(terms, left, right) {
                        let mut next = self.clone();
                        next.unifiers.push(unifier);
                        next.solve_from(later, reached, ws, branch, level)?;
                    }
                    return Ok(());
                }
                Clause::Generate(slot, ref generator) => {
                    for (value, witness, latest) in self.generate(ws, generator, branch, reached, later, level) {
                        ws.budget.tick()?;
                        let mut next = self.clone();
                        next.env.set(slot, value);
                        next.values.push(value);
                        next.required.extend(witness);
                        next.solve_from(later, reached || latest, ws, branch, level)?;
                    }
                    return Ok(());
                }
            }
        }
        if reached {
            level.out.push(self);
        }
        Ok(())
    }

    /// Whether formulas of the branch match some premises together, and meet some clauses.
    fn has_match(
        &self,
        ws: &mut Workspace,
        branch: &mut dyn Surroundings,
        premises: &[Premise],
        clauses: &[Clause],
    ) -> Result<bool, Stop> {
        let (start, mut found) = (Joined::new(self.rule, premises.len(), self.env.clone()), Vec::new());
        for joined in join_list(&mut ws.terms, &mut ws.budget, premises, &branch.formulas(), start)? {
            let mut level = Level { number: 0, inhabited: false, out: &mut found };
            Instance::new(self.rule, joined.env, &[]).solve_from(clauses, true, ws, branch, &mut level)?;
            if !found.is_empty() {
                break;
            }
        }
        Ok(!found.is_empty())
    }

    /// A generator's values, each with the formula that holds it if that matters, and whether it is the level's own.
    fn generate(
        &self,
        ws: &mut Workspace,
        generator: &Generator,
        branch: &mut dyn Surroundings,
        reached: bool,
        later: &[Clause],
        level: &mut Level,
    ) -> Vec<(Term, Option<Term>, bool)> {
        let plain = |values: Vec<Term>| values.into_iter().map(|value| (value, None, false)).collect();
        if let Some(value) = branch.supply(ws, generator, self) {
            return plain(vec![value]);
        }
        let terms = &mut ws.terms;
        match *generator {
            Generator::Fresh(sort) => plain(vec![terms.fresh_variable(sort)]),
            Generator::Constant(sort) => plain(vec![terms.fresh_symbol(sort, &[])]),
            Generator::Skolem(sort, body) => {
                let variables = self.skolem_arguments(ws, body);
                plain(vec![ws.terms.fresh_symbol(sort, &variables)])
            }
            Generator::Applied(sort, args) => {
                let args: Option<Vec<Term>> = args.iter().map(|build| build(terms, &self.env)).collect();
                plain(args.map(|args| terms.fresh_symbol(sort, &args)).into_iter().collect())
            }
            Generator::Names(sort, join, none) => {
                plain(ws.joined_names(sort, join).or_else(|| none(&mut ws.terms, &self.env)).into_iter().collect())
            }
            Generator::Subformula(sort, whole) => {
                let whole = whole.map(|build| Vec::from_iter(build(terms, &self.env)));
                let mut parts = terms.subterms(whole.as_ref().unwrap_or(&ws.root), |_| true);
                parts.retain(|&part| terms.is_closed(part) && terms.sort(part) == sort);
                plain(parts)
            }
            Generator::Term(sort) => {
                let last = !later.iter().any(|clause| matches!(clause, Clause::Generate(_, Generator::Term(_))));
                let first = if last && !reached { level.number } else { 0 };
                let formulas = branch.formulas();
                let nth = |n: usize| Some((ws.ground_term(sort, n, &formulas)?, None, n == level.number));
                let values: Vec<_> = (first..=level.number).map_while(nth).collect();
                level.inhabited |= values.last().is_some_and(|value| value.2);
                values
            }
            Generator::Branch(sort) => {
                let found = terms_on(ws, sort, &branch.formulas());
                found.into_iter().map(|(value, formula)| (value, Some(formula), false)).collect()
            }
            Generator::Replace(parts, both_ways) => {
                let [Some(whole), Some(old), Some(new)] = parts.map(|build| build(terms, &self.env)) else {
                    return Vec::new();
                };
                let mut values = terms.replacements(whole, old, new);
                if both_ways {
                    values.extend(terms.replacements(whole, new, old));
                }
                plain(values)
            }
            Generator::Extern(function) => plain(function(terms, &self.env).unwrap_or_default()),
        }
    }

    /// The free variables of the body, and then the others of the premises: a witness depends on its label too.
    pub fn skolem_arguments(&self, ws: &Workspace, body: Option<usize>) -> Vec<Term> {
        let body = body.and_then(|slot| self.env.get(slot));
        ws.terms.variables(&body.into_iter().chain(self.premises.iter().copied()).collect::<SmallVec<[Term; 4]>>())
    }

    /// Adds to `out` the formulas of one branch of the right side. Each tail lists the formulas that it took, with
    /// what it binds for them. Answers `false` if a formula cannot be built.
    pub fn conclude(
        &self,
        ws: &mut Workspace,
        items: &[Item],
        tails: &[Vec<(Term, Term)>],
        out: &mut Vec<Conclusion>,
    ) -> Result<bool, Stop> {
        for item in items {
            match *item {
                Item::Formula(build) => {
                    let Some(formula) = build(&mut ws.terms, &self.env) else { return Ok(false) };
                    out.push(Conclusion { formula: ws.normalize(formula)?, source: None });
                }
                Item::Tail(number, unifiers, wrap) => {
                    let Some(members) = tails.get(number).filter(|members| !members.is_empty()) else { continue };
                    let mut env = self.env.clone();
                    let slot = ws.calculus.rules[self.rule.0].tails().nth(number).map_or(0, |tail| tail.slots[0]);
                    for &(source, member) in members {
                        env.set(slot, self.substitute(ws, unifiers, member));
                        let Some(formula) = wrap(&mut ws.terms, &env) else { return Ok(false) };
                        out.push(Conclusion { formula: ws.normalize(formula)?, source: Some(source) });
                    }
                }
            }
        }
        Ok(true)
    }

    /// Every branch of the right side.
    pub fn conclusions(
        &self,
        ws: &mut Workspace,
        tails: &[Vec<(Term, Term)>],
    ) -> Result<Option<Vec<Vec<Conclusion>>>, Stop> {
        let (rule, mut own) = (&ws.calculus.rules[self.rule.0], Cow::Borrowed(self));
        let members = |tail: usize| tails.get(tail).map_or(&[][..], Vec::as_slice);
        for fold in &rule.folds {
            let Some(last) = (fold.last)(&mut ws.terms, &own.env) else { return Ok(None) };
            let folded =
                members(fold.tail).iter().rfold(last, |rest, member| ws.terms.app(fold.sym, &[member.1, rest]));
            own.to_mut().env.set(fold.slot, folded);
        }
        let (mut branches, mut is_whole) = (Vec::new(), true);
        let mut add = |ws: &mut Workspace, instance: &Instance, items: &[Item], tails: &[Vec<(Term, Term)>]| {
            let mut formulas = Vec::new();
            is_whole &= instance.conclude(ws, items, tails, &mut formulas)?;
            branches.push(formulas);
            Ok(())
        };
        for (number, items) in rule.right.iter().enumerate() {
            match rule.spread.filter(|spread| spread.branch == number) {
                None => add(ws, &own, items, tails)?,
                Some(spread) if members(spread.tail).is_empty() => return Ok(None),
                Some(spread) => {
                    for place in 0..members(spread.tail).len() {
                        let (mut chosen, mut others) = (Instance::clone(&own), tails.to_vec());
                        (spread.matches)(&mut ws.terms, others[spread.tail].remove(place).1, &mut chosen.env);
                        add(ws, &chosen, items, &others)?;
                    }
                }
            }
        }
        Ok(is_whole.then_some(branches))
    }

    /// `term` under the substitutions with these numbers.
    pub fn substitute(&self, ws: &mut Workspace, unifiers: &[usize], term: Term) -> Term {
        unifiers.iter().fold(term, |term, &number| self.unifiers[number].apply(&mut ws.terms, term))
    }
}

/// The closed terms of a type in `formulas`, each with the first formula that holds it.
pub(crate) fn terms_on(ws: &Workspace, sort: Sort, formulas: &[Term]) -> Vec<(Term, Term)> {
    let mut seen = rustc_hash::FxHashSet::default();
    let mut found = Vec::new();
    for &formula in formulas {
        for term in ws.terms.subterms(&[formula], |term| !seen.contains(&term)) {
            seen.insert(term);
            if ws.terms.is_closed(term) && ws.terms.sort(term) == sort {
                found.push((term, formula));
            }
        }
    }
    found
}
