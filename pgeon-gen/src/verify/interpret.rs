//! The meaning of a rule, read off its patterns: matching, building and side conditions.

use super::generators::Origins;
use super::named::Named;
use super::rewriting::Rewriting;
use super::trust::Trust;
use super::{Judged, require};
use crate::calculus::{Clause, Item, Pattern, Rebind, Rule, Spec, Tail};
use pgeon_runtime::term::{Kind, Printer, Style, Term, Terms};
use pgeon_runtime::{Budget, Limits, Stop, deep};
use rustc_hash::{FxHashMap, FxHashSet};

/// A message cuts a term short that would fill more than a few lines.
const LONGEST_SHOWN: usize = 200;

pub(crate) type Env = Vec<Option<Term>>;
/// How many copies of each formula there are.
pub(crate) type Branch = FxHashMap<Term, usize>;
pub(crate) type Unifier = FxHashMap<Term, Term>;

/// What a step says its generators and unifiers gave.
pub(super) struct Choices {
    pub values: Vec<Term>,
    pub bindings: Vec<Vec<Term>>,
    /// The same instance was accepted before, so its new symbols are known by now.
    pub repeated: bool,
}

pub(crate) struct Interpreter<'s> {
    pub spec: &'s Spec,
    pub terms: Terms,
    pub(super) trust: Trust<'s>,
    pub(super) origins: Origins,
    /// The types whose elements are just those that the problem names.
    pub(super) named: Vec<Named>,
    /// The formulas of the problem, before rewriting.
    pub(super) given: Vec<Term>,
    /// The subterms of the problem, after rewriting.
    pub(super) parts: FxHashSet<Term>,
    /// Free variables stand for all terms.
    pub(super) is_schematic: bool,
    pub(super) rewriting: Rewriting,
    pub(super) budget: Budget,
    /// The limit that was met. From then on any result may be cut short, so the check has no verdict.
    pub(super) stopped: Option<Stop>,
}

impl<'s> Interpreter<'s> {
    pub fn new(spec: &'s Spec, terms: Terms) -> Self {
        Interpreter::within(spec, terms, &Limits::default())
    }

    pub fn within(spec: &'s Spec, terms: Terms, limits: &Limits) -> Self {
        Interpreter {
            spec,
            terms,
            trust: Trust::new(spec),
            origins: Origins::default(),
            named: Vec::new(),
            given: Vec::new(),
            parts: FxHashSet::default(),
            is_schematic: false,
            rewriting: Rewriting::default(),
            budget: Budget::new(limits.clone()),
            stopped: None,
        }
    }

    /// Counts some work. It fails once a limit is met, and ever after.
    pub(super) fn spend(&mut self, work: usize) -> Judged<()> {
        match self.stopped.map_or_else(|| self.budget.spend(work), Err) {
            Ok(()) => Ok(()),
            Err(stop) => self.stop(stop),
        }
    }

    /// Ends the check at a limit.
    pub(super) fn stop<T>(&mut self, stop: Stop) -> Judged<T> {
        self.stopped = Some(stop);
        Err("a limit was met".to_string())
    }

    /// A term, for a message.
    pub(super) fn show(&self, term: Term) -> String {
        Printer::new(&self.terms, &self.spec.signature.notation, Style::Text).abbreviate(LONGEST_SHOWN).show(term)
    }

    pub fn add(&self, branch: &mut Branch, formula: Term) {
        let copies = branch.entry(formula).or_default();
        *copies = if self.spec.multiset { *copies + 1 } else { 1 };
    }

    pub fn branch(&self, formulas: &[Term]) -> Branch {
        let mut branch = Branch::default();
        formulas.iter().for_each(|&formula| self.add(&mut branch, formula));
        branch
    }

    /// `term` with each argument changed; `change` is told whether it has passed a binder.
    fn map(&mut self, term: Term, mut change: impl FnMut(&mut Self, Term, u32) -> Option<Term>) -> Option<Term> {
        self.spend(1).ok()?;
        let binds = u32::from(matches!(self.terms.kind(term), Kind::Binder(_)));
        let args: Vec<Term> = self
            .terms
            .args(term)
            .to_vec()
            .into_iter()
            .map(|arg| deep(|| change(self, arg, binds)))
            .collect::<Option<_>>()?;
        Some(self.terms.app(self.terms.head(term), &args))
    }

