//! Instances of a rule without metavariables.

use super::subject::Subject;
use super::values::Values;
use pgeon_core::rules::{Branch, Clause, Generator, Pattern, Rest, Rule};
use pgeon_kernel::parts::{Assignment, Unifier};
use pgeon_runtime::calculus::{Effect, WORLDS};
use pgeon_runtime::term::{Printer, Sort, Substitution, Term, Terms};

pub(super) enum Instance {
    Rewrite(Term, Term),
    Inference(Inference),
}

pub(super) struct Inference {
    /// The whole branches that the rule takes.
    pub matched: Vec<Vec<Term>>,
    /// The one of them that is supposed to be true, under the unifiers that the other branches get.
    pub assumed: Vec<Term>,
    /// The whole branches that the rule makes.
    pub branches: Vec<Vec<Term>>,
    /// Its new symbols, each as a constant.
    pub witnesses: Vec<Term>,
    /// The free variables that no witness takes as an argument, if there is a witness.
    pub ignored_variables: Vec<Term>,
}

impl Instance {
    pub fn formulas(&self) -> Vec<Term> {
        match self {
            Instance::Rewrite(left, right) => vec![*left, *right],
            Instance::Inference(inference) => [inference.matched.concat(), inference.branches.concat()].concat(),
        }
    }

    pub fn show(&self, printer: &Printer) -> String {
        let branch = |formulas: &Vec<Term>| {
            formulas.iter().map(|&formula| printer.show(formula)).collect::<Vec<String>>().join(" ; ")
        };
        let side = |branches: &[Vec<Term>]| branches.iter().map(branch).collect::<Vec<String>>().join("  |  ");
        match self {
            Instance::Rewrite(left, right) => format!("{}  ==>  {}", printer.show(*left), printer.show(*right)),
            Instance::Inference(Inference { matched, branches, .. }) if branches.is_empty() => {
                format!("{}  ==X", side(matched))
            }
            Instance::Inference(Inference { matched, branches, .. }) => {
                format!("{}  ==>  {}", side(matched), side(branches))
            }
        }
    }
}

/// Why no instance of the rule can be tested, if so.
pub(super) fn obstacle(subject: &Subject) -> Option<&'static str> {
    let (rule, semantics) = (&subject.rule, subject.semantics);
    let is_quantified = |slot: usize| {
        semantics.domain(rule.metas[slot].sort).is_some_and(|domain| domain == WORLDS || semantics.quantifies(domain))
    };
    rule.clauses.iter().find_map(|clause| match clause {
        _ if clause.calls_rust() => Some("it calls a Rust function"),
        Clause::Extern(..) => Some("it has a built-in condition on the form of its terms"),
        Clause::Generate(slot, Generator::Constant | Generator::Skolem(_) | Generator::Applied(_))
            if !is_quantified(*slot) =>
        {
            Some("it makes a symbol that no condition quantifies over")
        }
        _ => None,
    })
}

/// One attempt at an instance.
pub(super) struct Sampler<'s> {
    subject: &'s Subject<'s>,
    rule: &'s Rule,
    values: Values<'s>,
    /// What the premises match, without the tails.
    premises: Vec<Term>,
    /// The formulas that stand beside those that the rule takes from its first branch.
    context: Vec<Term>,
    witnesses: Vec<Term>,
    /// The terms whose free variables the witnesses take as arguments.
    witness_arguments: Vec<Term>,
    unifiers: Vec<Unifier>,
}

impl<'s> Sampler<'s> {
    pub fn new(subject: &'s Subject<'s>, attempt: usize) -> Self {
        // A rule that allows no other branch may use its premises for any values of their variables, and not only for
        // those of one unifier. Its ground instances are all that can be held against it.
        let has_variables = attempt % 2 == 1 && subject.rule.rest != Rest::Forbidden;
        let variable_sorts = if has_variables { &subject.variable_sorts[..] } else { &[] };
        Sampler {
            subject,
            rule: &subject.rule,
            values: Values::new(subject, attempt, variable_sorts),
            premises: Vec::new(),
            context: Vec::new(),
            witnesses: Vec::new(),
            witness_arguments: Vec::new(),
            unifiers: Vec::new(),
        }
    }

