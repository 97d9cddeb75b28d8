//! Formulas as variables and rule instances as clauses, made when they are first needed.

use super::caution::Caution;
use super::log::StepId;
use super::solver::{Lit, NONE, Solver, Var};
use crate::calculus::{Choice, Effect, Generator, Rule, RuleId};
use crate::limits::Stop;
use crate::search::{Joined, Joins, Triggers};
use crate::tableau::{Conclusion, Instance, Surroundings};
use crate::term::{Kind, Sort, Sym, Symbol, Term};
use crate::workspace::Workspace;
use smallvec::SmallVec;

/// A branch on which every condition holds: the formulas that a rule asks for become premises of its clause.
pub(super) struct Supposed<'v>(pub &'v [Term]);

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

/// A clause that puts something on the branch, as a range of [`Encoding::members`].
#[derive(Clone, Copy)]
pub(super) struct Expansion {
    start: u32,
    premises: u32,
    conclusions: u32,
}

pub(super) struct Encoding {
    pub solver: Solver,
    /// Each variable's formula.
    pub formulas: Vec<Term>,
    vars: Vec<Var>,
    /// For each variable, the expansions that have it as a premise.
    pub expansions: Vec<SmallVec<[Expansion; 1]>>,
    members: Vec<Var>,
    /// For each variable, whether it has been on a branch and no rule has taken it apart.
    pub leaves: Vec<bool>,
    /// Closure rules are instantiated as soon as their formulas have variables, so that they propagate.
    eager: (Triggers, Joins),
    lazy: (Triggers, Joins),
    /// The matches of rules that take terms from the branch. They wait until a branch is otherwise saturated.
    pub deferred: Vec<Joined>,
    groups: Vec<Sym>,
    /// For each variable, how far from the problem the instantiations that first led to it went.
    pub generations: Vec<u32>,
    /// The generation of the variables made next.
    pub generation: u32,
    pub caution: Option<Caution>,
}

/// Whether a rule's instances depend on the terms of a saturated branch.
pub(super) fn is_deferred(rule: &Rule) -> bool {
    rule.generators().any(|(_, generator)| matches!(generator, Generator::Term(_) | Generator::Branch(_)))
}

pub(super) fn replaces_subterms(rule: &Rule) -> bool {
    rule.generators().any(|(_, generator)| matches!(generator, Generator::Replace(..)))
}

impl Encoding {
    pub fn new(ws: &Workspace, moves: &Choice) -> Self {
        let compiled = |rule: &RuleId| &ws.calculus.rules[rule.0];
        let rules = moves.moves().into_iter().map(|it| it.rule);
        let (eager, lazy): (Vec<RuleId>, Vec<RuleId>) = rules
            .filter(|rule| compiled(rule).effect != Effect::Tree && !replaces_subterms(compiled(rule)))
            .partition(|rule| compiled(rule).effect == Effect::Close && !compiled(rule).reads_branch());
        let mut solver = Solver::default();
        solver.log.enabled = ws.options.proof;
        solver.order.decay();
        Encoding {
            solver,
            formulas: Vec::new(),
            vars: Vec::new(),
            expansions: Vec::new(),
            members: Vec::new(),
            leaves: Vec::new(),
            eager: (Triggers::new(ws.calculus, &eager), Joins::default()),
            lazy: (Triggers::new(ws.calculus, &lazy), Joins::default()),
            deferred: Vec::new(),
            groups: Vec::new(),
            generations: Vec::new(),
            generation: 0,
            caution: Caution::new(ws, moves),
        }
    }

    #[inline]
    pub fn premises(&self, expansion: Expansion) -> &[Var] {
        &self.members[expansion.start as usize..][..expansion.premises as usize]
    }

    #[inline]
    pub fn conclusions(&self, expansion: Expansion) -> &[Var] {
        &self.members[(expansion.start + expansion.premises) as usize..][..expansion.conclusions as usize]
    }

    /// The formula's variable, if it has one.
    pub fn known(&self, formula: Term) -> Option<Var> {
        self.vars.get(formula.index()).copied().filter(|&var| var != NONE)
    }

    pub fn var(&mut self, ws: &mut Workspace, formula: Term) -> Result<Var, Stop> {
        if let Some(var) = self.known(formula) {
            return Ok(var);
        }
        self.caution.as_mut().map_or(Ok(()), |caution| caution.check_growth(self.formulas.len()))?;
        let var = self.solver.new_var();
        self.vars.resize(ws.terms.count(), NONE);
        self.vars[formula.index()] = var;
        self.formulas.push(formula);
        self.expansions.push(SmallVec::new());
        self.leaves.push(false);
        self.generations.push(self.generation);
        if ws.terms.kind(formula) != Kind::Group {
            let mut found = Vec::new();
            self.eager.1.insert(ws, &self.eager.0, formula, var, &mut found);
            // A formula that closes a branch alone is refuted for good, before another clause gives it a value for now.
            found.sort_by_key(|joined| joined.ids.len());
            for joined in found {
                self.instantiate(ws, self.instance(&joined), &[], true)?;
            }
        }
        Ok(var)
    }

    pub fn instance(&self, joined: &Joined) -> Instance {
        let premises: SmallVec<[Term; 4]> = joined.ids.iter().map(|&var| self.formulas[var as usize]).collect();
        Instance::new(joined.rule, joined.env.clone(), &premises)
    }