    /// Replaces the variables of the binders outside `term`, which lies `under` binders of its own.
    fn shift(
        &mut self,
        term: Term,
        under: u32,
        to: (&[Option<Term>], u32),
        done: &mut FxHashMap<(Term, u32), Term>,
    ) -> Option<Term> {
        let result = match (self.terms.kind(term), done.get(&(term, under))) {
            _ if self.terms.is_closed(term) => return Some(term),
            (_, Some(&known)) => known,
            (Kind::Bound(index), _) if index >= under => match to.0.get((index - under) as usize) {
                Some(target) => self.shift((*target)?, 0, (&[], under), &mut FxHashMap::default())?,
                None => self.terms.bound(index - to.0.len() as u32 + to.1),
            },
            _ => self.map(term, |this, arg, binds| this.shift(arg, under + binds, to, done))?,
        };
        done.insert((term, under), result);
        Some(result)
    }

    fn rebind(&mut self, term: Term, rebind: &Option<Rebind>, env: &Env) -> Option<Term> {
        let Some(rebind) = rebind else { return Some(term) };
        let targets: Vec<Option<Term>> =
            rebind.targets.iter().map(|target| self.build(target.as_ref()?, env)).collect();
        self.shift(term, 0, (&targets, rebind.depth), &mut FxHashMap::default())
    }

    pub fn matches(&mut self, pattern: &Pattern, term: Term, env: &mut Env) -> bool {
        match pattern {
            Pattern::Wild => true,
            Pattern::Bound(index) => self.terms.kind(term) == Kind::Bound(*index),
            Pattern::Meta(slot, rebind) => {
                self.rebind(term, rebind, env).is_some_and(|value| *env[*slot].get_or_insert(value) == value)
            }
            Pattern::App(sym, args) => {
                self.terms.head(term) == *sym
                    && args.iter().zip(self.terms.args(term).to_vec()).all(|(arg, it)| self.matches(arg, it, env))
            }
        }
    }

    pub fn build(&mut self, pattern: &Pattern, env: &Env) -> Option<Term> {
        match pattern {
            Pattern::Wild => None,
            Pattern::Bound(index) => Some(self.terms.bound(*index)),
            Pattern::Meta(slot, rebind) => self.rebind(env[*slot]?, rebind, env),
            Pattern::App(sym, args) => {
                let args: Vec<Term> = args.iter().map(|arg| self.build(arg, env)).collect::<Option<_>>()?;
                Some(self.terms.app(*sym, &args))
            }
        }
    }

    pub(super) fn built(&mut self, pattern: &Pattern, env: &Env) -> Judged<Term> {
        self.build(pattern, env).ok_or_else(|| "a bound variable would leave its binder".to_string())
    }

    pub fn substitute(&mut self, term: Term, unifier: &Unifier, done: &mut Unifier) -> Term {
        let result = match (unifier.get(&term), done.get(&term)) {
            _ if !self.terms.has_variable(term) => return term,
            (_, Some(&known)) => known,
            (Some(&value), _) => deep(|| self.substitute(value, unifier, done)),
            _ => self.map(term, |this, arg, _| Some(this.substitute(arg, unifier, done))).unwrap_or(term),
        };
        done.insert(term, result);
        result
    }

    pub fn apply(&mut self, term: Term, unifiers: &[Unifier], numbers: &[usize]) -> Term {
        numbers.iter().fold(term, |term, &number| self.substitute(term, &unifiers[number], &mut Unifier::default()))
    }

    /// The leftmost pair of subterms at which two terms differ.
    fn disagreement(&self, mut left: Term, mut right: Term) -> (Term, Term) {
        while self.terms.head(left) == self.terms.head(right)
            && let Some(pair) =
                self.terms.args(left).iter().zip(self.terms.args(right)).find(|(left, right)| left != right)
        {
            (left, right) = (*pair.0, *pair.1);
        }
        (left, right)
    }