    /// The instance and the store of its terms, unless this attempt misses the rule's conditions.
    pub fn instance(mut self) -> Option<(Instance, Terms)> {
        let (rule, signature) = (self.rule, &self.subject.spec.signature);
        let rewritten = rule.premises().first().and_then(|premise| premise.head()).filter(|_| self.subject.is_rewrite);
        let sort = rewritten.map_or(signature.main, |head| signature.symbols[head.0 as usize].sort);
        let mut env = self.hints();
        self.premises =
            rule.premises().into_iter().map(|own| self.values.fill(own, sort, (&[], 0), &mut env)).collect();
        let mut env = self.values.applier.premises(rule, &self.premises)?;

        let (mut matched, mut members) = (Vec::new(), Vec::new());
        let mut unplaced = self.premises.clone();
        for pattern in &rule.left {
            let mut branch: Vec<Term> = unplaced.drain(..pattern.premises.len()).collect();
            self.fill_tails(pattern, &env, &mut branch, &mut members);
            matched.push(branch);
        }
        for clause in &rule.clauses {
            self.clause(clause, &mut env)?;
        }
        let instance = if self.subject.is_rewrite {
            Instance::Rewrite(self.premises[0], self.values.applier.build(rule.conclusions()[0], &env)?)
        } else {
            Instance::Inference(self.inference(matched, &members, &env)?)
        };
        Some((instance, std::mem::take(self.values.applier.terms_mut())))
    }

    /// Values for some metavariables of the premises, which give the rule's conditions a chance to hold.
    fn hints(&mut self) -> Assignment {
        let rule = self.rule;
        let mut env = Assignment::new(rule);
        let is_in_premise = |slot: &usize| rule.premises().iter().any(|premise| premise.slots().contains(slot));
        for clause in &rule.clauses {
            match clause {
                // Free variables come in every other attempt, and so shapes come in every other pair of attempts.
                Clause::Matches(Pattern::Meta(slot, None), pattern, true)
                    if is_in_premise(slot) && self.values.attempt % 4 < 2 =>
                {
                    env[*slot] = Some(self.values.fill(pattern, rule.metas[*slot].sort, (&[], 0), &mut env.clone()));
                }
                Clause::Unify(left, right, _) if left.slots().iter().all(is_in_premise) => {
                    let Some(sort) = self.sort_of(left) else { continue };
                    let term = self.values.fill(left, sort, (&[], 0), &mut env);
                    let (variant, mut extended) = (self.values.variant(term), env.clone());
                    if self.values.applier.matches(right, variant, &mut extended) {
                        env = extended;
                    }
                }
                _ => {}
            }
        }
        env
    }

    fn sort_of(&self, pattern: &Pattern) -> Option<Sort> {
        match pattern {
            Pattern::Meta(slot, None) => Some(self.rule.metas[*slot].sort),
            Pattern::App(sym, _) => Some(self.subject.spec.signature.symbols[sym.0 as usize].sort),
            _ => None,
        }
    }

    /// Adds formulas for the tails of a pattern to its branch, and each tail's members to `members`.
    fn fill_tails(&mut self, pattern: &Branch, env: &Assignment, branch: &mut Vec<Term>, members: &mut Vec<Vec<Term>>) {
        let (rule, main) = (self.rule, self.subject.spec.signature.main);
        for tail in &pattern.tails {
            let mut count = 0;
            // What a tail drops can only make the premises harder to meet.
            if rule.carries(members.len()) {
                count = 1 + usize::from(self.values.sometimes(3)) - usize::from(self.values.sometimes(6));
            }
            if rule.is_wide() && count > 0 && self.values.attempt % 2 == 1 {
                count += 1;
            }
            let mut taken = Vec::new();
            for _ in 0..count {
                let mut own = env.clone();
                if let Some((_, shape)) = tail.constraints.iter().find(|(is_wanted, _)| *is_wanted) {
                    let sort = rule.metas[tail.slot].sort;
                    own[tail.slot] = Some(self.values.fill(shape, sort, (&[], 0), &mut env.clone()));
                }
                let formula = self.values.fill(&tail.pattern, main, (&[], 0), &mut own);
                if let Some(member) = self.values.applier.member(tail, formula, env)
                    && self.may_join(formula, branch)
                {
                    branch.push(formula);
                    taken.push(member);
                }
            }
            members.push(taken);
        }
    }

    fn may_join(&self, formula: Term, branch: &[Term]) -> bool {
        let head = |term: Term| self.values.applier.terms().head(term);
        let is_single = self.subject.single_heads.contains(&head(formula));
        !branch.iter().any(|&other| other == formula || is_single && head(other) == head(formula))
    }