    /// Makes the clauses of a formula that is on a branch for the first time.
    pub fn activate(&mut self, ws: &mut Workspace, var: Var) -> Result<(), Stop> {
        let formula = self.formulas[var as usize];
        self.generation = self.generations[var as usize];
        if ws.terms.kind(formula) == Kind::Group {
            for member in ws.terms.args(formula).to_vec() {
                let (step, member) = (self.solver.log.part(formula, member), self.var(ws, member)?);
                self.add(&[var], &[member], step, ws.calculus.rules.len());
            }
            return Ok(());
        }
        let mut found = Vec::new();
        self.lazy.1.insert(ws, &self.lazy.0, formula, var, &mut found);
        ws.budget.spend(1 + found.len())?;
        let (mut consumed, mut expanded) = (false, false);
        for joined in found {
            let rule = &ws.calculus.rules[joined.rule.0];
            // A rule that replaces the formula hides those that the strategy puts after it.
            if consumed && rule.effect != Effect::Close && joined.ids.len() == 1 {
                continue;
            }
            if is_deferred(rule) {
                self.deferred.push(joined);
                expanded = true;
            } else if self.instantiate(ws, self.instance(&joined), &[], false)? {
                consumed |= rule.effect == Effect::Replace && joined.ids.len() == 1 && !rule.reads_branch();
                expanded |= rule.effect != Effect::Close && joined.ids.len() == 1;
            }
        }
        self.leaves[var as usize] = !expanded;
        Ok(())
    }

    /// Adds the clauses of a match whose generators give `values`, and says whether the rule applies.
    /// `new` promises that one of its premises has only just got its variable.
    pub fn instantiate(
        &mut self,
        ws: &mut Workspace,
        matched: Instance,
        values: &[Term],
        new: bool,
    ) -> Result<bool, Stop> {
        if ws.calculus.rules[matched.rule.0].clauses.is_empty() {
            return self.add_instance(ws, &matched, new);
        }
        let mut instances = Vec::new();
        matched.solve(ws, &mut Supposed(values), 0, &mut instances)?;
        instances.iter().try_fold(false, |any, instance| Ok(self.add_instance(ws, instance, new)? || any))
    }

    pub fn add_instance(&mut self, ws: &mut Workspace, instance: &Instance, new: bool) -> Result<bool, Stop> {
        let rule = &ws.calculus.rules[instance.rule.0];
        if let Some(caution) = self.caution.as_mut().filter(|caution| caution.forbids(ws, instance)) {
            caution.withhold(instance.premises.iter().map(|formula| self.vars[formula.index()]).collect());
            return Ok(false);
        }
        let mut alternatives: SmallVec<[Term; 4]> = SmallVec::new();
        let mut formulas: Vec<Conclusion> = Vec::new();
        for items in &rule.right {
            formulas.clear();
            if !instance.conclude(ws, items, &[], &mut formulas)? {
                return Ok(false);
            }
            formulas.retain(|it| !instance.premises.contains(&it.formula) && !instance.required.contains(&it.formula));
            match formulas[..] {
                [] => return Ok(true),
                _ if rule.right.len() == 1 => {}
                [only] => alternatives.push(only.formula),
                _ => alternatives.push(self.group(ws, &formulas)),
            }
        }
        ws.applied(instance.rule, &instance.premises);
        let mut premises: SmallVec<[Var; 4]> = SmallVec::new();
        for &formula in instance.premises.iter().chain(&instance.required) {
            let var = self.var(ws, formula)?;
            premises.extend(Some(var).filter(|var| !premises.contains(var)));
        }
        let singles = formulas.iter().map(|it| std::slice::from_ref(&it.formula)).filter(|_| rule.right.len() == 1);
        let clauses = singles.chain((rule.right.len() != 1).then_some(&alternatives[..]));
        // The steps come before the closures on their conclusions, so that a witness is new where it is introduced.
        let logged: SmallVec<[(&[Term], StepId); 2]> =
            clauses.map(|conclusions| (conclusions, self.solver.log.rule(instance, conclusions))).collect();
        for (conclusions, step) in logged {
            let mut vars: SmallVec<[Var; 4]> = SmallVec::new();
            for &formula in conclusions {
                let var = self.var(ws, formula)?;
                vars.extend(Some(var).filter(|var| !vars.contains(var)));
            }
            match (&premises[..], new) {
                (&[only], true) => self.solver.refute(only, step),
                _ => self.add(&premises, &vars, step, instance.rule.0),
            }
        }
        Ok(true)
    }

    fn group(&mut self, ws: &mut Workspace, formulas: &[Conclusion]) -> Term {
        while self.groups.len() <= formulas.len() {
            let args = vec![ws.calculus.signature.main; self.groups.len()];
            self.groups.push(ws.terms.declare(Symbol {
                name: String::new(),
                kind: Kind::Group,
                args,
                sort: Sort::OPAQUE,
            }));
        }
        let members: Vec<Term> = formulas.iter().map(|conclusion| conclusion.formula).collect();
        ws.terms.app(self.groups[members.len()], &members)
    }

    /// Adds the clause that the premises imply one of the conclusions.
    pub fn add(&mut self, premises: &[Var], conclusions: &[Var], step: StepId, rule: usize) {
        let mut lits: SmallVec<[Lit; 8]> = conclusions.iter().map(|&var| Lit::on(var)).collect();
        lits.extend(premises.iter().map(|&var| Lit::off(var)));
        if let [only] = lits[..] {
            if self.solver.level() == 0 {
                return self.solver.refute(only.var(), step);
            }
            lits.push(only);
        }
        self.solver.add(&mut lits, step, rule);
        if !conclusions.is_empty() {
            let start = self.members.len() as u32;
            let expansion = Expansion { start, premises: premises.len() as u32, conclusions: conclusions.len() as u32 };
            self.members.extend(premises.iter().chain(conclusions));
            premises.iter().for_each(|&var| self.expansions[var as usize].push(expansion));
        }
    }
}