    /// Checks that the bindings unify two terms; for `mgu`, also that each is forced, which makes them most general.
    fn unifier(&mut self, sides: [Term; 2], bindings: &[Term], general: bool) -> Judged<Unifier> {
        let mut unifier = Unifier::default();
        for binding in bindings.chunks(2) {
            let &[variable, value] = binding else { return Err("a binding has no value".to_string()) };
            let [left, right, value] =
                [sides[0], sides[1], value].map(|term| self.substitute(term, &unifier, &mut Unifier::default()));
            let terms = &self.terms;
            require(
                terms.kind(variable) == Kind::Variable && !unifier.contains_key(&variable),
                "only an unbound free variable can be bound",
            )?;
            require(
                terms.is_closed(value) && terms.sort(value) == terms.sort(variable),
                "a binding is ill-typed, or captures a variable",
            )?;
            require(!terms.variables(&[value]).contains(&variable), "a binding fails the occurs check")?;
            require(
                !general || [(variable, value), (value, variable)].contains(&self.disagreement(left, right)),
                "a binding is no part of the most general unifier",
            )?;
            unifier.insert(variable, value);
        }
        self.origins.admit(&self.terms, bindings);
        let [left, right] = sides.map(|term| self.substitute(term, &unifier, &mut Unifier::default()));
        require(left == right, "the substitution does not unify the terms").map(|()| unifier)
    }

    pub fn premises(&mut self, rule: &Rule, formulas: &[Term]) -> Judged<Env> {
        let (mut env, premises) = (vec![None; rule.metas.len()], rule.premises());
        let fit = premises.len() == formulas.len()
            && premises.iter().zip(formulas).all(|(premise, &it)| self.matches(premise, it, &mut env));
        if fit { Ok(env) } else { Err(format!("the premises are not those of the rule `{}`", rule.name)) }
    }

    /// Runs a clause that involves no choice, and says whether it holds.
    pub fn meets(&mut self, clause: &Clause, env: &mut Env, branch: &Branch) -> Judged<bool> {
        Ok(match clause {
            Clause::Let(slot, pattern) => self.built(pattern, env).map(|term| env[*slot].replace(term))?.is_none(),
            Clause::Same(left, right, wanted) => (self.built(left, env)? == self.built(right, env)?) == *wanted,
            Clause::Atom(pattern, wanted) => self.built(pattern, env).map(|term| self.terms.is_atom(term))? == *wanted,
            Clause::Matches(subject, pattern, wanted) => {
                self.built(subject, env).map(|it| self.matches(pattern, it, &mut env.clone()))? == *wanted
            }
            Clause::Bind(slot, pattern) => env[*slot].is_some_and(|value| self.matches(pattern, value, env)),
            Clause::Scoped(pattern) => self.build(pattern, env).is_some(),
            Clause::Extern(number, _) => {
                self.trust.function(*number);
                true
            }
            Clause::OnBranch(pattern, wanted) => {
                branch.contains_key(&self.built(pattern, env).and_then(|it| self.normalize(it))?) == *wanted
            }
            Clause::Unmatched(pattern) => !self.has_match(std::slice::from_ref(pattern), &[], env, branch, &[]),
            Clause::Excluded(patterns, clauses) => !self.has_match(patterns, clauses, env, branch, &[]),
            Clause::Generate(..) | Clause::Unify(..) | Clause::Apply(..) => false,
        })
    }

    /// Whether formulas of the branch, beside those `taken`, match the patterns and then meet the clauses.
    fn has_match(
        &mut self,
        patterns: &[Pattern],
        clauses: &[Clause],
        env: &Env,
        branch: &Branch,
        taken: &[Term],
    ) -> bool {
        // At a limit, "yes" ends the search.
        if self.spend(branch.len()).is_err() {
            return true;
        }
        let Some((first, rest)) = patterns.split_first() else {
            let mut env = env.clone();
            return clauses.iter().all(|clause| self.meets(clause, &mut env, branch) == Ok(true));
        };
        branch.iter().filter(|&(formula, &copies)| taken.iter().filter(|it| *it == formula).count() < copies).any(
            |(&formula, _)| {
                let mut env = env.clone();
                self.matches(first, formula, &mut env)
                    && self.has_match(rest, clauses, &env, branch, &[taken, &[formula]].concat())
            },
        )
    }