    fn inference(&mut self, mut matched: Vec<Vec<Term>>, members: &[Vec<Term>], env: &Assignment) -> Option<Inference> {
        let (rule, main) = (self.rule, self.subject.spec.signature.main);
        if self.values.attempt > 0 && matches!(rule.effect, Effect::Keep | Effect::Replace) {
            let formula = self.values.value(main, &[], 0);
            if self.may_join(formula, matched.first()?) {
                self.context.push(formula);
            }
        }
        if let Some(first) = matched.first_mut() {
            first.extend(&self.context);
        }
        // A branch that the rule drops may be the one that is true.
        if rule.rest == Rest::Dropped {
            matched.insert(0, vec![self.values.value(main, &[], 0)]);
        }
        let mut branches = self.values.applier.conclusions(rule, env, members, &self.unifiers)?;
        let touched = [self.premises.clone(), branches.concat()].concat();
        let kept = if rule.effect == Effect::Keep { &self.premises[..] } else { &[] };
        let context = if rule.effect == Effect::Tree { &[] } else { &self.context[..] };
        for branch in &mut branches {
            *branch = [kept, branch, context].concat();
        }
        // Each branch has its turn with free variables, and without. The order shows whose turn it is.
        let turn = (self.values.attempt / 2).checked_rem(matched.len())?;
        matched.rotate_left(turn);
        let applier = &mut self.values.applier;
        let shared = if let Rest::Kept(numbers) = &rule.rest { &numbers[..] } else { &[] };
        let assumed: Vec<Term> = matched[0]
            .iter()
            .map(|&formula| applier.substitute(formula, &self.unifiers, shared))
            .collect::<Option<_>>()?;
        let mut ignored_variables = Vec::new();
        // A unifier would change the arguments of a witness too.
        if !self.witnesses.is_empty() && !rule.unifies() {
            let taken = applier.terms().variables(&self.witness_arguments);
            ignored_variables = applier.terms().variables(&touched);
            ignored_variables.retain(|variable| !taken.contains(variable));
        }
        Some(Inference { matched, assumed, branches, witnesses: self.witnesses.clone(), ignored_variables })
    }

    /// Runs a step of the `where` block. What is to be absent can only make a rule rarer.
    fn clause(&mut self, clause: &Clause, env: &mut Assignment) -> Option<()> {
        let applier = &mut self.values.applier;
        match clause {
            Clause::Apply(slot, pattern, number) => {
                let term = applier.build(pattern, env)?;
                env[*slot] = Some(applier.substitute(term, &self.unifiers, &[*number])?);
            }
            Clause::Unify(left, right, _) => {
                let (left, right) = (applier.build(left, env)?, applier.build(right, env)?);
                let mut unifier = Substitution::default();
                if !unifier.unify(applier.terms(), left, right) {
                    return None;
                }
                let mut resolved = Unifier::default();
                for (variable, _) in unifier.bindings().to_vec() {
                    resolved.bindings.push((variable, unifier.apply(applier.terms_mut(), variable)));
                }
                self.unifiers.push(resolved);
            }
            Clause::OnBranch(pattern, true) => self.context.push(applier.build(pattern, env)?),
            Clause::Generate(slot, generator) => env[*slot] = Some(self.generate(*slot, generator, env)?),
            _ if clause.asks_absence() => {}
            _ if applier.holds(clause, env, &[]) => {}
            _ => return None,
        }
        Some(())
    }

    fn generate(&mut self, slot: usize, generator: &Generator, env: &Assignment) -> Option<Term> {
        let (sort, applier) = (self.rule.metas[slot].sort, &mut self.values.applier);
        match generator {
            Generator::Replace(parts, both_ways) => {
                let [whole, old, new] = parts.each_ref().map(|part| applier.build(part, env));
                let (old, new) = if *both_ways && self.values.rng.bool() { (new?, old?) } else { (old?, new?) };
                return self.values.rng.choice(applier.terms_mut().replacements(whole?, old, new));
            }
            Generator::Fresh => return Some(applier.terms_mut().fresh_variable(sort)),
            Generator::Constant => {}
            Generator::Skolem(body) => {
                self.witness_arguments.extend(&self.premises);
                self.witness_arguments.extend(body.and_then(|body| env[body]));
            }
            Generator::Applied(args) => {
                for arg in args {
                    self.witness_arguments.push(applier.build(arg, env)?);
                }
            }
            // Any value is tried, also where the generator has only some.
            _ => {
                let shape = self.rule.clauses.iter().find_map(|clause| match clause {
                    Clause::Bind(own, shape) if *own == slot => Some(shape),
                    _ => None,
                });
                return Some(self.values.fill(shape.unwrap_or(&Pattern::Wild), sort, (&[], 0), &mut env.clone()));
            }
        }
        let witness = self.values.atom(sort, &[]);
        self.witnesses.push(witness);
        Some(witness)
    }
}
