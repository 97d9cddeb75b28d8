//! From matched premises to a rule's conclusions: the `where` block and the right side.

use super::{Joined, Workspace, join_list};
use crate::program::{Env, Premise};
use pgeon_core::evidence::{Conclusion, Recorder, Step, StepId};
use pgeon_core::limits::Stop;
use pgeon_core::rules::{Clause, Generator, Item, RuleId};
use pgeon_core::term::{Sort, Substitution, Term};
use smallvec::SmallVec;
use std::borrow::Cow;

/// The branch on which a `where` block is evaluated.
pub trait Surroundings {
    fn contains(&self, formula: Term) -> bool;

    fn formulas(&self) -> Vec<Term>;

    /// A value of the engine's own choosing, in place of the generator's.
    fn supply(&mut self, _: &mut Workspace, _: Sort, _: &Generator, _: &Instance) -> Option<Term> {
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
pub struct Instance {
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
pub struct Supposed<'v>(pub &'v [Term]);

impl Surroundings for Supposed<'_> {
    fn contains(&self, _: Term) -> bool {
        true
    }

    fn formulas(&self) -> Vec<Term> {
        Vec::new()
    }

    fn supply(&mut self, _: &mut Workspace, _: Sort, _: &Generator, instance: &Instance) -> Option<Term> {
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

/// One value of a generator.
struct Value {
    term: Term,
    /// The formula of the branch that it was found in, if it has to be on the branch.
    holder: Option<Term>,
    /// It is the `n`-th term, on level `n`.
    is_latest: bool,
}

impl Value {
    fn plain(term: Term) -> Self {
        Value { term, holder: None, is_latest: false }
    }
}

impl Level<'_> {
    /// The values of `@term()`. An instance of this level needs its latest term: from an earlier generator, if that
    /// has `reached` it, or from this one, or from one of the `later` clauses.
    fn ground_terms(
        &mut self,
        ws: &mut Workspace,
        sort: Sort,
        branch: &dyn Surroundings,
        reached: bool,
        later: &[Clause],
    ) -> Vec<Value> {
        let is_last = !later.iter().any(|clause| matches!(clause, Clause::Generate(_, Generator::Term)));
        let first = if is_last && !reached { self.number } else { 0 };
        let formulas = branch.formulas();
        let mut values = Vec::new();
        for number in first..=self.number {
            let Some(term) = ws.ground_term(sort, number, &formulas) else { break };
            let is_latest = number == self.number;
            self.inhabited |= is_latest;
            values.push(Value { term, holder: None, is_latest });
        }
        values
    }
}

impl Instance {
    pub fn new(rule: RuleId, env: Env, premises: &[Term]) -> Self {
        let (required, values) = (SmallVec::new(), SmallVec::new());
        Instance { rule, env, premises: SmallVec::from_slice(premises), required, values, unifiers: Vec::new() }
    }

    /// The match of a rule's premises with these formulas, in their order.
    pub fn matched(ws: &mut Workspace, id: RuleId, premises: &[Term]) -> Option<Self> {
        let rule = ws.rule(id);
        let mut pairs = rule.premises().iter().zip(premises);
        let env = pairs.try_fold(rule.env(), |env, (premise, &it)| premise.extend(&mut ws.terms, it, &env))?;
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
        if ws.rule(self.rule).clauses.is_empty() {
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
        let clauses = &ws.rule(self.rule).clauses;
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
        let rule = ws.rule(self.rule);
        for (place, clause) in clauses.iter().enumerate() {
            let later = &clauses[place + 1..];
            match clause {
                Clause::Unify(left, right, function) => {
                    let Some(left) = rule.build(&mut ws.terms, left, &self.env) else { return Ok(()) };
                    let Some(right) = rule.build(&mut ws.terms, right, &self.env) else { return Ok(()) };
                    for unifier in rule.unifier(*function)(&mut ws.terms, left, right) {
                        let mut next = self.clone();
                        next.unifiers.push(unifier);
                        next.solve_from(later, reached, ws, branch, level)?;
                    }
                    return Ok(());
                }
                Clause::Generate(slot, generator) => {
                    let sort = rule.metas[*slot].sort;
                    let values = match branch.supply(ws, sort, generator, &self) {
                        Some(value) => vec![Value::plain(value)],
                        None if *generator == Generator::Term => level.ground_terms(ws, sort, branch, reached, later),
                        None => self.generate(ws, sort, generator, branch),
                    };
                    for value in values {
                        ws.budget.tick()?;
                        let mut next = self.clone();
                        next.env.set(*slot, value.term);
                        next.values.push(value.term);
                        next.required.extend(value.holder);
                        next.solve_from(later, reached || value.is_latest, ws, branch, level)?;
                    }
                    return Ok(());
                }
                _ => {
                    if !self.meets(ws, clause, branch)? {
                        return Ok(());
                    }
                }
            }
        }
        if reached {
            level.out.push(self);
        }
        Ok(())
    }

    /// Runs a clause that makes no choice, and says whether it holds.
    fn meets(&mut self, ws: &mut Workspace, clause: &Clause, branch: &mut dyn Surroundings) -> Result<bool, Stop> {
        let rule = ws.rule(self.rule);
        let terms = &mut ws.terms;
        match clause {
            Clause::Apply(slot, pattern, unifier) => {
                let Some(term) = rule.build(terms, pattern, &self.env) else { return Ok(false) };
                self.env.set(*slot, self.unifiers[*unifier].apply(terms, term));
                Ok(true)
            }
            Clause::OnBranch(pattern, wanted) => {
                let Some(formula) = rule.build(terms, pattern, &self.env) else { return Ok(false) };
                let formula = ws.normalize(formula)?;
                if *wanted {
                    self.required.push(formula);
                }
                Ok(branch.contains(formula) == *wanted)
            }
            Clause::Unmatched(pattern) => {
                let fits = |formula: Term| rule.matches(terms, pattern, formula, &mut self.env.clone());
                Ok(!branch.formulas().into_iter().any(fits))
            }
            Clause::Excluded(patterns, clauses) => {
                let premises: Vec<Premise> = patterns.iter().map(|pattern| rule.as_premise(pattern)).collect();
                Ok(!self.has_match(ws, branch, &premises, clauses)?)
            }
            _ => Ok(rule.meets(terms, clause, &mut self.env)),
        }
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

    /// The values of a generator other than `@term()`.
    fn generate(&self, ws: &mut Workspace, sort: Sort, generator: &Generator, branch: &dyn Surroundings) -> Vec<Value> {
        let rule = ws.rule(self.rule);
        let terms = &mut ws.terms;
        let values: Vec<Term> = match generator {
            Generator::Fresh => vec![terms.fresh_variable(sort)],
            Generator::Constant => vec![terms.fresh_symbol(sort, &[])],
            Generator::Skolem(body) => {
                let variables = self.skolem_arguments(ws, *body);
                vec![ws.terms.fresh_symbol(sort, &variables)]
            }
            Generator::Applied(args) => match rule.build_all(terms, args, &self.env) {
                Some(args) => vec![terms.fresh_symbol(sort, &args)],
                None => Vec::new(),
            },
            Generator::Names(join, none) => {
                let names = ws.joined_names(sort, *join).or_else(|| rule.build(&mut ws.terms, none, &self.env));
                names.into_iter().collect()
            }
            Generator::Subformula(whole) => {
                let whole = whole.as_ref().map(|whole| Vec::from_iter(rule.build(terms, whole, &self.env)));
                let mut parts = terms.subterms(whole.as_ref().unwrap_or(&ws.root), |_| true);
                parts.retain(|&part| terms.is_closed(part) && terms.sort(part) == sort);
                parts
            }
            Generator::Replace(parts, both_ways) => {
                let Some(&[whole, old, new]) = rule.build_all(terms, &parts[..], &self.env).as_deref() else {
                    return Vec::new();
                };
                let mut values = terms.replacements(whole, old, new);
                if *both_ways {
                    values.extend(terms.replacements(whole, new, old));
                }
                values
            }
            Generator::Extern(number, _) => rule.extern_values(terms, *number, &self.env),
            Generator::Branch => {
                let held = |(term, formula): (Term, Term)| Value { holder: Some(formula), ..Value::plain(term) };
                return terms_on(ws, sort, &branch.formulas()).into_iter().map(held).collect();
            }
            Generator::Term => unreachable!("its values depend on the level"),
        };
        values.into_iter().map(Value::plain).collect()
    }

    /// The free variables of the body, and then the others of the premises: a witness depends on its label too.
    pub fn skolem_arguments(&self, ws: &Workspace, body: Option<usize>) -> Vec<Term> {
        let body = body.and_then(|slot| self.env.get(slot));
        ws.terms.variables(&body.into_iter().chain(self.premises.iter().copied()).collect::<SmallVec<[Term; 4]>>())
    }

    /// Adds to `out` the formulas of the right side's branch with this number. Each tail lists the formulas that it
    /// took, with what it binds for them. Answers `false` if a formula cannot be built.
    pub fn conclude(
        &self,
        ws: &mut Workspace,
        branch: usize,
        tails: &[Vec<(Term, Term)>],
        out: &mut Vec<Conclusion>,
    ) -> Result<bool, Stop> {
        for place in 0..ws.rule(self.rule).right[branch].len() {
            if !self.conclude_item(ws, branch, place, tails, out)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The same for the item at one place of that branch.
    #[inline]
    pub fn conclude_item(
        &self,
        ws: &mut Workspace,
        branch: usize,
        place: usize,
        tails: &[Vec<(Term, Term)>],
        out: &mut Vec<Conclusion>,
    ) -> Result<bool, Stop> {
        let rule = ws.rule(self.rule);
        let template = &rule.formulas[branch][place];
        let Item::Tail(number, unifiers, _) = &rule.right[branch][place] else {
            let Some(formula) = template.build(&mut ws.terms, &self.env) else { return Ok(false) };
            out.push(Conclusion { formula: ws.normalize(formula)?, source: None });
            return Ok(true);
        };
        let Some(members) = tails.get(*number).filter(|members| !members.is_empty()) else { return Ok(true) };
        let mut env = self.env.clone();
        let slot = rule.tails().nth(*number).map_or(0, |tail| tail.slots[0]);
        for &(source, member) in members {
            env.set(slot, self.substitute(ws, unifiers, member));
            let Some(formula) = template.build(&mut ws.terms, &env) else { return Ok(false) };
            out.push(Conclusion { formula: ws.normalize(formula)?, source: Some(source) });
        }
        Ok(true)
    }

    /// Every branch of the right side.
    pub fn conclusions(
        &self,
        ws: &mut Workspace,
        tails: &[Vec<(Term, Term)>],
    ) -> Result<Option<Vec<Vec<Conclusion>>>, Stop> {
        let rule = ws.rule(self.rule);
        let members = |tail: usize| tails.get(tail).map_or(&[][..], Vec::as_slice);
        let mut own = Cow::Borrowed(self);
        for fold in &rule.folds {
            let Some(last) = rule.build(&mut ws.terms, &fold.last, &own.env) else { return Ok(None) };
            let folded =
                members(fold.tail).iter().rfold(last, |rest, &(_, member)| ws.terms.app(fold.sym, &[member, rest]));
            own.to_mut().env.set(fold.slot, folded);
        }
        let mut branches = Vec::new();
        let mut is_whole = true;
        for number in 0..rule.right.len() {
            let Some(spread) = rule.spread.as_ref().filter(|spread| spread.branch == number) else {
                let mut formulas = Vec::new();
                is_whole &= own.conclude(ws, number, tails, &mut formulas)?;
                branches.push(formulas);
                continue;
            };
            if members(spread.tail).is_empty() {
                return Ok(None);
            }
            for place in 0..members(spread.tail).len() {
                let mut chosen = Instance::clone(&own);
                let mut others = tails.to_vec();
                let (_, member) = others[spread.tail].remove(place);
                rule.matches(&mut ws.terms, &spread.member, member, &mut chosen.env);
                let mut formulas = Vec::new();
                is_whole &= chosen.conclude(ws, number, &others, &mut formulas)?;
                branches.push(formulas);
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
pub fn terms_on(ws: &Workspace, sort: Sort, formulas: &[Term]) -> Vec<(Term, Term)> {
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