    /// Runs the `where` block, and returns its substitutions.
    pub(super) fn conditions(
        &mut self,
        rule: &Rule,
        env: &mut Env,
        premises: &[Term],
        branch: &Branch,
        choices: &Choices,
    ) -> Judged<Vec<Unifier>> {
        let (mut values, mut unifiers) = (choices.values.iter(), Vec::new());
        for clause in &rule.clauses {
            let holds = match clause {
                Clause::Apply(slot, pattern, number) => {
                    let term = self.built(pattern, env)?;
                    env[*slot].replace(self.apply(term, &unifiers, &[*number])).is_none()
                }
                Clause::Generate(slot, generator) => {
                    let &value = values.next().ok_or("a generator has no value")?;
                    require(
                        self.terms.is_closed(value) && self.terms.sort(value) == rule.metas[*slot].sort,
                        "a value is ill-typed",
                    )?;
                    self.generated(generator, value, env, premises, branch, choices.repeated)?;
                    self.origins.admit(&self.terms, &[value]);
                    env[*slot].replace(value).is_none()
                }
                Clause::Unify(left, right, function) => {
                    let (sides, bindings) =
                        ([self.built(left, env)?, self.built(right, env)?], choices.bindings.get(unifiers.len()));
                    unifiers.push(self.unifier(
                        sides,
                        bindings.ok_or("a substitution is missing")?,
                        function.is_none(),
                    )?);
                    function.iter().for_each(|&function| self.trust.function(function));
                    true
                }
                _ => self.meets(clause, env, branch)?,
            };
            require(holds, "a side condition does not hold")?;
        }
        require(
            values.next().is_none() && unifiers.len() == choices.bindings.len(),
            "the step has more than its rule needs",
        )
        .map(|()| unifiers)
    }

    /// What a tail binds for a formula, if it can take it.
    pub fn take(&mut self, tail: &Tail, formula: Term, env: &Env) -> Option<Term> {
        let mut env = env.clone();
        let member = self.matches(&tail.pattern, formula, &mut env).then(|| env[tail.slot])??;
        tail.constraints
            .iter()
            .all(|(wanted, pattern)| self.matches(pattern, member, &mut env.clone()) == *wanted)
            .then_some(member)
    }

    /// The formulas of each branch of the right side, given the members of each tail.
    pub fn conclusions(
        &mut self,
        rule: &Rule,
        env: &mut Env,
        tails: &[Vec<Term>],
        unifiers: &[Unifier],
    ) -> Judged<Vec<Vec<Term>>> {
        let branches = self.before_rewriting(rule, env, tails, unifiers)?;
        branches.into_iter().map(|branch| branch.into_iter().map(|formula| self.normalize(formula)).collect()).collect()
    }

    /// The same as the rule builds them.
    pub fn before_rewriting(
        &mut self,
        rule: &Rule,
        env: &mut Env,
        tails: &[Vec<Term>],
        unifiers: &[Unifier],
    ) -> Judged<Vec<Vec<Term>>> {
        for fold in &rule.folds {
            let last = self.built(&fold.last, env)?;
            env[fold.slot] =
                Some(tails[fold.tail].iter().rfold(last, |rest, &member| self.terms.app(fold.sym, &[member, rest])));
        }
        let mut branches = Vec::new();
        for (number, items) in rule.right.iter().enumerate() {
            let Some(spread) = rule.spread.as_ref().filter(|spread| spread.branch == number) else {
                branches.push(self.formulas(rule, items, env, tails, unifiers)?);
                continue;
            };
            require(!tails[spread.tail].is_empty(), "`each` needs a member")?;
            for place in 0..tails[spread.tail].len() {
                let (mut env, mut others) = (env.clone(), tails.to_vec());
                require(
                    self.matches(&spread.member, others[spread.tail].remove(place), &mut env),
                    "a member does not fit",
                )?;
                branches.push(self.formulas(rule, items, &mut env, &others, unifiers)?);
            }
        }
        Ok(branches)
    }

    fn formulas(
        &mut self,
        rule: &Rule,
        items: &[Item],
        env: &mut Env,
        tails: &[Vec<Term>],
        unifiers: &[Unifier],
    ) -> Judged<Vec<Term>> {
        self.spend(tails.iter().map(Vec::len).sum())?;
        let mut formulas = Vec::new();
        for item in items {
            match item {
                Item::Formula(pattern) => formulas.push(self.built(pattern, env)?),
                Item::Tail(tail, numbers, pattern) => {
                    for &member in &tails[*tail] {
                        env[rule.tails()[*tail].slot] = Some(self.apply(member, unifiers, numbers));
                        formulas.push(self.built(pattern, env)?);
                    }
                }
            }
        }
        Ok(formulas)
    }
}

impl Choices {
    pub fn none() -> Self {
        Choices { values: Vec::new(), bindings: Vec::new(), repeated: false }
    }
}
